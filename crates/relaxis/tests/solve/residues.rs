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
    let message = modulo("exp(exp(x)-1)", 5).egf(true).terms(0..1_000_000).unwrap_err().to_string();
    assert!(message.contains("modulo 5") && message.contains("memory"), "{message}");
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
