//! Terms of sequences, each computed when it is first asked for.

use crate::equation::lower::Coefficients;
use crate::equation::scalar::{Evaluator, Number, Place, exact};
use crate::equation::syntax::{
    Discrete, Function, Indices, Kind, NameId, Node, Role, Rule,
    limits::{MAX_INDICES, MAX_STEPS, STEPS_PER_INDEX},
};
use crate::{Error, ErrorKind, Result};

/// The depth of expressions on the call stack at which a term is put off, and computed first.
const MAX_DEPTH: usize = 400;
/// An index that no range with a lower end holds.
const FAR_BELOW: i64 = -(1 << 30);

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
        self.memory.arithmetic.budget =
            MAX_STEPS + STEPS_PER_INDEX * self.memory.sequences.reach as u64;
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
        sequences.check_reach(self.memory.arithmetic.budget)?;
        let is_ahead = index > sequences.anchor
            && sequences.pending.iter().any(|other| other.0 == name && other.1 < index);
        sequences.pending.push(place);
        let arithmetic = &mut self.memory.arithmetic;
        let outer = (std::mem::take(&mut arithmetic.steps), arithmetic.is_exact, sequences.depth);
        arithmetic.is_exact = !arithmetic.is_modular;
        let value = self.compute(place).and_then(|value| self.keep(place, value));
        self.memory.sequences.pending.pop();
        if is_ahead {
            self.memory.sequences.steps_ahead += self.memory.arithmetic.steps;
        }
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
            let (values, is_rounded) = &self.memory.sequences.by_name[name].data;
            let (ring, name) = (&self.memory.arithmetic.ring, self.model.name(name));
            return match is_rounded {
                true => values.element(ring, name, index).map(Number::Element),
                false => Ok(values.rational(index).unwrap_or_default().into()),
            };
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
            Number::Exact(_) | Number::Wide(_) if arithmetic.widens => {
                value = Number::Element(arithmetic.element(&value)?)
            }
            _ => {}
        }
        sequences.by_name[place.0].set(place.1, value.clone());
        Ok(value)
    }

    /// The value of n at which a rule gives the term with this index, if it does.
    pub(super) fn applies(&mut self, rule: &Rule, index: i64) -> Result<Option<Indices>> {
        let start = self.memory.sequences.by_name[rule.name].start;
        let Some(distance) =
            index.checked_sub(rule.offset).filter(|distance| distance % rule.stride == 0)
        else {
            return Ok(None);
        };
        let mut indices = Indices::default();
        indices[0] = distance / rule.stride;
        let mut admits = |indices: &Indices| {
            rule.guard
                .as_ref()
                .map_or(Ok(true), |guard| Ok(self.index(guard, indices, "a condition")? != 0))
        };
        // A range decides alone if it has a lower end, or if its rule cannot descend without one.
        let is_bound = |node: &Node| {
            matches!(
                node.kind,
                Kind::Call(Function::Discrete(Discrete::Less | Discrete::AtMost), _)
            )
        };
        let is_reached = start.map_or(indices[0] >= 0, |start| index >= start)
            || rule.guard.as_ref().is_some_and(|guard| guard.any(&is_bound))
                && (!rule.value.has_terms
                    || [FAR_BELOW, FAR_BELOW - 1]
                        .iter()
                        .all(|&n| admits(&[n; MAX_INDICES]) == Ok(false)));
        let holds = is_reached && admits(&indices)?;
        Ok(holds.then_some(indices))
    }

    fn compute(&mut self, place: Place) -> Result<Number<R::Elem>> {
        let (name, index) = place;
        if let Some(value) = self.memory.sequences.by_name[name].initials.get(&index).cloned() {
            self.memory.sequences.depth += value.depth + 4;
            return self.evaluate(&value, &Indices::default());
        }
        let mut found: Option<Number<R::Elem>> = None;
        // A rule with a range comes before one without, and `otherwise` comes last.
        for rank in 0..3 {
            for i in 0..self.memory.sequences.by_name[name].rules.len() {
                let rule = &self.model.rules[self.memory.sequences.by_name[name].rules[i]];
                if rank != if rule.otherwise { 2 } else { u8::from(rule.guard.is_none()) } {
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
    pub(super) fn agree(
        &mut self,
        a: &Number<R::Elem>,
        b: &Number<R::Elem>,
        place: Place,
    ) -> Result<()> {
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
}
