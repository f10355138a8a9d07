//! Evaluation of an expression that is a number.

use std::sync::Arc;

use super::extraction::{Expansions, Settings};
use super::factorials::Factorials;
use super::store::Sequences;
use super::tables::packed;
use super::{Calculator, Number, Scalars};
use crate::equation::builtins::{Builtin, Meaning, exact};
use crate::equation::form::*;
use crate::equation::limits::{MAX_CONSTANT_BITS, MAX_REACH};
use crate::equation::{Values, unsupported};
use crate::index::{UNREACHED, clamped};
use crate::ring::exact::big::RBig;
use crate::ring::float::Wide;
use crate::series::Elementary;
use crate::{Error, ErrorKind, Result};

/// The series of a run. A read that fails is tried again once the coefficient is there.
pub(crate) trait Streams {
    fn coefficient(&self, series: &Expr, index: usize) -> Result<Number>;
    /// The sum of `count` products of coefficients, of which those of the second series run backwards.
    /// Each series comes with its least index.
    fn dot(&self, series: [(&Expr, usize); 2], count: usize) -> Result<Number>;
    /// A term of a sequence, if it is a coefficient there.
    fn term(&self, name: NameId, index: i64) -> Option<Result<Number>>;
    /// A coefficient of a named series.
    fn named(&self, name: NameId, index: usize) -> Result<Number>;
}

/// What evaluation keeps from one call to the next.
pub(crate) struct Memory {
    pub arithmetic: Calculator,
    pub(super) sequences: Sequences,
    factorials: Factorials,
    pub extraction: Settings,
    pub(super) expansions: Expansions,
    /// Sums and products that may be taken further, the latest last.
    partials: Vec<Partial>,
}

/// How many of those are kept, and from how many terms on.
const PARTIALS: usize = 8;

/// A sum or product up to some index.
struct Partial {
    body: Expr,
    /// The other indices that it uses, with its first in its own slot, and whether it is exact.
    key: (Indices, bool),
    next: i64,
    total: Number,
}

impl Memory {
    pub fn new(scalars: Scalars, model: &Model, inputs: Vec<Arc<Values>>) -> Self {
        let arithmetic = Calculator::new(scalars, !model.needs_exact_terms());
        Self {
            arithmetic,
            sequences: Sequences::new(model, inputs),
            factorials: Factorials::default(),
            extraction: Settings::default(),
            expansions: Expansions::default(),
            partials: Vec::new(),
        }
    }

    pub fn scalars(&self) -> Scalars {
        self.arithmetic.scalars.clone()
    }

    /// Says that work up to this index is wanted, so that the limits grow with it.
    pub fn extend_reach(&mut self, index: usize) {
        self.sequences.reach = self.sequences.reach.max(index as i64);
    }
}

/// One evaluation in progress.
pub(crate) struct Evaluator<'a> {
    pub model: &'a Model,
    pub memory: &'a mut Memory,
    /// Without these every sum is taken as it stands, and a coefficient is an error.
    pub streams: Option<&'a dyn Streams>,
}

impl Evaluator<'_> {
    /// The value of an expression: exact while that is cheap, and otherwise in the ring.
    pub fn value(&mut self, expr: &Expr, indices: &Indices) -> Result<Number> {
        let value = self.complete(&mut |this| {
            let value = this.evaluate(expr, indices)?;
            this.memory.arithmetic.closed(value)
        });
        value.map_err(|error| error.at_span(expr.span.clone()))
    }

    /// The exact value of an expression, or its value in the ring if it has no other.
    pub fn number(&mut self, expr: &Expr, indices: &Indices) -> Result<Number> {
        self.with_exact(|this| this.value(expr, indices))
    }

    /// The value of an expression that must be an integer; `role` names it in the error.
    pub fn integer(&mut self, expr: &Expr, indices: &Indices, role: &str) -> Result<i64> {
        let value = self.number(expr, indices)?;
        self.whole(value, expr, role)
    }

    /// Whether the indices meet the condition, if there is one.
    pub fn admits(&mut self, filter: Option<&Expr>, indices: &Indices) -> Result<bool> {
        filter.map_or(Ok(true), |filter| Ok(self.integer(filter, indices, "a condition")? != 0))
    }

    /// The values that the index of a finite sum or product takes, before its filter.
    pub fn range(
        &mut self,
        extent: &Extent,
        indices: &Indices,
    ) -> Result<Box<dyn Iterator<Item = i64>>> {
        self.extent(extent, &mut |this, bound| this.number(bound, indices))
    }

    fn with_exact<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let was = std::mem::replace(&mut self.memory.arithmetic.is_exact, true);
        let value = work(self);
        self.memory.arithmetic.is_exact = was;
        value
    }

    pub(super) fn exactly(&mut self, expr: &Expr, indices: &Indices) -> Result<Number> {
        self.with_exact(|this| this.evaluate(expr, indices))
    }

    pub(super) fn fraction(&mut self, expr: &Expr, indices: &Indices) -> Result<RBig> {
        let value = self.exactly(expr, indices)?;
        self.memory.arithmetic.rational(&value)
    }

    pub(super) fn index(&mut self, expr: &Expr, indices: &Indices, role: &str) -> Result<i64> {
        let value = self.exactly(expr, indices)?;
        self.whole(value, expr, role)
    }

    fn whole(&mut self, value: Number, expr: &Expr, role: &str) -> Result<i64> {
        if let Number::Small(value) = value {
            return Ok(value);
        }
        let integer =
            self.memory.arithmetic.rational(&value).and_then(|value| match exact::small(&value) {
                None if value.is_int() => {
                    Err(Error::exceeded(&format!("{role} is too large"), 63, "bits"))
                }
                None => Err(exact::not_integer(role, &value)),
                Some(value) => Ok(value),
            });
        integer.map_err(|error| error.at_span(expr.span.clone()))
    }

    fn extent(
        &mut self,
        extent: &Extent,
        value_of: &mut dyn FnMut(&mut Self, &Expr) -> Result<Number>,
    ) -> Result<Box<dyn Iterator<Item = i64>>> {
        let mut bound = |this: &mut Self, bound: &Expr| {
            let value = value_of(this, bound)?;
            let end = this.whole(value, bound, "this bound")?;
            let too_large = || {
                Error::exceeded("this bound is too large", 61, "bits").at_span(bound.span.clone())
            };
            (end.unsigned_abs() < 1 << 61).then_some(end).ok_or_else(too_large)
        };
        match extent {
            Extent::Between(first, last) => Ok(Box::new(bound(self, first)?..=bound(self, last)?)),
            Extent::Divisors(number) => {
                let number = value_of(self, number)
                    .and_then(|value| self.memory.arithmetic.rational(&value))?;
                self.memory.arithmetic.spend(exact::factoring_steps(&number))?;
                Ok(Box::new(exact::divisors(&number)?.into_iter()))
            }
            Extent::Endless(..) => {
                let message = "an infinite sum or product of numbers does not converge term by term: give it an end";
                Err(Error::new(ErrorKind::Divergent, message))
            }
        }
    }

    #[inline]
    pub(super) fn evaluate(&mut self, expr: &Expr, indices: &Indices) -> Result<Number> {
        self.memory.arithmetic.steps += 1;
        match expr.kind {
            Kind::Integer(value) => Ok(Number::Small(value)),
            Kind::Index(slot) => Ok(Number::Small(indices[slot])),
            _ => self.operation(expr, indices).map_err(|error| error.at_span(expr.span.clone())),
        }
    }

    /// Whether an index is near enough to those asked for to be read from a series.
    pub(super) fn is_near(&self, index: i64) -> bool {
        index <= self.memory.sequences.reach.saturating_mul(100).saturating_add(MAX_REACH as i64)
    }

    fn operation(&mut self, expr: &Expr, indices: &Indices) -> Result<Number> {
        self.memory.arithmetic.spend(0)?;
        match &expr.kind {
            Kind::Decimal(value) => Ok(Number::Exact(Box::new(value.clone()))),
            Kind::Pi if self.memory.arithmetic.rounds() => {
                self.memory.arithmetic.rounded(Some(std::f64::consts::PI.into()), "Pi", Wide::ONE)
            }
            Kind::Pi => Err(exact::irrational("Pi")),
            Kind::Term(name, index) => {
                let index = self.index(&index[0], indices, "the index of a term")?;
                self.term((*name, index))
            }
            Kind::Coefficient { series, index, is_scaled, .. } => {
                let index = self.index(index, indices, "the index of a term")?;
                self.coefficient(series, index, *is_scaled)
            }
            Kind::Add(terms) => terms.iter().try_fold(Number::Small(0), |sum, term| {
                let (value, arithmetic) =
                    (self.evaluate(&term.expr, indices)?, &mut self.memory.arithmetic);
                if term.inverted {
                    arithmetic.sub(&sum, &value)
                } else {
                    arithmetic.add(&sum, &value)
                }
            }),
            Kind::Multiply(factors) => {
                factors.iter().try_fold(Number::Small(1), |product, factor| {
                    // In `[n is even]*a(n/2)` the term is not looked at.
                    if matches!(
                        (&product, &factor.expr.kind),
                        (Number::Small(0), Kind::Term(..) | Kind::Entry(..))
                    ) && !factor.inverted
                    {
                        return Ok(product);
                    }
                    let value = self.evaluate(&factor.expr, indices)?;
                    self.multiply(&product, &value, factor.inverted, expr)
                })
            }
            Kind::Power(base, exponent) => {
                let exponent = self.exactly(exponent, indices)?;
                let is_whole = matches!(exponent, Number::Small(_));
                let value = if is_whole {
                    self.evaluate(base, indices)
                } else {
                    self.exactly(base, indices)
                }?;
                self.memory.arithmetic.pow(&value, &exponent, base.has_terms)
            }
            Kind::Call(function, arguments) => self.call(function, arguments, indices),
            Kind::Compare(relation, a, b) => {
                let (a, b) = (self.exactly(a, indices)?, self.exactly(b, indices)?);
                let order = self.memory.arithmetic.compare(&a, &b)?;
                Ok(Number::Small(relation.holds(order).into()))
            }
            Kind::If(test, yes, no) => {
                let holds = self.index(test, indices, "a condition")? != 0;
                self.evaluate(if holds { yes } else { no }, indices)
            }
            Kind::Shortcut(Shortcut { plain, fast, slot, from, .. }) => {
                let n = indices[*slot];
                let is_fast =
                    self.streams.is_some() && n >= *from && self.is_near(n.saturating_mul(8));
                self.evaluate(if is_fast { fast } else { plain }, indices)
            }
            Kind::Fold(fold) => self.fold(fold, indices),
            Kind::Parameter => self.memory.arithmetic.parameter(),
            Kind::Along(along, of, operand) => {
                let (of, operand) = (self.evaluate(of, indices)?, self.exactly(operand, indices)?);
                self.memory.arithmetic.along(*along, of, operand)
            }
            Kind::Entry(name, row, column) => {
                let [row, column] =
                    [row, column].map(|index| self.index(index, indices, "the index of an entry"));
                self.term((*name, packed([row?, column?])?))
            }
            Kind::Extract(series, index) => {
                let index = self.index(index, indices, "the index of a term")?;
                self.extract(series, index, indices)
            }
            _ => Err(unsupported("expected a number here, not a series", &expr.span)),
        }
    }

    fn coefficient(&mut self, series: &Expr, index: i64, is_scaled: bool) -> Result<Number> {
        if index < 0 {
            return Ok(Number::Small(0));
        }
        let Some(streams) = self.streams else {
            let message = "a term of a series can be a weight here, but not a bound, an index or an initial value";
            return Err(Error::new(ErrorKind::Unsupported, message));
        };
        if !self.is_near(index) {
            return Err(Error::exceeded(
                "this term is too far beyond those asked for",
                MAX_REACH,
                "terms",
            ));
        }
        let (value, Memory { arithmetic, factorials, .. }) =
            (streams.coefficient(series, clamped(index))?, &mut *self.memory);
        let scale =
            factorials.factorial(arithmetic, &Number::Small(if is_scaled { index } else { 0 }))?;
        arithmetic.mul(&value, &scale)
    }

    /// A step of the product `within`.
    fn multiply(&mut self, a: &Number, b: &Number, divides: bool, within: &Node) -> Result<Number> {
        let size =
            |value: &Number| if let Number::Exact(value) = value { exact::bits(value) } else { 0 };
        if !within.has_terms && size(a) + size(b) > 2 * MAX_CONSTANT_BITS {
            return Err(exact::too_large(MAX_CONSTANT_BITS));
        }
        if divides { self.memory.arithmetic.div(a, b) } else { self.memory.arithmetic.mul(a, b) }
    }

    fn call(
        &mut self,
        function: &Builtin,
        arguments: &[Expr],
        indices: &Indices,
    ) -> Result<Number> {
        if let Meaning::Rounding(_) = function.meaning {
            return self.rounded(function, &arguments[0], indices);
        }
        let first = self.exactly(&arguments[0], indices)?;
        let second = arguments.get(1).map(|second| self.exactly(second, indices)).transpose()?;
        let Memory { arithmetic, factorials, .. } = &mut *self.memory;
        match (function.meaning, &first, &second) {
            (Meaning::Factorial, ..) => return factorials.factorial(arithmetic, &first),
            (Meaning::InverseFactorial, ..) => return factorials.inverse(arithmetic, &first),
            (Meaning::Recurrent(first, factors), &Number::Small(n), _) => {
                return arithmetic.recurrent(first, factors, n);
            }
            (Meaning::Binomial, Number::Row(_), &Some(Number::Small(count))) => {
                arithmetic.spend(count.unsigned_abs())?;
                return (0..count).try_fold(Number::Small((count >= 0).into()), |product, i| {
                    let factor = arithmetic.sub(&first, &Number::Small(i))?;
                    arithmetic
                        .mul(&product, &factor)
                        .and_then(|above| arithmetic.div(&above, &Number::Small(i + 1)))
                });
            }
            (Meaning::Binomial, _, Some(second)) => {
                return factorials.binomial(arithmetic, &first, second);
            }
            (Meaning::Mod, Number::Small(a), Some(Number::Small(b @ 1..))) => {
                return Ok(Number::Small(a.rem_euclid(*b)));
            }
            (Meaning::Elementary(_) | Meaning::Arccot, ..) if arithmetic.rounds() => {
                if let Some(value) =
                    first.exact().and_then(|value| function.of_exact(&[value]).ok())
                {
                    return Ok(value.into());
                }
                let x = arithmetic.wide(&first)?;
                let value = match function.meaning {
                    Meaning::Elementary(function) => return arithmetic.elementary(function, x),
                    _ if x.is_zero() => std::f64::consts::FRAC_PI_2.into(),
                    _ => Elementary::Atan.of_wide(Wide::ONE / x),
                };
                return arithmetic.rounded(Some(value), function.name(), x);
            }
            _ => {}
        }
        let mut values = vec![arithmetic.rational(&first)?];
        values.extend(second.map(|second| arithmetic.rational(&second)).transpose()?);
        for argument in arguments.iter().skip(2) {
            values.push(self.fraction(argument, indices)?);
        }
        let words = |value: &RBig| exact::bits(value) as u64 / 64 + 1;
        let steps = match function.meaning {
            Meaning::Exact { factors: true, .. } => {
                exact::factoring_steps(&values[values.len() - 1])
            }
            Meaning::Exact { .. } | Meaning::Mod => {
                values.windows(2).map(|pair| words(&pair[0]) * words(&pair[1]) / 16).sum()
            }
            _ => 0,
        };
        self.memory.arithmetic.spend(16 + steps)?;
        Ok(function.of_exact(&values)?.into())
    }

    /// A sum or product, one term after another.
    fn fold(&mut self, fold: &Fold, indices: &Indices) -> Result<Number> {
        let mut range =
            self.extent(&fold.extent, &mut |this, bound| this.exactly(bound, indices))?.peekable();
        let (mut indices, mut total) = (*indices, Number::Small(fold.is_product.into()));
        let (mut count, first) = (range.size_hint().0, range.peek().copied().unwrap_or(0));
        // With fixed terms and a moving end, it goes on from where it was.
        let (is_partial, end) =
            ((PARTIALS + 1..UNREACHED).contains(&count) && fold.is_partial(), first + count as i64);
        let used = |slot| {
            if slot == fold.slot { first } else { indices[slot] * i64::from(fold.body.uses(slot)) }
        };
        let key = is_partial.then(|| (std::array::from_fn(used), self.memory.arithmetic.is_exact));
        let is_start = |old: &Partial| {
            Arc::ptr_eq(&old.body, &fold.body) && Some(old.key) == key && old.next <= end
        };
        if let Some(place) = self.memory.partials.iter().position(is_start) {
            let old = self.memory.partials.remove(place);
            let rest: Box<dyn Iterator<Item = i64>> = Box::new(old.next..end);
            (range, count, total) = (rest.peekable(), clamped(end - old.next), old.total);
        }
        self.memory.arithmetic.spend(count as u64)?;
        if let (Some(streams), Some(&first), Some([u, v])) =
            (self.streams, range.peek(), fold.scalar_product())
        {
            let mut least = |index, k| {
                indices[fold.slot] = k;
                let index = self.index(index, &indices, "the index of a term").ok();
                usize::try_from(
                    index.filter(|index| self.is_near(index.saturating_add(count as i64)))?,
                )
                .ok()
            };
            if let (Some(i), Some(j)) = (least(u.1, first), least(v.1, first + count as i64 - 1)) {
                return streams.dot([(u.0, i), (v.0, j)], count);
            }
        }
        for index in range {
            indices[fold.slot] = index;
            if let Some(filter) = &fold.filter
                && self.index(filter, &indices, "a condition")? == 0
            {
                continue;
            }
            let value = self.evaluate(&fold.body, &indices)?;
            total = match fold.is_product {
                true => self.multiply(&total, &value, false, &fold.body)?,
                false => self.memory.arithmetic.add(&total, &value)?,
            };
        }
        if let Some(key) = key {
            let Memory { partials, arithmetic, .. } = &mut *self.memory;
            let is_long = matches!(&total, Number::Exact(value) if exact::bits(value) > 1 << 14);
            if is_long && arithmetic.widens && fold.is_product {
                total = Number::Float(arithmetic.wide(&total)?);
            }
            partials.drain(..partials.len().saturating_sub(PARTIALS));
            partials.push(Partial {
                body: fold.body.clone(),
                key,
                next: end,
                total: total.clone(),
            });
        }
        Ok(total)
    }
}
