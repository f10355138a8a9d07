//! Operations that read one coefficient of each input.

use super::{Form, Made, NodeId, Outcome, Step, Store, Stream};
use crate::ring::Ring;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Termwise {
    /// (first + k)·f_k.
    Weight(Stream, i64),
    /// f_k·g_k.
    Product(Stream, Stream),
    /// f(x^m).
    Stretch(Stream, usize),
}

impl Termwise {
    pub fn inputs(&self) -> Vec<NodeId> {
        match *self {
            Self::Weight(f, _) | Self::Stretch(f, _) => vec![f.node],
            Self::Product(f, g) => vec![f.node, g.node],
        }
    }

    #[inline(always)]
    pub(super) fn quick<R: Ring>(
        &self,
        ring: &R,
        stores: &[Store<R::Elem>],
        k: usize,
    ) -> Option<R::Elem> {
        let at = |stream: Stream, k: usize| stores[stream.node].values.get(stream.skip + k);
        match *self {
            Self::Weight(f, first) => Some(ring.mul(at(f, k)?, &ring.integer(first + k as i64))),
            Self::Product(f, g) => Some(ring.mul(at(f, k)?, at(g, k)?)),
            Self::Stretch(f, m) if k.is_multiple_of(m) => at(f, k / m).cloned(),
            Self::Stretch(..) => Some(ring.zero()),
        }
    }

    pub(super) fn step<R: Ring>(&self, cx: &mut Step<'_, R>) -> Outcome<R::Elem> {
        let (ring, k) = (cx.ring, cx.index);
        Ok(Made::One(match *self {
            Self::Weight(f, first) => {
                cx.require(f, k + 1)?;
                cx.form(f, k).scaled(ring, &ring.integer(first + k as i64))
            }
            Self::Product(f, g) => {
                cx.want(f, k + 1)?;
                cx.require(g, k + 1)?;
                let mut product = Form::new(ring.zero());
                product.add_product(ring, &cx.form(f, k), &cx.form(g, k));
                product
            }
            Self::Stretch(f, m) if k.is_multiple_of(m) => {
                cx.ahead /= m;
                cx.require(f, k / m + 1)?;
                cx.form(f, k / m).into_owned()
            }
            Self::Stretch(..) => return Ok(Made::Zero),
        }))
    }
}
