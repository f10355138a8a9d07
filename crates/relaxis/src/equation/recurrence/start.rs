//! Where a sequence starts, and with which values.

use std::sync::Arc;

use crate::equation::lower::Coefficients;
use crate::equation::scalar::{Evaluator, Number};
use crate::equation::syntax::{Indices, NameId, Role, Rule, unsupported};
use crate::{ErrorKind, Result};

/// How far from 0 the first term of a sequence without initial values is looked for.
const FIRST_SEARCH: i64 = 1024;

impl<R: Coefficients> Evaluator<'_, R> {
    /// The least index from 0 on at which a sequence is defined.
    pub fn first_index(&mut self, name: NameId) -> usize {
        let rules: Vec<&Rule> = self.model.rules.iter().filter(|rule| rule.name == name).collect();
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
