//! Files and standard input, as text or as the bytes of an array.

use crate::console::Console;
use crate::failure::{Failure, Origin, Outcome};
use crate::input::{Fault, TextDecoder, array, encoding};
use crate::memory::Budget;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

/// The longest file of numbers.
pub const MAX_BYTES: usize = (u32::MAX as usize).saturating_add(1);

/// A file is read in pieces of this size.
const PIECE: usize = 1 << 16;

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

    fn read(&mut self, bytes: &mut [u8]) -> Outcome<usize> {
        loop {
            match self.reader.read(bytes) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => {
                    return result
                        .map_err(|error| Failure::io(&format!("read {}", self.name), &error));
                }
            }
        }
    }

    /// Waits for more text and appends it. Returns false at the end, and must not be called again.
    pub fn fill(&mut self) -> Outcome<bool> {
        let mut bytes = [0; PIECE];
        let count = self.read(&mut bytes)?;
        self.decoder.push(&bytes[..count], &mut self.text);
        Ok(count > 0)
    }

    /// The whole of a NumPy file. Call it first: any other file is left to be read as text.
    pub fn array(&mut self, budget: Budget) -> Outcome<Option<Vec<u8>>> {
        let (mut bytes, mut piece) = (Vec::new(), [0; PIECE]);
        let mut count = 1;
        while count > 0 && array::MAGIC.iter().zip(&bytes).all(|(a, b)| a == b) {
            count = self.read(&mut piece)?;
            if bytes.len() >= PIECE && bytes.len() + count > bytes.capacity() {
                let whole = self.size.try_into().unwrap_or(usize::MAX);
                let size = whole.max(2 * bytes.len());
                self.admit(size as u64, bytes.len().max(whole), MAX_BYTES, budget)?;
                bytes.reserve_exact(size - bytes.len());
            }
            bytes.extend_from_slice(&piece[..count]);
        }
        if bytes.starts_with(array::MAGIC) {
            return Ok(Some(bytes));
        }
        // A terminal would wait for a second end.
        let rest = std::mem::replace(&mut self.reader, Box::new(io::empty()));
        self.reader =
            Box::new(io::Cursor::new(bytes).chain(rest.take(if count > 0 { u64::MAX } else { 0 })));
        Ok(None)
    }

    /// Refuses a file of more than `limit` bytes, or one for which `memory` is not left.
    fn admit(&self, memory: u64, length: usize, limit: usize, budget: Budget) -> Outcome {
        if length > limit {
            let (name, limit) = (&self.name, limit >> 20);
            return Err(Failure::new(format!("{name} is too large: the limit is {limit} MiB")));
        }
        budget.allow(memory, &format!("reading {}", self.name))
    }

    /// Reads to the end, unless the text is binary or longer than `limit` bytes.
    pub fn fill_all(&mut self, budget: Budget, limit: usize) -> Outcome {
        self.admit(self.size, self.size.try_into().unwrap_or(usize::MAX), limit, budget)?;
        self.text.reserve(self.size as usize);
        let mut checked = 0;
        while self.fill()? {
            if self.text[checked..].contains('\0') {
                let name = &self.name;
                return Err(Failure::new(format!(
                    "{name} is not text; save it as plain text, CSV or .npy"
                )));
            }
            let length = self.text.len();
            if length > limit || self.size == 0 && length >> 24 > checked >> 24 {
                // A growing string doubles.
                self.admit(length as u64, length, limit, budget)?;
            }
            checked = self.text.len();
        }
        Ok(())
    }

    /// Reads up to `limit` bytes of UTF-8 or UTF-16, and changes nothing but Windows' line ends.
    pub fn fill_exactly(&mut self, limit: usize) -> Outcome {
        let mut bytes = Vec::new();
        let read = self.reader.by_ref().take(limit as u64 + 1).read_to_end(&mut bytes);
        read.map_err(|error| Failure::io(&format!("read {}", self.name), &error))?;
        self.admit(0, bytes.len(), limit, Budget::new(None))?;
        let (text, _, is_damaged) = encoding(&bytes).decode(&bytes);
        self.text = text.replace("\r\n", "\n");
        match self.text.find('\u{fffd}').filter(|_| is_damaged) {
            Some(at) => Err(self
                .origin()
                .failure(at..at + 3, "this is not UTF-8; save the file as that".into())),
            None => Ok(()),
        }
    }

    pub fn origin(&self) -> Origin<'_> {
        Origin { name: Some(&self.name), text: &self.text, line: self.line }
    }

    /// The failure for a fault in this text.
    pub fn failure(&self, fault: Fault) -> Failure {
        self.origin().failure(fault.span(&self.text), fault.message)
    }

    pub fn remark(&self, console: &Console, note: &Fault) {
        let label = if note.is_warning { "warning" } else { "note" };
        let line = self.origin().line_of(note.span(&self.text).start);
        console.remark(label, &format!("{}, line {line}: {}", self.name, note.message));
    }
}
