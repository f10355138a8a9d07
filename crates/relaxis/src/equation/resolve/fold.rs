//! Sums and products over an index, and where their bodies end.

use super::expression::Resolver;
use super::product::{Factor, Joint};
use super::range::{Binder, no_range};
use super::survey::is_free;
use crate::Result;
use crate::equation::builtins::Meaning;
use crate::equation::form::*;
use crate::equation::parse::{Syntax, Tree};
use crate::equation::{Span, ambiguous};

impl<'t> Resolver<'t, '_> {
    /// Appends a sum or product, and the factors at its end that are no part of it.
    pub fn fold(
        &mut self,
        tree: &'t Tree<'t>,
        joint: Joint,
        out: &mut Vec<Factor<'t>>,
    ) -> Result<()> {
        let (&Syntax::Fold { is_product, is_open }, [body, header @ ..]) = tree.parts() else {
            return Err(no_range(&tree.span));
        };
        let (outer, mut span) = ((self.scope.len(), self.slots), self.place(tree));
        let binders = self.binders(header)?;
        let (mut value, mut outside) = (None, Vec::new());
        if is_open {
            let inner = self.open_body(tree, outer.0, is_product)?;
            span.end = span.end.max(inner.span.end);
            let is_plain = body.syntax == Syntax::Product && inner.span.end <= body.span.end;
            (value, outside) = match &inner.kind {
                Kind::Multiply(factors) if is_plain => {
                    let count = self.body_length(factors, &binders, is_product, joint, &span)?;
                    let own = &(inner.span.start..factors[count - 1].expr.span.end);
                    span.end = if count < factors.len() { own.end } else { span.end };
                    (Some(product(factors[..count].to_vec(), own)), factors[count..].to_vec())
                }
                _ => (Some(inner), outside),
            };
        }
        let value = value.map_or_else(|| self.expression(body), Ok)?;
        let has_primes = self.scope[outer.0..].iter().any(|entry| entry.0 == "p");
        if has_primes
            && binders
                .iter()
                .any(|b| matches!(b.extents[0], Extent::Divisors(_)) && b.conditions.is_empty())
        {
            self.doubt(&span, "over all divisors p", "over the primes, which is {p|n, p prime}");
        }
        self.scope.truncate(outer.0);
        self.slots = outer.1;
        let is_alone = matches!(header, [only] if only.name().is_some());
        let value = self.close(is_product, binders, value, &span)?;
        if is_alone && value.any(&|node| matches!(&node.kind, Kind::Fold(fold) if fold.slot == outer.1 && matches!(fold.extent, Extent::Endless(..)))) {
            return Err(no_range(&self.place(&header[0])));
        }
        out.push(Factor::new(joint, value, tree));
        let joint = |factor: &Operand| if factor.inverted { Joint::Over } else { Joint::Times };
        out.extend(
            outside.iter().map(|factor| Factor::new(joint(factor), factor.expr.clone(), tree)),
        );
        Ok(())
    }

    /// A body that no bracket ends: a product, and any later terms that use an index.
    fn open_body(&mut self, tree: &'t Tree<'t>, outer: usize, is_product: bool) -> Result<Expr> {
        let body = &tree.children[0];
        let (outside, own) = self.scope.split_at(outer);
        let is_new = |name: &&str| {
            outside.iter().all(|entry| entry.0 != *name) && self.variable != Some(name)
        };
        let names: Vec<&str> = own.iter().map(|entry| entry.0).filter(is_new).collect();
        let first = Operand::plain(self.deeper(body, |this| this.product(body, false))?);
        let span = first.expr.span.clone();
        let value = self.summands(
            vec![first],
            &|next| names.iter().any(|name| is_free(name, next)),
            &span,
        )?;
        // Only `2k - 1` and its like are often meant to lie under the sign as a whole.
        let is_monomial = !body
            .any(&|part| matches!(part.syntax, Syntax::Group('(' | '[') | Syntax::Fold { .. }));
        let has_outer = |next| {
            self.scope[..outer]
                .iter()
                .any(|entry| entry.0 != "n" && !entry.1.is_series && is_free(entry.0, next))
        };
        let is_doubtful = |&next: &&'t Tree<'t>| {
            is_product || !value.is_series && (next.literal().is_some() || has_outer(next))
        };
        if let Some(next) = self.trailing.first().filter(is_doubtful).filter(|_| is_monomial) {
            let (whole, own) = (tree.span.start..next.span.end, tree.span.start..value.span.end);
            let taken = format!(
                "({}) {}",
                self.shared.quote(&own),
                self.shared.quote(&(own.end..whole.end))
            );
            self.doubt(
                &whole,
                &taken,
                &format!("having the body ({})", self.shared.quote(&(span.start..whole.end))),
            );
        }
        if body.children.iter().any(|factor| factor.syntax == Syntax::Mod) {
            self.doubt(&tree.span, "reducing each term", "(Sum f) mod m");
        }
        Ok(value)
    }

    /// How many factors belong to an open body. A product ends before last factors without an index,
    /// if they hold a sum or product, or if it is infinite and they are series.
    fn body_length(
        &self,
        factors: &[Operand],
        binders: &[Binder],
        is_product: bool,
        joint: Joint,
        span: &Span,
    ) -> Result<usize> {
        let uses_index =
            |factor: &Operand| binders.iter().any(|binder| factor.expr.uses(binder.slot));
        let count = factors.iter().rposition(uses_index).map_or(factors.len(), |last| last + 1);
        let Some(next) = factors.get(count) else { return Ok(count) };
        let is_endless = matches!(binders[0].extents[0], Extent::Endless(..));
        let is_apart = is_product
            && (next.expr.is_series && is_endless
                || next.expr.any(&|node| matches!(node.kind, Kind::Fold(_))));
        let last = &factors[factors.len() - 1];
        if joint == Joint::Over
            && (is_apart || !last.inverted && last.expr.is_series && last.expr.size > 1)
        {
            return Err(ambiguous("a/(Sum f)*g", "a/(Sum f*g)", span.clone()));
        }
        let follows_sum = matches!(factors[count - 1].expr.kind, Kind::Add(_));
        if is_product && !is_apart && !is_endless && follows_sum {
            if next.expr.indices != 0 && !next.inverted {
                return Err(ambiguous("(Product f)*g", "Product (f*g)", span.clone()));
            }
            self.doubt(span, "having its last factor in the body", "(Product f)*g");
        }
        Ok(if is_apart { count } else { factors.len() })
    }

    fn close(
        &self,
        is_product: bool,
        binders: Vec<Binder>,
        mut body: Expr,
        span: &Span,
    ) -> Result<Expr> {
        for Binder { slot, mut extents, conditions } in binders.into_iter().rev() {
            let filter = (!conditions.is_empty()).then(|| joined(true, &conditions, span));
            if filter.as_ref().is_some_and(|filter| filter.has_terms) && body.is_series {
                return Err(crate::equation::unsupported(
                    "the condition of a sum of series cannot use terms",
                    span,
                ));
            }
            if let (false, false, Extent::Endless(bound, step)) =
                (is_product, body.is_series, &extents[0])
            {
                let [first, last] = support(&body, slot);
                let (first, last) = match (extents.len(), step) {
                    (1, 1) => (Some(bound.clone()), last),
                    (1, _) => (first, Some(bound.clone())),
                    _ => (first, last),
                };
                extents = first
                    .zip(last)
                    .map_or(extents, |(first, last)| vec![Extent::Between(first, last)]);
            }
            let halves = extents.into_iter().map(|extent| {
                let fold = Fold {
                    is_product,
                    filter: filter.clone(),
                    ..Fold::sum(slot, extent, body.clone())
                };
                Operand::plain(Kind::Fold(fold).at(span))
            });
            body = self.checked(if is_product { product } else { sum }(halves.collect(), span))?;
        }
        Ok(body)
    }
}

/// The ends outside which a binomial among the factors of a term is 0, if its upper number rises
/// with every index.
fn support(term: &Expr, slot: usize) -> [Option<Expr>; 2] {
    let (mut ends, span) = ([None, None], &term.span);
    for factor in factors(term).iter().filter(|factor| !factor.inverted) {
        let base = match &factor.expr.kind {
            Kind::Power(base, power) if matches!(power.kind, Kind::Integer(1..)) => base,
            _ => &factor.expr,
        };
        let Some((Meaning::Binomial, [top, bottom])) = base.call() else { continue };
        let Some((top, bottom)) = Affine::of(top).zip(Affine::of(bottom)) else { continue };
        let is_rising = top.slopes.iter().all(|&slope| slope >= 0)
            && (top.constant >= 0 || top.as_constant().is_none());
        for mut room in
            [Some(bottom), top.plus(&bottom, -1)].into_iter().flatten().filter(|_| is_rising)
        {
            // The factor is 0 unless slope·k + room ≥ 0.
            let slope = std::mem::take(&mut room.slopes[slot]);
            let Some(room) = Affine::default().plus(&room, -slope.signum()).filter(|_| slope != 0)
            else {
                continue;
            };
            let (bound, function) =
                (room.to_expr(span), if slope > 0 { "ceiling" } else { "floor" });
            let bound = if slope.abs() == 1 {
                bound
            } else {
                call(function, [over(&bound, &integer(slope.abs(), span))], span)
            };
            ends[usize::from(slope < 0)].get_or_insert(bound);
        }
    }
    ends
}
