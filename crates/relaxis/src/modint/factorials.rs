//! Tables of factorials.

use super::ModInt;
use crate::{Error, Result};

/// The largest table takes 2 GiB.
const MAX_INDEX: usize = 1 << 28;

/// The factorials up to a bound, with their inverses. Each answer takes constant time, and panics
/// past the bound as a slice does.
///
/// ```
/// use relaxis::modint::{Factorials, ModInt998244353 as Mint};
///
/// let table = Factorials::new(20)?;
/// let catalan: Mint = table.binomial(20, 10) * table.reciprocal(11);
/// assert_eq!(catalan.val(), 16796);
/// # Ok::<(), relaxis::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Factorials<const M: u32> {
    values: Vec<ModInt<M>>,
    inverses: Vec<ModInt<M>>,
}

impl<const M: u32> Factorials<M> {
    /// The table of 0! to `n`!, in O(n).
    ///
    /// # Errors
    /// If `n` reaches a prime factor of `M`, or is above 2²⁸.
    pub fn new(n: usize) -> Result<Self> {
        if n > MAX_INDEX {
            return Err(Error::exceeded("too long a table", MAX_INDEX, "factorials"));
        }
        let mut values = vec![ModInt::new(1); n + 1];
        (1..=n).for_each(|k| values[k] = values[k - 1] * k);
        let missing = || Error::not_invertible(format_args!("{n}!"), M.into());
        let mut inverses = vec![values[n].checked_inv().ok_or_else(missing)?; n + 1];
        (1..=n).rev().for_each(|k| inverses[k - 1] = inverses[k] * k);
        Ok(Self { values, inverses })
    }

    /// k!.
    #[inline]
    pub fn factorial(&self, k: usize) -> ModInt<M> {
        self.values[k]
    }

    /// 1/k!.
    #[inline]
    pub fn inverse_factorial(&self, k: usize) -> ModInt<M> {
        self.inverses[k]
    }

    /// 1/k. It panics for 0.
    #[inline]
    pub fn reciprocal(&self, k: usize) -> ModInt<M> {
        self.inverses[k] * self.values[k.checked_sub(1).expect("0 has no reciprocal")]
    }

    /// The number of ways to choose k of n, which is 0 for k > n.
    #[inline]
    pub fn binomial(&self, n: usize, k: usize) -> ModInt<M> {
        if k > n {
            ModInt::new(0)
        } else {
            self.values[n] * self.inverses[k] * self.inverses[n - k]
        }
    }
}
