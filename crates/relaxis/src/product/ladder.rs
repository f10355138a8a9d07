//! The block sizes of the multiway schedule.
//!
//! Level ℓ cuts the indices into blocks of `sizes[ℓ]`, and groups them into runs of `sizes[ℓ + 1]`;
//! the top level has one endless run. When a block begins, it receives what the earlier blocks of
//! its run contribute. Contributions from its own block are left to the levels below.

use super::engine::Hints;
use super::level::Level;
use crate::ring::blocks::Tuning;

/// With no bound, the ratios are spread evenly up to blocks of 2 to this power. Their spectra still
/// fit the outer cache, and they serve products of up to two million terms.
const PIVOT: u32 = 17;

/// The levels of one sum of products.
pub(crate) struct Ladder {
    tuning: Tuning,
    branching: Option<usize>,
    hints: Hints,
    pub(super) sizes: Vec<usize>,
    /// The step at which the sizes are chosen again.
    pub(super) outgrown_at: usize,
    /// A level is added when its first block ends.
    pub(super) levels: Vec<Level>,
}

impl Ladder {
    /// The schedule from step `k` on.
    pub(super) fn new(tuning: Tuning, branching: Option<usize>, hints: Hints, k: usize) -> Self {
        let bound = hints.length.into_iter().chain(hints.kernel_length).min();
        let mut sizes = sizes(tuning, branching, bound);
        // Far past the hinted length, the top level is too small.
        let mut outgrown_at =
            hints.length.map_or(usize::MAX, |length| length.saturating_add(1).saturating_mul(2));
        let mut wider = sizes.clone();
        match widen(&mut wider).filter(|_| branching.is_none()) {
            Some(run) if bound.is_none() && k < run => outgrown_at = run,
            Some(_) => sizes = wider,
            None => {}
        }
        Self { tuning, branching, hints, sizes, outgrown_at, levels: Vec::new() }
    }

    fn replan(&mut self, length: Option<usize>, k: usize) {
        *self = Self::new(self.tuning, self.branching, Hints { length, ..self.hints }, k);
    }

    /// Sets [`Hints::length`]. It has no effect after the first step.
    pub fn expect_length(&mut self, length: usize) {
        if self.levels.is_empty() {
            self.replan(Some(length), 0);
        }
    }

    /// Brings the levels up to step `k`, and says whether they changed.
    #[inline]
    pub(super) fn climb(&mut self, k: usize) -> bool {
        if k >= self.outgrown_at {
            self.replan(None, k);
        }
        let before = self.levels.len();
        while self.sizes.get(self.levels.len()).is_some_and(|&s| s <= k || self.levels.is_empty()) {
            self.levels.push(self.level(self.levels.len()));
        }
        self.levels.len() > before
    }

    fn level(&self, index: usize) -> Level {
        let (size, run) = (self.sizes[index], self.sizes.get(index + 1).copied());
        Level::new(size, run, self.hints.kernel_length, size < self.tuning.min_block)
    }

    /// How many kernel values the steps up to `k` of a semi-relaxed product may read.
    pub fn lookahead(&self, k: usize) -> usize {
        // The sizes change then, but blocks always end by a power of two.
        if k >= self.outgrown_at {
            return (k + 1).next_power_of_two().max(self.sizes[0]);
        }
        let size = self.sizes.iter().rfind(|&&size| size <= k).unwrap_or(&self.sizes[0]);
        (k | (size - 1)) + 1
    }
}

/// The sizes from the leaf up, all powers of two.
///
/// `branching` overrides the ring's ratio between levels. Otherwise a `bound` on the length of
/// the kernel or of the product spreads the ratios evenly over as few levels as the ring allows.
fn sizes(tuning: Tuning, branching: Option<usize>, bound: Option<usize>) -> Vec<usize> {
    let Tuning { leaf, min_block, max_block, .. } = tuning;
    let (bottom, ratio) =
        (min_block.max(leaf).ilog2(), branching.unwrap_or(tuning.branching).ilog2().max(1));
    // The larger ratios go to the lower levels, whose sums are cheaper.
    let spread_below = |end: u32| {
        let (height, levels) = (end - bottom, (end - bottom).div_ceil(ratio));
        (0..levels).map(move |level| bottom + (level * height).div_ceil(levels))
    };
    let exponents: Vec<u32> = match (branching, bound) {
        (None, Some(bound)) => {
            // A level that serves only a block or two costs more than it saves, so round down.
            let end = (bound - bound / 4).checked_next_power_of_two().unwrap_or(usize::MAX).ilog2();
            spread_below(if end <= bottom + ratio / 4 { bottom } else { end }).collect()
        }
        _ => {
            let pivot = if branching.is_some() { bottom } else { PIVOT.max(bottom) };
            let all = spread_below(pivot).chain((pivot..usize::BITS - 1).step_by(ratio as usize));
            all.take_while(|&e| bound.is_none_or(|bound| 1 << e < bound)).collect()
        }
    };
    let mut sizes: Vec<usize> =
        [leaf].into_iter().chain(exponents.iter().map(|e| max_block.min(1 << e))).collect();
    sizes.dedup();
    // A level cut down to the largest block must still be well above the one below.
    if let [.., below, top] = sizes[..]
        && top == max_block
        && top / below < (1 << ratio).min(4)
    {
        sizes.pop();
    }
    sizes
}

/// Doubles the blocks of a [`PIVOT`] level that has a long run, and returns the length of that run.
///
/// Its spectra are just too small for huge pages, and summing dozens of them from memory on small
/// pages costs a quarter of a long product. As a top level, with few blocks, it is the better size.
fn widen(sizes: &mut [usize]) -> Option<usize> {
    let below = sizes
        .windows(3)
        .position(|s| s[1] == 1 << PIVOT && s[1] <= 8 * s[0] && s[2] >= 16 * s[1])?;
    sizes[below + 1] *= 2;
    Some(sizes[below + 2])
}

#[cfg(test)]
mod tests {
    use super::*;

    const TUNING: Tuning = Tuning { leaf: 8, min_block: 64, max_block: 1 << 22, branching: 16 };

    #[test]
    fn sizes_rise_from_the_leaf_to_at_most_the_largest_block() {
        for bound in (0..40.min(usize::BITS - 1))
            .flat_map(|e| [Some((1 << e) - 1), Some((1 << e) + 1)])
            .chain([None])
        {
            for branching in [None, Some(2), Some(32)] {
                let sizes = sizes(TUNING, branching, bound);
                assert_eq!(sizes[0], 8);
                assert!(
                    sizes.is_sorted_by(|a, b| a < b)
                        && sizes.iter().all(|s| s.is_power_of_two() && *s <= 1 << 22)
                );
            }
        }
    }

    #[test]
    fn one_more_coefficient_adds_no_level() {
        for e in 8..24 {
            assert_eq!(sizes(TUNING, None, Some(1 << e)), sizes(TUNING, None, Some((1 << e) + 1)));
        }
    }

    #[test]
    fn an_endless_product_has_no_cramped_level() {
        let mut sizes = sizes(TUNING, None, None);
        assert_eq!(sizes, [8, 64, 1 << 10, 1 << 14, 1 << 17, 1 << 21]);
        assert_eq!(widen(&mut sizes), Some(1 << 21));
        assert_eq!(sizes[3..], [1 << 14, 1 << 18, 1 << 21]);
    }

    #[test]
    fn a_chosen_branching_is_kept() {
        assert_eq!(sizes(TUNING, Some(4), Some(5000)), [8, 64, 256, 1024, 4096]);
    }
}
