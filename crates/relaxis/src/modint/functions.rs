//! The functions of known series, with no ring to pass.

use super::{ModInt, ModInts};
use crate::Result;
use crate::function::offline;

/// The first `n` coefficients of a·b: see [`offline::product`].
pub fn product<const M: u32>(a: &[ModInt<M>], b: &[ModInt<M>], n: usize) -> Vec<ModInt<M>> {
    offline::product(&ModInts::new(), a, b, n)
}

/// The coefficients of a·w in which all of `a` takes part: see [`offline::middle_product`].
pub fn middle_product<const M: u32>(a: &[ModInt<M>], w: &[ModInt<M>]) -> Vec<ModInt<M>> {
    offline::middle_product(&ModInts::new(), a, w)
}

/// The first `n` coefficients of 1/f: see [`offline::inv`].
pub fn inv<const M: u32>(f: &[ModInt<M>], n: usize) -> Result<Vec<ModInt<M>>> {
    offline::inv(&ModInts::new(), f, n)
}

/// The first `n` coefficients of h/f: see [`offline::div`].
pub fn div<const M: u32>(h: &[ModInt<M>], f: &[ModInt<M>], n: usize) -> Result<Vec<ModInt<M>>> {
    offline::div(&ModInts::new(), h, f, n)
}

/// The first `n` coefficients of log f: see [`offline::log`].
pub fn log<const M: u32>(f: &[ModInt<M>], n: usize) -> Result<Vec<ModInt<M>>> {
    offline::log(&ModInts::new(), f, n)
}

/// The first `n` coefficients of exp f: see [`offline::exp`].
pub fn exp<const M: u32>(f: &[ModInt<M>], n: usize) -> Result<Vec<ModInt<M>>> {
    offline::exp(&ModInts::new(), f, n)
}

/// The first `n` coefficients of a rational power of f: see [`offline::pow`].
pub fn pow<const M: u32>(
    f: &[ModInt<M>],
    numerator: i64,
    denominator: u64,
    n: usize,
) -> Result<Vec<ModInt<M>>> {
    offline::pow(&ModInts::new(), f, numerator, denominator, n)
}

/// The first `n` coefficients of √f: see [`offline::sqrt`].
pub fn sqrt<const M: u32>(f: &[ModInt<M>], n: usize) -> Result<Vec<ModInt<M>>> {
    offline::sqrt(&ModInts::new(), f, n)
}

/// The first `n` coefficients of f(g): see [`offline::compose`].
pub fn compose<const M: u32>(f: &[ModInt<M>], g: &[ModInt<M>], n: usize) -> Result<Vec<ModInt<M>>> {
    offline::compose(&ModInts::new(), f, g, n)
}

/// The first `n` coefficients of the g with f(g) = x: see [`offline::revert`].
pub fn revert<const M: u32>(f: &[ModInt<M>], n: usize) -> Result<Vec<ModInt<M>>> {
    offline::revert(&ModInts::new(), f, n)
}
