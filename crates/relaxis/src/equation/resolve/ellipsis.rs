//! `...` in a sum or a product.
//!
//! One term serves as the template, and each other one is lined up with it: they may differ only in
//! integers, and in expressions that are linear in the indices. Those must move in equal steps.

use std::ops::Range;
use std::sync::Arc;

use super::expression::Resolver;
use crate::Result;
use crate::equation::Span;
use crate::equation::builtins::Meaning;
use crate::equation::form::*;
use crate::equation::parse::ellipsis;

/// Larger terms are not compared.
const LARGEST: usize = 48;

/// The places in the template where a term differs, and by how much the term is larger there.
type Offsets = Vec<(Expr, Affine)>;

fn linear(expr: &Expr) -> Option<Affine> {
    Affine::of(expr).filter(|_| !expr.any(&|node| matches!(node.kind, Kind::Power(..))))
}

/// Lines `term` up with `template`. A factor 1, an exponent 0 or 1 and a small factorial may be left
/// out of it; `is_least` chooses 0! for 1.
fn offsets(template: &Expr, term: &Expr, is_least: bool) -> Option<Offsets> {
    let number = |value| integer(value, &term.span);
    let all = |pairs: &mut dyn Iterator<Item = (&Expr, &Expr)>| {
        Some(pairs.map(|(a, b)| offsets(a, b, is_least)).collect::<Option<Vec<_>>>()?.concat())
    };
    if let Some((a, b)) = linear(template).zip(linear(term)) {
        let offset = b.plus(&a, -1)?;
        return Some(
            (offset != Affine::default()).then(|| (template.clone(), offset)).into_iter().collect(),
        );
    }
    match (&template.kind, &term.kind) {
        _ if template.equals(term) => Some(Vec::new()),
        (Kind::Power(base, exponent), other) => {
            let [a, b] = match other {
                Kind::Power(a, b) => [a.clone(), b.clone()],
                Kind::Integer(1) if base.is_series || exponent.indices != 0 => {
                    [base.clone(), number(0)]
                }
                _ => [term.clone(), number(1)],
            };
            all(&mut [(base, &a), (exponent, &b)].into_iter())
        }
        (Kind::Multiply(list), _) if list.len() > 8 => None,
        (Kind::Multiply(list), Kind::Multiply(others)) => aligned(list, others, is_least),
        (Kind::Multiply(list), Kind::Integer(1)) => aligned(list, &[], is_least),
        (Kind::Multiply(list), _) => aligned(list, &[Operand::plain(term.clone())], is_least),
        (Kind::Call(function, argument), &Kind::Integer(value @ (1 | 2)))
            if matches!(function.meaning, Meaning::Factorial) =>
        {
            offsets(&argument[0], &number(value - i64::from(is_least && value == 1)), is_least)
        }
        (Kind::Substitute(_, of, at), _) if of.equals(term) => {
            offsets(at, &Kind::Variable(X).at(&term.span), is_least)
        }
        (Kind::Fold(_), _) => None,
        _ => template
            .resembles(term)
            .then(|| all(&mut template.kind.children().into_iter().zip(term.kind.children())))?,
    }
}

/// The same for the factors of a product.
fn aligned(template: &[Operand], term: &[Operand], is_least: bool) -> Option<Offsets> {
    let Some((first, rest)) = template.split_first() else { return term.is_empty().then(Vec::new) };
    let with = |own: &Expr, others| {
        Some([offsets(&first.expr, own, is_least)?, aligned(rest, others, is_least)?].concat())
    };
    let shown = term.split_first().filter(|own| own.0.inverted == first.inverted);
    let missing =
        || (template.len() > term.len()).then(|| with(&integer(1, &first.expr.span), term))?;
    shown.and_then(|(own, others)| with(&own.expr, others)).or_else(missing)
}

/// Terms that move in equal steps.
struct Run<'a> {
    template: &'a Expr,
    /// The places that move, and by how much from one term to the next.
    steps: Vec<(Expr, i64)>,
}

fn at(offsets: &Offsets, place: &Expr) -> Affine {
    offsets.iter().find(|own| Arc::ptr_eq(&own.0, place)).map_or(Affine::default(), |own| own.1)
}

impl<'a> Run<'a> {
    /// The run in which `next` follows `term`.
    fn through(template: &'a Expr, term: &Expr, next: &Expr) -> Option<Self> {
        let [a, b] = [term, next].map(|own| offsets(template, own, false));
        let (a, b, mut steps) = (a?, b?, Vec::<(Expr, i64)>::new());
        for (place, _) in a.iter().chain(&b) {
            let step = at(&b, place).plus(&at(&a, place), -1)?.as_constant()?;
            if step != 0 && !steps.iter().any(|own| Arc::ptr_eq(&own.0, place)) {
                steps.push((place.clone(), step));
            }
        }
        (!steps.is_empty()).then_some(Self { template, steps })
    }

    /// The run that goes from `term` to the template in steps of 1.
    fn from(template: &'a Expr, term: &Expr) -> Option<Self> {
        let step = |(place, offset): (Expr, Affine)| {
            let rate = offset.slopes.into_iter().find(|&slope| slope != 0);
            rate.is_none_or(|rate| rate.abs() == 1)
                .then(|| (place, -rate.unwrap_or(offset.constant).signum()))
        };
        let steps: Vec<_> =
            offsets(template, term, false)?.into_iter().map(step).collect::<Option<_>>()?;
        (!steps.is_empty()).then_some(Self { template, steps })
    }

    /// How many steps after the template a term is, if it is in the run.
    fn position(&self, term: &Expr) -> Option<Affine> {
        [false, true].into_iter().find_map(|is_least| {
            let (found, (place, step)) = (offsets(self.template, term, is_least)?, &self.steps[0]);
            let offset = at(&found, place);
            let position = Affine {
                constant: offset.constant / step,
                slopes: offset.slopes.map(|slope| slope / step),
            };
            let fits = |(place, step): &(Expr, i64)| {
                Affine::default().plus(&position, *step) == Some(at(&found, place))
            };
            let moves =
                |own: &(Expr, Affine)| self.steps.iter().any(|step| Arc::ptr_eq(&step.0, &own.0));
            (self.steps.iter().all(fits) && found.iter().all(moves)).then_some(position)
        })
    }

    /// The term so many steps after the template.
    fn term(&self, position: &Affine) -> Option<Expr> {
        let values = self
            .steps
            .iter()
            .map(|(place, step)| Some((place, Affine::of(place)?.plus(position, *step)?)));
        let values = values.collect::<Option<Vec<_>>>()?;
        Some(self.template.replaced(&|part| {
            values.iter().find(|own| Arc::ptr_eq(own.0, part)).map(|own| own.1.to_expr(&part.span))
        }))
    }
}

/// The fold that the terms around `...` are, and which of them it takes the place of. The `...` comes
/// before term `gap`, and has the sign of the term that would follow.
fn fold(
    terms: &[Operand],
    (gap, is_inverted): (usize, bool),
    is_product: bool,
    slot: usize,
) -> Option<(Range<usize>, Operand)> {
    let (last, after) = (&terms[gap.checked_sub(1)?], terms.get(gap));
    let template = &after.unwrap_or(last).expr;
    let alternates = is_inverted != last.inverted;
    let sign = |distance: i64| last.inverted != (alternates && distance % 2 != 0);
    (template.size <= LARGEST && !(alternates && is_product)).then_some(())?;
    let before = gap.checked_sub(2).map(|i| &terms[i]).filter(|own| own.inverted == sign(1));
    let run = (before.and_then(|own| Run::through(template, &own.expr, &last.expr)))
        .or_else(|| Run::through(template, template, &terms.get(gap + 1)?.expr))
        .or_else(|| Run::from(template, &last.expr))?;
    let origin = run.position(&last.expr)?;
    let is_at = |term: &Operand, from: &Affine, distance: i64| {
        run.position(&term.expr) == Some(Affine { constant: from.constant + distance, ..*from })
    };
    let fitting = terms[..gap]
        .iter()
        .rev()
        .zip(0..)
        .take_while(|&(own, back)| is_at(own, &origin, -back) && own.inverted == sign(back))
        .count();
    let more = terms[gap..]
        .iter()
        .zip(0..)
        .take_while(|&(own, on)| is_at(own, &Affine::default(), on))
        .count();
    let range = gap - fitting..gap + more;
    // A term that looks like the others, and is out of step, shows that the steps are not equal.
    let is_lookalike = |own: &Operand| {
        let is_constant =
            own.expr.size == 1 && !own.expr.is_series && (template.is_series || template.has_terms);
        let has_other_sign = is_at(own, &origin, -(fitting as i64));
        !is_constant && !has_other_sign && offsets(template, &own.expr, false).is_some()
    };
    let neighbours = range.start.checked_sub(1).into_iter().chain([range.end]);
    ({ neighbours }.all(|i| !terms.get(i).is_some_and(is_lookalike))).then_some(())?;
    let (first, span) = (
        Affine { constant: origin.constant + 1 - fitting as i64, ..origin },
        &(terms[range.start].expr.span.start..terms[range.end - 1].expr.span.end),
    );
    let count = Affine::new(slot, 0, more as i64 - 1).plus(&first, -1)?;
    let extent = match (after, origin.as_constant()) {
        // Two terms fix an endless run only if nothing but one number moves, by 1.
        (None, _) if fitting < 3 && !matches!(run.steps[..], [(_, 1)]) || !template.is_series => {
            return None;
        }
        (None, _) => Extent::Endless(integer(0, span), 1),
        (_, Some(0..)) => return None,
        (_, None) if alternates || count.slopes.into_iter().find(|&slope| slope != 0) < Some(0) => {
            return None;
        }
        (_, distance) => {
            let signs_fit = terms[gap..range.end]
                .iter()
                .zip(0..)
                .all(|(own, on)| own.inverted == sign(distance.unwrap_or(0) + on));
            signs_fit.then(|| Extent::Between(integer(0, span), count.to_expr(span)))?
        }
    };
    let mut body = run.term(&first.plus(&Affine::new(slot, 1, 0), 1)?)?;
    if alternates {
        body = times(&power(&integer(-1, span), &Kind::Index(slot).at(span)), &body);
    }
    let expr = Kind::Fold(Fold { is_product, ..Fold::sum(slot, extent, body) }).at(span);
    Some((range.clone(), Operand { inverted: terms[range.start].inverted, expr }))
}

/// A term in which each sum has its linear part last, and in one piece, as `x + (2*n - 1)` has.
fn tidy(expr: &Expr) -> Expr {
    expr.replaced(&|part| {
        let (Kind::Add(terms), None) = (&part.kind, linear(part)) else { return None };
        let (own, rest): (Vec<_>, Vec<_>) =
            terms.iter().cloned().partition(|term| linear(&term.expr).is_some());
        let form = linear(&sum(own, &part.span))?;
        let rest = rest.iter().map(|term| Operand { expr: tidy(&term.expr), ..*term });
        Some(
            Kind::Add(rest.chain([Operand::plain(form.to_expr(&part.span))]).collect())
                .at(&part.span),
        )
    })
}

/// The exponent of a term that is a number times a power of x.
fn degree(term: &Operand) -> Option<i64> {
    let series: Vec<_> = factors(&term.expr).into_iter().filter(|own| own.expr.is_series).collect();
    match series.iter().map(|own| (&own.expr.kind, own.inverted)).collect::<Vec<_>>()[..] {
        [] => Some(0),
        [(Kind::Variable(_), false)] => Some(1),
        [(Kind::Power(x, power), false)] if matches!(x.kind, Kind::Variable(_)) => {
            Affine::of(power)?.as_constant()
        }
        _ => None,
    }
}

impl Resolver<'_, '_> {
    /// The terms of a sum, or the factors of a product, with each `...` filled in. Each comes with the
    /// number of terms before it, and its sign.
    pub fn fill_in(
        &mut self,
        mut terms: Vec<Operand>,
        dots: &[(usize, bool, Span)],
        is_product: bool,
    ) -> Result<Vec<Operand>> {
        for (i, (gap, is_inverted, span)) in dots.iter().enumerate().rev() {
            let degrees = || {
                terms
                    .iter()
                    .map(degree)
                    .collect::<Option<Vec<_>>>()
                    .filter(|all| all.is_sorted())?
                    .pop()
            };
            if let Some(last) =
                (self.is_listing && !is_product && *gap == terms.len() && dots.len() == 1)
                    .then(degrees)
                    .flatten()
            {
                self.shared.precision.set(Some((last + 1, span.clone())));
                break;
            }
            let earlier = i.checked_sub(1).map_or(0, |i| dots[i].0 + 1);
            let tidied: Vec<_> =
                terms.iter().map(|term| Operand { expr: tidy(&term.expr), ..*term }).collect();
            let found = fold(&tidied, (*gap, *is_inverted), is_product, self.free_slot(span)?);
            let (range, filled) =
                found.filter(|own| own.0.start >= earlier).ok_or_else(|| ellipsis(span.clone()))?;
            terms.splice(range, [filled]);
        }
        Ok(terms)
    }
}
