//! The notations that bind a name: sums, products, integrals and `d/dx`.

use super::expression::Parser;
use super::token::{Token, Tokens, holds, inside, outermost, split};
use super::tree::{Syntax, Tree};
use super::words::{INTEGRALS, PRODUCTS, differential};
use crate::Result;
use crate::equation::limits::MAX_NESTING;
use crate::equation::{ambiguous, syntax_error};

/// `d/dx`, `d^n/dx^n`, `dy/dx` or `d^2y(x)/dx^2`.
struct Leibniz<'t, 'a> {
    /// The token or group that says how many times, if there is one.
    order: Tokens<'t, 'a>,
    name: Option<&'a str>,
    /// The group after the name, or in its place.
    group: Tokens<'t, 'a>,
    variable: &'a str,
    width: usize,
}

/// Takes a `^k` off the front of some tokens, and returns the k.
fn raised<'t, 'a>(tokens: &mut Tokens<'t, 'a>) -> Tokens<'t, 'a> {
    let width = match tokens {
        [caret, first, ..] if caret.is("^") => 1 + first.width(),
        _ => 0,
    };
    tokens.split_off(..width).and_then(|taken| taken.get(1..)).unwrap_or_default()
}

impl<'t, 'a> Leibniz<'t, 'a> {
    fn of(tokens: Tokens<'t, 'a>) -> Option<Self> {
        let mut name =
            Some(tokens.first()?.word()?.strip_prefix('d')?).filter(|rest| !rest.is_empty());
        name.is_none_or(|name| name.chars().count() == 1).then_some(())?;
        let mut rest = &tokens[1..];
        let order = raised(&mut rest);
        if name.is_none() && rest.first()?.word().is_some() {
            name = rest.split_off_first()?.word();
        }
        let group = rest.split_off(..inside(rest).map_or(0, |inner| inner.len() + 2))?;
        rest.split_off_first()?.is("/").then_some(())?;
        let (variable, width) = differential(rest)?;
        rest = &rest[width..];
        let plain =
            |order: Tokens<'t, 'a>| inside(order).unwrap_or(order).iter().map(|t| &t.symbol);
        let is_same = plain(order).eq(plain(raised(&mut rest)));
        is_same.then_some(Self { order, name, group, variable, width: tokens.len() - rest.len() })
    }
}

/// `name = first..last`.
fn runs<'a>(name: Tree<'a>, ends: Vec<Tree<'a>>) -> Tree<'a> {
    Syntax::Relation(vec!["="]).over([name, Syntax::Range.over(ends)])
}

/// The range that `{k, 1, n}`, `(k, 1, n)`, `{k, n}` or `{d, Divisors[n]}` is.
fn iterator<'a>(tree: &Tree<'a>) -> Option<Tree<'a>> {
    let (Syntax::Group(_), [name, ends @ ..]) = tree.parts() else { return None };
    let name = name.name().map(|_| name.clone())?;
    Some(match ends {
        [set] if set.called().is_some_and(|call| call.0.eq_ignore_ascii_case("divisors")) => {
            Syntax::Relation(vec!["in"]).over([name, set.clone()])
        }
        [last] => runs(name, vec![Tree::integer(1, last.span.clone()), last.clone()]),
        [first, last, step] if step.literal().is_some_and(|step| step > 1) => {
            let is_same = Syntax::Relation(vec!["="]).over([name.clone(), first.clone()]);
            Syntax::All.over([
                runs(name, vec![first.clone(), last.clone()]),
                Syntax::Modulo.over([is_same, step.clone()]),
            ])
        }
        [_, _] | [_, _, _] => runs(name, ends.to_vec()),
        _ => return None,
    })
}

/// Gives the last of `k = 1` or `k >= 1` its upper end.
fn end_at<'a>(header: &mut Vec<Tree<'a>>, upper: Tree<'a>) -> Option<()> {
    let is_start =
        |tree: &Tree| matches!(tree.parts(), (Syntax::Relation(_), [k, _]) if k.name().is_some());
    let range = header.iter_mut().find(|tree| is_start(tree))?;
    let (Syntax::Relation(signs), [name, first]) = range.parts() else { return None };
    let (name, first) = (name.clone(), first.clone());
    match signs[0] {
        "=" | ">=" if first.syntax != Syntax::Range => *range = runs(name, vec![first, upper]),
        ">" => header.push(Syntax::Relation(vec!["<="]).over([name, upper])),
        _ => return None,
    }
    Some(())
}

/// Turns the range `a <= 2k <= b` into `a/2 <= k <= b/2`.
fn unscale<'a>(range: &mut Tree<'a>) {
    if let (Syntax::Relation(_), [low, middle, high]) = range.parts()
        && let (Syntax::Product, [scale, index]) = middle.parts()
        && let Some(index) =
            Some(if index.syntax == Syntax::Beside { &index.children[0] } else { index })
                .filter(|index| index.name().is_some())
        && scale.literal().is_some_and(|scale| scale > 0)
        && low.literal().is_some()
    {
        let over = |end: &Tree<'a>| {
            Syntax::Product
                .over([Syntax::Group('(').over([end.clone()]), Syntax::Over.over([scale.clone()])])
        };
        range.children = vec![over(low), index.clone(), over(high)];
    }
}

/// The body and ranges in the arguments of `sum(...)`, as each algebra system orders them.
pub(super) fn fold_arguments<'a>(mut parts: Vec<Tree<'a>>) -> Option<Vec<Tree<'a>>> {
    let is_range = |tree: &Tree| tree.is_condition();
    match &parts[..] {
        [only] if only.bare().syntax == Syntax::Generator => {
            return Some(only.bare().children.clone());
        }
        // PARI: sum(k = 1, n, f) and sum(k >= 1, f).
        [range, last, _] if is_range(range) && !is_range(last) && last.syntax != Syntax::Dots => {
            let last = parts.remove(1);
            parts.reverse();
            let mut header = parts.split_off(1);
            end_at(&mut header, last)?;
            parts.extend(header);
        }
        [range, body] if is_range(range) && !is_range(body) => parts.reverse(),
        [first, ..] if is_range(first) => return None,
        // Maple: sum(f, k = 1..n).
        [_, ranges @ ..] if !ranges.is_empty() && ranges.iter().all(is_range) => {}
        // Sage: sum(f, k, 1, n).
        [_, name, _, _] if name.name().is_some() => {
            let (ends, name) = (parts.split_off(2), parts.pop()?);
            parts.push(runs(name, ends));
        }
        // Mathematica lists the outer range first, and SymPy the inner one.
        [_, ranges @ ..] => {
            let is_reversed = ranges.first()?.syntax == Syntax::Group('(');
            let mut ranges: Vec<_> = ranges.iter().map(iterator).collect::<Option<_>>()?;
            if is_reversed {
                ranges.reverse();
            }
            parts.truncate(1);
            parts.extend(ranges);
        }
        [] => return None,
    }
    Some(parts)
}

impl<'t, 'a> Parser<'t, 'a> {
    /// What follows `^` on a sum or an integral.
    fn upper(&mut self) -> Result<Option<Tree<'a>>> {
        if !self.eat("^") {
            return Ok(None);
        }
        let (start, is_group) = (self.here().start, inside(self.rest).is_some());
        let upper = self.tight()?;
        let goes_on = self.rest.first().is_some_and(|next| next.is_any(&["+", "-", "/", "*", "^"]));
        if !is_group
            && self.is_adjacent()
            && (goes_on || upper.literal().is_some() && self.rest[0].is_any(&["n", "m"]))
        {
            let message = "this upper end is ambiguous: put all of it in braces, as in ^{n-1}";
            return Err(syntax_error(message, start..self.here().end));
        }
        Ok(Some(upper))
    }

    /// The lower and upper scripts of a sum or an integral, in either order.
    fn scripts(&mut self) -> Result<(Option<Vec<Tree<'a>>>, Option<Tree<'a>>)> {
        let early = self.upper()?;
        let lower = match self.eat("_").then(|| self.group()) {
            Some(Some(inner)) => {
                let rows = split(inner, ";").into_iter().map(|row| self.items(row));
                Some(rows.collect::<Result<Vec<_>>>()?.concat())
            }
            Some(None) => Some(vec![self.tight()?]),
            None => None,
        };
        Ok((lower, if early.is_some() { early } else { self.upper()? }))
    }

    /// What follows `Sum` or `Product`.
    pub fn fold(&mut self, word: &Token) -> Result<Tree<'a>> {
        let (start, is_product) = (word.span.start, word.is_any(PRODUCTS));
        let expected = |this: &Self| {
            let message = "expected a range such as k=1..n, k>=1 or d|n, as in Sum_{k=1..n} f";
            syntax_error(message, this.since(start))
        };
        let (mut header, mut upper) = self.scripts()?;
        if header.is_none() {
            let inner = self.group().ok_or_else(|| expected(self))?;
            let mut parts = self.items(inner)?;
            let is_pari = matches!(&parts[..], [start, last, _] if start.syntax == Syntax::Relation(vec!["="]) && start.children[1].syntax != Syntax::Range && !last.is_condition());
            let is_header = !is_pari
                && parts.last().is_some_and(Tree::is_condition)
                && parts.iter().all(|part| part.is_condition() || part.name().is_some())
                && (parts[0].is_condition() || self.factor_follows());
            if !is_header {
                if word.is_any(&["suminf", "prodinf"]) && !parts.is_empty() {
                    parts.insert(1, Syntax::Name("oo").of([], word.span.clone()));
                }
                let parts = fold_arguments(parts).ok_or_else(|| expected(self))?;
                return self.node(Syntax::Fold { is_product, is_open: false }, parts, start);
            }
            (header, upper) = (Some(parts), self.upper()?);
        }
        let mut header = header.unwrap_or_default();
        if upper.is_some_and(|upper| end_at(&mut header, upper).is_none()) || header.is_empty() {
            return Err(expected(self));
        }
        header.iter_mut().for_each(unscale);
        header.insert(0, self.term()?);
        self.node(Syntax::Fold { is_product, is_open: true }, header, start)
    }

    /// A derivative, if `d/dx` or one of its relatives comes next.
    pub fn leibniz(&mut self) -> Result<Option<Tree<'a>>> {
        let start = self.here().start;
        if self.differential == Some(start) {
            self.take(differential(self.rest).map_or(1, |found| found.1));
            return Ok(Some(Tree::integer(1, self.since(start))));
        }
        let bracketed = inside(self.rest).and_then(|inner| {
            let is_alone = |found: &Leibniz| found.name.is_none() && found.group.is_empty();
            let found =
                Leibniz::of(inner).filter(|found| found.width == inner.len() && is_alone(found))?;
            let mut rest = &self.rest[inner.len() + 2..];
            let order = if found.order.is_empty() { raised(&mut rest) } else { found.order };
            Some(Leibniz { order, width: self.rest.len() - rest.len(), ..found })
        });
        let Some(found) = bracketed.or_else(|| Leibniz::of(self.rest)) else { return Ok(None) };
        self.take(found.width);
        let span = self.since(start);
        let name = |name| Syntax::Name(name).of([], span.clone());
        let of = match (found.name, found.group) {
            (Some(word), []) => name(word),
            (Some(word), group) => Syntax::Call.over([name(word), self.whole(group)?]),
            // `d/dx(f)` is a call, and `d/dx f*g` covers the whole product.
            (None, []) if self.is_adjacent() && self.rest[0].is_open() => {
                let operand = self.factor()?;
                if self.factor_follows() || self.peek("*") || self.peek("/") {
                    return Err(ambiguous("(d/dx f)*g", "d/dx (f*g)", start..self.here().end));
                }
                Syntax::Group('{').over([operand])
            }
            (None, []) => Syntax::Group('{').over([self.term()?]),
            (None, group) => self.whole(group)?,
        };
        let order = match found.order {
            [] => Tree::integer(1, span.clone()),
            order => self.whole(order)?,
        };
        self.node(Syntax::Derivative, [of, order, name(found.variable)], start).map(Some)
    }

    /// The `dx` that closes the integral whose body comes next: its place, letter and width.
    fn closing(&self, places: impl Iterator<Item = usize>) -> Option<(usize, &'a str, usize)> {
        let mut open = 1;
        for i in places {
            open += usize::from(self.rest[i].is_any(INTEGRALS));
            let is_derivative =
                i > 0 && self.rest[i - 1].is("/") || Leibniz::of(&self.rest[i..]).is_some();
            if let Some((letter, width)) = differential(&self.rest[i..]).filter(|_| !is_derivative)
            {
                open -= 1;
                if open == 0 {
                    return Some((i, letter, width));
                }
            }
            (open <= MAX_NESTING).then_some(())?;
        }
        None
    }

    /// What follows `Integral`: ends if it has any, and `f dx`; or the arguments of a call.
    pub fn integral(&mut self) -> Result<Tree<'a>> {
        let start = self.last.start;
        let (lower, upper) = self.scripts()?;
        let mut rest: Vec<Tree> = lower.into_iter().flatten().chain(upper).collect();
        let is_call = inside(self.rest).is_some_and(|inner| holds(inner, &[","]));
        let group = inside(self.rest).map_or(0, |inner| inner.len() + 2);
        let outer = self.closing(outermost(self.rest)).filter(|_| !is_call);
        let body = match outer.or_else(|| self.closing(0..group)) {
            Some((end @ 1.., letter, width)) if outer.is_some() => {
                let body = self.take(end);
                self.take(width);
                if self.peek("/") {
                    return Err(ambiguous(
                        "(Integral f dx)/g",
                        "Integral f/g dx",
                        self.since(start),
                    ));
                }
                rest.insert(0, Syntax::Name(letter).of([], self.last.clone()));
                self.whole(&body[..end - usize::from(body[end - 1].is("*"))])?
            }
            Some((place, letter, _)) => {
                let span = self.rest[place].span.clone();
                self.differential = Some(span.start);
                rest.insert(0, Syntax::Name(letter).of([], span));
                if place == 0 { self.term()? } else { self.bracket()? }
            }
            None => {
                let missing =
                    syntax_error("expected `dx` at the end of this integral", self.since(start));
                let mut parts =
                    self.group().map_or(Ok(vec![]), |inner| self.items(inner))?.into_iter();
                let body = parts.next().ok_or(missing)?;
                rest.splice(..0, parts);
                body
            }
        };
        self.integral_of(body, rest, start)
    }

    /// The integral with a variable and ends in any of their spellings.
    pub fn integral_of(
        &self,
        body: Tree<'a>,
        rest: Vec<Tree<'a>>,
        start: usize,
    ) -> Result<Tree<'a>> {
        fn flatten<'a>(tree: Tree<'a>, parts: &mut Vec<Tree<'a>>) {
            match tree.parts() {
                (Syntax::Relation(_) | Syntax::Range | Syntax::Group(_), [_, _, ..]) => {
                    tree.children.into_iter().for_each(|child| flatten(child, parts))
                }
                _ => parts.push(tree),
            }
        }
        let mut parts = Vec::new();
        rest.into_iter().for_each(|tree| flatten(tree, &mut parts));
        if parts.len() == 4 && parts[0] == parts[1] {
            parts.remove(0);
        }
        if parts.len() % 2 == 0 && parts.len() < 3 {
            parts.insert(0, Syntax::Dots.of([], 0..0));
        }
        if parts.len() > 3 || parts[0].name().is_none() && parts[0].syntax != Syntax::Dots {
            let message = "expected one variable and its ends, as in Integral_{t=0..x} f(t) dt";
            return Err(syntax_error(message, self.since(start)));
        }
        parts.insert(0, body);
        self.node(Syntax::Integral, parts, start)
    }
}
