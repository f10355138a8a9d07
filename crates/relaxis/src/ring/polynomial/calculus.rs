//! Substitution and calculus in y. Each is `None` where a truncated ring lacks what it needs.

use super::{Polynomial, Polynomials};
use crate::index::clamped;
use crate::ring::Ring;

impl<R: Ring> Polynomials<R> {
    /// a(`value`).
    pub(crate) fn at(
        &self,
        a: &Polynomial<R::Elem>,
        value: &Polynomial<R::Elem>,
    ) -> Option<Polynomial<R::Elem>> {
        (self.end.is_none() || value.low > 0 || self.is_zero(value)).then_some(())?;
        if a.has_overflowed() {
            return Some(a.clone());
        }
        let (rest, power) =
            (self.composed(&a.values, value), self.pow(value, a.low.unsigned_abs()));
        if a.low < 0 { self.divide(&rest, &power) } else { Some(self.mul(&rest, &power)) }
    }

    fn composed(&self, values: &[R::Elem], inner: &Polynomial<R::Elem>) -> Polynomial<R::Elem> {
        let (base, stride) = (&self.base, clamped(inner.low.saturating_abs()));
        match (values, &inner.values[..]) {
            ([] | [_], _) => self.make(0, values),
            (_, [ratio]) if stride < super::element::MAX_WIDTH / values.len() => {
                let (mut spread, mut power) =
                    (vec![base.zero(); (values.len() - 1) * stride + 1], base.one());
                for (k, value) in values.iter().enumerate() {
                    spread[k * stride] = base.add(&spread[k * stride], &base.mul(value, &power));
                    power = base.mul(&power, ratio);
                }
                if inner.low < 0 {
                    spread.reverse();
                }
                self.make(inner.low.min(0) * (values.len() - 1) as i64, &spread)
            }
            _ => {
                let (lower, upper) = values.split_at(values.len() / 2);
                let upper =
                    self.mul(&self.composed(upper, inner), &self.pow(inner, lower.len() as u64));
                self.add(&self.composed(lower, inner), &upper)
            }
        }
    }

    pub(crate) fn derivative(&self, a: &Polynomial<R::Elem>) -> Option<Polynomial<R::Elem>> {
        self.end.is_none().then_some(())?;
        self.termwise(a, -1, |value, power| Some(self.base.mul(value, &self.base.integer(power))))
    }

    pub(crate) fn integral(&self, a: &Polynomial<R::Elem>) -> Option<Polynomial<R::Elem>> {
        self.termwise(a, 1, |value, power| match self.base.is_zero(value) {
            true => Some(value.clone()),
            false => self.base.divide(value, &self.base.integer(power + 1)),
        })
    }

    fn termwise(
        &self,
        a: &Polynomial<R::Elem>,
        shift: i64,
        change: impl Fn(&R::Elem, i64) -> Option<R::Elem>,
    ) -> Option<Polynomial<R::Elem>> {
        let values = a.values.iter().zip(a.low..).map(|(value, power)| change(value, power));
        let values = values.collect::<Option<Vec<_>>>()?;
        Some(if a.has_overflowed() { a.clone() } else { self.make(a.low + shift, &values) })
    }

    /// The coefficient of y^`power`, as a constant.
    pub(crate) fn coefficient(
        &self,
        a: &Polynomial<R::Elem>,
        power: i64,
    ) -> Option<Polynomial<R::Elem>> {
        self.end.is_none_or(|end| power < end).then_some(())?;
        let place = usize::try_from(power.saturating_sub(a.low)).unwrap_or(usize::MAX);
        let value = a.values.get(place..).and_then(|rest| rest.get(..1)).unwrap_or_default();
        Some(if a.has_overflowed() { a.clone() } else { self.make(0, value) })
    }
}
