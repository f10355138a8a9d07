//! Which column of a table is the index, and which has the values.

use super::header::Header;
use super::lost_values_note;
use super::names::Name;
use super::survey::{Run, Survey};
use crate::input::{Fault, Notes, Read, Wanted, quoted};

/// From here up, a day is a date as a spreadsheet counts it, or as 20240131.
const DATES_AS_NUMBERS: i64 = 30_000;

/// The column that a name or the user's choice gives the values.
#[derive(Clone, Copy)]
pub enum Named {
    /// The one chosen, or with the name of the series. The others may be series too.
    Chosen(usize),
    /// The one with a name such as `value`. The others say which value it is.
    Value(usize),
}

impl Named {
    pub fn find<'a>(header: &Header<'a>, wanted: Wanted) -> Read<'a, Option<Self>> {
        let name = wanted.column.unwrap_or(wanted.name);
        match (&header.named(name)[..], wanted.column.map(str::parse::<usize>)) {
            ([column], _) => return Ok(Some(Self::Chosen(*column))),
            (_, None) => {}
            ([], Some(Ok(number))) if (1..=header.width).contains(&number) => {
                return Ok(Some(Self::Chosen(number - 1)));
            }
            _ => {
                let (name, width, all) = (quoted(name), header.width, listed(header));
                let message = format!("{name} is not one of the {width} columns {all}");
                return Err(Fault::new(header.line, message.trim_end()));
            }
        }
        let having = |test: &dyn Fn(Name) -> bool| -> Vec<_> {
            (0..header.width).filter(|&column| test(header.kind(column))).collect()
        };
        // Beside a coefficient, a `term` says which.
        let is_term = |column: usize| header.named("term") == [column];
        Ok(match (&having(&Name::is_value)[..], &having(&|kind| kind == Name::Coefficient)[..]) {
            ([column], _) => Some(Self::Value(*column)),
            (&[a, b], [column]) if is_term(a) || is_term(b) => Some(Self::Value(*column)),
            _ => None,
        })
    }

    pub fn column(self) -> usize {
        match self {
            Self::Chosen(column) | Self::Value(column) => column,
        }
    }
}

fn listed(header: &Header) -> String {
    let names = header.rows.last().into_iter().flatten().filter(|name| !name.is_empty());
    names.take(10).map(|name| quoted(name)).collect::<Vec<_>>().join(", ")
}

/// The columns of a table, by their names and by what they hold.
pub struct Columns<'a, 't> {
    pub header: &'t Header<'a>,
    pub surveys: &'t [Survey],
    pub named: Option<Named>,
}

impl<'a> Columns<'a, '_> {
    /// The columns that are not known to have the values.
    fn others(&self) -> impl Iterator<Item = usize> + Clone {
        let value = self.named.map(Named::column);
        (0..self.header.width).filter(move |&column| Some(column) != value)
    }

    fn runs(&self, column: usize, test: impl FnOnce(&Run) -> bool) -> bool {
        self.surveys[column].run().as_ref().is_some_and(test)
    }

    /// The columns with numbers that may be values, without `index` and row labels.
    pub fn numeric(&self, index: Option<usize>) -> Vec<usize> {
        // pandas and R put row labels in a first column with no name.
        let is_labels = |column| column == 0 && self.header.kind(0) == Name::Blank;
        let has_numbers = |at: usize| self.surveys[at].has_numbers && !self.surveys[at].has_dates();
        self.others().filter(|&at| has_numbers(at) && Some(at) != index && !is_labels(at)).collect()
    }

    /// The column whose name makes it the index.
    pub fn index_by_name(&self) -> Option<usize> {
        let having = |kind| self.others().filter(move |&at| self.header.kind(at) == kind);
        (having(Name::Index).find(|&at| !self.surveys[at].has_dates()))
            .or_else(|| having(Name::Step).find(|&at| self.bears_out_name(at)))
    }

    /// Whether a column named as a `power` or a `day` is one of x, and no measurement or date.
    fn bears_out_name(&self, column: usize) -> bool {
        let survey = &self.surveys[column];
        let is_day = self.header.names(column).any(|name| name.eq_ignore_ascii_case("day"));
        let is_date = is_day && survey.least() >= DATES_AS_NUMBERS;
        let is_scattered = self.runs(column, |run| !run.is_sorted() && run.least > 1);
        let has_values = match self.named {
            Some(Named::Value(_)) => true,
            Some(Named::Chosen(_)) => !is_scattered,
            None => !self.numeric(Some(column)).is_empty() || self.has_lost_values(column),
        };
        let has_rival = self.others().any(|left| left < column && self.orders_rows(left));
        survey.may_be_index() && !is_date && has_values && !has_rival
    }

    /// Whether `column` rises as an index does, and another has a name but nothing below it.
    fn has_lost_values(&self, column: usize) -> bool {
        let is_lost =
            |at: usize| self.surveys[at].is_empty() && self.header.kind(at) != Name::Blank;
        self.runs(column, Run::rises) && self.others().any(is_lost)
    }

    /// Whether a column orders the rows, so that a `power` after it is a measurement.
    fn orders_rows(&self, column: usize) -> bool {
        let counts = self.header.kind(column) != Name::Blank
            && !matches!(self.named, Some(Named::Value(_)))
            && self.runs(column, |run| {
                run.counts_up() && (run.count > 1 || column == 0 && self.header.width == 2)
            });
        counts || self.surveys[column].has_dates() || self.header.kind(column) == Name::Time
    }

    /// Whether a column holds what an index does, beside the values in `value`.
    fn holds_index(&self, column: usize, value: usize) -> bool {
        let is_exponent = self.header.kind(value) == Name::Coefficient;
        self.runs(column, |run| match self.header.kind(column) {
            _ if run.counts_up() && run.least == 0 => true,
            Name::Time | Name::Blank => false,
            _ if self.surveys.iter().any(Survey::has_dates) => false,
            _ if is_exponent => run.least >= 0,
            // Even steps of more than one are the times of samples.
            _ if run.rises_evenly() => false,
            _ if self.named.is_some() => run.least == 0,
            _ => run.least == 0 && (run.is_sorted() || run.is_dense()),
        })
    }

    /// The column of the values, and that of their indices.
    pub fn roles(&self, notes: &mut Notes<'a>) -> Read<'a, (usize, Option<usize>)> {
        let (header, by_name) = (self.header, self.index_by_name());
        if by_name.is_none() && self.is_bfile() {
            return Ok((1, Some(0)));
        }
        let index = by_name.or_else(|| self.index_by_content());
        let value =
            self.named.map_or_else(|| self.only_values(index), |named| Ok(named.column()))?;
        notes.extend(match index {
            Some(index) => self.note_on_index(index, by_name.is_some()),
            None if self.has_lost_values(value) => {
                Some(lost_values_note(header.line, &header.label(value)))
            }
            None => self.note_on_order(value),
        });
        Ok((value, index))
    }

    /// A b-file needs no particular title, though that may have two words.
    fn is_bfile(&self) -> bool {
        (self.header.separator, self.header.width) == (Some(' '), 2)
            && !matches!(self.named, Some(Named::Chosen(_)))
            && self.header.kind(0) != Name::Blank
            && self.runs(0, |run| run.counts_up() && run.least >= 0)
    }

    fn index_by_content(&self) -> Option<usize> {
        match (self.named, &self.numeric(None)[..]) {
            (Some(Named::Value(value)), &[at]) if self.holds_index(at, value) => Some(at),
            (None, &[a, b]) if self.holds_index(a, b) => Some(a),
            (None, &[a, b]) if self.header.kind(a) != Name::Time && self.holds_index(b, a) => {
                Some(b)
            }
            _ => None,
        }
    }

    /// The one column with numbers, beside the index and those that only order the rows.
    fn only_values(&self, index: Option<usize>) -> Read<'a, usize> {
        let (header, mut numeric) = (self.header, self.numeric(index));
        if numeric.is_empty() {
            return Err(Fault::new(header.line, "no column has values"));
        }
        if numeric.len() > 1 {
            numeric.retain(|&at| match header.kind(at) {
                Name::Blank => !self.runs(at, Run::counts_up),
                Name::Step => self.surveys[at].least() < DATES_AS_NUMBERS,
                kind => kind != Name::Time,
            });
        }
        let [value] = numeric[..] else {
            let all = if header.rows.is_empty() { "them".into() } else { listed(header) };
            let message =
                format!("several columns have numbers; choose one of {all} as PATH:COLUMN");
            return Err(Fault::new(header.line, message));
        };
        Ok(value)
    }

    /// Says how the index was taken, unless its name and its numbers leave no doubt.
    fn note_on_index(&self, index: usize, by_name: bool) -> Option<Fault<'a>> {
        let (run, line) = (self.surveys[index].run()?, self.header.line);
        let is_sure =
            self.header.kind(index) == Name::Index || by_name && run.least <= 1 && run.rises();
        let taken = format!("{} is taken for the index", self.header.label(index));
        let with_gaps = format!("{taken}, and the terms that it leaves out are zero");
        match run.is_dense() {
            true if is_sure || self.named.is_some() && run.counts_up() && run.least == 0 => None,
            true => Some(Fault::new(line, taken)),
            false if by_name => Some(Fault::new(line, with_gaps)),
            false => Some(Fault::warning(line, with_gaps + "; name it n if that is right")),
        }
    }

    /// Without an index the rows are terms 0, 1, 2, …. Says so if a column suggests otherwise.
    fn note_on_order(&self, value: usize) -> Option<Fault<'a>> {
        let (line, is_chosen) = (self.header.line, matches!(self.named, Some(Named::Chosen(_))));
        let note = |at: usize| {
            let (label, kind, survey) =
                (self.header.label(at), self.header.kind(at), &self.surveys[at]);
            let in_order = "the rows are read in their order, as terms 0, 1, 2, ...";
            if survey.has_dates() {
                let message = format!("the dates in {label} do not rise in even steps; {in_order}");
                return (!survey.has_even_dates()).then(|| Fault::warning(line, message));
            }
            let remedy = format!("to number the terms by {label}, name it n");
            let may_order = matches!(kind, Name::Step | Name::Time | Name::Blank) || !is_chosen;
            match survey.run() {
                Some(run) if run.counts_up() && run.least == 0 => None,
                Some(run) if run.rises_evenly() && (at < value || may_order) => {
                    Some(Fault::new(line, format!("the first row is term 0; {remedy}")))
                }
                Some(run) if may_order || at == 0 && run.is_sorted() => {
                    Some(Fault::warning(line, format!("{in_order}; {remedy}")))
                }
                None if kind == Name::Step && survey.has_numbers => {
                    Some(Fault::new(line, format!("{label} is no index, so {in_order}")))
                }
                _ => None,
            }
        };
        let keys = (0..self.header.width).filter(|&at| at != value);
        let is_key = |&at: &usize| self.surveys[at].has_dates() || self.header.kind(at).is_index();
        let first = keys.clone().find(|&at| self.surveys[at].has_numbers);
        let has_dates = keys.clone().any(|at| self.surveys[at].has_dates());
        keys.filter(is_key).chain(first.filter(|_| !has_dates)).find_map(note)
    }
}
