//! Series in two variables.

use super::expression::{Resolver, second_coefficient, substitute};
use crate::Result;
use crate::equation::Span;
use crate::equation::form::*;
use crate::equation::parse::Tree;

impl<'t> Resolver<'t, '_> {
    /// Whether a tree is the letter of the second variable.
    pub fn is_second(&self, letter: &Tree) -> bool {
        let value = letter.name().and_then(|word| self.local(word, &letter.span));
        value.is_some_and(|value| matches!(value.kind, Kind::Parameter))
    }

    /// A series at two arguments, of which the first is for x unless they are swapped.
    pub fn at_pair(
        &mut self,
        series: Expr,
        [a, b]: [&'t Tree<'t>; 2],
        is_swapped: bool,
        span: &Span,
    ) -> Result<Expr> {
        let [a, b] = [self.expression(a)?, self.expression(b)?];
        let (x, y) = if is_swapped { (b, a) } else { (a, b) };
        if !y.is_series {
            let is_same = matches!(y.kind, Kind::Parameter);
            return Ok(substitute(
                if is_same { series } else { Kind::Along(Along::At, series, y).at(span) },
                x,
                span,
            ));
        }
        let k = Kind::Index(self.free_slot(span)?).at(span);
        let body = times(
            &substitute(second_coefficient(series, k.clone(), span), x, span),
            &power(&y, &k),
        );
        Ok(Kind::Fold(Fold::sum(self.slots, Extent::Endless(integer(0, span), 1), body)).at(span))
    }
}
