//! What is kept of each sequence.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::{Number, Place};
use crate::equation::Values;
use crate::equation::form::{Expr, Model, Role, ends};
use crate::equation::limits::{MAX_ENTRIES, MAX_REACH};
use crate::{Error, Result};

#[derive(Default)]
pub(super) struct Sequence {
    /// The terms from index `base` on, as far as they are close together.
    near: Vec<Option<Number>>,
    base: i64,
    far: HashMap<i64, Number>,
    pub failures: HashMap<i64, Error>,
    pub initials: HashMap<i64, Expr>,
    /// The least index with an initial value. A rule with no range holds above it.
    pub start: Option<i64>,
    /// Its rules in order, each with whether its range decides alone where it holds, and its rank.
    pub rules: Vec<(usize, bool, u8)>,
}

/// The sequences of a problem, and the terms in progress.
#[derive(Default)]
pub(super) struct Sequences {
    pub by_name: Vec<Sequence>,
    pub inputs: Vec<Arc<Values>>,
    /// The terms on the call stack, and the depth of their rules in all.
    pub pending: Vec<Place>,
    pub depth: usize,
    /// The term that was put off.
    pub wanted: Option<Place>,
    /// The largest index asked for from outside, and how many terms have been computed.
    pub reach: i64,
    pub computed: u64,
    /// The greatest index with an initial value, from which a rule may run backwards.
    pub anchor: i64,
    /// The steps spent past that on terms for which an earlier one of their sequence was waiting.
    pub steps_ahead: u64,
    has_tables: bool,
}

impl Sequence {
    fn place(&self, index: i64) -> Option<usize> {
        index.checked_sub(self.base)?.try_into().ok()
    }

    /// Drops the terms in `range`, and all failures.
    pub fn forget(&mut self, range: &Range<i64>) {
        let count = self.place(range.end).unwrap_or(0).min(self.near.len());
        let old = (self.base..).zip(self.near.drain(..count)).filter(|old| old.0 < range.start);
        self.far.extend(old.filter_map(|(index, value)| Some((index, value?))));
        self.base += count as i64;
        self.far.retain(|index, _| !range.contains(index));
        self.failures.clear();
    }

    pub fn get(&self, index: i64) -> Option<&Number> {
        let near = self.place(index).and_then(|place| self.near.get(place)?.as_ref());
        near.or_else(|| if self.far.is_empty() { None } else { self.far.get(&index) })
    }

    pub fn set(&mut self, index: i64, value: Number) {
        match self.place(index) {
            Some(index) if index < self.near.len() + 1024 => {
                self.near.resize(self.near.len().max(index + 1), None);
                self.near[index] = Some(value);
            }
            _ => drop(self.far.insert(index, value)),
        }
    }
}

impl Sequences {
    pub fn new(model: &Model, inputs: Vec<Arc<Values>>) -> Self {
        let mut by_name: Vec<_> = model.names.iter().map(|_| Sequence::default()).collect();
        for (i, rule) in model.rules.iter().enumerate() {
            // It does if it has a lower end, or if its rule cannot descend without one.
            let (first, last) = rule.guard.as_ref().map_or((None, None), |guard| ends(guard, 0));
            let is_closed = !rule.is_implicit && !rule.right.has_terms;
            by_name[rule.name].rules.push((
                i,
                first.is_some() || last.is_some() && is_closed,
                rule.rank(),
            ));
        }
        by_name.iter_mut().for_each(|own| own.rules.sort_by_key(|rule| rule.2));
        for initial in &model.initials {
            let sequence = &mut by_name[initial.name];
            sequence.initials.entry(initial.index).or_insert_with(|| initial.value.clone());
            sequence.start = Some(initial.index.min(sequence.start.unwrap_or(i64::MAX)));
        }
        let anchor = model.initials.iter().map(|initial| initial.index).max().unwrap_or(0);
        Self { by_name, inputs, anchor, has_tables: model.has_role(Role::Table), ..Self::default() }
    }

    /// Fails once a recurrence has run on past the terms that are wanted for too many terms, or for
    /// more than `budget` steps.
    pub fn check_reach(&self, budget: u64) -> Result<()> {
        const WHAT: &str = "the recurrence keeps asking for terms further out";
        let wanted = self.reach.max(self.anchor.min(MAX_REACH as i64)) as u64;
        let entries = if self.has_tables { MAX_ENTRIES.min(wanted.saturating_pow(3)) } else { 0 };
        let allowed = MAX_REACH + 4 * wanted * self.by_name.len() as u64 + entries;
        if self.computed > allowed {
            return Err(Error::exceeded(WHAT, allowed, "terms"));
        }
        if self.steps_ahead > budget {
            return Err(Error::exceeded(WHAT, budget, "steps"));
        }
        Ok(())
    }
}
