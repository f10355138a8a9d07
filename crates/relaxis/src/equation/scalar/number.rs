//! Numbers that stay exact while that is cheap or needed, and otherwise live in the ring.

use super::exact;
use super::wide::Wide;
use crate::equation::syntax::NameId;
use crate::ring::exact::big::RBig;

/// A term of a sequence: its name and index.
pub(crate) type Place = (NameId, i64);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number<E> {
    Small(i64),
    /// A rational number that is not an `i64`.
    Exact(Box<RBig>),
    /// A residue or a rounded value.
    Element(E),
    /// A rounded value that may be outside the range of the ring.
    Wide(Wide),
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
