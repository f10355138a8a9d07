//! `relaxis convolve`.

use super::filter::{self, Filter};
use crate::console::{Console, Format, Heading};
use crate::failure::{Failure, Outcome};
use crate::flags::Convolve;
use crate::input::{Fault, Number, Points, Read, Row, Stream, Wanted};
use crate::memory::Budget;
use crate::source::{Reader, Source, is_standard};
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
    let stream = Stream::new(flags.kernel.is_some());
    let mut job = Job { reader, filter, stream, points: Points::default(), waiting: 0 };
    let answered = job.answer(Source::open(Path::new("-"))?);
    job.drain().and(answered)
}

struct Job<'a> {
    reader: Reader<'a>,
    filter: Box<dyn Filter>,
    stream: Stream,
    points: Points,
    /// How many answers are not written yet.
    waiting: usize,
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
        loop {
            let searched = source.text.len();
            let more = source.fill()?;
            let last_line_end = source.text[searched..].rfind('\n').map(|at| searched + at + 1);
            let end = if more { last_line_end.unwrap_or(done) } else { source.text.len() };
            let mut is_document = false;
            for line in source.text[done..end].split_terminator('\n') {
                match self.stream.row(line).map_err(|fault| source.failure(fault))? {
                    Row::Values(a, b) => {
                        self.push(a, b, line, &source).map_err(|fault| source.failure(fault))?
                    }
                    Row::Skipped(Some(note)) => source.remark(self.reader.console, "note", &note),
                    Row::Skipped(None) => {}
                    Row::Document(line) => {
                        let note = "this is more than one value, so all the input is read before any answer";
                        source.remark(self.reader.console, "note", &Fault::new(line, note));
                        is_document = true;
                        break;
                    }
                }
                lines += 1;
                if self.waiting >= BATCH {
                    self.drain()?;
                }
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
            if self.stream.is_started() {
                source.text.drain(..std::mem::take(&mut done));
                source.line += std::mem::take(&mut lines);
            }
            if source.text.len() > MAX_LINE_BYTES {
                let message = format!("the line passes the limit of {} MiB", MAX_LINE_BYTES >> 20);
                return Err(source.failure(Fault::new(&source.text[done..], message)));
            }
        }
    }

    fn push<'a>(
        &mut self,
        a: &'a str,
        b: Option<&'a str>,
        line: &str,
        source: &Source,
    ) -> Read<'a> {
        for cell in std::iter::once(a).chain(b) {
            if let Some(note) = self.points.check(cell, line)? {
                source.remark(self.reader.console, "note", &note);
            }
        }
        let parse = |cell| Number::parse(cell, self.reader.float);
        self.waiting += 1;
        self.filter
            .push(parse(a)?, b.map(parse).transpose()?)
            .map_err(|message| Fault::new(a, message))
    }

    fn answer_document(&mut self, mut source: Source, more: bool) -> Outcome {
        let reader = self.reader;
        if more {
            source.fill_all(reader.budget, Reader::MAX_BYTES)?;
        }
        let mut drained = Ok(());
        let read = reader.terms(&source, Wanted { name: "a", column: None }, 0, &mut |term| {
            self.filter.push(term, None)?;
            self.waiting += 1;
            if self.waiting >= BATCH {
                drained = self.drain();
            }
            drained.as_ref().copied().map_err(|_| String::new())
        });
        drained.and(read)
    }
}
