//! The exact terms, reduced.
//!
//! Three ways are tried in turn, each from the term at which the last one stopped: residues, p-adic
//! digits, and exact numbers. The first two deliver only what they can prove.

mod checked;
mod digits;
mod roots;

use super::exact::{self, Delivery};
use super::report::Report;
use super::residues::Residues;
use super::rows::Rows;
use super::source::Source;
use super::{Problem, Terms};
use crate::equation::lower::Shortcuts;
use crate::ring::ledger::Ledger;
use crate::ring::primes::is_large_prime;
use crate::ring::{Mod32, Mod64};
use crate::{Error, ErrorKind, Result};
use checked::Checked;
use roots::ExactRoots;
use std::ops::Range;
use std::sync::Arc;

/// Why a way ended before the last term.
enum Setback {
    /// No other way would do better.
    Final(Error),
    /// The modulus may be the cause.
    Modulus(Error),
    /// It is not, but exact numbers may still go on.
    Residues(Error),
    /// The term at this index may take a root that is not listed yet.
    Root(usize),
}

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::Interrupted | ErrorKind::Limit | ErrorKind::Unfinished => Self::Final(error),
            _ => Self::Modulus(error),
        }
    }
}

pub(super) fn run(problem: &Problem, modulus: u128, report: &mut Report) -> Result<()> {
    let (wide, range) = (Mod64::new(modulus)?, report.pending());
    let narrow = u32::try_from(modulus).ok().map(Mod32::new).transpose()?;
    let mut roots = ExactRoots::new(problem, range.clone());
    let on_residues = |shortcuts, roots: &mut ExactRoots, report: &mut Report| {
        let mut problem = problem.clone();
        problem.setup.shortcuts = shortcuts;
        roots.supply(report, &mut |roots, report| match &narrow {
            Some(ring) => on_residues(&problem, ring, roots, report),
            None => on_residues(&problem, &wide, roots, report),
        })
    };
    // Weights such as 1/k! have digits where they have no residue, and that beats direct sums.
    let keeps = problem.program.has_shortcuts()? && !is_large_prime(modulus);
    let shortcuts = if keeps { Shortcuts::Kept } else { Shortcuts::Tried };
    let mut outcome = on_residues(shortcuts, &mut roots, report);
    let (stuck, mut cause) = (report.pending().start, None);
    if let Err(Setback::Modulus(error)) = outcome {
        outcome = digits::run(modulus, &mut roots, report);
        if keeps
            && error.kind() == ErrorKind::NotInvertible
            && matches!(outcome, Err(Setback::Modulus(_)))
        {
            outcome = on_residues(Shortcuts::Dropped, &mut roots, report);
        }
        cause = Some(error).filter(|_| report.pending().start == stuck);
    }
    // Of two failures to divide at one index, the first names the step and its place in the text.
    let first = cause.clone().filter(|first| first.kind() == ErrorKind::NotInvertible);
    let best = |error: Error| {
        let index = error.index().unwrap_or(0);
        let first = first.filter(|first| first.index().unwrap_or(0) == index);
        first.map_or(error, |first| first.at_index(index))
    };
    let cause = match outcome {
        Ok(()) => return Ok(()),
        Err(Setback::Final(error)) if error.kind() == ErrorKind::NotInvertible => {
            return Err(best(error));
        }
        Err(Setback::Final(error)) => return Err(error),
        Err(Setback::Modulus(error) | Setback::Residues(error)) => cause.unwrap_or(error),
        Err(Setback::Root(_)) => cause.unwrap_or_else(roots::unknown),
    };

    report
        .note_if_slow(format!("the terms are computed exactly and then reduced, because {cause}"));
    let Err(error) = exact::run(problem, &Delivery::Residues(wide.clone()), report) else {
        return Ok(());
    };
    match error.kind() {
        ErrorKind::Interrupted => Err(error),
        ErrorKind::Limit => {
            let both = Error::new(cause.kind(), format!("{cause}; with exact numbers, {error}"));
            let both = cause.index().into_iter().fold(both, Error::at_index);
            Err(cause.span().into_iter().fold(both, Error::at_span))
        }
        ErrorKind::NotInvertible => Err(best(error)),
        _ => match &narrow {
            Some(ring) => without_exact_terms(problem, ring, range, error, report),
            None => without_exact_terms(problem, &wide, range, error, report),
        },
    }
}

fn on_residues<R: Residues>(
    problem: &Problem,
    ring: &R,
    roots: &ExactRoots,
    report: &mut Report,
) -> Result<(), Setback> {
    let modulus = ring.characteristic();
    let twin = |witness: Option<u64>, ledger: &Arc<Ledger>| {
        let ring = Mod64::new(witness.map_or(modulus, u128::from))?;
        Ok(ring.clone().replaying(&roots.distinct(&ring)).recording(ledger))
    };
    let ledger = Arc::new(Ledger::new(modulus));
    let ring = ring.clone().replaying(&roots.distinct(ring)).recording(&ledger);
    let mut run = Checked::new(problem, roots, &ring, ledger, Box::new(twin))?;
    let end = report.pending().end;
    let elements = run.source().elements_per_term(problem) * end as f64;
    problem.check_memory(elements * R::bytes_per_element(modulus), end)?;
    loop {
        let piece = run.source().piece(end);
        run.confirm(&piece)?;
        run.source().report_notes(report);
        deliver::<R>(piece.first, &piece.terms, report)?;
        piece.error.map_or(Ok(()), Err)?;
        report.progress(run.source().index())?;
        if run.source().index() == end {
            return Ok(());
        }
    }
}

/// Delivers rows for as long as residues show them to be right, and returns whether that is all.
pub(super) fn rows(way: &Rows, modulus: u128, report: &mut Report) -> Result<bool> {
    let (roots, ledger) =
        (ExactRoots::new(way.problem, report.pending()), Arc::new(Ledger::new(modulus)));
    let twin = |witness: Option<u64>, ledger: &Arc<Ledger>| {
        Ok(way.ring(Mod64::new(witness.map_or(modulus, u128::from))?.recording(ledger)))
    };
    let (ring, end, mut mark) = (twin(None, &ledger)?, report.pending().end, (0, 0.0));
    let mut follow = || {
        let mut run = Checked::new(way.problem, &roots, &ring, ledger.clone(), Box::new(twin))?;
        while run.source().index() < end {
            let piece = run.source().piece(end.min(2 * mark.0 + 32));
            run.confirm(&piece)?;
            run.source().report_notes(report);
            let rows = (report.pending().start..).zip(report.fresh(piece.first, &piece.terms));
            let rows = rows.map(|(index, row)| way.entries(index, row)).collect::<Result<_>>()?;
            way.deliver(rows, 0, Terms::Residues, report)?;
            piece.error.map_or(Ok(()), Err)?;
            report.progress(run.source().index())?;
            way.watch(run.source(), &mut mark, end)?;
        }
        Ok(())
    };
    match follow() {
        Err(Setback::Final(error)) => Err(error),
        outcome => Ok(outcome.is_ok()),
    }
}

/// Goes on where exact numbers have failed with `error`: `sqrt(2 + x)` has a meaning modulo 7 only.
/// The terms are then whatever the residues give, if they agree with those delivered.
fn without_exact_terms<R: Residues>(
    problem: &Problem,
    ring: &R,
    range: Range<usize>,
    error: Error,
    report: &mut Report,
) -> Result<()> {
    let Ok(mut source) = Source::new(problem, ring, range.clone()) else { return Err(error) };
    let (stuck, mut digest) = (report.pending().start, 0);
    while source.index() < range.end {
        let piece = source.piece(range.end).unless_interrupted()?;
        let indexed = (piece.first..).zip(&piece.terms);
        let old = indexed.filter(|(index, _)| (range.start..stuck).contains(index));
        digest = old.fold(digest, |digest, (_, term)| Report::digest(digest, R::to_word(term)));
        if (piece.first..=source.index()).contains(&stuck) && !report.has_delivered(digest) {
            return Err(error);
        }
        source.report_notes(report);
        deliver::<R>(piece.first, &piece.terms, report)?;
        if let Some(own) = piece.error {
            let is_beside_the_point = report.pending().start == stuck
                && (source.index() < error.index().unwrap_or(0)
                    || matches!(own.kind(), ErrorKind::NotInvertible | ErrorKind::Unsupported));
            return Err(if is_beside_the_point { error } else { own });
        }
        report.progress(source.index())?;
    }
    Ok(())
}

/// Delivers those of the terms from index `first` on that are pending.
fn deliver<R: Residues>(first: usize, terms: &[R::Elem], report: &mut Report) -> Result<()> {
    report.deliver(Terms::Residues(report.fresh(first, terms).iter().map(R::to_word).collect()))
}
