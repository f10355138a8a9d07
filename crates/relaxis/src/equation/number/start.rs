//! Where a sequence starts, and with which values.

use std::ops::Range;
use std::sync::Arc;

use super::{Evaluator, Memory, Number};
use crate::equation::Values;
use crate::equation::form::{Indices, NameId, Role, ends};
use crate::{ErrorKind, Result};

/// How far from 0, and from the lower end of each range, the first term is looked for.
const FIRST_SEARCH: i64 = 1024;

impl Memory {
    /// The values of an input.
    pub fn input(&self, name: NameId) -> Arc<Values> {
        self.sequences.inputs[name].clone()
    }

    /// Forgets the terms in `range`, which then no longer count as work.
    pub fn forget(&mut self, range: Range<i64>) {
        self.sequences.by_name.iter_mut().for_each(|sequence| sequence.forget(&range));
        (self.sequences.computed, self.sequences.steps_ahead) = (0, 0);
    }

    /// Forgets which terms have failed.
    pub fn forgive(&mut self) {
        self.sequences.by_name.iter_mut().for_each(|sequence| sequence.failures.clear());
    }
}

impl Evaluator<'_> {
    /// The least index from 0 on at which a sequence is defined.
    pub fn first_index(&mut self, name: NameId) -> i64 {
        let (model, sequence) = (self.model, &self.memory.sequences.by_name[name]);
        let (start, count) = (sequence.start, sequence.rules.len());
        let mut ranges: Vec<(i64, bool)> = (model.rules_of(name))
            .filter_map(|rule| {
                Some((
                    rule.stride * ends(rule.guard.as_ref()?, 0).0? + rule.offset,
                    rule.is_recursive(),
                ))
            })
            .collect();
        ranges.sort_unstable();
        let origins = [0].into_iter().chain(ranges.iter().map(|range| range.0.max(0)));
        let mut places =
            origins.flat_map(|origin| origin..start.unwrap_or(i64::MAX).min(origin + FIRST_SEARCH));
        let first = places.find(|&index| {
            (0..count).any(|i| {
                let holds = self.complete(&mut |this| {
                    Ok(Number::Small(this.applies(i, (name, index))?.is_some().into()))
                });
                holds != Ok(Number::Small(0))
            })
        });
        let first = first.or(start).unwrap_or(0).max(0);
        // Cases such as `1 if n = 1` serve as initial values where the terms before them have none.
        match ranges
            .iter()
            .find(|range| !range.1)
            .filter(|range| range.0 > first && start.is_none())
        {
            Some(&(case, _))
                if self
                    .term_value(name, first)
                    .is_err_and(|error| error.kind() == ErrorKind::Undetermined) =>
            {
                case
            }
            _ => first,
        }
    }

    /// Checks that the initial values of each sequence agree among themselves.
    pub fn check_initials(&mut self) -> Result<()> {
        let model = self.model;
        for initial in
            model.initials.iter().filter(|initial| model.role(initial.name) == Role::Sequence)
        {
            let place = (initial.name, initial.index);
            if !Arc::ptr_eq(
                &self.memory.sequences.by_name[place.0].initials[&place.1],
                &initial.value,
            ) {
                let values = self.term_value(place.0, place.1).and_then(|first| {
                    Ok((first, self.value(&initial.value, &Indices::default())?))
                });
                values
                    .and_then(|(a, b)| self.agree(&a, &b, place))
                    .map_err(|error| error.at_span(initial.span.clone()))?;
            }
        }
        Ok(())
    }

    /// Takes the first terms of a sequence from outside the text.
    ///
    /// They are its initial values if the text has none and the rule needs some. Otherwise each is
    /// checked if the text determines it.
    pub fn start_with(&mut self, name: NameId, values: Vec<Number>) -> Result<()> {
        let is_recursive = self.model.rules_of(name).any(|rule| rule.is_recursive());
        let is_checked = !is_recursive || self.memory.sequences.by_name[name].start.is_some();
        for (index, value) in (0..).zip(values) {
            match is_checked.then(|| self.term_value(name, index)) {
                Some(Ok(own)) => self.agree(&own, &value, (name, index))?,
                Some(Err(error)) if error.kind() != ErrorKind::Undetermined => return Err(error),
                _ => {
                    self.memory.forgive();
                    self.memory.sequences.by_name[name].set(index, value);
                }
            }
        }
        Ok(())
    }
}
