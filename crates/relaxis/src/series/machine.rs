//! The running state of a system.
//!
//! Compiling may have to assume something about coefficients that are not known yet, such as the
//! order of a divisor. When that turns out false, or a branch is to be tried, the fact is noted in
//! [`Findings`] and the [`Network`] is built again from the expressions.

use super::compile::{Assumption, Compiled, Site};
use super::graph::{self, ExprId, Opcode, Span};
use super::leap::Leap;
use super::node::{Commons, Linear, NodeId, Offline, Op, Store};
use super::solve::{Flat, Groups, LastPivot};
use super::{System, decide};
use crate::index::UNREACHED;

use crate::ring::Ring;
use crate::{Error, ErrorKind, Result};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// Why compiling or computing ended early.
pub(super) enum Stop {
    /// The expression at hand has no value.
    Failed(Error),
    /// The caller's limits end the run. It says nothing about any series.
    Aborted(Error),
    /// The facts have changed.
    Restart,
    /// The constant terms of these unknowns have to be chosen.
    Branch(Vec<usize>),
    /// A computation on behalf of the solver needs what the solver is looking for.
    Blocked,
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        if error.kind() == ErrorKind::Interrupted {
            Self::Aborted(error)
        } else {
            Self::Failed(error)
        }
    }
}

pub(super) type Flow<T> = Result<T, Stop>;

pub(super) struct Settings {
    /// How many coefficients will probably be read.
    pub horizon: usize,
    pub interrupt: Option<Box<dyn FnMut() -> bool + Send>>,
    pub memory: usize,
}

/// What outlives a network.
#[derive(Clone, Default)]
pub(super) struct Findings {
    /// The true order of a series where another was assumed, or why it has none that will do.
    pub orders: HashMap<Site, Result<i64>>,
    /// The sums, by payload, whose later terms depend on unknowns.
    pub online_sums: HashSet<usize>,
    /// Constant terms that were chosen, by unknown.
    pub choices: Vec<(usize, i64)>,
    /// Unknowns that have no solution.
    pub refused: HashMap<usize, Error>,
}

/// The nodes, and all that refers to them.
pub(super) struct Network<R: Ring> {
    pub stores: Vec<Store<R::Elem>>,
    pub ops: Vec<Op<R>>,
    pub work: Commons<R>,
    pub compiled: Compiled<R::Elem>,
    /// What has not been verified yet.
    pub assumptions: Vec<Assumption>,
    pub solver: Groups,
    pub pivot: LastPivot<R::Elem>,
    /// The groups that step without symbols, by the unknown that is asked for.
    pub flats: HashMap<usize, Flat<R::Elem>>,
    /// The runs that go a block at a time.
    pub leaps: Vec<Leap<R>>,
    /// Whether undetermined coefficients are taken as variables.
    pub symbolic: bool,
    /// The nodes that hold forms, or a failure that is only as lasting as those.
    pub opened: Vec<NodeId>,
    /// How many evaluations are under way, one inside another.
    pub depth: u32,
}

pub(super) struct Machine<R: Ring> {
    pub ring: R,
    pub settings: Settings,
    pub facts: Findings,
    pub net: Network<R>,
    /// How many more times the network may be rebuilt for one request.
    pub restarts: usize,
    /// Steps since the last look at the interrupt, and since the last look at the memory.
    ticks: (usize, usize),
}

/// Steps between two looks at the interrupt.
const POLL: usize = 1 << 10;
const MAX_RESTARTS: usize = 1 << 10;
/// The spectra and sums of an engine, in elements for each coefficient.
const ENGINE_WEIGHT: usize = 7;
/// The operands and engines of a product modulo several primes, in bytes for each coefficient.
const CHANNEL_BYTES: usize = 256;
/// A definition that gives this many coefficients without the solver gives all, unless it divides.
const TRIED: usize = 4;

impl<R: Ring> Network<R> {
    fn new(ring: &R) -> Self {
        let mut one = Linear::new();
        one.add_monomial(ring, &ring.one(), 0);
        let mut net = Self {
            stores: Vec::new(),
            ops: Vec::new(),
            work: Commons::new(ring),
            compiled: Compiled::new(),
            assumptions: Vec::new(),
            solver: Groups::default(),
            pivot: None,
            flats: HashMap::new(),
            leaps: Vec::new(),
            symbolic: false,
            opened: Vec::new(),
            depth: 0,
        };
        net.add(Op::Linear(one), true, "constant", None);
        net
    }

    pub fn add(&mut self, op: Op<R>, known: bool, role: &'static str, span: Span) -> NodeId {
        let (values, open) = (Vec::new(), Vec::new());
        let (failure, private, support, busy) = (None, false, None, 0);
        self.stores.push(Store {
            values,
            open,
            failure,
            known,
            private,
            is_term: false,
            support,
            zeros: Default::default(),
            busy,
            review_at: super::drive::FIRST_REVIEW,

            span,
            role,
        });
        self.ops.push(op);
        self.ops.len() - 1
    }

    /// Drops every form, as variables are about to get values or to be waited for.
    pub fn close(&mut self) {
        for node in self.opened.drain(..) {
            self.stores[node].open.clear();
            self.stores[node].failure = None;
        }
    }

    /// The memory that each coefficient of a node takes.
    pub fn weight(&self, node: NodeId) -> usize {
        let elements = match self.ops[node] {
            Op::Product(_) | Op::Function(_) => 1 + ENGINE_WEIGHT,
            Op::Compose(_) | Op::Offline(Offline::Compose(..) | Offline::Revert(_)) => {
                8 * ENGINE_WEIGHT
            }
            Op::Offline(_) => 1 + ENGINE_WEIGHT,
            Op::Dirichlet(_) => 2,
            Op::Weighted(_) => return size_of::<R::Elem>() + CHANNEL_BYTES,
            _ => 1,
        };
        elements * size_of::<R::Elem>()
    }

    /// About how many bytes the coefficients so far hold. A product in bulk keeps no spectra.
    pub fn held(&self) -> usize {
        let weight = |node| match &self.ops[node] {
            Op::Product(product) if product.is_known => size_of::<R::Elem>(),
            _ => self.weight(node),
        };
        let size = size_of::<R::Elem>().max(1);
        let bytes = |(node, store): (NodeId, &Store<_>)| {
            let middle = store.values.get(store.values.len() / 2).map_or(0, R::heap);
            store.values.len() * (weight(node) + weight(node) / size * middle)
        };
        self.stores.iter().enumerate().map(bytes).sum()
    }
}

impl<R: Ring> Machine<R> {
    pub fn new(ring: &R) -> Self {
        Self {
            ring: ring.clone(),
            settings: Settings { horizon: 0, interrupt: None, memory: usize::MAX },
            facts: Findings::default(),
            net: Network::new(ring),
            restarts: MAX_RESTARTS,
            ticks: (0, 0),
        }
    }

    pub fn rebuild(&mut self) {
        self.net = Network::new(&self.ring);
    }

    /// Drops what a new statement about `unknown`, or about any unknown, may have made false.
    pub fn forget(&mut self, system: &System<R>, unknown: Option<usize>) {
        let graph = system.graph.borrow();
        let unused = |unknown: usize| !self.net.compiled.has(graph.unknowns[unknown].expr);
        let harmless = graph.equations.is_empty() && unknown.is_some_and(unused);
        if !harmless && !self.net.compiled.is_empty() {
            self.facts = Findings::default();
            self.rebuild();
        }
    }

    /// Counts work, and now and then looks at the caller's limits.
    #[inline]
    pub fn tick(&mut self, steps: usize) -> Flow<()> {
        self.ticks.0 += steps;
        if self.ticks.0 < POLL { Ok(()) } else { self.poll() }
    }

    fn poll(&mut self) -> Flow<()> {
        self.ticks.1 += std::mem::take(&mut self.ticks.0);
        if self.settings.interrupt.as_mut().is_some_and(|stop| stop()) {
            return Err(Error::interrupted().into());
        }
        let (net, limit) = (&self.net, self.settings.memory);
        if self.ticks.1 < 16 * net.stores.len() {
            return Ok(());
        }
        self.ticks.1 = 0;
        if net.held() > limit {
            let message = format!("the computation passes the memory limit of {} MiB", limit >> 20);
            return Err(Stop::Aborted(Error::new(ErrorKind::Limit, message)));
        }
        Ok(())
    }

    /// The node of `expr`, with `len` verified coefficients or a failure before that.
    pub fn compute(&mut self, system: &System<R>, expr: ExprId, len: usize) -> Result<NodeId> {
        self.restarts = MAX_RESTARTS;
        if let Some(ledger) = self.ring.ledger().filter(|ledger| ledger.sums.system.get() == 0) {
            ledger.sums.system.set(system.id + 1);
        }
        self.settle(system, expr, len)
    }

    /// Appends what exists of the coefficients in `range`.
    pub fn read(
        &mut self,
        system: &System<R>,
        expr: ExprId,
        range: Range<usize>,
        out: &mut Vec<R::Elem>,
    ) -> Result<()> {
        if range.is_empty() {
            return Ok(());
        }
        if range.end > self.settings.memory.min(UNREACHED) / size_of::<R::Elem>().max(1) {
            let message = format!("{} coefficients pass the memory limit", range.end);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        if self.ring.is_zero(&self.ring.one()) {
            out.extend(range.map(|_| self.ring.zero()));
            return Ok(());
        }
        if range.end > self.settings.horizon {
            self.settings.horizon = range.end.max(2 * self.settings.horizon);
        }
        let node = self.compute(system, expr, range.end)?;
        if let Some(ledger) = self.ring.ledger() {
            let is_tried = |(op, store): (&Op<R>, &Store<_>)| {
                !matches!(op, Op::Unknown(_)) || store.values.len() >= TRIED
            };
            let mut nodes = self.net.ops.iter().zip(&self.net.stores);
            ledger.never_divides.set(!ledger.divides.get() && nodes.all(is_tried));
        }
        let store = &self.net.stores[node];
        let end = range.end.min(store.values.len());
        let values = &store.values[range.start.min(end)..end];
        out.reserve(values.len());
        relaxis_ntt::support::prefer_huge_pages(out.spare_capacity_mut());
        out.extend_from_slice(values);
        match &store.failure {
            Some((_, error)) if end < range.end => Err(at_coefficient(error, end)),
            _ => Ok(()),
        }
    }

    pub fn notes(&self, system: &System<R>) -> Vec<String> {
        let graph = system.graph.borrow();
        let note = |&(unknown, value): &(usize, i64)| {
            let name = &graph.unknowns[unknown].name;
            format!(
                "the equation for {name}(0) is not linear: taking the solution with {name}(0) = \
                 {value}; state {name}(0) to choose another"
            )
        };
        self.facts.choices.iter().map(note).collect()
    }

    /// Adds a node for the expression being compiled.
    pub fn add(&mut self, op: Op<R>, known: bool, role: &'static str) -> Flow<NodeId> {
        if self.net.ops.len() >= graph::MAX_NODES {
            return Err(Stop::Aborted(graph::too_large()));
        }
        let may_be_term =
            matches!(op, Op::Linear(_) | Op::Product(_) | Op::Weighted(_) | Op::Dirichlet(_));
        let node = self.net.add(op, known, role, self.net.compiled.span.clone());
        if let Some(ledger) = self.ring.ledger() {
            ledger.record(self.net.compiled.site.0 as u64, false);
        }
        self.net.stores[node].is_term = may_be_term && decide::is_in_term(&self.ring);
        Ok(node)
    }
}

/// `error` with the index that the caller asked for, in place of that of an inner series.
fn at_coefficient(error: &Error, index: usize) -> Error {
    let text = error.to_string();
    let message = if error.kind() == ErrorKind::NotInvertible && error.index().is_none() {
        format!("coefficient {index}: {text}")
    } else {
        text
    };
    graph::locate(Error::new(error.kind(), message).at_index(index), &error.span())
}

/// The unknown that `expr` is, if any.
pub(super) fn as_unknown<R: Ring>(graph: &graph::Graph<R>, expr: ExprId) -> Option<usize> {
    match graph.exprs[expr].kind {
        Opcode::Unknown(unknown) => Some(unknown),
        _ => None,
    }
}
