//! The weights of a rule, and their running sum over the past.

use super::matrix::dot;
use crate::Result;
use crate::product::{Bank, Layout};
use crate::ring::Reals;

/// A list of block-diagonal matrices. A row of the solution is cut into blocks of `size`.
pub(super) struct Weights {
    pub size: usize,
    /// Lists of `size` × `size` matrices, row by row.
    pub lists: Vec<Vec<f64>>,
    /// The list that belongs to each block.
    pub of_block: Vec<usize>,
}

impl Weights {
    /// Weights of the same form, with each list made from the one here.
    pub fn map(&self, list: impl FnMut(&Vec<f64>) -> Vec<f64>) -> Self {
        let lists = self.lists.iter().map(list).collect();
        Self { size: self.size, lists, of_block: self.of_block.clone() }
    }

    /// The first column of the block in row `i` of matrix `k`, and the entries from there.
    pub fn row(&self, k: usize, i: usize) -> (usize, &[f64]) {
        let (size, list) = (self.size, &self.lists[self.of_block[i / self.size]]);
        (i - i % size, &list[(k * size + i % size) * size..][..size])
    }

    /// Adds `factor` times matrix `k` times `x` to `out`.
    #[inline]
    pub fn add_product(&self, k: usize, factor: f64, x: &[f64], out: &mut [f64]) {
        let size = self.size;
        if size == 1 {
            for ((out, x), &list) in out.iter_mut().zip(x).zip(&self.of_block) {
                *out += factor * self.lists[list][k] * x;
            }
            return;
        }
        for (block, &list) in self.of_block.iter().enumerate() {
            let (matrix, x) = (&self.lists[list][k * size * size..], &x[block * size..][..size]);
            for (i, out) in out[block * size..][..size].iter_mut().enumerate() {
                *out += factor * dot(&matrix[i * size..], x);
            }
        }
    }
}

/// The online product of rows with the weights from lag 1 on.
pub(super) struct Memory {
    /// One for all the components, or one for each block that has matrices.
    banks: Vec<Bank<Reals>>,
    /// Σ W_(n−j)·x_j over j < n, when n rows have been pushed.
    pub past: Vec<f64>,
}

impl Memory {
    pub fn new(ring: Reals, Weights { size, lists, of_block }: &Weights) -> Result<Self> {
        let (size, blocks) = (*size, of_block.len());
        let banks = if size > 1 {
            let layout = Layout::Matrix(size, size);
            let bank = |&list: &usize| Bank::new(&ring, &lists[list][size * size..], layout);
            of_block.iter().map(bank).collect::<Result<_>>()?
        } else if let [list] = &lists[..] {
            vec![Bank::new(&ring, &list[1..], Layout::Shared(blocks))?]
        } else {
            let taps = |lag: usize| of_block.iter().map(move |&list| lists[list][lag]);
            let kernel: Vec<f64> = (1..lists[0].len()).flat_map(taps).collect();
            vec![Bank::new(&ring, &kernel, Layout::Channels(blocks))?]
        };
        Ok(Self { banks, past: vec![0.0; size * blocks] })
    }

    /// Pushes whole rows.
    #[inline]
    pub fn push(&mut self, mut rows: &[f64]) -> Result<()> {
        while !rows.is_empty() {
            for (block, bank) in self.banks.iter_mut().enumerate() {
                let size = bank.layout().inputs();
                bank.push(&rows[..size], &mut self.past[block * size..][..size])?;
                rows = &rows[size..];
            }
        }
        Ok(())
    }
}
