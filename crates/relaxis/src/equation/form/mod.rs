//! The typed form: what a text says, once each name has a role. It prints back as a text that has
//! only one reading.

mod build;
mod expr;
mod growth;
mod linear;
mod powers;
mod print;

use std::sync::Arc;

pub(crate) use build::*;
pub(crate) use expr::*;
pub(crate) use growth::{Line, ends, eventually};
pub(crate) use linear::Affine;
pub(crate) use powers::gather_powers;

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
    /// The letter of the second variable.
    pub parameter: Option<String>,
    /// Such as "x - 1", if the series are expanded in its powers.
    pub centre: Option<String>,
    pub equations: Vec<Equation>,
    pub initials: Vec<Initial>,
    pub rules: Vec<Recurrence>,
    /// How many of the last names and equations are members of families, written out.
    pub members: usize,
    pub subject: Subject,
    /// Whether term n is printed times n!.
    pub egf: bool,
    /// The m of the lowest `O(x^m)` in the text, and its place.
    pub precision: Option<(i64, Span)>,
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
    /// Numbers with two indices.
    Table,
    /// Series with an index.
    Family,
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
///
/// That of a table has its row and column in slots 0 and 1, and that of a family its index in slot 0.
/// What the text fixes of these is in the guard.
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
        let is_sequence = self.is_implicit || matches!(self.left.kind, Kind::Term(..));
        let fixes = |test: &&&Expr| matches!(&test.kind, Kind::Compare(Comparison::Equal, index, _) if matches!(index.kind, Kind::Index(_)));
        match &self.guard {
            _ if self.otherwise => 4,
            None => 3,
            Some(_) if is_sequence => 2,
            Some(guard) => 2 - conjuncts(guard).iter().filter(fixes).take(2).count() as u8,
        }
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

    /// Replaces every expression but the guards.
    pub fn change(&mut self, change: &mut dyn FnMut(&Expr) -> Expr) {
        let bare =
            if let Subject::Expression(expr) = &mut self.subject { Some(expr) } else { None };
        let sides = self.equations.iter_mut().flat_map(|own| [&mut own.left, &mut own.right]);
        let rules = self.rules.iter_mut().flat_map(|own| [&mut own.left, &mut own.right]);
        let values = self.initials.iter_mut().map(|initial| &mut initial.value);
        sides.chain(rules).chain(values).chain(bare).for_each(|expr| *expr = change(expr));
    }

    /// Whether coefficients are polynomials in a second variable.
    pub fn has_parameter(&self) -> bool {
        self.expressions().any(|expr| expr.has_parameter)
    }

    pub fn has_role(&self, role: Role) -> bool {
        self.names.iter().any(|name| name.role == role)
    }

    /// The table that is printed, if one is.
    pub fn table(&self) -> Option<NameId> {
        let Subject::Name(name) = self.subject else { return None };
        (self.role(name) == Role::Table).then_some(name)
    }

    /// Whether each printed term is a row: of a table, or of the coefficients of a polynomial.
    pub fn has_rows(&self) -> bool {
        self.table().is_some() || self.subject_varies()
    }

    /// Whether the subject depends on the second variable.
    pub fn subject_varies(&self) -> bool {
        fn varies(node: &Node, names: &[bool]) -> bool {
            match &node.kind {
                Kind::Parameter | Kind::Along(Along::Integral, ..) => true,
                Kind::Along(Along::Coefficient, ..) => false,
                Kind::Along(Along::At, _, value) => varies(value, names),
                Kind::Series(name) => names[*name],
                Kind::Term(name, _) | Kind::Entry(name, ..) | Kind::Member(name, _) => names[*name],
                kind => kind.children().into_iter().any(|child| varies(child, names)),
            }
        }
        if self.parameter.is_none() {
            return false;
        }
        let mut names = vec![false; self.names.len()];
        loop {
            let has = |expr: &Expr| varies(expr, &names);
            let equations = self.equations.iter().filter(|own| has(&own.left) || has(&own.right));
            let unknowns = |own: &Equation| {
                let mut all = [own.left.names(), own.right.names()].concat();
                all.retain(|&name| {
                    self.role(name) == Role::Series
                        && self.equations.iter().all(|other| other.defines != Some(name))
                });
                own.defines.map_or(all, |name| vec![name])
            };
            let rules = self.rules.iter().filter(|own| own.parts().any(has)).map(|own| own.name);
            let initials = self.initials.iter().filter(|own| has(&own.value)).map(|own| own.name);
            let found = equations.flat_map(unknowns).chain(rules).chain(initials);
            let new: Vec<_> = found.filter(|&name| !names[name]).collect();
            if new.is_empty() {
                break;
            }
            new.into_iter().for_each(|name| names[name] = true);
        }
        match &self.subject {
            Subject::Name(name) => names[*name],
            Subject::Expression(expr) => varies(expr, &names),
        }
    }

    /// Whether a floor, a comparison or an index depends on a term, which rounding would spoil.
    pub fn needs_exact_terms(&self) -> bool {
        let needs = |node: &Node| match &node.kind {
            Kind::Term(_, indices) => indices.iter().any(|index| index.has_terms),
            Kind::Entry(_, row, column) => row.has_terms || column.has_terms,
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
