//! The solution of linear equations (p + qΘ)·u + errors = 0, for fixed matrices of series p and q.
//!
//! Without q, that is one product with an inverse. Otherwise the equations are brought to the form
//! Θu = rates·u + …, and with u = Y·w for a fundamental matrix Y, each coefficient of w is found by a
//! division.

use super::matrix::{self, add, negated, theta};
use crate::function::reciprocals::{indices, invert_each};
use crate::product::blockwise::{Matrix, Multiplier};
use crate::ring::Ring;
use std::mem::{replace, take};

/// What turns the errors of the equations into the blocks that mend them.
pub(super) struct Response<R: Ring> {
    first: Multiplier<R>,
    integration: Option<Integration<R>>,
}

/// What follows the first product, which gives (Θ + `shift`)·w.
struct Integration<R: Ring> {
    /// The equations without Θ, to which Θ + `shift` is applied beforehand.
    is_algebraic: Vec<bool>,
    /// The blocks that are found as the derivatives of the others are, with no division.
    is_derivative: Vec<bool>,
    shift: R::Elem,
    second: Multiplier<R>,
}

impl<R: Ring> Response<R> {
    /// For blocks of `size`, if the equations are regular. Their integrals divide by Θ + `shift`.
    pub fn new(
        ring: &R,
        [mut p, mut q]: [Matrix<R::Elem>; 2],
        mut shift: R::Elem,
        size: usize,
    ) -> Option<Self> {
        let multiplier = |matrix: &Matrix<R::Elem>| Multiplier::new(ring, matrix, size, false);
        let is_zero = |row: &Vec<Vec<_>>| row.iter().all(Vec::is_empty);
        if q.iter().all(is_zero) {
            let inverse = matrix::inverse(ring, &negated(ring, p), size)?;
            return Some(Self { first: multiplier(&inverse), integration: None });
        }
        // Such is θf/f: its equation has derivatives, and none has its own.
        let (places, mut is_derivative) = (0..p.len(), vec![false; p.len()]);
        while let Some(j) = places.clone().find(|&j| {
            !is_derivative[j] && !is_zero(&q[j]) && q.iter().all(|row| row[j].is_empty())
        }) {
            is_derivative[j] = true;
            p.iter_mut().zip(&mut q).for_each(|(p, q)| q[j] = take(&mut p[j]));
        }
        let is_algebraic: Vec<_> = q.iter().map(is_zero).collect();
        for i in places.clone().filter(|&i| is_algebraic[i]) {
            let weighted = p[i].iter().map(|entry| theta(ring, entry, &shift)).collect();
            q[i] = replace(&mut p[i], weighted);
        }
        let inverse = matrix::inverse(ring, &negated(ring, q), size)?;
        let mut rates = multiplier(&inverse).times(ring, p);
        if !is_algebraic.contains(&true) {
            let i = places.clone().find(|&i| !is_derivative[i])?;
            shift = rates[i][i].first().map_or_else(|| ring.zero(), |first| ring.neg(first));
        }
        let mut readings = vec![vec![Vec::new(); places.end]; places.end];
        for i in places {
            if is_derivative[i] {
                std::mem::swap(&mut rates[i], &mut readings[i]);
            } else {
                add(ring, &mut rates[i][i], None, std::slice::from_ref(&shift));
            }
            readings[i][i] = vec![ring.one()];
        }
        let mut starts = rates.iter().flatten().filter_map(|entry| entry.first());
        starts.all(|start| ring.is_zero(start)).then_some(())?;
        let [mut second, undoing] = matrix::fundamental(ring, &rates, size)?;
        if is_derivative.contains(&true) {
            second = multiplier(&readings).times(ring, second);
        }
        let first = multiplier(&multiplier(&undoing).times(ring, inverse));
        let second = multiplier(&second);
        Some(Self {
            first,
            integration: Some(Integration { is_algebraic, is_derivative, shift, second }),
        })
    }

    /// Replaces the errors of the `count` coefficients from `done` on with the blocks.
    pub fn solve(
        &mut self,
        ring: &R,
        errors: &mut [Vec<R::Elem>],
        done: usize,
        count: usize,
    ) -> Option<()> {
        let column = &mut errors.iter_mut().collect::<Vec<_>>();
        let Some(Integration { is_algebraic, is_derivative, shift, second }) =
            &mut self.integration
        else {
            self.first.apply(ring, column, count);
            return Some(());
        };
        let mut weights = vec![shift.clone(); count];
        ring.add_multiple(&mut weights, None, &indices(ring, done, count));
        for (error, _) in column.iter_mut().zip(&*is_algebraic).filter(|row| *row.1) {
            ring.multiply_each(error, &weights);
        }
        self.first.apply(ring, column, count);
        let inverses = invert_each(ring, weights)?;
        for (block, _) in column.iter_mut().zip(&*is_derivative).filter(|row| !*row.1) {
            ring.multiply_each(block, &inverses);
        }
        second.apply(ring, column, count);
        Some(())
    }
}
