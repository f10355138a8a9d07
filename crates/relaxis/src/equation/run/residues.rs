//! What the runs on residues need of their rings.

use crate::equation::lower::Coefficients;
use crate::ring::exact::big::RBig;
use crate::ring::ledger::Ledger;
use crate::ring::{Mod32, Mod64};
use std::sync::Arc;

/// The word-size rings of residues.
pub(super) trait Residues: Coefficients {
    fn to_word(value: &Self::Elem) -> u64;

    /// The ring that takes the images of these roots, given with their degrees, and no others.
    fn replaying(self, roots: &[(RBig, u64)]) -> Self;

    /// The ring that records its decisions in `ledger`.
    fn recording(self, ledger: &Arc<Ledger>) -> Self;

    /// About how many bytes a stored element takes, with its share of the spectra.
    fn bytes_per_element(modulus: u128) -> f64;
}

impl Residues for Mod32 {
    fn to_word(value: &u32) -> u64 {
        (*value).into()
    }

    fn replaying(self, roots: &[(RBig, u64)]) -> Self {
        let roots = images(&self, roots);
        self.with_roots(roots)
    }

    fn recording(mut self, ledger: &Arc<Ledger>) -> Self {
        self.ledger = Some(ledger.clone());
        self
    }

    fn bytes_per_element(modulus: u128) -> f64 {
        // Other moduli keep each spectrum modulo three primes.
        if modulus < 1 << 30 && modulus % (1 << 16) == 1 { 4.0 } else { 10.0 }
    }
}

impl Residues for Mod64 {
    fn to_word(value: &u64) -> u64 {
        *value
    }

    fn replaying(self, roots: &[(RBig, u64)]) -> Self {
        let roots = images(&self, roots);
        self.with_roots(roots)
    }

    fn recording(mut self, ledger: &Arc<Ledger>) -> Self {
        self.ledger = Some(ledger.clone());
        self
    }

    fn bytes_per_element(_: u128) -> f64 {
        18.0
    }
}

fn images<R: Residues>(ring: &R, roots: &[(RBig, u64)]) -> Vec<(u64, u64)> {
    let image = |(root, degree): &(RBig, u64)| Some((R::to_word(&ring.rational(root)?), *degree));
    roots.iter().filter_map(image).collect()
}
