//! The run with a second variable, whose coefficients are polynomials of residues.
//!
//! Modulo a large prime it is checked as any other run on residues. Everything else is found exactly,
//! modulo many primes, and then reduced or rounded.

use std::ops::Range;

use super::report::Report;
use super::residues::Residues;
use super::source::Source;
use super::{Coefficients, Domain, Note, NoteKind, Problem, Terms, exact, modular};
use crate::ring::exact::big::RBig;
use crate::ring::primes::is_large_prime;
use crate::ring::{Mod64, Polynomial, Polynomials, Rational};
use crate::{Error, ErrorKind, Result};

/// The prime for plans and for looking into errors. Any large one would do.
pub(super) const TRIAL_PRIME: u128 = (1 << 61) - 1;
/// From this row on, the memory so far forecasts the rest.
const FORECAST: usize = 32;

/// One way to run a problem.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    pub problem: &'a Problem,
    /// The power of y that is 0, if one is.
    pub cut: Option<usize>,
    /// Whether each term is a row, and not a number.
    pub has_rows: bool,
}

impl Rows<'_> {
    pub fn ring(&self, base: Mod64) -> Polynomials<Mod64> {
        let ring = Polynomials::new(&base.replaying(&[]));
        self.cut.into_iter().fold(ring, Polynomials::truncated)
    }

    /// The entries of row `index` from y⁰ on. Those past the last that is not 0 are left out.
    pub fn entries(&self, index: usize, row: &Polynomial<u64>) -> Result<Vec<u64>> {
        let fault = |kind, what: String| {
            Err(Error::new(kind, format!("row {index} {what}")).at_index(index))
        };
        let Ok(low) = usize::try_from(row.lowest()) else {
            return fault(
                ErrorKind::NotPowerSeries,
                format!(
                    "has the power {} of the second variable: multiply the series so that none is negative",
                    row.lowest()
                ),
            );
        };
        let end = (low + row.coefficients().len()).min(self.problem.columns.unwrap_or(usize::MAX));
        if row.has_overflowed() {
            return fault(ErrorKind::Limit, "is too long: the limit is 2^24 columns".into());
        }
        self.problem.check_memory(32.0 * end as f64, index + 1)?;
        Ok(std::iter::repeat_n(0, low)
            .chain(row.coefficients().iter().copied())
            .take(end)
            .collect())
    }

    /// Refuses early a run whose memory, growing as it has since `mark`, would pass the limit.
    pub fn watch(
        &self,
        source: &Source<Polynomials<Mod64>>,
        mark: &mut (usize, f64),
        end: usize,
    ) -> Result<()> {
        let index = source.index();
        if index < FORECAST.max(2 * mark.0) {
            return Ok(());
        }
        let (held, (before, then)) = (source.bytes_held() as f64, *mark);
        *mark = (index, held);
        let power =
            if before == 0 { 0.0 } else { (held / then).log(index as f64 / before as f64) - 0.1 };
        self.problem.check_memory(held * (end as f64 / index as f64).powf(power.max(0.0)), end)
    }

    /// Delivers the next pending rows, each of which lacks its last zeros.
    pub fn deliver<T: Clone>(
        &self,
        rows: Vec<Vec<T>>,
        zero: T,
        form: fn(Vec<T>) -> Terms,
        report: &mut Report,
    ) -> Result<()> {
        let padded = rows.into_iter().map(|mut row| {
            let length = self.problem.columns.unwrap_or(row.len().max(1));
            row.resize(if self.has_rows { length } else { 1 }, zero.clone());
            row
        });
        report.deliver(if self.has_rows {
            Terms::Rows(padded.map(form).collect())
        } else {
            form(padded.flatten().collect())
        })
    }

    fn deliver_exact(&self, rows: Vec<Vec<Rational>>, report: &mut Report) -> Result<()> {
        fn each<T>(rows: &[Vec<Rational>], change: impl Fn(&Rational) -> T) -> Vec<Vec<T>> {
            rows.iter().map(|row| row.iter().map(&change).collect()).collect()
        }
        match self.problem.domain {
            Domain::Exact if self.problem.decimal => {
                self.deliver(each(&rows, Rational::to_string), "0".into(), Terms::Decimal, report)
            }
            Domain::Exact => self.deliver(rows, Rational(RBig::ZERO), Terms::Exact, report),
            Domain::Float => {
                let rows = each(&rows, |entry| entry.0.to_f64().value());
                if rows.iter().flatten().any(|entry| entry.is_infinite()) {
                    report.note(Note::new(
                        NoteKind::Accuracy,
                        "some entries are beyond the range of doubles",
                    ));
                }
                self.deliver(rows, 0.0, Terms::Floats, report)
            }
            Domain::Modulo(modulus) => {
                let ring = Mod64::new(modulus)?;
                let reduced = |row: &Vec<Rational>| {
                    let mut row = row
                        .iter()
                        .map(|entry| ring.rational(&entry.0))
                        .collect::<Option<Vec<_>>>()?;
                    row.truncate(
                        row.iter().rposition(|&entry| entry != 0).map_or(0, |last| last + 1),
                    );
                    Some(row)
                };
                let residues: Vec<_> = rows.iter().map_while(reduced).collect();
                let is_whole = residues.len() == rows.len();
                self.deliver(residues, 0, Terms::Residues, report)?;
                let index = report.pending().start;
                let message = || {
                    format!(
                        "term {index} has a denominator that is not invertible modulo {modulus}"
                    )
                };
                if is_whole {
                    Ok(())
                } else {
                    Err(Error::new(ErrorKind::NotInvertible, message()).at_index(index))
                }
            }
        }
    }

    /// The error in reading the first rows modulo a large prime, if there is one.
    fn failure(&self, count: usize) -> Option<Error> {
        let ring = self.ring(Mod64::new(TRIAL_PRIME).ok()?);
        Source::new(self.problem, &ring, 0..count)
            .map_or_else(Some, |mut source| source.read(count).error)
    }

    fn run(&self, report: &mut Report) -> Result<()> {
        if let Domain::Modulo(modulus) = self.problem.domain
            && is_large_prime(modulus)
            && modular::rows(self, modulus, report)?
        {
            return Ok(());
        }
        exact::rows(self, report, &|rows, report| self.deliver_exact(rows, report))
    }
}

/// The ways to try. Rows that are cut short are quicker, and whole ones allow more.
fn ways(problem: &Problem, end: usize) -> Result<Vec<Rows<'_>>> {
    let has_rows = problem.program.reading()?.subject_varies();
    let cuts = match problem.columns {
        Some(count) => vec![Some(count), None],
        None if has_rows => vec![None],
        None => vec![None, Some(end + 1), Some(4 * end + 64)],
    };
    Ok(cuts.into_iter().map(|cut| Rows { problem, cut, has_rows }).collect())
}

/// An error without the prime that it was met with.
fn explained(way: &Rows, error: Error) -> Error {
    use ErrorKind::*;
    let index = error.index().unwrap_or(0);
    let may_end = way.has_rows && way.problem.columns.is_none();
    let message = match error.kind() {
        _ if error.to_string().starts_with("term ") => return error,
        NotInvertible | NotInRing | Undetermined | Unsupported if may_end && (Rows { cut: Some(8), ..*way }).failure(index + 1).is_none() => {
            format!("row {index} may be a series without end: say how many columns to keep, as with --columns 10")
        }
        NotInvertible => format!("a division by zero, or by a polynomial that leaves a remainder, in term {index}"),
        Contradiction if index == 0 => format!("{error}; with a second variable, row 0 must be a number, follow linearly, or be given as in A(0, y) = 1/(1 - y)"),
NotInRing => "with a second variable every constant must be rational, and every root that of a polynomial whose lowest coefficient is 1".into(),
        _ => return error,
    };
    error.span().into_iter().fold(Error::new(error.kind(), message).at_index(index), Error::at_span)
}

pub(super) fn run(problem: &Problem, report: &mut Report) -> Result<()> {
    if report.pending().end > Problem::MAX_TERMS {
        return Err(Error::exceeded("too many rows", Problem::MAX_TERMS, "rows"));
    }
    let mut failure: Option<(usize, Error)> = None;
    for way in ways(problem, report.pending().end)? {
        let Err(error) = way.run(report) else { return Ok(()) };
        if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::Limit) {
            return Err(error);
        }
        let (reached, error) = (report.pending().start, explained(&way, error));
        if failure.as_ref().is_none_or(|old| old.0 < reached) {
            failure = Some((reached, error));
        }
    }
    failure.map_or(Ok(()), |(_, error)| Err(error))
}

pub(super) fn explain(problem: &Problem, range: Range<usize>) -> Result<String> {
    let ways = ways(problem, range.end.min(Problem::MAX_TERMS))?;
    let way = ways.iter().find(|way| way.failure(range.end.min(4)).is_none()).unwrap_or(&ways[0]);
    let source = Source::new(problem, &way.ring(Mod64::new(TRIAL_PRIME)?), range);
    let plan = source.and_then(|source| source.explain()).map_err(|error| explained(way, error))?;
    let numbers = match problem.domain {
        Domain::Modulo(modulus) if is_large_prime(modulus) => format!("residues modulo {modulus}"),
        Domain::Modulo(modulus) => {
            format!("exact, modulo many primes, then reduced modulo {modulus}")
        }
        Domain::Float => "exact, modulo many primes, then rounded".into(),
        Domain::Exact => "exact, modulo many primes".into(),
    };
    let cut = way.cut.map_or(String::new(), |cut| format!(" up to degree {}", cut - 1));
    Ok(format!(
        "{}\ncoefficients: polynomials in the second variable{cut}; n counts their entries\nnumbers: {numbers}\n",
        plan.trim_end()
    ))
}
