//! Problems under a modulus in which a step has no meaning on residues.

use crate::{modulo, parse, record, reduce, terms, texts};
use relaxis::ErrorKind;

fn assert_reduces(text: &str, egf: bool, modulus: u64, n: usize) {
    let exact = terms(&parse(text).egf(egf), 0..n);
    let expected = texts(exact.iter().map(|term| reduce(term, modulus)));
    let problem = modulo(text, modulus.into()).egf(egf);
    assert!(terms(&problem, 0..n) == expected, "{text} mod {modulus}");
    assert!(terms(&problem, n - 3..n) == expected[n - 3..], "{text} mod {modulus}");
}

#[test]
fn bell_numbers_obey_touchards_congruence() {
    let bell = terms(&modulo("exp(exp(x)-1)", 5).egf(true), 0..300);
    let bell: Vec<u64> = bell.iter().map(|term| term.parse().unwrap()).collect();
    assert_eq!(bell[..5], [1, 1, 2, 0, 0]);
    assert!(bell.windows(6).all(|b| b[5] == (b[0] + b[1]) % 5));
}

#[test]
fn a_step_may_divide_by_the_characteristic() {
    assert_reduces("T = x*MSET(T)", false, 2, 200);
    assert_reduces("(1 - sqrt(1-4*x))/(2*x)", false, 2, 100);
    assert_reduces("(1 - sqrt(1-4*x))/(2*x)", false, 1 << 40, 100);
    assert_reduces("T = x*exp(T)", true, 1_000_000, 60);
    assert_reduces("y' = 1 + y^2; y(0) = 0", true, 7, 60);
    assert_reduces("1/(1-x)", false, 1, 10);
}

#[test]
fn an_exact_detour_that_cannot_fit_gives_both_reasons() {
    let problem = modulo("(1 - 2*x - 3*x^2)*y' = (1 + 3*x)*y; y(0) = 1", 5);
    let message = problem.terms(0..1_000_000).unwrap_err().to_string();
    assert!(message.contains("divide by 5") && message.contains("memory"), "{message}");
}

#[test]
fn direct_sums_take_over_where_digits_run_out() {
    // Exact terms double in length each time, and 1/k!² fits no gauge.
    let text = "a(0) = 1; a(n) = Sum_{k=0..n-1} binomial(n, k)^2*a(k)^2";
    let (mut row, mut expected) = (vec![1u64], vec![1]);
    for n in 1..200 {
        (1..n).rev().for_each(|k| row[k] = (row[k] + row[k - 1]) % 1000);
        row.push(1);
        let sum: u64 = row.iter().zip(&expected).map(|(c, a)| (c * a).pow(2)).sum();
        expected.push(sum % 1000);
    }
    assert_eq!(terms(&modulo(text, 1000), 0..200), texts(expected));
}

#[test]
fn a_multiple_of_the_modulus_is_not_zero() {
    for prime in [3, 11, 998_244_353, (1 << 61) - 1] {
        for text in [
            "x^20*(P*x + x^2)/(P*x + P^40*x^2)*P^40",
            "x^20*B; B^2 - (P + 1)*B + P = 4*x",
            "x^20*sqrt((P - 1)^2 + x*A); A = 1 + x*A^2",
            "Sum_{k>=0} x^k*(P*(k - 17)^2 + P + x)/(P*(k - 17)^2 + P + P*x)*P",
            "P*x^20*B; B = 1 + x + (1 - P)*B",
        ] {
            assert_reduces(&text.replace('P', &prime.to_string()), false, prime, 30);
        }
    }
}

#[test]
fn a_pseudoprime_is_not_taken_for_a_prime() {
    // 67902031 = 43 · 271 · 5827 passes Fermat's test.
    let whole = modulo("(2 + x)^(10^18)", 67_902_031);
    let halves = modulo("A^2; A = (2 + x)^(5*10^17)", 43);
    let reduced = texts(terms(&whole, 0..60).iter().map(|term| reduce(term, 43)));
    assert_eq!(reduced, terms(&halves, 0..60));
}

#[test]
fn a_power_too_large_for_exact_numbers_has_residues() {
    assert_eq!(terms(&modulo("1 + (2 + x)^(10^30)", 4), 0..3), ["1", "0", "0"]);
    assert_eq!(terms(&modulo("(2 + x)^(10^9)*exp(x) + 1/(3 + x)", 4), 0..3), ["3", "3", "3"]);
}

#[test]
fn what_holds_only_on_residues_is_solved_on_them() {
    assert_eq!(terms(&modulo("A^2 = x - 1; A(0) = 2", 5), 0..2), ["2", "4"]);
    assert_eq!(terms(&modulo("x^10*exp(7 + x)", 7), 9..13), ["0", "1", "1", "4"]);
    assert_eq!(terms(&modulo("(7 + x)/x", 7), 0..2), ["1", "0"]);
}

#[test]
fn roots_and_branches_are_the_exact_ones() {
    for square in [4, 9, 16, 25, 36, 64] {
        assert_reduces(&format!("sqrt({square} + x)"), false, 7, 30);
    }
    assert_reduces("sqrt(9 + x) - 2*sqrt(16 + x)", false, 7, 30);
    assert_reduces("sqrt(10^40 + x)", false, 998_244_353, 30);
    assert_reduces("sqrt(123456789^2 + x)", false, 1_000_000_007, 30);
}

#[test]
fn a_root_may_exist_only_on_residues() {
    let root = terms(&modulo("sqrt(2 + x)", 7), 0..1);
    assert!(root == ["3"] || root == ["4"]);
}

#[test]
fn a_term_with_no_residue_is_named_after_those_before_it() {
    let (record, outcome) = record(&modulo("exp(x)", 5), 0..9);
    let error = outcome.unwrap_err();
    assert_eq!(record.terms, ["1", "1", "3", "1", "4"]);
    assert_eq!((error.kind(), error.index()), (ErrorKind::NotInvertible, Some(5)));
    assert!(error.to_string().contains('5'), "{error}");
}
