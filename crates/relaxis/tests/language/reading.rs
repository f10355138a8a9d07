//! Texts that a careless reading gets wrong.

use crate::{check, plan, refusal};
use relaxis::ErrorKind;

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
    check(&["p = 1/2; A = 1/(1 - p*x)"], "1 1/2 1/4");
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
            plan(text).contains("relaxed square") && !plan(text).contains("a rule"),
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
fn nothing_is_dropped() {
    for text in
        ["A = 1 + x*A^2, B(0) = 1", "a(n) = Sum_{k=1..n, k != 1 or 4} k", "1/(1-x) in some sense"]
    {
        assert_eq!(refusal(text).kind(), ErrorKind::Syntax, "{text}");
    }
    assert_eq!(refusal("A = 1 + x*A^2; A(0) = 2").kind(), ErrorKind::Contradiction);
}
