//! The products of many channels, a lane each.

use super::tail::Tail;
use super::{Bands, Kernel, Lanes};
use crate::product::relaxed::{grain, oldest_kept};
use crate::product::reserved;
use relaxis_ntt::support::widest;
use std::collections::VecDeque;
use std::sync::Arc;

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

/// As many channels as a row has lanes.
#[derive(Clone)]
struct Column<A: Lanes> {
    /// The inputs of the last tick and of this one.
    window: [A::Row; 2 * HEAD],
    kernel: Arc<Vec<A::Row>>,
    tail: Tail<A>,
    /// The inputs before this tick.
    kept: VecDeque<A::Row>,
}

struct Table<A: Lanes> {
    lanes: A,
    columns: Vec<Column<A>>,
    /// The step at which this tick began.
    start: usize,
}

/// See [`Machine::columns`](super::Machine::columns).
pub(super) fn new<A: Lanes>(
    lanes: &A,
    (length, channels, shared): (usize, usize, bool),
    tap: &mut dyn FnMut(usize, &mut [f64]),
) -> Box<dyn Columns> {
    let count = channels.div_ceil(A::WIDTH);
    let mut kernels: Vec<_> =
        (0..if shared { 1 } else { count }).map(|_| reserved(length)).collect();
    let mut values = vec![0.0; if shared { A::WIDTH } else { channels }];
    for j in 0..length {
        tap(j, &mut values);
        if shared {
            let first = values[0];
            values.fill(first);
        }
        let rows = values.chunks(A::WIDTH).map(A::row);
        kernels.iter_mut().zip(rows).for_each(|(kernel, row)| kernel.push(row));
    }
    let column = |kernel: Vec<A::Row>| Column {
        window: [A::Row::default(); 2 * HEAD],
        tail: Tail::new(lanes, 1, Bands::bank(length), Kernel::Known(&kernel)),
        kernel: Arc::new(kernel),
        kept: VecDeque::new(),
    };
    let mut columns: Vec<_> = kernels.into_iter().map(column).collect();
    // Clones share the kernel and its spectra.
    (columns.len()..count).for_each(|_| columns.push(columns[0].clone()));
    Box::new(Table { lanes: lanes.clone(), columns, start: 0 })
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
        widest(
            #[inline(always)]
            || {
                for (column, values) in self.columns.iter_mut().zip(values.chunks_mut(A::WIDTH)) {
                    if push {
                        column.window[HEAD + place] = A::row(values);
                    }
                    let taps = column.kernel.get(first..column.kernel.len().min(HEAD));
                    let (taps, inputs) =
                        (taps.unwrap_or(&[]), &column.window[..=HEAD + place - first]);
                    let (start, inputs) =
                        (column.tail.sums[place], &inputs[inputs.len() - taps.len()..]);
                    A::write(&self.lanes.dot_rows(start, inputs, taps), values);
                }
            },
        );
    }

    fn advance(&mut self, k: usize) {
        for Column { window, kernel, tail, kept } in &mut self.columns {
            window.copy_within(HEAD.., 0);
            tail.advance([&window[..HEAD], &[]]);
            kept.reserve_exact(3 * grain(kernel.len()) - kept.len());
            kept.extend(&window[..HEAD]);
            kept.drain(..kept.len() - (k - oldest_kept(kernel.len(), k)));
        }
        self.start = k;
    }

    fn tap(&self, channel: usize, j: usize) -> f64 {
        lane::<A>(&self.columns[channel / A::WIDTH].kernel[j], channel)
    }

    fn input(&self, channel: usize, k: usize) -> f64 {
        let Column { window, kept, .. } = &self.columns[channel / A::WIDTH];
        match k.checked_sub(self.start) {
            Some(place) => lane::<A>(&window[HEAD + place], channel),
            None => lane::<A>(&kept[kept.len() - (self.start - k)], channel),
        }
    }
}

fn lane<A: Lanes>(row: &A::Row, channel: usize) -> f64 {
    let mut values = [0.0; 16];
    A::write(row, &mut values);
    values[channel % A::WIDTH]
}
