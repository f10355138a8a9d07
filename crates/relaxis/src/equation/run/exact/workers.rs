//! Independent tasks on several threads, while the calling thread still hears its observer.

use crate::{Error, Result};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

/// As much as a main thread has, since tasks walk the same syntax tree.
const STACK: usize = 8 << 20;

/// A call that a task makes now and then. An error tells it to give up.
pub(super) type Poll<'a> = &'a mut dyn FnMut() -> Result<()>;

/// The results of tasks `0..count` in order, or the error from `poll` that ended them.
///
/// The calling thread takes part, and is the only one to call `poll`.
pub(super) fn map<T: Send>(
    count: usize,
    poll: Poll,
    task: &(dyn Fn(usize, Poll) -> Result<T> + Sync),
) -> Result<Vec<T>> {
    let (next, stopped) = (AtomicUsize::new(0), AtomicBool::new(false));
    let work = |poll: Poll| -> Result<Vec<(usize, T)>> {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        let run = |index| poll().and_then(|()| task(index, poll)).map(|result| (index, result));
        indices.take_while(|&index| index < count).map(run).collect()
    };
    let mut results = thread::scope(|scope| {
        let (sender, receiver) = channel();
        for _ in 1..relaxis_ntt::support::threads().min(count) {
            let (sender, work, stopped) = (sender.clone(), &work, &stopped);
            let mut poll =
                || if stopped.load(Relaxed) { Err(Error::interrupted()) } else { Ok(()) };
            // If the system refuses a thread, the others do its share.
            let builder = thread::Builder::new().stack_size(STACK);
            let _ = builder.spawn_scoped(scope, move || drop(sender.send(work(&mut poll))));
        }
        drop(sender);
        let mut gather = || {
            let mut results = work(poll)?;
            // A wait with a timeout needs the system's clock, which WebAssembly lacks.
            if results.len() == count {
                return Ok(results);
            }
            loop {
                match receiver.recv_timeout(Duration::from_millis(20)) {
                    Ok(more) => results.extend(more?),
                    Err(RecvTimeoutError::Timeout) => poll()?,
                    Err(RecvTimeoutError::Disconnected) => return Ok(results),
                }
            }
        };
        gather().inspect_err(|_: &Error| stopped.store(true, Relaxed))
    })?;
    results.sort_unstable_by_key(|(index, _)| *index);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}
