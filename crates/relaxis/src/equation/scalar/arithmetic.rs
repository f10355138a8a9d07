//! Operations on numbers, each in the form that suits its operands.

use super::exact::{self, bits, division_by_zero, too_large};
use super::number::{Number, Open, Place};
use super::wide::Wide;
use crate::equation::lower::Coefficients;
use crate::equation::syntax::limits::{MAX_CONSTANT_BITS, MAX_STEPS, MAX_TERM_BITS};
use crate::ring::exact::big::{BitTest, RBig, Sign, UBig};
use crate::{Error, ErrorKind, Result};

/// In a ring that rounds, a power of more bits than this is rounded too.
const WIDE_BITS: usize = 1 << 11;

/// Operations on [`Number`]s over one ring.
pub(crate) struct Arithmetic<R> {
    pub ring: R,
    /// Whether the ring is one of residues.
    pub is_modular: bool,
    /// Whether the ring rounds.
    pub rounds: bool,
    /// Whether large numbers may be rounded: the ring rounds, and no floor depends on a term.
    pub widens: bool,
    /// Whether exact numbers stay so when they outgrow a word. Only residues ever turn this off.
    pub is_exact: bool,
    /// The term whose missing value made the last operation fail.
    pub blocked_by: Option<Place>,
    /// Steps done, with big numbers counted by their size.
    pub steps: u64,
    /// The steps allowed for the constant or the term in hand.
    pub budget: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Add,
    Mul,
    Div,
}

type Value<R> = Number<<R as crate::ring::Ring>::Elem>;

impl<R: Coefficients> Arithmetic<R> {
    pub fn new(ring: &R) -> Self {
        let (is_modular, rounds) = (ring.characteristic() != 0, ring.float(0.5).is_some());
        Self {
            ring: ring.clone(),
            is_modular,
            rounds,
            widens: rounds,
            is_exact: !is_modular,
            blocked_by: None,
            steps: 0,
            budget: MAX_STEPS,
        }
    }

    /// The number that an element of the ring is.
    pub fn wrap(&self, element: R::Elem) -> Value<R> {
        let exact = if self.rounds { None } else { self.ring.to_rational(&element) };
        exact.map_or(Number::Element(element), Number::from)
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

    pub fn element(&mut self, value: &Value<R>) -> Result<R::Elem> {
        match value {
            Number::Small(value) => Ok(self.ring.integer(*value)),
            Number::Exact(value) => self
                .ring
                .rational(value)
                .ok_or_else(|| self.not_unit(&exact::show(&value.denominator().clone().into()))),
            Number::Element(value) => Ok(value.clone()),
            Number::Wide(value) => Ok(self.ring.float(value.to_f64()).unwrap_or(self.ring.zero())),
            Number::Open(open) => Err(self.blocked(open.term)),
        }
    }

    /// The value as a fraction. A rounded value counts as the fraction that it is.
    pub fn rational(&mut self, value: &Value<R>) -> Result<RBig> {
        match value {
            Number::Small(value) => Ok((*value).into()),
            Number::Exact(value) => Ok((**value).clone()),
            Number::Wide(_) => {
                let rounded = Number::Element(self.element(value)?);
                self.rational(&rounded)
            }
            Number::Element(value) => self.ring.to_rational(value).ok_or_else(|| {
                let held = if self.is_modular { "only a residue" } else { "not finite" };
                Error::new(
                    ErrorKind::Unsupported,
                    format!("this needs an exact value, which is {held} here"),
                )
            }),
            Number::Open(open) => Err(self.blocked(open.term)),
        }
    }

    fn not_unit(&self, value: &str) -> Error {
        Error::not_invertible(value, self.ring.characteristic())
    }

    pub fn is_zero(&self, value: &Value<R>) -> bool {
        match value {
            Number::Small(value) => *value == 0,
            Number::Element(value) => self.ring.is_zero(value),
            _ => false,
        }
    }

    /// Both operands as fractions, if the operation is to be exact.
    fn fractions(
        &mut self,
        a: &Value<R>,
        b: &Value<R>,
        divides: bool,
    ) -> Result<Option<(RBig, RBig)>> {
        let is_inexact = |value: &Value<R>| matches!(value, Number::Element(_) | Number::Wide(_));
        if !self.is_exact || is_inexact(a) || is_inexact(b) {
            return Ok(None);
        }
        let (a, b) = (self.rational(a)?, self.rational(b)?);
        let (m, n) = (bits(&a) as u64 / 64 + 1, bits(&b) as u64 / 64 + 1);
        if (m + n) * 64 > MAX_TERM_BITS as u64 {
            return Err(too_large(MAX_TERM_BITS));
        }
        // Reducing a fraction is quadratic.
        let is_whole = a.is_int() && b.is_int() && !divides;
        let shorter = if is_whole { m.min(n).isqrt().isqrt() } else { m.min(n) + 16 };
        self.spend(4 + m.max(n) * shorter / 16)?;
        Ok(Some((a, b)))
    }

    fn wide(&mut self, value: &Value<R>) -> Result<Wide> {
        match value {
            Number::Wide(value) => Ok(*value),
            _ => Ok(Wide::of(&self.rational(value)?)),
        }
    }

    /// One operation on two closed numbers, in the form that suits them.
    fn combine(&mut self, a: &Value<R>, b: &Value<R>, operation: Operation) -> Result<Value<R>> {
        // An exact number may be out of range where its product with a rounded one is not.
        let is_large =
            |value: &Value<R>| matches!(value, Number::Exact(value) if bits(value) > 512);
        let is_rounded = |value: &Value<R>| matches!(value, Number::Element(_));
        let is_wide = |a: &Value<R>, b: &Value<R>| {
            matches!(a, Number::Wide(_)) || is_large(a) && is_rounded(b)
        };
        if self.rounds
            && (is_wide(a, b) || is_wide(b, a))
            && let (Ok(a), Ok(b)) = (self.wide(a), self.wide(b))
        {
            return Ok(Number::Wide(match operation {
                Operation::Add => a.add(b),
                Operation::Mul => a.mul(b),
                Operation::Div => a.div(b),
            }));
        }
        if let Some((a, b)) = self.fractions(a, b, operation == Operation::Div)? {
            return Ok(Number::from(match operation {
                Operation::Add => a + b,
                Operation::Mul => a * b,
                Operation::Div => a / b,
            }));
        }
        let (right, left) = (self.element(b)?, self.element(a)?);
        let shown = || b.exact().map_or_else(|| format!("{right:?}"), |b| exact::show(&b));
        Ok(Number::Element(match operation {
            Operation::Add => self.ring.add(&left, &right),
            Operation::Mul => self.ring.mul(&left, &right),
            Operation::Div => {
                self.ring.divide(&left, &right).ok_or_else(|| self.not_unit(&shown()))?
            }
        }))
    }

    fn reopen(&self, term: Place, base: Value<R>, slope: Value<R>) -> Value<R> {
        if self.is_zero(&slope) { base } else { Number::Open(Box::new(Open { term, base, slope })) }
    }

    pub fn add(&mut self, a: &Value<R>, b: &Value<R>) -> Result<Value<R>> {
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
            _ => self.combine(a, b, Operation::Add),
        }
    }

    pub fn sub(&mut self, a: &Value<R>, b: &Value<R>) -> Result<Value<R>> {
        let negative = self.mul(b, &Number::Small(-1))?;
        self.add(a, &negative)
    }

    pub fn mul(&mut self, a: &Value<R>, b: &Value<R>) -> Result<Value<R>> {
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
            _ => self.combine(a, b, Operation::Mul),
        }
    }

    pub fn div(&mut self, a: &Value<R>, b: &Value<R>) -> Result<Value<R>> {
        match (a, b) {
            (_, Number::Small(0)) => Err(division_by_zero()),
            (Number::Small(a), Number::Small(b)) if a.checked_rem(*b) == Some(0) => {
                Ok(Number::Small(a / b))
            }
            (Number::Open(open), divisor) if !divisor.is_open() => {
                let (base, slope) =
                    (self.div(&open.base, divisor)?, self.div(&open.slope, divisor)?);
                Ok(self.reopen(open.term, base, slope))
            }
            _ => self.combine(a, b, Operation::Div),
        }
    }

    /// `base` to a rational power. A base made of terms may grow larger than a constant may.
    pub fn pow(&mut self, base: &Value<R>, exponent: &Value<R>, is_term: bool) -> Result<Value<R>> {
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
        if let (Number::Small(count), true) = (exponent, self.widens && !self.is_zero(base)) {
            let size = base.exact().map_or(usize::MAX, |base| bits(&base));
            if size.saturating_mul(count.unsigned_abs() as usize) > WIDE_BITS
                && let Ok(base) = self.wide(base)
            {
                return Ok(Number::Wide(base.pow(*count)));
            }
        }
        let exponent = self.rational(exponent)?;
        let limit = if is_term { MAX_TERM_BITS } else { MAX_CONSTANT_BITS };
        if let Some(base) = base.exact().filter(|_| self.is_exact || !exponent.is_int()) {
            match exact::power(&base, &exponent, limit) {
                Ok(power) => {
                    self.steps += bits(&power) as u64 / 16;
                    return Ok(power.into());
                }
                Err(error) if !self.rounds || error.kind() == ErrorKind::NotInvertible => {
                    return Err(error);
                }
                Err(_) => {}
            }
        }
        if self.rounds {
            let (base, power) = (self.float(base)?, exponent.to_f64().value());
            let is_odd = |value: &UBig| value.bit(0);
            let flips = base < 0.0 && is_odd(exponent.denominator());
            let sign = if flips && exponent.numerator().bit(0) { -1.0 } else { 1.0 };
            return self.rounded(sign * if flips { -base } else { base }.powf(power), "this power");
        }
        if !exponent.is_int() {
            self.rational(base)?;
        }
        let (sign, count) = exponent.numerator().clone().into_parts();
        let element = self.element(base)?;
        let power = match u64::try_from(&count) {
            Ok(count) => self.ring.pow(&element, count),
            Err(_) => (0..count.bit_len()).rev().fold(self.ring.one(), |power, bit| {
                let square = self.ring.mul(&power, &power);
                if count.bit(bit) { self.ring.mul(&square, &element) } else { square }
            }),
        };
        let power = Number::Element(power);
        if sign == Sign::Negative { self.div(&Number::Small(1), &power) } else { Ok(power) }
    }

    pub fn float(&mut self, value: &Value<R>) -> Result<f64> {
        Ok(self.rational(value)?.to_f64().value())
    }

    /// A computed double, in a ring that rounds.
    pub fn rounded(&self, value: f64, what: &str) -> Result<Value<R>> {
        let element = self.ring.float(value).filter(|_| !value.is_nan());
        element
            .map(Number::Element)
            .ok_or_else(|| Error::new(ErrorKind::NotInRing, format!("{what} is not a real number")))
    }
}

/// Of two terms without a value, the one to blame: the other is usually the one being computed.
fn earlier(a: Place, b: Place) -> Place {
    if a.1 <= b.1 { a } else { b }
}
