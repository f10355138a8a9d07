//! Numbers as people and programs save them. Where a file can be read in two ways, that is a fault
//! or a note: never a silent choice. Nothing here touches a file.

pub mod array;
pub mod cells;
mod date;
mod decode;
mod list;
mod literal;
mod marks;
mod number;
mod stream;
mod stripped;
mod table;
mod title;

pub use decode::{TextDecoder, encoding};
pub use number::Literal;
pub use stream::{Row, Stream};

use marks::{Marks, Scope};
use std::ops::Range;

pub type Read<'a, T = ()> = Result<T, Fault<'a>>;

/// A message about a part of the text.
#[derive(Debug)]
pub struct Fault<'a> {
    /// A slice of the text that was read.
    pub at: &'a str,
    pub message: String,
    /// Whether a note is about a reading that may well be wrong.
    pub is_warning: bool,
}

impl<'a> Fault<'a> {
    pub fn new(at: &'a str, message: impl Into<String>) -> Self {
        Self { at, message: message.into(), is_warning: false }
    }

    pub fn warning(at: &'a str, message: impl Into<String>) -> Self {
        Self { is_warning: true, ..Self::new(at, message) }
    }

    /// Where in `text` the fault is.
    pub fn span(&self, text: &str) -> Range<usize> {
        let start = offset(text, self.at);
        start..start + self.at.len()
    }
}

/// Where a slice of `text` begins in it.
pub fn offset(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// Text for a message: in backquotes, and short.
pub fn quoted(text: &str) -> String {
    let dots = if text.chars().nth(40).is_some() { "..." } else { "" };
    format!("`{text:.40}{dots}`")
}

/// What a caller is looking for in a file.
#[derive(Clone, Copy, Default)]
pub struct Wanted<'a> {
    /// The name of the series, which a column may bear.
    pub name: &'a str,
    /// The column that the user chose, by name or by number from 1.
    pub column: Option<&'a str>,
    /// Whether numbers are doubles.
    pub float: bool,
}

/// Takes the index, the text and the value of a term.
pub type Take<'a, 's> = &'s mut dyn FnMut(usize, &'a str, Literal) -> Read<'a>;

/// Remarks on the choices that a reading made.
pub type Notes<'a> = Vec<Fault<'a>>;

/// Where every layout sends the cells that it finds to be terms.
struct Sink<'a, 's> {
    take: Take<'a, 's>,
    marks: Marks,
    scope: Scope<'a>,
    notes: Notes<'a>,
    is_empty: bool,
}

impl<'a> Sink<'a, '_> {
    #[inline]
    fn term(&mut self, index: usize, cell: &'a str) -> Read<'a> {
        self.is_empty = false;
        (self.take)(index, cell, self.marks.number(cell, &self.scope, &mut self.notes)?)
    }

    /// Takes the cells of indices and values in any order.
    fn unsorted(&mut self, terms: impl Iterator<Item = (&'a str, &'a str)>) -> Read<'a> {
        let mut sorted = Vec::new();
        for (index, value) in terms {
            let too_many = |_| Fault::new(index, "there is no memory to sort so many terms");
            sorted.try_reserve(1).map_err(too_many)?;
            sorted.push((list::first_index(index)?, value));
        }
        sorted.sort_unstable_by_key(|&(index, value)| (index, value.as_ptr()));
        if let Some(&[_, (index, value)]) = sorted.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let message =
                format!("the index {index} comes twice; remove a column that is no index");
            return Err(Fault::new(value, message));
        }
        sorted.into_iter().try_for_each(|(index, value)| self.term(index, value))
    }
}

/// Gives `take` each term in rising order of index, and at least one. Those left out are zero.
pub fn read<'a>(text: &'a str, wanted: Wanted, take: Take<'a, '_>) -> Read<'a, Notes<'a>> {
    let (marks, scope) = (Marks::new(wanted.float), Scope::of(text, None));
    let mut sink = Sink { take, marks, scope, notes: Notes::new(), is_empty: true };
    if let Some(body) = literal::find(text) {
        sink.marks.expect_points();
        literal::read(body, wanted, &mut sink)?;
    } else if cells::lines(text).next().is_some_and(stripped::is_entry) {
        stripped::read(text, wanted, &mut sink)?;
    } else {
        let (title, data) = title::split(text)?;
        match table::Header::find(&title, data, wanted)? {
            Some(header) => table::read(header, data, wanted, &mut sink)?,
            None => list::read(&title, data, &mut sink)?,
        }
    }
    if sink.is_empty {
        return Err(Fault::new(cells::lines(text).next().unwrap_or(&text[..0]), NO_NUMBERS));
    }
    Ok(sink.notes)
}

const NO_NUMBERS: &str = "there are no numbers; the zero series is written 0";
