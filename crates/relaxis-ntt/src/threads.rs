//! The optional pool of threads for large blocks.

use rayon::{ThreadPool, ThreadPoolBuilder};
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// Below this many words, waking another thread and filling its cache can cost more than it saves.
/// The tests share sooner, to stay quick.
const SHARED_WORDS: usize = if cfg!(test) { 1 << 18 } else { 1 << 20 };

static THREADS: AtomicUsize = AtomicUsize::new(1);

thread_local! {
    /// Whether this thread is already sharing work. If it shared a chunk's own work too, it would
    /// wait for helpers that are busy with other chunks.
    static SHARING: Cell<bool> = const { Cell::new(false) };
}

/// Lets large blocks use up to `count` threads, in the whole process; 0 means one for each core,
/// which is also the most that is used. The default is 1. Results do not depend on it.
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

/// Calls `work(index, chunk)` for each chunk of `length` words, on several threads if that is
/// allowed and pays. A caller that is already a rayon worker keeps the work to itself.
///
/// # Panics
/// If `length` is 0.
#[inline]
pub fn for_each_chunk(words: &mut [u32], length: usize, work: impl Fn(usize, &mut [u32]) + Sync) {
    let shared = words.len() >= SHARED_WORDS && words.len() > length && threads() > 1;
    match (shared && !SHARING.get() && rayon::current_thread_index().is_none()).then(pool).flatten()
    {
        Some(pool) => share(&pool, words, length, &work),
        None => words.chunks_mut(length).enumerate().for_each(|(index, chunk)| work(index, chunk)),
    }
}

fn share(
    pool: &ThreadPool,
    words: &mut [u32],
    length: usize,
    work: &(dyn Fn(usize, &mut [u32]) + Sync),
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
