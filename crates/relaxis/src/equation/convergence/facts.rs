//! What is known of the first terms of each series before any is computed.
//!
//! Whether `Sum A(x^k)` converges depends on A(0), which in turn may be computed from that sum.

use std::sync::Arc;

use super::{Analysis, Fact, Progression, Tail};
use crate::equation::form::{Affine, Extent, Fold, Indices, Kind, Model, NameId, Role};
use crate::ring::exact::big::RBig;

/// How many leading coefficients are looked at.
const PREFIX: usize = 64;
/// How many times the definitions are gone through, each time knowing more.
const ROUNDS: usize = 3;

pub(crate) struct Facts {
    pub by_name: Arc<[Fact]>,
    /// The constant terms that were chosen, since a sum or product converges with them only.
    pub assumed: Vec<(NameId, i64)>,
}

impl Facts {
    /// Up to this exponent, an integer power is computed alike whatever its base starts with.
    pub const LOW_POWER: u64 = 16;

    /// What the definitions alone show.
    pub fn inferred(model: &Model) -> Vec<Fact> {
        let mut facts = vec![Fact::default(); model.names.len()];
        infer(model, &mut facts);
        facts
    }

    /// `known` gives the exact coefficients that inputs and initial values fix.
    pub fn gather(model: &Model, known: &dyn Fn(NameId, usize) -> Option<RBig>) -> Self {
        let mut facts: Vec<Fact> = (0..model.names.len())
            .map(|name| Fact::of_coefficients((0..PREFIX).map(|k| known(name, k))))
            .collect();
        let mut folds = Vec::new();
        let mut needs_leads = false;
        for expr in model.expressions().filter(|expr| expr.has_names) {
            expr.walk(&mut |node| match &node.kind {
                Kind::Fold(fold) if node.is_series && node.has_names => folds.push((node, fold)),
                Kind::Extract(series, _) => needs_leads |= series.has_names,
                Kind::Power(base, exponent) => {
                    let is_plain =
                        |exponent: Affine| exponent.constant.unsigned_abs() <= Self::LOW_POWER;
                    needs_leads |= base.has_names && !Affine::of(exponent).is_some_and(is_plain)
                }
                _ => {}
            });
        }
        let mut assumed = Vec::new();
        if folds.is_empty() && !needs_leads {
            return Self { by_name: facts.into(), assumed };
        }
        infer(model, &mut facts);
        for (node, fold) in folds.into_iter().filter(|(node, _)| node.indices == 0) {
            let is_open = |name: &NameId| {
                matches!(model.names[*name].role, Role::Series) && !facts[*name].is_anchored()
            };
            let Some(name) =
                node.names().into_iter().find(is_open).filter(|_| !converges(fold, &facts))
            else {
                continue;
            };
            for constant in [0, 1] {
                let mut trial = facts.clone();
                trial[name] = Fact::of_coefficients([Some(constant.into())].into_iter());
                infer(model, &mut trial);
                if converges(fold, &trial) {
                    facts = trial;
                    assumed.push((name, constant));
                    break;
                }
            }
        }
        Self { by_name: facts.into(), assumed }
    }
}

/// Adds what the definitions show, as `A = x·f` shows that A(0) = 0.
fn infer(model: &Model, facts: &mut [Fact]) {
    let rank = |fact: &Fact| (fact.is_nonzero, fact.lead.is_some(), fact.order);
    for _ in 0..ROUNDS {
        for equation in model.equations.iter().rev() {
            let Some(name) = equation.defines else { continue };
            let found = Analysis::new(facts, &Indices::default()).fact(&equation.right);
            // A pole that the right side only seems to have says nothing.
            let is_better = |fact: &Fact| {
                rank(fact) > rank(&facts[name]) && (fact.order >= 0 || fact.is_nonzero)
            };
            if let Some(fact) = found.filter(is_better) {
                facts[name] = fact;
            }
        }
    }
}

fn converges(fold: &Fold, facts: &[Fact]) -> bool {
    let Extent::Endless(_, step) = fold.extent else { return true };
    let progression = Progression {
        indices: Indices::default(),
        slot: fold.slot,
        first: 0,
        step,
        count: usize::MAX,
    };
    Tail::new(&facts.into(), &fold.body, fold.is_product, progression).converges()
}
