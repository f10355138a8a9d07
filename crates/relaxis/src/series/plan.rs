//! A description of how a series is computed.

use super::System;
use super::graph::ExprId;
use super::machine::Machine;
use super::node::{NodeId, ONE, Offline, Op, Substitution};
use crate::Result;
use crate::product::engine::Shape;
use crate::ring::Ring;
use std::collections::HashMap;
use std::fmt;
use std::ops::Range;

/// How many coefficients are computed to see which paths the later ones take.
const SAMPLE: usize = 12;

/// How a series is computed, from [`System::plan`]. It prints as one line for each step.
#[derive(Clone, Debug)]
pub struct Plan {
    steps: Vec<PlanStep>,
    bytes: usize,
}

/// One kind of work in a [`Plan`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PlanStep {
    description: String,
    cost: Cost,
    span: Option<Range<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Cost {
    Linear,
    Offline,
    Online,
    Blocks,
    Calls,
    Terms,
    Powers,
}

impl Plan {
    /// The steps, inputs before their users.
    pub fn steps(&self) -> &[PlanStep] {
        &self.steps
    }

    /// Whether some step is quadratic or worse.
    pub fn is_slow(&self) -> bool {
        self.steps.iter().any(PlanStep::is_slow)
    }

    /// About how much memory each coefficient takes, without the digits of big numbers. A slow
    /// plan takes more as it goes on.
    pub fn bytes_per_coefficient(&self) -> usize {
        self.bytes
    }
}

impl PlanStep {
    /// What is computed, and how.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The ring operations for n coefficients, such as `O(n log² n)`.
    pub fn cost(&self) -> &str {
        match self.cost {
            Cost::Linear => "O(n)",
            Cost::Offline => "O(n log n)",
            Cost::Online => "O(n log² n)",
            Cost::Blocks => "O(n log³ n)",
            Cost::Calls => "n calls",
            Cost::Terms => "O(n²) or more",
            Cost::Powers => "O(n² log² n)",
        }
    }

    /// Whether the step is quadratic or worse.
    pub fn is_slow(&self) -> bool {
        self.cost >= Cost::Terms
    }

    /// The bytes of the equation text that the step belongs to, if it came from text.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.steps.iter().try_for_each(|step| writeln!(f, "{}, {}", step.description, step.cost()))
    }
}

impl<R: Ring> Machine<R> {
    pub fn plan(&mut self, system: &System<R>, expr: ExprId) -> Result<Plan> {
        self.read(system, expr, 0..1, &mut Vec::new())?;
        let sample = SAMPLE.min(self.settings.horizon.max(SAMPLE / 2));
        let root = self.compute(system, expr, sample)?;
        let (mut steps, mut counts) = (Vec::new(), HashMap::new());
        let mut bytes = 0;
        for (node, is_listed) in self.reachable(root, sample) {
            bytes += self.net.weight(node);
            if let Some(step) = self.describe(system, node, sample).filter(|_| is_listed) {
                *counts.entry(step.clone()).or_insert_with(|| {
                    steps.push(step);
                    0
                }) += 1;
            }
        }
        for step in &mut steps {
            if let count @ 2.. = counts[step] {
                step.description += &format!(" ({count} times)");
            }
        }
        Ok(Plan { steps, bytes })
    }

    /// The equations that give the later coefficients of an unknown, if the solver finds those.
    fn solved_by(&self, node: NodeId, sample: usize) -> Option<&[usize]> {
        let Op::Unknown(op) = &self.net.ops[node] else { return None };
        let group = self.net.solver.groups.get(op.unknown)?.as_ref()?;
        let is_late = group.last >= op.explicit_from.max(sample / 2);
        (op.body.is_none() || is_late).then_some(&group.equations)
    }

    /// The nodes that `root` needs, inputs first, each with whether it is more than one of the many
    /// terms of a sum or powers of a composition.
    fn reachable(&self, root: NodeId, sample: usize) -> Vec<(NodeId, bool)> {
        let mut seen = vec![false; self.net.ops.len()];
        let (mut stack, mut order) = (vec![(root, true, false)], Vec::new());
        while let Some((node, is_listed, is_done)) = stack.pop() {
            if is_done {
                order.push((node, is_listed));
            } else if node != ONE && !std::mem::replace(&mut seen[node], true) {
                stack.push((node, is_listed, true));
                let op = &self.net.ops[node];
                let equations = self.solved_by(node, sample).unwrap_or_default().iter();
                let residuals = equations.filter_map(|&e| self.net.solver.equations[e].residual);
                for input in op.inputs().into_iter().chain(residuals.map(|found| found.0.node)) {
                    let is_part = input > node && matches!(op, Op::Sum(_) | Op::Compose(_));
                    stack.push((input, is_listed && !is_part, false));
                }
            }
        }
        order
    }

    fn describe(&self, system: &System<R>, node: NodeId, sample: usize) -> Option<PlanStep> {
        let store = &self.net.stores[node];
        let mut subject = store.role.to_owned();
        let (method, cost) = match &self.net.ops[node] {
            Op::Linear(body) if body.width() == 0 => ("read as it is".into(), Cost::Linear),
            Op::Linear(body) => {
                (format!("plain sum of {} a coefficient", terms(body.width())), Cost::Linear)
            }
            Op::Unknown(op) => {
                subject = system.graph.borrow().unknowns[op.unknown].name.clone();
                let method = match self.solved_by(node, sample) {
                    None if op.body.is_some() => "each coefficient from earlier ones",
                    _ => "a linear solve for each coefficient",
                };
                (method.into(), Cost::Linear)
            }
            Op::Product(op) => match op.shape {
                None => ("offline product of known series".into(), Cost::Offline),
                Some(Shape::Semi) => ("semi-relaxed product".into(), Cost::Online),
                Some(Shape::Square) => ("relaxed square".into(), Cost::Online),
                Some(Shape::Full) => ("fully relaxed product".into(), Cost::Online),
            },
            Op::Weighted(op) if op.is_direct() => ("direct sums".into(), Cost::Terms),
            Op::Weighted(_) => ("fully relaxed product modulo several primes".into(), Cost::Online),
            Op::Termwise(_) | Op::Sequence(_) | Op::Sharpened(_) => {
                ("term by term".into(), Cost::Linear)
            }
            Op::Sum(_) => ("a series for each term".into(), Cost::Terms),
            Op::Dirichlet(_) => ("sieve".into(), Cost::Offline),
            Op::Compose(op) => match op.method {
                Substitution::Blocks(_) => ("offline composition of blocks".into(), Cost::Blocks),
                Substitution::Linearised(..) => ("Newton linearisation".into(), Cost::Online),
                Substitution::Powers => {
                    ("an online product for each power of the inner series".into(), Cost::Powers)
                }
            },
            Op::Offline(Offline::Compose(..) | Offline::Revert(_)) => {
                ("offline, by Kinoshita and Li's method".into(), Cost::Online)
            }
            Op::Offline(_) => ("offline, by Newton's method".into(), Cost::Offline),
            Op::Rule(op) => {
                subject = op.name.to_string();
                ("a rule".into(), Cost::Calls)
            }
            Op::Function(_) => ("Newton linearisation".into(), Cost::Online),
        };
        let step = PlanStep {
            description: format!("{subject}: {method}"),
            cost,
            span: store.span.clone(),
        };
        (store.role != "constant").then_some(step)
    }
}

fn terms(count: usize) -> String {
    format!("{count} term{}", if count == 1 { "" } else { "s" })
}
