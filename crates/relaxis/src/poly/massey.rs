//! Berlekamp and Massey's method, by halves.
//!
//! The state is two polynomials: the rule so far, and an earlier one that corrects it. Each step is
//! a 2 × 2 matrix of polynomials, chosen from one coefficient of their products with the sequence.

use super::{Products, add, add_multiple, reduced, trim, unit};
use crate::Result;
use crate::ring::Ring;

/// Up to so many steps are taken one by one.
const LEAF: usize = 32;

type Matrix<E> = [[Vec<E>; 2]; 2];

struct Search<'r, R: Ring> {
    on: Products<'r, R>,
    /// How many terms the rule fits, and its order.
    done: usize,
    order: usize,
    /// −1 over the error with which the earlier rule failed.
    scale: R::Elem,
}

/// The fewest coefficients c with a(n) = c₀·a(n − 1) + c₁·a(n − 2) + … for all `terms` a that have
/// so many before them. The last ones may be 0.
///
/// They are the only such if there are at least twice as many terms. It costs O(M(n) log n).
///
/// # Errors
/// If a step divides by an element that is not a unit, which cannot happen in a field.
pub fn berlekamp_massey<R: Ring>(ring: &R, terms: &[R::Elem]) -> Result<Vec<R::Elem>> {
    let terms = reduced(ring, terms);
    // The rules start as 1 and x, and the second as if it had failed by 1.
    let earlier = [&[ring.one()], &terms[..]].concat();
    let mut search = Search { on: Products::new(ring), done: 0, order: 0, scale: ring.integer(-1) };
    let [[mut rule, correction], _] = search.steps([&terms, &earlier[..terms.len()]])?;
    add(ring, &mut rule, &correction, 1);
    rule.resize(search.order + 1, ring.zero());
    Ok(rule[1..].iter().map(|value| ring.neg(value)).collect())
}

impl<R: Ring> Search<'_, R> {
    /// The matrix of as many steps as there are `errors` of each rule.
    fn steps(&mut self, errors: [&[R::Elem]; 2]) -> Result<Matrix<R::Elem>> {
        let (ring, count) = (self.on.ring, errors[0].len());
        if count <= LEAF {
            return self.one_by_one(errors);
        }
        let half = count / 2;
        let first = self.steps(errors.map(|errors| &errors[..half]))?;
        let later = first.each_ref().map(|row| {
            let [mut sum, other] =
                [0, 1].map(|j| self.on.part(&row[j], errors[j], half, count - half));
            add(ring, &mut sum, &other, 0);
            sum
        });
        let second = self.steps([&later[0], &later[1]])?;
        Ok(second.map(|[a, b]| {
            [0, 1].map(|j| {
                let mut entry = self.on.cross([&a, &first[0][j]], [&b, &first[1][j]]);
                trim(ring, &mut entry);
                entry
            })
        }))
    }

    fn one_by_one(&mut self, errors: [&[R::Elem]; 2]) -> Result<Matrix<R::Elem>> {
        let ring = self.on.ring;
        let [mut rule, mut earlier] = [[vec![ring.one()], vec![]], [vec![], vec![ring.one()]]];
        for t in 0..errors[0].len() {
            let error = rule.iter().zip(errors).fold(ring.zero(), |sum, (entry, errors)| {
                ring.dot(&sum, entry, &errors[t + 1 - entry.len()..=t])
            });
            if !ring.is_zero(&error) {
                let before = (2 * self.order <= self.done).then(|| rule.clone());
                let factor = ring.mul(&error, &self.scale);
                for (entry, other) in rule.iter_mut().zip(&earlier) {
                    entry.resize(entry.len().max(other.len()), ring.zero());
                    add_multiple(ring, entry, &factor, other);
                }
                if let Some(before) = before {
                    self.scale = ring.neg(&unit(ring, &error, "the search for a recurrence")?);
                    (earlier, self.order) = (before, self.done + 1 - self.order);
                }
            }
            earlier
                .iter_mut()
                .filter(|entry| !entry.is_empty())
                .for_each(|entry| entry.insert(0, ring.zero()));
            self.done += 1;
        }
        Ok([rule, earlier])
    }
}
