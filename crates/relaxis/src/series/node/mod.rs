//! The nodes that expressions compile to. Each makes its coefficients in order, one step at a time.
//!
//! A step never calls another node. It says what it lacks, and is tried again.

mod compose;
mod custom;
mod dirichlet;
mod fill;
mod form;
mod head;
mod linear;
mod offline;
mod product;
mod sharpened;
mod termwise;
mod weighted;

pub(super) use compose::{Compose, Substitution};
pub(super) use custom::{Function, Rule};
pub(super) use dirichlet::Dirichlet;
pub(super) use fill::fill;
pub(super) use form::{Form, Variable, is_noise};
pub(super) use head::{Head, Lead, not_invertible, power, too_large};
pub(super) use linear::{Divisor, Linear, Sum, Summand, Unknown};
pub(super) use offline::Offline;
pub(super) use product::{Factors, Product, kernel_length};
pub(super) use sharpened::Sharpened;
pub(super) use termwise::Termwise;
pub(super) use weighted::Weighted;

use super::decide;
use super::graph::{ExprId, SequenceFn, Span};
use crate::Error;
use crate::function::Reciprocals;
use crate::hash::QuickMap;
use crate::product::pool::Pool;
use crate::ring::Ring;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::PoisonError;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub(super) type NodeId = usize;

/// The node of the series 1.
pub(super) const ONE: NodeId = 0;

/// The coefficients of a node from `skip` on, as a power series.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Stream {
    pub node: NodeId,
    pub skip: usize,
}

impl Stream {
    pub fn of(node: NodeId) -> Self {
        Self { node, skip: 0 }
    }

    pub fn after(self, count: usize) -> Self {
        Self { skip: self.skip + count, ..self }
    }

    /// Those of the coefficients in `range` that are settled.
    pub(super) fn part<E>(self, stores: &[Store<E>], range: Range<usize>) -> &[E] {
        let values = stores[self.node].values.get(self.skip + range.start..).unwrap_or_default();
        &values[..values.len().min(range.len())]
    }
}

/// What a node has made so far.
pub(super) struct Store<E> {
    pub values: Vec<E>,
    /// The coefficients after `values`, while they are being looked at symbolically.
    pub open: Vec<Form<E>>,
    /// The coefficient that cannot be made, and why.
    pub failure: Option<(usize, Error)>,
    /// Whether the node depends on no unknown, so that it may be read ahead.
    pub known: bool,
    /// Whether the node is inside the loop of a known node, which must be its only user.
    pub private: bool,
    /// Whether the node was made for a term of an infinite sum, and decides only at its start.
    pub is_term: bool,
    /// An index from which every coefficient is zero.
    pub support: Option<usize>,
    /// How many leading coefficients have been taken as zero, so that none is doubted twice.
    pub zeros: AtomicUsize,
    /// The evaluation that is working on the node, or 0.
    pub busy: u32,
    /// The length at which the way of running the node is next thought over.
    pub review_at: usize,

    pub span: Span,
    /// What the node is part of, for the plan.
    pub role: &'static str,
}

impl<E: Clone> Store<E> {
    pub fn len(&self) -> usize {
        self.values.len() + self.open.len()
    }

    /// Whether `value`, which is coefficient `index`, is to be taken as zero.
    pub fn is_zero<R: Ring<Elem = E>>(&self, ring: &R, index: usize, value: &E) -> bool {
        let zeros = self.zeros.load(Relaxed);
        let is_zero = index < zeros || decide::is_zero(ring, value);
        if is_zero && index == zeros && index < self.values.len() {
            self.zeros.store(zeros + 1, Relaxed);
        }
        is_zero
    }

    /// Settles a coefficient that is zero beyond doubt.
    pub fn push_zero<R: Ring<Elem = E>>(&mut self, ring: &R) {
        *self.zeros.get_mut() += usize::from(*self.zeros.get_mut() == self.values.len());
        self.values.push(ring.zero());
    }

    pub fn form(&self, index: usize) -> Cow<'_, Form<E>> {
        match self.values.get(index) {
            Some(value) => Cow::Owned(Form::new(value.clone())),
            None => Cow::Borrowed(&self.open[index - self.values.len()]),
        }
    }
}

/// How a node makes its next coefficient.
#[repr(u8)] // A plain tag is quicker to match on than a niche.
pub(super) enum Op<R: Ring> {
    Linear(Linear<R::Elem>),
    Unknown(Unknown<R::Elem>),
    Product(Box<Product<R>>),
    Weighted(Box<Weighted<R::Elem>>),
    Sharpened(Sharpened<R::Elem>),
    Termwise(Termwise),
    Sum(Box<Sum<R::Elem>>),
    Dirichlet(Dirichlet<R::Elem>),
    Compose(Box<Compose<R>>),
    Offline(Offline),
    Sequence(SequenceFn<R::Elem>),
    Rule(Rule<R>),
    Function(Box<Function<R>>),
}

/// A request for the first `len` coefficients of a node, of which `goal` will be wanted in the end.
#[derive(Clone, Copy)]
pub(super) struct Need {
    pub node: NodeId,
    pub len: usize,
    pub goal: usize,
}

/// Why a step made nothing.
pub(super) enum Wait {
    /// For [`Step::needs`].
    Needs,
    /// For the solver.
    Solve,
    /// For a node of this expression.
    Compile(ExprId),
    /// For the terms of a sum that reach this coefficient.
    Terms,
    /// For this many powers of the inner series of a composition.
    Powers(usize),
    Fail(Error),
}

impl From<Error> for Wait {
    fn from(error: Error) -> Self {
        Self::Fail(error)
    }
}

/// What a step made.
pub(super) enum Made<E> {
    /// A zero that no value had a part in.
    Zero,
    One(Form<E>),
    Many(Vec<E>),
}

pub(super) type Outcome<E> = Result<Made<E>, Wait>;

/// What steps share and leave behind.
pub(super) struct Commons<R: Ring> {
    pub reciprocals: Reciprocals<R>,
    pub needs: Vec<Need>,
    /// The variables that steps have introduced.
    pub met: Vec<Variable>,
    /// Why a form came out tangled, though it might have been linear.
    pub obstacle: Option<Error>,
    /// The node whose coefficients are those of an expression.
    pub plain: Vec<Option<NodeId>>,
    /// The spectra of the streams that online products read, and the number of each stream there.
    pub pool: Pool<R>,
    operands: QuickMap<Stream, usize>,
}

impl<R: Ring> Commons<R> {
    pub fn new(ring: &R) -> Self {
        let (needs, met, obstacle, plain, pool, operands) = Default::default();
        Self { reciprocals: Reciprocals::new(ring), needs, met, obstacle, plain, pool, operands }
    }

    fn operand(&mut self, stream: Stream) -> usize {
        let next = self.operands.len();
        *self.operands.entry(stream).or_insert(next)
    }
}

/// What a node sees while it makes coefficient `index`.
pub(super) struct Step<'a, R: Ring> {
    pub ring: &'a R,
    pub stores: &'a [Store<R::Elem>],
    pub work: &'a mut Commons<R>,
    pub index: usize,
    /// How many coefficients after this one will probably be wanted.
    pub ahead: usize,
    /// Whether undetermined coefficients are variables, rather than something to wait for.
    pub symbolic: bool,
}

/// How far to compute a known series when `len` coefficients are needed now and `goal` in the end.
/// The stages are few, so that little is done twice, yet the first terms come early.
pub(super) fn stage(len: usize, goal: usize) -> usize {
    let mut stage = goal.max(len);
    while stage / 8 >= len.max(1) {
        stage /= 8;
    }
    stage
}

impl<'a, R: Ring> Step<'a, R> {
    /// The settled coefficients of `stream`.
    pub fn values(&self, stream: Stream) -> &'a [R::Elem] {
        self.stores[stream.node].values.get(stream.skip..).unwrap_or_default()
    }

    pub fn form(&self, stream: Stream, index: usize) -> Cow<'a, Form<R::Elem>> {
        self.stores[stream.node].form(stream.skip + index)
    }

    /// Whether a coefficient is to be taken as zero, once it is settled.
    pub fn is_zero(&self, stream: Stream, index: usize) -> Option<bool> {
        let (store, index) = (&self.stores[stream.node], stream.skip + index);
        Some(store.is_zero(self.ring, index, store.values.get(index)?))
    }

    /// Asks for `len` coefficients of `stream`, and fails if they cannot be had.
    pub fn want(&mut self, stream: Stream, len: usize) -> Result<(), Wait> {
        let store = &self.stores[stream.node];
        let len = stream.skip + len;
        if store.len() < len {
            if let Some((_, error)) = &store.failure {
                return Err(error.clone().into());
            }
            let goal = len.saturating_add(self.ahead);
            self.work.needs.push(Need { node: stream.node, len, goal });
        }
        Ok(())
    }

    /// Asks for as many as can be had of `len` coefficients of a known `stream`.
    pub fn prefer(&mut self, stream: Stream, len: usize, goal: usize) {
        let store = &self.stores[stream.node];
        let (len, goal) = (stream.skip + len, stream.skip.saturating_add(goal.max(len)));
        if store.len() < len && store.failure.is_none() {
            self.work.needs.push(Need { node: stream.node, len, goal });
        }
    }

    /// Ends the step if anything that it asked for is missing.
    pub fn ready(&self) -> Result<(), Wait> {
        if self.work.needs.is_empty() { Ok(()) } else { Err(Wait::Needs) }
    }

    /// [`Step::want`], then [`Step::ready`].
    pub fn require(&mut self, stream: Stream, len: usize) -> Result<(), Wait> {
        self.want(stream, len)?;
        self.ready()
    }
}

impl<R: Ring> Op<R> {
    pub fn step(&mut self, cx: &mut Step<'_, R>) -> Outcome<R::Elem> {
        match self {
            Self::Linear(op) => op.step(cx),
            Self::Unknown(op) => op.step(cx),
            Self::Product(op) => op.step(cx),
            Self::Weighted(op) => op.step(cx),
            Self::Sharpened(op) => op.step(cx),
            Self::Termwise(op) => op.step(cx),
            Self::Sum(op) => op.step(cx),
            Self::Dirichlet(op) => op.step(cx),
            Self::Compose(op) => op.step(cx),
            Self::Offline(op) => op.step(cx),
            Self::Rule(op) => op.step(cx),
            Self::Function(op) => op.step(cx),
            Self::Sequence(next) => {
                let value = next.lock().unwrap_or_else(PoisonError::into_inner)(cx.index)?;
                Ok(Made::One(Form::new(cx.ring.reduce(value))))
            }
        }
    }

    /// Coefficient `k` in the usual case, where nothing is missing, symbolic or failing.
    #[inline(always)]
    pub fn quick(
        &mut self,
        ring: &R,
        stores: &[Store<R::Elem>],
        work: &mut Commons<R>,
        k: usize,
    ) -> Option<R::Elem> {
        match self {
            Self::Product(op) => op.quick(stores, work, k),
            Self::Termwise(op) => op.quick(ring, stores, k),
            Self::Dirichlet(op) => op.quick(ring, stores, k),
            Self::Sum(op) if k < op.complete => {
                op.body.quick(ring, stores, &mut work.reciprocals, k)
            }
            _ => self.linear(k)?.quick(ring, stores, &mut work.reciprocals, k),
        }
    }

    /// The linear combination that gives coefficient `k`, and all later ones.
    #[inline(always)]
    pub fn linear(&self, k: usize) -> Option<&Linear<R::Elem>> {
        match self {
            Self::Linear(op) if k > 0 => Some(op),
            Self::Unknown(op) if k >= op.explicit_from => op.body.as_ref(),
            _ => None,
        }
    }

    /// The linear combination that the node is or has, for any coefficient.
    pub fn body(&self) -> Option<&Linear<R::Elem>> {
        self.linear(usize::MAX)
    }

    pub fn body_mut(&mut self) -> Option<&mut Linear<R::Elem>> {
        match self {
            Self::Linear(op) => Some(op),
            Self::Unknown(op) => op.body.as_mut(),
            _ => None,
        }
    }

    /// The nodes that this one reads, as far as they are known.
    pub fn inputs(&self) -> Vec<NodeId> {
        match self {
            Self::Linear(op) => op.inputs(),
            Self::Unknown(op) => op.body.as_ref().map(Linear::inputs).unwrap_or_default(),
            Self::Sum(op) => op.body.inputs(),
            Self::Product(op) => op.inputs(),
            Self::Weighted(op) => op.inputs(),
            Self::Sharpened(op) => op.inputs(),
            Self::Termwise(op) => op.inputs(),
            Self::Dirichlet(op) => op.operands.map(|stream| stream.node).to_vec(),
            Self::Compose(op) => op.inputs(),
            Self::Offline(op) => op.inputs(),
            Self::Rule(op) => op.read.clone(),
            Self::Function(op) => vec![op.argument.node],
            Self::Sequence(_) => Vec::new(),
        }
    }
}
