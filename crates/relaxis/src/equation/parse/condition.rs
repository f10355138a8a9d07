//! The grammar of conditions. An equality may have several right sides, as in `k == 1 or 4 (mod 5)`.

use super::expression::{Parser, modulus};
use super::tree::{Syntax, Tree};
use crate::Result;
use crate::equation::syntax_error;

const RELATIONS: &[&str] = &["<", "<=", ">", ">=", "=", "!=", "|", "∤", "divides", "in"];
const PROPERTIES: &[&str] = &["odd", "even", "prime"];

/// A value without its `(mod m)` or `mod m`, and that m.
fn reduced<'t, 'a>(tree: &'t Tree<'a>) -> (&'t Tree<'a>, Option<&'t Tree<'a>>) {
    match tree.parts() {
        (Syntax::Modulo, [value, modulus]) => (value, Some(modulus)),
        (Syntax::Product, [value, last])
            if last.syntax == Syntax::Mod && value.literal().is_some() =>
        {
            (value, last.children.first())
        }
        _ => (tree, None),
    }
}

/// The condition that `left` is one of the values, of which the last may have a modulus for all.
fn among<'a>(left: &Tree<'a>, values: &[Tree<'a>]) -> Tree<'a> {
    let last = values.last().and_then(|last| reduced(last).1);
    let test = |value| {
        let (value, own) = reduced(value);
        let equality = Syntax::Relation(vec!["="]).over([left.clone(), value.clone()]);
        own.or(last).into_iter().fold(equality, |test, m| Syntax::Modulo.over([test, m.clone()]))
    };
    Syntax::Any.over(values.iter().map(test).collect::<Vec<_>>())
}

/// Gives each equality among some parts the values that follow it. In a list with commas, those must
/// end with a modulus.
pub(super) fn gather<'a>(mut parts: Vec<Tree<'a>>, is_list: bool) -> Vec<Tree<'a>> {
    let is_value = |tree: &&Tree| {
        let value = reduced(tree).0;
        value.literal().is_some()
            || !is_list && matches!(value.syntax, Syntax::Name(_) | Syntax::Sum)
    };
    for i in (0..parts.len()).rev() {
        let (Syntax::Relation(signs), [left, first]) = parts[i].parts() else { continue };
        let count = parts[i + 1..].iter().take_while(is_value).count();
        if signs == &["="] && count > 0 && (!is_list || reduced(&parts[i + count]).1.is_some()) {
            let values = [std::slice::from_ref(first), &parts[i + 1..=i + count]].concat();
            let test = among(left, &values);
            parts.splice(i..=i + count, [test]);
        }
    }
    parts
}

impl<'a> Parser<'_, 'a> {
    /// A value or a condition, or Python's `a if c else b` or `f for k in …`.
    pub fn item(&mut self) -> Result<Tree<'a>> {
        let (start, value) = (self.here().start, self.logic(Syntax::Any)?);
        if self.eat("if") {
            let condition = self.logic(Syntax::Any)?;
            if !self.eat("else") {
                return Err(self.expected("`else`"));
            }
            let rest = self.nested(Self::item)?;
            return self.node(Syntax::Cases, [condition, value, rest], start);
        }
        let mut parts = vec![value];
        while self.eat("for") || self.eat("if") {
            parts.push(self.logic(Syntax::Any)?);
        }
        if parts.len() == 1 {
            Ok(parts.remove(0))
        } else {
            self.node(Syntax::Generator, parts, start)
        }
    }

    /// Conditions joined by `or`, or by `and`.
    fn logic(&mut self, syntax: Syntax<'a>) -> Result<Tree<'a>> {
        let (start, is_all, mut parts) = (self.here().start, syntax == Syntax::All, Vec::new());
        while parts.is_empty() || self.eat(if is_all { "and" } else { "or" }) {
            parts.push(if is_all { self.relation()? } else { self.logic(Syntax::All)? });
        }
        let mut parts = if is_all { parts } else { gather(parts, false) };
        if parts.len() == 1 { Ok(parts.remove(0)) } else { self.node(syntax, parts, start) }
    }

    /// `0 < k <= n`, `n is odd`, `d == 1 (mod 4)`, or just an expression.
    fn relation(&mut self) -> Result<Tree<'a>> {
        let start = self.here().start;
        if self.eat("not") {
            let inner = self.nested(Self::relation)?;
            return self.node(Syntax::Not, [inner], start);
        }
        let is_bare = self.rest.get(1).is_some_and(|next| next.word().is_some());
        let mut property = if is_bare { self.eat_any(PROPERTIES) } else { None };
        let (mut operands, mut signs, mut is_negated) = (vec![self.range()?], Vec::new(), false);
        loop {
            let says = self.eat("is");
            is_negated |= self.eat("not");
            if let Some(sign) = self.eat_any(RELATIONS) {
                if ["=", "!="].contains(&sign)
                    && signs.is_empty()
                    && property.is_none()
                    && self.eat("±")
                {
                    let test = self.either_sign(&operands[0])?;
                    return if is_negated == (sign == "=") {
                        self.node(Syntax::Not, [test], start)
                    } else {
                        Ok(test)
                    };
                }
                signs.push(sign);
                operands.push(self.range()?);
            } else if property.is_none() && PROPERTIES.iter().any(|word| self.peek(word)) {
                property = self.eat_any(PROPERTIES);
            } else if says || is_negated && signs.is_empty() && property.is_none() {
                return Err(self.expected("`odd`, `even` or `prime`"));
            } else {
                break;
            }
        }
        let mut parts = Vec::new();
        if let Some(property) = property {
            let subject = operands.iter().find(|operand| operand.literal().is_none());
            let subject = subject.unwrap_or(&operands[0]).clone();
            if subject.any(&Tree::is_condition) {
                return Err(syntax_error("expected a number here", subject.span));
            }
            parts.push(self.node(Syntax::Relation(vec![property]), [subject], start)?);
        }
        if !signs.is_empty() {
            parts.insert(0, self.node(Syntax::Relation(signs), operands, start)?);
        } else if parts.is_empty() {
            parts = operands;
        }
        let mut tree = match parts.len() {
            1 => parts.remove(0),
            _ => self.node(Syntax::All, parts, start)?,
        };
        if let Some(tokens) = modulus(self.rest) {
            self.group();
            let modulus = self.nested(|this| this.whole(tokens))?;
            tree = self.node(Syntax::Modulo, [tree, modulus], start)?;
        }
        if is_negated { self.node(Syntax::Not, [tree], start) } else { Ok(tree) }
    }

    /// What follows the `±` of `k == ±1 (mod 5)`.
    fn either_sign(&mut self, left: &Tree<'a>) -> Result<Tree<'a>> {
        let value = self.tight()?;
        let mut values = vec![Syntax::Minus.over([value.clone()]), value];
        let modulus = match modulus(self.rest) {
            Some(tokens) => self.group().map(|_| self.nested(|this| this.whole(tokens))),
            None => self.eat("mod").then(|| self.factor()),
        };
        if let Some(modulus) = modulus {
            values[1] = Syntax::Modulo.over([values[1].clone(), modulus?]);
        }
        Ok(among(left, &values))
    }
}
