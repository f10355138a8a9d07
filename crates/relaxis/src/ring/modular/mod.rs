//! Residues modulo a word-size number.

pub(super) mod crt;
mod divisor;
mod mod32;
mod mod64;
mod points;
mod roots;
pub(crate) mod split;

pub use mod32::Mod32;
pub use mod64::Mod64;

use crate::{Error, ErrorKind, Result};
pub(crate) use relaxis_ntt::support::inverse;

pub(super) fn check_modulus(modulus: u128) -> Result<()> {
    if (1..=1 << 64).contains(&modulus) {
        return Ok(());
    }
    let message = format!("the modulus must be from 1 to 2^64, and {modulus} is not");
    Err(Error::new(ErrorKind::InvalidArgument, message))
}

/// The greatest common divisor, which is 0 only for two zeros.
pub(crate) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
