//! Sums and products of series.

use relaxis::equation::{Domain, Problem, Terms};

use crate::{PRIME, check, plan, terms};

#[test]
fn ranges_in_every_spelling() {
    check(
        &[
            "Sum_{k>=1} k*x^k",
            "Sum_{k>0} k x^k",
            "sum{k = 1..oo} k*x^k",
            "Sum_{k=1}^infinity k*x^k",
            "Sum_{0<k<=9} k*x^k",
            "Sum_(k=0..1000) k*x^k",
            "Sum(k=1..9) k*x^k",
            "sum(k=1, 9, k*x^k)",
            "sum(k>=1, k*x^k)",
            "sum(k*x^k, k=1..infinity)",
            "Sum[k x^k, {k, 1, Infinity}]",
            "Sum_{i,j>=0} x^(i+j+1)",
            "Sum_{i>=1, j=1..i} x^i",
            "Sum_{n>=1} x^n*Sum_{d|n} phi(d)",
            "Sum_{n>=1} Sum_{i+j=n-1} x^i*x^j*x",
            "Sum_{k>=1, k odd} k*x^k + Sum_{k>=1, 2|k} k*x^k",
            "Sum_{k>=1} x^k + (k-1)*x^k",
        ],
        "0 1 2 3 4 5 6",
    );
    check(&["Sum_{k=-oo..oo} x^(k^2)", "Sum_{k in Z} q^(k^2)"], "1 2 0 0 2 0");
    check(&["Sum_{k=-oo..oo} (-1)^k*x^(k*(3k-1)/2)", "prod(k>=1, 1-x^k)"], "1 -1 -1 0 0 1 0 1");
    check(&["x^3*Sum_{k>=-3} x^k", "Sum_{k=0..300} x^k", "Sum_{k=1..0} x + 1/(1-x)"], "1 1 1 1");
}

#[test]
fn where_a_body_ends() {
    check(&["Sum_{k=1..3} x^k + 1", "1 + Sum_{k=1..3} 2x^k/2"], "1 1 1 1 0");
    check(&["Product_{k>=1} (1+x^k) * Product_{k>=1} (1-x^(2k-1))"], "1 0 0 0 0 0");
    check(&["Product_{k>=1} (1+x^(2^(k-1))) * (1-x)"], "1 0 0 0 0 0");
    check(&["1/Product_{k=1..2} (1-x^k)(1+x^k)"], "1 0 1 0 2");
}

/// Each body over `k >= first`, against its first terms written out.
#[test]
fn infinite_agrees_with_finite() {
    let sums = [
        "x^k/k",
        "x^((k-20)^2)",
        "(k-1)(k-2)(k-3)(k-4)(k-5)(k-6)(k-7)(k-8)(k-9)*x^k/(1-k*x)",
        "x^(k^2-k)*k!",
        "x^(2^(k+1)-2^k)/(1-x)",
        "x^floor(k/2)",
        "x^(2^k-k)",
        "(x^floor(k/2))^k",
        "x^floor(k*sqrt(2))",
        "d^(k-1)/dx^(k-1) x^(2k)/k!",
        "x^k/(1-x^k)^2",
        "x^(2k)/(1-x^(3k-1))",
        "k*x^(k^2)/(1-(2x)^k)",
        "x^(k-3)*(1/(1-x^(2k+1)) - 1)",
        "x^k/(1-x^k) - x^(2k+1)/(1+x^k)",
        "log((1+exp(2x^k))/2)",
        "1/(1-(k*x)^k)^2 - 1",
        "(2+x^k)^k - 2^k",
        "((1+x)^k - 1)^k",
        "x^(2k)/(exp(k*x) - 1)^k",
        "x^k/Product_{j=1..k} (1-j*x)",
        "Product_{j=1..k} (1 - exp(-j*x))",
        "Sum_{j=0..k} x^(2k-j)*(1+x)^j",
        "Product_{j>=2} (1+x^(k*j)) - 1",
        "x^k*exp(x^k)*sqrt(1+x)",
    ];
    let products = [
        "1/(1-x^k)",
        "(1+k*x^k)^-3",
        "((1+x^k)/(1-x^(2k-1)))^(k/2)",
        "1 - (-x)^k",
        "1 + x^(k-1)",
        "1 + x^k + x^(2k)",
        "1 + x^k + k*x^(k+1)",
        "(2+2x^k)/2",
        "exp(x^k/k^2)",
        "((1-x)^k + x^k)/((1-x)^k - x^k)",
    ];
    let cases =
        sums.map(|body| ("Sum", body)).into_iter().chain(products.map(|body| ("Product", body)));
    for (operator, body) in cases {
        for (domain, count) in [(Domain::Exact, 10), (PRIME, 30)] {
            let finite =
                terms(&format!("{operator}_{{k=1..{}}} ({body})", 2 * count + 4), domain, count);
            let infinite = terms(&format!("{operator}_{{k>=1}} ({body})"), domain, count);
            assert_eq!(infinite, finite, "{operator} {body}");
        }
    }
}

#[test]
fn sums_of_unknowns() {
    check(
        &[
            "T = x*MSET(T)",
            "A(x) = x*exp(Sum_{k>=1} A(x^k)/k)",
            "T = x*exp(T)*exp(Sum_{k>=2} T(x^k)/k)",
            "A(x) = x*Product_{k>=1} exp(A(x^k)/k)",
            "A(x) = x/Product_{n>=1} (1-x^n)^a(n)",
            "A(x) = x*exp(Sum_{n>=1} x^n/n*Sum_{d|n} d*a(d))",
        ],
        "0 1 1 2 4 9 20 48 115",
    );
    check(&["A = Sum_{k>=0} (x*A)^k", "A = 1 + Sum_{k>=1} (1 - 1/A)^(k-1)*x*A"], "1 1 2 5 14");
    check(&["x/(1-x) = Sum_{k>=1} A(x^k)"], "0 1 0 0 0 0");
    check(&["Sum_{n>=0} f(n)*x^n/n!; f(0) = 1, f(n) = 2n*f(n-1)"], "1 2 4 8");
}

/// By Stirling's formula, both weights are 1 + O(1/k²).
/// Term k joins the sum at x^k, when its weight is not known yet, but it is zero up to x^(2k).
#[test]
fn a_weight_may_be_a_later_term_while_its_series_is_zero() {
    let by_divisors = "a(n) = Sum(a(k)*((n+1)/k + k), k|n+1, k<n+1); a(0) = 1; a(1) = 1";
    assert!(terms(by_divisors, Domain::Exact, 7).starts_with("1 1 4 21 6 132 8"));
    for body in ["Sum([d>1]*x^(d*k)*(d+k), d>=1)", "x^k*Sum([d>0]*x^(d*k)*(d+k+1), d>=0)"] {
        let text = format!("a(n) = [x^(n+1)] Sum(a(k)*{body}, k>=1); a(0) = 1; a(1) = 1");
        for domain in [Domain::Exact, PRIME, Domain::Modulo(3), Domain::Modulo(4)] {
            assert_eq!(terms(&text, domain, 40), terms(by_divisors, domain, 40), "{text}");
        }
    }
}

#[test]
fn a_sum_from_minus_infinity_has_a_known_order() {
    let family = "F(k) = 1 + x^(k+1)*F(k+1)*F(k+2)";
    let thetas = ["Sum(x^(k^2), k=-oo..oo)", "(1 + 2*Sum(x^(k^2), k=-oo..-1))"];
    for theta in thetas {
        check(&[&format!("F(1)*{theta}; {family}")], "1 2 1 2 2 1 5 2");
    }
    let pole = |sum: &str| terms(&format!("x*(F(1) - 1)*{sum}; {family}"), Domain::Exact, 12);
    assert_eq!(pole("Sum(x^(-k), k=-oo..3)"), pole("1/(x^3*(1 - x))"));
}

#[test]
fn float_weights_may_have_huge_factors() {
    for weight in
        ["k^k/k!/e^k*sqrt(2*Pi*k)*(1 + 1/(12k))", "binomial(2k,k)*0.25^k*sqrt(Pi*k)*(1 + 1/(8k))"]
    {
        let problem =
            Problem::parse(&format!("Sum_{{k>=1}} {weight}*x^k")).unwrap().domain(Domain::Float);
        let Terms::Floats(found) = problem.terms(500..12_000).unwrap() else { panic!() };
        assert!(found.iter().all(|term| (term - 1.0).abs() < 1e-6), "{weight}");
    }
}

#[test]
fn equations_for_terms_alone() {
    check(&["Sum_{n>=1} a(n)*x^n/(1-x^n) = x"], "0 1 -1 -1 0 -1 1");
    check(&["Product_{n>=1} (1-x^n)^a(n) = 1-2x"], "0 2 1 2 3 6 9");
    check(&["Product_{n>=1} (1+a(n)*x^n) = 1/(1-x)"], "0 1 1 0 1 0 0 0 1");
    check(&["Sum_{n>=0} a(n)*x^n/n! = exp(2x)"], "1 2 4 8");
}

#[test]
fn geometric_quotients_of_unknowns() {
    let written_out = terms("A = Sum_{n>=0} x^n*Sum_{k=0..n} A^(2k)", Domain::Exact, 8);
    check(&["A = Sum_{n>=0} x^n*(1 - A^(2n+2))/(1 - A^2)"], &written_out);
    check(
        &["A = 1 + x*((A^3 - 1)/(A - 1) - A - 1)", "A = 1 - x*A^3*(1 - A^-1)/(1 - A)"],
        "1 1 2 5 14",
    );
}

#[test]
fn sums_in_powers_of_x_are_quasi_linear() {
    for text in [
        "Product_{k>=1} (1+x^k)^k/(1-k*x^(2k-1))",
        "Sum_{k>=1} k*x^(k^2)/(1-x^(3k-1))^2",
        "A(x) = exp(Sum_{k>=1} (3 + A(2x^k))*x^k/k)",
    ] {
        assert!(!plan(text).contains("n²"), "{}", plan(text));
    }
}
