//! Known numbers that a caller supplies, before a ring is chosen.

use super::lower::Coefficients;
use crate::ring::Rational;
use crate::ring::exact::big::{IBig, RBig};
use crate::{Error, ErrorKind, Result};

/// A list of numbers: an input series, or the first terms of a solution.
///
/// A list of unsigned words, of signed words or of doubles takes 8 bytes a value. Large integers,
/// fractions and mixtures are held too, in more space. Outside [`Domain::Float`](super::Domain), a
/// double must be a whole number up to 2^53, since any other may already be rounded.
#[derive(Clone, Debug, Default)]
pub struct Values(Store);

#[derive(Clone, Debug)]
enum Store {
    Unsigned(Vec<u64>),
    Signed(Vec<i64>),
    Floats(Vec<f64>),
    Mixed(Vec<Number>),
}

impl Default for Store {
    fn default() -> Self {
        Self::Unsigned(Vec::new())
    }
}

#[derive(Clone, Debug)]
enum Number {
    Exact(RBig),
    Float(f64),
}

/// Every integer up to this size is a double.
const WHOLE: u64 = 1 << f64::MANTISSA_DIGITS;

impl Values {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// How many values there are.
    pub fn len(&self) -> usize {
        match &self.0 {
            Store::Unsigned(values) => values.len(),
            Store::Signed(values) => values.len(),
            Store::Floats(values) => values.len(),
            Store::Mixed(values) => values.len(),
        }
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Appends an unsigned word.
    #[inline]
    pub fn push_u64(&mut self, value: u64) {
        match &mut self.0 {
            Store::Unsigned(values) => values.push(value),
            Store::Signed(values) if value <= i64::MAX as u64 => values.push(value as i64),
            Store::Floats(values) if value <= WHOLE => values.push(value as f64),
            _ => self.push_mixed(Number::Exact(value.into())),
        }
    }

    /// Appends a signed word.
    #[inline]
    pub fn push_i64(&mut self, value: i64) {
        match &mut self.0 {
            _ if value >= 0 => self.push_u64(value as u64),
            Store::Signed(values) => values.push(value),
            Store::Floats(values) if value.unsigned_abs() <= WHOLE => values.push(value as f64),
            Store::Unsigned(values) if values.iter().all(|&old| old <= i64::MAX as u64) => {
                self.0 = Store::Signed(values.iter().map(|&v| v as i64).chain([value]).collect());
            }
            _ => self.push_mixed(Number::Exact(value.into())),
        }
    }

    /// Appends a double.
    #[inline]
    pub fn push_f64(&mut self, value: f64) {
        match &mut self.0 {
            Store::Floats(values) => values.push(value),
            Store::Unsigned(values) if values.iter().all(|&old| old <= WHOLE) => {
                self.0 = Store::Floats(values.iter().map(|&v| v as f64).chain([value]).collect());
            }
            Store::Signed(values) if values.iter().all(|old| old.unsigned_abs() <= WHOLE) => {
                self.0 = Store::Floats(values.iter().map(|&v| v as f64).chain([value]).collect());
            }
            _ => self.push_mixed(Number::Float(value)),
        }
    }

    /// Appends an integer of any size or a fraction.
    pub fn push(&mut self, value: Rational) {
        let whole = value.is_integer().then(|| value.0.numerator());
        if let Some(Ok(word)) = whole.map(u64::try_from) {
            self.push_u64(word);
        } else if let Some(Ok(word)) = whole.map(i64::try_from) {
            self.push_i64(word);
        } else {
            self.push_mixed(Number::Exact(value.0));
        }
    }

    fn push_mixed(&mut self, value: Number) {
        if let Store::Mixed(values) = &mut self.0 {
            values.push(value);
        } else {
            self.0 = Store::Mixed((0..self.len()).map(|k| self.number(k)).chain([value]).collect());
        }
    }

    fn number(&self, index: usize) -> Number {
        match &self.0 {
            Store::Unsigned(values) => Number::Exact(values[index].into()),
            Store::Signed(values) => Number::Exact(values[index].into()),
            Store::Floats(values) => Number::Float(values[index]),
            Store::Mixed(values) => values[index].clone(),
        }
    }

    /// The exact value at `index`, which is zero past the end. A rounded double has none.
    pub(crate) fn rational(&self, index: usize) -> Option<RBig> {
        match (index < self.len()).then(|| self.number(index)) {
            None => Some(RBig::ZERO),
            Some(Number::Exact(value)) => Some(value),
            Some(Number::Float(value)) => whole(value).map(|value| IBig::from(value).into()),
        }
    }

    /// Whether every value has an exact one.
    pub(crate) fn is_exact(&self) -> bool {
        match &self.0 {
            Store::Unsigned(_) | Store::Signed(_) => true,
            Store::Floats(values) => values.iter().all(|&value| whole(value).is_some()),
            Store::Mixed(values) => {
                !values.iter().any(|value| matches!(value, Number::Float(x) if whole(*x).is_none()))
            }
        }
    }

    pub(crate) fn is_zero(&self, index: usize) -> bool {
        match self.number(index) {
            Number::Exact(value) => value.is_zero(),
            Number::Float(value) => value == 0.0,
        }
    }

    /// The image in a ring of the value at `index`, which is zero past the end. An error calls the
    /// list `name`.
    pub(crate) fn element<R: Coefficients>(
        &self,
        ring: &R,
        name: &str,
        index: usize,
    ) -> Result<R::Elem> {
        if index >= self.len() {
            return Ok(ring.zero());
        }
        let number = self.number(index);
        match &number {
            Number::Exact(value) => ring.rational(value),
            Number::Float(value) => ring.float(*value),
        }
        .ok_or_else(|| no_image(&number, name, index, ring.characteristic()))
    }

    /// The images of all values.
    pub(crate) fn elements<R: Coefficients>(&self, ring: &R, name: &str) -> Result<Vec<R::Elem>> {
        match &self.0 {
            Store::Unsigned(values) => Ok(values.iter().map(|&value| ring.word(value)).collect()),
            Store::Signed(values) => Ok(values.iter().map(|&value| ring.integer(value)).collect()),
            _ => (0..self.len()).map(|index| self.element(ring, name, index)).collect(),
        }
    }
}

/// The integer that a double stands for, if it cannot have been rounded.
pub(super) fn whole(value: f64) -> Option<i64> {
    (value.fract() == 0.0 && value.abs() <= WHOLE as f64).then_some(value as i64)
}

fn no_image(number: &Number, name: &str, index: usize, modulus: u128) -> Error {
    let (kind, fault) = match number {
        Number::Exact(value) => (
            ErrorKind::NotInvertible,
            format!("{value}, whose denominator is not invertible modulo {modulus}"),
        ),
        Number::Float(value) => (
            ErrorKind::NotInRing,
            format!("the float {value:?}: give an integer or a fraction, or solve in floats"),
        ),
    };
    Error::new(kind, format!("the value of {name} at index {index} is {fault}"))
}

impl From<Vec<u64>> for Values {
    fn from(values: Vec<u64>) -> Self {
        Self(Store::Unsigned(values))
    }
}

impl From<Vec<i64>> for Values {
    fn from(values: Vec<i64>) -> Self {
        Self(Store::Signed(values))
    }
}

impl From<Vec<f64>> for Values {
    fn from(values: Vec<f64>) -> Self {
        Self(Store::Floats(values))
    }
}

impl FromIterator<Rational> for Values {
    fn from_iter<I: IntoIterator<Item = Rational>>(values: I) -> Self {
        let mut list = Self::new();
        values.into_iter().for_each(|value| list.push(value));
        list
    }
}
