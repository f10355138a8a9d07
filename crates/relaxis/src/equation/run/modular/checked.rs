//! A run whose decisions are shown to be those of exact numbers.
//!
//! Each time that the run acts on a zero, takes a root or picks a branch, its ledger counts a doubt.
//! The problem is then rehearsed twice up to that term, with the run's modulus and with a random
//! prime of 64 bits. The two take the same steps, so equal traces mean equal decisions. Most
//! problems have their last doubt within a few terms.

use super::Setback;
use super::roots::ExactRoots;
use crate::equation::run::exact::witness;
use crate::equation::run::source::{Piece, Source};
use crate::equation::run::{Coefficients, Problem};
use crate::ring::ledger::Ledger;
use crate::{Error, ErrorKind, Result};
use std::mem::replace;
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
    problem: &'a Problem,
    roots: &'a ExactRoots<'a>,
    run: Run<R>,
    twin: Twin<'a, T>,
    /// With the run's modulus, and with the witness.
    rehearsals: Option<[Run<T>; 2]>,
    /// The run's doubts, those about terms of sums, and the roots missed, when last looked at.
    doubts: u64,
    sum_doubts: u64,
    missing_roots: u64,
    scope: Scope,
}

/// How much is rehearsed.
#[derive(PartialEq)]
enum Scope {
    /// The problem has turned out to be one in which no doubt matters.
    Nothing,
    /// The terms up to the last doubt, and the setting up of sums.
    Doubts,
    Everything,
}

impl<'a, R: Coefficients, T: Coefficients> Checked<'a, R, T> {
    /// `ring` writes to `ledger`.
    pub fn new(
        problem: &'a Problem,
        roots: &'a ExactRoots<'a>,
        ring: &R,
        ledger: Arc<Ledger>,
        twin: Twin<'a, T>,
    ) -> Result<Self> {
        let run = Run { source: Source::new(problem, ring, roots.range.clone())?, ledger };
        let (doubts, sum_doubts, missing_roots, scope) = (0, 0, 0, Scope::Doubts);
        Ok(Self {
            problem,
            roots,
            run,
            twin,
            rehearsals: None,
            doubts,
            sum_doubts,
            missing_roots,
            scope,
        })
    }

    pub fn source(&mut self) -> &mut Source<R> {
        &mut self.run.source
    }

    /// Succeeds if the terms of `piece`, the last that was read, are images of the exact ones.
    pub fn confirm(&mut self, piece: &Piece<R::Elem>) -> Result<(), Setback> {
        let (end, ledger) = (self.run.source.index(), self.run.ledger.clone());
        // A failure that was met ahead of its term shows only now.
        let lacks_root = piece.error.as_ref().is_some_and(|e| e.kind() == ErrorKind::NotInRing);
        if lacks_root && end >= self.roots.reach && ledger.missing_roots.get() > 0 {
            return Err(Setback::Root(end));
        }
        if self.scope == Scope::Nothing || piece.terms.is_empty() {
            return Ok(());
        }
        // The run may have met a doubt ahead of its term, and the rehearsal not yet.
        let (doubts, sum_doubts) = (ledger.doubts.get(), ledger.sums.doubts.get());
        let rehearsed = self.rehearsals.as_ref().map_or(0, |[own, _]| own.ledger.doubts.get());
        let is_due = replace(&mut self.doubts, doubts) != doubts || rehearsed != doubts;
        if is_due || self.scope == Scope::Everything {
            self.rehearse(end)?;
        }
        if replace(&mut self.sum_doubts, sum_doubts) != sum_doubts
            && self.scope == Scope::Doubts
            && !self.rehearse_sums(ledger.sums.reach.get().max(1))?
        {
            (self.scope, self.rehearsals, self.missing_roots) = (Scope::Everything, None, 0);
            self.rehearse(end)?;
        }
        Ok(())
    }

    fn rehearsals(&mut self) -> Result<&mut [Run<T>; 2]> {
        let rehearsals = match self.rehearsals.take() {
            Some(rehearsals) => rehearsals,
            None => {
                let message = "the system gives no random prime to check residues with";
                let prime = witness().ok_or_else(|| Error::new(ErrorKind::Unsupported, message))?;
                [self.rehearsal(None)?, self.rehearsal(Some(prime))?]
            }
        };
        Ok(self.rehearsals.insert(rehearsals))
    }

    /// Whether the terms of sums are set up alike, for `reach` coefficients and with no new root.
    fn rehearse_sums(&mut self, reach: u64) -> Result<bool> {
        let missing_roots = self.missing_roots;
        let [own, witness] = self.rehearsals()?;
        for Run { source, ledger } in [&*own, &*witness] {
            ledger.sums.request.set(reach);
            match source.revisit() {
                Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
                Ok(()) if ledger.sums.request.get() == 0 => {}
                _ => return Ok(false),
            }
        }
        let is_alike = own.ledger.trace.get() == witness.ledger.trace.get();
        Ok(is_alike && witness.ledger.missing_roots.get() == missing_roots)
    }

    fn rehearse(&mut self, end: usize) -> Result<(), Setback> {
        let (reach, missed) = (self.roots.reach, self.missing_roots);
        let [own, witness] = self.rehearsals()?;
        let own_error = own.source.read(end).unless_interrupted()?.error;
        let error = witness.source.read(end).unless_interrupted()?.error;
        // A root that is missing may also have turned the search for a branch.
        let missing = witness.ledger.missing_roots.get();
        let last = witness.source.index().min(end - 1);
        if last >= reach && (missing > missed || missing > 0 && error.is_some()) {
            return Err(Setback::Root(last));
        }
        if let Some(error) = error {
            return Err(Setback::Residues(error));
        }
        if own_error.is_some() || own.ledger.trace.get() != witness.ledger.trace.get() {
            let sample = witness.source.read(end.max(SAMPLE)).unless_interrupted()?;
            if sample.error.is_some() || !witness.ledger.never_divides.get() {
                let message = "a residue of zero stands for a number that is not zero";
                return Err(Error::new(ErrorKind::Unsupported, message).into());
            }
            self.scope = Scope::Nothing;
        }
        self.missing_roots = missing;
        Ok(())
    }

    fn rehearsal(&self, witness: Option<u64>) -> Result<Run<T>> {
        let ledger = Arc::new(Ledger::new(self.run.ledger.modulus));
        let ring = (self.twin)(witness, &ledger)?;
        Ok(Run { source: Source::new(self.problem, &ring, self.roots.range.clone())?, ledger })
    }
}
