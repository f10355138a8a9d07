//! Elements taken apart into plain numbers that vector lanes can multiply.

/// The arithmetic of one part.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Field {
    #[cfg(feature = "float")]
    Single,
    #[cfg(feature = "float")]
    Double,
    /// Residues modulo a prime below 2³⁰.
    Prime(u32),
}

/// What a [`Split`] must be good for.
#[derive(Clone, Copy)]
pub(crate) struct Demand {
    /// The most products in one sum.
    pub terms: u64,
    /// The largest block.
    pub size: usize,
    /// Whether floats may be rounded to single precision.
    #[cfg_attr(not(feature = "float"), expect(dead_code))]
    pub single: bool,
}

/// The most parts of an element.
pub(crate) const MAX_PARTS: usize = super::modular::crt::MAX_PRIMES;

/// Takes elements `E` apart, so that a sum of products can be taken part by part. A part of any
/// field is handed over as a double, which holds it exactly.
pub(crate) trait Split<E>: Send + Sync {
    /// The field of each part.
    fn fields(&self) -> &[Field];

    /// Writes part `index` of each value, which need not be reduced.
    fn part(&self, index: usize, values: &[E], out: &mut [f64]);

    /// Writes the sums of products whose parts are given, each part in a run of `out.len()`.
    fn join(&self, parts: &[f64], out: &mut [E]);

    /// The same for parts that come straight from [`Split::part`].
    fn restore(&self, parts: &[f64], out: &mut [E]) {
        self.join(parts, out);
    }

    /// A sum from transforms is accurate enough if the magnitudes of its terms add up to this
    /// fraction of ‖a‖·‖w‖.
    fn margin(&self) -> f64 {
        0.0
    }
}
