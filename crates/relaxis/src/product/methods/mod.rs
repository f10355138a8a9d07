//! The choice of schedule, and the schedules other than multiway.

mod lockstep;
mod method;
mod nested;
pub(super) mod realtime;
mod schedule;
mod tiled;
mod tiling;
mod tracer;

use super::engine::Shape;
use crate::ring::Ring;
pub use method::Method;
use schedule::Schedule;
pub use schedule::Tile;
use tiled::Tiled;
pub use tiling::Tiling;

/// A running schedule other than multiway.
pub(crate) trait Stepper<E>: Send + Sync {
    /// As `Engine::history`, but called exactly once for each `k`, in order, with all of `a` and
    /// the whole of a known kernel.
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
        match (self, self.schedule()) {
            (_, Some(schedule)) => Runner::Stepper(Box::new(Tiled::new(ring, schedule, shape))),
            (Self::Multiway { branching }, _) => Runner::Multiway(Some(branching)),
            (Self::Nested { levels }, _) => ring
                .visit_pointwise(nested::Builder { levels, shape })
                .map_or(Runner::Multiway(None), Runner::Stepper),
            // `SemiRelaxed` runs it on a known kernel, since it must not keep a growing list.
            (Self::Realtime, _) if shape != Shape::Semi => {
                realtime::stepper(ring, shape).map_or(Runner::Multiway(None), Runner::Stepper)
            }
            _ => Runner::Multiway(None),
        }
    }

    /// The schedule of a method that multiplies each tile on its own.
    fn schedule(self) -> Option<Schedule> {
        match self {
            Self::Naive => Some(Schedule::Naive),
            Self::Cdq => Some(Schedule::Cdq),
            Self::Blocks => Some(Schedule::Blocks),
            Self::Squares => Some(Schedule::Squares),
            Self::Auto | Self::Multiway { .. } | Self::Nested { .. } | Self::Realtime => None,
        }
    }
}
