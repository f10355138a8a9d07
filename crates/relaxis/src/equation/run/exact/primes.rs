//! The primes that carry a result, and those that confirm it.

use num_prime::nt_funcs::is_prime64;

/// Every carrier has more bits than this.
pub(super) const CARRIER_BITS: u32 = 29;

/// The primes between 2^29 and 2^30, those with the longest transforms first.
pub(super) fn carriers() -> impl Iterator<Item = u32> {
    let with_order = |order: u32| {
        let odd = (1 << (CARRIER_BITS - order)..2 << (CARRIER_BITS - order)).rev().step_by(2);
        odd.map(move |factor: u32| (factor << order) + 1)
    };
    (1..CARRIER_BITS).rev().flat_map(with_order).filter(|&p| is_prime64(p.into()))
}

/// A prime drawn uniformly between 2^63 and 2^64, unless the system has no source of randomness.
pub(crate) fn witness() -> Option<u64> {
    loop {
        let candidate = getrandom::u64().ok()? | 1 << 63 | 1;
        if is_prime64(candidate) {
            return Some(candidate);
        }
    }
}
