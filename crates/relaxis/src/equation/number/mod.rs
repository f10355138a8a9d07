//! The values of expressions that are numbers: constants, weights, and single terms of sequences.
//!
//! A number stays exact while that is cheap or needed, and otherwise lives in the ring of the run.
//! Nothing here is generic over that ring.

mod arithmetic;
mod decisions;
mod evaluate;
mod extraction;
mod factorials;
mod rounding;
mod rows;
mod start;
mod store;
mod tables;
mod terms;

pub(crate) use arithmetic::{Calculator, Modular, Operation, Scalars};
pub(crate) use evaluate::{Evaluator, Memory, Streams};
pub(crate) use extraction::{Expansion, Extractor, Request};
pub(crate) use tables::Layout;

use super::builtins::exact;
use super::form::NameId;
use crate::ring::Polynomial;
use crate::ring::exact::big::RBig;
use crate::ring::float::Wide;

/// A term of a sequence: its name and index.
type Place = (NameId, i64);

/// An element of a ring of residues, in words whose meaning only that ring knows.
pub(crate) type Packed = [u64; 4];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number {
    Small(i64),
    /// A rational number that is not an `i64`.
    Exact(Box<RBig>),
    Residue(Packed),
    Float(Wide),
    Open(Box<Open>),
    /// A polynomial of residues in the second variable, which is not a constant.
    Row(Polynomial<u64>),
}

/// `base + slope · t`, for a term t that has no value yet. Neither part is open itself.
///
/// This lets a recurrence have its own term on both sides, or a missing term with weight 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Open {
    term: Place,
    base: Number,
    slope: Number,
}

impl Number {
    fn open(term: Place) -> Self {
        Self::Open(Box::new(Open { term, base: Self::Small(0), slope: Self::Small(1) }))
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

impl From<RBig> for Number {
    fn from(value: RBig) -> Self {
        exact::small(&value).map_or_else(|| Self::Exact(Box::new(value)), Self::Small)
    }
}
