//! Operations on numbers, each in the form that suits its operands.

use std::sync::Arc;

use super::{Number, Open, Packed, Place};
use crate::equation::builtins::exact::{self, bits, division_by_zero, too_large};
use crate::equation::limits::{MAX_CONSTANT_BITS, MAX_STEPS, MAX_TERM_BITS};
use crate::equation::values::Entry;
use crate::index::clamped;
use crate::ring::exact::big::{BitTest, RBig, Sign};
use crate::ring::float::{Wide, WideReals};
use crate::ring::{Mod64, Polynomials, Ring};
use crate::series::Elementary;
use crate::{Error, ErrorKind, Result};

/// In a ring that rounds, a power of more bits than this is rounded too.
const WIDE_BITS: usize = 1 << 11;

/// A ring of residues.
pub(crate) trait Modular: Send + Sync {
    fn may_be_zero(&self, a: &Packed) -> bool;
    /// The result for two closed numbers, as a residue.
    fn operate(&self, operation: Operation, a: &Number, b: &Number) -> Result<Number>;
    fn power(&self, base: &Number, count: u64) -> Result<Number>;
    /// The ring itself, if it is one of polynomials.
    fn rows(&self) -> Option<&Polynomials<Mod64>>;
}

/// Where numbers go that do not stay exact.
#[derive(Clone)]
pub(crate) enum Scalars {
    Exact,
    Residues(Arc<dyn Modular>),
    Floats(WideReals),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operation {
    Add,
    Mul,
    Div,
}

impl Operation {
    pub fn apply<R: Ring>(self, ring: &R, a: &R::Elem, b: &R::Elem) -> Option<R::Elem> {
        match self {
            Self::Add => Some(ring.add(a, b)),
            Self::Mul => Some(ring.mul(a, b)),
            Self::Div => ring.divide(a, b),
        }
    }
}

pub(crate) struct Calculator {
    pub(super) scalars: Scalars,
    /// Whether large numbers may be rounded: the ring rounds, and no floor depends on a term.
    pub(super) widens: bool,
    /// Whether exact numbers stay so when they outgrow a word. Only residues ever turn this off.
    pub(super) is_exact: bool,
    /// The term whose missing value made the last operation fail.
    pub(super) blocked_by: Option<Place>,
    /// Steps done, with big numbers counted by their size.
    pub(super) steps: u64,
    /// The steps allowed for the constant or the term in hand.
    pub(super) budget: u64,
}

impl Calculator {
    pub fn new(scalars: Scalars, may_round: bool) -> Self {
        let (widens, is_exact) = match scalars {
            Scalars::Exact => (false, true),
            Scalars::Residues(_) => (false, false),
            Scalars::Floats(_) => (may_round, true),
        };
        Self { scalars, widens, is_exact, blocked_by: None, steps: 0, budget: MAX_STEPS }
    }

    pub fn is_modular(&self) -> bool {
        matches!(self.scalars, Scalars::Residues(_))
    }

    pub fn rounds(&self) -> bool {
        matches!(self.scalars, Scalars::Floats(_))
    }

    /// Counts steps that are about to be taken, and fails if they pass the budget.
    pub fn spend(&mut self, steps: u64) -> Result<()> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > self.budget {
            return Err(Error::exceeded("this takes too much work", self.budget, "steps"));
        }
        Ok(())
    }

    fn blocked(&mut self, term: Place) -> Error {
        self.blocked_by = Some(term);
        Error::new(ErrorKind::Undetermined, "a term has no value")
    }

    /// The value, unless it holds a term that has none.
    #[inline]
    pub fn closed(&mut self, value: Number) -> Result<Number> {
        if let Number::Open(open) = &value { Err(self.blocked(open.term)) } else { Ok(value) }
    }

    /// The number at `index` of the list called `name`.
    pub fn entry(&self, entry: Entry, name: &str, index: usize) -> Result<Number> {
        match (entry, &self.scalars) {
            (Entry::Exact(value), _) => Ok(value.into()),
            (Entry::Float(value), Scalars::Floats(ring)) => {
                Ok(Number::Float(ring.input(value.into())))
            }
            (Entry::Float(value), _) => {
                let message = format!(
                    "the value of {name} at index {index} is the float {value:?}: give an integer or \
                     a fraction, or solve in floats"
                );
                Err(Error::new(ErrorKind::NotInRing, message))
            }
        }
    }

    /// The value as a fraction. A rounded value counts as the fraction that it is.
    pub fn rational(&mut self, value: &Number) -> Result<RBig> {
        let (exact, held) = match value {
            Number::Open(open) => return Err(self.blocked(open.term)),
            Number::Float(value) => (value.to_rational(), "not finite"),
            Number::Row(_) => (None, "a polynomial in the second variable"),
            _ => (value.exact(), "only a residue"),
        };
        let message = || format!("this needs an exact value, which is {held} here");
        exact.ok_or_else(|| Error::new(ErrorKind::Unsupported, message()))
    }

    /// The value rounded, in a ring that rounds.
    pub fn wide(&mut self, value: &Number) -> Result<Wide> {
        match (value, &self.scalars) {
            (Number::Float(value), _) => Ok(*value),
            (Number::Small(value), Scalars::Floats(ring)) => Ok(ring.integer(*value)),
            (Number::Exact(value), Scalars::Floats(ring)) => Ok(ring.fraction(value)),
            _ => Ok(Wide::from(&self.rational(value)?)),
        }
    }

    /// The `value` that a function has at `argument`, in a ring that rounds.
    pub fn rounded(&self, value: Option<Wide>, function: &str, argument: Wide) -> Result<Number> {
        match (value.filter(|value| !value.to_f64().is_nan()), &self.scalars) {
            (Some(value), Scalars::Floats(ring)) => {
                Ok(Number::Float(ring.rounded(value, function, argument)))
            }
            _ => Err(not_real(format!("{function}({argument:?})"))),
        }
    }

    /// A function at a rounded number, with the same errors as at the constant term of a series.
    pub fn elementary(&self, function: Elementary, x: Wide) -> Result<Number> {
        let (point, value) = function.rational_point();
        let value = match (&self.scalars, function) {
            _ if x == (point as f64).into() => return Ok(Number::Small(value)),
            (Scalars::Floats(ring), Elementary::Exp) => ring.exp(&x),
            (Scalars::Floats(ring), Elementary::Log) => ring.log(&x),
            (Scalars::Floats(ring), _) => function.of_float(ring, &x),
            _ => None,
        };
        let call = || format!("{function:?}({x:?})").to_lowercase();
        value.map(Number::Float).ok_or_else(|| not_real(call()))
    }

    /// Whether a value is known to be zero. A residue of zero may stand for any multiple.
    pub fn is_zero(&self, value: &Number) -> bool {
        matches!(value, Number::Small(0))
            || matches!(value, Number::Float(value) if value.is_zero())
    }

    /// Whether two values may be the same, as far as the ring can tell.
    pub fn agree(&mut self, a: &Number, b: &Number) -> Result<bool> {
        let difference = self.sub(a, b)?;
        Ok(match (self.closed(difference)?, &self.scalars) {
            (Number::Residue(rest), Scalars::Residues(ring)) => ring.may_be_zero(&rest),
            (Number::Float(rest), _) => {
                rest.is_zero() || (rest / self.wide(a)?).to_f64().abs() <= 1e-9
            }
            (rest, _) => self.is_zero(&rest),
        })
    }

    /// One operation on two closed numbers, in the form that suits them.
    #[inline]
    fn combine(&mut self, operation: Operation, a: &Number, b: &Number) -> Result<Number> {
        let is_inexact = |value: &Number| {
            matches!(value, Number::Residue(_) | Number::Float(_) | Number::Row(_))
        };
        let is_exact = self.is_exact && !is_inexact(a) && !is_inexact(b);
        match (&self.scalars, a, b) {
            (_, Number::Open(open), _) | (_, _, Number::Open(open)) => Err(self.blocked(open.term)),
            (Scalars::Residues(ring), ..) if !is_exact => ring.operate(operation, a, b),
            (&Scalars::Floats(ring), ..) if !is_exact => {
                let value = operation.apply(&ring, &self.wide(a)?, &self.wide(b)?);
                value.map(Number::Float).ok_or_else(division_by_zero)
            }
            _ => self.exactly(operation, a, b),
        }
    }

    fn exactly(&mut self, operation: Operation, a: &Number, b: &Number) -> Result<Number> {
        let (a, b) = (self.rational(a)?, self.rational(b)?);
        let (m, n) = (bits(&a) as u64 / 64 + 1, bits(&b) as u64 / 64 + 1);
        if (m + n) * 64 > MAX_TERM_BITS as u64 {
            return Err(too_large(MAX_TERM_BITS));
        }
        // Reducing a fraction is quadratic.
        let is_whole = a.is_int() && b.is_int() && operation != Operation::Div;
        let shorter = if is_whole { m.min(n).isqrt().isqrt() } else { m.min(n) + 16 };
        self.spend(4 + m.max(n) * shorter / 16)?;
        Ok(Number::from(match operation {
            Operation::Add => a + b,
            Operation::Mul => a * b,
            Operation::Div => a / b,
        }))
    }

    fn reopen(&self, term: Place, base: Number, slope: Number) -> Number {
        if self.is_zero(&slope) { base } else { Number::Open(Box::new(Open { term, base, slope })) }
    }

    pub fn add(&mut self, a: &Number, b: &Number) -> Result<Number> {
        if let (Number::Small(a), Number::Small(b)) = (a, b)
            && let Some(sum) = a.checked_add(*b)
        {
            return Ok(Number::Small(sum));
        }
        match (a, b) {
            (Number::Open(a), Number::Open(b)) if a.term == b.term => {
                let (base, slope) = (self.add(&a.base, &b.base)?, self.add(&a.slope, &b.slope)?);
                Ok(self.reopen(a.term, base, slope))
            }
            (Number::Open(a), Number::Open(b)) => Err(self.blocked(earlier(a.term, b.term))),
            (Number::Open(open), other) | (other, Number::Open(open)) => {
                let base = self.add(&open.base, other)?;
                Ok(self.reopen(open.term, base, open.slope.clone()))
            }
            _ => self.combine(Operation::Add, a, b),
        }
    }

    pub fn sub(&mut self, a: &Number, b: &Number) -> Result<Number> {
        let negative = self.mul(b, &Number::Small(-1))?;
        self.add(a, &negative)
    }

    pub fn mul(&mut self, a: &Number, b: &Number) -> Result<Number> {
        if let (Number::Small(a), Number::Small(b)) = (a, b)
            && let Some(product) = a.checked_mul(*b)
        {
            return Ok(Number::Small(product));
        }
        match (a, b) {
            (Number::Small(1), other) | (other, Number::Small(1)) => Ok(other.clone()),
            (Number::Open(a), Number::Open(b)) => Err(self.blocked(earlier(a.term, b.term))),
            (Number::Open(open), other) | (other, Number::Open(open)) => {
                let (base, slope) = (self.mul(&open.base, other)?, self.mul(&open.slope, other)?);
                Ok(self.reopen(open.term, base, slope))
            }
            _ => self.combine(Operation::Mul, a, b),
        }
    }

    pub fn div(&mut self, a: &Number, b: &Number) -> Result<Number> {
        match (a, b) {
            (_, Number::Small(0)) => Err(division_by_zero()),
            (Number::Small(a), Number::Small(b)) if a.checked_rem(*b) == Some(0) => {
                Ok(Number::Small(a / b))
            }
            (Number::Open(open), divisor) if !matches!(divisor, Number::Open(_)) => {
                let (base, slope) =
                    (self.div(&open.base, divisor)?, self.div(&open.slope, divisor)?);
                Ok(self.reopen(open.term, base, slope))
            }
            _ => self.combine(Operation::Div, a, b),
        }
    }

    /// `base` to a rational power. A base made of terms may grow larger than a constant may.
    pub fn pow(&mut self, base: &Number, exponent: &Number, is_term: bool) -> Result<Number> {
        match (base, exponent) {
            (_, Number::Small(0)) => return Ok(Number::Small(1)),
            (_, Number::Small(1)) | (Number::Small(1), Number::Small(_)) => return Ok(base.clone()),
            (Number::Small(-1), Number::Small(count)) => {
                return Ok(Number::Small(1 - 2 * (count & 1)));
            }
            (Number::Small(base), Number::Small(count)) => {
                if let Some(power) =
                    u32::try_from(*count).ok().and_then(|count| base.checked_pow(count))
                {
                    return Ok(Number::Small(power));
                }
            }
            _ => {}
        }
        if let (
            Scalars::Residues(ring),
            Number::Small(_) | Number::Residue(_) | Number::Row(_),
            &Number::Small(count @ 0..),
            false,
        ) = (&self.scalars, base, exponent, self.is_exact)
        {
            return ring.power(base, count as u64);
        }
        let exponent = self.rational(exponent)?;
        let limit = if is_term { MAX_TERM_BITS } else { MAX_CONSTANT_BITS };
        let count = exact::small(&exponent);
        let is_large = |base: &RBig| {
            self.widens
                && bits(base) > 1
                && count.is_some_and(|count| {
                    bits(base).saturating_mul(clamped(count.saturating_abs())) > WIDE_BITS
                })
        };
        if let Some(base) =
            base.exact().filter(|base| (self.is_exact || !exponent.is_int()) && !is_large(base))
        {
            match exact::power(&base, &exponent, limit) {
                Ok(power) => {
                    self.steps += bits(&power) as u64 / 16;
                    return Ok(power.into());
                }
                Err(error) if !self.rounds() || error.kind() == ErrorKind::NotInvertible => {
                    return Err(error);
                }
                Err(_) => {}
            }
        }
        if let Scalars::Floats(ring) = self.scalars {
            let base = self.wide(base)?;
            if base.is_zero() && exponent.sign() == Sign::Negative {
                return Err(division_by_zero());
            }
            let missing = || not_real(format!("this power of {base:?}"));
            return ring.power(base, &exponent).map(Number::Float).ok_or_else(missing);
        }
        if !exponent.is_int() {
            self.rational(base)?;
        }
        let (sign, count) = exponent.numerator().clone().into_parts();
        let was = std::mem::replace(&mut self.is_exact, false);
        let power = (0..count.bit_len()).rev().try_fold(Number::Small(1), |power, bit| {
            let square = self.mul(&power, &power)?;
            if count.bit(bit) { self.mul(&square, base) } else { Ok(square) }
        });
        self.is_exact = was;
        if sign == Sign::Negative { self.div(&Number::Small(1), &power?) } else { power }
    }
}

impl Calculator {
    /// Term n of a sequence of the second order, from t^n modulo t² − p·t − q.
    pub fn recurrent(&mut self, [a, b]: [i64; 2], [p, q]: [i64; 2], n: i64) -> Result<Number> {
        if self.is_exact && n.unsigned_abs() > MAX_CONSTANT_BITS as u64 {
            return Err(too_large(MAX_CONSTANT_BITS));
        }
        let [a, b, p, q, zero, one] = [a, b, p, q, 0, 1].map(Number::Small);
        let mut step = [zero.clone(), one.clone()];
        if n < 0 {
            step = [self.sub(&zero, &p).and_then(|p| self.div(&p, &q))?, self.div(&one, &q)?];
        }
        let mut times = |[u, v]: &[Number; 2], [x, y]: &[Number; 2]| {
            let top = self.mul(v, y)?;
            Result::<_>::Ok([
                self.dot(&[[u, x], [&top, &q]])?,
                self.dot(&[[u, y], [v, x], [&top, &p]])?,
            ])
        };
        let mut power = [one, zero];
        for bit in (0..64 - n.unsigned_abs().leading_zeros()).rev() {
            power = times(&power, &power)?;
            if n.unsigned_abs() >> bit & 1 == 1 {
                power = times(&power, &step)?;
            }
        }
        self.dot(&[[&power[0], &a], [&power[1], &b]])
    }

    fn dot(&mut self, pairs: &[[&Number; 2]]) -> Result<Number> {
        let first = self.mul(pairs[0][0], pairs[0][1]);
        pairs[1..]
            .iter()
            .try_fold(first?, |sum, [a, b]| self.mul(a, b).and_then(|term| self.add(&sum, &term)))
    }
}

fn not_real(what: String) -> Error {
    Error::new(ErrorKind::NotInRing, format!("{what} is not a real number"))
}

/// Of two terms without a value, the one to blame: the other is usually the one being computed.
fn earlier(a: Place, b: Place) -> Place {
    if a.1 <= b.1 { a } else { b }
}
