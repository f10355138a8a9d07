//! Products that advance a whole block at a time.

use super::engine::{Hints, Shape};
use super::ladder::Ladder;
use super::network::{Pair, ProductSum};
use super::pool::Pool;
use crate::ring::Ring;
use crate::ring::blocks::Tuning;

impl<R: Ring> ProductSum<R> {
    /// A sum whose leaves are blocks of `size`, which has a spectrum.
    pub fn by_blocks(ring: &R, pairs: Vec<Pair<R::Elem>>, size: usize, hints: Hints) -> Self {
        let tuning = Tuning { leaf: size, min_block: size, ..ring.tuning() };
        Self::on(ring, pairs, Ladder::new(tuning, None, hints, 0))
    }

    /// Appends `count` coefficients of the block at step `k`, which is not the first. Each online
    /// operand has that many from `k` on. They are a trial if the pool is then told to retract them.
    pub fn block<'v>(
        &mut self,
        (k, count): (usize, usize),
        pool: &mut Pool<R>,
        values: &dyn Fn(usize) -> [&'v [R::Elem]; 2],
        out: &mut Vec<R::Elem>,
    ) {
        if k >= self.leaf.end {
            self.enter_blocks(k, pool, &|pair| [&values(pair)[0][..k], values(pair)[1]]);
        }
        let (ring, size, start) = (&self.ring, self.leaf.len(), out.len());
        out.extend_from_slice(&self.pending[self.offset..][..count]);
        let (m, mut met) = (k / size, Vec::new());
        for (index, pair) in self.pairs.iter().enumerate() {
            let (values, doubled) = (values(index), pair.shape == Shape::Square);
            for side in 0..pair.sides() {
                if !are_zero(ring, &values[side][k..k + count]) {
                    let [own, other] = [pair.operands[side], pair.operands[1 - side]];
                    pool.fill(ring, own, size).latest(m, &values[side][..k + count]);
                    pool.fill(ring, other, size).windows(0..1, doubled, values[1 - side]);
                    met.push((own, other, doubled));
                }
            }
        }
        let (shelf, scratch) = pool.open(size);
        let met: Vec<_> = met
            .iter()
            .map(|&(a, b, twice)| (shelf(a).block(m), shelf(b).window(0, twice)))
            .collect();
        if !met.is_empty() {
            ring.middle_sum(size, &met, &mut out[start..], scratch);
        }
    }
}

/// Whether all values are zero. Each piece is looked at whole, so that the loop runs on vectors.
pub(crate) fn are_zero<R: Ring>(ring: &R, values: &[R::Elem]) -> bool {
    values.chunks(256).all(|piece| piece.iter().fold(true, |all, value| all & ring.is_zero(value)))
}

/// A matrix of series, row by row. Each is zero past its end.
pub(crate) type Matrix<E> = Vec<Vec<Vec<E>>>;

/// A matrix that is ready to multiply columns of blocks.
pub(crate) struct Multiplier<R: Ring> {
    size: usize,
    /// The window of each entry that is not zero, with its column.
    rows: Vec<Vec<(usize, Window<R>)>>,
    blocks: Vec<R::Spectrum>,
    scratch: R::Scratch,
}

enum Window<R: Ring> {
    Values(Vec<R::Elem>),
    Spectrum(R::Spectrum),
}

impl<R: Ring> Multiplier<R> {
    /// For the first `size` coefficients of the products, or if `is_upper` for the next `size`.
    pub fn new(ring: &R, matrix: &Matrix<R::Elem>, size: usize, is_upper: bool) -> Self {
        let mut scratch = Default::default();
        let mut window = |entry: &[R::Elem]| {
            let mut values = vec![ring.zero(); if is_upper { 0 } else { size }];
            values.extend_from_slice(&entry[..entry.len().min(2 * size - values.len())]);
            if size < ring.tuning().min_block {
                values.resize(2 * size, ring.zero());
                return Window::Values(values);
            }
            let mut spectrum = Default::default();
            ring.transform(size, &values, &mut spectrum, &mut scratch);
            Window::Spectrum(spectrum)
        };
        let rows = matrix.iter().map(|row| {
            let entries = row.iter().enumerate().filter(|entry| !entry.1.is_empty());
            entries.map(|(column, entry)| (column, window(entry))).collect()
        });
        Self { size, rows: rows.collect(), blocks: Vec::new(), scratch }
    }

    /// Replaces a column of blocks with `count` coefficients of each row's product with it. An empty
    /// block is zero, before and after.
    pub fn apply(&mut self, ring: &R, column: &mut [&mut Vec<R::Elem>], count: usize) {
        let Self { size, rows, blocks, scratch } = self;
        let is_direct = *size < ring.tuning().min_block;
        let is_zero: Vec<_> = column.iter().map(|block| block.is_empty()).collect();
        let mut plain = Vec::new();
        blocks.resize_with(column.len(), Default::default);
        for (values, block) in column.iter_mut().zip(&mut *blocks) {
            values.truncate(*size);
            if is_direct {
                plain.push(values.clone());
            } else if !values.is_empty() {
                ring.transform(*size, values, block, scratch);
            }
        }
        for (row, out) in rows.iter().zip(column) {
            out.clear();
            let mut met = Vec::new();
            for (place, window) in row.iter().filter(|entry| !is_zero[entry.0]) {
                out.resize(count, ring.zero());
                match window {
                    Window::Values(values) => {
                        let block = &plain[*place];
                        ring.middle_direct(block, &values[*size - block.len()..], out);
                    }
                    Window::Spectrum(spectrum) => met.push((&blocks[*place], spectrum)),
                }
            }
            if !met.is_empty() {
                ring.middle_sum(*size, &met, out, scratch);
            }
        }
    }

    /// The product with a square matrix of blocks.
    pub fn times(&mut self, ring: &R, mut matrix: Matrix<R::Elem>) -> Matrix<R::Elem> {
        for place in 0..matrix.len() {
            let mut column: Vec<_> = matrix.iter_mut().map(|row| &mut row[place]).collect();
            self.apply(ring, &mut column, self.size);
        }
        matrix
    }
}
