//! The order in which the nodes of implicit equations step, and how the unknowns reach each.

use super::equations::Group;
use crate::hash::QuickMap;
use crate::ring::Ring;
use crate::series::links::Link;
use crate::series::machine::Machine;
use crate::series::node::{Divisor, NodeId, Op, Termwise};

/// Larger groups, and longer chains of nodes, stay with the general solver.
const MAX_UNKNOWNS: usize = 16;

const MAX_DEPTH: usize = 256;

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
        let (mut rows, ends) = (Vec::new(), Vec::from_iter(unknowns.iter().map(|own| own.0)));
        for &equation in &group.equations {
            let node =
                self.residual_of(equation).filter(|own| !self.net.stores[own.node].known)?.node;
            let leads = self.furthest(&[(node, 0)], &ends)?;
            let first =
                unknowns.iter().filter_map(|&(own, index)| Some(index as i64 - leads.get(&own)?));
            rows.push((node, first.min()?));
        }
        let indices = self.furthest(&rows, &ends)?;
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
        (is_tight && self.catch_up(&layout)).then_some(())?;
        let mut rows = group.equations.iter().zip(rows);
        rows.all(|(&equation, (_, index))| self.verify(equation, index as usize)).then_some(layout)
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
        let (index, inputs) = (*indices.get(&node)?, self.links(node)?);
        let (mut sources, mut other) = (Vec::new(), None);
        for Link { node, lead, factor, .. } in inputs {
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
}
