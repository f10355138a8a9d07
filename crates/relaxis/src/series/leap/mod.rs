//! Long runs of residues, a whole block of coefficients at a time.
//!
//! Once every node has two blocks, the next block of each is what the earlier ones contribute plus a
//! fixed linear function of the next blocks of a few nodes, the *pivots*. So a leap runs the nodes
//! with the pivots' blocks at zero, solves the linear equations that are left, and runs the nodes
//! again. That is Newton's method, with every spectrum kept. The equations are then checked, and a
//! leap that cannot be made is taken back and left to single steps.

mod grid;
mod matrix;
mod products;
mod response;
mod slopes;

use super::machine::{Flow, Machine};
use super::node::{Divisor, Need, NodeId, Op, fill};
use crate::function::reciprocals::indices;
use crate::hash::QuickMap;
use crate::index::UNREACHED;
use crate::product::blockwise::are_zero;
use crate::product::pool::Pool;
use crate::ring::Ring;
use grid::{Grid, Pivot};
use products::Aligned;
use response::Response;

/// A shorter run does not repay the setting up.
pub(super) const MIN_RUN: usize = 1 << 11;
/// The block sizes of successive stages, and how many of the last one make up a run.
const GROWTH: usize = 16;
const BLOCKS: usize = 64;
/// A larger block and its spectra leave the outer cache.
const MAX_BLOCK: usize = 1 << 17;
/// How far the solver of single steps may have run past a request.
const OVERRUN: usize = 1 << 10;

/// One stage of a run: leaps with blocks of one size.
pub(super) struct Leap<R: Ring> {
    grid: Grid,
    size: usize,
    /// Each node has its offset and this many coefficients more, and will have `end` more.
    done: usize,
    end: usize,
    response: Response<R>,
    products: QuickMap<NodeId, Vec<Aligned<R>>>,
    pool: Pool<R>,
}

/// What became of a wish to leap.
pub(super) enum Leapt {
    Made,
    /// It waits for the needs that it has noted.
    Waits,
    /// Single steps are to bring the node to this length first.
    After(usize),
}

impl<R: Ring> Machine<R> {
    /// The nodes that a long run of `root` will move in leaps, once each has a few dozen coefficients.
    pub fn leaping_nodes(&self, root: NodeId) -> Vec<NodeId> {
        if !R::WORDS {
            return Vec::new();
        }
        let grid = self.grid(root);
        let grid = grid.filter(|grid| self.response(grid, 16).is_some());
        grid.map(|grid| grid.offsets.into_keys().collect()).unwrap_or_default()
    }

    /// Moves the needed node on by a block, with all that it depends on.
    pub fn leap(&mut self, need: Need) -> Flow<Leapt> {
        self.net.work.needs.clear();
        let later = Leapt::After(2 * self.net.stores[need.node].len());
        let has_node = |leap: &Leap<R>| leap.grid.offsets.contains_key(&need.node);
        let mut leap = match self.net.leaps.iter().position(has_node) {
            Some(place) => self.net.leaps.swap_remove(place),
            None => match self.begin(need) {
                Ok(leap) => leap,
                Err(outcome) => return Ok(outcome.unwrap_or(later)),
            },
        };
        let is_current = |(&node, &offset): (&NodeId, &usize)| {
            let store = &self.net.stores[node];
            store.len() == offset + leap.done && store.failure.is_none() && store.open.is_empty()
        };
        let count = leap.size.min(leap.end - leap.done);
        if !leap.grid.offsets.iter().all(is_current) || !self.fetch(&leap, count) {
            return Ok(later);
        }
        if !self.net.work.needs.is_empty() {
            self.net.leaps.push(leap);
            return Ok(Leapt::Waits);
        }
        self.make_room(leap.grid.offsets.keys().copied(), need.len.max(2 * leap.size));
        if self.block(&mut leap, count).is_none() {
            self.rewind(&leap.grid, leap.done);
            return Ok(later);
        }
        leap.done += count;

        for pivot in &leap.grid.pivots {
            pivot.equation.inspect(|&(equation, _)| self.mark_verified(equation));
        }
        let work = count * leap.grid.offsets.len();
        if leap.done < leap.end {
            self.net.leaps.push(leap);
        }
        self.tick(work).map(|()| Leapt::Made)
    }

    /// Sets up the stage that the needed node has reached. An error of `None` is a refusal.
    fn begin(&mut self, need: Need) -> Result<Leap<R>, Option<Leapt>> {
        let grid = self.grid(need.node).ok_or(None)?;
        let own = grid.offsets[&need.node];
        let (reached, goal) = (self.net.stores[need.node].len(), need.goal.min(UNREACHED));
        let (reached, goal) = (reached.saturating_sub(own), goal.saturating_sub(own));
        // The setting up grows with the square of the number of pivots.
        let blocks = BLOCKS * (grid.pivots.len().pow(2) / 8).max(1);
        let tuning = self.ring.tuning();
        let least = tuning.min_block.max(4 * grid.offsets.values().max().unwrap_or(&0));
        let last = (goal / blocks + 1).next_power_of_two() / 2;
        let last = last.max(least.next_power_of_two()).min(MAX_BLOCK.min(tuning.max_block));
        let (mut size, mut end) = (last, goal);
        while 2 * size > reached && size / GROWTH >= least {
            (size, end) = (size / GROWTH, end.min(2 * size));
        }
        if size < least || 4 * size > goal {
            return Err(None);
        } else if 2 * size > reached {
            return Err(Some(Leapt::After(own + 2 * size)));
        }
        let done = reached / size * size;
        for (&node, &offset) in &grid.offsets {
            let (store, len) = (&self.net.stores[node], offset + done);
            let is_free = store.busy == 0 || node == need.node;
            if store.failure.is_some() || store.len() > len + 2 * size + OVERRUN || !is_free {
                return Err(None);
            } else if store.len() < len {
                self.net.work.needs.push(Need { node, len, goal: offset + goal });
            }
        }
        if !self.net.work.needs.is_empty() {
            return Err(Some(Leapt::Waits));
        }
        let response = self.response(&grid, size).ok_or(None)?;
        let mut equations = grid.pivots.iter().filter_map(|pivot| pivot.equation);
        if !equations.all(|(equation, node)| self.verify(equation, grid.offsets[&node] + done)) {
            return Err(None);
        }
        self.net.leaps.retain(|old| grid.offsets.keys().all(|n| !old.grid.offsets.contains_key(n)));
        self.rewind(&grid, done);
        let products = self.align(&grid, size, done..end.max(done + 1));
        let (end, pool) = (end.max(done + 1), Pool::default());
        Ok(Leap { grid, size, done, end, response, products, pool })
    }

    /// Cuts the nodes back to `done` past their offsets, and drops what single steps keep beside them.
    fn rewind(&mut self, grid: &Grid, done: usize) {
        for (&node, &offset) in &grid.offsets {
            self.net.stores[node].values.truncate(offset + done);
            if let Op::Product(product) = &mut self.net.ops[node] {
                product.restart();
            }
        }
        self.net.flats.clear();
        for pivot in &grid.pivots {
            pivot.equation.inspect(|&(equation, _)| self.mark_verified(equation));
        }
    }

    /// Notes which known series are too short for the next block, and says whether they can go on.
    fn fetch(&mut self, leap: &Leap<R>, count: usize) -> bool {
        let kernels = leap.products.values().flatten().map(|aligned| aligned.lookahead(leap.done));
        let reach = kernels.fold(leap.done + count, usize::max).min(leap.end);
        for &(node, lead) in &leap.grid.known {
            let store = &self.net.stores[node];
            let len = reach.saturating_add_signed(lead as isize);
            if store.values.len() < len {
                let goal = self.settings.horizon.max(leap.end).saturating_add_signed(lead as isize);
                self.net.work.needs.push(Need { node, len, goal });
                if store.failure.is_some() {
                    return false;
                }
            }
        }
        true
    }

    fn block(&mut self, leap: &mut Leap<R>, count: usize) -> Option<()> {
        let (ring, done) = (self.ring.clone(), leap.done);
        let mut errors = vec![Vec::new(); leap.grid.pivots.len()];
        for pivot in &leap.grid.pivots {
            let values = &mut self.net.stores[pivot.node].values;
            values.resize(values.len() + count, ring.zero());
        }
        self.run(leap, count, false, &mut errors)?;
        leap.pool.retract(leap.size, done / leap.size);
        for (&node, offset) in &leap.grid.offsets {
            self.net.stores[node].values.truncate(offset + done);
        }
        leap.response.solve(&ring, &mut errors, done, count)?;
        for (pivot, block) in leap.grid.pivots.iter().zip(&mut errors) {
            block.resize(count, ring.zero());
            self.net.stores[pivot.node].values.append(block);
        }
        self.run(leap, count, true, &mut errors)?;
        let is_solved = errors.iter().all(|error| are_zero(&ring, error));
        debug_assert!(is_solved, "the response does not solve the equations");
        is_solved.then_some(())
    }

    /// Makes the block of each node but the pivots, and finds by how much their equations fail. A
    /// run that is not final leaves out the nodes that those do not read.
    fn run(
        &mut self,
        leap: &mut Leap<R>,
        count: usize,
        is_final: bool,
        errors: &mut [Vec<R::Elem>],
    ) -> Option<()> {
        let Leap { grid, products, pool, done, .. } = leap;
        let (ring, net) = (&self.ring, &mut self.net);
        for &node in &grid.order[..if is_final { grid.order.len() } else { grid.feeding }] {
            let end = grid.offsets[&node] + *done + count;
            if let Some(parts) = products.get_mut(&node) {
                let mut values = std::mem::take(&mut net.stores[node].values);
                values.resize(end, ring.zero());
                for part in parts {
                    let out = &mut values[end - count..];
                    part.add_block(ring, &net.stores, pool, (*done, is_final), out);
                }
                net.stores[node].values = values;
            } else {
                fill(ring, (&mut net.ops[node], node), &mut net.stores, end);
            }
            (net.stores[node].values.len() == end).then_some(())?;
        }
        for (&Pivot { node, equation }, error) in grid.pivots.iter().zip(errors) {
            let holder = equation.map_or(node, |equation| equation.1);
            let first = grid.offsets[&holder] + *done;
            let own = &net.stores[holder].values[first..];
            if equation.is_some() {
                own.clone_into(error);
                continue;
            }
            let body = net.ops[node].linear(first)?;
            body.dividends(ring, (&net.stores, None), first..first + count, error);
            (error.len() == count).then_some(())?;
            if let Divisor::Inverse(_, inverse) = &body.divisor {
                ring.multiply_each(error, &vec![inverse.clone(); count]);
            }
            let minus_one = ring.integer(-1);
            let minus = Some(&minus_one);
            match body.divisor {
                _ if !is_final => {}
                Divisor::Index(offset) => {
                    let mut weighted =
                        indices(ring, (offset + first as i64).try_into().ok()?, count);
                    ring.multiply_each(&mut weighted, own);
                    ring.add_multiple(error, minus, &weighted);
                }
                _ => ring.add_multiple(error, minus, own),
            }
        }
        Some(())
    }
}
