//! Residues modulo a word-size number.

pub(super) mod crt;
mod divisor;
mod mod32;
mod mod64;
mod points;
mod roots;

pub use mod32::Mod32;
pub use mod64::Mod64;

use crate::{Error, ErrorKind, Result};

pub(super) fn check_modulus(modulus: u128) -> Result<()> {
    if (1..=1 << 64).contains(&modulus) {
        return Ok(());
    }
    let message = format!("the modulus must be from 1 to 2^64, and {modulus} is not");
    Err(Error::new(ErrorKind::InvalidArgument, message))
}

/// The inverse of `a` modulo `modulus` ≤ 2⁶⁴, if they are coprime.
pub(super) fn inverse(a: u64, modulus: u128) -> Option<u64> {
    // Each pair is a remainder, and the factor of `a` that gives it.
    let (mut previous, mut current) = ((modulus, 0), (u128::from(a), 1));
    while current.0 != 0 {
        let quotient = previous.0 / current.0;
        let next = (previous.0 - quotient * current.0, previous.1 - quotient as i128 * current.1);
        (previous, current) = (current, next);
    }
    (previous.0 == 1).then(|| previous.1.rem_euclid(modulus as i128) as u64)
}

/// The greatest common divisor, which is 0 only for two zeros.
pub(crate) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
