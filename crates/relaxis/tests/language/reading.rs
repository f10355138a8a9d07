//! Texts that a careless reading gets wrong.

use crate::{PRIME, check, plan, refusal, terms};
use relaxis::ErrorKind;
use relaxis::equation::{Domain, Problem, Values};

#[test]
fn an_index_takes_the_integers_in_its_range() {
    check(&["a(n) = Sum_{0<=k<n/2} 1", "a(n) = Sum_{n/2<k<=n} 1"], "0 1 1 2 2 3");
    check(&["a(n) = Sum_{k=n/3..n/2} 1"], "1 0 1 1 1 1 2");
}

#[test]
fn a_sign_belongs_to_what_is_reduced() {
    check(&["a(n) = -n mod 3", "a(n) = -n % 3"], "0 2 1 0");
    check(&["a(n) = -n//2"], "0 -1 -1 -2");
}

#[test]
fn the_first_statement_says_what_is_printed() {
    check(&["x' = -y, y' = x, x(0) = 1, y(0) = 0"], "1 0 -1/2 0");
    check(
        &[
            "p = 1/2; A = 1/(1 - p*x)",
            "A(x) = 1/(1 - x/2); B(x) = A(x)*A(1/2)",
            "h(x) = x/2; a(n) = h(a(n-1)); a(0) = 1",
        ],
        "1 1/2 1/4",
    );
}

#[test]
fn each_case_gives_its_left_side() {
    check(&["a(n) = n - 10 if n > 100, otherwise a(a(n+11))"], "91 91 91");
    check(&["a(n) = a(n+1) if n is odd; a(n) = n if n is even"], "0 2 2 4 4");
    check(
        &["a(0) = 1, and for n > 0, a(n) = 2*a(n-1), if n is even, otherwise a(n) = a(n-1) + 1"],
        "1 2 4 5 10",
    );
}

#[test]
fn helpers_take_series_and_numbers() {
    let binary = [
        "T = x*f(T); f(u) = 1 + u^2",
        "T(z) = z*phi(T(z)), where phi(w) = 1 + w^2",
        "T = g(x, T^2); g(u, v) = u + u*v",
    ];
    check(&binary, "0 1 0 1 0 2 0 5");
    check(&["Product_{k>=0} (1 + x^w(k)); w(k) = 2k+1"], "1 1 0 1 1 1");
    check(&["a(n) = f(a(n-1)); a(0) = 0; f(u) = u^2 + 1"], "0 1 2 5 26");
}

#[test]
fn series_and_sequences_define_each_other() {
    let catalan = [
        "c(n) = [x^(n-1)] B(x)^2; c(0) = 1; B(x) = Sum_{n>=0} c(n)*x^n",
        "B(x) = 1 + x*Sum_{n>=0} s(n)*x^n; s(n) = Sum_{k=0..n} b(k)*b(n-k)",
    ];
    check(&catalan, "1 1 2 5 14 42");
}

#[test]
fn a_convolution_is_the_product_that_its_equation_has() {
    for text in ["C = 1 + x*C^2", "a(0) = 1; a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k)"] {
        assert!(
            plan(text).contains("blockwise square") && !plan(text).contains("a rule"),
            "{}",
            plan(text)
        );
    }
}

#[test]
fn the_plan_begins_with_the_reading() {
    assert!(plan("C=1+xC²").starts_with("C(x) = 1 + x*C(x)^2\n\n"));
    assert!(plan("a(n) = n + 1 mod 3").starts_with("a(n) = n + mod(1, 3)\nwarning: "));
}

#[test]
fn roots_that_cancel_leave_no_trace_in_the_reading() {
    let even = "Sum(([x^(2*k)] cos(x))*x^k, k = 0..oo)";
    assert!(plan("cos(sqrt(x))").starts_with(&format!("{even}\n")));
    assert!(plan("cos(sqrt(x))*(1/(1 - x))").starts_with(&format!("{even}*(1/(1 - x))\n")));
    assert!(plan("A = cos(sqrt(x)) + x*A(x^1)").starts_with(&format!("A(x) = {even} + x*A(x)\n")));
    check(&["sin(sqrt(x))/sqrt(x)"], "1 -1/6 1/120");
}

#[test]
fn the_plan_shows_the_dearest_part_of_a_function() {
    for text in ["T = x*exp(T)", "A = 1 + x*sqrt(A)", "A = 1/(1 - x*A)", "A = 1 + x*log(A + x)"] {
        assert!(plan(text).contains("O(n log² n)"), "{}", plan(text));
    }
}

#[test]
fn a_high_power_of_an_unknown_goes_by_its_logarithm() {
    let starts = "A^1001 + A = 2 + x; A(0) = 1";
    let units = [
        "A = 1 + x*A^715051129791443637",
        "A = 2 + x*(3 + x*A)^(-999)",
        "T = x*(1+T)^1000",
        starts,
    ];
    for text in units.into_iter().chain(["A = 1 + x*A^(1001/2)"]) {
        assert!(plan(text).contains("(2 of them)"), "{}", plan(text));
    }
    // A short run takes squares and products, and so does a base that may start with 0.
    let others = ["A = x + x*A^63", "A^63 - A = x", "A = 998244353 + x + x*A^63"];
    for text in units.into_iter().chain(others).chain(["A = 1 + x*A^(1001/2)"]) {
        let short = terms(text, PRIME, 300);
        assert!(terms(text, PRIME, 5000).starts_with(&short), "{text}");
    }
    let by_halves = "A = 1 + x*B^7*B^8*B^8*A^5; B = (A^8)^8";
    assert_eq!(terms("A = 1 + x*A^1477", PRIME, 9000), terms(by_halves, PRIME, 9000));
}

#[test]
fn nothing_is_dropped() {
    for text in
        ["A = 1 + x*A^2, B(0) = 1", "a(n) = Sum_{k=1..n, k != 1 or 4} k", "1/(1-x) in some sense"]
    {
        assert_eq!(refusal(text).kind(), ErrorKind::Syntax, "{text}");
    }
    assert!(plan("a(n) = n; 1 = 2").contains("no bearing"));
    check(&["a(n) = min(inf, n); inf = 2"], "0 1 2 2");
    assert_eq!(refusal("A = 1 + x*A^2; A(0) = 2").kind(), ErrorKind::Contradiction);
}

#[test]
fn a_value_after_a_case_is_no_index() {
    check(&["a(n) = 1 if n = 0, 3 if n is odd, 0 otherwise"], "1 3 0 3 0");
    check(&["a(n) = 5 if n = 1, 2 otherwise", "a(0) = 2, a(1) = 5, a(2..4) = 2"], "2 5 2 2 2");
}

#[test]
fn operators_mean_what_they_do_at_home() {
    check(&["a(n) = if(n == n % 3, 1, 0)"], "1 1 1 0 0 0");
    check(&[r"a_n = 2^n \\ + 3^n"], "2 5 13");
    check(&["egf := exp(2*x): series(egf, x, 10);"], "1 2 2 4/3");
    check(&["a[n_] := Round[n/2]"], "0 0 1 2 2 2 3 4");
    check(&["a(n) = n choose 2", "a(n) = (n+1 choose 2) - n"], "0 0 1 3 6");
}

#[test]
fn two_readings_are_refused_or_shown() {
    for text in [
        "a(n) = 2^n - 1 (3.1)",
        "a(n) = 2^n - 1 [3]",
        "a(n) = 1 + n choose 2",
        "a(n) = n!!!",
        "A = 1/(1-x); A^2'",
        "√1-4x",
        "Numerators: a(n) = n/4",
    ] {
        assert!(refusal(text).span().is_some(), "{text}");
    }
    for text in [
        "y' = k*y, y(0) = 1",
        r"a_n = \{n/3\}",
        "e^-x^2/2",
        "a(n) = 1/(n+1) mod 11",
        "a(n) = Sum_{k=0..n} [k = n mod 3]",
        "a(n) = Sum_{i=1..n} Sum_{j=1..n} j + i",
    ] {
        assert!(plan(text).contains("warning: "), "{}", plan(text));
    }
}

#[test]
fn an_unfinished_input_is_never_taken_to_end() {
    let run = |text: &str, domain, count| {
        let input = Values::from(vec![0u64, 1, 1, 1]).unfinished();
        Problem::parse(text)?.input("G", input).domain(domain).terms(0..count).map(crate::show)
    };
    for domain in [Domain::Exact, Domain::Modulo(7), Domain::Float] {
        assert_eq!(run("1/(1 - G)", domain, 4).unwrap(), "1 1 2 4");
        for (text, count) in [("1/(1 - G)", 5), ("a(n) = G(n + 10^7)", 1), ("G'", 4)] {
            assert_eq!(
                run(text, domain, count).unwrap_err().kind(),
                ErrorKind::Unfinished,
                "{text}"
            );
        }
    }
}

#[test]
fn a_parameter_may_be_substituted_into() {
    check(
        &["W = x + Z(W); Z(f) = (f(x)^2 + f(x^2))/2", "W = x + Z(W); Z(F) = (F^2(x) + F(x^2))/2"],
        "0 1 1 1 2 3 6 11",
    );
    check(&["h(x); h(u) = u(1 - u)", "g(1)*x; g(k) = 1 - x^k"], "0 1 -1 0");
    check(&["x_{n+1} = g(x_n), g(x) = x^2 - 2x + 1, x_0 = 3"], "3 4 9 64");
}

#[test]
fn a_remark_makes_no_sequence_of_a_series() {
    for text in [
        "f(x) = 1/(1+x), x > -1",
        "f(x) = 1/(1+x^2) for all x",
        "G(s) = (1+s)^2/4, G(1) = 1",
        "G(s) = 1/2 + s*G(s)/2, G(1) = 1",
    ] {
        assert!(
            matches!(refusal(text).kind(), ErrorKind::Syntax | ErrorKind::Unsupported),
            "{text}"
        );
    }
    check(&["y' + k y = 0, k = 2, y(0) = 1", "a(n) = (-k)^n/n!, k = 2"], "1 -2 2 -4/3");
}

#[test]
fn and_binds_tighter_than_or() {
    check(
        &[
            "a(n) = 1 if n > 2 and n < 5 or n = 0, otherwise 0",
            "a(n) = 1 if n < 1 or n > 2 and n < 5, otherwise 0",
        ],
        "1 0 0 1 1 0",
    );
}

#[test]
fn an_argument_without_brackets_ends_at_a_gap() {
    check(&["sin x e^x", r"\sin t\, e^{t}"], "0 1 1 1/3 0");
    check(&["sin 2 x", "sin k x; k = 2"], "0 2 0 -4/3");
}

#[test]
fn a_solver_is_told_what_to_print() {
    check(
        &["DSolve[{u'[t] == v[t], v'[t] == -u[t], u[0] == 0, v[0] == 1}, v[t], t]"],
        "1 0 -1/2 0",
    );
    check(
        &["RecurrenceTable[{b[n] == n, a[n] == a[n-1] + b[n], a[0] == 0}, a, {n, 0, 9}]"],
        "0 1 3 6",
    );
    for text in ["CoefficientList[Series[1/(1-2x), {x, 0, 9}], x]^2", "1/taylor(exp(x), x, 0, 2)"] {
        assert_eq!(refusal(text).kind(), ErrorKind::Syntax, "{text}");
    }
}

#[test]
fn a_later_name_that_is_not_printed_gets_a_warning() {
    assert!(plan("H(m) = Sum_{j=1..m} 1/j; a(n) = n!*H(n)").contains("not those of a"));
    assert!(!plan("a(n) = n!*H(n); H(m) = Sum_{j=1..m} 1/j").contains("warning"));
}

#[test]
fn lists_of_values_and_of_residues() {
    check(&["a(0..2) = 1, -3, 7; thereafter a(n) = a(n-1) + a(n-3)."], "1 -3 7 8 5");
    check(&["a(n) = 1 if n == 1, 2 (mod 4), 0 otherwise."], "0 1 1 0 0 1");
    check(&["dp[i] = dp[i-1] + [i is even]*dp[i/2], dp[0] = 1"], "1 1 2 2 4");
}

#[test]
fn first_terms_in_a_chain_are_checked_as_far_as_they_go() {
    check(&["A = 1 + x*A^2 = 1 + x + 2*x^2 + O(x^3)"], "1 1 2 5 14");
    assert_eq!(refusal("A = 1 + x*A^2 = 1 + x + 3*x^2 + O(x^3)").kind(), ErrorKind::Contradiction);
}

#[test]
fn a_notation_yields_to_the_text() {
    check(&["prime*x; prime = 9", "n2^{2}*x; n2 = 3", "A = +-x*(-9)"], "0 9 0");
    check(&["p(x) = x^2 for x >= 1", "a(n) = C(n) + 2*C(n, 2), where C(m) = m"], "0 1 4 9");
}
