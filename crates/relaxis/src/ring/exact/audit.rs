//! What the solver learns of a run over the rationals.
#![cfg_attr(not(feature = "equation"), expect(dead_code))]

use super::big::RBig;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The roots that a run took, and whether its numbers stayed within a size.
///
/// Ring operations cannot fail. One whose result would be too large yields zero instead and marks
/// the audit, so the owner must ask [`Audit::overflowed`] before it believes any result. For
/// that reason no audited ring leaves the crate: the public one has no limit, and is always exact.
#[derive(Debug)]
pub(crate) struct Audit {
    max_bits: u64,
    overflowed: AtomicBool,
    roots: Mutex<Vec<(RBig, u64)>>,
}

impl Audit {
    pub fn new(max_bits: u64) -> Self {
        Self { max_bits, overflowed: AtomicBool::new(false), roots: Mutex::default() }
    }

    /// Whether a result of this size may be computed. After one refusal, none may.
    pub(super) fn admits(&self, bits: u64) -> bool {
        if bits > self.max_bits {
            self.overflowed.store(true, Ordering::Relaxed);
        }
        !self.overflowed()
    }

    pub fn overflowed(&self) -> bool {
        self.overflowed.load(Ordering::Relaxed)
    }

    /// The distinct roots found so far, each with its degree.
    pub fn roots(&self) -> MutexGuard<'_, Vec<(RBig, u64)>> {
        self.roots.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn record_root(&self, root: &RBig, degree: u64) {
        let (mut roots, entry) = (self.roots(), (root.clone(), degree));
        if !roots.contains(&entry) {
            roots.push(entry);
        }
    }
}

#[cfg(all(test, feature = "equation"))]
mod tests {
    use super::*;
    use crate::ErrorKind;
    use crate::equation::Problem;
    use crate::ring::exact::MAX_BITS;
    use crate::ring::exact::big::UBig;
    use crate::ring::{Rational, Rationals, Ring};
    use crate::series::System;
    use std::sync::Arc;

    #[test]
    fn the_public_ring_is_exact_past_the_limit() {
        let times_power = |factor: u8| Rational((UBig::from(factor) << MAX_BITS as usize).into());
        let (ring, large, six) = (Rationals::new(), times_power(1), Rational::from(6));
        assert!(ring.mul(&large, &six) == times_power(6));
        assert!(ring.divide(&times_power(6), &six) == Some(large.clone()));
        let mut product = crate::product::Relaxed::new(&ring);
        assert!(product.push(large, six) == times_power(6));
    }

    #[test]
    fn an_outcome_is_right_unless_the_audit_is_marked() {
        let outcome = |ring: &Rationals, shape: usize, length: usize| {
            let s = System::new(ring);
            let (x, a) = (s.x(), s.unknown("A"));
            let value = match shape {
                0 => 1 + 1000 * x * a * a,
                1 => x * (3 * a).exp(),
                _ => (7 + x).pow(9) / (5 - x * a),
            };
            s.define(a, value).and_then(|()| s.coefficients(a, 0..length))
        };
        let mut counts = [0; 2];
        for (shape, length) in (0..3).flat_map(|shape| [3, 20, 70].map(|length| (shape, length))) {
            let exact = outcome(&Rationals::new(), shape, length);
            for bits in (3..13).map(|power| 1 << power) {
                let audit = Arc::new(Audit::new(bits));
                let found = outcome(&Rationals::audited(&audit), shape, length);
                assert!(audit.overflowed() || found == exact, "{shape}, {length}, {bits}");
                counts[usize::from(audit.overflowed())] += 1;
            }
        }
        assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
    }

    #[test]
    fn a_problem_past_the_limit_is_refused_and_not_zero() {
        for text in ["(2 + x)^(10^18)", "a(0) = 2^4000; a(1) = a(0)^9000; a(n) = a(n-1)*a(n-1)"] {
            let error = Problem::parse(text).and_then(|problem| problem.terms(0..3)).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
        }
    }
}
