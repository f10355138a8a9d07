//! The products of many channels, a lane each, on the multiway schedule.
//!
//! A *column* is as many channels as a row has lanes. Each store holds all columns, one after the
//! other, so that it fills huge pages. The time goes to moving spectra from memory.

use super::transform::{load, walk};
use super::{Lanes, one_by_one};
use crate::product::relaxed::grain;
use crate::product::reserved;
use relaxis_ntt::support::widest;

/// The smallest block, within which terms are summed directly.
pub(crate) const HEAD: usize = 16;
const RATIO: usize = 4;

/// The sizes of the blocks for kernels of `length`. A level with few blocks would not pay.
pub(crate) fn sizes(length: usize) -> impl Iterator<Item = usize> {
    let next = move |&size: &usize| (length > 3 * RATIO * size).then(|| RATIO * size);
    std::iter::successors((length > 1).then_some(HEAD), next)
}

/// Semi-relaxed products side by side. Slices have a value for each channel.
pub(crate) trait Columns: Send + Sync {
    /// Replaces the inputs of step `k` by its outputs, or without `push` writes its histories.
    fn step(&mut self, k: usize, push: bool, values: &mut [f64]);

    /// Makes ready for step `k`, which is a multiple of [`HEAD`] other than 0.
    fn advance(&mut self, k: usize);

    /// Value `j` of a channel's kernel.
    fn tap(&self, channel: usize, j: usize) -> f64;

    /// A channel's input at step `k`, which is in one of the last three [`grain`]s.
    fn input(&self, channel: usize, k: usize) -> f64;
}

/// The size of [`Columns`].
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub length: usize,
    pub channels: usize,
    /// As many as the channels, or 1.
    pub kernels: usize,
}

struct Table<A: Lanes> {
    lanes: A,
    columns: usize,
    /// Padded with zeros up to [`HEAD`].
    kernels: Store<A::Row>,
    levels: Vec<Tier<A>>,
    /// The inputs of each of the largest blocks, in a ring that spans three grains.
    inputs: Vec<Store<A::Row>>,
    ring: usize,
    /// What the inputs before the current smallest block add to the current largest one.
    pending: Store<A::Row>,
    points: Vec<A::Point>,
}

/// One level of blocks.
struct Tier<A: Lanes> {
    size: usize,
    /// How many blocks make a run.
    run: usize,
    /// The spectra of the kernel from j to j + 2 blocks, and a ring of as many of the inputs.
    windows: Vec<Store<A::Point>>,
    blocks: Vec<Store<A::Point>>,
}

/// A run of `length` values for each column, or a single one for all.
struct Store<T> {
    values: Vec<T>,
    length: usize,
    /// The distance between the runs.
    stride: usize,
}

impl<T: Copy + Default> Store<T> {
    fn new(columns: usize, length: usize) -> Self {
        // At a power of two, the columns would compete for the same few places in the cache.
        let mut values = reserved(columns * (length + 1));
        values.resize(columns * (length + 1), T::default());
        Self { values, length, stride: if columns == 1 { 0 } else { length + 1 } }
    }

    #[inline(always)]
    fn of(&self, column: usize) -> &[T] {
        &self.values[column * self.stride..][..self.length]
    }

    #[inline(always)]
    fn of_mut(&mut self, column: usize) -> &mut [T] {
        &mut self.values[column * self.stride..][..self.length]
    }
}

/// See [`Machine::columns`](super::Machine::columns).
pub(super) fn new<A: Lanes>(
    lanes: &A,
    Extent { length, channels, kernels: given }: Extent,
    tap: &mut dyn FnMut(usize, &mut [f64]),
) -> Box<dyn Columns> {
    let [columns, count] = [channels, given].map(|count| count.div_ceil(A::WIDTH));
    let (mut kernels, mut values) =
        (Store::new(count, length.max(HEAD)), vec![0.0; count * A::WIDTH]);
    for j in 0..length {
        tap(j, &mut values[..given]);
        let first = values[0];
        values[given..].fill(if given == 1 { first } else { 0.0 });
        widest(
            #[inline(always)]
            || {
                for (column, values) in values.chunks(A::WIDTH).enumerate() {
                    kernels.of_mut(column)[j] = A::row(values);
                }
            },
        );
    }
    let top = sizes(length).last().unwrap_or(HEAD);
    let level = |size: usize| {
        let run = if size == top { usize::MAX } else { RATIO };
        let windows = (0..(length - 1).div_ceil(size).min(run - 1)).map(|j| {
            let mut spectra = Store::new(count, size * A::POINTS);
            (0..count).for_each(|c| window(lanes, &kernels.of(c)[j * size..], spectra.of_mut(c)));
            spectra
        });
        Tier { size, run, windows: windows.collect(), blocks: Vec::new() }
    };
    Box::new(Table {
        lanes: lanes.clone(),
        columns,
        levels: sizes(length).map(level).collect(),
        kernels,
        inputs: vec![Store::new(columns, top)],
        ring: 3 * grain(length) / top,
        pending: Store::new(columns, top),
        points: vec![Default::default(); top * A::POINTS],
    })
}

/// Writes the spectrum of two blocks from the start of `kernel`.
fn window<A: Lanes>(lanes: &A, kernel: &[A::Row], points: &mut [A::Point]) {
    // No middle product reads the first value, but it would add to the errors.
    let (length, row) =
        (points.len(), |j| kernel.get(j).filter(|_| j > 0).copied().unwrap_or_default());
    widest(
        #[inline(always)]
        || {
            for (j, point) in points.iter_mut().enumerate() {
                *point = A::point(row(j), row(length + j));
                one_by_one();
            }
        },
    );
    walk(lanes, points, (A::NODE, false), &mut |_| {});
}

impl<A: Lanes> Tier<A> {
    /// Takes a column's inputs of the block before `place` in a run. Leaves in `points` the product
    /// whose upper half is what that place receives.
    fn multiply(
        &mut self,
        lanes: &A,
        (column, place): (usize, usize),
        inputs: &[A::Row],
        points: &mut [A::Point],
    ) {
        let Self { windows, blocks, .. } = self;
        let (slots, mut start) = (windows.len(), 0);
        let newest = (place - 1) % slots;
        load::<A>(inputs, points);
        walk(lanes, points, (A::NODE, true), &mut |leaf| {
            blocks[newest].of_mut(column)[start..][..leaf.len()].copy_from_slice(leaf);
            let mut pairs = [[&[][..]; 2]; 3 * RATIO];
            let pairs = &mut pairs[..place.min(slots)];
            for (j, pair) in pairs.iter_mut().enumerate() {
                let block = &blocks[if j > newest { newest + slots - j } else { newest - j }];
                *pair = [block, &windows[j]].map(|spectra| &spectra.of(column)[start..]);
            }
            start += leaf.len();
            widest(
                #[inline(always)]
                || {
                    for (i, point) in leaf.iter_mut().enumerate() {
                        *point = lanes.dot(pairs.len(), |j| [&pairs[j][0][i], &pairs[j][1][i]]);
                    }
                },
            );
        });
    }
}

impl<A: Lanes> Table<A> {
    /// Which of the inputs' stores has step `k`, and where.
    fn place(&self, k: usize) -> (usize, usize) {
        let top = self.pending.length;
        ((k >> top.ilog2()) % self.ring, k & (top - 1))
    }
}

impl<A: Lanes> Columns for Table<A> {
    fn step(&mut self, k: usize, push: bool, values: &mut [f64]) {
        let ((store, at), first) = (self.place(k), usize::from(!push));
        let Self { lanes, kernels, inputs, pending, .. } = self;
        let (inputs, earlier) = (&mut inputs[store], k % HEAD);
        widest(
            #[inline(always)]
            move || {
                for (column, values) in values.chunks_mut(A::WIDTH).enumerate() {
                    let inputs = &mut inputs.of_mut(column)[at - earlier..at + 1 - first];
                    if push {
                        inputs[earlier] = A::row(values);
                    }
                    let taps = &kernels.of(column)[first..earlier + 1];
                    A::write(&lanes.dot_rows(pending.of(column)[at], inputs, taps), values);
                }
            },
        );
    }

    fn advance(&mut self, k: usize) {
        let ((last, end), (store, at)) = (self.place(k - 1), self.place(k));
        let Self { lanes, columns, levels, inputs, pending, points, .. } = self;
        if store == inputs.len() {
            inputs.push(Store::new(*columns, pending.length));
        }
        // All smaller blocks begin a run here, and receive nothing.
        let Some(level) = levels.iter_mut().rfind(|level| k.is_multiple_of(level.size)) else {
            return;
        };
        let (size, place) = (level.size, k / level.size % level.run);
        let (points, scale) = (&mut points[..size * A::POINTS], lanes.scale(size * A::POINTS));
        if level.blocks.len() < place.min(level.windows.len()) {
            level.blocks.push(Store::new(*columns, points.len()));
        }
        for column in 0..*columns {
            let block = &inputs[last].of(column)[end + 1 - size..=end];
            level.multiply(lanes, (column, place), block, points);
            let sums = &mut pending.of_mut(column)[at..][..size];
            widest(
                #[inline(always)]
                || {
                    for (i, sum) in sums.iter_mut().enumerate() {
                        let [_, upper] = lanes.halves(points, i, scale);
                        *sum = if at == 0 { upper } else { lanes.add_rows(*sum, upper) };
                        one_by_one();
                    }
                },
            );
        }
    }

    fn tap(&self, channel: usize, j: usize) -> f64 {
        lane::<A>(&self.kernels.of(channel / A::WIDTH)[j], channel)
    }

    fn input(&self, channel: usize, k: usize) -> f64 {
        let (store, at) = self.place(k);
        lane::<A>(&self.inputs[store].of(channel / A::WIDTH)[at], channel)
    }
}

fn lane<A: Lanes>(row: &A::Row, channel: usize) -> f64 {
    let mut values = [0.0; 16];
    A::write(row, &mut values);
    values[channel % A::WIDTH]
}
