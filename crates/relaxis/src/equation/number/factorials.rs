//! Factorials and binomials, for sums that ask for many in a row.

use super::{Calculator, Number};
use crate::Result;
use crate::equation::builtins::exact;
use crate::index::clamped;
use crate::ring::exact::big::{BitTest, IBig, RBig};
use crate::ring::float::Wide;

/// The tables end here; a larger argument is worked out exactly.
const LARGEST: i64 = 1 << 26;
/// The last factorial that is an `i64`.
const LAST_SMALL: i64 = 20;
/// The last factorial that is exact in a ring that rounds.
const LAST_NARROW: i64 = 256;
/// How many exact binomials are remembered, and how many steps lead from one to another.
const RECENT: usize = 4;
const NEAR: u64 = 6;
/// The arguments whose factorials are worth a loop of their own, how many such there may be, and how
/// many times they may run through all factors.
const FIRST_LONE: i64 = 1 << 20;
const LAST_LONE: i64 = 1 << 31;
const MAX_LONE: usize = 256;
const LONE_PASSES: i64 = 6;

#[derive(Default)]
pub(super) struct Factorials {
    /// k! as a residue, or rounded.
    values: Vec<Number>,
    /// 1/k!, as far as it exists.
    inverses: Vec<Number>,
    /// How many values there were when those were found.
    inverted: usize,
    /// Recent binomials: n, k and the value.
    recent: Vec<(i64, i64, IBig)>,
    /// Some k far past the table with k!, and how many factors they have taken.
    lone: Vec<(i64, Number)>,
    lone_steps: i64,
}

impl Factorials {
    /// n! as a residue without a table, if it is far past that and few such have been asked for.
    fn lone(&mut self, arithmetic: &mut Calculator, n: i64) -> Result<Option<Number>> {
        if arithmetic.is_exact
            || !(FIRST_LONE.max(2 * self.values.len() as i64)..LAST_LONE).contains(&n)
        {
            return Ok(None);
        }
        let below = self.lone.iter().filter(|old| old.0 <= n).max_by_key(|old| old.0);
        let (first, mut value) = below.cloned().unwrap_or((0, Number::Small(1)));
        if n > first {
            if self.lone_steps + n - first > LONE_PASSES * n || self.lone.len() >= MAX_LONE {
                return Ok(None);
            }
            self.lone_steps += n - first;
            for k in (first + 1..=n).step_by(2) {
                value =
                    arithmetic.mul(&value, &Number::Small(if k < n { k * (k + 1) } else { k }))?;
            }
            self.lone.push((n, value.clone()));
        }
        Ok(Some(value))
    }

    /// Whether n! may come from the table, which then has it.
    fn reaches(&mut self, arithmetic: &mut Calculator, n: i64) -> Result<bool> {
        let is_rounded = arithmetic.widens && n > LAST_NARROW;
        if !(0..LARGEST).contains(&n) || arithmetic.is_exact && !is_rounded {
            return Ok(false);
        }
        let old = self.values.len();
        if (n as usize) < old {
            return Ok(true);
        }
        let one = if is_rounded { Number::Float(Wide::ONE) } else { Number::Small(1) };
        for k in old..(n as usize + 1).max(old + old / 2).max(64) {
            let last = self.values.last().unwrap_or(&one);
            self.values.push(arithmetic.mul(last, &Number::Small(k.max(1) as i64))?);
        }
        Ok(true)
    }

    /// Whether 1/n! may come from the table, which then has it.
    fn inverts(&mut self, arithmetic: &mut Calculator, n: i64) -> Result<bool> {
        if !self.reaches(arithmetic, n)? {
            return Ok(false);
        }
        if std::mem::replace(&mut self.inverted, self.values.len()) == self.values.len() {
            return Ok(clamped(n) < self.inverses.len());
        }
        let (known, one) = (self.inverses.len(), self.values[0].clone());
        let units = self.values.partition_point(|value| arithmetic.div(&one, value).is_ok());
        if let Some(last) = self.values.get(known..units).and_then(<[_]>::last) {
            let mut inverse = arithmetic.div(&one, last)?;
            self.inverses.resize(units, one);
            for k in (known..units).rev() {
                let next = arithmetic.mul(&inverse, &Number::Small(k as i64))?;
                self.inverses[k] = std::mem::replace(&mut inverse, next);
            }
        }
        Ok(clamped(n) < self.inverses.len())
    }

    pub fn factorial(&mut self, arithmetic: &mut Calculator, n: &Number) -> Result<Number> {
        if let Number::Small(n @ FIRST_LONE..) = *n
            && let Some(value) = self.lone(arithmetic, n)?
        {
            return Ok(value);
        }
        Ok(match *n {
            Number::Small(n @ 0..=LAST_SMALL) => Number::Small((1..=n).product()),
            Number::Small(n) if self.reaches(arithmetic, n)? => self.values[n as usize].clone(),
            _ => {
                let n = arithmetic.rational(n)?;
                if arithmetic.rounds() && !n.is_int() {
                    return gamma(arithmetic, n + RBig::ONE);
                }
                let value = exact::factorial(&n, 1)?;
                arithmetic.steps += exact::bits(&value) as u64 / 4;
                value.into()
            }
        })
    }

    /// 1/n!, which is 0 for a negative integer.
    pub fn inverse(&mut self, arithmetic: &mut Calculator, n: &Number) -> Result<Number> {
        match *n {
            Number::Small(..0) => Ok(Number::Small(0)),
            Number::Small(n @ 2..)
                if self.lone(arithmetic, n)?.is_none() && self.inverts(arithmetic, n)? =>
            {
                Ok(self.inverses[n as usize].clone())
            }
            _ => {
                let factorial = self.factorial(arithmetic, n)?;
                arithmetic.div(&Number::Small(1), &factorial)
            }
        }
    }

    /// n!/(k!·(n − k)!).
    fn quotient(&mut self, arithmetic: &mut Calculator, n: &Number, k: &Number) -> Result<Number> {
        let rest = arithmetic.sub(n, k)?;
        let (a, b) = (self.inverse(arithmetic, k)?, self.inverse(arithmetic, &rest)?);
        let (above, below) = (self.factorial(arithmetic, n)?, arithmetic.mul(&a, &b)?);
        arithmetic.mul(&above, &below)
    }

    pub fn binomial(
        &mut self,
        arithmetic: &mut Calculator,
        top: &Number,
        bottom: &Number,
    ) -> Result<Number> {
        let (&Number::Small(n @ 0..), &Number::Small(k)) = (top, bottom) else {
            let (n, k) = (arithmetic.rational(top)?, arithmetic.rational(bottom)?);
            let is_long = arithmetic.widens && !n.is_int() && k > LAST_NARROW.into();
            if is_long || arithmetic.rounds() && !k.is_int() && !(&n - &k).is_int() {
                return self.quotient(arithmetic, &n.into(), &k.into());
            }
            let value = exact::binomial(&n, &k)?;
            arithmetic.steps += exact::bits(&value) as u64;
            return Ok(value.into());
        };
        if k < 0 || k > n {
            return Ok(Number::Small(0));
        }
        let k = k.min(n - k);
        let step = |value: i64, i: i64| Some(value.checked_mul(n - i)? / (i + 1));
        if k < 32
            && let Some(value) = (0..k).try_fold(1, step)
        {
            return Ok(Number::Small(value));
        }
        // A large n with a small k, as in binomial(n^2, n), is not worth a table.
        let is_dense = n / 64 <= k || clamped(n) < 2 * self.values.len();
        if is_dense
            && self.lone(arithmetic, n)?.is_some()
            && let Ok(value) = self.quotient(arithmetic, top, bottom)
        {
            return Ok(value);
        }
        if is_dense && self.inverts(arithmetic, n)? {
            let below =
                arithmetic.mul(&self.inverses[k as usize], &self.inverses[(n - k) as usize])?;
            return arithmetic.mul(&self.values[n as usize], &below);
        }
        let near = self
            .recent
            .iter()
            .position(|old| old.0.abs_diff(n) <= NEAR && old.1.abs_diff(k) <= NEAR);
        let value = match near {
            Some(i) => walk(self.recent.remove(i), n, k),
            None => exact::binomial(&n.into(), &k.into())?.into_parts().0,
        };
        self.recent.truncate(RECENT - 1);
        self.recent.insert(0, (n, k, value.clone()));
        let value = RBig::from(value);
        arithmetic.steps += exact::bits(&value) as u64 / if near.is_some() { 256 } else { 2 };
        Ok(value.into())
    }
}

/// Γ(x) for an x that is no integer, in a ring that rounds.
fn gamma(arithmetic: &mut Calculator, x: RBig) -> Result<Number> {
    // Near a pole, only the distance from it may be rounded: Γ(x)·Γ(1 − x) has the period 2.
    let pole = x.round();
    if x < RBig::from_parts((-1).into(), 2u8.into()) {
        let distance = &x - RBig::from(pole.clone());
        let [a, b, c] =
            [RBig::ONE - &distance, distance, RBig::ONE - x].map(|x| gamma(arithmetic, x));
        let above = arithmetic.mul(&a?, &b?)?;
        let below = arithmetic.mul(&c?, &Number::Small(if pole.bit(0) { -1 } else { 1 }))?;
        return arithmetic.div(&above, &below);
    }
    let x = arithmetic.wide(&x.into())?;
    let value = if x.parts().1 < -100 { Some(Wide::ONE / x) } else { Wide::gamma(x.to_f64()) };
    arithmetic.rounded(value, "Gamma", x)
}

/// binomial(n, k) from a neighbour in Pascal's triangle, by a path that stays inside it.
fn walk((mut row, mut column, mut value): (i64, i64, IBig), n: i64, k: i64) -> IBig {
    while (row, column) != (n, k) {
        let (above, below);
        (above, below, row, column) = if row < n {
            (row + 1, row + 1 - column, row + 1, column)
        } else if column < k {
            (row - column, column + 1, row, column + 1)
        } else if column > k {
            (column, row - column + 1, row, column - 1)
        } else {
            (row - column, row, row - 1, column)
        };
        value = value * above / below;
    }
    value
}
