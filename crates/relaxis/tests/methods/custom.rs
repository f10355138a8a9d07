//! A user's own ring.

use crate::suite::finite;
use relaxis::product::Relaxed;
use relaxis::ring::{Arithmetic, Custom, Ring};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed as Unordered};

/// Numbers a + b·ε with ε² = 0, modulo 2¹⁶.
#[derive(Clone, Debug, Default)]
struct Duals {
    multiplications: Arc<AtomicUsize>,
    /// Counts the calls of a product of its own, if it has one.
    products: Option<Arc<AtomicUsize>>,
}

type Dual = [u16; 2];

impl Arithmetic for Duals {
    type Elem = Dual;

    fn zero(&self) -> Dual {
        [0, 0]
    }

    fn one(&self) -> Dual {
        [1, 0]
    }

    fn add(&self, x: &Dual, y: &Dual) -> Dual {
        [0, 1].map(|i| x[i].wrapping_add(y[i]))
    }

    fn sub(&self, x: &Dual, y: &Dual) -> Dual {
        [0, 1].map(|i| x[i].wrapping_sub(y[i]))
    }

    fn mul(&self, x: &Dual, y: &Dual) -> Dual {
        self.multiplications.fetch_add(1, Unordered);
        [x[0].wrapping_mul(y[0]), x[0].wrapping_mul(y[1]).wrapping_add(x[1].wrapping_mul(y[0]))]
    }

    fn product(&self, a: &[Dual], b: &[Dual]) -> Option<Vec<Dual>> {
        self.products.as_ref()?.fetch_add(1, Unordered);
        let mut product = vec![self.zero(); a.len() + b.len() - 1];
        for (i, x) in a.iter().enumerate() {
            product[i..]
                .iter_mut()
                .zip(b)
                .for_each(|(sum, y)| *sum = self.add(sum, &self.mul(x, y)));
        }
        Some(product)
    }
}

#[test]
fn karatsuba_passes_the_suite() {
    finite(Custom::new(Duals::default()), 270, &|rng| [rng.u16(..), rng.u16(..)]);
}

#[test]
fn a_product_of_its_own_is_used() {
    let calls = Arc::new(AtomicUsize::new(0));
    let duals = Duals { products: Some(calls.clone()), ..Duals::default() };
    finite(Custom::new(duals), 70, &|rng| [rng.u16(..), rng.u16(..)]);
    assert!(calls.load(Unordered) > 0);
}

#[test]
fn twice_the_length_costs_about_three_times_the_multiplications() {
    let [short, long] = [2048, 4096].map(|n| {
        let duals = Duals::default();
        Relaxed::new(&Custom::new(duals.clone())).extend(vec![([1, 2], [3, 4]); n]);
        duals.multiplications.load(Unordered)
    });
    assert!(10 * long < 32 * short, "{short} then {long}");
}

#[test]
fn integers_and_inverses_have_defaults() {
    let ring = Custom::new(Duals::default());
    for value in [0, 1, -1, 12345, -70_000, i64::MAX, i64::MIN] {
        assert_eq!(ring.integer(value), [value as u16, 0]);
    }
    assert_eq!(ring.inverse(&ring.integer(-1)), Some(ring.integer(-1)));
    assert_eq!(ring.inverse(&ring.integer(2)), None);
}
