//! Where titles and headers end, and data begin.

use super::cells::{cells, content, unquote};
use super::number::is_meant_as_value;
use super::{Fault, Read, offset, quoted};

/// Data must begin within this many lines, not counting blank lines and comments.
const MAX_LINES: usize = 100;

/// Whether each of a line's parts is a value. Only marks part them, for a title may hold numbers.
fn parts(line: &str) -> impl Iterator<Item = bool> {
    line.split([',', ';', '\t', '|'])
        .map(str::trim)
        .filter(|part| !part.is_empty())
        .map(is_meant_as_value)
}

/// Whether a line has words alone.
pub fn is_title(line: &str) -> bool {
    let starts_with_value = cells(line).next().is_some_and(|cell| is_meant_as_value(cell.text));
    // A single column has `""` for an empty cell.
    let is_empty_cell = unquote(line).is_empty();
    !starts_with_value && !is_empty_cell && !parts(line).any(|is_value| is_value)
}

/// Splits a text into its lines of title and header, and the rest.
pub fn split(text: &str) -> Read<'_, (Vec<&str>, &str)> {
    let mut title = Vec::new();
    // The first line since the last title that has a value, but begins with a word.
    let mut labelled = None;
    let (mut after_blank, mut seen) = (false, 0);
    let mut start = None;
    for line in text.split('\n').map(content) {
        if line.is_empty() {
            after_blank = true;
            continue;
        }
        seen += 1;
        if is_title(line) && (labelled.is_none() || after_blank) {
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
    Ok((title, data))
}

/// Refuses to skip a line right above the data that may be data with a word before it.
pub fn check(line: &str) -> Read<'_> {
    let has_marks = line.contains([',', ';', '\t', '|']);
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
