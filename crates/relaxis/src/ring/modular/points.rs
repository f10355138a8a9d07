//! Spectra of residues as lists of values modulo primes.

use super::Mod32;
use crate::ring::blocks::{Blocks, Evaluation};
use relaxis_ntt::Buffer;

pub struct PrimePoints<R> {
    ring: R,
    fields: Vec<Mod32>,
    size: usize,
    spectrum: Buffer,
    /// The spectrum of 1. A product with it takes any spectrum through the inverse transform.
    one: Buffer,
    scratch: Buffer,
}

impl<R> PrimePoints<R> {
    /// For a ring whose spectra of `size` hold one transform for each of `fields`.
    pub(super) fn new(ring: R, fields: Vec<Mod32>, size: usize) -> Self {
        let [spectrum, mut one, scratch] = <[Buffer; 3]>::default();
        one.resize(2 * size * fields.len()).fill(1);
        Self { ring, fields, size, spectrum, one, scratch }
    }
}

impl<E, R> Evaluation<E, Mod32> for PrimePoints<R>
where
    R: Blocks<E, Spectrum = Buffer, Scratch = Buffer> + Send + Sync,
{
    fn fields(&self) -> (&[Mod32], usize) {
        (&self.fields, 2 * self.size)
    }

    fn evaluate(&mut self, values: &[E]) -> &[u32] {
        self.ring.transform(self.size, values, &mut self.spectrum, &mut self.scratch);
        &self.spectrum
    }

    fn add_middle(&mut self, points: &[u32], out: &mut [E]) {
        self.spectrum.resize(points.len()).copy_from_slice(points);
        self.ring.middle_sum(self.size, &[(&self.spectrum, &self.one)], out, &mut self.scratch);
    }
}
