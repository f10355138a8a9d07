//! Terms far from the start, without storing those before them.
//!
//! Each way that applies is tried in turn. What they leave undone is for the usual run, which also
//! has the last word on errors.

mod direct;
mod halving;
mod stepper;

use super::report::Report;
use super::{Coefficients, Domain, Note, Problem, Terms};
use crate::equation::builtins::exact;
use crate::equation::number::Number;
use crate::equation::rewrite::Rewrite;
use crate::ring::float::WideReals;
use crate::ring::{Mod64, Rational, Rationals, Ring};
use crate::{Error, ErrorKind, Result};
use std::ops::Range;

/// A range that starts earlier is not far.
const FAR: usize = 256;
/// A double counts if its error is estimated to be below this part of it.
const TOLERANCE: f64 = 1e-10;

/// Gives the terms in a range, or the first few of them. Ranges come in order.
type Stream<'p> = Box<dyn FnMut(Range<usize>, &mut Report) -> Result<Vec<Number>> + 'p>;

/// A way that is ready to run.
struct Way<'p> {
    /// The method and its cost, in words.
    method: (String, &'static str),
    /// The terms, and for doubles those of a run with other rounding errors too.
    streams: Vec<Stream<'p>>,
    notes: Vec<Note>,
}

/// Sets a way up for a range, if it applies. It works with exact numbers if the flag says so.
type Opener = for<'p> fn(&'p Problem, &Range<usize>, bool) -> Result<Way<'p>>;

/// The ways, the quickest first. Exact numbers may go on where residues cannot divide.
const WAYS: [(Rewrite, Opener, bool); 7] = [
    (Rewrite::SingleTerms, direct::formula, false),
    (Rewrite::FarTerms, halving::open, false),
    (Rewrite::FarTerms, halving::open, true),
    (Rewrite::SingleTerms, direct::sum, false),
    (Rewrite::SingleTerms, direct::sum, true),
    (Rewrite::ShortRecurrences, stepper::open, false),
    (Rewrite::ShortRecurrences, direct::recurrence, false),
];

fn inapplicable() -> Error {
    let message = "only closed forms, rational series and recurrences with constant coefficients reach further";
    Error::new(ErrorKind::Unsupported, message)
}

/// Whether the usual run is not tried. It would meet the limit on a term too, but much later.
fn is_final(error: &Error) -> bool {
    error.kind() == ErrorKind::Interrupted
        || error.kind() == ErrorKind::Limit && error.index().is_some()
}

/// Gives each way that applies to `take`, until one succeeds. If none does, the error is the first
/// that says more than that.
fn first<T>(
    problem: &Problem,
    range: &Range<usize>,
    take: &mut dyn FnMut(Way) -> Result<T>,
) -> Result<T> {
    let mut cause = inapplicable();
    for (rewrite, open, is_exact) in WAYS {
        let may_help = matches!(problem.domain, Domain::Modulo(_)) && cause != inapplicable();
        if problem.program.rewrites.has(rewrite) && (may_help || !is_exact) {
            match open(problem, range, is_exact).and_then(&mut *take) {
                Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
                Err(error) if error == inapplicable() => {}
                Err(error) if cause.kind() == ErrorKind::Unsupported || is_final(&error) => {
                    cause = error
                }
                Err(_) => {}
                done => return done,
            }
        }
    }
    Err(cause)
}

/// The error for a range that only these ways could reach.
fn beyond(range: &Range<usize>, cause: Error) -> Result<()> {
    if range.end <= Problem::MAX_TERMS {
        return Ok(());
    }
    let (last, limit) = (range.end - 1, Problem::MAX_TERMS);
    let message = format!("term {last} is past the limit of {limit} terms in a row, and {cause}");
    Err(cause.span().into_iter().fold(Error::new(ErrorKind::Limit, message), Error::at_span))
}

/// The line of the plan, if one of these ways applies.
pub(super) fn explain(problem: &Problem, range: &Range<usize>) -> Result<Option<String>> {
    match first(problem, range, &mut |way| Ok(way.method)) {
        Ok((method, cost)) => Ok(Some(format!("{method}  {cost}"))),
        Err(cause) => beyond(range, cause).map(|()| None),
    }
}

/// Delivers the pending terms, or leaves some to the usual run.
pub(super) fn run(problem: &Problem, report: &mut Report) -> Result<()> {
    let range = report.pending();
    match first(problem, &range, &mut |way| follow(problem, way, report)) {
        Err(error) if is_final(&error) => Err(error),
        Err(cause) => beyond(&range, cause),
        Ok(()) => Ok(()),
    }
}

fn follow(problem: &Problem, mut way: Way, report: &mut Report) -> Result<()> {
    let mut factorial = (0, 1);
    while !report.pending().is_empty() {
        let pending = report.pending();
        let mut terms = way.streams[0](pending.clone(), report)?;
        let range = pending.start..pending.start + terms.len();
        let terms = match problem.domain {
            Domain::Modulo(modulus) => {
                let ring = Mod64::new(modulus)?;
                let mut residues =
                    terms.iter().map(|term| ring.element(term)).collect::<Result<Vec<_>>>()?;
                for (term, n) in residues.iter_mut().zip(range).filter(|_| problem.setup.egf) {
                    *term = ring.mul(term, &advance(&ring, &mut factorial, n, report)?);
                }
                Terms::Residues(residues)
            }
            Domain::Exact => {
                let scaled = |(term, n): (Number, usize)| {
                    let term = Rationals::new().element(&term)?.0;
                    Ok(Rational(if problem.setup.egf {
                        term * exact::factorial(&n.into(), 1)?
                    } else {
                        term
                    }))
                };
                let terms = terms.drain(..).zip(range).map(scaled).collect::<Result<Vec<_>>>()?;
                match problem.decimal {
                    true => Terms::Decimal(terms.iter().map(Rational::to_string).collect()),
                    false => Terms::Exact(terms),
                }
            }
            Domain::Float if problem.setup.egf => return Err(inapplicable()),
            Domain::Float => {
                let shadows = way.streams[1](range, report)?;
                Terms::Floats(terms.iter().zip(&shadows).map(double).collect::<Result<_>>()?)
            }
        };
        way.notes.drain(..).for_each(|note| report.note(note));
        report.deliver(terms)?;
        report.progress(report.pending().start)?;
    }
    Ok(())
}

/// n!, from the last index and its factorial.
fn advance(
    ring: &Mod64,
    (k, value): &mut (usize, u64),
    n: usize,
    report: &mut Report,
) -> Result<u64> {
    if n as u128 >= ring.characteristic() {
        return Ok(0);
    } else if n > Problem::MAX_TERMS {
        return Err(Error::exceeded("its factorial is too long", Problem::MAX_TERMS, "factors"));
    }
    while *k < n {
        *k += 1;
        *value = ring.mul(value, &(*k as u64));
        if k.is_multiple_of(1 << 20) {
            report.progress(0)?;
        }
    }
    Ok(*value)
}

/// A term, if it is in the range of doubles and its shadow shows that it is accurate.
fn double((term, shadow): (&Number, &Number)) -> Result<f64> {
    let ring = WideReals::default();
    let (term, shadow) = (ring.element(term)?, ring.element(shadow)?);
    let (value, error) = (term.to_f64(), WideReals::error(term, shadow));
    if (value.is_normal() || term.is_zero())
        && (error.is_zero() || (error / term).to_f64().abs() < TOLERANCE)
    {
        return Ok(value);
    }
    Err(Error::new(ErrorKind::NotInRing, "doubles cannot hold it, or lose its digits on the way"))
}
