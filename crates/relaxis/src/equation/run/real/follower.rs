//! A second run of a problem, which is read alongside the first.

use crate::Result;
use crate::equation::run::report::Report;
use crate::equation::run::source::Source;
use crate::equation::run::{Coefficients, Problem};
use std::ops::Range;

pub(super) struct Follower<R: Coefficients> {
    /// The run, until it fails.
    source: Option<Source<R>>,
    /// The terms from index `first` on.
    terms: Vec<R::Elem>,
    first: usize,
}

impl<R: Coefficients> Follower<R> {
    pub fn new(problem: &Problem, ring: &R, range: Range<usize>) -> Self {
        Self { source: Source::new(problem, ring, range).ok(), terms: Vec::new(), first: 0 }
    }

    /// Computes all terms below `end` now, and frees the run.
    pub fn finish(&mut self, end: usize, report: &mut Report) -> Result<()> {
        self.advance(0..end, report)?;
        self.source = None;
        Ok(())
    }

    /// The `wanted` terms, as far as the run gets. Indices never go back.
    pub fn terms(&mut self, wanted: Range<usize>, report: &mut Report) -> Result<&[R::Elem]> {
        self.advance(wanted.clone(), report)?;
        Ok(self.terms.get(wanted.start - self.first..).unwrap_or_default())
    }

    fn advance(&mut self, wanted: Range<usize>, report: &mut Report) -> Result<()> {
        while let Some(source) = self.source.as_mut().filter(|source| source.index() < wanted.end) {
            let piece = source.piece(wanted.end).unless_interrupted()?;
            if piece.first <= wanted.start {
                (self.first, self.terms) = (piece.first, piece.terms);
            } else {
                self.terms.extend(piece.terms);
            }
            self.source.take_if(|_| piece.error.is_some());
            report.progress(0)?;
        }
        Ok(())
    }
}
