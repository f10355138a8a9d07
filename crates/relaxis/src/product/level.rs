//! One level of the multiway schedule.
//!
//! Block m of a product receives the middle products Σ F_i·W_(m−i) over the earlier blocks i of its
//! run, where F_i is the spectrum of a block of one operand, and W_j that of a window of the other.

use super::engine::Shape;
use super::network::Pair;
use super::pool::Pool;
use crate::ring::Ring;
use relaxis_ntt::support::ShortVec;

/// The products of a sum, as far as a step may read them.
pub(crate) struct Operands<'a, 'v, R: Ring> {
    pub ring: &'a R,
    pub pairs: &'a [Pair<R::Elem>],
    /// The values of each pair. The first operand ends at `end`, and may lack its start.
    pub values: &'a dyn Fn(usize) -> [&'v [R::Elem]; 2],
    pub end: usize,
}

pub(crate) struct Level {
    /// Blocks have 2^`shift` values.
    pub shift: u32,
    /// Masks the place of a block in its run.
    run_mask: usize,
    /// How many windows the kernels reach into.
    reach: usize,
    direct: bool,
}

impl Level {
    /// A level with blocks of `size` in runs of `run` values, or in one run.
    pub fn new(
        size: usize,
        run: Option<usize>,
        kernel_length: Option<usize>,
        direct: bool,
    ) -> Self {
        Self {
            shift: size.ilog2(),
            run_mask: run.map_or(usize::MAX, |run| run / size - 1),
            reach: kernel_length.map_or(usize::MAX, |n| n.saturating_sub(1).div_ceil(size)),
            direct,
        }
    }

    /// The length of a run, if each block is summed directly from all the earlier ones of its run.
    #[inline]
    pub fn direct_run(&self) -> Option<usize> {
        (self.direct && self.run_mask < self.reach).then(|| (self.run_mask + 1) << self.shift)
    }

    /// How many earlier blocks reach block `m` at this level.
    #[inline]
    pub fn count(&self, m: usize) -> usize {
        (m & self.run_mask).min(self.reach)
    }

    /// How much of the head of a pair block `m` reads.
    #[inline]
    pub fn head_needed(&self, m: usize) -> usize {
        if self.direct { (self.count(m) + 1) << self.shift } else { 0 }
    }

    /// Whether block `m` is in the first run of an online kernel, so that both operands end where
    /// it begins.
    #[inline]
    fn opens(&self, m: usize, shape: Shape) -> bool {
        shape != Shape::Semi && m <= self.run_mask
    }

    /// Adds to `out` what block `m` receives at this level.
    #[inline]
    pub fn contribute<R: Ring>(
        &self,
        m: usize,
        on: &Operands<R>,
        pool: &mut Pool<R>,
        out: &mut [R::Elem],
    ) {
        match self.count(m) {
            0 => {}
            _ if self.direct => self.directly(m, on, out),
            _ => self.by_spectra(m, on, pool, out),
        }
    }

    fn directly<R: Ring>(&self, m: usize, on: &Operands<R>, out: &mut [R::Elem]) {
        let (ring, from, to) = (on.ring, (m - self.count(m)) << self.shift, m << self.shift);
        for (index, pair) in on.pairs.iter().enumerate() {
            let [a, b] = (on.values)(index);
            let recent = &a[a.len() - (on.end - from)..][..to - from];
            if self.opens(m, pair.shape) {
                let mut window: ShortVec<_, 128> = b[..to].iter().cloned().collect();
                out.iter().for_each(|_| window.push(ring.zero()));
                ring.middle_direct(recent, &window, out);
            } else if pair.shape == Shape::Full {
                ring.middle_both([(recent, b), (&b[from..to], a)], out);
            } else {
                ring.middle_direct(recent, &pair.head, out);
            }
        }
    }

    /// In an opening run, block 0 of a would meet W_m, whose upper half is not known yet. It meets
    /// only the lower half, block m − 1 of b; the levels below take the rest, as block m of b against
    /// a's start. Later, each pair of blocks of a square stands for its mirror too.
    fn by_spectra<R: Ring>(
        &self,
        m: usize,
        on: &Operands<R>,
        pool: &mut Pool<R>,
        out: &mut [R::Elem],
    ) {
        let (ring, size, count) = (on.ring, 1 << self.shift, self.count(m));
        let sides = |pair: &Pair<_>| if self.opens(m, pair.shape) { 1 } else { pair.sides() };
        if m.checked_sub(2) == Some(self.run_mask) {
            let squares = on.pairs.iter().filter(|pair| pair.shape == Shape::Square);
            squares.for_each(|pair| pool.fill(ring, pair.operands[0], size).turn_to_doubled());
        }
        for (index, pair) in on.pairs.iter().enumerate() {
            let values = (on.values)(index);
            for side in 0..sides(pair) {
                let first = if side == 0 { on.end - values[0].len() } else { 0 };
                let own = &mut pool.fill(ring, pair.operands[side], size);
                own.blocks(m - count..m, count, values[side], first);
                let other = &mut pool.fill(ring, pair.operands[1 - side], size);
                if self.opens(m, pair.shape) {
                    other.joined_windows(m, values[1]);
                } else {
                    other.windows(1..count + 1, pair.shape == Shape::Square, values[1 - side]);
                }
            }
        }
        let (shelf, scratch) = pool.open(size);
        let mut met: ShortVec<_, 64> = ShortVec::default();
        for pair in on.pairs {
            let opens = self.opens(m, pair.shape);
            for side in 0..sides(pair) {
                let (own, other) = (shelf(pair.operands[side]), shelf(pair.operands[1 - side]));
                let doubled = pair.shape == Shape::Square && !opens;
                for j in 1..count + usize::from(!opens) {
                    met.push((own.block(m - j), other.window(j, doubled)));
                }
                if opens {
                    met.push((own.block(0), other.block(m - 1)));
                }
            }
        }
        ring.middle_sum(size, &met, out, scratch);
    }
}
