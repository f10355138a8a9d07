//! The roots that exact numbers take. A residue has no sign, so it cannot tell which one is meant.

use super::Setback;
use crate::equation::run::report::Report;
use crate::equation::run::source::Source;
use crate::equation::run::{Coefficients, Problem};
use crate::ring::Rationals;
use crate::ring::digits::may_be_equal;
use crate::ring::exact::audit::Audit;
use crate::ring::exact::big::RBig;
use crate::{Error, ErrorKind, Result};
use std::ops::Range;
use std::sync::Arc;

/// The size of numbers at which the search is given up: twice that of the largest under a root.
const MAX_BITS: u64 = 1 << 19;

/// A problem, and the roots in its first terms.
pub(super) struct ExactRoots<'a> {
    pub problem: &'a Problem,
    pub range: Range<usize>,
    /// Each root with its degree.
    list: Vec<(RBig, u64)>,
    /// The terms below this index take no other root.
    pub reach: usize,
}

pub(super) fn unknown() -> Error {
    Error::new(ErrorKind::NotInRing, "a residue does not tell which root is meant")
}

impl<'a> ExactRoots<'a> {
    pub fn new(problem: &'a Problem, range: Range<usize>) -> Self {
        Self { problem, range, list: Vec::new(), reach: 0 }
    }

    /// Runs `way`, and again with more roots for as long as it asks for some.
    pub fn supply(
        &mut self,
        report: &mut Report,
        way: &mut dyn FnMut(&Self, &mut Report) -> Result<(), Setback>,
    ) -> Result<(), Setback> {
        loop {
            match way(self, report) {
                Err(Setback::Root(index)) if self.extend(index, report)? => {}
                outcome => return outcome,
            }
        }
    }

    /// Computes exact terms past `index`, and returns whether that went well.
    fn extend(&mut self, index: usize, report: &mut Report) -> Result<bool> {
        let (audit, end) = (Arc::new(Audit::new(MAX_BITS)), self.range.end.min(2 * index + 2));
        let ring = Rationals::audited(&audit);
        let Ok(mut source) = Source::new(self.problem, &ring, self.range.start..end) else {
            return Ok(false);
        };
        while source.index() < end && source.piece(end).unless_interrupted()?.error.is_none() {
            if audit.overflowed() {
                break;
            }
            self.reach = self.reach.max(source.index());
            report.progress(0)?;
        }
        if !audit.overflowed() {
            self.reach = self.reach.max(source.index());
        }
        self.list = audit.roots().clone();
        Ok(self.reach > index)
    }

    /// The roots that `ring` can tell from all others by their powers.
    pub fn distinct<R: Coefficients>(&self, ring: &R) -> Vec<(RBig, u64)> {
        let power = |root: &RBig, degree| Some(ring.pow(&ring.rational(root)?, degree));
        let powers: Vec<_> = self.list.iter().map(|(root, degree)| power(root, *degree)).collect();
        let is_alike = |a: &R::Elem, b: &R::Elem| may_be_equal(ring, a, b);
        let all =
            || self.list.iter().zip(&powers).filter_map(|(root, p)| Some((root, p.as_ref()?)));
        let distinct = all().filter(|&(root, power)| {
            let rivals = all().filter(|other| other.0.1 == root.1 && other.0.0 != root.0);
            !is_alike(power, &ring.one()) && { rivals }.all(|other| !is_alike(power, other.1))
        });
        distinct.map(|(root, _)| root.clone()).collect()
    }
}
