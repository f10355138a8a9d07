//! Sums of numbers whose range grows with one index n, as coefficients of series.

use super::separate::{Part, separate};
use super::{Rewrite, Rewrites};
use crate::equation::Span;
use crate::equation::form::*;

/// A sum of a fixed number of terms, up to this, is quicker as it stands.
const SHORT: i64 = 32;
/// The most terms that are taken off each end.
const MAX_EDGE: usize = 3;
/// A shortcut that begins later is of no use.
const LATEST: i64 = 1 << 20;

/// An expression with a linear form in place of an index. What is linear in it is tidied.
pub(super) fn replace(expr: &Expr, slot: usize, value: Linear) -> Expr {
    if !expr.uses(slot) {
        return expr.clone();
    }
    let replaced = Linear::of(expr).and_then(|mut form| {
        let slope = std::mem::take(&mut form.slopes[slot]);
        form.plus(&value, slope)
    });
    match (replaced, &expr.kind) {
        (Some(form), _) => form.to_expr(&expr.span),
        (_, Kind::Index(_)) => value.to_expr(&expr.span),
        _ => expr.map(&mut |child| replace(child, slot, value)),
    }
}

/// A sum over k from the floor of one line in n to that of another.
struct Range<'a> {
    fold: &'a Fold,
    /// The slot of n, from which value on the lines hold.
    slot: usize,
    from: i64,
    first: Line,
    last: Line,
    span: &'a Span,
}

pub(super) fn shortcut(
    expr: &Expr,
    rewrites: Rewrites,
    target: Option<(NameId, i64)>,
) -> Option<Shortcut> {
    let Kind::Fold(
        fold @ Fold {
            is_product: false, filter: None, extent: Extent::Between(first, last), ..
        },
    ) = &expr.kind
    else {
        return None;
    };
    let used =
        if first.indices | last.indices == 0 { expr.indices } else { first.indices | last.indices };
    (!expr.is_series && used != 0).then_some(())?;
    let slot = used.ilog2() as usize;
    let (first, last) = (Line::under(first, slot)?, Line::under(last, slot)?);
    let mut range =
        Range { fold, slot, from: first.from.max(last.from).max(0), first, last, span: &expr.span };
    let mut terms = target.filter(|_| slot == 0).map_or(vec![], |target| range.take_edges(target));
    // From here on the range is not empty, and neither was it before its edges went.
    let Range { first, last, .. } = range;
    let growth = last.slope * first.below - first.slope * last.below;
    let width = last.constant * first.below - first.constant * last.below;
    match growth {
        0 if width > SHORT * first.below * last.below => {}
        1.. => range.from = range.from.max((-width).div_euclid(growth) + 1),
        _ => return None,
    }
    (range.from < LATEST).then_some(())?;
    let mut method = (Rewrite::PrefixSums as u8, ("prefix sum", "O(n)"));
    for part in separate(fold, rewrites.has(Rewrite::SplitWeights))? {
        let (rewrite, name, value) = match &part.right {
            None => (Rewrite::PrefixSums, method.1, range.prefix(&part)?),
            Some((_, lag)) if lag.slot != slot => return None,
            Some(_) => match range.convolution(&part) {
                Some(value) => (
                    Rewrite::Convolutions,
                    ("convolution on the online product", "O(n log² n)"),
                    value,
                ),
                None => (
                    Rewrite::HalfSquares,
                    ("half of an online square", "O(n log² n)"),
                    range.half(&part)?,
                ),
            },
        };
        rewrites.has(rewrite).then_some(())?;
        method = method.max((rewrite as u8, name));
        terms.push(Operand::plain(product(
            [factors(&part.outer), vec![Operand::plain(value)]].concat(),
            range.span,
        )));
    }
    Some(Shortcut {
        plain: expr.clone(),
        fast: sum(terms, range.span),
        slot,
        from: range.from,
        method: method.1,
    })
}

impl Range<'_> {
    /// Takes off the ends the terms that hold the one being defined, or a later one.
    fn take_edges(&mut self, (name, offset): (NameId, i64)) -> Vec<Operand> {
        let is_late = |node: &Node| match &node.kind {
            Kind::Term(of, index) if *of == name => {
                Linear::along(&index[0], 0).is_some_and(|place| place >= (1, offset))
            }
            _ => false,
        };
        let mut edges = Vec::new();
        for (end, step) in
            [(&mut self.first, 1), (&mut self.last, -1)].into_iter().filter(|end| end.0.below == 1)
        {
            for _ in 0..MAX_EDGE {
                let edge = replace(
                    &self.fold.body,
                    self.fold.slot,
                    Linear::new(0, end.slope, end.constant),
                );
                if !edge.any(&is_late) {
                    break;
                }
                edges.push(Operand::plain(edge));
                end.constant += step;
            }
        }
        edges
    }

    fn line(&self, line: Line) -> Expr {
        let above = Linear::new(self.slot, line.slope, line.constant).to_expr(self.span);
        if line.below == 1 {
            above
        } else {
            call("floor", [over(&above, &integer(line.below, self.span))], self.span)
        }
    }

    /// n + `offset`.
    fn shifted(&self, offset: i64) -> Expr {
        Linear::new(self.slot, 1, offset).to_expr(self.span)
    }

    /// Σ value(i)·x^(stride·i) for i from 0 to `last`, where i is in the slot of k.
    fn series(&self, value: Expr, stride: i64, last: Option<i64>) -> Expr {
        let (slot, zero) = (self.fold.slot, integer(0, self.span));
        let extent = last.map_or(Extent::Endless(zero.clone(), 1), |last| {
            Extent::Between(zero, integer(last, self.span))
        });
        let body = times(&value, &monomial(Linear::new(slot, stride, 0).to_expr(self.span)));
        Kind::Fold(Fold::sum(slot, extent, body)).at(self.span)
    }

    /// u(`first` + i).
    fn left(&self, part: &Part, first: i64) -> Expr {
        replace(&part.left, self.fold.slot, Linear::new(self.fold.slot, 1, first))
    }

    /// v(`first` + i).
    fn right(&self, right: &Expr, first: i64) -> Expr {
        let at_lag = replace(right, self.fold.slot, Linear::default());
        replace(&at_lag, self.slot, Linear::new(self.fold.slot, 1, first))
    }

    fn prefix(&self, part: &Part) -> Option<Expr> {
        (self.first.slope >= 0).then_some(())?;
        let (base, x) = (self.first.at(self.from), Kind::Variable(X).at(self.span));
        let terms = self.series(
            self.left(part, base),
            1,
            (self.last.slope == 0).then(|| self.last.at(0) - base),
        );
        let totals = over(&terms, &minus(&integer(1, self.span), &x));
        let upto = |end: Line, offset: i64| {
            let index =
                self.line(Line { constant: end.constant + (offset - base) * end.below, ..end });
            coefficient(totals.clone(), index, false, self.span)
        };
        Some(if self.first.slope == 0 {
            upto(self.last, 0)
        } else {
            minus(&upto(self.last, 0), &upto(self.first, -1))
        })
    }

    fn convolution(&self, part: &Part) -> Option<Expr> {
        let (right, lag) = part.right.as_ref().filter(|_| self.first.slope == 0)?;
        let (first, Line { slope, constant, below, .. }) = (self.first.at(0), self.last);
        // The least n − s·k in the sum, and the last i of u if it has one.
        let (lowest, last) = match slope {
            0 => (self.from - lag.stride * self.last.at(0), Some(self.last.at(0) - first)),
            _ if below == slope * lag.stride => (-constant.div_euclid(slope), None),
            _ => return None,
        };
        let (u, v) = (
            self.series(self.left(part, first), lag.stride, last),
            self.series(self.right(right, lowest), 1, None),
        );
        Some(coefficient(
            times(&u, &v),
            self.shifted(-lag.stride * first - lowest),
            false,
            self.span,
        ))
    }

    /// With u(i) = v(i) from 0 and t = i + j, the pairs with 2i < t are half of those with i ≠ j. The
    /// few by which the range differs from them are added or taken away.
    fn half(&mut self, part: &Part) -> Option<Expr> {
        let (right, _) =
            part.right.as_ref().filter(|right| right.1.stride == 1 && self.first.slope == 0)?;
        (self.last.below == 2 * self.last.slope && self.last.at(0).abs() < SHORT).then_some(())?;
        let (first, span, slot) = (self.first.at(0), self.span, self.fold.slot);
        let u = self.left(part, first);
        let is_same = |lowest: &i64| {
            let (own, other) = (factors(&u), factors(&self.right(right, *lowest)));
            let count = |list: &[Operand], f: &Operand| {
                list.iter().filter(|g| g.inverted == f.inverted && g.expr.equals(&f.expr)).count()
            };
            own.len() == other.len() && own.iter().all(|f| count(&own, f) == count(&other, f))
        };
        let lowest = (first - 4..=first + 4).find(is_same)?;
        self.from = self.from.max(2 * (self.last.at(0).abs() + first.abs() + lowest.abs() + 1));
        let (series, top) = (self.series(u.clone(), 1, None), self.shifted(-first - lowest));
        let two = integer(2, span);
        let at = |first: Expr, last: Expr, body: &Expr| {
            Kind::Fold(Fold::sum(slot, Extent::Between(first, last), body.clone())).at(span)
        };
        let rounded = |function| call(function, [over(&top, &two)], span);
        let middle = at(rounded("ceiling"), rounded("floor"), &times(&u, &u));
        let pairs = minus(&coefficient(times(&series, &series), top.clone(), false, span), &middle);
        let (end, last, body) =
            (plus(&rounded("ceiling"), first), self.line(self.last), times(&part.left, right));
        let band = minus(
            &at(end.clone(), last.clone(), &body),
            &at(plus(&last, 1), plus(&end, -1), &body),
        );
        Some(sum(vec![Operand::plain(over(&pairs, &two)), Operand::plain(band)], span))
    }
}
