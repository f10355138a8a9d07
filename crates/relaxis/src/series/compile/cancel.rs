//! Quotients such as (1 − A^n)/(1 − A), in which the divisor cancels.
//!
//! Dividing them as series would need the order of the divisor, which may itself depend on the
//! quotient. As polynomials in A they need nothing.

use super::value::{Term, Value};
use crate::ring::Ring;
use crate::series::System;
use crate::series::decide::{is_zero, may_divide};
use crate::series::machine::{Flow, Machine};
use crate::series::node::Stream;
use std::collections::BTreeMap;

/// The highest power that is looked at.
const MAX_DEGREE: usize = 1 << 12;

/// For each power of x, a dense polynomial in one stream.
type Slices<E> = BTreeMap<i64, Vec<E>>;

impl<R: Ring> Machine<R> {
    /// `stream` as a power of another, which may be itself.
    fn as_power(&self, stream: Stream) -> (Stream, usize) {
        self.net.compiled.powers.get(&stream).copied().unwrap_or((stream, 1))
    }

    /// Notes that `product` is `a` times `b`.
    pub(super) fn note_power(&mut self, product: Stream, a: Stream, b: Stream) {
        let (a, b) = (self.as_power(a), self.as_power(b));
        if a.0 == b.0 && a.1 + b.1 <= MAX_DEGREE {
            self.net.compiled.powers.insert(product, (a.0, a.1 + b.1));
        }
    }

    fn slices(&self, value: &Value<R::Elem>, base: Stream) -> Option<Slices<R::Elem>> {
        let mut slices: Slices<_> =
            value.polynomial.iter().map(|(k, c)| (*k, vec![c.clone()])).collect();
        for Term { scale, shift, stream } in &value.terms {
            let (_, degree) = Some(self.as_power(*stream)).filter(|power| power.0 == base)?;
            let slice = slices.entry(*shift).or_default();
            slice.resize(slice.len().max(degree + 1), self.ring.zero());
            slice[degree] = self.ring.add(&slice[degree], scale);
        }
        Some(slices)
    }

    /// `a`/`b` if both are polynomials in one series that depends on an unknown, and `b` has
    /// several terms and divides `a`. `b` has no denominator.
    pub(super) fn cancel(
        &mut self,
        system: &System<R>,
        a: &Value<R::Elem>,
        b: &Value<R::Elem>,
    ) -> Flow<Option<Value<R::Elem>>> {
        if R::ROUNDS || b.width() < 2 || self.is_known(b) {
            return Ok(None);
        }
        let (ring, base) = (self.ring.clone(), self.as_power(b.terms[0].stream).0);
        let (Some(above), Some(mut below)) = (self.slices(a, base), self.slices(b, base)) else {
            return Ok(None);
        };
        let Some((order, divisor)) = below.pop_first().filter(|_| below.is_empty()) else {
            return Ok(None);
        };
        let quotients =
            above.into_iter().map(|(k, slice)| Some((k, divide(&ring, slice, &divisor)?)));
        let Some(quotients) = quotients.collect::<Option<Vec<_>>>() else { return Ok(None) };
        // The divisor must still not be zero.
        self.assume_nonzero(b)?;
        may_divide(&ring);
        let (base, mut parts) = (Value::stream(&ring, base, 0), Vec::new());
        for (shift, quotient) in quotients {
            for (degree, factor) in (0..).zip(quotient).filter(|part| !is_zero(&ring, &part.1)) {
                let power = self.integer_power(system, &base, degree)?;
                parts.push(power.times(&ring, &[(shift - order, factor)])?);
            }
        }
        let quotient = self.sum(&parts.iter().collect::<Vec<_>>())?;
        Ok(Some(Value { recurrence: a.recurrence.clone(), ..quotient }))
    }
}

/// The quotient of two polynomials, if there is no remainder.
fn divide<R: Ring>(ring: &R, mut a: Vec<R::Elem>, b: &[R::Elem]) -> Option<Vec<R::Elem>> {
    let (inverse, degree) = (ring.inverse(b.last()?)?, b.len() - 1);
    for top in (degree..a.len()).rev() {
        a[top] = ring.mul(&a[top], &inverse);
        for (k, factor) in b[..degree].iter().enumerate().filter(|part| !ring.is_zero(part.1)) {
            a[top - degree + k] = ring.sub(&a[top - degree + k], &ring.mul(&a[top], factor));
        }
    }
    let quotient = a.split_off(degree.min(a.len()));
    a.iter().all(|rest| is_zero(ring, rest)).then_some(quotient)
}
