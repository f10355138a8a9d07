//! The way between numbers and the elements of a ring.

use std::sync::Arc;

use crate::equation::builtins::exact;
use crate::equation::limits::MAX_COLUMNS;
use crate::equation::number::{Modular, Number, Operation, Packed, Scalars};
use crate::ring::adic::{Adic, Ball};
use crate::ring::digits::may_be_zero;
use crate::ring::exact::{big::RBig, residue};
use crate::ring::float::{Wide, WideReals};
use crate::ring::{Mod32, Mod64, Polynomial, Polynomials, Rational, Rationals, Ring};
use crate::{Error, Result};

/// A ring that equations are solved in.
pub(crate) trait Coefficients: Ring {
    /// The image of a fraction, unless its denominator is not a unit.
    fn rational(&self, value: &RBig) -> Option<Self::Elem>;

    /// The image of an unsigned word.
    fn word(&self, value: u64) -> Self::Elem;

    /// The images of a list of doubles, in a ring that takes any.
    fn doubles(&self, _values: &[f64]) -> Option<Vec<Self::Elem>> {
        None
    }

    /// The number that an element is.
    fn number(element: &Self::Elem) -> Number;

    /// The element that a number is, if it came from this ring.
    fn own(number: &Number) -> Option<Self::Elem>;

    fn scalars(&self) -> Scalars {
        Scalars::Residues(Arc::new(self.clone()))
    }

    /// The ring itself, if it is one of polynomials.
    fn polynomials(&self) -> Option<&Polynomials<Mod64>> {
        None
    }

    #[inline]
    fn element(&self, number: &Number) -> Result<Self::Elem> {
        match number {
            Number::Small(value) => Ok(self.integer(*value)),
            Number::Exact(value) => self.rational(value).ok_or_else(|| {
                Error::not_invertible(
                    exact::show(&value.denominator().clone().into()),
                    self.characteristic(),
                )
            }),
            _ => Ok(Self::own(number).expect("a closed number of this ring")),
        }
    }
}

impl<R: Coefficients> Modular for R {
    fn may_be_zero(&self, a: &Packed) -> bool {
        R::own(&Number::Residue(*a)).is_some_and(|a| may_be_zero(self, &a))
    }

    fn operate(&self, operation: Operation, a: &Number, b: &Number) -> Result<Number> {
        let (right, left) = (self.element(b)?, self.element(a)?);
        let Some(value) = operation.apply(self, &left, &right) else {
            let shown = match b {
                Number::Residue(words) => words[0].to_string(),
                Number::Row(_) => "a polynomial".into(),
                _ => exact::show(&b.exact().unwrap_or_default()),
            };
            return Err(Error::not_invertible(shown, self.characteristic()));
        };
        Ok(R::number(&value))
    }

    fn power(&self, base: &Number, count: u64) -> Result<Number> {
        let base = self.element(base)?;
        if self.polynomials().is_some() && !self.power_fits(&base, count) {
            return Err(Error::exceeded(
                "this power of a polynomial is too long",
                MAX_COLUMNS,
                "columns",
            ));
        }
        Ok(R::number(&self.pow(&base, count)))
    }

    fn rows(&self) -> Option<&Polynomials<Mod64>> {
        self.polynomials()
    }
}

impl Coefficients for Rationals {
    fn rational(&self, value: &RBig) -> Option<Rational> {
        Some(Rational(value.clone()))
    }

    fn word(&self, value: u64) -> Rational {
        value.into()
    }

    fn number(element: &Rational) -> Number {
        element.0.clone().into()
    }

    fn own(_: &Number) -> Option<Rational> {
        None
    }

    fn scalars(&self) -> Scalars {
        Scalars::Exact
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

    fn number(element: &u32) -> Number {
        Mod64::number(&(*element).into())
    }

    fn own(number: &Number) -> Option<u32> {
        Mod64::own(number).map(|word| word as u32)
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

    fn number(element: &u64) -> Number {
        Number::Residue([*element, 0, 0, 0])
    }

    fn own(number: &Number) -> Option<u64> {
        if let Number::Residue(words) = number { Some(words[0]) } else { None }
    }
}

impl Coefficients for Polynomials<Mod64> {
    fn rational(&self, value: &RBig) -> Option<Polynomial<u64>> {
        Some(self.make(0, &[self.base().rational(value)?]))
    }

    fn word(&self, value: u64) -> Polynomial<u64> {
        self.polynomial([value])
    }

    fn number(element: &Polynomial<u64>) -> Number {
        element.clone().into()
    }

    fn own(number: &Number) -> Option<Polynomial<u64>> {
        number.row()
    }

    fn polynomials(&self) -> Option<&Self> {
        Some(self)
    }
}

impl Coefficients for Adic {
    fn rational(&self, value: &RBig) -> Option<Ball> {
        self.fraction(value)
    }

    fn word(&self, value: u64) -> Ball {
        self.natural(value)
    }

    fn number(element: &Ball) -> Number {
        Number::Residue(element.to_words())
    }

    fn own(number: &Number) -> Option<Ball> {
        if let Number::Residue(words) = number { Some(Ball::from_words(*words)) } else { None }
    }
}

impl Coefficients for WideReals {
    fn rational(&self, value: &RBig) -> Option<Wide> {
        Some(self.fraction(value))
    }

    fn word(&self, value: u64) -> Wide {
        i64::try_from(value).map_or_else(|_| self.fraction(&value.into()), |n| self.integer(n))
    }

    fn doubles(&self, values: &[f64]) -> Option<Vec<Wide>> {
        Some(values.iter().map(|&value| self.input(value.into())).collect())
    }

    fn number(element: &Wide) -> Number {
        Number::Float(*element)
    }

    fn own(number: &Number) -> Option<Wide> {
        if let Number::Float(value) = number { Some(*value) } else { None }
    }

    fn scalars(&self) -> Scalars {
        Scalars::Floats(*self)
    }
}
