//! Blocks of polynomials as blocks of the inner ring, by Kronecker's substitution: each row is padded
//! to a stride that holds its products, and the rows are laid end to end.

use super::{Polynomial, Polynomials};
use crate::index::clamped;
use crate::product::offline::product_range;
use crate::ring::Ring;
use crate::ring::blocks::{Blocks, Tuning};
use crate::ring::ledger::Ledger;
use std::sync::{Arc, Mutex, PoisonError};

/// The rows of a block or a window. The stride depends on what they meet, so they are transformed
/// when that is known.
pub(crate) struct Rows<R: Ring> {
    rows: Vec<Polynomial<R::Elem>>,
    /// All powers are among `width` from `low` on.
    low: i64,
    width: usize,
    /// About what it costs to go through them one by one.
    work: usize,
    /// The last two strides, each with its spectrum.
    spectra: Mutex<Vec<(usize, Arc<R::Spectrum>)>>,
}

type Meeting<'a, R> = (&'a Rows<R>, &'a Rows<R>);

impl<R: Ring> Default for Rows<R> {
    fn default() -> Self {
        Self { rows: Vec::new(), low: 0, width: 0, work: 0, spectra: Mutex::default() }
    }
}

impl<R: Ring> Rows<R> {
    fn flat(&self, base: &R, stride: usize) -> Vec<R::Elem> {
        let mut values = vec![base.zero(); self.rows.len() * stride];
        for (row, room) in self.rows.iter().zip(values.chunks_mut(stride)) {
            if !row.values.is_empty() {
                room[(row.low - self.low) as usize..][..row.values.len()]
                    .clone_from_slice(&row.values);
            }
        }
        values
    }

    fn spectrum(
        &self,
        base: &R,
        [size, stride]: [usize; 2],
        scratch: &mut R::Scratch,
    ) -> Arc<R::Spectrum> {
        let mut spectra = self.spectra.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(found) = spectra.iter().find(|found| found.0 == stride) {
            return found.1.clone();
        }
        let mut spectrum = Default::default();
        base.transform(size * stride, &self.flat(base, stride), &mut spectrum, scratch);
        spectra.truncate(1);
        spectra.insert(0, (stride, Arc::new(spectrum)));
        spectra[0].1.clone()
    }
}

fn stride<R: Ring>((block, window): &Meeting<R>) -> usize {
    (block.width + window.width - 1).next_power_of_two()
}

impl<R: Ring> Polynomials<R> {
    /// Adds the middle products of blocks whose lowest powers add up alike.
    fn add_group(
        &self,
        [size, stride]: [usize; 2],
        group: &[Meeting<R>],
        out: &mut [Polynomial<R::Elem>],
        scratch: &mut R::Scratch,
    ) {
        let (base, length, tuning) = (&self.base, size * stride, self.base.tuning());
        let mut sums = vec![base.zero(); out.len() * stride];
        if (tuning.min_block..=tuning.max_block).contains(&length) {
            let mut spectrum = |rows: &Rows<R>| rows.spectrum(base, [size, stride], scratch);
            let spectra: Vec<_> =
                group.iter().map(|pair| [pair.0, pair.1].map(&mut spectrum)).collect();
            let pairs: Vec<_> =
                spectra.iter().map(|[block, window]| (&**block, &**window)).collect();
            base.middle_sum(length, &pairs, &mut sums, scratch);
        } else {
            for pair in group {
                let [a, w] = [pair.0, pair.1].map(|rows| rows.flat(base, stride));
                let product = product_range(base, &a, &w, length..length + sums.len());
                base.add_multiple(&mut sums, None, &product);
            }
        }
        for (row, values) in out.iter_mut().zip(sums.chunks(stride)) {
            *row = self.add(row, &self.make(group[0].0.low + group[0].1.low, values));
        }
    }

    fn add_row_by_row(
        &self,
        size: usize,
        (block, window): Meeting<R>,
        out: &mut [Polynomial<R::Elem>],
    ) {
        for (i, a) in block.rows.iter().enumerate().filter(|row| !self.is_zero(row.1)) {
            for (sum, w) in out.iter_mut().zip(window.rows.iter().skip(size - i)) {
                *sum = self.add(sum, &self.mul(a, w));
            }
        }
    }
}

impl<R: Ring> Blocks<Polynomial<R::Elem>> for Polynomials<R> {
    type Spectrum = Rows<R>;
    type Scratch = R::Scratch;

    const ROUNDS: bool = R::ROUNDS;

    fn is_truncated(&self) -> bool {
        self.end.is_some()
    }

    fn tuning(&self) -> Tuning {
        // One row is worth a transform already.
        Tuning { leaf: 1, min_block: 1, max_block: 1 << 16, branching: 16 }
    }

    fn ledger(&self) -> Option<&Ledger> {
        self.base.ledger()
    }

    fn power_fits(&self, a: &Polynomial<R::Elem>, exponent: u64) -> bool {
        let degree = (a.values.len().saturating_sub(1) as u64).saturating_mul(exponent);
        (self.end.is_some() || degree < super::element::MAX_WIDTH as u64)
            && a.values.iter().all(|value| self.base.power_fits(value, exponent))
    }

    fn heap(row: &Polynomial<R::Elem>) -> usize {
        size_of_val(&*row.values)
    }

    fn are_reduced(&self, values: &[Polynomial<R::Elem>]) -> bool {
        let fits = |row: &Polynomial<_>| self.end.is_none_or(|end| row.end() <= end);
        values.iter().all(|row| fits(row) && self.base.are_reduced(&row.values))
    }

    fn dot(
        &self,
        start: &Polynomial<R::Elem>,
        a: &[Polynomial<R::Elem>],
        b: &[Polynomial<R::Elem>],
    ) -> Polynomial<R::Elem> {
        a.iter()
            .zip(b.iter().rev())
            .fold(start.clone(), |sum, (x, y)| self.add(&sum, &self.mul(x, y)))
    }

    fn transform(
        &self,
        _: usize,
        values: &[Polynomial<R::Elem>],
        out: &mut Rows<R>,
        _: &mut R::Scratch,
    ) {
        const OVERHEAD: usize = 8;
        let nonzero = || values.iter().filter(|row| !self.is_zero(row));
        let low = nonzero().map(|row| row.low).min().unwrap_or(0);
        let end = nonzero().map(Polynomial::end).max().unwrap_or(0);
        // Blocks that start alike share an inverse transform.
        let low = if (0..=2 + end / 8).contains(&low) { 0 } else { low };
        let has_overflowed = values.iter().any(Polynomial::has_overflowed);
        let width = clamped(if has_overflowed { i64::MAX } else { end.saturating_sub(low) });
        let work = nonzero().map(|row| row.values.len() + OVERHEAD).sum();
        *out = Rows { rows: values.to_vec(), low, width, work, spectra: Mutex::default() };
    }

    fn middle_sum(
        &self,
        size: usize,
        pairs: &[Meeting<R>],
        out: &mut [Polynomial<R::Elem>],
        scratch: &mut R::Scratch,
    ) {
        let mut dense = Vec::new();
        for pair in pairs.iter().filter(|pair| pair.0.width > 0 && pair.1.width > 0) {
            let (padded, work) =
                (size.saturating_mul(stride(pair)), pair.0.work.saturating_mul(pair.1.work));
            if work / 4 < padded || stride(pair) > super::element::MAX_WIDTH {
                self.add_row_by_row(size, *pair, out);
            } else {
                dense.push(*pair);
            }
        }
        while let Some(&widest) = dense.iter().max_by_key(|pair| stride(pair)) {
            let low = |pair: &Meeting<R>| pair.0.low + pair.1.low;
            let is_alike = |pair: &mut Meeting<R>| {
                low(pair) == low(&widest) && 4 * stride(pair) > stride(&widest)
            };
            let group: Vec<_> = dense.extract_if(.., is_alike).collect();
            self.add_group([size, stride(&widest)], &group, out, scratch);
        }
    }
}
