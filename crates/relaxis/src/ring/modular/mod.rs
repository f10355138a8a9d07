//! Residues modulo a word-size number.

pub(super) mod crt;
mod mod32;
mod mod64;
mod points;
mod roots;

pub use mod32::Mod32;
pub use mod64::Mod64;

use crate::{Error, ErrorKind, Result};
use num_integer::Integer;

pub(super) fn check_modulus(modulus: u128) -> Result<()> {
    if (1..=1 << 64).contains(&modulus) {
        return Ok(());
    }
    let message = format!("the modulus must be from 1 to 2^64, and {modulus} is not");
    Err(Error::new(ErrorKind::InvalidArgument, message))
}

/// The inverse of `a` modulo `modulus` ≤ 2⁶⁴, if they are coprime.
pub(super) fn inverse(a: u64, modulus: u128) -> Option<u64> {
    let found = i128::from(a).extended_gcd(&(modulus as i128));
    (found.gcd == 1).then(|| found.x.rem_euclid(modulus as i128) as u64)
}
