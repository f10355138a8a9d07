//! A model to a system of series, over one ring.

mod coefficients;
mod context;
mod expression;
mod facts;
mod fold;
mod input;
mod order;
mod pattern;
mod sieve;
mod solver;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

pub(crate) use coefficients::Coefficients;
pub(crate) use solver::Solver;

use self::context::Context;
use self::expression::Lowering;
use self::solver::Target;
use super::scalar::{Evaluator, Memory, Number};
use super::syntax::{Indices, Kind, Model, NameId, Program, Role, Span, Subject};
use super::{Note, NoteKind, Values};
use crate::series::System;
use crate::{Error, ErrorKind, Result};

/// What, beside the text, says which series is meant.
#[derive(Clone, Debug, Default)]
pub(crate) struct Setup {
    /// Whether term n is n! times coefficient n, in `starts` and in the output.
    pub egf: bool,
    /// The first terms, as they would be printed.
    pub starts: Values,
    /// Known series by name, each name once.
    pub inputs: Vec<(String, Arc<Values>)>,
    /// What to print in place of the first statement's subject.
    pub print: Option<String>,
}

/// A coefficient that the problem states: of which series, where, its value, and its text.
struct Given<E> {
    name: NameId,
    index: usize,
    value: Number<E>,
    span: Option<Span>,
}

/// Sets a problem up over a ring, for the terms in `range`. It computes no coefficient.
pub(crate) fn build<R: Coefficients>(
    ring: &R,
    program: &Program,
    setup: &Setup,
    range: Range<usize>,
) -> Result<Solver<R>> {
    let inputs: Vec<&str> = setup.inputs.iter().map(|(name, _)| name.as_str()).collect();
    let model = program.model(&inputs)?;
    let subject = match &setup.print {
        Some(name) => Subject::Name(model.find(name.split('(').next().unwrap_or_default().trim())?),
        None => model.subject.clone(),
    };
    let role = match &subject {
        Subject::Name(name) => Some((*name, &model.names[*name].role)),
        Subject::Expression(_) => None,
    };
    let mut system = System::new(ring);
    system.expect_length(range.end);
    let mut series = Vec::new();
    for (id, name) in model.names.iter().enumerate() {
        let is_printed = role.is_some_and(|(printed, _)| printed == id);
        let is_used = || {
            is_printed
                || model.expressions().any(|expr| {
                    expr.any(&|node| matches!(node.kind, Kind::Series(used) if used == id))
                })
        };
        series.push(match name.role {
            Role::Input if is_used() => {
                Some(input::series(&system, &name.text, &setup.inputs[id].1, range.end)?.id())
            }
            Role::Series => Some(system.unknown(&name.text).id()),
            _ => None,
        });
    }

    let mut memory = Memory::new(ring, &model, setup);
    let mut evaluator = Evaluator::new(&model, &mut memory, None);
    evaluator.check_initials()?;
    let mut given = initial_values(&mut evaluator, setup.egf)?;
    let mut starts = starts(&mut evaluator, setup)?;
    match role {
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
    let exact: BTreeMap<_, _> =
        given.iter().filter_map(|g| Some(((g.name, g.index), g.value.exact()?))).collect();
    let facts = facts::gather(&model, setup, &exact);
    let mut notes = Vec::new();
    for &(name, constant) in &facts.assumed {
        let message = format!(
            "taking {}(0) = {constant}, with which the infinite sum or product converges",
            model.name(name)
        );
        notes.push(Note::new(NoteKind::Choice, message));
        given.push(Given { name, index: 0, value: Number::Small(constant), span: None });
    }
    for Given { name, index, value, span } in given {
        let unknown = system.series(series[name].expect("only series have coefficients given"));
        system.set_origin(span);
        system.initial(unknown, index, memory.arithmetic.element(&value)?)?;
    }

    let context = Arc::new(Context {
        sequences_read_series: sequences_read_series(&model),
        model: model.clone(),
        ring: ring.clone(),
        series,
        facts: facts.by_name,
        egf: setup.egf,
        length: range.end,
        memory: Mutex::new(memory),
        steps: Mutex::default(),
    });
    let lowering = Lowering::new(&context, &system);
    state_equations(&lowering)?;
    let target = match &subject {
        Subject::Name(name)
            if matches!(role, Some((_, Role::Sequence))) && !context.is_in_system(*name) =>
        {
            let start = context.evaluate(|evaluator| evaluator.first_index(*name));
            if start > range.start {
                let message = format!(
                    "{} starts at index {start}; the terms before it are shown as 0",
                    model.name(*name)
                );
                notes.push(Note::new(NoteKind::Choice, message));
            }
            Target::Sequence { name: *name, start, wanted: range.start }
        }
        Subject::Name(name) => Target::Series(lowering.named(*name)?.id()),
        Subject::Expression(expr) => {
            Target::Series(lowering.series(expr, &Indices::default())?.id())
        }
    };
    let target = match target {
        // The first terms of an expression are checked as those of an unknown that equals it.
        Target::Series(id) if !starts.is_empty() => {
            let unknown = system.unknown("the expression");
            system.define(unknown, system.series(id))?;
            for (index, value) in starts.iter().enumerate() {
                system.initial(
                    unknown,
                    index,
                    context.evaluate(|evaluator| evaluator.memory.arithmetic.element(value))?,
                )?;
            }
            Target::Series(unknown.id())
        }
        target => target,
    };
    Ok(Solver::new(system, context, target, notes))
}

fn sequences_read_series(model: &Model) -> bool {
    let values = model
        .rules
        .iter()
        .map(|rule| &rule.value)
        .chain(model.initials.iter().map(|initial| &initial.value));
    values
        .flat_map(|value| value.names())
        .any(|name| matches!(model.names[name].role, Role::Series))
}

fn state_equations<R: Coefficients>(lowering: &Lowering<R>) -> Result<()> {
    let Lowering { context, system, .. } = lowering;
    for equation in &context.model.equations {
        system.set_origin(Some(equation.span.clone()));
        let left = lowering.series(&equation.left, &Indices::default())?;
        let right = lowering.series(&equation.right, &Indices::default())?;
        match equation.left.kind {
            Kind::Series(name) if matches!(context.model.names[name].role, Role::Series) => {
                system.define(left, right)?
            }
            _ => system.equate(left, right)?,
        }
    }
    system.set_origin(None);
    Ok(())
}

/// `value / n!`.
fn over_factorial<R: Coefficients>(
    evaluator: &mut Evaluator<R>,
    value: &Number<R::Elem>,
    n: usize,
) -> Result<Number<R::Elem>> {
    let was = std::mem::replace(&mut evaluator.memory.arithmetic.is_exact, true);
    let quotient = evaluator
        .factorial(n as i64)
        .and_then(|factorial| evaluator.memory.arithmetic.div(value, &factorial));
    evaluator.memory.arithmetic.is_exact = was;
    quotient
}

/// The coefficients that the text states for series.
fn initial_values<R: Coefficients>(
    evaluator: &mut Evaluator<R>,
    egf: bool,
) -> Result<Vec<Given<R::Elem>>> {
    let model = evaluator.model;
    let mut given = Vec::new();
    for initial in model
        .initials
        .iter()
        .filter(|initial| matches!(model.names[initial.name].role, Role::Series))
    {
        let (name, index) = (initial.name, initial.index as usize);
        let mut value = evaluator.number(&initial.value, &Indices::default())?;
        if initial.is_derivative || egf {
            value = over_factorial(evaluator, &value, index)
                .map_err(|error| error.at_span(initial.span.clone()))?;
        }
        given.push(Given { name, index, value, span: Some(initial.span.clone()) });
    }
    Ok(given)
}

/// The first coefficients of the subject, from its first terms as they would be printed.
fn starts<R: Coefficients>(
    evaluator: &mut Evaluator<R>,
    setup: &Setup,
) -> Result<Vec<Number<R::Elem>>> {
    let ring = evaluator.memory.arithmetic.ring.clone();
    let exact: Option<Vec<Number<R::Elem>>> =
        (0..setup.starts.len()).map(|k| setup.starts.rational(k).map(Number::from)).collect();
    let terms = match exact {
        Some(terms) => terms,
        None => setup
            .starts
            .elements(&ring, "the first terms")?
            .into_iter()
            .map(Number::Element)
            .collect(),
    };
    if setup.egf && terms.len() > MAX_EGF_STARTS {
        return Err(Error::new(
            ErrorKind::Limit,
            format!("too many first terms: the limit is {MAX_EGF_STARTS}"),
        ));
    }
    let scaled = |(k, term): (usize, Number<R::Elem>)| {
        if setup.egf { over_factorial(evaluator, &term, k) } else { Ok(term) }
    };
    terms.into_iter().enumerate().map(scaled).collect()
}

/// The most first terms of an exponential generating function, each of which is divided exactly.
const MAX_EGF_STARTS: usize = 2000;
