//! The picture of a schedule: which pairs are multiplied together, and when.

use super::Method;
use crate::{Error, ErrorKind, Result};
use std::ops::Range;

/// Pairs a_i·b_j that are multiplied at once: those with i in `a`, j in `b` and i + j in `outputs`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tile {
    /// The step that multiplies them. Step k has seen the online inputs up to index k.
    pub step: usize,
    /// The indices in the first operand.
    pub a: Range<usize>,
    /// The indices in the second operand, which is the kernel of a semi-relaxed product.
    pub b: Range<usize>,
    /// The outputs that it adds to. They cut a middle product's rectangle to a parallelogram.
    pub outputs: Range<usize>,
}

impl Tile {
    /// Every pair (i, j) of the tile.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.a.clone().flat_map(|i| {
            let start = self.b.start.max(self.outputs.start.saturating_sub(i));
            (start..self.b.end.min(self.outputs.end.saturating_sub(i))).map(move |j| (i, j))
        })
    }
}

/// The tiles with which a method covers the pairs (i, j) with i, j < n.
#[derive(Clone, Debug)]
pub struct Tiling {
    size: usize,
    tiles: Vec<Tile>,
    steps: Vec<usize>,
}

impl Tiling {
    /// The largest n.
    pub const MAX_SIZE: usize = 1024;

    /// The tiling of a fully relaxed product, in O(n²) time and memory.
    ///
    /// # Errors
    /// `n` must be at most [`Tiling::MAX_SIZE`].
    pub fn relaxed(_method: Method, n: usize) -> Result<Self> {
        if n > Self::MAX_SIZE {
            let message = format!("a tiling has at most {} rows, not {n}", Self::MAX_SIZE);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let tile = |k| Tile { step: k, a: 0..n, b: 0..n, outputs: k..k + 1 };
        let tiles = (0..(2 * n).saturating_sub(1)).map(tile).collect();
        Ok(Self { size: n, tiles, steps: (0..n * n).map(|at| at / n + at % n).collect() })
    }

    /// The tiling of a semi-relaxed product, with the cost and errors of [`Tiling::relaxed`].
    pub fn semi_relaxed(method: Method, n: usize) -> Result<Self> {
        Self::relaxed(method, n)
    }

    /// The tiles in order of step, cut to i, j < n. Each pair is in exactly one.
    pub fn tiles(&self) -> &[Tile] {
        &self.tiles
    }

    /// The table of steps: entry j of row i is the step that multiplies a_i·b_j.
    pub fn rows(&self) -> impl Iterator<Item = &[usize]> {
        self.steps.chunks(self.size.max(1))
    }
}
