//! Numbers with no header: a list in any layout, or a b-file.

use super::cells::{Cell, cells, lines};
use super::number::unsigned;
use super::{Fault, Notes, Number, Read, Sink, quoted};

const MARK: &str = "may be one number with a decimal comma or a thousands mark; write numbers as in \
                    1234.5, and separate all of them alike";

pub fn read<'a>(data: &'a str, term: Sink<'a, '_>, notes: &mut Notes<'a>) -> Read<'a> {
    // The usual large file is one plain number a line, and needs no survey.
    if data.bytes().all(|byte| byte.is_ascii_digit() || b"\n-.e".contains(&byte)) {
        return data.split_ascii_whitespace().enumerate().try_for_each(|(k, cell)| term(k, cell));
    }
    let is_continued = |line: &str| line.trim_end().ends_with([',', ';']);
    // Commas at the ends of all lines but the last are those of one long list.
    let is_wrapped =
        |first| is_continued(first) && lines(data).last().is_some_and(|last| !is_continued(last));
    let mut rows = lines(data);
    if let (Some(first), Some(second)) = (rows.next(), rows.next())
        && !is_wrapped(first)
    {
        check_column(data)?;
        let width = cells(first).count();
        if width == 2 {
            return pairs(data, term);
        }
        check_table(first, second)?;
        if let Some(wide) = lines(data).find(|line| cells(line).nth(1).is_some()) {
            check_count(first, width, data)?;
            let note = "several values stand on a line; all are read as one list, row by row";
            notes.push(Fault::new(wide, note));
        }
    }
    let mut index = 0;
    for line in lines(data) {
        check_marks(line)?;
        for cell in cells(line) {
            term(index, cell.text)?;
            index += 1;
        }
    }
    Ok(())
}

/// Refuses rows of equal width whose first column counts up.
fn check_table<'a>(first: &'a str, second: &str) -> Read<'a> {
    check_marks(first)?;
    let index = |line| Number::index(cells(line).next()?.text);
    let counts_up = index(first).is_some_and(|start| index(second) == start.checked_add(1));
    let width = cells(first).count();
    if counts_up && width > 1 && cells(second).count() == width {
        let message = "this may be a table with an index, or a list; choose a column as PATH:2, \
                       or put a list in brackets";
        return Err(Fault::new(first, message));
    }
    Ok(())
}

/// The note on an empty line in a single column, which is how a spreadsheet saves an empty cell.
pub fn blank_note(at: &str) -> Fault<'_> {
    Fault::new(at, "an empty line is skipped; if it is an empty cell that means zero, write 0")
}

/// Lines of an index and a value.
pub fn pairs<'a>(data: &'a str, term: Sink<'a, '_>) -> Read<'a> {
    let mut indices = Indices::default();
    for line in lines(data) {
        let mut row = cells(line);
        let (Some(index), Some(value), None) = (row.next(), row.next(), row.next()) else {
            check_marks(line)?;
            return Err(Fault::new(
                line,
                "expected an index and a value, as on the first line of a b-file",
            ));
        };
        let hint = |fault: Fault<'a>| {
            Fault::new(
                fault.at,
                fault.message
                    + " (two columns are an index and a value; put a plain list in brackets)",
            )
        };
        term(indices.next(index.text).map_err(hint)?, value.text)?;
    }
    Ok(())
}

/// A column of indices, which must count up by one.
#[derive(Default)]
pub struct Indices(Option<usize>);

impl Indices {
    pub fn from_zero() -> Self {
        Self(Some(0))
    }

    pub fn next<'a>(&mut self, cell: &'a str) -> Read<'a, usize> {
        let index = first_index(cell)?;
        match self.0.replace(index + 1) {
            Some(expected) if expected != index => Err(Fault::new(
                cell,
                format!("the index is {index}, where {expected} should follow"),
            )),
            _ => Ok(index),
        }
    }
}

pub fn first_index(cell: &str) -> Read<'_, usize> {
    let index = Number::index(cell)
        .ok_or_else(|| Fault::new(cell, format!("{} is not an index", quoted(cell))))?;
    usize::try_from(index).map_err(|_| {
        Fault::new(cell, format!("the index {index} is negative; a series begins at 0"))
    })
}

/// Refuses the contest habit of a length on the first line, which would shift every term.
fn check_count<'a>(first: &'a str, width: usize, data: &str) -> Read<'a> {
    let rest = || lines(data).skip(1).flat_map(cells).count() as i64;
    if width == 1 && Number::index(first).is_some_and(|count| count == rest()) {
        return Err(Fault::new(
            first,
            "this may be the number of terms, or the first; remove it, or put the list in brackets",
        ));
    }
    Ok(())
}

/// Refuses a column in which every line may be one number, and some have marks inside.
fn check_column(data: &str) -> Read<'_> {
    let mut marked = None;
    for line in lines(data) {
        if cells(line).nth(1).is_some() {
            if !is_one_number(line.trim().trim_end_matches([',', ';'])) {
                return Ok(());
            }
            marked.get_or_insert(line);
        }
    }
    // `1 100` and `2 250` are lines of a b-file, whose indices are checked later.
    let is_bfile =
        |line: &str| !line.contains(',') && lines(data).all(|line| cells(line).count() == 2);
    match marked {
        Some(line) if !is_bfile(line) => Err(Fault::new(
            line,
            format!(
                "{} {MARK}; if these are columns, give them a header such as n,value",
                quoted(line)
            ),
        )),
        _ => Ok(()),
    }
}

/// Whether text reads as one number in some country: 12,5 or 1,234.5 or 1.234,5 or 1 234.
fn is_one_number(text: &str) -> bool {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let text = unsigned(text);
    let text = text.split(['e', 'E']).next().unwrap_or(text);
    [(',', ". \u{a0}\u{202f}"), ('.', ", \u{a0}\u{202f}")].into_iter().any(|(point, marks)| {
        let (whole, fraction) = text.split_once(point).unwrap_or((text, "0"));
        let mut groups = whole.split(|c| marks.contains(c));
        let first = groups.next().unwrap_or_default();
        let is_grouped =
            first.len() <= 3 && groups.all(|group| group.len() == 3 && is_digits(group));
        is_digits(fraction) && is_digits(first) && (first == whole || is_grouped)
    })
}

/// Refuses a line that uses a comma or a space both inside numbers and between them, as
/// `0,5 0,25` and `1, 1 430` do.
pub fn check_marks(line: &str) -> Read<'_> {
    if !line.contains([',', ';', '\t']) && line.is_ascii() && !line.contains(" 0") {
        return Ok(());
    }
    // The first gap of each kind that may be inside a number, and whether any gap is surely not.
    let (mut comma, mut space) = (None, None);
    let (mut loose, mut marked) = (false, false);
    let mut before: Option<Cell> = None;
    for cell in cells(line) {
        let Some(previous) = before.replace(cell) else { continue };
        let digits = cell.text.bytes().take_while(u8::is_ascii_digit).count();
        let joins = digits > 0 && previous.text.ends_with(|c: char| c.is_ascii_digit());
        let both = || {
            &line[super::offset(line, previous.text)
                ..super::offset(line, cell.text) + cell.text.len()]
        };
        let padded = digits > 1 && cell.text.starts_with('0');
        let certain = match cell.gap {
            "," if joins => {
                comma = comma.or(Some(both()));
                padded
            }
            " " if joins && digits == 3 => {
                space = space.or(Some(both()));
                padded
            }
            gap => joins && digits == 3 && matches!(gap, "\u{a0}" | "\u{202f}" | "\u{2009}"),
        };
        loose |= cell.gap != ",";
        marked |= cell.gap.contains([',', ';', '\t']);
        let mixed = comma.filter(|_| loose).or(space.filter(|_| marked));
        if let Some(at) = mixed.or_else(|| certain.then(both)) {
            return Err(Fault::new(at, format!("{} {MARK}", quoted(at))));
        }
    }
    Ok(())
}
