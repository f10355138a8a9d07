//! Far terms of a recurrence with constant coefficients, from a few that the usual run finds.

use super::{FAR, Stream, Way, inapplicable};
use crate::equation::limits::MAX_POLYNOMIAL_TERMS;
use crate::equation::lower::{Order, order};
use crate::equation::number::Evaluator;
use crate::equation::run::report::Report;
use crate::equation::run::source::Source;
use crate::equation::run::{Coefficients, Domain, Note, NoteKind, Observer, Problem, Terms};
use crate::function::offline;
use crate::ring::exact::audit::Audit;
use crate::ring::float::WideReals;
use crate::ring::{Mod32, Mod64, Rational, Rationals};
use crate::{Error, Result, poly};
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

/// Halving pays if the range starts so many times later than the recurrence.
const LEAD: usize = 8;
/// The most bits in one number of an exact recurrence.
const MAX_FACTOR_BITS: u64 = 1 << 14;
/// The most terms of a recurrence that is found with exact numbers.
const MAX_EXACT_TERMS: usize = 1 << 12;

pub(super) fn open<'p>(
    problem: &'p Problem,
    range: &Range<usize>,
    is_exact: bool,
) -> Result<Way<'p>> {
    // A long range of exact terms is quicker modulo primes, and any other by its recurrence.
    let share = if problem.domain == Domain::Exact { LEAD } else { 1 };
    let is_far = range.start >= FAR && range.start / share >= range.len();
    if !is_far && range.end <= Problem::MAX_TERMS
        || problem.setup.egf && !problem.setup.starts.is_empty()
    {
        return Err(inapplicable());
    }
    let longest = MAX_POLYNOMIAL_TERMS.min(range.start / LEAD);
    let mut head =
        Head { problem: problem.clone(), terms: Vec::new(), notes: Vec::new(), order: 0 };
    (head.problem.setup.egf, head.problem.decimal) = (false, false);
    let streams = match problem.domain {
        Domain::Modulo(modulus) => vec![match u32::try_from(modulus) {
            Ok(modulus) => head.residues(Mod32::new(modulus)?, longest, is_exact)?,
            Err(_) => head.residues(Mod64::new(modulus)?, longest, is_exact)?,
        }],
        Domain::Exact => vec![head.exact(longest)?],
        Domain::Float => vec![
            head.doubles(WideReals::default(), longest)?,
            head.doubles(WideReals::noisy(0), longest)?,
        ],
    };
    let method = format!("far terms of a recurrence of order {}, by halving the index", head.order);
    Ok(Way { method: (method, "O(d log d log n)"), streams, notes: head.notes })
}

/// The usual run, as far as the terms from which the recurrence goes on.
struct Head {
    problem: Problem,
    terms: Vec<Rational>,
    notes: Vec<Note>,
    order: usize,
}

impl Observer for Head {
    fn terms(&mut self, _: usize, terms: Terms) -> ControlFlow<()> {
        match terms {
            Terms::Exact(terms) => self.terms.extend(terms),
            Terms::Residues(terms) => self.terms.extend(terms.into_iter().map(Rational::from)),
            _ => return ControlFlow::Break(()),
        }
        ControlFlow::Continue(())
    }

    fn note(&mut self, note: Note) {
        self.notes.extend((note.kind != NoteKind::Slow).then_some(note));
    }
}

impl Head {
    fn order<R: Coefficients>(&self, ring: &R, longest: usize) -> Result<Order<R::Elem>> {
        let Problem { program, setup, .. } = &self.problem;
        let model = &*program.rewritten(program.rewrites)?;
        let memory = &mut setup.memory(model, ring.scalars())?;
        order(ring, &mut Evaluator { model, memory, streams: None }, setup.starts.len(), longest)
    }

    /// The exact recurrence, with 1 in front.
    fn exact_order(&self, longest: usize) -> Result<Order<Rational>> {
        let audit = Arc::new(Audit::new(MAX_FACTOR_BITS));
        let found = self.order(&Rationals::audited(&audit), longest.min(MAX_EXACT_TERMS));
        if audit.overflowed() {
            return Err(Error::exceeded("its recurrence is too large", MAX_FACTOR_BITS, "bits"));
        }
        let Order { below, start } = found?;
        Ok(Order {
            below: below.iter().map(|value| Rational(&value.0 / &below[0].0)).collect(),
            start,
        })
    }

    /// The indices of the terms that start a recurrence. There is one at least, to meet any error.
    fn window<E>(&mut self, order: &Order<E>) -> Range<usize> {
        self.order = order.below.len() - 1;
        order.start..order.start + self.order.max(1)
    }

    fn run<R: Coefficients>(&mut self, ring: &R, order: &Order<R::Elem>) -> Result<Vec<R::Elem>> {
        let window = self.window(order);
        self.problem.clone().in_order(&mut Report::new(self, window))?;
        self.terms.drain(..).map(|term| ring.element(&term.0.into())).collect()
    }

    fn residues<R: Coefficients>(
        &mut self,
        ring: R,
        longest: usize,
        is_exact: bool,
    ) -> Result<Stream<'static>> {
        let order = if is_exact {
            let Order { below, start } = self.exact_order(longest)?;
            let below = below.into_iter().map(|value| ring.element(&value.0.into()));
            Order { below: below.collect::<Result<_>>()?, start }
        } else {
            self.order(&ring, longest)?
        };
        let terms = self.run(&ring, &order)?;
        Ok(stream(ring, order, &terms, 1 << 16))
    }

    fn exact(&mut self, longest: usize) -> Result<Stream<'static>> {
        let order = self.exact_order(longest)?;
        let terms = self.run(&Rationals::new(), &order)?;
        Ok(stream(Rationals::new(), order, &terms, 1 << 6))
    }

    fn doubles(&mut self, ring: WideReals, longest: usize) -> Result<Stream<'static>> {
        let order = self.order(&ring, longest)?;
        let window = self.window(&order);
        let mut source = Source::new(&self.problem, &ring, window.clone())?;
        let piece = source.read(window.end);
        source.report_notes(&mut Report::new(self, window.clone()));
        piece.error.map_or(Ok(()), Err)?;
        Ok(stream(ring, order, &piece.terms[window], 1 << 10))
    }
}

/// The terms of a recurrence, given the first, in pieces of `piece` at least.
fn stream<R: Coefficients>(
    ring: R,
    order: Order<R::Elem>,
    first: &[R::Elem],
    piece: usize,
) -> Stream<'static> {
    let Order { below, start } = order;
    let above = offline::product(&ring, first, &below, below.len() - 1);
    Box::new(move |range, _| {
        let (index, count) =
            ((range.start - start) as u64, range.len().min(piece.max(below.len())));
        Ok(poly::far_terms(&ring, &above, &below, index, count)?.iter().map(R::number).collect())
    })
}
