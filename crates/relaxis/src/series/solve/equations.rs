//! Which equations bear on which unknowns.

use super::Variable;
use super::steady::Habit;
use crate::ring::Ring;
use crate::series::System;
use crate::series::decide::may_be_zero;
use crate::series::graph::{ExprId, Graph, Opcode, Payload, Span};
use crate::series::machine::{Flow, Machine};
use crate::series::node::{NodeId, Op, Stream, Unknown};
use std::collections::{BTreeSet, HashMap, HashSet};

/// How far below the wanted coefficient the search for its equation starts. A differential
/// equation of order d gives coefficient k at x^(k − d).
const FIRST_REACH: i64 = -4;

pub(crate) struct Residual {
    /// The two sides, or just their difference.
    sides: (ExprId, Option<ExprId>),
    pub span: Span,
    /// The difference of the sides as x^shift · stream, once it is compiled.
    pub residual: Option<(Stream, i64)>,
    /// How many coefficients of the residual are known to be zero.
    pub verified: usize,
}

/// The unknowns and equations that are solved together.
pub(crate) struct Group {
    pub unknowns: BTreeSet<usize>,
    pub equations: Vec<usize>,
    /// Coefficient k is looked for in the equations up to x^(k + reach).
    pub reach: i64,
    /// The last coefficient that the solver was asked for.
    pub last: usize,
    /// Whether turning the equations into definitions has been tried.
    pub is_rearranged: bool,
    /// How the last step went, and whether every step that goes so has the same factors.
    pub pattern: (Habit, bool),
}

#[derive(Default)]
pub(crate) struct Groups {
    pub active: bool,
    pub equations: Vec<Residual>,
    /// The equations of each unknown, besides its definition. `None` until they are sorted out.
    stated: Option<HashMap<usize, Vec<usize>>>,
    /// The equation that each definition is.
    definitions: HashMap<usize, usize>,
    /// The group in which each unknown is solved for.
    pub groups: Vec<Option<Group>>,
    /// The unknowns whose stated coefficients have not been checked against the equations.
    pub unchecked: Vec<usize>,
    /// The unknowns whose bodies come from equations, and at which coefficient they got them.
    pub isolated: HashMap<NodeId, usize>,
}

impl Groups {
    /// Registers the equations of an unknown, and returns whether it has more than a definition.
    pub fn register<R: Ring>(&mut self, graph: &Graph<R>, unknown: usize) -> bool {
        if self.stated.is_none() {
            let new = |(expr, span): &(ExprId, Span)| Residual::new((*expr, None), span);
            self.equations = graph.equations.iter().map(new).collect();
            self.stated = Some(attach(graph));
        }
        if let Some((definition, span)) = &graph.unknowns[unknown].definition {
            self.definitions.insert(unknown, self.equations.len());
            self.equations
                .push(Residual::new((graph.unknowns[unknown].expr, Some(*definition)), span));
        }
        !self.stated(unknown).is_empty()
    }

    fn stated(&self, unknown: usize) -> &[usize] {
        self.stated.as_ref().and_then(|stated| stated.get(&unknown)).map_or(&[], Vec::as_slice)
    }

    pub(super) fn take_group(&mut self, unknown: usize) -> Group {
        self.groups.get_mut(unknown).and_then(Option::take).unwrap_or_else(|| {
            let (unknowns, equations, pattern) = Default::default();
            let mut group = Group {
                unknowns,
                equations,
                reach: FIRST_REACH,
                last: 0,
                is_rearranged: false,
                pattern,
            };
            self.join(&mut group, unknown);
            group
        })
    }

    pub(super) fn put_group(&mut self, wanted: Variable, group: Group) {
        if self.groups.len() <= wanted.unknown {
            self.groups.resize_with(wanted.unknown + 1, || None);
        }
        self.groups[wanted.unknown] = Some(Group { last: wanted.index, ..group });
    }

    pub(super) fn join(&self, group: &mut Group, unknown: usize) {
        group.unknowns.insert(unknown);
        group.equations.extend(self.definitions.get(&unknown));
        for equation in self.stated(unknown) {
            if !group.equations.contains(equation) {
                group.equations.push(*equation);
            }
        }
    }
}

impl Residual {
    pub(super) fn is_definition(&self) -> bool {
        self.sides.1.is_some()
    }

    fn new(sides: (ExprId, Option<ExprId>), span: &Span) -> Self {
        Self { sides, span: span.clone(), residual: None, verified: 0 }
    }
}

/// Gives each equation to the unknowns without a definition that it depends on. If there are none
/// it is a surplus equation, and goes to those that it names, so that it is checked.
fn attach<R: Ring>(graph: &Graph<R>) -> HashMap<usize, Vec<usize>> {
    let all = 0..graph.unknowns.len();
    let is_free = |unknown: &usize| graph.unknowns[*unknown].definition.is_none();
    let mut stated: HashMap<_, Vec<_>> = HashMap::new();
    for (equation, &(expr, _)) in graph.equations.iter().enumerate() {
        let (reached, is_opaque) = unknowns_in(graph, expr, true);
        let mut owners: Vec<_> = if is_opaque { all.clone().collect() } else { reached };
        owners.retain(is_free);
        if owners.is_empty() {
            owners = unknowns_in(graph, expr, false).0;
        }
        if owners.is_empty() {
            owners = all.clone().collect();
        }
        owners.into_iter().for_each(|owner| stated.entry(owner).or_default().push(equation));
    }
    stated
}

/// The unknowns in an expression, and whether a sum or a rule in it may hide more.
fn unknowns_in<R: Ring>(
    graph: &Graph<R>,
    expr: ExprId,
    through_definitions: bool,
) -> (Vec<usize>, bool) {
    let (mut unknowns, mut is_opaque) = (Vec::new(), false);
    let (mut stack, mut seen) = (vec![expr], HashSet::new());
    while let Some(expr) = stack.pop() {
        if !seen.insert(expr) {
            continue;
        }
        match graph.exprs[expr].kind {
            Opcode::Unknown(unknown) => {
                unknowns.push(unknown);
                let definition = graph.unknowns[unknown].definition.iter().map(|found| found.0);
                stack.extend(definition.filter(|_| through_definitions));
            }
            Opcode::Payload(index) => {
                is_opaque |=
                    matches!(graph.payloads[index], Payload::Sum { .. } | Payload::Rule(..));
            }
            _ => {}
        }
        stack.extend(graph.exprs[expr].operands.into_iter().flatten());
    }
    (unknowns, is_opaque)
}

impl<R: Ring> Machine<R> {
    /// The equations that are solved for the node, if it is an unknown without a body.
    pub fn equations_of(&self, node: NodeId) -> &[usize] {
        let Op::Unknown(op @ Unknown { body: None, .. }) = &self.net.ops[node] else { return &[] };
        let mut groups = self.net.solver.groups.iter().flatten();
        let own = self.net.solver.groups.get(op.unknown).and_then(Option::as_ref);
        let group = own.or_else(|| groups.find(|group| group.unknowns.contains(&op.unknown)));
        group.map_or(&[], |group| &group.equations)
    }

    /// The residual of an equation, if it has been compiled and is not plainly zero.
    pub fn residual_of(&self, equation: usize) -> Option<Stream> {
        Some(self.net.solver.equations[equation].residual?.0)
    }

    /// Checks the rows of an equation before the index `end` of its residual's node.
    pub fn verify(&mut self, equation: usize, end: usize) -> bool {
        let Some(stream) = self.residual_of(equation) else { return false };
        let verified = &mut self.net.solver.equations[equation].verified;
        let open = self.net.stores[stream.node].values.get(end.min(stream.skip + *verified)..end);
        let holds = open.filter(|open| open.iter().all(|value| may_be_zero(&self.ring, value)));
        holds.map(|open| *verified += open.len()).is_some()
    }

    /// Notes that the rows of an equation hold just as far as they are computed.
    pub fn mark_verified(&mut self, equation: usize) {
        let Some(Stream { node, skip }) = self.residual_of(equation) else { return };
        let rows = self.net.stores[node].values.len().saturating_sub(skip);
        self.net.solver.equations[equation].verified = rows;
    }

    /// The residual of an equation, unless it is plainly zero.
    pub(super) fn residual(
        &mut self,
        system: &System<R>,
        equation: usize,
    ) -> Flow<Option<(Stream, i64)>> {
        let Residual { sides, residual, span, .. } = &self.net.solver.equations[equation];
        if residual.is_none() {
            let residual = self.difference(system, *sides, span.clone())?;
            self.net.solver.equations[equation].residual = residual;
        }
        Ok(self.net.solver.equations[equation].residual)
    }
}
