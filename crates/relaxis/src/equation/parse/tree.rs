//! The text as a tree, before any name has a role.

use std::fmt;

use crate::equation::Span;
use crate::ring::exact::big::RBig;

/// What a node is. Its children are given in brackets.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Syntax<'a> {
    Number(Box<RBig>),
    Name(&'a str),
    /// `...`, or a part that is left out.
    Dots,
    /// The items in a bracket. With `_` it is a subscript, and with `⟨` a series as a list or cut short.
    Group(char),
    /// Terms, of which those after the first may be `Minus`.
    Sum,
    Minus,
    /// Factors, each as it is after a `*`, or inside one of the next four.
    Product,
    Over,
    Quotient,
    Mod,
    Beside,
    Power,
    /// [head, group]: a call, or a product if the head is no function.
    Call,
    /// [of, order, variable or `Dots`].
    Derivative,
    /// [body, variable or `Dots`], and the two ends if it has them.
    Integral,
    /// [of, variable, value].
    Substitute,
    /// [monomial, series]: `[x^n] f`.
    Coefficient,
    /// `n!` or `n!!`, by the name of its function.
    Postfix(&'static str),
    /// [body, ranges and conditions…]. An open one has no bracket that ends its body.
    Fold {
        is_product: bool,
        is_open: bool,
    },
    /// [body, ranges and conditions…]: `f for k in …`.
    Generator,
    /// [first, last], and a step if it has one.
    Range,
    /// Operands, with these signs between them.
    Relation(Vec<&'static str>),
    /// [expression or relation, modulus]: `… (mod m)`.
    Modulo,
    All,
    Any,
    Not,
    /// [condition, value, condition, value…], and the value for the rest if there is one.
    Cases,
}

#[derive(Clone, Debug)]
pub(crate) struct Tree<'a> {
    pub syntax: Syntax<'a>,
    pub children: Vec<Tree<'a>>,
    pub span: Span,
    pub depth: usize,
}

/// An expression, an equation or a chain of equations.
#[derive(Clone, Debug)]
pub(crate) struct Statement<'a> {
    pub sides: Vec<Tree<'a>>,
    /// Conditions on the index of a recurrence.
    pub guards: Vec<Tree<'a>>,
    /// Whether the statement holds only where no other does.
    pub otherwise: bool,
    pub span: Span,
}

impl<'a> Syntax<'a> {
    pub fn of(self, children: impl Into<Vec<Tree<'a>>>, span: Span) -> Tree<'a> {
        let children = children.into();
        let depth = 1 + children.iter().map(|child| child.depth).max().unwrap_or(0);
        Tree { syntax: self, children, span, depth }
    }

    /// The node that covers its children, of which there must be one.
    pub fn over(self, children: impl Into<Vec<Tree<'a>>>) -> Tree<'a> {
        let children = children.into();
        let start = children.iter().map(|child| child.span.start).min().unwrap_or(0);
        let end = children.iter().map(|child| child.span.end).max().unwrap_or(0);
        self.of(children, start..end)
    }
}

impl<'a> Tree<'a> {
    pub fn integer(value: i64, span: Span) -> Self {
        Syntax::Number(Box::new(value.into())).of([], span)
    }

    /// The call of a function by name.
    pub fn call(name: &'a str, arguments: Vec<Self>, span: Span) -> Self {
        let head = Syntax::Name(name).of([], span.clone());
        Syntax::Call.of([head, Syntax::Group('(').of(arguments, span.clone())], span)
    }

    pub fn parts(&self) -> (&Syntax<'a>, &[Self]) {
        (&self.syntax, &self.children)
    }

    pub fn name(&self) -> Option<&'a str> {
        if let Syntax::Name(name) = self.syntax { Some(name) } else { None }
    }

    /// Whether this is one of the words, in any letter case.
    pub fn is_any(&self, words: &[&str]) -> bool {
        self.name().is_some_and(|name| words.iter().any(|word| word.eq_ignore_ascii_case(name)))
    }

    /// The tree without the brackets around it.
    pub fn bare(&self) -> &Self {
        match self.parts() {
            (Syntax::Group(_), [only]) => only.bare(),
            _ => self,
        }
    }

    /// The name or number with which the tree starts.
    pub fn leftmost(&self) -> &Self {
        self.children.first().map_or(self, Self::leftmost)
    }

    /// The value of a whole number that is written out, with its sign.
    pub fn literal(&self) -> Option<i64> {
        match self.parts() {
            (Syntax::Number(value), _) if value.is_int() => value.numerator().try_into().ok(),
            (Syntax::Minus, [inner]) => Some(-inner.literal()?),
            _ => None,
        }
    }

    /// The name and the arguments of a call by name.
    pub fn called(&self) -> Option<(&'a str, &[Self])> {
        let (Syntax::Call, [head, group]) = self.parts() else { return None };
        Some((head.name()?, &group.children))
    }

    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children.iter().any(|child| child.any(test))
    }

    /// The names in the tree, in order.
    pub fn names(&self) -> Vec<&'a str> {
        self.name().into_iter().chain(self.children.iter().flat_map(Self::names)).collect()
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.any(&|tree| tree.name() == Some(name))
    }

    /// Whether this is true or false, rather than a value.
    pub fn is_condition(&self) -> bool {
        match self.parts() {
            (Syntax::Modulo, [inner, _]) => inner.is_condition(),
            (Syntax::Relation(_) | Syntax::All | Syntax::Any | Syntax::Not, _) => true,
            _ => false,
        }
    }
}

/// Two trees are equal wherever they stand.
impl PartialEq for Tree<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.parts() == other.parts()
    }
}

impl fmt::Display for Tree<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.syntax {
            Syntax::Number(value) => write!(out, "{value}"),
            Syntax::Name(name) => write!(out, "{name}"),
            syntax => {
                write!(out, "({syntax:?}")?;
                self.children.iter().try_for_each(|child| write!(out, " {child}"))?;
                write!(out, ")")
            }
        }
    }
}
