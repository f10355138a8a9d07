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
    pub trace: Cell,
    pub doubts: Cell,
    /// How many of the doubts were about the factor of a variable.
    pub drops: Cell,
    /// How often the ring lacked a root.
    pub missing_roots: Cell,
    /// Whether a step may divide by something other than ±1.
    pub divides: Flag,
    /// Whether the problem has shown that it only ever adds and multiplies. Reduction commutes with
    /// that, so no doubt matters.
    pub never_divides: Flag,
    pub sums: SumDoubts,
}

/// The doubts in setting up the terms of infinite sums. They go on for as long as a run does, but
/// can be settled without computing the sums.
#[derive(Debug, Default)]
pub(crate) struct SumDoubts {
    /// One more than the number of the system that was read first. Only its sums count here.
    pub system: Cell,
    /// Whether a doubt now would be one of these.
    pub is_current: Flag,
    pub doubts: Cell,
    /// The most coefficients for which any sum has its terms.
    pub reach: Cell,
    /// Has the next read set up the terms for so many coefficients of every sum. That resets it.
    pub request: Cell,
}

/// A number that clones of a ring share.
#[derive(Debug, Default)]
pub(crate) struct Cell(AtomicU64);

impl Cell {
    #[inline]
    pub fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }

    #[inline]
    pub fn set(&self, value: u64) {
        self.0.store(value, Relaxed);
    }

    #[inline]
    pub fn count(&self) {
        self.set(self.get() + 1);
    }
}

#[derive(Debug, Default)]
pub(crate) struct Flag(AtomicBool);

impl Flag {
    #[inline]
    pub fn get(&self) -> bool {
        self.0.load(Relaxed)
    }

    #[inline]
    pub fn set(&self, value: bool) {
        self.0.store(value, Relaxed);
    }
}

impl Ledger {
    pub fn new(modulus: u128) -> Self {
        Self { modulus, ..Self::default() }
    }

    /// Records a decision, and whether exact numbers might have led to another.
    #[inline]
    pub fn record(&self, decision: u64, is_doubt: bool) {
        let mixed =
            (self.trace.get() ^ decision).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.trace.set(mixed ^ mixed >> 29);
        if is_doubt {
            if self.sums.is_current.get() { &self.sums.doubts } else { &self.doubts }.count();
        }
    }

    /// Runs `work`, whose results are thrown away, without counting its doubts.
    pub fn aside<T>(&self, work: impl FnOnce() -> T) -> T {
        let (doubts, result) = (self.doubts.get(), work());
        self.doubts.set(doubts);
        result
    }
}
