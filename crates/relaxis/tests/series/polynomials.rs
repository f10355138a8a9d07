//! Polynomials as coefficients.

use crate::P;
use fastrand::Rng;
use relaxis::function::offline;
use relaxis::product::{Relaxed, SemiRelaxed, Square};
use relaxis::ring::{Mod32, Mod64, Polynomial, Polynomials, Ring};
use relaxis::series::System;
use std::collections::BTreeMap;

fn terms<R: Ring>(row: &Polynomial<R::Elem>) -> impl Iterator<Item = (i64, &R::Elem)> {
    (row.lowest()..).zip(row.coefficients())
}

/// Coefficient `n` of the product, term by term.
fn schoolbook<R: Ring>(
    base: &R,
    [a, b]: [&[Polynomial<R::Elem>]; 2],
    n: usize,
) -> Vec<(i64, R::Elem)> {
    let mut sums = BTreeMap::new();
    for (a, b) in a.iter().zip(b[..=n].iter().rev()) {
        for ((i, x), (j, y)) in terms::<R>(a).flat_map(|x| terms::<R>(b).map(move |y| (x, y))) {
            let sum = sums.entry(i + j).or_insert_with(|| base.zero());
            *sum = base.add(sum, &base.mul(x, y));
        }
    }
    sums.into_iter().filter(|term| !base.is_zero(&term.1)).collect()
}

/// Triangles, narrow bands, sparse rows, and one long row among short ones.
fn products_agree<R: Ring>(base: &R, seeds: u64) {
    let ring = Polynomials::new(base);
    for seed in 0..seeds {
        let rng = &mut Rng::with_seed(seed);
        let (n, over_y) = (rng.usize(1..70), ring.inverse(&ring.variable()).unwrap());
        let [a, b] = [(); 2].map(|()| {
            let shape = rng.usize(..5);
            let row = |k: usize| {
                let (low, width) = match shape {
                    0 => (0, k + 1),
                    1 => (3 * k, rng.usize(..4)),
                    2 => (k * k, 1),
                    3 => (rng.usize(..9), if k == 5 { 300 } else { 2 }),
                    _ => (0, rng.usize(..40) * (k % 2)),
                };
                let values = (0..low + width).map(|i| if i < low { 0 } else { rng.i64(1..99) });
                ring.mul(&ring.polynomial(values.map(|value| base.integer(value))), &over_y)
            };
            (0..n).map(row).collect::<Vec<_>>()
        });
        let full = Relaxed::new(&ring).extend(a.iter().cloned().zip(b.iter().cloned()));
        assert_eq!(full, SemiRelaxed::new(&ring, &b).extend(a.iter().cloned()), "{seed}");
        assert_eq!(full, offline::product(&ring, &a, &b, n), "{seed}");
        for (found, other) in [(full, &b), (Square::new(&ring).extend(a.iter().cloned()), &a)] {
            for (k, row) in found.iter().enumerate() {
                let nonzero = terms::<R>(row).filter(|term| !base.is_zero(term.1));
                let row: Vec<_> = nonzero.map(|(power, value)| (power, value.clone())).collect();
                assert_eq!(row, schoolbook(base, [&a, other], k), "{seed}: {k}");
            }
        }
    }
}

#[test]
fn products_of_rows_of_any_shape_agree_with_the_schoolbook() {
    products_agree(&Mod32::new(P).unwrap(), 25);
    products_agree(&Mod64::new(P.into()).unwrap(), 6);
    products_agree(&Mod64::new(1 << 64).unwrap(), 6);
    #[cfg(feature = "exact")]
    products_agree(&relaxis::ring::Integers::default(), 6);
}

#[cfg(feature = "float")]
#[test]
fn rows_of_doubles_keep_their_degrees_and_their_digits() {
    let ring = Polynomials::new(&relaxis::ring::Reals::default());
    let s = System::new(&ring);
    let (x, y, n) = (s.x(), s.constant(ring.variable()), s.unknown("N"));
    s.define(n, 1 + x * n * (n - 1 + y)).unwrap();
    let row = s.coefficients(n, 100..101).unwrap().remove(0);
    assert_eq!((row.lowest(), row.coefficients().len()), (1, 100));
    let mut expected = 1.0;
    for (k, value) in terms::<relaxis::ring::Reals>(&row) {
        assert!((value / expected - 1.0).abs() < 1e-10, "{k}");
        expected *= ((100 - k) * (101 - k)) as f64 / (k * (k + 1)) as f64;
    }
}

#[test]
fn a_quotient_exists_without_a_remainder_or_in_a_truncated_ring() {
    let whole = Polynomials::new(&Mod32::new(P).unwrap());
    for ring in [whole.clone(), whole.clone().truncated(4)] {
        let s = System::new(&ring);
        let (x, y) = (s.x(), s.constant(ring.variable()));
        let eulerian = s.coefficients((y - 1) / (y - ((y - 1) * x).exp()), 4..5).unwrap();
        assert_eq!(ring.mul(&eulerian[0], &ring.integer(24)).coefficients(), [1, 11, 11, 1]);
        let root = s.coefficients(((1 - y).pow(2) + x * (1 - y).pow(2) * 2).sqrt(), 1..2).unwrap();
        assert_eq!(root[0].coefficients(), [1, P - 1]);
        let endless =
            s.coefficients(1 / (1 - x - y), 1..2).map(|rows| rows[0].coefficients().to_vec());
        assert_eq!(
            endless.ok(),
            ring.inverse(&ring.variable()).is_none().then(|| vec![1, 2, 3, 4])
        );
    }
}

#[test]
fn a_polynomial_that_is_too_wide_is_marked() {
    let ring = Polynomials::new(&Mod32::new(P).unwrap());
    let wide = ring.add(&ring.pow(&ring.variable(), 1 << 40), &ring.one());
    assert!(ring.mul(&wide, &ring.variable()).has_overflowed() && !ring.is_zero(&wide));
    assert!(ring.pow(&ring.variable(), u64::MAX).has_overflowed());
    let rows = Square::new(&ring).extend([ring.one(), wide, ring.one(), ring.one()]);
    assert!(!rows[0].has_overflowed() && rows[3].has_overflowed());
}
