//! Text to lines, and lines to cells.

use super::number::is_missing;

/// The marks that part the cells of a table, in the order in which they are tried.
pub const SEPARATORS: [char; 4] = ['\t', ';', '|', ','];
/// The separator of a single column.
pub const WHOLE_LINE: char = '\n';
/// The longest quoted cell that may hold a line end.
const MAX_SPANNING_BYTES: usize = 1 << 12;

/// The line without its comment and outer spaces, but with the tabs that mark empty cells.
pub fn content(line: &str) -> &str {
    // Most lines of a large file are digits and separators alone.
    if line.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b' ' | b','..=b'.')) {
        return if line.bytes().all(|byte| b" ,".contains(&byte)) {
            &line[..0]
        } else {
            line.trim_ascii()
        };
    }
    let start = line.trim_start();
    // pandas prints the type below a series.
    let is_type =
        start.starts_with("dtype: ") || start.starts_with("Name: ") && start.contains(", dtype: ");
    let is_markup = ["```", "~~~", "sep="].iter().any(|mark| start.starts_with(mark))
        || start.starts_with('%') && !is_pari_result(start)
        || is_type;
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

/// Whether a line begins as in `%1 = [3, 1, 4]`.
fn is_pari_result(line: &str) -> bool {
    let rest = line[1..].trim_start_matches(|c: char| c.is_ascii_digit());
    let value = rest.strip_prefix(" = ").filter(|_| rest.len() + 1 < line.len());
    let is_list = |value: &str| value.split('(').take(2).any(|part| part.starts_with('['));
    value.is_some_and(is_list) && line.trim_end().ends_with([']', ')', '~'])
}

/// The lines of a text, but for those that end inside a quoted cell, which go on.
pub fn records(text: &str) -> impl Iterator<Item = &str> + Clone {
    let (mut rest, has_quotes) = (Some(text), text.contains('"'));
    std::iter::from_fn(move || {
        let text = rest?;
        let mut end = text.find('\n');
        if has_quotes && end.is_some_and(|end| text[..end].contains('"')) {
            end = quoted_record_end(text);
        }
        rest = end.map(|end| &text[end + 1..]);
        Some(&text[..end.unwrap_or(text.len())])
    })
}

/// The first line end that is in no quoted cell. A quote that opens no such cell is plain text.
fn quoted_record_end(text: &str) -> Option<usize> {
    let is_edge = |byte: Option<&u8>| byte.is_none_or(|byte| b"\t;|,\n".contains(byte));
    let (bytes, mut at) = (text.as_bytes(), 0);
    loop {
        at += bytes[at..].iter().position(|byte| b"\n\"#".contains(byte))?;
        match bytes[at] {
            b'\n' => return Some(at),
            b'#' => return text[at..].find('\n').map(|end| at + end),
            // A quote alone in its cell is a ditto mark.
            _ if is_edge(bytes[..at].last()) && !is_edge(bytes.get(at + 1)) => {
                let cell = &bytes[at..bytes.len().min(at + MAX_SPANNING_BYTES)];
                at += quote_end(cell).filter(|end| is_edge(bytes.get(at + end))).unwrap_or(1);
            }
            _ => at += 1,
        }
    }
}

/// The place after the quote that closes the one at the start. Two in a row stand for one.
fn quote_end(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    while bytes.get(at) == Some(&b'"') {
        at += bytes[at + 1..].iter().position(|&byte| byte == b'"')? + 2;
    }
    Some(at)
}

/// The content of each line that has any.
pub fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    records(text).map(content).filter(|line| !line.is_empty())
}

/// The mark that parts the cells of a line, if any does.
pub fn separator(line: &str) -> Option<char> {
    SEPARATORS.into_iter().find(|&mark| line.contains(mark))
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

/// The cells of a line between the marks `separator`. A space stands for any white space, and no
/// separator for all those of [`cells`].
#[inline]
pub fn split(line: &str, separator: Option<char>) -> impl Iterator<Item = &str> + Clone {
    let (mut any, mut rest) = (separator.is_none().then(|| cells(line)), Some(line));
    std::iter::from_fn(move || match separator {
        None => any.as_mut()?.next().map(|cell| cell.text),
        Some(' ') => {
            let row = Some(rest?.trim_start()).filter(|row| !row.is_empty())?;
            let (cell, after) = row.split_at(cell_end(row, char::is_whitespace));
            rest = Some(after);
            Some(unquote(cell))
        }
        Some(mark) => field(&mut rest, |c| c == mark),
    })
}

/// The cells of a line between any of the marks of a table.
pub fn parts(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(line);
    std::iter::from_fn(move || field(&mut rest, |c| SEPARATORS.contains(&c)))
}

/// Takes the first cell off a row.
#[inline]
fn field<'a>(rest: &mut Option<&'a str>, is_separator: impl Fn(char) -> bool) -> Option<&'a str> {
    let row = (*rest)?.trim_start_matches(' ');
    let (cell, after) = row.split_at(cell_end(row, is_separator));
    *rest = after.get(1..);
    Some(unquote(cell.trim()))
}

/// The place of the first separator outside quotes, `Fraction(1, 2)` and PARI's `1.5 E-7`.
#[inline]
fn cell_end(text: &str, is_separator: impl Fn(char) -> bool) -> usize {
    let closed = match text.as_bytes().first() {
        Some(b'"') => quote_end(text.as_bytes()),
        Some(b'F') if text.starts_with("Fraction(") => {
            // The search ends at the next bracket of either kind, which keeps a line linear.
            text[9..].find(['(', ')']).map(|at| at + 10)
        }
        _ => None,
    };
    let start = closed.unwrap_or(0);
    let end_from =
        |start: usize| text[start..].find(&is_separator).map_or(text.len(), |at| start + at);
    let end = end_from(start);
    match text.as_bytes()[end..] {
        [b' ', b'E', b'-', b'0'..=b'9', ..] | [b' ', b'E', b'0'..=b'9', ..]
            if text[..end].contains('.') =>
        {
            end_from(end + 1)
        }
        _ => end,
    }
}
