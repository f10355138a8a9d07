//! Binomial coefficients and binomial convolutions modulo any number, with no division.
//!
//! n! is d(n)·u(n), where d holds the primes of the modulus. u(n) is a unit, so it separates, and
//! what is left of the weights is a [`FactorialProduct`].

use super::{FactorialProduct, WideModulus, strip};
use crate::ring::{Mod64, Ring};

pub(crate) struct Binomials {
    ring: Mod64,
    /// The primes of the modulus that the tables have reached, and what is left of it.
    primes: Vec<u64>,
    rest: u128,
    /// u(n) and 1/u(n).
    units: Vec<u64>,
    inverses: Vec<u64>,
    product: Option<FactorialProduct>,
}

impl Binomials {
    pub fn new(ring: Mod64) -> Self {
        let (one, rest) = (vec![ring.one()], ring.characteristic());
        Self { ring, primes: Vec::new(), rest, units: one.clone(), inverses: one, product: None }
    }

    /// Makes the tables hold index `n`.
    fn reach(&mut self, n: usize) {
        let (ring, first) = (&self.ring, self.units.len());
        if n < first {
            return;
        }
        let mut factors = Vec::new();
        for k in first as u64..=(n + n / 4) as u64 {
            if k > 1 && self.rest.is_multiple_of(k.into()) {
                self.primes.push(k);
                self.product = None;
                while self.rest.is_multiple_of(k.into()) {
                    self.rest /= u128::from(k);
                }
            }
            let factor = ring.reduce(self.primes.iter().fold(k, |k, &prime| strip(k, prime).1));
            self.units.push(ring.mul(&self.units[k as usize - 1], &factor));
            factors.push(factor);
        }
        let mut inverse = ring.inverse(&self.units[self.units.len() - 1]).unwrap_or_default();
        for factor in factors.iter_mut().rev() {
            let earlier = ring.mul(&inverse, factor);
            *factor = std::mem::replace(&mut inverse, earlier);
        }
        self.inverses.append(&mut factors);
    }

    /// C(n, k), for k ≤ n.
    pub fn weight(&mut self, n: usize, k: usize) -> u64 {
        self.reach(n);
        let ring = &self.ring;
        let unit = ring.mul(&self.units[n], &ring.mul(&self.inverses[k], &self.inverses[n - k]));
        self.primes.iter().fold(unit, |mut weight, &prime| {
            let mut parts = [n, k, n - k].map(|part| part as u64);
            while parts[0] > 0 {
                parts = parts.map(|part| part / prime);
                if parts[0] > parts[1] + parts[2] {
                    weight = ring.mul(&prime, &weight);
                }
            }
            weight
        })
    }

    /// Forgets the operands, so that the next convolution may have others.
    pub fn restart(&mut self) {
        self.product = None;
    }

    /// Σ C(s + t + k, s + i)·a_i·b_(k−i) for `offsets` s and t, in a run of about `length` steps.
    /// `value(side, i)` gives the operands, and `k` never goes back.
    pub fn convolution(
        &mut self,
        k: usize,
        offsets: [usize; 2],
        is_square: bool,
        length: usize,
        value: &dyn Fn(usize, usize) -> u64,
    ) -> u64 {
        let n = k + offsets[0] + offsets[1];
        self.reach(n);
        let ring = &self.ring;
        self.product.take_if(|product| !product.reaches(k));
        let product = self.product.get_or_insert_with(|| {
            let wide = WideModulus::new(ring.characteristic());
            FactorialProduct::new(&wide, &self.primes, offsets, is_square, length.max(2 * k))
        });
        let sum = product.coefficient(k, &mut |side, i| {
            ring.mul(&value(side, i), &self.inverses[offsets[side] + i]).into()
        });
        ring.mul(&(sum as u64), &self.units[n])
    }
}
