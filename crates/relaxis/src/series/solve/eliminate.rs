//! Which variables a set of linear equations determines.

use crate::Error;
use crate::ring::Ring;
use crate::series::decide::may_be_zero;
use crate::series::node::{Form, Variable, is_noise, not_invertible};
use std::collections::BTreeMap;

/// Linear equations in echelon form.
pub(super) struct Echelon<E> {
    /// What each variable equals, in terms of lower ones.
    rows: BTreeMap<Variable, Form<E>>,
    /// A division that would have given another row.
    pub obstacle: Option<Error>,
}

/// The last pivot and its inverse. Most equations have the same pivot at every step.
pub(crate) type LastPivot<E> = Option<(E, E)>;

impl<E: Clone + PartialEq> Echelon<E> {
    pub fn new() -> Self {
        Self { rows: BTreeMap::new(), obstacle: None }
    }

    /// Adds the equation `row` = 0. Returns false if it contradicts the others.
    pub fn add<R: Ring<Elem = E>>(
        &mut self,
        ring: &R,
        mut row: Form<E>,
        last: &mut LastPivot<E>,
    ) -> bool {
        while let Some((variable, factor)) = row.linear.pop() {
            if let Some(value) = self.rows.get(&variable) {
                let before = row.constant.clone();
                row.add_scaled(ring, &factor, value);
                if is_noise(ring, &row.constant, &before) {
                    row.constant = ring.zero();
                }
                continue;
            }
            let pivot = ring.neg(&factor);
            if last.as_ref().is_none_or(|last| last.0 != pivot) {
                *last = ring.inverse(&pivot).map(|inverse| (pivot.clone(), inverse));
            }
            let value = match last {
                Some((_, inverse)) => Some(row.scaled(ring, inverse)),
                None if row.is_constant() => ring.divide(&row.constant, &pivot).map(Form::new),
                None => None,
            };
            match value {
                Some(value) => drop(self.rows.insert(variable, value)),
                None => self.obstacle = Some(not_invertible(ring, &factor)),
            }
            return true;
        }
        may_be_zero(ring, &row.constant)
    }

    /// The variables that have one possible value, in rising order.
    pub fn determined<R: Ring<Elem = E>>(&mut self, ring: &R) -> Vec<(Variable, E)> {
        let mut found = Vec::new();
        let mut reduced: BTreeMap<Variable, Form<E>> = BTreeMap::new();
        while let Some((variable, row)) = self.rows.pop_first() {
            let mut value = Form::new(row.constant);
            for (other, factor) in row.linear.iter() {
                match reduced.get(other) {
                    Some(other) => value.add_scaled(ring, factor, other),
                    None => value.add_scaled(ring, factor, &Form::variable(ring, *other)),
                }
            }
            if value.is_constant() {
                found.push((variable, value.constant.clone()));
            }
            if !self.rows.is_empty() {
                reduced.insert(variable, value);
            }
        }
        found
    }
}
