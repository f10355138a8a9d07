//! The products of many channels, a lane each.

use super::tail::Tail;
use super::{Bands, Grid, Kernel, Lanes};
use crate::product::relaxed::{grain, oldest_kept};
use crate::product::reserved;
use relaxis_ntt::support::widest;
use std::collections::VecDeque;

/// The taps that are summed directly at each step.
pub(crate) const HEAD: usize = 16;
const RATIO: usize = 8;

/// Semi-relaxed products side by side. Slices have a value for each channel.
pub(crate) trait Columns: Send + Sync {
    /// Replaces the inputs of step `k` by its outputs, or without `push` writes its histories.
    fn step(&mut self, k: usize, push: bool, values: &mut [f64]);

    /// Makes ready for step `k`, which is a multiple of [`HEAD`] other than 0.
    fn advance(&mut self, k: usize);

    /// Value `j` of a channel's kernel.
    fn tap(&self, channel: usize, j: usize) -> f64;

    /// A channel's input at step `k`, which is not before [`oldest_kept`].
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

/// A column is as many channels as a row has lanes.
struct Table<A: Lanes> {
    lanes: A,
    grid: Grid,
    length: usize,
    /// Index by index, and the same for the first few column by column.
    kernel: Vec<A::Row>,
    heads: Vec<[A::Row; HEAD]>,
    tail: Tail<A>,
    /// For each column, the inputs of the last tick and of this one.
    windows: Vec<[A::Row; 2 * HEAD]>,
    /// The inputs before this tick, which began at step `start`: tick by tick, and then column by
    /// column.
    kept: VecDeque<[A::Row; HEAD]>,
    start: usize,
}

/// See [`Machine::columns`](super::Machine::columns).
pub(super) fn new<A: Lanes>(
    lanes: &A,
    Extent { length, channels, kernels }: Extent,
    tap: &mut dyn FnMut(usize, &mut [f64]),
) -> Box<dyn Columns> {
    let [columns, count] = [channels, kernels].map(|count| count.div_ceil(A::WIDTH));
    let (grid, zero) = (Grid { columns, kernels: count, per_row: 1 }, A::Row::default());
    let (mut kernel, mut values) = (reserved(length * count), vec![0.0; count * A::WIDTH]);
    for j in 0..length {
        tap(j, &mut values[..kernels]);
        let first = values[0];
        values[kernels..].fill(if kernels == 1 { first } else { 0.0 });
        widest(
            #[inline(always)]
            || values.chunks(A::WIDTH).for_each(|values| kernel.push(A::row(values))),
        );
    }
    let head = |column| std::array::from_fn(|j| *kernel.get(j * count + column).unwrap_or(&zero));
    Box::new(Table {
        lanes: lanes.clone(),
        heads: (0..count).map(head).collect(),
        tail: Tail::new(lanes, grid, Bands::bank(length), Kernel::Known(&kernel)),
        windows: vec![[zero; 2 * HEAD]; columns],
        kept: reserved(3 * grain(length) / HEAD * columns).into(),
        start: 0,
        grid,
        length,
        kernel,
    })
}

impl Bands {
    /// The bands of a bank.
    pub fn bank(length: usize) -> Self {
        Self::prompt(HEAD, RATIO, length)
    }
}

impl<A: Lanes> Columns for Table<A> {
    fn step(&mut self, k: usize, push: bool, values: &mut [f64]) {
        let (place, first) = (k % HEAD, usize::from(!push));
        let taps = first..self.length.clamp(first, HEAD);
        let inputs = HEAD + place + 1 - taps.end..HEAD + place + 1 - first;
        let sums = self.tail.sums.iter().skip(place).step_by(HEAD);
        let columns = self.windows.iter_mut().zip(self.heads.iter().cycle()).zip(sums);
        let lanes = &self.lanes;
        widest(
            #[inline(always)]
            move || {
                for (((window, head), sum), values) in columns.zip(values.chunks_mut(A::WIDTH)) {
                    if push {
                        window[HEAD + place] = A::row(values);
                    }
                    let sum = lanes.dot_rows(*sum, &window[inputs.clone()], &head[taps.clone()]);
                    A::write(&sum, values);
                }
            },
        );
    }

    fn advance(&mut self, k: usize) {
        for window in &mut self.windows {
            window.copy_within(HEAD.., 0);
            self.kept.extend(window.first_chunk());
        }
        let needed = (k - oldest_kept(self.length, k)) / HEAD * self.grid.columns;
        self.kept.drain(..self.kept.len() - needed);
        self.tail.advance(self.windows.iter().map(|window| [&window[..HEAD], &[]]));
        self.start = k;
    }

    fn tap(&self, channel: usize, j: usize) -> f64 {
        let kernels = self.grid.kernels;
        lane::<A>(&self.kernel[j * kernels + (channel / A::WIDTH).min(kernels - 1)], channel)
    }

    fn input(&self, channel: usize, k: usize) -> f64 {
        let (column, back) = (channel / A::WIDTH, self.start / HEAD - k / HEAD);
        let tick = match back {
            0 => &self.windows[column][HEAD..],
            _ => &self.kept[self.kept.len() - back * self.grid.columns + column],
        };
        lane::<A>(&tick[k % HEAD], channel)
    }
}

fn lane<A: Lanes>(row: &A::Row, channel: usize) -> f64 {
    let mut values = [0.0; 16];
    A::write(row, &mut values);
    values[channel % A::WIDTH]
}
