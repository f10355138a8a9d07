//! Numbers from text as people save it. Where text can be read in two ways, that is a fault or a
//! note: never a silent choice. Nothing here touches a file.

pub mod cells;
mod decode;
mod number;

pub use decode::TextDecoder;
pub use number::{Number, is_meant_as_value};

use std::ops::Range;

pub type Read<'a, T = ()> = Result<T, Fault<'a>>;

/// A message about a part of the text.
#[derive(Debug)]
pub struct Fault<'a> {
    /// A slice of the text that was read.
    pub at: &'a str,
    pub message: String,
}

impl<'a> Fault<'a> {
    pub fn new(at: &'a str, message: impl Into<String>) -> Self {
        Self { at, message: message.into() }
    }

    /// Where in `text` the fault is.
    pub fn span(&self, text: &str) -> Range<usize> {
        let start = offset(text, self.at);
        start..start + self.at.len()
    }
}

/// Where a slice of `text` begins in it.
fn offset(text: &str, part: &str) -> usize {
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
}

/// Calls `term` with the index and the text of each term, in order, and returns notes on the
/// choices made. Indices are consecutive, but need not begin at 0.
pub fn read<'a>(
    text: &'a str,
    _wanted: Wanted,
    term: &mut dyn FnMut(usize, &'a str) -> Read<'a>,
) -> Read<'a, Vec<Fault<'a>>> {
    let all = cells::lines(text).flat_map(cells::cells);
    all.enumerate().try_for_each(|(index, cell)| term(index, cell.text))?;
    Ok(Vec::new())
}
