//! A product that the ring's own blocks cannot run: one with binomial weights, or one of numbers
//! that are known only to some digits.

use super::product::{DIRECT, skip_zeros};
use super::{Form, Made, NodeId, Outcome, Step, Stream};
use crate::index::UNREACHED;
use crate::ring::digits::Convolver;
use crate::ring::wide::Binomials;
use crate::ring::{Mod64, Ring};
use std::any::Any;
use std::collections::VecDeque;

pub(crate) struct Weighted<E> {
    /// The operands, past the leading zeros found so far.
    operands: [Stream; 2],
    /// Where they began.
    origins: [usize; 2],
    delay: usize,
    weights: Weights<E>,
    /// The sums leave out this many coefficients at the start of each operand. Those multiply the
    /// last ones of the other directly, so that a sum sees only settled values.
    lag: usize,
    /// The sums from step `first` on, which cannot be had again.
    recent: VecDeque<E>,
    first: usize,
}

enum Weights<E> {
    /// None, in a ring with digits.
    Ones(Option<Box<dyn Convolver<E>>>),
    Residues(Box<Binomials>),
    /// The latest row of Pascal's triangle. Every sum is direct.
    Pascal(Vec<E>),
}

impl<E: Clone + 'static> Weighted<E> {
    /// The plain product, in a ring with digits.
    pub fn plain(operands: [Stream; 2]) -> Self {
        Self::new(operands, Weights::Ones(None))
    }

    /// Σ C(n, k)·f_k·g_(n−k), in a ring without digits.
    pub fn binomial<R: Ring<Elem = E>>(ring: &R, operands: [Stream; 2]) -> Self {
        let weights = match Mod64::new(ring.characteristic()) {
            Ok(ring) if R::WORDS => Weights::Residues(Box::new(Binomials::new(ring))),
            _ => Weights::Pascal(Vec::new()),
        };
        Self::new(operands, weights)
    }

    fn new(operands: [Stream; 2], weights: Weights<E>) -> Self {
        let origins = operands.map(|stream| stream.skip);
        Self { operands, origins, delay: 0, weights, lag: 0, recent: VecDeque::new(), first: 0 }
    }

    pub fn inputs(&self) -> Vec<NodeId> {
        self.operands.map(|stream| stream.node).to_vec()
    }

    pub fn is_plain(&self) -> bool {
        matches!(self.weights, Weights::Ones(_))
    }

    pub fn is_direct(&self) -> bool {
        matches!(self.weights, Weights::Pascal(_))
    }

    /// How many leading zeros each operand has.
    fn zeros(&self) -> [usize; 2] {
        [0, 1].map(|side| self.operands[side].skip - self.origins[side])
    }

    fn is_square(&self) -> bool {
        self.operands[0] == self.operands[1] && self.origins[0] == self.origins[1]
    }

    pub(super) fn step<R: Ring<Elem = E>>(&mut self, cx: &mut Step<'_, R>) -> Outcome<E> {
        let Some(j) = skip_zeros(cx, self.operands.each_mut(), &mut self.delay)? else {
            return Ok(Made::Zero);
        };
        let (ring, [a, b]) = (cx.ring, self.operands);
        cx.want(a, j + 1)?;
        cx.require(b, j + 1)?;
        let unsettled = (j + 1).saturating_sub(cx.values(a).len().min(cx.values(b).len()));
        let lag = self.lag.max(unsettled.next_power_of_two());
        let middle = (j >= DIRECT && lag <= j / 4).then(|| self.middle(cx, j, lag)).flatten();
        let edge = if middle.is_some() { lag } else { j / 2 + 1 };
        let mut sum = Form::new(middle.unwrap_or_else(|| ring.zero()));
        for i in 0..edge {
            // To double a term loses less precision than to add it twice.
            let is_twice = self.is_square() && 2 * i < j;
            for i in [i, j - i].into_iter().take(1 + usize::from(2 * i < j && !is_twice)) {
                let mut term = Form::new(ring.zero());
                term.add_product(ring, &cx.form(a, i), &cx.form(b, j - i));
                // The weight of a zero may have overflowed.
                if term.is_constant() && ring.is_zero(&term.constant) {
                    continue;
                }
                let weight = self.weight(ring, cx.index, self.zeros()[0] + i);
                let weight = if is_twice { ring.mul(&weight, &ring.integer(2)) } else { weight };
                sum.add_scaled(ring, &weight, &term);
            }
        }
        Ok(Made::One(sum))
    }

    /// The weight of f_k·g_(n−k).
    fn weight<R: Ring<Elem = E>>(&mut self, ring: &R, n: usize, k: usize) -> E {
        match &mut self.weights {
            Weights::Ones(_) => ring.one(),
            Weights::Residues(binomials) => from_word(ring, binomials.weight(n, k)),
            Weights::Pascal(row) => {
                if row.len() > n + 1 {
                    row.clear();
                }
                while row.len() <= n {
                    (1..row.len()).rev().for_each(|i| row[i] = ring.add(&row[i], &row[i - 1]));
                    row.push(ring.one());
                }
                row[k].clone()
            }
        }
    }

    /// The terms of coefficient `j` that are at least `lag` from both ends.
    fn middle<R: Ring<Elem = E>>(&mut self, cx: &Step<'_, R>, j: usize, lag: usize) -> Option<E> {
        let (step, length) = (j - 2 * lag, (j + 1).saturating_add(cx.ahead).min(UNREACHED));
        let is_new = lag > self.lag || step < self.first;
        if is_new {
            (self.lag, self.first) = (lag, step.saturating_sub(lag));
            self.recent.clear();
        }
        let (zeros, is_square) = (self.zeros(), self.is_square());
        let operands = self.operands.map(|stream| cx.values(stream.after(lag)));
        for k in self.first + self.recent.len()..=step {
            let is_new = is_new && self.recent.is_empty();
            self.recent.push_back(match &mut self.weights {
                Weights::Ones(convolver) => {
                    if is_new {
                        let skips = self.operands.map(|stream| stream.skip);
                        let digits = cx.ring.digits()?;
                        *convolver = Some(digits.convolver(lag, skips, is_square, length));
                    }
                    convolver.as_mut()?.coefficient(k, operands)
                }
                Weights::Residues(binomials) => {
                    if is_new {
                        binomials.restart();
                    }
                    let (offsets, value) = (zeros.map(|z| z + lag), |side: usize, i: usize| {
                        to_word(&operands[side][i])
                    });
                    from_word(cx.ring, binomials.convolution(k, offsets, is_square, length, &value))
                }
                Weights::Pascal(_) => return None,
            });
        }
        // The solver goes back over the coefficients that are not settled, and no further.
        while self.first + lag < step {
            self.recent.pop_front();
            self.first += 1;
        }
        Some(self.recent[step - self.first].clone())
    }
}

/// A residue as a number.
fn to_word(value: &dyn Any) -> u64 {
    let narrow = value.downcast_ref::<u32>().map(|&value| value.into());
    narrow.or(value.downcast_ref().copied()).expect("residues are words")
}

fn from_word<R: Ring>(ring: &R, word: u64) -> R::Elem {
    let half = ring.integer((word >> 1) as i64);
    ring.add(&ring.add(&half, &half), &ring.integer((word & 1) as i64))
}
