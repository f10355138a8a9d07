//! The inner loops, each written once over [`Vector`].
//!
//! A modulus m is at most 2³⁰, so values may stay below 4m between reductions. Ranges decide only
//! whether a result is right; the stated lengths are what memory safety depends on.
#![allow(unsafe_op_in_unsafe_fn)]

mod forward;
mod inverse;
mod lanes;
mod layers;
mod leaves;
mod pointwise;
mod sums;

pub(crate) use forward::{descend, split_top};
pub(crate) use inverse::{add_reversed, ascend, merge_top};
pub(crate) use lanes::Factor;
pub(crate) use leaves::{add_leaves, multiply_leaves};
pub(crate) use pointwise::{combine, join, multiply, reduce};
pub(crate) use sums::{SUM_TERMS, add_middle, sum_products};

/// The largest modulus for which 4m − 1 fits a word.
pub(crate) const LAZY_LIMIT: u32 = 1 << 30;

/// How many vectors go through each operation side by side.
const GROUP: usize = 4;

/// The shortest transform, in vectors.
pub(crate) const MIN_VECTORS: usize = 2 * GROUP;

/// The prime, and the root by which each block of a layer is split. A transform into n points, or
/// into n leaves of one vector, reads the first n/2.
#[derive(Clone, Copy)]
pub(crate) struct Roots<'a> {
    pub prime: u32,
    /// p⁻¹ mod 2³².
    pub inverse: u32,
    pub table: Factor<&'a [u32]>,
}

/// One step of a depth-first walk over a part of a transform. All lengths are powers of two.
#[derive(Clone, Copy)]
pub(crate) struct Chunk {
    /// Where the part lies in the transform.
    pub part_start: usize,
    /// The length of the part's blocks at the top: a quarter of the transform.
    pub block: usize,
    /// Where the chunk lies in the part: a multiple of `length`.
    pub start: usize,
    /// At least [`MIN_VECTORS`] vectors, and room for four blocks of up to eight vectors.
    pub length: usize,
    /// Whether the transform goes down to points, rather than to leaves.
    pub points: bool,
}

impl Chunk {
    /// Whether the chunk is as its fields say, in a part of this length and with these roots.
    fn fits(&self, lanes: usize, part: usize, roots: &Roots) -> bool {
        let blocks = 4 * self.block / if self.points { 1 } else { lanes };
        [self.block, self.length, part].iter().all(|n| n.is_power_of_two())
            && self.length >= (MIN_VECTORS * lanes).max(self.block.min(8 * lanes) * GROUP)
            && self.block >= 2 * lanes
            && self.start.is_multiple_of(self.length)
            && self.start < part
            && self.block.max(self.length) <= part
            && self.part_start + part <= 4 * self.block
            && roots.table.value.len() >= blocks / 2
    }
}
