//! Passes a run's results to the page, with the terms as `--format lines` writes them.

use crate::page::{Fault, Listener, place};
use relaxis::equation::{Note, NoteKind, Observer, Progress, Terms};
use std::ops::ControlFlow;

/// Whole terms are handed over in pieces of about this size.
const PIECE: usize = 1 << 18;

/// What the page needs to find an entry, beside its text.
const INDEX_BYTES: usize = 8;

pub struct Relay<'a> {
    listener: &'a Listener,
    text: &'a str,
    lines: Vec<u8>,
    /// The bytes that the page holds, and how many it may.
    kept: u64,
    limit: u64,
    fault: Option<Fault>,
}

impl<'a> Relay<'a> {
    pub fn new(listener: &'a Listener, text: &'a str, limit: u32) -> Self {
        Self { listener, text, lines: Vec::new(), kept: 0, limit: limit.into(), fault: None }
    }

    /// The reason why it ended the run, if it did.
    pub fn finish(self) -> Result<(), Fault> {
        self.fault.map_or(Ok(()), Err)
    }

    /// Writes each value, and `separator` after it.
    fn write(&mut self, terms: &Terms, separator: u8) -> Result<(), Fault> {
        match terms {
            Terms::Decimal(terms) => terms.iter().try_for_each(|term| self.entry(term, separator)),
            Terms::Residues(terms) => terms
                .iter()
                .try_for_each(|&term| self.entry(itoa::Buffer::new().format(term), separator)),
            Terms::Floats(terms) => terms.iter().try_for_each(|term| {
                let mut buffer = zmij::Buffer::new();
                // Adding zero drops the sign of a zero.
                let text = buffer.format(term + 0.0);
                self.entry(text.strip_suffix(".0").unwrap_or(text), separator)
            }),
            Terms::Rows(rows) => rows.iter().try_for_each(|row| {
                self.write(row, b' ')?;
                self.lines.pop_if(|last| *last == b' ');
                self.end_line();
                Ok(())
            }),
            _ => Err(Fault::of("numbers", "the terms came in a form that cannot be shown")),
        }
    }

    fn entry(&mut self, text: &str, separator: u8) -> Result<(), Fault> {
        self.kept += (text.len() + INDEX_BYTES) as u64;
        if self.kept > self.limit {
            let message =
                format!("the text of the terms passed the limit of {} MiB", self.limit >> 20);
            return Err(Fault::of("memory", message));
        }
        self.lines.extend_from_slice(text.as_bytes());
        if separator == b'\n' {
            self.end_line()
        } else {
            self.lines.push(separator)
        }
        Ok(())
    }

    fn end_line(&mut self) {
        self.lines.push(b'\n');
        if self.lines.len() >= PIECE {
            self.flush();
        }
    }

    /// Hands over the whole lines, and drops a row that was cut short.
    fn flush(&mut self) {
        if let Some(last) = self.lines.iter().rposition(|&byte| byte == b'\n') {
            self.listener.terms(&self.lines[..=last]);
        }
        self.lines.clear();
    }
}

impl Observer for Relay<'_> {
    fn terms(&mut self, _first: usize, terms: Terms) -> ControlFlow<()> {
        self.fault = self.write(&terms, b'\n').err();
        // Nothing waits here, since a stop or a trap may come at any time.
        self.flush();
        if self.fault.is_none() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn note(&mut self, note: Note) {
        let is_warning = matches!(note.kind, NoteKind::Accuracy | NoteKind::Reading);
        self.listener.note(&note.message, is_warning, place(self.text, note.span()));
    }

    fn progress(&mut self, progress: Progress) -> ControlFlow<()> {
        self.listener.progress(progress.done, progress.total);
        ControlFlow::Continue(())
    }
}
