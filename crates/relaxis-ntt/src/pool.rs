//! The pool of threads for large blocks.

use crate::threads::threads;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::cell::Cell;
use std::sync::{Arc, Mutex, PoisonError};

/// Below this many words, waking another thread and filling its cache can cost more than it saves.
/// The tests share sooner, to stay quick.
const SHARED_WORDS: usize = if cfg!(test) { 1 << 18 } else { 1 << 20 };

thread_local! {
    /// Whether this thread is already sharing work. If it shared a chunk's own work too, it would
    /// wait for helpers that are busy with other chunks.
    static SHARING: Cell<bool> = const { Cell::new(false) };
}

/// The pool, if sharing `words` in chunks of `length` is allowed and pays. A caller that is already
/// a rayon worker keeps the work to itself.
#[inline]
pub(crate) fn helpers(words: usize, length: usize) -> Option<Arc<ThreadPool>> {
    let shared = words >= SHARED_WORDS && words > length && threads() > 1;
    (shared && !SHARING.get() && rayon::current_thread_index().is_none()).then(pool).flatten()
}

/// The threads that help the caller, started on first use. If the system refuses threads, the work stays on this one.
fn pool() -> Option<Arc<ThreadPool>> {
    static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    let mut slot = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    // A forked child inherits the pool without its threads, and must not touch it.
    std::mem::forget(slot.take_if(|(owner, _)| *owner != std::process::id()));
    let helpers = threads().max(2) - 1;
    if slot.as_ref().is_none_or(|(_, pool)| pool.current_num_threads() != helpers) {
        let pool = ThreadPoolBuilder::new().num_threads(helpers).build().ok()?;
        *slot = Some((std::process::id(), Arc::new(pool)));
    }
    slot.as_ref().map(|(_, pool)| Arc::clone(pool))
}

pub(crate) fn share<T: Send>(
    pool: &ThreadPool,
    words: &mut [T],
    length: usize,
    work: &(dyn Fn(usize, &mut [T]) + Sync),
) {
    // The caller takes chunks too: its cache is warm, and it need not wake up.
    let wanted = pool.current_num_threads().min(words.len().div_ceil(length) - 1);
    let chunks = Mutex::new(words.chunks_mut(length).enumerate());
    let next = || chunks.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain = || std::iter::from_fn(next).for_each(|(index, chunk)| work(index, chunk));
    SHARING.set(true);
    pool.in_place_scope(|scope| {
        (0..wanted).for_each(|_| scope.spawn(|_| drain()));
        drain();
    });
    SHARING.set(false);
}
