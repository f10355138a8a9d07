//! Division by the index of a coefficient.

use super::constants::not_invertible;
use crate::Result;
use crate::ring::Ring;
use relaxis_ntt::support::vectorised;

const MIN_BATCH: usize = 1 << 6;
const MAX_BATCH: usize = 1 << 12;

/// Divides by small positive integers. Residues use a table that grows in batches, with one
/// inversion for each.
pub(crate) struct Reciprocals<R: Ring> {
    ring: R,
    /// 1/k is at k − `first`.
    table: Vec<R::Elem>,
    first: usize,
    /// Whether a new batch takes the place of the last.
    forgets: bool,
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
            first: 1,
            forgets: false,
            growing: ring.characteristic() != 0,
            misses: 0,
        }
    }

    /// The same for indices that come in order, in constant memory.
    pub fn in_order(ring: &R) -> Self {
        Self { forgets: true, ..Self::new(ring) }
    }

    /// `value / k`, or an error for coefficient `k`.
    #[inline]
    pub fn divide(&mut self, value: &R::Elem, k: usize) -> Result<R::Elem> {
        match self.table.get(k.wrapping_sub(self.first)) {
            Some(inverse) => Ok(self.ring.mul(value, inverse)),
            None => self.divide_past_table(value, k),
        }
    }

    #[inline(never)]
    fn divide_past_table(&mut self, value: &R::Elem, k: usize) -> Result<R::Elem> {
        // A lone inversion costs as much as some dozens of entries.
        self.misses += 1;
        let affordable = self.end() + MAX_BATCH + 64 * self.misses;
        while self.growing && (self.end()..=affordable).contains(&k) {
            self.growing = self.add_batch().is_some();
        }
        match self.table.get(k.wrapping_sub(self.first)) {
            Some(inverse) => Ok(self.ring.mul(value, inverse)),
            None => divide_alone(&self.ring, value, k),
        }
    }

    /// The first index past the table.
    fn end(&self) -> usize {
        self.first + self.table.len()
    }

    fn add_batch(&mut self) -> Option<()> {
        let end = self.end();
        let mut batch = reciprocals(&self.ring, end, (end - 1).clamp(MIN_BATCH, MAX_BATCH))?;
        if self.forgets {
            (self.first, self.table) = (end, batch);
        } else {
            self.table.append(&mut batch);
        }
        Some(())
    }
}

/// Multiplies the values by their indices, which turns f into x·f′.
pub(super) fn multiply_by_indices<R: Ring>(ring: &R, values: &mut [R::Elem]) {
    for (batch, first) in values.chunks_mut(MAX_BATCH).zip((0..).step_by(MAX_BATCH)) {
        ring.multiply_each(batch, &indices(ring, first, batch.len()));
    }
}

/// Divides the values by their indices, which start at `first`. It keeps no table.
pub(super) fn divide_by_indices<R: Ring>(
    ring: &R,
    values: &mut [R::Elem],
    first: usize,
) -> Result<()> {
    for (batch, first) in values.chunks_mut(MAX_BATCH).zip((first..).step_by(MAX_BATCH)) {
        if let Some(factors) = reciprocals(ring, first, batch.len()) {
            ring.multiply_each(batch, &factors);
            continue;
        }
        for (value, k) in batch.iter_mut().zip(first..) {
            *value = divide_alone(ring, value, k)?;
        }
    }
    Ok(())
}

fn divide_alone<R: Ring>(ring: &R, value: &R::Elem, k: usize) -> Result<R::Elem> {
    ring.divide(value, &ring.integer(k as i64)).ok_or_else(|| not_invertible(ring, &k, k))
}

pub(crate) fn indices<R: Ring>(ring: &R, first: usize, count: usize) -> Vec<R::Elem> {
    let stepped = if ring.characteristic() == 0 { count } else { count.min(MIN_BATCH) };
    let mut values: Vec<_> = (first..first + stepped).map(|k| ring.integer(k as i64)).collect();
    // Sums of residues vectorise, and their reduction from integers does not.
    while values.len() < count {
        let (known, step, ring) = (values.len(), ring.integer(values.len() as i64), ring.clone());
        values.extend_from_within(..known.min(count - known));
        let later = &mut values[known..];
        vectorised(move || later.iter_mut().for_each(|value| *value = ring.add(value, &step)));
    }
    values
}

/// The inverses of `count` indices from `first` on, if they are residues and all units.
fn reciprocals<R: Ring>(ring: &R, first: usize, count: usize) -> Option<Vec<R::Elem>> {
    invert_each(ring, (ring.characteristic() != 0).then(|| indices(ring, first, count))?)
}

/// The inverses of the values, if they are all units.
pub(crate) fn invert_each<R: Ring>(ring: &R, mut values: Vec<R::Elem>) -> Option<Vec<R::Elem>> {
    let mut room = vec![ring.zero(); values.len()];
    invert(ring, &mut values, &mut room).map(|()| values)
}

/// Inverts the values, given as much `room`. The inverse of a·b gives those of a and b, so each
/// value costs three products, all on long slices.
pub(crate) fn invert<R: Ring>(
    ring: &R,
    values: &mut [R::Elem],
    room: &mut [R::Elem],
) -> Option<()> {
    let (pairs, odd) = values.split_at_mut(values.len() & !1);
    if let [last] = odd {
        *last = ring.inverse(last)?;
    }
    let (low, high) = pairs.split_at_mut(pairs.len() / 2);
    if !low.is_empty() {
        let (products, room) = room.split_at_mut(low.len());
        products.clone_from_slice(low);
        ring.multiply_each(products, high);
        invert(ring, products, room)?;
        low.swap_with_slice(high);
        ring.multiply_each(low, products);
        ring.multiply_each(high, products);
    }
    Some(())
}
