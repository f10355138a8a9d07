//! How the nodes read each other, once their first coefficients are past.

use super::machine::Machine;
use super::node::{Divisor, Factors, NodeId, Op, Stream, Termwise};
use crate::hash::QuickMap;
use crate::ring::Ring;

const MAX_VISITS: usize = 1 << 16;
/// A node that reads half as far as it has come is taken to read this much less far.
const HALF: i64 = 8;

/// Coefficient k of a node reads coefficient k + `lead` of this one last, and has this `factor` of
/// it, or 1.
pub(super) struct Link<E> {
    pub node: NodeId,
    pub lead: i64,
    pub factor: Option<E>,
    /// The other operand of a product, whose coefficients are the factors of the earlier ones too.
    pub partner: Option<Stream>,
    /// Whether it really reads only half as far as it has come.
    pub is_halved: bool,
}

impl<R: Ring> Machine<R> {
    /// What a node reads, unless it is of a kind whose steps are not regular.
    pub fn links(&self, node: NodeId) -> Option<Vec<Link<R::Elem>>> {
        let (ring, stores) = (&self.ring, &self.net.stores);
        let link = |stream: Stream, less: usize, factor| Link {
            node: stream.node,
            lead: stream.skip as i64 - less as i64,
            factor,
            partner: None,
            is_halved: false,
        };
        let halved =
            |stream, factor| Link { is_halved: true, ..link(stream, HALF as usize, factor) };
        let at =
            |stream: Stream, index| stores[stream.node].values.get(stream.skip + index).cloned();
        let length = stores[node].values.len();
        let is_long = length as i64 > 2 * HALF;
        Some(match &self.net.ops[node] {
            Op::Product(product) if length > product.delay => {
                let sides =
                    product.factors.iter().flat_map(|&Factors { a, b, .. }| [(a, b), (b, a)]);
                let side = |(own, other)| {
                    let own = link(own, product.delay, Some(at(other, 0)?));
                    Some(Link { partner: Some(other), ..own })
                };
                sides.map(side).collect::<Option<_>>()?
            }
            &Op::Termwise(Termwise::Weight(f, _)) => vec![link(f, 0, None)],
            &Op::Termwise(Termwise::Product(f, g)) => vec![link(f, 0, None), link(g, 0, None)],
            &Op::Termwise(Termwise::Stretch(f, 2..)) if is_long => vec![halved(f, None)],
            Op::Dirichlet(op) if is_long => {
                let ([f, g], [f_is_zero, g_is_zero]) = (op.operands, op.zeros);
                let side = |own, other, is_spared| {
                    let factor = Some(at(other, 1)?);
                    Some(if is_spared { halved(own, factor) } else { link(own, 0, factor) })
                };
                vec![side(f, g, g_is_zero?)?, side(g, f, f_is_zero?)?]
            }
            op => {
                let body = op.linear(length)?;
                let inverse = match &body.divisor {
                    Divisor::Lead(_) => return None,
                    Divisor::Inverse(_, inverse) => inverse.clone(),
                    _ => ring.one(),
                };
                let factor =
                    |scale| Some(ring.mul(scale, &inverse)).filter(|own| *own != ring.one());
                body.summands.iter().map(|s| link(s.stream, s.start, factor(&s.scale))).collect()
            }
        })
    }

    /// For each node under `roots` that is not known, the furthest index that their coefficients at
    /// these indices read. Nothing under the `ends` is looked at.
    pub fn furthest(
        &self,
        roots: &[(NodeId, i64)],
        ends: &[NodeId],
    ) -> Option<QuickMap<NodeId, i64>> {
        let (mut found, mut queue) = (QuickMap::default(), roots.to_vec());
        for _ in 0..MAX_VISITS {
            let Some((node, index)) = queue.pop() else { return Some(found) };
            let is_given = self.net.stores[node].known && roots.iter().all(|root| root.0 != node);
            if is_given || found.get(&node).is_some_and(|&old| old >= index) {
                continue;
            }
            found.insert(node, index);
            if !ends.contains(&node) {
                let mut links = self.links(node)?;
                links.sort_by_key(|link| link.lead);
                queue.extend(links.iter().map(|link| (link.node, index + link.lead)));
            }
        }
        None
    }
}
