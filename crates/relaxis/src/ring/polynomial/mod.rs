//! Polynomials as coefficients, which give a series a second variable.

mod blocks;
#[cfg(feature = "equation")]
mod calculus;
mod element;

pub use element::Polynomial;

use super::Ring;
use crate::function::offline;
use crate::index::clamped;
use crate::product::offline::product_range;

/// The polynomials in y over another ring, with negative powers of y allowed.
///
/// A power series over them has two variables, and each of its coefficients is a row of a triangle.
/// Blocks of rows are multiplied by the transforms of the inner ring, each block only as wide as its
/// own rows, so N entries of a product cost O(N log² N) operations there. A quotient exists where it
/// has no remainder; [`Polynomials::truncated`] has the rows without end. With fast floats, whose
/// zeros are not exact, truncate too.
///
/// ```
/// use relaxis::ring::{Mod32, Polynomials};
/// use relaxis::series::System;
///
/// let ring = Polynomials::new(&Mod32::new(998_244_353)?);
/// let s = System::new(&ring);
/// let (x, y, n) = (s.x(), s.constant(ring.variable()), s.unknown("N"));
/// s.define(n, 1 + x * n * (n - 1 + y))?;
/// let row = s.coefficients(n, 4..5)?.remove(0);
/// assert_eq!((row.lowest(), row.coefficients()), (1, &[1, 6, 6, 1][..]));
/// # Ok::<(), relaxis::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Polynomials<R> {
    base: R,
    /// The power of y that is 0.
    end: Option<i64>,
}

impl<R: Ring> Polynomials<R> {
    /// The polynomials with coefficients in `base`.
    pub fn new(base: &R) -> Self {
        Self { base: base.clone(), end: None }
    }

    /// The same modulo y^`columns`. Every polynomial whose constant term is a unit then has an
    /// inverse, and y has none.
    #[must_use]
    pub fn truncated(self, columns: usize) -> Self {
        Self { end: Some(columns.min(element::MAX_WIDTH) as i64), ..self }
    }

    /// The ring of the coefficients.
    pub fn base(&self) -> &R {
        &self.base
    }

    /// The number of columns, if the ring is truncated.
    pub fn columns(&self) -> Option<usize> {
        self.end.map(|end| end as usize)
    }

    /// y.
    pub fn variable(&self) -> Polynomial<R::Elem> {
        self.make(1, &[self.base.one()])
    }

    /// The polynomial with these coefficients, from that of y⁰ on.
    pub fn polynomial(
        &self,
        coefficients: impl IntoIterator<Item = R::Elem>,
    ) -> Polynomial<R::Elem> {
        let values: Vec<_> = coefficients.into_iter().map(|c| self.base.reduce(c)).collect();
        self.make(0, &values)
    }

    /// Σ values_i·y^(low + i), in its one form.
    pub(crate) fn make(&self, low: i64, values: &[R::Elem]) -> Polynomial<R::Elem> {
        let room = clamped(self.end.map_or(i64::MAX, |end| end.saturating_sub(low)));
        let (values, is_nonzero) = (&values[..values.len().min(room)], |c| !self.base.is_zero(c));
        match (values.iter().position(is_nonzero), values.iter().rposition(is_nonzero)) {
            (Some(first), Some(last)) => Polynomial::new(low + first as i64, &values[first..=last]),
            _ => Polynomial::new(0, &[]),
        }
    }

    /// `a + factor·b`.
    fn add_scaled(
        &self,
        a: &Polynomial<R::Elem>,
        factor: Option<&R::Elem>,
        b: &Polynomial<R::Elem>,
    ) -> Polynomial<R::Elem> {
        if a.has_overflowed() || b.has_overflowed() {
            return Polynomial::overflow();
        } else if b.values.is_empty() || a.values.is_empty() && factor.is_none() {
            return if b.values.is_empty() { a } else { b }.clone();
        }
        let parts = || [a, b].into_iter().filter(|part| !part.values.is_empty());
        let low = parts().map(|part| part.low).min().unwrap_or(0);
        let width = clamped(parts().map(|part| part.end() - low).max().unwrap_or(0));
        if width > element::MAX_WIDTH {
            return Polynomial::overflow();
        }
        let mut sum = vec![self.base.zero(); width];
        let place = |part: &Polynomial<_>| (part.low - low) as usize..(part.end() - low) as usize;
        if !a.values.is_empty() {
            sum[place(a)].clone_from_slice(&a.values);
        }
        self.base.add_multiple(&mut sum[place(b)], factor, &b.values);
        self.make(low, &sum)
    }

    /// A function of a series, at a constant or in a truncated ring.
    fn expand(
        &self,
        a: &Polynomial<R::Elem>,
        function: impl Fn(&R, &[R::Elem], usize) -> crate::Result<Vec<R::Elem>>,
    ) -> Option<Polynomial<R::Elem>> {
        let count = if a.low == 0 && a.values.len() <= 1 { 1 } else { self.end? as usize };
        let mut values = vec![self.base.zero(); a.low.try_into().ok()?];
        values.extend_from_slice(&a.values);
        Some(self.make(0, &function(&self.base, &values, count).ok()?))
    }
}

impl<R: Ring> Ring for Polynomials<R> {
    type Elem = Polynomial<R::Elem>;

    fn integer(&self, value: i64) -> Self::Elem {
        self.make(0, &[self.base.integer(value)])
    }

    fn is_zero(&self, a: &Self::Elem) -> bool {
        a.values.is_empty() && !a.has_overflowed()
    }

    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.add_scaled(a, None, b)
    }

    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.add_scaled(a, Some(&self.base.integer(-1)), b)
    }

    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        let (a, b) = if a.values.len() <= b.values.len() { (a, b) } else { (b, a) };
        if self.is_zero(a) || self.is_zero(b) {
            return self.zero();
        } else if a.has_overflowed() || b.has_overflowed() {
            return Polynomial::overflow();
        }
        let (low, count) = (a.low + b.low, a.values.len() + b.values.len() - 1);
        let count = self.end.map_or(count, |end| count.min(clamped(end - low)));
        match &a.values[..] {
            _ if count > element::MAX_WIDTH => Polynomial::overflow(),
            [one] if a.low == 0 && *one == self.base.one() => b.clone(),
            [factor] => {
                let mut product = vec![self.base.zero(); count];
                self.base.add_multiple(&mut product, Some(factor), &b.values);
                self.make(low, &product)
            }
            _ => self.make(low, &product_range(&self.base, &a.values, &b.values, 0..count)),
        }
    }

    fn inverse(&self, a: &Self::Elem) -> Option<Self::Elem> {
        let inverse = self.base.inverse(a.values.first()?)?;
        match self.end {
            Some(_) => self.expand(a, offline::inv),
            None => (a.values.len() == 1).then(|| self.make(-a.low, &[inverse])),
        }
    }

    fn divide(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem> {
        if let Some(inverse) = self.inverse(b) {
            return Some(self.mul(a, &inverse));
        } else if b.values.is_empty() || self.end.is_some() && b.low > 0 {
            return None;
        } else if a.values.is_empty() {
            return Some(a.clone());
        }
        let count = match self.end {
            Some(end) => clamped(end - a.low),
            None => (a.values.len() + 1).checked_sub(b.values.len())?,
        };
        let values = offline::div(&self.base, &a.values, &b.values, count).ok()?;
        Some(self.make(a.low - b.low, &values)).filter(|quotient| self.mul(quotient, b) == *a)
    }

    fn root(&self, a: &Self::Elem, degree: u64) -> Option<Self::Elem> {
        let order = i64::try_from(degree).ok().filter(|&order| order > 0)?;
        let count = match (&a.values[..], self.end) {
            ([], end) => return end.is_none().then(|| a.clone()),
            (_, Some(_)) if a.low > 0 => return None,
            ([_, _, ..], Some(end)) => end as usize,
            (values, _) => (values.len() - 1) / clamped(order) + 1,
        };
        let values = offline::pow(&self.base, &a.values, 1, degree, count).ok()?;
        let is_plain = self.end.is_some() || a.values.len() == 1 && a.low % order == 0;
        Some(self.make(a.low / order, &values))
            .filter(|root| is_plain || self.pow(root, degree) == *a)
    }

    fn exp(&self, a: &Self::Elem) -> Option<Self::Elem> {
        self.expand(a, offline::exp)
    }

    fn log(&self, a: &Self::Elem) -> Option<Self::Elem> {
        self.expand(a, offline::log)
    }

    fn characteristic(&self) -> u128 {
        self.base.characteristic()
    }

    fn reduce(&self, a: Self::Elem) -> Self::Elem {
        if self.base.are_reduced(&a.values) && self.end.is_none_or(|end| a.end() <= end) {
            return a;
        }
        self.make(a.low, &Vec::from_iter(a.values.iter().map(|c| self.base.reduce(c.clone()))))
    }
}
