//! The inverse, quotient, logarithm and exponential.

use super::with_pushed;
use crate::Result;
use crate::function::Reciprocals;
use crate::function::constants::{not_in_ring, pole};
use crate::function::recurrences::{Exponential, Feedback, Quotient, times_index};
use crate::ring::Ring;

/// g = 1/f.
pub struct Inv<R: Ring> {
    f: Vec<R::Elem>,
    quotient: Quotient<R>,
}

impl<R: Ring> Inv<R> {
    /// An inverse with no coefficient yet.
    pub fn new(ring: &R) -> Self {
        Self { f: Vec::new(), quotient: Quotient::new(Feedback::online(ring)) }
    }

    /// Takes f_k and returns g_k.
    ///
    /// # Errors
    /// If f₀ is not a unit.
    #[inline]
    pub fn push(&mut self, f: R::Elem) -> Result<R::Elem> {
        let ring = &self.quotient.result.ring;
        let h = if self.f.is_empty() { ring.one() } else { ring.zero() };
        with_pushed(&mut self.f, ring.reduce(f), |f| self.quotient.next(&h, f))
    }
}

/// g = h/f.
pub struct Div<R: Ring>(Inv<R>);

impl<R: Ring> Div<R> {
    /// A quotient with no coefficient yet.
    pub fn new(ring: &R) -> Self {
        Self(Inv::new(ring))
    }

    /// Takes h_k and f_k, and returns the next coefficient of g. That is g_k unless f has leading
    /// zeros: each of those returns `None`, and delays the rest.
    ///
    /// # Errors
    /// If h starts before f, or the ring cannot divide by the leading coefficient of f.
    #[inline]
    pub fn push(&mut self, h: R::Elem, f: R::Elem) -> Result<Option<R::Elem>> {
        let Inv { f: divisor, quotient } = &mut self.0;
        let ring = &quotient.result.ring;
        let (h, f) = (ring.reduce(h), ring.reduce(f));
        if divisor.is_empty() && ring.is_zero(&f) && ring.characteristic() != 1 {
            return if ring.is_zero(&h) { Ok(None) } else { Err(pole()) };
        }
        with_pushed(divisor, f, |f| quotient.next(&h, f)).map(Some)
    }
}

/// g = log f.
pub struct Log<R: Ring> {
    f: Vec<R::Elem>,
    /// x·g′ = x·f′/f.
    quotient: Quotient<R>,
    reciprocals: Reciprocals<R>,
}

impl<R: Ring> Log<R> {
    /// A logarithm with no coefficient yet.
    pub fn new(ring: &R) -> Self {
        Self {
            f: Vec::new(),
            quotient: Quotient::new(Feedback::online(ring)),
            reciprocals: Reciprocals::in_order(ring),
        }
    }

    /// Takes f_k and returns g_k.
    ///
    /// # Errors
    /// If f₀ has no logarithm (in an exact ring it must be 1), or the ring cannot divide by k.
    #[inline]
    pub fn push(&mut self, f: R::Elem) -> Result<R::Elem> {
        let (k, ring) = (self.f.len(), &self.quotient.result.ring);
        let f = ring.reduce(f);
        let constant = (k == 0)
            .then(|| ring.log(&f).ok_or_else(|| not_in_ring("logarithm", &f)))
            .transpose()?;
        let rate = times_index(ring, &f, k);
        with_pushed(&mut self.f, f, |f| {
            let growth = self.quotient.next(&rate, f)?;
            let value = constant.map_or_else(|| self.reciprocals.divide(&growth, k), Ok);
            value.inspect_err(|_| self.quotient.result.g.truncate(k))
        })
    }
}

/// g = exp f.
pub struct Exp<R: Ring> {
    /// x·f′.
    rate: Vec<R::Elem>,
    exponential: Exponential<R>,
}

impl<R: Ring> Exp<R> {
    /// An exponential with no coefficient yet.
    pub fn new(ring: &R) -> Self {
        Self { rate: Vec::new(), exponential: Exponential::new(Feedback::online(ring)) }
    }

    /// Takes f_k and returns g_k.
    ///
    /// # Errors
    /// If f₀ has no exponential (in an exact ring it must be 0), or the ring cannot divide by k.
    #[inline]
    pub fn push(&mut self, f: R::Elem) -> Result<R::Elem> {
        let (k, ring) = (self.rate.len(), &self.exponential.result.ring);
        let f = ring.reduce(f);
        with_pushed(&mut self.rate, times_index(ring, &f, k), |rate| {
            if k == 0 { self.exponential.start(&f) } else { self.exponential.next(rate) }
        })
    }
}
