//! Expressions to operations on series.

use std::cell::Cell;
use std::sync::Arc;

use super::context::Context;
use super::order::{Analysis, Fact};
use crate::equation::lower::Coefficients;
use crate::equation::scalar::{Number, exact};
use crate::equation::syntax::{
    Expr, Function, Indices, Kind, NameId, Node, Operand, Operator, Role,
    limits::{MAX_EXPANDED_TERMS, MAX_ORDER, MAX_REACH},
    unsupported,
};
use crate::ring::exact::big::{BitTest, IBig, RBig, Sign};
use crate::series::{Series, System};
use crate::{Error, Result};

/// The most bits in an exponent that is applied by repeated powers.
const MAX_EXPONENT_BITS: usize = 1 << 16;

/// Lowers expressions into one system.
pub(super) struct Lowering<'s, R: Coefficients> {
    pub context: &'s Arc<Context<R>>,
    pub system: &'s System<R>,
    /// Terms of finite sums and products written out so far.
    expanded: Cell<u64>,
}

impl<'s, R: Coefficients> Lowering<'s, R> {
    pub fn new(context: &'s Arc<Context<R>>, system: &'s System<R>) -> Self {
        Self { context, system, expanded: Cell::new(0) }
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

    fn is_number(&self, expr: &Node) -> bool {
        !expr.is_series && !self.context.reads_series(expr)
    }

    pub fn series(&self, expr: &Expr, indices: &Indices) -> Result<Series<'s, R>> {
        let outer = self.system.set_origin(Some(expr.span.clone()));
        let series = self.operation(expr, indices);
        self.system.set_origin(outer);
        let fitting = series.and_then(|series| self.system.checked(series.id()).map(|_| series));
        fitting.map_err(|error| error.at_span(expr.span.clone()))
    }

    fn constant(&self, expr: &Expr, indices: &Indices) -> Result<Series<'s, R>> {
        let value = self.context.evaluate(|evaluator| evaluator.value(expr, indices))?;
        Ok(match value {
            Number::Small(value) => self.system.integer(value),
            value => self.system.constant(
                self.context.evaluate(|evaluator| evaluator.memory.arithmetic.element(&value))?,
            ),
        })
    }

    /// The series of a name of any role.
    pub fn named(&self, name: NameId) -> Result<Series<'s, R>> {
        let context = self.context;
        Ok(match (&context.model.names[name].role, context.series[name]) {
            (_, Some(id)) => self.system.series(id),
            (Role::Constant(value), _) => self.series(value, &Indices::default())?,
            _ => {
                let first = context.evaluate(|evaluator| evaluator.first_index(name));
                context.generate(
                    self.system,
                    context.model.name(name),
                    context.is_in_system(name),
                    move |evaluator, n| {
                        if n < first {
                            Ok(evaluator.memory.arithmetic.ring.zero())
                        } else {
                            evaluator.term_element(name, n)
                        }
                    },
                )
            }
        })
    }

    fn operation(&self, expr: &Expr, indices: &Indices) -> Result<Series<'s, R>> {
        if self.is_number(expr) {
            return self.constant(expr, indices);
        }
        let inner = |expr: &Expr| self.series(expr, indices);
        Ok(match &expr.kind {
            Kind::Variable => self.system.x(),
            Kind::Series(name) => self.named(*name)?,
            Kind::Term(name, index) => self.term(*name, index, indices)?,
            Kind::Substitute(outer, zero) if matches!(zero.kind, Kind::Integer(0)) => {
                inner(outer)?.coefficient(0)
            }
            Kind::Substitute(outer, argument) => inner(outer)?.compose(inner(argument)?),
            Kind::Add(terms) => {
                let first = inner(&terms[0].expr)?;
                terms[1..].iter().try_fold(
                    if terms[0].inverted { -first } else { first },
                    |sum, term| {
                        inner(&term.expr)
                            .map(|value| if term.inverted { sum - value } else { sum + value })
                    },
                )?
            }
            Kind::Multiply(factors) => self.multiply(expr, factors, indices)?,
            Kind::Power(base, exponent) if self.is_number(exponent) => {
                self.power(base, exponent, indices)?
            }
            Kind::Power(base, exponent) => inner(base)?.pow_series(inner(exponent)?),
            Kind::Call(function, arguments) => self.call(expr, *function, arguments, indices)?,
            Kind::Derivative(series, order) => self.derivative(series, order, indices)?,
            Kind::Integral(series) => inner(series)?.integral(),
            Kind::Fold(fold) => self.fold(expr, fold, indices)?,
            Kind::Integer(_) | Kind::Rational(_) | Kind::Pi | Kind::Index(_) => {
                self.constant(expr, indices)?
            }
        })
    }

    /// How many times an operation is repeated.
    fn order(&self, expr: &Expr, indices: &Indices, role: &str) -> Result<i64> {
        let count = self.context.evaluate(|evaluator| evaluator.integer(expr, indices, role))?;
        if count > MAX_ORDER {
            return Err(Error::exceeded(
                &format!("{role} is too large"),
                MAX_ORDER,
                "for a series",
            ));
        }
        Ok(count)
    }

    fn derivative(&self, series: &Expr, order: &Expr, indices: &Indices) -> Result<Series<'s, R>> {
        let count = self.order(order, indices, "the order of a derivative")?;
        if count < 0 {
            return Err(unsupported("the order of a derivative cannot be negative", &order.span));
        }
        Ok((0..count).fold(self.series(series, indices)?, |series, _| series.derivative()))
    }

    /// A term of a series, as a constant series.
    fn term(&self, name: NameId, index: &Expr, indices: &Indices) -> Result<Series<'s, R>> {
        let index = self
            .context
            .evaluate(|evaluator| evaluator.integer(index, indices, "the index of a term"))?;
        let Ok(position) = usize::try_from(index) else { return Ok(self.system.integer(0)) };
        if position.saturating_sub(self.context.length) as u64 > MAX_REACH {
            return Err(Error::exceeded(
                "this term is too far beyond those asked for",
                MAX_REACH,
                "terms",
            ));
        }
        let coefficient = self.named(name)?.coefficient(position);
        if !self.context.egf || self.context.series[name].is_none() {
            return Ok(coefficient);
        }
        let factorial = self.context.evaluate(|evaluator| {
            let factorial = evaluator.factorial(index)?;
            evaluator.memory.arithmetic.element(&factorial)
        })?;
        Ok(coefficient * self.system.constant(factorial))
    }

    /// The numbers among the factors are multiplied out first, since their quotient may exist in
    /// the ring, or fit in a double, where they do not.
    fn multiply(
        &self,
        expr: &Expr,
        factors: &[Operand],
        indices: &Indices,
    ) -> Result<Series<'s, R>> {
        let (numbers, others): (Vec<_>, Vec<_>) =
            factors.iter().cloned().partition(|factor| self.is_number(&factor.expr));
        let only_divides = matches!(&numbers[..], [Operand { inverted: true, .. }]);
        let mut product = match numbers.is_empty() || only_divides {
            true => None,
            false => Some(
                self.constant(&Kind::Multiply(numbers.clone()).at(expr.span.clone()), indices)?,
            ),
        };
        for factor in others.iter().chain(numbers.iter().filter(|_| only_divides)) {
            let value = self.series(&factor.expr, indices)?;
            product = Some(match (product, factor.inverted) {
                (None, false) => value,
                (None, true) => 1 / value,
                (Some(product), false) => product * value,
                (Some(product), true) => product / value,
            });
        }
        Ok(product.unwrap_or(self.system.integer(1)))
    }

    fn power(&self, base: &Expr, exponent: &Expr, indices: &Indices) -> Result<Series<'s, R>> {
        let series = self.series(base, indices)?;
        let value = self.context.evaluate(|evaluator| evaluator.number(exponent, indices))?;
        if let Number::Small(count) = value {
            return Ok(series.pow(count.into()));
        }
        let fact = self.fact(base, indices).unwrap_or_default();
        let Some(value) = value.exact() else {
            if self.context.ring.characteristic() != 0 && !fact.starts_with_one() {
                return Err(unsupported(
                    "this exponent needs an exact value, which is only a residue here",
                    &exponent.span,
                ));
            }
            return Ok(series.pow_series(self.constant(exponent, indices)?));
        };
        if value.numerator().bit_len().max(value.denominator().bit_len()) > MAX_EXPONENT_BITS {
            return Err(Error::exceeded("this exponent is too large", MAX_EXPONENT_BITS, "bits"));
        }
        // The exact leading coefficient decides the root, where a residue could not.
        let root = fact
            .lead
            .as_ref()
            .and_then(|lead| self.context.ring.rational(&exact::root(lead, value.denominator())?));
        match (i128::try_from(value.numerator()), u64::try_from(value.denominator())) {
            (Ok(numerator), Ok(denominator)) if numerator != i128::MIN => {
                Ok(series.pow_ratio(numerator, denominator, root.filter(|_| denominator > 1)))
            }
            _ if fact.starts_with_one() => Ok(series.pow_series(self.constant(exponent, indices)?)),
            _ if value.is_int() && value.sign() == Sign::Positive && fact.order > 0 => {
                Ok(self.system.x().pow(i128::MAX >> 1))
            }
            _ => self.huge_power(series, &value),
        }
    }

    /// A power whose exponent is applied one word at a time.
    fn huge_power(&self, base: Series<'s, R>, exponent: &RBig) -> Result<Series<'s, R>> {
        let (sign, count) = exponent.numerator().clone().into_parts();
        let denominator = u64::try_from(exponent.denominator()).map_err(|_| {
            Error::exceeded("the denominator of this exponent is too large", 64, "bits")
        })?;
        let base = base.pow_ratio(if sign == Sign::Negative { -1 } else { 1 }, denominator, None);
        let word = |i: usize| {
            i128::try_from(IBig::from(&count >> (64 * i)) & IBig::from(u64::MAX))
                .unwrap_or_default()
        };
        Ok((0..count.bit_len().div_ceil(64))
            .rev()
            .fold(self.system.integer(1), |power, i| power.pow(1 << 64) * base.pow(word(i))))
    }

    fn call(
        &self,
        expr: &Expr,
        function: Function,
        arguments: &[Expr],
        indices: &Indices,
    ) -> Result<Series<'s, R>> {
        let argument = self.series(&arguments[0], indices)?;
        Ok(match function {
            Function::Elementary(function) => argument.apply(function),
            Function::Operator(Operator::Reversion) => argument.revert(),
            Function::Operator(Operator::Seq) => argument.sequences(),
            Function::Operator(Operator::Mset) => argument.multisets(),
            Function::Operator(Operator::Pset) => argument.sets(),
            Function::Operator(Operator::Cyc) => argument.cycles(),
            Function::Binomial if self.is_number(&arguments[1]) => {
                let count = self.order(&arguments[1], indices, "the lower index of a binomial")?;
                (0..count).fold(self.system.integer((count >= 0).into()), |product, i| {
                    product * (argument - i) / (i + 1)
                })
            }
            _ => {
                return Err(unsupported(
                    format!("{} takes a number, not a series", function.name()),
                    &expr.span,
                ));
            }
        })
    }
}
