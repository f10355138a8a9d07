//! Sums and products over an index.

use super::{
    Domain, Expr, Fold, Kind, Operand, Span,
    condition::{chain, is_infinity, single_word},
    function::Builtin,
    limits::MAX_INDICES,
    minus,
    parser::{Parser, Tokens, ambiguous},
    plus, product, syntax_error,
    token::{Token, inside, outermost, span_of, split},
    unsupported,
};
use crate::{Error, Result};

/// An index and its values. It has two domains when it runs both ways without end.
struct Binder {
    slot: usize,
    domains: Vec<Domain>,
    conditions: Vec<Operand>,
}

fn is_fold_word(token: &Token) -> bool {
    matches!(token.word().and_then(Builtin::reserved), Some(Builtin::Sum | Builtin::Product))
}

/// Whether the summand with which the tokens start uses an index before any sum binds it anew.
fn next_summand_uses(tokens: Tokens, index: &str) -> bool {
    let ends = |&i: &usize| i > 0 && tokens[i].is_any(&["+", "-"]) && !tokens[i - 1].is("^");
    let summand = &tokens[..outermost(tokens).find(ends).unwrap_or(tokens.len())];
    let first = summand.iter().position(|token| token.word() == Some(index));
    first.is_some_and(|i| !summand[i.saturating_sub(5)..i].iter().any(is_fold_word))
}

impl<'t> Parser<'t, '_> {
    /// Brings an index into scope, and returns its slot.
    pub fn bind(&mut self, name: &'t str) -> Result<usize> {
        if self.slots == MAX_INDICES {
            let error = Error::exceeded("sums and products nest too deep", MAX_INDICES, "indices");
            return Err(error.at_span(self.last.clone()));
        }
        self.scope.push((name, Kind::Index(self.slots).at(self.last.clone())));
        self.slots += 1;
        Ok(self.slots - 1)
    }

    /// The domains between two ends, each of which may be infinite.
    fn interval(
        &mut self,
        first: (Tokens<'t>, i64),
        last: Option<(Tokens<'t>, i64)>,
    ) -> Result<Vec<Domain>> {
        let mut end = |end: Option<(Tokens<'t>, i64)>| match end.filter(|end| !is_infinity(end.0)) {
            Some((tokens, 0)) => self.number(tokens).map(Some),
            Some((tokens, step)) => Ok(Some(plus(&self.number(tokens)?, step))),
            None => Ok(None),
        };
        Ok(match (end(Some(first))?, end(last)?) {
            (Some(first), Some(last)) => vec![Domain::Between(first, last)],
            (Some(first), None) => vec![Domain::Endless(first, 1)],
            (None, Some(last)) => vec![Domain::Endless(last, -1)],
            (None, None) => self.all_integers(),
        })
    }

    fn all_integers(&self) -> Vec<Domain> {
        let from = |start, step| Domain::Endless(Kind::Integer(start).at(self.last.clone()), step);
        vec![from(0, 1), from(-1, -1)]
    }

    /// The index that a range such as `k=1..n`, `k>=1`, `0<k<n` or `d|n` introduces, if it is one.
    fn range(
        &mut self,
        tokens: Tokens<'t>,
        upper: Option<Tokens<'t>>,
    ) -> Result<Option<(&'t str, Vec<Domain>)>> {
        let (operands, relations) = chain(tokens);
        let strict = |relation: &Token| i64::from(relation.is_any(&["<", ">"]));
        let upper = upper.map(|upper| (upper, 0));
        let (name, domains) = match (&operands[..], &relations[..]) {
            (&[first, name, last], [a, b]) if a.is_any(&["<", "<="]) && b.is_any(&["<", "<="]) => {
                (name, self.interval((first, strict(a)), Some((last, -strict(b))))?)
            }
            (&[name, value], [relation]) if single_word(name).is_some() => {
                let mut ends = split(value, "..");
                for sign in ["...", "to"] {
                    ends = ends.into_iter().flat_map(|end| split(end, sign)).collect();
                }
                let domains = match ends[..] {
                    [first, last] if relation.is_any(&["=", "in"]) => {
                        self.interval((first, 0), Some((last, 0)))?
                    }
                    [first] if relation.is("=") && upper.is_some() => {
                        self.interval((first, 0), upper)?
                    }
                    [first] if relation.is_any(&[">", ">="]) => {
                        self.interval((first, strict(relation)), upper)?
                    }
                    [[z]] if relation.is("in") && z.is("Z") => self.all_integers(),
                    _ if relation.is_any(&["|", "divides"]) => {
                        vec![Domain::Divisors(self.number(value)?)]
                    }
                    _ => return Ok(None),
                };
                (name, domains)
            }
            _ => return Ok(None),
        };
        Ok(single_word(name).map(|name| (name, domains)))
    }

    /// Reads ranges and conditions separated by commas, and brings their indices into scope.
    fn binders(&mut self, parts: &[Tokens<'t>], upper: Option<Tokens<'t>>) -> Result<Vec<Binder>> {
        let outer = self.scope.len();
        let mut binders: Vec<Binder> = Vec::new();
        // The `i` of `i, j >= 1`.
        let mut sharing = Vec::new();
        let expected = |parser: &Self, part: Tokens| {
            let span = if part.is_empty() { parser.last.clone() } else { span_of(part) };
            syntax_error("expected a range such as k=1..n, k>=1 or d|n", span)
        };
        for &part in parts {
            let is_bound = |word| self.scope[outer..].iter().any(|entry| Some(entry.0) == word);
            let (operands, relations) = chain(part);
            let index = single_word(operands[usize::from(operands.len() == 3)]);
            if let Some(word) = single_word(part) {
                sharing.push(word);
            } else if let Some((name, domains)) =
                if is_bound(index) { None } else { self.range(part, upper)? }
            {
                for name in sharing.drain(..).chain([name]) {
                    binders.push(Binder {
                        slot: self.bind(name)?,
                        domains: domains.clone(),
                        conditions: vec![],
                    });
                }
            } else if let Some(binder) = binders.last_mut() {
                binder.conditions.push(Operand::plain(self.condition(part)?));
            } else if let ([[i, add, j], total], [equals]) = (&operands[..], &relations[..])
                && let (Some(i), Some(j), true) =
                    (i.word(), j.word(), add.is("+") && equals.is("="))
            {
                let total = self.number(total)?;
                let domain = Domain::Between(Kind::Integer(0).at(span_of(part)), total.clone());
                let slot = self.bind(i)?;
                self.scope.push((j, minus(&total, &Kind::Index(slot).at(span_of(part)))));
                binders.push(Binder { slot, domains: vec![domain], conditions: vec![] });
            } else {
                return Err(expected(self, part));
            }
        }
        if binders.is_empty() || !sharing.is_empty() {
            return Err(expected(self, parts.last().copied().unwrap_or_default()));
        }
        Ok(binders)
    }

    /// What follows `Sum` or `Product`.
    pub fn fold(&mut self, is_product: bool) -> Result<Expr> {
        let start = self.last.start;
        let outer = (self.scope.len(), self.slots);
        let has_subscript = self.eat("_");
        let Some(header) = self.group() else {
            return Err(self.expected("a range in braces, as in Sum_{k=1..n}"));
        };
        let parts: Vec<_> =
            split(header, ",").into_iter().flat_map(|part| split(part, "and")).collect();
        let is_range = |part: Tokens| !chain(part).1.is_empty();
        let (binders, body) = match parts[..] {
            // sum(k = 1, n, f) and sum(k >= 1, f)
            [range, last, body] if !has_subscript && is_range(range) && !is_range(last) => {
                (self.binders(&[range], Some(last))?, self.whole(body)?)
            }
            [range, body] if !has_subscript && is_range(range) && !is_range(body) => {
                (self.binders(&[range], None)?, self.whole(body)?)
            }
            // sum(f, k = 1..n) and Sum[f, {k, 1, n}]
            [body, range] if !has_subscript && !is_range(body) => {
                (self.trailing_binder(range)?, self.whole(body)?)
            }
            _ => {
                let upper =
                    self.eat("^").then(|| self.take(self.rest.first().map_or(0, Token::width)));
                let binders = self.binders(&parts, upper)?;
                let (body, outside) = self.open_body(is_product, &binders, outer.0)?;
                self.scope.truncate(outer.0);
                self.slots = outer.1;
                let mut factors =
                    vec![Operand::plain(self.close(is_product, binders, body, start)?)];
                factors.extend(outside);
                return Ok(product(factors, self.since(start)));
            }
        };
        self.scope.truncate(outer.0);
        self.slots = outer.1;
        self.close(is_product, binders, body, start)
    }

    fn trailing_binder(&mut self, range: Tokens<'t>) -> Result<Vec<Binder>> {
        let list = inside(range).filter(|inner| inner.len() + 2 == range.len());
        let Some([name, first, last]) =
            list.and_then(|list| <[_; 3]>::try_from(split(list, ",")).ok())
        else {
            return self.binders(&[range], None);
        };
        let domains = self.interval((first, 0), Some((last, 0)))?;
        let name = single_word(name)
            .ok_or_else(|| syntax_error("expected {k, first, last}", span_of(range)))?;
        Ok(vec![Binder { slot: self.bind(name)?, domains, conditions: vec![] }])
    }

    /// A body that no bracket ends: a product, and any later summands that use the index.
    ///
    /// The last factors of a product are returned apart if they are no part of it.
    fn open_body(
        &mut self,
        is_product: bool,
        binders: &[Binder],
        outer: usize,
    ) -> Result<(Expr, Vec<Operand>)> {
        let (outside, own) = self.scope.split_at(outer);
        let is_new = |name: &&str| {
            outside.iter().all(|entry| entry.0 != *name) && self.variable != Some(name)
        };
        let names: Vec<&str> = own.iter().map(|entry| entry.0).filter(is_new).collect();
        let first = self.here().start;
        let is_group = self
            .rest
            .first()
            .map(|token| token.is_open().then(|| self.rest[token.width() - 1].span.end));
        let body = self.summands(|rest| names.iter().any(|name| next_summand_uses(rest, name)))?;
        let is_bracketed = body.span.start == first && is_group == Some(Some(body.span.end));
        let Kind::Multiply(factors) = &body.kind else { return Ok((body, vec![])) };
        if !is_product || is_bracketed || self.lexicon.is_none() {
            return Ok((body, vec![]));
        }
        let uses_index =
            |factor: &Operand| binders.iter().any(|binder| factor.expr.uses(binder.slot));
        let count = factors.iter().rposition(uses_index).map_or(factors.len(), |last| last + 1);
        let (inner, trailing) = factors.split_at(count);
        let is_endless = matches!(binders[0].domains[0], Domain::Endless(..));
        // Inside an infinite product, a series without the index could never tend to 1.
        let is_apart = |factor: &Operand| {
            factor.expr.is_series && is_endless
                || factor.expr.any(&|node| matches!(node.kind, Kind::Fold(_)))
        };
        match trailing.first() {
            Some(next) if is_apart(next) => {
                let span = first..inner[count - 1].expr.span.end;
                Ok((product(inner.to_vec(), span), trailing.to_vec()))
            }
            Some(next)
                if !is_endless
                    && next.expr.indices != 0
                    && matches!(inner[count - 1].expr.kind, Kind::Add(_))
                    && !next.inverted =>
            {
                Err(ambiguous("(Product f)*g", "Product (f*g)", first..body.span.end))
            }
            _ => Ok((body.clone(), vec![])),
        }
    }

    /// Refuses `1/Sum f*g` where `g` lacks the index, and so may be above or below the line.
    pub fn check_divisor(&self, divisor: &Expr) -> Result<()> {
        let is_unclear = match &divisor.kind {
            Kind::Multiply(_) => true,
            Kind::Fold(fold) if fold.body.span.end == divisor.span.end => match &fold.body.kind {
                Kind::Multiply(factors) => factors.last().is_some_and(|last| {
                    let is_last = last.expr.span.end == divisor.span.end;
                    is_last
                        && !last.inverted
                        && !last.expr.uses(fold.slot)
                        && last.expr.is_series
                        && last.expr.size > 1
                }),
                _ => false,
            },
            _ => false,
        };
        if is_unclear && self.lexicon.is_some() {
            return Err(ambiguous("a/(Sum f)*g", "a/(Sum f*g)", divisor.span.clone()));
        }
        Ok(())
    }

    /// What follows `sumdiv`: `(n, d, f)`.
    pub fn divisor_sum(&mut self) -> Result<Expr> {
        let start = self.last.start;
        let parts = self.group().map(|inner| split(inner, ",")).unwrap_or_default();
        let [number, [index], body] = parts[..] else {
            return Err(syntax_error("expected sumdiv(n, d, ...)", self.since(start)));
        };
        let domains = vec![Domain::Divisors(self.number(number)?)];
        let slot = self.bind(index.word().unwrap_or_default())?;
        let body = self.whole(body)?;
        self.scope.pop();
        self.slots = slot;
        self.close(false, vec![Binder { slot, domains, conditions: vec![] }], body, start)
    }

    fn close(
        &self,
        is_product: bool,
        binders: Vec<Binder>,
        mut body: Expr,
        start: usize,
    ) -> Result<Expr> {
        let span: Span = self.since(start);
        for Binder { slot, domains, conditions } in binders.into_iter().rev() {
            let filter = (!conditions.is_empty()).then(|| product(conditions, span.clone()));
            if filter.as_ref().is_some_and(|filter| filter.has_terms) && body.is_series {
                return Err(unsupported(
                    "the condition of a sum of series cannot use terms",
                    &span,
                ));
            }
            let mut halves = Vec::new();
            for domain in domains {
                let fold =
                    Fold { is_product, slot, domain, filter: filter.clone(), body: body.clone() };
                halves.push(Operand::plain(self.node(Kind::Fold(fold), start)?));
            }
            body = match halves.len() {
                1 => halves.remove(0).expr,
                _ => self.node(
                    if is_product { Kind::Multiply(halves) } else { Kind::Add(halves) },
                    start,
                )?,
            };
        }
        Ok(body)
    }
}
