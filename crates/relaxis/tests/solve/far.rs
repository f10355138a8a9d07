//! Problems that are far too long for their definitions: each has a quick method, and a limit.
#![cfg_attr(target_pointer_width = "32", allow(unused_imports))]

use super::{modulo, parse, terms};
use relaxis::ErrorKind;
use relaxis::equation::{Domain, Problem, Values};
use relaxis::ring::{Mod64, Ring};

const P: u128 = 998_244_353;
#[cfg(target_pointer_width = "64")]
const FAR: usize = 1_000_000_000_000_000_000;

#[track_caller]
fn term(problem: &Problem, index: usize, method: &str) -> String {
    let plan = problem.explain(index..index + 1).unwrap();
    assert!(plan.contains(method), "{plan}");
    terms(problem, index..index + 1).remove(0)
}

#[test]
#[cfg(target_pointer_width = "64")]
fn every_spelling_of_a_geometric_sum_reaches_the_last_index() {
    let texts = [
        "x/((1-x)*(1-3*x))",
        "A = x/(1-x) + 3*x*A",
        "A*(1 - 4*x + 3*x^2) - x = 0",
        "A = x*B + x*A; B = 1 + 3*x*B",
        "x^2/((x - x^2)*(2 - 6*x))*2",
        "a(n) = 3*a(n-1) + 1; a(0) = 0",
        "a(n+2) - 4*a(n+1) + 3*a(n) = 0; a(0) = 0; a(1) = 1",
        "a(n) = a(n-1) + b(n-1); b(n) = 3*b(n-1); a(0) = 0; b(0) = 1",
        "a(n) = n + 2*Sum_{k=0..n-1} a(k)",
        "a(n) = Sum_{k=0..n-1} 3^k",
        "a(n) = (3^n - 1)/2",
    ];
    for (modulus, index) in [(P, FAR), (1000, 1 << 63), (1 << 63, FAR + 1)] {
        let expected = (Mod64::new(2 * modulus).unwrap().pow(&3, index as u64) - 1) / 2;
        for text in texts {
            let found = terms(&modulo(text, modulus), index..index + 1);
            assert_eq!(found, [expected.to_string()], "{text} modulo {modulus}");
        }
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn far_terms_in_each_domain() {
    let (n, triangle) = (FAR as u128, parse("x/(1-x)^3"));
    assert_eq!(term(&triangle, FAR, "halving"), (n * (n + 1) / 2).to_string());
    let double: f64 = term(&triangle.domain(Domain::Float), FAR, "halving").parse().unwrap();
    assert!((double / 5e35 - 1.0).abs() < 1e-10);
    assert_eq!(term(&parse("a(n) = n^2"), FAR, "by itself"), (n * n).to_string());
    let bits = parse("a(0) = 0; a(n) = a(floor(n/2)) + (n mod 2)");
    assert_eq!(term(&bits, FAR, "by itself"), FAR.count_ones().to_string());
    assert_eq!(term(&modulo("1/(1-x)", P).egf(true), FAR, "halving"), "0");
}

#[test]
fn a_multiple_of_the_modulus_is_not_taken_for_zero() {
    // Each term is (6^n − 1)/5, though both denominators are 1 − x modulo 5.
    let text = "a(n) = b(n) - c(n); b(n) = 6*b(n-1); c(n) = c(n-1); b(0) = 1/5; c(0) = 1/5";
    assert_eq!(term(&modulo(text, 5), 1_000_003, "halving"), "3");
    assert_eq!(terms(&modulo("5*x/(5*x - 5*x^2)", 5), 1 << 30..(1 << 30) + 1), ["1"]);
}

#[test]
fn little_memory_is_enough() {
    // By Wilson's theorem.
    let wilson = |text, prime: usize| modulo(text, prime as u128).max_memory(1 << 16);
    assert_eq!(term(&wilson("a(n) = n*a(n-1); a(0) = 1", 20_011), 20_010, "last terms"), "20010");
    assert_eq!(term(&wilson("a(n) = n!", 2_000_003), 2_000_002, "by itself"), "2000002");
    let signs = wilson("a(n) = binomial(n, 1100001)", 2_000_003);
    assert_eq!(term(&signs, 2_000_002, "by itself"), "2000002");
}

#[test]
fn long_products_sums_and_shifts() {
    // Modulo p, the product over all residues is 1 − x^(p−1), and each power sum is 0 or −1.
    let product = modulo("Product_{k=1..5003} (1 + k*x)", 5003);
    assert_eq!(term(&product, 5002, "by halves"), "5002");
    let sum = modulo("Sum_{k=1..5003} 1/(1 - k*x)", 5003);
    assert_eq!(terms(&sum, 5001..5004), ["0", "5002", "0"]);
    let long = modulo("Product_{k=1..150000} (1 + k*x)", P);
    assert_eq!(terms(&long, 1..2), [(150_000 * 150_001 / 2 % P).to_string()]);
    assert_eq!(
        terms(&parse("F(x) = Sum_{k=1..999} k*x; F(x + 1)"), 0..3),
        ["499500", "499500", "0"]
    );
    // The sum of (x + 1)^k for k below n has the coefficients C(n, j + 1).
    for text in ["F(x+1)", "Sum_{k=0..2999} F(k)*(1+x)^k"] {
        let shifted = modulo(text, P).input("F", Values::from(vec![1u64; 3000]));
        assert_eq!(term(&shifted, 2997, "Taylor shift"), (3000 * 2999 / 2).to_string());
    }
}

#[test]
fn nested_sums_and_quadratic_weights_are_convolutions() {
    let texts = [
        "Sum_{i+j+k=n-1} a(i)*a(j)*a(k)",
        "Sum_{i+j+k+l=n-1} a(l)*a(k)*a(j)*a(i)",
        "1 + Sum_{i+j+k=n, i,j,k>=1} a(i)*a(j)*a(k)",
        "Sum_{i=0..n-1} Sum_{j=i..n-1} a(i)*a(j-i)*a(n-1-j)",
        "Sum_{i+j<n} (i + 2*j + 1)*a(i)*a(j)",
        "Sum_{i+j<n} a(i)*a(j)/(i+j+1)",
        "Sum_{0<=i<j<n} a(i)*a(j)",
        "Sum_{k=1..n} binomial(n,k)*2^(k*(n-k))*a(n-k)",
        "Sum_{k=0..n-1} a(k)*3^(n*k - k*(k-1)/2)",
    ];
    for text in texts {
        let plan = modulo(&format!("a(0) = 1; a(n) = {text}"), P).explain(0..10_000).unwrap();
        assert!(plan.contains("convolution") || plan.contains("prefix sum"), "{plan}");
        assert!(!plan.contains("O(n²)") && !plan.contains("O(n³)"), "{plan}");
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn limits_are_refused_with_their_cause() {
    let cases = [
        (modulo("C = 1 + x*C^2", P), FAR, "neither a rational series"),
        (modulo("a(n) = n*a(n-1); a(0) = 1", P), FAR, "constant coefficients"),
        (modulo("1/(1-x)", P), (1 << 63) + 1, "2^63"),
        (modulo("1/(2-x)", 10), FAR, "not invertible modulo 10"),
        (modulo("1/(1 - x - x^5000000)", P), FAR, "4194304 terms"),
        (modulo("Product_{k=1..5000000} (1 + k*x)", P), 0, "too many terms"),
        (parse("1/(1-x-x^2)"), FAR, "too large"),
        (parse("a(n) = n*a(n-1); a(0) = 1"), 1 << 30, "too large"),
        (parse("a(n) = Sum_{k=1..n} gcd(n, k)"), FAR, "too much work"),
        (parse("1/(1-3*x)").domain(Domain::Float), FAR, "doubles"),
    ];
    for (problem, index, cause) in cases {
        let error = problem.terms(index..index + 1).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn sums_over_divisors_are_sieved() {
    for (recurrence, equation) in [
        ("a(1) = 1; a(n+1) = Sum_{k=1..n} (Sum_{d|k} d*a(d))*a(n-k+1)/n", "A = x*MSET(A)"),
        ("a(0) = 1; a(n) = Sum_{k=1..n} sigma(k)*a(n-k)/n", "Product_{k>=1} 1/(1 - x^k)"),
        (
            "a(0) = 1; n*a(n) = Sum_{k=1..n, k odd} Sum_{d|k} 2*d*a(n-k)",
            "exp(Sum_{k>=0} 2*sigma(2*k+1)*x^(2*k+1)/(2*k+1))",
        ),
        ("a(1) = 1; a(n) = -Sum_{d|n, d>1} a(n/d)", "Sum_{k>=1} mu(k)*x^k"),
        ("Sum_{n>=1} x^n*(Sum_{d|n} d*phi(n/d))", "Sum_{k>=1} x^k*Sum(gcd(j, k), j=1..k)"),
    ] {
        let [sieved, other] = [recurrence, equation].map(|text| modulo(text, P));
        assert_eq!(term(&sieved, 720, "sieve"), terms(&other, 720..721)[0], "{recurrence}");
    }
}
