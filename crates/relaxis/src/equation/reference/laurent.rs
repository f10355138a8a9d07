//! Truncated Laurent series of exact numbers, by the schoolbook.

use crate::equation::builtins::exact;
use crate::ring::exact::big::RBig;

/// The order of the series 0.
const NEVER: i64 = 1 << 40;

/// Σ `terms[i]`·x^(`low` + i) + O(x^`end`). The first term, if there is one, is not 0.
#[derive(Clone, Debug)]
pub(super) struct Laurent {
    pub low: i64,
    terms: Vec<RBig>,
}

impl Laurent {
    /// The series with these coefficients, and unknown ones after them.
    pub fn new(powers: std::ops::Range<i64>, coefficient: impl FnMut(i64) -> RBig) -> Self {
        let terms: Vec<_> = powers.clone().map(coefficient).skip_while(RBig::is_zero).collect();
        Self { low: powers.end - terms.len() as i64, terms }
    }

    /// `value`·x^`power`, with `length` coefficients.
    pub fn monomial(value: RBig, power: i64, length: i64) -> Self {
        match value.is_zero() {
            true => Self::new(NEVER..NEVER, RBig::from),
            false => {
                Self::new(power..power + length, |k| &value * RBig::from(u8::from(k == power)))
            }
        }
    }

    pub fn end(&self) -> i64 {
        self.low + self.terms.len() as i64
    }

    /// A coefficient before the end.
    pub fn at(&self, power: i64) -> RBig {
        usize::try_from(power - self.low).map_or(RBig::ZERO, |i| self.terms[i].clone())
    }

    pub fn before(&self, end: i64) -> Self {
        Self::new(self.low..end.min(self.end()), |k| self.at(k))
    }

    pub fn scaled(&self, factor: &RBig) -> Self {
        Self::new(self.low..self.end(), |k| self.at(k) * factor)
    }

    pub fn plus(&self, other: &Self) -> Self {
        let powers = self.low.min(other.low)..self.end().min(other.end());
        Self::new(powers, |k| self.at(k) + other.at(k))
    }

    pub fn times(&self, other: &Self) -> Self {
        let low = (self.low + other.low).min(NEVER);
        Self::new(low..low + self.terms.len().min(other.terms.len()) as i64, |k| {
            let pairs = self.terms[..=(k - low) as usize].iter().rev().zip(&other.terms);
            let products = pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero()).map(|(a, b)| a * b);
            products.fold(RBig::ZERO, |sum, product| sum + product)
        })
    }

    pub fn derivative(&self) -> Self {
        Self::new(self.low - 1..self.end() - 1, |k| self.at(k + 1) * RBig::from(k + 1))
    }

    pub fn integral(&self) -> Option<Self> {
        let term = |k: i64| self.at(k - 1) / RBig::from(k);
        (self.low >= 0).then(|| Self::new(self.low + 1..self.end() + 1, term))
    }

    /// Σ `taylor`(k)·selfᵏ, up to O(x^`end`).
    pub fn taylor(&self, end: i64, taylor: impl Fn(i64) -> RBig) -> Option<Self> {
        (self.low > 0).then_some(())?;
        let mut power = Self::monomial(RBig::ONE, 0, end);
        let mut sum = Self::new(end..end, RBig::from);
        for k in 0..=end / self.low {
            sum = sum.plus(&power.scaled(&taylor(k)));
            power = power.times(self).before(end);
        }
        Some(sum)
    }

    /// f(`inner`), with at most `length` coefficients.
    pub fn of(&self, inner: &Self, length: i64) -> Option<Self> {
        let count = self.terms.len() as i64;
        let rest = |k| if k < count { self.at(self.low + k) } else { RBig::ZERO };
        let series = inner.taylor(length.min(count * inner.low), rest)?;
        Some(series.times(&inner.power(&self.low.min(1 << 16).into(), length)?))
    }

    /// By the binomial theorem. The power 0 has `length` coefficients.
    pub fn power(&self, exponent: &RBig, length: i64) -> Option<Self> {
        if exponent.is_zero() {
            return Some(Self::monomial(RBig::ONE, 0, length));
        }
        let low = exact::small(&(exponent * RBig::from(self.low)))?;
        let Some(first) = self.terms.first() else {
            return (low > 0).then(|| Self::new(NEVER..low.min(NEVER), RBig::from));
        };
        let count = self.terms.len() as i64;
        let rest = Self::new(1..count, |k| self.at(self.low + k) / first);
        let series = rest.taylor(count, |k| exact::binomial(exponent, &k.into()).unwrap())?;
        Some(series.times(&Self::monomial(
            exact::power(first, exponent, 1 << 12).ok()?,
            low,
            count,
        )))
    }
}
