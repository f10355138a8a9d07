//! Known numbers that a caller supplies, before a ring is chosen.

use crate::ring::Rational;
use crate::ring::exact::big::RBig;
use crate::{Error, ErrorKind, Result};

/// A list of numbers: an input series, or the first terms of a solution.
///
/// A list of unsigned words, of signed words or of doubles takes 8 bytes a value. Large integers,
/// fractions and mixtures are held too, in more space. Outside [`Domain::Float`](super::Domain), a
/// double must be a whole number up to 2^53, since any other may already be rounded.
#[derive(Clone, Debug, Default)]
pub struct Values {
    store: Storage,
    is_unfinished: bool,
}

#[derive(Clone, Debug)]
enum Storage {
    Unsigned(Vec<u64>),
    Signed(Vec<i64>),
    Floats(Vec<f64>),
    Mixed(Vec<Entry>),
}

impl Default for Storage {
    fn default() -> Self {
        Self::Unsigned(Vec::new())
    }
}

/// One of the numbers.
#[derive(Clone, Debug)]
pub(crate) enum Entry {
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

    /// Makes this the beginning of a longer input. A term that needs a later value then fails with
    /// [`ErrorKind::Unfinished`], where a finished list goes on with zeros.
    #[must_use]
    #[doc(hidden)]
    pub fn unfinished(self) -> Self {
        Self { is_unfinished: true, ..self }
    }

    pub(crate) fn is_unfinished(&self) -> bool {
        self.is_unfinished
    }

    /// How many values there are.
    pub fn len(&self) -> usize {
        match &self.store {
            Storage::Unsigned(values) => values.len(),
            Storage::Signed(values) => values.len(),
            Storage::Floats(values) => values.len(),
            Storage::Mixed(values) => values.len(),
        }
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Appends an unsigned word.
    #[inline]
    pub fn push_u64(&mut self, value: u64) {
        match &mut self.store {
            Storage::Unsigned(values) => values.push(value),
            Storage::Signed(values) if value <= i64::MAX as u64 => values.push(value as i64),
            Storage::Floats(values) if value <= WHOLE => values.push(value as f64),
            _ => self.push_mixed(Entry::Exact(value.into())),
        }
    }

    /// Appends a signed word.
    #[inline]
    pub fn push_i64(&mut self, value: i64) {
        match &mut self.store {
            _ if value >= 0 => self.push_u64(value as u64),
            Storage::Signed(values) => values.push(value),
            Storage::Floats(values) if value.unsigned_abs() <= WHOLE => values.push(value as f64),
            Storage::Unsigned(values) if values.iter().all(|&old| old <= i64::MAX as u64) => {
                self.store =
                    Storage::Signed(values.iter().map(|&v| v as i64).chain([value]).collect());
            }
            _ => self.push_mixed(Entry::Exact(value.into())),
        }
    }

    /// Appends a double.
    #[inline]
    pub fn push_f64(&mut self, value: f64) {
        match &mut self.store {
            Storage::Floats(values) => values.push(value),
            Storage::Unsigned(values) if values.iter().all(|&old| old <= WHOLE) => {
                self.store =
                    Storage::Floats(values.iter().map(|&v| v as f64).chain([value]).collect());
            }
            Storage::Signed(values) if values.iter().all(|old| old.unsigned_abs() <= WHOLE) => {
                self.store =
                    Storage::Floats(values.iter().map(|&v| v as f64).chain([value]).collect());
            }
            _ => self.push_mixed(Entry::Float(value)),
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
            self.push_mixed(Entry::Exact(value.0));
        }
    }

    fn push_mixed(&mut self, value: Entry) {
        if let Storage::Mixed(values) = &mut self.store {
            values.push(value);
        } else {
            self.store =
                Storage::Mixed((0..self.len()).map(|k| self.stored(k)).chain([value]).collect());
        }
    }

    pub(crate) fn stored(&self, index: usize) -> Entry {
        match &self.store {
            Storage::Unsigned(values) => Entry::Exact(values[index].into()),
            Storage::Signed(values) => Entry::Exact(values[index].into()),
            Storage::Floats(values) => Entry::Float(values[index]),
            Storage::Mixed(values) => values[index].clone(),
        }
    }

    /// The value at `index`, which is zero past the end. A double is exact if it is a whole number
    /// that cannot have been rounded.
    pub(crate) fn entry(&self, index: usize) -> Result<Entry> {
        Ok(match (index < self.len()).then(|| self.stored(index)) {
            Some(Entry::Float(value)) if value.fract() == 0.0 && value.abs() <= WHOLE as f64 => {
                Entry::Exact((value as i64).into())
            }
            None if self.is_unfinished => {
                let message = format!(
                    "value {index} of an input is needed, and only {} are known",
                    self.len()
                );
                return Err(Error::new(ErrorKind::Unfinished, message));
            }
            entry => entry.unwrap_or(Entry::Exact(RBig::ZERO)),
        })
    }

    pub(crate) fn rational(&self, index: usize) -> Option<RBig> {
        if let Ok(Entry::Exact(value)) = self.entry(index) { Some(value) } else { None }
    }

    /// The values, if they are all doubles.
    pub(crate) fn floats(&self) -> Option<&[f64]> {
        if let Storage::Floats(values) = &self.store { Some(values) } else { None }
    }

    /// The values, if they are all unsigned words.
    pub(crate) fn words(&self) -> Option<&[u64]> {
        if let Storage::Unsigned(values) = &self.store { Some(values) } else { None }
    }
}

impl From<Vec<u64>> for Values {
    fn from(values: Vec<u64>) -> Self {
        Self { store: Storage::Unsigned(values), is_unfinished: false }
    }
}

impl From<Vec<i64>> for Values {
    fn from(values: Vec<i64>) -> Self {
        Self { store: Storage::Signed(values), is_unfinished: false }
    }
}

impl From<Vec<f64>> for Values {
    fn from(values: Vec<f64>) -> Self {
        Self { store: Storage::Floats(values), is_unfinished: false }
    }
}

impl FromIterator<Rational> for Values {
    fn from_iter<I: IntoIterator<Item = Rational>>(values: I) -> Self {
        let mut list = Self::new();
        values.into_iter().for_each(|value| list.push(value));
        list
    }
}
