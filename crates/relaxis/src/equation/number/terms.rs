//! Terms of sequences, each computed when it is first asked for.

use super::tables::unpacked;
use super::{Evaluator, Number, Place};
use crate::equation::builtins::exact;
use crate::equation::form::{Indices, NameId, Recurrence, Role};
use crate::equation::limits::{MAX_STEPS, STEPS_PER_INDEX};

use crate::{Error, ErrorKind, Result};

/// The depth of expressions on the call stack at which a term is put off, and computed first.
const DEEPEST: usize = 400;

impl Evaluator<'_> {
    fn show(&self, (name, index): Place) -> String {
        match (self.model.role(name), unpacked(index)) {
            (Role::Table, [row, column]) => format!("{}({row}, {column})", self.model.name(name)),
            _ => format!("{}({index})", self.model.name(name)),
        }
    }

    /// Runs `work` to its end, computing first each term that it puts off.
    pub(super) fn complete(
        &mut self,
        work: &mut dyn FnMut(&mut Self) -> Result<Number>,
    ) -> Result<Number> {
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
                Some(&place) => {
                    match self.term(place).and_then(|value| self.memory.arithmetic.closed(value)) {
                        Ok(_) => {
                            waiting.pop();
                            continue;
                        }
                        Err(error) => error,
                    }
                }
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
        let rule = self.model.rules_of(computing.unwrap_or(term).0).next();
        error
            .span()
            .or(rule.map(|rule| rule.span.clone()))
            .into_iter()
            .fold(explained, Error::at_span)
    }

    /// The value of a term. It is open if the term is in progress, or if nothing defines it.
    pub(super) fn term(&mut self, place: Place) -> Result<Number> {
        let (name, index) = place;
        if let Some(value) = self.memory.sequences.by_name[name].get(index) {
            return Ok(value.clone());
        }
        if let Some(values) = self.memory.sequences.inputs.get(name) {
            let index = usize::try_from(index).unwrap_or(usize::MAX);
            return self.memory.arithmetic.entry(
                values.entry(index)?,
                self.model.name(name),
                index,
            );
        }
        if let Some(value) =
            self.streams.filter(|_| self.is_near(index)).and_then(|run| run.term(name, index))
        {
            return value;
        }
        let sequences = &mut self.memory.sequences;
        if let Some(error) = sequences.by_name[name].failures.get(&index) {
            return Err(error.clone());
        }
        if sequences.pending.contains(&place) {
            return Ok(Number::open(place));
        }
        if sequences.depth > DEEPEST {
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
        arithmetic.is_exact = !arithmetic.is_modular();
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
            // Nor may one that comes from a series, or from the lack of them.
            if is_final && !matches!(error.kind(), ErrorKind::ReadAhead | ErrorKind::Unsupported) {
                self.memory.sequences.by_name[name].failures.insert(index, error.clone());
            }
            error
        })
    }

    fn keep(&mut self, place: Place, mut value: Number) -> Result<Number> {
        let (arithmetic, sequences) = (&mut self.memory.arithmetic, &mut self.memory.sequences);
        match &value {
            Number::Open(open) if sequences.pending.contains(&open.term) => return Ok(value),
            Number::Open(_) => return arithmetic.closed(value),
            Number::Exact(_) if arithmetic.widens => {
                value = Number::Float(arithmetic.wide(&value)?)
            }
            _ => {}
        }
        sequences.by_name[place.0].set(place.1, value.clone());
        Ok(value)
    }

    /// The value of n at which rule `i` of a sequence gives its term, if it does.
    pub(super) fn applies(&mut self, i: usize, (name, index): Place) -> Result<Option<Indices>> {
        let (sequence, model) = (&self.memory.sequences.by_name[name], self.model);
        let (rule, is_ranged) = (&model.rules[sequence.rules[i].0], sequence.rules[i].1);
        if model.role(name) == Role::Table {
            return self.covers(rule, (name, index));
        }
        let Some(distance) =
            index.checked_sub(rule.offset).filter(|distance| distance % rule.stride == 0)
        else {
            return Ok(None);
        };
        let mut indices = Indices::default();
        indices[0] = distance / rule.stride;
        let is_reached =
            is_ranged || sequence.start.map_or(indices[0] >= 0, |start| index >= start);
        let test = rule
            .guard
            .as_ref()
            .filter(|_| is_reached)
            .map(|guard| self.index(guard, &indices, "a condition"));
        Ok((is_reached && test.transpose()? != Some(0)).then_some(indices))
    }

    fn compute(&mut self, place: Place) -> Result<Number> {
        let (sequence, model) = (&self.memory.sequences.by_name[place.0], self.model);
        let count = sequence.rules.len();
        if let Some(value) = sequence.initials.get(&place.1).cloned() {
            self.memory.sequences.depth += value.depth + 4;
            return self.evaluate(&value, &Indices::default());
        }
        let mut found: Option<(u8, Number)> = None;
        for i in 0..count {
            let (number, _, rank) = self.memory.sequences.by_name[place.0].rules[i];
            let rule = &model.rules[number];
            if found.as_ref().is_some_and(|found| found.0 < rank) {
                break;
            }
            self.memory.sequences.depth += rule.parts().map(|part| part.depth).sum::<usize>() + 4;
            let Some(indices) = self.applies(i, place)? else { continue };
            let value = self.solve(rule, place, &indices).and_then(|value| {
                found
                    .as_ref()
                    .map_or(Ok(()), |(_, other)| self.agree(other, &value, place))
                    .map(|()| value)
            });
            found = Some((rank, value.map_err(|error| error.at_span(rule.span.clone()))?));
        }
        let missing = || {
            if model.role(place.0) == Role::Table { Number::Small(0) } else { Number::open(place) }
        };
        Ok(found.map_or_else(missing, |found| found.1))
    }

    /// Fails unless two values for one term are the same.
    pub(super) fn agree(&mut self, a: &Number, b: &Number, place: Place) -> Result<()> {
        if self.memory.arithmetic.agree(a, b)? {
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
    fn solve(&mut self, rule: &Recurrence, place: Place, indices: &Indices) -> Result<Number> {
        let right = self.evaluate(&rule.right, indices)?;
        let left = match &right {
            _ if rule.is_implicit => self.evaluate(&rule.left, indices)?,
            Number::Open(open) if open.term == place => Number::open(place),
            _ => return Ok(right),
        };
        let arithmetic = &mut self.memory.arithmetic;
        match arithmetic.sub(&right, &left)? {
            Number::Open(open) if open.term == place => {
                let ratio = arithmetic.div(&open.base, &open.slope)?;
                arithmetic.sub(&Number::Small(0), &ratio)
            }
            rest if arithmetic.agree(&rest, &Number::Small(0))? => {
                let term = self.show(place);
                let message = format!(
                    "the recurrence does not determine {term}: add an initial value, as in {term} = 1"
                );
                Err(Error::new(ErrorKind::Undetermined, message))
            }
            _ => {
                let message = format!(
                    "the recurrence has no solution: no value of {} satisfies it",
                    self.show(place)
                );
                Err(Error::new(ErrorKind::Contradiction, message))
            }
        }
    }

    /// A term of a sequence.
    pub fn term_value(&mut self, name: NameId, index: i64) -> Result<Number> {
        self.complete(&mut |this| {
            let value = this.term((name, index))?;
            this.memory.arithmetic.closed(value)
        })
    }
}
