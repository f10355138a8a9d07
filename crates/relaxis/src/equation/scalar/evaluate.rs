//! Direct evaluation of an expression that is a number.

use super::{Arithmetic, Number, exact, factorials::Factorials, wide::Wide};
use crate::equation::lower::{Coefficients, Setup};
use crate::equation::recurrence::{Sequences, Sums};
use crate::equation::syntax::{
    Discrete, Domain, Elementary, Expr, Fold, Function, Indices, Kind, Model, NameId, Node,
    limits::MAX_CONSTANT_BITS, unsupported,
};
use crate::ring::exact::big::RBig;
use crate::{Error, ErrorKind, Result};

/// Gives a coefficient of a series of the problem.
pub(crate) type SeriesTerms<'a, E> = &'a dyn Fn(NameId, usize) -> Result<E>;

/// What evaluation keeps from one call to the next.
pub(crate) struct Memory<R: Coefficients> {
    pub arithmetic: Arithmetic<R>,
    pub sequences: Sequences<R>,
    pub sums: Sums<R>,
    factorials: Factorials<R::Elem>,
}

impl<R: Coefficients> Memory<R> {
    pub fn new(ring: &R, model: &Model, setup: &Setup) -> Self {
        let (mut arithmetic, sequences) = (Arithmetic::new(ring), Sequences::new(model, setup));
        arithmetic.widens &= !sequences.stays_exact;
        Self { arithmetic, sequences, sums: Sums::default(), factorials: Factorials::new() }
    }
}

/// One evaluation in progress.
pub(crate) struct Evaluator<'a, R: Coefficients> {
    pub model: &'a Model,
    pub memory: &'a mut Memory<R>,
    pub series: Option<SeriesTerms<'a, R::Elem>>,
}

impl<'a, R: Coefficients> Evaluator<'a, R> {
    pub fn new(
        model: &'a Model,
        memory: &'a mut Memory<R>,
        series: Option<SeriesTerms<'a, R::Elem>>,
    ) -> Self {
        Self { model, memory, series }
    }

    /// The value of an expression in the ring.
    pub fn element(&mut self, expr: &Expr, indices: &Indices) -> Result<R::Elem> {
        let value = self.value(expr, indices)?;
        self.memory.arithmetic.element(&value).map_err(|error| error.at_span(expr.span.clone()))
    }

    /// The value of an expression: exact while that is cheap, and otherwise in the ring.
    pub fn value(&mut self, expr: &Expr, indices: &Indices) -> Result<Number<R::Elem>> {
        let value = self.complete(|this| {
            let value = this.evaluate(expr, indices)?;
            this.closed(value)
        });
        value.map_err(|error| error.at_span(expr.span.clone()))
    }

    /// Whether the indices meet the condition, if there is one.
    pub fn admits(&mut self, filter: Option<&Expr>, indices: &Indices) -> Result<bool> {
        filter.map_or(Ok(true), |filter| Ok(self.integer(filter, indices, "a condition")? != 0))
    }

    /// The first and last integers between two bounds.
    pub fn ends(&mut self, first: &Expr, last: &Expr, indices: &Indices) -> Result<(i64, i64)> {
        self.complete(|this| this.bounds(first, last, indices))
    }

    /// The exact value of an expression, or its value in the ring if it has no other.
    pub fn number(&mut self, expr: &Expr, indices: &Indices) -> Result<Number<R::Elem>> {
        self.complete(|this| {
            let value = this.exactly(expr, indices)?;
            this.closed(value)
        })
    }

    /// The value of an expression that must be an integer; `role` names it in the error.
    pub fn integer(&mut self, expr: &Expr, indices: &Indices, role: &str) -> Result<i64> {
        self.complete(|this| this.index(expr, indices, role))
    }

    /// The values that the index of a finite sum or product takes, before its filter.
    pub fn range(
        &mut self,
        domain: &Domain,
        indices: &Indices,
    ) -> Result<Box<dyn Iterator<Item = i64>>> {
        self.complete(|this| this.domain(domain, indices))
    }

    pub fn factorial(&mut self, n: i64) -> Result<Number<R::Elem>> {
        self.memory.factorials.factorial(&mut self.memory.arithmetic, &Number::Small(n))
    }

    pub(crate) fn exactly(&mut self, expr: &Expr, indices: &Indices) -> Result<Number<R::Elem>> {
        let was = std::mem::replace(&mut self.memory.arithmetic.is_exact, true);
        let value = self.evaluate(expr, indices);
        self.memory.arithmetic.is_exact = was;
        value
    }

    pub(super) fn fraction(&mut self, expr: &Expr, indices: &Indices) -> Result<RBig> {
        let value = self.exactly(expr, indices)?;
        self.memory.arithmetic.rational(&value)
    }

    pub(crate) fn index(&mut self, expr: &Expr, indices: &Indices, role: &str) -> Result<i64> {
        let value = match self.exactly(expr, indices)? {
            Number::Small(value) => return Ok(value),
            value => self.memory.arithmetic.rational(&value),
        };
        let integer = value.and_then(|value| match exact::small(&value) {
            None if value.is_int() => {
                Err(Error::exceeded(&format!("{role} is too large"), 63, "bits"))
            }
            None => Err(exact::not_integer(role, &value)),
            Some(value) => Ok(value),
        });
        integer.map_err(|error| error.at_span(expr.span.clone()))
    }

    pub(crate) fn bounds(
        &mut self,
        first: &Expr,
        last: &Expr,
        indices: &Indices,
    ) -> Result<(i64, i64)> {
        let mut round =
            |bound: &Expr, function| match self.rounded(function, bound, indices)? {
                Number::Small(value) if value.unsigned_abs() < 1 << 61 => Ok(value),
                _ => Err(Error::exceeded("this bound is too large", 61, "bits")
                    .at_span(bound.span.clone())),
            };
        Ok((round(first, Discrete::Ceiling)?, round(last, Discrete::Floor)?))
    }

    fn domain(
        &mut self,
        domain: &Domain,
        indices: &Indices,
    ) -> Result<Box<dyn Iterator<Item = i64>>> {
        match domain {
            Domain::Between(first, last) => {
                let (first, last) = self.bounds(first, last, indices)?;
                Ok(Box::new(first..=last))
            }
            Domain::Divisors(number) => {
                let number = self.fraction(number, indices)?;
                self.memory.arithmetic.spend(exact::factoring_steps(&number))?;
                let number = exact::positive("a sum or product over divisors", &number)?;
                Ok(Box::new(exact::divisors(number).into_iter()))
            }
            Domain::Endless(..) => {
                let message = "an infinite sum or product of numbers does not converge term by term: give it an end";
                Err(Error::new(ErrorKind::Divergent, message))
            }
        }
    }

    pub(crate) fn evaluate(&mut self, expr: &Expr, indices: &Indices) -> Result<Number<R::Elem>> {
        self.memory.arithmetic.steps += 1;
        match expr.kind {
            Kind::Integer(value) => Ok(Number::Small(value)),
            Kind::Index(slot) => Ok(Number::Small(indices[slot])),
            _ => self.operation(expr, indices).map_err(|error| error.at_span(expr.span.clone())),
        }
    }

    fn operation(&mut self, expr: &Expr, indices: &Indices) -> Result<Number<R::Elem>> {
        self.memory.arithmetic.spend(0)?;
        match &expr.kind {
            Kind::Rational(value) => Ok(Number::Exact(Box::new(value.clone()))),
            Kind::Pi if self.memory.arithmetic.rounds => {
                self.memory.arithmetic.rounded(std::f64::consts::PI, "Pi")
            }
            Kind::Pi => Err(exact::irrational("Pi")),
            Kind::Term(name, index) => {
                let index = self.index(index, indices, "the index of a term")?;
                self.term((*name, index))
            }
            Kind::Add(terms) => terms.iter().try_fold(Number::Small(0), |sum, term| {
                let value = self.evaluate(&term.expr, indices)?;
                let arithmetic = &mut self.memory.arithmetic;
                if term.inverted {
                    arithmetic.sub(&sum, &value)
                } else {
                    arithmetic.add(&sum, &value)
                }
            }),
            Kind::Multiply(factors) => {
                factors.iter().try_fold(Number::Small(1), |product, factor| {
                    let value = self.evaluate(&factor.expr, indices)?;
                    self.multiply(&product, &value, factor.inverted, expr)
                })
            }
            Kind::Power(base, exponent) => {
                let exponent = self.exactly(exponent, indices)?;
                let is_whole = matches!(exponent, Number::Small(_));
                let value = if is_whole {
                    self.evaluate(base, indices)?
                } else {
                    self.exactly(base, indices)?
                };
                self.memory.arithmetic.pow(&value, &exponent, base.has_terms)
            }
            Kind::Call(function, arguments) => self.call(*function, arguments, indices),
            Kind::Fold(fold) => self.fold(expr, fold, indices),
            _ => Err(unsupported("expected a number here, not a series", &expr.span)),
        }
    }

    /// A step of the product `within`.
    fn multiply(
        &mut self,
        a: &Number<R::Elem>,
        b: &Number<R::Elem>,
        divides: bool,
        within: &Node,
    ) -> Result<Number<R::Elem>> {
        let size = |value: &Number<R::Elem>| {
            if let Number::Exact(value) = value { exact::bits(value) } else { 0 }
        };
        if !within.has_terms && size(a) + size(b) > 2 * MAX_CONSTANT_BITS {
            return Err(exact::too_large(MAX_CONSTANT_BITS));
        }
        if divides { self.memory.arithmetic.div(a, b) } else { self.memory.arithmetic.mul(a, b) }
    }

    fn call(
        &mut self,
        function: Function,
        arguments: &[Expr],
        indices: &Indices,
    ) -> Result<Number<R::Elem>> {
        if let Function::Discrete(to @ (Discrete::Floor | Discrete::Ceiling | Discrete::Round)) =
            function
        {
            return self.rounded(to, &arguments[0], indices);
        }
        let first = self.exactly(&arguments[0], indices)?;
        let second = arguments.get(1).map(|second| self.exactly(second, indices)).transpose()?;
        let Memory { arithmetic, factorials, .. } = &mut *self.memory;
        match (function, second) {
            (Function::Factorial, _) => factorials.factorial(arithmetic, &first),
            (Function::InverseFactorial, _) => factorials.inverse(arithmetic, &first),
            (Function::Binomial, Some(second)) => factorials.binomial(arithmetic, &first, &second),
            (Function::Elementary(analytic), _) => {
                let value = arithmetic.rational(&first)?;
                let call = || format!("{}({})", function.name(), exact::show(&value));
                match exact::analytic(analytic, &value) {
                    Some(value) => Ok(Number::Small(value)),
                    // exp(k) may be out of range where the weight that it belongs to is not.
                    None if arithmetic.widens
                        && analytic == Elementary::Exp
                        && !(-700.0..700.0).contains(&value.to_f64().value()) =>
                    {
                        Ok(Number::Wide(Wide::exp(value.to_f64().value())))
                    }
                    None if arithmetic.rounds => {
                        arithmetic.rounded(analytic.of_real(value.to_f64().value()), &call())
                    }
                    None => Err(exact::irrational(&call())),
                }
            }
            (Function::Discrete(discrete), second) => {
                if let (Number::Small(a), Some(Number::Small(b)), 2) =
                    (&first, &second, arguments.len())
                    && let Some(value) = exact::of_words(discrete, *a, *b)
                {
                    return Ok(Number::Small(value));
                }
                let mut values = [Some(first), second]
                    .iter()
                    .flatten()
                    .map(|value| arithmetic.rational(value))
                    .collect::<Result<Vec<_>>>()?;
                for argument in arguments.iter().skip(2) {
                    values.push(self.fraction(argument, indices)?);
                }
                let words = |value: &RBig| exact::bits(value) as u64 / 64 + 1;
                let is_quadratic =
                    matches!(discrete, Discrete::Mod | Discrete::Gcd | Discrete::Lcm);
                let pairs = values
                    .windows(2)
                    .filter(|_| is_quadratic)
                    .map(|pair| words(&pair[0]) * words(&pair[1]));
                self.memory.arithmetic.spend(16 + pairs.sum::<u64>() / 16)?;
                if let Discrete::Sigma | Discrete::Tau | Discrete::Phi | Discrete::Mu = discrete {
                    self.memory.arithmetic.spend(exact::factoring_steps(&values[0]))?;
                }
                Ok(exact::discrete(discrete, &values)?.into())
            }
            _ => Err(unsupported("expected a number here, not a series", &arguments[0].span)),
        }
    }

    fn fold(&mut self, expr: &Expr, fold: &Fold, indices: &Indices) -> Result<Number<R::Elem>> {
        if let Domain::Between(first, last) = &fold.domain {
            let (first, last) = self.bounds(first, last, indices)?;
            return match self.recognised_sum(expr, fold, indices, first, last)? {
                Some(sum) => Ok(sum),
                None => self.directly(fold, indices, first..=last),
            };
        }
        let range = self.domain(&fold.domain, indices)?;
        self.directly(fold, indices, range)
    }

    /// A sum or product over some values of its index, one term after another.
    pub(crate) fn directly(
        &mut self,
        fold: &Fold,
        indices: &Indices,
        range: impl Iterator<Item = i64>,
    ) -> Result<Number<R::Elem>> {
        self.memory.arithmetic.spend(range.size_hint().0 as u64)?;
        let mut indices = *indices;
        let mut total = Number::Small(fold.is_product.into());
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
        Ok(total)
    }
}
