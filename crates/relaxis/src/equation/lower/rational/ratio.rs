//! Arithmetic on quotients of polynomials, which cancels nothing.

use crate::function::offline;
use crate::poly::{self, Products};
use crate::ring::Ring;
use crate::{Error, Result};

/// The largest power of x in front of a quotient.
const MAX_SHIFT: u64 = 1 << 36;

/// x^`shift`·`above`/`below`. An empty `below` stands for 1, and any other begins with a unit.
#[derive(Clone)]
pub(super) struct Ratio<E> {
    pub shift: i64,
    pub above: Vec<E>,
    pub below: Vec<E>,
}

impl<E> Ratio<E> {
    pub fn polynomial(shift: i64, above: Vec<E>) -> Self {
        Self { shift, above, below: Vec::new() }
    }

    pub fn zero() -> Self {
        Self::polynomial(0, Vec::new())
    }

    pub fn len(&self) -> usize {
        self.above.len().max(self.below.len())
    }
}

/// The degree of a denominator.
pub(super) fn degree<E>(below: &[E]) -> usize {
    below.len().saturating_sub(1)
}

pub(super) struct Algebra<'r, R: Ring> {
    pub ring: &'r R,
    products: Products<'r, R>,
    /// Polynomials are cut off after so many terms.
    cut: usize,
    /// A longer one is an error.
    longest: usize,
}

impl<'r, R: Ring> Algebra<'r, R> {
    /// Whole polynomials, of up to `longest` terms.
    pub fn whole(ring: &'r R, longest: usize) -> Self {
        Self { ring, products: Products::new(ring), cut: usize::MAX, longest }
    }

    /// Series to `cut` terms from their shift on.
    pub fn truncated(ring: &'r R, cut: usize) -> Self {
        Self { cut, ..Self::whole(ring, usize::MAX) }
    }

    /// Fails unless there is room for a polynomial of this length.
    pub fn admit(&self, length: usize) -> Result<()> {
        if length > self.longest {
            return Err(Error::exceeded("a polynomial is too long", self.longest, "terms"));
        }
        Ok(())
    }

    pub fn one(&self) -> Ratio<R::Elem> {
        Ratio::polynomial(0, vec![self.ring.one()])
    }

    /// `f`·`below`, for a denominator.
    pub fn scale(&mut self, mut f: Vec<R::Elem>, below: &[R::Elem]) -> Result<Vec<R::Elem>> {
        match below {
            [] => {}
            [factor] => f.iter_mut().for_each(|value| *value = self.ring.mul(value, factor)),
            _ => {
                self.admit(f.len() + degree(below))?;
                f = self.products.below(&f, below, self.cut);
            }
        }
        f.truncate(self.cut);
        Ok(f)
    }

    /// The product of two denominators.
    pub fn common(&mut self, a: Vec<R::Elem>, b: &[R::Elem]) -> Result<Vec<R::Elem>> {
        if a.is_empty() { self.scale(b.to_vec(), &[]) } else { self.scale(a, b) }
    }

    pub fn times(&mut self, a: Ratio<R::Elem>, b: &Ratio<R::Elem>) -> Result<Ratio<R::Elem>> {
        if a.above.is_empty() || b.above.is_empty() {
            return Ok(Ratio::zero());
        }
        let shift = a.shift + b.shift;
        if shift.unsigned_abs() > MAX_SHIFT {
            return Err(Error::exceeded("this power of x is too large", MAX_SHIFT.ilog2(), "bits"));
        }
        let (above, below) = (self.scale(a.above, &b.above)?, self.common(a.below, &b.below)?);
        Ok(Ratio { shift, above, below })
    }

    pub fn plus(&mut self, a: Ratio<R::Elem>, b: Ratio<R::Elem>) -> Result<Ratio<R::Elem>> {
        if a.above.is_empty() || b.above.is_empty() {
            return Ok(if a.above.is_empty() { b } else { a });
        }
        let (a, b) = if a.shift <= b.shift { (a, b) } else { (b, a) };
        let gap = usize::try_from(b.shift - a.shift).unwrap_or(usize::MAX);
        if gap >= self.cut {
            return Ok(a);
        }
        let (mut above, later) = (self.scale(a.above, &b.below)?, self.scale(b.above, &a.below)?);
        self.admit(gap + later.len())?;
        poly::add(self.ring, &mut above, &later[..later.len().min(self.cut - gap)], gap);
        Ok(Ratio { shift: a.shift, above, below: self.common(a.below, &b.below)? })
    }

    pub fn inverse(&self, mut a: Ratio<R::Elem>) -> Result<Ratio<R::Elem>> {
        let (ring, one) = (self.ring, self.ring.one());
        // Only an exact zero is one for certain.
        if ring.characteristic() == 0
            && ring.digits().is_none()
            && !R::ROUNDS
            && self.cut == usize::MAX
        {
            let zeros = a.above.iter().take_while(|value| ring.is_zero(value)).count();
            a.shift += a.above.drain(..zeros).len() as i64;
        }
        let lead = a.above.first().cloned().unwrap_or_else(|| ring.zero());
        let inverse = if lead == one { Some(one.clone()) } else { ring.inverse(&lead) };
        let Some(inverse) = inverse.filter(|_| !a.above.is_empty()) else {
            return Err(Error::not_invertible(format_args!("{lead:?}"), ring.characteristic()));
        };
        let mut above = if a.below.is_empty() { vec![one] } else { a.below };
        if a.above.len() == 1 {
            above.iter_mut().for_each(|value| *value = ring.mul(value, &inverse));
            a.above.clear();
        }
        Ok(Ratio { shift: -a.shift, above, below: a.above })
    }

    pub fn power(&mut self, base: &Ratio<R::Elem>, count: i64) -> Result<Ratio<R::Elem>> {
        let size = count.unsigned_abs();
        self.admit(
            (base.len().saturating_sub(1) as u64)
                .saturating_mul(size)
                .try_into()
                .unwrap_or(usize::MAX),
        )?;
        let mut power = self.one();
        for bit in (0..u64::BITS - size.leading_zeros()).rev() {
            power = self.times(power.clone(), &power)?;
            if size >> bit & 1 == 1 {
                power = self.times(power, base)?;
            }
        }
        if count < 0 { self.inverse(power) } else { Ok(power) }
    }

    pub fn derivative(&mut self, a: Ratio<R::Elem>) -> Result<Ratio<R::Elem>> {
        let ring = self.ring;
        let weighted = |f: &[R::Elem], first: i64, sign: i64| -> Vec<_> {
            (first..).zip(f).map(|(k, value)| ring.mul(value, &ring.integer(sign * k))).collect()
        };
        let mut above = self.scale(weighted(&a.above, a.shift, 1), &a.below)?;
        if !a.below.is_empty() {
            poly::add(ring, &mut above, &self.scale(a.above, &weighted(&a.below, 0, -1))?, 0);
        }
        // Without a power of x in front, the first term is 0 whatever the coefficients are.
        let dropped = above.drain(..above.len().min((a.shift == 0).into())).len() as i64;
        Ok(Ratio {
            shift: a.shift + dropped - 1,
            above,
            below: self.common(a.below.clone(), &a.below)?,
        })
    }

    /// f(g), as of two rational functions.
    pub fn compose(&mut self, f: &Ratio<R::Elem>, g: &Ratio<R::Elem>) -> Result<Ratio<R::Elem>> {
        let (mut value, front) = (self.at(&f.above, g)?, self.power(g, f.shift)?);
        if !f.below.is_empty() {
            let below = self.at(&f.below, g)?;
            value = self.times(value, &self.inverse(below)?)?;
        }
        self.times(value, &front)
    }

    /// The polynomial f at g.
    fn at(&mut self, f: &[R::Elem], g: &Ratio<R::Elem>) -> Result<Ratio<R::Elem>> {
        let ring = self.ring;
        match (g.shift, &g.above[..], &g.below[..]) {
            _ if f.len() <= 1 => Ok(Ratio::polynomial(0, f.to_vec())),
            // Other numbers grow, so that it pays to leave out the later terms.
            (0, [c, slope], []) if ring.characteristic() != 0 || self.cut >= f.len() => {
                let mut shifted = poly::taylor_shift(ring, f, c);
                ring.multiply_each(&mut shifted, &poly::powers(ring, ring.one(), slope, f.len()));
                Ok(Ratio::polynomial(0, shifted))
            }
            _ => {
                let (low, high) = f.split_at(f.len() / 2);
                let (high, power) = (self.at(high, g)?, self.power(g, low.len() as i64)?);
                let (low, high) = (self.at(low, g)?, self.times(high, &power)?);
                self.plus(low, high)
            }
        }
    }

    /// The first terms of the series, from its shift on.
    pub fn expand(&self, a: Ratio<R::Elem>) -> Result<Vec<R::Elem>> {
        if a.below.is_empty() {
            Ok(a.above)
        } else {
            offline::div(self.ring, &a.above, &a.below, self.cut)
        }
    }
}
