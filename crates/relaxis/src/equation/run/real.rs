//! The run over doubles, beside a shadow run that shows where they cannot be trusted.

use super::report::Report;
use super::source::Source;
use super::{Note, NoteKind, Problem, Terms};
use crate::Result;
use crate::ring::{AccuracyCheck, Reals};

/// About how many bytes a stored element takes, with its share of the spectra and their copies.
const BYTES_PER_ELEMENT: f64 = 12.0;

pub(super) fn run(problem: &Problem, report: &mut Report) -> Result<()> {
    let end = report.pending().end;
    let mut source = Source::new(problem, &Reals::new(), report.pending())?;
    let bytes = source.elements_per_term(problem) * end as f64 * BYTES_PER_ELEMENT;
    problem.check_memory(bytes, end)?;

    let run = Source::new(problem, &Reals::new().perturbed(), report.pending()).ok();
    let mut shadow = Shadow { run, terms: Vec::new() };
    // Where two runs do not fit side by side, the shadow goes first and leaves only its terms.
    if problem.check_memory(2.0 * bytes, end).is_err() {
        shadow.advance(end, report)?;
        shadow.run = None;
    }
    let mut checking = Some((shadow, AccuracyCheck::new()));
    while source.index() < end {
        let piece = source.piece(end);
        source.report_notes(report);
        if let Some((shadow, check)) = &mut checking {
            shadow.advance(source.index(), report)?;
            let shadows = shadow.terms.get(piece.first..).unwrap_or_default();
            if let Some(doubt) = check.compare(&piece.terms, shadows) {
                report.note(Note::new(NoteKind::Accuracy, doubt.to_string()));
                checking = None;
            }
        }
        report.deliver(Terms::Floats(report.fresh(piece.first, &piece.terms).to_vec()))?;
        piece.error.map_or(Ok(()), Err)?;
        report.progress(source.index())?;
    }
    Ok(())
}

/// The run with other rounding errors, until it fails, and its terms.
struct Shadow {
    run: Option<Source<Reals>>,
    terms: Vec<f64>,
}

impl Shadow {
    fn advance(&mut self, end: usize, report: &mut Report) -> Result<()> {
        while let Some(run) = self.run.as_mut().filter(|run| run.index() < end) {
            let piece = run.piece(end).unless_interrupted()?;
            self.terms.extend(piece.terms);
            self.run.take_if(|_| piece.error.is_some());
            report.progress(0)?;
        }
        Ok(())
    }
}
