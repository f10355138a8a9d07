//! What a single series gets from all but the head of its kernel.

use super::Lanes;
use super::level::Level;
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
    next: usize,
    length: usize,
}

impl Bands {
    /// The largest block. The fixed primes have transforms of twice that.
    const MAX_SIZE: usize = 1 << 22;

    /// Sizes that rise by `ratio`, for a kernel of known `length` or an online one.
    pub fn new(tick: usize, ratio: usize, length: Option<usize>) -> Self {
        Self { tick, ratio, next: tick, length: length.unwrap_or(usize::MAX) }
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
        // A band starts two blocks in, which leaves the time of one block for its work.
        let size = (start / 2).max(self.tick);
        let end = size.saturating_mul(2 * self.ratio);
        // A band of only a block or two costs more than it saves.
        self.next = if end >= self.length / 2 { self.length } else { end };
        let (lags, is_sliced) = (start..self.next, size > self.tick);
        (start < self.length).then(|| Band { size: size.min(Self::MAX_SIZE), lags, is_sliced })
    }
}

/// The second operand of a [`Stream`].
#[derive(Clone, Copy)]
pub(crate) enum Kernel<'a, T> {
    Known(&'a [T]),
    /// It arrives with the inputs. Each band meets the inputs from its own start on, or in the
    /// `mirror` image from its end on, so that the two images hold each pair once.
    Online {
        mirror: bool,
    },
}

/// The terms of a product that lie in its [`Bands`].
pub(crate) trait Stream: Send + Sync {
    /// Takes a tick of inputs, and of the kernel if that is online. Writes the next tick of sums.
    fn advance(&mut self, values: [&[f64]; 2], sums: &mut [f64]);
}

struct Tail<A: Lanes> {
    lanes: A,
    /// The bands of an online kernel that have not begun.
    bands: Bands,
    mirror: bool,
    levels: Vec<Level<A>>,
    /// The steps so far.
    time: usize,
    /// A tick of inputs, of the kernel and of sums.
    rows: [Vec<A::Row>; 3],
}

pub(super) fn new<A: Lanes>(lanes: &A, bands: Bands, kernel: Kernel<'_, f64>) -> Box<dyn Stream> {
    let rows = [(); 3].map(|()| vec![A::Row::default(); bands.tick / A::WIDTH]);
    let mirror = matches!(kernel, Kernel::Online { mirror: true });
    let mut tail = Tail { lanes: lanes.clone(), bands, mirror, levels: Vec::new(), time: 0, rows };
    if let Kernel::Known(kernel) = kernel {
        while let Some(level) = tail.add_level(|_| 0) {
            level.prepare(lanes, kernel);
        }
    }
    Box::new(tail)
}

impl<A: Lanes> Tail<A> {
    /// Begins the next band, for the inputs from a row on that depends on its lags.
    fn add_level(&mut self, from: impl Fn(&Range<usize>) -> usize) -> Option<&mut Level<A>> {
        let mut band = self.bands.next()?;
        band.size /= A::WIDTH;
        band.lags = band.lags.start / A::WIDTH..band.lags.end.div_ceil(A::WIDTH);
        self.levels.push(Level::new(&self.lanes, &band, from(&band.lags)));
        self.levels.last_mut()
    }
}

impl<A: Lanes> Stream for Tail<A> {
    fn advance(&mut self, values: [&[f64]; 2], out: &mut [f64]) {
        if self.time == self.bands.next {
            let mirror = self.mirror;
            self.add_level(|lags| if mirror { lags.end } else { lags.start });
        }
        self.time += self.bands.tick;
        for (rows, values) in self.rows.iter_mut().zip(values) {
            rows.clear();
            rows.extend(values.chunks(A::WIDTH).map(A::row));
        }
        let [inputs, kernel, sums] = &mut self.rows;
        sums.fill(A::Row::default());
        // From the top down, so that the small terms of a decaying kernel are added first.
        for level in self.levels.iter_mut().rev() {
            level.advance(&self.lanes, self.time / A::WIDTH, [inputs, kernel], sums);
        }
        out.chunks_mut(A::WIDTH).zip(sums).for_each(|(out, row)| A::write(row, out));
    }
}
