//! What a ring gives the series graph if its numbers are known only to some p-adic digits.

use super::Ring;

/// Whether `a` is zero as far as the ring can tell.
#[inline]
pub(crate) fn may_be_zero<R: Ring>(ring: &R, a: &R::Elem) -> bool {
    ring.digits().map_or_else(|| ring.is_zero(a), |digits| digits.may_be_zero(a))
}

/// The same for a difference.
pub(crate) fn may_be_equal<R: Ring>(ring: &R, a: &R::Elem, b: &R::Elem) -> bool {
    a == b || ring.digits().is_some_and(|digits| digits.may_be_zero(&ring.sub(a, b)))
}

/// The operations that keep more digits than plain arithmetic would.
pub(crate) trait Digits<E> {
    /// Whether every known digit of `a` is zero. [`Ring::is_zero`] asks
    /// whether it is zero for certain.
    fn may_be_zero(&self, a: &E) -> bool;

    /// An online product for about `length` steps. Its operands are series without their first
    /// `skips` coefficients, and without `lag` more.
    fn convolver(
        &self,
        lag: usize,
        skips: [usize; 2],
        is_square: bool,
        length: usize,
    ) -> Box<dyn Convolver<E>>;

    /// The precision of a series that follows from another by `relation`.
    fn bound(&self, relation: Relation) -> Box<dyn Bound<E>>;
}

pub(crate) trait Convolver<E>: Send {
    /// Coefficient `k` of the product. Steps never go back.
    fn coefficient(&mut self, k: usize, operands: [&[E]; 2]) -> E;
}

/// How a series follows from its source, with θ = x·d/dx.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    /// The g with θg = g·source.
    Growth,
    /// θ(source)/source, from x^1 on.
    Rate,
}

pub(crate) trait Bound<E>: Send {
    /// Raises the precision of `value`, the coefficient after `earlier`, to what can be proved.
    /// `sources` and `last` are the coefficients of the source that it depends on.
    fn sharpen(&mut self, sources: &[E], last: &E, earlier: &[E], value: &mut E);
}
