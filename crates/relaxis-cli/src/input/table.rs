//! One column of a table, as spreadsheets and data frames save it.

use super::cells::{cells, fields, lines, unquote};
use super::list::{self, Indices};
use super::number::is_meant_as_value;
use super::{Fault, Notes, Number, Read, Sink, Wanted, quoted};
use std::collections::HashSet;

const SEPARATORS: [char; 4] = ['\t', ';', '|', ','];
const VALUE_NAMES: [&str; 7] = ["value", "values", "a(n)", "a_n", "term", "coefficient", "coeff"];
const SUMMARY_LABELS: [&str; 7] =
    ["total", "totals", "subtotal", "grand total", "sum", "mean", "average"];
const MAX_COLUMNS: usize = 20_000;

pub fn is_index_name(name: &str) -> bool {
    ["n", "k", "i", "index"].iter().any(|index| name.eq_ignore_ascii_case(index))
}

pub struct Table<'a> {
    /// Without one, white space separates.
    separator: Option<char>,
    /// The rows of names above the data: groups, names, units.
    headers: Vec<Vec<&'a str>>,
    data: &'a str,
    /// The line that faults in the choice of a column point to.
    top: &'a str,
    width: usize,
}

/// The mark that parts the cells of a line, if any does.
pub fn separator(line: &str) -> Option<char> {
    SEPARATORS.into_iter().find(|&mark| line.contains(mark))
}

/// Refuses what is left of a table that has lost its values: a column of indices alone.
pub fn check_not_index<'a>(header: &'a str, data: &str) -> Read<'a> {
    let mut indices = Indices::default();
    if is_index_name(unquote(header)) && lines(data).all(|line| indices.next(line).is_ok()) {
        let message = "this column is an index, and none has values; if it has, remove its name";
        return Err(Fault::new(header, message));
    }
    Ok(())
}

/// Refuses a row that sums up the others, has too few cells, or has values past the last column.
pub fn check_row<'a>(line: &'a str, row: &[&str], width: usize) -> Read<'a> {
    let label = row.first().map_or("", |cell| cell.trim_end_matches(':'));
    if SUMMARY_LABELS.iter().any(|summary| label.eq_ignore_ascii_case(summary)) {
        return Err(Fault::new(line, "this row is a summary, not a term; put # before it"));
    }
    let hint = match row.get(width..) {
        Some(surplus) if surplus.iter().all(|cell| cell.is_empty()) => return Ok(()),
        Some(_) if line.contains(',') => "; is there a decimal comma or a thousands mark?",
        _ => "",
    };
    Err(Fault::new(line, format!("expected {width} cells, found {}{hint}", row.len())))
}

/// Replaces `row` by the cells of a line.
pub fn split<'a>(line: &'a str, separator: Option<char>, row: &mut Vec<&'a str>) {
    row.clear();
    match separator {
        Some(separator) => row.extend(fields(line, separator).take(MAX_COLUMNS + 1)),
        None => row.extend(cells(line).take(MAX_COLUMNS + 1).map(|cell| cell.text)),
    }
}

/// Clears the labels that span several columns, as a title or a merged cell does: they name none.
fn clear_group_labels(headers: &mut [Vec<&str>]) {
    let mut named_below = HashSet::new();
    for names in headers.iter_mut().rev() {
        let named: Vec<_> = (0..names.len()).filter(|&at| !names[at].is_empty()).collect();
        for &at in &named {
            if names.get(at + 1) == Some(&"") && named_below.contains(&(at + 1)) {
                names[at] = "";
            }
        }
        named_below.extend(named);
    }
}

impl<'a> Table<'a> {
    /// The table, if a header has as many cells as the rows below it, or a column was chosen.
    pub fn find(title: &[&'a str], data: &'a str, wanted: Wanted) -> Read<'a, Option<Self>> {
        if title.is_empty() && wanted.column.is_none() {
            return Ok(None);
        }
        let rows: Vec<_> = lines(data).take(2).collect();
        let Some(&first) = rows.first() else { return Ok(None) };
        let row = |line, separator| {
            let mut row = Vec::new();
            split(line, separator, &mut row);
            row
        };
        // A title may have as many words as a list has values, but a list is on one line.
        let by_spaces = (rows.len() > 1 && !first.contains(SEPARATORS)).then_some(None);
        for separator in SEPARATORS.map(Some).into_iter().chain(by_spaces) {
            let widths: Vec<_> = rows.iter().map(|line| row(line, separator).len()).collect();
            let fitting = title.iter().map(|line| (*line, row(line, separator)));
            let (tops, mut headers): (Vec<_>, Vec<_>) = fitting
                .filter(|(_, names)| names.len() > 1 && widths.contains(&names.len()))
                .unzip();
            clear_group_labels(&mut headers);
            if let (Some(&top), Some(names)) = (tops.last(), headers.last()) {
                return Ok(Some(Self { separator, width: names.len(), headers, data, top }));
            }
        }
        let Some(column) = wanted.column else { return Ok(None) };
        let separator = separator(first);
        let width = row(first, separator).len();
        if column.parse::<usize>().is_err() && (width > 1 || title.is_empty()) {
            return Err(Fault::new(
                first,
                format!("there is no header to name the column {}", quoted(column)),
            ));
        }
        let headers =
            title.iter().filter(|_| width == 1).map(|line| row(line, Some(','))).collect();
        Ok(Some(Self { separator, headers, data, top: first, width }))
    }

    pub fn read(&self, wanted: Wanted, term: Sink<'a, '_>, notes: &mut Notes<'a>) -> Read<'a> {
        if self.width > MAX_COLUMNS {
            return Err(Fault::new(self.top, format!("the limit is {MAX_COLUMNS} columns")));
        }
        // A b-file needs no particular title.
        if self.separator.is_none()
            && self.width == 2
            && self.chosen(wanted)?.is_none()
            && self.counts_up(0, i64::MAX)
        {
            return list::pairs(self.data, term);
        }
        let (value, index) = self.columns(wanted, notes)?;
        let (mut row, mut indices) = (Vec::new(), Indices::default());
        for (count, line) in lines(self.data).enumerate() {
            split(line, self.separator, &mut row);
            check_row(line, &row, self.width)?;
            term(index.map_or(Ok(count), |index| indices.next(row[index]))?, row[value])?;
        }
        Ok(())
    }

    fn named(&self, test: impl Fn(&str) -> bool) -> Vec<usize> {
        let has_name = |column: &usize| {
            self.headers.iter().any(|names| names.get(*column).is_some_and(|name| test(name)))
        };
        (0..self.width).filter(has_name).collect()
    }

    fn names(&self) -> String {
        let names = self.headers.last().into_iter().flatten().take(10);
        names
            .filter(|name| !name.is_empty())
            .map(|name| quoted(name))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// The column that the user chose, or the one that bears the name of the series.
    fn chosen(&self, wanted: Wanted) -> Read<'a, Option<usize>> {
        let name = wanted.column.unwrap_or(wanted.name);
        let mut found = self.named(|header| header == name);
        if found.is_empty() {
            found = self.named(|header| {
                header.to_lowercase() == name.to_lowercase() && !is_index_name(header)
            });
        }
        match (&found[..], wanted.column.map(str::parse::<usize>)) {
            ([column], _) if !name.is_empty() => Ok(Some(*column)),
            (_, None) => Ok(None),
            ([], Some(Ok(number))) if (1..=self.width).contains(&number) => Ok(Some(number - 1)),
            _ => {
                let message = format!(
                    "{} is not one of the {} columns {}",
                    quoted(name),
                    self.width,
                    self.names()
                );
                Err(Fault::new(self.top, message.trim_end()))
            }
        }
    }

    /// Whether a column holds consecutive integers, of which the first is from 0 to `start`.
    fn counts_up(&self, column: usize, start: i64) -> bool {
        let (mut row, mut next) = (Vec::new(), None);
        lines(self.data).all(|line| {
            split(line, self.separator, &mut row);
            let Some(index) = row.get(column).and_then(|cell| Number::index(cell)) else {
                return false;
            };
            next.replace(index.saturating_add(1))
                .map_or((0..=start).contains(&index), |next| next == index)
        })
    }

    /// The column of the values, and that of their indices.
    fn columns(&self, wanted: Wanted, notes: &mut Notes<'a>) -> Read<'a, (usize, Option<usize>)> {
        let by_name =
            self.named(|name| VALUE_NAMES.iter().any(|value| name.eq_ignore_ascii_case(value)));
        let chosen =
            self.chosen(wanted)?.or(by_name.first().copied().filter(|_| by_name.len() == 1));
        let index = self.named(is_index_name).into_iter().find(|&index| Some(index) != chosen);
        if let Some(value) = chosen {
            if index.is_none() && value > 0 && !self.counts_up(0, 0) && self.counts_up(0, i64::MAX)
            {
                let note =
                    "the first row is term 0; to number the terms by the first column, name it n";
                notes.push(Fault::new(self.top, note));
            }
            return Ok((value, index));
        }
        let (mut has_values, mut row) = (vec![false; self.width], Vec::new());
        for line in lines(self.data) {
            split(line, self.separator, &mut row);
            has_values
                .iter_mut()
                .zip(&row)
                .for_each(|(has, cell)| *has = *has || is_meant_as_value(cell));
        }
        // pandas and R put row labels in a first column with no name.
        has_values[0] &= self.named(|name| !name.is_empty()).first() == Some(&0);
        let candidates: Vec<_> =
            (0..self.width).filter(|&column| has_values[column] && Some(column) != index).collect();
        match candidates[..] {
            [value] => Ok((value, index)),
            [0, value] if index.is_none() && self.counts_up(0, 0) => {
                notes.push(Fault::new(
                    self.top,
                    "the first column counts from 0, and is taken for the index",
                ));
                Ok((value, Some(0)))
            }
            [] => Err(Fault::new(self.top, "no column has values")),
            _ => {
                let message = format!(
                    "several columns have numbers; choose one of {} as PATH:COLUMN",
                    self.names()
                );
                Err(Fault::new(self.top, message))
            }
        }
    }
}
