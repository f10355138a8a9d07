//! How many threads large blocks may use.

use std::sync::atomic::{AtomicUsize, Ordering};

static THREADS: AtomicUsize = AtomicUsize::new(1);

/// Lets large blocks use up to `count` threads, in the whole process; 0 means one for each core,
/// which is also the most that is used. The default is 1. Results do not depend on it.
///
/// Without the feature `threads`, transforms stay on the calling thread.
pub fn set_threads(count: usize) {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let count = match count {
        0 => cores(),
        1 => 1,
        _ => count.min(cores()),
    };
    THREADS.store(count, Ordering::Relaxed);
}

/// How many threads large blocks may use.
#[inline]
pub fn threads() -> usize {
    THREADS.load(Ordering::Relaxed)
}

/// Calls `work(index, chunk)` for each chunk of `length` words, on several threads if that is
/// allowed and pays.
///
/// # Panics
/// If `length` is 0.
#[inline]
pub fn for_each_chunk(words: &mut [u32], length: usize, work: impl Fn(usize, &mut [u32]) + Sync) {
    #[cfg(feature = "threads")]
    if let Some(pool) = crate::pool::helpers(words.len(), length) {
        return crate::pool::share(&pool, words, length, &work);
    }
    words.chunks_mut(length).enumerate().for_each(|(index, chunk)| work(index, chunk));
}

/// Calls `work` for each item, on several threads if that is allowed and pays. All of it takes
/// about as long as a transform of `words`.
#[cfg_attr(not(feature = "threads"), expect(unused_variables))]
pub fn for_each_item<T: Send>(items: &mut [T], words: usize, work: &(dyn Fn(&mut T) + Sync)) {
    #[cfg(feature = "threads")]
    if let Some(pool) = crate::pool::helpers(words, words.div_ceil(items.len().max(1))) {
        return crate::pool::share(&pool, items, 1, &|_, item| work(&mut item[0]));
    }
    items.iter_mut().for_each(work);
}
