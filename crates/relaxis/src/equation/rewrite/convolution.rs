//! Sums of numbers whose range grows with one index n, as coefficients of series.

use super::separate::{Part, separate};
use super::{Rewrite, Rewrites, nested};
use crate::equation::Span;
use crate::equation::builtins::BINOMIAL_PRODUCT;
use crate::equation::form::*;

/// A sum of a fixed number of terms, up to this, is quicker as it stands.
const SHORT: i64 = 32;
/// The most terms that are taken off each end.
const MAX_EDGE: usize = 3;
/// A shortcut that begins later is of no use.
const LATEST: i64 = 1 << 20;

/// The ways to find a sum, the quickest first, with their names and costs.
const METHODS: [(Rewrite, (&str, &str)); 5] = [
    (Rewrite::PrefixSums, ("prefix sum", "O(n)")),
    (Rewrite::BinomialProducts, ("binomial convolution on the online product", "O(n log² n)")),
    (Rewrite::Convolutions, ("convolution on the online product", "O(n log² n)")),
    (Rewrite::HalfSquares, ("half of an online square", "O(n log² n)")),
    (Rewrite::ScalarProducts, ("scalar products", "O(n²)")),
];

/// An expression with a linear form in place of an index. What is linear in it is tidied.
pub(crate) fn replace(expr: &Expr, slot: usize, value: Affine) -> Expr {
    if !expr.uses(slot) {
        return expr.clone();
    }
    let replaced = Affine::of(expr).and_then(|mut form| {
        let slope = std::mem::take(&mut form.slopes[slot]);
        form.plus(&value, slope)
    });
    match (replaced, &expr.kind) {
        (Some(form), _) => form.to_expr(&expr.span),
        (_, Kind::Index(_)) => value.to_expr(&expr.span),
        _ => expr.map(&mut |child| replace(child, slot, value)),
    }
}

/// The c of a factor function(`line` + c) of a product, and the other factors.
fn without(expr: &Expr, function: &str, line: Affine) -> Option<(i64, Expr)> {
    let offset = |factor: &Operand| match &factor.expr.kind {
        Kind::Call(own, argument) if own.name() == function && !factor.inverted => {
            Affine::of(&argument[0])?.plus(&line, -1)?.as_constant()
        }
        _ => None,
    };
    let mut rest = factors(expr);
    let factor = rest.remove(rest.iter().position(|factor| offset(factor).is_some())?);
    Some((offset(&factor)?, product(rest, &expr.span)))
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
    let Kind::Fold(fold) = &expr.kind else { return None };
    if !rewrites.has(Rewrite::NestedSums) {
        return shortcut_of(expr, fold, rewrites, target);
    }
    let fold = nested::arranged(expr)?;
    shortcut_of(expr, &fold, rewrites, target)
        .or_else(|| shortcut_of(expr, &nested::by_diagonals(&fold)?, rewrites, target))
}

/// The shortcut for `expr`, by way of a `fold` that equals it.
fn shortcut_of(
    expr: &Expr,
    fold: &Fold,
    rewrites: Rewrites,
    target: Option<(NameId, i64)>,
) -> Option<Shortcut> {
    let Fold { is_product: false, filter: None, extent: Extent::Between(first, last), .. } = fold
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
        1.. => range.from = range.from.max(-width.div_euclid(growth)),
        _ => return None,
    }
    (range.from < LATEST).then_some(())?;
    let mut method = (0, METHODS[0].1);
    for mut part in separate(fold, rewrites)? {
        let mut apply = |rewrite| match (rewrite, &part.right) {
            _ if !rewrites.has(rewrite) => None,
            (Rewrite::PrefixSums, None) => range.prefix(&part),
            (_, Some((_, lag))) if lag.slot != slot => None,
            (Rewrite::BinomialProducts, _) => range.binomial(&mut part),
            (Rewrite::Convolutions, _) => range.convolution(&part),
            (Rewrite::HalfSquares, _) => range.half(&part),
            (Rewrite::ScalarProducts, _) => range.scalar_product(&part),
            _ => None,
        };
        let (value, own) = METHODS
            .iter()
            .find_map(|&(rewrite, own)| Some((apply(rewrite)?, (rewrite as u8, own))))?;
        method = method.max(own);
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
                Affine::along(&index[0], 0).is_some_and(|place| place >= (1, offset))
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
                    Affine::new(0, end.slope, end.constant),
                );
                if !edge.any(&is_late) {
                    break;
                }
                edges.extend((!nested::is_empty(&edge)).then(|| Operand::plain(edge)));
                end.constant += step;
            }
        }
        edges
    }

    fn line(&self, line: Line) -> Expr {
        let above = Affine::new(self.slot, line.slope, line.constant).to_expr(self.span);
        if line.below == 1 {
            above
        } else {
            call("floor", [over(&above, &integer(line.below, self.span))], self.span)
        }
    }

    /// n + `offset`.
    fn shifted(&self, offset: i64) -> Expr {
        Affine::new(self.slot, 1, offset).to_expr(self.span)
    }

    /// Σ value(i)·x^(stride·i) for i from 0 to `last`, where i is in the slot of k.
    fn series(&self, value: Expr, stride: i64, last: Option<i64>) -> Expr {
        let (slot, zero) = (self.fold.slot, integer(0, self.span));
        let extent = last.map_or(Extent::Endless(zero.clone(), 1), |last| {
            Extent::Between(zero, integer(last, self.span))
        });
        let body = times(&value, &monomial(Affine::new(slot, stride, 0).to_expr(self.span)));
        Kind::Fold(Fold::sum(slot, extent, body)).at(self.span)
    }

    /// u(`first` + i).
    fn left(&self, part: &Part, first: i64) -> Expr {
        replace(&part.left, self.fold.slot, Affine::new(self.fold.slot, 1, first))
    }

    /// v(`first` + i).
    fn right(&self, right: &Expr, first: i64) -> Expr {
        let at_lag = replace(right, self.fold.slot, Affine::default());
        replace(&at_lag, self.slot, Affine::new(self.fold.slot, 1, first))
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

    /// Takes the pieces of one binomial out of a part that runs over its whole row, but for the ends.
    fn binomial(&mut self, part: &mut Part) -> Option<Expr> {
        let (right, _) = part.right.as_ref().filter(|right| right.1.stride == 1)?;
        (self.first.slope == 0 && self.last.slope == self.last.below).then_some(())?;
        let (n, k) = (Affine::new(self.slot, 1, 0), Affine::new(self.fold.slot, 1, 0));
        let (top, outer) = without(&part.outer, "factorial", n)?;
        let (low, u) = without(&part.left, "inverse_factorial", k)?;
        let (high, v) = without(right, "inverse_factorial", n.plus(&k, -1)?)?;
        (top == low + high && top > -LATEST).then_some(())?;
        let (first, lowest) = (self.first.at(0).max(-low), (-self.last.at(0)).max(-high));
        let factors = [
            (replace(&u, self.fold.slot, Affine { constant: first, ..k }), first + low),
            (self.right(&v, lowest), lowest + high),
        ]
        .map(|(value, shift)| {
            times(&monomial(integer(shift, self.span)), &self.series(value, 1, None))
        });
        (self.from, part.outer) = (self.from.max(-top), outer);
        let series = Kind::Call(&BINOMIAL_PRODUCT, factors.into()).at(self.span);
        Some(coefficient(series, self.shifted(top), false, self.span))
    }

    fn scalar_product(&self, part: &Part) -> Option<Expr> {
        let (right, _) = part.right.as_ref().filter(|right| right.1.stride == 1)?;
        let is_inside = self.first.slope >= 0 && self.last.slope <= self.last.below;
        (is_inside && self.fold.scalar_product().is_none()).then_some(())?;
        let (base, lowest) = (self.first.at(self.from), self.from - self.last.at(self.from));
        let k = Affine::new(self.fold.slot, 1, 0);
        let lag = Affine::new(self.slot, 1, -lowest).plus(&k, -1)?;
        let [u, v] = [
            (self.left(part, base), Affine { constant: -base, ..k }),
            (self.right(right, lowest), lag),
        ]
        .map(|(value, index)| {
            coefficient(self.series(value, 1, None), index.to_expr(self.span), false, self.span)
        });
        let extent = Extent::Between(self.line(self.first), self.line(self.last));
        Some(Kind::Fold(Fold::sum(self.fold.slot, extent, times(&u, &v))).at(self.span))
    }

    /// With u(i) = v(i) from 0, the pairs u(i)·v(j) with i < j are half of those with i ≠ j. The
    /// few by which the range differs from them are added or taken away.
    fn half(&mut self, part: &Part) -> Option<Expr> {
        let (right, _) =
            part.right.as_ref().filter(|right| right.1.stride == 1 && self.first.slope == 0)?;
        (self.last.below == 2 * self.last.slope && self.last.at(0).abs() < SHORT).then_some(())?;
        let (first, span) = (self.first.at(0), self.span);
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
        let read =
            |series, less| coefficient(series, self.shifted(-first - lowest - less), false, span);
        let apart = |gap: i64| {
            read(self.series(times(&u, &self.left(part, first + gap.abs())), 2, None), gap.abs())
        };
        let series = self.series(u.clone(), 1, None);
        let pairs = over(&minus(&read(times(&series, &series), 0), &apart(0)), &integer(2, span));
        // The range holds the pairs with j − i at least this.
        let least = first - lowest - self.last.constant.div_euclid(self.last.slope);
        let band =
            (least.min(1)..least.max(1)).map(|gap| Operand { inverted: gap > 0, expr: apart(gap) });
        Some(sum([Operand::plain(pairs)].into_iter().chain(band).collect(), span))
    }
}
