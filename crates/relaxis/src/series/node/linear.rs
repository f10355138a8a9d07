//! Linear combinations of shifted series, and the unknowns and sums that are made of one.

use super::form::is_noise;
use super::not_invertible;
use super::{Form, Head, Lead, Made, NodeId, Outcome, Step, Store, Stream, Variable, Wait};
use crate::function::Reciprocals;
use crate::index::UNREACHED;
use crate::ring::Ring;
use crate::series::decide::may_be_zero;
use crate::{Error, ErrorKind};
use std::collections::BTreeMap;

/// `scale · x^start · stream`.
#[derive(Clone, PartialEq)]
pub(crate) struct Summand<E> {
    pub scale: E,
    is_one: bool,
    pub start: usize,
    pub stream: Stream,
}

impl<E: Clone> Summand<E> {
    /// The scale, unless it is 1.
    pub fn factor(&self) -> Option<&E> {
        (!self.is_one).then_some(&self.scale)
    }

    #[inline(always)]
    pub fn times<R: Ring<Elem = E>>(&self, ring: &R, input: &E) -> E {
        if self.is_one { input.clone() } else { ring.mul(&self.scale, input) }
    }
}

/// What coefficient k is divided by.
pub(crate) enum Divisor<E> {
    One,
    /// By k plus this. Where that is 0, the dividend must be 0 too.
    Index(i64),
    Lead(Lead<E>),
    /// The inverse of a lead that has turned out to be a unit.
    Inverse(Lead<E>, E),
}

/// A polynomial plus multiples of shifted streams, over a divisor. A stream may be the node's own,
/// which makes a linear recurrence.
pub(crate) struct Linear<E> {
    pub summands: Vec<Summand<E>>,
    pub(super) polynomial: BTreeMap<usize, E>,
    /// The polynomial is zero from here on, but for terms that no run reaches.
    polynomial_end: usize,
    pub divisor: Divisor<E>,
    /// Replaces coefficient 0.
    pub head: Option<(Head<E>, Lead<E>)>,
}

impl<E: Clone + PartialEq + std::fmt::Debug + 'static> Linear<E> {
    pub fn new() -> Self {
        Self {
            summands: Vec::new(),
            polynomial: BTreeMap::new(),
            polynomial_end: 0,
            divisor: Divisor::One,
            head: None,
        }
    }

    pub fn add_stream<R: Ring<Elem = E>>(
        &mut self,
        ring: &R,
        scale: E,
        start: i64,
        stream: Stream,
    ) {
        if let Ok(start @ ..UNREACHED) = usize::try_from(start) {
            self.summands.push(Summand { is_one: scale == ring.one(), scale, start, stream });
        }
    }

    pub fn add_monomial<R: Ring<Elem = E>>(&mut self, ring: &R, value: &E, index: i64) {
        if let Ok(index @ ..UNREACHED) = usize::try_from(index) {
            let sum = self.polynomial.entry(index).or_insert_with(|| ring.zero());
            *sum = ring.add(sum, value);
            self.polynomial_end = self.polynomial_end.max(index + 1);
        }
    }

    pub fn has_parts_of(&self, other: &Self) -> bool {
        self.summands == other.summands && self.polynomial == other.polynomial
    }

    /// How many multiplications a coefficient takes.
    pub fn width(&self) -> usize {
        self.summands.len()
    }

    pub fn inputs(&self) -> Vec<NodeId> {
        let divisor = match &self.divisor {
            Divisor::Lead(lead) | Divisor::Inverse(lead, _) => Some(lead),
            _ => None,
        };
        let leads = self.head.iter().map(|head| &head.1).chain(divisor).map(|lead| lead.stream);
        self.summands.iter().map(|summand| summand.stream).chain(leads).map(|s| s.node).collect()
    }

    /// Whether `value`, which is coefficient `k`, is only what rounding left of a cancellation.
    pub fn is_noise<R>(&self, ring: &R, stores: &[Store<E>], k: usize, value: &E) -> bool
    where
        R: Ring<Elem = E>,
    {
        let divided = |term: E| match &self.divisor {
            _ if k == 0 && self.head.is_some() => None,
            Divisor::Inverse(_, inverse) => Some(ring.mul(&term, inverse)),
            Divisor::Index(first) => ring.divide(&term, &ring.integer(first + k as i64)),
            _ => Some(term),
        };
        let terms = self.summands.iter().filter_map(|Summand { scale, start, stream, .. }| {
            let input = stores[stream.node].values.get(stream.skip + k.checked_sub(*start)?)?;
            divided(ring.mul(scale, input))
        });
        R::ROUNDS && { terms }.any(|term| is_noise(ring, value, &term))
    }

    #[inline(always)]
    pub(super) fn quick<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        stores: &[Store<E>],
        reciprocals: &mut Reciprocals<R>,
        k: usize,
    ) -> Option<E> {
        let constant = if k < self.polynomial_end { self.polynomial.get(&k) } else { None };
        let mut sum = constant.cloned().unwrap_or_else(|| ring.zero());
        for summand @ Summand { start, stream, .. } in &self.summands {
            let Some(index) = k.checked_sub(*start) else { continue };
            let input = stores[stream.node].values.get(stream.skip + index)?;
            sum = ring.add(&sum, &summand.times(ring, input));
        }
        match &self.divisor {
            Divisor::One => Some(sum),
            Divisor::Inverse(_, inverse) => Some(ring.mul(&sum, inverse)),
            Divisor::Index(first) => {
                let index = usize::try_from(first + k as i64).ok().filter(|&index| index > 0)?;
                reciprocals.divide(&sum, index).ok()
            }
            Divisor::Lead(_) => None,
        }
    }

    pub(super) fn step<R: Ring<Elem = E>>(&mut self, cx: &mut Step<'_, R>) -> Outcome<E> {
        let (ring, k) = (cx.ring, cx.index);
        if let (0, Some((head, lead))) = (k, &self.head) {
            return Ok(Made::One(head.apply(ring, lead.form(cx)?)?));
        }
        let summands = || self.summands.iter().filter(|summand| summand.start <= k);
        for summand in summands() {
            cx.want(summand.stream, k - summand.start + 1)?;
        }
        cx.ready()?;
        let mut sum = Form::new(self.polynomial.get(&k).cloned().unwrap_or_else(|| ring.zero()));
        for summand in summands() {
            sum.add_scaled(ring, &summand.scale, &cx.form(summand.stream, k - summand.start));
        }
        self.divide(cx, sum).map(Made::One)
    }

    fn divide<R>(&mut self, cx: &mut Step<'_, R>, sum: Form<E>) -> Result<Form<E>, Wait>
    where
        R: Ring<Elem = E>,
    {
        let ring = cx.ring;
        let divisor = match &self.divisor {
            Divisor::One => return Ok(sum),
            Divisor::Inverse(_, inverse) => return Ok(sum.scaled(ring, inverse)),
            Divisor::Index(first) => match first + cx.index as i64 {
                0 if !sum.is_constant() || may_be_zero(ring, &sum.constant) => return Ok(sum),
                0 => {
                    let message = "the integral of 1/x is a logarithm, not a power series";
                    return Err(Error::new(ErrorKind::NotPowerSeries, message).into());
                }
                index => {
                    if index > 0
                        && let Ok(inverse) = cx.work.reciprocals.divide(&ring.one(), index as usize)
                    {
                        return Ok(sum.scaled(ring, &inverse));
                    }
                    ring.integer(index)
                }
            },
            Divisor::Lead(lead) => {
                let divisor = lead.form(cx)?;
                if !divisor.is_constant() {
                    let mut quotient = sum.tangle(ring);
                    quotient.entangle(divisor.variables());
                    return Ok(quotient);
                }
                if let Some(inverse) = ring.inverse(&divisor.constant) {
                    self.divisor = Divisor::Inverse(lead.clone(), inverse);
                    return self.divide(cx, sum);
                }
                divisor.constant
            }
        };
        // An index is named as it is, and not by its residue.
        let failure = || match self.divisor {
            Divisor::Index(first) => {
                Error::not_invertible(first + cx.index as i64, ring.characteristic())
            }
            _ => not_invertible(ring, &divisor),
        };
        if let Some(inverse) = ring.inverse(&divisor) {
            Ok(sum.scaled(ring, &inverse))
        } else if sum.is_constant() {
            let quotient = ring.divide(&sum.constant, &divisor);
            Ok(Form::new(quotient.ok_or_else(failure)?))
        } else {
            cx.work.obstacle.get_or_insert_with(failure);
            Ok(sum.tangle(ring))
        }
    }
}

/// An unknown. Its coefficients are fixed, or follow from its body, or come from the solver.
pub(crate) struct Unknown<E> {
    pub unknown: usize,
    pub body: Option<Linear<E>>,
    /// Coefficients that were stated, or found out of order.
    pub fixed: BTreeMap<usize, E>,
    /// The body is not used before this index, so that the solver checks what was stated.
    pub explicit_from: usize,
}

impl<E: Clone + PartialEq + std::fmt::Debug + 'static> Unknown<E> {
    pub(super) fn step<R: Ring<Elem = E>>(&mut self, cx: &mut Step<'_, R>) -> Outcome<E> {
        if let Some(value) = self.fixed.get(&cx.index) {
            return Ok(Made::One(Form::new(value.clone())));
        }
        if cx.symbolic {
            let variable = Variable { index: cx.index, unknown: self.unknown };
            cx.work.met.push(variable);
            return Ok(Made::One(Form::variable(cx.ring, variable)));
        }
        match &mut self.body {
            Some(body) if cx.index >= self.explicit_from => body.step(cx),
            _ => Err(Wait::Solve),
        }
    }
}

/// An infinite sum, whose body gains terms as they come to matter.
pub(crate) struct Sum<E> {
    pub body: Linear<E>,
    pub payload: usize,
    /// The exponent of coefficient 0.
    pub offset: i64,
    /// How many terms the body holds.
    pub terms: usize,
    /// How many coefficients those terms are enough for.
    pub complete: usize,
    /// The nodes that were made for the terms, by the exponent at which those were added.
    pub parts: Vec<(usize, std::ops::Range<NodeId>)>,
}

impl<E: Clone + PartialEq + std::fmt::Debug + 'static> Sum<E> {
    pub(super) fn step<R: Ring<Elem = E>>(&mut self, cx: &mut Step<'_, R>) -> Outcome<E> {
        if cx.index < self.complete { self.body.step(cx) } else { Err(Wait::Terms) }
    }
}
