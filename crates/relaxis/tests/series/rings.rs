//! What changes with the ring.

use crate::{assert_starts, failure, terms};
use relaxis::ErrorKind;
use relaxis::ring::Mod32;
use relaxis::series::System;

fn modulo(modulus: u32) -> System<Mod32> {
    System::new(&Mod32::new(modulus).unwrap())
}

#[test]
fn an_error_comes_no_earlier_than_it_must() {
    let s = modulo(5);
    let error = failure(&s, s.x().exp());
    assert_eq!((error.kind(), error.index()), (ErrorKind::NotInvertible, Some(5)));
    assert_eq!(terms(&s, s.x().exp(), 5), [1, 1, 3, 1, 4]);
    // The kernel is read ahead, into its missing coefficient.
    let s = modulo(101);
    let (x, a) = (s.x(), s.unknown("A"));
    s.define(a, 1 + x * x.exp() * a).unwrap();
    let mut values = Vec::new();
    assert_eq!(s.read_into(a, 0..500, &mut values).unwrap_err().index(), Some(102));
    assert_eq!(values, terms(&s, 1 / (1 - x * x.exp()), 102));
}

#[test]
fn composite_moduli_divide_by_units_only() {
    let s = modulo(10);
    assert_starts(&s, 1 / (3 + s.x()), &[7, 1, 3, 9]);
    assert_eq!(failure(&s, 1 / (2 + s.x())).kind(), ErrorKind::NotInvertible);
    assert_starts(&s, (1 + s.x()).pow(1000), &[1, 0, 0, 0, 0, 0, 0, 0, 5]);
    let s = modulo(1);
    assert_eq!(terms(&s, 1 / (1 - s.x()), 2), [0, 0]);
}

#[cfg(feature = "exact")]
#[test]
fn exact_numbers() {
    let s = System::new(&relaxis::ring::Rationals::new());
    let (x, a) = (s.x(), s.unknown("A"));
    s.equate(a.exp(), 2 * a - x + 1).unwrap();
    let text = |series| format!("{:?}", s.coefficients(series, 0..5).unwrap());
    assert_eq!(text(a), "[0, 1, 1/2, 2/3, 13/12]");
    assert_eq!(text((4 + x).sqrt()), "[2, 1/4, -1/64, 1/512, -5/16384]");
    for base in [2 + x, 1 + x.exp(), 2 + a] {
        assert_eq!(s.coefficients(base.pow(1 << 60), 0..1).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[cfg(feature = "float")]
#[test]
fn rounding_is_no_contradiction() {
    let s = System::new(&relaxis::ring::Reals::new());
    let (x, a, b) = (s.x(), s.unknown("A"), s.unknown("B"));
    s.equate(a * (1 - a), x / 5).unwrap();
    s.define(b, x / 5 / (1 - b)).unwrap();
    let [a, b] = [a, b].map(|series| s.coefficients(series, 1..600).unwrap());
    assert!(a.iter().zip(b).all(|(a, b)| (a / b - 1.0).abs() < 1e-9));
    let steep = s.coefficients(1 / (1 - s.constant(0.9) * x).pow(20), 0..2001).unwrap();
    let expected: f64 = (1..=2000).map(|k| 0.9 * f64::from(k + 19) / f64::from(k)).product();
    assert!((steep[2000] / expected - 1.0).abs() < 1e-9);
    let logarithm = s.unknown("L");
    s.equate(logarithm.exp(), 1 + x).unwrap();
    assert_eq!(s.coefficients(logarithm, 0..3).unwrap(), [0.0, 1.0, -0.5]);
    let sine = s.coefficients((1 + x).apply(relaxis::series::Elementary::Sin), 0..2).unwrap();
    assert_eq!(sine, [1f64.sin(), 1f64.cos()]);
}
