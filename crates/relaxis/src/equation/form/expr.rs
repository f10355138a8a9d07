//! Expressions, with every name and index resolved.

use std::sync::Arc;

use super::{Affine, NameId};
use crate::equation::Span;
use crate::equation::builtins::{Builtin, Meaning};
use crate::equation::limits::MAX_INDICES;
use crate::ring::exact::big::RBig;

/// The position of a variable in [`Model::variables`](super::Model::variables).
pub(crate) type VariableId = usize;

/// The variable whose powers count the terms.
pub(crate) const X: VariableId = 0;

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
    /// Whether a term of a sequence or a coefficient of a series occurs.
    pub has_terms: bool,
    /// Whether the second variable is written here. A name may hold it too.
    pub has_parameter: bool,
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
    Decimal(RBig),
    Pi,
    Variable(VariableId),
    /// A summation or recurrence index, by slot.
    Index(usize),
    Series(NameId),
    /// A term of a sequence or an input, with its indices.
    Term(NameId, Vec<Expr>),
    /// A coefficient of a series, which is 0 at a negative index. A scaled one is times index!.
    Coefficient {
        variable: VariableId,
        series: Expr,
        index: Expr,
        is_scaled: bool,
    },
    /// A series, with the second expression in place of the variable.
    Substitute(VariableId, Expr, Expr),
    /// A series, and how many times it is differentiated.
    Derivative(VariableId, Expr, Expr),
    /// The integral from 0.
    Integral(VariableId, Expr),
    Add(Vec<Operand>),
    Multiply(Vec<Operand>),
    Power(Expr, Expr),
    Call(&'static Builtin, Vec<Expr>),
    /// 1 if the relation holds, and otherwise 0.
    Compare(Comparison, Expr, Expr),
    /// The second expression where the first is not 0, and elsewhere the third.
    If(Expr, Expr, Expr),
    Fold(Fold),
    Shortcut(Shortcut),
    /// The second variable, y. It counts as a number, since coefficients are polynomials in it.
    Parameter,
    /// An operation in y on a number, or on each coefficient of a series, and its operand.
    Along(Along, Expr, Expr),
    /// An entry of a table, by row and column.
    Entry(NameId, Expr, Expr),
    /// A member of a family of series.
    Member(NameId, Expr),
    /// A coefficient of a Laurent series that is expanded by itself, since it may depend on indices.
    Extract(Expr, Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Along {
    /// With the operand in place of y.
    At,
    /// The operand says how many times.
    Derivative,
    /// From 0.
    Integral,
    /// Of y to the operand.
    Coefficient,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
}

/// A sum or a product over an index.
#[derive(Clone, Debug)]
pub(crate) struct Fold {
    pub is_product: bool,
    pub slot: usize,
    pub extent: Extent,
    /// An index for which this is 0 is left out.
    pub filter: Option<Expr>,
    pub body: Expr,
    /// From a rewrite: terms whose sum is the body, or for a product, its logarithm.
    pub patterns: Option<Arc<[Pattern]>>,
}

/// The values of an index. Every bound is an integer.
#[derive(Clone, Debug)]
pub(crate) enum Extent {
    /// From the first to the last, both included.
    Between(Expr, Expr),
    /// From a start, in steps of 1 or −1, without end.
    Endless(Expr, i64),
    /// The positive divisors of a number.
    Divisors(Expr),
}

/// w · x^s · F(r · x^m), where F does not depend on the index, and a missing part is 1.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub weight: Expr,
    pub shift: Option<Expr>,
    pub dilation: Option<Dilation>,
}

/// F(r · x^m).
#[derive(Clone, Debug)]
pub(crate) struct Dilation {
    /// F, as a series in x.
    pub function: Expr,
    pub ratio: Option<Expr>,
    pub stride: Expr,
}

/// From a rewrite: a sum of numbers, and a form of it in coefficients of series, which is equal
/// once the index in `slot` has reached `from`, wherever it has a value.
#[derive(Clone, Debug)]
pub(crate) struct Shortcut {
    pub plain: Expr,
    pub fast: Expr,
    pub slot: usize,
    pub from: i64,
    /// The method and its cost, in words.
    pub method: (&'static str, &'static str),
}

impl Operand {
    pub fn plain(expr: Expr) -> Self {
        Self { inverted: false, expr }
    }

    pub fn inverse(expr: Expr) -> Self {
        Self { inverted: true, expr }
    }
}

impl Comparison {
    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
        }
    }
}

impl Fold {
    pub fn sum(slot: usize, extent: Extent, body: Expr) -> Self {
        Self { is_product: false, slot, extent, filter: None, body, patterns: None }
    }

    /// Whether only its end depends on some index, and no term occurs.
    pub fn is_partial(&self) -> bool {
        let Extent::Between(first, last) = &self.extent else { return false };
        last.indices & !(first.indices | self.body.indices) != 0
            && !self.body.has_terms
            && self.filter.is_none()
    }

    /// The series and index of each factor, if this is Σ u(k + c)·v(d − k) for coefficients u and v.
    pub fn scalar_product(&self) -> Option<[(&Expr, &Expr); 2]> {
        let (Kind::Multiply(factors), Extent::Between(..), None, false) =
            (&self.body.kind, &self.extent, &self.filter, self.is_product)
        else {
            return None;
        };
        let factor = |i: usize, slope| match &factors[i].expr.kind {
            Kind::Coefficient { series, index, is_scaled: false, .. } if !factors[i].inverted => {
                (Affine::of(index)?.slopes[self.slot] == slope).then_some((series, index))
            }
            _ => None,
        };
        (factors.len() == 2).then(|| Some([factor(0, 1)?, factor(1, -1)?]))?
    }
}

/// Lists the children of a `Kind`, by shared or by mutable reference.
macro_rules! children {
    ($kind:expr, $iter:ident $(, $mutable:tt)?) => {
        match $kind {
            Kind::Integer(_) | Kind::Decimal(_) | Kind::Pi | Kind::Parameter => vec![],
            Kind::Variable(_) | Kind::Index(_) | Kind::Series(_) => vec![],
            Kind::Integral(_, inner) | Kind::Member(_, inner) => vec![inner],
            Kind::Along(_, a, b) | Kind::Entry(_, a, b) | Kind::Extract(a, b) => vec![a, b],
            Kind::Substitute(_, a, b) | Kind::Derivative(_, a, b) | Kind::Compare(_, a, b) => vec![a, b],
            Kind::Power(a, b) | Kind::Coefficient { series: a, index: b, .. } => vec![a, b],
            Kind::Shortcut(Shortcut { plain, fast, .. }) => vec![plain, fast],
            Kind::If(a, b, c) => vec![a, b, c],
            Kind::Add(list) | Kind::Multiply(list) => list.$iter().map(|o| &$($mutable)? o.expr).collect(),
            Kind::Term(_, list) | Kind::Call(_, list) => list.$iter().collect(),
            Kind::Fold(Fold { extent, filter, body, .. }) => {
                let bounds = match extent {
                    Extent::Between(first, last) => vec![first, last],
                    Extent::Endless(bound, _) | Extent::Divisors(bound) => vec![bound],
                };
                bounds.into_iter().chain(filter).chain([body]).collect()
            }
        }
    };
}

impl Kind {
    pub fn children(&self) -> Vec<&Expr> {
        children!(self, iter)
    }

    /// The expression with this operation at its root.
    pub fn at(self, span: &Span) -> Expr {
        let (mut indices, mut depth, mut size) = (0, 1, 1usize);
        let (mut is_series, mut has_names, mut has_terms) = (false, false, false);
        let mut has_parameter = matches!(self, Self::Parameter | Self::Along(..));
        for child in self.children() {
            has_parameter |= child.has_parameter;
            indices |= child.indices;
            is_series |= child.is_series;
            has_names |= child.has_names;
            has_terms |= child.has_terms;
            depth = depth.max(child.depth + 1);
            size = size.saturating_add(child.size);
        }
        match &self {
            Self::Index(slot) => indices = 1 << slot,
            Self::Fold(fold) => indices &= !(1 << fold.slot),
            Self::Series(_) | Self::Member(..) => (is_series, has_names) = (true, true),
            Self::Term(..) | Self::Entry(..) => (has_terms, has_names) = (true, true),
            Self::Extract(..) => (has_terms, is_series) = (has_terms || has_names, false),
            Self::Coefficient { .. } => (has_terms, is_series) = (true, false),
            Self::Shortcut(Shortcut { plain, .. }) => has_terms = plain.has_terms,
            Self::Variable(_) | Self::Derivative(..) | Self::Integral(..) => is_series = true,
            Self::Call(function, _) => {
                is_series |= matches!(function.meaning, Meaning::Operator(_))
            }
            _ => {}
        }
        let span = span.clone();
        Arc::new(Node {
            kind: self,
            span,
            indices,
            is_series,
            has_names,
            has_terms,
            has_parameter,
            depth,
            size,
        })
    }
}

impl Node {
    /// Whether the index in `slot` is free here.
    pub fn uses(&self, slot: usize) -> bool {
        self.indices >> slot & 1 == 1
    }

    /// Calls `visit` on this node and on each below it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Node)) {
        visit(self);
        self.kind.children().into_iter().for_each(|child| child.walk(visit));
    }

    /// Whether this node or one below it passes the test.
    pub fn any(&self, test: &dyn Fn(&Node) -> bool) -> bool {
        test(self) || self.kind.children().into_iter().any(|child| child.any(test))
    }

    /// The same operation on changed children.
    pub fn map(&self, change: &mut dyn FnMut(&Expr) -> Expr) -> Expr {
        let mut kind = self.kind.clone();
        let children: Vec<&mut Expr> = children!(&mut kind, iter_mut, mut);
        children.into_iter().for_each(|child| *child = change(child));
        kind.at(&self.span)
    }

    /// The meaning and the arguments of a call.
    pub fn call(&self) -> Option<(Meaning, &[Expr])> {
        let Kind::Call(function, arguments) = &self.kind else { return None };
        Some((function.meaning, arguments))
    }

    /// The same with `change` applied to the outermost nodes for which it gives something.
    pub fn replaced(self: &Expr, change: &dyn Fn(&Expr) -> Option<Expr>) -> Expr {
        match change(self) {
            None if self.depth > 1 => self.map(&mut |child| child.replaced(change)),
            changed => changed.unwrap_or_else(|| self.clone()),
        }
    }

    /// Whether two expressions are the same, wherever they stand.
    pub fn equals(&self, other: &Node) -> bool {
        let pairs = self.kind.children().into_iter().zip(other.kind.children());
        self.resembles(other) && { pairs }.all(|(a, b)| a.equals(b))
    }

    /// Whether two expressions have the same operation at their roots, on as many children.
    pub fn resembles(&self, other: &Node) -> bool {
        use Kind::*;
        let signs = |list: &[Operand]| list.iter().map(|o| o.inverted).collect::<Vec<_>>();
        let outline = |fold: &super::Fold| {
            let step = if let Extent::Endless(_, step) = fold.extent { step } else { 0 };
            (fold.is_product, fold.slot, std::mem::discriminant(&fold.extent), step)
        };
        let same_root = match (&self.kind, &other.kind) {
            (Integer(a), Integer(b)) => a == b,
            (Decimal(a), Decimal(b)) => a == b,
            (Variable(a), Variable(b)) | (Index(a), Index(b)) | (Series(a), Series(b)) => a == b,
            (Term(a, _), Term(b, _)) | (Integral(a, _), Integral(b, _)) => a == b,
            (Entry(a, ..), Entry(b, ..)) | (Member(a, _), Member(b, _)) => a == b,
            (Along(a, ..), Along(b, ..)) => a == b,
            (Substitute(a, ..), Substitute(b, ..)) | (Derivative(a, ..), Derivative(b, ..)) => {
                a == b
            }
            (
                Coefficient { variable: x, is_scaled: a, .. },
                Coefficient { variable: y, is_scaled: b, .. },
            ) => (x, a) == (y, b),
            (Add(a), Add(b)) | (Multiply(a), Multiply(b)) => signs(a) == signs(b),
            (Call(f, _), Call(g, _)) => f.name() == g.name(),
            (Compare(a, ..), Compare(b, ..)) => a == b,
            (Fold(a), Fold(b)) => outline(a) == outline(b),
            (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
        };
        same_root && self.kind.children().len() == other.kind.children().len()
    }

    /// The names that occur, in order, with repeats.
    pub fn names(&self) -> Vec<NameId> {
        let mut names = Vec::new();
        self.walk(&mut |node| {
            if let Kind::Series(name)
            | Kind::Term(name, _)
            | Kind::Entry(name, ..)
            | Kind::Member(name, _) = node.kind
            {
                names.push(name);
            }
        });
        names
    }

    /// Whether a named series occurs.
    pub fn has_series(&self) -> bool {
        self.has_names && self.any(&|node| matches!(node.kind, Kind::Series(_)))
    }

    /// The value of a fraction that is written out.
    pub fn fraction(&self) -> Option<RBig> {
        match &self.kind {
            Kind::Integer(value) => Some((*value).into()),
            Kind::Decimal(value) => Some(value.clone()),
            _ if self.size > 16 => None,
            Kind::Call(function, arguments) if matches!(function.meaning, Meaning::Abs) => {
                arguments[0].fraction().map(|value| &value * value.signum())
            }
            Kind::Add(terms) => terms.iter().try_fold(RBig::ZERO, |sum, term| {
                let value = term.expr.fraction()?;
                Some(if term.inverted { sum - value } else { sum + value })
            }),
            Kind::Multiply(factors) => factors.iter().try_fold(RBig::ONE, |product, factor| {
                let value =
                    factor.expr.fraction().filter(|own| !factor.inverted || !own.is_zero())?;
                Some(if factor.inverted { product / value } else { product * value })
            }),
            _ => None,
        }
    }

    /// Whether the value is an integer by its form alone.
    pub fn is_whole(&self) -> bool {
        let all = || self.kind.children().into_iter().all(|child| child.is_whole());
        match &self.kind {
            Kind::Integer(_) | Kind::Index(_) | Kind::Compare(..) => true,
            Kind::Add(_) | Kind::If(..) => all(),
            Kind::Multiply(factors) => factors.iter().all(|factor| !factor.inverted) && all(),
            Kind::Power(base, exponent) => {
                matches!(exponent.kind, Kind::Integer(0..)) && base.is_whole()
            }
            Kind::Call(function, _) => match function.meaning {
                Meaning::Rounding(_) => true,
                Meaning::Abs | Meaning::Min | Meaning::Max | Meaning::Mod | Meaning::Binomial => {
                    all()
                }
                _ => false,
            },
            _ => false,
        }
    }
}
