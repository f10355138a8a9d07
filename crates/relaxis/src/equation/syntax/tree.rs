//! Expressions, with their names resolved.

use std::{ops::Range, sync::Arc};

use super::{Function, limits::MAX_INDICES};
use crate::ring::exact::big::RBig;

/// Bytes of the text.
pub(crate) type Span = Range<usize>;

/// The position of a name in [`Model::names`](super::Model::names).
pub(crate) type NameId = usize;

/// The value of each index in scope, by slot: the number of indices bound outside it.
pub(crate) type Indices = [i64; MAX_INDICES];

/// A shared expression. Sums and products are flat, so its depth follows the nesting of the text.
pub(crate) type Expr = Arc<Node>;

/// An operation, with a summary of what lies under it.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub kind: Kind,
    pub span: Span,
    /// One bit for each slot whose index is free here.
    pub indices: u16,
    /// Whether this is a series rather than a number.
    pub is_series: bool,
    /// Whether a named series, sequence or input occurs.
    pub has_names: bool,
    /// Whether a term such as `a(n)` occurs.
    pub has_terms: bool,
    pub depth: usize,
    /// The number of nodes, with shared ones counted each time.
    pub size: usize,
}

/// An operand of a flat sum or product; an inverted one is subtracted, or divided by.
#[derive(Clone, Debug)]
pub(crate) struct Operand {
    pub inverted: bool,
    pub expr: Expr,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Integer(i64),
    /// A literal that is not an `i64`.
    Rational(RBig),
    Pi,
    /// The variable of the series.
    Variable,
    /// A summation or recurrence index, by slot.
    Index(usize),
    Series(NameId),
    /// A term of a sequence, an input or a series.
    Term(NameId, Expr),
    /// A series, with the second expression in place of the variable.
    Substitute(Expr, Expr),
    Add(Vec<Operand>),
    Multiply(Vec<Operand>),
    Power(Expr, Expr),
    Call(Function, Vec<Expr>),
    /// A series, and how many times it is differentiated.
    Derivative(Expr, Expr),
    Integral(Expr),
    Fold(Fold),
}

/// A sum or a product over an index.
#[derive(Clone, Debug)]
pub(crate) struct Fold {
    pub is_product: bool,
    pub slot: usize,
    pub domain: Domain,
    /// An index for which this is 0 is left out.
    pub filter: Option<Expr>,
    pub body: Expr,
}

/// The values of an index.
#[derive(Clone, Debug)]
pub(crate) enum Domain {
    /// The integers between two numbers, both included.
    Between(Expr, Expr),
    /// The integers from a start, in steps of 1 or −1, without end.
    Endless(Expr, i64),
    /// The positive divisors of an integer.
    Divisors(Expr),
}

impl Operand {
    pub fn plain(expr: Expr) -> Self {
        Self { inverted: false, expr }
    }

    pub fn inverse(expr: Expr) -> Self {
        Self { inverted: true, expr }
    }
}

impl Domain {
    pub fn bounds(&self) -> Vec<&Expr> {
        match self {
            Self::Between(first, last) => vec![first, last],
            Self::Endless(bound, _) | Self::Divisors(bound) => vec![bound],
        }
    }
}

impl Kind {
    pub fn derivative(series: Expr) -> Self {
        let once = Self::Integer(1).at(series.span.clone());
        Self::Derivative(series, once)
    }

    pub fn children(&self) -> Vec<&Expr> {
        match self {
            Self::Integer(_) | Self::Rational(_) | Self::Pi => vec![],
            Self::Variable | Self::Index(_) | Self::Series(_) => vec![],
            Self::Term(_, inner) | Self::Integral(inner) => vec![inner],
            Self::Substitute(a, b) | Self::Power(a, b) | Self::Derivative(a, b) => vec![a, b],
            Self::Add(list) | Self::Multiply(list) => list.iter().map(|o| &o.expr).collect(),
            Self::Call(_, arguments) => arguments.iter().collect(),
            Self::Fold(fold) => {
                fold.domain.bounds().into_iter().chain(&fold.filter).chain([&fold.body]).collect()
            }
        }
    }

    /// The expression with this operation at its root.
    pub fn at(self, span: Span) -> Expr {
        let mut node = Node {
            kind: Self::Pi,
            span,
            indices: 0,
            is_series: false,
            has_names: false,
            has_terms: false,
            depth: 1,
            size: 1,
        };
        for child in self.children() {
            node.indices |= child.indices;
            node.is_series |= child.is_series;
            node.has_names |= child.has_names;
            node.has_terms |= child.has_terms;
            node.depth = node.depth.max(child.depth + 1);
            node.size = node.size.saturating_add(child.size);
        }
        match &self {
            Self::Index(slot) => node.indices = 1 << slot,
            Self::Fold(fold) => node.indices &= !(1 << fold.slot),
            Self::Series(_) => (node.is_series, node.has_names) = (true, true),
            Self::Term(..) => (node.has_terms, node.has_names) = (true, true),
            Self::Variable | Self::Derivative(..) | Self::Integral(_) => node.is_series = true,
            Self::Call(function, _) => node.is_series |= function.is_operator(),
            _ => {}
        }
        node.kind = self;
        Arc::new(node)
    }
}

impl Node {
    /// Whether the index in `slot` is free here.
    pub fn uses(&self, slot: usize) -> bool {
        self.indices >> slot & 1 == 1
    }

    /// Calls `visit` on this node and on each below it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        visit(self);
        for child in self.kind.children() {
            child.walk(visit);
        }
    }

    /// Whether this node or one below it passes the test.
    pub fn any(&self, test: &impl Fn(&Node) -> bool) -> bool {
        test(self) || self.kind.children().into_iter().any(|child| child.any(test))
    }

    /// Whether two expressions are the same, wherever they stand. Sums and products never are.
    pub fn equals(&self, other: &Node) -> bool {
        let signs = |list: &[Operand]| list.iter().map(|o| o.inverted).collect::<Vec<_>>();
        let same_root = match (&self.kind, &other.kind) {
            (Kind::Integer(a), Kind::Integer(b)) => a == b,
            (Kind::Rational(a), Kind::Rational(b)) => a == b,
            (Kind::Index(a), Kind::Index(b))
            | (Kind::Series(a), Kind::Series(b))
            | (Kind::Term(a, _), Kind::Term(b, _)) => a == b,
            (Kind::Add(a), Kind::Add(b)) | (Kind::Multiply(a), Kind::Multiply(b)) => {
                signs(a) == signs(b)
            }
            (Kind::Call(f, a), Kind::Call(g, b)) => f == g && a.len() == b.len(),
            (Kind::Fold(_), _) => false,
            (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
        };
        same_root
            && self.kind.children().into_iter().zip(other.kind.children()).all(|(a, b)| a.equals(b))
    }

    /// The names that occur, in order, with repeats.
    pub fn names(&self) -> Vec<NameId> {
        let mut names = Vec::new();
        self.walk(&mut |node| {
            if let Kind::Series(name) | Kind::Term(name, _) = node.kind {
                names.push(name);
            }
        });
        names
    }
}

/// The product of some factors: 1 if there are none.
pub(crate) fn product(mut factors: Vec<Operand>, span: Span) -> Expr {
    match factors.as_slice() {
        [] => Kind::Integer(1).at(span),
        [Operand { inverted: false, .. }] => factors.remove(0).expr,
        _ => Kind::Multiply(factors).at(span),
    }
}

/// `expr + offset`.
pub(crate) fn plus(expr: &Expr, offset: i64) -> Expr {
    let offset = Kind::Integer(offset).at(expr.span.clone());
    Kind::Add(vec![Operand::plain(expr.clone()), Operand::plain(offset)]).at(expr.span.clone())
}

/// `a − b`.
pub(crate) fn minus(a: &Expr, b: &Expr) -> Expr {
    Kind::Add(vec![Operand::plain(a.clone()), Operand::inverse(b.clone())]).at(a.span.clone())
}

/// `−expr`.
pub(crate) fn negative(expr: Expr, span: Span) -> Expr {
    match expr.kind {
        Kind::Integer(value) if value != i64::MIN => Kind::Integer(-value).at(span),
        _ => Kind::Add(vec![Operand::inverse(expr)]).at(span),
    }
}

/// The factors of an expression, through nested products and signs.
pub(crate) fn factors(expr: &Expr) -> Vec<Operand> {
    fn gather(expr: &Expr, inverted: bool, list: &mut Vec<Operand>) {
        match &expr.kind {
            Kind::Multiply(inner) => {
                inner.iter().for_each(|o| gather(&o.expr, inverted != o.inverted, list));
            }
            Kind::Add(inner) if inner.len() == 1 && inner[0].inverted => {
                list.push(Operand::plain(Kind::Integer(-1).at(expr.span.clone())));
                gather(&inner[0].expr, inverted, list);
            }
            _ => list.push(Operand { inverted, expr: expr.clone() }),
        }
    }
    let mut list = Vec::new();
    gather(expr, false, &mut list);
    list
}
