//! Where titles and headers end, and data begin.

use super::cells::{self, cells, content, records, separator, unquote};
use super::number::is_meant_as_value;
use super::table::Name;
use super::{Fault, Literal, Read, offset, quoted};

/// Data must begin within this many lines, not counting blank lines and comments.
const MAX_LINES: usize = 100;

/// What stands above the data.
pub struct Title<'a> {
    /// The lines of title and header.
    pub lines: Vec<&'a str>,
    /// The last comment, if no such line follows it. NumPy writes a header so.
    pub comment: Option<&'a str>,
    /// All of it, down to the data.
    pub text: &'a str,
}

impl<'a> Title<'a> {
    /// The title that has every line of `text`.
    pub fn of(text: &'a str) -> Self {
        let last = text.trim_end().rsplit('\n').next().unwrap_or(text);
        let comment = last.trim_start().strip_prefix('#').map(content);
        Self { lines: cells::lines(text).collect(), comment, text }
    }
}

/// Whether each of a line's parts is a value. Only marks part them, for a title may hold numbers.
fn parts(line: &str) -> impl Iterator<Item = bool> {
    cells::parts(line).filter(|part| !part.is_empty()).map(is_meant_as_value)
}

/// Whether a line is a header although it has numbers: after a name for an index, or as pandas
/// names columns, from 0. Other words could be labels, unless the `next` line begins with a value.
pub fn has_numbers_for_names(line: &str, next: Option<&str>) -> bool {
    let Some(mark) = separator(line) else { return false };
    let mut cells = cells::split(line, Some(mark));
    let first = cells.next().unwrap_or_default();
    let names = cells.filter(|name| !name.is_empty());
    let counts = (0..).zip(names.clone()).all(|(k, name)| Literal::index(name) == Some(k));
    let is_header = match Name::of(first) {
        Name::Index | Name::Step | Name::Time => true,
        Name::Blank => counts,
        _ => counts && next.is_some() && is_title(first) && !first.contains(char::is_numeric),
    };
    let begins_with_value = |next| cells::parts(next).next().is_some_and(is_meant_as_value);
    is_header && names.count() > 0 && next.is_none_or(begins_with_value)
}

/// Whether a line has words alone.
pub fn is_title(line: &str) -> bool {
    let starts_with_value = cells(line).next().is_some_and(|cell| is_meant_as_value(cell.text));
    // A single column has `""` for an empty cell.
    let is_empty_cell = unquote(line).is_empty();
    !starts_with_value && !is_empty_cell && !parts(line).any(|is_value| is_value)
}

/// Splits a text into its title, and the rest.
pub fn split(text: &str) -> Read<'_, (Title<'_>, &str)> {
    let mut title: Vec<&str> = Vec::new();
    // The first line since the last title that has a value, but begins with a word.
    let mut labelled = None;
    let (mut after_blank, mut seen) = (false, 0);
    let mut start = None;
    let mut all = records(text).map(content);
    while let Some(line) = all.next() {
        if line.is_empty() {
            after_blank = true;
            continue;
        }
        seen += 1;
        let is_first = after_blank || title.last().is_none_or(|above| separator(above).is_none());
        let has_names = || {
            let next = all.clone().find(|line| !line.is_empty());
            is_first && next.is_some() && has_numbers_for_names(line, next)
        };
        if (is_title(line) || has_names()) && (labelled.is_none() || after_blank) {
            if seen > MAX_LINES {
                let message = format!("no numbers yet: the limit is {MAX_LINES} lines of title");
                return Err(Fault::new(line, message));
            }
            // Lines such as `Rows,25` above a blank line and a header are details of an export.
            labelled = None;
            title.push(line);
        } else if parts(line).next() == Some(false) && seen <= MAX_LINES {
            labelled.get_or_insert(line);
        } else {
            start = Some(line);
            break;
        }
        after_blank = false;
    }
    let data = &text[labelled.or(start).map_or(text.len(), |line| offset(text, line))..];
    if let Some(last) = title.last() {
        let between = &text[offset(text, last)..offset(text, data)];
        if between.matches('\n').count() <= 1 {
            check(last)?;
        }
    }
    Ok((Title { lines: title, ..Title::of(&text[..offset(text, data)]) }, data))
}

/// Refuses to skip a line right above the data that may be data with a word before it.
pub fn check(line: &str) -> Read<'_> {
    let has_marks = line.contains(cells::SEPARATORS);
    match cells(line).last() {
        Some(last) if !has_marks && last.text.parse::<f64>().is_ok() => Err(Fault::new(
            line,
            "this may be a title or data; put # before a title, or remove the words",
        )),
        _ => Ok(()),
    }
}

/// The note on a skipped title, which could be a mistyped number.
pub fn note(line: &str) -> Fault<'_> {
    Fault::new(line, format!("{} is skipped as a title", quoted(line)))
}
