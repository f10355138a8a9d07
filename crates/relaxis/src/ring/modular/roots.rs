//! Roots of residues.

use super::{gcd, inverse};
use crate::ring::Ring;
use std::sync::Arc;

/// The largest prime factor of a degree for which a discrete logarithm is searched.
const MAX_FACTOR: u64 = 1 << 16;

/// The type of a residue.
pub(super) trait Word: Copy + Ord + Into<u64> + TryFrom<u64> {}

impl Word for u32 {}
impl Word for u64 {}

/// How a ring of residues chooses among roots.
#[derive(Clone, Default)]
pub(super) struct Roots(Option<Arc<[(u64, u64)]>>);

impl Roots {
    /// Only these (root, degree) pairs, so that a run on residues repeats an exact run's choices.
    #[cfg(feature = "equation")]
    pub fn listed(roots: Vec<(u64, u64)>) -> Self {
        Self(Some(roots.into()))
    }

    /// The image of a positive rational root if `a` is a small fraction that has one. Otherwise
    /// any root modulo a prime, the smaller of ±r for an even degree.
    pub fn find<E: Word>(&self, ring: &impl Ring<Elem = E>, a: E, degree: u64) -> Option<E> {
        if degree == 0 {
            return None;
        }
        let trivial = (degree == 1 || a.into() <= 1).then_some(a);
        let is_root = |root: &E| ring.pow(root, degree) == a;
        match &self.0 {
            Some(listed) => listed
                .iter()
                .filter(|root| root.1 == degree)
                .filter_map(|root| root.0.try_into().ok())
                .find(is_root)
                .or(trivial),
            None => trivial.or_else(|| of_fraction(ring, a, degree)).or_else(|| {
                let root = in_cyclic_group(ring, a, degree).filter(is_root)?;
                Some(if degree.is_multiple_of(2) { root.min(ring.neg(&root)) } else { root })
            }),
        }
    }
}

/// Euclid's algorithm lists the small fractions congruent to `a`; the smallest power wins.
fn of_fraction<E: Word>(ring: &impl Ring<Elem = E>, a: E, degree: u64) -> Option<E> {
    let degree32 = u32::try_from(degree).unwrap_or(u32::MAX);
    let exact = |x: i128| {
        // A root of degree 2 or more is at most 2³², so a double is close enough to round to it.
        let root = (x.unsigned_abs() as f64).powf(1.0 / degree as f64).round() as u128;
        (root.checked_pow(degree32) == Some(x.unsigned_abs())).then_some(root)
    };
    let (mut previous, mut current) =
        ((ring.characteristic() as i128, 0i128), (i128::from(a.into()), 1i128));
    let mut best: Option<(u128, E)> = None;
    while current.0 != 0 {
        if let (Some(top), Some(bottom)) = (exact(current.0), exact(current.1))
            && (current.1 > 0 || degree % 2 == 1)
            && best.is_none_or(|(height, _)| top * bottom < height)
            && let Some(root) = ring.divide(&ring.integer(top as i64), &ring.integer(bottom as i64))
        {
            best = Some((top * bottom, if current.1 > 0 { root } else { ring.neg(&root) }));
        }
        let quotient = previous.0 / current.0;
        (previous, current) =
            (current, (previous.0 - quotient * current.0, previous.1 - quotient * current.1));
    }
    best.map(|(_, root)| root)
}

/// A root on the assumption that the modulus is prime, which the caller must check by the result.
///
/// The group's order is `smooth`·`rest`, with `rest` coprime to the degree. A power of `a` is a
/// root up to an error in the subgroup of order `smooth`, where logarithms are easy.
fn in_cyclic_group<E: Word>(ring: &impl Ring<Elem = E>, a: E, degree: u64) -> Option<E> {
    let order = (ring.characteristic() - 1) as u64;
    let (mut rest, mut factors) = (order, Vec::new());
    for q in (2..=MAX_FACTOR.min(degree)).filter(|&q| degree.is_multiple_of(q)) {
        while rest.is_multiple_of(q) {
            rest /= q;
            factors.push(q);
        }
    }
    let smooth = order / rest;
    let guess = ring.pow(&a, inverse(degree % rest, rest.into())?);
    let error = ring.divide(&a, &ring.pow(&guess, degree))?;
    let generates = |h: &E| factors.iter().all(|q| ring.pow(h, smooth / q) != ring.one());
    let generator = (1..=order.min(1 << 12))
        .map(|g| ring.pow(&ring.integer(g as i64), rest))
        .find(generates)?;

    // Pohlig and Hellman: one digit of the logarithm for each prime factor.
    let (mut logarithm, mut radix) = (0, 1);
    for &q in &factors {
        let left = ring.mul(&error, &ring.pow(&generator, smooth - logarithm));
        let (target, step) =
            (ring.pow(&left, smooth / radix / q), ring.pow(&generator, smooth / q));
        let mut powers =
            std::iter::successors(Some(ring.one()), |power| Some(ring.mul(power, &step)))
                .take(q as usize);
        logarithm += radix * powers.position(|power| power == target)? as u64;
        radix *= q;
    }
    let common = gcd(degree, smooth);
    let unit = inverse(degree / common % (smooth / common), (smooth / common).into())?;
    Some(ring.mul(&guess, &ring.pow(&ring.pow(&generator, logarithm / common), unit)))
}

#[cfg(test)]
mod tests {
    use crate::ring::{Mod32, Mod64, Ring};

    #[test]
    fn every_root_modulo_a_prime_is_found() {
        for p in [2, 3, 5, 13, 73, 97, 109, 257] {
            let ring = Mod32::new(p).unwrap();
            for (a, degree) in (0..p).flat_map(|a| (1..13).map(move |degree| (a, degree))) {
                let exists = (0..p).any(|r| ring.pow(&r, degree) == a);
                assert_eq!(
                    ring.root(&a, degree).map(|r| ring.pow(&r, degree)),
                    exists.then_some(a),
                    "{a} {degree} {p}"
                );
            }
        }
    }

    #[test]
    fn a_root_modulo_a_composite_is_never_false() {
        for m in [1, 4, 12, 15, 64, 91, 561] {
            let ring = Mod32::new(m).unwrap();
            for (a, degree) in (0..m).flat_map(|a| (1..7).map(move |degree| (a, degree))) {
                assert!(ring.root(&a, degree).is_none_or(|r| ring.pow(&r, degree) == a));
            }
        }
    }

    #[test]
    fn fractions_keep_their_positive_root() {
        for m in [998_244_353, 1_000_000_007, (1 << 61) - 1, 1 << 64] {
            let ring = Mod64::new(m).unwrap();
            let fraction =
                |top, bottom| ring.divide(&ring.integer(top), &ring.integer(bottom)).unwrap();
            assert_eq!(ring.root(&fraction(4, 9), 2), Some(fraction(2, 3)));
            assert_eq!(ring.root(&fraction(1_000_000, 1), 2), Some(1000));
            assert_eq!(ring.root(&fraction(-8, 125), 3), Some(fraction(-2, 5)));
            assert_eq!(
                ring.root(&fraction(3, 1), u64::MAX - 1).filter(|r| ring.pow(r, u64::MAX - 1) != 3),
                None
            );
        }
    }
}
