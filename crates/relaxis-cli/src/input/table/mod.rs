//! One column of a table, as spreadsheets and data frames save it. Lines are cut into cells; the
//! header names the columns; one column may be the index; and one has the values.

mod header;
mod names;
mod pairs;
mod roles;
mod survey;

pub use header::Header;
pub use names::Name;
pub use pairs::Pairs;

use super::cells::{lines, split};
use super::list::first_index;
use super::marks::{self, Scope};
use super::{Fault, Literal, Read, Sink, Wanted, offset, quoted};
use roles::{Columns, Named};
use survey::Survey;

pub fn read<'a>(
    header: Header<'a>,
    mut data: &'a str,
    wanted: Wanted,
    sink: &mut Sink<'a, '_>,
) -> Read<'a> {
    let mut rows = lines(data);
    let units =
        rows.next().zip(rows.next()).filter(|(line, next)| header.has_units(line, Some(next)));
    if let Some((_, next)) = units {
        data = &data[offset(data, next)..];
    }
    let named = Named::find(&header, wanted)?;
    let (mut surveys, mut row) = (vec![Survey::default(); header.width], Vec::new());
    for line in lines(data) {
        header.row(line, &mut row)?;
        for (at, (survey, cell)) in surveys.iter_mut().zip(&row).enumerate() {
            if named.is_none_or(|named| named.column() != at) {
                survey.add(cell);
            }
        }
    }
    let (value, index) =
        Columns { header: &header, surveys: &surveys, named }.roles(&mut sink.notes)?;
    let cell = |line, column| split(line, header.separator).nth(column).unwrap_or(line);
    check_last_names(&header, &surveys, value, sink)?;
    let is_frame = header.rows.len() == 1 && header.kind(0) == Name::Blank;
    if let Some((line, _)) = units {
        // Without an index or labels, nothing tells a dash from a value that is missing.
        let has_key =
            index.is_some() || is_frame || surveys.iter().any(|s| s.has_text || s.has_dates());
        let has_word = line.contains(char::is_alphabetic);
        if !has_key && !has_word {
            return Err(no_value(cell(line, value)));
        }
        sink.notes.push(units_note(line));
    }
    sink.scope = Scope { data, separator: header.separator, column: Some(value), is_frame };

    let run = index.and_then(|index| surveys[index].run());
    let first = run.filter(|run| run.counts_up()).and_then(|run| usize::try_from(run.least).ok());
    let Some(index) = index.filter(|_| first.is_none()) else {
        let mut rows = lines(data).zip(first.unwrap_or(0)..);
        return rows.try_for_each(|(line, k)| sink.term(k, cell(line, value)));
    };
    let mut terms = lines(data).map(|line| (cell(line, index), cell(line, value)));
    if run.is_some_and(|run| run.rises()) {
        return terms.try_for_each(|(index, value)| sink.term(first_index(index)?, value));
    }
    sink.unsorted(terms)
}

/// The fault of a cell in a line that is neither a row of values nor clearly part of the header.
fn no_value(cell: &str) -> Fault<'_> {
    let message = "this may be a value, or part of the header; put # before a header's extra lines";
    Literal::parse(cell, true).err().unwrap_or_else(|| Fault::new(cell, message))
}

/// The warning on values that may be an index, in a table that has lost its true values.
pub fn lost_values_note<'a>(line: &'a str, label: &str) -> Fault<'a> {
    let message = format!("{label} is read as values; if it is an index, the values are missing");
    Fault::warning(line, message)
}

pub fn units_note(line: &str) -> Fault<'_> {
    Fault::new(line, format!("{} is skipped as a row of units", quoted(line)))
}

/// The first row of a table with labels has words alone if its value is spoilt, and so looks like
/// one more row of names. Refuses what is surely such a row, and notes what may be.
fn check_last_names<'a>(
    header: &Header<'a>,
    surveys: &[Survey],
    value: usize,
    sink: &mut Sink<'a, '_>,
) -> Read<'a> {
    let [.., above, last] = &header.rows[..] else { return Ok(()) };
    let is_named = |row: &[&str], at: usize| row.get(at).is_some_and(|name| !name.is_empty());
    let has_label = (0..header.width).any(|at| surveys[at].has_text && is_named(last, at));
    if !has_label || !is_named(above, value) {
        return Ok(());
    }
    match split(header.line, header.separator).nth(value) {
        Some(cell) if cell.is_empty() || cell.split(' ').any(marks::is_number) => {
            Err(no_value(cell))
        }
        _ => {
            let note = format!("{} is read as a row of names", quoted(header.line));
            sink.notes.push(Fault::new(header.line, note));
            Ok(())
        }
    }
}
