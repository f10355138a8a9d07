//! Infinite sums, which are compiled a term at a time.

use super::value::Value;
use crate::ring::Ring;
use crate::ring::ledger::SumDoubts;
use crate::series::graph::{self, ExprId, MAX_NODES, Payload};
use crate::series::machine::{Flow, Machine, Stop};
use crate::series::node::{Linear, Need, NodeId, Op, Stream, Sum};
use crate::series::{System, decide};
use crate::{Error, ErrorKind};

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, PoisonError};

/// A term of a sum, and whether it is free of unknowns.
type Summand<E> = (ExprId, Arc<Value<E>>, bool);

impl<R: Ring> Machine<R> {
    /// The terms from `first` on that reach x^`exponent`.
    fn summands(
        &mut self,
        system: &System<R>,
        payload: usize,
        first: usize,
        exponent: usize,
    ) -> Flow<Vec<Summand<R::Elem>>> {
        let Payload::Sum { term, needed } = system.graph.borrow().payloads[payload].clone() else {
            return Ok(Vec::new());
        };
        let end = needed.lock().unwrap_or_else(PoisonError::into_inner)(exponent)?.max(first);
        if end > MAX_NODES {
            return Err(graph::too_large().into());
        }
        let mut summands = Vec::new();
        for k in first..end {
            let expr = system.term(payload, k, &term)?;
            let value = self.compile(system, expr)?;
            // An unknown with a known definition counts too: the definition may be this very sum.
            let known = self.is_known(&value) && !system.graph.borrow().exprs[expr].has_unknown;
            summands.push((expr, value, known));
        }
        Ok(summands)
    }

    pub(super) fn open_sum(&mut self, system: &System<R>, payload: usize) -> Flow<Value<R::Elem>> {
        let first = self.net.ops.len();
        let summands = self.summands(system, payload, 0, 0)?;
        let terms = summands.len();
        let known =
            summands.iter().all(|term| term.2) && !self.facts.online_sums.contains(&payload);
        let offset = summands.iter().map(|term| term.1.shift()).fold(0, i64::min);
        let mut body = Linear::new();
        for (_, value, _) in summands {
            let value = self.whole(&value)?;
            self.extend_linear(&mut body, &value, offset);
        }
        let (complete, parts) = ((1 - offset) as usize, vec![(0, first..self.net.ops.len())]);
        let sum = Sum { body, payload, offset, terms, complete, parts };
        let node = self.add(Op::Sum(Box::new(sum)), known, "infinite sum")?;
        Ok(Value::stream(&self.ring, Stream::of(node), offset))
    }

    /// Where the doubts about the terms of this system's sums are counted.
    fn sums_ledger(&self, system: &System<R>) -> Option<&SumDoubts> {
        self.ring
            .ledger()
            .map(|ledger| &ledger.sums)
            .filter(|sums| sums.system.get() == system.id + 1)
    }

    /// Runs `work`, all of whose decisions [`Self::set_up_terms`] makes too.
    pub fn for_terms<T>(&mut self, system: &System<R>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = decide::enter_term(&self.ring, self.sums_ledger(system).is_some());
        (work(self), decide::enter_term(&self.ring, outer)).0
    }

    /// If the ledger asks for it, makes the terms of every sum and computes how each part of them
    /// starts. That takes all decisions about them, at a small part of the cost of the sums.
    pub fn set_up_terms(&mut self, system: &System<R>) -> Flow<()> {
        let reach = self.sums_ledger(system).map_or(0, |sums| sums.request.get() as usize);
        let mut first = 0;
        while reach > 0 && first < self.net.ops.len() {
            let late = self.late_nodes(reach);
            let is_due = |this: &Self, node: NodeId| {
                late.get(node) != Some(&true) && this.net.stores[node].failure.is_none()
            };
            // All terms within reach come first, so that a late one makes no node that they share.
            let mut end = first;
            while let Some(op) = self.net.ops.get(end) {
                if matches!(op, Op::Sum(sum) if sum.complete < reach) && is_due(self, end) {
                    let added = self.for_terms(system, |this| this.add_terms(system, end));
                    self.absorb(end, added)?;
                } else {
                    end += 1;
                }
            }
            while first < end {
                let store = &self.net.stores[first];
                // A product decides up to its first term, and a Dirichlet product in its first few.
                let len = (store.zeros.load(Relaxed) + 1).min(reach).max(4);
                if store.is_term && store.values.len() < len && is_due(self, first) {
                    self.demand(system, Need { node: first, len, goal: len })?;
                } else {
                    first += 1;
                }
            }
        }
        self.check_assumptions(system)?;
        self.sums_ledger(system).inspect(|sums| sums.request.set(0));
        Ok(())
    }

    /// For each node, whether it is part of a term that joined its sum at coefficient `reach` or later.
    /// Starting a term may ask for the next, as a weight that reads an unknown does, and so on without end.
    fn late_nodes(&self, reach: usize) -> Vec<bool> {
        let mut late = vec![false; self.net.ops.len()];
        for (node, op) in self.net.ops.iter().enumerate() {
            let Op::Sum(sum) = op else { continue };
            for (exponent, nodes) in &sum.parts {
                let is_added = nodes.start > node;
                if is_added && (late[node] || *exponent as i64 - sum.offset >= reach as i64) {
                    late[nodes.clone()].fill(true);
                }
            }
        }
        late
    }

    /// Gives a sum the terms that its next coefficient needs.
    pub fn add_terms(&mut self, system: &System<R>, node: NodeId) -> Flow<()> {
        let Op::Sum(sum) = &self.net.ops[node] else { return Ok(()) };
        let (payload, offset, first) = (sum.payload, sum.offset, self.net.ops.len());
        let exponent = sum.complete as i64 + offset;
        if let Some(sums) = self.sums_ledger(system) {
            sums.reach.set(sums.reach.get().max(sum.complete as u64 + 1));
        }
        let summands = self.summands(system, payload, sum.terms, exponent as usize)?;
        let mut values = Vec::new();
        for (expr, value, known) in summands {
            if !known && self.net.stores[node].known {
                self.facts.online_sums.insert(payload);
                return Err(Stop::Restart);
            }
            let span = self.net.stores[node].span.clone();
            values.push(self.at((expr, super::AS_TERM + exponent as u32), span, |this| {
                let value = this.starting_at(system, &value, exponent, || {
                    let message = format!(
                        "the sum or product does not converge term by term: a term that should \
                         start at x^{exponent} or later starts earlier"
                    );
                    Error::new(ErrorKind::Divergent, message)
                })?;
                this.whole(&value)
            })?);
        }
        let Op::Sum(sum) = &mut self.net.ops[node] else { return Ok(()) };
        let mut body = std::mem::replace(&mut sum.body, Linear::new());
        values.iter().for_each(|value| self.extend_linear(&mut body, value, offset));
        let made = first..self.net.ops.len();
        if let Op::Sum(sum) = &mut self.net.ops[node] {
            sum.parts.extend((!made.is_empty()).then_some((exponent as usize, made)));
            sum.body = body;
            sum.terms += values.len();
            sum.complete += 1;
        }
        Ok(())
    }

    /// Runs the terms of a sum ahead, as far as what they read is there and `ahead` more coefficients
    /// of the sum need. A term that starts at x^m is not needed again for m coefficients, so it runs
    /// about that seldom, and then stays in the cache.
    pub fn run_terms(&mut self, node: NodeId, ahead: usize) -> Flow<()> {
        let Op::Sum(sum) = &self.net.ops[node] else { return Ok(()) };
        if self.net.symbolic || self.net.stores[node].known {
            return Ok(());
        }
        let exponent = (sum.complete as i64 + sum.offset - 1) as usize;
        let due = sum.parts.partition_point(|part| part.0 >> exponent.trailing_zeros().min(40) < 2);
        let newest = sum.parts[due..].last().filter(|part| part.0 == exponent);
        let parts: Vec<_> = sum.parts[..due].iter().chain(newest).cloned().collect();
        for (start, nodes) in parts {
            let end = (exponent - start + 1).saturating_add(ahead);
            let end = (end, end.min(exponent + 1));
            while nodes
                .clone()
                .try_fold(false, |moved, node| Ok::<_, Stop>(self.run_ahead(node, end)? | moved))?
            {
            }
        }
        Ok(())
    }

    /// Steps a node of a term towards `end`, on its way to `goal`, and says whether it moved.
    fn run_ahead(&mut self, node: NodeId, (goal, end): (usize, usize)) -> Flow<bool> {
        let (store, op) = (&self.net.stores[node], &self.net.ops[node]);
        let is_plain = matches!(op, Op::Linear(_) | Op::Product(_) | Op::Termwise(_));
        if !is_plain || store.known || store.private || store.failure.is_some() {
            return Ok(false);
        }
        let (first, mut len) = (store.len(), store.len());
        while len < end && self.advance(node, goal - len - 1).is_ok() {
            len += 1;
        }
        self.tick(len - first).map(|()| len > first)
    }
}
