//! An online product over operands that its caller stores.

use super::methods::{Method, Naive, Stepper};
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

/// The state of one online product. Steps `k` never go back; one may be repeated or skipped.
///
/// A fully relaxed product reads `b` no further than `a`. A semi-relaxed one reads its kernel up
/// to [`Engine::lookahead`], and takes it to be zero past the end of the slice.
pub(crate) struct Engine<R: Ring>(Naive<R>);

impl<R: Ring> Engine<R> {
    pub fn new(ring: &R, shape: Shape, _method: Method, _hints: Hints) -> Self {
        Self(Naive(ring.clone(), shape))
    }

    /// How many kernel values step `k` of a semi-relaxed product may read. It never shrinks.
    pub fn lookahead(&self, k: usize) -> usize {
        (k + 1).next_power_of_two().max(64)
    }

    /// Coefficient `k`, less the terms with an online value of index `k`. `a` holds `k` values.
    pub fn history(&mut self, k: usize, a: &[R::Elem], b: &[R::Elem]) -> R::Elem {
        self.0.history(k, a, b)
    }

    /// Coefficient `k`. `a` holds `k + 1` values.
    pub fn coefficient(&mut self, k: usize, a: &[R::Elem], b: &[R::Elem]) -> R::Elem {
        let mut sum = self.history(k, &a[..k], b);
        let ring = &self.0.0;
        if !b.is_empty() {
            sum = ring.dot(&sum, &a[k..], &b[..1]);
        }
        if k > 0 && self.0.1 != Shape::Semi { ring.dot(&sum, &a[..1], &b[k..=k]) } else { sum }
    }
}
