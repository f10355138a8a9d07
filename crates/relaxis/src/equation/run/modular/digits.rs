//! The run on p-adic digits, for each prime of the modulus, where a step divides by one of them.

use super::Setback;
use super::checked::Checked;
use super::roots::ExactRoots;
use crate::equation::run::report::Report;
use crate::equation::run::source::Piece;
use crate::equation::run::{Coefficients, Terms};
use crate::ring::adic::{Adic, Ball, Residue};
use crate::ring::ledger::Ledger;
use crate::ring::primes::factors;
use crate::ring::{Mod64, Ring};
use crate::{Error, ErrorKind, Result};
use std::sync::Arc;

/// The bits of the digits in a first attempt. A word takes half the time of two.
const NARROW: u32 = 64;
/// The bits that a first attempt must have to spare, beside those of an index.
const SPARE: u32 = 8;

/// A prime power in the modulus.
struct PrimePower {
    prime: u64,
    exponent: u32,
    /// The residue that is 1 modulo this part, and 0 modulo the others.
    weight: u64,
}

impl PrimePower {
    fn all(ring: &Mod64) -> Result<Vec<Self>> {
        let modulus = ring.characteristic();
        let factors = u64::try_from(modulus).map_or([(2, 64)].into(), factors);
        let part = |(prime, exponent): (u64, usize)| {
            let power = u128::from(prime).pow(exponent as u32);
            let rest = (modulus / power) as u64;
            let inverse = Mod64::new(power)?.inverse(&rest).unwrap_or_default();
            Ok(Self { prime, exponent: exponent as u32, weight: ring.mul(&rest, &inverse) })
        };
        factors.into_iter().map(part).collect()
    }

    /// The bits to begin with, for `end` terms.
    fn bits(&self, end: usize) -> u32 {
        let spare = (end.max(1) as u128 * (1 << SPARE)).ilog(self.prime.into()) + 1;
        let digits = (1u128 << NARROW).ilog(self.prime.into());
        if self.exponent + spare <= digits { NARROW } else { Adic::MAX_BITS }
    }
}

pub(super) fn run(
    modulus: u128,
    roots: &mut ExactRoots,
    report: &mut Report,
) -> Result<(), Setback> {
    let ring = Mod64::new(modulus)?;
    let (parts, end) = (PrimePower::all(&ring)?, report.pending().end);
    let mut attempt = |bits: &dyn Fn(&PrimePower) -> u32| {
        roots.supply(report, &mut |roots, report| attempt(&ring, &parts, bits, roots, report))
    };
    match attempt(&|part| part.bits(end)) {
        Err(Setback::Modulus(_)) if parts.iter().any(|part| part.bits(end) == NARROW) => {
            attempt(&|_| Adic::MAX_BITS)
        }
        outcome => outcome,
    }
}

fn attempt(
    ring: &Mod64,
    parts: &[PrimePower],
    bits: &dyn Fn(&PrimePower) -> u32,
    roots: &ExactRoots,
    report: &mut Report,
) -> Result<(), Setback> {
    let (end, mut runs, mut elements) = (report.pending().end, Vec::new(), 0.0);
    for part in parts {
        let twin = move |witness: Option<u64>, ledger: &Arc<Ledger>| {
            let ring = Adic::new(witness.unwrap_or(part.prime), bits(part), ledger);
            let image = |(root, degree): (_, u64)| Some((ring.rational(&root)?, degree));
            let images = roots.distinct(&ring).into_iter().filter_map(image).collect();
            Ok(ring.with_roots(images))
        };
        let power = u128::from(part.prime).pow((1u128 << 64).ilog(part.prime.into()));
        let ledger = Arc::new(Ledger::new(power));
        let digits = twin(None, &ledger)?;
        let mut run = Checked::new(roots.problem, roots, &digits, ledger, Box::new(twin))?;
        elements += run.source().elements_per_term(roots.problem) * end as f64;
        roots.problem.check_memory(elements * size_of::<Ball>() as f64, end)?;
        runs.push((run, digits));
    }
    loop {
        // The first part sets the pace, and any part may end the piece early.
        let (mut terms, mut setback, mut reached) = (Vec::new(), None, None);
        for (part, (run, digits)) in parts.iter().zip(&mut runs) {
            let source = run.source();
            let piece = if let Some(end) = reached { source.read(end) } else { source.piece(end) };
            run.confirm(&piece)?;
            run.source().report_notes(report);
            let (residues, failure) = part.residues(digits, &piece, ring, report);
            if reached.is_none() || residues.len() < terms.len() {
                terms.resize(residues.len(), 0);
                setback = failure;
            } else if residues.len() == terms.len() && !matches!(setback, Some(Setback::Final(_))) {
                setback = failure.or(setback);
            }
            for (term, residue) in terms.iter_mut().zip(residues) {
                *term = ring.add(term, &ring.mul(&residue, &part.weight));
            }
            reached.get_or_insert(run.source().index());
        }
        report.deliver(Terms::Residues(terms))?;
        setback.map_or(Ok(()), Err)?;
        let reached = reached.unwrap_or(end);
        report.progress(reached)?;
        if reached == end {
            return Ok(());
        }
    }
}

impl PrimePower {
    /// The pending terms of `piece` modulo this part, and why they end early if they do.
    fn residues(
        &self,
        digits: &Adic,
        piece: &Piece<Ball>,
        ring: &Mod64,
        report: &Report,
    ) -> (Vec<u64>, Option<Setback>) {
        let mut residues = Vec::new();
        for term in report.fresh(piece.first, &piece.terms) {
            let index = report.pending().start + residues.len();
            let setback = match digits.residue(term, self.exponent) {
                Residue::Is(residue) => {
                    residues.push(residue);
                    continue;
                }
                Residue::Absent => {
                    let message = format!(
                        "the term at index {index} is a fraction whose denominator is not \
                         invertible modulo {}",
                        ring.characteristic()
                    );
                    Setback::Final(Error::new(ErrorKind::NotInvertible, message).at_index(index))
                }
                Residue::Unknown => {
                    let message = format!(
                        "the steps to the term at index {index} divide by {} too often",
                        self.prime
                    );
                    Error::new(ErrorKind::Unsupported, message).at_index(index).into()
                }
            };
            return (residues, Some(setback));
        }
        let error = piece.error.clone().map(|error| match error.kind() {
            ErrorKind::Interrupted | ErrorKind::Limit => error,
            // The message would show digits, and exact numbers are about to say it better.
            kind => Error::new(kind, "a step has no value on p-adic digits"),
        });
        (residues, error.map(Setback::from))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::equation::{Observer, Problem};
    use std::ops::ControlFlow;

    struct Collected(Vec<u64>);

    impl Observer for Collected {
        fn terms(&mut self, _: usize, terms: Terms) -> ControlFlow<()> {
            let Terms::Residues(terms) = terms else { panic!("the terms are not residues") };
            self.0.extend(terms);
            ControlFlow::Continue(())
        }
    }

    /// A loss of even one digit in a few steps would end these runs early.
    fn assert_keeps_digits(texts: &[&str], egf: bool) {
        const TERMS: usize = 600;
        for text in texts {
            let mut problem = Problem::parse(text).unwrap().egf(egf);
            problem.setup.egf = egf;
            let Ok(Terms::Exact(exact)) = problem.terms(0..TERMS) else { panic!("{text}") };
            for modulus in [6, 101, 1 << 64] {
                let mut found = Collected(Vec::new());
                let (roots, report) = (
                    &mut ExactRoots::new(&problem, 0..TERMS),
                    &mut Report::new(&mut found, 0..TERMS),
                );
                assert!(run(modulus, roots, report).is_ok(), "{text} modulo {modulus}");
                let expected = exact.iter().map(|term| term.modulo(modulus).unwrap());
                assert!(expected.eq(found.0), "{text} modulo {modulus}");
            }
        }
    }

    #[test]
    fn exponential_generating_functions_keep_their_digits() {
        let texts = [
            "exp(exp(x) - 1)",
            "exp(x + x^2/2)",
            "exp(x/(1 - x))",
            "1/(2 - exp(x))",
            "(exp(x) - 1)^6/720",
            "1/cos(x) + tan(x)",
            "log(1/(1 + log(1 - x)))",
            "1/sqrt(1 - 2*x*exp(x))",
            "log(Sum_{k>=0} 3^k*(k^2 + 1)*x^k/k!)",
            "T = x*exp(T)",
            "T = x + T^2/2",
            "W*exp(W) = x",
            "2*A = x + exp(A) - 1",
            "y' = 1 + y^2; y(0) = 0",
            "y'' = y*y' + exp(y); y(0) = 0; y'(0) = 1",
        ];
        assert_keeps_digits(&texts, true);
    }

    #[test]
    fn whole_series_keep_their_digits_through_divisions_by_the_index() {
        let texts = [
            "MSET(x/(1 - x))",
            "T = x*MSET(T)",
            "T = x*PSET(T)",
            "T = x + x*CYC(T)",
            "2*A = x + MSET(A) - 1",
            "(1 - sqrt(1 - 4*x))/(2*x)",
            "(1 - 9*x)^(-1/3)",
            "A = 1 + x*sqrt(1 + 4*x*A)",
            "A(x) = x*exp(Sum_{k>=1} A(x^k)/k)",
            "Product_{k>=1} (1 - x^k)^(24 - k)",
            "b(0) = 1; b(n) = Sum_{k=0..n-1} binomial(n - 1, k)*b(k)",
            "a(0) = 1; a(n) = Sum_{k=1..n} sigma(k)*a(n - k)/n",
            "a(0) = 1; n*a(n) = 2*Sum_{k=0..n-1} a(k)*sigma(n - k)",
            "a(1) = 1; a(n + 1) = (1/n)*Sum_{k=1..n} (Sum_{d|k} d*a(d))*a(n - k + 1)",
            "c(0) = 1; c(n) = (4*n - 2)*c(n - 1)/(n + 1)",
            "Series_Reversion(x/MSET(x/(1 - x)))",
        ];
        assert_keeps_digits(&texts, false);
    }
}
