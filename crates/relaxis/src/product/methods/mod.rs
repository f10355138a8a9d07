//! The choice of schedule.

mod method;
mod tiling;

use super::engine::Shape;
use crate::ring::Ring;
pub use method::Method;
pub use tiling::{Tile, Tiling};

/// A running schedule other than multiway.
pub(crate) trait Stepper<E>: Send + Sync {
    /// As `Engine::history`, but called exactly once for each `k`, in order, with all of `a`.
    fn history(&mut self, k: usize, a: &[E], b: &[E]) -> E;
}

/// How a method runs.
pub(crate) enum Runner<E> {
    /// On the multiway engine, with this branching factor or else the ring's own.
    Multiway(Option<usize>),
    Stepper(Box<dyn Stepper<E>>),
}

impl Method {
    pub(crate) fn runner<R: Ring>(self, ring: &R, shape: Shape) -> Runner<R::Elem> {
        match self {
            Self::Auto => Runner::Multiway(None),
            Self::Multiway { branching } => Runner::Multiway(Some(branching)),
            _ => Runner::Stepper(Box::new(Naive(ring.clone(), shape))),
        }
    }
}

pub(crate) struct Naive<R>(pub R, pub Shape);

impl<R: Ring> Stepper<R::Elem> for Naive<R> {
    fn history(&mut self, k: usize, a: &[R::Elem], b: &[R::Elem]) -> R::Elem {
        let n = if self.1 == Shape::Semi {
            k.min(b.len().saturating_sub(1))
        } else {
            k.saturating_sub(1)
        };
        if n == 0 {
            self.0.zero()
        } else {
            self.0.dot(&self.0.zero(), &a[a.len() - n..], &b[1..=n])
        }
    }
}
