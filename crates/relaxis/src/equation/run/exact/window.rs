//! The run modulo many primes, one window of terms at a time.
//!
//! Each window is four times as long as the one before and is solved afresh. That adds a third to
//! the work at most; in return terms stream out, and small ones do not pay for the large ones.

use super::Delivery;
use super::brief::Brief;
use super::crew::{Crew, Tag, Task};
use super::lift::{Evidence, Lift, Row, WITNESSES};
use super::primes::{self, CARRIER_BITS};
use super::trend::Trend;
use super::wire::{Wire, fields};
use super::workers::Poll;
use crate::equation::run::report::Report;
use crate::equation::run::residues::Residues;
use crate::equation::run::source::Source;
use crate::equation::run::{Observer, Problem, Progress, Terms};
use crate::ring::exact::MAX_BITS;
use crate::ring::{Mod32, Mod64, Rational};
use crate::{Error, ErrorKind, Result};
use std::ops::{ControlFlow, Range};

/// How many terms are found only to forecast later ones.
const PILOT: usize = 1 << 10;

/// The prime for estimates. Any large one would do.
const SURVEY_PRIME: u128 = (1 << 61) - 1;

/// A problem whose first terms are known exactly.
pub(super) struct Job<'a> {
    pub problem: &'a Problem,
    pub form: &'a Delivery,
    pub crew: &'a Crew,
}

/// The task of solving modulo a witness, which is a `u64`, or a carrier, which is a `u32`.
pub(super) struct Run<P> {
    prime: P,
    range: Range<usize>,
}

/// The run modulo one prime: a row that reaches to `end`, where `error` stopped it if anything did.
pub(super) struct Trial<T> {
    row: Row<T>,
    end: usize,
    error: Option<Error>,
}

fields!(Run<P> { prime, range });
fields!(Trial<T> { row, end, error });

impl Task for Run<u64> {
    const TAG: Tag = Tag::Witness;
    type Output = Trial<u64>;

    fn run(&self, brief: &Brief, poll: Poll) -> Result<Trial<u64>> {
        trial(brief, Mod64::new(self.prime.into())?, self.range.clone(), poll)
    }

    fn describe(&self, out: &mut Vec<u8>) {
        self.put(out);
    }
}

impl Task for Run<u32> {
    const TAG: Tag = Tag::Carrier;
    type Output = Trial<u32>;

    fn run(&self, brief: &Brief, poll: Poll) -> Result<Trial<u32>> {
        trial(brief, Mod32::new(self.prime)?, self.range.clone(), poll)
    }

    fn describe(&self, out: &mut Vec<u8>) {
        self.put(out);
    }
}

/// Drops terms, and lets the caller's observer stop the run.
struct Silent<'a, 'b>(&'a mut Report<'b>);

impl Observer for Silent<'_, '_> {
    fn terms(&mut self, _: usize, _: Terms) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn progress(&mut self, _: Progress) -> ControlFlow<()> {
        self.0.progress(0).map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }
}

impl Job<'_> {
    /// Delivers all pending terms, or returns the index that primes cannot pass.
    pub fn run(&self, opening: &[Rational], report: &mut Report) -> Result<Option<usize>> {
        let mut trend = Trend::of(opening);
        let elements = self.survey(report)?;
        // Before a distant range, some early terms show how large it will be.
        if report.pending().start > 8 * PILOT && trend.index < PILOT {
            let (pilot, early) = (Job { form: &Delivery::Numbers, ..*self }, trend.index..PILOT);
            pilot.window(
                early.clone(),
                elements,
                &mut trend,
                &mut Report::new(&mut Silent(report), early),
            )?;
        }
        while !report.pending().is_empty() {
            let Range { start, mut end } = report.pending();
            self.check_memory(elements, &trend, start..end)?;
            while end / 4 > (start + start / 2).max(128) {
                end /= 4;
            }
            if let Some(stuck) = self.window(start..end, elements, &mut trend, report)? {
                return Ok(Some(stuck));
            }
        }
        Ok(None)
    }

    /// Plans the whole range modulo one prime: passes its notes on, and returns how many ring
    /// elements a solver stores for each term.
    fn survey(&self, report: &mut Report) -> Result<f64> {
        let Brief { roots, wanted, .. } = &self.crew.brief;
        let ring = Mod64::new(SURVEY_PRIME)?.replaying(roots);
        let Ok(mut source) = Source::new(self.problem, &ring, *wanted..report.pending().end) else {
            return Ok(1.0);
        };
        source.report_notes(report);
        Ok(source.elements_per_term(self.problem))
    }

    /// Refuses early a range whose last window would not fit.
    fn check_memory(&self, elements: f64, trend: &Trend, range: Range<usize>) -> Result<()> {
        let last = range.start.max(range.end / 4)..range.end;
        let residues = trend.forecast(last.start.midpoint(last.end)) / f64::from(CARRIER_BITS + 1);
        self.problem.check_memory(memory(elements, &last, residues * last.len() as f64), range.end)
    }

    fn window(
        &self,
        mut window: Range<usize>,
        elements: f64,
        trend: &mut Trend,
        report: &mut Report,
    ) -> Result<Option<usize>> {
        let mut evidence = Evidence::default();
        let mut stuck = None;
        let witness = |_| Some(Run { prime: primes::witness()?, range: window.clone() });
        let Some(runs) = (0..WITNESSES).map(witness).collect::<Option<Vec<_>>>() else {
            return Ok(Some(0));
        };
        for (run, trial) in runs.iter().zip(self.crew.share(&runs, &mut || report.progress(0))?) {
            if let Some(error) = trial.error.filter(|error| error.kind() == ErrorKind::Limit) {
                // A limit on work holds in every ring, and the rationals would only meet it later.
                stuck = Some(Err(error));
            } else if trial.end < window.end {
                stuck = Some(Ok(trial.end));
            }
            window.end = window.end.min(trial.end);
            evidence.witnesses.push((Mod64::new(run.prime.into())?, trial.row));
        }

        let mut carriers = primes::carriers();
        let (mut residues, mut dropped) = (0.0, 0);
        let mut wanted = (trend.forecast(window.start) as usize / CARRIER_BITS as usize + 2) / 2;
        while report.pending().start < window.end {
            let rest = report.pending().start..window.end;
            let check_memory = |more: usize| {
                let residues = residues + more as f64 * rest.len() as f64;
                self.problem.check_memory(memory(elements, &window, residues), window.end)
            };
            let likely = trend.forecast(window.end) / f64::from(CARRIER_BITS + 1);
            let counts = [evidence.carriers.len(), likely as usize];
            let more = self.crew.round(wanted, counts, |more| check_memory(more).is_ok());
            check_memory(more)?;
            residues += more as f64 * rest.len() as f64;
            let run = |prime| Run { prime, range: rest.clone() };
            let runs: Vec<_> = carriers.by_ref().take(more).map(run).collect();
            let trials = self.crew.share(&runs, &mut || report.progress(0))?;
            for (run, trial) in runs.iter().zip(trials) {
                // A prime that fails where the witnesses did not is unlucky.
                if trial.end == rest.end {
                    evidence.basis.push(run.prime);
                    evidence.carriers.push(trial.row);
                } else {
                    dropped += 1;
                }
            }
            let count = evidence.carriers.len();
            if count > 0 {
                Lift::new(&evidence, self.form).deliver(self.crew, rest.end, trend, report)?;
            }

            let index = report.pending().start;
            report.progress(if index > window.start { index } else { 0 })?;
            let leap = (index as f64 / trend.index as f64).powi(2);
            let plausible = ((16 * trend.bits + (1 << 14)) as f64 * leap).min(MAX_BITS as f64);
            let hopeless = (count * CARRIER_BITS as usize) as f64 > plausible;
            if index < rest.end && (hopeless || dropped > 256 + count) {
                return Ok(Some(index));
            }
            // Small steps keep the primes close to what each term needs; larger ones find the
            // size of a term that is far from those before it.
            wanted = 1 + count / if index > rest.start { 24 } else { 6 };
        }
        stuck.transpose()
    }
}

/// Solves modulo one prime. A prime that does not reproduce the opening has changed a valuation, a
/// root or a branch, and gets nowhere.
fn trial<R: Residues>(
    brief: &Brief,
    ring: R,
    range: Range<usize>,
    poll: Poll,
) -> Result<Trial<R::Elem>> {
    let Brief { problem, opening, roots, wanted } = brief;
    let ring = ring.replaying(roots);
    let row = Row { first: range.start, terms: Vec::with_capacity(range.len()) };
    let mut trial = Trial { row, end: 0, error: None };
    let Ok(mut source) = Source::new(problem, &ring, *wanted..range.end) else {
        return Ok(trial);
    };
    let images = opening.iter().map(|term| ring.rational(&term.0));
    if !source.read(opening.len()).unless_interrupted()?.terms.into_iter().map(Some).eq(images) {
        return Ok(trial);
    }
    while source.index() < range.end && trial.error.is_none() {
        let piece = source.piece(range.end).unless_interrupted()?;
        let skipped = range.start.saturating_sub(piece.first);
        trial.row.terms.extend(piece.terms.into_iter().skip(skipped));
        trial.error = piece.error;
        poll()?;
    }
    trial.end = source.index();
    Ok(trial)
}

/// The bytes for a window with so many residues of carriers.
fn memory(elements: f64, window: &Range<usize>, residues: f64) -> f64 {
    let solvers =
        relaxis_ntt::support::threads().min(WITNESSES) as f64 * Mod64::bytes_per_element(0);
    let witnesses = (WITNESSES * size_of::<u64>() * window.len()) as f64;
    solvers * elements * window.end as f64 + witnesses + 4.0 * residues
}
