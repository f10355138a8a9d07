//! A whole model as unknowns, equations and given coefficients.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use super::Setup;
use super::builder::{Assembler, Make, Read};
use super::context::{Context, Presence, lock};
use super::expression::Lowering;
use super::sequence::{reaching, valid_from};
use crate::equation::builtins::exact;
use crate::equation::convergence::Facts;
use crate::equation::form::*;
use crate::equation::number::{Evaluator, Memory, Number, Scalars};
use crate::equation::rewrite::Rewrites;
use crate::equation::{Note, NoteKind, Span};
use crate::index::clamped;
use crate::ring::exact::big::RBig;
use crate::series::SeriesId;
use crate::{Error, Result};

/// The most first terms of an exponential generating function, each of which is divided exactly.
const MAX_EGF_STARTS: usize = 2000;

pub(super) struct Lowered {
    pub context: Arc<Context>,
    pub target: SeriesId,
    /// The series that the target does not need, and how far each is read to check what is stated.
    pub checks: Vec<(SeriesId, usize)>,
    pub notes: Vec<Note>,
}

/// A coefficient that the problem states: of which series, where, its value, and its text.
struct Given {
    name: NameId,
    index: usize,
    value: Number,
    span: Option<Span>,
}

/// The names that the terms of `roots` depend on. Every equation that is no definition counts.
fn needed(model: &Model, mut roots: Vec<NameId>) -> Vec<bool> {
    let mut uses = vec![Vec::new(); model.names.len()];
    for Equation { left, right, defines, .. } in &model.equations {
        let names = [left.names(), right.names()].concat();
        names
            .iter()
            .filter(|name| defines.is_none_or(|own| own == **name))
            .for_each(|&name| uses[name].extend(&names));
    }
    model
        .rules
        .iter()
        .for_each(|rule| uses[rule.name].extend(rule.parts().flat_map(|part| part.names())));
    model.initials.iter().for_each(|initial| uses[initial.name].extend(initial.value.names()));
    let mut is_needed = vec![false; model.names.len()];
    while let Some(name) = roots.pop() {
        is_needed[name] = true;
        roots.append(&mut uses[name]);
    }
    is_needed
}

/// `value / n!`.
fn over_factorial(evaluator: &mut Evaluator, value: Number, n: usize) -> Result<Number> {
    let factorial = exact::factorial(&n.into(), 1)?;
    match value.exact() {
        Some(value) => Ok((value / factorial).into()),
        None => evaluator.memory.arithmetic.div(&value, &factorial.into()),
    }
}

/// The first coefficients of the subject, from its first terms as they would be printed.
fn starts(evaluator: &mut Evaluator, setup: &Setup) -> Result<Vec<Number>> {
    if setup.egf && setup.starts.len() > MAX_EGF_STARTS {
        return Err(Error::exceeded("too many first terms", MAX_EGF_STARTS, "terms"));
    }
    let start = |k| {
        let term =
            evaluator.memory.arithmetic.entry(setup.starts.entry(k)?, "the first terms", k)?;
        over_factorial(evaluator, term, if setup.egf { k } else { 0 })
    };
    (0..setup.starts.len()).map(start).collect()
}

impl Setup {
    /// What evaluation starts from, where there is no graph.
    pub fn memory(&self, model: &Model, scalars: Scalars) -> Result<Memory> {
        let inputs = self.inputs.iter().map(|input| input.1.clone()).collect();
        let mut memory = Memory::new(scalars, model, inputs);
        let evaluator = &mut Evaluator { model, memory: &mut memory, streams: None };
        evaluator.check_initials()?;
        if let Subject::Name(name) = model.subject
            && model.role(name) == Role::Sequence
        {
            let starts = starts(evaluator, self)?;
            evaluator.start_with(name, starts)?;
        }
        Ok(memory)
    }
}

/// The coefficients that the text states for series.
fn initial_values(evaluator: &mut Evaluator) -> Result<Vec<Given>> {
    let model = evaluator.model;
    let given = |initial: &Initial| {
        let (name, index, span) = (initial.name, clamped(initial.index), initial.span.clone());
        let value = evaluator.number(&initial.value, &Indices::default())?;
        let value = over_factorial(evaluator, value, if initial.is_scaled { index } else { 0 });
        Ok(Given {
            name,
            index,
            value: value.map_err(|error| error.at_span(span.clone()))?,
            span: Some(span),
        })
    };
    model
        .initials
        .iter()
        .filter(|initial| model.role(initial.name) == Role::Series)
        .map(given)
        .collect()
}

/// Builds a model, as read and as rewritten, for the terms in `range`. Unless `is_steady`, the terms of sequences are found one
/// by one.
pub(super) fn lower(
    builder: &dyn Assembler,
    (plain, model): (&Model, Arc<Model>),
    memory: Arc<Mutex<Memory>>,
    setup: &Setup,
    range: Range<usize>,
    (rewrites, is_steady): (Rewrites, bool),
) -> Result<Lowered> {
    let (subject, roots) = match &model.subject {
        Subject::Name(name) => (Some(*name), vec![*name]),
        Subject::Expression(expr) => (None, expr.names()),
    };
    let sequence = subject.filter(|&name| model.role(name) == Role::Sequence);
    let mut guard = lock(&memory);
    let evaluator = &mut Evaluator { model: &model, memory: &mut guard, streams: None };
    evaluator.check_initials()?;
    let (mut given, mut starts) = (initial_values(evaluator)?, starts(evaluator, setup)?);
    match subject.map(|name| (name, model.role(name))) {
        Some((name, Role::Sequence)) => evaluator.start_with(name, std::mem::take(&mut starts))?,
        Some((name, Role::Series)) => {
            given.extend(starts.drain(..).enumerate().map(|(index, value)| Given {
                name,
                index,
                value,
                span: None,
            }));
        }
        _ => {}
    }

    // What is stated of a series is checked even if the subject does not need it.
    let surplus = model.equations.iter().filter(|equation| equation.defines.is_none());
    let mut stated: BTreeMap<NameId, usize> = surplus
        .flat_map(|e| [e.left.names(), e.right.names()].concat())
        .map(|name| (name, 0))
        .collect();
    stated.extend(given.iter().map(|given| (given.name, given.index)));
    let is_needed = needed(&model, roots.clone());
    let is_lowered = needed(&model, roots.into_iter().chain(stated.keys().copied()).collect());
    let is_coefficient = |node: &Node| match &node.kind {
        Kind::Extract(series, _) => series.has_series(),
        kind => matches!(kind, Kind::Coefficient { .. }),
    };
    let (reads_series, in_graph) =
        (reaching(plain, &is_coefficient), reaching(&model, &is_coefficient));
    let mut names = Vec::new();
    for (id, Name { text, role }) in model.names.iter().enumerate() {
        let is_used = || {
            subject == Some(id)
                || model.expressions().any(|expr| {
                    expr.any(&|node| matches!(node.kind, Kind::Series(used) if used == id))
                })
        };
        let is_alone = || {
            model.rules_of(id).any(Recurrence::is_recursive)
                && model.names.iter().filter(|name| name.role == Role::Sequence).count() == 1
        };
        let series = match role {
            Role::Input => is_used()
                .then(|| builder.input(text, &setup.inputs[id].1, range.end))
                .transpose()?,
            Role::Table | Role::Family => None,
            Role::Sequence
                if !(in_graph[id] && is_lowered[id]
                    || is_steady && sequence == Some(id) && is_alone()) =>
            {
                None
            }
            _ => Some(builder.make(Make::Unknown(text.clone()))),
        };
        let valid =
            if *role == Role::Sequence && series.is_some() { valid_from(evaluator, id) } else { 0 };
        names.push(Presence {
            series,
            reads_series: reads_series[id],
            valid,
            ..Presence::default()
        });
    }
    let first = sequence.map_or(0, |name| evaluator.first_index(name));
    let is_rounded = evaluator.memory.arithmetic.rounds();
    drop(guard);

    let exact: BTreeMap<_, RBig> =
        given.iter().filter_map(|g| Some(((g.name, g.index), g.value.exact()?))).collect();
    let facts = Facts::gather(&model, &|name, k| match setup.inputs.get(name) {
        Some((_, values)) => values.rational(k),
        None => exact.get(&(name, k)).cloned(),
    });
    let mut notes = Vec::new();
    if is_rounded
        && plain.needs_exact_terms()
        && plain.expressions().any(|expr| expr.any(&is_coefficient))
    {
        let message = "a floor, a comparison or an index depends on rounded coefficients, so it may be wrong where they are close to a step";
        notes.push(Note::new(NoteKind::Accuracy, message));
    }
    for &(name, constant) in &facts.assumed {
        let message = format!(
            "taking {}(0) = {constant}, with which the infinite sum or product converges",
            model.name(name)
        );
        notes.push(Note::new(NoteKind::Choice, message));
        given.push(Given { name, index: 0, value: Number::Small(constant), span: None });
    }
    let (facts, length) = (facts.by_name, range.end);
    let context = Arc::new(Context {
        model: model.clone(),
        names,
        facts,
        length,
        memory,
        read: Mutex::default(),
        rewrites,
        methods: Mutex::default(),
        partials: Mutex::default(),
    });
    let lowering = Lowering::new(&context, builder, false);
    for Given { name, index, value, span } in given {
        builder.locate(span);
        builder.give(lowering.named(name), index, &value)?;
    }
    let mut has_identity = false;
    for Equation { left, right, span, .. } in
        model.equations.iter().filter(|e| e.defines.is_none_or(|name| is_lowered[name]))
    {
        builder.locate(Some(span.clone()));
        let defines = matches!(left.kind, Kind::Series(name) if model.role(name) == Role::Series);
        has_identity |= [left, right]
            .iter()
            .flat_map(|side| side.names())
            .all(|name| model.role(name) != Role::Series);
        builder.state(
            lowering.series(left, &Indices::default())?,
            lowering.series(right, &Indices::default())?,
            defines,
        )?;
    }
    for name in (0..model.names.len())
        .filter(|&name| model.role(name) == Role::Sequence && context.names[name].series.is_some())
    {
        let given = if sequence == Some(name) { setup.starts.len() as i64 } else { 0 };
        lowering.define(name, is_steady.then_some(given))?;
    }
    let tables = model
        .rules
        .iter()
        .filter(|rule| model.role(rule.name) == Role::Table && is_lowered[rule.name]);
    tables.flat_map(Recurrence::parts).try_for_each(|part| lowering.prepare(part))?;
    builder.locate(None);
    let mut target = match (&model.subject, sequence) {
        (_, Some(name)) => {
            if first > range.start as i64 {
                let message = format!(
                    "{} starts at index {first}; the terms before it are shown as 0",
                    model.name(name)
                );
                notes.push(Note::new(NoteKind::Choice, message));
            }
            let (Presence { series, valid, steady, .. }, wanted) =
                (&context.names[name], first.max(range.start as i64));
            let is_whole = *valid == wanted || *valid < wanted && steady.get().is_some();
            series.filter(|_| is_whole).unwrap_or_else(|| lowering.terms(name, first, wanted))
        }
        (&Subject::Name(name), _) if model.role(name) == Role::Table => {
            let title = context.names[name].reads_series.then(|| model.name(name).to_owned());
            let (context, layout) = (context.clone(), setup.layout.clone());
            let next = move |position, read: Option<Read>| {
                context.evaluate(read, |evaluator| {
                    evaluator.memory.extend_reach(position);
                    layout
                        .place(position)
                        .map_or(Ok(Number::Small(0)), |place| evaluator.entry(name, place))
                })
            };
            builder.make(Make::Generate(title, Box::new(next)))
        }
        (Subject::Name(name), _) => lowering.named(*name),
        (Subject::Expression(expr), _) => lowering.series(expr, &Indices::default())?,
    };
    // First terms, and equations without an unknown, are checked with one that equals the target.
    if !starts.is_empty() || has_identity && subject.is_none() {
        let unknown = builder.make(Make::Unknown("the expression".into()));
        builder.state(unknown, std::mem::replace(&mut target, unknown), true)?;
        starts
            .iter()
            .enumerate()
            .try_for_each(|(index, value)| builder.give(unknown, index, value))?;
    }
    stated.retain(|&name, _| !is_needed[name] && model.role(name) == Role::Series);
    let checks = stated
        .into_iter()
        .map(|(name, last)| (lowering.named(name), (last + 2).max(range.end.min(32))))
        .collect();
    Ok(Lowered { context: context.clone(), target, checks, notes })
}
