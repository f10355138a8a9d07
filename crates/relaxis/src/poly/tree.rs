//! Many factors, and many fractions.

use super::{Products, trim, trimmed};
use crate::ring::Ring;

/// Factors with up to so many terms in all are multiplied one by one.
const LEAF: usize = 32;

/// The product of all `factors`, without zeros at the end. That of none is 1.
///
/// It costs O(M(d) log k) for k factors with d terms in all, and has no division.
pub fn product<R: Ring>(ring: &R, factors: &[impl AsRef<[R::Elem]>]) -> Vec<R::Elem> {
    let factors: Vec<_> = factors.iter().map(AsRef::as_ref).collect();
    let ends = ends(factors.iter().map(|factor| factor.len()));
    let mut all = multiply(&mut Products::new(ring), &factors, &ends);
    trim(ring, &mut all);
    all
}

fn multiply<R: Ring>(on: &mut Products<R>, factors: &[&[R::Elem]], ends: &[usize]) -> Vec<R::Elem> {
    let (ring, terms) = (on.ring, ends[factors.len()] - ends[0]);
    if let [only] = factors {
        return trimmed(ring, only).into_owned();
    } else if terms > LEAF {
        let half = middle(ends);
        let low = multiply(on, &factors[..half], &ends[..=half]);
        let high = multiply(on, &factors[half..], &ends[half..]);
        return on.whole(&low, &high);
    }
    let mut all = Vec::with_capacity(terms + 1);
    all.push(ring.one());
    for factor in factors {
        let (factor, known) = (trimmed(ring, factor), all.len());
        if factor.is_empty() {
            return Vec::new();
        }
        all.resize(known + factor.len() - 1, ring.zero());
        for k in (0..all.len()).rev() {
            let (first, last) = (k.saturating_sub(known - 1), k.min(factor.len() - 1));
            all[k] = ring.dot(&ring.zero(), &factor[first..=last], &all[k - last..=k - first]);
        }
    }
    all
}

/// The numerator and the denominator of the sum of all `fractions`, each of which is such a pair.
///
/// The denominator is the product of all, and nothing is cancelled. Neither part ends in zeros. The
/// sum of none is 0/1. It costs O(M(d) log k) for k fractions with d terms in all, and has no
/// division.
pub fn sum_of_fractions<R: Ring>(
    ring: &R,
    fractions: &[(impl AsRef<[R::Elem]>, impl AsRef<[R::Elem]>)],
) -> (Vec<R::Elem>, Vec<R::Elem>) {
    let fractions: Vec<_> = fractions.iter().map(|(a, b)| [a.as_ref(), b.as_ref()]).collect();
    let ends = ends(fractions.iter().map(|[a, b]| a.len().max(b.len())));
    let [mut above, mut below] = sum(&mut Products::new(ring), &fractions, &ends);
    trim(ring, &mut above);
    trim(ring, &mut below);
    (above, below)
}

fn sum<R: Ring>(
    on: &mut Products<R>,
    fractions: &[[&[R::Elem]; 2]],
    ends: &[usize],
) -> [Vec<R::Elem>; 2] {
    match fractions {
        [] => [Vec::new(), vec![on.ring.one()]],
        [only] => only.map(|part| trimmed(on.ring, part).into_owned()),
        _ => {
            let half = middle(ends);
            let [a, b] = sum(on, &fractions[..half], &ends[..=half]);
            let [c, d] = sum(on, &fractions[half..], &ends[half..]);
            [on.cross([&a, &d], [&c, &b]), on.whole(&b, &d)]
        }
    }
}

/// 0, and then the running totals of some lengths, of which each counts as 1 at least.
fn ends(lengths: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut ends = vec![0];
    lengths.for_each(|length| ends.push(ends[ends.len() - 1] + length.max(1)));
    ends
}

/// Where two or more parts with these ends are cut into halves of about one length.
fn middle(ends: &[usize]) -> usize {
    let goal = ends[0].midpoint(ends[ends.len() - 1]);
    ends.partition_point(|&end| end < goal).clamp(1, ends.len() - 2)
}
