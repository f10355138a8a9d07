//! Who does the tasks of an exact run: this process's threads, or the workers of an executor.

use super::brief::Brief;
use super::wire::{self, Wire};
use super::workers::{self, Poll};
use crate::Result;
use std::fmt::Debug;
use std::sync::OnceLock;

/// Has tasks done elsewhere, each by a [`Worker`](super::Worker) of this same version. It serves
/// the Python package alone, and may change.
///
/// It is called on the thread that started the run, and serves one run at a time.
pub trait Executor: Debug + Send + Sync {
    /// How many tasks it runs at once, or 0 if it takes no more.
    fn width(&self) -> usize;

    /// Takes what workers are made from for the tasks that follow.
    fn begin(&self, brief: &[u8]) -> Result<()>;

    /// For each task its result, or `None` to leave it to the caller's threads.
    fn run(&self, tasks: Vec<Vec<u8>>) -> Result<Vec<Option<Vec<u8>>>>;
}

/// The first byte of a task.
#[derive(Clone, Copy)]
pub(super) enum Tag {
    Witness,
    Carrier,
    Rows,
    Lift,
}

/// A piece of a run that needs no other, and can be repeated.
pub(super) trait Task: Sync {
    const TAG: Tag;
    type Output: Wire + Send;

    fn run(&self, brief: &Brief, poll: Poll) -> Result<Self::Output>;

    /// Writes what another process needs, beside the brief, to run it.
    fn describe(&self, out: &mut Vec<u8>);
}

pub(super) struct Crew {
    pub brief: Brief,
    /// Set once the executor has the brief.
    briefed: OnceLock<()>,
}

impl Crew {
    pub fn new(brief: Brief) -> Self {
        Self { brief, briefed: OnceLock::new() }
    }

    /// How many tasks the executor runs at once, if there is one that still takes any.
    pub fn remote_width(&self) -> Option<usize> {
        Some(self.brief.problem.executor.as_ref()?.width()).filter(|&width| width > 0)
    }

    /// How many primes to take after `taken`, where `wanted` would do, so that no one idles.
    ///
    /// An executor's rounds cost a trip each, so they go faster towards the number that is `likely`
    /// in the end, if such a count `fits`. Many workers multiply the primes only a few times.
    pub fn round(
        &self,
        wanted: usize,
        [taken, likely]: [usize; 2],
        fits: impl Fn(usize) -> bool,
    ) -> usize {
        let bold = likely.saturating_sub(taken).min(taken / 2).max(wanted);
        let filled = |width: usize| bold.next_multiple_of(width.min(2 * (taken + wanted) + 8));
        let remote = self.remote_width().map(filled).filter(|&count| fits(count));
        remote.unwrap_or_else(|| wanted.next_multiple_of(relaxis_ntt::support::threads()))
    }

    /// The results of the tasks in order, from the executor if there is one.
    pub fn share<T: Task>(&self, tasks: &[T], poll: Poll) -> Result<Vec<T::Output>> {
        let executor = self.brief.problem.executor.as_ref().filter(|own| own.width() > 0);
        let Some(executor) = executor else { return self.keep(tasks, poll) };
        if self.briefed.set(()).is_ok() {
            executor.begin(&wire::written(|out| self.brief.put(out)))?;
        }
        let describe = |task: &T| {
            let mut out = vec![T::TAG as u8];
            task.describe(&mut out);
            out
        };
        self.finish(tasks, &executor.run(tasks.iter().map(describe).collect())?, poll)
    }

    /// The same from this process's threads.
    pub fn keep<T: Task>(&self, tasks: &[T], poll: Poll) -> Result<Vec<T::Output>> {
        self.finish(tasks, &[], poll)
    }

    /// Reads the results that have come, and runs the other tasks.
    fn finish<T: Task>(
        &self,
        tasks: &[T],
        results: &[Option<Vec<u8>>],
        poll: Poll,
    ) -> Result<Vec<T::Output>> {
        workers::map(tasks.len(), poll, &|i, poll| match results.get(i) {
            Some(Some(bytes)) => wire::read(bytes),
            _ => tasks[i].run(&self.brief, poll),
        })
    }
}
