//! Factorials and binomials of small integers, for sums that ask for many in a row.

use super::{Arithmetic, Number, exact, wide::Wide};
use crate::Result;
use crate::equation::lower::Coefficients;
use crate::ring::exact::big::{IBig, RBig};

/// Tables of residues end here; a larger argument is worked out exactly.
const LARGEST: usize = 1 << 26;
/// The last factorial that is an `i64`.
const LAST_SMALL: i64 = 20;
/// The last factorial that is exact in a ring that rounds.
const LAST_NARROW: i64 = 256;
/// How many exact binomials are remembered, and how many steps lead from one to another.
const RECENT: usize = 4;
const NEAR: u64 = 6;

pub(super) struct Factorials<E> {
    /// k! as a residue.
    values: Vec<E>,
    /// 1/k!, as far as it exists.
    inverses: Vec<E>,
    /// k!, rounded.
    wide: Vec<Wide>,
    /// Recent binomials: n, k and the value.
    recent: Vec<(i64, i64, IBig)>,
}

impl<E: Clone> Factorials<E> {
    pub fn new() -> Self {
        Self {
            values: Vec::new(),
            inverses: Vec::new(),
            wide: vec![Wide::new(1.0, 0)],
            recent: Vec::new(),
        }
    }

    /// Whether the table of residues has n!, after growing it if need be.
    fn reaches<R: Coefficients<Elem = E>>(&mut self, arithmetic: &Arithmetic<R>, n: i64) -> bool {
        let (ring, old) = (&arithmetic.ring, self.values.len());
        let Some(n) = usize::try_from(n).ok().filter(|&n| !arithmetic.is_exact && n < LARGEST)
        else {
            return false;
        };
        if n < old {
            return true;
        }
        let length = (n + 1).max(old + old / 2).max(64);
        for k in old..length {
            self.values.push(
                self.values.last().map_or(ring.one(), |last| ring.mul(last, &ring.word(k as u64))),
            );
        }
        let units = self.values.partition_point(|value| ring.inverse(value).is_some());
        let known = self.inverses.len();
        if let Some(mut inverse) =
            self.values[known..units].last().and_then(|last| ring.inverse(last))
        {
            self.inverses.resize(units, ring.zero());
            for k in (known..units).rev() {
                let next = ring.mul(&inverse, &ring.word(k as u64));
                self.inverses[k] = std::mem::replace(&mut inverse, next);
            }
        }
        true
    }

    /// n! rounded, if it is large and may be.
    fn rounded<R>(&mut self, arithmetic: &Arithmetic<R>, n: i64) -> Option<Wide> {
        (arithmetic.widens && (LAST_NARROW + 1..LARGEST as i64).contains(&n)).then(|| {
            for k in self.wide.len()..=n as usize {
                self.wide.push(self.wide[k - 1].mul(Wide::new(k as f64, 0)));
            }
            self.wide[n as usize]
        })
    }

    pub fn factorial<R: Coefficients<Elem = E>>(
        &mut self,
        arithmetic: &mut Arithmetic<R>,
        n: &Number<E>,
    ) -> Result<Number<E>> {
        if let Number::Small(n) = *n
            && let Some(value) = self.rounded(arithmetic, n)
        {
            return Ok(Number::Wide(value));
        }
        Ok(match *n {
            Number::Small(n @ 0..=LAST_SMALL) => Number::Small((1..=n).product()),
            Number::Small(n) if self.reaches(arithmetic, n) => {
                Number::Element(self.values[n as usize].clone())
            }
            _ => {
                let value = exact::factorial(&arithmetic.rational(n)?, 1)?;
                arithmetic.steps += exact::bits(&value) as u64 / 4;
                value.into()
            }
        })
    }

    /// 1/n!, which is 0 for a negative integer.
    pub fn inverse<R: Coefficients<Elem = E>>(
        &mut self,
        arithmetic: &mut Arithmetic<R>,
        n: &Number<E>,
    ) -> Result<Number<E>> {
        match *n {
            Number::Small(..0) => Ok(Number::Small(0)),
            Number::Small(n)
                if self.reaches(arithmetic, n) && (n as usize) < self.inverses.len() =>
            {
                Ok(Number::Element(self.inverses[n as usize].clone()))
            }
            _ => {
                let factorial = self.factorial(arithmetic, n)?;
                arithmetic.div(&Number::Small(1), &factorial)
            }
        }
    }

    pub fn binomial<R: Coefficients<Elem = E>>(
        &mut self,
        arithmetic: &mut Arithmetic<R>,
        n: &Number<E>,
        k: &Number<E>,
    ) -> Result<Number<E>> {
        let (&Number::Small(n @ 0..), &Number::Small(k)) = (n, k) else {
            let value = exact::binomial(&arithmetic.rational(n)?, &arithmetic.rational(k)?)?;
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
        let is_dense = n / 64 <= k || (n as usize) < 2 * self.values.len().max(self.wide.len());
        if is_dense && self.reaches(arithmetic, n) && (n as usize) < self.inverses.len() {
            let ring = &arithmetic.ring;
            let below = ring.mul(&self.inverses[k as usize], &self.inverses[(n - k) as usize]);
            return Ok(Number::Element(ring.mul(&self.values[n as usize], &below)));
        }
        if is_dense && let Some(above) = self.rounded(arithmetic, n) {
            return Ok(Number::Wide(
                above.div(self.wide[k as usize].mul(self.wide[(n - k) as usize])),
            ));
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
