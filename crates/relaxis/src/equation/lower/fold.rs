//! Sums and products of series.

use super::agenda::{Agenda, exponent};
use super::builder::{Assembler, Make};
use super::context::{Partial, lock};
use super::expression::Lowering;
use super::rational::Whole;
use super::sieve::Active;
use crate::equation::convergence::{Progression, Tail};
use crate::equation::form::*;
use crate::equation::limits::MAX_EXPANDED_TERMS;
use crate::equation::number::Number;
use crate::equation::rewrite::Rewrite;
use crate::index::{UNREACHED, clamped};
use crate::series::{Elementary, SHORT, SeriesId};
use crate::{ErrorKind, Result};
use std::sync::Arc;

/// A finite sum or product with more terms is first tried as an infinite one that stops.
const LONG: usize = 256;
/// How many earlier totals are kept.
const PARTIALS: usize = 16;

/// A sum of terms in one pattern, with the exponent at which each term starts.
struct Sparse<'p> {
    pattern: &'p Pattern,
    start: Expr,
    /// How many terms come before the pattern is regular: those with a pole, or with x^0 inside F.
    irregular: usize,
}

/// Σ w·x^e and B, for a sum Σ w·B^e where B does not depend on the index.
fn as_substitution(fold: &Fold) -> Option<[Expr; 2]> {
    let (powers, mut rest): (Vec<_>, Vec<_>) =
        factors(&fold.body).into_iter().partition(|f| f.expr.is_series);
    let ([power], false, span) = (&powers[..], fold.is_product, &fold.body.span) else {
        return None;
    };
    let Kind::Power(base, exponent) = &power.expr.kind else { return None };
    (!base.uses(fold.slot) && !exponent.is_series && !matches!(base.kind, Kind::Variable(_)))
        .then_some(())?;
    rest.push(Operand { expr: monomial(exponent.clone()), ..*power });
    Some([Kind::Fold(Fold { body: product(rest, span), ..fold.clone() }).at(span), base.clone()])
}

impl Lowering<'_> {
    pub fn fold(&self, expr: &Expr, fold: &Fold, indices: &Indices) -> Result<SeriesId> {
        let progression = |first, step, count| Progression {
            indices: *indices,
            slot: fold.slot,
            first,
            step,
            count,
        };
        if let Extent::Endless(first, step) = &fold.extent {
            let point = Extent::Between(first.clone(), first.clone());
            let first = self.evaluate(|evaluator| evaluator.range(&point, indices))?.next();
            let all = progression(first.unwrap_or_default(), *step, usize::MAX);
            return self
                .sparse(fold, all)?
                .map_or_else(|| self.term_by_term(expr, fold.clone(), all), Ok);
        }
        let mut range =
            self.evaluate(|evaluator| evaluator.range(&fold.extent, indices))?.peekable();
        let count = range.size_hint().0;
        if let (Extent::Between(..), Some(&first)) = (&fold.extent, range.peek()) {
            // A sieve is quick only if its terms thin out.
            let mut dilations =
                fold.patterns.iter().flat_map(|all| all.iter().flat_map(|p| &p.dilation));
            let is_sparse =
                count >= LONG && dilations.all(|dilation| dilation.stride.uses(fold.slot));
            let sparse = |now: bool| {
                if now { self.sparse(fold, progression(first, 1, count)) } else { Ok(None) }
            };
            if let Some(series) = sparse(is_sparse)? {
                return Ok(series);
            }
            if let Some(series) = self.by_halves(expr, fold, count, indices)? {
                return Ok(series);
            }
            if let Some(series) = sparse(count >= LONG && !is_sparse)? {
                return Ok(series);
            }
            if fold.is_partial() && !self.is_apart {
                return self.continued(fold, progression(first, 1, count));
            }
        }
        self.written_out(fold, &mut range.map(|index| progression(index, 1, 1).at(0)), count)
    }

    /// A fold whose end moves with an outer index goes on from where it was.
    fn continued(&self, fold: &Fold, all: Progression) -> Result<SeriesId> {
        let is_used = |slot| slot == fold.slot || fold.body.uses(slot);
        let indices = std::array::from_fn(|slot| if is_used(slot) { all.at(0)[slot] } else { 0 });
        let next = all.first.saturating_add(all.count as i64);
        let is_start = |old: &mut Partial| {
            Arc::ptr_eq(&old.body, &fold.body) && old.indices == indices && old.next <= next
        };
        let old = lock(&self.context.partials).extract_if(.., is_start).next();
        let rest = all.skip(old.as_ref().map_or(0, |old| clamped(old.next - all.first)));
        let start = old.map(|old| old.total);
        let total =
            self.written_after(start, fold, &mut (0..rest.count).map(|i| rest.at(i)), rest.count)?;
        let mut partials = lock(&self.context.partials);
        partials.truncate(PARTIALS);
        partials.insert(0, Partial { body: fold.body.clone(), indices, next, total });
        Ok(total)
    }

    /// A long finite sum or product by arithmetic on whole polynomials, if it has such terms.
    fn by_halves(
        &self,
        expr: &Expr,
        fold: &Fold,
        count: usize,
        indices: &Indices,
    ) -> Result<Option<SeriesId>> {
        // The products for the terms of an outer sum share their factors if they are written out.
        if count <= SHORT || expr.indices != 0 {
            return Ok(None);
        }
        let has = |rewrite| self.context.rewrites.has(rewrite);
        let outcome = match as_substitution(fold).filter(|_| has(Rewrite::TaylorShifts)) {
            Some([outer, inner]) => self.whole(expr, Whole::Substitution(&outer, &inner), indices),
            None if has(Rewrite::ProductTrees) => self.whole(expr, Whole::Fold(fold), indices),
            None => return Ok(None),
        };
        match outcome {
            Err(error)
                if count as u64 > MAX_EXPANDED_TERMS
                    && error.kind() == ErrorKind::NotInvertible =>
            {
                Err(error)
            }
            outcome => Ok(outcome.ok()),
        }
    }

    /// The sum or product of the terms at some indices, of those that the condition lets in.
    fn written_out(
        &self,
        fold: &Fold,
        members: &mut dyn Iterator<Item = Indices>,
        count: usize,
    ) -> Result<SeriesId> {
        self.written_after(None, fold, members, count)
    }

    fn written_after(
        &self,
        mut total: Option<SeriesId>,
        fold: &Fold,
        members: &mut dyn Iterator<Item = Indices>,
        count: usize,
    ) -> Result<SeriesId> {
        self.expand(count as u64)?;
        for indices in members {
            if self.evaluate(|evaluator| evaluator.admits(fold.filter.as_ref(), &indices))? {
                total =
                    self.join(total, self.series(&fold.body, &indices)?, fold.is_product, false);
            }
        }
        Ok(total.unwrap_or(self.integer(fold.is_product.into())))
    }

    fn term_by_term(&self, expr: &Expr, fold: Fold, progression: Progression) -> Result<SeriesId> {
        let mut tail = Tail::new(&self.context.facts, &fold.body, fold.is_product, progression);
        if !tail.converges() {
            return Err(tail.divergence(&expr.span));
        }
        let (context, is_apart) = (self.context.clone(), self.is_apart);
        let step = if fold.is_product { Make::Product } else { Make::Sum };
        let member = move |builder: &dyn Assembler, i: usize| {
            Lowering::new(&context, builder, is_apart).written_out(
                &fold,
                &mut [progression.at(i)].into_iter(),
                0,
            )
        };
        Ok(self
            .make(step(Box::new(member), Box::new(move |n| tail.needed(n.min(UNREACHED) as i64)))))
    }

    /// The pattern with the place where its terms start, if it converges and has a fast method. A
    /// logarithm must have no constant term.
    fn plan<'p>(
        &self,
        pattern: &'p Pattern,
        progression: Progression,
        is_logarithm: bool,
    ) -> Result<Option<Sparse<'p>>> {
        let mut start: Vec<Operand> = pattern.shift.iter().cloned().map(Operand::plain).collect();
        let (mut irregular, reads_series) =
            (0, |expr: &Expr| self.context.needs_graph(expr, false));
        if let Some(Dilation { function, ratio, stride }) = &pattern.dilation {
            let order =
                self.fact(function, &progression.indices).map_or(-1, |fact| fact.order.min(1));
            let mut strides = Tail::of_exponent(stride, progression);
            let needs_sieve = pattern.shift.is_some() || ratio.is_some();
            let is_known = !function.has_names
                && !function.has_terms
                && !ratio.iter().chain([&pattern.weight]).any(reads_series);
            let least = i64::from(is_logarithm && pattern.shift.is_none());
            if order < least || !strides.converges() || needs_sieve && !is_known {
                return Ok(None);
            }
            irregular = strides.needed(0)?;
            start.extend((order == 1).then(|| Operand::plain(stride.clone())));
        }
        let start = sum(start, &pattern.weight.span);
        let mut starts = Tail::of_exponent(&start, progression);
        if !starts.converges() || reads_series(&start) {
            return Ok(None);
        }
        let irregular = irregular.max(starts.needed(i64::from(is_logarithm) - 1)?);
        Ok(Some(Sparse { pattern, start, irregular }))
    }

    /// A sum or product in quasi-linear time, if its terms allow that.
    fn sparse(&self, fold: &Fold, progression: Progression) -> Result<Option<SeriesId>> {
        let Some(patterns) = &fold.patterns else { return Ok(None) };
        let plans = patterns.iter().map(|pattern| self.plan(pattern, progression, fold.is_product));
        let Some(plans) = plans.collect::<Result<Option<Vec<_>>>>()? else { return Ok(None) };
        let irregular = plans.iter().map(|plan| plan.irregular).max().unwrap_or(0);
        let head =
            self.written_out(fold, &mut (0..irregular).map(|i| progression.at(i)), irregular)?;
        let mut total = None;
        for plan in plans {
            total = self.join(
                total,
                self.patterned(plan, &fold.filter, progression.skip(irregular))?,
                false,
                false,
            );
        }
        let mut total = total.unwrap_or(self.integer(0));
        if fold.is_product {
            total = self.make(Make::Apply(total, Elementary::Exp));
        }
        Ok(self.join((irregular > 0).then_some(head), total, fold.is_product, false))
    }

    fn patterned(
        &self,
        plan: Sparse,
        filter: &Option<Expr>,
        progression: Progression,
    ) -> Result<SeriesId> {
        let Sparse { pattern: Pattern { weight, shift, dilation }, start, .. } = plan;
        let (context, indices) = (self.context.clone(), progression.indices);
        let Some(Dilation { function, ratio, stride }) = dilation.clone() else {
            return self.weights(weight, start, filter, progression);
        };
        if shift.is_none() && ratio.is_none() {
            let weights = self.weights(weight, start, filter, progression)?;
            return Ok(self.make(Make::SumAtPowers(self.series(&function, &indices)?, weights)));
        }
        let (weight, shift, mut agenda) =
            (weight.clone(), shift.clone(), Agenda::new(start, filter.clone(), progression));
        let starts = move |n| {
            context.evaluate(None, |evaluator| {
                let mut begun = Vec::new();
                for indices in agenda.starting_at(evaluator, n)? {
                    begun.push(Active {
                        scale: evaluator.value(&weight, &indices)?,
                        ratio: ratio
                            .as_ref()
                            .map(|ratio| evaluator.value(ratio, &indices))
                            .transpose()?,
                        position: 0,
                        exponent: shift.as_ref().map_or(Ok(0), |shift| {
                            evaluator.integer(shift, &indices, "an exponent of x")
                        })?,
                        stride: exponent(evaluator, &stride, &indices)?.min(i64::MAX as usize)
                            as i64,
                    });
                }
                Ok(begun)
            })
        };
        self.builder.sieve(
            &|own| Lowering::new(self.context, own, true).series(&function, &indices),
            Box::new(starts),
        )
    }

    /// Σ weight·x^start.
    fn weights(
        &self,
        weight: &Expr,
        start: Expr,
        filter: &Option<Expr>,
        progression: Progression,
    ) -> Result<SeriesId> {
        let Progression { slot, first, step, count, .. } = progression;
        let is_plain = filter.is_none()
            && step == 1
            && count == usize::MAX
            && weight.indices & !(1 << slot) == 0;
        if let Some((stride @ 1.., offset)) =
            Affine::along(&start, slot).filter(|_| is_plain && first.abs() < 1 << 30)
        {
            let mut values = self.stream(weight, slot, first)?;
            if stride > 1 {
                values = self.make(Make::Compose(values, self.shifted(self.integer(1), stride)));
            }
            return Ok(self.shifted(values, stride * first + offset));
        }
        // The coefficient of x^m that is a factor of the weight of x^m stays in sight of the solver.
        let is_own = |factor: &Operand| match &factor.expr.kind {
            Kind::Coefficient { index, .. } => {
                !factor.inverted
                    && Affine::of(index).is_some_and(|own| Some(own) == Affine::of(&start))
            }
            _ => false,
        };
        let (mut rest, mut series) = (factors(weight), None);
        if let Some(place) = rest.iter().position(is_own)
            && let Kind::Coefficient { series: own, index, is_scaled, .. } =
                &rest.remove(place).expr.kind
        {
            series = Some(self.series(own, &progression.indices)?);
            rest.extend(
                is_scaled.then(|| Operand::plain(call("factorial", [index.clone()], &index.span))),
            );
        }
        let (weight, mut agenda) =
            (product(rest, &weight.span), Agenda::new(start, filter.clone(), progression));
        let weights = self.generate(&weight.clone(), move |evaluator, n| {
            agenda.starting_at(evaluator, n)?.try_fold(Number::Small(0), |sum, indices| {
                let value = evaluator.value(&weight, &indices)?;
                evaluator.memory.arithmetic.add(&sum, &value)
            })
        })?;
        Ok(series.map_or(weights, |series| self.make(Make::Termwise(series, weights))))
    }
}
