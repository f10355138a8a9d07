//! The other side of an [`Executor`](super::Executor): from a task's bytes to its result's.

use super::brief::Brief;
use super::crew::{Tag, Task};
use super::wire::{self, Wire};
use super::workers::Poll;
use super::{lift, rows, window};
use crate::Result;

/// Does the tasks of one exact run. It serves the Python package alone, and may change.
#[derive(Debug)]
pub struct Worker(Brief);

impl Worker {
    /// Reads what [`Executor::begin`](super::Executor::begin) was given.
    pub fn new(brief: &[u8]) -> Result<Self> {
        wire::read(brief).map(Self)
    }

    /// The result of a task, found on this thread. `stop` is as for `Problem::interrupt_when`.
    pub fn run(
        &self,
        task: &[u8],
        stop: impl Fn() -> bool + Send + Sync + 'static,
    ) -> Result<Vec<u8>> {
        let mut brief = self.0.clone();
        brief.problem = brief.problem.interrupt_when(stop);
        let poll = &mut || brief.problem.poll();
        let (&tag, task) = task.split_first().ok_or_else(wire::damaged)?;
        let is = |own: Tag| tag == own as u8;
        let result = if is(Tag::Witness) {
            answer(&wire::read::<window::Run<u64>>(task)?, &brief, poll)
        } else if is(Tag::Carrier) {
            answer(&wire::read::<window::Run<u32>>(task)?, &brief, poll)
        } else if is(Tag::Rows) {
            answer(&wire::read::<rows::Run>(task)?, &brief, poll)
        } else if is(Tag::Lift) {
            lift::with_part(task, |part| answer(part, &brief, poll))
        } else {
            Err(wire::damaged())
        };
        // A run that was stopped must not pass for that of an unlucky prime.
        poll().and(result)
    }
}

fn answer(task: &impl Task, brief: &Brief, poll: Poll) -> Result<Vec<u8>> {
    task.run(brief, poll).map(|output| wire::written(|out| output.put(out)))
}
