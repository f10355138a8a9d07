//! The values of a number at consecutive indices, as a linear form in the series of the sequences.

use super::not_rational;
use super::ratio::Ratio;
use super::read::{Linear, Reader, Rest};
use crate::Result;
use crate::equation::builtins::{Meaning, exact};
use crate::equation::form::*;
use crate::equation::lower::Coefficients;
use crate::equation::lower::stream::settle;
use crate::equation::number::{Evaluator, Number};
use crate::equation::rewrite::replace;
use crate::ring::exact::big::RBig;

/// The most terms n^j·r^n that a closed form is multiplied out into, and the most bits in an r.
const MAX_MODES: usize = 256;
const MAX_RATIO_BITS: usize = 1 << 12;

/// The r of the terms n^j·r^n in a closed form, each with one more than its highest j.
type Modes = Vec<(RBig, usize)>;

fn merged(all: impl Iterator<Item = (RBig, usize)>) -> Option<Modes> {
    let mut modes = Modes::new();
    for (ratio, count) in all {
        match modes.iter_mut().find(|mode| mode.0 == ratio) {
            Some(mode) => mode.1 = mode.1.max(count),
            None => modes.push((ratio, count)),
        }
        (modes.iter().map(|mode| mode.1).sum::<usize>() <= MAX_MODES).then_some(())?;
    }
    modes.iter().all(|mode| exact::bits(&mode.0) <= MAX_RATIO_BITS).then_some(modes)
}

fn multiplied(a: &Modes, b: &Modes) -> Option<Modes> {
    merged(a.iter().flat_map(|(r, i)| b.iter().map(move |(s, j)| (r * s, i + j - 1))))
}

/// The modes of a number as the index in `slot` varies, if it is such a closed form.
fn modes(evaluator: &mut Evaluator, expr: &Expr, slot: usize, at: &Indices) -> Option<Modes> {
    let mut inner = |expr: &Expr| modes(evaluator, expr, slot, at);
    let polynomial = |degree: usize| vec![(RBig::ONE, degree + 1)];
    let (base, count) = match (&expr.kind, expr.call()) {
        _ if !expr.uses(slot) => return Some(polynomial(0)),
        (Kind::Index(_), _) => return Some(polynomial(1)),
        (Kind::Add(terms), _) => {
            let each = terms.iter().map(|term| inner(&term.expr)).collect::<Option<Vec<_>>>()?;
            return merged(each.into_iter().flatten());
        }
        (Kind::Multiply(factors), _) => {
            return factors.iter().try_fold(polynomial(0), |all, factor| {
                match (&inner(&factor.expr)?[..], factor.inverted) {
                    (own, false) => multiplied(&all, &own.to_vec()),
                    ([(ratio, 1)], true) => multiplied(&all, &vec![(RBig::ONE / ratio, 1)]),
                    _ => None,
                }
            });
        }
        (Kind::Power(base, exponent), _) if !base.uses(slot) => {
            let base = evaluator.number(base, at).ok()?.exact().filter(|base| !base.is_zero())?;
            let slope = Affine::of(exponent)?.slopes[slot].into();
            return Some(vec![(exact::power(&base, &slope, MAX_RATIO_BITS).ok()?, 1)]);
        }
        (Kind::Power(base, count), _) => (inner(base)?, count),
        (_, Some((Meaning::Binomial, [top, count]))) if Affine::of(top).is_some() => {
            (polynomial(1), count)
        }
        _ => return None,
    };
    let Number::Small(count @ 0..) =
        evaluator.number(count, at).ok().filter(|_| !count.uses(slot))?
    else {
        return None;
    };
    (count < MAX_MODES as i64).then_some(())?;
    (0..count).try_fold(polynomial(0), |all, _| multiplied(&all, &base))
}

impl<R: Coefficients> Reader<'_, '_, R> {
    /// Σ w(k)·x^(s·k + c) without end.
    pub fn endless(&mut self, fold: &Fold, at: &Indices) -> Result<Linear<R::Elem>> {
        let (powers, weights): (Vec<_>, Vec<_>) =
            factors(&fold.body).into_iter().partition(|factor| factor.expr.is_series);
        let (Extent::Endless(first, 1), None, false, [Operand { inverted: false, expr: power }]) =
            (&fold.extent, &fold.filter, fold.is_product, &powers[..])
        else {
            return Err(not_rational());
        };
        let Kind::Power(x, exponent) = &power.kind else { return Err(not_rational()) };
        let stride = Affine::of(exponent).map_or(0, |line| line.slopes[fold.slot]);
        let (mut at, mut from) = (*at, self.small(first, at)?);
        at[fold.slot] = from;
        let weight = settle(&product(weights, &fold.body.span), fold.slot, &mut from);
        if stride < 1 || from > at[fold.slot] || !matches!(x.kind, Kind::Variable(_)) {
            return Err(not_rational());
        }
        let mut values = self.values(&weight, fold.slot, &at)?;
        if stride > 1 {
            let power = Ratio { shift: stride, ..self.algebra.one() };
            values = self.algebra.compose(&values.known()?, &power)?.into();
        }
        let front = Ratio { shift: self.small(exponent, &at)?, ..self.algebra.one() };
        self.scaled(values, &front)
    }

    /// The value of an index, if a few of its size can be added up.
    fn small(&mut self, expr: &Expr, at: &Indices) -> Result<i64> {
        let value = self.evaluator.integer(expr, at, "an index")?;
        if value.unsigned_abs() < 1 << 32 { Ok(value) } else { Err(not_rational()) }
    }

    /// Σ expr·x^i, where the index in `slot` is i more than in `at`.
    pub fn values(&mut self, expr: &Expr, slot: usize, at: &Indices) -> Result<Linear<R::Elem>> {
        self.values_of(expr, slot, at).map_err(|error| error.at_span(expr.span.clone()))
    }

    fn values_of(&mut self, expr: &Expr, slot: usize, at: &Indices) -> Result<Linear<R::Elem>> {
        if let Some(modes) = modes(self.evaluator, expr, slot, at) {
            return self.closed(expr, &modes, slot, at).map(Linear::from);
        }
        let slope = |index: &Expr| Affine::of(index).map(|line| line.slopes[slot]);
        let inner = |this: &mut Self, expr: &Expr, at: &Indices| this.values(expr, slot, at);
        let (series, index) = match &expr.kind {
            Kind::Add(terms) => return self.sum(terms, at, &inner),
            Kind::Multiply(list) => {
                let (own, constants): (Vec<_>, Vec<_>) =
                    list.iter().cloned().partition(|factor| factor.expr.uses(slot));
                let [Operand { inverted: false, expr }] = &own[..] else {
                    return Err(not_rational());
                };
                let (values, factor) = (inner(self, expr, at)?, product(constants, &expr.span));
                let factor = self.ratio(&factor, at)?;
                return self.scaled(values, &factor);
            }
            Kind::Fold(
                fold @ Fold { is_product: false, extent: Extent::Between(first, last), .. },
            ) if fold
                .filter
                .as_ref()
                .is_none_or(|filter| !filter.uses(slot) && !first.uses(slot)) =>
            {
                // A range that moves with the index stands still for k − n.
                let speed = slope(first).filter(|&own| slope(last) == Some(own));
                let speed = if first.uses(slot) || last.uses(slot) { speed } else { Some(0) };
                let mut moved = Affine::new(fold.slot, 1, 0);
                moved.slopes[slot] = speed.ok_or_else(not_rational)?;
                let (range, by) = (self.range(fold, at)?, moved.slopes[slot] * at[slot]);
                let fold = Fold { body: replace(&fold.body, fold.slot, moved), ..fold.clone() };
                return self.fold(&fold, range.start - by..range.end - by, at, &inner);
            }
            Kind::Term(name, index) if slope(&index[0]) == Some(1) => {
                let index = self.small(&index[0], at)?;
                if self.evaluator.model.role(*name) == Role::Input {
                    return self.input(*name, index).map(Linear::from);
                }
                (self.unknown(*name), index)
            }
            Kind::Coefficient { series, index, is_scaled: false, .. }
                if slope(index) == Some(1) =>
            {
                (self.series(series, at)?, self.small(index, at)?)
            }
            _ => return Err(not_rational()),
        };
        let back = Ratio { shift: -index, ..self.algebra.one() };
        let (values, rest) =
            (self.scaled(series, &back)?, Rest { end: 0.max(-index), below: vec![] });
        self.plus(values, Linear { rest: Some(rest), ..Ratio::zero().into() })
    }

    /// The series of a closed form, from its denominator and its first values.
    fn closed(
        &mut self,
        expr: &Expr,
        modes: &Modes,
        slot: usize,
        at: &Indices,
    ) -> Result<Ratio<R::Elem>> {
        let (ring, mut at) = (self.algebra.ring, *at);
        let (mut below, mut values) = (Vec::new(), Vec::new());
        for (ratio, count) in modes {
            let factor = [ring.one(), ring.element(&(-ratio).into())?];
            for _ in 0..*count {
                below = self.algebra.common(below, &factor)?;
                values.push(self.evaluator.number(expr, &at)?);
                at[slot] += 1;
            }
        }
        if values.iter().all(|value| *value == Number::Small(0)) {
            return Ok(Ratio::zero());
        }
        let values = values.iter().map(|value| ring.element(value)).collect::<Result<_>>()?;
        let mut above = self.algebra.scale(values, &below)?;
        above.truncate(below.len() - 1);
        Ok(Ratio { shift: 0, above, below })
    }
}
