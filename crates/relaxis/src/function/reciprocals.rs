//! Division by the index of a coefficient.

use super::constants::not_invertible;
use crate::Result;
use crate::ring::Ring;

/// Independent running products in a batch, so that the multiplications overlap.
const CHAINS: usize = 4;
const MAX_BATCH: usize = 1 << 11;

/// Divides by small positive integers. Residues use a table that grows in batches, with one
/// inversion for each chain of a batch.
pub(crate) struct Reciprocals<R: Ring> {
    ring: R,
    /// 1/k is at k − 1.
    table: Vec<R::Elem>,
    /// Whether the table still grows. It stops at the first batch with a non-unit.
    growing: bool,
    /// How often an index was past the table.
    misses: usize,
}

impl<R: Ring> Reciprocals<R> {
    pub fn new(ring: &R) -> Self {
        Self {
            ring: ring.clone(),
            table: Vec::new(),
            growing: ring.characteristic() != 0,
            misses: 0,
        }
    }

    /// `value / k`, or an error for coefficient `k`.
    #[inline]
    pub fn divide(&mut self, value: &R::Elem, k: usize) -> Result<R::Elem> {
        match self.table.get(k.wrapping_sub(1)) {
            Some(inverse) => Ok(self.ring.mul(value, inverse)),
            None => self.divide_past_table(value, k),
        }
    }

    #[inline(never)]
    fn divide_past_table(&mut self, value: &R::Elem, k: usize) -> Result<R::Elem> {
        // A lone inversion costs as much as some dozens of entries.
        self.misses += 1;
        let affordable = 2 * self.table.len() + MAX_BATCH + 64 * self.misses;
        while self.growing && (self.table.len() + 1..=affordable).contains(&k) {
            self.growing = self.add_batch().is_some();
        }
        match self.table.get(k.wrapping_sub(1)) {
            Some(inverse) => Ok(self.ring.mul(value, inverse)),
            None => self
                .ring
                .divide(value, &self.ring.integer(k as i64))
                .ok_or_else(|| not_invertible(&self.ring, &k, k)),
        }
    }

    fn add_batch(&mut self) -> Option<()> {
        let (ring, first) = (&self.ring, self.table.len() + 1);
        let mut batch = vec![ring.zero(); self.table.len().clamp(16 * CHAINS, MAX_BATCH)];
        let number = |row: usize, chain: usize| ring.integer((first + row * CHAINS + chain) as i64);
        let mut running: [R::Elem; CHAINS] = std::array::from_fn(|_| ring.one());
        for (row, slots) in batch.chunks_exact_mut(CHAINS).enumerate() {
            for (chain, (slot, product)) in slots.iter_mut().zip(&mut running).enumerate() {
                *slot = std::mem::replace(product, ring.mul(product, &number(row, chain)));
            }
        }
        for product in &mut running {
            *product = ring.inverse(product)?;
        }
        for (row, slots) in batch.chunks_exact_mut(CHAINS).enumerate().rev() {
            for (chain, (slot, inverse)) in slots.iter_mut().zip(&mut running).enumerate() {
                *slot = ring.mul(slot, inverse);
                *inverse = ring.mul(inverse, &number(row, chain));
            }
        }
        self.table.append(&mut batch);
        Some(())
    }
}
