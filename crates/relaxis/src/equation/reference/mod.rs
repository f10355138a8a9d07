//! The meaning of the typed form, straight from the definitions, in exact numbers. It is slow, shares
//! no rewrite with the solver, and serves the tests alone.
//!
//! An unknown number is found by trying 0 and 1 in its equation and drawing the line through the two
//! results. It counts only if the equation then holds. Where that fails there is no answer.

mod functions;
mod indexed;
mod laurent;
mod value;

use std::collections::HashMap;

use super::form::*;
use crate::ring::exact::big::RBig;

/// How many orders above a coefficient its equation may lie.
const LAG: i64 = 3;

struct Reference<'a> {
    model: &'a Model,
    /// Those of each series so far. The rest are taken as 0.
    coefficients: Vec<Vec<RBig>>,
    terms: HashMap<(NameId, i64), RBig>,
    /// The terms in progress, each with whether it has been read.
    trials: Vec<((NameId, i64), bool)>,
    entries: HashMap<(NameId, [i64; 2]), RBig>,
    /// By family and index, the number of coefficients, and how many members are in progress.
    members: HashMap<(NameId, [i64; 3]), laurent::Laurent>,
    depth: i64,
    /// The number that stands for the second variable.
    y: RBig,
}

/// The first `count` terms of a problem with these inputs.
pub(crate) fn terms(model: &Model, inputs: &[Vec<RBig>], count: i64) -> Option<Vec<RBig>> {
    terms_at(model, inputs, count, 0)
}

/// The same at a value of the second variable. The terms of a table are its rows, one after another.
pub(crate) fn terms_at(
    model: &Model,
    inputs: &[Vec<RBig>],
    count: i64,
    y: i64,
) -> Option<Vec<RBig>> {
    let mut coefficients = inputs.to_vec();
    coefficients.resize(model.names.len(), Vec::new());
    let (terms, trials, entries, members, depth) = Default::default();
    let mut reference =
        Reference { model, coefficients, terms, trials, entries, members, depth, y: y.into() };
    reference.solve(count + LAG)?;
    let series = match model.subject.clone() {
        Subject::Name(name) if model.role(name) == Role::Sequence => {
            let first = reference.start(name).unwrap_or(0);
            return (0..count)
                .map(|n| if n < first { Some(RBig::ZERO) } else { reference.term(name, n) })
                .collect();
        }
        Subject::Name(name) if model.role(name) == Role::Table => {
            let places = (0..count).flat_map(|n| (0..=n).map(move |k| [n, k]));
            return places.map(|place| reference.entry(name, place)).collect();
        }
        Subject::Name(name) => Kind::Series(name).at(&(0..0)),
        Subject::Expression(expr) => expr,
    };
    let series = reference.expansion(&series, &Indices::default(), count).filter(|f| f.low >= 0)?;
    let scaled =
        |n: i64| (1..=n).filter(|_| model.egf).fold(series.at(n), |own, k| own * RBig::from(k));
    Some((0..count).map(scaled).collect())
}

impl Reference<'_> {
    /// Finds `count` coefficients of each series, and checks every equation with them.
    fn solve(&mut self, count: i64) -> Option<()> {
        let model = self.model;
        let mut free: Vec<_> =
            (0..model.names.len()).rev().filter(|&name| model.role(name) == Role::Series).collect();
        free.retain(|&name| model.equations.iter().all(|equation| equation.defines != Some(name)));
        let pair =
            |e: &Equation| Some((e.defines.or_else(|| free.pop())?, minus(&e.left, &e.right)));
        let equations = model.equations.iter().map(pair).collect::<Option<Vec<_>>>()?;
        for k in 0..count {
            equations.iter().for_each(|(name, _)| self.coefficients[*name].push(RBig::ZERO));
            // One may need the new coefficient of another, and be without a value until then.
            for (name, gap) in equations.iter().cycle().take(equations.len().pow(2)) {
                let value = self.coefficient(*name, k, gap).unwrap_or_default();
                self.set(*name, k, value);
            }
        }
        let holds = |(_, gap): &(_, Expr)| {
            self.expansion(gap, &Indices::default(), count - 2).is_some_and(|f| f.low == f.end())
        };
        equations.iter().all(holds).then_some(())
    }

    fn set(&mut self, name: NameId, k: i64, value: RBig) {
        self.coefficients[name][k as usize] = value;
        self.terms.clear();
        self.members.clear();
    }

    /// The value of coefficient k that clears the lowest power of `gap` on which it has an effect.
    fn coefficient(&mut self, name: NameId, k: i64, gap: &Node) -> Option<RBig> {
        if let Some(given) =
            self.model.initials.iter().find(|given| (given.name, given.index) == (name, k))
        {
            let value = self.number(&given.value, &Indices::default())?;
            return Some(
                (1..=k).filter(|_| given.is_scaled).fold(value, |own, j| own / RBig::from(j)),
            );
        }
        [1, LAG].into_iter().find_map(|more| {
            let [zero, one] = [RBig::ZERO, RBig::ONE].map(|trial| {
                self.set(name, k, trial);
                self.expansion(gap, &Indices::default(), k + more)
            });
            // A constant term of 1 may be where the equation has no value.
            let (zero, Some(one)) = (zero?, one) else { return Some(RBig::ZERO) };
            let power = (zero.low.min(one.low)..k + more).find(|&j| zero.at(j) != one.at(j))?;
            Some(zero.at(power) / (zero.at(power) - one.at(power)))
        })
    }

    /// The least index with an initial value.
    fn start(&self, name: NameId) -> Option<i64> {
        self.model.initials.iter().filter(|given| given.name == name).map(|given| given.index).min()
    }

    fn term(&mut self, name: NameId, index: i64) -> Option<RBig> {
        let (model, place) = (self.model, (name, index));
        if model.role(name) == Role::Input {
            let value = usize::try_from(index).ok().and_then(|i| self.coefficients[name].get(i));
            return Some(value.cloned().unwrap_or_default());
        }
        if let Some(value) = self.terms.get(&place) {
            self.trials.iter_mut().for_each(|trial| trial.1 |= trial.0 == place);
            return Some(value.clone());
        }
        if let Some(given) = model.initials.iter().find(|given| (given.name, given.index) == place)
        {
            return self.number(&given.value, &Indices::default());
        }
        (self.trials.len() < 200).then_some(())?;
        let mut rules: Vec<_> =
            model.rules_of(name).filter(|rule| (index - rule.offset) % rule.stride == 0).collect();
        rules.sort_by_key(|rule| rule.rank());
        for rule in rules {
            let mut at = Indices::default();
            at[0] = (index - rule.offset) / rule.stride;
            let is_ranged = rule.guard.as_ref().is_some_and(|guard| ends(guard, 0).0.is_some());
            let is_reached =
                is_ranged || self.start(name).map_or(at[0] >= 0, |start| index >= start);
            if is_reached
                && rule.guard.as_ref().map_or(Some(1), |guard| self.integer(guard, &at))? != 0
            {
                let value = self.follow(rule, place, &at)?;
                self.terms.insert(place, value.clone());
                return Some(value);
            }
        }
        None
    }

    /// The term that a rule gives.
    fn follow(&mut self, rule: &Recurrence, place: (NameId, i64), at: &Indices) -> Option<RBig> {
        let mut gap = |trial: RBig| {
            let before = self.terms.clone();
            self.terms.insert(place, trial);
            self.trials.push((place, false));
            let right = self.number(&rule.right, at);
            let is_circular = self.trials.pop()?.1 || rule.is_implicit;
            let left = self.number(&rule.left, at);
            self.terms.remove(&place);
            if is_circular {
                self.terms = before;
            }
            Some((right? - left?, is_circular))
        };
        let zero = match gap(RBig::ZERO)? {
            (right, false) => return Some(right),
            (zero, true) => zero,
        };
        let slope = gap(RBig::ONE)?.0 - &zero;
        let value = (!slope.is_zero()).then(|| -zero / slope)?;
        gap(value.clone())?.0.is_zero().then_some(value)
    }
}
