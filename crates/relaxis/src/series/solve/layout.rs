//! The order in which the nodes of implicit equations step, and how the unknowns reach each.

use super::equations::Group;
use crate::hash::QuickMap;
use crate::ring::Ring;
use crate::series::decide::may_be_zero;
use crate::series::machine::Machine;
use crate::series::node::{Divisor, NodeId, Op, Stream, Termwise};

/// Larger groups, and longer chains of nodes, stay with the general solver.
const MAX_UNKNOWNS: usize = 16;
const MAX_VISITS: usize = 1 << 16;
const MAX_DEPTH: usize = 256;
/// A node that reads half as far as it has come is taken to read this much less far.
const HALF: i64 = 8;

/// A node, and the index of its coefficient in round 0.
type Place = (NodeId, usize);

pub(super) struct Layout<E> {
    pub unknowns: Vec<Place>,
    /// Every other node that is not known, in order, with the index that it must reach in round 0.
    pub steps: Vec<(NodeId, i64)>,
    pub reached: Vec<Reached<E>>,
    /// The slot of each residual. The unknowns have the first slots, and the reached nodes the rest.
    pub residuals: Vec<usize>,
    /// Whether some slope changes from round to round.
    pub varies: bool,
}

/// A node whose newest coefficient depends on those of the unknowns.
pub(super) struct Reached<E> {
    pub place: Place,
    /// Slots, with their factors unless those are 1.
    pub sources: Vec<(usize, Option<E>)>,
    pub slope: Slope,
}

/// What the sum over the sources is multiplied by.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slope {
    Fixed,
    /// The round plus this, or its inverse.
    Times(usize),
    Over(usize),
    /// A coefficient of another node, from this one on.
    Scaled(NodeId, usize),
}

/// Coefficient k of a node reads coefficient k + `lead` of this one last, and has this `factor` of it.
struct Read<E> {
    node: NodeId,
    lead: i64,
    factor: Option<E>,
}

impl<E> Layout<E> {
    #[inline(always)]
    pub fn place(&self, slot: usize) -> Place {
        match slot.checked_sub(self.unknowns.len()) {
            Some(i) => self.reached[i].place,
            None => self.unknowns[slot],
        }
    }
}

impl<R: Ring> Machine<R> {
    /// What a node reads, unless it is of a kind whose steps are not regular.
    fn reads(&self, node: NodeId) -> Option<Vec<Read<R::Elem>>> {
        let (ring, stores) = (&self.ring, &self.net.stores);
        let input = |stream: Stream, less: i64, factor| Read {
            node: stream.node,
            lead: stream.skip as i64 - less,
            factor,
        };
        let at =
            |stream: Stream, index| stores[stream.node].values.get(stream.skip + index).cloned();
        let length = stores[node].values.len();
        let is_halved = length as i64 > 2 * HALF;
        Some(match &self.net.ops[node] {
            Op::Product(product) => {
                let (a, b, delay) = product.operands();
                (length > delay).then_some(())?;
                vec![
                    input(a, delay as i64, Some(at(b, 0)?)),
                    input(b, delay as i64, Some(at(a, 0)?)),
                ]
            }
            &Op::Termwise(Termwise::Weight(f, _)) => vec![input(f, 0, None)],
            &Op::Termwise(Termwise::Product(f, g)) => vec![input(f, 0, None), input(g, 0, None)],
            &Op::Termwise(Termwise::Stretch(f, 2..)) if is_halved => vec![input(f, HALF, None)],
            Op::Dirichlet(op) if is_halved => {
                let ([f, g], [f_is_zero, g_is_zero]) = (op.operands, op.zeros);
                let less = |is_spared: bool| if is_spared { HALF } else { 0 };
                vec![
                    input(f, less(g_is_zero?), Some(at(g, 1)?)),
                    input(g, less(f_is_zero?), Some(at(f, 1)?)),
                ]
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
                body.summands
                    .iter()
                    .map(|s| input(s.stream, s.start as i64, factor(&s.scale)))
                    .collect()
            }
        })
    }

    /// For each node under `roots`, the furthest index that their coefficients at these indices read.
    fn furthest(
        &self,
        roots: &[(NodeId, i64)],
        unknowns: &[Place],
    ) -> Option<QuickMap<NodeId, i64>> {
        let (mut found, mut queue) = (QuickMap::default(), roots.to_vec());
        for _ in 0..MAX_VISITS {
            let Some((node, index)) = queue.pop() else { return Some(found) };
            if self.net.stores[node].known || found.get(&node).is_some_and(|&old| old >= index) {
                continue;
            }
            found.insert(node, index);
            if unknowns.iter().all(|unknown| unknown.0 != node) {
                let mut inputs = self.reads(node)?;
                inputs.sort_by_key(|input| input.lead);
                queue.extend(inputs.iter().map(|input| (input.node, index + input.lead)));
            }
        }
        None
    }

    /// The layout of the next step, if there are as many equations as unknowns, each equation's next
    /// row is the first that has a new coefficient, and all rows before it hold.
    pub(super) fn lay_out(&mut self, group: &Group) -> Option<Layout<R::Elem>> {
        let count = group.unknowns.len();
        (count == group.equations.len() && count <= MAX_UNKNOWNS).then_some(())?;
        let place = |&unknown: &usize| {
            let node = self.node_of_unknown(unknown);
            let (Op::Unknown(op), length) = (&self.net.ops[node], self.net.stores[node].len())
            else {
                return None;
            };
            op.fixed.range(length..).next().is_none().then_some((node, length))
        };
        let unknowns = group.unknowns.iter().map(place).collect::<Option<Vec<_>>>()?;
        let mut rows = Vec::new();
        for &equation in &group.equations {
            let node = self.net.solver.equations[equation].residual?.0.node;
            let leads = self.furthest(&[(node, 0)], &unknowns)?;
            let first =
                unknowns.iter().filter_map(|&(own, index)| Some(index as i64 - leads.get(&own)?));
            rows.push((node, first.min()?));
        }
        let indices = self.furthest(&rows, &unknowns)?;
        let (steps, reached, residuals) = Default::default();
        let mut layout = Layout { unknowns, steps, reached, residuals, varies: false };
        let mut slots = (0..count).map(|slot| (layout.unknowns[slot].0, Some(slot))).collect();
        for &(node, _) in &rows {
            let slot = self.visit(node, &indices, &mut slots, &mut layout, 0)??;
            layout.residuals.push(slot);
        }
        let mut others: Vec<_> = indices.keys().copied().collect();
        others.sort_unstable();
        for node in others {
            self.visit(node, &indices, &mut slots, &mut layout, 0)?;
        }
        let is_tight = rows.iter().all(|(node, index)| indices[node] == *index);
        (is_tight && self.catch_up(&layout) && self.verify(group, &rows)).then_some(layout)
    }

    /// Adds a node after those whose newest coefficients it reads, and returns its slot if it has one.
    fn visit(
        &self,
        node: NodeId,
        indices: &QuickMap<NodeId, i64>,
        slots: &mut QuickMap<NodeId, Option<usize>>,
        layout: &mut Layout<R::Elem>,
        depth: usize,
    ) -> Option<Option<usize>> {
        if let Some(&slot) = slots.get(&node) {
            return Some(slot);
        }
        // A cycle that passes through no unknown ends here too.
        (depth < MAX_DEPTH).then_some(())?;
        let (index, inputs) = (*indices.get(&node)?, self.reads(node)?);
        let (mut sources, mut other) = (Vec::new(), None);
        for Read { node, lead, factor } in inputs {
            let unknown = layout.unknowns.iter().find(|unknown| unknown.0 == node);
            let newest = unknown.map(|unknown| unknown.1 as i64).or(indices.get(&node).copied());
            let is_newest = newest == Some(index + lead);
            match if is_newest {
                self.visit(node, indices, slots, layout, depth + 1)?
            } else {
                None
            } {
                Some(slot) => sources.push((slot, factor)),
                None => other = Some((node, index + lead)),
            }
        }
        layout.steps.push((node, index));
        let slot = (!sources.is_empty()).then_some(layout.unknowns.len() + layout.reached.len());
        if slot.is_some() {
            let positive = |first: i64| usize::try_from(first + index).ok().filter(|&own| own > 0);
            let slope = match &self.net.ops[node] {
                &Op::Termwise(Termwise::Weight(_, first)) => Slope::Times(positive(first)?),
                Op::Termwise(Termwise::Product(..)) => {
                    Slope::Scaled(other?.0, other?.1.try_into().ok()?)
                }
                Op::Termwise(Termwise::Stretch(..)) => return None,

                op => match op.linear(positive(0)?).map(|body| &body.divisor) {
                    Some(&Divisor::Index(first)) => Slope::Over(positive(first)?),
                    _ => Slope::Fixed,
                },
            };
            layout.varies |= slope != Slope::Fixed;
            layout.reached.push(Reached { place: (node, positive(0)?), sources, slope });
        }
        slots.insert(node, slot);
        Some(slot)
    }

    /// Brings every node to the coefficient before that of round 0. Those are all settled.
    fn catch_up(&mut self, layout: &Layout<R::Elem>) -> bool {
        let mut moved = true;
        while std::mem::take(&mut moved) {
            for &(node, index) in &layout.steps {
                let is_behind = |this: &Self| (this.net.stores[node].len() as i64) < index;
                while is_behind(self)
                    && self.net.stores[node].failure.is_none()
                    && self.advance(node, 0).is_ok()
                {
                    moved = true;
                }
            }
        }
        let length = |node: NodeId| self.net.stores[node].len();
        layout.steps.iter().all(|&(node, index)| length(node) as i64 >= index)
            && layout.reached.iter().all(|reached| length(reached.place.0) == reached.place.1)
    }

    /// Checks the rows of the residuals before those of round 0.
    fn verify(&mut self, group: &Group, rows: &[(NodeId, i64)]) -> bool {
        group.equations.iter().zip(rows).all(|(&equation, &(node, index))| {
            let equation = &mut self.net.solver.equations[equation];
            let first = equation.residual.map_or(0, |residual| residual.0.skip) + equation.verified;
            let open = self.net.stores[node].values.get(first..index as usize);
            let holds = open.filter(|open| open.iter().all(|value| may_be_zero(&self.ring, value)));
            holds.map(|open| equation.verified += open.len()).is_some()
        })
    }
}
