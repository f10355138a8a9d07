//! Schedules as plain data: the tiles that each step multiplies.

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

    /// All pairs of two ranges that are not empty.
    pub(super) fn rectangle(step: usize, a: Range<usize>, b: Range<usize>) -> Self {
        Self { step, outputs: a.start + b.start..a.end + b.end - 1, a, b }
    }

    /// What the inputs from `start` to `step` add to the `count` outputs after them.
    pub(super) fn influence(step: usize, start: usize, count: usize) -> Self {
        let outputs = step + 1..step + 1 + count;
        Self { step, a: start..step + 1, b: 1..outputs.end - start, outputs }
    }

    /// The pair of input `step` and the first value of the kernel.
    pub(super) fn corner(step: usize) -> Self {
        Self::rectangle(step, step..step + 1, 0..1)
    }

    /// The tile with its operands exchanged.
    pub(super) fn mirror(&self) -> Self {
        Self { a: self.b.clone(), b: self.a.clone(), ..self.clone() }
    }

    /// The tile of a product that began at index `start`.
    pub(super) fn delayed(self, start: usize) -> Self {
        let later = |range: Range<usize>| range.start + start..range.end + start;
        Self { step: self.step + start, a: later(self.a), b: self.b, outputs: later(self.outputs) }
    }

    /// The indices i of the pairs that add to `output`.
    pub(super) fn diagonal(&self, output: usize) -> Range<usize> {
        let start = self.a.start.max((output + 1).saturating_sub(self.b.end));
        start..self.a.end.min((output + 1).saturating_sub(self.b.start))
    }
}

/// A tile, and whether its mirror image is multiplied at the same step.
pub(super) type Job = (Tile, bool);

/// A rule that gives the tiles of each step.
#[derive(Clone, Copy, Debug)]
pub(super) enum Schedule {
    Naive,
    Cdq,
    Blocks,
    Squares,
    /// Only what each [`epoch`] receives from the inputs before it.
    Carries,
}

impl Schedule {
    /// Appends the jobs of step `k`. `kernel` is the length of the second operand if that is
    /// known, and `None` if it is online.
    pub fn jobs(self, k: usize, kernel: Option<usize>, jobs: &mut Vec<Job>) {
        let online = kernel.is_none();
        match self {
            Self::Naive => {
                jobs.push((Tile { step: k, a: 0..k + 1, b: 0..k + 1, outputs: k..k + 1 }, false));
            }
            Self::Cdq => {
                let size = 1 << (k + 1).trailing_zeros();
                let mut tile = Tile::influence(k, k + 1 - size, size);
                let first = tile.a.start == 0;
                if online && first {
                    tile.b.end = size;
                }
                jobs.extend([(Tile::corner(k), online && k > 0), (tile, online && !first)]);
            }
            Self::Blocks if online => {
                let Range { start, end } = epoch(k, None);
                for mut tile in blocks(k - start).map(|tile| tile.delayed(start)) {
                    tile.outputs.end = tile.outputs.end.min(end);
                    jobs.push((tile, k > 0));
                }
                Self::Carries.jobs(k, None, jobs);
            }
            Self::Blocks => jobs.extend(blocks(k).map(|tile| (tile, false))),
            Self::Squares => {
                for size in (0..=(k + 2).trailing_zeros()).map(|p| 1 << p) {
                    // A known kernel needs no mirror images, if each row of squares starts at a_0.
                    let q = (k + 2) / size - 1;
                    if q >= 1 || !online {
                        let a = (k + 1).saturating_sub(size)..k + 1;
                        jobs.push((
                            Tile::rectangle(k, a, size - 1..2 * size - 1),
                            online && q >= 2,
                        ));
                    }
                }
            }
            Self::Carries if epoch(k, kernel).end == k + 1 => {
                let size = epoch(k + 1, kernel).len();
                jobs.push((Tile { b: 0..size, ..Tile::influence(k, k + 1 - size, size) }, false));
            }
            Self::Carries => {}
        }
    }
}

/// The semi-relaxed tiles of step `k`: the last 2^p inputs against the kernel from 2^p to 2^(p+1).
fn blocks(k: usize) -> impl Iterator<Item = Tile> {
    let sizes = (0..=(k + 1).trailing_zeros()).map(|p| 1 << p);
    let tiles = sizes.map(move |size| Tile::rectangle(k, k + 1 - size..k + 1, size..2 * size));
    std::iter::once(Tile::corner(k)).chain(tiles)
}

/// The steps around `k` in which a product is semi-relaxed and of known length.
///
/// With two online operands, they are n..2n, where the first n values of each serve as the
/// other's kernel: that is *doubling*. With a known kernel, they are as many as its length.
pub(super) fn epoch(k: usize, kernel: Option<usize>) -> Range<usize> {
    let length = kernel.map_or(1 << k.max(1).ilog2(), usize::next_power_of_two);
    k & !(length - 1)..(k | (length - 1)) + 1
}
