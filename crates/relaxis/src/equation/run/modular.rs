//! The run on residues, and the way round a step that has no meaning on them.

use super::exact::{self, Form};
use super::report::Report;
use super::residues::Residues;
use super::source::Source;
use super::{Problem, Terms};
use crate::ring::exact::audit::Audit;
use crate::ring::exact::big::RBig;
use crate::ring::{Mod32, Mod64, Rational, Rationals};
use crate::{Error, ErrorKind, Result, series};
use std::ops::Range;
use std::sync::Arc;

/// How many terms are also computed exactly, and the size of numbers at which that is given up.
const OPENING_TERMS: usize = 8;
const OPENING_BITS: u64 = 1 << 12;

pub(super) fn run(problem: &Problem, modulus: u128, report: &mut Report) -> Result<()> {
    let (wide, first) = (Mod64::new(modulus)?, report.pending().start);
    let outcome = match u32::try_from(modulus) {
        Ok(modulus) => run_in(problem, Mod32::new(modulus)?, report),
        Err(_) => run_in(problem, wide.clone(), report),
    };
    let error = match outcome {
        Err(error) if may_be_the_modulus(&error) => error,
        _ => return outcome,
    };

    // The terms may exist although a step towards them does not, as with Bell numbers modulo 5.
    let stuck = report.pending().start;
    report
        .note_if_slow(format!("the terms are computed exactly and then reduced, because {error}"));
    exact::run(problem, &Form::Residues(wide), report).map_err(|second| match second.kind() {
        ErrorKind::Interrupted => second,
        ErrorKind::Limit => {
            let both = Error::new(error.kind(), format!("{error}; with exact numbers, {second}"));
            let both = error.index().into_iter().fold(both, Error::at_index);
            error.span().into_iter().fold(both, Error::at_span)
        }
        _ if report.pending().start > stuck || error.kind() == ErrorKind::Unsupported => second,
        ErrorKind::NotInvertible if stuck == first && error.kind() != second.kind() => second,
        _ => error,
    })
}

/// Whether exact numbers may succeed where residues failed with this error.
fn may_be_the_modulus(error: &Error) -> bool {
    use ErrorKind::*;
    !matches!(error.kind(), InvalidArgument | Syntax | UnknownName | Limit | Interrupted)
}

fn run_in<R: Residues>(problem: &Problem, mut ring: R, report: &mut Report) -> Result<()> {
    let end = report.pending().end;
    let opening = Opening::of(problem, report.pending())?;
    if !opening.roots.is_empty() {
        ring = ring.replaying(&opening.roots);
    }
    let mut source = Source::new(problem, &ring, report.pending())?;
    let elements = source.elements_per_term(problem) * end as f64;
    problem.check_memory(elements * R::bytes_per_element(ring.characteristic()), end)?;

    let mut piece = source.read(opening.terms.len());
    let differs = |(term, exact): (_, &Rational)| ring.rational(&exact.0).as_ref() != Some(term);
    if piece.terms.iter().zip(&opening.terms).any(differs) {
        let message = "on residues a leading term, a root or a branch is not the exact one";
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    loop {
        source.report_notes(report);
        let fresh = report.fresh(piece.first, &piece.terms);
        report.deliver(Terms::Residues(fresh.iter().map(|term| R::to_word(term)).collect()))?;
        piece.error.map_or(Ok(()), Err)?;
        report.progress(source.index())?;
        if source.index() == end {
            return Ok(());
        }
        piece = source.piece(end);
    }
}

/// The first exact terms. A residue has no sign and hides multiples of the modulus, so only these
/// can tell which root or branch is meant.
#[derive(Default)]
struct Opening {
    terms: Vec<Rational>,
    roots: Vec<(RBig, u64)>,
}

impl Opening {
    /// The opening, or an empty one if exact terms do not exist or would cost much.
    fn of(problem: &Problem, range: Range<usize>) -> Result<Self> {
        let (audit, end) = (Arc::new(Audit::new(OPENING_BITS)), range.end.min(OPENING_TERMS));
        let terms = Source::new(problem, &Rationals::audited(&audit), range.start..end)
            .map(|mut source| source.read(end))
            .and_then(|piece| piece.error.map_or(Ok(piece.terms), Err));
        match terms {
            Ok(terms) if !audit.overflowed() => Ok(Self { terms, roots: audit.roots().clone() }),
            Err(error) if error.kind() == ErrorKind::Interrupted => Err(error),
            // The size of a system is the same in every ring, and need not be found twice.
            Err(error) if error.to_string() == series::too_large().to_string() => Err(error),
            _ => Ok(Self::default()),
        }
    }
}
