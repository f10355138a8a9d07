//! Families of series, as the finitely many members that reach the terms asked for.
//!
//! All members from some index on are shown to start alike, say with 1 + O(x), if their neighbours do.
//! An error in such a member then moves up by a known number of terms on its way to each series that
//! uses it. Going down from the subject, every member gets the number of terms that it must have
//! right; one that needs none is replaced by any series that starts as it should.

use std::collections::{BinaryHeap, HashMap};

use super::gain::{UNKNOWN, gains};
use crate::equation::convergence::{Analysis, Fact};
use crate::equation::form::*;
use crate::equation::limits::{MAX_EXPANDED_TERMS, MAX_FAMILY};
use crate::equation::number::{Evaluator, Memory, Scalars};
use crate::equation::{Span, unsupported};
use crate::ring::exact::big::RBig;
use crate::{Error, ErrorKind, Result};

/// The indices from which it is tried to show that members start alike.
const TAILS: [i64; 5] = [0, 1, 2, 8, 64];
/// What a series needs when all its terms matter.
const ALL: i64 = -UNKNOWN / 4;
/// A need that rises this often goes round a cycle that gains nothing.
const RISES: usize = 32;

/// The order of the derivative on the left of a rule, and whether the rule gives only its value at 0.
fn head(rule: &Recurrence) -> (i64, bool) {
    let order = |node: &Node| match &node.kind {
        Kind::Derivative(_, _, order) => Affine::of(order).map_or(0, |order| order.constant),
        _ => 0,
    };
    match &rule.left.kind {
        Kind::Substitute(_, of, _) => (order(of), true),
        _ => (order(&rule.left), false),
    }
}

fn at(expr: &Expr, slot: usize, index: i64) -> Expr {
    expr.replaced(&|part| match part.kind {
        _ if !part.uses(slot) => Some(part.clone()),
        Kind::Index(_) => Some(integer(index, &part.span)),
        _ => None,
    })
}

fn has_members(expr: &Node) -> bool {
    expr.has_names && expr.any(&|node| matches!(node.kind, Kind::Member(..)))
}

/// The series that a rule gives, with the values at 0 that `first` has for each lower derivative.
fn integrated(rule: &Recurrence, mut first: impl FnMut(i64) -> Result<Expr>) -> Result<Expr> {
    (0..head(rule).0).rev().try_fold(rule.right.clone(), |series, order| {
        let terms = [first(order)?, Kind::Integral(X, series).at(&rule.span)];
        Ok(sum(terms.map(Operand::plain).into(), &rule.span))
    })
}

/// The ways in which all members may start, each with an index from which it is kept up.
fn tails(model: &Model) -> Vec<(i64, Fact)> {
    let is_family = |name: NameId| model.role(name) == Role::Family;
    let goes_on = |rule: &&Recurrence| {
        is_family(rule.name) && rule.guard.as_ref().is_none_or(|guard| ends(guard, 0).1.is_none())
    };
    let (starts, rules): (Vec<_>, Vec<_>) =
        model.rules.iter().filter(goes_on).partition(|rule| head(rule).1);
    let fixed = model
        .rules
        .iter()
        .filter(|rule| is_family(rule.name))
        .filter_map(|rule| ends(rule.guard.as_ref()?, 0).1);
    let least = fixed.max().map_or(0, |last| last + 1).max(0);
    let series = rules.iter().map(|rule| {
        integrated(rule, |order| {
            let mut own =
                starts.iter().filter(|start| start.name == rule.name && head(start).0 == order);
            let only = own.next().filter(|_| own.next().is_none());
            only.map(|start| start.right.clone()).ok_or_else(Error::interrupted)
        })
    });
    let Ok(series) = series.collect::<Result<Vec<_>>>() else { return Vec::new() };
    let positive = Fact::of_coefficients([Some(RBig::ZERO)].into_iter());
    let guesses = [
        Fact::of_order(1, None),
        positive,
        Fact::of_order(0, Some(RBig::ONE)),
        Fact::of_order(0, None),
        Fact::default(),
    ];
    let start = |guess: Fact| {
        let facts: Vec<_> = (0..model.names.len())
            .map(|name| if is_family(name) { guess.clone() } else { Fact::default() })
            .collect();
        let is_kept = |from: &i64| {
            let fact = |series: &Expr| {
                Analysis::new(&facts, &Indices::default()).fact_from(series, 0, *from)
            };
            series.iter().all(|series| fact(series).is_some_and(|fact| fact.implies(&guess)))
        };
        Some((TAILS.iter().map(|from| least + from).find(is_kept)?, guess))
    };
    guesses.into_iter().filter_map(start).collect()
}

/// The series that a rule reads, each with the number of its terms that matter. Unless the rule is for
/// the subject alone, and reads no further than it is asked, that is all of them.
fn read_by(model: &Model, rule: &Recurrence, length: i64) -> Vec<(Expr, i64)> {
    let is_alone = matches!(model.subject, Subject::Name(name) if name == rule.name)
        && !model.expressions().any(|expr| expr.names().contains(&rule.name));
    let bound = |index: &Expr| {
        let (slope, constant) = Affine::along(index, 0).filter(|line| is_alone && line.0 >= 0)?;
        Some(slope * (length + rule.offset.abs()) + constant + 1)
    };
    let mut found = Vec::new();
    for part in rule.parts() {
        part.walk(&mut |node| {
            if let Kind::Coefficient { series, index, .. } | Kind::Extract(series, index) =
                &node.kind
            {
                found.push((
                    series.clone(),
                    bound(index).filter(|_| series.indices == 0).unwrap_or(ALL),
                ));
            }
        });
    }
    found
}

struct Unrolling<'a> {
    evaluator: Evaluator<'a>,
    tail: Option<(i64, Fact)>,
    /// The members that occur. Their names follow those of the text.
    members: Vec<(NameId, i64, Span)>,
    ids: HashMap<(NameId, i64), NameId>,
    /// For each name, what is known of it, and its definition once that is needed.
    facts: Vec<Fact>,
    definitions: Vec<Option<Expr>>,
    written: u64,
}

impl Unrolling<'_> {
    fn member(&mut self, family: NameId, index: i64, span: &Span) -> Result<Expr> {
        let id = *self.ids.entry((family, index)).or_insert(self.facts.len());
        if id == self.facts.len() {
            if self.members.len() == MAX_FAMILY {
                let what = "cannot prove that so few members of this family determine the terms";
                return Err(Error::exceeded(what, MAX_FAMILY, "members").at_span(span.clone()));
            }
            self.members.push((family, index, span.clone()));
            self.facts.push(
                self.tail
                    .clone()
                    .filter(|tail| index >= tail.0)
                    .map(|tail| tail.1)
                    .unwrap_or_default(),
            );
            self.definitions.push(None);
        }
        Ok(Kind::Series(id).at(span))
    }

    /// An expression with names in place of its members.
    fn named(&mut self, expr: &Expr) -> Result<Expr> {
        let (none, span) = (&Indices::default(), &expr.span);
        match &expr.kind {
            _ if !has_members(expr) => Ok(expr.clone()),
            Kind::Member(family, index) if index.indices == 0 => {
                let index = self.evaluator.integer(index, none, "the index of a member")?;
                self.member(*family, index, span)
            }
            Kind::Member(..) => Err(unsupported(
                "a member of a family needs a fixed index here, or that of a finite sum",
                span,
            )),
            Kind::If(test, yes, no) if test.indices == 0 => {
                let holds = self.evaluator.admits(Some(test), none)?;
                self.named(if holds { yes } else { no })
            }
            Kind::Fold(fold)
                if expr.indices == 0 && !matches!(fold.extent, Extent::Endless(..)) =>
            {
                let mut terms = Vec::new();
                for index in self.evaluator.range(&fold.extent, none)? {
                    self.written += 1;
                    if self.written > MAX_EXPANDED_TERMS {
                        return Err(Error::exceeded(
                            "too many terms to write out",
                            MAX_EXPANDED_TERMS,
                            "terms",
                        )
                        .at_span(span.clone()));
                    }
                    if self.evaluator.admits(
                        fold.filter.as_ref().map(|own| at(own, fold.slot, index)).as_ref(),
                        none,
                    )? {
                        terms.push(Operand::plain(self.named(&at(&fold.body, fold.slot, index))?));
                    }
                }
                Ok(if fold.is_product { product } else { sum }(terms, span))
            }
            kind => {
                let children: Result<Vec<_>> =
                    kind.children().into_iter().map(|child| self.named(child)).collect();
                let mut children = children?.into_iter();
                Ok(expr.map(&mut |child| children.next().unwrap_or_else(|| child.clone())))
            }
        }
    }

    /// The one rule for a member, or for the value at 0 of one of its derivatives.
    fn rule(
        &mut self,
        (family, index, span): &(NameId, i64, Span),
        start: Option<i64>,
    ) -> Result<Recurrence> {
        let (model, mut indices, mut found) =
            (self.evaluator.model, Indices::default(), Vec::new());
        indices[0] = *index;
        let least = model
            .rules_of(*family)
            .filter_map(|rule| ends(rule.guard.as_ref()?, 0).0)
            .fold(0, i64::min);
        for rule in model.rules_of(*family) {
            let (order, is_start) = head(rule);
            if is_start.then_some(order) == start
                && (rule.guard.is_some() || *index >= least)
                && self.evaluator.admits(rule.guard.as_ref(), &indices)?
            {
                found.push(rule);
            }
        }
        found.sort_by_key(|rule| rule.rank());
        let text = format!("{}({index})", model.name(*family));
        let message = match (&found[..], start) {
            ([first, second, ..], _) if first.rank() == second.rank() => {
                format!("two rules define {text}")
            }
            ([first, ..], _) => return Ok((*first).clone()),
            (_, None) => format!("nothing determines {text}: define it, as in {text} = 0"),
            (_, Some(order)) => format!(
                "nothing determines {text}: give the value of its derivative of order {order} at 0"
            ),
        };
        Err(Error::new(ErrorKind::Undetermined, message).at_span(span.clone()))
    }

    /// Finds the definition of a member, if it is yet to be found.
    fn define(&mut self, id: NameId) -> Result<()> {
        let place = id.checked_sub(self.evaluator.model.names.len());
        if let Some(member) = place
            .filter(|_| self.definitions[id].is_none())
            .map(|place| self.members[place].clone())
        {
            let rule = self.rule(&member, None)?;
            let series = integrated(&rule, |order| Ok(self.rule(&member, Some(order))?.right))?;
            let series = self.named(&at(&series, 0, member.1))?;
            // A neighbour before the tail may start otherwise.
            let fact = || Analysis::new(&self.facts, &Indices::default()).fact(&series);
            if self.is_in_tail(id) && !fact().is_some_and(|fact| fact.implies(&self.facts[id])) {
                let message = "cannot prove that the members of this family start alike";
                return Err(Error::new(ErrorKind::Divergent, message).at_span(rule.span));
            }
            self.definitions[id] = Some(series);
        }
        Ok(())
    }

    fn is_in_tail(&self, id: NameId) -> bool {
        let member =
            id.checked_sub(self.evaluator.model.names.len()).map(|place| self.members[place].1);
        member.zip(self.tail.as_ref()).is_some_and(|(index, tail)| index >= tail.0)
    }

    /// Defines the names before the tail, and finds out how they start, the last first.
    fn prepare(&mut self) -> Result<()> {
        let mut id = 0;
        while id < self.facts.len() {
            if !self.is_in_tail(id) {
                self.define(id)?;
            }
            id += 1;
        }
        for id in (0..id).rev().filter(|&id| !self.is_in_tail(id)).collect::<Vec<_>>() {
            let fact = self.definitions[id]
                .as_ref()
                .and_then(|own| Analysis::new(&self.facts, &Indices::default()).fact(own));
            self.facts[id] = fact.unwrap_or_default();
        }
        Ok(())
    }

    /// Defines every member that has a term to contribute to some expressions.
    fn descend(&mut self, roots: &[(Expr, i64)]) -> Result<()> {
        // A need is a number of terms, and the length of the path by which it came.
        let (mut needs, mut queue) =
            (HashMap::<NameId, ((i64, usize), usize)>::new(), BinaryHeap::new());
        let mut roots = roots.iter().map(|(expr, need)| (expr.clone(), (*need, 0)));
        loop {
            let (expr, (need, length)) = match roots.next() {
                Some(root) => root,
                None => {
                    let Some((need, id)) = queue.pop() else { return Ok(()) };
                    if needs[&id].0 != need {
                        continue;
                    }
                    self.define(id)?;
                    let Some(definition) = self.definitions[id].clone() else { continue };
                    (definition, need)
                }
            };
            let mut found = Vec::new();
            gains(&expr, &self.facts, 0, &mut found);
            for (id, gain) in found {
                let (old, rises) = needs.entry(id).or_insert(((i64::MIN, 0), 0));
                let is_all = need >= ALL || need - gain >= ALL || *rises > RISES;
                let new = if is_all { (ALL, 0) } else { (need - gain, length + 1) };
                if new > *old && (new.0 > 0 || !self.is_in_tail(id)) {
                    (*old, *rises) = (new, *rises + 1);
                    queue.push((new, id));
                }
            }
        }
    }
}

/// Replaces the families by as many members as the first `length` terms need.
pub(super) fn unroll(model: &Model, length: usize) -> Result<Model> {
    let mut outcomes =
        tails(model).into_iter().map(|tail| unroll_to(model, Some(tail), length as i64));
    let kept = outcomes
        .find(|outcome| !outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Divergent));
    kept.unwrap_or_else(|| unroll_to(model, None, length as i64))
}

fn unroll_to(plain: &Model, tail: Option<(i64, Fact)>, length: i64) -> Result<Model> {
    let (mut model, count) = (plain.clone(), plain.names.len());
    let memory = &mut Memory::new(Scalars::Exact, plain, Vec::new());
    let mut unrolling = Unrolling {
        evaluator: Evaluator { model: plain, memory, streams: None },
        tail,
        members: Vec::new(),
        ids: HashMap::new(),
        facts: vec![Fact::default(); count],
        definitions: vec![None; count],
        written: 0,
    };
    model.rules.retain(|rule| plain.role(rule.name) != Role::Family);
    let mut failure = None;
    model.change(&mut |expr| {
        unrolling.named(expr).unwrap_or_else(|error| (failure.get_or_insert(error), expr.clone()).1)
    });
    failure.map_or(Ok(()), Err)?;
    let values = model.initials.iter().map(|own| (own.value.clone(), ALL));
    let mut roots: Vec<_> =
        model.rules.iter().flat_map(|rule| read_by(&model, rule, length)).chain(values).collect();
    // Every term of a series may matter to an equation that is no definition.
    for Equation { left, right, defines, .. } in &model.equations {
        match defines {
            Some(name) => unrolling.definitions[*name] = Some(right.clone()),
            None => roots.extend([(left.clone(), ALL), (right.clone(), ALL)]),
        }
    }
    roots.extend(
        model
            .initials
            .iter()
            .map(|given| (Kind::Series(given.name).at(&given.span), given.index + 1)),
    );
    roots.push(match &model.subject {
        Subject::Name(name) => (Kind::Series(*name).at(&(0..0)), length),
        Subject::Expression(expr) => (expr.clone(), length),
    });
    unrolling.prepare()?;
    unrolling.descend(&roots)?;
    for ((family, index, span), id) in unrolling.members.iter().zip(count..) {
        let Fact { order, is_nonzero, .. } = unrolling.facts[id];
        let stand_in =
            || if is_nonzero { monomial(integer(order, span)) } else { integer(0, span) };
        let (left, right) =
            (Kind::Series(id).at(span), unrolling.definitions[id].clone().unwrap_or_else(stand_in));
        model
            .names
            .push(Name { text: format!("{}({index})", plain.name(*family)), role: Role::Series });
        model.equations.push(Equation { span: right.span.clone(), left, right, defines: Some(id) });
    }
    model.members = unrolling.members.len();
    Ok(model)
}
