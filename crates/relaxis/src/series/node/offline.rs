//! Functions of known series, in bulk.

use super::{Made, NodeId, Outcome, Step, Stream, stage};
use crate::function::offline;
use crate::ring::Ring;

/// A function that is computed anew at each stage.
pub(crate) enum Offline {
    /// f(g), for a g that starts at this power or later.
    Compose(Stream, Stream, usize),
    Revert(Stream),
    Power(Stream, i64),
}

impl Offline {
    pub fn inputs(&self) -> Vec<NodeId> {
        match self {
            Self::Compose(f, g, _) => vec![f.node, g.node],
            Self::Revert(f) | Self::Power(f, _) => vec![f.node],
        }
    }

    pub(super) fn step<R: Ring>(&self, cx: &mut Step<'_, R>) -> Outcome<R::Elem> {
        // A reversion needs the coefficient of x even for its constant term.
        let k = if let Self::Revert(_) = self { cx.index.max(1) } else { cx.index };
        let goal = (k + 1).saturating_add(cx.ahead);
        let (ring, end) = (cx.ring, stage(k + 1, goal).max(k + k / 4));
        let mut fetch = |stream: Stream, order: usize| {
            cx.require(stream, k / order + 1)?;
            cx.prefer(stream, end.div_ceil(order), goal.div_ceil(order));
            cx.ready().map(|()| cx.values(stream))
        };
        let mut values = match *self {
            Self::Compose(f, g, order) => {
                let (f, g) = (fetch(f, order)?, fetch(g, 1)?);
                offline::compose(cx.ring, f, g, end.min(g.len()).min(f.len().saturating_mul(order)))
            }
            Self::Revert(f) => {
                let f = fetch(f, 1)?;
                offline::revert(cx.ring, f, end.min(f.len()))
            }
            Self::Power(f, p) => {
                fetch(f, 1).map(|f| offline::pow(ring, f, p, 1, end.min(f.len())))?
            }
        }?;
        values.drain(..cx.index);
        Ok(Made::Many(values))
    }
}
