//! Products under binomial weights.

use super::value::{Term, Value};
use crate::ring::Ring;
use crate::series::machine::{Flow, Machine};
use crate::series::node::{Op, Stream, Termwise, Weighted};
use crate::series::{Elementary, System, decide};

impl<R: Ring> Machine<R> {
    /// Σ C(n, k)·f_k·g_(n−k)·x^n.
    pub(super) fn binomial(&mut self, system: &System<R>, f: Stream, g: Stream) -> Flow<Stream> {
        if self.ring.digits().is_none() && !self.has_large_prime_modulus() {
            let known = self.net.stores[f.node].known && self.net.stores[g.node].known;
            let op = Op::Weighted(Box::new(Weighted::binomial(&self.ring, [f, g])));
            return Ok(Stream::of(self.add(op, known, "binomial convolution")?));
        }
        // Where factorials can be divided by, the weights separate.
        let weights = self.exponential(system, &self.ring.one())?;
        let f = self.termwise(Termwise::Product(f, weights))?;
        let g = self.termwise(Termwise::Product(g, weights))?;
        let product = self.convolve(f, g)?;
        self.times_factorials(product)
    }

    /// f(a·x/(1 − b·x)). Its coefficient n + 1 is Σ C(n, k)·b^(n−k)·a^(k+1)·f_(k+1), which is one
    /// product between factorial weights.
    pub(super) fn moebius(
        &mut self,
        system: &System<R>,
        f: Stream,
        a: &R::Elem,
        b: &R::Elem,
    ) -> Flow<Value<R::Elem>> {
        let (weights, kernel) = (self.exponential(system, a)?, self.exponential(system, b)?);
        let weighted = self.termwise(Termwise::Product(f.after(1), weights))?;
        let product = self.convolve(weighted, kernel)?;
        let stream = self.times_factorials(product)?;
        let constant = self.first_coefficient(f)?;
        self.sum(&[&constant, &Term { scale: a.clone(), shift: 1, stream }.into()])
    }

    /// exp(`rate`·x).
    fn exponential(&mut self, system: &System<R>, rate: &R::Elem) -> Flow<Stream> {
        decide::may_divide(&self.ring);
        let exponent = Value::monomial(&self.ring, rate.clone(), 1);
        let series = self.elementary(system, Elementary::Exp, &exponent)?;
        self.stream(&series)
    }

    /// Σ n!·f_n·x^n.
    fn times_factorials(&mut self, f: Stream) -> Flow<Stream> {
        let ring = self.ring.clone();
        let factorials = self.open_loop("factorials")?;
        let next = self.termwise(Termwise::Weight(Stream::of(factorials), 1))?;
        let body = self.sum(&[&Value::one(&ring), &Value::stream(&ring, next, 1)])?;
        self.close_loop(factorials, self.linear(&body, 0, factorials), true);
        self.termwise(Termwise::Product(f, Stream::of(factorials)))
    }
}

#[cfg(test)]
mod tests {
    use crate::ring::{Mod32, Mod64, Ring};
    use crate::series::System;

    const MODULI: [u128; 12] = [
        2,
        5,
        37,
        1000,
        30_030,
        67_902_031,
        998_244_353,
        2 * 998_244_353,
        1 << 32,
        614_889_782_588_491_410,
        (1 << 61) - 1,
        1 << 64,
    ];

    /// Calls `visit` with each of the first `n` rows of Pascal's triangle.
    fn rows<R: Ring>(ring: &R, n: usize, mut visit: impl FnMut(usize, &[R::Elem])) {
        let mut row = Vec::new();
        for index in 0..n {
            (1..index).rev().for_each(|k| row[k] = ring.add(&row[k], &row[k - 1]));
            row.push(ring.one());
            visit(index, &row);
        }
    }

    fn direct<R: Ring>(ring: &R, row: &[R::Elem], f: &[R::Elem], g: &[R::Elem]) -> R::Elem {
        let terms = row.iter().zip(f).zip(g[..row.len()].iter().rev());
        terms.fold(ring.zero(), |sum, ((c, f), g)| ring.add(&sum, &ring.mul(c, &ring.mul(f, g))))
    }

    fn check<R: Ring>(ring: &R, n: usize) {
        let rng = &mut fastrand::Rng::with_seed(n as u64);
        let mut random = |zeros: usize| -> Vec<_> {
            (0..n).map(|k| ring.integer(if k < zeros { 0 } else { rng.i64(..) })).collect()
        };
        let (f, g) = (random(0), random(5));
        let s = System::new(ring);
        let [x, known, late] = [s.x(), s.polynomial(f.clone()), s.polynomial(g.clone())];
        let [a, b, c] = ["a", "b", "c"].map(|name| s.unknown(name));
        s.define(a, known + x * a.binomial_product(a)).unwrap();
        // Only the leading zeros of `late` keep this definition from needing itself.
        s.define(b, a + b.binomial_product(late)).unwrap();
        s.equate(c.binomial_product(1 + x * b), known).unwrap();
        // Short reads first, so that the products outgrow their plans.
        s.coefficients(c, 0..n / 8).unwrap();
        let [a, b, c, fg] =
            [a, b, c, known.binomial_product(late)].map(|h| s.coefficients(h, 0..n).unwrap());
        let shifted = [&[ring.one()], &b[..]].concat();
        rows(ring, n - 1, |k, row| {
            assert_eq!(fg[k], direct(ring, row, &f, &g), "{ring:?}: {k}");
            assert_eq!(a[k + 1], ring.add(&f[k + 1], &direct(ring, row, &a, &a)), "{ring:?}: {k}");
            assert_eq!(b[k], ring.add(&a[k], &direct(ring, row, &b, &g)), "{ring:?}: {k}");
            assert_eq!(f[k], direct(ring, row, &c, &shifted), "{ring:?}: {k}");
        });
    }

    #[test]
    fn binomial_products_are_direct_sums_under_every_modulus() {
        for modulus in MODULI {
            check(&Mod64::new(modulus).unwrap(), 600);
            if let Ok(modulus) = modulus.try_into() {
                check(&Mod32::new(modulus).unwrap(), 150);
            }
        }
    }

    #[test]
    #[cfg(feature = "exact")]
    fn binomial_products_need_no_fractions() {
        check(&crate::ring::Integers::new(), 45);
    }

    #[test]
    fn bell_numbers_follow_from_their_recurrence() {
        let s = System::new(&Mod32::new(7).unwrap());
        let (x, bell) = (s.x(), s.unknown("B"));
        s.define(bell, 1 + x * bell.binomial_product(1 / (1 - x))).unwrap();
        let bell = s.coefficients(bell, 0..20_000).unwrap();
        assert_eq!(bell[..7], [1, 1, 2, 5, 1, 3, 0]);
        assert!(bell.windows(8).all(|b| b[7] == (b[0] + b[1]) % 7), "Touchard's congruence");
    }
}
