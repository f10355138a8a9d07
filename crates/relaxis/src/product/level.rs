//! One level of the multiway schedule, with its cached spectra.
//!
//! With blocks of size s, F_i is the spectrum of input block i, and W_j that of the kernel's
//! window [(j − 1)s, (j + 1)s). Block m receives the middle products Σ F_i·W_(m−i) over the
//! earlier blocks i of its run.

use super::engine::Shape;
use crate::ring::Ring;
use relaxis_ntt::support::ShortVec;
use std::ops::Range;

/// The operands, as far as a step may read them.
pub(crate) struct Operands<'a, R: Ring> {
    pub ring: &'a R,
    pub shape: Shape,
    pub a: &'a [R::Elem],
    /// The index of `a[0]`. Only a semi-relaxed product forgets old inputs.
    pub forgotten: usize,
    pub b: &'a [R::Elem],
    /// The start of the kernel, padded with zeros; for a square, of twice the series.
    pub head: &'a [R::Elem],
}

impl<'a, R: Ring> Operands<'a, R> {
    #[inline]
    fn a(&self, range: Range<usize>) -> &'a [R::Elem] {
        &self.a[range.start - self.forgotten..range.end - self.forgotten]
    }
}

/// The spectra of one online operand's blocks, and of the windows that they meet.
#[derive(Default)]
struct Side<S> {
    blocks: Vec<S>,
    /// W_j is at j − 1.
    windows: Vec<S>,
    /// How many windows are up to date.
    valid: usize,
}

pub(crate) struct Level<R: Ring> {
    /// Blocks have 2^`shift` values.
    pub shift: u32,
    /// Masks the place of a block in its run.
    run_mask: usize,
    /// How many windows the kernel reaches into.
    reach: usize,
    /// Masks the slot of a block's spectrum.
    slot_mask: usize,
    direct: bool,
    /// The spectra of the blocks before this one are computed, as far back as they are needed.
    transformed: usize,
    /// Blocks of a against windows of b, then blocks of b against windows of a.
    sides: [Side<R::Spectrum>; 2],
}

impl<R: Ring> Level<R> {
    /// A level with blocks of `size` in runs of `run` values, or in one run.
    pub fn new(
        size: usize,
        run: Option<usize>,
        kernel_length: Option<usize>,
        direct: bool,
    ) -> Self {
        let run_mask = run.map_or(usize::MAX, |run| run / size - 1);
        let reach = kernel_length.map(|length| length.saturating_sub(1).div_ceil(size));
        Self {
            shift: size.ilog2(),
            run_mask,
            reach: reach.unwrap_or(usize::MAX),
            slot_mask: reach.map_or(usize::MAX, |reach| reach.next_power_of_two() - 1) & run_mask,
            direct,
            transformed: 0,
            sides: Default::default(),
        }
    }

    /// The first input that this level reads after step `k`, when no block is skipped.
    pub fn oldest_needed(&self, k: usize) -> usize {
        let earlier_blocks = if self.direct { self.reach.min(self.run_mask) } else { 0 };
        (k >> self.shift).saturating_sub(earlier_blocks) << self.shift
    }

    /// The length of a run, if each block is summed directly from all the earlier ones of its run.
    #[inline]
    pub fn direct_run(&self) -> Option<usize> {
        (self.direct && self.run_mask < self.reach).then(|| (self.run_mask + 1) << self.shift)
    }

    /// How much of [`Operands::head`] block `m` reads.
    #[inline]
    pub fn head_needed(&self, m: usize) -> usize {
        if self.direct { ((m & self.run_mask).min(self.reach) + 1) << self.shift } else { 0 }
    }

    /// Adds to `out` what block `m` receives at this level.
    #[inline]
    pub fn contribute(
        &mut self,
        m: usize,
        on: &Operands<R>,
        out: &mut [R::Elem],
        scratch: &mut R::Scratch,
    ) {
        let count = (m & self.run_mask).min(self.reach);
        if count == 0 {
            return;
        }
        // In the first run of an online kernel, both operands end where block m begins.
        let opening = on.shape != Shape::Semi && m <= self.run_mask;
        match (self.direct, opening) {
            (true, false) => {
                let inputs = (m - count) << self.shift..m << self.shift;
                if on.shape == Shape::Full {
                    on.ring
                        .middle_both([(&on.a[inputs.clone()], on.b), (&on.b[inputs], on.a)], out);
                } else {
                    on.ring.middle_direct(on.a(inputs), on.head, out);
                }
            }
            (true, true) => Self::open_directly(m << self.shift, on, out),
            (false, false) => self.by_spectra(m, count, on, out, scratch),
            (false, true) => self.open_by_spectra(m, on, out, scratch),
        }
    }

    fn open_directly(known: usize, on: &Operands<R>, out: &mut [R::Elem]) {
        let mut window: ShortVec<_, 128> = on.b[..known].iter().cloned().collect();
        out.iter().for_each(|_| window.push(on.ring.zero()));
        on.ring.middle_direct(&on.a[..known], &window, out);
    }

    fn by_spectra(
        &mut self,
        m: usize,
        count: usize,
        on: &Operands<R>,
        out: &mut [R::Elem],
        scratch: &mut R::Scratch,
    ) {
        let (ring, size, mask) = (on.ring, 1 << self.shift, self.slot_mask);
        let sides = &mut self.sides[..if on.shape == Shape::Full { 2 } else { 1 }];
        if on.shape == Shape::Square && self.transformed <= self.run_mask {
            // The opening run used windows of a. From now on each pair stands for its mirror too.
            sides[0].valid = 0;
        }
        for (side, (inputs, kernel)) in sides.iter_mut().zip([(on.a, on.b), (on.b, on.a)]) {
            for i in self.transformed.max(m - count)..m {
                let values = &inputs[i * size - on.forgotten..][..size];
                ring.transform(size, values, slot(&mut side.blocks, i & mask), scratch);
            }
            while side.valid < count {
                let values = kernel.get(side.valid * size..).unwrap_or_default();
                let (values, window) =
                    (&values[..values.len().min(2 * size)], slot(&mut side.windows, side.valid));
                if on.shape == Shape::Square {
                    let doubled: Vec<_> = values.iter().map(|x| ring.add(x, x)).collect();
                    ring.transform(size, &doubled, window, scratch);
                } else {
                    ring.transform(size, values, window, scratch);
                }
                side.valid += 1;
            }
        }
        self.transformed = m;
        let mut pairs: ShortVec<_, 64> = ShortVec::default();
        for side in &*sides {
            for (j, window) in side.windows[..count].iter().enumerate() {
                pairs.push((&side.blocks[(m - 1 - j) & mask], window));
            }
        }
        ring.middle_sum(size, &pairs, out, scratch);
    }

    /// Block 0 of a would meet W_m, whose upper half is not known yet. It meets only the lower
    /// half, block m − 1 of b; the levels below take the rest, as block m of b against a's start.
    fn open_by_spectra(
        &mut self,
        m: usize,
        on: &Operands<R>,
        out: &mut [R::Elem],
        scratch: &mut R::Scratch,
    ) {
        let (ring, size, square) = (on.ring, 1 << self.shift, on.shape == Shape::Square);
        let [Side { blocks, windows, valid }, Side { blocks: others, .. }] = &mut self.sides;
        for i in self.transformed..m {
            ring.transform(size, &on.a[i * size..][..size], slot(blocks, i), scratch);
            // Only the last block of b is kept. The one before becomes the window.
            if !square {
                if i > 0 {
                    std::mem::swap(slot(windows, i - 1), &mut others[0]);
                }
                ring.transform(size, &on.b[i * size..][..size], slot(others, 0), scratch);
            }
            if i > 0 {
                let halves =
                    if square { (Some(&blocks[i - 1]), &blocks[i]) } else { (None, &others[0]) };
                ring.join(
                    size,
                    &on.b[(i - 1) * size..][..2 * size],
                    halves,
                    slot(windows, i - 1),
                    scratch,
                );
            }
        }
        (self.transformed, *valid) = (m, m - 1);
        let last = if square { &blocks[m - 1] } else { &others[0] };
        let mut pairs: ShortVec<_, 64> =
            (1..m).map(|i| (&blocks[i], &windows[m - i - 1])).collect();
        pairs.push((&blocks[0], last));
        ring.middle_sum(size, &pairs, out, scratch);
    }
}

/// The spectrum at `index`, which is made empty if it is new.
#[inline]
fn slot<S: Default>(spectra: &mut Vec<S>, index: usize) -> &mut S {
    if index >= spectra.len() {
        spectra.resize_with(index + 1, S::default);
    }
    &mut spectra[index]
}
