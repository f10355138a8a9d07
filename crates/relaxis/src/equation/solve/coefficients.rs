//! The way from exact constants and input data into a ring.

use super::values::whole;
use crate::ring::exact::big::{IBig, RBig, Sign};
use crate::ring::{Mod32, Mod64, Rational, Rationals, Ring};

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
        residue_of_fraction(self, value)
    }

    #[inline]
    fn word(&self, value: u64) -> u32 {
        let modulus = self.characteristic() as u64;
        (if value < modulus { value } else { value % modulus }) as u32
    }
}

impl Coefficients for Mod64 {
    fn rational(&self, value: &RBig) -> Option<u64> {
        residue_of_fraction(self, value)
    }

    #[inline]
    fn word(&self, value: u64) -> u64 {
        self.reduce(value)
    }
}

fn residue_of_fraction<R: Coefficients>(ring: &R, value: &RBig) -> Option<R::Elem> {
    let numerator = residue(ring, value.numerator());
    if value.is_int() {
        return Some(numerator);
    }
    ring.divide(&numerator, &residue(ring, value.denominator().as_ibig()))
}

/// The image of an integer in a ring of residues.
pub(super) fn residue<R: Coefficients>(ring: &R, value: &IBig) -> R::Elem {
    let rest = value % IBig::from(ring.characteristic());
    let (sign, magnitude) = rest.into_parts();
    let image = ring.word(magnitude.try_into().expect("the modulus is at most 2^64"));
    if sign == Sign::Negative { ring.neg(&image) } else { image }
}
