//! How a statement uses each name that it does not bind.

use std::collections::HashSet;

use super::range::binders;
use crate::equation::Span;
use crate::equation::builtins::Builtin;
use crate::equation::parse::{INFINITIES, Statement, Syntax, Tree};

#[derive(Clone)]
pub(super) struct Mention<'t> {
    pub word: &'t str,
    pub span: Span,
    /// Its arguments or subscripts.
    pub group: Option<&'t Tree<'t>>,
    pub is_primed: bool,
    /// Whether it stands where only a number can: in a bound, a subscript or a factorial.
    pub is_counted: bool,
}

/// A side of the form `f`, `f'`, `f(...)` or `f'(...)`, in any spelling.
pub(super) struct Heading<'t> {
    pub name: &'t str,
    pub order: i64,
    pub arguments: Option<&'t [Tree<'t>]>,
}

/// A side of the form `T(n, k)`, `G(k)`, `f_k'` or `f_k(0)`.
pub(super) struct Indexed<'t> {
    pub name: &'t str,
    pub arguments: &'t [Tree<'t>],
    pub order: i64,
    pub point: Option<&'t Tree<'t>>,
}

impl<'t> Indexed<'t> {
    pub fn of(side: &'t Tree<'t>) -> Option<Self> {
        let plain = || {
            side.called()
                .filter(|call| Builtin::reserved(call.0).is_none() && matches!(call.1.len(), 1 | 2))
        };
        Some(match side.parts() {
            (Syntax::Call, [head, group]) if head.name().is_none() && group.children.len() == 1 => {
                Self { point: Some(&group.children[0]), ..Self::of(head)? }
            }
            (Syntax::Derivative, [of, order, _]) => {
                let inner = Self::of(of.bare())?;
                Self {
                    order: inner.order
                        + order.bare().literal().filter(|order| (0..1000).contains(order))?,
                    ..inner
                }
            }
            _ => {
                plain().map(|(name, arguments)| Self { name, arguments, order: 0, point: None })?
            }
        })
    }
}

impl<'t> Mention<'t> {
    pub fn arguments(&self) -> &'t [Tree<'t>] {
        self.group.map_or(&[], |group| &group.children)
    }

    /// The argument, if it is one name.
    pub fn parameter(&self) -> Option<&'t str> {
        if let [only] = self.arguments() { only.name() } else { None }
    }
}

impl<'t> Heading<'t> {
    pub fn of(side: &'t Tree<'t>) -> Option<Self> {
        Some(match side.parts() {
            (Syntax::Name(name), _) if Builtin::reserved(name).is_none() => {
                Self { name, order: 0, arguments: None }
            }
            (Syntax::Call, [head, group]) if head.syntax != Syntax::Call => {
                Self { arguments: Some(&group.children), ..Self::of(head)? }
            }
            (Syntax::Derivative, [of, order, _]) => {
                let inner = Self::of(of)?;
                Self { order: inner.order.saturating_add(order.bare().literal()?), ..inner }
            }
            (Syntax::Substitute, [of, _, value]) => {
                Self { arguments: Some(std::slice::from_ref(value)), ..Self::of(of)? }
            }
            (Syntax::Coefficient, [_, of]) => Self { arguments: Some(&[]), ..Self::of(of)? },
            _ => return None,
        })
    }

    /// The heads of the sides that something is equated to.
    pub fn all(statement: &'t Statement<'t>) -> impl Iterator<Item = Self> {
        statement.sides[..statement.sides.len() - 1].iter().filter_map(Self::of)
    }

    /// The argument, if it is one name.
    pub fn parameter(&self) -> Option<&'t str> {
        if let [only] = self.arguments? { only.name() } else { None }
    }
}

/// The names in each statement, in order.
pub(super) fn mentions<'t>(statements: &'t [Statement<'t>]) -> Vec<Vec<Mention<'t>>> {
    let defined = statements.iter().flat_map(Heading::all).map(|head| head.name).collect();
    let is_own = |head: Heading| {
        head.name == "C"
            && head
                .arguments
                .is_some_and(|own| own.len() == 2 && own.iter().all(|own| own.name().is_some()))
    };
    let has_own_binomial = statements
        .iter()
        .any(|own| own.sides.len() > 1 && Heading::of(&own.sides[0]).is_some_and(is_own));
    let mut survey = Survey { defined, has_own_binomial, ..Survey::default() };
    let list = |statement: &'t Statement<'t>| {
        statement.sides.iter().for_each(|side| survey.enclosed(side, None, false));
        statement.guards.iter().for_each(|guard| survey.enclosed(guard, None, true));
        std::mem::take(&mut survey.found)
    };
    statements.iter().map(list).collect()
}

/// The names that a tree does not bind itself.
pub(super) fn mentions_in<'t>(tree: &'t Tree<'t>) -> Vec<Mention<'t>> {
    let mut survey = Survey::default();
    survey.visit(tree, false);
    survey.found
}

pub(super) fn is_free<'t>(name: &str, tree: &'t Tree<'t>) -> bool {
    mentions_in(tree).iter().any(|mention| mention.word == name)
}

#[derive(Default)]
struct Survey<'t> {
    defined: HashSet<&'t str>,
    /// Whether the text defines a `C` with two arguments.
    has_own_binomial: bool,
    bound: Vec<&'t str>,
    found: Vec<Mention<'t>>,
}

impl<'t> Survey<'t> {
    /// Visits a tree past whose end no index reaches, with one more name bound in it.
    fn enclosed(&mut self, tree: &'t Tree<'t>, name: Option<&'t str>, is_counted: bool) {
        let outer = self.bound.len();
        self.bound.extend(name);
        self.visit(tree, is_counted);
        self.bound.truncate(outer);
    }

    fn visit(&mut self, tree: &'t Tree<'t>, is_counted: bool) {
        let first = self.found.len();
        // Whether the first name found is the one that a head is about.
        let own = |this: &Self, head: &'t Tree<'t>| {
            Heading::of(head)
                .zip(this.found.get(first))
                .is_some_and(|(head, found)| head.name == found.word)
        };
        match tree.parts() {
            (Syntax::Name(word), _) => {
                if !(self.bound.contains(word)
                    || Builtin::reserved(word).is_some()
                    || tree.is_any(INFINITIES) && !self.defined.contains(word))
                {
                    let span = tree.span.clone();
                    self.found.push(Mention {
                        word,
                        span,
                        group: None,
                        is_primed: false,
                        is_counted,
                    });
                }
            }
            (Syntax::Call, [head, group]) => {
                if head.name() != Some("C")
                    || self.has_own_binomial
                    || group.children.len() != 2
                    || group.syntax == Syntax::Group('_')
                {
                    self.visit(head, is_counted);
                }
                if own(self, head) {
                    self.found[first].group.get_or_insert(group);
                }
                let takes_numbers = head
                    .name()
                    .filter(|name| !self.defined.contains(name))
                    .and_then(Builtin::find)
                    .is_some_and(Builtin::is_discrete);
                self.enclosed(
                    group,
                    None,
                    is_counted || takes_numbers || group.syntax == Syntax::Group('_'),
                );
            }
            (Syntax::Derivative, [of, order, variable]) => {
                self.visit(of, is_counted);
                if own(self, of) && variable.name() != Some(self.found[first].word) {
                    self.found[first].is_primed = true;
                }
                self.visit(order, true);
                self.visit(variable, false);
            }
            (Syntax::Integral, [body, variable, ends @ ..]) if !ends.is_empty() => {
                self.enclosed(body, variable.name(), false);
                ends.iter().for_each(|end| self.visit(end, false));
            }
            (Syntax::Coefficient, [monomial, series]) => {
                let letter = monomial.leftmost().name();
                self.enclosed(monomial, letter, true);
                self.enclosed(series, letter, false);
            }
            (Syntax::Fold { is_open, .. }, [body, header @ ..]) => {
                let outer = self.bound.len();
                self.bound.extend(binders(header, &|name| self.bound.contains(&name)));
                header.iter().for_each(|part| self.visit(part, true));
                self.visit(body, is_counted);
                if !is_open {
                    self.bound.truncate(outer);
                }
            }
            (Syntax::Group(_), items) => {
                items.iter().for_each(|item| self.enclosed(item, None, is_counted))
            }
            (Syntax::Product, factors) => {
                let has_mod =
                    factors.iter().any(|f| matches!(f.syntax, Syntax::Mod | Syntax::Quotient));
                factors.iter().for_each(|factor| self.visit(factor, is_counted || has_mod));
            }
            (syntax, children) => {
                let takes_numbers = tree.is_condition() || matches!(syntax, Syntax::Postfix(_));
                children.iter().for_each(|child| self.visit(child, is_counted || takes_numbers));
            }
        }
    }
}
