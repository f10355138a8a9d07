//! How the recurrences are computed, and at what cost.

use super::sums::Method;
use crate::equation::lower::Coefficients;
use crate::equation::scalar::Evaluator;
use crate::equation::syntax::{Domain, Expr, Kind, Span};

/// One line of a plan.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step {
    pub span: Span,
    pub method: &'static str,
    /// The cost of n terms.
    pub cost: &'static str,
    pub is_slow: bool,
}

const QUADRATIC: &str = "O(n²)";

impl<R: Coefficients> Evaluator<'_, R> {
    /// The steps of all recurrences.
    pub fn steps(&mut self) -> Vec<Step> {
        let mut steps = Vec::new();
        for rule in &self.model.rules {
            let method = if rule.is_implicit {
                "recurrence, solved for its last term"
            } else {
                "recurrence, term by term"
            };
            steps.push(Step { span: rule.span.clone(), method, cost: "O(n)", is_slow: false });
            self.sum_steps(&rule.value, false, &mut steps);
        }
        steps
    }

    /// Adds the steps of the sums in an expression, which `is_repeated` for each term of another.
    pub fn sum_steps(&mut self, expr: &Expr, mut is_repeated: bool, steps: &mut Vec<Step>) {
        if let Kind::Fold(fold) = &expr.kind {
            let is_fixed =
                expr.indices == 0 || self.probe(fold).is_some_and(|[a, b]| a.1 - a.0 == b.1 - b.0);
            let gave_up =
                self.memory.sums.fallback.as_ref().is_some_and(|sum| sum.span == expr.span);
            let best = self.methods(expr, fold).into_iter().max().filter(|_| !gave_up);
            let (method, cost) = match (best, &fold.domain) {
                (Some(Method::Prefix), _) => ("prefix sum", "O(n)"),
                (Some(Method::Online), _) => ("convolution on the online product", "O(n log² n)"),
                (Some(Method::Half), _) => ("half of an online square", "O(n log² n)"),
                (Some(Method::Dot), _) => ("part of a convolution, by scalar products", QUADRATIC),
                (None, _) if is_fixed => ("a fixed number of terms, directly", "O(n)"),
                (None, Domain::Divisors(_)) => ("over the divisors, directly", "O(n log n)"),
                (None, _) => ("evaluated directly", QUADRATIC),
            };
            let is_nested = is_repeated && !is_fixed;
            let cost = match best {
                None if is_nested && cost == QUADRATIC => "O(n³) or more",
                _ => cost,
            };
            let is_slow = cost == QUADRATIC || cost.ends_with("more");
            steps.push(Step { span: expr.span.clone(), method, cost, is_slow });
            is_repeated = best.is_none() && (is_repeated || is_slow);
        }
        for child in expr.kind.children() {
            self.sum_steps(child, is_repeated, steps);
        }
    }
}
