//! One band of the kernel of a single series, in blocks of one size.
//!
//! With A_i and B_j the spectra of the blocks of input and kernel, Σ A_(m−j)·B_j over the band
//! gives outputs for the blocks m and m + 1. That *job* begins when its last input block is whole.
//! It is a list of stages, each of which goes through the points a leaf at a time.

use super::transform::{Across, LEAF, all_layers, load, two_layers};
use super::{Band, Lanes, one_by_one};
use crate::product::reserved;
use relaxis_ntt::support::widest;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// Copies a block of the inputs, or of the kernel, to the points.
    Load {
        kernel: bool,
    },
    /// Two layers on runs of this span.
    Split(usize),
    /// Finishes the spectrum of a block of the kernel, and keeps it.
    Keep,
    /// Finishes and keeps that of the inputs, takes the sums, and begins their inverse transform.
    Multiply,
    Merge(usize),
    /// Hands the outputs over.
    Store,
}

pub(super) struct Level<A: Lanes> {
    /// The rows of a block, and the points of a leaf.
    size: usize,
    leaf: usize,
    /// The blocks of the kernel in the band, and the first block of inputs that meets them.
    blocks: Range<usize>,
    from: usize,
    /// The job for input block i gives outputs from block i + `delay` on. With 1 it is done at
    /// once, and with 2 in slices, while the next block arrives.
    delay: usize,
    /// The last `delay` blocks of the inputs, and of an online kernel.
    arrivals: [Vec<A::Row>; 2],
    points: Vec<A::Point>,
    across: Across<A>,
    /// Point by point, so that a sum reads memory in order: the B_j from the last down, and a ring
    /// of the latest A_i.
    kernel: Vec<A::Point>,
    inputs: Vec<A::Point>,
    /// Row by row, a ring of `delay + 1` blocks of outputs.
    outputs: Vec<A::Row>,
    /// The stages for a block of the kernel, and then those for a block of inputs.
    stages: Vec<Stage>,
    /// The leaves of all stages that are left of the current job, and their cost.
    todo: Range<usize>,
    cost: usize,
}

impl<A: Lanes> Level<A> {
    /// A level that reserves its memory, and touches it as the work goes on. `band` and `from`
    /// count rows.
    pub fn new(lanes: &A, band: &Band, from: usize) -> Self {
        let (size, points) = (band.size, band.size * A::POINTS);
        let blocks = band.lags.start / size..band.lags.end.div_ceil(size);
        let delay = if band.is_sliced { 2 } else { 1 };
        let spans = std::iter::successors(Some(points), |span| Some(span / 4));
        let spans: Vec<_> = spans.take_while(|&span| span > LEAF).collect();
        let leaf = points >> (2 * spans.len());
        let mut stages = Vec::new();
        for (kernel, last) in [(true, Stage::Keep), (false, Stage::Multiply)] {
            stages.push(Stage::Load { kernel });
            stages.extend(spans.iter().copied().map(Stage::Split).chain([last]));
        }
        stages.extend(spans.into_iter().rev().map(Stage::Merge).chain([Stage::Store]));
        Self {
            arrivals: [reserved(delay * size), Vec::new()],
            points: reserved(points),
            across: Across::new(lanes, leaf),
            kernel: reserved(points * blocks.len()),
            inputs: reserved(points * (blocks.end - delay)),
            outputs: reserved((delay + 1) * size),
            from: from / size,
            todo: 0..0,
            cost: 0,
            size,
            leaf,
            blocks,
            delay,
            stages,
        }
    }

    /// Transforms a known kernel, and touches all memory, so that no later step waits for the
    /// system to provide it.
    pub fn prepare(&mut self, lanes: &A, kernel: &[f64]) {
        let (size, leaves) = (self.size, self.leaves());
        for block in self.blocks.clone() {
            let rows = kernel[block * size * A::WIDTH..].chunks(A::WIDTH).take(size).map(A::row);
            self.points.clear();
            self.points.extend(rows.map(|row| A::point(row, Default::default())));
            self.points.resize(size * A::POINTS, Default::default());
            (1..self.first_input_stage())
                .for_each(|at| self.run(lanes, self.stages[at], 0..leaves, block));
        }
        grown(&mut self.arrivals[0], 0..size * self.delay);
        grown(&mut self.inputs, 0..size * A::POINTS * (self.blocks.end - self.delay));
        grown(&mut self.outputs, 0..size * (self.delay + 1));
    }

    /// Takes the rows of the inputs, and perhaps of the kernel, that end at `time`. Does the work
    /// that is due, and adds the outputs from `time` on to `sums`.
    pub fn advance(&mut self, lanes: &A, time: usize, rows: [&[A::Row]; 2], sums: &mut [A::Row]) {
        let (size, tick) = (self.size, sums.len());
        let (block, place) = (time >> size.ilog2(), time & (size - 1));
        let start = self.arrival(time - tick);
        for (ring, rows) in self.arrivals.iter_mut().zip(rows).filter(|(_, rows)| !rows.is_empty())
        {
            ring.reserve_exact(self.delay * size - ring.len());
            grown(ring, start..start + tick).copy_from_slice(rows);
        }
        if place == 0 {
            self.begin(block - 1, !rows[1].is_empty());
        }
        if !self.todo.is_empty() {
            let ticks_left = if self.delay == 1 { 1 } else { (size - place) / tick };
            self.work(lanes, block - 1, self.cost.div_ceil(ticks_left));
        }
        if block >= self.from + self.blocks.start {
            let slots = self.delay + 1;
            let outputs = self.outputs[place * slots + block % slots..].iter().step_by(slots);
            widest(
                #[inline(always)]
                || {
                    for (sum, output) in sums.iter_mut().zip(outputs) {
                        *sum = lanes.add_rows(*sum, *output);
                        one_by_one();
                    }
                },
            );
        }
    }

    /// The place in the arrivals of the row at `time`. A level that starts late begins there.
    fn arrival(&self, time: usize) -> usize {
        let (origin, ring) = (self.blocks.start.min(self.from) * self.size, self.delay * self.size);
        (time - origin) & (ring - 1)
    }

    fn leaves(&self) -> usize {
        self.size * A::POINTS / self.leaf
    }

    fn first_input_stage(&self) -> usize {
        self.stages.iter().position(|&stage| stage == Stage::Keep).map_or(0, |at| at + 1)
    }

    /// About the time of one leaf of a stage, where two layers take 4.
    fn weight(&self, stage: Stage) -> usize {
        match stage {
            Stage::Keep => 20,
            Stage::Multiply => 40 + 3 * self.blocks.len(),
            _ => 4,
        }
    }

    fn begin(&mut self, block: usize, online: bool) {
        let middle = self.first_input_stage();
        let start = if online && self.blocks.contains(&block) { 0 } else { middle };
        let end = if block >= self.from { self.stages.len() } else { middle };
        let weights: usize = self.stages[start..end].iter().map(|&stage| self.weight(stage)).sum();
        (self.todo, self.cost) =
            (start * self.leaves()..end * self.leaves(), weights * self.leaves());
    }

    /// Goes on with the job for `block`, for at least the cost `due`.
    fn work(&mut self, lanes: &A, block: usize, due: usize) {
        let (leaves, rest) = (self.leaves(), self.cost - due);
        while self.cost > rest {
            let (stage, first) = (self.stages[self.todo.start / leaves], self.todo.start % leaves);
            let count = (self.cost - rest).div_ceil(self.weight(stage)).min(leaves - first);
            self.run(lanes, stage, first..first + count, block);
            self.todo.start += count;
            self.cost -= count * self.weight(stage);
        }
    }

    fn run(&mut self, lanes: &A, stage: Stage, leaves: Range<usize>, block: usize) {
        let range = leaves.start * self.leaf..leaves.end * self.leaf;
        match stage {
            Stage::Load { kernel } => {
                let start = self.arrival(block * self.size);
                let rows = &self.arrivals[usize::from(kernel)][start..][..self.size];
                let rows = rows.get(range.start..).unwrap_or_default();
                load::<A>(rows, grown(&mut self.points, range));
            }
            Stage::Split(span) => self.pass::<false>(lanes, span, range),
            Stage::Merge(span) => self.pass::<true>(lanes, span, range),
            Stage::Keep | Stage::Multiply => {
                leaves.for_each(|leaf| self.finish(lanes, stage, leaf, block));
            }
            Stage::Store => {
                self.store(lanes, range.start / A::POINTS..range.end / A::POINTS, block)
            }
        }
    }

    /// As many butterflies as `range` has points, of two layers on runs of `span`.
    fn pass<const INVERSE: bool>(&mut self, lanes: &A, span: usize, range: Range<usize>) {
        let first_node = A::NODE * (self.points.len() / span);
        for run in range.start / span..range.end.div_ceil(span) {
            let start = run * span;
            let part = range.start.saturating_sub(start) / 4..(range.end - start).min(span) / 4;
            let points = &mut self.points[start..][..span];
            two_layers::<A, INVERSE>(lanes, points, (span, first_node + run), part);
        }
    }

    /// [`Stage::Keep`] or [`Stage::Multiply`] for leaf `index`.
    fn finish(&mut self, lanes: &A, stage: Stage, index: usize, block: usize) {
        let (leaf, leaves) = (self.leaf, self.leaves());
        let node = A::NODE * leaves + index;
        let rows = &mut self.points[index * leaf..][..leaf];
        all_layers::<A, false>(lanes, rows, (leaf, node));
        self.across.forward(lanes, rows, node * leaf);
        let points = &mut self.across.turned;
        let (band, slots) = (self.blocks.len(), self.blocks.end - self.delay);
        let share = |count: usize| index * leaf * count..(index + 1) * leaf * count;
        let kernel = grown(&mut self.kernel, share(band));
        if stage == Stage::Keep {
            let places = kernel[self.blocks.end - 1 - block..].iter_mut().step_by(band);
            return places.zip(points).for_each(|(place, point)| *place = *point);
        }
        // The first block of the band meets the last of these input blocks.
        let met = (block + self.delay + 1).saturating_sub(self.blocks.start + self.from);
        let count = band.min(met);
        let (newest, oldest) = ((block - self.from) % slots, (met - count) % slots);
        let inputs = grown(&mut self.inputs, share(slots)).chunks_exact_mut(slots);
        let kernel = kernel.chunks_exact(band).map(|kernel| &kernel[band - count..]);
        widest(
            #[inline(always)]
            move || {
                for ((point, inputs), kernel) in points.iter_mut().zip(inputs).zip(kernel) {
                    inputs[newest] = *point;
                    let slot = |j| if oldest + j < slots { oldest + j } else { oldest + j - slots };
                    *point = lanes.dot(count, |j| [&inputs[slot(j)], &kernel[j]]);
                }
            },
        );
        self.across.inverse(lanes, rows, node * leaf);
        all_layers::<A, true>(lanes, rows, (leaf, node));
    }

    fn store(&mut self, lanes: &A, rows: Range<usize>, block: usize) {
        let (slots, points) = (self.delay + 1, &self.points[..]);
        let [lower, upper] = [0, 1].map(|half| (block + self.delay + half) % slots);
        let scale = lanes.scale(points.len() * A::WIDTH);
        let outputs = grown(&mut self.outputs, rows.start * slots..rows.end * slots);
        widest(
            #[inline(always)]
            || {
                for (outputs, i) in outputs.chunks_exact_mut(slots).zip(rows) {
                    let [low, high] = lanes.halves(points, i, scale);
                    (outputs[lower], outputs[upper]) = (lanes.add_rows(outputs[lower], low), high);
                    one_by_one();
                }
            },
        );
    }
}

/// The values in `range`, where those that are new are zero.
fn grown<T: Clone + Default>(values: &mut Vec<T>, range: Range<usize>) -> &mut [T] {
    if values.len() < range.end {
        values.resize(range.end, T::default());
    }
    &mut values[range]
}
