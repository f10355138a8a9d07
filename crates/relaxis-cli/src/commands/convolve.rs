//! `relaxis convolve`.

use super::filter::{self, Filter};
use crate::console::{Console, Format, Heading};
use crate::failure::{Failure, Outcome};
use crate::flags::Convolve;
use crate::input::{Fault, Literal, Notes, Row, Stream, Wanted};
use crate::memory::Budget;
use crate::reader::{Reader, in_array, zeros};
use crate::source::{MAX_BYTES, Source, is_standard};
use std::path::Path;

/// The longest line of a stream, and the most text before its first values.
const MAX_LINE_BYTES: usize = 64 << 20;
/// Answers are written at least this often while input is plentiful.
const BATCH: usize = 1 << 10;

pub fn run(flags: &Convolve, console: &Console, budget: Budget) -> Outcome {
    let reader = Reader { console, budget, float: flags.numbers.float };
    let mut filter = filter::new(flags.numbers.domain(), flags.fast, flags.method.name)?;
    if let Some(path) = &flags.kernel {
        if is_standard(path) {
            return Err(Failure::Usage("the kernel must be a file: standard input holds a".into()));
        }
        reader.load(path, "b", filter.bytes_per_kernel_term(), &mut |term| {
            filter.extend_kernel(term)
        })?;
    }
    console.begin(Format::Lines, Heading::default());
    let mut job =
        Job { reader, filter, has_kernel: flags.kernel.is_some(), waiting: 0, stop: None };
    let mut source = Source::open(Path::new("-"))?;
    let answered = match source.array(budget)? {
        Some(bytes) => job.answer_array(&source, &bytes),
        None => job.answer(source),
    };
    job.stop.take().map_or_else(|| job.drain().and(answered), Err)
}

struct Job<'a> {
    reader: Reader<'a>,
    filter: Box<dyn Filter>,
    has_kernel: bool,
    /// How many answers are not written yet.
    waiting: usize,
    /// Why answers could not be written. That is no fault of the value at hand.
    stop: Option<Failure>,
}

impl Job<'_> {
    fn drain(&mut self) -> Outcome {
        self.waiting = 0;
        self.filter.drain(self.reader.console, self.reader.budget)
    }

    /// Answers all the whole lines at hand, writes the answers, and only then waits for more.
    fn answer(&mut self, mut source: Source) -> Outcome {
        // The text before `done` is answered; `lines` counts its lines.
        let (mut done, mut lines) = (0, 0);
        let mut stream = Stream::new(self.has_kernel, self.reader.float);
        loop {
            let searched = source.text.len();
            let more = source.fill()?;
            let last_line_end = source.text[searched..].rfind('\n').map(|at| searched + at + 1);
            let end = if more { last_line_end.unwrap_or(done) } else { source.text.len() };
            let (mut is_document, mut notes) = (false, Notes::new());
            for line in source.text[done..end].split_terminator('\n') {
                let row = stream.row(&source.text, line, &mut notes);
                while let Some(note) = notes.pop() {
                    source.remark(self.reader.console, &note);
                }
                match row.map_err(|fault| source.failure(fault))? {
                    Row::Values { zeros: count, at, a, b } => {
                        zeros(count, &mut |zero| self.push(zero.clone(), Some(zero)))
                            .and_then(|()| self.push(a, b))
                            .map_err(|message| source.failure(Fault::new(at, message)))?
                    }
                    Row::Skipped => {}
                    Row::Document(line) => {
                        let note = "this is more than one value, so all the input is read before any answer";
                        source.remark(self.reader.console, &Fault::new(line, note));
                        is_document = true;
                        break;
                    }
                }
                lines += 1;
            }
            if is_document {
                return self.answer_document(source, more);
            }
            self.drain()?;
            if !more {
                return Ok(());
            }
            done = end;
            // A header is kept until it is clear that no table follows.
            if stream.is_started() {
                source.text.drain(..std::mem::take(&mut done));
                source.line += std::mem::take(&mut lines);
            }
            if source.text.len() > MAX_LINE_BYTES {
                let message = format!("the line passes the limit of {} MiB", MAX_LINE_BYTES >> 20);
                return Err(source.failure(Fault::new(&source.text[done..], message)));
            }
        }
    }

    #[inline]
    fn push(&mut self, a: Literal, b: Option<Literal>) -> Result<(), String> {
        self.filter.push(a, b)?;
        self.waiting += 1;
        if self.waiting < BATCH {
            return Ok(());
        }
        self.stop = self.drain().err();
        self.stop.as_ref().map_or(Ok(()), |_| Err(String::new()))
    }

    fn wanted(&self) -> Wanted<'static> {
        Wanted { name: "a", column: None, float: self.reader.float }
    }

    fn answer_document(&mut self, mut source: Source, more: bool) -> Outcome {
        let reader = self.reader;
        if more {
            source.fill_all(reader.budget, MAX_BYTES)?;
        }
        reader.terms(&source, self.wanted(), 0, &mut |term| self.push(term, None))
    }

    fn answer_array(&mut self, source: &Source, bytes: &[u8]) -> Outcome {
        let reader = self.reader;
        let array = reader.array(source, bytes)?;
        if self.has_kernel {
            return reader
                .array_terms(source, array, self.wanted(), 0, &mut |term| self.push(term, None));
        }
        if array.columns != 2 {
            let message = format!("expected two columns, a_k and b_k, but found {}", array.columns);
            return Err(in_array(source, None, message));
        }
        (0..array.rows).try_for_each(|row| {
            (array.get(row, 0))
                .and_then(|a| self.push(a, Some(array.get(row, 1)?)))
                .map_err(|message| in_array(source, Some(row), message))
        })
    }
}
