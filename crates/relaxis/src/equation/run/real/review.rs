//! Estimates the error of each term from *shadows*: runs with random errors that are a known
//! multiple of the rounding errors.

use super::follower::Follower;
use crate::Result;
use crate::equation::run::Problem;
use crate::equation::run::report::Report;
use crate::ring::float::{Wide, WideReals};
use crate::ring::{AccuracyCheck, Doubt, Mod64};
use std::ops::Range;

/// A problem that loses digits gets this many shadows. Any other has one.
const SHADOWS: usize = 3;

/// Digits count as lost once the estimate for term k is above (k + 100) times this part of it.
const STEADY_LOSS: f64 = 1e-12;

/// A term that is lost in its errors, and is zero modulo this prime, is taken to be zero.
const PRIME: u128 = 13_579_246_801_357_924_777;

pub(super) struct Review<'a> {
    problem: &'a Problem,
    range: Range<usize>,
    shadows: Vec<Follower<WideReals>>,
    /// The run modulo [`PRIME`], once a term may be zero.
    residues: Option<Follower<Mod64>>,
    /// Whether the memory allows for those further runs.
    has_room: bool,
    check: AccuracyCheck,
}

impl<'a> Review<'a> {
    /// The review of a run that takes about `bytes` of memory.
    pub fn new(problem: &'a Problem, bytes: f64, report: &mut Report) -> Result<Self> {
        let range = report.pending();
        let fit = |runs: usize| problem.check_memory(runs as f64 * bytes, range.end).is_ok();
        let mut shadow = Follower::new(problem, &WideReals::noisy(0), range.clone());
        // Where two runs do not fit side by side, the shadow goes first and leaves only its terms.
        if !fit(2) {
            shadow.finish(range.end, report)?;
        }
        let (has_room, check) = (fit(SHADOWS + 2), AccuracyCheck::strict());
        Ok(Self { problem, range, shadows: vec![shadow], residues: None, has_room, check })
    }

    /// Takes the next terms, clears those that are only the rounding errors of a zero, and returns
    /// the first doubt.
    pub fn examine(
        &mut self,
        first: usize,
        terms: &mut [Wide],
        report: &mut Report,
    ) -> Result<Option<Doubt>> {
        let end = first + terms.len();
        let mut errors = self.errors(first, terms, report)?;
        for (i, k) in (first..end).enumerate() {
            let mut value = terms[i].to_f64_in_units(self.unit(k, terms[i]));
            let steady = STEADY_LOSS * (k + 100) as f64 * self.check.scale(value);
            if let Some(&error) = errors.get(i).filter(|&&error| error > steady && self.has_room) {
                if value.abs() <= WideReals::SAFETY * error && self.is_zero(k..end, report)? {
                    (terms[i], value, errors[i]) = (Wide::ZERO, 0.0, 0.0);
                } else if self.shadows.len() < SHADOWS && error < value.abs() {
                    let rings = (1..SHADOWS as u64).map(WideReals::noisy);
                    let more =
                        rings.map(|ring| Follower::new(self.problem, &ring, self.range.clone()));
                    self.shadows.extend(more);
                    errors.truncate(i);
                    errors.extend(self.errors(k, &terms[i..], report)?);
                }
            }
            if let Some(doubt) = self.check.observe(value, errors.get(i).copied()) {
                return Ok(Some(doubt));
            }
        }
        Ok(None)
    }

    /// The power of two by which term `k` is scaled. One that is not delivered may be too large for
    /// a double.
    #[inline]
    fn unit(&self, k: usize, term: Wide) -> i64 {
        if k < self.range.start { (term.parts().1 - 1000).max(0) } else { 0 }
    }

    /// The largest estimate for each term, in its unit, as far as no shadow has failed.
    fn errors(&mut self, first: usize, terms: &[Wide], report: &mut Report) -> Result<Vec<f64>> {
        let mut errors = vec![0.0; terms.len()];
        let units: Vec<_> = (first..).zip(terms).map(|(k, &term)| self.unit(k, term)).collect();
        for shadow in &mut self.shadows {
            let shadows = shadow.terms(first..first + terms.len(), report)?;
            errors.truncate(shadows.len());
            for (i, largest) in errors.iter_mut().enumerate() {
                let error = WideReals::error(terms[i], shadows[i]).to_f64_in_units(units[i]);
                if error > *largest || error.is_nan() {
                    *largest = error;
                }
            }
        }
        Ok(errors)
    }

    /// Whether the first of the `wanted` terms is rational and zero.
    fn is_zero(&mut self, wanted: Range<usize>, report: &mut Report) -> Result<bool> {
        let ring = Mod64::new(PRIME)?;
        let start = || Follower::new(self.problem, &ring, self.range.clone());
        Ok(self.residues.get_or_insert_with(start).terms(wanted, report)?.first() == Some(&0))
    }
}
