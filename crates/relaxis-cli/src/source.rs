//! Files and standard input, as text and as numbers.

use crate::console::Console;
use crate::failure::{Failure, Origin, Outcome};
use crate::input::{self, Fault, Number, TextDecoder, Wanted};
use crate::memory::Budget;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

/// The memory that a value takes in a list that doubles: while all are words or doubles, and once
/// one is not.
pub const WORD_BYTES: u64 = 16;
const EXACT_BYTES: u64 = 128;

/// After this many terms, the memory for a whole file is estimated.
const SAMPLE: usize = 1 << 16;

/// An open file or standard input, and the text that has come from it.
pub struct Source {
    pub name: String,
    pub text: String,
    /// The number of the first line in `text`.
    pub line: usize,
    reader: Box<dyn Read>,
    decoder: TextDecoder,
    /// The length of a regular file.
    size: u64,
}

pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Source {
    /// Opens a file; `-` is standard input.
    pub fn open(path: &Path) -> Outcome<Self> {
        let (name, reader, size): (_, Box<dyn Read>, _) = if is_standard(path) {
            ("standard input".into(), Box::new(io::stdin()), 0)
        } else {
            let name = path.display().to_string();
            let file =
                File::open(path).map_err(|error| Failure::io(&format!("read {name}"), &error))?;
            let size = file.metadata().map_or(0, |metadata| metadata.len());
            (name, Box::new(file), size)
        };
        Ok(Self {
            name,
            text: String::new(),
            line: 1,
            reader,
            decoder: TextDecoder::default(),
            size,
        })
    }

    /// Opens `PATH` or `PATH:COLUMN`, and returns the column. A file's own name comes first.
    pub fn open_column(path: &Path) -> Outcome<(Self, Option<&str>)> {
        let split = path
            .to_str()
            .and_then(|path| path.rsplit_once(':'))
            .filter(|(file, _)| !path.exists() && (*file == "-" || Path::new(file).exists()));
        match split {
            Some((file, column)) => Ok((Self::open(Path::new(file))?, Some(column))),
            None => Ok((Self::open(path)?, None)),
        }
    }

    /// Waits for more text and appends it. Returns false at the end, and must not be called again.
    pub fn fill(&mut self) -> Outcome<bool> {
        let mut bytes = [0; 1 << 16];
        let count = loop {
            match self.reader.read(&mut bytes) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => {
                    break result
                        .map_err(|error| Failure::io(&format!("read {}", self.name), &error))?;
                }
            }
        };
        self.decoder.push(&bytes[..count], &mut self.text);
        Ok(count > 0)
    }

    /// Reads to the end, unless the text is binary or longer than `limit` bytes.
    pub fn fill_all(&mut self, budget: Budget, limit: usize) -> Outcome {
        let too_large = |name: &str| {
            Failure::new(format!("{name} is too large: the limit is {} MiB", limit >> 20))
        };
        if self.size > limit as u64 {
            return Err(too_large(&self.name));
        }
        let purpose = format!("reading {}", self.name);
        budget.allow(self.size, &purpose)?;
        self.text.reserve(self.size as usize);
        let mut checked = 0;
        while self.fill()? {
            if self.text[checked..].contains('\0') {
                let name = &self.name;
                return Err(Failure::new(format!(
                    "{name} is not text; save it as plain text or CSV"
                )));
            }
            if self.text.len() > limit {
                return Err(too_large(&self.name));
            }
            if self.size == 0 && self.text.len() >> 24 > checked >> 24 {
                // A growing string doubles.
                budget.allow(self.text.len() as u64, &purpose)?;
            }
            checked = self.text.len();
        }
        Ok(())
    }

    pub fn origin(&self) -> Origin<'_> {
        Origin { name: Some(&self.name), text: &self.text, line: self.line }
    }

    /// The failure for a fault in this text.
    pub fn failure(&self, fault: Fault) -> Failure {
        self.origin().failure(fault.span(&self.text), fault.message)
    }

    pub fn remark(&self, console: &Console, label: &str, note: &Fault) {
        let line = self.origin().line_of(note.span(&self.text).start);
        console.remark(label, &format!("{}, line {line}: {}", self.name, note.message));
    }
}

/// How sequences are read, in one run.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub console: &'a Console,
    pub budget: Budget,
    pub float: bool,
}

impl Reader<'_> {
    /// The longest file of numbers.
    pub const MAX_BYTES: usize = (u32::MAX as usize).saturating_add(1);

    /// Gives `take` each term of the series `name` in a file, from index 0.
    ///
    /// The taker keeps at least `bytes` for each.
    pub fn load(&self, path: &Path, name: &str, bytes: u64, take: Take) -> Outcome {
        let (mut source, column) = Source::open_column(path)?;
        source.fill_all(self.budget, Self::MAX_BYTES)?;
        self.terms(&source, Wanted { name, column }, bytes, take)
    }

    /// Gives `take` each term of a source that is read to its end, from index 0.
    pub fn terms(&self, source: &Source, wanted: Wanted, mut bytes: u64, take: Take) -> Outcome {
        let (mut count, mut warned) = (0, false);
        let (mut cells, mut refusal) = (0, None);
        let notes = input::read(&source.text, wanted, &mut |index, cell| {
            let number = Number::parse(cell, self.float)?;
            let widens = matches!(number, Number::Exact(_)) && bytes < EXACT_BYTES;
            if widens {
                bytes = EXACT_BYTES;
            }
            // An offset adds many terms at once. Otherwise the start of a file shows its length.
            if index > count || cells == SAMPLE || cells > SAMPLE && widens {
                let terms = index.saturating_add(terms_after(&source.text, cell, cells));
                let purpose = format!("a list of about {terms} terms from {}", source.name);
                refusal = self.budget.allow((terms as u64).saturating_mul(bytes), &purpose).err();
                if refusal.is_some() {
                    return Err(Fault::new(cell, ""));
                }
            }
            if matches!(number, Number::Float(value) if !value.is_finite()) && !warned {
                let message =
                    format!("{} spreads to every term that depends on it", input::quoted(cell));
                source.remark(self.console, "warning", &Fault::new(cell, message));
                warned = true;
            }
            let zeros = (count..index).map(|_| Number::Unsigned(0));
            zeros
                .chain([number])
                .try_for_each(&mut *take)
                .map_err(|message| Fault::new(cell, message))?;
            (count, cells) = (index + 1, cells + 1);
            Ok(())
        });
        let notes = notes.map_err(|fault| refusal.unwrap_or_else(|| source.failure(fault)))?;
        notes.iter().for_each(|note| source.remark(self.console, "note", note));
        Ok(())
    }
}

/// About how many terms follow `cell`, if the separators before it stand for `count` terms.
fn terms_after(text: &str, cell: &str, count: usize) -> usize {
    let separators = |part: &str| part.bytes().filter(|byte| b"\n\t ,;".contains(byte)).count();
    let (before, after) = text.split_at(input::offset(text, cell));
    (count as f64 * separators(after) as f64 / separators(before).max(1) as f64) as usize
}

/// Takes a term, or says what is wrong with it.
pub type Take<'a> = &'a mut dyn FnMut(Number) -> Result<(), String>;
