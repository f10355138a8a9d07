//! A run whose decisions are shown to be those of exact numbers.
//!
//! Each time that the run acts on a zero, takes a root or picks a branch, its ledger counts a doubt.
//! The problem is then rehearsed twice up to that term, with the run's modulus and with a random
//! prime of 64 bits. The two take the same steps, so equal traces mean equal decisions. Most
//! problems have their last doubt within a few terms.

use super::Setback;
use super::roots::Roots;
use crate::equation::run::Coefficients;
use crate::equation::run::exact::witness;
use crate::equation::run::source::{Piece, Source};
use crate::ring::ledger::Ledger;
use crate::{Error, ErrorKind, Result};
use std::sync::Arc;

/// Enough terms for a ledger to tell whether a problem ever divides.
const SAMPLE: usize = 8;

/// Makes the ring of a rehearsal: for this prime, or else for the run's own modulus.
type Twin<'a, T> = Box<dyn Fn(Option<u64>, &Arc<Ledger>) -> Result<T> + 'a>;

struct Run<R: Coefficients> {
    source: Source<R>,
    ledger: Arc<Ledger>,
}

pub(super) struct Checked<'a, R: Coefficients, T: Coefficients> {
    roots: &'a Roots<'a>,
    run: Run<R>,
    twin: Twin<'a, T>,
    /// With the run's modulus, and with the witness.
    rehearsals: Option<[Run<T>; 2]>,
    /// The run's doubts, and the roots found missing, at the last confirmation.
    doubts: u64,
    missing_roots: u64,
    /// Whether the problem has turned out to be one in which no doubt matters.
    is_safe: bool,
}

impl<'a, R: Coefficients, T: Coefficients> Checked<'a, R, T> {
    /// `ring` writes to `ledger`.
    pub fn new(
        roots: &'a Roots<'a>,
        ring: &R,
        ledger: Arc<Ledger>,
        twin: Twin<'a, T>,
    ) -> Result<Self> {
        let run = Run { source: Source::new(roots.problem, ring, roots.range.clone())?, ledger };
        Ok(Self { roots, run, twin, rehearsals: None, doubts: 0, missing_roots: 0, is_safe: false })
    }

    pub fn source(&mut self) -> &mut Source<R> {
        &mut self.run.source
    }

    /// Succeeds if the terms of `piece`, the last that was read, are images of the exact ones.
    pub fn confirm(&mut self, piece: &Piece<R::Elem>) -> Result<(), Setback> {
        let (end, doubts) = (self.run.source.index(), self.run.ledger.doubts());
        // A failure that was met ahead of its term shows only now.
        let lacks_root = piece.error.as_ref().is_some_and(|e| e.kind() == ErrorKind::NotInRing);
        if lacks_root && end >= self.roots.reach && self.run.ledger.missing_roots() > 0 {
            return Err(Setback::Root(end));
        }
        let rehearsed = self.rehearsals.as_ref().map_or(0, |[own, _]| own.ledger.doubts());
        let is_settled =
            std::mem::replace(&mut self.doubts, doubts) == doubts && rehearsed == doubts;
        if self.is_safe || is_settled || piece.terms.is_empty() {
            return Ok(());
        }
        self.rehearse(end)
    }

    fn rehearse(&mut self, end: usize) -> Result<(), Setback> {
        let [own, witness] = match &mut self.rehearsals {
            Some(rehearsals) => rehearsals,
            None => {
                let message = "the system gives no random prime to check residues with";
                let prime = witness().ok_or_else(|| Error::new(ErrorKind::Unsupported, message))?;
                let rehearsals = [self.rehearsal(None)?, self.rehearsal(Some(prime))?];
                self.rehearsals.insert(rehearsals)
            }
        };
        let own_error = own.source.read(end).unless_interrupted()?.error;
        let error = witness.source.read(end).unless_interrupted()?.error;
        // A root that is missing may also have turned the search for a branch.
        let missing = witness.ledger.missing_roots();
        let lacks_root = std::mem::replace(&mut self.missing_roots, missing) < missing
            || missing > 0 && error.is_some();
        let last = witness.source.index().min(end - 1);
        if lacks_root && last >= self.roots.reach {
            return Err(Setback::Root(last));
        }
        if let Some(error) = error {
            return Err(Setback::Residues(error));
        }
        if own_error.is_none() && own.ledger.trace() == witness.ledger.trace() {
            return Ok(());
        }
        let sample = witness.source.read(end.max(SAMPLE)).unless_interrupted()?;
        self.is_safe = sample.error.is_none() && witness.ledger.never_divides();
        let message = "a residue of zero stands for a number that is not zero";
        if self.is_safe { Ok(()) } else { Err(Error::new(ErrorKind::Unsupported, message).into()) }
    }

    fn rehearsal(&self, witness: Option<u64>) -> Result<Run<T>> {
        let ledger = Arc::new(Ledger::new(self.run.ledger.modulus));
        let ring = (self.twin)(witness, &ledger)?;
        Ok(Run {
            source: Source::new(self.roots.problem, &ring, self.roots.range.clone())?,
            ledger,
        })
    }
}
