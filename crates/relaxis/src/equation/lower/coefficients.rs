//! The way from exact constants and input data into a ring.

use crate::equation::values::whole;
use crate::ring::adic::{Adic, Ball};
use crate::ring::exact::{big::RBig, residue};
use crate::ring::{Mod32, Mod64, Rational, Rationals, Reals, Ring};

/// A ring that equations are solved in.
pub(crate) trait Coefficients: Ring {
    /// The image of a fraction, unless its denominator is not a unit.
    fn rational(&self, value: &RBig) -> Option<Self::Elem>;

    /// The image of an unsigned word.
    fn word(&self, value: u64) -> Self::Elem;

    /// The image of a double, unless the ring is exact and the double may be rounded.
    fn float(&self, value: f64) -> Option<Self::Elem> {
        whole(value).map(|value| self.integer(value))
    }

    /// The number that an element stands for. A residue stands for no one number.
    fn to_rational(&self, _value: &Self::Elem) -> Option<RBig> {
        None
    }
}

impl Coefficients for Rationals {
    fn rational(&self, value: &RBig) -> Option<Rational> {
        Some(Rational(value.clone()))
    }

    fn word(&self, value: u64) -> Rational {
        value.into()
    }

    fn to_rational(&self, value: &Rational) -> Option<RBig> {
        Some(value.0.clone())
    }
}

impl Coefficients for Mod32 {
    fn rational(&self, value: &RBig) -> Option<u32> {
        residue::of_fraction(value, self.characteristic()).map(|word| word as u32)
    }

    #[inline]
    fn word(&self, value: u64) -> u32 {
        let modulus = self.characteristic() as u64;
        (if value < modulus { value } else { value % modulus }) as u32
    }
}

impl Coefficients for Mod64 {
    fn rational(&self, value: &RBig) -> Option<u64> {
        residue::of_fraction(value, self.characteristic())
    }

    #[inline]
    fn word(&self, value: u64) -> u64 {
        self.reduce(value)
    }
}

impl Coefficients for Adic {
    fn rational(&self, value: &RBig) -> Option<Ball> {
        self.fraction(value)
    }

    fn word(&self, value: u64) -> Ball {
        self.natural(value)
    }
}

impl Coefficients for Reals {
    fn rational(&self, value: &RBig) -> Option<f64> {
        // A quotient is rounded by the ring, so that a perturbed ring rounds it differently.
        let parts = [value.numerator(), value.denominator().as_ibig()].map(|n| n.to_f64().value());
        if !value.is_int() && parts.iter().all(|part| part.abs() < 2f64.powi(53)) {
            return self.divide(&parts[0], &parts[1]);
        }
        Some(value.to_f64().value())
    }

    fn word(&self, value: u64) -> f64 {
        value as f64
    }

    fn float(&self, value: f64) -> Option<f64> {
        Some(value)
    }

    fn to_rational(&self, value: &f64) -> Option<RBig> {
        RBig::try_from(*value).ok()
    }
}
