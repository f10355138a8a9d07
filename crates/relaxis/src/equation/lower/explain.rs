//! How the rules and the sums of numbers are computed, and at what cost.

use super::context::{Context, lock};
use crate::equation::Span;
use crate::equation::form::*;

/// One line of a plan.
#[derive(Clone, PartialEq)]
pub(super) struct PlanRow {
    pub span: Option<Span>,
    pub method: String,
    /// The cost of n terms.
    pub cost: String,
    pub is_slow: bool,
}

impl PlanRow {
    pub fn new(span: &Span, (method, cost): (&str, &str)) -> Self {
        Self {
            span: Some(span.clone()),
            method: method.into(),
            cost: cost.into(),
            is_slow: cost.contains(['²', '³']) && !cost.contains("log"),
        }
    }
}

/// The rows that the plan of the graph does not show.
pub(super) fn rows(context: &Context) -> Vec<PlanRow> {
    let (model, mut rows) = (&context.model, lock(&context.methods).clone());
    if let Some(first) = model
        .equations
        .len()
        .checked_sub(model.members)
        .and_then(|place| model.equations.get(place))
    {
        let method =
            format!("family, written out to the {} members that reach the terms", model.members);
        rows.push(PlanRow::new(&first.span, (&method, "a series for each")));
    }
    for rule in &model.rules {
        let method = match context.names[rule.name].steady.get() {
            Some(_) => "recurrence, as an equation of series",
            None if model.role(rule.name) == Role::Table => "table, entry by entry",
            None => "recurrence, term by term",
        };
        rows.push(PlanRow::new(&rule.span, (method, "O(n)")));
        rule.parts().for_each(|part| sums(part, 1, &mut rows));
    }
    model.expressions().filter(|expr| expr.is_series).for_each(|expr| sums(expr, 0, &mut rows));
    rows
}

/// Adds the sums of numbers in an expression that is evaluated about n^`repeats` times.
fn sums(expr: &Expr, mut repeats: u32, rows: &mut Vec<PlanRow>) {
    match &expr.kind {
        Kind::Shortcut(shortcut) if repeats > 0 => {
            rows.push(PlanRow::new(&expr.span, shortcut.method));
            return sums(&shortcut.fast, repeats, rows);
        }
        Kind::Shortcut(_) => return,
        Kind::Extract(series, _) => {
            let method = match series.indices != 0 || series.has_names {
                true => ("coefficient of a series that is expanded for each term", "O(n²) or more"),
                false => ("coefficient of a series that is expanded once", "O(n log² n)"),
            };
            return rows.push(PlanRow::new(&expr.span, method));
        }
        Kind::Fold(fold) if !expr.is_series && fold.is_partial() && repeats > 0 => {
            rows.push(PlanRow::new(&expr.span, ("each from the one before", "O(n)")));
        }
        Kind::Fold(fold) if expr.is_series => {
            repeats = u32::from(matches!(fold.extent, Extent::Endless(..))).max(repeats.min(1))
        }
        Kind::Fold(fold) if repeats > 0 => {
            let rate = |bound: &Expr| {
                let line = Line::under(bound, bound.indices.checked_ilog2().unwrap_or(0) as usize)?;
                Some((bound.indices, line.slope as f64 / line.below as f64))
            };
            let method = match &fold.extent {
                Extent::Divisors(_) => ("over the divisors, directly", "O(n log n)"),
                Extent::Between(first, last)
                    if first.indices | last.indices == 0
                        || rate(first).is_some_and(|own| Some(own) == rate(last)) =>
                {
                    ("a fixed number of terms, directly", "O(n)")
                }
                _ => {
                    repeats += 1;
                    ("evaluated directly", if repeats > 2 { "O(n³) or more" } else { "O(n²)" })
                }
            };
            if rows.last().is_none_or(|last| last.span.as_ref() != Some(&expr.span)) {
                rows.push(PlanRow::new(&expr.span, method));
            }
        }
        _ => {}
    }
    expr.kind.children().into_iter().for_each(|child| sums(child, repeats, rows));
}
