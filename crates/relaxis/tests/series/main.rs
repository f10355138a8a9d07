//! The series engine, through its public interface.

mod custom;
mod differential;
mod explicit;
mod implicit;
mod naive;
mod polynomials;
mod refusals;
mod rings;
mod substitution;

use relaxis::Error;
use relaxis::ring::{Mod32, Ring};
use relaxis::series::{Series, System};

const P: u32 = 998_244_353;

type S<'s> = Series<'s, Mod32>;

fn ring() -> Mod32 {
    Mod32::new(P).unwrap()
}

fn system() -> System<Mod32> {
    System::new(&ring())
}

fn terms(s: &System<Mod32>, series: S<'_>, n: usize) -> Vec<u32> {
    s.coefficients(series, 0..n).unwrap()
}

#[track_caller]
fn assert_starts(s: &System<Mod32>, series: S<'_>, expected: &[i64]) {
    let expected: Vec<u32> = expected.iter().map(|&value| s.ring().integer(value)).collect();
    assert_eq!(terms(s, series, expected.len()), expected);
}

#[track_caller]
fn assert_same(s: &System<Mod32>, left: S<'_>, right: S<'_>, n: usize) {
    let (left, right) = (terms(s, left, n), terms(s, right, n));
    assert_eq!(left.iter().zip(&right).position(|(a, b)| a != b), None, "first difference");
}

#[track_caller]
fn failure(s: &System<Mod32>, series: S<'_>) -> Error {
    s.coefficients(series, 0..10).unwrap_err()
}

/// The Catalan series, from its closed form.
fn catalan(s: &System<Mod32>) -> S<'_> {
    (1 - (1 - 4 * s.x()).sqrt()) / (2 * s.x())
}

/// A dense known series with constant term 0.
fn dense(s: &System<Mod32>, seed: u64, n: usize) -> S<'_> {
    let mut rng = fastrand::Rng::with_seed(seed);
    s.x() * s.polynomial((0..n).map(|_| rng.u32(1..P)))
}
