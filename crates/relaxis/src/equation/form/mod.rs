//! The typed form: what a text says, once each name has a role. It prints back as a text that has
//! only one reading.

mod build;
mod expr;
mod growth;
mod linear;
mod print;

use std::sync::Arc;

pub(crate) use build::*;
pub(crate) use expr::*;
pub(crate) use growth::{Line, ends, eventually};
pub(crate) use linear::Affine;

use super::builtins::Meaning;
use super::{Note, Span};

/// The position of a name in [`Model::names`].
pub(crate) type NameId = usize;

#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub text: Arc<str>,
    /// The inputs come first, in the order given.
    pub names: Vec<Name>,
    /// The letters of the variables, or none if the text has none.
    pub variables: Vec<String>,
    pub equations: Vec<Equation>,
    pub initials: Vec<Initial>,
    pub rules: Vec<Recurrence>,
    pub subject: Subject,
    /// Whether term n is printed times n!.
    pub egf: bool,
    /// The m of the lowest `O(x^m)` in the text.
    pub precision: Option<i64>,
    pub warnings: Vec<Note>,
}

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Known numbers, which serve as a series and as a sequence.
    Input,
    Series,
    Sequence,
}

/// An equation between series.
#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub left: Expr,
    pub right: Expr,
    /// The series that stands alone on the left, if this is the first equation where it does.
    pub defines: Option<NameId>,
    pub span: Span,
}

/// A given term of a sequence or coefficient of a series. A scaled one is given times index!.
#[derive(Clone, Debug)]
pub(crate) struct Initial {
    pub name: NameId,
    pub index: i64,
    pub is_scaled: bool,
    pub value: Expr,
    pub span: Span,
}

/// An equation for term `stride · n + offset` of a sequence, where n is the index in slot 0.
#[derive(Clone, Debug)]
pub(crate) struct Recurrence {
    pub name: NameId,
    pub stride: i64,
    pub offset: i64,
    pub left: Expr,
    pub right: Expr,
    /// Whether the left side is anything but that term.
    pub is_implicit: bool,
    /// The rule holds where this is not 0.
    pub guard: Option<Expr>,
    /// Whether the rule holds only where no other does.
    pub otherwise: bool,
    pub span: Span,
}

/// What is printed.
#[derive(Clone, Debug)]
pub(crate) enum Subject {
    Name(NameId),
    Expression(Expr),
}

/// The longest piece of the text that a message quotes whole.
const LONGEST_QUOTE: usize = 48;

/// A piece of a text on one line, with the middle of a long one left out.
pub(crate) fn quote(text: &str, span: &Span) -> String {
    let piece = text.get(span.clone()).unwrap_or_default().trim();
    let plain = |c: char| if c.is_whitespace() { ' ' } else { c };
    if piece.chars().nth(LONGEST_QUOTE).is_none() {
        return piece.chars().map(plain).collect();
    }
    let tail: Vec<char> = piece.chars().rev().take(LONGEST_QUOTE / 3).collect();
    let head = piece.chars().take(LONGEST_QUOTE / 2);
    head.chain(" … ".chars()).chain(tail.into_iter().rev()).map(plain).collect()
}

impl Recurrence {
    /// Where several rules hold, those of the lowest rank count.
    pub fn rank(&self) -> u8 {
        if self.otherwise { 2 } else { self.guard.is_none().into() }
    }

    /// The expressions that are evaluated for a term.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        self.is_implicit.then_some(&self.left).into_iter().chain([&self.right]).chain(&self.guard)
    }

    pub fn is_recursive(&self) -> bool {
        self.parts().any(|part| part.names().contains(&self.name))
    }
}

impl Model {
    /// Every expression in the problem.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let bare = if let Subject::Expression(expr) = &self.subject { Some(expr) } else { None };
        let equations =
            self.equations.iter().flat_map(|equation| [&equation.left, &equation.right]);
        let rules = self.rules.iter().flat_map(Recurrence::parts);
        equations.chain(rules).chain(self.initials.iter().map(|initial| &initial.value)).chain(bare)
    }

    /// Whether a floor, a comparison or an index depends on a term, which rounding would spoil.
    pub fn needs_exact_terms(&self) -> bool {
        let needs = |node: &Node| match &node.kind {
            Kind::Term(_, indices) => indices.iter().any(|index| index.has_terms),
            Kind::Call(function, _) => {
                let is_continuous =
                    matches!(function.meaning, Meaning::Min | Meaning::Max | Meaning::Abs);
                node.has_terms
                    && (function.is_discrete() && !is_continuous || function.name() == "binomial")
            }
            kind => matches!(kind, Kind::Compare(..)) && node.has_terms,
        };
        self.expressions().any(|expr| expr.has_terms && expr.any(&needs))
    }

    pub fn name(&self, id: NameId) -> &str {
        &self.names[id].text
    }

    pub fn role(&self, id: NameId) -> Role {
        self.names[id].role
    }

    pub fn rules_of(&self, name: NameId) -> impl Iterator<Item = &Recurrence> {
        self.rules.iter().filter(move |rule| rule.name == name)
    }

    pub fn quote(&self, span: &Span) -> String {
        quote(&self.text, span)
    }
}
