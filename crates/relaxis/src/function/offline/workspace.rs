//! Products that reuse their memory.

use super::argument;
use crate::product::offline::Spectra;
use crate::ring::Ring;

/// Writes products into the caller's slices, and keeps the memory of its transforms from one call
/// to the next. That spares a loop of large products their page faults.
///
/// ```
/// use relaxis::{function::offline::Workspace, ring::Mod32};
///
/// let mut workspace = Workspace::new(&Mod32::new(998_244_353)?);
/// let mut out = [0; 4];
/// workspace.product(&[1, 2, 3], &[4, 5], &mut out);
/// assert_eq!(out, [4, 13, 22, 15]);
/// workspace.product_from(&[1, 2, 3], &[4, 5], 2, &mut out);
/// assert_eq!(out, [22, 15, 0, 0]);
/// # Ok::<(), relaxis::Error>(())
/// ```
pub struct Workspace<R: Ring> {
    ring: R,
    spectra: Spectra<R>,
}

impl<R: Ring> Workspace<R> {
    /// A workspace that holds no memory yet.
    pub fn new(ring: &R) -> Self {
        Self { ring: ring.clone(), spectra: Spectra::default() }
    }

    /// Overwrites `out` with the first coefficients of a·b.
    pub fn product(&mut self, a: &[R::Elem], b: &[R::Elem], out: &mut [R::Elem]) {
        self.product_from(a, b, 0, out);
    }

    /// Overwrites `out` with the coefficients of a·b from index `start` on. From `a.len() − 1` on,
    /// they are the [middle product](super::middle_product).
    pub fn product_from(
        &mut self,
        a: &[R::Elem],
        b: &[R::Elem],
        start: usize,
        out: &mut [R::Elem],
    ) {
        let (ring, start) = (&self.ring, start.min(a.len() + b.len()));
        let [a, b] = [a, b].map(|f| argument(ring, f, start + out.len()));
        self.spectra.product(ring, &a, &b, start, out);
    }
}
