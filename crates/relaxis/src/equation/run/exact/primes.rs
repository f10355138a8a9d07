//! The primes that carry a result, and those that confirm it.

use crate::ring::primes::is_prime;
pub(super) use crate::ring::primes::{
    TRANSFORM_BITS as CARRIER_BITS, transform_primes as carriers,
};

/// A prime drawn uniformly between 2^63 and 2^64, unless the system has no source of randomness.
pub(crate) fn witness() -> Option<u64> {
    loop {
        let candidate = getrandom::u64().ok()? | 1 << 63 | 1;
        if is_prime(candidate) {
            return Some(candidate);
        }
    }
}
