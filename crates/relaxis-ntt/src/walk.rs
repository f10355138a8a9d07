//! The order in which a transform visits its words.

use crate::Backend;
use crate::kernels::{self, Chunk, MIN_VECTORS, Roots};
use crate::support::for_each_chunk;
use crate::twiddles::Twiddles;

/// Words that go through all their remaining layers while they are in the first-level cache.
const CHUNK: usize = 1 << 11;

/// A transform length, cut into independent parts and those into chunks.
pub(crate) struct Walk<'a> {
    pub backend: Backend,
    pub roots: Roots<'a>,
    pub part: usize,
    n: usize,
    points: bool,
}

impl<'a> Walk<'a> {
    /// `n` is a power of two from [`MIN_VECTORS`] up to the longest transform.
    #[inline]
    pub fn new(backend: Backend, twiddles: &'a Twiddles, n: usize, points: bool) -> Self {
        let backend = backend.at_most(n / MIN_VECTORS);
        let roots = twiddles.roots(if points { n } else { n / backend.lanes() });
        Self { backend, roots, part: if n / 4 >= CHUNK { n / 4 } else { n }, n, points }
    }

    #[inline]
    pub fn chunks(&self, index: usize) -> impl Iterator<Item = Chunk> {
        let (part_start, block, length) = (index * self.part, self.n / 4, self.part.min(CHUNK));
        let first = Chunk { part_start, block, start: 0, length, points: self.points };
        (0..self.part.div_ceil(CHUNK)).map(move |i| Chunk { start: i * CHUNK, ..first })
    }

    /// Takes `values` through the first two layers into `out`, which has the walk's length.
    #[inline]
    pub fn split_top(&self, values: &[u32], out: &mut [u32]) {
        if values.len() == self.n || values.len() == self.n / 2 {
            let (padded, out) = (values.len() < self.n, &mut out[..self.n]);
            // SAFETY: both lengths are as the kernel needs, and n is a multiple of eight vectors.
            unsafe { kernels::split_top(self.backend, &self.roots, Some(values), padded, out) }
        } else {
            out[..values.len()].copy_from_slice(values);
            self.split_top_in_place(values.len(), out);
        }
    }

    /// The same for `count` values that are already in `data`.
    pub fn split_top_in_place(&self, count: usize, data: &mut [u32]) {
        let padded = count <= self.n / 2;
        data[count..if padded { self.n / 2 } else { self.n }].fill(0);
        // SAFETY: n is a multiple of eight vectors.
        unsafe { kernels::split_top(self.backend, &self.roots, None, padded, &mut data[..self.n]) }
    }

    /// Takes `data`, which has the walk's length, through the remaining layers.
    #[inline]
    pub fn descend(&self, data: &mut [u32]) {
        for_each_chunk(&mut data[..self.n], self.part, |index, part| {
            // SAFETY: the chunks lie in the part.
            self.chunks(index).for_each(|chunk| unsafe {
                kernels::descend(self.backend, &self.roots, part, &chunk)
            });
        });
    }
}

/// A slice whose disjoint parts go to different threads.
pub(crate) struct SharedWords(*mut [u32]);

// SAFETY: `part` leaves it to the caller to keep threads apart.
unsafe impl Sync for SharedWords {}

impl SharedWords {
    pub fn new(words: &mut [u32]) -> Self {
        Self(words)
    }

    /// # Safety
    /// The part lies in the slice, which still lives, and nothing else uses the part meanwhile.
    pub unsafe fn part<'a>(&self, index: usize, length: usize) -> &'a mut [u32] {
        debug_assert!((index + 1) * length <= self.0.len());
        // SAFETY: by the caller's promise.
        unsafe { std::slice::from_raw_parts_mut(self.0.cast::<u32>().add(index * length), length) }
    }
}
