//! Tables, which are sequences whose index holds a row and a column.

use std::ops::Range;

use super::{Evaluator, Number, Place};
use crate::equation::form::*;
use crate::{Error, Result};

/// Which entries of a table are printed, one row after another.
#[derive(Debug, Default)]
pub(crate) struct Layout {
    pub first_row: usize,
    /// For each row, its first column and the number of entries up to its end.
    pub rows: Vec<(i64, usize)>,
}

impl Layout {
    /// The number of entries before the row with this number among those listed.
    pub fn start(&self, i: usize) -> usize {
        i.checked_sub(1).map_or(0, |before| self.rows[before].1)
    }

    /// The row and the column of an entry, unless it is past the last.
    pub fn place(&self, position: usize) -> Option<[i64; 2]> {
        let i = self.rows.partition_point(|row| row.1 <= position);
        Some([(self.first_row + i) as i64, self.rows.get(i)?.0 + (position - self.start(i)) as i64])
    }
}

pub(super) fn packed([row, column]: [i64; 2]) -> Result<i64> {
    match (i32::try_from(row), i32::try_from(column)) {
        (Ok(_), Ok(column)) => Ok(row << 32 | i64::from(column as u32)),
        _ => Err(Error::exceeded("an index of a table is too large", 31, "bits")),
    }
}

pub(super) fn unpacked(index: i64) -> [i64; 2] {
    [index >> 32, (index as i32).into()]
}

fn at(place: [i64; 2]) -> Indices {
    std::array::from_fn(|slot| place.get(slot).copied().unwrap_or(0))
}

/// The last column of a row that a rule's range names, if it names one.
fn last_column(rule: &Recurrence) -> Option<Expr> {
    conjuncts(rule.guard.as_ref()?).into_iter().find_map(|test| match &test.kind {
        Kind::Compare(relation @ (Comparison::AtMost | Comparison::Less), k, end)
            if matches!(k.kind, Kind::Index(1)) && end.indices == 1 =>
        {
            let floor = call("floor", [end.clone()], &end.span);
            Some(if *relation == Comparison::Less {
                plus(&call("ceiling", [end.clone()], &end.span), -1)
            } else {
                floor
            })
        }
        _ => None,
    })
}

impl Evaluator<'_> {
    /// The indices at which a rule gives an entry, if it does. A negative row or column has only the
    /// rules that are written for it.
    pub(super) fn covers(
        &mut self,
        rule: &Recurrence,
        (_, index): Place,
    ) -> Result<Option<Indices>> {
        let place = unpacked(index);
        let is_meant = |slot: usize| {
            let is_bounded = |guard: &Expr| ends(guard, slot).1.is_some();
            place[slot] >= 0 || !rule.right.has_terms && rule.guard.as_ref().is_some_and(is_bounded)
        };
        let test = rule.guard.as_ref().filter(|_| is_meant(0) && is_meant(1));
        let holds = test.map(|guard| self.index(guard, &at(place), "a condition")).transpose()?;
        Ok((is_meant(0) && is_meant(1) && holds != Some(0)).then(|| at(place)))
    }

    pub fn entry(&mut self, name: NameId, place: [i64; 2]) -> Result<Number> {
        self.term_value(name, packed(place)?)
    }

    /// The columns of a row: 0 to n, unless a rule names the last. Then they reach as far as the rules
    /// that are not just 0.
    pub fn columns(&mut self, name: NameId, row: i64) -> Result<Range<i64>> {
        let rules: Vec<_> = self
            .model
            .rules_of(name)
            .filter(|rule| !matches!(rule.right.kind, Kind::Integer(0)))
            .collect();
        let ends = rules.iter().filter_map(|rule| last_column(rule));
        let ends = ends.map(|end| self.integer(&end, &at([row, 0]), "the last column"));
        let Some(last) = ends.collect::<Result<Vec<_>>>()?.into_iter().max() else {
            return Ok(0..row + 1);
        };
        packed([row, last])?;
        let mut is_covered = |&column: &i64| {
            rules
                .iter()
                .any(|rule| self.admits(rule.guard.as_ref(), &at([row, column])) != Ok(false))
        };
        let all = 0..=last.max(row);
        let (first, last) = (all.clone().find(&mut is_covered), all.rev().find(is_covered));
        Ok(first.unwrap_or(0)..last.unwrap_or(0) + 1)
    }
}
