//! Numbers with no header: a list in any layout, or a b-file.

use super::cells::{Cell, cells, lines, split, unquote};
use super::marks::{self, Scope};
use super::table::{Name, lost_values_note};
use super::title::{self, Title};
use super::{Fault, Literal, Read, Sink, offset, quoted};

const MARK: &str = "may be one number with a decimal comma or a thousands mark; write numbers as in \
                    1234.5, and separate all of them alike";

pub fn read<'a>(title: &Title<'a>, data: &'a str, sink: &mut Sink<'a, '_>) -> Read<'a> {
    sink.scope = Scope::of(data, separator(data));
    // A comment can say that a single line of two numbers is an index and a value.
    let is_marked = title.text.contains("n a(n)") || title.text.contains("b-file");
    if is_marked && lines(data).flat_map(cells).take(3).count() == 2 && lines(data).count() == 1 {
        return pairs(data, sink);
    }
    let mut column = data.trim_end();
    if let Some(last) = title.lines.last() {
        check_not_index(last, data)?;
        let is_step = Name::of(unquote(last)) == Name::Step
            && lines(data)
                .try_fold(-1, |last, line| Literal::index(line).filter(|&k| k > last))
                .is_some();
        sink.notes.push(if is_step {
            lost_values_note(last, &quoted(last))
        } else {
            title::note(last)
        });
        let between = &title.text[offset(title.text, last)..];
        column = if between.contains("\n\n") { between } else { column };
    }
    terms(data, sink)?;
    if let Some(at) = column.find("\n\n")
        && lines(data).all(|line| cells(line).nth(1).is_none())
    {
        sink.notes.push(blank_note(&column[at + 1..at + 1]));
    }
    Ok(())
}

/// The semicolon or tab between the values, if it shows that commas and spaces are inside them.
pub fn separator(data: &str) -> Option<char> {
    let mut present = [';', '\t'].into_iter().filter(|&mark| data.contains(mark));
    let is_between = |&mark: &char| {
        lines(data).next().is_some_and(|first| first.trim().trim_end_matches(';').contains(mark))
    };
    let mark = present.find(is_between)?;
    let all = || lines(data).flat_map(|line| values(line, Some(mark)));
    let has_marks = all().any(|cell| cell.contains([',', '\u{a0}', '\u{202f}']));
    (has_marks && all().all(marks::is_number)).then_some(mark)
}

/// The values on a line, which may end with a separator.
pub fn values(line: &str, separator: Option<char>) -> impl Iterator<Item = &str> + Clone {
    split(separator.and_then(|mark| line.strip_suffix(mark)).unwrap_or(line), separator)
}

fn terms<'a>(data: &'a str, sink: &mut Sink<'a, '_>) -> Read<'a> {
    // The usual large file is one plain number a line, and needs no survey.
    if data.bytes().all(|byte| byte.is_ascii_digit() || b"\n-+.e".contains(&byte)) {
        return data
            .split_ascii_whitespace()
            .enumerate()
            .try_for_each(|(k, cell)| sink.term(k, cell));
    }
    let separator = sink.scope.separator;
    if separator.is_some()
        && let Some(line) = lines(data).find(|line| line.contains(','))
    {
        sink.notes.push(Fault::new(line, "commas are read as marks inside the numbers"));
    }
    let is_continued = |line: &str| line.trim_end().ends_with([',', ';']);
    // Commas at the ends of all lines but the last are those of one long list.
    let is_wrapped =
        |first| is_continued(first) && lines(data).last().is_some_and(|last| !is_continued(last));
    let mut rows = lines(data).map(|line| (line, values(line, separator)));
    if let (Some((first, cells)), Some((_, below))) = (rows.next(), rows.next())
        && !is_wrapped(first)
    {
        check_column(data)?;
        let (width, next_width) = (cells.clone().count(), below.clone().count());
        let wide = lines(data).find(|line| values(line, separator).nth(1).is_some());
        if wide.is_some() && (width == 1 || width != next_width) {
            check_count(first, data, separator)?;
        }
        if width == 2 {
            return pairs(data, sink);
        }
        separator.map_or_else(|| check_marks(first), |_| Ok(()))?;
        let [index, next] = [cells, below].map(|mut row| Literal::index(row.next()?));
        if width > 1
            && width == next_width
            && index.is_some_and(|index| index.checked_add(1) == next)
        {
            let message = "this may be a table with an index, or a list; choose a column as PATH:2, \
                           or put a list in brackets";
            return Err(Fault::new(first, message));
        }
        let note = "several values stand on a line; all are read as one list, row by row";
        sink.notes.extend(wide.map(|wide| Fault::new(wide, note)));
    }
    let mut index = 0;
    for line in lines(data) {
        separator.map_or_else(|| check_marks(line), |_| Ok(()))?;
        for cell in values(line, separator) {
            sink.term(index, cell)?;
            index += 1;
        }
    }
    Ok(())
}

/// Refuses what is left of a table that has lost its values: a column of indices alone.
fn check_not_index<'a>(header: &'a str, data: &str) -> Read<'a> {
    let mut indices = Indices::default();
    if Name::of(unquote(header)) == Name::Index
        && lines(data).all(|line| indices.next(line).is_ok())
    {
        let message = "this column is an index, and none has values; if it has, remove its name";
        return Err(Fault::new(header, message));
    }
    Ok(())
}

/// The note on an empty line in a single column, which is how a spreadsheet saves an empty cell.
pub fn blank_note(at: &str) -> Fault<'_> {
    Fault::new(at, "an empty line is skipped; if it is an empty cell that means zero, write 0")
}

/// Lines of an index and a value.
fn pairs<'a>(data: &'a str, sink: &mut Sink<'a, '_>) -> Read<'a> {
    let mut indices = Indices::default();
    for line in lines(data) {
        let mut row = values(line, sink.scope.separator);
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
                    + " (two columns are an index and a value; for gaps give them the header \
                       n value, and put a plain list in brackets)",
            )
        };
        sink.term(indices.next(index).map_err(hint)?, value)?;
    }
    Ok(())
}

/// A column of indices, which must count up by one.
#[derive(Default)]
struct Indices(Option<usize>);

impl Indices {
    fn next<'a>(&mut self, cell: &'a str) -> Read<'a, usize> {
        let index = first_index(cell)?;
        match self.0.replace(index.saturating_add(1)) {
            Some(expected) if expected != index => Err(Fault::new(
                cell,
                format!("the index is {index}, where {expected} should follow"),
            )),
            _ => Ok(index),
        }
    }
}

pub fn first_index(cell: &str) -> Read<'_, usize> {
    let index = Literal::index(cell)
        .ok_or_else(|| Fault::new(cell, format!("{} is not an index", quoted(cell))))?;
    usize::try_from(index).map_err(|_| {
        let fault = if index < 0 {
            "negative; a series begins at 0"
        } else {
            "past this processor's limit of memory"
        };
        Fault::new(cell, format!("the index {index} is {fault}"))
    })
}

/// Refuses the contest habit of a first line with the length or the degree, and perhaps a modulus.
/// It would shift every term.
fn check_count<'a>(first: &'a str, data: &str, separator: Option<char>) -> Read<'a> {
    let mut widths = lines(data).map(|line| values(line, separator).count() as i64);
    let (width, next) = (widths.next().unwrap_or(0), widths.next().unwrap_or(0));
    let all = next + widths.sum::<i64>();
    // A triangle also begins with a short row, and with small numbers.
    let is_short = width < next && next > 2;
    let is_count = |count: i64| count == all || is_short && (count == next || count + 1 == all);
    // Otherwise a longer line is more likely the start of a list, in which any number may stand.
    let places = if width <= 2 || is_short && width <= 6 { 6 } else { usize::from(width == 3) };
    let mut counts = values(first, separator).take(places).filter_map(Literal::index);
    if counts.any(|count| count > 0 && is_count(count)) {
        return Err(Fault::new(
            first,
            "this line may be a header with the number of terms, or hold the first; remove it, or \
             put the list in brackets",
        ));
    }
    Ok(())
}

/// The first line with marks inside, if every line may be one number.
pub fn may_be_column(data: &str) -> Option<&str> {
    let mut marked = lines(data).filter(|line| cells(line).nth(1).is_some()).peekable();
    let first = *marked.peek()?;
    marked.all(|line| marks::is_number(line.trim().trim_end_matches([',', ';']))).then_some(first)
}

/// Whether there are several lines, each an index that counts up and a value.
pub fn may_be_pairs(data: &str) -> bool {
    let mut indices = Indices::default();
    let is_pair = |line| {
        let mut row = split(line, None);
        row.next().is_some_and(|index| indices.next(index).is_ok()) && row.count() == 1
    };
    lines(data).nth(1).is_some() && lines(data).all(is_pair)
}

/// Refuses a column in which every line may be one number, and some have marks inside.
fn check_column(data: &str) -> Read<'_> {
    // `1 100` and `2 250` are lines of a b-file, whose indices are checked later.
    let is_bfile =
        |line: &str| !line.contains(',') && lines(data).all(|line| cells(line).count() == 2);
    match may_be_column(data) {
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
        let both = || &line[offset(line, previous.text)..offset(line, cell.text) + cell.text.len()];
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
