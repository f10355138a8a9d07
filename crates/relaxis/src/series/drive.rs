//! Running the nodes.
//!
//! A coefficient is found on demand, with a stack of its own in place of the call stack. On a long
//! run the order in which the nodes stepped is then replayed in a plain loop, until one of them
//! lacks something.

use super::graph::locate;
use super::leap::{Leapt, MIN_RUN};
use super::machine::{Flow, Machine, Network, Stop};
use super::node::{Form, Made, Need, NodeId, Op, Step, Wait, fill, stage};
use super::{System, decide};
use crate::ring::Ring;
use crate::{Error, ErrorKind};
use std::collections::HashSet;

/// The first coefficients take detours that later ones do not, so their order is not recorded.
const WARM_UP: usize = 8;
/// The shortest run that is worth a replay.
const LONG_RUN: usize = 24;
/// By this length the leading zeros of most products are found, and none has an engine yet.
pub(super) const FIRST_REVIEW: usize = 30;
/// Steps of a replay between two counts of the work.
const BATCH: usize = 2048;

/// A store that will be this long is allocated whole, once a request reaches a part of it.
const LONG_STORE: usize = 1 << 19;
const LOOK_AHEAD: usize = 16;

struct Frame {
    need: Need,
    /// What the node's `busy` mark was, once this frame has replaced it.
    outer: Option<u32>,
    replay: Option<Box<Replay>>,
}

#[derive(Default)]
struct Replay {
    order: Vec<NodeId>,
    /// The length of the node, and of the trace, when the recording began.
    from: (usize, usize),
    /// Replays in a row that made no headway.
    stalls: u32,
}

impl<R: Ring> Machine<R> {
    /// Works until the node has the length that is needed, or a failure.
    pub fn demand(&mut self, system: &System<R>, need: Need) -> Flow<()> {
        if self.is_met(need) {
            return Ok(());
        }
        let mut stack = Vec::with_capacity(8);
        stack.push(Frame { need, outer: None, replay: None });
        self.net.depth += 1;
        let result = self.drive(system, &mut stack);
        self.unwind(&mut stack, 0);
        self.net.depth -= 1;
        result
    }

    /// Runs `work` with undetermined coefficients as variables.
    pub fn symbolically<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let nested = std::mem::replace(&mut self.net.symbolic, true);
        let result = work(self);
        if !nested {
            self.net.symbolic = false;
            self.net.close();
        }
        result
    }

    fn is_met(&self, need: Need) -> bool {
        let store = &self.net.stores[need.node];
        store.len() >= need.len || store.failure.is_some()
    }

    fn unwind(&mut self, stack: &mut Vec<Frame>, len: usize) {
        while stack.len() > len {
            if let Some(Frame { need, outer: Some(outer), .. }) = stack.pop() {
                self.net.stores[need.node].busy = outer;
            }
        }
    }

    fn drive(&mut self, system: &System<R>, stack: &mut Vec<Frame>) -> Flow<()> {
        let mut trace = Vec::new();
        while let (is_outermost, Some(frame)) = (stack.len() == 1, stack.last_mut()) {
            let (need @ Need { node, .. }, depth) = (frame.need, self.net.depth);
            if self.is_met(need) {
                self.unwind(stack, stack.len() - 1);
                continue;
            }
            let store = &mut self.net.stores[node];
            if frame.outer.is_none() {
                if store.busy == depth {
                    self.break_cycle(system, stack, node)?;
                    continue;
                }
                if store.busy != 0 && !self.net.symbolic {
                    return Err(Stop::Blocked);
                }
                frame.outer = Some(std::mem::replace(&mut store.busy, depth));
            }
            let (len, is_settled) = (store.len(), store.known || !self.net.symbolic);
            let is_reviewed = need.goal >= MIN_RUN && (store.known || is_outermost && depth == 1);
            let mut end = need.len;
            if is_settled && is_reviewed {
                if len >= store.review_at {
                    match self.review(need)? {
                        Leapt::Made => {}
                        Leapt::Waits => self.push_needs(stack),
                        Leapt::After(len) => self.net.stores[node].review_at = len,
                    }
                    continue;
                }
                end = end.min(store.review_at);
            }
            if is_settled && len >= WARM_UP && end - len >= LONG_RUN {
                self.record_and_replay(frame, end, &mut trace)?;
                if self.is_met(Need { len: end, ..need }) {
                    continue;
                }
            }
            self.tick(1)?;
            let ahead = need.goal.saturating_sub(self.net.stores[node].len() + 1);
            let helped = match self.advance(node, ahead) {
                Ok(()) => {
                    if !self.net.symbolic || self.net.stores[node].private {
                        trace.push(node);
                    }
                    continue;
                }
                Err(Wait::Needs) => {
                    self.push_needs(stack);
                    continue;
                }
                Err(Wait::Solve) => self.solve(system, node, ahead),
                Err(Wait::Compile(expr)) => self.node_of(system, expr).map(drop),
                Err(Wait::Terms) => self
                    .for_terms(system, |this| this.add_terms(system, node))
                    .and_then(|()| self.run_terms(node, ahead)),
                Err(Wait::Powers(count)) => self.add_powers(node, count),
                Err(Wait::Fail(error)) => Err(error.into()),
            };
            self.absorb(node, helped)?;
        }
        Ok(())
    }

    fn push_needs(&mut self, stack: &mut Vec<Frame>) {
        for mut need in self.net.work.needs.drain(..) {
            if self.net.stores[need.node].known {
                need.len = stage(need.len, need.goal);
            }
            stack.push(Frame { need, outer: None, replay: None });
        }
    }

    /// Finds the best way on for a node that has a long run ahead, and takes it if it is a leap.
    fn review(&mut self, need: Need) -> Flow<Leapt> {
        if self.net.stores[need.node].review_at == FIRST_REVIEW {
            self.gather(need.node);
            return Ok(Leapt::After(FIRST_REVIEW + 1));
        }
        if R::WORDS { self.leap(need) } else { Ok(Leapt::After(usize::MAX)) }
    }

    /// Keeps a failure in `node`, and passes any other stop on.
    pub fn absorb(&mut self, node: NodeId, result: Flow<()>) -> Flow<()> {
        let Err(Stop::Failed(error)) = result else { return result };
        let store = &mut self.net.stores[node];
        store.failure = Some((store.len(), locate(error, &store.span)));
        // With the variables known, the coefficient might not have been needed.
        if self.net.symbolic && !store.known {
            self.net.opened.push(node);
        }
        Ok(())
    }

    /// `node` is needed for its own next coefficient. The solver finds the unknown in between.
    fn break_cycle(
        &mut self,
        system: &System<R>,
        stack: &mut Vec<Frame>,
        node: NodeId,
    ) -> Flow<()> {
        let mut active = stack.iter().enumerate().rev().filter(|(_, frame)| frame.outer.is_some());
        let is_unknown = |node: NodeId| matches!(self.net.ops[node], Op::Unknown(_));
        let found =
            active.find(|(_, frame)| frame.need.node == node || is_unknown(frame.need.node));
        match found.map(|(place, frame)| (place, frame.need)) {
            Some((place, need)) if is_unknown(need.node) => {
                self.unwind(stack, place + 1);
                let ahead = need.goal.saturating_sub(self.net.stores[need.node].len() + 1);
                let solved = self.solve(system, need.node, ahead);
                self.absorb(need.node, solved)
            }
            _ => {
                let error = Error::new(ErrorKind::ReadAhead, "a coefficient depends on itself");
                self.absorb(node, Err(error.into()))
            }
        }
    }

    /// Tries one step of `node`.
    pub fn advance(&mut self, node: NodeId, ahead: usize) -> Result<(), Wait> {
        let net = &mut self.net;
        let (index, settled) = (net.stores[node].len(), net.stores[node].open.is_empty());
        let op = &mut net.ops[node];
        if settled && let Some(value) = op.quick(&self.ring, &net.stores, &mut net.work, index) {
            net.stores[node].values.push(value);
            return Ok(());
        }
        net.work.needs.clear();
        let (ring, symbolic) = (&self.ring, net.symbolic);
        let mut cx =
            Step { ring, stores: &net.stores, work: &mut net.work, index, ahead, symbolic };
        let outer = decide::enter_term(ring, cx.stores[node].is_term);
        let made = op.step(&mut cx);
        decide::enter_term(ring, outer);
        let made = made?;
        let store = &mut net.stores[node];
        match made {
            Made::Many(mut values) => store.values.append(&mut values),
            Made::Zero if settled => store.push_zero(ring),
            Made::Zero => store.open.push(Form::new(ring.zero())),
            Made::One(form) if settled && form.is_constant() => store.values.push(form.constant),
            Made::One(form) => {
                if settled {
                    net.opened.push(node);
                }
                store.open.push(form);
            }
        }
        Ok(())
    }

    /// Notes which nodes stepped for the last coefficient of the frame, and replays them.
    fn record_and_replay(
        &mut self,
        frame: &mut Frame,
        end: usize,
        trace: &mut Vec<NodeId>,
    ) -> Flow<()> {
        let node = frame.need.node;
        let len = self.net.stores[node].len();
        let Some(replay) = &mut frame.replay else {
            frame.replay = Some(Box::new(Replay { from: (len, trace.len()), ..Replay::default() }));
            return Ok(());
        };
        // Where the solver finds every coefficient, a replay is tried ever more seldom.
        if len < replay.from.0 + (1 << replay.stalls) {
            return Ok(());
        }
        // The nodes that did not step had done so in the round that stalled, so they come first.
        let stepped = trace.drain(replay.from.1.min(trace.len())..);
        let mut seen = HashSet::from([node]);
        let mut order: Vec<_> = (replay.order.iter().copied().chain(stepped).rev())
            .filter(|&other| !self.net.stores[other].known && seen.insert(other))
            .collect();
        order.reverse();
        order.push(node);
        self.replay(&order, Need { len: end, ..frame.need })?;
        let reached = self.net.stores[node].len();
        let stalls = if reached > len + 1 { 0 } else { (replay.stalls + 1).min(10) };
        **replay = Replay { order, from: (reached, trace.len()), stalls };
        Ok(())
    }

    /// Steps each node in turn, for as long as that moves the needed one on.
    #[inline(never)]
    fn replay(&mut self, order: &[NodeId], need: Need) -> Flow<()> {
        let length = |this: &Self| this.net.stores[need.node].values.len();
        // A large coefficient may take long, and a batch cannot be interrupted.
        let steps = if std::mem::needs_drop::<R::Elem>() { BATCH / 32 } else { BATCH };
        let mut len = length(self);
        self.make_room(order.iter().copied(), need.len);
        while len < need.len {
            let rounds = steps.div_ceil(order.len()).min(need.len - len);
            self.tick(rounds * order.len())?;
            let end = len + rounds;
            // A node that reads no other running one needs no turns.
            if let &[node] = order {
                fill(&self.ring, (&mut self.net.ops[node], node), &mut self.net.stores, end);
                len = length(self);
            }
            while len < end {
                for &node in order {
                    let Network { ops, stores, work, .. } = &mut self.net;
                    let k = stores[node].values.len();
                    match ops[node].quick(&self.ring, stores, work, k) {
                        Some(value) => stores[node].values.push(value),
                        None => self.advance_in_replay(node, need.goal.saturating_sub(len + 1))?,
                    }
                }
                if std::mem::replace(&mut len, length(self)) == len {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn advance_in_replay(&mut self, node: NodeId, ahead: usize) -> Flow<()> {
        if self.net.stores[node].failure.is_none()
            && let Err(Wait::Fail(error)) = self.advance(node, ahead)
        {
            return self.absorb(node, Err(error.into()));
        }
        Ok(())
    }

    /// Once a request for `len` coefficients shows that a long run has begun, reserves room for all of
    /// it, on huge pages. If that fails, the vectors grow as usual.
    pub fn make_room(&mut self, nodes: impl Iterator<Item = NodeId>, len: usize) {
        // Nodes run a few coefficients apart, and one more would copy them all.
        const SLACK: usize = 1 << 10;
        let total = self.settings.horizon;
        for node in nodes.filter(|_| total >= LONG_STORE && total / LOOK_AHEAD <= len) {
            let (values, mut room) = (&mut self.net.stores[node].values, Vec::new());
            if values.capacity() < total && room.try_reserve_exact(total + SLACK).is_ok() {
                // The advice comes before the copy, which would touch the first page.
                relaxis_ntt::support::prefer_huge_pages(room.spare_capacity_mut());
                room.append(values);
                *values = room;
            }
        }
    }
}
