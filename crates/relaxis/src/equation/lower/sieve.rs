//! Coefficients of sums whose terms are sparse: w(k) · x^s(k) · F(r(k) · x^m(k)), for a known F.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::context::Context;
use super::expression::Lowering;
use super::order::{Progression, Tail};
use super::pattern::Pattern;
use crate::equation::lower::Coefficients;
use crate::equation::scalar::{Evaluator, exact};
use crate::equation::syntax::{Expr, Indices};
use crate::series::System;
use crate::{Error, ErrorKind, Result};

/// The end of a block of coefficients that starts at `n`. Blocks grow, so that there are few.
fn block_end(n: usize) -> usize {
    n + n / 4 + 8
}

/// The value of an exponent of x that is not negative, or `usize::MAX` if it is beyond reach.
fn exponent<R: Coefficients>(
    evaluator: &mut Evaluator<R>,
    expr: &Expr,
    indices: &Indices,
) -> Result<usize> {
    let value = evaluator.number(expr, indices)?;
    let value = evaluator.memory.arithmetic.rational(&value)?;
    if !value.is_int() {
        let message = format!("x^({}) is not a power series", exact::show(&value));
        return Err(Error::new(ErrorKind::NotPowerSeries, message).at_span(expr.span.clone()));
    }
    Ok(usize::try_from(value.numerator()).unwrap_or(usize::MAX))
}

/// The terms of a sum, in the order of the exponents at which they start.
pub(super) struct Schedule {
    start: Expr,
    filter: Option<Expr>,
    progression: Progression,
    tail: Tail,
    /// Exponents and numbers of the terms that are looked at, and not yet passed.
    waiting: BinaryHeap<Reverse<(usize, usize)>>,
    seen: usize,
    /// Every term that starts below this has been looked at.
    covered: usize,
    /// The exponent last asked for, and its terms.
    current: (usize, Vec<usize>),
}

impl Schedule {
    pub fn new(start: Expr, filter: Option<Expr>, progression: Progression) -> Self {
        let tail = Tail::of_exponent(&start, progression);
        Self {
            start,
            filter,
            progression,
            tail,
            waiting: BinaryHeap::new(),
            seen: 0,
            covered: 0,
            current: (0, vec![]),
        }
    }

    pub fn start(&self) -> &Expr {
        &self.start
    }

    pub fn progression(&self) -> Progression {
        self.progression
    }

    fn restart(&mut self) {
        *self = Self::new(self.start.clone(), self.filter.take(), self.progression);
    }

    /// The indices of the terms that start at x^n. It is quickest for n = 0, 1, 2, …, with repeats.
    pub fn starting_at<R: Coefficients>(
        &mut self,
        evaluator: &mut Evaluator<R>,
        n: usize,
    ) -> Result<impl Iterator<Item = Indices> + use<'_, R>> {
        if n < self.current.0 {
            self.restart();
        }
        evaluator.memory.sequences.extend_reach(n);
        if n >= self.covered {
            // Looking ahead saves proofs, but a term that fails must wait for its own coefficient.
            let end = block_end(n).min(n + 4096);
            if self.cover(evaluator, end).is_err() {
                self.cover(evaluator, n + 1)?;
            }
        }
        if n > self.current.0 {
            self.current.0 = n;
            self.current.1.clear();
        }
        while let Some(&Reverse((start, i))) = self.waiting.peek().filter(|next| next.0.0 <= n) {
            self.waiting.pop();
            self.current.1.extend((start == n).then_some(i));
        }
        Ok(self.current.1.iter().map(|&i| self.progression.at(i)))
    }

    fn cover<R: Coefficients>(&mut self, evaluator: &mut Evaluator<R>, end: usize) -> Result<()> {
        let needed = self.tail.clone().needed(end as i64 - 1)?;
        while self.seen < needed {
            let indices = self.progression.at(self.seen);
            if evaluator.admits(self.filter.as_ref(), &indices)? {
                self.waiting
                    .push(Reverse((exponent(evaluator, &self.start, &indices)?, self.seen)));
            }
            self.seen += 1;
        }
        self.covered = end;
        Ok(())
    }
}

/// A term that has started: its next coefficient is `scale · F[position]`, at x^`exponent`.
struct Active<E> {
    scale: E,
    ratio: Option<E>,
    position: usize,
    exponent: i64,
    stride: i64,
}

/// The coefficients of the sum, for [`System::sequence`]. F is computed in a system of its own.
pub(super) fn sieve<R: Coefficients>(
    context: &Arc<Context<R>>,
    pattern: Pattern,
    mut schedule: Schedule,
) -> Result<impl FnMut(usize) -> Result<R::Elem> + Send + use<R>> {
    let Pattern { weight, shift, dilation } = pattern;
    let dilation = dilation.expect("a sieve has a function");
    let (context, system) = (context.clone(), System::new(&context.ring));
    let function = Lowering::new(&context, &system)
        .series(&dilation.function, &schedule.progression.indices)?
        .id();
    let (mut known, mut values): (Vec<R::Elem>, Vec<R::Elem>) = (Vec::new(), Vec::new());
    let mut active: Vec<Active<R::Elem>> = Vec::new();
    // The terms that start below this are active, and the error of the next one if it failed.
    let (mut started, mut failure) = (0, None::<Error>);
    Ok(move |n: usize| {
        let ring = &context.ring;
        while values.len() <= n {
            let first = values.len();
            while failure.is_none() && started < block_end(first) {
                let begun = context.evaluate(|evaluator| {
                    let mut begun = Vec::new();
                    for indices in schedule.starting_at(evaluator, started)? {
                        begun.push(Active {
                            scale: evaluator.element(&weight, &indices)?,
                            ratio: dilation
                                .ratio
                                .as_ref()
                                .map(|ratio| evaluator.element(ratio, &indices))
                                .transpose()?,
                            position: 0,
                            exponent: shift.as_ref().map_or(Ok(0), |shift| {
                                evaluator.integer(shift, &indices, "an exponent of x")
                            })?,
                            stride: exponent(evaluator, &dilation.stride, &indices)?
                                .min(i64::MAX as usize) as i64,
                        });
                    }
                    Ok(begun)
                });
                match begun {
                    Ok(begun) => {
                        active.extend(begun);
                        started += 1;
                    }
                    Err(error) => failure = Some(error),
                }
            }
            if let Some(error) = failure.as_ref().filter(|_| started == first) {
                return Err(error.clone());
            }
            system.read_into(function, known.len()..started + 1, &mut known)?;
            values.resize(started, ring.zero());
            for term in &mut active {
                // A term whose F has no constant term joins one stride after its shift, which may be negative.
                while term.exponent < started as i64 {
                    if term.exponent >= first as i64 && !ring.is_zero(&known[term.position]) {
                        let value = &mut values[term.exponent as usize];
                        *value = ring.add(value, &ring.mul(&term.scale, &known[term.position]));
                    }
                    if let Some(ratio) = &term.ratio {
                        term.scale = ring.mul(&term.scale, ratio);
                    }
                    term.position += 1;
                    term.exponent = term.exponent.saturating_add(term.stride);
                }
            }
        }
        Ok(values[n].clone())
    })
}
