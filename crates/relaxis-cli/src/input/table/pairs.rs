//! The rows of a table that comes as a stream, and has both a_k and b_k.

use super::header::Header;
use super::names::Name;
use super::roles::Columns;
use super::survey::Survey;
use crate::input::cells::split;
use crate::input::{Fault, Notes, Read, list};

/// Where a table of more than two columns has a_k and b_k.
pub struct Pairs {
    /// The shape of the header, without its names.
    pub header: Header<'static>,
    pair: [usize; 2],
    index: Option<usize>,
    /// A column of dates, for as long as they rise evenly.
    dates: Option<(usize, Survey)>,
    /// The least index that the next row may have.
    next: usize,
    noted_gap: bool,
}

impl Pairs {
    /// The columns named a and b, or else the only two with numbers beside an index. `first` is the
    /// first row, which the header `fits` unless it is faulty.
    pub fn new(header: &Header, first: &str, fits: bool) -> Option<Self> {
        let mut surveys = vec![Survey::default(); header.width];
        let cells = split(first, header.separator).filter(|_| fits).chain(std::iter::repeat("0"));
        surveys.iter_mut().zip(cells).for_each(|(survey, cell)| survey.add(cell));
        let columns = Columns { header, surveys: &surveys, named: None };
        // One row shows little, so a `power` must also stand first, or begin as an index does.
        let is_sure = |&at: &usize| {
            let is_likely = columns.numeric(None).first() == Some(&at) || surveys[at].least() <= 1;
            header.kind(at) == Name::Index || is_likely
        };
        let names: Vec<_> =
            (0..header.width).filter(|&at| header.kind(at) != Name::Blank).collect();
        // Two names alone are those of the pair, whatever else they might mean.
        let has_more = names.len() > 2;
        let index = (columns.index_by_name().filter(is_sure))
            .filter(|&at| has_more || header.kind(at) == Name::Index);
        let dates = surveys.iter().position(Survey::has_dates).filter(|_| index.is_none());
        let pair = match (&header.named("a")[..], &header.named("b")[..]) {
            (&[a, ..], &[b, ..]) => [a, b],
            _ => {
                let is_label = |at: usize| surveys[at].has_dates() || header.kind(at) == Name::Time;
                let mut others = names;
                others.retain(|&at| Some(at) != index && !(has_more && is_label(at)));
                if others.len() > 2 {
                    others.retain(|&at| !surveys[at].has_text);
                }
                others.try_into().ok()?
            }
        };
        let Header { separator, width, .. } = *header;
        let header = Header { separator, width, rows: Vec::new(), line: "" };
        Some(Self {
            header,
            pair,
            index,
            dates: dates.map(|at| (at, Survey::default())),
            next: 0,
            noted_gap: false,
        })
    }

    /// How many terms the index leaves out before this row, and the row's pair.
    pub fn row<'a>(
        &mut self,
        line: &'a str,
        notes: &mut Notes<'a>,
    ) -> Read<'a, (usize, [&'a str; 2])> {
        let mut row = Vec::new();
        self.header.row(line, &mut row)?;
        if let Some((at, survey)) = &mut self.dates {
            survey.add(row[*at]);
            if !survey.has_even_dates() {
                let message =
                    "the dates do not rise in even steps; each row is read as the next term";
                notes.push(Fault::warning(row[*at], message));
                self.dates = None;
            }
        }
        let mut zeros = 0;
        if let Some(cell) = self.index.map(|index| row[index]) {
            let (index, least) = (list::first_index(cell)?, self.next);
            zeros = index.checked_sub(least).ok_or_else(|| {
                let message =
                    format!("the index is {index}, after {}; a stream must be in order", least - 1);
                Fault::new(cell, message)
            })?;
            if zeros > 0 && !std::mem::replace(&mut self.noted_gap, true) {
                notes.push(Fault::new(cell, "the terms that the index leaves out are zero"));
            }
            self.next = index + 1;
        }
        Ok((zeros, self.pair.map(|at| row[at])))
    }
}
