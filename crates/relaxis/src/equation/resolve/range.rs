//! The indices of a sum or product, and the values that each takes.

use super::expression::Resolver;
use super::survey::is_free;
use crate::Result;
use crate::equation::form::Comparison;
use crate::equation::form::*;
use crate::equation::parse::{INFINITIES, Syntax, Tree};
use crate::equation::{Span, syntax_error};

/// An index and its values. It has two extents when it runs both ways without end.
pub(super) struct Binder {
    pub slot: usize,
    pub extents: Vec<Extent>,
    pub conditions: Vec<Expr>,
}

/// One of the things that a header says.
#[derive(Clone, Copy)]
enum Clause<'t> {
    /// Two operands with a sign between them, which is never `>` or `>=`.
    Relation(&'static str, &'t Tree<'t>, &'t Tree<'t>),
    Other(&'t Tree<'t>),
}

/// 1 for ∞, and −1 for −∞.
pub(super) fn infinity(tree: &Tree) -> Option<i64> {
    match tree.bare().parts() {
        (Syntax::Minus, [inner]) => Some(-infinity(inner)?),
        _ => tree.bare().is_any(INFINITIES).then_some(1),
    }
}

fn parts<'t>(header: &'t [Tree<'t>]) -> Vec<&'t Tree<'t>> {
    let inner = |part: &'t Tree<'t>| {
        if part.syntax == Syntax::All { parts(&part.children) } else { vec![part] }
    };
    header.iter().flat_map(inner).collect()
}

/// The names that are added or multiplied in `i + j + k` or `i*j`.
pub(super) fn combined<'t>(tree: &Tree<'t>) -> Option<Vec<&'t str>> {
    let name = |part: &Tree<'t>| {
        if part.syntax == Syntax::Beside { part.children[0].name() } else { part.name() }
    };
    matches!(tree.syntax, Syntax::Sum | Syntax::Product)
        .then(|| tree.children.iter().map(name).collect())?
}

/// The names that a header binds, in order. After its first part, a comparison of a name that
/// `is_outer` is only a condition.
pub(super) fn binders<'t>(header: &'t [Tree<'t>], is_outer: &dyn Fn(&str) -> bool) -> Vec<&'t str> {
    let mut names: Vec<&str> = Vec::new();
    for part in parts(header) {
        let (is_first, mut is_range) = (names.is_empty(), false);
        let found: Vec<&str> = match part.parts() {
            (Syntax::Relation(_), [_, inner @ .., _]) if !inner.is_empty() => {
                inner.iter().filter_map(Tree::name).collect()
            }
            (Syntax::Relation(signs), [left, right]) => {
                is_range = right.syntax == Syntax::Range;
                let is_known = left.name().is_some_and(|name| !is_first && is_outer(name));
                let on_right = right.name().filter(|_| {
                    signs[0].starts_with('<') && (left.literal().is_some() || is_known)
                });
                let all =
                    combined(left).filter(|_| is_first && ["=", "<", "<="].contains(&signs[0]));
                all.unwrap_or_else(|| on_right.or(left.name()).into_iter().collect())
            }
            (Syntax::Relation(_), [subject]) => subject.name().into_iter().collect(),
            _ => part.name().into_iter().collect(),
        };
        for name in found {
            if !names.contains(&name) && (is_first || is_range || !is_outer(name)) {
                names.push(name);
            }
        }
    }
    names
}

/// What a header says, with chains taken apart.
fn clauses<'t>(header: &'t [Tree<'t>]) -> Vec<Clause<'t>> {
    let mut clauses = Vec::new();
    let relation = |sign, a, b| match sign {
        ">" => Clause::Relation("<", b, a),
        ">=" => Clause::Relation("<=", b, a),
        _ => Clause::Relation(sign, a, b),
    };
    for part in parts(header) {
        match part.parts() {
            (Syntax::Name(_), _) => {}
            (Syntax::Relation(signs), operands @ [_, .., last]) => {
                clauses.extend(
                    signs
                        .iter()
                        .zip(operands.windows(2))
                        .map(|(sign, pair)| relation(sign, &pair[0], &pair[1])),
                );
                // In 1 <= i < j <= n, the n bounds i too.
                if signs.iter().all(|sign| sign.starts_with('<'))
                    || signs.iter().all(|sign| sign.starts_with('>'))
                {
                    let inner = operands.get(1..operands.len() - 2).unwrap_or_default();
                    clauses.extend(
                        inner.iter().map(|name| relation(signs[signs.len() - 1], name, last)),
                    );
                }
            }
            _ => clauses.push(Clause::Other(part)),
        }
    }
    clauses
}

/// The least integer at or above a number, or the greatest at or below it.
pub(super) fn rounded(bound: Expr, function: &str) -> Expr {
    if bound.is_whole() { bound } else { call(function, [bound.clone()], &bound.span) }
}

fn extreme(function: &str, mut bounds: Vec<Expr>, span: &Span) -> Option<Expr> {
    if bounds.len() > 1 { Some(call(function, bounds, span)) } else { bounds.pop() }
}

impl<'t> Resolver<'t, '_> {
    /// The ends of `a..b`, `[a, b]` or `range(a, b)`, of which an infinite one is missing.
    pub fn interval(&mut self, tree: &'t Tree<'t>) -> Result<Option<[Option<Expr>; 2]>> {
        let span = &self.place(tree);
        let (first, last, step) = match (tree.bare().parts(), tree.called()) {
            ((Syntax::Range, [first, last, ..]) | (Syntax::Group('['), [first, last]), _) => {
                (Some(first), last, 0)
            }
            (_, Some(("range", [last]))) => (None, last, -1),
            (_, Some(("range", [first, last]))) => (Some(first), last, -1),
            _ => return Ok(None),
        };
        if first.and_then(infinity) == Some(1) || infinity(last) == Some(-1) {
            return Ok(Some([1, 0].map(|end| Some(integer(end, span)))));
        }
        let mut end =
            |end: &'t Tree<'t>| infinity(end).is_none().then(|| self.number(end)).transpose();
        let first = first.map_or(Ok(Some(integer(0, span))), &mut end)?;
        Ok(Some([first, end(last)?.map(|last| plus(&last, step))]))
    }

    /// Reads a header, and brings its indices into scope.
    pub fn binders(&mut self, header: &'t [Tree<'t>]) -> Result<Vec<Binder>> {
        let span = &(self.place(&header[0]).start..self.place(&header[header.len() - 1]).end);
        let is_outer = |name: &str| {
            self.scope.iter().any(|entry| entry.0 == name)
                || self.lexicon.constants.contains_key(name)
        };
        let (mut names, mut clauses) = (binders(header, &is_outer), clauses(header));
        if header.len() > 1 && header[header.len() - 1].name().is_some() {
            names.clear();
        }
        // `k = 1, ..., n`.
        if let Some(&Clause::Relation("=", index, first)) = clauses.first()
            && header.iter().any(|part| part.syntax == Syntax::Dots)
        {
            let last = Some(&header[header.len() - 1])
                .filter(|last| last.syntax != Syntax::Dots && infinity(last).is_none());
            let (first, last) =
                (self.number(first)?, last.map(|last| self.number(last)).transpose()?);
            let slot = self.bind(index.name().unwrap_or_default(), span)?;
            let extent = last.map_or(Extent::Endless(first.clone(), 1), |last| {
                Extent::Between(first, rounded(last, "floor"))
            });
            let mut conditions = self.conditions(header)?;
            conditions.retain(|test| test.any(&|node| node.call().is_some()));
            return Ok(vec![Binder { slot, extents: vec![extent], conditions }]);
        }
        let mut binders: Vec<Binder> = Vec::new();
        let (mut combination, mut lows, mut tests) = (None, Vec::new(), Vec::new());
        if let Some(&Clause::Relation(sign, left, total)) = clauses.first()
            && combined(left).is_some_and(|own| names.starts_with(&own))
        {
            clauses.remove(0);
            let total = if sign == "<" {
                plus(&rounded(self.number(total)?, "ceiling"), -1)
            } else {
                self.number(total)?
            };
            let (count, is_sum) = (left.children.len(), left.syntax == Syntax::Sum);
            lows = names[..count]
                .iter()
                .map(|name| self.below_zero(name, is_sum, &clauses, span))
                .collect::<Result<_>>()?;
            if sign == "=" && is_sum && !total.is_whole() {
                tests.push(
                    Kind::Compare(
                        Comparison::Equal,
                        rounded(total.clone(), "floor"),
                        total.clone(),
                    )
                    .at(span),
                );
            }
            combination = Some((count, is_sum, sign == "=", total));
        }
        for (i, &name) in names.iter().enumerate() {
            let extents = match combination.as_mut().filter(|own| i < own.0) {
                // The last of `i + j = n` is what the others leave.
                Some((count, _, true, rest)) if i + 1 == *count => {
                    self.scope.push((name, rest.clone()));
                    None
                }
                Some((_, is_sum, is_equal, rest)) => {
                    let whole = lows[i + 1..]
                        .iter()
                        .flatten()
                        .fold(rest.clone(), |rest, low| minus(&rest, low));
                    let index = Kind::Index(self.slots).at(span);
                    *rest = if *is_sum { minus(rest, &index) } else { over(rest, &index) };
                    Some(vec![match (*is_sum, *is_equal) {
                        (false, true) => Extent::Divisors(whole),
                        (is_sum, _) => Extent::Between(
                            lows[i].clone().unwrap_or(integer((!is_sum).into(), span)),
                            rounded(whole, "floor"),
                        ),
                    }])
                }
                None => Some(self.extents(name, &names[i + 1..], &mut clauses, span)?),
            };
            if let Some(extents) = extents {
                binders.push(Binder {
                    slot: self.bind(name, span)?,
                    extents,
                    conditions: std::mem::take(&mut tests),
                });
            }
            // A condition belongs to the last index that it has.
            let is_later =
                |tree: &&'t Tree<'t>| names[i + 1..].iter().any(|name| is_free(name, tree));
            for clause in std::mem::take(&mut clauses) {
                let test = match clause {
                    Clause::Relation(_, a, b) if [a, b].iter().any(is_later) => None,
                    Clause::Other(tree) if is_later(&tree) => None,
                    Clause::Relation(sign, a, b) => Some(self.relation(sign, a, b)?),
                    Clause::Other(tree) if tree.is_condition() || tree.called().is_some() => {
                        Some(self.condition(tree)?)
                    }
                    Clause::Other(_) => return Err(no_range(span)),
                };
                match test.zip(binders.last_mut()) {
                    Some((test, binder)) => binder.conditions.push(test),
                    None => clauses.push(clause),
                }
            }
        }
        if binders.is_empty() { Err(no_range(span)) } else { Ok(binders) }
    }

    /// Where an index of `i + j = n` starts, if a clause takes it below 0.
    fn below_zero(
        &mut self,
        name: &str,
        is_sum: bool,
        clauses: &[Clause<'t>],
        span: &Span,
    ) -> Result<Option<Expr>> {
        let is_negative = |low: &Tree| {
            low.bare().syntax == Syntax::Minus
                || low.syntax == Syntax::Sum && low.children[0].syntax == Syntax::Minus
        };
        for clause in clauses {
            let low = match *clause {
                Clause::Relation("<" | "<=", low, index) if index.name() == Some(name) => low,
                Clause::Relation("=" | "in", index, values) if index.name() == Some(name) => {
                    match values.bare().parts() {
                        (Syntax::Range | Syntax::Group('[' | '{'), [low, _, ..]) => low,
                        _ if values.is_any(&["Z"]) => values,
                        _ => continue,
                    }
                }
                Clause::Relation("<" | "<=", size, _) if matches!(size.called(), Some((own, [index])) if own.eq_ignore_ascii_case("abs") && index.name() == Some(name)) => {
                    size
                }
                _ => continue,
            };
            let is_unbounded = low.is_any(&["Z"]) || infinity(low).is_some() || low.mentions(name);
            if is_unbounded || is_negative(low) && !is_sum {
                let message =
                    "these indices would go below 0: give each a range, and put the equation last";
                return Err(syntax_error(message, span.clone()));
            } else if is_negative(low) {
                return Ok(Some(rounded(self.number(low)?, "ceiling")));
            }
        }
        Ok(None)
    }

    /// The values of an index, from the clauses that bound it, which are taken out.
    fn extents(
        &mut self,
        name: &str,
        later: &[&str],
        clauses: &mut Vec<Clause<'t>>,
        span: &Span,
    ) -> Result<Vec<Extent>> {
        let is_ready = |tree: &'t Tree<'t>| !later.iter().any(|other| is_free(other, tree));
        let is_index = |tree: &Tree| tree.name() == Some(name);
        let gives_values = |clause: &Clause<'t>| matches!(*clause, Clause::Relation("=" | "in" | "|" | "divides", index, values) if is_index(index) && is_ready(values));
        let (mut lows, mut highs) = (Vec::new(), Vec::new());
        let is_bounded = clauses.iter().any(|clause| matches!(*clause, Clause::Relation("<" | "<=", a, b) if is_index(a) || is_index(b)));
        let is_set = |tree: &Tree| {
            tree.bare().children.len() > 1 && tree.syntax != Syntax::Product
                || tree.called().is_some()
                || tree.is_any(&["Z"])
        };
        let chosen = clauses.iter().position(|clause| {
            gives_values(clause) && matches!(*clause, Clause::Relation(sign, _, values) if sign != "=" || !is_bounded || is_set(values) && values.syntax != Syntax::Sum)
        });
        if let Some(Clause::Relation(sign, _, values)) = chosen.map(|place| clauses.remove(place)) {
            let divisors = values
                .called()
                .filter(|call| call.0.eq_ignore_ascii_case("divisors") && call.1.len() == 1);
            if let Some(number) = divisors
                .map(|call| &call.1[0])
                .or((sign == "|" || sign == "divides").then_some(values))
            {
                return Ok(vec![Extent::Divisors(self.number(number)?)]);
            }
            let [first, last] = match self.interval(values)? {
                Some(ends) => ends,
                None if sign == "in" && values.is_any(&["Z"]) => [None, None],
                // The j of `i = 1..n, j = n - i`.
                None if sign == "=" && values.literal().is_none() && self.slots > 0 => {
                    [Some(self.number(values)?), Some(self.number(values)?)]
                }
                None => return Err(no_range(span)),
            };
            if let (Syntax::Range, [_, _, step]) = values.parts()
                && step.literal() != Some(1)
            {
                return Err(syntax_error(
                    "a step is not supported: write a condition, as in k odd",
                    self.place(step),
                ));
            }
            lows.extend(first.map(|first| rounded(first, "ceiling")));
            highs.extend(last.map(|last| rounded(last, "floor")));
        } else {
            let mut is_open = true;
            for clause in std::mem::take(clauses) {
                let (is_strict, is_low, bound) = match clause {
                    Clause::Relation(sign @ ("<" | "<="), a, b)
                        if is_index(b) && is_ready(a) && !is_free(name, a) =>
                    {
                        (sign == "<", true, a)
                    }
                    Clause::Relation(sign @ ("<" | "<="), a, b)
                        if is_index(a) && is_ready(b) && !is_free(name, b) =>
                    {
                        (sign == "<", false, b)
                    }
                    _ => {
                        clauses.push(clause);
                        continue;
                    }
                };
                is_open &= !is_low;
                if infinity(bound).is_none() {
                    let value = rounded(
                        self.number(bound)?,
                        if is_low == is_strict { "floor" } else { "ceiling" },
                    );
                    let list = if is_low { &mut lows } else { &mut highs };
                    list.push(plus(&value, i64::from(is_strict) * if is_low { 1 } else { -1 }));
                }
            }
            let is_prime = |clause: &Clause| matches!(clause, Clause::Other(tree) if tree.syntax == Syntax::Relation(vec!["prime"]) && is_index(&tree.children[0]));
            if is_open && clauses.iter().any(is_prime) {
                (lows, is_open) = (vec![integer(2, span)], false);
            }
            // Only an index that stands alone, as in `Sum_k`, runs over all integers.
            if is_open && !(highs.is_empty() && clauses.is_empty()) {
                return Err(no_range(span));
            }
        }
        let from = |start, step| Extent::Endless(integer(start, span), step);
        Ok(match (extreme("max", lows, span), extreme("min", highs, span)) {
            (Some(first), Some(last)) => vec![Extent::Between(first, last)],
            (Some(first), None) => vec![Extent::Endless(first, 1)],
            (None, Some(last)) => vec![Extent::Endless(last, -1)],
            (None, None) => vec![from(0, 1), from(-1, -1)],
        })
    }
}

pub(super) fn no_range(span: &Span) -> crate::Error {
    syntax_error("expected a range such as k=1..n, k>=1 or d|n", span.clone())
}
