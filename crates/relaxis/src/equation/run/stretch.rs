//! The check on a series that is said to be "in powers of x^k".

use super::problem::Problem;
use super::report::Report;
use super::rows::TRIAL_PRIME;
use crate::equation::{Domain, Note, NoteKind, Terms};

/// A warning if one of its first coefficients at other powers is not 0.
pub(super) fn warning(problem: &Problem) -> Option<Note> {
    let (stride, program) = problem.program.unstretched()?;
    let mut whole = problem.aside();
    (whole.program, whole.domain) = (program, Domain::Modulo(TRIAL_PRIME));
    let mut all = whole.collector();
    whole.run(&mut Report::new(&mut all, 0..whole.program.length)).ok()?;
    let Terms::Residues(terms) = all.0 else { return None };
    let power = (0..terms.len()).find(|&k| k % stride != 0 && terms[k] != 0)?;
    let message = format!(
        "the coefficient of power {power} is not 0, but only those at multiples of {stride} are printed"
    );
    Some(Note::new(NoteKind::Reading, message))
}
