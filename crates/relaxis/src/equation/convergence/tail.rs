//! How many terms of an infinite sum or product reach a coefficient.

use std::sync::Arc;

use super::{Analysis, Fact};
use crate::equation::Span;
use crate::equation::form::{Affine, Expr, Indices, Kind, Operand, monomial, plus};
use crate::index::{UNREACHED, clamped};
use crate::{Error, ErrorKind, Result};

/// A sum converges at all only if the order of its terms rises by more than this.
const FIRST_ORDER: i64 = 8;
/// The terms that reach coefficient n may number this many, and as many for each unit of n.
const SLOWEST: usize = 1 << 12;

/// The values `first + step · i` of an index, for `i < count`, within fixed outer indices.
#[derive(Clone, Copy)]
pub(crate) struct Progression {
    pub indices: Indices,
    pub slot: usize,
    pub first: i64,
    pub step: i64,
    /// `usize::MAX` if there is no end.
    pub count: usize,
}

impl Progression {
    /// All indices, at term `i`.
    pub fn at(&self, i: usize) -> Indices {
        let mut indices = self.indices;
        indices[self.slot] = self.first + self.step * i as i64;
        indices
    }

    pub fn skip(self, count: usize) -> Self {
        let left = if self.count == usize::MAX { usize::MAX } else { self.count - count };
        Self { first: self.at(count)[self.slot], count: left, ..self }
    }
}

/// A proof that terms vanish, or that factors tend to 1.
#[derive(Clone)]
pub(crate) struct Tail {
    facts: Arc<[Fact]>,
    /// The term, or the factor less 1.
    term: Expr,
    is_factor: bool,
    progression: Progression,
    /// The order of term 0 and its rise, if the term is a power of x that is linear in the index.
    linear: Option<(i64, i64)>,
    /// The last answer: so many terms, with all later ones of at least this order.
    known: Option<(usize, i64)>,
}

impl Tail {
    pub fn new(
        facts: &Arc<[Fact]>,
        term: &Expr,
        is_factor: bool,
        progression: Progression,
    ) -> Self {
        let term = if is_factor { less_one(term) } else { term.clone() };
        Self { facts: facts.clone(), term, is_factor, progression, linear: None, known: None }
    }

    /// For the terms x^`exponent`.
    pub fn of_exponent(exponent: &Expr, progression: Progression) -> Self {
        let linear = Affine::of(exponent).and_then(|form| {
            let products = form
                .slopes
                .into_iter()
                .zip(progression.at(0))
                .map(|(a, b)| i128::from(a) * i128::from(b));
            let first = i32::try_from(products.sum::<i128>() + i128::from(form.constant)).ok()?;
            Some((first.into(), form.slopes[progression.slot] * progression.step))
                .filter(|&(_, rise)| rise > 0)
        });
        Self {
            linear,
            ..Self::new(&Arc::default(), &monomial(exponent.clone()), false, progression)
        }
    }

    /// A lower bound on the order of all terms from number `i` on.
    fn order_from(&self, i: usize) -> i64 {
        let Progression { slot, step, .. } = self.progression;
        let indices = self.progression.at(i);
        Analysis::new(&self.facts, &indices).order_from(&self.term, slot, indices[slot], step)
    }

    pub fn converges(&self) -> bool {
        let endless = Progression { count: usize::MAX, ..self.progression };
        let order = self.order_from(0).clamp(0, 1 << 20) + FIRST_ORDER;
        Self { progression: endless, ..self.clone() }.needed(order).is_ok()
    }

    /// A count of terms after which all have an order above `n`.
    pub fn needed(&mut self, n: i64) -> Result<usize> {
        let count = match (self.linear, self.known) {
            (Some((first, rise)), _) => clamped((n - first).div_euclid(rise).saturating_add(1)),
            (_, Some((count, order))) if order > n => count,
            _ => self.search(n)?,
        };
        Ok(count.min(self.progression.count))
    }

    fn search(&mut self, n: i64) -> Result<usize> {
        let limit = SLOWEST.saturating_mul(clamped(n.max(FIRST_ORDER))).min(UNREACHED);
        let mut low = self.known.map_or(0, |(count, _)| count + 1);
        let (mut high, mut stride) = (low, 1);
        let mut order = self.order_from(high);
        while order <= n {
            if high >= self.progression.count {
                return Ok(self.progression.count);
            }
            if high > limit {
                return Err(self.divergence(&self.term.span));
            }
            (low, high, stride) = (high + 1, high + stride, 2 * stride);
            order = self.order_from(high);
        }
        while low < high {
            let middle = low + (high - low) / 2;
            match self.order_from(middle) {
                better if better > n => (high, order) = (middle, better),
                _ => low = middle + 1,
            }
        }
        self.known = Some((high, order));
        Ok(high)
    }

    pub fn divergence(&self, span: &Span) -> Error {
        let (noun, demand) = match self.is_factor {
            true => ("product", "its factors must be 1 + O(x^m)"),
            false => ("sum", "its terms must be O(x^m)"),
        };
        let hint = if self.term.has_names {
            "; if that depends on a first term, give it, as in A(0) = 0"
        } else {
            ""
        };
        let message = format!(
            "cannot prove that this {noun} converges as a power series: {demand}, with m growing without bound{hint}"
        );
        Error::new(ErrorKind::Divergent, message).at_span(span.clone())
    }
}

/// `factor − 1`. For a quotient (u + a)/(u + b) this is (a − b)/(u + b), whatever u is.
fn less_one(factor: &Expr) -> Expr {
    let at = |kind: Kind| kind.at(&factor.span);
    let summands = |expr: &Expr| match &expr.kind {
        Kind::Add(terms) if terms.len() <= 16 => terms.clone(),
        _ => vec![Operand::plain(expr.clone())],
    };
    let Kind::Multiply(parts) = &factor.kind else { return plus(factor, -1) };
    let [above @ Operand { inverted: false, .. }, below @ Operand { inverted: true, .. }] =
        &parts[..]
    else {
        return plus(factor, -1);
    };
    let mut difference = summands(&above.expr);
    for term in summands(&below.expr) {
        match difference
            .iter()
            .position(|other| other.inverted == term.inverted && other.expr.equals(&term.expr))
        {
            Some(i) if difference.len() > 1 => drop(difference.remove(i)),
            _ => difference.insert(0, Operand { inverted: !term.inverted, ..term }),
        }
    }
    at(Kind::Multiply(vec![Operand::plain(at(Kind::Add(difference))), below.clone()]))
}
