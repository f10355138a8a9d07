//! What a text says, once each name has a role.

use std::sync::Arc;

use super::{Expr, NameId, Span, function::Builtin};
use crate::{Error, ErrorKind};

#[derive(Debug)]
pub(crate) struct Model {
    pub text: Arc<str>,
    /// The inputs come first, in the order given.
    pub names: Vec<Name>,
    pub equations: Vec<Equation>,
    pub initials: Vec<Initial>,
    pub rules: Vec<Rule>,
    pub subject: Subject,
    /// The letter of the variable in the first statement about series.
    pub variable: Option<String>,
}

#[derive(Debug)]
pub(crate) struct Name {
    pub text: String,
    pub role: Role,
}

#[derive(Clone, Debug)]
pub(crate) enum Role {
    /// Known numbers, which serve as a series and as a sequence.
    Input,
    /// A number with a name. Its uses are replaced by its value.
    Constant(Expr),
    Series,
    Sequence,
}

/// An equation between series.
#[derive(Debug)]
pub(crate) struct Equation {
    pub left: Expr,
    pub right: Expr,
    /// The series that stands alone on the left, if this is the first equation where it does.
    pub defines: Option<NameId>,
    pub span: Span,
}

/// A given term of a sequence, or a given value of a series or of a derivative at 0.
#[derive(Debug)]
pub(crate) struct Initial {
    pub name: NameId,
    /// The index of the term, or the order of the derivative.
    pub index: i64,
    pub is_derivative: bool,
    pub value: Expr,
    pub span: Span,
}

/// An equation for term `stride · n + offset` of a sequence, where n is the index in slot 0.
#[derive(Debug)]
pub(crate) struct Rule {
    pub name: NameId,
    pub stride: i64,
    pub offset: i64,
    /// The term itself, or if the rule is implicit, an expression that is zero.
    pub value: Expr,
    pub is_implicit: bool,
    /// The rule holds where this is not 0.
    pub guard: Option<Expr>,
    /// Whether the rule holds only where no other does.
    pub otherwise: bool,
    pub span: Span,
}

/// What is printed unless the caller names something else.
#[derive(Clone, Debug)]
pub(crate) enum Subject {
    Name(NameId),
    Expression(Expr),
}

/// The longest piece of the text that a message quotes whole.
const LONGEST_QUOTE: usize = 48;

impl Model {
    pub fn input_names(&self) -> impl Iterator<Item = &str> {
        self.names
            .iter()
            .take_while(|name| matches!(name.role, Role::Input))
            .map(|name| &*name.text)
    }

    /// Every expression in the text, apart from the values of named constants.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let bare = if let Subject::Expression(expr) = &self.subject { Some(expr) } else { None };
        let equations =
            self.equations.iter().flat_map(|equation| [&equation.left, &equation.right]);
        let rules = self.rules.iter().flat_map(|rule| rule.guard.iter().chain([&rule.value]));
        equations.chain(rules).chain(self.initials.iter().map(|initial| &initial.value)).chain(bare)
    }

    pub fn name(&self, id: NameId) -> &str {
        &self.names[id].text
    }

    pub fn find(&self, text: &str) -> Result<NameId, Error> {
        let known = || self.names.iter().map(|name| &*name.text);
        known().position(|name| name == text).ok_or_else(|| {
            let message = format!("unknown name `{text}`{}", suggestion(text, known()));
            Error::new(ErrorKind::UnknownName, message)
        })
    }

    /// A piece of the text on one line, with the middle of a long one left out.
    pub fn quote(&self, span: &Span) -> String {
        let piece = self.text.get(span.clone()).unwrap_or_default();
        let plain = |c: char| if c.is_whitespace() { ' ' } else { c };
        if piece.chars().nth(LONGEST_QUOTE).is_none() {
            return piece.chars().map(plain).collect();
        }
        let tail: Vec<char> = piece.chars().rev().take(LONGEST_QUOTE / 3).collect();
        let head = piece.chars().take(LONGEST_QUOTE / 2);
        head.chain(" … ".chars()).chain(tail.into_iter().rev()).map(plain).collect()
    }
}

/// "; did you mean …?" with the nearest of the known names and functions, if one is near.
pub(super) fn suggestion<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> String {
    let lower = word.to_lowercase();
    let allowed = lower.chars().count().div_ceil(2).saturating_sub(1).min(2);
    let near = |name: &&str| name.len().abs_diff(word.len()) <= 2 && name.len() < 64;
    known
        .chain(Builtin::spellings().map(|name| -> &'a str { name }))
        .filter(near)
        .map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map_or_else(String::new, |(_, name)| format!("; did you mean `{name}`?"))
}
