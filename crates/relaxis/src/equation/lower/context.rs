//! What the parts of a lowered problem share, including those that are made while it runs.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::equation::form::Indices;
use crate::hash::QuickMap;
use crate::index::clamped;

use super::builder::Read;
use super::explain::PlanRow;
use crate::equation::convergence::Fact;
use crate::equation::form::{Expr, Kind, Model, NameId, Node};
use crate::equation::number::{Evaluator, Memory, Number, Streams};
use crate::equation::rewrite::Rewrites;
use crate::series::SeriesId;
use crate::{Error, ErrorKind, Result};

/// What the graph has of a name.
#[derive(Default)]
pub(super) struct Presence {
    /// Its series. A sequence has one if it needs other series, or is printed.
    pub series: Option<SeriesId>,
    /// Whether a term of a sequence cannot be found without the graph.
    pub reads_series: bool,
    /// From which index the series of a sequence holds its terms.
    pub valid: i64,
    /// From which index that series is made of others, and not of terms found one by one.
    pub steady: OnceLock<i64>,
}

/// The total of the terms of a fold from `indices` on, and before index `next`.
pub(super) struct Partial {
    pub body: Expr,
    pub indices: Indices,
    pub next: i64,
    pub total: SeriesId,
}

pub(super) struct Context {
    pub model: Arc<Model>,
    pub names: Vec<Presence>,
    pub facts: Arc<[Fact]>,
    /// How many coefficients are wanted.
    pub length: usize,
    pub memory: Arc<Mutex<Memory>>,
    /// The series whose coefficients numbers read, by the address of their expression.
    pub read: Mutex<QuickMap<usize, (Expr, SeriesId)>>,
    /// The finite sums and products of series that were last written out, as far as they went.
    pub partials: Mutex<Vec<Partial>>,
    pub rewrites: Rewrites,
    /// The methods that lowering has chosen, and that the graph does not show.
    pub methods: Mutex<Vec<PlanRow>>,
}

pub(super) fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Context {
    /// Evaluates numbers, with the coefficients that `read` gives.
    pub fn evaluate<T>(&self, read: Option<Read>, work: impl FnOnce(&mut Evaluator) -> T) -> T {
        let reading = read.map(|read| Reading { context: self, read });
        let streams = reading.as_ref().map(|reading| reading as &dyn Streams);
        work(&mut Evaluator { model: &self.model, memory: &mut lock(&self.memory), streams })
    }

    /// Whether a number cannot be found without the graph, or if `or_quickly`, not quickly.
    pub fn needs_graph(&self, node: &Node, or_quickly: bool) -> bool {
        let is_own = match &node.kind {
            Kind::Coefficient { .. } => true,
            Kind::Entry(name, ..) => self.names[*name].reads_series,
            Kind::Extract(series, index) => {
                return series.has_series() || self.needs_graph(index, or_quickly);
            }
            Kind::Shortcut(shortcut) => {
                return or_quickly || self.needs_graph(&shortcut.plain, false);
            }
            Kind::Term(name, _) => {
                let Presence { series, reads_series, .. } = &self.names[*name];
                let is_input = self.model.role(*name) == crate::equation::form::Role::Input;
                *reads_series || or_quickly && series.is_some() && node.indices != 0 && !is_input
            }
            _ => false,
        };
        is_own
            || (or_quickly || node.has_terms)
                && node.kind.children().iter().any(|child| self.needs_graph(child, or_quickly))
    }
}

pub(super) fn unreadable() -> Error {
    Error::new(ErrorKind::Unsupported, "a term of a named series cannot be read here")
}

struct Reading<'a> {
    context: &'a Context,
    read: Read<'a>,
}

impl Reading<'_> {
    fn id(&self, series: &Expr) -> Result<SeriesId> {
        let found = lock(&self.context.read).get(&(Arc::as_ptr(series) as usize)).map(|own| own.1);
        found.ok_or_else(unreadable)
    }
}

impl Streams for Reading<'_> {
    fn coefficient(&self, series: &Expr, index: usize) -> Result<Number> {
        self.read.get(self.id(series)?, index)
    }

    fn dot(&self, series: [(&Expr, usize); 2], count: usize) -> Result<Number> {
        let [(u, i), (v, j)] = series;
        self.read.dot([(self.id(u)?, i), (self.id(v)?, j)], count)
    }

    fn named(&self, name: NameId, index: usize) -> Result<Number> {
        self.read.get(self.context.names[name].series.ok_or_else(unreadable)?, index)
    }

    fn term(&self, name: NameId, index: i64) -> Option<Result<Number>> {
        let Presence { series, steady, .. } = &self.context.names[name];
        steady
            .get()
            .filter(|&&first| index >= first)
            .and(*series)
            .map(|id| self.read.get(id, clamped(index)))
    }
}
