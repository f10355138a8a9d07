//! The rules of tables and of families.

use super::expression::Resolver;
use super::statement::Gatherer;
use super::survey::Indexed;
use crate::equation::form::*;
use crate::equation::parse::{Statement, Syntax, Tree};
use crate::equation::{syntax_error, unsupported};
use crate::{Error, ErrorKind, Result};

impl<'t> Resolver<'t, '_> {
    /// Names the index in `slot` after the new letter in a tree such as `2*n + 1`, and returns the
    /// condition under which the tree is that index.
    fn stand_for(&mut self, slot: usize, tree: &'t Tree<'t>) -> Result<Option<Expr>> {
        let (span, index) = (&tree.span, Kind::Index(slot).at(&tree.span));
        let is_new = |word: &&str| {
            self.local(word, span).is_none()
                && self.function(word).is_none()
                && !self.lexicon.defines(word)
        };
        let Some(letter) = tree.names().into_iter().find(is_new) else {
            return Ok(Some(Kind::Compare(Comparison::Equal, index, self.number(tree)?).at(span)));
        };
        self.scope.push((letter, index.clone()));
        let form = Affine::of(&*self.number(tree)?).filter(|form| form.slopes[slot] > 0);
        let mut rest = form
            .ok_or_else(|| unsupported("expected an index such as k, k + 1 or 2*k here", span))?;
        let stride = integer(std::mem::take(&mut rest.slopes[slot]), span);
        let multiple = Affine::new(slot, 1, 0).plus(&rest, -1).unwrap_or_default().to_expr(span);
        let is_plain = matches!(stride.kind, Kind::Integer(1));
        self.scope.pop();
        self.scope
            .push((letter, if is_plain { multiple.clone() } else { over(&multiple, &stride) }));
        Ok((!is_plain).then(|| {
            Kind::Compare(
                Comparison::Equal,
                call("mod", [multiple, stride], span),
                integer(0, span),
            )
            .at(span)
        }))
    }
}

impl<'t> Gatherer<'t> {
    /// Returns the table that the statement is about, if it is about one.
    pub fn case(&mut self, statement: &'t Statement<'t>) -> Result<Vec<NameId>> {
        let (value, heads) = statement.sides.split_last().expect("a statement has a side");
        let (span, mut tables) = (&statement.span, Vec::new());
        for side in heads {
            let found =
                Indexed::of(side).and_then(|head| Some((self.lexicon.find(head.name)?, head)));
            let role = found.as_ref().map(|own| self.lexicon.names[own.0].role);
            let (name, head, is_table) = match (found, role) {
                (Some((name, head)), Some(Role::Table))
                    if head.arguments.len() == 2 && head.order == 0 && head.point.is_none() =>
                {
                    (name, head, true)
                }
                (Some((name, head)), Some(Role::Family)) => (name, head, false),
                _ => {
                    return Err(syntax_error(
                        "expected an entry such as T(n, k), or a member such as G(k)",
                        side.span.clone(),
                    ));
                }
            };
            let mut resolver =
                Resolver::new(self.shared, self.lexicon, self.variable.filter(|_| !is_table));
            (resolver.is_rule, resolver.extracts, resolver.slots) =
                (is_table, is_table, 1 + usize::from(is_table));
            let mut tests = Vec::new();
            for (slot, index) in head.arguments.iter().take(resolver.slots).enumerate() {
                tests.extend(resolver.stand_for(slot, index)?);
            }
            for (i, guard) in statement.guards.iter().enumerate() {
                match &guard.children[..] {
                    [only] if only.name().is_some() && i + 1 < statement.guards.len() => {
                        tests.push(resolver.shared_condition(only, &statement.guards[i + 1..])?)
                    }
                    parts => tests.extend(resolver.conditions(parts)?),
                }
                // All integers are more than a table has by default, and no run reaches this one.
                let is_all = |tree: &Tree| matches!(tree.parts(), (Syntax::Relation(signs), [k, set]) if signs == &["in"] && set.is_any(&["Z"]) && head.arguments.get(1) == Some(k));
                if is_table && guard.any(&is_all) {
                    tests.push(
                        Kind::Compare(
                            Comparison::AtMost,
                            integer(-1 << 27, span),
                            Kind::Index(1).at(span),
                        )
                        .at(span),
                    );
                }
            }
            let index = |slot| Kind::Index(slot).at(&side.span);
            let mut left = if is_table {
                Kind::Entry(name, index(0), index(1))
            } else {
                Kind::Member(name, index(0))
            }
            .at(&side.span);
            if head.order > 0 {
                left = Kind::Derivative(X, left, integer(head.order, span)).at(&side.span);
            }
            let point = head
                .point
                .or(head.arguments.get(1).filter(|_| !is_table))
                .map(|point| resolver.expression(point))
                .transpose()?;
            match point.as_ref().map(|point| &point.kind) {
                None | Some(Kind::Variable(_)) => {}
                Some(Kind::Integer(0)) => {
                    left = Kind::Substitute(X, left, integer(0, span)).at(&side.span)
                }
                _ => {
                    return Err(unsupported(
                        "a member is defined at the variable, and takes initial values at 0",
                        &side.span,
                    ));
                }
            }
            let mut add = |right: Expr, tests: &[Expr], otherwise| {
                let (guard, left, span) = (
                    (!tests.is_empty()).then(|| joined(true, tests, span)),
                    left.clone(),
                    span.clone(),
                );
                self.rules.push(Recurrence {
                    name,
                    stride: 1,
                    offset: 0,
                    left,
                    right,
                    is_implicit: false,
                    guard,
                    otherwise,
                    span,
                });
            };
            let right =
                if is_table { resolver.side(value, None)? } else { resolver.expression(value)? };
            match (&value.bare().syntax, &right.kind) {
                (Syntax::Cases, Kind::If(test, yes, no))
                    if tests.is_empty() && !statement.otherwise =>
                {
                    add(yes.clone(), std::slice::from_ref(test), false);
                    add(no.clone(), &[], true);
                }
                _ => add(right, &tests, statement.otherwise),
            }
            tables.extend(is_table.then_some(name));
        }
        Ok(tables)
    }

    /// Refuses a table that has only recurrences, since all its entries would come from the zeros
    /// outside it.
    pub fn check_tables(&self) -> Result<()> {
        let is_start = |rule: &Recurrence| {
            !rule.right.names().contains(&rule.name) && !matches!(rule.right.kind, Kind::Integer(0))
                || rule.right.any(&|node| matches!(node.kind, Kind::If(..) | Kind::Compare(..)))
        };
        let has_no_start = |rule: &&Recurrence| {
            !self.rules.iter().any(|own| own.name == rule.name && (is_start(own) || own.rank() < 2))
        };
        let mut tables = self
            .rules
            .iter()
            .filter(|rule| matches!(rule.left.kind, Kind::Entry(..)) && rule.is_recursive());
        tables.find(has_no_start).map_or(Ok(()), |rule| {
            let name = &self.lexicon.names[rule.name].text;
            let message = format!(
                "nothing starts the table {name}: add an initial value, as in {name}(0, 0) = 1"
            );
            Err(Error::new(ErrorKind::Undetermined, message).at_span(rule.span.clone()))
        })
    }
}
