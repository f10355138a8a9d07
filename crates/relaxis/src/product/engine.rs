//! An online product over operands that its caller stores.

use super::ladder::Ladder;
use super::methods::{Method, Runner, Stepper};
use super::network::{Pair, ProductSum};
use super::pool::Pool;
use crate::ring::Ring;

/// Which operands arrive online.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// `a` is online and the kernel `b` is known.
    Semi,
    /// Both are online.
    Full,
    /// Both are the same online series.
    Square,
}

/// What is known about a product in advance. It only changes the speed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Hints {
    /// How many outputs will probably be asked for. Asking for more still works.
    pub length: Option<usize>,
    /// A promise that the kernel of a semi-relaxed product is zero from this index on.
    pub kernel_length: Option<usize>,
}

/// One online product with spectra of its own, on any schedule. It is a [`ProductSum`] of one pair,
/// and reads its operands as that does.
pub(crate) struct Engine<R: Ring> {
    shape: Shape,
    sum: ProductSum<R>,
    pool: Pool<R>,
    /// Any schedule but the multiway one, as leaves of one step.
    stepper: Option<Box<dyn Stepper<R::Elem>>>,
}

impl<R: Ring> Engine<R> {
    /// On the default schedule. It names no other, so that a bundle can leave them out.
    pub fn new(ring: &R, shape: Shape, hints: Hints) -> Self {
        Self::with_runner(ring, shape, Runner::Multiway(None), hints)
    }

    pub fn with_method(ring: &R, shape: Shape, method: Method, hints: Hints) -> Self {
        Self::with_runner(ring, shape, method.runner(ring, shape), hints)
    }

    fn with_runner(ring: &R, shape: Shape, runner: Runner<R::Elem>, hints: Hints) -> Self {
        let hints =
            Hints { kernel_length: hints.kernel_length.filter(|_| shape == Shape::Semi), ..hints };
        let (branching, stepper) = match runner {
            Runner::Multiway(branching) => (branching, None),
            Runner::Stepper(stepper) => (None, Some(stepper)),
        };
        let pair = Pair::new(shape, [0, usize::from(shape != Shape::Square)]);
        let sum = ProductSum::on(ring, vec![pair], Ladder::new(ring.tuning(), branching, hints, 0));
        Self { shape, sum, pool: Pool::default(), stepper }
    }

    /// Sets [`Hints::length`]. It has no effect after the first step.
    pub fn expect_length(&mut self, length: usize) {
        self.sum.ladder.expect_length(length);
    }

    /// Whether `a` may lack old values, as that of a [`ProductSum`] may.
    pub fn forgets(&self) -> bool {
        self.stepper.is_none()
    }

    /// Coefficient `k`, less the terms with an online value of index `k`. `a` holds `k` values.
    #[inline(always)]
    pub fn history(&mut self, k: usize, a: &[R::Elem], b: &[R::Elem]) -> R::Elem {
        self.finish::<1>(self.shape, k, a, b)
    }

    /// Coefficient `k`. `a` holds `k + 1` values.
    #[inline(always)]
    pub fn coefficient(&mut self, k: usize, a: &[R::Elem], b: &[R::Elem]) -> R::Elem {
        self.finish::<0>(self.shape, k, a, b)
    }

    /// [`Engine::coefficient`] for a caller that knows the engine's shape when it is compiled.
    #[inline(always)]
    pub fn coefficient_as(
        &mut self,
        shape: Shape,
        k: usize,
        a: &[R::Elem],
        b: &[R::Elem],
    ) -> R::Elem {
        debug_assert_eq!(shape, self.shape);
        self.finish::<0>(shape, k, a, b)
    }

    #[inline(always)]
    fn finish<const DELAY: usize>(
        &mut self,
        shape: Shape,
        k: usize,
        a: &[R::Elem],
        b: &[R::Elem],
    ) -> R::Elem {
        if k >= self.sum.leaf.end {
            self.enter_leaf(k, &a[..a.len() + DELAY - 1], b);
        }
        self.sum.add_leaf::<DELAY>(self.sum.waiting(k), shape, &self.sum.pairs[0], k, [a, b])
    }

    /// Makes the leaf of step `k` current. `a` ends just before index `k`.
    #[inline(never)]
    fn enter_leaf(&mut self, k: usize, a: &[R::Elem], b: &[R::Elem]) {
        let Some(stepper) = &mut self.stepper else {
            return self.sum.enter_leaf(k, &mut self.pool, |_| [a, b]);
        };
        let ProductSum { ring, pairs, leaf, pending, .. } = &mut self.sum;
        for step in leaf.end..=k {
            pending.clear();
            pending.push(stepper.history(step, &a[..step], b));
        }
        *leaf = k..k + 1;
        pairs[0].extend_head(ring, b, usize::from(k > 0 || self.shape == Shape::Semi));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::Mod32;
    use crate::ring::blocks::Blocks;

    #[test]
    fn the_sizes_change_at_two_million_terms_and_the_product_does_not() {
        let ring = Mod32::new(998_244_353).unwrap();
        let rng = &mut fastrand::Rng::with_seed(6);
        let [a, b] =
            [(); 2].map(|()| (0..5 << 19).map(|_| rng.u32(..998_244_353)).collect::<Vec<_>>());
        for (shape, b) in [(Shape::Semi, &b), (Shape::Full, &b), (Shape::Square, &a)] {
            let mut engine = Engine::new(&ring, shape, Hints::default());
            for k in [(1 << 21) - 1, 1 << 21, (1 << 21) + 77, (9 << 18) + 12_345] {
                let known = if shape == Shape::Semi {
                    engine.sum.ladder.lookahead(k).min(b.len())
                } else {
                    k + 1
                };
                assert_eq!(
                    engine.coefficient(k, &a[..=k], &b[..known]),
                    ring.dot(&0, &a[..=k], &b[..=k])
                );
            }
        }
    }

    /// Steps may be skipped or repeated, hints may be far off, and nothing is read too early.
    #[test]
    fn any_walk_through_the_steps_gives_the_product() {
        let ring = Mod32::new(998_244_353).unwrap();
        let rng = &mut fastrand::Rng::with_seed(5);
        for round in 0..600 {
            let shape = [Shape::Semi, Shape::Full, Shape::Square][round % 3];
            let n = [40, 300, 5000][rng.usize(..3)];
            let mut random = |n: usize| (0..n).map(|_| rng.u32(..998_244_353)).collect::<Vec<_>>();
            let (a, mut b) = (random(n), random(n));
            match shape {
                Shape::Semi => b.truncate(rng.usize(..=n) >> rng.usize(..6)),
                Shape::Square => b.clone_from(&a),
                Shape::Full => {}
            }
            let length = rng.bool().then(|| rng.usize(..2 * n) >> rng.usize(..6));
            let hints = Hints { length, kernel_length: rng.bool().then_some(b.len()) };
            let method = if round % 5 == 0 {
                Method::multiway(2 << rng.usize(..3)).unwrap()
            } else {
                Method::Auto
            };
            let mut engine = Engine::with_method(&ring, shape, method, hints);
            let (mut k, stride) = (rng.usize(..3), [3, 30, 700][rng.usize(..3)].max(n / 200));
            while k < n {
                let sum = |indices: std::ops::Range<usize>| {
                    indices.fold(0, |sum, i| {
                        ring.add(&sum, &ring.mul(&a[i], b.get(k - i).unwrap_or(&0)))
                    })
                };
                let semi = shape == Shape::Semi;
                let ahead = engine.sum.ladder.lookahead(k).min(b.len());
                let visible = |online: usize| &b[..if semi { ahead } else { online }];
                if rng.bool() {
                    assert_eq!(
                        engine.history(k, &a[..k], visible(k)),
                        sum(usize::from(!semi)..k),
                        "{round}: {k}"
                    );
                }
                assert_eq!(
                    engine.coefficient(k, &a[..=k], visible(k + 1)),
                    sum(0..k + 1),
                    "{round}: {k}"
                );
                k += rng.usize(..stride);
            }
        }
    }
}
