//! Statements to equations and initial values.

use super::expression::{Resolver, Shared};
use super::lexicon::Lexicon;
use crate::equation::form::*;
use crate::equation::limits::{MAX_EXPANDED_TERMS, MAX_INDICES};
use crate::equation::parse::{Statement, Syntax, Tree};
use crate::equation::{syntax_error, unsupported};
use crate::{Error, Result};

pub(super) struct Gatherer<'t> {
    pub shared: &'t Shared<'t>,
    pub lexicon: &'t Lexicon<'t>,
    /// The variable of the statements that declare none.
    pub variable: Option<&'t str>,
    pub equations: Vec<Equation>,
    pub initials: Vec<Initial>,
    pub rules: Vec<Recurrence>,
    /// For each name, whether it has stood alone on the left of an equation.
    pub defined: Vec<bool>,
    /// The point of the initial values of series, once there is one.
    pub centre: Option<Expr>,
}

/// The name, index and scaling of a term at a fixed place, such as `a(3)` or `y''(0)`.
fn place(side: &Expr) -> Option<(NameId, i64, bool)> {
    let fixed = |index: &Expr| match index.kind {
        Kind::Integer(index) => Some(index),
        _ => Affine::of(index)?.as_constant(),
    };
    match &side.kind {
        Kind::Term(name, indices) => Some((*name, fixed(&indices[0])?, false)),
        Kind::Coefficient { series, index, is_scaled, .. } => match (&series.kind, fixed(index)?) {
            (Kind::Series(name), index @ 0..) => Some((*name, index, *is_scaled && index > 0)),
            (Kind::Derivative(_, of, order), 0) => {
                let Kind::Series(name) = of.kind else { return None };
                Some((name, fixed(order).filter(|order| *order >= 0)?, true))
            }
            _ => None,
        },
        _ => None,
    }
}

impl<'t> Gatherer<'t> {
    /// `a(0) = a(1) = 1`, `a(0) = ... = a(4) = 1` or `y'(0) = 2`.
    pub fn initial(&mut self, statement: &'t Statement<'t>) -> Result<Vec<NameId>> {
        let (span, start) = (&statement.span, self.initials.len());
        if let Some(guard) = statement.guards.first() {
            return Err(syntax_error("only a recurrence can have a range", guard.span.clone()));
        }
        let (value, targets) = statement.sides.split_last().expect("a statement has a side");
        let mut resolver = Resolver::new(self.shared, self.lexicon, self.variable);
        let value = resolver.expression(value)?;
        if value.is_series {
            return Err(unsupported("an initial value must be a number", &value.span));
        }
        for (i, side) in targets.iter().enumerate().filter(|(_, side)| side.syntax != Syntax::Dots)
        {
            let mut target = resolver.expression(side)?;
            let point = match &target.kind {
                Kind::Substitute(_, of, point) if !point.is_series && !point.has_names => {
                    Some((of.clone(), point.clone()))
                }
                Kind::Coefficient { series, .. } => Some((series.clone(), integer(0, &side.span))),
                _ => None,
            };
            if let Some((series, point)) = point {
                if !self.centre.get_or_insert(point.clone()).equals(&point) {
                    return Err(unsupported(
                        "the initial values of series must all be at one point; the n-th term of A is a(n)",
                        &side.span,
                    ));
                } else if target.is_series {
                    target = coefficient(series, integer(0, &side.span), false, &side.span);
                }
            }
            let Some((name, index, is_scaled)) = place(&target) else {
                let message = "a series takes initial values at 0 only, as in A(0) or A'(0); its n-th term is a(n)";
                return Err(match target.is_series || target.has_terms {
                    true => unsupported(message, &side.span),
                    false => syntax_error("expected a term such as a(1) here", side.span.clone()),
                });
            };
            if self.lexicon.names[name].role == Role::Input {
                return Err(unsupported("an input takes no initial values", span));
            }
            let mut first = index;
            if i > 0 && targets[i - 1].syntax == Syntax::Dots {
                let before = self.initials[start..]
                    .last()
                    .filter(|before| before.name == name && before.index < index);
                let message = "expected terms of one sequence, in order, around `...`";
                first = before.ok_or_else(|| syntax_error(message, span.clone()))?.index + 1;
            }
            if index.abs_diff(first) + self.initials.len() as u64 > MAX_EXPANDED_TERMS {
                return Err(Error::exceeded(
                    "too many initial values",
                    MAX_EXPANDED_TERMS,
                    "values",
                )
                .at_span(span.clone()));
            }
            let initial = |index| Initial {
                name,
                index,
                is_scaled,
                value: value.clone(),
                span: span.clone(),
            };
            self.initials.extend((first..=index).map(initial));
        }
        if targets.last().is_some_and(|side| side.syntax == Syntax::Dots) {
            return Err(syntax_error("expected a term after `...`", span.clone()));
        }
        Ok(self.initials[start..].iter().map(|initial| initial.name).collect())
    }

    /// Where a(n) occurs only for n ≥ 1, the terms before are no part of the problem, and are 0.
    pub fn fill_unused_terms(&mut self) {
        for &name in &self.lexicon.implied {
            let sides =
                self.equations.iter().flat_map(|equation| [&equation.left, &equation.right]);
            let first =
                sides.map(|side| least_index(side, name, [None; MAX_INDICES])).min().unwrap_or(0);
            let given =
                self.initials.iter().filter(|given| given.name == name).map(|given| given.index);
            let count = given.fold(first, i64::min).min(MAX_EXPANDED_TERMS as i64);
            let zero = |index| Initial {
                name,
                index,
                is_scaled: false,
                value: integer(0, &(0..0)),
                span: 0..0,
            };
            self.initials.extend((0..count).map(zero));
        }
    }

    pub fn equation(
        &mut self,
        statement: &'t Statement<'t>,
        variable: Option<&'t str>,
    ) -> Result<Vec<NameId>> {
        let mut resolver = Resolver::new(self.shared, self.lexicon, variable);
        let mut sides = Vec::new();
        for side in &statement.sides {
            let outer = self.shared.precision.take();
            let is_second =
                sides.len() > 1 || sides.first().is_some_and(|first: &Expr| !first.has_names);
            resolver.is_listing = is_second;
            let value = resolver.expression(side)?;
            let own = self.shared.precision.replace(outer);
            match own {
                // In `A = f = 1 + x + O(x^2)` the last side only lists the first terms.
                Some((order, _)) if is_second && !value.has_names => {
                    sides.push(with_first_terms(&sides[0], &value, order));
                }
                _ => {
                    own.into_iter().for_each(|cut| self.shared.cut_at(cut));
                    sides.push(value);
                }
            }
        }
        let names = sides.iter().flat_map(|side| side.names()).collect();
        // In `A(x) = Sum_{n>=0} a(n)*x^n = ...` the sum only says what a(n) is.
        if let Kind::Series(name) = sides[0].kind
            && restates(&sides[1], name)
        {
            sides.remove(1);
        }
        for i in 1..sides.len() {
            // A name in the middle of a chain is defined by what follows it.
            let is_link = self.undefined(&sides[i - 1]).is_some();
            let (mut left, mut right) =
                (sides[if is_link { i - 1 } else { 0 }].clone(), sides[i].clone());
            let span = left.span.start..right.span.end;
            if self.undefined(&left).is_none()
                && i + 1 == sides.len()
                && self.undefined(&right).is_some_and(|name| !left.names().contains(&name))
            {
                std::mem::swap(&mut left, &mut right);
            }
            let defines = self.undefined(&left).inspect(|&name| self.defined[name] = true);
            self.equations.push(Equation { left, right, defines, span });
        }
        Ok(names)
    }

    /// The series that an expression names, if it is yet to be defined.
    fn undefined(&self, side: &Node) -> Option<NameId> {
        let Kind::Series(name) = side.kind else { return None };
        (self.lexicon.names[name].role == Role::Series && !self.defined[name]).then_some(name)
    }
}

/// A series with its terms below x^`order` replaced by those of `first`.
fn with_first_terms(series: &Expr, first: &Expr, order: i64) -> Expr {
    let (span, k) = (&first.span, Kind::Index(1).at(&first.span));
    let term = times(&coefficient(minus(series, first), k.clone(), false, span), &monomial(k));
    let extent = Extent::Between(integer(0, span), integer(order - 1, span));
    minus(series, &Kind::Fold(Fold::sum(1, extent, term)).at(span))
}

/// Refuses `y' = 1 + y y(0) = 1`, where two statements have only a space between them.
pub(super) fn check_chain(statement: &Statement) -> Result<()> {
    let middle = statement.sides.get(1..statement.sides.len() - 1).unwrap_or_default();
    for mut side in middle {
        while let (Syntax::Sum | Syntax::Minus, [.., last]) = side.parts() {
            side = last;
        }
        if let (Syntax::Product, [.., before, last]) = side.parts()
            && let (Syntax::Beside, [head]) = last.parts()
            && before.span.end < last.span.start
            && super::survey::Heading::of(head).is_some_and(|found| {
                let is_variable = |tree: &Tree| tree.is_any(&["x", "z", "t"]);
                found.arguments.is_some_and(|own| !own.iter().any(|tree| tree.any(&is_variable)))
            })
        {
            let message = "expected `,` or `;` before this, or `*` if it is a factor";
            return Err(syntax_error(message, head.span.clone()));
        }
    }
    Ok(())
}

/// A lower bound on the indices of the terms of a name, given those of the indices in scope.
fn least_index(node: &Node, name: NameId, mut least: [Option<i64>; MAX_INDICES]) -> i64 {
    let bound = |expr: &Node| {
        let form = Affine::of(expr)?;
        let mut used = form.slopes.into_iter().zip(least).filter(|&(slope, _)| slope != 0);
        used.try_fold(form.constant, |sum, (slope, least)| {
            sum.checked_add(least.filter(|_| slope > 0)?.checked_mul(slope)?)
        })
    };
    let mut own = i64::MAX;
    match &node.kind {
        Kind::Coefficient { series, index, .. } if series.names() == [name] => {
            own = bound(index).unwrap_or(0)
        }
        Kind::Fold(fold) => {
            least[fold.slot] = match &fold.extent {
                Extent::Between(first, _) | Extent::Endless(first, 1) => bound(first),
                Extent::Divisors(_) => Some(1),
                Extent::Endless(..) => None,
            }
        }
        _ => {}
    }
    node.kind
        .children()
        .into_iter()
        .map(|child| least_index(child, name, least))
        .fold(own, i64::min)
}

/// Whether an expression is `Sum_{n>=0} a(n)*x^n` for the terms of the named series, with `/n!` if
/// those are scaled.
fn restates(side: &Node, name: NameId) -> bool {
    let Kind::Fold(fold) = &side.kind else { return false };
    let (span, parts) = (&side.span, factors(&fold.body));
    let index = || Kind::Index(fold.slot).at(span);
    let has =
        |inverted, expr: Expr| parts.iter().any(|f| f.inverted == inverted && f.expr.equals(&expr));
    let is_scaled = has(true, call("factorial", [index()], span));
    matches!(&fold.extent, Extent::Endless(first, 1) if matches!(first.kind, Kind::Integer(0)))
        && !fold.is_product
        && fold.filter.is_none()
        && parts.len() == 2 + usize::from(is_scaled)
        && has(false, coefficient(Kind::Series(name).at(span), index(), is_scaled, span))
        && has(false, monomial(index()))
}
