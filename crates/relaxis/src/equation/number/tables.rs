//! Tables, which are sequences whose index holds a row and a column.

use std::ops::Range;

use super::{Evaluator, Number, Place};
use crate::equation::builtins::Meaning;
use crate::equation::form::Node;
use crate::equation::form::*;
use crate::equation::limits::MAX_COLUMNS;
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

/// So far to the left, or so many rows further down, a range shows where it is heading. Small moduli
/// divide it.
const AWAY: i64 = 720_720 << 8;

/// The last column on the near side of a test such as `k < 2*n` or `abs(k) <= n`, or with `beyond`
/// before the columns of one such as `k > 2*n`.
fn last_column(test: &Node, beyond: bool) -> Option<Expr> {
    let Kind::Compare(relation, a, b) = &test.kind else { return None };
    let (k, end) = if beyond { (b, a) } else { (a, b) };
    let k = match k.call() {
        Some((Meaning::Abs, [inner])) => inner,
        _ => k,
    };
    (matches!(k.kind, Kind::Index(1)) && end.indices == 1 && *relation != Comparison::Unequal)
        .then_some(())?;
    Some(match relation {
        Comparison::Equal if beyond => return None,
        _ if (*relation == Comparison::Less) != beyond => {
            plus(&call("ceiling", [end.clone()], &end.span), -1)
        }
        _ => call("floor", [end.clone()], &end.span),
    })
}

fn is_zero(rule: &Recurrence) -> bool {
    matches!(rule.right.kind, Kind::Integer(0))
}

/// The last columns that a rule names, each with whether it is the end of its range.
fn last_columns(rule: &Recurrence) -> Vec<(Expr, bool)> {
    let (Some(guard), mut found) = (&rule.guard, Vec::new()) else { return Vec::new() };
    if is_zero(rule) {
        guard.walk(&mut |test| found.extend(last_column(test, true).map(|end| (end, false))));
    } else {
        let is_range = |test: &Expr| !matches!(test.kind, Kind::Compare(Comparison::Equal, ..));
        found.extend(
            conjuncts(guard)
                .into_iter()
                .filter_map(|test| Some((last_column(test, false)?, is_range(test)))),
        );
    }
    found
}

impl Evaluator<'_> {
    fn holds(&mut self, rule: &Recurrence, place: [i64; 2]) -> Result<bool> {
        rule.guard
            .as_ref()
            .map_or(Ok(true), |guard| Ok(self.index(guard, &at(place), "a condition")? != 0))
    }

    /// Whether a rule that holds at a negative index is written for it. It is if it gives a number on a
    /// bounded range, holds at negative indices only, or has a range such as `-n <= k`.
    fn is_meant(&mut self, rule: &Recurrence, [row, column]: [i64; 2], slot: usize) -> bool {
        let last = rule.guard.as_ref().and_then(|guard| ends(guard, slot).1);
        last.is_some_and(|last| last < 0 || !rule.right.has_terms)
            || slot == 1
                && self.holds(rule, [row, column - AWAY]) == Ok(false)
                && self.holds(rule, [row + AWAY, column]) == Ok(true)
            || slot == 1 && self.is_fenced(rule.name, [row, column])
    }

    /// Whether a rule such as `T(n, k) = 0 for abs(k) > n` begins further left than a place.
    fn is_fenced(&mut self, name: NameId, [row, column]: [i64; 2]) -> bool {
        let mut zeros = self.model.rules_of(name).filter(|rule| is_zero(rule));
        zeros.any(|rule| {
            [(row, column), (row, column - AWAY), (row + AWAY, column)]
                .map(|place| self.holds(rule, place.into()))
                == [Ok(false), Ok(true), Ok(false)]
        })
    }

    /// Whether a rule such as `T(n, k) = 0 for k > n` ends a row before this place.
    fn is_past_row(&mut self, name: NameId, place: [i64; 2]) -> bool {
        let mut zeros = self
            .model
            .rules_of(name)
            .filter(|rule| is_zero(rule) && !last_columns(rule).is_empty());
        zeros.any(|rule| self.holds(rule, place) == Ok(true))
    }

    /// The indices at which a rule gives an entry, if it does.
    pub(super) fn covers(
        &mut self,
        rule: &Recurrence,
        (name, index): Place,
    ) -> Result<Option<Indices>> {
        let place = unpacked(index);
        if (0..2).any(|slot| place[slot] < 0 && !self.is_meant(rule, place, slot))
            || !self.holds(rule, place)?
        {
            return Ok(None);
        }
        let crosses = || {
            rule.guard.as_ref().is_some_and(|guard| match rule.rank() {
                1 => ends(guard, 1).1.is_some(),
                rank => rank == 2,
            })
        };
        let yields =
            place[1] > place[0] && !is_zero(rule) && crosses() && self.is_past_row(name, place);
        Ok((!yields).then(|| at(place)))
    }

    pub fn entry(&mut self, name: NameId, place: [i64; 2]) -> Result<Number> {
        self.term_value(name, packed(place)?)
    }

    /// The columns of a row: from 0 to n, or to the last that a rule names. If that ends a range, they
    /// reach as far each way as the rules that are not just 0.
    pub fn columns(&mut self, name: NameId, row: i64) -> Result<Range<i64>> {
        let (model, mut last, mut ranged) = (self.model, row, Vec::new());
        for rule in model.rules_of(name) {
            for (end, is_range) in last_columns(rule) {
                last = last.max(self.integer(&end, &at([row, 0]), "the last column")?);
                ranged.extend(is_range.then_some(rule));
            }
        }
        packed([row, last])?;
        let mut first = 0;
        while first > -(MAX_COLUMNS as i64) && self.is_fenced(name, [row, first - 1]) {
            first -= 1;
        }
        if ranged.is_empty() {
            return Ok(first..last + 1);
        }
        while first > -(MAX_COLUMNS as i64)
            && ranged.iter().any(|rule| {
                self.holds(rule, [row, first - 1]) == Ok(true)
                    && self.is_meant(rule, [row, first - 1], 1)
            })
        {
            first -= 1;
        }
        let mut is_covered = |&column: &i64| {
            model
                .rules_of(name)
                .any(|rule| !is_zero(rule) && self.holds(rule, [row, column]) != Ok(false))
        };
        let (first, last) =
            ((first..=last).find(&mut is_covered), (first..=last).rev().find(is_covered));
        Ok(first.unwrap_or(0)..last.unwrap_or(0) + 1)
    }
}
