//! The rows of a table. Its entries, one row after another, are solved as a sequence.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::observer::Collector;
use super::report::Report;
use super::rows::{self, TRIAL_PRIME};
use super::{Note, Observer, Problem, Progress, Terms};
use crate::equation::Domain;
use crate::equation::NoteKind;
use crate::equation::form::Model;
use crate::equation::form::{NameId, Recurrence};
use crate::equation::number::{Evaluator, Layout, Scalars};
use crate::equation::unsupported;
use crate::{Error, ErrorKind, Result};

/// About how many bytes an entry takes while it is kept.
const BYTES: f64 = 128.0;
/// So many rows are looked at past their end.
const PROBED: usize = 5;

/// Hands entries on as whole rows.
struct Grouping<'a, 'b> {
    report: &'a mut Report<'b>,
    layout: &'a Layout,
    held: Terms,
}

impl Observer for Grouping<'_, '_> {
    fn terms(&mut self, first: usize, terms: Terms) -> ControlFlow<()> {
        let (Layout { first_row, rows }, end) = (self.layout, first + terms.len());
        self.held.append(terms);
        let complete =
            self.report.pending().start - first_row..rows.partition_point(|row| row.1 <= end);
        let lengths: Vec<_> = complete.map(|i| rows[i].1 - self.layout.start(i)).collect();
        self.report
            .deliver(Terms::Rows(self.held.split(&lengths)))
            .map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }

    fn note(&mut self, note: Note) {
        self.report.note(note);
    }

    fn progress(&mut self, progress: Progress) -> ControlFlow<()> {
        let done = self
            .layout
            .place(progress.done)
            .map_or(self.report.pending().end, |place| place[0] as usize);
        self.report.progress(done).map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }
}

/// Reports the entries that `layout` lists, as one sequence.
fn entries(
    problem: &Problem,
    model: &Model,
    layout: &Arc<Layout>,
    report: &mut Report,
) -> Result<()> {
    let mut flat = problem.clone();
    (flat.setup.layout, flat.columns) = (layout.clone(), None);
    if model.has_parameter() { rows::run(&flat, report) } else { flat.in_order(report) }
}

/// A warning if one of the first rows goes on past its last column. A closed form may do so from the
/// start, as most do.
fn cut_short(problem: &Problem, model: &Model, name: NameId, layout: &Layout) -> Option<Note> {
    let count = layout.rows.len().min(PROBED.saturating_sub(layout.first_row));
    let ends =
        (0..count).map(|i| (layout.rows[i].0 + (layout.rows[i].1 - layout.start(i)) as i64, i + 1));
    let past = Arc::new(Layout { first_row: layout.first_row, rows: ends.collect() });
    let (trial, mut found) = (
        problem.aside().domain(Domain::Modulo(TRIAL_PRIME)),
        Collector(Terms::Residues(Vec::new())),
    );
    // An entry there may have no value.
    _ = entries(&trial, model, &past, &mut Report::new(&mut found, 0..count));
    let Terms::Residues(found) = found.0 else { return None };
    let [row, column] = past.place(found.iter().position(|&entry| entry != 0)?)?;
    (row > layout.first_row as i64 || model.rules_of(name).any(Recurrence::is_recursive))
        .then_some(())?;
    let name = model.name(name);
    let message = format!(
        "{name}({row}, {column}) is not 0, but is past the end of its row: print more with --columns, or make it 0 with a rule such as {name}(n, k) = 0 for k > n"
    );
    Some(Note::new(NoteKind::Reading, message))
}

pub(super) fn run(problem: &Problem, name: NameId, report: &mut Report) -> Result<()> {
    let (model, range) = (&*problem.program.model()?, report.pending());
    if model.subject_varies() || model.egf {
        return Err(unsupported(
            if model.egf {
                "a table is not scaled by n!"
            } else {
                "the entries of a table must be numbers, free of the second variable"
            },
            &(0..model.text.len()),
        ));
    }
    let memory = &mut problem.setup.memory(model, Scalars::Exact)?;
    let evaluator = &mut Evaluator { model, memory, streams: None };
    let first_row = if model.rules.iter().any(Recurrence::is_recursive) { 0 } else { range.start };
    let (mut layout, mut count) = (Layout { first_row, rows: Vec::new() }, 0);
    for row in first_row..range.end {
        let row = i32::try_from(row)
            .map_err(|_| Error::exceeded("an index of a table is too large", 31, "bits"))?;
        let columns = problem
            .columns
            .map_or_else(|| evaluator.columns(name, row.into()), |count| Ok(0..count as i64))?;
        count += (columns.end - columns.start) as usize;
        layout.rows.push((columns.start, count));
        problem.check_memory(BYTES * count as f64, range.end)?;
    }
    if problem.columns.is_none()
        && let Some(note) = cut_short(problem, model, name, &layout)
    {
        report.note(note);
    }
    let layout = Arc::new(layout);
    let wanted = layout.start(range.start - first_row)..count;
    let grouping = &mut Grouping { report, layout: &layout, held: problem.no_terms() };
    entries(problem, model, &layout, &mut Report::new(grouping, wanted)).map_err(|error| {
        let Some([row, column]) = error
            .index()
            .and_then(|index| layout.place(index))
            .filter(|_| error.kind() != ErrorKind::Interrupted)
        else {
            return error;
        };
        // The place of the entry in the one long sequence means nothing to a user.
        let (text, place) =
            (error.to_string(), format!("coefficient {}: ", error.index().unwrap_or(0)));
        let cause = text.strip_prefix(&place).unwrap_or(&text);
        let own =
            Error::new(error.kind(), format!("at {}({row}, {column}): {cause}", model.name(name)))
                .at_index(row as usize);
        error.span().into_iter().fold(own, Error::at_span)
    })
}
