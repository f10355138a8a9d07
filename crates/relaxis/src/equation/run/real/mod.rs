//! The run over doubles, which have an exponent of their own until they are delivered.

mod follower;
mod review;

use super::report::Report;
use super::source::Source;
use super::{Note, NoteKind, Problem, Terms};
use crate::Result;
use crate::ring::float::WideReals;
use review::Review;

/// About how many bytes a stored element takes, with its share of the spectra and their copies.
const BYTES_PER_ELEMENT: f64 = 18.0;

pub(super) fn run(problem: &Problem, report: &mut Report) -> Result<()> {
    let end = report.pending().end;
    let mut source = Source::new(problem, &WideReals::default(), report.pending())?;
    let bytes = source.elements_per_term(problem) * end as f64 * BYTES_PER_ELEMENT;
    problem.check_memory(bytes, end)?;

    let mut review = Some(Review::new(problem, bytes, report)?);
    while source.index() < end {
        let mut piece = source.piece(end);
        source.report_notes(report);
        if let Some(active) = &mut review
            && let Some(doubt) = active.examine(piece.first, &mut piece.terms, report)?
        {
            report.note(Note::new(NoteKind::Accuracy, doubt.to_string()));
            review = None;
        }
        let fresh = report.fresh(piece.first, &piece.terms);
        report.deliver(Terms::Floats(fresh.iter().map(|term| term.to_f64()).collect()))?;
        piece.error.map_or(Ok(()), Err)?;
        report.progress(source.index())?;
    }
    Ok(())
}
