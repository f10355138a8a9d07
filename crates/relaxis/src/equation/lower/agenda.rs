//! Which terms of a sum start at each power of x.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::equation::builtins::exact;
use crate::equation::convergence::{Progression, Tail};
use crate::equation::form::{Expr, Indices};
use crate::equation::number::Evaluator;
use crate::{Error, ErrorKind, Result};

/// The end of a block of coefficients that starts at `n`. Blocks grow, so that there are few.
pub(super) fn block_end(n: usize) -> usize {
    n + n / 4 + 8
}

/// The value of an exponent of x that is not negative, or `usize::MAX` if it is beyond reach.
pub(super) fn exponent(evaluator: &mut Evaluator, expr: &Expr, indices: &Indices) -> Result<usize> {
    let value = evaluator.number(expr, indices)?;
    let value = evaluator.memory.arithmetic.rational(&value)?;
    if !value.is_int() {
        let message = format!("x^({}) is not a power series", exact::show(&value));
        return Err(Error::new(ErrorKind::NotPowerSeries, message).at_span(expr.span.clone()));
    }
    Ok(usize::try_from(value.numerator()).unwrap_or(usize::MAX))
}

/// The terms of a sum, in the order of the exponents at which they start.
pub(super) struct Agenda {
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

impl Agenda {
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

    fn restart(&mut self) {
        *self = Self::new(self.start.clone(), self.filter.take(), self.progression);
    }

    /// The indices of the terms that start at x^n. It is quickest for n = 0, 1, 2, …, with repeats.
    pub fn starting_at(
        &mut self,
        evaluator: &mut Evaluator,
        n: usize,
    ) -> Result<impl Iterator<Item = Indices> + use<'_>> {
        if n < self.current.0 {
            self.restart();
        }
        evaluator.memory.extend_reach(n);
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

    fn cover(&mut self, evaluator: &mut Evaluator, end: usize) -> Result<()> {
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
