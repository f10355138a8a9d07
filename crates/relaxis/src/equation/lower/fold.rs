//! Sums and products of series.

use super::expression::Lowering;
use super::order::{Progression, Tail};
use super::pattern::Pattern;
use super::sieve::{Schedule, sieve};
use crate::Result;
use crate::equation::lower::Coefficients;
use crate::equation::syntax::{
    Domain, Expr, Fold, Function, Indices, Kind, Linear, NameId, Operand, factors, product,
};
use crate::series::{Series, System};

/// A finite sum or product with more terms is first tried as an infinite one that stops.
const LONG: usize = 256;

/// A sum of terms in one pattern, with the exponent at which each term starts.
struct Sparse {
    pattern: Pattern,
    start: Expr,
    /// How many terms come before the pattern is regular: those with a pole, or with x^0 inside F.
    irregular: usize,
}

impl<'s, R: Coefficients> Lowering<'s, R> {
    pub fn fold(&self, expr: &Expr, fold: &Fold, indices: &Indices) -> Result<Series<'s, R>> {
        let context = self.context;
        let progression = |first, step, count| Progression {
            indices: *indices,
            slot: fold.slot,
            first,
            step,
            count,
        };
        if let Domain::Endless(first, step) = &fold.domain {
            let first = context.evaluate(|evaluator| evaluator.ends(first, first, indices))?;
            let first = if *step > 0 { first.0 } else { first.1 };
            return self.endless(expr, fold, progression(first, *step, usize::MAX));
        }
        let mut range =
            context.evaluate(|evaluator| evaluator.range(&fold.domain, indices))?.peekable();
        let count = range.size_hint().0;
        if let (Domain::Between(..), Some(&first), LONG..) = (&fold.domain, range.peek(), count)
            && let Some(series) = self.sparse(fold, progression(first, 1, count))?
        {
            return Ok(series);
        }
        self.written_out(fold, range.map(|index| progression(index, 1, 1).at(0)), count)
    }

    /// The term at the given indices, unless the condition leaves it out.
    fn member(&self, fold: &Fold, indices: &Indices) -> Result<Option<Series<'s, R>>> {
        let is_kept =
            self.context.evaluate(|evaluator| evaluator.admits(fold.filter.as_ref(), indices))?;
        is_kept.then(|| self.series(&fold.body, indices)).transpose()
    }

    fn written_out(
        &self,
        fold: &Fold,
        members: impl Iterator<Item = Indices>,
        count: usize,
    ) -> Result<Series<'s, R>> {
        self.expand(count as u64)?;
        let mut total = None;
        for indices in members {
            total = match (total, self.member(fold, &indices)?) {
                (Some(total), Some(factor)) if fold.is_product => Some(total * factor),
                (Some(total), Some(term)) => Some(total + term),
                (total, member) => total.or(member),
            };
        }
        Ok(total.unwrap_or(self.system.integer(fold.is_product.into())))
    }

    fn endless(&self, expr: &Expr, fold: &Fold, progression: Progression) -> Result<Series<'s, R>> {
        let (outside, fold) = without_constant_factors(fold);
        let sum = match self.sparse(&fold, progression)? {
            Some(series) => series,
            None => self.term_by_term(expr, fold, progression)?,
        };
        outside.iter().try_fold(sum, |sum, factor| {
            self.series(&factor.expr, &progression.indices)
                .map(|value| if factor.inverted { sum / value } else { sum * value })
        })
    }

    fn term_by_term(
        &self,
        expr: &Expr,
        fold: Fold,
        progression: Progression,
    ) -> Result<Series<'s, R>> {
        let mut tail = Tail::new(&self.context.facts, &fold.body, fold.is_product, progression);
        if !tail.converges() {
            return Err(tail.divergence(&expr.span));
        }
        let (context, is_product) = (self.context.clone(), fold.is_product);
        let member = move |system: &System<R>, i: usize| {
            let member = Lowering::new(&context, system).member(&fold, &progression.at(i))?;
            Ok(member.unwrap_or(system.integer(is_product.into())).id())
        };
        let needed = move |n: usize| tail.needed(n.min(1 << 40) as i64);
        Ok(if is_product {
            self.system.product(member, needed)
        } else {
            self.system.sum(member, needed)
        })
    }

    /// The pattern with the place where its terms start, if it converges and has a fast method.
    fn plan(&self, pattern: Pattern, progression: Progression) -> Result<Option<Sparse>> {
        let span = pattern.weight.span.clone();
        let mut start: Vec<Operand> = pattern.shift.iter().cloned().map(Operand::plain).collect();
        let mut irregular = 0;
        if let Some(dilation) = &pattern.dilation {
            let Some(order) =
                self.fact(&dilation.function, &progression.indices).map(|fact| fact.order.min(1))
            else {
                return Ok(None);
            };
            let mut strides = Tail::of_exponent(&dilation.stride, progression);
            let needs_sieve = pattern.shift.is_some() || dilation.ratio.is_some();
            let is_known = !dilation.function.has_names
                && !self.context.reads_series(&pattern.weight)
                && dilation.ratio.as_ref().is_none_or(|ratio| !self.context.reads_series(ratio));
            if order < 0 || !strides.converges() || needs_sieve && !is_known {
                return Ok(None);
            }
            irregular = strides.needed(0)?;
            start.extend((order == 1).then(|| Operand::plain(dilation.stride.clone())));
        }
        if start.is_empty() {
            return Ok(None);
        }
        let start = Kind::Add(start).at(span);
        let mut starts = Tail::of_exponent(&start, progression);
        if !starts.converges() || self.context.reads_series(&start) {
            return Ok(None);
        }
        Ok(Some(Sparse { pattern, start, irregular: irregular.max(starts.needed(-1)?) }))
    }

    /// A sum or product in quasi-linear time, if its terms allow that.
    fn sparse(&self, fold: &Fold, progression: Progression) -> Result<Option<Series<'s, R>>> {
        let Some(plans) = self.plans(fold, progression)? else { return Ok(None) };
        let irregular = plans.iter().map(|plan| plan.irregular).max().unwrap_or(0);
        let head = self.written_out(fold, (0..irregular).map(|i| progression.at(i)), irregular)?;
        let mut sum = None;
        for Sparse { pattern, start, .. } in plans {
            self.context.note_sums(&pattern.weight);
            let schedule = Schedule::new(start, fold.filter.clone(), progression.skip(irregular));
            let part = self.patterned(pattern, schedule)?;
            sum = Some(sum.map_or(part, |sum| sum + part));
        }
        let sum = sum.unwrap_or(self.system.integer(0));
        Ok(Some(match (fold.is_product, irregular) {
            (true, 0) => sum.exp(),
            (true, _) => head * sum.exp(),
            (false, 0) => sum,
            (false, _) => head + sum,
        }))
    }

    fn plans(&self, fold: &Fold, progression: Progression) -> Result<Option<Vec<Sparse>>> {
        let mut patterns = Vec::new();
        let found = match fold.is_product {
            true => Pattern::of_logarithm(&fold.body, &[], fold.slot, &mut patterns),
            false => split_terms(&fold.body, fold.slot, &mut patterns),
        };
        if found.is_none() {
            return Ok(None);
        }
        let mut plans = Vec::new();
        for pattern in patterns {
            let Some(mut plan) = self.plan(pattern, progression)? else { return Ok(None) };
            if fold.is_product {
                // A logarithm must have no constant term.
                let function = plan
                    .pattern
                    .dilation
                    .as_ref()
                    .filter(|_| plan.pattern.shift.is_none())
                    .map(|d| &d.function);
                if function.is_some_and(|f| {
                    self.fact(f, &progression.indices).is_none_or(|fact| fact.order < 1)
                }) {
                    return Ok(None);
                }
                plan.irregular =
                    plan.irregular.max(Tail::of_exponent(&plan.start, progression).needed(0)?);
            }
            plans.push(plan);
        }
        Ok(Some(plans))
    }

    /// Takes a(m) out of the weight of x^m, and returns its series. A termwise product, unlike a
    /// rule, shows the solver of implicit equations how the sum depends on each coefficient.
    fn take_terms(&self, weight: &mut Expr, schedule: &Schedule) -> Option<NameId> {
        let (terms, mut rest): (Vec<_>, Vec<_>) =
            factors(weight).into_iter().partition(|factor| self.context.reads_series(&factor.expr));
        let [Operand { inverted: false, expr }] = &terms[..] else { return None };
        let Kind::Term(name, index) = &expr.kind else { return None };
        (Linear::of(index)? == Linear::of(schedule.start())?
            && self.context.series[*name].is_some())
        .then_some(())?;
        let factorial =
            || Kind::Call(Function::Factorial, vec![index.clone()]).at(expr.span.clone());
        rest.extend(self.context.egf.then(|| Operand::plain(factorial())));
        *weight = product(rest, weight.span.clone());
        Some(*name)
    }

    fn patterned(&self, pattern: Pattern, mut schedule: Schedule) -> Result<Series<'s, R>> {
        let (context, indices) = (self.context, schedule.progression().indices);
        if pattern
            .dilation
            .as_ref()
            .is_some_and(|dilation| pattern.shift.is_some() || dilation.ratio.is_some())
        {
            return Ok(self.system.sequence(sieve(context, pattern, schedule)?));
        }
        let Pattern { mut weight, dilation, .. } = pattern;
        let terms = self.take_terms(&mut weight, &schedule);
        let name = context.model.quote(&weight.span);
        let weights = context.generate(
            self.system,
            &name,
            context.reads_series(&weight),
            move |evaluator, n| {
                let mut sum = evaluator.memory.arithmetic.ring.zero();
                for indices in schedule.starting_at(evaluator, n)? {
                    let value = evaluator.element(&weight, &indices)?;
                    sum = evaluator.memory.arithmetic.ring.add(&sum, &value);
                }
                Ok(sum)
            },
        );
        let weights = match terms {
            Some(name) => self.named(name)?.termwise(weights),
            None => weights,
        };
        match dilation {
            Some(dilation) => Ok(self.series(&dilation.function, &indices)?.sum_at_powers(weights)),
            None => Ok(weights),
        }
    }
}

/// Adds the pattern of a term, or else those of its summands.
fn split_terms(term: &Expr, slot: usize, patterns: &mut Vec<Pattern>) -> Option<()> {
    if let Some(pattern) = Pattern::of_term(term, slot) {
        patterns.push(pattern);
        return Some(());
    }
    let Kind::Add(summands) = &term.kind else { return None };
    summands.iter().try_for_each(|summand| {
        let sign = Kind::Integer(if summand.inverted { -1 } else { 1 }).at(term.span.clone());
        let signed = product(
            vec![Operand::plain(sign), Operand::plain(summand.expr.clone())],
            summand.expr.span.clone(),
        );
        patterns.push(Pattern::of_term(&signed, slot)?);
        Some(())
    })
}

/// The series that multiply every term of a sum, and the sum without them.
pub(super) fn without_constant_factors(fold: &Fold) -> (Vec<Operand>, Fold) {
    let is_outside = |factor: &Operand| factor.expr.is_series && !factor.expr.uses(fold.slot);
    let (outside, inside): (Vec<_>, Vec<_>) = factors(&fold.body).into_iter().partition(is_outside);
    if fold.is_product || outside.is_empty() {
        return (vec![], fold.clone());
    }
    (outside, Fold { body: product(inside, fold.body.span.clone()), ..fold.clone() })
}
