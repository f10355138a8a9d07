//! The exact run: over the rationals while that is cheap, then modulo many primes.

mod brief;
mod crew;
mod crt;
mod decimal;
mod fraction;
mod lift;
mod primes;
mod remote;
mod rows;
mod trend;
mod window;
mod wire;
mod workers;

pub use crew::Executor;
pub(super) use primes::witness;
pub use remote::Worker;
pub(super) use rows::run as rows;

use super::report::Report;
use super::source::Source;
use super::{Coefficients, Problem, Terms};
use crate::ring::exact::MAX_BITS;
use crate::ring::exact::audit::Audit;
use crate::ring::exact::rationals::height;
use crate::ring::{Mod64, Rational, Rationals, Ring};
use crate::{Error, ErrorKind, Result};
use brief::Brief;
use crew::Crew;
use std::ops::Range;
use std::sync::Arc;
use web_time::{Duration, Instant};

/// About what it costs to start the run modulo primes. Less than this is not worth saving.
const HEAD_START: Duration = Duration::from_millis(2);

/// About what a term costs modulo one prime, and the witnesses' cost in primes. Where the rationals
/// beat this, as on a linear recurrence, they go on.
const STEP: Duration = Duration::from_nanos(100);
const WITNESS_COST: u32 = 20;

/// The rationals, which keep every term, give way once they hold this part of the allowed memory.
const MEMORY_SHARE: f64 = 1.0 / 16.0;

/// The length that the rationals are told to expect, so that they do not work far ahead.
const HORIZON: usize = 16;

/// How many of the first terms a prime must reproduce.
const CHECKED: usize = 64;

/// About how many numbers as long as each term a run over the rationals stores.
const COPIES: f64 = 6.0;

/// How exact terms reach the observer.
pub(super) enum Delivery {
    Numbers,
    Decimal,
    Residues(Mod64),
}

impl Delivery {
    /// Delivers the next pending terms.
    fn deliver(&self, terms: Vec<Rational>, report: &mut Report) -> Result<()> {
        let ring = match self {
            Self::Numbers => return report.deliver(Terms::Exact(terms)),
            Self::Decimal => {
                return report
                    .deliver(Terms::Decimal(terms.iter().map(|t| t.to_string()).collect()));
            }
            Self::Residues(ring) => ring,
        };
        let residues: Vec<u64> = terms.iter().map_while(|term| ring.rational(&term.0)).collect();
        let failed = terms.get(residues.len());
        report.deliver(Terms::Residues(residues))?;
        let Some(term) = failed else { return Ok(()) };
        let (index, modulus) = (report.pending().start, ring.characteristic());
        let value = if height(&term.0) < 256 { term.to_string() } else { "a fraction".to_owned() };
        let message = format!(
            "the term at index {index} is {value}, whose denominator is not invertible modulo \
             {modulus}"
        );
        Err(Error::new(ErrorKind::NotInvertible, message).at_index(index))
    }
}

/// The problem over the rationals, and the audit that must be checked after each use.
pub(super) fn source(
    problem: &Problem,
    range: Range<usize>,
) -> Result<(Source<Rationals>, Arc<Audit>)> {
    let audit = Arc::new(Audit::new(MAX_BITS));
    let source =
        Source::new(problem, &Rationals::audited(&audit), range.start..range.end.min(HORIZON));
    check_size(&audit, 0)?;
    Ok((source?, audit))
}

pub(super) fn run(problem: &Problem, form: &Delivery, report: &mut Report) -> Result<()> {
    let end = report.pending().end;
    let (mut source, audit) = source(problem, report.pending())?;
    let wanted = report.pending().start;
    let mut opening = Vec::new();
    let (mut bytes, mut longest) = (0.0, 0);
    // The primes are tried once the rationals have passed this index.
    let mut barrier = 0;
    // When the primes would have got as far.
    let mut rival = Instant::now() + HEAD_START;

    while !report.pending().is_empty() {
        let index = source.index();
        let piece = source.read(index + 1);
        check_size(&audit, index)?;
        source.report_notes(report);
        form.deliver(report.fresh(index, &piece.terms).to_vec(), report)?;
        piece.error.map_or(Ok(()), Err)?;
        report.progress(index + 1)?;

        let bits = height(&piece.terms[0].0);
        longest = bits.max(longest);
        bytes += COPIES * (size_of::<Rational>() as f64 + bits as f64 / 8.0);
        problem.check_memory(bytes, index + 1)?;
        opening.extend(piece.terms);
        rival += STEP * (bits as u32 / primes::CARRIER_BITS + WITNESS_COST);
        let costly = Instant::now() > rival || bytes > MEMORY_SHARE * problem.max_memory as f64;
        if index >= barrier && costly && suits_primes(index + 1, longest, end) {
            let crew = &Crew::new(Brief {
                problem: problem.clone(),
                opening: opening[..opening.len().min(CHECKED)].to_vec(),
                roots: audit.roots().clone(),
                wanted,
            });
            let job = window::Job { problem, form, crew };
            let Some(stuck) = job.run(&opening, report)? else { break };
            report.note_if_slow(format!(
                "the term at index {stuck} cannot be found modulo primes, so the run goes on with \
                 exact arithmetic, which is slower"
            ));
            // What stopped the primes before this index would stop them again.
            barrier = if stuck > index { stuck.max(2 * index) } else { usize::MAX };
        }
    }
    Ok(())
}

/// Whether the rest of a run is faster modulo primes, after `done` terms of up to `longest` bits.
fn suits_primes(done: usize, longest: u64, end: usize) -> bool {
    // Each prime costs a whole run, which does not pay for a few enormous terms.
    end - done > done / 8 && longest as f64 <= 4096.0 + 16.0 * (done as f64).powi(2)
}

/// Fails if the run over the rationals met a number past the limit.
pub(super) fn check_size(audit: &Audit, index: usize) -> Result<()> {
    if !audit.overflowed() {
        return Ok(());
    }
    let message = format!(
        "the term at index {index} needs a number that is too large: the limit is 2^{} bits",
        MAX_BITS.ilog2()
    );
    Err(Error::new(ErrorKind::Limit, message).at_index(index))
}
