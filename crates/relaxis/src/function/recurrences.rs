//! The quotient and the exponential, as recurrences on one online product. A failed step changes
//! nothing.

use super::Reciprocals;
use super::constants::{FixedDivisor, not_in_ring};
use crate::Result;
use crate::product::engine::{Engine, Hints, Shape};
use crate::product::push;
use crate::ring::Ring;

/// A series g that is being computed from its own product with a kernel.
pub(super) struct Feedback<R: Ring> {
    pub ring: R,
    pub g: Vec<R::Elem>,
    engine: Engine<R>,
    online_kernel: bool,
}

impl<R: Ring> Feedback<R> {
    /// For a kernel that arrives with the result.
    pub fn online(ring: &R) -> Self {
        let engine = Engine::new(ring, Shape::Full, Hints::default());
        Self { ring: ring.clone(), g: Vec::new(), engine, online_kernel: true }
    }

    /// For `n` terms with a known kernel.
    pub fn known(ring: &R, kernel_length: usize, n: usize) -> Self {
        let hints = Hints { length: Some(n), kernel_length: Some(kernel_length) };
        let engine = Engine::new(ring, Shape::Semi, hints);
        Self { ring: ring.clone(), g: Vec::with_capacity(n), engine, online_kernel: false }
    }

    /// Σ g_i·kernel_(k−i) over i < k, where k > 0 is the next index.
    #[inline(always)]
    pub fn past(&mut self, kernel: &[R::Elem]) -> R::Elem {
        let k = self.g.len();
        if !self.online_kernel {
            return self.engine.history(k, &self.g, kernel);
        }
        // With a zero for g_k, the newest value of the kernel is part of the one sum.
        push(&mut self.g, self.ring.zero());
        let sum = self.engine.coefficient_as(Shape::Full, k, &self.g, kernel);
        self.g.truncate(k);
        sum
    }

    #[inline]
    pub fn push(&mut self, value: R::Elem) -> R::Elem {
        self.g.push(value.clone());
        value
    }
}

/// g = h/f, from g·f = h.
pub(super) struct Quotient<R: Ring> {
    pub result: Feedback<R>,
    lead: Option<FixedDivisor<R::Elem>>,
}

impl<R: Ring> Quotient<R> {
    pub fn new(result: Feedback<R>) -> Self {
        Self { result, lead: None }
    }

    /// The next coefficient, given that of h. `f` is not empty.
    #[inline]
    pub fn next(&mut self, h: &R::Elem, f: &[R::Elem]) -> Result<R::Elem> {
        let k = self.result.g.len();
        let value = match &self.lead {
            Some(lead) if k > 0 => {
                let past = self.result.past(f);
                lead.divide(&self.result.ring, &self.result.ring.sub(h, &past), k)?
            }
            _ => self.lead.insert(FixedDivisor::new(&self.result.ring, f[0].clone())).divide(
                &self.result.ring,
                h,
                0,
            )?,
        };
        Ok(self.result.push(value))
    }
}

/// g = exp f, from x·g′ = g·x·f′.
pub(super) struct Exponential<R: Ring> {
    pub result: Feedback<R>,
    reciprocals: Reciprocals<R>,
}

impl<R: Ring> Exponential<R> {
    pub fn new(result: Feedback<R>) -> Self {
        Self { reciprocals: Reciprocals::in_order(&result.ring), result }
    }

    /// Coefficient 0, given that of f.
    pub fn start(&mut self, constant: &R::Elem) -> Result<R::Elem> {
        let value =
            self.result.ring.exp(constant).ok_or_else(|| not_in_ring("exponential", constant))?;
        Ok(self.result.push(value))
    }

    /// A later coefficient, given the series x·f′.
    #[inline]
    pub fn next(&mut self, rate: &[R::Elem]) -> Result<R::Elem> {
        let past = self.result.past(rate);
        let value = self.reciprocals.divide(&past, self.result.g.len())?;
        Ok(self.result.push(value))
    }
}

/// `k·value`: coefficient k of x·f′, given that of f.
#[inline]
pub(super) fn times_index<R: Ring>(ring: &R, value: &R::Elem, k: usize) -> R::Elem {
    ring.mul(value, &ring.integer(k as i64))
}
