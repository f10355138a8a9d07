//! Residues as parts for vector lanes: one for each prime of their transforms.

use super::crt::{self, MAX_PRIMES};
use crate::ring::Ring;
use crate::ring::split::{Demand, Field, Split};
use relaxis_ntt::Modulus;

/// The residues of a prime that has the transforms itself are their own part.
pub(super) struct OwnPart([Field; 1], u32);

impl OwnPart {
    pub fn new(prime: u32) -> Self {
        Self([Field::Prime(prime)], prime)
    }
}

impl Split<u32> for OwnPart {
    fn fields(&self) -> &[Field] {
        &self.0
    }

    fn part(&self, _: usize, values: &[u32], out: &mut [f64]) {
        let pairs = out.iter_mut().zip(values);
        if values.iter().fold(true, |all, &value| all & (value < self.1)) {
            pairs.for_each(|(out, &value)| *out = f64::from(value as i32));
        } else {
            pairs.for_each(|(out, &value)| *out = f64::from(value % self.1));
        }
    }

    fn join(&self, parts: &[f64], out: &mut [u32]) {
        out.iter_mut().zip(parts).for_each(|(out, &part)| *out = whole(part));
    }
}

/// The whole number below 2³² that is `part`. Unlike a cast, it goes through vectors.
#[inline(always)]
pub(crate) fn whole(part: f64) -> u32 {
    (part + (1u64 << 52) as f64).to_bits() as u32
}

/// Any other residues are integers modulo enough fixed primes to hold their sums.
pub(super) struct FixedParts<R: Ring> {
    ring: R,
    fields: Vec<Field>,
    moduli: Vec<Modulus>,
    /// The product of the primes before each, from the last prime down.
    weights: Vec<R::Elem>,
}

impl<R: Ring> FixedParts<R> {
    pub fn new(ring: &R, demand: Demand) -> Self {
        let moduli = crt::moduli(ring.characteristic(), demand.terms);
        let mut weight = ring.one();
        let mut weights = Vec::new();
        for modulus in &moduli {
            weights.insert(0, weight.clone());
            weight = ring.mul(&weight, &ring.integer(modulus.value().into()));
        }
        let fields = moduli.iter().map(|modulus| Field::Prime(modulus.value())).collect();
        Self { ring: ring.clone(), fields, moduli, weights }
    }
}

impl<R: Ring<Elem: Copy + Into<u64>>> Split<R::Elem> for FixedParts<R> {
    fn fields(&self) -> &[Field] {
        &self.fields
    }

    fn part(&self, index: usize, values: &[R::Elem], out: &mut [f64]) {
        let modulus = self.moduli[index];
        for (out, &value) in out.iter_mut().zip(values) {
            *out = modulus.reduce(self.ring.reduce(value).into()).into();
        }
    }

    fn join(&self, parts: &[f64], out: &mut [R::Elem]) {
        const RUN: usize = 128;
        let (ring, count, n) = (&self.ring, self.moduli.len(), out.len());
        let (mut digits, mut column) = ([[0; RUN]; MAX_PRIMES], [ring.zero(); MAX_PRIMES]);
        for (out, start) in out.chunks_mut(RUN).zip((0..).step_by(RUN)) {
            for j in 0..count {
                let (earlier, rest) = digits.split_at_mut(j);
                let (digit, parts) = (&mut rest[0][..out.len()], &parts[j * n + start..]);
                digit.iter_mut().zip(parts).for_each(|(digit, &part)| *digit = whole(part));
                crt::to_digit(earlier.iter().map(|digit| &digit[..]), j, digit);
            }
            for (t, out) in out.iter_mut().enumerate() {
                (0..count).for_each(|j| column[j] = ring.integer(digits[j][t].into()));
                *out = ring.dot(&ring.zero(), &column[..count], &self.weights);
            }
        }
    }
}
