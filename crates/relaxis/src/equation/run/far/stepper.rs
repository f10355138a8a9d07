//! One short recurrence on residues, in constant memory and at a few nanoseconds an operation.
//!
//! The parts of the rule that hold no term are computed for a block of indices at once, which also
//! shares their inversions. Only the rest is done term by term.

use super::direct::{is_far, lacks_room};
use super::{Stream, Way, inapplicable};
use crate::equation::form::*;
use crate::equation::limits::MAX_LAG;
use crate::equation::lower::final_value;
use crate::equation::number::Evaluator;
use crate::equation::run::{Coefficients, Domain, Problem};
use crate::ring::{Mod32, Mod64};
use crate::{Result, poly};
use std::ops::Range;

/// The indices in a block. The rule must hold from the second on.
const BLOCK: usize = 1024;

/// A part of a rule.
enum Step {
    /// The value in this column of the block.
    Column(usize),
    /// The term so far back.
    Term(usize),
    Add(Box<[Step; 2]>),
    Subtract(Box<[Step; 2]>),
    Multiply(Box<[Step; 2]>),
}

/// The rule for term n + `offset` of a sequence, as it is taken apart.
struct Rule {
    name: NameId,
    offset: i64,
    columns: Vec<Expr>,
    lag: usize,
}

impl Rule {
    fn column(&mut self, expr: Expr) -> Step {
        self.columns.push(expr);
        Step::Column(self.columns.len() - 1)
    }

    /// The steps for a polynomial in the last terms.
    fn step(&mut self, expr: &Expr) -> Option<Step> {
        let is_live = |expr: &Expr| expr.names().contains(&self.name);
        match &expr.kind {
            _ if !is_live(expr) => Some(self.column(expr.clone())),
            Kind::Term(name, index) if *name == self.name => {
                let (_, place) = Affine::along(&index[0], 0).filter(|line| line.0 == 1)?;
                let back = Some(self.offset - place).filter(|back| (1..=MAX_LAG).contains(back))?;
                self.lag = self.lag.max(back as usize);
                Some(Step::Term(back as usize))
            }
            Kind::Power(base, two) if matches!(two.kind, Kind::Integer(2)) && base.depth < 4 => {
                self.step(&times(base, base))
            }
            Kind::Add(list) | Kind::Multiply(list) if list.len() <= MAX_LAG as usize => {
                let (live, rest): (Vec<_>, Vec<_>) =
                    list.iter().cloned().partition(|o| is_live(&o.expr));
                let is_sum = matches!(expr.kind, Kind::Add(_));
                let is_needed = !rest.is_empty() || live[0].inverted;
                let rest = if is_sum { sum(rest, &expr.span) } else { product(rest, &expr.span) };
                let mut total = is_needed.then(|| self.column(rest));
                for Operand { inverted, expr } in live {
                    let join = match (is_sum, inverted) {
                        (true, false) => Step::Add,
                        (true, true) => Step::Subtract,
                        (false, false) => Step::Multiply,
                        (false, true) => return None,
                    };
                    let next = self.step(&expr)?;
                    total = Some(if let Some(total) = total {
                        join(Box::new([total, next]))
                    } else {
                        next
                    });
                }
                total
            }
            _ => None,
        }
    }
}

impl Step {
    /// The value at place `i` of a block, after these `terms`.
    #[inline(always)]
    fn value<R: Coefficients<Elem: Copy>>(
        &self,
        ring: &R,
        columns: &[Vec<R::Elem>],
        i: usize,
        terms: &[R::Elem],
    ) -> R::Elem {
        match self {
            Self::Column(column) => columns[*column][i],
            Self::Term(back) => terms[terms.len() - back],
            _ => self.operation(ring, columns, i, terms),
        }
    }

    fn operation<R: Coefficients<Elem: Copy>>(
        &self,
        ring: &R,
        columns: &[Vec<R::Elem>],
        i: usize,
        terms: &[R::Elem],
    ) -> R::Elem {
        let value = |step: &Self| step.value(ring, columns, i, terms);
        match self {
            Self::Add(parts) => ring.add(&value(&parts[0]), &value(&parts[1])),
            Self::Subtract(parts) => ring.sub(&value(&parts[0]), &value(&parts[1])),
            Self::Multiply(parts) => ring.mul(&value(&parts[0]), &value(&parts[1])),
            _ => value(self),
        }
    }
}

/// The values of `expr` for each n in `range`.
fn column<R: Coefficients<Elem: Copy>>(
    ring: &R,
    evaluator: &mut Evaluator,
    expr: &Expr,
    range: Range<i64>,
) -> Result<Vec<R::Elem>> {
    if let Some(values) = in_bulk(ring, evaluator, expr, range.clone()) {
        return Ok(values);
    }
    // Whole numbers may divide where their residues do not.
    let at = |n| std::array::from_fn(|slot| if slot == 0 { n } else { 0 });
    range.map(|n| ring.element(&evaluator.value(expr, &at(n))?)).collect()
}

/// The same by operations on whole columns, if it is such a one and divides only by units.
fn in_bulk<R: Coefficients<Elem: Copy>>(
    ring: &R,
    evaluator: &mut Evaluator,
    expr: &Expr,
    range: Range<i64>,
) -> Option<Vec<R::Elem>> {
    let count = (range.end - range.start) as usize;
    if expr.indices == 0 {
        return Some(vec![
            ring.element(&evaluator.value(expr, &Indices::default()).ok()?).ok()?;
            count
        ]);
    } else if let Some((slope, constant)) = Affine::along(expr, 0) {
        let (first, step) = (ring.integer(slope * range.start + constant), ring.integer(slope));
        return Some(
            std::iter::successors(Some(first), |last| Some(ring.add(last, &step)))
                .take(count)
                .collect(),
        );
    }
    let mut inner = |expr| column(ring, evaluator, expr, range.clone()).ok();
    match &expr.kind {
        Kind::Add(terms) => terms.iter().try_fold(vec![ring.zero(); count], |mut sums, term| {
            for (sum, value) in sums.iter_mut().zip(inner(&term.expr)?) {
                *sum = if term.inverted { ring.sub(sum, &value) } else { ring.add(sum, &value) };
            }
            Some(sums)
        }),
        Kind::Multiply(factors) => {
            factors.iter().try_fold(vec![ring.one(); count], |mut all, factor| {
                let values = inner(&factor.expr)?;
                ring.multiply_each(
                    &mut all,
                    &if factor.inverted { poly::inverses(ring, &values)? } else { values },
                );
                Some(all)
            })
        }
        Kind::Power(base, exponent) => {
            let Kind::Integer(exponent @ 0..) = exponent.kind else { return None };
            Some(inner(base)?.iter().map(|value| ring.pow(value, exponent as u64)).collect())
        }
        _ => None,
    }
}

pub(super) fn open<'p>(problem: &'p Problem, range: &Range<usize>, _: bool) -> Result<Way<'p>> {
    let pays = is_far(range) && range.start > BLOCK || lacks_room(problem, range);
    let stream = match problem.domain {
        Domain::Modulo(modulus) if pays && range.end <= Problem::MAX_TERMS => {
            match u32::try_from(modulus) {
                Ok(modulus) => stream(problem, Mod32::new(modulus)?)?,
                Err(_) => stream(problem, Mod64::new(modulus)?)?,
            }
        }
        _ => return Err(inapplicable()),
    };
    let method = ("short recurrence in blocks, keeping only its last terms".into(), "O(n)");
    Ok(Way { method, streams: vec![stream], notes: Vec::new() })
}

fn stream<R: Coefficients<Elem: Copy>>(problem: &Problem, ring: R) -> Result<Stream<'_>> {
    let model = problem.program.model()?;
    let Subject::Name(name) = model.subject else { return Err(inapplicable()) };
    let is_foreign = |node: &Node| match node.kind {
        Kind::Term(other, _) => other != name && model.role(other) != Role::Input,
        _ => node.is_series || matches!(node.kind, Kind::Fold(_)),
    };
    let (value, offset, _) = final_value(&model, name, problem.setup.starts.len() as i64)
        .filter(|&(_, offset, from)| {
            from.saturating_add(offset) <= BLOCK as i64 && offset.abs() <= MAX_LAG
        })
        .filter(|_| !model.expressions().any(|expr| expr.any(&is_foreign)))
        .ok_or_else(inapplicable)?;
    let mut rule = Rule { name, offset, columns: Vec::new(), lag: 0 };
    let step = rule.step(&value).filter(|_| rule.lag > 0).ok_or_else(inapplicable)?;
    let mut memory = problem.setup.memory(&model, ring.scalars())?;
    memory.extend_reach(BLOCK);
    // The terms of the last block, with those that it needs before it, and the index after them.
    let (mut terms, mut end) = (Vec::new(), BLOCK);
    Ok(Box::new(move |range, report| {
        let evaluator = &mut Evaluator { model: &model, memory: &mut memory, streams: None };
        let mut first = |indices: Range<usize>| -> Result<Vec<_>> {
            indices.map(|n| evaluator.term_value(name, n as i64)).collect()
        };
        if range.start < BLOCK {
            return first(range.start..range.end.min(BLOCK));
        } else if terms.is_empty() {
            terms = first(BLOCK - rule.lag..BLOCK)?
                .iter()
                .map(|term| ring.element(term))
                .collect::<Result<_>>()?;
        }
        while end <= range.start {
            let (n, count) = (end as i64 - offset, BLOCK.min(range.end - end));
            let columns =
                rule.columns.iter().map(|expr| column(&ring, evaluator, expr, n..n + count as i64));
            let columns = columns.collect::<Result<Vec<_>>>()?;
            terms.drain(..terms.len() - rule.lag);
            (0..count).for_each(|i| terms.push(step.value(&ring, &columns, i, &terms)));
            end += count;
            problem.poll()?;
            report.progress(end)?;
        }
        Ok(terms[terms.len() - (end - range.start)..].iter().map(R::number).collect())
    }))
}
