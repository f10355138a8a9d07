//! Integrals, with or without the outer variable inside, and initial values at a point other than 0.

use super::expression::{Resolver, substitute};
use super::statement::Gatherer;
use super::survey::is_free;
use super::survey::{Mention, mentions_in};
use crate::Result;
use crate::equation::builtins::Meaning;
use crate::equation::form::*;
use crate::equation::parse::Tree;
use crate::equation::{Note, NoteKind, Span, unsupported};
use std::cell::Cell;

/// In a body: the variable of integration t, x − t, and x for as long as t has its place.
const INNER: VariableId = 1;
const LAG: VariableId = 2;
const OUTER: VariableId = 3;
/// The most products that a body is multiplied out to.
const MOST_TERMS: usize = 32;

/// One bit for each variable that an expression depends on.
fn variables(node: &Node) -> u8 {
    match &node.kind {
        _ if !node.is_series => 0,
        Kind::Variable(id) => 1 << id,
        Kind::Series(_) | Kind::Member(..) => 1 << X,
        Kind::Substitute(_, _, value) => variables(value),
        kind => kind.children().into_iter().fold(0, |all, child| all | variables(child)),
    }
}

/// An expression with `value` in place of t and of x − t.
fn with(expr: &Expr, value: &Expr) -> Expr {
    expr.replaced(&|part| match &part.kind {
        Kind::Variable(INNER | LAG) => Some(value.clone()),
        Kind::Substitute(_, of, at) => Some(substitute(of.clone(), with(at, value), &part.span)),
        _ => None,
    })
}

fn has_outer(node: &Node) -> bool {
    node.any(&|part| matches!(part.kind, Kind::Variable(OUTER)))
}

/// A body that was read as a series in t, with x as the variable again. It fails if x is under an
/// operation in t.
fn swapped(expr: &Expr, has_failed: &Cell<bool>) -> Expr {
    expr.replaced(&|part| {
        let (t, span) = (Kind::Variable(INNER).at(&part.span), &part.span);
        let (operand, value) = match &part.kind {
            Kind::Variable(id) => {
                return Some(if *id == OUTER { Kind::Variable(X).at(span) } else { t });
            }
            Kind::Substitute(_, of, at) => (of, swapped(at, has_failed)),
            Kind::Series(_)
            | Kind::Member(..)
            | Kind::Derivative(..)
            | Kind::Integral(..)
            | Kind::Along(..) => (part, t),
            _ if variables(part) == 1 << OUTER && part.call().is_some() => return None,
            _ if !part.is_series || matches!(part.call(), Some((Meaning::Operator(_), _))) => {
                (part, t)
            }
            _ => return None,
        };
        has_failed.set(has_failed.get() || has_outer(operand));
        Some(substitute(operand.clone(), value, span))
    })
}

/// An expression in which each x − t of a sum is one variable.
fn lagged(expr: &Expr) -> Expr {
    expr.replaced(&|part| {
        let Kind::Add(terms) = &part.kind else { return None };
        let find = |id| {
            terms.iter().position(|term| matches!(term.expr.kind, Kind::Variable(own) if own == id))
        };
        let (x, t) =
            find(X).zip(find(INNER)).filter(|&(x, t)| terms[x].inverted != terms[t].inverted)?;
        let mut terms: Vec<_> =
            terms.iter().map(|term| Operand { expr: lagged(&term.expr), ..*term }).collect();
        terms[x].expr = Kind::Variable(LAG).at(&part.span);
        terms.remove(t);
        Some(sum(terms, &part.span))
    })
}

/// The integral from 0 to x of a product, if each factor has only one of x, t and x − t once sums are
/// multiplied out. `slot` is free.
fn convolution(list: Vec<Operand>, slot: usize, room: &mut usize, span: &Span) -> Option<Expr> {
    if let Some(place) = list.iter().position(|own| variables(&own.expr).count_ones() > 1) {
        let (Kind::Add(terms), false) = (&list[place].expr.kind, list[place].inverted) else {
            return None;
        };
        *room = room.checked_sub(terms.len())?;
        let terms = terms.iter().map(|term| {
            let list = [&list[..place], &factors(&term.expr), &list[place + 1..]].concat();
            Some(Operand { expr: convolution(list, slot, room, span)?, ..*term })
        });
        return Some(sum(terms.collect::<Option<_>>()?, span));
    }
    let (x, k) = (Kind::Variable(X).at(span), Kind::Index(slot).at(span));
    let [outer, inner, lag] = [X, INNER, LAG].map(|id| {
        let own = list.iter().filter(|own| variables(&own.expr).max(1) == 1 << id);
        with(&product(own.cloned().collect(), span), &x)
    });
    if !lag.is_series {
        return Some(times(&outer, &Kind::Integral(X, inner).at(span)));
    }
    // The transform of Laplace makes a product of it.
    (inner.indices | lag.indices == 0).then_some(())?;
    let series = |of: Expr, is_scaled, weight: &Expr| {
        let body = times(
            &times(&coefficient(of, k.clone(), is_scaled, span), weight),
            &monomial(k.clone()),
        );
        Kind::Fold(Fold::sum(slot, Extent::Endless(integer(0, span), 1), body)).at(span)
    };
    let one = integer(1, span);
    let transform = times(&series(inner, true, &one), &series(lag, true, &one));
    Some(times(
        &times(&outer, &x),
        &series(transform, false, &call("inverse_factorial", [plus(&k, 1)], span)),
    ))
}

impl<'t> Resolver<'t, '_> {
    /// Warns of the K in `K*f(t)` and in `K*(x - t)`, which may be meant at either letter.
    fn doubt_bare_names(&self, body: &'t Tree<'t>, letter: &Tree) {
        let (Some(own), Some(outer)) = (letter.name(), self.variable) else { return };
        let mut series = mentions_in(body);
        series.retain(|m| matches!(self.lexicon.role(m.word), Some(Role::Series | Role::Input)));
        if own != outer
            && (is_free(outer, body) || series.iter().any(|m| m.parameter() == Some(own)))
            && let Some(Mention { word, span, .. }) = series.iter().find(|m| m.group.is_none())
        {
            self.doubt(span, &format!("{word}({own})"), &format!("{word}({outer})"));
        }
    }

    pub fn integral(
        &mut self,
        body: &'t Tree<'t>,
        letter: &'t Tree<'t>,
        ends: &'t [Tree<'t>],
        span: &Span,
    ) -> Result<Expr> {
        let [lower, upper] = ends else {
            if self.is_second(letter) {
                return Ok(
                    Kind::Along(Along::Integral, self.expression(body)?, integer(1, span)).at(span)
                );
            }
            self.require_variable(letter)?;
            return Ok(Kind::Integral(X, self.expression(body)?).at(span));
        };
        let ends = [self.expression(lower)?, self.expression(upper)?];
        let between = |at: &mut dyn FnMut(&Expr) -> Result<Expr>| match ends[0].kind {
            Kind::Integer(0) => at(&ends[1]),
            _ => Ok(minus(&at(&ends[1])?, &at(&ends[0])?)),
        };
        self.doubt_bare_names(body, letter);
        let is_inside =
            |outer: &str| letter.name().is_some_and(|own| own != outer) && is_free(outer, body);
        if self.is_second(letter) && ends.iter().all(|end| !end.is_series) {
            let primitive = self.integral(body, letter, &[], span)?;
            return between(&mut |end| {
                Ok(Kind::Along(Along::At, primitive.clone(), end.clone()).at(span))
            });
        } else if !self.variable.is_some_and(is_inside) {
            if ends.iter().any(|end| !end.is_series && !matches!(end.kind, Kind::Integer(0)))
                || !ends[1].is_series
            {
                return Err(unsupported(
                    "only integrals from 0 to a series, such as x, are supported",
                    span,
                ));
            }
            let primitive = Kind::Integral(X, self.renaming(letter, body)?).at(span);
            return between(&mut |end| Ok(substitute(primitive.clone(), end.clone(), span)));
        }
        let has_failed = &Cell::new(self.scope.iter().any(|entry| has_outer(&entry.1)));
        self.scope.push((self.variable.unwrap_or_default(), Kind::Variable(OUTER).at(span)));
        let body = self.renaming(letter, body);
        self.scope.pop();
        let (body, slot) = (swapped(&body?, has_failed), self.free_slot(span)?);
        if has_failed.get() {
            return Err(unsupported(
                "inside an integral, the outer variable cannot be under another integral or a derivative: write f'(x)",
                span,
            ));
        }
        between(&mut |end| {
            let is_plain = matches!(end.kind, Kind::Variable(X));
            if let Some(value) = is_plain
                .then(|| convolution(factors(&lagged(&body)), slot, &mut { MOST_TERMS }, span))
                .flatten()
            {
                return Ok(value);
            } else if self.lexicon.parameter.is_some() {
                return Err(unsupported(
                    "this integral needs a second variable, and there is one already",
                    span,
                ));
            }
            // With t = end·y, it goes over y from 0 to 1.
            let (one, body) =
                (integer(1, span), with(&body, &times(end, &Kind::Parameter.at(span))));
            let primitive = Kind::Along(Along::Integral, body, one.clone()).at(span);
            Ok(times(end, &Kind::Along(Along::At, primitive, one).at(span)))
        })
    }
}

impl Gatherer<'_> {
    /// Restates the equations in powers of x − c, if their initial values are at c. Returns x − c as text.
    pub fn move_to_centre(&mut self) -> Result<Option<String>> {
        let Some(centre) =
            self.centre.clone().filter(|centre| !matches!(centre.kind, Kind::Integer(0)))
        else {
            return Ok(None);
        };
        let is_local = |node: &Node| match &node.kind {
            Kind::Series(name) => self.lexicon.names[*name].role == Role::Series,
            Kind::Integral(..)
            | Kind::Coefficient { .. }
            | Kind::Extract(..)
            | Kind::Member(..) => false,
            Kind::Substitute(..) => false,
            _ => !matches!(node.call(), Some((Meaning::Operator(_), _))),
        };
        let sides = || self.equations.iter().flat_map(|own| [&own.left, &own.right]);
        if !sides().any(|side| side.any(&|node| matches!(node.kind, Kind::Derivative(..))))
            || sides().any(|side| side.any(&|node| !is_local(node)))
        {
            let message = "only a differential equation in elementary functions takes initial values at a point other than 0; the n-th term of A is a(n)";
            return Err(unsupported(message, &centre.span));
        }
        let is_read =
            |node: &Node| matches!(node.kind, Kind::Coefficient { .. } | Kind::Extract(..));
        if let Some(rule) =
            self.rules.iter().find(|rule| rule.parts().any(|part| part.any(&is_read)))
        {
            return Err(unsupported(
                "with initial values at a point other than 0, a sequence cannot read coefficients",
                &rule.span,
            ));
        }
        for side in self.equations.iter_mut().flat_map(|own| [&mut own.left, &mut own.right]) {
            *side = moved(side, &centre);
        }
        let (x, text) = (self.variable.unwrap_or("x"), self.shared.quote(&centre.span));
        let shown =
            text.strip_prefix('-').map_or(format!("{x} - {text}"), |size| format!("{x} + {size}"));
        let shown = if text.trim_start_matches('-').contains(['+', '-']) {
            format!("{x} - ({text})")
        } else {
            shown
        };
        self.shared.warnings.borrow_mut().push(Note::new(
            NoteKind::Choice,
            format!("the terms are the coefficients of the powers of {shown}"),
        ));
        Ok(Some(shown))
    }
}

/// An expression with x + `centre` in place of x.
pub(super) fn moved(expr: &Expr, centre: &Expr) -> Expr {
    expr.replaced(&|part| {
        matches!(part.kind, Kind::Variable(_))
            .then(|| sum([part, centre].map(|own| Operand::plain(own.clone())).into(), &part.span))
    })
}
