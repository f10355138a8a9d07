//! The linear equations for the blocks of the pivots.
//!
//! Θ multiplies each coefficient of a block by its distance from the node's offset. The block of a
//! node changes by Σ (p + qΘ)·u with the blocks u of the pivots, for fixed series p and q.

use super::grid::Grid;
use super::matrix::{add, theta};
use super::response::Response;
use crate::hash::QuickMap;

use crate::product::offline::product_range;
use crate::ring::Ring;
use crate::series::machine::Machine;
use crate::series::node::{NodeId, Op, Termwise};

/// p and q for each pivot.
type Slopes<E> = Vec<[Vec<E>; 2]>;

impl<R: Ring> Machine<R> {
    /// The response for blocks of `size`, if the equations are regular and of first order.
    pub(super) fn response(&self, grid: &Grid, size: usize) -> Option<Response<R>> {
        let (ring, mut slopes) = (&self.ring, QuickMap::default());
        for (place, pivot) in grid.pivots.iter().enumerate() {
            let mut own = vec![[Vec::new(), Vec::new()]; grid.pivots.len()];
            own[place][0].push(ring.one());
            slopes.insert(pivot.node, own);
        }
        for &node in &grid.order[..grid.feeding] {
            slopes.insert(node, self.slopes(grid, &slopes, node, size)?);
        }
        let (mut p, mut q, mut shift) = (Vec::new(), Vec::new(), ring.zero());
        for (place, pivot) in grid.pivots.iter().enumerate() {
            let mut row = match pivot.equation {
                Some((_, residual)) => slopes[&residual].clone(),
                None => self.slopes(grid, &slopes, pivot.node, size)?,
            };
            let ([own, weighted], minus) = (&mut row[place], ring.integer(-1));
            if let Some(first) = self.index_offset(pivot.node) {
                shift = ring.integer(first + grid.offsets[&pivot.node] as i64);
                add(ring, own, Some(&minus), &[shift.clone()]);
                add(ring, weighted, None, &[minus]);
            } else if pivot.equation.is_none() {
                add(ring, own, None, &[minus]);
            }
            let (own, weighted) = row.into_iter().map(|[p, q]| (p, q)).unzip();
            p.push(own);
            q.push(weighted);
        }
        Response::new(ring, [p, q], shift, size)
    }

    /// The slopes of a node, before any division by the index.
    fn slopes(
        &self,
        grid: &Grid,
        inputs: &QuickMap<NodeId, Slopes<R::Elem>>,
        node: NodeId,
        size: usize,
    ) -> Option<Slopes<R::Elem>> {
        let (ring, offset) = (&self.ring, grid.offsets[&node] as i64);
        let mut sums = vec![[Vec::new(), Vec::new()]; grid.pivots.len()];
        for link in self.links(node)?.into_iter().filter(|link| !link.is_halved) {
            let Some(&own) = grid.offsets.get(&link.node) else { continue };
            let delay = (own as i64 - offset - link.lead) as usize;
            let slopes = inputs.get(&link.node)?.iter().flatten();
            for (sum, slope) in sums.iter_mut().flatten().zip(slopes) {
                let mut slope = &slope[..slope.len().min(size.saturating_sub(delay))];
                let (product, mut factor) = (
                    link.partner.filter(|_| !slope.is_empty()).map(|other| {
                        let other = other.part(&self.net.stores, 0..size);
                        product_range(ring, other, slope, 0..size - delay)
                    }),
                    link.factor.as_ref(),
                );
                if let Some(product) = &product {
                    (slope, factor) = (product, None);
                }
                if !slope.is_empty() {
                    sum.resize(sum.len().max(delay + slope.len()), ring.zero());
                    ring.add_multiple(&mut sum[delay..][..slope.len()], factor, slope);
                }
            }
        }
        for [p, q] in &mut sums {
            match self.net.ops[node] {
                Op::Termwise(Termwise::Weight(_, first)) if q.is_empty() => {
                    *q = std::mem::replace(p, theta(ring, p, &ring.integer(first + offset)));
                }
                Op::Termwise(_) if !p.is_empty() || !q.is_empty() => return None,
                _ => {}
            }
        }
        Some(sums)
    }
}
