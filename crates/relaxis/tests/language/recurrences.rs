//! Sequences defined term by term.

use relaxis::ErrorKind;
use relaxis::equation::{Domain, Problem, Terms};

use crate::{PRIME, check, plan, show, terms};

#[test]
fn fibonacci_in_every_spelling() {
    check(
        &[
            "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1",
            "a(n) = a(n-1) + a(n-2) for n >= 2, with a(0)=0 and a(1)=1.",
            "a(0)=0, a(1)=1, for n>1: a(n) = a(n-1) + a(n-2)",
            "a(0)=0. a(1)=1; thereafter a(n+1) = a(n) + a(n-1)",
            "a(0) = 0, a(1) = a(2) = 1; for n > 2, a(n) = a(n-1) + a(n-2)",
            "a(n) = a(n-1) + a(n-2) (n > 1); a(n) = n for 0 <= n <= 1",
            "a(n) = n if n < 2, otherwise a(n-1) + a(n-2)",
            "a(n) = n for n = 0..1; a(n) = a(n-1) + a(n-2) otherwise",
            "a(n) = n for n < 2; a(n) = a(n-1) + a(n-2)",
            "a(0)=0, a(1)=1 and for n>1 a(n) = a(n-1) + a(n-2)",
            "a(n) = a(n-1) + a(n-2), starting with a(0) = 0, a(1) = 1",
            "a(n) = 0 for n < 1, a(1) = 1, a(n) = 2a(n-1) - a(n-3) for n > 2, a(2) = 1",
            "a(n) = round(((1+sqrt(5))/2)^n/sqrt(5))",
            "F_n = F_{n-1} + F_{n-2}, F_0 = 0, F_1 = 1",
            "Fₙ = Fₙ₋₁ + Fₙ₋₂, F₀ = 0, F₁ = 1",
            "f[k] = f[k-1] + f[k-2]; f[0] = 0; f[1] = 1",
            "y(t) = y(t-1) + y(t-2), y(-1) = 1, y(0) = 0",
            "a(n+2) - a(n+1) - a(n) = 0, a(0) = 0, a(1) = 1",
            "a(n) = a(n+1) - a(n-1), a(0) = 0, a(1) = 1",
            "a(n) = b(n-1); b(n) = a(n-1) + b(n-1); a(0) = 0, b(0) = 1",
            "a(n) = Sum_{k=0..n-1} binomial(n-1-k, k)",
            "a(n) = s(n); S = x/(1-x-x^2)",
        ],
        "0 1 1 2 3 5 8 13 21 34",
    );
}

#[test]
fn cases_and_ranges() {
    check(&["a(0) = 0, a(2n) = a(n), a(2n+1) = a(n) + 1"], "0 1 1 2 1 2 2 3");
    check(&["a(0) = 0; a(n) = a(n/2) if n is even, a(n) = a(n-1) + 1 if n odd"], "0 1 1 2 1 2 2 3");
    check(&["a(0) = ... = a(3) = 1; a(n) = a(n-1) + a(n-4)"], "1 1 1 1 2 3 4 5 7");
    check(&["a(1) = a(2) = 1; a(n) = a(a(n-1)) + a(n - a(n-1))"], "0 1 1 2 2 3 4 4 4");
    check(&["a(1) = 1; a(n) = Sum_{d|n, d<n} a(d)"], "0 1 1 1 2 1 3 1 4");
    check(&["a(n) = floor(sqrt(n))", "a(n) = Sum_{k=1..sqrt(n)} 1"], "0 1 1 1 2 2 2 2 2 3");
    check(&["a(n) = 0 for n < 0, a(0) = 1, a(n) = a(n-1) + a(n-3)"], "1 1 1 2 3 4");
    check(&["a(n) = n*a(n-1) + (-1)^n"], "1 0 1 2 9 44");
}

#[test]
fn a_term_on_both_sides() {
    let bernoulli = "1 -1/2 1/6 0 -1/30 0 1/42 0 -1/30 0 5/66";
    check(&["B(0) = 1; Sum_{k=0..n} binomial(n+1,k)*B(k) = 0"], bernoulli);
    check(
        &["a(0) = 1; a(n) = Sum_{k=0..n} binomial(n,k)*a(k)/2"],
        "1 1 3 13 75 541 4683 47293 545835",
    );
    check(&["(n+1)*a(n) = (4n-2)*a(n-1), a(0) = 1"], "1 1 2 5 14");
}

#[test]
fn first_terms_from_outside() {
    let run =
        |text: &str, starts: Vec<i64>| Problem::parse(text)?.starts(starts).terms(0..5).map(show);
    assert_eq!(run("a(n) = a(n-1) + a(n-2)", vec![2, 1]).unwrap(), "2 1 3 4 7");
    assert_eq!(run("a(0) = 1; a(n) = 2a(n-1)", vec![1, 2]).unwrap(), "1 2 4 8 16");
    assert_eq!(
        run("a(0) = 1; a(n) = 2a(n-1)", vec![1, 3]).unwrap_err().kind(),
        ErrorKind::Contradiction
    );
    assert_eq!(run("1/(1-x)", vec![1, 3]).unwrap_err().kind(), ErrorKind::Contradiction);
    let problem = Problem::parse("a(n) = n^(n-2)").unwrap();
    assert_eq!(show(problem.terms(1..5).unwrap()), "1 1 3 16");
}

/// A condition on the index forces direct evaluation, which the other methods must agree with.
#[test]
fn recognised_sums_agree_with_direct_ones() {
    let cases = [
        ("0..n-1", "a(k)*a(n-1-k)", "online product"),
        ("1..n", "binomial(n,k)^2*k*a(n-k)/n", "online product"),
        ("0..n", "binomial(n-1,k-1)*a(n-k)", "online product"),
        ("1..n", "binomial(2n,2k)*a(n-k)*(-1)^(n+k)", "online product"),
        ("0..n-1", "(3k+n)*2^(n+k)*a(k)*(1 + a(n-1-k))/(n-k)!", "online product"),
        ("0..floor((n-1)/3)", "binomial(n,3k+1)*a(k)*a(n-3k-1)", "online product"),
        ("0..n", "a(k)*(n-k)^2", "online product"),
        ("1..n-1", "Sum_{d|k} d*a(d)*1", "prefix sum"),
        ("floor(n/2)..n-1", "(n-k)^0*n*a(k)", ""),
        ("floor(n/2)..n-1", "n*k*a(k)", "prefix sum"),
        ("1..floor(n/2)", "a(k)*a(n-k)", "half of"),
        ("1..min(n-1, (n+7)/2)", "a(k)*a(n-k)", "half of"),
        ("0..floor((n-4)/2)", "a(k)*a(n-1-k)", "half of"),
        ("1..floor(n/2)", "k*a(k)*a(n-k)", ""),
        ("1..floor(n/3)", "a(k)*a(n-k)", "scalar products"),
    ];
    for (range, body, method) in cases {
        let text =
            |condition| format!("a(0) = 1; a(n) = 1 + Sum_{{k={range}{condition}}} ({body})");
        for (domain, count) in [(Domain::Exact, 20), (PRIME, 150), (Domain::Modulo(12), 20)] {
            let [fast, direct] = [text(""), text(", k != -99 - n")]
                .map(|text| crate::solve(&text, domain, count).ok());
            assert_eq!(fast, direct, "{}", text(""));
            assert!(fast.is_some() || domain == Domain::Modulo(12), "{}", text(""));
        }
        assert!(plan(&text("")).contains(method), "{}", plan(&text("")));
        assert!(plan(&text(", k != -99 - n")).contains("O(n²)"));
    }
}

#[test]
fn floors_of_terms_are_exact_under_a_modulus() {
    let text = "a(0) = 2; a(n) = floor(3*a(n-1)/2)";
    let mut term = 2u128;
    let expected = (0..150).map(|_| {
        let residue = term % 101;
        term = term * 3 / 2;
        residue.to_string()
    });
    assert_eq!(terms(text, Domain::Modulo(101), 150), expected.collect::<Vec<_>>().join(" "));
}

#[test]
fn binomial_weights_do_not_overflow_floats() {
    let problem = Problem::parse("a(0) = 1; a(n) = 1/2^n + Sum_{k=0..n-1} binomial(n,k)*a(k)/2^n");
    let Terms::Floats(found) = problem.unwrap().domain(Domain::Float).terms(0..200).unwrap() else {
        panic!()
    };
    assert!(found.iter().all(|term| (term - 1.0).abs() < 1e-12));
}

#[test]
fn far_terms_use_no_stack() {
    check(&["a(n) = b(n + 100000); b(0) = 0; b(n) = b(n-1) + 2"], "200000 200002");
}

#[test]
fn a_rule_may_look_ahead_if_it_comes_back() {
    check(&["a(n) = a(n+1) + Sum_{k=1..n} k for n < 300; a(300) = 0"], "4499950 4499950 4499949");
    check(
        &[
            "a(n) = a(n+1) + a(n+2) for n < 5; a(5) = 1; a(6) = 0",
            "a(6) = 0; a(5) = 1; a(n) = a(n+1) + a(n+2) for n = 0..4",
            "a(n-1) = a(n) + a(n+1) for n <= 5; a(5) = 1; a(6) = 0",
        ],
        "8 5 3 2 1 1 0",
    );
    check(&["a(n) = a(n+1) - a(n-1) for n < 9; a(0) = a(1) = 1"], "1 1 2 3 5 8");
    let long = "e(n) = 1 + Sum_{k=1..2} e(n+k)*(2-k) for n < 400000; e(400000) = e(400001) = 0";
    assert_eq!(terms(long, PRIME, 2), "400000 399999");
    let collatz = "a(0) = a(1) = 0; a(n) = 1 + a(n/2) if n is even; a(n) = 1 + a(3n+1) if n is odd";
    assert!(terms(collatz, PRIME, 28).ends_with(" 10 111"));
}
