//! Expressions as the user wrote them. Nothing here reads a coefficient.

use super::reader::Reader;
use super::{Elementary, SeriesId, System};
use crate::function::Differentiable;
use crate::hash::QuickMap;
use crate::ring::Ring;
use crate::{Error, ErrorKind, Result};
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::sync::{Arc, Mutex};

/// The most expressions, and the most nodes, that one system holds.
pub(super) const MAX_NODES: usize = 1 << 20;

pub(super) type ExprId = usize;
pub(super) type Span = Option<Range<usize>>;
pub(super) type SequenceFn<E> = Arc<Mutex<dyn FnMut(usize) -> Result<E> + Send>>;
pub(super) type RuleFn<R> =
    Arc<Mutex<dyn FnMut(usize, &Reader<'_, R>) -> Result<<R as Ring>::Elem> + Send>>;
pub(super) type TermFn<R> = Arc<Mutex<dyn FnMut(&System<R>, usize) -> Result<SeriesId> + Send>>;
pub(super) type UserFn<R> = Arc<dyn Differentiable<R> + Send + Sync>;

/// An operation. A number in it is an index into the matching table of [`Graph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Opcode {
    X,
    Integer(i64),
    Payload(usize),
    Unknown(usize),
    Add,
    Sub,
    Mul,
    Div,
    /// The operands are the base and a suggested root of its leading coefficient.
    Power(usize),
    Apply(Elementary),
    Derivative,
    Integral,
    Compose,
    Revert,
    Termwise,
    Binomial,
    Dirichlet,
    EulerProduct,
    Totients,
    Coefficient(usize),
    #[cfg(feature = "equation")]
    Skip(usize),
    /// The operand, which must have no constant term.
    Positive,
}

/// What an expression holds that cannot be compared or hashed.
#[derive(Clone)]
pub(super) enum Payload<R: Ring> {
    Constant(R::Elem),
    Data(Arc<Vec<R::Elem>>),
    Sequence(SequenceFn<R::Elem>),
    Rule(Arc<str>, RuleFn<R>),
    Function(UserFn<R>),
    Sum { term: TermFn<R>, needed: SequenceFn<usize> },
    Failure(Error),
}

pub(super) struct Vertex {
    pub kind: Opcode,
    pub operands: [Option<ExprId>; 2],
    pub span: Span,
    /// How many expressions have this one as an operand.
    pub uses: u32,
    /// Whether an unknown or a rule occurs in it, outside the terms of sums.
    pub has_unknown: bool,
}

pub(super) struct Declared<E> {
    pub name: String,
    pub expr: ExprId,
    pub definition: Option<(ExprId, Span)>,
    pub given: BTreeMap<usize, E>,
}

pub(super) struct Graph<R: Ring> {
    pub exprs: Vec<Vertex>,
    pub payloads: Vec<Payload<R>>,
    pub exponents: Vec<(i128, u64)>,
    pub unknowns: Vec<Declared<R::Elem>>,
    /// Expressions that must be zero.
    pub equations: Vec<(ExprId, Span)>,
    /// The terms that each sum has given so far, by payload.
    pub terms: HashMap<usize, Vec<ExprId>>,
    pub origin: Span,
    shared: QuickMap<(Opcode, [Option<ExprId>; 2]), ExprId>,
    exponent_ids: HashMap<(i128, u64), usize>,
    /// Constants by their printed form, since elements have no hash.
    constants: HashMap<String, usize>,
}

/// The expression that stands for any past the size limit.
pub(super) const TOO_LARGE: ExprId = 0;
/// The expression that stands for a series of another system.
pub(super) const FOREIGN: ExprId = 1;

pub(crate) fn too_large() -> Error {
    Error::exceeded("the system is too large", MAX_NODES, "operations")
}

pub(super) fn foreign() -> Error {
    Error::new(ErrorKind::InvalidArgument, "the series belongs to another system")
}

/// Points `error` at `span`, unless it has a place already.
pub(super) fn locate(error: Error, span: &Span) -> Error {
    match span {
        Some(span) => error.at_span(span.clone()),
        None => error,
    }
}

impl<R: Ring> Graph<R> {
    pub fn new() -> Self {
        let mut graph = Self {
            exprs: Vec::new(),
            payloads: Vec::new(),
            exponents: Vec::new(),
            unknowns: Vec::new(),
            equations: Vec::new(),
            terms: HashMap::new(),
            origin: None,
            shared: QuickMap::default(),
            exponent_ids: HashMap::new(),
            constants: HashMap::new(),
        };
        graph.holding(Payload::Failure(too_large()), None);
        graph.holding(Payload::Failure(foreign()), None);
        graph
    }

    /// The expression with this operation and these operands, made if it is new.
    pub fn intern(&mut self, kind: Opcode, mut operands: [Option<ExprId>; 2]) -> ExprId {
        if matches!(kind, Opcode::Add | Opcode::Mul | Opcode::Termwise | Opcode::Binomial) {
            operands.sort_unstable();
        }
        if let Some(&id) = self.shared.get(&(kind, operands)) {
            return id;
        }
        let id = self.exprs.len();
        if id >= MAX_NODES {
            return TOO_LARGE;
        }
        let mut has_unknown = match kind {
            Opcode::Payload(index) => matches!(self.payloads[index], Payload::Rule(..)),
            kind => matches!(kind, Opcode::Unknown(_)),
        };
        for operand in operands.into_iter().flatten() {
            self.exprs[operand].uses += 1;
            has_unknown |= self.exprs[operand].has_unknown;
        }
        self.exprs.push(Vertex { kind, operands, span: self.origin.clone(), uses: 0, has_unknown });
        self.shared.insert((kind, operands), id);
        id
    }

    pub fn holding(&mut self, payload: Payload<R>, operand: Option<ExprId>) -> ExprId {
        self.payloads.push(payload);
        self.intern(Opcode::Payload(self.payloads.len() - 1), [operand, None])
    }

    pub fn constant(&mut self, value: R::Elem) -> ExprId {
        let key = format!("{value:?}");
        if let Some(&index) = self.constants.get(&key)
            && matches!(&self.payloads[index], Payload::Constant(known) if *known == value)
        {
            return self.intern(Opcode::Payload(index), [None; 2]);
        }
        self.constants.insert(key, self.payloads.len());
        self.holding(Payload::Constant(value), None)
    }

    pub fn exponent(&mut self, numerator: i128, denominator: u64) -> usize {
        *self.exponent_ids.entry((numerator, denominator)).or_insert_with(|| {
            self.exponents.push((numerator, denominator));
            self.exponents.len() - 1
        })
    }
}
