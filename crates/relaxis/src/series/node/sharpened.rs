//! A series whose coefficients have more right digits than the steps towards them can tell.

use super::{Made, NodeId, Outcome, Step, Stream};
use crate::ring::Ring;
use crate::ring::digits::Bound;

/// `raw`, with the precision that `bound` derives from that of `source`.
pub(crate) struct Sharpened<E> {
    pub raw: Stream,
    pub source: Stream,
    /// How far the coefficient of `source` that a coefficient last depends on is ahead of it.
    pub lead: usize,
    pub bound: Box<dyn Bound<E>>,
}

impl<E: Clone> Sharpened<E> {
    pub fn inputs(&self) -> Vec<NodeId> {
        vec![self.raw.node, self.source.node]
    }

    pub(super) fn step<R: Ring<Elem = E>>(&mut self, cx: &mut Step<'_, R>) -> Outcome<E> {
        let (k, n) = (cx.index, cx.index + self.lead);
        cx.require(self.raw, k + 1)?;
        let mut form = cx.form(self.raw, k).into_owned();
        // A source that `raw` did without is not asked for, as it may be the one being defined.
        if cx.stores[self.source.node].len() > self.source.skip + n
            && let Some(sources) = cx.values(self.source).get(..n)
            && let Some(earlier) = cx.values(self.raw).get(..k)
        {
            // The constant of a form is its value where the variables are zero.
            let last = cx.form(self.source, n);
            self.bound.sharpen(sources, &last.constant, earlier, &mut form.constant);
        }
        Ok(Made::One(form))
    }
}
