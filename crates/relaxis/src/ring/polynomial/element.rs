//! One polynomial.

use std::fmt;
use std::sync::Arc;

/// The most powers from the lowest of a polynomial to its highest.
pub(super) const MAX_WIDTH: usize = 1 << 24;
const MAX_POWER: u64 = 1 << 60;
const OVERFLOW: i64 = i64::MIN;

/// An element of [`Polynomials`](super::Polynomials). Clones share their coefficients.
#[derive(Clone, PartialEq, Eq)]
pub struct Polynomial<E> {
    pub(super) low: i64,
    /// Neither the first nor the last is zero.
    pub(super) values: Arc<[E]>,
}

impl<E: Clone> Polynomial<E> {
    pub(crate) fn new(low: i64, values: &[E]) -> Self {
        if values.len() > MAX_WIDTH || low.unsigned_abs() > MAX_POWER {
            return Self::overflow();
        }
        Self { low, values: if values.is_empty() { Arc::default() } else { values.into() } }
    }

    pub(super) fn overflow() -> Self {
        Self { low: OVERFLOW, values: Arc::default() }
    }

    /// The power after the highest.
    pub(crate) fn end(&self) -> i64 {
        self.low + self.values.len() as i64
    }

    /// The lowest power of y that occurs, or 0 if none does.
    pub fn lowest(&self) -> i64 {
        if self.has_overflowed() { 0 } else { self.low }
    }

    /// The coefficients from the [lowest](Self::lowest) power to the highest. Zero has none.
    pub fn coefficients(&self) -> &[E] {
        &self.values
    }

    /// Whether this stands for a result that spans more than 2²⁴ powers, or has one beyond ±2⁶⁰. It
    /// has no coefficients, and spreads through sums and products as a NaN does.
    pub fn has_overflowed(&self) -> bool {
        self.low == OVERFLOW
    }
}

/// The first few terms.
impl<E: Clone + fmt::Debug> fmt::Debug for Polynomial<E> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        const SHOWN: usize = 6;
        if self.values.is_empty() {
            return out.write_str(if self.has_overflowed() { "overflow" } else { "0" });
        }
        for (power, value) in (self.low..).zip(self.values.iter().take(SHOWN)) {
            write!(out, "{}{value:?}", if power == self.low { "" } else { " + " })?;
            match power {
                0 => {}
                1 => write!(out, "*y")?,
                _ => write!(out, "*y^{power}")?,
            }
        }
        out.write_str(if self.values.len() > SHOWN { " + …" } else { "" })
    }
}
