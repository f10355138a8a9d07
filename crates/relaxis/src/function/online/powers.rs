//! Rational powers, with leading zeros.

use super::with_pushed;
use crate::Result;
use crate::function::constants::{Exponent, pole};
use crate::function::power::Power;
use crate::ring::Ring;

/// g = f^(p/q), with 0⁰ = 1.
///
/// Where the ring cannot divide by an index, it goes on with about 2·log₂(pq) products.
pub struct Pow<R: Ring> {
    ring: R,
    exponent: Exponent,
    leading_zeros: usize,
    /// The argument from its leading term on.
    unit: Vec<R::Elem>,
    /// The valuation of the result, and the power of `unit`.
    started: Option<(usize, Power<R>)>,
    returned: usize,
}

impl<R: Ring> Pow<R> {
    /// The power with exponent `numerator`/`denominator`.
    ///
    /// # Errors
    /// If the denominator is 0, or 2⁶³ or more.
    pub fn new(ring: &R, numerator: i64, denominator: u64) -> Result<Self> {
        Ok(Self::with_exponent(ring, Exponent::new(numerator, denominator)?))
    }

    fn with_exponent(ring: &R, exponent: Exponent) -> Self {
        Self {
            ring: ring.clone(),
            exponent,
            leading_zeros: 0,
            unit: Vec::new(),
            started: None,
            returned: 0,
        }
    }

    /// Takes f_k and returns the next coefficient of g. That is g_k, unless the exponent is
    /// between 0 and 1 and f has leading zeros: then some of those return `None`, and delay the
    /// rest.
    ///
    /// # Errors
    /// If g is not a power series, or the leading coefficient of f lacks the root or inverse that
    /// it needs, or the ring cannot divide by the denominator.
    pub fn push(&mut self, f: R::Elem) -> Result<Option<R::Elem>> {
        let Self { ring, exponent, leading_zeros, unit, started, returned } = self;
        let f = ring.reduce(f);
        let value = if exponent.numerator == 0 || ring.characteristic() == 1 {
            ring.integer((*returned == 0).into())
        } else if started.is_none() && ring.is_zero(&f) {
            let numerator = u128::try_from(exponent.numerator).map_err(|_| pole())?;
            *leading_zeros += 1;
            // The result starts no earlier than if the next input were the leading term.
            if *returned as u128 * exponent.denominator as u128
                >= *leading_zeros as u128 * numerator
            {
                return Ok(None);
            }
            ring.zero()
        } else {
            let (valuation, power) = match started {
                Some(started) => started,
                None => started.insert((
                    exponent.valuation(*leading_zeros)?,
                    Power::new(ring, *exponent, &f)?,
                )),
            };
            with_pushed(unit, f, |unit| match returned.checked_sub(*valuation) {
                Some(index) => power.next(&unit[..=index]),
                None => Ok(ring.zero()),
            })?
        };
        *returned += 1;
        Ok(Some(value))
    }
}

/// g = √f, at the cost of one [`Square`](crate::product::Square).
pub struct Sqrt<R: Ring>(Pow<R>);

impl<R: Ring> Sqrt<R> {
    /// A square root with no coefficient yet.
    pub fn new(ring: &R) -> Self {
        Self(Pow::with_exponent(ring, Exponent::HALF))
    }

    /// Takes f_k and returns the next coefficient of g. That is g_k, unless f has leading zeros:
    /// then every second one returns `None`, and delays the rest.
    ///
    /// # Errors
    /// As [`Pow::push`].
    pub fn push(&mut self, f: R::Elem) -> Result<Option<R::Elem>> {
        self.0.push(f)
    }
}
