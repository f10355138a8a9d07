//! Decisions that rest on the value of a coefficient.
//!
//! A residue of zero need not stand for zero. So whatever drops, spares or merges something because
//! a value is zero asks here, and the ring's [`Ledger`](crate::ring::ledger::Ledger) learns of it.
//! [`may_be_zero`] alone is for checks whose false pass lets through only a problem that has no
//! exact solution.

use crate::ring::Ring;
pub(super) use crate::ring::digits::{may_be_equal, may_be_zero};

/// Whether `a` is to be taken as zero.
#[inline]
pub(super) fn is_zero<R: Ring>(ring: &R, a: &R::Elem) -> bool {
    rely_on(ring, may_be_zero(ring, a))
}

/// Passes on whether some values came out zero or equal, for a caller who will act on that.
#[inline]
pub(super) fn rely_on<R: Ring>(ring: &R, is_so: bool) -> bool {
    if let Some(ledger) = ring.ledger() {
        ledger.record(is_so.into(), is_so);
    }
    is_so
}

/// Whether a variable with this factor is to be dropped. That is never a part of setting up a term.
#[inline]
pub(super) fn drops<R: Ring>(ring: &R, factor: &R::Elem) -> bool {
    let drops = may_be_zero(ring, factor);
    if let Some(ledger) = ring.ledger() {
        ledger.record(drops.into(), false);
        if drops {
            ledger.doubts.count();
            ledger.drops.count();
        }
    }
    drops
}

/// Whether a term of an infinite sum is being set up.
#[inline]
pub(super) fn is_in_term<R: Ring>(ring: &R) -> bool {
    ring.ledger().is_some_and(|ledger| ledger.sums.is_current.get())
}

/// Sets the answer of [`is_in_term`], and returns the one before.
#[inline]
pub(super) fn enter_term<R: Ring>(ring: &R, is_term: bool) -> bool {
    let outer = is_in_term(ring);
    ring.ledger().inspect(|ledger| ledger.sums.is_current.set(is_term));
    outer
}

/// Records a choice that other numbers might have turned another way.
pub(super) fn choose<R: Ring>(ring: &R, choice: u64) {
    if let Some(ledger) = ring.ledger() {
        ledger.record(choice.wrapping_add(2), true);
    }
}

/// Records that a step may divide by something other than ±1.
pub(super) fn may_divide<R: Ring>(ring: &R) {
    if let Some(ledger) = ring.ledger() {
        ledger.divides.set(true);
    }
}

/// Records a divisor.
pub(super) fn divide_by<R: Ring>(ring: &R, divisor: &R::Elem) {
    if ring.ledger().is_some() && [1, -1].iter().all(|&unit| *divisor != ring.integer(unit)) {
        may_divide(ring);
    }
}

/// The modulus for which methods are chosen, or 0.
pub(super) fn modulus<R: Ring>(ring: &R) -> u128 {
    ring.ledger().map_or_else(|| ring.characteristic(), |ledger| ledger.modulus)
}
