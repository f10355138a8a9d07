//! Finding coefficients that depend on themselves.
//!
//! The next coefficients of the equations are evaluated with the undetermined coefficients as
//! variables. Those that come out linear are solved together. If that is not enough, more of them
//! are looked at, up to a bound. Nothing here knows the shape of an equation, so singular
//! equations, differential equations and substitutions all take the same path.

mod eliminate;
mod equations;
mod flat;
mod layout;
mod search;
mod steady;

pub(super) use equations::Groups;
pub(super) use flat::{Flat, negated_inverse};

use super::graph::locate;
use super::machine::{Flow, Machine, Stop};
use super::node::{Form, Need, NodeId, Op, Variable, stage};
use super::{System, decide};
use crate::ring::Ring;
use crate::{Error, ErrorKind};
use eliminate::Echelon;
pub(super) use eliminate::LastPivot;
use std::collections::{BTreeMap, BTreeSet};

/// The most coefficients of one equation that are solved together.
const MAX_ROWS: usize = 32;
/// How many coefficients it takes to see how a system will go on.
const SETTLING: usize = 4;
/// The first coefficient that may be found without symbols.
const FLAT_FROM: usize = 64;

/// The coefficients of the equations that are not known to hold yet.
struct Rows<E> {
    /// The equation, the index in its residual, and the form that must be zero.
    forms: Vec<(usize, usize, Form<E>)>,
    /// Whether some equation could give more of them.
    extendable: bool,
    obstacle: Option<Error>,
}

impl<R: Ring> Machine<R> {
    /// Finds the next coefficient of the unknown at `node`.
    pub fn solve(&mut self, system: &System<R>, node: NodeId, ahead: usize) -> Flow<()> {
        let Op::Unknown(op) = &self.net.ops[node] else { return Ok(()) };
        if self.net.solver.active {
            return Err(Stop::Blocked);
        }
        let wanted = Variable { index: self.net.stores[node].values.len(), unknown: op.unknown };
        self.net.solver.active = true;
        decide::may_divide(&self.ring);
        let (mut group, drops) = (self.net.solver.take_group(wanted.unknown), self.drops());
        let result = self
            .solve_flat(system, &group, wanted, ahead)
            .and_then(|()| self.solve_in(system, &mut group, node, wanted, ahead))
            .and_then(|()| self.rearrange(&mut group, node, wanted));
        self.forgive(&mut group, wanted.index, self.drops() - drops);
        self.net.solver.put_group(wanted, group);
        self.net.solver.active = false;
        result
    }

    /// Goes on without symbols, if the group has settled down. That is tried at each power of two.
    fn solve_flat(
        &mut self,
        system: &System<R>,
        group: &equations::Group,
        wanted: Variable,
        ahead: usize,
    ) -> Flow<()> {
        let is_due = wanted.index >= FLAT_FROM && wanted.index.is_power_of_two();
        let is_plain = !R::ROUNDS && self.ring.digits().is_none() && !self.net.symbolic;
        let kept = self
            .net
            .flats
            .remove(&wanted.unknown)
            .filter(|flat| is_plain && self.is_current(flat, group));
        if let Some(mut flat) =
            kept.or_else(|| (is_due && is_plain).then(|| self.flatten(group))?)
            && self.run_flat(system, &mut flat, group, ahead)?
        {
            self.net.flats.insert(wanted.unknown, flat);
        }
        Ok(())
    }

    fn solve_in(
        &mut self,
        system: &System<R>,
        group: &mut equations::Group,
        node: NodeId,
        wanted: Variable,
        ahead: usize,
    ) -> Flow<()> {
        while self.net.stores[node].values.len() <= wanted.index {
            // Surplus equations are checked as far as the coefficients that are given out.
            if group.equations.len() > group.unknowns.len() {
                group.reach = group.reach.max(0);
            }
            let last = wanted.index as i64 + group.reach;
            self.net.work.met.clear();
            self.net.work.obstacle = None;
            let rows =
                self.symbolically(|this| this.rows(system, &group.equations, last, ahead))?;
            if self.admit(system, group, ahead)? {
                continue;
            }
            let mut echelon = Echelon::new();
            for (equation, index, form) in rows.forms.iter().filter(|row| row.2.tangled.is_empty())
            {
                if !echelon.add(&self.ring, form.clone(), &mut self.net.pivot) {
                    return Err(self.contradiction(*equation, *index).into());
                }
            }
            let found = echelon.determined(&self.ring);
            if !found.is_empty() {
                self.commit(&rows, found);
            } else if (group.reach >= 2 || !rows.extendable)
                && let Some(unknowns) = separate_constants(&rows)
            {
                return Err(Stop::Branch(unknowns));
            } else if rows.extendable && group.reach < 256 + 16 * wanted.index as i64 {
                group.reach += (group.reach / 4).max(1);
            } else {
                let obstacle = self.net.work.obstacle.take().or(echelon.obstacle);
                return Err(self.stuck(system, wanted, group, rows, obstacle));
            }
        }
        Ok(())
    }

    /// Once the first terms are known, tries to go on from definitions, as for y′ = F(y).
    fn rearrange(
        &mut self,
        group: &mut equations::Group,
        node: NodeId,
        wanted: Variable,
    ) -> Flow<()> {
        let solver = &self.net.solver;
        let Op::Unknown(op) = &mut self.net.ops[node] else { return Ok(()) };
        if let Some(since) = solver.isolated.get(&node) {
            // The definition keeps running into itself, so it only costs time.
            op.body.take_if(|_| wanted.index > since + SETTLING);
            return Ok(());
        }
        let is_square = group.equations.len() == group.unknowns.len();
        if group.is_rearranged || !is_square || wanted.index < op.explicit_from.max(SETTLING) {
            return Ok(());
        }
        group.is_rearranged = true;
        let mut chosen = BTreeMap::new();
        for equation in group.equations.iter().map(|&equation| &solver.equations[equation]) {
            let Some((stream, shift)) = equation.residual else { return Ok(()) };
            if equation.is_definition() {
                continue;
            }
            let Some(found) = self.isolable(stream.node) else { return Ok(()) };
            // The rows that the definition will not imply must have been seen to hold.
            let settled = self.net.stores[found.node].values.len() as i64;
            let is_checked = equation.verified as i64 + shift + found.lead + 1 >= settled;
            let is_own = matches!(&self.net.ops[found.node], Op::Unknown(op)
                if group.unknowns.contains(&op.unknown) && op.explicit_from as i64 <= settled);
            if !is_checked || !is_own || chosen.insert(found.node, found).is_some() {
                group.is_rearranged = is_checked || wanted.index > 4 * SETTLING;
                return Ok(());
            }
        }
        for (node, found) in chosen {
            self.isolate(found)?;
            self.net.solver.isolated.insert(node, wanted.index);
        }
        Ok(())
    }

    /// Evaluates the equations up to the coefficient of x^`last`.
    fn rows(
        &mut self,
        system: &System<R>,
        equations: &[usize],
        last: i64,
        ahead: usize,
    ) -> Flow<Rows<R::Elem>> {
        let mut rows = Rows { forms: Vec::new(), extendable: false, obstacle: None };
        'equations: for &equation in equations {
            let Some((stream, shift)) = self.residual(system, equation)? else { continue };
            let first = rows.forms.len();
            let mut index = self.net.solver.equations[equation].verified;
            while index as i64 + shift <= last {
                let (node, len) = (stream.node, stream.skip + index + 1);
                self.demand(system, Need { node, len, goal: len.saturating_add(ahead) })?;
                let store = &self.net.stores[node];
                if let Some((_, error)) = store.failure.as_ref().filter(|_| store.len() < len) {
                    rows.obstacle.get_or_insert(error.clone());
                    continue 'equations;
                }
                let form = store.form(len - 1);
                let is_front = rows.forms.len() == first;
                if !form.is_constant() {
                    rows.forms.push((equation, index, form.into_owned()));
                } else if decide::may_be_zero(&self.ring, &form.constant)
                    || self.is_noise(node, len - 1, &form.constant)
                {
                    self.net.solver.equations[equation].verified += usize::from(is_front);
                } else if is_front {
                    return Err(self.contradiction(equation, index).into());
                } else {
                    rows.obstacle.get_or_insert(self.contradiction(equation, index));
                    continue 'equations;
                }
                if rows.forms.len() - first >= MAX_ROWS {
                    continue 'equations;
                }
                index += 1;
            }
            rows.extendable = true;
        }
        Ok(rows)
    }

    /// Deals with the unknowns outside the group that the equations hold. One that can be computed
    /// on its own is, and any other joins. Returns whether there was one.
    fn admit(
        &mut self,
        system: &System<R>,
        group: &mut equations::Group,
        ahead: usize,
    ) -> Flow<bool> {
        let met = self.net.work.met.iter().filter(|met| !group.unknowns.contains(&met.unknown));
        let outside: Vec<Variable> = met.copied().collect();
        for &Variable { index, unknown } in &outside {
            if group.unknowns.contains(&unknown) {
                continue;
            }
            let (node, goal) = (self.node_of_unknown(unknown), (index + 1).saturating_add(ahead));
            match self.demand(system, Need { node, len: stage(index + 1, goal), goal }) {
                Ok(()) | Err(Stop::Blocked) => {}
                Err(stop) => return Err(stop),
            }
            let store = &self.net.stores[node];
            if store.values.len() <= index && store.failure.is_none() {
                self.net.solver.join(group, unknown);
            }
        }
        Ok(!outside.is_empty())
    }

    fn commit(&mut self, rows: &Rows<R::Elem>, found: Vec<(Variable, R::Elem)>) {
        // A row that was solved holds, and under rounding it must not be put to the test again.
        for (equation, index, form) in rows.forms.iter().filter(|_| R::ROUNDS) {
            let is_found =
                |variable| found.binary_search_by_key(&variable, |found| found.0).is_ok();
            let verified = &mut self.net.solver.equations[*equation].verified;
            if *verified == *index && form.tangled.is_empty() && form.variables().all(is_found) {
                *verified += 1;
            }
        }
        for (Variable { index, unknown }, value) in found {
            let node = self.node_of_unknown(unknown);
            let (Op::Unknown(op), store) = (&mut self.net.ops[node], &mut self.net.stores[node])
            else {
                continue;
            };
            while let Some(value) = op.fixed.get(&store.values.len()) {
                store.values.push(value.clone());
            }
            if index == store.values.len() {
                store.values.push(value);
            } else {
                op.fixed.insert(index, value);
                op.explicit_from = op.explicit_from.max(index + 1);
            }
        }
    }

    fn stuck(
        &self,
        system: &System<R>,
        wanted: Variable,
        group: &equations::Group,
        rows: Rows<R::Elem>,
        obstacle: Option<Error>,
    ) -> Stop {
        if let Some(error) = rows.obstacle.or(obstacle) {
            return error.into();
        }
        // An earlier coefficient that is free is the cause of the later ones being so.
        let variables = rows.forms.iter().flat_map(|row| row.2.variables());
        let free =
            variables.filter(|variable| variable.index < wanted.index).min().unwrap_or(wanted);
        let Variable { index, unknown } = free;
        let graph = system.graph.borrow();
        let name = &graph.unknowns[unknown].name;
        let alone = |form: &Form<_>| form.tangled == [free] && form.variables().all(|v| v == free);
        let what = match index {
            0 => format!("{name}(0)"),
            1..=3 => format!("{name}{}(0)", "'".repeat(index)),
            _ => format!("the first {} terms", index + 1),
        };
        let message = if group.equations.is_empty() {
            format!("{name} has no definition, so nothing determines its coefficient {index}")
        } else if rows.forms.iter().any(|row| alone(&row.2)) {
            format!(
                "the equations do not determine coefficient {index} of {name}: it satisfies a \
                 nonlinear equation; choose a solution by giving {what}"
            )
        } else {
            format!("the equations do not determine coefficient {index} of {name}; give {what}")
        };
        let span = group
            .equations
            .first()
            .and_then(|&first| self.net.solver.equations[first].span.clone());
        locate(Error::new(ErrorKind::Undetermined, message), &span).into()
    }

    fn contradiction(&self, equation: usize, index: usize) -> Error {
        let equation = &self.net.solver.equations[equation];
        let exponent = index as i64 + equation.residual.map_or(0, |residual| residual.1);
        let modulo = match self.ring.characteristic() {
            0 => String::new(),
            modulus => format!(" modulo {modulus}"),
        };
        let (kind, cause) = if exponent < 0 {
            (ErrorKind::NotPowerSeries, "a pole that does not cancel")
        } else {
            (ErrorKind::Contradiction, "a contradiction")
        };
        let message = format!(
            "no solution{modulo}: the equations and initial values lead to {cause} at x^{exponent}"
        );
        locate(Error::new(kind, message), &equation.span)
    }
}

/// The constant terms that some rows tie down, nonlinearly and without any other variable.
fn separate_constants<E: Clone>(rows: &Rows<E>) -> Option<Vec<usize>> {
    let forms = rows.forms.iter().map(|row| &row.2);
    let forms: Vec<_> = forms.filter(|form| form.variables().all(|v| v.index == 0)).collect();
    let unknowns = |form: &Form<E>| form.variables().map(|v| v.unknown).collect::<BTreeSet<_>>();
    if let Some(form) =
        forms.iter().find(|form| !form.tangled.is_empty() && unknowns(form).len() == 1)
    {
        return Some(vec![form.tangled[0].unknown]);
    }
    let all: BTreeSet<_> = forms.iter().flat_map(|form| unknowns(form)).collect();
    let tangled: BTreeSet<_> =
        forms.iter().flat_map(|form| &form.tangled).map(|v| v.unknown).collect();
    (!tangled.is_empty() && forms.len() >= all.len()).then(|| tangled.into_iter().collect())
}
