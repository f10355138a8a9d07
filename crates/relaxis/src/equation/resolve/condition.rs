//! Conditions, such as `0 < k <= n`, `n odd`, `d | n` and `d == 1 (mod 4)`, as expressions that are 1
//! where they hold and otherwise 0.

use super::expression::Resolver;
use super::range::infinity;
use crate::Result;
use crate::equation::form::*;
use crate::equation::parse::{Syntax, Tree};
use crate::equation::{Span, syntax_error};

fn compare(relation: Comparison, a: &Expr, b: &Expr, span: &Span) -> Expr {
    Kind::Compare(relation, a.clone(), b.clone()).at(span)
}

/// Whether `value mod modulus` has this relation to `rest`.
fn leaves(relation: Comparison, value: Expr, modulus: Expr, rest: i64, span: &Span) -> Expr {
    compare(relation, &call("mod", [value, modulus], span), &integer(rest, span), span)
}

impl<'t> Resolver<'t, '_> {
    pub fn condition(&mut self, tree: &'t Tree<'t>) -> Result<Expr> {
        let span = &self.place(tree);
        let test = self.deeper(tree, |this| match tree.parts() {
            (Syntax::Group(_), [only]) => this.condition(only),
            (Syntax::All, parts) => Ok(joined(true, &this.conditions(parts)?, span)),
            (Syntax::Any, parts) => {
                let tests =
                    (0..parts.len()).map(|i| this.shared_condition(&parts[i], &parts[i + 1..]));
                Ok(joined(false, &tests.collect::<Result<Vec<_>>>()?, span))
            }
            (Syntax::Not, [inner]) => {
                Ok(compare(Comparison::Equal, &this.condition(inner)?, &integer(0, span), span))
            }
            (Syntax::Modulo, [inner, modulus]) if inner.is_condition() => {
                this.congruence(inner, modulus, span)
            }
            (Syntax::Relation(signs), [subject]) => {
                let value = this.number(subject)?;
                Ok(match signs[0] {
                    "prime" => compare(
                        Comparison::Unequal,
                        &call("isprime", [value], span),
                        &integer(0, span),
                        span,
                    ),
                    parity => leaves(
                        Comparison::Equal,
                        value,
                        integer(2, span),
                        (parity == "odd").into(),
                        span,
                    ),
                })
            }
            (Syntax::Relation(signs), operands) => {
                let tests = signs
                    .iter()
                    .zip(operands.windows(2))
                    .map(|(sign, pair)| this.relation(sign, &pair[0], &pair[1]));
                Ok(joined(true, &tests.collect::<Result<Vec<_>>>()?, span))
            }
            _ if !tree.any(&|part| part.name().is_some()) && this.site.is_none() => {
                Err(syntax_error("expected a condition, such as n > 0", span.clone()))
            }
            _ => Ok(compare(Comparison::Unequal, &this.number(tree)?, &integer(0, span), span)),
        })?;
        self.checked(test)
    }

    /// A condition before others. The `n` of `n or k < 0` shares the comparison after it.
    pub fn shared_condition(&mut self, tree: &'t Tree<'t>, later: &'t [Tree<'t>]) -> Result<Expr> {
        match later
            .first()
            .map(|next| if next.syntax == Syntax::All { &next.children[0] } else { next })
            .map(Tree::parts)
        {
            Some((Syntax::Relation(signs), [other, value]))
                if self.extracts && tree.name().is_some() && other.name().is_some() =>
            {
                self.relation(signs[0], tree, value)
            }
            _ => self.condition(tree),
        }
    }

    /// The conditions in a list, where `n = 0, 1` and `n = 1, 2, ...` are one each.
    pub fn conditions(&mut self, mut parts: &'t [Tree<'t>]) -> Result<Vec<Expr>> {
        let mut tests = Vec::new();
        while let Some(part) = parts.split_off_first() {
            let count = parts.iter().take_while(|next| !next.is_condition()).count();
            let listed = parts.split_off(..count).unwrap_or_default();
            match part.parts() {
                (Syntax::Relation(signs), [index, first]) if signs == &["="] && count > 0 => {
                    let values: Vec<_> = [first].into_iter().chain(listed).collect();
                    tests.push(self.membership(index, &values)?);
                }
                _ if count > 0 => {
                    return Err(syntax_error(
                        "expected a condition, such as n > 0",
                        self.place(&listed[0]),
                    ));
                }
                // "For all n" restricts nothing.
                (Syntax::Name(word), _) if self.scope.iter().any(|entry| entry.0 == *word) => {}
                _ => tests.push(self.condition(part)?),
            }
        }
        Ok(tests)
    }

    /// Whether an index is among some values, of which `...` goes on in the steps of those before it.
    fn membership(&mut self, index: &'t Tree<'t>, values: &[&'t Tree<'t>]) -> Result<Expr> {
        let span = &(self.place(index).start..self.place(values[values.len() - 1]).end);
        let index = &self.number(index)?;
        let Some(dots) = values.iter().position(|value| value.syntax == Syntax::Dots) else {
            let tests = values
                .iter()
                .map(|value| Ok(compare(Comparison::Equal, index, &self.number(value)?, span)));
            return Ok(joined(false, &tests.collect::<Result<Vec<_>>>()?, span));
        };
        let shown: Option<Vec<i64>> = values[..dots]
            .iter()
            .map(|value| value.literal().filter(|n| n.abs() < 1 << 60))
            .collect();
        let shown = shown.unwrap_or_default();
        let step = if let [a, b, ..] = shown[..] { b - a } else { 1 };
        if shown.is_empty()
            || step < 1
            || shown.windows(2).any(|pair| pair[1] - pair[0] != step)
            || values.len() > dots + 2
        {
            return Err(syntax_error("expected numbers in equal steps before `...`", span.clone()));
        }
        let mut tests = vec![compare(Comparison::AtMost, &integer(shown[0], span), index, span)];
        if let Some(last) = values.get(dots + 1).filter(|last| infinity(last).is_none()) {
            tests.push(compare(Comparison::AtMost, index, &self.number(last)?, span));
        }
        let rest = shown[0].rem_euclid(step);
        tests
            .extend((step > 1).then(|| {
                leaves(Comparison::Equal, index.clone(), integer(step, span), rest, span)
            }));
        Ok(joined(true, &tests, span))
    }

    fn congruence(
        &mut self,
        relation: &'t Tree<'t>,
        modulus: &'t Tree<'t>,
        span: &Span,
    ) -> Result<Expr> {
        match relation.parts() {
            (Syntax::Not, [inner]) => Ok(compare(
                Comparison::Equal,
                &self.congruence(inner, modulus, span)?,
                &integer(0, span),
                span,
            )),
            (Syntax::Relation(signs), [a, b]) if ["=", "!="].contains(&signs[0]) => {
                let difference = minus(&self.number(a)?, &self.number(b)?);
                let relation =
                    if signs[0] == "=" { Comparison::Equal } else { Comparison::Unequal };
                Ok(leaves(relation, difference, self.number(modulus)?, 0, span))
            }
            _ => Err(syntax_error("expected a congruence, such as n == 1 (mod 4)", span.clone())),
        }
    }

    pub fn relation(
        &mut self,
        sign: &str,
        left: &'t Tree<'t>,
        right: &'t Tree<'t>,
    ) -> Result<Expr> {
        let span = &(self.place(left).start..self.place(right).end);
        match (sign, right.parts()) {
            ("in", (Syntax::Group('{'), values @ [_, ..])) if values[0].syntax != Syntax::Range => {
                return self.membership(left, &values.iter().collect::<Vec<_>>());
            }
            ("in", _) if right.is_any(&["N", "Z"]) => return Ok(integer(1, span)),
            ("<" | "<=", _) if infinity(right) == Some(1) => return Ok(integer(1, span)),
            _ => {}
        }
        let a = &self.number(left)?;
        if let ("=" | "in", Some([first, last])) = (sign, self.interval(right)?) {
            let low = first.map(|first| compare(Comparison::AtMost, &first, a, span));
            let high = last.map(|last| compare(Comparison::AtMost, a, &last, span));
            return Ok(joined(true, &low.into_iter().chain(high).collect::<Vec<_>>(), span));
        }
        let b = &self.number(right)?;
        let equality = if sign == "=" { Comparison::Equal } else { Comparison::Unequal };
        let is_reduced = |tree: &Tree| {
            let tree = if tree.syntax == Syntax::Minus { &tree.children[0] } else { tree };
            tree.children.last().is_some_and(|last| last.syntax == Syntax::Mod)
        };
        let text = &self.shared.text[left.span.start.min(right.span.end)..right.span.end];
        Ok(match (sign, b.call()) {
            // `d == 1 mod 4` is a congruence, and `k == n % 2` is not.
            ("=" | "!=", Some((_, [value, modulus])))
                if is_reduced(right)
                    && !is_reduced(left)
                    && self.site.is_none()
                    && !text.contains('%') =>
            {
                let is_equiv = text.contains(['≡', '≢']) || text.contains("equiv");
                if value.indices != 0 && !is_equiv {
                    let readings = ["a congruence", "a comparison with the remainder"];
                    let is_plain = !text.contains("==");
                    self.doubt(
                        span,
                        readings[usize::from(is_plain)],
                        readings[usize::from(!is_plain)],
                    );
                    if is_plain {
                        return Ok(compare(equality, a, b, span));
                    }
                }
                leaves(equality, minus(a, value), modulus.clone(), 0, span)
            }
            ("=" | "!=", _) => compare(equality, a, b, span),
            ("<", _) => compare(Comparison::Less, a, b, span),
            ("<=", _) => compare(Comparison::AtMost, a, b, span),
            (">", _) => compare(Comparison::Less, b, a, span),
            (">=", _) => compare(Comparison::AtMost, b, a, span),
            ("|" | "divides", _) => leaves(Comparison::Equal, b.clone(), a.clone(), 0, span),
            ("∤", _) => leaves(Comparison::Unequal, b.clone(), a.clone(), 0, span),
            _ => {
                return Err(syntax_error("expected a range such as 1..n after `in`", span.clone()));
            }
        })
    }
}
