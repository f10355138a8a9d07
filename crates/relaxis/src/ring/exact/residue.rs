//! Exact numbers modulo a word.

use super::Rational;
use super::big::{IBig, RBig};
use crate::ring::modular::{check_modulus, inverse};
use crate::{Error, ErrorKind, Result};

impl Rational {
    /// The residue below `modulus`: the numerator times the inverse of the denominator.
    ///
    /// # Errors
    /// If `modulus` is not from 1 to 2⁶⁴, or has a factor in common with the denominator.
    ///
    /// ```
    /// assert_eq!("-1/3".parse::<relaxis::ring::Rational>()?.modulo(10)?, 3);
    /// # Ok::<(), relaxis::Error>(())
    /// ```
    pub fn modulo(&self, modulus: u128) -> Result<u64> {
        check_modulus(modulus)?;
        of_fraction(&self.0, modulus).ok_or_else(|| {
            let value = self.to_string();
            let dots = if value.len() > 40 { "..." } else { "" };
            let message =
                format!("the denominator of {value:.40}{dots} is not invertible modulo {modulus}");
            Error::new(ErrorKind::NotInvertible, message)
        })
    }
}

pub(crate) fn of_integer(value: &IBig, modulus: u128) -> u64 {
    let rest = i128::try_from(value).or_else(|_| i128::try_from(value % IBig::from(modulus)));
    rest.expect("the modulus is at most 2^64").rem_euclid(modulus as i128) as u64
}

pub(crate) fn of_fraction(value: &RBig, modulus: u128) -> Option<u64> {
    let numerator = of_integer(value.numerator(), modulus);
    if value.is_int() {
        return Some(numerator);
    }
    let inverse = inverse(of_integer(value.denominator().as_ibig(), modulus), modulus)?;
    Some((u128::from(numerator) * u128::from(inverse) % modulus) as u64)
}
