//! Residues modulo a word-size number.

mod crt;
mod mod32;
mod mod64;
mod points;
mod roots;

pub use mod32::Mod32;
pub use mod64::Mod64;

use num_integer::Integer;

/// The inverse of `a` modulo `modulus` ≤ 2⁶⁴, if they are coprime.
fn inverse(a: u64, modulus: u128) -> Option<u64> {
    let found = i128::from(a).extended_gcd(&(modulus as i128));
    (found.gcd == 1).then(|| found.x.rem_euclid(modulus as i128) as u64)
}
