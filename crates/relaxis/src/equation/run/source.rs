//! The terms of a problem over one ring, in pieces short enough to stop between.

use super::problem::StopTest;
use super::report::Report;
use super::{Coefficients, Problem};
use crate::equation::lower::{Solver, build};
use crate::{Error, ErrorKind, Result};
use std::ops::Range;
use web_time::{Duration, Instant};

/// The time that one piece should take.
const PIECE: Duration = Duration::from_millis(10);
/// The most terms in one piece.
const MAX_STRIDE: usize = 1 << 16;

/// Fewer terms than this need no estimate of their memory.
const SHORT_RUN: usize = 1 << 10;

/// The lengths of two trial runs, which show how fast the memory of a growing system rises.
const PILOTS: [usize; 2] = [32, 128];

pub(super) struct Source<R: Coefficients> {
    ring: R,
    solver: Solver<R>,
    /// The factorial of the last index read, if terms are multiplied by it.
    factorial: Option<R::Elem>,
    next: usize,
    end: usize,
    stride: usize,
    /// The index from which notes are collected again.
    notes_due: usize,
}

/// Consecutive terms, and the error at the index after them if there is one.
pub(super) struct Piece<E> {
    pub first: usize,
    pub terms: Vec<E>,
    pub error: Option<Error>,
}

impl<E> Piece<E> {
    /// Tells the caller's wish to stop from a failure of the problem.
    pub fn unless_interrupted(self) -> Result<Self> {
        match self.error {
            Some(error) if error.kind() == ErrorKind::Interrupted => Err(error),
            _ => Ok(self),
        }
    }
}

impl<R: Coefficients> Source<R> {
    /// Builds the solver, for about the terms in `range`.
    pub fn new(problem: &Problem, ring: &R, range: Range<usize>) -> Result<Self> {
        let end = range.end;
        let mut solver = build(ring, &problem.program, &problem.setup, range)?;
        solver.limit_memory(problem.max_memory.try_into().unwrap_or(usize::MAX));
        if let Some(StopTest(stop)) = problem.stop.clone() {
            solver.interrupt_when(move || stop());
        }
        let factorial = problem.setup.egf.then(|| ring.one());
        Ok(Self { ring: ring.clone(), solver, factorial, next: 0, end, stride: 1, notes_due: 0 })
    }

    /// The index of the next term.
    pub fn index(&self) -> usize {
        self.next
    }

    /// About how many ring elements are stored for each term. To find out takes a plan, which a
    /// short run is spared.
    pub fn elements_per_term(&self, problem: &Problem) -> f64 {
        if self.end < SHORT_RUN {
            return 1.0;
        }
        let steady = self.solver.elements_per_term() as f64;
        if !self.solver.grows() {
            return steady;
        }
        let pilot = |length| {
            let Ok(mut pilot) = Self::new(problem, &self.ring, 0..length) else { return 0.0 };
            pilot.read(length);
            pilot.solver.elements_held() as f64 / length as f64
        };
        let pilots = || PILOTS.map(pilot);
        let [short, long] = self.ring.ledger().map_or_else(pilots, |ledger| ledger.aside(pilots));
        // The growth is taken to be a power of the length, and a little less than it seems.
        let power = (long / short).log((PILOTS[1] / PILOTS[0]) as f64) - 0.1;
        steady.max(long * (self.end as f64 / PILOTS[1] as f64).powf(power))
    }

    pub fn bytes_held(&self) -> usize {
        self.solver.elements_held() * size_of::<R::Elem>()
    }

    /// Reads the first term again, which has the solver act on a request in the ring's ledger.
    pub fn revisit(&self) -> Result<()> {
        self.solver.coefficients(0..1).map(drop)
    }

    pub fn explain(&self) -> Result<String> {
        self.solver.explain()
    }

    /// Passes notes on: at the start, at the end, and seldom in between, since they take a plan.
    pub fn report_notes(&mut self, report: &mut Report) {
        if self.next >= self.notes_due.min(report.pending().end) {
            self.notes_due = self.next.saturating_mul(64).max(1);
            self.solver.notes().into_iter().for_each(|note| report.note(note));
        }
    }

    /// The next terms: as many as take a moment, and none from `end` on.
    pub fn piece(&mut self, end: usize) -> Piece<R::Elem> {
        let start = Instant::now();
        let piece = self.read(end.min(self.next + self.stride));
        if start.elapsed() > 2 * PIECE {
            self.stride = self.stride.div_ceil(2);
        } else if start.elapsed() < PIECE {
            self.stride = MAX_STRIDE.min(2 * self.stride);
        }
        piece
    }

    /// All further terms below `end`.
    pub fn read(&mut self, end: usize) -> Piece<R::Elem> {
        let first = self.next;
        let mut piece = Piece { first, terms: Vec::new(), error: None };
        match self.solver.coefficients(first..end) {
            Ok(terms) => piece.terms = terms,
            Err(error) if error.kind() == ErrorKind::Interrupted => piece.error = Some(error),
            // An error repeats and leaves earlier coefficients readable, so it is found again.
            Err(_) => {
                for k in first..end {
                    match self.solver.coefficients(k..k + 1) {
                        Ok(term) => piece.terms.extend(term),
                        Err(error) => {
                            piece.error = Some(error);
                            break;
                        }
                    }
                }
            }
        }
        self.next += piece.terms.len();
        if let Some(factorial) = &mut self.factorial {
            for (k, term) in (first..).zip(&mut piece.terms).filter(|(k, _)| *k > 1) {
                *factorial = self.ring.mul(factorial, &self.ring.word(k as u64));
                *term = self.ring.mul(term, factorial);
            }
        }
        piece
    }
}
