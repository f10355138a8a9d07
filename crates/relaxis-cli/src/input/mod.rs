//! Numbers from text as people save it. Where text can be read in two ways, that is a fault or a
//! note: never a silent choice. Nothing here touches a file.

pub mod cells;
mod decode;
mod list;
mod literal;
mod number;
mod points;
mod stream;
mod table;
mod title;

pub use decode::TextDecoder;
pub use number::Number;
pub use points::Points;
pub use stream::{Row, Stream};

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
}

/// Takes the index and the text of a term.
pub type Sink<'a, 's> = &'s mut dyn FnMut(usize, &'a str) -> Read<'a>;

/// Remarks on the choices that a reading made.
pub type Notes<'a> = Vec<Fault<'a>>;

/// Gives `term` each term in order, and at least one. Indices are consecutive, but need not begin
/// at 0.
pub fn read<'a>(text: &'a str, wanted: Wanted, term: Sink<'a, '_>) -> Read<'a, Notes<'a>> {
    let mut notes = Notes::new();
    let mut any = false;
    let term: Sink = &mut |index, cell| {
        any = true;
        term(index, cell)
    };
    if let Some(body) = literal::find(text) {
        literal::read(body, wanted, term)?;
    } else {
        let (title, data) = title::split(text)?;
        let (mut points, mut doubts) = (Points::default(), Notes::new());
        let term: Sink = &mut |index, cell| {
            doubts.extend(points.check(cell, data)?);
            term(index, cell)
        };
        match table::Table::find(&title, data, wanted)? {
            Some(table) => table.read(wanted, term, &mut notes)?,
            None if is_marked_bfile(&text[..offset(text, data)], data) => list::pairs(data, term)?,
            None => {
                title.last().map_or(Ok(()), |line| table::check_not_index(line, data))?;
                notes.extend(title.last().map(|line| title::note(line)));
                list::read(data, term, &mut notes)?;
                let column = text
                    [title.last().map_or(offset(text, data), |line| offset(text, line))..]
                    .trim_end();
                if let Some(at) = column.find("\n\n")
                    && cells::lines(data).all(|line| cells::cells(line).nth(1).is_none())
                {
                    notes.push(list::blank_note(&column[at + 1..at + 1]));
                }
            }
        }
        notes.append(&mut doubts);
    }
    if !any {
        return Err(Fault::new(cells::lines(text).next().unwrap_or(&text[..0]), NO_NUMBERS));
    }
    Ok(notes)
}

const NO_NUMBERS: &str = "there are no numbers; the zero series is written 0";

/// Whether a comment says that a single line of two numbers is an index and a value.
fn is_marked_bfile(above: &str, data: &str) -> bool {
    let is_marked = above.contains("n a(n)") || above.contains("b-file");
    is_marked
        && cells::lines(data).flat_map(cells::cells).take(3).count() == 2
        && cells::lines(data).count() == 1
}
