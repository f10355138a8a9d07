//! Long products, sums of fractions and shifted polynomials, as known series of the graph.

use super::not_rational;
use super::ratio::{Algebra, Ratio};
use super::read::Reader;
use crate::Result;
use crate::equation::form::{Expr, Fold, Indices};
use crate::equation::limits::{MAX_MEMBER_TERMS, MAX_POLYNOMIAL_TERMS};
use crate::equation::lower::Coefficients;
use crate::equation::number::Evaluator;
use crate::ring::Ring;
use crate::series::{SHORT, SeriesId, System};

/// So many members of a sum or product are joined when they are read.
const GROUP: usize = 8;
/// The ratio between the lengths of two stages.
const GROWTH: usize = 32;
/// The most doubles, over all fractions of a sum, that are computed in one step.
const MAX_EXPANSION: u64 = 1 << 28;

/// A series that may be a long quotient of polynomials.
pub(in crate::equation::lower) enum Whole<'e> {
    Fold(&'e Fold),
    Substitution(&'e Expr, &'e Expr),
}

enum Parts<E> {
    Members { is_product: bool, groups: Vec<Ratio<E>> },
    Substitution([Ratio<E>; 2]),
}

impl<E: Clone> Parts<E> {
    fn join<R: Ring<Elem = E>>(&self, algebra: &mut Algebra<R>) -> Result<Ratio<E>> {
        match self {
            Self::Members { is_product, groups } => by_halves(algebra, *is_product, groups),
            Self::Substitution([outer, inner]) => algebra.compose(outer, &part(algebra, inner)?),
        }
    }
}

/// A part, ready to be joined. Doubles would lose their digits in a long denominator.
fn part<R: Ring>(algebra: &Algebra<R>, ratio: &Ratio<R::Elem>) -> Result<Ratio<R::Elem>> {
    Ok(if R::ROUNDS {
        Ratio::polynomial(ratio.shift, algebra.expand(ratio.clone())?)
    } else {
        ratio.clone()
    })
}

fn by_halves<R: Ring>(
    algebra: &mut Algebra<R>,
    is_product: bool,
    groups: &[Ratio<R::Elem>],
) -> Result<Ratio<R::Elem>> {
    let (low, high) = match groups {
        [only] => return part(algebra, only),
        _ => groups.split_at(groups.len() / 2),
    };
    let (low, high) = (by_halves(algebra, is_product, low)?, by_halves(algebra, is_product, high)?);
    if is_product { algebra.times(low, &high) } else { algebra.plus(low, high) }
}

/// The parts, if there are many terms in them. A fraction of doubles is expanded by itself to about
/// `length` terms, which pays only in a sum.
fn read<R: Coefficients>(
    ring: &R,
    evaluator: &mut Evaluator,
    whole: Whole,
    at: &Indices,
    length: usize,
) -> Result<Parts<R::Elem>> {
    let (parts, terms) = match whole {
        Whole::Substitution(outer, inner) => {
            let mut reader = Reader::new(ring, evaluator, MAX_POLYNOMIAL_TERMS);
            let (inner, outer) = (reader.ratio(inner, at)?, reader.ratio(outer, at)?);
            // The graph does not see that a long product is a polynomial, however low its degree.
            let terms = outer.len().max(reader.members as usize);
            (Parts::Substitution([outer, inner]), terms)
        }
        Whole::Fold(fold) => {
            let size = if R::ROUNDS { 1 } else { GROUP };
            let mut reader = Reader::new(ring, evaluator, size * MAX_MEMBER_TERMS);
            let (range, mut groups, mut terms) = (reader.range(fold, at)?, Vec::new(), 0);
            let expands = !fold.is_product
                && (range.end - range.start) as u64 * length as u64 <= MAX_EXPANSION;
            for first in range.clone().step_by(size) {
                let members = first..range.end.min(first + size as i64);
                let group = reader.fold(fold, members, at, &Reader::series)?.known()?;
                terms += group.len();
                if R::ROUNDS && !group.below.is_empty() && !expands
                    || terms > 2 * MAX_POLYNOMIAL_TERMS
                {
                    return Err(not_rational());
                }
                groups.push(group);
            }
            (Parts::Members { is_product: fold.is_product, groups }, terms)
        }
    };
    // The graph does better with a short one, since it sees the coefficients.
    if terms > SHORT { Ok(parts) } else { Err(not_rational()) }
}

/// The series without its power of x, and that power. It is computed anew for each of a few lengths
/// that lead up to about `length`, since many runs read only the first terms.
pub(in crate::equation::lower) fn staged<R: Coefficients>(
    system: &System<R>,
    evaluator: &mut Evaluator,
    whole: Whole,
    at: &Indices,
    length: usize,
) -> Result<(SeriesId, i64)> {
    let ring = system.ring().clone();
    let parts = read(&ring, evaluator, whole, at, length)?;
    let shift = parts.join(&mut Algebra::truncated(&ring, 1))?.shift;
    let (mut values, mut known, goal) = (Vec::new(), 0, length + SHORT);
    let series = system.sequence(move |k| {
        if k >= known {
            let stages = std::iter::successors(Some(goal), |stage| Some(stage / GROWTH));
            let cut = stages.take_while(|&stage| stage > k.max(GROUP)).last().unwrap_or(2 * k);
            let algebra = &mut Algebra::truncated(&ring, cut);
            (values, known) = (parts.join(algebra).and_then(|all| algebra.expand(all))?, cut);
        }
        Ok(values.get(k).cloned().unwrap_or_else(|| ring.zero()))
    });
    Ok((series.id(), shift))
}
