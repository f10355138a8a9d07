//! The values of a number at consecutive indices, as a series.
//!
//! Sums, products and shifted terms become operations on whole series. So the convolution in a
//! recurrence is the product that its equation would have, and the solver sees through a weight.

use std::sync::Arc;

use super::builder::Make;
use super::context::lock;
use super::expression::Lowering;
use crate::Result;
use crate::equation::Span;
use crate::equation::form::*;
use crate::equation::limits::MAX_REACH;
use crate::equation::number::{Evaluator, Number};
use crate::index::clamped;
use crate::series::SeriesId;

/// The most values that are found one by one before the operations on series take over.
pub(super) const LONGEST_HEAD: i64 = 1 << 12;
/// How many recent streams are compared with a new one, to share it.
const REMEMBERED: usize = 32;

/// An expression as it is in the end, with its shortcuts taken and its cases decided. `from` is
/// raised to an index from which that holds.
pub(super) fn settle(expr: &Expr, slot: usize, from: &mut i64) -> Expr {
    let (inner, first) = match &expr.kind {
        Kind::Shortcut(shortcut) if shortcut.slot == slot => (&shortcut.fast, shortcut.from),
        Kind::If(test, yes, no) => match eventually(test, slot) {
            Some((holds, first)) => (if holds { yes } else { no }, first),
            None => return expr.clone(),
        },
        Kind::Add(_) | Kind::Multiply(_) | Kind::Power(..) => {
            return expr.map(&mut |child| settle(child, slot, from));
        }
        _ => return expr.clone(),
    };
    *from = first.max(*from);
    settle(inner, slot, from)
}

fn at(slot: usize, index: i64) -> Indices {
    let mut indices = Indices::default();
    indices[slot] = index;
    indices
}

impl Lowering<'_> {
    fn needs_graph(&self, expr: &Node) -> bool {
        !self.is_apart && self.context.needs_graph(expr, true)
    }

    /// Lowers the series whose coefficients a number reads.
    pub fn prepare(&self, expr: &Expr) -> Result<()> {
        match &expr.kind {
            Kind::Coefficient { series, index, .. } => {
                let address = Arc::as_ptr(series) as usize;
                if !lock(&self.context.read).contains_key(&address) {
                    let id = self.series(series, &Indices::default())?;
                    lock(&self.context.read).insert(address, (series.clone(), id));
                }
                self.prepare(index)
            }
            Kind::Extract(_, index) => self.prepare(index),
            kind => kind.children().into_iter().try_for_each(|child| self.prepare(child)),
        }
    }

    /// The series whose coefficients `next` gives, by evaluating `expr`.
    pub fn generate(
        &self,
        expr: &Expr,
        mut next: impl FnMut(&mut Evaluator, usize) -> Result<Number> + Send + 'static,
    ) -> Result<SeriesId> {
        let name = self.needs_graph(expr).then(|| self.context.model.quote(&expr.span));
        name.iter().try_for_each(|_| self.prepare(expr))?;
        let context = self.context.clone();
        Ok(self.make(Make::Generate(
            name,
            Box::new(move |n, read| {
                context.evaluate(read, |evaluator| {
                    evaluator.memory.extend_reach(n);
                    next(evaluator, n)
                })
            }),
        )))
    }

    /// Σ expr(`first` + i)·x^i, from `count` values found one by one.
    fn one_by_one(&self, expr: &Expr, slot: usize, first: i64, count: usize) -> Result<SeriesId> {
        let own = expr.clone();
        self.generate(expr, move |evaluator, i| match i < count {
            true => evaluator.value(&own, &at(slot, first + i as i64)),
            false => Ok(Number::Small(0)),
        })
    }

    /// Σ expr(`first` + i)·x^i, for a number with no other index.
    pub fn stream(&self, expr: &Expr, slot: usize, first: i64) -> Result<SeriesId> {
        let is_same = |old: &&(Expr, usize, i64, SeriesId)| {
            (old.1, old.2) == (slot, first) && old.0.equals(expr)
        };
        if let Some(old) = self.streams.borrow().iter().rev().take(REMEMBERED).find(is_same) {
            return Ok(old.3);
        }
        let mut from = first;
        let steady = settle(expr, slot, &mut from);
        let onset = self.onset(&steady, slot).map(|onset| onset.max(from));
        let series =
            match onset.filter(|onset| onset - first <= LONGEST_HEAD && self.needs_graph(expr)) {
                Some(from) => self.spliced(expr, &steady, slot, first, from)?,
                None if self.needs_graph(expr) => self.one_by_one(expr, slot, first, usize::MAX)?,
                None => self.weighted(None, factors(expr), slot, first, &expr.span)?,
            };
        self.streams.borrow_mut().push((expr.clone(), slot, first, series));
        Ok(series)
    }

    /// The values of `early` from `first` on, and from `from` on those of `late`, by operations on
    /// series.
    pub fn spliced(
        &self,
        early: &Expr,
        late: &Expr,
        slot: usize,
        first: i64,
        from: i64,
    ) -> Result<SeriesId> {
        let tail = self.shifted(self.termwise(late, slot, from)?, from - first);
        if from == first {
            return Ok(tail);
        }
        let values = self.evaluate(|evaluator| {
            (first..from).map(|n| evaluator.value(early, &at(slot, n))).collect::<Result<Vec<_>>>()
        });
        let head = values.and_then(|values| self.builder.polynomial(&values));
        let head = head.or_else(|_| self.one_by_one(early, slot, first, clamped(from - first)))?;
        Ok(self.make(Make::Add(head, tail)))
    }

    /// An index from which a settled expression is made of operations on series, if it ever is.
    pub fn onset(&self, expr: &Expr, slot: usize) -> Option<i64> {
        let offset = |index: &Expr| {
            Affine::along(index, slot)
                .filter(|line| line.0 == 1 && line.1 <= MAX_REACH as i64)
                .map(|line| line.1)
        };
        match &expr.kind {
            _ if !self.needs_graph(expr) => Some(i64::MIN),
            Kind::Term(name, index) => Some(self.context.names[*name].valid - offset(&index[0])?),
            Kind::Coefficient { index, .. } => Some(-offset(index)?),
            Kind::Power(base, count) if matches!(count.kind, Kind::Integer(1..=4)) => {
                self.onset(base, slot)
            }
            Kind::Multiply(list)
                if list.iter().any(|o| o.inverted && self.needs_graph(&o.expr)) =>
            {
                None
            }
            Kind::Add(list) | Kind::Multiply(list) => {
                list.iter().try_fold(i64::MIN, |from, o| Some(from.max(self.onset(&o.expr, slot)?)))
            }
            _ => None,
        }
    }

    /// Σ expr(`from` + i)·x^i, for an expression that has reached its onset.
    fn termwise(&self, expr: &Expr, slot: usize, from: i64) -> Result<SeriesId> {
        let outer = self.builder.locate(Some(expr.span.clone()));
        let series = self.termwise_operation(expr, slot, from);
        self.builder.locate(outer);
        series
    }

    fn termwise_operation(&self, expr: &Expr, slot: usize, from: i64) -> Result<SeriesId> {
        let skip = |series, index: &Expr| {
            let count = Affine::along(index, slot).map_or(0, |line| from + line.1);
            if count == 0 { series } else { self.make(Make::Skip(series, clamped(count))) }
        };
        let known = |expr: &Expr| self.stream(expr, slot, from);
        let inner = |expr: &Expr| self.termwise(expr, slot, from);
        let multiply = |a: Result<_>, b: Result<_>| Ok(self.make(Make::Termwise(a?, b?)));
        match &expr.kind {
            _ if !self.needs_graph(expr) => known(expr),
            Kind::Term(name, index) => Ok(skip(self.named(*name), &index[0])),
            Kind::Coefficient { series, index, is_scaled, .. } => {
                let values = Ok(skip(self.series(series, &Indices::default())?, index));
                if *is_scaled {
                    multiply(values, known(&call("factorial", [index.clone()], &index.span)))
                } else {
                    values
                }
            }
            Kind::Power(base, count) => {
                let (base, count) =
                    (inner(base), Affine::of(count).map_or(1, |count| count.constant));
                (1..count).fold(base.clone(), |power, _| multiply(power, base.clone()))
            }
            Kind::Add(terms) => {
                let (live, mut rest): (Vec<_>, Vec<_>) =
                    terms.iter().cloned().partition(|term| self.needs_graph(&term.expr));
                rest.retain(|term| !matches!(term.expr.kind, Kind::Integer(0)));
                let first =
                    (!rest.is_empty()).then(|| known(&sum(rest, &expr.span))).transpose()?;
                let add = |total, term: &Operand| {
                    inner(&term.expr).map(|next| self.join(total, next, false, term.inverted))
                };
                Ok(live.iter().try_fold(first, add)?.unwrap_or(self.integer(0)))
            }
            _ => {
                let (live, rest): (Vec<_>, Vec<_>) =
                    factors(expr).into_iter().partition(|factor| self.needs_graph(&factor.expr));
                let values =
                    live.iter().map(|factor| inner(&factor.expr)).reduce(multiply).transpose()?;
                self.weighted(values, rest, slot, from, &expr.span)
            }
        }
    }

    /// A series, or else all ones, with coefficient i times some factors at the index `from` + i. Those
    /// that are linear in the index become derivatives and integrals.
    fn weighted(
        &self,
        values: Option<SeriesId>,
        mut factors: Vec<Operand>,
        slot: usize,
        from: i64,
        span: &Span,
    ) -> Result<SeriesId> {
        // A factor of 0 may stand before a term that has no value.
        let has_terms = factors.iter().any(|factor| factor.expr.has_terms);
        let line = |factor: &Operand| {
            let (slope, constant) = Affine::along(&factor.expr, slot)
                .filter(|line| line.0 != 0 && from.abs() < 1 << 30)?;
            let first = slope * from + constant;
            let has_no_zero = first.signum() == slope.signum();
            let fits = if factor.inverted {
                slope.abs() == 1 && has_no_zero
            } else {
                has_no_zero || !has_terms
            };
            fits.then_some((slope, first))
        };
        let lines: Vec<_> = factors.extract_if(.., |factor| line(factor).is_some()).collect();
        let (weight, one) = (product(factors, span), self.integer(1));
        let ones =
            || self.make(Make::Divide(one, self.make(Make::Subtract(one, self.make(Make::X)))));
        let mut series = match (values, weight.uses(slot)) {
            (None, true) => self.one_by_one(&weight, slot, from, usize::MAX)?,
            (Some(values), true) => {
                self.make(Make::Termwise(values, self.stream(&weight, slot, from)?))
            }
            (values, false) => self.make(Make::Multiply(
                values.unwrap_or_else(ones),
                self.constant(&weight, &Indices::default())?,
            )),
        };
        let times = |series, factor| self.make(Make::Multiply(series, self.integer(factor)));
        for (factor, (slope, first)) in lines.iter().filter_map(|own| Some((own, line(own)?))) {
            let (derivative, shift) = (|series| self.make(Make::Derivative(series)), first / slope);
            series = if factor.inverted {
                let integral = self.make(Make::Integral(self.shifted(series, shift - 1)));
                times(self.make(Make::Skip(integral, clamped(shift))), slope)
            } else if first % slope == 0 && shift > 0 {
                times(
                    self.make(Make::Skip(
                        derivative(self.shifted(series, shift)),
                        clamped(shift) - 1,
                    )),
                    slope,
                )
            } else {
                // Two parts of the weight would cancel, and so lose digits.
                let line = self.make(Make::Add(
                    self.integer(first),
                    self.shifted(self.integer(slope - first), 1),
                ));
                let weights = self.make(Make::Multiply(line, self.make(Make::Power(ones(), 2))));
                self.make(Make::Termwise(series, weights))
            };
        }
        Ok(series)
    }
}
