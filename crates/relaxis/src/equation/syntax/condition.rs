//! Conditions on indices, such as `0 < k <= n`, `n odd` and `d | n`.

use super::{
    Discrete, Expr, Function, Kind, Operand,
    parser::{Parser, Tokens},
    product, syntax_error,
    token::{Token, inside, outermost, span_of, split},
};
use crate::Result;

const RELATIONS: &[&str] = &["<", "<=", ">", ">=", "=", "!=", "|", "divides", "in"];

/// The operands of a chain such as `0 < k <= n`, and the relations between them.
pub(super) fn chain<'t>(tokens: Tokens<'t>) -> (Vec<Tokens<'t>>, Vec<&'t Token<'t>>) {
    let (mut operands, mut relations, mut start) = (Vec::new(), Vec::new(), 0);
    for i in outermost(tokens).filter(|&i| tokens[i].is_any(RELATIONS)) {
        operands.push(&tokens[std::mem::replace(&mut start, i + 1)..i]);
        relations.push(&tokens[i]);
    }
    operands.push(&tokens[start..]);
    (operands, relations)
}

pub(super) fn single_word<'t>(tokens: Tokens<'t>) -> Option<&'t str> {
    if let [only] = tokens { only.word() } else { None }
}

pub(super) fn is_infinity(tokens: Tokens) -> bool {
    let tokens = inside(tokens).filter(|inner| inner.len() + 2 == tokens.len()).unwrap_or(tokens);
    matches!(tokens, [word] | [_, word] if word.is_any(&["oo", "inf", "infinity", "infty"]))
}

impl<'t> Parser<'t, '_> {
    /// An expression that must be a number.
    pub fn number(&mut self, tokens: Tokens<'t>) -> Result<Expr> {
        let value = self.whole(tokens)?;
        if value.is_series && self.lexicon.is_some() {
            return Err(syntax_error("expected a number here, not a series", value.span.clone()));
        }
        Ok(value)
    }

    /// A condition on indices, as an expression that is 1 where it holds and otherwise 0.
    pub fn condition(&mut self, tokens: Tokens<'t>) -> Result<Expr> {
        let tokens = &tokens[usize::from(tokens.first().is_some_and(|token| token.is("all")))..];
        if tokens.is_empty() {
            return Err(self.expected("a condition"));
        }
        let span = span_of(tokens);
        let call = |function, a: &Expr, b: &Expr| {
            Kind::Call(Function::Discrete(function), vec![a.clone(), b.clone()]).at(span.clone())
        };
        let integer = |value| Kind::Integer(value).at(span.clone());
        let mut tests = Vec::new();
        let mut tokens = tokens;
        if let Some(i) = outermost(tokens).find(|&i| tokens[i].is_any(&["odd", "even"])) {
            let (before, after) = (&tokens[..i], &tokens[i + 1..]);
            let before =
                &before[..i - usize::from(before.last().is_some_and(|token| token.is("is")))];
            let remainder = integer(tokens[i].is("odd").into());
            tokens = if before.is_empty() { after } else { before };
            if !before.is_empty() && !after.is_empty() {
                return Err(syntax_error("expected `and` between two conditions", span));
            }
            let subject = self.number(chain(tokens).0[0])?;
            tests.push(call(
                Discrete::Equal,
                &call(Discrete::Mod, &subject, &integer(2)),
                &remainder,
            ));
        }
        let (operands, relations) = chain(tokens);
        for (relation, pair) in relations.iter().zip(operands.windows(2)) {
            let a = self.number(pair[0])?;
            if let [first, last] = split(pair[1], "..")[..]
                && relation.is_any(&["=", "in"])
            {
                tests.push(call(Discrete::AtMost, &self.number(first)?, &a));
                if !is_infinity(last) {
                    tests.push(call(Discrete::AtMost, &a, &self.number(last)?));
                }
                continue;
            }
            let b = self.number(pair[1])?;
            tests.push(match RELATIONS.iter().find(|sign| relation.is(sign)).copied() {
                Some("<") => call(Discrete::Less, &a, &b),
                Some("<=") => call(Discrete::AtMost, &a, &b),
                Some(">") => call(Discrete::Less, &b, &a),
                Some(">=") => call(Discrete::AtMost, &b, &a),
                Some("=") => call(Discrete::Equal, &a, &b),
                Some("!=") => call(Discrete::Unequal, &a, &b),
                Some("in") => {
                    return Err(syntax_error("expected a range such as 1..n after `in`", span));
                }
                _ => call(Discrete::Equal, &call(Discrete::Mod, &b, &a), &integer(0)),
            });
        }
        // "for all n" restricts nothing.
        if tests.is_empty() && single_word(tokens).is_none() {
            return Err(syntax_error("expected a condition, such as n > 0", span));
        }
        Ok(product(tests.into_iter().map(Operand::plain).collect(), span))
    }
}
