//! Products of two known series.

use crate::ring::Ring;
use std::collections::VecDeque;
use std::ops::Range;

/// The coefficients of `a`·`b` at `indices`.
pub(crate) fn product_range<R: Ring>(
    ring: &R,
    a: &[R::Elem],
    b: &[R::Elem],
    indices: Range<usize>,
) -> Vec<R::Elem> {
    let mut result = zeros(ring, indices.len());
    let count = (a.len() + b.len()).saturating_sub(indices.start + 1).min(indices.len());
    Spectra::default().product(ring, a, b, indices.start, &mut result[..count]);
    result
}

/// `n` zeros, on huge pages as far as they fill any.
pub(crate) fn zeros<R: Ring>(ring: &R, n: usize) -> Vec<R::Elem> {
    let values = ring.zeros(n);
    relaxis_ntt::support::prefer_huge_pages(&values);
    values
}

/// The memory of products by blocks, which one product leaves to the next.
pub(crate) struct Spectra<R: Ring> {
    scratch: R::Scratch,
    spare: Vec<R::Spectrum>,
}

/// A series that is ready to be multiplied by others.
pub(crate) struct Cut<'a, R: Ring> {
    pub values: &'a [R::Elem],
    size: usize,
    /// The spectra of its blocks of `size`, or none if direct sums are faster.
    blocks: Vec<R::Spectrum>,
}

impl<R: Ring> Default for Spectra<R> {
    fn default() -> Self {
        Self { scratch: Default::default(), spare: Vec::new() }
    }
}

impl<R: Ring> Spectra<R> {
    /// Overwrites `out` with the coefficients of `a`·`b` from index `from` on.
    pub fn product(
        &mut self,
        ring: &R,
        a: &[R::Elem],
        b: &[R::Elem],
        from: usize,
        out: &mut [R::Elem],
    ) {
        let end = from + out.len();
        let (a, b) = (&a[..a.len().min(end)], &b[..b.len().min(end)]);
        let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let count = (a.len() + b.len()).saturating_sub(from + 1).min(out.len());
        if from == 0 && a.len() >= ring.tuning().min_block && ring.try_product(a, b, out) {
            return;
        }
        out.fill(ring.zero());
        if !a.is_empty() && count > 0 {
            let a = self.cut(ring, a, count);
            self.add_products(ring, &[(&a, b)], from, &mut out[..count]);
            self.release(a);
        }
    }

    /// Prepares `values` for products of which `count` coefficients are wanted.
    pub fn cut<'a>(&mut self, ring: &R, values: &'a [R::Elem], count: usize) -> Cut<'a, R> {
        let (tuning, shortest) = (ring.tuning(), values.len().min(count));
        let size = shortest.next_power_of_two() / (tuning.branching / 2).max(1);
        let size = size.clamp(tuning.min_block, tuning.max_block);
        let blocks = if shortest < tuning.min_block { &[] } else { values }.chunks(size);
        Cut { values, size, blocks: blocks.map(|block| self.spectrum(ring, size, block)).collect() }
    }

    /// Takes back the memory of `cut`.
    pub fn release(&mut self, cut: Cut<R>) {
        self.spare.extend(cut.blocks);
    }

    /// Adds the products of all pairs, from index `from` on, to `out`. The cuts were made alike:
    /// from series of one length, and for one count.
    ///
    /// Output block m is the sum of middle products of block i of a cut and window m − i of its
    /// partner.
    pub fn add_products(
        &mut self,
        ring: &R,
        pairs: &[(&Cut<R>, &[R::Elem])],
        from: usize,
        out: &mut [R::Elem],
    ) {
        let (size, blocks) = (pairs[0].0.size, pairs[0].0.blocks.len());
        if blocks == 0 {
            for (Cut { values: a, .. }, b) in pairs {
                let start = from as isize - a.len() as isize;
                ring.middle_direct(a, &padded(ring, b, start, a.len() + out.len()), out);
            }
            return;
        }
        // The windows that the blocks meet now, pair by pair, or `None` for those that are zero.
        let mut windows = VecDeque::new();
        for m in 1 - blocks as isize..out.len().div_ceil(size) as isize {
            for (cut, b) in pairs.iter().rev() {
                let start = from as isize + (m - 1) * size as isize;
                windows.push_front(self.window(ring, cut, b, start));
            }
            let Ok(m) = usize::try_from(m) else { continue };
            let met = (0..blocks).flat_map(|i| pairs.iter().map(move |(cut, _)| &cut.blocks[i]));
            let met: Vec<_> =
                met.zip(&windows).filter_map(|(a, w)| Some((a, w.as_ref()?))).collect();
            if !met.is_empty() {
                let end = out.len().min((m + 1) * size);
                ring.middle_sum(size, &met, &mut out[m * size..end], &mut self.scratch);
            }
            self.spare.extend(windows.drain((blocks - 1) * pairs.len()..).flatten());
        }
        self.spare.extend(windows.into_iter().flatten());
    }

    /// The window of `b` from `start` on for the blocks of `cut`, unless they meet only zeros.
    fn window(
        &mut self,
        ring: &R,
        cut: &Cut<R>,
        b: &[R::Elem],
        start: isize,
    ) -> Option<R::Spectrum> {
        let (size, end) = (cut.size, (start + 2 * cut.size as isize).min(b.len() as isize));
        (end > (start + 1).max(0)).then(|| {
            match usize::try_from(start).map(|s| (s, &b[s..end as usize])) {
                // A square has both halves already.
                Ok((start, values))
                    if std::ptr::eq(cut.values, b)
                        && start % size == 0
                        && values.len() == 2 * size =>
                {
                    let mut window = self.spare.pop().unwrap_or_default();
                    let halves = (Some(&cut.blocks[start / size]), &cut.blocks[start / size + 1]);
                    ring.join(size, values, halves, &mut window, &mut self.scratch);
                    window
                }
                Ok((_, values)) => self.spectrum(ring, size, values),
                Err(_) => self.spectrum(ring, size, &padded(ring, b, start, end.abs_diff(start))),
            }
        })
    }

    fn spectrum(&mut self, ring: &R, size: usize, values: &[R::Elem]) -> R::Spectrum {
        let mut spectrum = self.spare.pop().unwrap_or_default();
        ring.transform(size, values, &mut spectrum, &mut self.scratch);
        spectrum
    }
}

/// `length` values of `b` from `start` on, with zeros outside it.
fn padded<R: Ring>(ring: &R, b: &[R::Elem], start: isize, length: usize) -> Vec<R::Elem> {
    let mut values = Vec::with_capacity(length);
    values.resize(start.min(0).unsigned_abs().min(length), ring.zero());
    let rest = b.get(start.max(0) as usize..).unwrap_or_default();
    values.extend_from_slice(&rest[..rest.len().min(length - values.len())]);
    values.resize(length, ring.zero());
    values
}
