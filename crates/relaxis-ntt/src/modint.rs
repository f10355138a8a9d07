//! Residues with the modulus in the type.

use crate::modulus::inverse;
use std::fmt;
use std::hint::select_unpredictable;
use std::iter::{Product, Sum};
use std::num::ParseIntError;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use std::str::FromStr;

/// An integer modulo `M`, for any `M` from 1 to 2³² − 1.
///
/// The right side of `+ - * /` is another one, a reference to one, or any integer. The left side
/// may be an `i64`. Like `/` on integers, `/` panics if there is no quotient: see [`ModInt::inv`].
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct ModInt<const M: u32>(u32);

impl<const M: u32> ModInt<M> {
    /// The modulus.
    pub const MODULUS: u32 = {
        assert!(M > 0, "the modulus must be at least 1");
        M
    };

    /// The residue of an integer of any type and sign.
    #[inline]
    pub fn new(value: impl Into<Self>) -> Self {
        value.into()
    }

    /// The value, from 0 to `M` − 1.
    #[inline]
    pub const fn val(self) -> u32 {
        self.0
    }

    /// This to the power `exponent`, with 0⁰ = 1. O(log `exponent`).
    pub fn pow(mut self, mut exponent: u64) -> Self {
        let mut power = Self::new(1);
        while exponent > 0 {
            if exponent & 1 == 1 {
                power *= self;
            }
            (self, exponent) = (self * self, exponent / 2);
        }
        power
    }

    /// The inverse. O(log `M`).
    ///
    /// # Panics
    /// If the value has a factor in common with `M`, as 0 has.
    #[track_caller]
    pub fn inv(self) -> Self {
        let Some(inverse) = self.checked_inv() else {
            panic!("{} has no inverse modulo {M}", self.0)
        };
        inverse
    }

    /// The inverse, if there is one.
    pub fn checked_inv(self) -> Option<Self> {
        inverse(self.0.into(), Self::MODULUS.into()).map(|inverse| Self(inverse as u32))
    }

    /// The residue of a `word` below `M`.
    #[doc(hidden)]
    #[inline]
    pub fn from_word(word: u32) -> Self {
        Self(word)
    }

    /// `self − word`, for a `word` up to `M`.
    #[inline]
    fn less(self, word: u32) -> Self {
        let (rest, borrow) = self.0.overflowing_sub(word);
        Self(select_unpredictable(borrow, rest.wrapping_add(M), rest))
    }
}

/// The same memory as plain words.
#[inline]
pub fn words<const M: u32>(values: &[ModInt<M>]) -> &[u32] {
    // SAFETY: the type is a transparent `u32`.
    unsafe { std::slice::from_raw_parts(values.as_ptr().cast(), values.len()) }
}

/// The same for writing. Words must be left below `M`, or results are meaningless.
#[inline]
pub fn words_mut<const M: u32>(values: &mut [ModInt<M>]) -> &mut [u32] {
    // SAFETY: the type is a transparent `u32`, and no word is invalid for it.
    unsafe { std::slice::from_raw_parts_mut(values.as_mut_ptr().cast(), values.len()) }
}

/// Each integer type, with one that holds both it and the modulus.
macro_rules! from {
    ($($integer:ty: $wide:ty),*) => {$(
        impl<const M: u32> From<$integer> for ModInt<M> {
            #[inline]
            fn from(value: $integer) -> Self {
                Self((value as $wide).rem_euclid(Self::MODULUS as $wide) as u32)
            }
        }
    )*};
}

from!(bool: u32, u8: u32, u16: u32, u32: u32, u64: u64, usize: u64, u128: u128);
from!(i8: i64, i16: i64, i32: i64, i64: i64, isize: i64, i128: i128);

impl<const M: u32> From<&Self> for ModInt<M> {
    #[inline]
    fn from(value: &Self) -> Self {
        *value
    }
}

macro_rules! operator {
    ($name:ident $method:ident, $assign:ident $update:ident, $rule:expr) => {
        impl<const M: u32, T: Into<Self>> $name<T> for ModInt<M> {
            type Output = Self;
            #[inline]
            fn $method(self, other: T) -> Self {
                $rule(self, other.into())
            }
        }

        impl<const M: u32, T: Into<ModInt<M>>> $name<T> for &ModInt<M> {
            type Output = ModInt<M>;
            #[inline]
            fn $method(self, other: T) -> ModInt<M> {
                (*self).$method(other)
            }
        }

        // With a second integer type here, the type of a literal could not be inferred.
        impl<const M: u32> $name<ModInt<M>> for i64 {
            type Output = ModInt<M>;
            #[inline]
            fn $method(self, other: ModInt<M>) -> ModInt<M> {
                ModInt::new(self).$method(other)
            }
        }

        impl<const M: u32, T: Into<Self>> $assign<T> for ModInt<M> {
            #[inline]
            fn $update(&mut self, other: T) {
                *self = (*self).$method(other);
            }
        }
    };
}

operator!(Add add, AddAssign add_assign, |a: Self, b: Self| a.less(M - b.0));
operator!(Sub sub, SubAssign sub_assign, |a: Self, b: Self| a.less(b.0));
operator!(Mul mul, MulAssign mul_assign, |a: Self, b: Self| Self::new(a.0 as u64 * b.0 as u64));
operator!(Div div, DivAssign div_assign, |a: Self, b: Self| a * b.inv());

impl<const M: u32> Neg for ModInt<M> {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self(0).less(self.0)
    }
}

impl<const M: u32, T: Into<Self>> Sum<T> for ModInt<M> {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(Self(0), Add::add)
    }
}

impl<const M: u32, T: Into<Self>> Product<T> for ModInt<M> {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        factors.fold(Self::new(1), Mul::mul)
    }
}

impl<const M: u32> FromStr for ModInt<M> {
    type Err = ParseIntError;

    /// Reads a decimal integer of any length and sign.
    fn from_str(text: &str) -> Result<Self, ParseIntError> {
        text.parse::<i64>().map(Self::new).or_else(|error| {
            let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
            let append = |value: Self, digit: char| Some(value * 10 + digit.to_digit(10)?);
            let value = digits.chars().try_fold(Self(0), append).filter(|_| !digits.is_empty());
            value.map(|value| if text.starts_with('-') { -value } else { value }).ok_or(error)
        })
    }
}

impl<const M: u32> fmt::Display for ModInt<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl<const M: u32> fmt::Debug for ModInt<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}
