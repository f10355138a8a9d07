//! Expressions as quotients of polynomials, or as linear forms in unknown series with such factors.

use std::collections::HashMap;
use std::ops::Range;

use super::not_rational;
use super::ratio::{Algebra, Ratio, degree};
use crate::equation::form::*;
use crate::equation::limits::{MAX_DEPTH, MAX_MEMBERS, MAX_ORDER};
use crate::equation::lower::Coefficients;
use crate::equation::number::{Evaluator, Number};
use crate::{Error, Result};

/// Any series p/`below`, where all powers of x in p are below `end`. The first terms of a sequence
/// leave such a rest.
#[derive(Clone)]
pub(super) struct Rest<E> {
    pub end: i64,
    pub below: Vec<E>,
}

/// `known` + `rest` + Σ factor·unknown.
#[derive(Clone)]
pub(super) struct Linear<E> {
    pub known: Ratio<E>,
    pub rest: Option<Rest<E>>,
    pub unknowns: Vec<(NameId, Ratio<E>)>,
}

impl<E> From<Ratio<E>> for Linear<E> {
    fn from(known: Ratio<E>) -> Self {
        Self { known, rest: None, unknowns: Vec::new() }
    }
}

impl<E> Linear<E> {
    fn is_known(&self) -> bool {
        self.rest.is_none() && self.unknowns.is_empty()
    }

    pub fn known(self) -> Result<Ratio<E>> {
        if self.is_known() { Ok(self.known) } else { Err(not_rational()) }
    }
}

/// What reads one member of a sum or product.
pub(super) type Member<'m, T, E> = &'m dyn Fn(&mut T, &Expr, &Indices) -> Result<Linear<E>>;

pub(super) struct Reader<'a, 'e, R: Coefficients> {
    pub algebra: Algebra<'a, R>,
    pub evaluator: &'a mut Evaluator<'e>,
    /// Whether infinite sums count. Only a run can tell that they converge where they stand.
    pub sums_all: bool,
    named: HashMap<NameId, Linear<R::Elem>>,
    /// The depth of the definitions that are being read, and the members of sums and products so far.
    depth: usize,
    pub members: u64,
}

impl<'a, 'e, R: Coefficients> Reader<'a, 'e, R> {
    /// A reader of polynomials with up to `longest` terms.
    pub fn new(ring: &'a R, evaluator: &'a mut Evaluator<'e>, longest: usize) -> Self {
        let (algebra, named) = (Algebra::whole(ring, longest), HashMap::new());
        Self { algebra, evaluator, sums_all: false, named, depth: 0, members: 0 }
    }

    pub fn series(&mut self, expr: &Expr, at: &Indices) -> Result<Linear<R::Elem>> {
        self.operation(expr, at).map_err(|error| error.at_span(expr.span.clone()))
    }

    pub fn ratio(&mut self, expr: &Expr, at: &Indices) -> Result<Ratio<R::Elem>> {
        self.series(expr, at)?.known().map_err(|error| error.at_span(expr.span.clone()))
    }

    fn operation(&mut self, expr: &Expr, at: &Indices) -> Result<Linear<R::Elem>> {
        let ring = self.algebra.ring;
        let known = match &expr.kind {
            _ if !expr.is_series => match self.evaluator.value(expr, at)? {
                Number::Small(0) => Ratio::zero(),
                value => Ratio::polynomial(0, vec![ring.element(&value)?]),
            },
            Kind::Variable(_) => Ratio { shift: 1, ..self.algebra.one() },
            Kind::Series(name) => return self.named(*name),
            Kind::Add(terms) => return self.sum(terms, at, &Self::series),
            Kind::Multiply(factors) => {
                let mut all = None;
                for Operand { inverted, expr } in factors {
                    let mut next = self.series(expr, at)?;
                    if *inverted {
                        next = self.algebra.inverse(next.known()?)?.into();
                    }
                    all = Some(if let Some(all) = all { self.times(all, next)? } else { next });
                }
                return all.ok_or_else(not_rational);
            }
            Kind::Power(base, exponent) if !exponent.is_series => {
                let Number::Small(count) = self.evaluator.number(exponent, at)? else {
                    return Err(not_rational());
                };
                let base = self.ratio(base, at)?;
                self.algebra.power(&base, count)?
            }
            Kind::Substitute(_, outer, inner) => {
                let (outer, inner) = (self.ratio(outer, at)?, self.ratio(inner, at)?);
                self.algebra.compose(&outer, &inner)?
            }
            Kind::Derivative(_, of, order) => {
                let Number::Small(count @ 0..=MAX_ORDER) = self.evaluator.number(order, at)? else {
                    return Err(not_rational());
                };
                (0..count).try_fold(self.ratio(of, at)?, |f, _| self.algebra.derivative(f))?
            }
            Kind::If(test, yes, no) => {
                let holds = self.evaluator.admits(Some(test), at)?;
                return self.series(if holds { yes } else { no }, at);
            }
            Kind::Fold(fold @ Fold { extent: Extent::Between(..), .. }) => {
                let range = self.range(fold, at)?;
                return self.fold(fold, range, at, &Self::series);
            }
            Kind::Fold(fold) if self.sums_all => return self.endless(fold, at),
            _ => return Err(not_rational()),
        };
        Ok(known.into())
    }

    pub fn unknown(&self, name: NameId) -> Linear<R::Elem> {
        Linear { unknowns: vec![(name, self.algebra.one())], ..Ratio::zero().into() }
    }

    /// An input, a series whose definition needs no unknown, or else an unknown.
    pub fn named(&mut self, name: NameId) -> Result<Linear<R::Elem>> {
        if let Some(value) = self.named.get(&name) {
            return Ok(value.clone());
        }
        let (model, mut value) = (self.evaluator.model, self.unknown(name));
        if model.role(name) == Role::Input {
            value = self.input(name, 0)?.into();
        } else if let Some(Equation { right, .. }) =
            model.equations.iter().find(|equation| equation.defines == Some(name))
            && self.depth + right.depth < MAX_DEPTH / 4
        {
            self.named.insert(name, value.clone());
            self.depth += right.depth;
            let known = self.ratio(right, &Indices::default());
            self.depth -= right.depth;
            value = known.map_or(value, Linear::from);
        }
        self.named.insert(name, value.clone());
        Ok(value)
    }

    /// The values of an input from index `first` on.
    pub fn input(&mut self, name: NameId, first: i64) -> Result<Ratio<R::Elem>> {
        let (values, ring) = (self.evaluator.memory.input(name), self.algebra.ring);
        if values.is_unfinished() {
            // This is the error for a value past its end.
            values.entry(values.len())?;
        }
        let is_nonzero = |&k: &usize| values.rational(k).is_none_or(|value| !value.is_zero());
        let end = (0..values.len()).rfind(is_nonzero).map_or(0, |last| last + 1);
        let start = (first.clamp(0, end as i64) as usize..end).find(is_nonzero).unwrap_or(end);
        self.algebra.admit(end - start)?;
        let element = |k: usize| match values.words() {
            Some(words) => Ok(ring.word(words[k])),
            None => ring.element(&self.evaluator.term_value(name, k as i64)?),
        };
        Ok(Ratio::polynomial(
            start as i64 - first,
            (start..end).map(element).collect::<Result<_>>()?,
        ))
    }

    /// The indices of a finite sum or product.
    pub fn range(&mut self, fold: &Fold, at: &Indices) -> Result<Range<i64>> {
        let mut all = self.evaluator.range(&fold.extent, at)?;
        let (count, first) = (all.size_hint().0 as u64, all.next().unwrap_or(0));
        self.members = self.members.saturating_add(count);
        if self.members > MAX_MEMBERS {
            return Err(Error::exceeded("this sum or product is too long", MAX_MEMBERS, "terms"));
        }
        Ok(first..first + count as i64)
    }

    /// The members of a sum or product in `range`, joined by halves.
    pub fn fold(
        &mut self,
        fold: &Fold,
        range: Range<i64>,
        at: &Indices,
        member: Member<Self, R::Elem>,
    ) -> Result<Linear<R::Elem>> {
        if range.end - range.start > 1 {
            let half = range.start.midpoint(range.end);
            let low = self.fold(fold, range.start..half, at, member)?;
            let high = self.fold(fold, half..range.end, at, member)?;
            return if fold.is_product { self.times(low, high) } else { self.plus(low, high) };
        }
        let mut at = *at;
        at[fold.slot] = range.start;
        if !range.is_empty() && self.evaluator.admits(fold.filter.as_ref(), &at)? {
            return member(self, &fold.body, &at);
        }
        Ok(if fold.is_product { self.algebra.one() } else { Ratio::zero() }.into())
    }

    pub fn sum(
        &mut self,
        terms: &[Operand],
        at: &Indices,
        member: Member<Self, R::Elem>,
    ) -> Result<Linear<R::Elem>> {
        match terms {
            [] => Ok(Ratio::zero().into()),
            [Operand { inverted: false, expr }] => member(self, expr, at),
            [Operand { expr, .. }] => {
                let (term, sign) = (member(self, expr, at)?, vec![self.algebra.ring.integer(-1)]);
                self.scaled(term, &Ratio::polynomial(0, sign))
            }
            _ => {
                let (low, high) = terms.split_at(terms.len() / 2);
                let (low, high) = (self.sum(low, at, member)?, self.sum(high, at, member)?);
                self.plus(low, high)
            }
        }
    }

    pub fn plus(&mut self, mut a: Linear<R::Elem>, b: Linear<R::Elem>) -> Result<Linear<R::Elem>> {
        a.known = self.algebra.plus(a.known, b.known)?;
        a.rest = match (a.rest, b.rest) {
            (Some(a), Some(b)) => Some(self.both(a, b)?),
            (a, b) => a.or(b),
        };
        for (name, mut factor) in b.unknowns {
            if let Some(place) = a.unknowns.iter().position(|own| own.0 == name) {
                factor = self.algebra.plus(a.unknowns.swap_remove(place).1, factor)?;
            }
            a.unknowns.push((name, factor));
        }
        Ok(a)
    }

    /// The sum of two rests.
    pub fn both(&mut self, a: Rest<R::Elem>, b: Rest<R::Elem>) -> Result<Rest<R::Elem>> {
        let end = (a.end + degree(&b.below) as i64).max(b.end + degree(&a.below) as i64);
        Ok(Rest { end, below: self.algebra.common(a.below, &b.below)? })
    }

    fn times(&mut self, a: Linear<R::Elem>, b: Linear<R::Elem>) -> Result<Linear<R::Elem>> {
        if b.is_known() { self.scaled(a, &b.known) } else { self.scaled(b, &a.known()?) }
    }

    pub fn scaled(&mut self, a: Linear<R::Elem>, by: &Ratio<R::Elem>) -> Result<Linear<R::Elem>> {
        let mut product = Linear::from(self.algebra.times(a.known, by)?);
        if let Some(Rest { end, below }) = a.rest {
            let (end, below) =
                (end + by.shift + degree(&by.above) as i64, self.algebra.common(below, &by.below)?);
            product.rest = Some(Rest { end, below });
        }
        for (name, factor) in a.unknowns {
            product.unknowns.push((name, self.algebra.times(factor, by)?));
        }
        Ok(product)
    }
}
