//! Exact runs that are long enough to go through many primes.

use crate::{record, terms, texts};
use relaxis::ErrorKind;
use relaxis::equation::{Problem, Values};
use relaxis::ring::Rational;

/// With little memory, the primes take over after a few thousand terms at most, whatever the clock
/// says.
fn parse(text: &str) -> Problem {
    crate::parse(text).max_memory(12 << 20)
}

fn fraction(numerator: i64, denominator: i64) -> Rational {
    Rational::new(numerator.into(), denominator.into()).unwrap()
}

/// The terms that begin with `first`, where term k + 1 is `ratio(k)` times term k.
fn by_ratio(first: Rational, n: i64, ratio: impl Fn(i64) -> Rational) -> Vec<Rational> {
    (0..n).scan(first, |next, k| Some(std::mem::replace(next, &*next * &ratio(k)))).collect()
}

fn scaled_catalan(scale: &Rational, n: i64) -> Vec<String> {
    texts(by_ratio(1.into(), n, |k| &fraction(4 * k + 2, k + 2) * scale))
}

#[test]
fn integers_are_the_same_in_every_form_and_on_any_threads() {
    let expected = scaled_catalan(&(-1).into(), 1500);
    for (threads, decimal) in [(1, false), (1, true), (2, false), (2, true)] {
        relaxis::set_threads(threads);
        assert!(terms(&parse("C = 1 - x*C^2").decimal(decimal), 0..1500) == expected);
    }
}

#[test]
fn a_late_range_needs_no_earlier_term() {
    let expected = texts(&by_ratio(1.into(), 9040, |k| fraction(4 * k + 2, k + 2))[9000..]);
    assert!(terms(&parse("C = 1 + x*C^2").decimal(true), 9000..9040) == expected);
}

#[test]
fn denominators_of_every_kind_are_found() {
    let factorial = by_ratio(1.into(), 900, |k| fraction(1, k + 1));
    assert!(terms(&parse("exp(x)"), 0..900) == texts(factorial));
    let unrelated = (1..6000).map(|k| fraction(1, k));
    assert!(terms(&parse("-log(1-x)").decimal(true), 1..6000) == texts(unrelated));
    let powers = scaled_catalan(&fraction(-2, 15), 700);
    assert!(terms(&parse("C = 1 - 2*x*C^2/15").decimal(true), 0..700) == powers);
}

#[test]
fn an_egf_has_integer_terms() {
    let double_factorials = by_ratio(1.into(), 800, |k| (2 * k + 1).into());
    assert!(terms(&parse("1/sqrt(1-2*x)").egf(true), 0..800) == texts(double_factorials));
}

/// The product of the first primes that carry a result, and of some well-known ones.
fn unlucky() -> Rational {
    let primes = [754_974_721, 998_244_353, 897_581_057, 880_803_841, 645_922_817, 595_591_169];
    primes.into_iter().fold(1.into(), |product, prime| product * Rational::from(prime))
}

#[test]
fn primes_that_divide_a_constant_do_no_harm() {
    let (m, n) = (unlucky(), 300);
    assert!(terms(&parse(&format!("C = 1 + {m}*x*C^2")), 0..300) == scaled_catalan(&m, n));
    let inverse = format!("1/{m}").parse().unwrap();
    assert!(terms(&parse(&format!("C = 1 + x*C^2/{m}")), 0..300) == scaled_catalan(&inverse, n));
}

/// A Catalan series, which soon sends a run to the primes, with `late` added from index 600 on.
fn assert_late_terms(late: &str, expected: &[Rational]) {
    let problem = parse(&format!("A = C + x^600*({late}); C = 1 + x*C^2"));
    let catalan = by_ratio(1.into(), 600 + expected.len() as i64, |k| fraction(4 * k + 2, k + 2));
    let sums = catalan[600..].iter().zip(expected).map(|(a, b)| a + b);
    for decimal in [false, true] {
        let found = terms(&problem.clone().decimal(decimal), 0..catalan.len());
        assert!(found[600..] == texts(sums.clone()), "{late}");
    }
}

#[test]
fn a_prime_that_changes_a_valuation_late_is_outvoted() {
    // Modulo a factor of m, the quotient is 1/(1 + x) and nothing fails.
    let m = unlucky();
    let ratio: Rational = format!("-1/{m}").parse().unwrap();
    let mut expected = vec![Rational::from(1), 0.into(), ratio.clone()];
    expected.push(&ratio * &ratio);
    assert_late_terms(&format!("({m}*x + x^2)/({m}*x + x^2 + x^3)"), &expected);
}

#[test]
fn a_large_root_keeps_its_sign() {
    assert_late_terms("sqrt(10^40 + x^90)/10^20", &[1.into(), 0.into(), 0.into()]);
    let root: Rational = "100000000000000000039".parse().unwrap();
    let step = format!("1/{}", &root * &root).parse::<Rational>().unwrap();
    let expected = by_ratio(root.clone(), 250, |k| &fraction(1 - 2 * k, 2 * k + 2) * &step);
    assert!(terms(&parse(&format!("sqrt({root}^2 + x)")), 0..250) == texts(expected));
}

#[test]
fn a_term_that_is_zero_modulo_many_primes_is_not_taken_for_zero() {
    assert_late_terms(&unlucky().to_string(), &[unlucky(), 0.into()]);
}

#[test]
fn a_sudden_large_fraction_among_integers_is_found() {
    let mut values = vec![Rational::from(1); 6000];
    values[5900] = format!("-{}/1{}", "7".repeat(300), "0".repeat(1400)).parse().unwrap();
    let problem = parse("A = G").input("G", values.iter().cloned().collect::<Values>());
    assert!(terms(&problem.decimal(true), 0..6000) == texts(values));
}

#[test]
fn a_late_error_comes_after_the_terms_before_it() {
    let text = "a(0) = 1; a(n) = -a(n-1) + 0/(n-5000)";
    let (record, outcome) = record(&parse(text).decimal(true), 0..6000);
    assert!(outcome.is_err());
    assert!(record.terms == texts(by_ratio(1.into(), 5000, |_| (-1).into())));
}

#[test]
fn what_is_no_ring_operation_stays_exact() {
    let steps = std::iter::successors(Some(27u64), |a| Some(a / 2 + a % 7 * 1000));
    let text = "a(0) = 27; a(n) = floor(a(n-1)/2) + 1000*(a(n-1) - 7*floor(a(n-1)/7))";
    assert!(terms(&parse(text), 0..5000) == texts(steps.take(5000)));
}

#[test]
fn enormous_numbers_are_refused() {
    let error = parse("(2+x)^(10^18)").terms(0..3).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    for range in [0..3_000_000, 1_000_000..2_000_000] {
        let error = crate::parse("C = 1 + x*C^2").terms(range).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Limit && error.to_string().contains("memory"),
            "{error}"
        );
    }
}

#[test]
fn one_enormous_term_does_not_call_for_thousands_of_primes() {
    let terms = terms(&parse("3^(2^20) + x/(1-2*x)"), 1..40);
    assert_eq!(terms, texts((0..39).map(|k| 1u64 << k)));
}
