//! Two variables, and tables.

use crate::{check, modulo, parse, plain, refused, terms, warned};
use relaxis::ErrorKind;
use relaxis::equation::Domain;

const NARAYANA: &str = "1, 0 1, 0 1 1, 0 1 3 1, 0 1 6 6 1";
const SUBSETS: &str = "1, 0 1, 0 1 1, 0 1 3 1, 0 1 7 6 1";

#[test]
fn every_kind_of_equation_gives_rows() {
    check(&[
        ("A(x,y) = 1 + x*A*(A + y - 1)", NARAYANA),
        ("x*A(x,y)^2 + (x*y - x - 1)*A(x,y) + 1 = 0", NARAYANA),
        ("A(x,y) = (1 + x*(1-y) - sqrt(1 - 2*x*(1+y) + x^2*(1-y)^2))/(2*x)", NARAYANA),
        ("G.f.: G = G(t,z) satisfies G = 1 + z*G*(G + t - 1)", NARAYANA),
        ("A(x,y) = 1 + x*y*(A + diff(A, y))", SUBSETS),
        ("E.g.f.: diff(E(x,y), x) = y*E + y*diff(E, y); E(0,y) = 1", SUBSETS),
        ("E.g.f.: A(x,y) = (1+x)^y", "1, 0 1, 0 -1 1, 0 2 -3 1"),
        ("A(x,y) = 1 + x*B(x,y)^2; B(x,y) = 1 + y*x*A(x,y)", "1, 1, 0 2, 0 2 1, 0 0 6"),
        ("A(x,y) = Product_{k>=1} (1 + y*x^k)", "1, 0 1, 0 1, 0 1 1, 0 1 1, 0 1 2, 0 1 2 1"),
        ("A(x,y) = CYC(x + x*y)", "0, 1 1, 1 1 1, 1 1 1 1, 1 1 2 1 1"),
        ("A(x,y) = x*y + x*(MSET(A) - 1)", "0, 0 1, 0 1, 0 1 1, 0 1 2 1, 0 1 4 3 1"),
        ("A(x,y) = 1/(1 - x/3 - x*y/2)", "1, 1/3 1/2, 1/9 1/3 1/4"),
    ]);
}

#[test]
fn a_catalytic_variable_is_substituted_and_divided_by() {
    check(&[
        ("M(x,1); M(x,u) = 1 + x*u^2*M^2 + x*u^2/(u-1)*M - x*u/(u-1)*M(x,1)", "1, 2, 9, 54, 378"),
        ("F(x,0); F(x,u) = 1 + x*u*F + x*(F - F(x,0))/u", "1, 0, 1, 0, 2, 0, 5"),
        ("(1 - x*(u + 1/u))*F(x,u) = 1 - x/u*F(x,0)", "1, 0 1, 1 0 1, 0 2 0 1"),
        ("C(x,q) = 1/(1 - x*C(q*x,q))", "1, 1, 1 1, 1 2 1 1"),
        ("A(x,x); A(x,y) = 1 + x*y*A^2", "1, 0, 1, 0, 2, 0, 5"),
        ("a(n) = [x^n*y^n] 1/(1 - x - y - x*y)", "1, 3, 13, 63, 321"),
    ]);
}

#[test]
fn a_helper_of_two_arguments_declares_nothing() {
    check(&[("A = 1 + g(x, A); g(x, y) = x*y^2", "1, 1, 2, 5")]);
    assert!(!parse("A = 1 + g(x, A); g(x, y) = x*y^2").has_rows());
}

#[test]
fn a_sequence_may_have_a_parameter() {
    let chebyshev = parse("P(0) = 1; P(1) = x; P(n) = 2*x*P(n-1) - P(n-2)").param("x");
    assert_eq!(terms(&chebyshev, 3..5), ["0 -3 0 4", "1 0 -8 0 8"]);
    assert_eq!(chebyshev.parameter().as_deref(), Some("x"));
}

#[test]
fn long_rows_agree_with_their_closed_form_in_every_domain() {
    const TEXT: &str = "A(x,y) = 1/(1 - x - x*y)";
    let exact = terms(&parse(TEXT), 150..151).remove(0);
    assert_eq!(
        exact.split(' ').collect::<Vec<_>>(),
        terms(&parse("a(k) = binomial(150, k)"), 0..151)
    );
    for modulus in [998_244_353, 1_000_000_007, 2, 1000] {
        let reduced: Vec<_> =
            exact.split(' ').map(|entry| crate::reduce(entry, modulus).to_string()).collect();
        assert_eq!(terms(&modulo(TEXT, modulus.into()), 150..151), [reduced.join(" ")]);
    }
    let rounded: Vec<_> =
        exact.split(' ').map(|entry| entry.parse::<f64>().unwrap().to_string()).collect();
    assert_eq!(terms(&parse(TEXT).domain(Domain::Float), 150..151), [rounded.join(" ")]);
}

#[test]
fn a_multiple_of_the_modulus_is_not_taken_for_zero() {
    let text = "A(x,y) = 998244353*x*y/(998244353*x + 998244353*x^2) + x^2*y";
    assert_eq!(terms(&modulo(text, 998_244_353), 0..3), ["0 1", "0 998244352", "0 2"]);
    let third = plain::Field(7).inverse(3).to_string();
    assert_eq!(terms(&modulo("A(x,y) = 7*y/(21 - 21*x)", 7), 1..2), [format!("0 {third}")]);
}

#[test]
fn columns_cut_rows_and_fill_them_up() {
    assert_eq!(terms(&parse("A(x,y) = exp(x + y)").columns(3), 1..3), ["1 1 1/2", "1/2 1/2 1/4"]);
    let walks = parse("F(x,u) = 1 + x*u*F + x*(F - F(x,0))/u").columns(3);
    assert_eq!(terms(&walks, 0..5), ["1 0 0", "0 1 0", "1 0 1", "0 2 0", "2 0 3"]);
    assert_eq!(
        parse("1/(1-x)").columns(3).terms(0..1).unwrap_err().kind(),
        ErrorKind::InvalidArgument
    );
}

#[test]
fn a_power_past_the_columns_is_no_zero_in_a_quotient_or_a_root() {
    for text in [
        "x*y*y/y",
        "(x*y^2)/y",
        "x*(y^2/y)",
        "(x*y^2 + x^2*y^2)/(y + x*y)",
        "sqrt(x^2*y^2)",
        "x*sqrt(y^2)",
    ] {
        assert_eq!(
            terms(&parse(text).param("y").columns(2), 0..3),
            ["0 0", "0 1", "0 0"],
            "{text}"
        );
    }
    let endless = parse("A(x,y) = 1/(1 - y - x) + x*y^2/(1 - x*A)").columns(2);
    assert_eq!(terms(&endless, 0..2), ["1 1", "1 2"]);
}

#[test]
fn what_is_no_triangle_is_refused() {
    refused(&[
        ("A(x,y) = 1/(1 - x - y)", "--columns"),
        ("A(x,y) = 1/(1 - x/y)", "power -1"),
        ("A(x,y) = sqrt(2 + x*y)", "rational"),
        ("A(x,y) = 1 + x*A*z", "unknown name `z`"),
        ("1/(1 - x*y)", "--param y"),
        ("A(x,y) = 1/(1 - x*y); y = 2", "arguments"),
        ("A(x,y) = x*(1 + y)^(10^9)", "too l"),
        ("T(n,k) = T(n-1,k) + T(n-1,k-1)", "initial value"),
        ("T(n,0) = 1; T(0,k) = 2", "contradict"),
        ("T(n,k) = 1/(n + k - 3)", "at T(2, 1): division by zero"),
        ("Array read by antidiagonals: A(n,k) = n + k", "by rows"),
    ]);
    assert!(
        parse("1/(1-x)").param("y").terms(0..1).unwrap_err().to_string().contains("does not occur")
    );
    let huge =
        modulo("A(x,y) = 1/(1 - x - x*y)", 998_244_353).max_memory(1 << 26).terms(99_999..100_000);
    assert_eq!(huge.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_table_has_the_rows_that_its_rules_name() {
    const PASCAL: &str = "1, 1 1, 1 2 1, 1 3 3 1";
    check(&[
        ("T(0,0) = 1; T(n,k) = T(n-1,k) + T(n-1,k-1)", PASCAL),
        ("T(n,0) = T(n,n) = 1; T(n,k) = T(n-1,k) + T(n-1,k-1) for 0 < k < n", PASCAL),
        ("dp[i][j] = dp[i-1][j] + dp[i-1][j-1]; dp[0][0] = 1", PASCAL),
        ("T(n+1,k+1) = T(n,k) + T(n,k+1); T(n,0) = 1", PASCAL),
        ("C(n,k) = C(n-1,k) + C(n-1,k-1); C(0,0) = 1; C(n,k) = 0 if k < 0 or if k > n", PASCAL),
        ("T(n,k) = [x^k] (1+x)^n", PASCAL),
        ("T(n,k) = Stirling2(n,k)", SUBSETS),
        ("T(n,k) = [x^n] A^k; A = x/(1 - A)", "1, 0 1, 0 1 1, 0 2 2 1"),
        ("a(n) = T(n,1); T(n,k) = b(n-k); B = 1 + x*B^2", "0, 1, 1, 2, 5"),
        (
            "T(0,0) = 1; T(n,k) = T(n-1,k) + T(n-2,k-1) for k = 0..floor(n/2); T(n,k) = 0 for n or k < 0",
            "1, 1, 1 1, 1 2, 1 3 1",
        ),
        ("T(n,k) = n*k for 1 <= k <= n", "0, 1, 2 4, 3 6 9"),
        (
            "a(n) = Sum_{k=0..n} T(n,k); T(0,0) = 1; T(n,k) = k*T(n-1,k) + T(n-1,k-1)",
            "1, 1, 2, 5, 15, 52",
        ),
    ]);
    let ackermann = "A(0,n) = n + 1; A(m,0) = A(m-1,1) for m > 0; A(m,n) = A(m-1,A(m,n-1))";
    assert_eq!(terms(&parse(ackermann).columns(3), 2..4), ["3 5 7", "5 13 29"]);
}

#[test]
fn a_table_has_the_columns_that_its_rules_are_written_for() {
    const WALKS: &str = "a(n) = T(n,0); T(0,0) = 1; T(n,k) = T(n-1,k-1) + T(n-1,k+1)";
    for rest in [
        " for -n <= k <= n",
        " for abs(k) <= n",
        " for n > 0, k in Z",
        "; T(n,k) = 0 for abs(k) > n",
        "; T(n,-1) = T(n,1)",
        "; T(n,k) = T(n,-k) for k < 0",
    ] {
        check(&[(&format!("{WALKS}{rest}"), "1, 0, 2, 0, 6, 0, 20")]);
    }
    for rest in [
        "",
        " for k >= n - 9",
        " for k <= n",
        "; T(n,k) = 0 for k < 0 or k > n",
        "; T(n,k) = 0 if n + k is odd",
        " if n + k is even",
    ] {
        check(&[(&format!("{WALKS}{rest}"), "1, 0, 1, 0, 2, 0, 5")]);
    }
    check(&[
        ("T(n,k) = binomial(2*n,n+k) for k = -n..n", "1, 1 2 1, 1 4 6 4 1"),
        (
            "T(n,k) = T(n-1,k) + T(n-1,k-1) for 0 < k < 2*n; T(n,0) = T(n,2*n) = 1",
            "1, 1 1 1, 1 2 2 1 1",
        ),
        (
            "T(n,k) = Sum_{j=0..2} T(n-1,k-j); T(0,0) = 1; T(n,k) = 0 if k < 0 or k > 2*n",
            "1, 1 1 1, 1 2 3 2 1",
        ),
        (
            "T(n,0) = 1; T(n,k) = T(n-1,k) + T(n,k-1) for k > 0; T(n,k) = 0 for k > n",
            "1, 1 1, 1 2 2, 1 3 5 5",
        ),
        ("T(n,1) = 1; T(n,k) = T(n-1,k+1); T(n,k) = 0 for k > n", "0, 0 1, 1 1 0"),
        ("T(n,k) = [x^n*y^k] 1/(1 - x - y)", "1, 1 2, 1 3 6"),
    ]);
    warned(&[
        ("T(n,k) = T(n-1,k) + T(n,k-1); T(0,0) = 1", "T(0, 1) is not 0"),
        ("T(n,k) = [q^k] Product_{j=1..n} (1-q^j)/(1-q)", "is not 0"),
        ("P(n,y) = (1+y)*P(n-1,y); P(0,y) = 1", "table with the index y"),
    ]);
}

#[test]
fn other_letters_and_subjects_have_rows_too() {
    check(&[
        ("F(u,v) = 1/(1 - 2*u - u*v)", "1, 2 1, 4 4 1"),
        ("G.f.: F(p,q) = 1/(1 - 2*p - p*q)", "1, 2 1, 4 4 1"),
        ("A(x,y) = 1/(1 - x - x*y); A(x,-y)", "1, 1 -1, 1 -2 1"),
        ("A(x,y) = 1/(1 - x - x*y); [y^1] A(x,y)", "0, 1, 2, 3"),
    ]);
    for text in ["P_n(x) = P_{n-1}(x^2) + x; P_0(x) = x", "P(n,x) = P(n-1,x^2) + x; P(0,x) = x"] {
        assert_eq!(terms(&parse(text).param("x"), 2..3), ["0 1 1 0 1"], "{text}");
    }
}
