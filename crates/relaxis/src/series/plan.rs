//! A description of how a series is computed.

use super::System;
use super::graph::ExprId;
use super::leap::MIN_RUN;
use super::machine::Machine;
use super::node::{NodeId, ONE, Offline, Op, Substitution};
use crate::Result;
use crate::product::engine::Shape;
use crate::ring::Ring;
use std::collections::{HashMap, HashSet};
use std::fmt;
use std::ops::Range;

/// How many coefficients are computed to see which paths the later ones take.
const SAMPLE: usize = 12;
/// The same for a long run with no slow step, which changes its ways once more.
const LONG_SAMPLE: usize = 48;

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
        let plan = self.plan_after(system, expr, sample)?;
        if self.settings.horizon < MIN_RUN || plan.is_slow() {
            return Ok(plan);
        }
        self.plan_after(system, expr, LONG_SAMPLE)
    }

    /// Each part of the text, or each kind of operation, gets one step: that of its dearest nodes.
    fn plan_after(&mut self, system: &System<R>, expr: ExprId, sample: usize) -> Result<Plan> {
        let root = self.compute(system, expr, sample)?;
        let nodes = self.reachable(root, sample);
        let bytes = nodes.iter().map(|&(node, _)| self.net.weight(node)).sum();
        let nodes = nodes.iter().filter(|node| node.1).map(|node| node.0);
        let loops = nodes.clone().filter(|&node| node == root || self.net.stores[node].known);
        let loops = loops.filter(|_| sample == LONG_SAMPLE);
        let leaping: HashSet<_> = loops.flat_map(|node| self.leaping_nodes(node)).collect();
        let (mut steps, mut places) = (Vec::<(PlanStep, usize)>::new(), HashMap::new());
        for node in nodes {
            let Some(step) = self.describe(system, node, sample, leaping.contains(&node)) else {
                continue;
            };
            let is_whole = step.span.is_some() && !matches!(self.net.ops[node], Op::Unknown(_));
            let key = (step.span.clone(), (!is_whole).then(|| step.description.clone()));
            let place = *places.entry(key).or_insert(steps.len());
            match steps.get_mut(place) {
                None => steps.push((step, 1)),
                Some(old) if step.cost > old.0.cost => *old = (step, 1),
                Some(old) if old.0.cost == Cost::Linear => old.0 = step,
                Some(old) => old.1 += usize::from(step.cost == old.0.cost),
            }
        }
        let counted = |(mut step, count): (PlanStep, usize)| {
            if count > 1 {
                step.description += &format!(" ({count} of them)");
            }
            step
        };
        Ok(Plan { steps: steps.into_iter().map(counted).collect(), bytes })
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

    fn describe(
        &self,
        system: &System<R>,
        node: NodeId,
        sample: usize,
        leaps: bool,
    ) -> Option<PlanStep> {
        let store = &self.net.stores[node];
        let mut subject = store.role.to_owned();
        let product;
        let (method, cost) = match &self.net.ops[node] {
            Op::Linear(body) if body.inputs().contains(&node) => {
                ("linear recurrence", Cost::Linear)
            }
            Op::Linear(body) if body.width() == 0 => ("read as it is", Cost::Linear),
            Op::Linear(_) | Op::Termwise(_) | Op::Sequence(_) | Op::Sharpened(_) => {
                ("term by term", Cost::Linear)
            }
            Op::Unknown(op) => {
                subject = system.graph.borrow().unknowns[op.unknown].name.clone();
                let method = match self.solved_by(node, sample) {
                    _ if leaps => "each block of terms from earlier ones, by Newton's method",
                    None if op.body.is_some() => "each term from earlier ones",
                    _ => "each term from a linear equation",
                };
                (method, Cost::Linear)
            }
            Op::Product(op) if op.is_known => ("offline product of known series", Cost::Offline),
            Op::Product(op) => {
                let pace = if leaps { "blockwise" } else { "online" };
                product = match (op.factors.len(), op.factors[0].shape) {
                    (count @ 2.., _) => format!("{count} {pace} products as one"),
                    (_, Shape::Semi) => format!("{pace} product with a known series"),
                    (_, Shape::Square) => format!("{pace} square"),
                    (_, Shape::Full) => format!("{pace} product"),
                };
                (&*product, Cost::Online)
            }
            Op::Weighted(op) if op.is_direct() => ("direct sums", Cost::Terms),
            Op::Weighted(_) => ("online product modulo several primes", Cost::Online),
            Op::Sum(_) => ("a series for each term", Cost::Terms),
            Op::Dirichlet(_) => ("sieve", Cost::Offline),
            Op::Compose(op) => match op.method {
                Substitution::Blocks(_) => ("offline composition of blocks", Cost::Blocks),
                Substitution::Linearised(..) => ("online, by Newton's method", Cost::Online),
                Substitution::Powers => {
                    ("an online product for each power of the inner series", Cost::Powers)
                }
            },
            Op::Offline(Offline::Compose(..) | Offline::Revert(_)) => {
                ("offline, by Kinoshita and Li's method", Cost::Online)
            }
            Op::Offline(_) => ("offline, by Newton's method", Cost::Offline),
            Op::Rule(op) => {
                subject = op.name.to_string();
                ("a rule", Cost::Calls)
            }
            Op::Function(_) => ("online, by Newton's method", Cost::Online),
        };
        let description = match store.role {
            "constant" => return None,
            "product" => method.to_owned(),
            _ => format!("{subject}: {method}"),
        };
        Some(PlanStep { description, cost, span: store.span.clone() })
    }
}
