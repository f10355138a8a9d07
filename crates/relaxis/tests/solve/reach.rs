//! Families, coefficients of powers, poles, integral equations and ellipses.

use crate::{check, modulo, parse, refused, terms};

#[test]
fn a_condition_on_a_list_of_indices_holds_for_each() {
    check(&[
        ("a(n) = Sum_{p+q=n, p,q prime} 1", "0, 0, 0, 0, 1, 2, 1, 2"),
        ("a(n) = Sum_{i+j=n, 1<=i,j<=3} 1", "0, 0, 1, 2, 3, 2, 1, 0"),
        ("a(n) = Sum_{i+j+k=n, 0<i,j,k<3} 1", "0, 0, 0, 1, 3, 3, 1, 0"),
        ("a(n) = Sum_{i+j=n, i,j == 1 (mod 2)} 1", "0, 0, 1, 0, 2, 0, 3"),
        ("a(n) = Sum_{i+j=n, i,j != 1} 1", "1, 0, 2, 2, 3"),
        ("Sum_{i,j>=1, i,j odd} x^(i+j)", "0, 0, 1, 0, 2"),
        ("a(n) = Sum_{0<=i,j<=n} 1", "1, 4, 9"),
        ("a(n) = Sum_{i,j>=1, i+j=n} 1", "0, 0, 1, 2"),
        ("a(n) = Sum_{i,j>=1, i*j<=n} 1", "0, 1, 3, 5, 8"),
    ]);
}

#[test]
fn indices_with_a_total_keep_their_own_ranges() {
    check(&[
        ("a(n) = Sum_{i+j=n, i=-2..2, j=-2..2} 1", "5, 4, 3, 2, 1, 0"),
        ("a(n) = Sum_{i+j=n, i>=-1} 1", "2, 3, 4"),
        ("a(n) = Sum_{i+j<n, -1<=j} 1", "1, 3, 6"),
        ("a(n) = Sum_{i+j=n/2} 1", "1, 0, 2, 0, 3"),
    ]);
    refused(&[
        ("a(n) = Sum_{i+j=n, i,j in Z} 1", "below 0"),
        ("a(n) = Sum_{i+j=n, |i|<=2} 1", "below 0"),
    ]);
}

#[test]
fn a_member_that_is_written_with_its_variable_takes_any_argument() {
    check(&[
        ("f_2(x); f_0(x) = x; f_k(x) = f_{k-1}(x + x^2)", "0, 1, 2, 2, 1, 0"),
        ("f_1(x + x^2); f_0(x) = x; f_k(x) = x*f_{k-1}(-x)", "0, 0, -1, -2, -1, 0"),
    ]);
    crate::warned(&[("f_2; f_0 = x; f_k = f_{k-1}(x + x^2)", "read as a product")]);
}

#[test]
fn a_bare_name_under_an_integral_is_at_its_variable() {
    check(&[
        ("y = 1 + Integral_{t=0..x} (x-t)*y dt", "1, 0, 1/2, 0, 1/24"),
        ("y = 1 + Integral_{t=0..x} x*y dt", "1, 0, 1, 0, 1/3"),
        ("y = x + Integral_{t=0..x} (x-t)*y' dt", "0, 1, 1/2, 1/6"),
        ("Integral_{t=0..x} t*SEQ(x) dt", "0, 0, 1/2, 1/2"),
        ("y = 1 + Integral_{t=0..x} y(x)*y(t) dt", "1, 1, 3/2, 5/2, 35/8"),
    ]);
    crate::warned(&[("f = 1 + Integral_{t=0..x} K*f(t) dt; K = exp(x)", "read as K(t)")]);
    refused(&[("b(n) = [x^n] y; y' = x, y(1) = 0", "cannot read coefficients")]);
}

#[test]
fn a_pole_may_come_from_another_name() {
    assert_eq!(terms(&parse("B = 1/A; A = x + x^2").pole(1), 0..3), ["1", "-1", "1"]);
}

#[test]
fn a_family_goes_as_deep_as_its_terms_need() {
    check(&[
        ("G(0); G(k) = 1/(1 - x*G(k+1))", "1, 1, 2, 5, 14, 42"),
        ("1/Q(0), Q(k) = 1 - x - (k+1)*x^2/Q(k+1)", "1, 1, 2, 4, 10, 26, 76, 232"),
        ("x/G(0); G(k) = 2*k + 1 - x^2/G(k+1)", "0, 1, 0, 1/3, 0, 2/15"),
        ("F(0); F(k) = 1/(1 - x*G(k)); G(k) = 1/(1 - 2*x*F(k+1))", "1, 1, 3, 11, 45"),
        ("G(0); G(k) = x + G(k+1)^2", "0, 1, 1, 2, 5"),
        (
            "f_0; f_k = [k = 0] + x*f_{k-1} + x*f_{k+1} for k >= 0; f_{-1} = 0",
            "1, 0, 1, 0, 2, 0, 5",
        ),
        ("E.g.f.: f_0; f_k' = f_{k+1}; f_k(0) = k^2", "0, 1, 4, 9, 16"),
        ("A = 1/G(0); G(k) = 1 - x*A/G(k+1)", "1, 1, 3, 12, 55"),
        ("P(4); P(0) = 1; P(1) = x; P(n) = 2*x*P(n-1) - P(n-2)", "1, 0, -8, 0, 8, 0"),
        ("a(n) = [x^(2*n)] G(0); G(k) = 1/(1 - x^2*G(k+1))", "1, 1, 2, 5, 14"),
        // Nothing changes from member 1 to member 19.
        ("G(0); G(k) = x^[k = 20]*G(k+1)*x^floor(k/21) + [k = 21]", "0, 1, 0, 0"),
    ]);
    let long = modulo("G(0); G(k) = 1/(1 - x*G(k+1))", 998_244_353);
    assert_eq!(terms(&long, 0..150), terms(&modulo("C = 1 + x*C^2", 998_244_353), 0..150));
    refused(&[
        ("G(0); G(k) = 1 + G(k+1)/x", "cannot prove"),
        ("G(0); G(k) = 1 + x*G(k-1)", "nothing determines G(-1)"),
        ("G(k) = 1 + x*G(k+1)", "name one"),
        ("Sum_{k>=0} x^k*G(k); G(k) = 1 + x*G(k+1)", "fixed index"),
    ]);
}

#[test]
fn a_coefficient_may_be_of_a_series_that_depends_on_the_index() {
    check(&[
        ("a(n) = [x^0] (x + 1/x)^n", "1, 0, 2, 0, 6"),
        ("a(n) = [x^3] (1 + x + x^2)^n", "0, 0, 2, 7, 16"),
        ("a(n) = [x^6] (x + x^2)^n", "0, 0, 0, 1, 6, 5, 1, 0"),
        ("a(n) = n!*[x^n] -exp(n*x)/(x - 1)", "1, 2, 10, 78, 824"),
        ("a(n) = [x^n] C^n; C = 1 + x*C^2", "1, 1, 5, 28, 165"),
        ("a(n) = [x^n] Product_{k>=1} 1/(1 - x^k)^n", "1, 1, 5, 22, 105"),
        ("a(0) = 1; a(n) = [x^(n-1)] A(x)^n", "1, 1, 2, 9, 64"),
        ("a(0) = 1; a(n) = [x^(n-1)] Product_{k=0..n-1} (1 + a(k)*x)", "1, 1, 2, 5, 27"),
        ("Coefficient of x^n in the expansion of 1/(1 - n*x) + 1/(1 - x).", "2, 2, 5, 28"),
    ]);
    assert_eq!(
        terms(&modulo("a(n) = floor(([x^n] (1+x)^(2*n))/3)", 7), 0..6),
        ["0", "0", "2", "6", "2", "0"]
    );
    let diagonal = modulo("a(n) = [x^(2*n+1)] (1+x)^(5*n)", 998_244_353);
    assert!(diagonal.explain(0..3000).unwrap().contains("one reversion"));
    assert_eq!(
        terms(&diagonal, 0..3000),
        terms(&modulo("a(n) = binomial(5*n, 2*n+1)", 998_244_353), 0..3000)
    );
}

#[test]
fn a_pole_may_be_in_a_name_or_in_the_terms() {
    check(&[
        ("x*f; f = 1/x + x^2*f^2", "1, 1, 2, 5, 14"),
        ("A = x^2*B^2; B = 1/x + A", "1, 2, 5, 14"),
        ("x^3*B; B = 1/(exp(x) - 1 - x - x^2/2)", "6, -3/2, 3/40"),
        ("[x^-1] 1/(exp(x) - 1 - x - x^2/2)", "3/40"),
        ("a(n) = [x^(n-2)] 1/(x^2*(1 - 2*x))", "1, 2, 4"),
    ]);
    assert_eq!(terms(&parse("1/sin(x)^2").pole(3), 0..4), ["0", "1", "0", "1/3"]);
    assert_eq!(terms(&parse("a(n) = n^2 for n >= -2").pole(2), 0..4), ["4", "1", "0", "1"]);
    refused(&[
        ("1/sin(x)^7", "--from -7"),
        ("f = 1/x + x^2*f^2", "--from -1"),
        ("exp(1/x)", "does not cancel"),
    ]);
}

#[test]
fn an_integral_may_have_the_variable_inside() {
    check(&[
        ("y(x) = 1 + Integral_{t=0..x} (x-t)*y(t) dt", "1, 0, 1/2, 0, 1/24"),
        ("y(x) = 1 + Integral_{t=0..x} (x+t)*y(t) dt", "1, 0, 3/2, 0, 7/8"),
        ("y(x) = 1 + Integral_{t=0..x} y(t)*y(x-t) dt", "1, 1, 1, 5/6"),
        ("y(x) = 1 + Integral_{t=0..x} exp(x*t)*y(t) dt", "1, 1, 1/2, 2/3, 1/2"),
        ("y(x) = 1 + x*Integral_{t=0..1} y(x*t) dt", "1, 1, 1/2, 1/6"),
        ("Integral_{t=0..x} exp(x-t)*y(t) dt = x", "1, -1, 0, 0"),
        ("Integral_{t=x..2*x} exp(t) dt", "0, 1, 3/2, 7/6"),
    ]);
    refused(&[
        ("y(x) = x + Integral_{t=0..x} y(t)/(x-t) dt", "pole"),
        ("Integral_{t=0..x} 1/sqrt(x-t) dt", "root"),
    ]);
}

#[test]
fn initial_values_may_be_at_another_point() {
    check(&[
        ("y' = 1/x; y(2) = 0", "0, 1/2, -1/8, 1/24"),
        ("x*y; x*y' = y; y(-1) = 3", "-3, 6, -3, 0"),
    ]);
    assert_eq!(parse("y' = y; y(-1) = 3").variable().unwrap(), "(x + 1)");
    refused(&[
        ("y'' = -y; y(0) = 0; y(1) = 1", "one point"),
        ("A = 1 + x*A; A(1) = 2", "differential"),
    ]);
}

#[test]
fn an_ellipsis_is_filled_in_where_one_pattern_fits() {
    check(&[
        ("1 - 2x + 3x^2 - ...", "1, -2, 3, -4, 5"),
        ("1 + x + x^2/2! + x^3/3! + ...", "1, 1, 1/2, 1/6, 1/24"),
        ("x - x^3/3! + x^5/5! - ...", "0, 1, 0, -1/6, 0, 1/120, 0, -1/5040"),
        ("1/((1-x)(1-x^2)(1-x^3)...)", "1, 1, 2, 3, 5, 7, 11"),
        ("1/(1 - x - x^2 - ... - x^4)", "1, 1, 2, 4, 8, 15"),
        ("A = x*exp(A(x) + A(x^2)/2 + A(x^3)/3 + ...)", "0, 1, 1, 2, 4, 9, 20"),
        ("a(n) = 1 + 3 + ... + (2n-1)", "0, 1, 4, 9"),
        ("a(n) = n*(n-1)*...*1", "1, 1, 2, 6"),
        ("a(n) = [x^2] (x+1)*(x+3)*...*(x+2*n-1)", "0, 0, 1, 9, 86"),
        ("a(n) = 1 + a(0)*a(1)*...*a(n-1); a(0) = 2", "2, 3, 7, 43"),
        ("G.f.: exp(x) = 1 + x + x^2/2 + ...", "1, 1, 1/2, 1/6"),
    ]);
    let patternless = [
        "1 + x + 2x^2 + 5x^3 + ...",
        "x + x^2 + x^4 + ...",
        "1 + x^2 + ...",
        "1 - x + x^2 + ...",
        "a(n) = 1 + 4 + ... + n^2",
        "a(n) = 1 + 2 + 4 + ... + 64",
        "a(n) = 1 + 2 + ... + n - 1",
        "a(n) = a(2) + ... + a(2*n)",
        "1/(1 - x/(1 - x/(1 - ...)))",
        "(1+x)*...^2",
    ];
    refused(&patternless.map(|text| (text, "one pattern")));
    refused(&[("G.f.: exp(x) = 1 + x + x^2/3 + ...", "contradiction")]);
}

#[test]
fn values_and_abbreviations_may_follow_in_words() {
    check(&[
        ("1/(1 - k*x) for k = 3", "1, 3, 9"),
        ("a(n) = a(m) + 1, where m = floor(n/2), a(0) = 0", "0, 1, 2, 2, 3"),
        ("a(n) = a(n-1) + 2*a(n-2), with initial terms 3, -1.", "3, -1, 5, 3"),
        ("Reversion of x - x^2.", "0, 1, 1, 2, 5"),
        ("Numerators in expansion of (1-x)^(-1/2).", "1, 1, 3, 5, 35"),
        ("Sum_{p prime} x^p", "0, 0, 1, 1, 0, 1, 0, 1"),
    ]);
}
