//! The elements of the exact rings.

use super::big::{IBig, RBig, UBig};
use crate::{Error, ErrorKind, Result};
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;

/// An integer of any size. It reads and prints in decimal.
///
/// ```
/// use relaxis::ring::Integer;
///
/// let large: Integer = "18446744073709551616".parse()?;
/// assert_eq!((large - Integer::from(1)).to_u64(), Some(u64::MAX));
/// # Ok::<(), relaxis::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Integer(pub(crate) IBig);

/// A fraction in lowest terms. It reads and prints as `-1/64`, or as `5` when it is whole.
///
/// ```
/// use relaxis::ring::Rational;
///
/// let sum = "1/6".parse::<Rational>()? + Rational::new(1.into(), 3.into())?;
/// assert_eq!(sum.to_string(), "1/2");
/// # Ok::<(), relaxis::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rational(pub(crate) RBig);

impl Integer {
    /// The integer with these two's complement bytes, lowest first.
    pub fn from_le_bytes(bytes: &[u8]) -> Self {
        Self(IBig::from_le_bytes(bytes))
    }

    /// The two's complement bytes, lowest first: the way to other big-number libraries.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.0.to_le_bytes().into()
    }

    /// The value, if it fits.
    pub fn to_i64(&self) -> Option<i64> {
        i64::try_from(&self.0).ok()
    }

    /// The value, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        u64::try_from(&self.0).ok()
    }
}

impl Rational {
    /// `numerator / denominator`, reduced in time quadratic in their length.
    ///
    /// # Errors
    /// [`ErrorKind::NotInvertible`] if the denominator is zero.
    pub fn new(numerator: Integer, denominator: Integer) -> Result<Self> {
        if denominator.0.is_zero() {
            return Err(Error::new(ErrorKind::NotInvertible, "a fraction has denominator 0"));
        }
        Ok(Self(RBig::from_parts_signed(numerator.0, denominator.0)))
    }

    /// The numerator, which carries the sign.
    pub fn numerator(&self) -> Integer {
        Integer(self.0.numerator().clone())
    }

    /// The denominator, which is positive.
    pub fn denominator(&self) -> Integer {
        Integer(self.0.denominator().clone().into())
    }

    /// Whether the denominator is 1.
    pub fn is_integer(&self) -> bool {
        self.0.is_int()
    }

    /// The nearest double, which is infinite if the value is out of range.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().value()
    }
}

impl FromStr for Integer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        let plain = digits.bytes().all(|byte| byte.is_ascii_digit());
        match digits.parse::<UBig>().map(IBig::from) {
            Ok(value) if plain => Ok(Self(if text.starts_with('-') { -value } else { value })),
            _ => Err(Error::new(ErrorKind::Syntax, format!("`{text:.40}` is not an integer"))),
        }
    }
}

impl FromStr for Rational {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/') {
            Some((numerator, denominator)) => Self::new(numerator.parse()?, denominator.parse()?),
            None => Ok(text.parse::<Integer>()?.into()),
        }
    }
}

impl From<Integer> for Rational {
    fn from(value: Integer) -> Self {
        Self(value.0.into())
    }
}

macro_rules! arithmetic {
    ($name:ident) => {
        arithmetic!($name from i32 u32 i64 u64 i128 u128 usize);
        arithmetic!($name, Add, add);
        arithmetic!($name, Sub, sub);
        arithmetic!($name, Mul, mul);

        impl Neg for $name {
            type Output = Self;
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                fmt::Display::fmt(&self.0, formatter)
            }
        }

        // Error messages quote ring elements through `Debug`.
        impl fmt::Debug for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                fmt::Display::fmt(self, formatter)
            }
        }
    };
    ($name:ident from $($word:ty)*) => {$(
        impl From<$word> for $name {
            fn from(value: $word) -> Self {
                Self(value.into())
            }
        }
    )*};
    ($name:ident, $operator:ident, $method:ident) => {
        impl $operator for $name {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl $operator for &$name {
            type Output = $name;
            fn $method(self, other: Self) -> $name {
                $name((&self.0).$method(&other.0))
            }
        }
    };
}

arithmetic!(Integer);
arithmetic!(Rational);
