//! Where the blocks of each node begin, which nodes are pivots, and in which order the others run.

use crate::hash::QuickMap;
use crate::ring::Ring;
use crate::series::machine::Machine;
use crate::series::node::{Divisor, NodeId, Op};

/// With more, the matrices cost more than single steps.
const MAX_PIVOTS: usize = 12;
/// The most coefficients at the start of an operand that are multiplied directly.
const MAX_LOOSE: usize = 24;
/// How often the offsets may be raised to bring the pivots in step.
const ROUNDS: usize = 6;

pub(super) struct Grid {
    /// Where the first block of each node begins. A node's block reads no input past that input's.
    pub offsets: QuickMap<NodeId, usize>,
    /// The known series that are read, each with how far past the end of a block at offset 0.
    pub known: Vec<(NodeId, i64)>,
    pub pivots: Vec<Pivot>,
    /// The other nodes, inputs first. The equations of the pivots read the first `feeding`.
    pub order: Vec<NodeId>,
    pub feeding: usize,
}

/// A node whose block is solved for. Every cycle passes through one.
#[derive(Clone, Copy)]
pub(super) struct Pivot {
    pub node: NodeId,
    /// An equation and its residual, for an unknown without a body.
    pub equation: Option<(usize, NodeId)>,
}

impl<R: Ring> Machine<R> {
    /// The grid for `root` and all under it, if they are regular and hold an online product.
    pub(super) fn grid(&self, root: NodeId) -> Option<Grid> {
        let nodes = self.running_nodes(root)?.0;
        nodes
            .iter()
            .find(|&&node| matches!(&self.net.ops[node], Op::Product(op) if !op.is_known))?;
        let mut pivots = self.implicit_pivots(&nodes)?;
        let offsets = self.offsets(&nodes, &pivots)?;
        let (mut inputs, mut known) = (QuickMap::default(), QuickMap::<_, i64>::default());
        for &node in nodes.iter().filter(|&&node| pivots.iter().all(|pivot| pivot.node != node)) {
            let mut near = Vec::new();
            for link in self.links(node)? {
                match offsets.get(&link.node) {
                    Some(&offset) if link.partner.is_some() => {
                        let Op::Product(product) = &self.net.ops[node] else { return None };
                        let skip = link.lead + product.delay as i64;
                        (offset as i64 - skip <= MAX_LOOSE as i64).then(|| near.push(link.node))?;
                    }
                    Some(_) => near.extend((!link.is_halved).then_some(link.node)),
                    None => {
                        let lead = offsets[&node] as i64 + link.lead;
                        known
                            .entry(link.node)
                            .and_modify(|old| *old = lead.max(*old))
                            .or_insert(lead);
                    }
                }
            }
            inputs.insert(node, near);
        }
        // Inner loops come later, and cutting one may cut those around it.
        let mut candidates: Vec<_> = inputs.keys().copied().collect();
        candidates.sort_by_key(|&node| (self.index_offset(node).is_none(), usize::MAX - node));
        let mut bodies = Vec::new();
        for node in candidates {
            let closes =
                self.net.ops[node].body().is_some() && inputs[&node].iter().any(|&i| i >= node);
            if self.index_offset(node).is_some() || closes && is_on_cycle(&inputs, node) {
                bodies.extend(inputs.remove(&node)?);
                pivots.push(Pivot { node, equation: None });
            }
        }
        let (mut order, residuals) = (Vec::new(), pivots.iter().filter_map(|pivot| pivot.equation));
        let read = bodies.into_iter().chain(residuals.map(|equation| equation.1));
        read.for_each(|node| visit(&mut inputs, node, &mut order));
        let feeding = order.len();
        nodes.iter().for_each(|&node| visit(&mut inputs, node, &mut order));
        let known = known.into_iter().collect();
        (pivots.len() <= MAX_PIVOTS).then_some(Grid { offsets, known, pivots, order, feeding })
    }

    /// What is added to the index of a coefficient to give its divisor, if the node is an integral.
    pub(super) fn index_offset(&self, node: NodeId) -> Option<i64> {
        match self.net.ops[node].body()?.divisor {
            Divisor::Index(first) => Some(first),
            _ => None,
        }
    }

    /// The unknowns without a body, each with an equation, if there are as many of those.
    fn implicit_pivots(&self, nodes: &[NodeId]) -> Option<Vec<Pivot>> {
        let (mut unknowns, mut equations) = (Vec::new(), Vec::new());
        for &node in nodes {
            let Op::Unknown(op) = &self.net.ops[node] else { continue };
            // A block must not reach back to a stated coefficient.
            let stated = op.fixed.last_key_value().map_or(0, |last| last.0 + 2);
            (2 * stated <= self.net.stores[node].len()).then_some(())?;
            if op.body.is_none() {
                unknowns.push(node);
                equations.extend(self.equations_of(node));
            }
        }
        equations.sort_unstable();
        equations.dedup();
        (equations.len() == unknowns.len()).then_some(())?;
        let pivot = |(node, equation)| {
            Some(Pivot { node, equation: Some((equation, self.residual_of(equation)?.node)) })
        };
        unknowns.into_iter().zip(equations).map(pivot).collect()
    }

    /// The least offsets at which no block begins within leading zeros, the integrals divide by the
    /// same indices, and each residual just reaches the blocks of the unknowns.
    fn offsets(&self, nodes: &[NodeId], implicit: &[Pivot]) -> Option<QuickMap<NodeId, usize>> {
        let mut least: Vec<_> = nodes.iter().map(|&node| (node, 0)).collect();
        for &node in nodes {
            let Op::Product(product) = &self.net.ops[node] else { continue };
            let streams = product.factors.iter().flat_map(|factors| [factors.a, factors.b]);
            let online = streams.filter(|stream| nodes.contains(&stream.node));
            least.extend(online.map(|stream| (stream.node, stream.skip as i64)));
            least.push((node, product.delay as i64));
        }
        let ends: Vec<_> = implicit.iter().map(|pivot| pivot.node).collect();
        let length = |node: NodeId| self.net.stores[node].len() as i64;
        let in_step: [Vec<_>; 2] = [
            nodes.iter().filter_map(|&node| Some((node, self.index_offset(node)?))).collect(),
            ends.iter().map(|&node| (node, -length(node))).collect(),
        ];
        let mut offsets = self.furthest(&least, &ends)?;
        for _ in 0..ROUNDS {
            for class in &in_step {
                let most =
                    class.iter().map(|(node, shift)| offsets[node] + shift).max().unwrap_or(0);
                least.extend(class.iter().map(|&(node, shift)| (node, most - shift)));
            }
            for (_, residual) in implicit.iter().filter_map(|pivot| pivot.equation) {
                let leads = self.furthest(&[(residual, 0)], &ends)?;
                let reached = ends.iter().filter_map(|end| Some(offsets[end] - leads.get(end)?));
                least.push((residual, reached.min()?));
            }
            let raised = self.furthest(&least, &ends)?;
            if std::mem::replace(&mut offsets, raised) == offsets {
                break;
            }
        }
        Some(offsets.into_iter().map(|(node, offset)| (node, offset as usize)).collect())
    }
}

fn is_on_cycle(inputs: &QuickMap<NodeId, Vec<NodeId>>, node: NodeId) -> bool {
    let (mut seen, mut stack) = (Vec::new(), inputs[&node].clone());
    while let Some(next) = stack.pop() {
        if !seen.contains(&next) {
            seen.push(next);
            stack.extend(inputs.get(&next).into_iter().flatten());
        }
    }
    seen.contains(&node)
}

/// Moves `node` to `order`, after its inputs.
fn visit(inputs: &mut QuickMap<NodeId, Vec<NodeId>>, node: NodeId, order: &mut Vec<NodeId>) {
    if let Some(own) = inputs.remove(&node) {
        own.into_iter().for_each(|input| visit(inputs, input, order));
        order.push(node);
    }
}
