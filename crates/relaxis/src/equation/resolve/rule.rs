//! Recurrences: which term each determines, and where it holds.

use super::expression::Resolver;
use super::statement::Gatherer;
use crate::Result;
use crate::equation::form::*;
use crate::equation::parse::{Statement, Syntax, Tree};
use crate::equation::{Span, ambiguous, unsupported};

impl<'t> Gatherer<'t> {
    pub fn rule(&mut self, statement: &'t Statement<'t>, letter: &'t str) -> Result<Vec<NameId>> {
        let span = &statement.span;
        let mut resolver = Resolver::new(self.shared, self.lexicon, None);
        resolver.is_rule = true;
        resolver.bind(letter, span)?;
        let mut tests = Vec::new();
        for guard in &statement.guards {
            tests.extend(resolver.conditions(&guard.children)?);
        }
        let left = resolver.side(&statement.sides[0], self.variable)?;
        let (first, variable) = (self.rules.len(), self.variable);
        for side in &statement.sides[1..] {
            let mut add = |right: Expr, tests: &[Expr], otherwise| {
                self.add(&left, right, tests.to_vec(), otherwise, span)
            };
            match side.bare().parts() {
                // The first case is a range of its own, and so may hold at negative indices.
                (Syntax::Cases, [test, value, rest @ ..])
                    if tests.is_empty() && !statement.otherwise =>
                {
                    add(resolver.side(value, None)?, &[resolver.condition(test)?], false)?;
                    let (cases, guard) = match rest.split_last_chunk() {
                        Some((earlier, [_, last])) if rest.len() % 2 == 0 => {
                            let tests = rest.iter().step_by(2).map(|test| resolver.condition(test));
                            let guard = joined(false, &tests.collect::<Result<Vec<_>>>()?, span);
                            (resolver.cases(earlier, last, span)?, vec![guard])
                        }
                        _ => match rest.split_last() {
                            Some((last, earlier)) => (resolver.cases(earlier, last, span)?, vec![]),
                            None => continue,
                        },
                    };
                    add(cases, &guard, true)?;
                }
                _ => add(resolver.side(side, variable)?, &tests, statement.otherwise)?,
            }
        }
        self.check_subscripts(&self.rules[first])?;
        Ok(self.rules[first..].iter().map(|rule| rule.name).collect())
    }

    /// Refuses `F_n = F_n-1 + F_n-2`, which as it stands has no other term than F_n.
    fn check_subscripts(&self, rule: &Recurrence) -> Result<()> {
        let mut terms = Vec::new();
        for side in [&rule.left, &rule.right] {
            side.walk(&mut |node| {
                terms.extend(
                    matches!(node.kind, Kind::Term(name, _) if name == rule.name).then_some(node),
                )
            });
        }
        let text = self.shared.text;
        let is_cut = |term: &&&Node| {
            let rest = text[term.span.end..].strip_prefix(['+', '-', '−']).unwrap_or_default();
            let own = &text[term.span.clone()];
            own.contains('_')
                && own.ends_with(char::is_alphabetic)
                && rest.starts_with(|c: char| c.is_ascii_digit())
        };
        let bare = terms.iter().filter(|term| term_at(term) == Some((rule.name, 1, 0))).count();
        match terms.iter().find(is_cut) {
            Some(term) if bare > 1 => {
                let sign = if text[term.span.end..].starts_with('+') { '+' } else { '-' };
                let end =
                    term.span.end + text[term.span.end..].chars().next().map_or(0, char::len_utf8);
                Err(ambiguous(
                    &format!("a_{{n{sign}1}}"),
                    &format!("a_n {sign} 1"),
                    term.span.start..end,
                ))
            }
            _ => Ok(()),
        }
    }

    fn add(
        &mut self,
        left: &Expr,
        right: Expr,
        mut tests: Vec<Expr>,
        otherwise: bool,
        span: &Span,
    ) -> Result<()> {
        if right.is_series {
            return Err(not_number(&right.span));
        }
        // A rule whose range ends before all its initial values runs backwards from them to term 0.
        let (first, last) = ends(&joined(true, &tests, span), 0);
        let backward = term_at(left).filter(|&(name, stride, offset)| {
            let start = self
                .initials
                .iter()
                .filter(|given| given.name == name)
                .map(|given| given.index)
                .min();
            right.has_terms
                && start
                    .zip(last)
                    .is_some_and(|(start, last)| (0..start).contains(&(stride * last + offset)))
        });
        if let (Some((_, stride, offset)), None) = (backward, first) {
            let index = Affine::new(0, stride, offset).to_expr(span);
            tests.push(Kind::Compare(Comparison::AtMost, integer(0, span), index).at(span));
        }
        // Each case of a definition by cases gives its left side, whichever terms it looks at.
        let is_case = otherwise || eventually(&joined(true, &tests, span), 0).is_none();
        let stated = backward.or(term_at(left)
            .filter(|head| is_case && self.lexicon.names[head.0].role == Role::Sequence));
        let (name, stride, offset) = stated.map_or_else(|| self.target(left, &right, span), Ok)?;
        tests.retain(|test| !matches!(test.kind, Kind::Integer(1)));
        let guard = (!tests.is_empty()).then(|| joined(true, &tests, span));
        let (is_implicit, left, span) =
            (term_at(left) != Some((name, stride, offset)), left.clone(), span.clone());
        self.rules.push(Recurrence {
            name,
            stride,
            offset,
            left,
            right,
            is_implicit,
            guard,
            otherwise,
            span,
        });
        Ok(())
    }

    /// The term that a recurrence determines: the last one of the first sequence on its left.
    fn target(&self, left: &Expr, right: &Expr, span: &Span) -> Result<(NameId, i64, i64)> {
        let mut terms = Vec::new();
        [left, right].into_iter().for_each(|side| reach(side, &mut Vec::new(), &mut terms));
        terms.retain(|term| self.lexicon.names[term.0].role == Role::Sequence);
        if let Some(head) = term_at(left).filter(|head| terms.contains(head)) {
            // `a(n) = a(n+1) - a(n-1)` determines a(n+1), but a sum up to a(n+1) may give it weight 0.
            let is_plain = !right.any(&|node| matches!(node.kind, Kind::Fold(_) | Kind::If(..)));
            let rivals =
                terms.into_iter().filter(|term| (term.0, term.1) == (head.0, head.1) && is_plain);
            return Ok(rivals.max().unwrap_or(head));
        }
        let has_rule = |name| self.rules.iter().any(|rule| rule.name == name);
        let name = terms.iter().map(|term| term.0).min_by_key(|&name| has_rule(name));
        terms.into_iter().filter(|term| Some(term.0) == name).max().ok_or_else(|| {
            let message =
                "this recurrence has no term such as a(n) or a(2*n+1) of a sequence to solve for";
            unsupported(message, span)
        })
    }
}

impl<'t> Resolver<'t, '_> {
    /// A side of a recurrence. The variable is known here only so that the refusal names the cause.
    pub fn side(&mut self, tree: &'t Tree<'t>, variable: Option<&'t str>) -> Result<Expr> {
        self.variable = variable.or(Some("x")).filter(|word| !self.lexicon.defines(word));
        let value = self.expression(tree)?;
        if value.is_series { Err(not_number(&value.span)) } else { Ok(value) }
    }
}

fn not_number(span: &Span) -> crate::Error {
    let message = "a recurrence is about numbers, but this is a series; the n-th term of A is a(n)";
    unsupported(message, span)
}

/// The name, stride and offset of a term whose index is linear in n.
fn term_at(node: &Node) -> Option<(NameId, i64, i64)> {
    let Kind::Term(name, index) = &node.kind else { return None };
    Affine::of(&index[0])
        .filter(|index| index.slopes[0] > 0)
        .map(|index| (*name, index.slopes[0], index.constant))
}

/// Lists the terms with an index linear in n, with each summation index at the end that reaches furthest.
fn reach(
    node: &Node,
    sums: &mut Vec<(usize, Option<[Affine; 2]>)>,
    terms: &mut Vec<(NameId, i64, i64)>,
) {
    if let Kind::Term(name, index) = &node.kind {
        let furthest = sums.iter().rev().fold(Affine::of(&index[0]), |index, (slot, ends)| {
            let mut index = index?;
            match std::mem::take(&mut index.slopes[*slot]) {
                0 => Some(index),
                slope => index.plus(&ends.as_ref()?[usize::from(slope > 0)], slope),
            }
        });
        terms.extend(
            furthest
                .filter(|index| index.slopes[0] > 0)
                .map(|index| (*name, index.slopes[0], index.constant)),
        );
        return;
    }
    let depth = sums.len();
    if let Kind::Fold(fold) = &node.kind {
        let ends = match &fold.extent {
            Extent::Between(first, last) => Affine::of(first).zip(Affine::of(last)),
            Extent::Divisors(number) => {
                Some(Affine { constant: 1, ..Affine::default() }).zip(Affine::of(number))
            }
            Extent::Endless(..) => None,
        };
        sums.push((fold.slot, ends.map(Into::into)));
    }
    for child in node.kind.children() {
        reach(child, sums, terms);
    }
    sums.truncate(depth);
}
