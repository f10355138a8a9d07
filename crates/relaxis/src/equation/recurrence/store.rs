//! What is kept of each sequence.

use std::collections::HashMap;
use std::sync::Arc;

use crate::equation::scalar::{Number, Place};
use crate::equation::syntax::{Discrete, Expr, Function, Kind, Model, limits::MAX_REACH};
use crate::equation::{
    Values,
    lower::{Coefficients, Setup},
};
use crate::{Error, Result};

pub(super) struct Sequence<E> {
    /// The terms from index 0 on, as far as they are close together.
    near: Vec<Option<Number<E>>>,
    far: HashMap<i64, Number<E>>,
    pub(super) failures: HashMap<i64, Error>,
    pub(super) initials: HashMap<i64, Expr>,
    /// The least index with an initial value. A rule with no range holds above it.
    pub(super) start: Option<i64>,
    pub(super) rules: Vec<usize>,
    /// The values of an input, and whether some of them may be rounded.
    pub(super) data: (Arc<Values>, bool),
}

/// The sequences of a problem, and the terms in progress.
pub(crate) struct Sequences<R: Coefficients> {
    pub(super) by_name: Vec<Sequence<R::Elem>>,
    /// Whether terms stay exact in a ring that rounds, since a floor or an index depends on them.
    pub stays_exact: bool,
    pub(super) egf: bool,
    /// The terms on the call stack, and the depth of their rules in all.
    pub(super) pending: Vec<Place>,
    pub(super) depth: usize,
    /// The term that was put off.
    pub(super) wanted: Option<Place>,
    /// The largest index asked for from outside, and how many terms have been computed.
    pub(super) reach: i64,
    pub(super) computed: u64,
    /// The greatest index with an initial value, from which a rule may run backwards.
    pub(super) anchor: i64,
    /// The steps spent past that on terms for which an earlier one of their sequence was waiting.
    pub(super) steps_ahead: u64,
}

impl<E: Clone> Sequence<E> {
    pub fn get(&self, index: i64) -> Option<&Number<E>> {
        let near = usize::try_from(index).ok().and_then(|index| self.near.get(index)?.as_ref());
        near.or_else(|| if self.far.is_empty() { None } else { self.far.get(&index) })
    }

    pub fn set(&mut self, index: i64, value: Number<E>) {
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
    pub fn new(model: &Model, setup: &Setup) -> Self {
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
        for (id, (_, values)) in setup.inputs.iter().enumerate().filter(|(id, _)| is_read[*id]) {
            by_name[id].data = (values.clone(), !values.is_exact());
        }
        Self {
            by_name,
            stays_exact,
            egf: setup.egf,
            pending: vec![],
            depth: 0,
            wanted: None,
            reach: 0,
            computed: 0,
            anchor: model.initials.iter().map(|initial| initial.index).max().unwrap_or(0),
            steps_ahead: 0,
        }
    }

    /// The largest index asked for from outside.
    pub fn reach(&self) -> i64 {
        self.reach
    }

    /// Fails once a recurrence has run on past the terms that are wanted for too many terms, or for
    /// more than `budget` steps.
    pub(super) fn check_reach(&self, budget: u64) -> Result<()> {
        const WHAT: &str = "the recurrence keeps asking for terms further out";
        let wanted = self.reach.max(self.anchor.min(MAX_REACH as i64)) as u64;
        let allowed = MAX_REACH + 4 * wanted * self.by_name.len() as u64;
        if self.computed > allowed {
            return Err(Error::exceeded(WHAT, allowed, "terms"));
        }
        if self.steps_ahead > budget {
            return Err(Error::exceeded(WHAT, budget, "steps"));
        }
        Ok(())
    }

    /// Says that work up to this index is wanted, so that the limits grow with it.
    pub fn extend_reach(&mut self, index: usize) {
        self.reach = self.reach.max(index as i64);
    }
}
