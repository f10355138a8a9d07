//! What the solver learns of a run over the rationals.
#![cfg_attr(not(feature = "equation"), expect(dead_code))]

use super::big::RBig;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The roots that a run took, and whether its numbers stayed within a size.
///
/// Ring operations cannot fail. One whose result would be too large yields zero instead and marks
/// the audit, so the owner must ask [`Audit::overflowed`] before it believes any result.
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
