//! Numbers that stay exact while that is cheap or needed, and otherwise live in the ring.

use super::exact::{self, bits, division_by_zero, too_large};
use crate::equation::solve::Coefficients;
use crate::equation::syntax::{
    NameId,
    limits::{MAX_CONSTANT_BITS, MAX_TERM_BITS},
};
use crate::ring::exact::big::{BitTest, RBig, Sign, UBig};
use crate::{Error, ErrorKind, Result};

/// A term of a sequence: its name and index.
pub(crate) type Place = (NameId, i64);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number<E> {
    Small(i64),
    /// A rational number that is not an `i64`.
    Exact(Box<RBig>),
    /// A residue or a rounded value.
    Element(E),
    Open(Box<Open<E>>),
}

/// `base + slope · t`, for a term t that has no value yet. Neither part is open itself.
///
/// This lets a recurrence have its own term on both sides, or a missing term with weight 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Open<E> {
    pub term: Place,
    pub base: Number<E>,
    pub slope: Number<E>,
}

impl<E> Number<E> {
    pub fn open(term: Place) -> Self {
        Self::Open(Box::new(Open { term, base: Self::Small(0), slope: Self::Small(1) }))
    }

    pub fn is_open(&self) -> bool {
        matches!(self, Self::Open(_))
    }

    /// The value, if it is known exactly.
    pub fn exact(&self) -> Option<RBig> {
        match self {
            Self::Small(value) => Some((*value).into()),
            Self::Exact(value) => Some((**value).clone()),
            _ => None,
        }
    }
}

impl<E> From<RBig> for Number<E> {
    fn from(value: RBig) -> Self {
        exact::small(&value).map_or_else(|| Self::Exact(Box::new(value)), Self::Small)
    }
}

/// Operations on [`Number`]s over one ring.
pub(crate) struct Arithmetic<R> {
    pub ring: R,
    /// Whether the ring is one of residues.
    pub is_modular: bool,
    /// Whether the ring rounds.
    pub rounds: bool,
    /// Whether exact numbers stay so when they outgrow a word. Only residues ever turn this off.
    pub is_exact: bool,
    /// The term whose missing value made the last operation fail.
    pub blocked_by: Option<Place>,
    /// Steps done, with big numbers counted by their size.
    pub steps: u64,
}

type Value<R> = Number<<R as crate::ring::Ring>::Elem>;

impl<R: Coefficients> Arithmetic<R> {
    pub fn new(ring: &R) -> Self {
        let (is_modular, rounds) = (ring.characteristic() != 0, ring.float(0.5).is_some());
        Self {
            ring: ring.clone(),
            is_modular,
            rounds,
            is_exact: !is_modular,
            blocked_by: None,
            steps: 0,
        }
    }

    /// The number that an element of the ring is.
    pub fn wrap(&self, element: R::Elem) -> Value<R> {
        let exact = if self.rounds { None } else { self.ring.to_rational(&element) };
        exact.map_or(Number::Element(element), Number::from)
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
            Number::Open(open) => Err(self.blocked(open.term)),
        }
    }

    /// The value as a fraction. A rounded value counts as the fraction that it is.
    pub fn rational(&mut self, value: &Value<R>) -> Result<RBig> {
        match value {
            Number::Small(value) => Ok((*value).into()),
            Number::Exact(value) => Ok((**value).clone()),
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
        if !self.is_modular {
            return division_by_zero();
        }
        let message = format!(
            "division by {value}, which is not invertible modulo {}",
            self.ring.characteristic()
        );
        Error::new(ErrorKind::NotInvertible, message)
    }

    pub fn is_zero(&self, value: &Value<R>) -> bool {
        match value {
            Number::Small(value) => *value == 0,
            Number::Element(value) => self.ring.is_zero(value),
            _ => false,
        }
    }

    /// Both operands as fractions, if the operation is to be exact.
    fn fractions(&mut self, a: &Value<R>, b: &Value<R>) -> Result<Option<(RBig, RBig)>> {
        if !self.is_exact || matches!(a, Number::Element(_)) || matches!(b, Number::Element(_)) {
            return Ok(None);
        }
        let (a, b) = (self.rational(a)?, self.rational(b)?);
        let (m, n) = (bits(&a) as u64 / 64 + 1, bits(&b) as u64 / 64 + 1);
        if (m + n) * 64 > MAX_TERM_BITS as u64 {
            return Err(too_large(MAX_TERM_BITS));
        }
        // Reducing a fraction is quadratic.
        let shorter = if a.is_int() && b.is_int() { m.min(n).isqrt() } else { m.min(n) };
        self.steps += 2 + m.max(n) * shorter / 16;
        Ok(Some((a, b)))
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
            _ => Ok(match self.fractions(a, b)? {
                Some((a, b)) => (a + b).into(),
                None => {
                    let (a, b) = (self.element(a)?, self.element(b)?);
                    Number::Element(self.ring.add(&a, &b))
                }
            }),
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
            _ => Ok(match self.fractions(a, b)? {
                Some((a, b)) => (a * b).into(),
                None => {
                    let (a, b) = (self.element(a)?, self.element(b)?);
                    Number::Element(self.ring.mul(&a, &b))
                }
            }),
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
            _ => Ok(match self.fractions(a, b)? {
                Some((a, b)) => (a / b).into(),
                None => {
                    let (divisor, dividend) = (self.element(b)?, self.element(a)?);
                    let shown =
                        || b.exact().map_or_else(|| format!("{divisor:?}"), |b| exact::show(&b));
                    Number::Element(
                        self.ring
                            .divide(&dividend, &divisor)
                            .ok_or_else(|| self.not_unit(&shown()))?,
                    )
                }
            }),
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
