//! The value of an expression, given the first coefficients of each unknown.

use super::Reference;
use super::functions;
use super::laurent::Laurent;
use crate::equation::builtins::exact;
use crate::equation::form::*;
use crate::ring::exact::big::RBig;
use crate::series::Elementary;

impl Reference<'_> {
    pub(super) fn integer(&mut self, expr: &Node, at: &Indices) -> Option<i64> {
        exact::small(&self.number(expr, at)?)
    }

    /// The indices at each term of a sum or product. An endless one is cut off after `count`.
    fn places(&mut self, fold: &Fold, at: &Indices, count: Option<i64>) -> Option<Vec<Indices>> {
        let values: Vec<i64> = match &fold.extent {
            Extent::Between(first, last) => {
                (self.integer(first, at)?..=self.integer(last, at)?).collect()
            }
            Extent::Endless(first, step) => {
                let first = self.integer(first, at)?;
                (0..count?).map(|i| first + step * i).collect()
            }
            Extent::Divisors(number) => {
                let number = self.integer(number, at).filter(|&number| number > 0)?;
                (1..=number).filter(|d| number % d == 0).collect()
            }
        };
        let mut places = Vec::new();
        for value in values {
            let mut place = *at;
            place[fold.slot] = value;
            if fold.filter.as_ref().map_or(Some(1), |filter| self.integer(filter, &place))? != 0 {
                places.push(place);
            }
        }
        Some(places)
    }

    pub(super) fn number(&mut self, expr: &Node, at: &Indices) -> Option<RBig> {
        Some(match &expr.kind {
            Kind::Integer(value) => (*value).into(),
            Kind::Decimal(value) => value.clone(),
            Kind::Index(slot) => at[*slot].into(),
            Kind::Term(name, index) => {
                let index = self.integer(&index[0], at)?;
                self.term(*name, index)?
            }
            Kind::Coefficient { series, index, is_scaled, .. } => {
                let index = self.integer(index, at)?;
                let scale = (1..=index)
                    .filter(|_| *is_scaled)
                    .fold(RBig::ONE, |own, k| own * RBig::from(k));
                if index < 0 {
                    RBig::ZERO
                } else {
                    self.expansion(series, at, index + 1)?.at(index) * scale
                }
            }
            Kind::Extract(series, index) => {
                let index = self.integer(index, at)?;
                self.expansion(series, at, index.max(0) + 1)?.at(index)
            }
            Kind::Entry(name, row, column) => {
                let place = [self.integer(row, at)?, self.integer(column, at)?];
                self.entry(*name, place)?
            }
            Kind::Parameter => self.y.clone(),
            Kind::Add(terms) => terms.iter().try_fold(RBig::ZERO, |sum, term| {
                let value = self.number(&term.expr, at)?;
                Some(if term.inverted { sum - value } else { sum + value })
            })?,
            // A term with the weight 0 needs no value.
            Kind::Multiply(factors) => {
                let (terms, weights): (Vec<_>, Vec<_>) =
                    factors.iter().partition(|f| f.expr.has_terms);
                weights.into_iter().chain(terms).try_fold(RBig::ONE, |product, factor| {
                    if product.is_zero() && factor.expr.has_terms && !factor.inverted {
                        return Some(product);
                    }
                    let value = self.number(&factor.expr, at)?;
                    if factor.inverted {
                        (!value.is_zero()).then(|| product / value)
                    } else {
                        Some(product * value)
                    }
                })?
            }
            Kind::Power(base, exponent) => {
                exact::power(&self.number(base, at)?, &self.number(exponent, at)?, 1 << 14).ok()?
            }
            Kind::Call(function, arguments) => {
                let values = arguments.iter().map(|argument| self.number(argument, at));
                function.of_exact(&values.collect::<Option<Vec<_>>>()?).ok()?
            }
            Kind::Compare(relation, a, b) => {
                u8::from(relation.holds(self.number(a, at)?.cmp(&self.number(b, at)?))).into()
            }
            Kind::If(test, yes, no) => {
                let holds = !self.number(test, at)?.is_zero();
                self.number(if holds { yes } else { no }, at)?
            }
            Kind::Fold(fold) => self.places(fold, at, None)?.iter().try_fold(
                u8::from(fold.is_product).into(),
                |total: RBig, place| {
                    let value = self.number(&fold.body, place)?;
                    Some(if fold.is_product { total * value } else { total + value })
                },
            )?,
            _ => return None,
        })
        .filter(|value| exact::bits(value) < 1 << 14)
    }

    /// A series up to O(x^`end`), with as many more coefficients on the way as that takes.
    pub(super) fn expansion(&mut self, expr: &Node, at: &Indices, end: i64) -> Option<Laurent> {
        let mut attempts =
            [0, 2, 8].into_iter().filter_map(|more| self.series(expr, at, end + more));
        attempts.find(|series| series.end() >= end).map(|series| series.before(end))
    }

    /// A series, from `length` coefficients of each of its leaves.
    pub(super) fn series(&mut self, expr: &Node, at: &Indices, length: i64) -> Option<Laurent> {
        let constant = |value| Laurent::monomial(value, 0, length);
        Some(match &expr.kind {
            _ if !expr.is_series => constant(self.number(expr, at)?),
            Kind::Variable(_) => Laurent::monomial(RBig::ONE, 1, length),
            Kind::Series(name) => {
                let known = &self.coefficients[*name];
                Laurent::new(0..length, |k| known.get(k as usize).cloned().unwrap_or_default())
            }
            Kind::Member(name, index) => {
                let index = self.integer(index, at)?;
                self.member(*name, index, length)?
            }
            // A name would have to be solved again.
            Kind::Along(Along::At, of, value) if !of.has_names => {
                let value = self.number(value, at)?;
                let outer = std::mem::replace(&mut self.y, value);
                let series = self.series(of, at, length);
                self.y = outer;
                series?
            }
            Kind::Substitute(_, outer, inner) => {
                self.series(outer, at, length)?.of(&self.series(inner, at, length)?, length)?
            }
            Kind::Derivative(_, of, order) => {
                let order = self.integer(order, at)?;
                (0..order).fold(self.series(of, at, length + order)?, |f, _| f.derivative())
            }
            Kind::Integral(_, of) => self.series(of, at, length)?.integral()?,
            Kind::Add(terms) => terms.iter().try_fold(constant(RBig::ZERO), |sum, term| {
                let sign = if term.inverted { RBig::NEG_ONE } else { RBig::ONE };
                Some(sum.plus(&self.series(&term.expr, at, length)?.scaled(&sign)))
            })?,
            // A weight is not looked at if it multiplies only powers that nobody asks for.
            Kind::Multiply(factors) => {
                let (series, weights): (Vec<_>, Vec<_>) =
                    factors.iter().partition(|f| f.expr.is_series);
                series.into_iter().chain(weights).try_fold(
                    constant(RBig::ONE),
                    |product, factor| {
                        if product.low >= length && !factor.expr.is_series {
                            return Some(product.before(product.low));
                        }
                        let value = self.series(&factor.expr, at, length)?;
                        Some(product.times(&if factor.inverted {
                            value.power(&RBig::NEG_ONE, length)?
                        } else {
                            value
                        }))
                    },
                )?
            }
            Kind::Power(base, exponent) if exponent.is_series => {
                let log = functions::elementary(
                    Elementary::Log,
                    &self.series(base, at, length)?,
                    length,
                )?;
                functions::elementary(
                    Elementary::Exp,
                    &log.times(&self.series(exponent, at, length)?),
                    length,
                )?
            }
            Kind::Power(base, exponent) => {
                self.series(base, at, length)?.power(&self.number(exponent, at)?, length)?
            }
            Kind::Call(function, arguments) => {
                let second = arguments.get(1).and_then(|second| self.number(second, at));
                functions::apply(
                    function.meaning,
                    &self.series(&arguments[0], at, length)?,
                    second,
                    length,
                )?
            }
            Kind::If(test, yes, no) => {
                let holds = !self.number(test, at)?.is_zero();
                self.series(if holds { yes } else { no }, at, length)?
            }
            // The order of term k of an endless one is taken to be at least k/2 − 2.
            Kind::Fold(fold) => {
                let mut total = constant(u8::from(fold.is_product).into());
                for place in self.places(fold, at, Some(2 * length + 4))? {
                    let term = self.series(&fold.body, &place, length)?;
                    total = if fold.is_product { total.times(&term) } else { total.plus(&term) };
                }
                if matches!(fold.extent, Extent::Endless(..)) {
                    total.before(length)
                } else {
                    total
                }
            }
            _ => return None,
        })
    }
}
