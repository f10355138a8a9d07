//! Composition and reversion of known series.

use super::{Made, NodeId, Outcome, Step, Stream, stage};
use crate::function::offline;
use crate::ring::Ring;

/// Composition or reversion of known series, in bulk.
pub(crate) enum Offline {
    /// f(g), for a g that starts at this power or later.
    Compose(Stream, Stream, usize),
    Revert(Stream),
}

impl Offline {
    pub fn inputs(&self) -> Vec<NodeId> {
        match self {
            Self::Compose(f, g, _) => vec![f.node, g.node],
            Self::Revert(f) => vec![f.node],
        }
    }

    pub(super) fn step<R: Ring>(&self, cx: &mut Step<'_, R>) -> Outcome<R::Elem> {
        // A reversion needs the coefficient of x even for its constant term.
        let k = if let Self::Revert(_) = self { cx.index.max(1) } else { cx.index };
        let goal = (k + 1).saturating_add(cx.ahead);
        let end = stage(k + 1, goal).max(k + k / 4);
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
        }?;
        Ok(Made::Many(values.split_off(cx.index)))
    }
}
