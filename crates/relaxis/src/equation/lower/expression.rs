//! Expressions to operations on series.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use super::builder::{Assembler, Make, Read};
use super::context::{Context, lock, unreadable};
use super::explain::PlanRow;
use super::rational::Whole;
use crate::equation::builtins::{Builtin, Meaning, exact};
use crate::equation::convergence::{Analysis, Fact, Facts};
use crate::equation::form::*;
use crate::equation::limits::{MAX_EXPANDED_TERMS, MAX_ORDER, MAX_REACH};
use crate::equation::number::{Evaluator, Number};
use crate::equation::rewrite::Rewrite;
use crate::equation::unsupported;
use crate::index::clamped;
use crate::ring::exact::big::{BitTest, IBig, RBig, Sign};
use crate::series::{Elementary, SeriesId};
use crate::{Error, ErrorKind, Result};

/// The most bits in an exponent that is applied by repeated powers.
const MAX_EXPONENT_BITS: usize = 1 << 16;

/// Lowers expressions into one system.
pub(super) struct Lowering<'s> {
    pub context: &'s Arc<Context>,
    pub builder: &'s dyn Assembler,
    /// Whether the system is another than the problem's, so that its numbers read no series.
    pub is_apart: bool,
    /// Recent series of values, each with its expression, slot and first index.
    pub streams: RefCell<Vec<(Expr, usize, i64, SeriesId)>>,
    /// Terms of finite sums and products written out so far.
    expanded: Cell<u64>,
}

impl<'s> Lowering<'s> {
    pub fn new(context: &'s Arc<Context>, builder: &'s dyn Assembler, is_apart: bool) -> Self {
        Self { context, builder, is_apart, streams: RefCell::default(), expanded: Cell::new(0) }
    }

    pub fn make(&self, step: Make) -> SeriesId {
        self.builder.make(step)
    }

    pub fn integer(&self, value: i64) -> SeriesId {
        self.make(Make::Integer(value))
    }

    /// `x^count · series`.
    pub fn shifted(&self, series: SeriesId, count: i64) -> SeriesId {
        let power = || self.make(Make::Power(self.make(Make::X), count.into()));
        if count == 0 { series } else { self.make(Make::Multiply(series, power())) }
    }

    /// Adds a series to a sum, or multiplies a product by it; or does the inverse.
    pub fn join(
        &self,
        total: Option<SeriesId>,
        next: SeriesId,
        is_product: bool,
        inverted: bool,
    ) -> Option<SeriesId> {
        let step = [[Make::Add, Make::Subtract], [Make::Multiply, Make::Divide]]
            [usize::from(is_product)][usize::from(inverted)];
        Some(match total {
            None if !inverted => next,
            _ => self.make(step(total.unwrap_or_else(|| self.integer(is_product.into())), next)),
        })
    }

    /// Evaluates numbers that need no series.
    pub fn evaluate<T>(&self, work: impl FnOnce(&mut Evaluator) -> T) -> T {
        self.context.evaluate(None, work)
    }

    /// Counts terms that are written out one by one.
    pub fn expand(&self, count: u64) -> Result<()> {
        self.expanded.set(self.expanded.get().saturating_add(count));
        if self.expanded.get() > MAX_EXPANDED_TERMS {
            return Err(Error::exceeded(
                "too many terms to write out",
                MAX_EXPANDED_TERMS,
                "terms",
            ));
        }
        Ok(())
    }

    /// What can be told of the first terms of a series without computing it.
    pub fn fact(&self, expr: &Node, indices: &Indices) -> Option<Fact> {
        Analysis::new(&self.context.facts, indices).fact(expr)
    }

    pub fn is_number(&self, expr: &Node) -> bool {
        !expr.is_series && !expr.has_parameter && !self.context.needs_graph(expr, false)
    }

    pub fn series(&self, expr: &Expr, indices: &Indices) -> Result<SeriesId> {
        let outer = self.builder.locate(Some(expr.span.clone()));
        let series = self.operation(expr, indices);
        self.builder.locate(outer);
        let fitting = series.and_then(|series| self.builder.check(series).map(|()| series));
        fitting.map_err(|error| error.at_span(expr.span.clone()))
    }

    pub fn constant(&self, expr: &Expr, indices: &Indices) -> Result<SeriesId> {
        match self.evaluate(|evaluator| evaluator.value(expr, indices))? {
            Number::Small(value) => Ok(self.integer(value)),
            value => self.builder.polynomial(&[value]),
        }
    }

    pub fn named(&self, name: NameId) -> SeriesId {
        self.context.names[name].series.expect("a name that is used as a series has one")
    }

    fn operation(&self, expr: &Expr, indices: &Indices) -> Result<SeriesId> {
        if self.is_number(expr) {
            return self.constant(expr, indices);
        }
        let inner = |expr: &Expr| self.series(expr, indices);
        Ok(match &expr.kind {
            Kind::Variable(_) => self.make(Make::X),
            Kind::Series(name) => self.named(*name),
            Kind::Term(name, index) if self.context.names[*name].reads_series => {
                self.coefficient(self.named(*name), &index[0], false, indices)?
            }
            Kind::Coefficient { series, index, is_scaled, .. } => {
                self.coefficient(inner(series)?, index, *is_scaled, indices)?
            }
            Kind::Substitute(_, outer, zero) if matches!(zero.kind, Kind::Integer(0)) => {
                self.make(Make::Coefficient(inner(outer)?, 0))
            }
            Kind::Substitute(_, outer, argument) => {
                let may_shift = self.context.rewrites.has(Rewrite::TaylorShifts)
                    && self.fact(argument, indices).is_some_and(|fact| fact.order < 1);
                let whole = Whole::Substitution(outer, argument);
                match may_shift.then(|| self.whole(expr, whole, indices)) {
                    Some(Ok(series)) => series,
                    Some(Err(error)) if error.kind() == ErrorKind::Unfinished => return Err(error),
                    _ => self.make(Make::Compose(inner(outer)?, inner(argument)?)),
                }
            }
            Kind::Add(terms) => {
                let add = |sum, term: &Operand| {
                    inner(&term.expr).map(|next| self.join(sum, next, false, term.inverted))
                };
                terms.iter().try_fold(None, add)?.unwrap_or(self.integer(0))
            }
            Kind::Multiply(factors) => self.multiply(expr, factors, indices)?,
            Kind::Power(base, exponent) if self.is_number(exponent) => {
                self.power(base, exponent, indices)?
            }
            Kind::Power(base, exponent) => self.series_power(inner(base)?, inner(exponent)?),
            Kind::Call(function, arguments) => self.call(expr, function, arguments, indices)?,
            Kind::Derivative(_, series, order) => {
                let count = self.order(order, indices, "the order of a derivative")?;
                if count < 0 {
                    return Err(unsupported(
                        "the order of a derivative cannot be negative",
                        &order.span,
                    ));
                }
                (0..count).fold(inner(series)?, |series, _| self.make(Make::Derivative(series)))
            }
            Kind::Integral(_, series) => self.make(Make::Integral(inner(series)?)),
            Kind::If(test, yes, no) => {
                inner(if self.evaluate(|evaluator| evaluator.admits(Some(test), indices))? {
                    yes
                } else {
                    no
                })?
            }
            Kind::Shortcut(shortcut) => inner(&shortcut.plain)?,
            Kind::Fold(fold) => self.fold(expr, fold, indices)?,
            Kind::Along(along, of, operand) => self.along(*along, expr, [of, operand], indices)?,
            Kind::Extract(..) | Kind::Entry(..) if self.context.needs_graph(expr, false) => {
                let (own, indices) = (expr.clone(), *indices);
                let first = self.generate(expr, move |evaluator, k| {
                    if k == 0 { evaluator.value(&own, &indices) } else { Ok(Number::Small(0)) }
                });
                self.make(Make::Coefficient(first?, 0))
            }
            _ => self.constant(expr, indices)?,
        })
    }

    /// The series of `expr` by arithmetic on whole polynomials, if it is a long quotient of such.
    pub fn whole(&self, expr: &Expr, whole: Whole, indices: &Indices) -> Result<SeriesId> {
        let method = match whole {
            Whole::Fold(Fold { is_product: false, .. })
                if self.evaluate(|own| own.memory.arithmetic.rounds()) =>
            {
                ("fractions, each expanded by itself", "O(n) for each")
            }
            Whole::Fold(_) => ("polynomials and fractions, joined by halves", "O(n log² n)"),
            Whole::Substitution(..) => ("Taylor shift, or substitution by halves", "O(n log² n)"),
        };
        let length = self.context.length;
        let (series, shift) =
            self.evaluate(|evaluator| self.builder.whole(evaluator, whole, indices, length))?;
        let (row, mut rows) = (PlanRow::new(&expr.span, method), lock(&self.context.methods));
        if !rows.contains(&row) {
            rows.push(row);
        }
        Ok(self.shifted(series, shift))
    }

    /// An operation in the second variable, on one coefficient at a time.
    fn along(
        &self,
        along: Along,
        expr: &Expr,
        [of, operand]: [&Expr; 2],
        indices: &Indices,
    ) -> Result<SeriesId> {
        let operand = self.evaluate(|evaluator| evaluator.number(operand, indices))?;
        let (series, context) = (self.series(of, indices)?, self.context.clone());
        // Its leading zeros need no row.
        let order = self.fact(of, indices).map_or(0, |fact| fact.order.clamp(0, 1));
        let next = move |k: usize, read: Option<Read>| {
            let row = read.ok_or_else(unreadable)?.get(series, k + order as usize)?;
            lock(&context.memory).arithmetic.along(along, row, operand.clone())
        };
        let rows =
            self.make(Make::Generate(Some(self.context.model.quote(&expr.span)), Box::new(next)));
        Ok(if expr.is_series {
            self.shifted(rows, order)
        } else {
            self.make(Make::Coefficient(rows, 0))
        })
    }

    fn series_power(&self, base: SeriesId, exponent: SeriesId) -> SeriesId {
        let log = self.make(Make::Apply(base, Elementary::Log));
        self.make(Make::Apply(self.make(Make::Multiply(exponent, log)), Elementary::Exp))
    }

    /// How many times an operation is repeated.
    fn order(&self, expr: &Expr, indices: &Indices, role: &str) -> Result<i64> {
        let count = self.evaluate(|evaluator| evaluator.integer(expr, indices, role))?;
        if count > MAX_ORDER {
            return Err(Error::exceeded(
                &format!("{role} is too large"),
                MAX_ORDER,
                "for a series",
            ));
        }
        Ok(count)
    }

    /// A coefficient of a series, as a constant series.
    fn coefficient(
        &self,
        series: SeriesId,
        index: &Expr,
        is_scaled: bool,
        indices: &Indices,
    ) -> Result<SeriesId> {
        let place =
            self.evaluate(|evaluator| evaluator.integer(index, indices, "the index of a term"))?;
        if place < 0 {
            return Ok(self.integer(0));
        }
        let place = clamped(place);
        if place.saturating_sub(self.context.length) as u64 > MAX_REACH {
            return Err(Error::exceeded(
                "this term is too far beyond those asked for",
                MAX_REACH,
                "terms",
            ));
        }
        let value = self.make(Make::Coefficient(series, place));
        if !is_scaled {
            return Ok(value);
        }
        Ok(self.make(Make::Multiply(
            value,
            self.constant(&call("factorial", [index.clone()], &index.span), indices)?,
        )))
    }

    /// The numbers among the factors are multiplied out first, since their quotient may exist in
    /// the ring where they do not.
    fn multiply(&self, expr: &Expr, factors: &[Operand], indices: &Indices) -> Result<SeriesId> {
        let (numbers, others): (Vec<_>, Vec<_>) =
            factors.iter().cloned().partition(|factor| self.is_number(&factor.expr));
        let only_divides = matches!(&numbers[..], [Operand { inverted: true, .. }]);
        let mut total = None;
        if !numbers.is_empty() && !only_divides {
            total = Some(self.constant(&product(numbers.clone(), &expr.span), indices)?);
        }
        for factor in others.iter().chain(numbers.iter().filter(|_| only_divides)) {
            total = self.join(total, self.series(&factor.expr, indices)?, true, factor.inverted);
        }
        Ok(total.unwrap_or(self.integer(1)))
    }

    fn power(&self, base: &Expr, exponent: &Expr, indices: &Indices) -> Result<SeriesId> {
        let series = self.series(base, indices)?;
        let value = self.evaluate(|evaluator| evaluator.number(exponent, indices))?;
        if let Number::Small(count) = value {
            // Powers that follow an index are cheaper each from the one before.
            let is_high = count.unsigned_abs() > Facts::LOW_POWER && exponent.indices == 0;
            let is_unit = || {
                self.context.rewrites.has(Rewrite::HighPowers)
                    && self.fact(base, indices).is_some_and(|fact| fact.starts_with_unit())
            };
            return Ok(self.make(match is_high && base.has_names && is_unit() {
                true => Make::UnitPower(series, count),
                false => Make::Power(series, count.into()),
            }));
        }
        let fact = self.fact(base, indices).unwrap_or_default();
        let by_logarithm = || Ok(self.series_power(series, self.constant(exponent, indices)?));
        let Some(value) = value.exact() else {
            if matches!(value, Number::Residue(_)) && !fact.starts_with_one() {
                return Err(unsupported(
                    "this exponent needs an exact value, which is only a residue here",
                    &exponent.span,
                ));
            }
            return by_logarithm();
        };
        if value.numerator().bit_len().max(value.denominator().bit_len()) > MAX_EXPONENT_BITS {
            return Err(Error::exceeded("this exponent is too large", MAX_EXPONENT_BITS, "bits"));
        }
        // The exact leading coefficient decides the root, where a residue could not.
        let root = fact
            .lead
            .as_ref()
            .filter(|_| !value.is_int())
            .and_then(|lead| exact::root(lead, value.denominator()));
        match (i128::try_from(value.numerator()), u64::try_from(value.denominator())) {
            (Ok(p), Ok(q)) if p != i128::MIN => {
                Ok(self.make(Make::Root(series, p, q, root.map(Number::from))))
            }
            _ if fact.starts_with_one() => by_logarithm(),
            _ if value.is_int() && value.sign() == Sign::Positive && fact.order > 0 => {
                Ok(self.make(Make::Power(self.make(Make::X), i128::MAX >> 1)))
            }
            _ => self.huge_power(series, &value),
        }
    }

    /// A power whose exponent is applied one word at a time.
    fn huge_power(&self, base: SeriesId, exponent: &RBig) -> Result<SeriesId> {
        let (sign, count) = exponent.numerator().clone().into_parts();
        let degree = u64::try_from(exponent.denominator()).map_err(|_| {
            Error::exceeded("the denominator of this exponent is too large", 64, "bits")
        })?;
        let base =
            self.make(Make::Root(base, if sign == Sign::Negative { -1 } else { 1 }, degree, None));
        Ok((0..count.bit_len().div_ceil(64)).rev().fold(self.integer(1), |power, i| {
            let word = i128::try_from(IBig::from(&count >> (64 * i)) & IBig::from(u64::MAX));
            let (high, low) =
                (Make::Power(power, 1 << 64), Make::Power(base, word.unwrap_or_default()));
            self.make(Make::Multiply(self.make(high), self.make(low)))
        }))
    }

    fn call(
        &self,
        expr: &Expr,
        function: &Builtin,
        arguments: &[Expr],
        indices: &Indices,
    ) -> Result<SeriesId> {
        let (first, span) = (&arguments[0], &expr.span);
        let argument = self.series(first, indices)?;
        Ok(match function.meaning {
            Meaning::Elementary(function) => self.make(Make::Apply(argument, function)),
            Meaning::Operator(operator) => self.make(Make::Operate(argument, operator)),
            Meaning::BinomialProduct => {
                self.make(Make::Binomial(argument, self.series(&arguments[1], indices)?))
            }
            Meaning::Arccot if self.fact(first, indices).is_some_and(|fact| fact.order > 0) => {
                let quarter_turn = over(&Kind::Pi.at(span), &integer(2, span));
                self.series(&minus(&quarter_turn, &call("arctan", [first.clone()], span)), indices)?
            }
            Meaning::Arccot => {
                self.series(&call("arctan", [over(&integer(1, span), first)], span), indices)?
            }
            Meaning::Binomial if self.is_number(&arguments[1]) => {
                let count = self.order(&arguments[1], indices, "the lower index of a binomial")?;
                (0..count).fold(self.integer((count >= 0).into()), |product, i| {
                    let factor = self.make(Make::Subtract(argument, self.integer(i)));
                    self.make(Make::Divide(
                        self.make(Make::Multiply(product, factor)),
                        self.integer(i + 1),
                    ))
                })
            }
            _ => {
                let message = format!("{} cannot take a term of a series here", function.name());
                return Err(unsupported(message, span));
            }
        })
    }
}
