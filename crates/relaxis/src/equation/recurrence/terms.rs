//! Terms of sequences, each computed when it is first asked for.

use std::collections::HashMap;
use std::sync::Arc;

use crate::equation::scalar::{Evaluator, Number, Place, exact};
use crate::equation::solve::{Coefficients, Setup, Values};
use crate::equation::syntax::{
    Discrete, Expr, Function, Indices, Kind, Model, NameId, Node, Role, Rule,
    limits::{MAX_REACH, MAX_STEPS, STEPS_PER_INDEX, exceeded},
    unsupported,
};
use crate::{Error, ErrorKind, Result};

/// The depth of expressions on the call stack at which a term is put off, and computed first.
const MAX_DEPTH: usize = 400;
/// How far from 0 the first term of a sequence without initial values is looked for.
const FIRST_SEARCH: i64 = 1024;

struct Sequence<E> {
    /// The terms from index 0 on, as far as they are close together.
    near: Vec<Option<Number<E>>>,
    far: HashMap<i64, Number<E>>,
    failures: HashMap<i64, Error>,
    initials: HashMap<i64, Expr>,
    /// The least index with an initial value. A rule with no range holds above it.
    start: Option<i64>,
    rules: Vec<usize>,
    /// The values of an input, and their images if they may be rounded.
    data: (Values, Vec<E>),
}

/// The sequences of a problem, and the terms in progress.
pub(crate) struct Sequences<R: Coefficients> {
    by_name: Vec<Sequence<R::Elem>>,
    /// Whether terms stay exact in a ring that rounds, since a floor or an index depends on them.
    pub(super) stays_exact: bool,
    egf: bool,
    /// The terms on the call stack, and the depth of their rules in all.
    pending: Vec<Place>,
    depth: usize,
    /// The term that was put off.
    wanted: Option<Place>,
    /// The largest index asked for from outside, and how many terms have been computed.
    reach: i64,
    computed: u64,
}

impl<E: Clone> Sequence<E> {
    fn get(&self, index: i64) -> Option<&Number<E>> {
        let near = usize::try_from(index).ok().and_then(|index| self.near.get(index)?.as_ref());
        near.or_else(|| if self.far.is_empty() { None } else { self.far.get(&index) })
    }

    fn set(&mut self, index: i64, value: Number<E>) {
        match usize::try_from(index) {
            Ok(index) if index < self.near.len() + 1024 => {
                self.near.resize(self.near.len().max(index + 1), None);
                self.near[index] = Some(value);
            }
            _ => drop(self.far.insert(index, value)),
        }
    }
}

impl<R: Coefficients> Sequences<R> {
    pub fn new(ring: &R, model: &Arc<Model>, setup: &Setup) -> Result<Self> {
        let empty = |_| Sequence {
            near: vec![],
            far: HashMap::new(),
            failures: HashMap::new(),
            initials: HashMap::new(),
            start: None,
            rules: vec![],
            data: Default::default(),
        };
        let mut by_name: Vec<Sequence<R::Elem>> = model.names.iter().map(empty).collect();
        for (i, rule) in model.rules.iter().enumerate() {
            by_name[rule.name].rules.push(i);
        }
        for initial in &model.initials {
            let sequence = &mut by_name[initial.name];
            sequence.initials.entry(initial.index).or_insert_with(|| initial.value.clone());
            sequence.start = Some(initial.index.min(sequence.start.unwrap_or(i64::MAX)));
        }
        let (mut stays_exact, mut is_read) = (false, vec![false; setup.inputs.len()]);
        for expr in model.expressions().filter(|expr| expr.has_terms) {
            expr.walk(&mut |node| match &node.kind {
                Kind::Term(name, index) => {
                    stays_exact |= index.has_terms;
                    is_read.get_mut(*name).into_iter().for_each(|is_read| *is_read = true);
                }
                Kind::Call(
                    Function::Discrete(Discrete::Min | Discrete::Max | Discrete::Abs),
                    _,
                ) => {}
                Kind::Call(Function::Discrete(_) | Function::Factorial | Function::Binomial, _) => {
                    stays_exact |= node.has_terms
                }
                _ => {}
            });
        }
        for (id, (name, values)) in setup.inputs.iter().enumerate().filter(|(id, _)| is_read[*id]) {
            let is_exact = (0..values.len()).all(|i| values.rational(i).is_some());
            by_name[id].data =
                (values.clone(), if is_exact { vec![] } else { values.elements(ring, name)? });
        }
        Ok(Self {
            by_name,
            stays_exact,
            egf: setup.egf,
            pending: vec![],
            depth: 0,
            wanted: None,
            reach: 0,
            computed: 0,
        })
    }

    /// The largest index asked for from outside.
    pub fn reach(&self) -> i64 {
        self.reach
    }

    /// Says that work up to this index is wanted, so that the limits grow with it.
    pub fn extend_reach(&mut self, index: usize) {
        self.reach = self.reach.max(index as i64);
    }
}

impl<R: Coefficients> Evaluator<'_, R> {
    fn show(&self, (name, index): Place) -> String {
        format!("{}({index})", self.model.name(name))
    }

    /// Runs `work` to its end, computing first each term that it puts off.
    pub(crate) fn complete<T>(
        &mut self,
        mut work: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut waiting: Vec<Place> = Vec::new();
        self.budget = MAX_STEPS + STEPS_PER_INDEX * self.memory.sequences.reach as u64;
        loop {
            self.memory.arithmetic.steps = 0;
            let error = match waiting.last() {
                None => match work(self) {
                    Ok(value) => return Ok(value),
                    Err(error) => error,
                },
                Some(&place) => match self.term(place).and_then(|value| self.closed(value)) {
                    Ok(_) => {
                        waiting.pop();
                        continue;
                    }
                    Err(error) => error,
                },
            };
            let Some(place) = self.memory.sequences.wanted.take() else {
                return Err(self.explain_block(error, None));
            };
            // A cycle comes back to the term at the last power of two, as in Brent's method.
            if waiting.get(waiting.len().next_power_of_two() / 2) == Some(&place)
                || waiting.last() == Some(&place)
            {
                let message = format!(
                    "the recurrence does not determine {}: it depends on itself",
                    self.show(place)
                );
                return Err(Error::new(ErrorKind::Undetermined, message));
            }
            waiting.push(place);
        }
    }

    /// The value, unless it holds a term that has none.
    pub(crate) fn closed(&mut self, value: Number<R::Elem>) -> Result<Number<R::Elem>> {
        if value.is_open() {
            self.memory.arithmetic.element(&value)?;
        }
        Ok(value)
    }

    /// Replaces the error of an operation on a term without a value by one that names the term.
    fn explain_block(&mut self, error: Error, computing: Option<Place>) -> Error {
        let Some(term) = self.memory.arithmetic.blocked_by.take() else { return error };
        let shown = self.show(term);
        let explained = match computing {
            _ if self.memory.sequences.pending.contains(&term) || computing == Some(term) => {
                let message = format!(
                    "the recurrence does not determine {shown}: it depends on itself other than linearly"
                );
                Error::new(ErrorKind::Undetermined, message)
            }
            Some(place) => {
                let own = self.show(place);
                let message = format!(
                    "the recurrence does not determine {own}, which needs {shown}: add an initial value, as in {own} = 1"
                );
                Error::new(ErrorKind::Undetermined, message)
            }
            None => Error::new(
                ErrorKind::Undetermined,
                format!("nothing determines {shown}: add an initial value, as in {shown} = 1"),
            ),
        };
        error.span().into_iter().fold(explained, Error::at_span)
    }

    /// The value of a term. It is open if the term is in progress, or if nothing defines it.
    pub(crate) fn term(&mut self, place: Place) -> Result<Number<R::Elem>> {
        let (name, index) = place;
        let sequences = &mut self.memory.sequences;
        let sequence = &sequences.by_name[name];
        if let Some(value) = sequence.get(index) {
            return Ok(value.clone());
        }
        if !matches!(self.model.names[name].role, Role::Sequence) {
            return usize::try_from(index)
                .map_or(Ok(Number::Small(0)), |index| self.known_term(name, index));
        }
        if let Some(error) = sequence.failures.get(&index) {
            return Err(error.clone());
        }
        if sequences.pending.contains(&place) {
            return Ok(Number::open(place));
        }
        if sequences.depth > MAX_DEPTH {
            sequences.wanted = Some(place);
            return Err(Error::new(ErrorKind::ReadAhead, "a term is put off"));
        }
        sequences.computed += 1;
        let allowed = MAX_REACH + 4 * sequences.reach as u64 * sequences.by_name.len() as u64;
        if sequences.computed > allowed {
            return Err(exceeded(
                "the recurrence keeps asking for terms further out",
                allowed,
                "terms",
            ));
        }
        sequences.pending.push(place);
        let arithmetic = &mut self.memory.arithmetic;
        let outer = (std::mem::take(&mut arithmetic.steps), arithmetic.is_exact, sequences.depth);
        arithmetic.is_exact = !arithmetic.is_modular;
        let value = self.compute(place).and_then(|value| self.keep(place, value));
        self.memory.sequences.pending.pop();
        (
            self.memory.arithmetic.steps,
            self.memory.arithmetic.is_exact,
            self.memory.sequences.depth,
        ) = outer;
        value.map_err(|error| {
            // A failure that a term in progress causes may not happen once that term is known.
            let is_final = self
                .memory
                .arithmetic
                .blocked_by
                .is_none_or(|term| !self.memory.sequences.pending.contains(&term));
            let error = self.explain_block(error, Some(place));
            if is_final && !matches!(error.kind(), ErrorKind::ReadAhead | ErrorKind::Interrupted) {
                self.memory.sequences.by_name[name].failures.insert(index, error.clone());
            }
            error
        })
    }

    /// A term of an input or of a series.
    fn known_term(&mut self, name: NameId, index: usize) -> Result<Number<R::Elem>> {
        if let Role::Input = self.model.names[name].role {
            let (values, rounded) = &self.memory.sequences.by_name[name].data;
            return Ok(match rounded.get(index) {
                Some(value) => Number::Element(value.clone()),
                None => values.rational(index).unwrap_or_default().into(),
            });
        }
        let Some(series) = self.series else {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "a term of a series can be a weight here, but not a bound, an index or an initial value",
            ));
        };
        let coefficient = self.memory.arithmetic.wrap(series(name, index)?);
        if !self.memory.sequences.egf {
            return Ok(coefficient);
        }
        let factorial = self.factorial(index as i64)?;
        self.memory.arithmetic.mul(&coefficient, &factorial)
    }

    fn keep(&mut self, place: Place, mut value: Number<R::Elem>) -> Result<Number<R::Elem>> {
        let (arithmetic, sequences) = (&mut self.memory.arithmetic, &mut self.memory.sequences);
        match &value {
            Number::Open(open) if sequences.pending.contains(&open.term) => return Ok(value),
            Number::Open(_) => drop(arithmetic.element(&value)?),
            Number::Exact(_) if arithmetic.rounds && !sequences.stays_exact => {
                value = Number::Element(arithmetic.element(&value)?)
            }
            _ => {}
        }
        sequences.by_name[place.0].set(place.1, value.clone());
        Ok(value)
    }

    /// The value of n at which a rule gives the term with this index, if it does.
    fn applies(&mut self, rule: &Rule, index: i64) -> Result<Option<Indices>> {
        let start = self.memory.sequences.by_name[rule.name].start;
        let Some(distance) =
            index.checked_sub(rule.offset).filter(|distance| distance % rule.stride == 0)
        else {
            return Ok(None);
        };
        let mut indices = Indices::default();
        indices[0] = distance / rule.stride;
        let is_bound = |node: &Node| {
            matches!(
                node.kind,
                Kind::Call(Function::Discrete(Discrete::Less | Discrete::AtMost), _)
            )
        };
        let is_reached = match (start, &rule.guard) {
            (_, Some(guard)) if guard.any(&is_bound) => index >= start.unwrap_or(0).min(0),
            (Some(start), _) => index >= start,
            (None, _) => indices[0] >= 0,
        };
        let holds = is_reached
            && rule
                .guard
                .as_ref()
                .map_or(Ok(1), |guard| self.index(guard, &indices, "a condition"))?
                != 0;
        Ok(holds.then_some(indices))
    }

    fn compute(&mut self, place: Place) -> Result<Number<R::Elem>> {
        let (name, index) = place;
        if let Some(value) = self.memory.sequences.by_name[name].initials.get(&index).cloned() {
            self.memory.sequences.depth += value.depth + 4;
            return self.evaluate(&value, &Indices::default());
        }
        let mut found: Option<Number<R::Elem>> = None;
        for otherwise in [false, true] {
            for i in 0..self.memory.sequences.by_name[name].rules.len() {
                let rule = &self.model.rules[self.memory.sequences.by_name[name].rules[i]];
                if rule.otherwise != otherwise {
                    continue;
                }
                self.memory.sequences.depth +=
                    rule.value.depth + rule.guard.as_ref().map_or(0, |guard| guard.depth) + 4;
                let Some(indices) = self.applies(rule, index)? else { continue };
                let value = self
                    .solve(rule, place, &indices)
                    .map_err(|error| error.at_span(rule.span.clone()))?;
                if let Some(other) = &found {
                    self.agree(other, &value, place)
                        .map_err(|error| error.at_span(rule.span.clone()))?;
                }
                found = Some(value);
            }
            if let Some(value) = found {
                return Ok(value);
            }
        }
        Ok(Number::open(place))
    }

    /// Fails unless two values for one term are the same.
    fn agree(&mut self, a: &Number<R::Elem>, b: &Number<R::Elem>, place: Place) -> Result<()> {
        let arithmetic = &mut self.memory.arithmetic;
        let difference = arithmetic.sub(a, b)?;
        if arithmetic.is_zero(&difference)
            || arithmetic.rounds
                && arithmetic.float(&difference)?.abs() <= 1e-9 * arithmetic.float(a)?.abs()
        {
            return Ok(());
        }
        let values = a
            .exact()
            .zip(b.exact())
            .map(|(a, b)| format!(", {} and {},", exact::show(&a), exact::show(&b)));
        let message = format!(
            "two values for {}{} contradict each other",
            self.show(place),
            values.unwrap_or_default()
        );
        Err(Error::new(ErrorKind::Contradiction, message))
    }

    /// The term that a rule gives, which may occur in it linearly.
    fn solve(&mut self, rule: &Rule, place: Place, indices: &Indices) -> Result<Number<R::Elem>> {
        let mut zero = self.evaluate(&rule.value, indices)?;
        let is_own =
            |value: &Number<R::Elem>| matches!(value, Number::Open(open) if open.term == place);
        if !rule.is_implicit {
            if !is_own(&zero) {
                return Ok(zero);
            }
            zero = self.memory.arithmetic.sub(&zero, &Number::open(place))?;
        }
        let arithmetic = &mut self.memory.arithmetic;
        match zero {
            Number::Open(open) if open.term == place => {
                let ratio = arithmetic.div(&open.base, &open.slope)?;
                arithmetic.sub(&Number::Small(0), &ratio)
            }
            Number::Open(_) => arithmetic.element(&zero).map(Number::Element),
            _ => {
                let is_free = arithmetic.is_zero(&zero);
                let term = self.show(place);
                Err(match is_free {
                    true => Error::new(
                        ErrorKind::Undetermined,
                        format!(
                            "the recurrence does not determine {term}: add an initial value, as in {term} = 1"
                        ),
                    ),
                    false => Error::new(
                        ErrorKind::Contradiction,
                        format!("the recurrence has no solution: no value of {term} satisfies it"),
                    ),
                })
            }
        }
    }

    /// A term in the ring.
    pub fn term_element(&mut self, name: NameId, index: usize) -> Result<R::Elem> {
        self.memory.sequences.extend_reach(index);
        self.complete(|this| {
            let value = this.term((name, index as i64))?;
            this.memory.arithmetic.element(&value)
        })
    }

    /// The least index from 0 on at which a sequence is defined.
    pub fn first_index(&mut self, name: NameId) -> usize {
        let rules = || self.model.rules.iter().filter(|rule| rule.name == name);
        let rules: Vec<&Rule> = rules().collect();
        let start = self.memory.sequences.by_name[name].start;
        let applies = |&index: &i64| {
            rules.iter().any(|rule| {
                self.complete(|this| this.applies(rule, index)).map_or(true, |n| n.is_some())
            })
        };
        let first = (0..start.unwrap_or(FIRST_SEARCH).min(FIRST_SEARCH)).find(applies);
        first.or(start).unwrap_or(0).max(0) as usize
    }

    /// Checks that the initial values of each sequence agree among themselves.
    pub fn check_initials(&mut self) -> Result<()> {
        for initial in &self.model.initials {
            if let Role::Input = self.model.names[initial.name].role {
                return Err(unsupported("an input takes no initial values", &initial.span));
            }
            let place = (initial.name, initial.index);
            let is_first = Arc::ptr_eq(
                &self.memory.sequences.by_name[place.0].initials[&place.1],
                &initial.value,
            );
            if matches!(self.model.names[initial.name].role, Role::Sequence) && !is_first {
                self.complete(|this| {
                    let (first, second) =
                        (this.term(place)?, this.evaluate(&initial.value, &Indices::default())?);
                    this.agree(&first, &second, place)
                })
                .map_err(|error| error.at_span(initial.span.clone()))?;
            }
        }
        Ok(())
    }

    /// Takes the first terms of a sequence from outside the text.
    ///
    /// They are its initial values if the text has none and the rule needs some. Otherwise each is
    /// checked if the text determines it.
    pub fn start_with(&mut self, name: NameId, values: Vec<Number<R::Elem>>) -> Result<()> {
        let is_recursive = self
            .model
            .rules
            .iter()
            .any(|rule| rule.name == name && rule.value.names().contains(&name));
        let is_checked = !is_recursive || self.memory.sequences.by_name[name].start.is_some();
        for (index, value) in (0..).zip(values) {
            let place = (name, index);
            let checked = self.complete(|this| {
                let own = if is_checked { this.term(place)? } else { Number::open(place) };
                this.memory.arithmetic.element(&own)?;
                this.agree(&own, &value, place)
            });
            match checked {
                Err(error) if error.kind() == ErrorKind::Undetermined => {
                    self.memory
                        .sequences
                        .by_name
                        .iter_mut()
                        .for_each(|sequence| sequence.failures.clear());
                    self.memory.sequences.by_name[name].set(index, value);
                }
                other => other?,
            }
        }
        Ok(())
    }
}
