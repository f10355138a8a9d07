//! Text to lines, and lines to cells.

use super::number::is_missing;

/// The line without its comment and outer spaces, but with the tabs that mark empty cells.
pub fn content(line: &str) -> &str {
    // Most lines of a large file are digits and separators alone.
    if line.bytes().all(|byte| byte.is_ascii_digit() || b" ,.-".contains(&byte)) {
        return if line.bytes().all(|byte| b" ,".contains(&byte)) {
            &line[..0]
        } else {
            line.trim_ascii()
        };
    }
    let start = line.trim_start();
    let is_markup = ["```", "~~~", "%", "sep="].iter().any(|mark| start.starts_with(mark));
    let is_rule = start.contains("---") && start.chars().all(|c| "-=+|: ".contains(c));
    let mut quoted = false;
    let comment = line.char_indices().find(|&(at, c)| {
        quoted ^= c == '"';
        // A spreadsheet's #N/A is no comment: to skip it would shift every later term.
        let word = || line[at..].split([',', ';', '\t', ' ']).next().unwrap_or_default();
        !quoted
            && (c == '#' && !is_missing(word())
                || line[at..].starts_with("//") && starts_word(line, at))
    });
    let kept = &line[..comment.map_or(line.len(), |(at, _)| at)];
    if is_markup || is_rule || kept.chars().all(|c| c.is_whitespace() || c == ',' || c == ';') {
        return &line[..0];
    }
    kept.trim_matches(|c: char| c.is_whitespace() && c != '\t')
}

/// Whether `//` here begins a comment, and is not Julia's fraction `1//2`.
fn starts_word(line: &str, at: usize) -> bool {
    !line[..at].ends_with(char::is_alphanumeric)
}

/// The content of each line that has any.
pub fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split('\n').map(content).filter(|line| !line.is_empty())
}

pub fn unquote(cell: &str) -> &str {
    let inside = |mark| cell.strip_prefix(mark)?.strip_suffix(mark);
    inside('"').or_else(|| inside('\'')).map_or(cell, str::trim)
}

/// A value and what separates it from the one before.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub gap: &'a str,
    pub text: &'a str,
}

/// The cells of a line whose separators are not known: commas, semicolons and white space.
/// Two separators in a row enclose an empty cell; one at the end of the line does not.
pub fn cells(line: &str) -> impl Iterator<Item = Cell<'_>> + Clone {
    let (mut rest, mut first) = (line.trim(), true);
    std::iter::from_fn(move || {
        let mut after = rest.trim_start();
        let spaces = &rest[..rest.len() - after.len()];
        if let Some(next) = after.strip_prefix([',', ';']).filter(|_| !first) {
            after = next.trim_start();
        } else if let Some(at) = spaces.as_bytes().windows(2).position(|pair| pair == b"\t\t") {
            after = &rest[at + 1..];
        }
        if after.is_empty() {
            return None;
        }
        let gap = &rest[..rest.len() - after.len()];
        let text;
        (text, rest) =
            after.split_at(cell_end(after, |c| matches!(c, ',' | ';') || c.is_whitespace()));
        first = false;
        Some(Cell { gap, text: unquote(text) })
    })
}

/// The cells of a table's row, between the marks `separator`.
pub fn fields(line: &str, separator: char) -> impl Iterator<Item = &str> + Clone {
    let mut rest = Some(line);
    std::iter::from_fn(move || {
        let row = rest?.trim_start_matches(' ');
        let (field, after) = row.split_at(cell_end(row, |c| c == separator));
        rest = after.strip_prefix(separator);
        Some(unquote(field.trim()))
    })
}

/// The place of the first separator outside quotes and outside `Fraction(1, 2)`.
#[inline]
fn cell_end(text: &str, is_separator: impl Fn(char) -> bool) -> usize {
    let closed = match text.as_bytes().first() {
        Some(b'"') => text[1..].find('"').map(|at| at + 2),
        Some(b'F') if text.starts_with("Fraction(") => {
            // The search ends at the next bracket of either kind, which keeps a line linear.
            text[9..].find(['(', ')']).map(|at| at + 10)
        }
        _ => None,
    };
    let start = closed.unwrap_or(0);
    text[start..].find(is_separator).map_or(text.len(), |at| start + at)
}
