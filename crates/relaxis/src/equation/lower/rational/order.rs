//! The recurrence with constant coefficients that the terms of a problem follow in the end.
//!
//! Its equations and rules are a linear system for the series of its names, with polynomial factors.
//! By Cramer's rule, the determinant is a denominator of each.

use super::not_rational;
use super::ratio::degree;
use super::read::{Linear, Reader, Rest};
use crate::equation::form::*;
use crate::equation::limits::MAX_LINEAR_UNKNOWNS;
use crate::equation::lower::Coefficients;
use crate::equation::lower::sequence::final_rule;
use crate::equation::lower::stream::settle;
use crate::equation::number::Evaluator;
use crate::function::offline;
use crate::ring::Ring;
use crate::{Error, ErrorKind, Result};

/// The product of `below` and the series of the terms has no power of x from `start` on.
pub(crate) struct Order<E> {
    /// It begins with a unit.
    pub below: Vec<E>,
    pub start: usize,
}

/// The name of a bare expression.
const BARE: NameId = NameId::MAX;

/// The recurrence of the subject, of which `given` terms come from outside the text. Its order and
/// its start are at most `longest`.
pub(crate) fn order<R: Coefficients>(
    ring: &R,
    evaluator: &mut Evaluator,
    given: usize,
    longest: usize,
) -> Result<Order<R::Elem>> {
    let model = evaluator.model;
    let mut reader = Reader::new(ring, evaluator, longest);
    reader.sums_all = true;
    let (names, rows) = reader.system(given as i64)?;
    let stated = model.initials.iter().map(|initial| initial.index.saturating_add(1));
    let (mut end, mut degrees) = (stated.fold(given as i64, i64::max), 0);
    let (mut below, mut matrix) = (Vec::new(), Vec::new());
    for row in rows {
        let (factors, rest) = reader.cleared(row, &names)?;
        degrees += factors.iter().map(|factor| degree(factor)).max().unwrap_or(0);
        (end, below) = (end.max(rest.end), reader.algebra.common(below, &rest.below)?);
        matrix.push(factors);
    }
    let start = usize::try_from(end).unwrap_or(usize::MAX).saturating_add(degrees + degree(&below));
    reader.algebra.admit(start.max(degrees.saturating_mul(names.len().pow(2) / 4)))?;
    let below = reader.algebra.scale(determinant(ring, matrix, degrees + 1)?, &below)?;
    Ok(Order { below, start })
}

impl<R: Coefficients> Reader<'_, '_, R> {
    /// The unknowns that the subject needs, and as many forms in them that are zero.
    #[expect(clippy::type_complexity, reason = "columns and rows")]
    fn system(&mut self, given: i64) -> Result<(Vec<NameId>, Vec<Linear<R::Elem>>)> {
        let (model, at) = (self.evaluator.model, Indices::default());
        let subject = match &model.subject {
            Subject::Name(name) => self.named(*name)?,
            Subject::Expression(expr) => self.series(expr, &at)?,
        };
        // The sign of the subject does not matter to its recurrence.
        let mut rows = vec![self.plus(subject, self.unknown(BARE))?];
        let gap = |equation: &Equation| minus(&equation.left, &equation.right);
        for equation in model.equations.iter().filter(|equation| equation.defines.is_none()) {
            rows.push(self.series(&gap(equation), &at)?);
        }
        let mut names = vec![BARE];
        let mentioned = |rows: &[Linear<_>], names: &[NameId]| {
            rows.iter()
                .flat_map(|row| &row.unknowns)
                .map(|own| own.0)
                .find(|name| !names.contains(name))
        };
        while let Some(name) = mentioned(&rows, &names) {
            if names.len() > MAX_LINEAR_UNKNOWNS {
                return Err(Error::exceeded(
                    "the system is too large",
                    MAX_LINEAR_UNKNOWNS,
                    "names",
                ));
            }
            names.push(name);
            if let Some(equation) = model.equations.iter().find(|own| own.defines == Some(name)) {
                rows.push(self.series(&gap(equation), &at)?);
            } else if model.role(name) == Role::Sequence {
                let (rule, from) = final_rule(model, name, given).ok_or_else(not_rational)?;
                let mut at = at;
                at[0] =
                    Some(from.max(0)).filter(|&from| from < 1 << 32).ok_or_else(not_rational)?;
                let gap = settle(&minus(&rule.left, &rule.right), 0, &mut at[0]);
                rows.push(self.values(&gap, 0, &at)?);
            }
        }
        if rows.len() == names.len() { Ok((names, rows)) } else { Err(not_rational()) }
    }

    /// A form times its denominators: the polynomial for each name, and all the rest.
    #[expect(clippy::type_complexity, reason = "a row and its right side")]
    fn cleared(
        &mut self,
        row: Linear<R::Elem>,
        names: &[NameId],
    ) -> Result<(Vec<Vec<R::Elem>>, Rest<R::Elem>)> {
        let Linear { known, rest, mut unknowns } = row;
        unknowns.retain(|own| !own.1.above.is_empty());
        let lowest = unknowns.iter().map(|own| own.1.shift).min().ok_or_else(not_rational)?;
        let own = Rest { end: known.shift + known.above.len() as i64, below: known.below };
        let mut rest = if let Some(rest) = rest { self.both(own, rest)? } else { own };
        rest.end += unknowns.iter().map(|own| degree(&own.1.below) as i64).sum::<i64>() - lowest;
        let mut factors = Vec::new();
        for name in names {
            let mut factor = Vec::new();
            if let Some((_, own)) = unknowns.iter().find(|own| own.0 == *name) {
                let gap = usize::try_from(own.shift - lowest).unwrap_or(usize::MAX);
                self.algebra.admit(gap)?;
                factor = [&vec![self.algebra.ring.zero(); gap][..], &own.above].concat();
                for (_, other) in unknowns.iter().filter(|other| other.0 != *name) {
                    factor = self.algebra.scale(factor, &other.below)?;
                }
            }
            factors.push(factor);
        }
        Ok((factors, rest))
    }
}

/// The determinant of polynomials, up to its sign, if it has `n` terms at most and begins with a
/// unit. It is the product of the pivots of an elimination on series.
fn determinant<R: Ring>(
    ring: &R,
    mut rows: Vec<Vec<Vec<R::Elem>>>,
    n: usize,
) -> Result<Vec<R::Elem>> {
    let mut all = vec![ring.one()];
    for column in 0..rows.len() {
        let is_unit = |row: &Vec<Vec<_>>| {
            row[column].first().is_some_and(|lead| ring.inverse(lead).is_some())
        };
        let place = rows.iter().position(is_unit).ok_or_else(|| {
            let message = "the recurrence has a leading coefficient that is not invertible";
            Error::new(ErrorKind::NotInvertible, message)
        })?;
        let pivot = rows.swap_remove(place);
        all = offline::product(ring, &all, &pivot[column], n);
        for row in rows.iter_mut().filter(|row| !row[column].is_empty()) {
            let mut factor = offline::div(ring, &row[column], &pivot[column], n)?;
            factor.iter_mut().for_each(|value| *value = ring.neg(value));
            for (entry, own) in
                row.iter_mut().zip(&pivot).skip(column + 1).filter(|pair| !pair.1.is_empty())
            {
                crate::poly::add(ring, entry, &offline::product(ring, &factor, own, n), 0);
            }
        }
    }
    Ok(all)
}
