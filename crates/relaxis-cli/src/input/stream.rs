//! The lines of `convolve`, each of which is judged without seeing the next.

use super::cells::{cells, content};
use super::list::{self, Indices};
use super::table::{self, is_index_name};
use super::{Fault, Read, literal, title};

pub enum Row<'a> {
    /// A blank line, a comment or a title, perhaps with a note on it.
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
    noted_blank: bool,
    /// What parts the cells of the last title, which may be the header of a table.
    separator: Option<char>,
    /// Whether the last title names one or two columns, of which the first is an index.
    index_first: bool,
    columns: Option<Columns>,
}

/// Where a header of more than two names puts a_k and b_k.
struct Columns {
    separator: Option<char>,
    width: usize,
    pair: [usize; 2],
    index: Option<usize>,
    indices: Indices,
}

impl Stream {
    pub fn new(has_kernel: bool) -> Self {
        Self { has_kernel, ..Self::default() }
    }

    /// Whether a line of values has come.
    pub fn is_started(&self) -> bool {
        self.started
    }

    pub fn row<'a>(&mut self, raw: &'a str) -> Read<'a, Row<'a>> {
        if self.started
            && self.columns.is_none()
            && let Some(row) = self.plain(raw)
        {
            return Ok(row);
        }
        let line = content(raw);
        if line.is_empty() {
            let may_be_cell = raw.is_empty() && self.has_kernel && self.started;
            let is_new = may_be_cell && !std::mem::replace(&mut self.noted_blank, true);
            return Ok(Row::Skipped(is_new.then(|| list::blank_note(raw))));
        }
        if !self.started {
            let is_title = title::is_title(line);
            let is_row = cells(line).nth(1).is_some()
                || self.separator.is_some_and(|mark| line.contains(mark));
            let has_many = literal::find(line).is_some() || !is_title && is_row;
            if self.has_kernel && has_many {
                return Ok(Row::Document(line));
            }
            if is_title {
                title::check(line)?;
                self.separator = table::separator(line);
                let names: Vec<_> = cells(line).take(3).map(|cell| cell.text).collect();
                self.index_first = matches!(names[..], [n] | [n, _] if is_index_name(n));
                self.columns =
                    Columns::new(line).filter(|_| !self.has_kernel).or(self.columns.take());
                // A program that waits for the answer to a mistyped line should learn why none comes.
                return Ok(Row::Skipped(Some(title::note(line))));
            }
            if self.index_first && cells(line).next().is_some_and(|n| matches!(n.text, "0" | "1")) {
                let message = "the first column is an index, so a column of values is missing; \
                               if it has values, remove its name";
                return Err(Fault::new(line, message));
            }
        }
        self.started = true;
        if let Some(columns) = &mut self.columns {
            return columns.row(line);
        }
        let pair = line.trim().trim_end_matches(',');
        let bracketed = |(open, close)| pair.strip_prefix(open)?.strip_suffix(close);
        let inside = [('(', ')'), ('[', ']')].into_iter().find_map(bracketed);
        let mut row = cells(inside.filter(|pair| pair.contains(',')).unwrap_or(line));
        match (row.next(), row.next(), row.next()) {
            (Some(a), b, None) if b.is_none() == self.has_kernel => {
                Ok(Row::Values(a.text, b.map(|b| b.text)))
            }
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
}

impl Columns {
    /// The columns named a and b, or else the only two beside an index.
    fn new(header: &str) -> Option<Self> {
        let (separator, mut names) = (table::separator(header), Vec::new());
        table::split(header, separator, &mut names);
        let named = |wanted: &str| names.iter().position(|name| name.eq_ignore_ascii_case(wanted));
        let index = names.iter().position(|name| is_index_name(name));
        let others = (0..names.len()).filter(|&at| Some(at) != index && !names[at].is_empty());
        let pair = match (named("a"), named("b")) {
            (Some(a), Some(b)) => [a, b],
            _ => others.collect::<Vec<_>>().try_into().ok()?,
        };
        let width = names.len();
        (width > 2).then(|| Self { separator, width, pair, index, indices: Indices::from_zero() })
    }

    fn row<'a>(&mut self, line: &'a str) -> Read<'a, Row<'a>> {
        let mut row = Vec::new();
        table::split(line, self.separator, &mut row);
        table::check_row(line, &row, self.width)?;
        if let Some(index) = self.index {
            self.indices.next(row[index])?;
        }
        Ok(Row::Values(row[self.pair[0]], Some(row[self.pair[1]])))
    }
}
