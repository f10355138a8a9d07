//! The lines of `convolve`, each of which is judged without seeing the next.

use super::cells::{cells, content};
use super::list::{self, Indices};
use super::table::is_index_name;
use super::{Fault, Read, literal, title};

pub enum Row<'a> {
    /// A blank line, a comment, or a title with perhaps a note on it.
    Skipped(Option<Fault<'a>>),
    /// a_k, and b_k if there is no kernel.
    Values(&'a str, Option<&'a str>),
    /// With a kernel: the input is a list, a b-file or a table, to be read as a whole.
    Document(&'a str),
}

#[derive(Default)]
pub struct Stream {
    has_kernel: bool,
    started: bool,
    /// The indices, if a header begins with a column of them.
    indices: Option<Indices>,
}

impl Stream {
    pub fn new(has_kernel: bool) -> Self {
        Self { has_kernel, ..Self::default() }
    }

    /// Whether a line of values has come.
    pub fn is_started(&self) -> bool {
        self.started
    }

    pub fn row<'a>(&mut self, line: &'a str) -> Read<'a, Row<'a>> {
        if self.started
            && self.indices.is_none()
            && let Some(row) = self.plain(line)
        {
            return Ok(row);
        }
        let line = content(line);
        if line.is_empty() {
            return Ok(Row::Skipped(None));
        }
        if !self.started {
            if self.has_kernel
                && (literal::find(line).is_some()
                    || !title::is_title(line) && cells(line).nth(1).is_some())
            {
                return Ok(Row::Document(line));
            }
            if title::is_title(line) {
                return self.header(line);
            }
        }
        let is_first = !std::mem::replace(&mut self.started, true);
        let pair = line.trim().trim_end_matches(',');
        let bracketed = |(open, close)| pair.strip_prefix(open)?.strip_suffix(close);
        let bare = [('(', ')'), ('[', ']')]
            .into_iter()
            .find_map(bracketed)
            .filter(|inside| inside.contains(','));
        let mut row = cells(bare.unwrap_or(line)).map(|cell| cell.text);
        if let Some(indices) = &mut self.indices {
            let cell = row.next().unwrap_or(line);
            if indices.next(cell)? != 0 && is_first {
                return Err(Fault::new(cell, "the indices of a stream must begin at 0"));
            }
        }
        match (row.next(), row.next(), row.next()) {
            (Some(a), b, None) if b.is_none() == self.has_kernel => Ok(Row::Values(a, b)),
            _ => {
                list::check_marks(line)?;
                let expected =
                    if self.has_kernel { "one number, a_k" } else { "two numbers, a_k and b_k" };
                Err(Fault::new(
                    line,
                    format!("expected {expected}, but found {}", cells(line).count()),
                ))
            }
        }
    }

    /// The usual line, quickly: plain numbers with one separator between them.
    #[inline]
    fn plain<'a>(&self, line: &'a str) -> Option<Row<'a>> {
        let is_part = |byte: &u8| byte.is_ascii_digit() || matches!(byte, b'-' | b'.');
        let is_plain = |cell: &str| !cell.is_empty() && cell.as_bytes().iter().all(is_part);
        if self.has_kernel {
            return is_plain(line).then_some(Row::Values(line, None));
        }
        let at = line.bytes().position(|byte| matches!(byte, b' ' | b',' | b'\t'))?;
        let (a, b) = (&line[..at], &line[at + 1..]);
        (is_plain(a) && is_plain(b)).then_some(Row::Values(a, Some(b)))
    }

    fn header<'a>(&mut self, line: &'a str) -> Read<'a, Row<'a>> {
        title::check(line)?;
        let first = cells(line).next().map(|cell| cell.text);
        if !self.has_kernel
            && cells(line).count() == 3
            && first.is_some_and(|name| name.is_empty() || is_index_name(name))
        {
            self.indices = Some(Indices::default());
        }
        // A program that waits for the answer to a mistyped line should learn why none comes.
        Ok(Row::Skipped(Some(title::note(line))))
    }
}
