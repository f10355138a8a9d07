//! The header of a table: which lines name its columns, and what separates them.

use super::names::Name;
use crate::input::cells::{SEPARATORS, WHOLE_LINE, lines, separator, split};
use crate::input::number::is_meant_as_value;
use crate::input::title::Title;
use crate::input::{Fault, Read, Wanted, date, list, marks, quoted};
use std::collections::HashSet;

const MAX_COLUMNS: usize = 20_000;
const SUMMARY_LABELS: [&str; 7] =
    ["total", "totals", "subtotal", "grand total", "sum", "mean", "average"];

pub struct Header<'a> {
    pub separator: Option<char>,
    /// The rows of names: groups, names, units. A table need not have any.
    pub rows: Vec<Vec<&'a str>>,
    /// The last of those lines, or else the first of the table.
    pub line: &'a str,
    pub width: usize,
}

pub fn cells_of(line: &str, separator: Option<char>) -> Vec<&str> {
    split(line, separator).take(MAX_COLUMNS + 1).collect()
}

impl<'a> Header<'a> {
    /// The header, if the text is a table and no list.
    pub fn find(title: &Title<'a>, data: &'a str, wanted: Wanted) -> Read<'a, Option<Self>> {
        let rows: Vec<_> = lines(data).take(2).collect();
        let Some(&first) = rows.first() else { return Ok(None) };
        let header = (Self::fitting(&title.lines, &rows))
            .or_else(|| Self::over_row_labels(title.lines.last()?, first))
            .or_else(|| Self::over_one_column(title.lines.last()?, data, wanted))
            .or_else(|| Self::commented(title, &rows, wanted));
        let header = header.map_or_else(|| Self::absent(title, first, wanted), |h| Ok(Some(h)))?;
        match header {
            Some(Self { width, line, .. }) if width > MAX_COLUMNS => {
                Err(Fault::new(line, format!("the limit is {MAX_COLUMNS} columns")))
            }
            header => Ok(header),
        }
    }

    pub fn of(line: &'a str, separator: Option<char>) -> Self {
        let names = cells_of(line, separator);
        Self { separator, width: names.len(), rows: vec![names], line }
    }

    /// The lines of `title` that have as many cells as one of the first `rows`.
    pub fn fitting(title: &[&'a str], rows: &[&str]) -> Option<Self> {
        SEPARATORS.into_iter().chain([' ']).find_map(|mark| {
            let widths: Vec<_> = rows.iter().map(|row| cells_of(row, Some(mark)).len()).collect();
            let each = title.iter().map(|line| Self::of(line, Some(mark)));
            let mut header = each
                .filter(|header| header.width > 1 && widths.contains(&header.width))
                .reduce(|mut above, below| {
                    above.rows.extend(below.rows);
                    Self { rows: above.rows, ..below }
                })?;
            header.clear_group_labels();
            // A title may have as many words as a list has values, but a list is on one line or has
            // separators.
            let is_plain = rows.len() > 1 && !rows[0].contains(SEPARATORS);
            let is_named = header.has(Name::is_index) && header.has(Name::is_value);
            let has_numbers = || split(rows[0], Some(' ')).all(marks::is_number);
            (mark != ' ' || is_plain || is_named && has_numbers()).then_some(header)
        })
    }

    /// NumPy writes its header as a comment.
    pub fn commented(title: &Title<'a>, rows: &[&str], wanted: Wanted) -> Option<Self> {
        Self::fitting(&[title.comment?], rows).filter(|header| {
            let mut names = header.rows.iter().flatten();
            !names.any(|name| is_meant_as_value(name)) && header.is_telling(wanted)
        })
    }

    /// R's `write.table` leaves out the name of its row labels, and quotes both.
    fn over_row_labels(line: &'a str, first: &str) -> Option<Self> {
        let separator = Some(separator(first).unwrap_or(' '));
        [separator, Some(' ')].into_iter().find_map(|separator| {
            let mut header = Self::of(line, separator);
            header.rows[0].insert(0, &line[..0]);
            header.width += 1;
            let is_labelled = first.starts_with('"') && !first.ends_with('"');
            (line.starts_with('"')
                && is_labelled
                && cells_of(first, separator).len() == header.width)
                .then_some(header)
        })
    }

    /// Below the name of a single column, a comma or a space separates nothing.
    fn over_one_column(line: &'a str, data: &str, wanted: Wanted) -> Option<Self> {
        let header = Self::of(line, Some(WHOLE_LINE));
        let is_quoted = line.starts_with('"') && cells_of(line, None).len() == 1;
        let is_named = header.is_telling(wanted) && lines(data).nth(1).is_some();
        let is_column = (is_quoted || is_named) && list::may_be_column(data).is_some();
        (is_column && !list::may_be_pairs(data)).then_some(header)
    }

    /// Without a header, a table is known by a date in its `first` row.
    pub fn of_dates(first: &'a str) -> Option<Self> {
        let mut header = Self::of(first, separator(first));
        let has_dates = header.rows.remove(0).iter().any(|cell| date::read(cell).is_some());
        (has_dates && header.width > 1).then_some(header)
    }

    /// A text without a header is a table also if a column was chosen.
    fn absent(title: &Title<'a>, first: &'a str, wanted: Wanted) -> Read<'a, Option<Self>> {
        let Some(column) = wanted.column else { return Ok(Self::of_dates(first)) };
        let mut header = Self::of(first, separator(first));
        if column.parse::<usize>().is_err() && (header.width > 1 || title.lines.is_empty()) {
            let message = format!("there is no header to name the column {}", quoted(column));
            return Err(Fault::new(first, message));
        }
        let names = title.lines.iter().filter(|_| header.width == 1);
        header.rows = names.map(|line| cells_of(line, Some(','))).collect();
        Ok(Some(header))
    }

    /// Clears the labels that span several columns, as a merged cell does: they name none.
    fn clear_group_labels(&mut self) {
        let mut named_below = HashSet::new();
        for names in self.rows.iter_mut().rev() {
            let named: Vec<_> = (0..names.len()).filter(|&at| !names[at].is_empty()).collect();
            for &at in &named {
                if names.get(at + 1) == Some(&"") && named_below.contains(&(at + 1)) {
                    names[at] = "";
                }
            }
            named_below.extend(named);
        }
    }

    /// The names above a column, from the lowest up.
    pub fn names(&self, column: usize) -> impl Iterator<Item = &'a str> {
        self.rows.iter().rev().filter_map(move |names| names.get(column).copied())
    }

    /// What its names say of a column. The highest that says anything counts, as units stand lowest.
    pub fn kind(&self, column: usize) -> Name {
        let kinds = self.names(column).map(Name::of).filter(|&kind| kind != Name::Blank);
        let rank = |kind: &Name| (*kind != Name::Other, *kind == Name::Index || kind.is_value());
        kinds.max_by_key(rank).unwrap_or(if self.rows.is_empty() {
            Name::Other
        } else {
            Name::Blank
        })
    }

    pub fn has(&self, test: fn(Name) -> bool) -> bool {
        (0..self.width).any(|column| test(self.kind(column)))
    }

    /// Whether the names are those of columns beyond doubt, and no words of a title.
    fn is_telling(&self, wanted: Wanted) -> bool {
        let is_wanted = !self.named(wanted.column.unwrap_or(wanted.name)).is_empty();
        let has_marks = self.separator != Some(' ');
        let is_known = self.has(Name::is_value) && has_marks || self.kind(0).is_index();
        is_known || is_wanted && (has_marks || wanted.column.is_some())
    }

    /// The columns with this name, or else with it in another letter case.
    pub fn named(&self, name: &str) -> Vec<usize> {
        let columns = |test: &dyn Fn(&str) -> bool| -> Vec<_> {
            let has_name = |at: &usize| self.names(*at).any(|name| !name.is_empty() && test(name));
            (0..self.width).filter(has_name).collect()
        };
        let (exact, lower) = (columns(&|other| other == name), name.to_lowercase());
        if !exact.is_empty() {
            return exact;
        }
        columns(&|other| other.to_lowercase() == lower && Name::of(other) != Name::Index)
    }

    /// A column, for a message.
    pub fn label(&self, column: usize) -> String {
        let name = self.names(column).filter(|name| !name.is_empty()).last();
        name.map_or_else(|| format!("column {}", column + 1), quoted)
    }

    /// Whether `line`, right below the names, holds units: no number, and nothing above a label in
    /// the `next` row. Where that is not known, a word may be a label, and a dash its missing value.
    pub fn has_units(&self, line: &str, next: Option<&str>) -> bool {
        let is_blank = |cell: &str| ["", "-", "[-]", "[1]"].contains(&cell);
        let is_word = |cell: &str| {
            let rest = cell.strip_prefix("1/").unwrap_or(cell);
            !is_meant_as_value(rest) && !rest.split(' ').any(marks::is_number)
        };
        let (row, below) =
            (cells_of(line, self.separator), next.map(|next| cells_of(next, self.separator)));
        let is_above_number = |at: usize| match &below {
            Some(below) => below
                .get(at)
                .is_some_and(|cell| is_meant_as_value(cell) && date::read(cell).is_none()),
            None => at > 0,
        };
        let is_unit = |at: usize| is_blank(row[at]) || is_word(row[at]) && is_above_number(at);
        self.width > 1
            && !self.rows.is_empty()
            && row.len() == self.width
            && (0..self.width).all(is_unit)
    }

    /// Replaces `row` by the cells of a line, and refuses one that sums up the others, has too few
    /// cells, or has values past the last column.
    pub fn row<'l>(&self, line: &'l str, row: &mut Vec<&'l str>) -> Read<'l> {
        row.clear();
        row.extend(split(line, self.separator).take(MAX_COLUMNS + 1));
        let label = row.first().map_or("", |cell| cell.trim_end_matches(':'));
        if SUMMARY_LABELS.iter().any(|summary| label.eq_ignore_ascii_case(summary)) {
            return Err(Fault::new(line, "this row is a summary, not a term; put # before it"));
        }
        let hint = match row.get(self.width..) {
            Some(surplus) if surplus.iter().all(|cell| cell.is_empty()) => return Ok(()),
            Some(_) if line.contains(',') => "; is there a decimal comma or a thousands mark?",
            _ => "",
        };
        Err(Fault::new(line, format!("expected {} cells, found {}{hint}", self.width, row.len())))
    }
}
