//! Operations on single coefficients, with errors that name the value.

use crate::ring::Ring;
use crate::ring::modular::gcd;
use crate::{Error, ErrorKind, Result};
use std::fmt::Debug;

/// The failure to divide by `divisor` while computing coefficient `index`.
#[cold]
pub(super) fn not_invertible<R: Ring>(ring: &R, divisor: &dyn Debug, index: usize) -> Error {
    let cause = Error::not_invertible(format_args!("{divisor:?}"), ring.characteristic());
    Error::new(cause.kind(), format!("coefficient {index}: {cause}")).at_index(index)
}

/// The failure to find `what` of the constant `of`.
#[cold]
pub(super) fn not_in_ring(what: &str, of: &dyn Debug) -> Error {
    Error::new(
        ErrorKind::NotInRing,
        format!("the leading coefficient {of:?} has no {what} in this ring"),
    )
}

#[cold]
pub(super) fn pole() -> Error {
    Error::new(
        ErrorKind::NotPowerSeries,
        "the result has a pole: the divisor has more leading zeros than the dividend",
    )
}

/// A constant that many values are divided by.
pub(super) struct FixedDivisor<E> {
    value: E,
    /// Absent for a non-unit, by which a ring may still divide some values, and where
    /// multiplying by it would round twice.
    inverse: Option<E>,
    is_one: bool,
}

impl<E: Clone + Debug + PartialEq> FixedDivisor<E> {
    pub fn new<R: Ring<Elem = E>>(ring: &R, value: E) -> Self {
        Self {
            inverse: ring.inverse(&value).filter(|_| !R::ROUNDS),
            is_one: value == ring.one(),
            value,
        }
    }

    /// `dividend` over this constant, for coefficient `index`.
    #[inline]
    pub fn divide<R: Ring<Elem = E>>(&self, ring: &R, dividend: &E, index: usize) -> Result<E> {
        match &self.inverse {
            Some(_) if self.is_one => Ok(dividend.clone()),
            Some(inverse) => Ok(ring.mul(dividend, inverse)),
            None => ring
                .divide(dividend, &self.value)
                .ok_or_else(|| not_invertible(ring, &self.value, index)),
        }
    }
}

/// A rational exponent in lowest terms.
#[derive(Clone, Copy)]
pub(super) struct Exponent {
    pub numerator: i64,
    pub denominator: i64,
}

impl Exponent {
    pub const HALF: Self = Self { numerator: 1, denominator: 2 };

    pub fn new(numerator: i64, denominator: u64) -> Result<Self> {
        let invalid = || {
            Error::new(
                ErrorKind::InvalidArgument,
                "an exponent's denominator must be from 1 to 2^63 - 1",
            )
        };
        let denominator = i64::try_from(denominator).ok().filter(|&d| d > 0).ok_or_else(invalid)?;
        let common = gcd(numerator.unsigned_abs(), denominator as u64) as i64;
        Ok(Self { numerator: numerator / common, denominator: denominator / common })
    }

    /// The valuation of the power of a series with this valuation, saturated.
    pub fn valuation(self, of_base: usize) -> Result<usize> {
        let (top, bottom) =
            (of_base as i128 * i128::from(self.numerator), i128::from(self.denominator));
        let (shift, rest) = (top / bottom, top % bottom);
        if rest != 0 {
            let message = format!(
                "the root of degree {} of a series that starts at x^{of_base} is not a power series",
                self.denominator
            );
            return Err(Error::new(ErrorKind::NotPowerSeries, message));
        }
        if shift < 0 { Err(pole()) } else { Ok(shift.try_into().unwrap_or(usize::MAX)) }
    }

    /// The root of `base` that the denominator asks for.
    pub fn root<R: Ring>(self, ring: &R, base: &R::Elem) -> Result<R::Elem> {
        let missing = || not_in_ring(&format!("root of degree {}", self.denominator), base);
        ring.root(base, self.denominator.unsigned_abs()).ok_or_else(missing)
    }

    /// `base` to this power.
    pub fn of<R: Ring>(self, ring: &R, base: &R::Elem) -> Result<R::Elem> {
        let mut root = self.root(ring, base)?;
        if self.numerator < 0 {
            root = ring.inverse(&root).ok_or_else(|| not_invertible(ring, &root, 0))?;
        }
        if !ring.power_fits(&root, self.numerator.unsigned_abs()) {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("{root:?} to the power {} is too large", self.numerator),
            ));
        }
        Ok(ring.pow(&root, self.numerator.unsigned_abs()))
    }
}
