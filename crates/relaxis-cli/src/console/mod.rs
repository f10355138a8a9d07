//! Standard output and standard error, shared between a command and the thread that watches it.

mod format;
mod sink;
mod watch;

pub use format::{Format, Heading, Term};
pub use watch::supervise;

use crate::failure::{Failure, Outcome};
use format::Printer;
use sink::Sink;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Output is written in pieces of about this size, which is what a pipe holds.
const PIECE: usize = 1 << 16;

#[derive(Default)]
pub struct Console(Mutex<State>);

#[derive(Default)]
struct State {
    sink: Sink,
    /// Whole terms that are not written yet.
    pending: Vec<u8>,
    printer: Option<Printer>,
    /// Work done and work in all, if the latter is known.
    progress: Option<(usize, Option<usize>)>,
    /// A remark that is worth making only if the run turns out long.
    slow_note: Option<String>,
    /// Whether the terminal's last line shows the progress.
    status_shown: bool,
    /// Whether the terminal's last line holds output that will go on.
    line_open: bool,
}

impl Console {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Says how the terms that follow are written. Nothing is written before the first.
    pub fn begin(&self, format: Format, heading: Heading) {
        self.state().printer = Some(Printer::new(format, heading));
    }

    /// Writes terms, now or within a tick of the watcher.
    pub fn terms<T: Term>(&self, terms: &[T]) -> Outcome {
        let mut rest = terms;
        while !rest.is_empty() {
            // The lock is given up between pieces, so that Ctrl-C need not wait for the last.
            let state = &mut *self.state();
            let Some(printer) = &mut state.printer else { return Ok(()) };
            rest = &rest[printer.print(rest, &mut state.pending, PIECE)..];
            if state.pending.len() >= PIECE {
                state.flush()?;
            }
        }
        Ok(())
    }

    /// Writes a term that is a row.
    pub fn row<T: Term>(&self, entries: &[T]) -> Outcome {
        let state = &mut *self.state();
        let Some(printer) = &mut state.printer else { return Ok(()) };
        printer.print_row(entries, &mut state.pending);
        if state.pending.len() >= PIECE { state.flush() } else { Ok(()) }
    }

    /// Writes text that is not terms.
    pub fn text(&self, text: &[u8]) -> Outcome {
        let mut state = self.state();
        state.pending.extend_from_slice(text);
        state.flush()
    }

    pub fn flush(&self) -> Outcome {
        self.state().flush()
    }

    /// Writes a line to standard error, after `label`: "note" or "warning".
    pub fn remark(&self, label: &str, message: &str) {
        self.state().remark(label, message);
    }

    pub fn remark_if_slow(&self, message: String) {
        self.state().slow_note.get_or_insert(message);
    }

    pub fn progress(&self, done: usize, total: Option<usize>) {
        self.state().progress = Some((done, total));
    }
}

impl State {
    fn flush(&mut self) -> Outcome {
        if self.pending.is_empty() {
            return Ok(());
        }
        if self.sink.is_terminal() {
            self.clear_status();
            self.line_open = !self.pending.ends_with(b"\n");
        }
        let format = self.printer.as_ref().map_or(Format::Lines, Printer::format);
        let written = self.sink.write(&self.pending, |part| format.whole_terms(part));
        self.pending.clear();
        written
    }

    fn remark(&mut self, label: &str, message: &str) {
        // A failure to write is kept by the sink, and returned by the next flush.
        let _ = self.flush();
        self.say(&format!("{label}: {}", message.replace(char::is_control, " ")));
    }

    fn say(&mut self, line: &str) {
        self.clear_status();
        let start = if self.line_open && io::stderr().is_terminal() { "\n" } else { "" };
        self.line_open = false;
        tell(&format!("{start}{line}\n"));
    }

    fn show_status(&mut self, status: &str) {
        if !self.line_open {
            tell(&format!("\r{status}\x1b[K"));
            self.status_shown = true;
        }
    }

    fn clear_status(&mut self) {
        if std::mem::take(&mut self.status_shown) {
            tell("\r\x1b[K");
        }
    }

    /// Ends the output after its last whole term, reports a failure, and gives the exit status.
    fn finish(&mut self, outcome: Outcome) -> u8 {
        if let Some(printer) = &self.printer {
            printer.close(outcome.is_ok(), &mut self.pending);
        }
        let written = self.flush().and_then(|()| self.sink.health());
        self.printer = None;
        self.clear_status();
        let Err(failure) = written.and(outcome) else { return 0 };
        if let Some(report) = Failure::report(&failure) {
            self.say(&report);
        }
        failure.status()
    }
}

/// Writes to standard error. If that fails, there is nowhere to say so.
fn tell(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
