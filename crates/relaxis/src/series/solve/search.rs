//! Trying, verifying and retrying: assumptions, stated coefficients and the choice of a branch.

use crate::ring::Ring;
use crate::series::graph::{ExprId, locate};
use crate::series::machine::{Flow, Machine, Stop};
use crate::series::node::{Need, NodeId, Op};
use crate::series::{System, decide};
use crate::{Error, ErrorKind, Result};

/// How many coefficients a constant term must lead to, for its branch to be taken.
const PROBATION: usize = 8;
/// A constant term that no equation with separate solutions is likely to have. If it works, the
/// nonlinear terms cancel and the constant term is free.
const ARBITRARY: i64 = 7919;
/// For more unknowns than this, only all zeros and all ones are tried.
const MAX_MIXED: usize = 6;
const MAX_NESTED_CHOICES: usize = 64;

impl<R: Ring> Machine<R> {
    /// The node of `expr`, with `len` verified coefficients or a failure before that.
    pub fn settle(&mut self, system: &System<R>, expr: ExprId, len: usize) -> Result<NodeId> {
        self.settle_within(system, expr, len, 0)
    }

    fn settle_within(
        &mut self,
        system: &System<R>,
        expr: ExprId,
        len: usize,
        nesting: usize,
    ) -> Result<NodeId> {
        loop {
            let stop = match self.attempt(system, expr, len, nesting > 0) {
                Ok(node) => return Ok(node),
                Err(stop) => stop,
            };
            match stop {
                Stop::Failed(error) | Stop::Aborted(error) => {
                    if self.net.compiled.is_unfinished() {
                        self.rebuild();
                    }
                    return Err(error);
                }
                Stop::Branch(unknowns) => {
                    let before = self.facts.clone();
                    if let Err(error) = self.choose(system, &unknowns, nesting + 1) {
                        self.facts = before;
                        self.rebuild();
                        return Err(error);
                    }
                }
                Stop::Restart | Stop::Blocked => self.restart(nesting)?,
            }
        }
    }

    fn restart(&mut self, nesting: usize) -> Result<()> {
        self.rebuild();
        if self.restarts == 0 || nesting > MAX_NESTED_CHOICES {
            let message =
                "the search for the leading terms passes its limit: give more initial values";
            return Err(Error::new(ErrorKind::Limit, message));
        }
        self.restarts -= 1;
        Ok(())
    }

    fn attempt(
        &mut self,
        system: &System<R>,
        expr: ExprId,
        len: usize,
        is_trial: bool,
    ) -> Flow<NodeId> {
        let node = self.node_of(system, expr)?;
        let goal = if is_trial { len } else { self.settings.horizon.max(len) };
        // A false assumption is cheaper to find before the long run than after it.
        for len in [len.min(PROBATION), len] {
            self.demand(system, Need { node, len, goal })?;
            while !self.net.assumptions.is_empty() || !self.net.solver.unchecked.is_empty() {
                self.check_assumptions(system)?;
                self.check_stated(system, goal)?;
            }
        }
        if !is_trial {
            self.set_up_terms(system)?;
        }
        Ok(node)
    }

    /// Finds the coefficient after the stated ones, which puts those through the equations.
    fn check_stated(&mut self, system: &System<R>, goal: usize) -> Flow<()> {
        let Some(&unknown) = self.net.solver.unchecked.last() else { return Ok(()) };
        let (node, place) = (self.node_of_unknown(unknown), self.net.solver.unchecked.len() - 1);
        let Op::Unknown(op) = &self.net.ops[node] else { return Ok(()) };
        let len = op.fixed.last_key_value().map_or(0, |(&index, _)| index.saturating_add(2));
        self.demand(system, Need { node, len, goal: goal.max(len) })?;
        self.check_assumptions(system)?;
        self.net.solver.unchecked.remove(place);
        match &self.net.stores[node].failure {
            Some((index, error)) if *index < len && !leaves_room(error, *index) => {
                self.facts.refused.insert(unknown, error.clone());
                Err(Stop::Restart)
            }
            _ => Ok(()),
        }
    }

    /// Gives the unknowns the first constant terms that work, zeros before ones, or refuses them.
    fn choose(&mut self, system: &System<R>, unknowns: &[usize], nesting: usize) -> Result<()> {
        let count = unknowns.len();
        let mut candidates: Vec<Vec<i64>> = match count {
            ..=MAX_MIXED => (0..1 << count)
                .map(|bits| (0..count).rev().map(|i| bits >> i & 1).collect())
                .collect(),
            _ => vec![vec![0; count], vec![1; count]],
        };
        if !(1..1 << 16).contains(&decide::modulus(&self.ring)) {
            candidates.insert(0, vec![ARBITRARY; count]);
        }
        let (name, expr) = {
            let unknown = &system.graph.borrow().unknowns[unknowns[0]];
            (unknown.name.clone(), unknown.expr)
        };
        let before = self.facts.clone();
        let mut refusal = None;
        for (place, values) in (0..).zip(candidates) {
            decide::choose(&self.ring, place);
            self.facts.choices.extend(unknowns.iter().copied().zip(values.iter().copied()));
            self.restart(nesting)?;
            let node = self.settle_within(system, expr, PROBATION, nesting)?;
            let failure = self.net.stores[node].failure.clone();
            let is_open = failure.as_ref().is_none_or(|(index, error)| leaves_room(error, *index));
            match failure.map(|failure| failure.1) {
                _ if values[0] == ARBITRARY && is_open => {
                    let message = format!(
                        "the equations do not determine coefficient 0 of {name}; give {name}(0)"
                    );
                    refusal = Some(Error::new(ErrorKind::Undetermined, message));
                    break;
                }
                _ if values[0] == ARBITRARY => {}
                // The branch may exist, so no other is taken in its place, unless it would make a
                // divisor vanish.
                Some(error) if is_open && error.kind() == ErrorKind::Undetermined => {
                    if self.facts.orders.len() == before.orders.len() {
                        let message = format!("with {name}(0) = {}, {error}", values[0]);
                        refusal = Some(locate(Error::new(error.kind(), message), &error.span()));
                        break;
                    }
                    refusal = Some(no_branch(&name, &error));
                }
                Some(error) if !is_open => {
                    refusal = refusal.or_else(|| Some(no_branch(&name, &error)))
                }
                _ => return self.restart(nesting),
            }
            self.facts = before.clone();
        }
        self.facts = before;
        self.facts.refused.extend(refusal.map(|error| (unknowns[0], error)));
        self.restart(nesting)
    }
}

/// Whether a failure at coefficient `index` leaves it possible that the earlier ones are right.
fn leaves_room(error: &Error, index: usize) -> bool {
    match error.kind() {
        ErrorKind::Undetermined | ErrorKind::ReadAhead => index > 0,
        ErrorKind::NotInvertible | ErrorKind::Limit => index > 1,
        _ => false,
    }
}

fn no_branch(name: &str, cause: &Error) -> Error {
    let message = format!(
        "no solution was found with {name}(0) = 0 or 1; give {name}(0) to determine one \
         ({cause})"
    );
    let kind = match cause.kind() {
        ErrorKind::Contradiction => ErrorKind::Unsupported,
        kind => kind,
    };
    locate(Error::new(kind, message), &cause.span())
}
