//! Implicit equations past their first terms, without symbols.
//!
//! The next coefficient of each node is then its history plus a linear form in the next coefficients
//! of the unknowns. So a step runs the nodes once with those at 0, solves the small linear system
//! that the residuals give, and corrects the nodes. A step that cannot be made so is taken back, and
//! left to the general solver.

use super::equations::Group;
use super::layout::{Layout, Slope};
use crate::ring::Ring;
use crate::series::System;
use crate::series::machine::{Flow, Machine, Stop};
use crate::series::node::{Need, NodeId, Op, Wait, stage};

/// The most steps between two looks at the caller's limits.
const BATCH: usize = 512;

/// A group of equations, laid out for steps.
pub(crate) struct Flat<E> {
    layout: Layout<E>,
    /// For each node that the unknowns reach, its derivatives by them. The unknowns come first.
    slopes: Vec<E>,
    /// The derivatives of the residuals, and the inverse of that matrix with its sign changed.
    matrix: Vec<E>,
    inverse: Vec<E>,
    solution: Vec<E>,
    /// How many steps have been made.
    rounds: usize,
}

impl<R: Ring> Machine<R> {
    /// Lays a group out, if its next step is regular.
    pub(super) fn flatten(&mut self, group: &Group) -> Option<Flat<R::Elem>> {
        let layout = self.lay_out(group)?;
        let count = layout.unknowns.len();
        let entry =
            |i: usize| self.ring.integer((i < count * count && i / count == i % count).into());
        let slopes = (0..(count + layout.reached.len()) * count).map(entry).collect();
        let solution = vec![self.ring.zero(); count];
        Some(Flat { layout, slopes, matrix: Vec::new(), inverse: Vec::new(), solution, rounds: 0 })
    }

    /// Whether nothing else has moved the unknowns on since the last step.
    pub(super) fn is_current(&self, flat: &Flat<R::Elem>, group: &Group) -> bool {
        let reached = flat.layout.reached.iter().map(|reached| &reached.place);
        let mut places = flat.layout.unknowns.iter().chain(reached);
        group.unknowns.len() == flat.solution.len()
            && places.all(|&(node, index)| self.net.stores[node].len() == index + flat.rounds)
    }

    /// Makes up to `ahead` + 1 steps, and says whether it made all that it tried.
    pub(super) fn run_flat(
        &mut self,
        system: &System<R>,
        flat: &mut Flat<R::Elem>,
        group: &Group,
        ahead: usize,
    ) -> Flow<bool> {
        let count = BATCH.min(ahead + 1);
        self.tick(count * flat.layout.steps.len())?;
        let start = flat.rounds;
        if start == 0 {
            self.restart_products(&flat.layout);
        }
        for round in start..start + count {
            let made = self.flat_step(system, flat, round, ahead - (round - start));
            if !matches!(made, Ok(true)) {
                let reached = flat.layout.reached.iter().map(|reached| reached.place);
                for (node, index) in reached.chain(flat.layout.unknowns.iter().copied()) {
                    self.net.stores[node].values.truncate(index + round);
                }
                self.restart_products(&flat.layout);
                return made;
            }
            flat.rounds += 1;
            group.equations.iter().for_each(|&e| self.net.solver.equations[e].verified += 1);
        }
        Ok(true)
    }

    /// A product that has seen symbols lags behind, and one that has seen a trial value keeps it.
    fn restart_products(&mut self, layout: &Layout<R::Elem>) {
        for reached in &layout.reached {
            if let Op::Product(product) = &mut self.net.ops[reached.place.0] {
                product.restart();
            }
        }
    }

    #[inline(always)]
    fn flat_step(
        &mut self,
        system: &System<R>,
        flat: &mut Flat<R::Elem>,
        round: usize,
        ahead: usize,
    ) -> Flow<bool> {
        for &(node, _) in &flat.layout.unknowns {
            self.net.stores[node].values.push(self.ring.zero());
        }
        for &(node, index) in &flat.layout.steps {
            let (net, index) = (&mut self.net, index + round as i64);
            let k = net.stores[node].values.len();
            if k as i64 > index {
                continue;
            }
            match net.ops[node].quick(&self.ring, &net.stores, &mut net.work, k) {
                Some(value) => net.stores[node].values.push(value),
                None if self.slow_step(system, node, ahead)? => {}
                None => return Ok(false),
            }
        }
        let is_current = !flat.layout.varies && !flat.matrix.is_empty();
        if !is_current && self.differentiate(flat, round).is_none() {
            return Ok(false);
        }
        let (ring, stores, count) = (&self.ring, &mut self.net.stores, flat.solution.len());
        for (value, row) in flat.solution.iter_mut().zip(flat.inverse.chunks_exact(count)) {
            let residuals = flat.layout.residuals.iter().map(|&slot| flat.layout.place(slot));
            *value = residuals.zip(row).fold(ring.zero(), |sum, ((node, index), factor)| {
                ring.add(&sum, &ring.mul(factor, &stores[node].values[index + round]))
            });
        }
        for (&(node, index), value) in flat.layout.unknowns.iter().zip(&flat.solution) {
            stores[node].values[index + round] = value.clone();
        }
        for (reached, slopes) in
            flat.layout.reached.iter().zip(flat.slopes[count * count..].chunks_exact(count))
        {
            let value = &mut stores[reached.place.0].values[reached.place.1 + round];
            for (slope, unknown) in slopes.iter().zip(&flat.solution) {
                *value = ring.add(value, &ring.mul(slope, unknown));
            }
        }
        Ok(true)
    }

    /// A step of a node that lacks known coefficients, or has something to set up.
    #[inline(never)]
    fn slow_step(&mut self, system: &System<R>, node: NodeId, ahead: usize) -> Flow<bool> {
        while self.net.stores[node].failure.is_none() {
            match self.advance(node, ahead) {
                Ok(()) => return Ok(true),
                Err(Wait::Needs) => {}
                Err(_) => break,
            }
            for need in std::mem::take(&mut self.net.work.needs) {
                if !self.net.stores[need.node].known {
                    return Ok(false);
                }
                match self.demand(system, Need { len: stage(need.len, need.goal), ..need }) {
                    Err(Stop::Blocked) => return Ok(false),
                    outcome => outcome?,
                }
            }
        }
        Ok(false)
    }

    /// Finds the slopes of this round, and inverts those of the residuals if they have changed.
    #[inline(always)]
    fn differentiate(&mut self, flat: &mut Flat<R::Elem>, round: usize) -> Option<()> {
        let (ring, net, count) = (&self.ring, &mut self.net, flat.solution.len());
        for (i, reached) in flat.layout.reached.iter().enumerate() {
            for unknown in 0..count {
                let sum = reached.sources.iter().fold(ring.zero(), |sum, (slot, factor)| {
                    let slope = &flat.slopes[slot * count + unknown];
                    ring.add(&sum, &factor.as_ref().map_or(slope.clone(), |f| ring.mul(f, slope)))
                });
                flat.slopes[(count + i) * count + unknown] = match reached.slope {
                    Slope::Fixed => sum,
                    Slope::Times(first) => ring.mul(&sum, &ring.integer((first + round) as i64)),
                    Slope::Over(first) => net.work.reciprocals.divide(&sum, first + round).ok()?,
                    Slope::Scaled(node, first) => {
                        ring.mul(&sum, &net.stores[node].values[first + round])
                    }
                };
            }
        }
        let rows =
            flat.layout.residuals.iter().flat_map(|slot| &flat.slopes[slot * count..][..count]);
        if !rows.clone().eq(&flat.matrix) {
            flat.matrix.clear();
            flat.matrix.extend(rows.cloned());
            negated_inverse(ring, &flat.matrix, &mut flat.inverse)?;
        }
        Some(())
    }
}

/// Gauss and Jordan's elimination in place, with a unit as each pivot.
pub(crate) fn negated_inverse<R: Ring>(
    ring: &R,
    matrix: &[R::Elem],
    out: &mut Vec<R::Elem>,
) -> Option<()> {
    let count = matrix.len().isqrt();
    out.clear();
    out.extend(matrix.iter().map(|entry| ring.neg(entry)));
    let mut swaps = Vec::new();
    for k in 0..count {
        let (row, inverse) =
            (k..count).find_map(|i| Some((i, ring.inverse(&out[i * count + k])?)))?;
        if row != k {
            (0..count).for_each(|j| out.swap(k * count + j, row * count + j));
            swaps.push((k, row));
        }
        out[k * count + k] = ring.one();
        out[k * count..][..count].iter_mut().for_each(|entry| *entry = ring.mul(entry, &inverse));
        for i in (0..count).filter(|&i| i != k) {
            let factor = std::mem::replace(&mut out[i * count + k], ring.zero());
            for j in 0..count {
                out[i * count + j] =
                    ring.sub(&out[i * count + j], &ring.mul(&factor, &out[k * count + j]));
            }
        }
    }
    for (a, b) in swaps.into_iter().rev() {
        (0..count).for_each(|i| out.swap(i * count + a, i * count + b));
    }
    Some(())
}
