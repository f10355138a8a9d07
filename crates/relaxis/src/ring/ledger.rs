//! What a run on residues has decided by looking at them.
#![cfg_attr(not(feature = "equation"), expect(dead_code))]

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// The record of one run's decisions, written by one thread at a time.
///
/// A residue that is not zero stands for a number that is not. One that is zero need not, so to act
/// on it is a *doubt*. Two runs with the same trace have decided everything alike, so a run modulo
/// a random prime settles the doubts of a run modulo any number.
#[derive(Debug, Default)]
pub(crate) struct Ledger {
    /// The modulus for which methods are chosen, so that two runs take the same steps.
    pub modulus: u128,
    /// A hash of all decisions, in order.
    trace: AtomicU64,
    doubts: AtomicU64,
    /// How often the ring lacked a root.
    missing_roots: AtomicU64,
    /// Whether a step may divide by something other than ±1.
    divides: AtomicBool,
    /// Whether every unknown has shown that it needs no solving.
    is_explicit: AtomicBool,
}

impl Ledger {
    pub fn new(modulus: u128) -> Self {
        Self { modulus, ..Self::default() }
    }

    /// Records a decision, and whether exact numbers might have led to another.
    #[inline]
    pub fn record(&self, decision: u64, is_doubt: bool) {
        let mixed = (self.trace() ^ decision).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.trace.store(mixed ^ mixed >> 29, Relaxed);
        self.doubts.store(self.doubts() + u64::from(is_doubt), Relaxed);
    }

    pub fn record_missing_root(&self) {
        self.missing_roots.store(self.missing_roots() + 1, Relaxed);
    }

    pub fn record_division(&self) {
        self.divides.store(true, Relaxed);
    }

    /// Records whether every unknown has shown that it needs no solving, if that matters.
    pub fn record_explicit(&self, is_explicit: impl FnOnce() -> bool) {
        self.is_explicit.store(!self.divides.load(Relaxed) && is_explicit(), Relaxed);
    }

    pub fn trace(&self) -> u64 {
        self.trace.load(Relaxed)
    }

    pub fn doubts(&self) -> u64 {
        self.doubts.load(Relaxed)
    }

    pub fn missing_roots(&self) -> u64 {
        self.missing_roots.load(Relaxed)
    }

    /// Whether the problem only ever adds and multiplies. Reduction commutes with that, so no doubt
    /// matters.
    pub fn never_divides(&self) -> bool {
        self.is_explicit.load(Relaxed)
    }

    /// Runs `work`, whose results are thrown away, without counting its doubts.
    pub fn aside<T>(&self, work: impl FnOnce() -> T) -> T {
        let (doubts, result) = (self.doubts(), work());
        self.doubts.store(doubts, Relaxed);
        result
    }
}
