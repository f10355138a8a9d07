//! The run over doubles, beside a shadow run that shows where they cannot be trusted.

use super::report::Report;
use super::source::Source;
use super::{Note, NoteKind, Problem, Terms};
use crate::Result;
use crate::ring::{AccuracyCheck, Reals};

pub(super) fn run(problem: &Problem, report: &mut Report) -> Result<()> {
    let end = report.pending().end;
    let mut source = Source::new(problem, &Reals::new(), report.pending())?;
    let elements = 2.0 * source.elements_per_term(problem) * end as f64;
    problem.check_memory(elements * size_of::<f64>() as f64, end)?;
    let mut shadow = Source::new(problem, &Reals::new().perturbed(), report.pending()).ok();
    let mut check = Some(AccuracyCheck::new());
    while source.index() < end {
        let piece = source.piece(end);
        source.report_notes(report);
        if let Some(open) = &mut check {
            let others =
                shadow.as_mut().map(|shadow| shadow.read(source.index()).unless_interrupted());
            let others = others.transpose()?.map(|piece| piece.terms).unwrap_or_default();
            if let Some(doubt) = open.compare(&piece.terms, &others) {
                report.note(Note::new(NoteKind::Accuracy, doubt.to_string()));
                check = None;
            }
            shadow = shadow.filter(|shadow| check.is_some() && shadow.index() == source.index());
        }
        report.deliver(Terms::Floats(report.fresh(piece.first, &piece.terms).to_vec()))?;
        piece.error.map_or(Ok(()), Err)?;
        report.progress(source.index())?;
    }
    Ok(())
}
