//! What a product gets from all but the head of its kernel.

use super::level::Level;
use super::{Grid, Lanes};
use std::ops::Range;

/// A stretch of the kernel that is cut into blocks of one size.
#[derive(Clone, Debug)]
pub(crate) struct Band {
    pub size: usize,
    pub lags: Range<usize>,
    /// Whether a block's work is spread over the ticks of the next block.
    pub is_sliced: bool,
}

/// The bands of a kernel, from the end of its head on.
#[derive(Clone, Debug)]
pub(crate) struct Bands {
    /// The length of the head and of the smallest block. Work is done once in so many steps.
    pub tick: usize,
    ratio: usize,
    /// How many of its blocks lie before a band.
    lead: usize,
    next: usize,
    length: usize,
}

impl Bands {
    /// The largest block. The fixed primes have transforms of twice that.
    const MAX_SIZE: usize = 1 << 22;

    /// Bands whose work is done at once, with sizes that rise by `ratio`.
    pub(super) fn prompt(tick: usize, ratio: usize, length: usize) -> Self {
        Self { tick, ratio, lead: 1, next: tick, length }
    }

    /// Bands whose work is sliced, for a kernel of known `length` or an online one.
    pub fn sliced(tick: usize, ratio: usize, length: Option<usize>) -> Self {
        Self { lead: 2, ..Self::prompt(tick, ratio, length.unwrap_or(usize::MAX)) }
    }

    /// The largest block that any of them has.
    pub fn top(&self) -> usize {
        self.clone().last().map_or(self.tick, |band| band.size)
    }
}

impl Iterator for Bands {
    type Item = Band;

    fn next(&mut self) -> Option<Band> {
        let start = self.next;
        let size = (start / self.lead).max(self.tick);
        let end = size.saturating_mul(self.lead * self.ratio);
        // A band of only a block or two costs more than it saves.
        self.next = if end >= self.length / (4 - self.lead) { self.length } else { end };
        let (lags, is_sliced) = (start..self.next, self.lead > 1 && size > self.tick);
        (start < self.length).then(|| Band { size: size.min(Self::MAX_SIZE), lags, is_sliced })
    }
}

/// The second operand of a [`Tail`].
#[derive(Clone, Copy)]
pub(crate) enum Kernel<'a, T> {
    Known(&'a [T]),
    /// It arrives with the inputs. Each band meets the inputs from its own start on, or in the
    /// `mirror` image from its end on, so that the two images hold each pair once.
    Online {
        mirror: bool,
    },
}

pub(super) struct Tail<A: Lanes> {
    lanes: A,
    grid: Grid,
    /// The bands of an online kernel that have not begun.
    bands: Bands,
    mirror: bool,
    levels: Vec<Level<A>>,
    /// The rows so far.
    time: usize,
    /// The outputs of the current tick, column by column.
    pub sums: Vec<A::Row>,
}

impl<A: Lanes> Tail<A> {
    /// Sliced bands and an online kernel are for a single column.
    pub fn new(lanes: &A, grid: Grid, bands: Bands, kernel: Kernel<'_, A::Row>) -> Self {
        let sums = vec![A::Row::default(); grid.columns * bands.tick / grid.per_row];
        let mirror = matches!(kernel, Kernel::Online { mirror: true });
        let levels = Vec::with_capacity(bands.clone().count());
        let mut tail = Self { lanes: lanes.clone(), grid, bands, mirror, levels, time: 0, sums };
        if let Kernel::Known(kernel) = kernel {
            while let Some(level) = tail.add_level(|_| 0) {
                level.prepare(lanes, kernel);
            }
        }
        tail
    }

    /// Begins the next band, for the inputs from a row on that depends on its lags.
    fn add_level(&mut self, from: impl Fn(&Range<usize>) -> usize) -> Option<&mut Level<A>> {
        let (mut band, per_row) = (self.bands.next()?, self.grid.per_row);
        band.size /= per_row;
        band.lags = band.lags.start / per_row..band.lags.end.div_ceil(per_row);
        self.levels.push(Level::new(&self.lanes, self.grid, &band, from(&band.lags)));
        self.levels.last_mut()
    }

    /// Takes each column's tick of inputs, and of the kernel if that is online, and finds the next
    /// sums.
    pub fn advance<'a>(&mut self, rows: impl Iterator<Item = [&'a [A::Row]; 2]>) {
        let (tick, mirror) = (self.bands.tick / self.grid.per_row, self.mirror);
        if self.time * self.grid.per_row == self.bands.next {
            self.add_level(|lags| if mirror { lags.end } else { lags.start });
        }
        self.time += tick;
        for (column, (rows, sums)) in rows.zip(self.sums.chunks_mut(tick)).enumerate() {
            sums.fill(A::Row::default());
            // From the top down, so that the small terms of a decaying kernel are added first.
            for level in self.levels.iter_mut().rev() {
                level.advance(&self.lanes, (column, self.time), rows, sums);
            }
        }
    }
}

/// The [`Tail`] of a product of single series.
pub(crate) trait Stream: Send + Sync {
    /// [`Tail::advance`], where a known kernel has no values.
    fn advance(&mut self, values: [&[f64]; 2], sums: &mut [f64]);
}

struct Series<A: Lanes> {
    tail: Tail<A>,
    rows: [Vec<A::Row>; 2],
}

pub(super) fn stream<A: Lanes>(
    lanes: &A,
    bands: Bands,
    kernel: Kernel<'_, f64>,
) -> Box<dyn Stream> {
    let rows = [(); 2].map(|()| Vec::with_capacity(bands.tick / A::WIDTH));
    let grid = Grid { columns: 1, kernels: 1, per_row: A::WIDTH };
    let tail = match kernel {
        Kernel::Online { mirror } => Tail::new(lanes, grid, bands, Kernel::Online { mirror }),
        Kernel::Known(values) => {
            let mut kernel = crate::product::reserved(values.len().div_ceil(A::WIDTH));
            kernel.extend(values.chunks(A::WIDTH).map(A::row));
            let mut tail = Tail::new(lanes, grid, bands, Kernel::Known(&kernel));
            tail.levels.iter_mut().for_each(Level::settle);
            tail
        }
    };
    Box::new(Series { tail, rows })
}

impl<A: Lanes> Stream for Series<A> {
    fn advance(&mut self, values: [&[f64]; 2], sums: &mut [f64]) {
        for (rows, values) in self.rows.iter_mut().zip(values) {
            rows.clear();
            rows.extend(values.chunks(A::WIDTH).map(A::row));
        }
        self.tail.advance(std::iter::once(self.rows.each_ref().map(Vec::as_slice)));
        sums.chunks_mut(A::WIDTH).zip(&self.tail.sums).for_each(|(out, row)| A::write(row, out));
    }
}
