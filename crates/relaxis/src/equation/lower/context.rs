//! What the parts of a lowered problem share, including those that are made while it runs.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::order::Fact;
use crate::Result;
use crate::equation::lower::Coefficients;
use crate::equation::recurrence::Step;
use crate::equation::scalar::{Evaluator, Memory, SeriesTerms};
use crate::equation::syntax::{Expr, Kind, Model, NameId, Node, Role};
use crate::series::{Reader, Series, SeriesId, System};

pub(super) struct Context<R: Coefficients> {
    pub model: Arc<Model>,
    pub ring: R,
    /// For each name, its series, unless it is a constant or a sequence.
    pub series: Vec<Option<SeriesId>>,
    pub facts: Arc<[Fact]>,
    pub egf: bool,
    /// How many coefficients are wanted.
    pub length: usize,
    /// Whether some sequence is defined by terms of a series.
    pub sequences_read_series: bool,
    pub memory: Mutex<Memory<R>>,
    /// The steps that the plan of the system does not show.
    pub steps: Mutex<Vec<Step>>,
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<R: Coefficients> Context<R> {
    /// Evaluates numbers that hold no term of a series.
    pub fn evaluate<T>(&self, work: impl FnOnce(&mut Evaluator<R>) -> T) -> T {
        work(&mut Evaluator::new(&self.model, &mut lock(&self.memory), None))
    }

    /// Whether the terms of this name come from the system.
    pub fn is_in_system(&self, name: NameId) -> bool {
        match self.model.names[name].role {
            Role::Series => true,
            Role::Sequence => self.sequences_read_series,
            _ => false,
        }
    }

    /// Whether a number depends on a series, so that only the system can compute it.
    pub fn reads_series(&self, expr: &Node) -> bool {
        expr.has_terms
            && expr.any(&|node| matches!(node.kind, Kind::Term(name, _) if self.is_in_system(name)))
    }

    /// The series with the given coefficients: a rule if they read other series, else a known one.
    pub fn generate<'s>(
        self: &Arc<Self>,
        system: &'s System<R>,
        name: &str,
        reads_series: bool,
        mut coefficient: impl FnMut(&mut Evaluator<R>, usize) -> Result<R::Elem> + Send + 'static,
    ) -> Series<'s, R> {
        let context = self.clone();
        if !reads_series {
            return system
                .sequence(move |n| context.evaluate(|evaluator| coefficient(evaluator, n)));
        }
        system.rule(name, move |n, reader: &Reader<R>| {
            let read = |name: NameId, index| {
                reader.get(context.series[name].expect("only series are read"), index)
            };
            let read: SeriesTerms<R::Elem> = &read;
            coefficient(
                &mut Evaluator::new(&context.model, &mut lock(&context.memory), Some(read)),
                n,
            )
        })
    }

    /// Adds to the plan the sums inside a number that is evaluated for each index.
    pub fn note_sums(&self, expr: &Expr) {
        if expr.any(&|node| matches!(node.kind, Kind::Fold(_))) {
            let mut found = Vec::new();
            self.evaluate(|evaluator| evaluator.sum_steps(expr, false, &mut found));
            let mut steps = lock(&self.steps);
            found.retain(|step| !steps.contains(step));
            steps.extend(found);
        }
    }
}
