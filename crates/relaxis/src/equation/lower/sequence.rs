//! Sequences as series of the graph.

use super::builder::Make;
use super::expression::Lowering;
use super::stream::{LONGEST_HEAD, settle};
use crate::equation::form::*;
use crate::equation::number::{Evaluator, Number};
use crate::series::{Elementary, SeriesId};
use crate::{ErrorKind, Result};

/// How many first terms without a value are passed over, as a(0) = 0/0 is.
const MAX_GAP: i64 = 8;

/// For each name, whether it is a sequence with a rule or an initial value in which some node passes
/// the test, or which has a term of such a sequence.
pub(super) fn reaching(model: &Model, test: &dyn Fn(&Node) -> bool) -> Vec<bool> {
    let rules = model.rules.iter().flat_map(|rule| rule.parts().map(|part| (rule.name, part)));
    let initials = model.initials.iter().map(|initial| (initial.name, &initial.value));
    let (mut users, mut found) = (vec![Vec::new(); model.names.len()], Vec::new());
    for (name, expr) in rules
        .chain(initials)
        .filter(|part| matches!(model.role(part.0), Role::Sequence | Role::Table))
    {
        expr.names().into_iter().for_each(|used| users[used].push(name));
        found.extend(expr.any(test).then_some(name));
    }
    let mut reaches = vec![false; model.names.len()];
    while let Some(name) = found.pop() {
        reaches[name] = true;
        found.append(&mut users[name]);
    }
    reaches
}

/// The first index of a sequence from which its series holds terms.
pub(super) fn valid_from(evaluator: &mut Evaluator, name: NameId) -> i64 {
    let first = evaluator.first_index(name);
    let is_missing = |index: &i64| {
        let error = evaluator.term_value(name, *index).err();
        error.is_some_and(|error| {
            matches!(error.kind(), ErrorKind::NotInvertible | ErrorKind::InvalidArgument)
        })
    };
    first + (first..first + MAX_GAP).take_while(is_missing).count() as i64
}

/// The one rule that gives every term of a sequence in the end, and an n from which it does. The first
/// `given` terms come from outside the text.
pub(super) fn final_rule(model: &Model, name: NameId, given: i64) -> Option<(&Recurrence, i64)> {
    let initials = model.initials.iter().filter(|initial| initial.name == name);
    let mut first = initials.map(|initial| initial.index.saturating_add(1)).fold(given, i64::max);
    let mut rules = Vec::new();
    for rule in model.rules_of(name) {
        let (holds, from) =
            rule.guard.as_ref().map_or(Some((true, 0)), |guard| eventually(guard, 0))?;
        first = first.max(rule.stride * from.max(0) + rule.offset);
        rules.extend(holds.then_some(rule));
    }
    let rank = rules.iter().map(|rule| rule.rank()).min()?;
    rules.retain(|rule| rule.rank() == rank);
    let [rule @ Recurrence { stride: 1, offset, .. }] = rules[..] else { return None };
    Some((rule, first.saturating_sub(*offset)))
}

/// The value of term n + offset of a sequence, that offset, and an n from which it is so, if in
/// the end one rule gives every term from earlier ones.
pub(crate) fn final_value(model: &Model, name: NameId, given: i64) -> Option<(Expr, i64, i64)> {
    let (rule @ Recurrence { offset, .. }, mut from) = final_rule(model, name, given)?;
    let [left, right] = [&rule.left, &rule.right].map(|side| settle(side, 0, &mut from));
    let place = |node: &Node| match &node.kind {
        Kind::Term(of, index) if *of == name => Affine::along(&index[0], 0),
        _ => None,
    };
    let is_term = |node: &Node| place(node) == Some((1, *offset));
    let value = match rule.is_implicit || holds(&right, &is_term) {
        true => {
            let [factor, rest] = split(&minus(&right, &left), &is_term)?;
            over(&rest, &negative(factor, &rule.span))
        }
        false => right,
    };
    let looks_ahead = holds(&value, &|node| place(node).is_some_and(|place| place > (1, *offset)));
    (!looks_ahead).then_some((value, *offset, from))
}

/// The factor of a term in an expression that is linear in it, and the rest.
fn split(expr: &Expr, is_term: &dyn Fn(&Node) -> bool) -> Option<[Expr; 2]> {
    let span = &expr.span;
    Some(match &expr.kind {
        _ if is_term(expr) => [integer(1, span), integer(0, span)],
        _ if !holds(expr, is_term) => [integer(0, span), expr.clone()],
        Kind::Add(terms) => {
            let parts =
                terms.iter().map(|term| split(&term.expr, is_term)).collect::<Option<Vec<_>>>()?;
            [0, 1].map(|side| {
                let own = terms.iter().zip(&parts).map(|(term, parts)| Operand {
                    inverted: term.inverted,
                    expr: parts[side].clone(),
                });
                sum(own.filter(|term| !matches!(term.expr.kind, Kind::Integer(0))).collect(), span)
            })
        }
        Kind::Multiply(list) => {
            let (own, rest): (Vec<_>, Vec<_>) =
                list.iter().cloned().partition(|factor| holds(&factor.expr, is_term));
            let [Operand { inverted: false, expr }] = &own[..] else { return None };
            split(expr, is_term)?.map(|part| match part.kind {
                Kind::Integer(0) => part,
                _ => product([vec![Operand::plain(part)], rest.clone()].concat(), span),
            })
        }
        _ => return None,
    })
}

/// Whether a sum is Σ a(`first` + k)·x^k over all k ≥ 0, for this sequence a.
fn is_series_of(fold: &Fold, name: NameId, first: i64) -> bool {
    let (span, mut parts) = (&fold.body.span, factors(&fold.body));
    parts.retain(|part| !matches!(part.expr.kind, Kind::Integer(1)));
    let term = Kind::Term(name, vec![Affine::new(fold.slot, 1, first).to_expr(span)]).at(span);
    matches!(&fold.extent, Extent::Endless(start, 1) if matches!(start.kind, Kind::Integer(0)))
        && fold.filter.is_none()
        && !fold.is_product
        && product(parts, span).equals(&times(&term, &monomial(Kind::Index(fold.slot).at(span))))
}

/// Whether a number has such a term, outside the series whose coefficients it reads.
fn holds(node: &Node, is_term: &dyn Fn(&Node) -> bool) -> bool {
    is_term(node)
        || !node.is_series && node.kind.children().into_iter().any(|child| holds(child, is_term))
}

impl Lowering<'_> {
    /// The terms of a sequence from `first` on, found one by one. An error before `wanted` gives 0.
    pub fn terms(&self, name: NameId, first: i64, wanted: i64) -> SeriesId {
        let (context, model) = (self.context.clone(), &self.context.model);
        let title = self.context.names[name].series.map(|_| model.name(name).to_owned());
        self.make(Make::Generate(
            title,
            Box::new(move |n, read| {
                context.evaluate(read, |evaluator| {
                    evaluator.memory.extend_reach(n);
                    match (n as i64 >= first).then(|| evaluator.term_value(name, n as i64)) {
                        Some(term) if term.is_ok() || n as i64 >= wanted => term,
                        _ => Ok(Number::Small(0)),
                    }
                })
            }),
        ))
    }

    /// The [`final_value`], from where it is made of operations on series.
    fn last_rule(&self, name: NameId, given: i64) -> Option<(Expr, i64, i64)> {
        let (value, offset, from) = final_value(&self.context.model, name, given)?;
        let onset = self.onset(&value, 0)?;
        Some((value, offset, from.max(onset)))
    }

    /// The series of a sequence by operations on series, if it can be had. Its first `given` terms
    /// come from outside the text.
    pub fn steady(&self, name: NameId, given: i64) -> Option<SeriesId> {
        let presence = &self.context.names[name];
        let (value, offset, from) = self.last_rule(name, given.max(presence.valid))?;
        (from.saturating_add(offset) - presence.valid <= LONGEST_HEAD).then_some(())?;
        let term =
            Kind::Term(name, vec![Affine::new(0, 1, offset).to_expr(&value.span)]).at(&value.span);
        let start = presence.valid - offset;
        let growth = (from == start + 1).then(|| self.exponential(name, &value, start)).flatten();
        let series = growth.or_else(|| self.spliced(&term, &value, 0, start, from).ok())?;
        presence.steady.get_or_init(|| from + offset);
        Some(self.shifted(series, presence.valid))
    }

    /// The series V of a sequence from its term at n = `start` on, if the `value` of every later term
    /// says that V′ = c·U·V. As an exponential, it loses few digits where the index has no inverse.
    fn exponential(&self, name: NameId, value: &Expr, start: i64) -> Option<SeriesId> {
        let (varying, constants): (Vec<_>, Vec<_>) = factors(value)
            .into_iter()
            .partition(|factor| factor.expr.indices != 0 || factor.expr.has_terms);
        let [read, divisor] = [false, true].map(|side| varying.iter().find(|f| f.inverted == side));
        let (Kind::Coefficient { series, index, is_scaled: false, .. }, 2) =
            (&read?.expr.kind, varying.len())
        else {
            return None;
        };
        let lines = [&divisor?.expr, index].map(|line| Affine::along(line, 0));
        (lines == [Some((1, -start)), Some((1, -start - 1))]).then_some(())?;
        let valid = self.context.names[name].valid;
        let is_own = |factor: &Operand| match &factor.expr.kind {
            Kind::Fold(fold) if !factor.inverted => is_series_of(fold, name, valid),
            _ => false,
        };
        let mut rate = factors(series);
        rate.remove(rate.iter().position(is_own)?);
        let rate = product([constants, rate].concat(), &value.span);
        let first = self.evaluate(|evaluator| evaluator.term_value(name, valid)).ok()?;
        let exponent = self.make(Make::Integral(self.series(&rate, &Indices::default()).ok()?));
        let growth = self.make(Make::Apply(exponent, Elementary::Exp));
        Some(self.make(Make::Multiply(self.builder.polynomial(&[first]).ok()?, growth)))
    }

    /// Defines the series of a sequence.
    pub fn define(&self, name: NameId, given: Option<i64>) -> Result<()> {
        let model = &self.context.model;
        self.builder.locate(model.rules_of(name).last().map(|rule| rule.span.clone()));
        let initials = model
            .initials
            .iter()
            .filter(|initial| initial.name == name)
            .map(|initial| &initial.value);
        model
            .rules_of(name)
            .flat_map(Recurrence::parts)
            .chain(initials)
            .try_for_each(|part| self.prepare(part))?;
        let series = given.and_then(|given| self.steady(name, given));
        let valid = self.context.names[name].valid;
        self.builder.state(
            self.named(name),
            series.unwrap_or_else(|| self.terms(name, valid, 0)),
            true,
        )
    }
}
