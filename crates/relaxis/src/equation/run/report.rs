//! The solver's side of an [`Observer`].

use super::{Note, NoteKind, Observer, Progress, Terms};
use crate::{Error, Result};
use std::ops::{ControlFlow, Range};
use web_time::{Duration, Instant};

/// A slow way is worth a note once the run has lasted this long.
const PATIENCE: Duration = Duration::from_secs(1);

/// Keeps track of what was delivered, so that one way of solving can take over from another.
pub(super) struct Report<'a> {
    observer: &'a mut dyn Observer,
    /// The indices that are not delivered yet.
    pending: Range<usize>,
    /// A hash of the residues that are.
    digest: u64,
    done: usize,
    said: Vec<Note>,
    held: Vec<Note>,
    start: Instant,
}

impl<'a> Report<'a> {
    pub fn new(observer: &'a mut dyn Observer, pending: Range<usize>) -> Self {
        let (said, held) = Default::default();
        Self { observer, pending, digest: 0, done: 0, said, held, start: Instant::now() }
    }

    /// The indices that are not delivered yet.
    pub fn pending(&self) -> Range<usize> {
        self.pending.clone()
    }

    /// Of values that begin at index `first`, those that are pending.
    pub fn fresh<'v, T>(&self, first: usize, values: &'v [T]) -> &'v [T] {
        values.get(self.pending.start - first..).unwrap_or_default()
    }

    /// Delivers the next pending terms.
    pub fn deliver(&mut self, terms: Terms) -> Result<()> {
        if terms.is_empty() {
            return Ok(());
        }
        let first = self.pending.start;
        self.pending.start += terms.len();
        if let Terms::Residues(terms) = &terms {
            self.digest =
                terms.iter().fold(self.digest, |digest, &term| Self::digest(digest, term));
        }
        interruption(self.observer.terms(first, terms))
    }

    /// The hash of some residues with one more. That of none is 0.
    pub fn digest(digest: u64, term: u64) -> u64 {
        (digest.rotate_left(23) ^ term).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }

    /// Whether the residues delivered so far have this hash.
    pub fn has_delivered(&self, digest: u64) -> bool {
        self.digest == digest
    }

    /// Says that at least `done` coefficients are computed, and lets the observer stop the run.
    pub fn progress(&mut self, done: usize) -> Result<()> {
        if !self.held.is_empty() && self.start.elapsed() > PATIENCE {
            std::mem::take(&mut self.held).into_iter().for_each(|note| self.note(note));
        }
        self.done = self.done.max(done);
        let progress = Progress { done: self.done, total: self.pending.end };
        interruption(self.observer.progress(progress))
    }

    pub fn note(&mut self, note: Note) {
        if !self.said.contains(&note) {
            self.said.push(note.clone());
            self.observer.note(note);
        }
    }

    /// Says why the run is slow, if it turns out to be.
    pub fn note_if_slow(&mut self, message: String) {
        self.held.push(Note::new(NoteKind::Slow, message));
    }
}

fn interruption(flow: ControlFlow<()>) -> Result<()> {
    flow.continue_value().ok_or_else(Error::interrupted)
}
