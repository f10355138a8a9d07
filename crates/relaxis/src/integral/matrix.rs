//! Linear systems. A row keeps only the stretch between its non-zeros, so a banded matrix, as from
//! a partial differential equation, costs no more than its band.

use crate::{Error, ErrorKind, Result};
use std::ops::Range;

/// A row that is zero outside of `values`, which begin at column `start`.
#[derive(Clone, Default)]
pub(super) struct Row {
    pub start: usize,
    pub values: Vec<f64>,
}

impl Row {
    /// The row with these entries from column `start` on.
    pub fn new(start: usize, entries: &[f64]) -> Self {
        let end = entries.iter().rposition(|&x| x != 0.0).map_or(0, |last| last + 1);
        let first = entries.iter().position(|&x| x != 0.0).unwrap_or(0);
        Self { start: start + first, values: entries[first..end].to_vec() }
    }

    pub fn columns(&self) -> Range<usize> {
        self.start..self.start + self.values.len()
    }

    #[inline]
    fn at(&self, column: usize) -> f64 {
        self.values.get(column.wrapping_sub(self.start)).copied().unwrap_or(0.0)
    }

    #[inline]
    pub fn times(&self, x: &[f64]) -> f64 {
        dot(&self.values, &x[self.start..])
    }

    /// The sum of the magnitudes of the terms of [`Row::times`].
    #[inline]
    pub fn terms(&self, x: &[f64]) -> f64 {
        self.values.iter().zip(&x[self.start..]).map(|(a, x)| (a * x).abs()).sum()
    }
}

#[inline]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The factors L and U of a square matrix, by Gaussian elimination with row exchanges.
#[derive(Default)]
pub(super) struct Factors {
    rows: Vec<Row>,
    /// The row that each was exchanged with.
    exchanges: Vec<usize>,
    /// Whether the determinant is negative.
    pub is_negative: bool,
}

impl Factors {
    /// `poll` is told of the work as it is done, and may end it.
    pub fn new(mut rows: Vec<Row>, poll: &mut dyn FnMut(usize) -> Result<()>) -> Result<Self> {
        let (mut exchanges, mut is_negative) = (Vec::with_capacity(rows.len()), false);
        for k in 0..rows.len() {
            let size = |i: &usize| rows[*i].at(k).abs().to_bits();
            let best = (k..rows.len()).rev().max_by_key(size).unwrap_or(k);
            rows.swap(k, best);
            let (done, rest) = rows.split_at_mut(k + 1);
            let (top, pivot) = (&done[k], done[k].at(k));
            if !pivot.is_normal() {
                let message = "the equation of the step is singular; try a shorter step";
                return Err(Error::new(ErrorKind::NoConvergence, message));
            }
            exchanges.push(best);
            is_negative ^= (best != k) ^ (pivot < 0.0);
            for row in rest.iter_mut().filter(|row| row.at(k) != 0.0) {
                row.values.resize(row.columns().end.max(top.columns().end) - row.start, 0.0);
                let (factor, values) = (row.at(k) / pivot, &mut row.values[k - row.start..]);
                values.iter_mut().zip(&top.values[k - top.start..]).for_each(|(x, y)| {
                    *x -= factor * y;
                });
                values[0] = factor;
            }
            poll(rest.len())?;
        }
        Ok(Self { rows, exchanges, is_negative })
    }

    /// Replaces a right-hand side by the solution.
    #[inline]
    pub fn solve(&self, x: &mut [f64]) {
        for (k, (row, &other)) in self.rows.iter().zip(&self.exchanges).enumerate() {
            x.swap(k, other);
            x[k] -= dot(&row.values, &x[row.start..k]);
        }
        for (k, row) in self.rows.iter().enumerate().rev() {
            let upper = &row.values[k - row.start..];
            x[k] = (x[k] - dot(&upper[1..], &x[k + 1..])) / upper[0];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn factors(rows: &[Row]) -> Result<Factors> {
        Factors::new(rows.to_vec(), &mut |_| Ok(()))
    }

    #[test]
    fn banded_systems_are_solved() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let (n, below, above) = (rng.usize(1..20), rng.usize(..20), rng.usize(..20));
            let mut row = |i: usize| {
                let columns = i.saturating_sub(rng.usize(..=below))..n.min(i + above + 1);
                Row::new(columns.start, &columns.map(|_| rng.f64() - 0.5).collect::<Vec<_>>())
            };
            let rows: Vec<_> = (0..n).map(&mut row).collect();
            let right: Vec<f64> = (0..n).map(|_| rng.f64()).collect();
            let mut x = right.clone();
            factors(&rows).unwrap().solve(&mut x);
            let size = super::super::run::largest(&x);
            assert!(
                rows.iter().zip(right).all(|(row, b)| (row.times(&x) - b).abs() < 1e-13 * size)
            );
        }
    }

    #[test]
    fn the_sign_of_the_determinant_is_found() {
        let sign = |a, b, c, d| {
            factors(&[Row::new(0, &[a, b]), Row::new(0, &[c, d])]).map(|f| f.is_negative).ok()
        };
        assert_eq!(sign(1.0, 2.0, 3.0, 4.0), Some(true));
        assert_eq!(sign(0.0, -1.0, 1.0, 0.0), Some(false));
        assert_eq!(sign(1.0, 2.0, 2.0, 4.0), None);
    }
}
