//! The algorithms of [`poly`], with no ring to pass.

use super::{ModInt, ModInts};
use crate::{Result, poly};

/// The product of many polynomials: see [`poly::product`].
pub fn product<const M: u32>(factors: &[impl AsRef<[ModInt<M>]>]) -> Vec<ModInt<M>> {
    poly::product(&ModInts::new(), factors)
}

/// The sum of many fractions: see [`poly::sum_of_fractions`].
pub fn sum_of_fractions<const M: u32>(
    fractions: &[(impl AsRef<[ModInt<M>]>, impl AsRef<[ModInt<M>]>)],
) -> (Vec<ModInt<M>>, Vec<ModInt<M>>) {
    poly::sum_of_fractions(&ModInts::new(), fractions)
}

/// The quotient and the remainder: see [`poly::div_rem`].
pub fn div_rem<const M: u32>(
    f: &[ModInt<M>],
    g: &[ModInt<M>],
) -> Result<(Vec<ModInt<M>>, Vec<ModInt<M>>)> {
    poly::div_rem(&ModInts::new(), f, g)
}

/// One coefficient of p/q: see [`poly::far_term`].
pub fn far_term<const M: u32>(p: &[ModInt<M>], q: &[ModInt<M>], index: u64) -> Result<ModInt<M>> {
    poly::far_term(&ModInts::new(), p, q, index)
}

/// A run of coefficients of p/q: see [`poly::far_terms`].
pub fn far_terms<const M: u32>(
    p: &[ModInt<M>],
    q: &[ModInt<M>],
    first: u64,
    count: usize,
) -> Result<Vec<ModInt<M>>> {
    poly::far_terms(&ModInts::new(), p, q, first, count)
}

/// A run of terms of a linear recurrence: see [`poly::recurrence_terms`].
pub fn recurrence_terms<const M: u32>(
    initial: &[ModInt<M>],
    coefficients: &[ModInt<M>],
    first: u64,
    count: usize,
) -> Result<Vec<ModInt<M>>> {
    poly::recurrence_terms(&ModInts::new(), initial, coefficients, first, count)
}

/// The shortest linear recurrence: see [`poly::berlekamp_massey`].
pub fn berlekamp_massey<const M: u32>(terms: &[ModInt<M>]) -> Result<Vec<ModInt<M>>> {
    poly::berlekamp_massey(&ModInts::new(), terms)
}

/// f(x + c): see [`poly::taylor_shift`].
pub fn taylor_shift<const M: u32>(f: &[ModInt<M>], c: ModInt<M>) -> Vec<ModInt<M>> {
    poly::taylor_shift(&ModInts::new(), f, &c)
}

/// Values from c on, given those from 0 on: see [`poly::shift_samples`].
pub fn shift_samples<const M: u32>(
    values: &[ModInt<M>],
    c: ModInt<M>,
    count: usize,
) -> Result<Vec<ModInt<M>>> {
    poly::shift_samples(&ModInts::new(), values, &c, count)
}

/// The values at many points: see [`poly::evaluate`].
pub fn evaluate<const M: u32>(f: &[ModInt<M>], points: &[ModInt<M>]) -> Vec<ModInt<M>> {
    poly::evaluate(&ModInts::new(), f, points)
}

/// The polynomial with these values: see [`poly::interpolate`].
pub fn interpolate<const M: u32>(
    points: &[ModInt<M>],
    values: &[ModInt<M>],
) -> Result<Vec<ModInt<M>>> {
    poly::interpolate(&ModInts::new(), points, values)
}

/// The values at geometric points: see [`poly::evaluate_geometric`].
pub fn evaluate_geometric<const M: u32>(
    f: &[ModInt<M>],
    start: ModInt<M>,
    ratio: ModInt<M>,
    count: usize,
) -> Vec<ModInt<M>> {
    poly::evaluate_geometric(&ModInts::new(), f, &start, &ratio, count)
}

/// The polynomial with these values there: see [`poly::interpolate_geometric`].
pub fn interpolate_geometric<const M: u32>(
    start: ModInt<M>,
    ratio: ModInt<M>,
    values: &[ModInt<M>],
) -> Result<Vec<ModInt<M>>> {
    poly::interpolate_geometric(&ModInts::new(), &start, &ratio, values)
}

/// A linear form of each power of f: see [`poly::power_projection`].
pub fn power_projection<const M: u32>(
    weights: &[ModInt<M>],
    f: &[ModInt<M>],
    count: usize,
) -> Vec<ModInt<M>> {
    poly::power_projection(&ModInts::new(), weights, f, count)
}
