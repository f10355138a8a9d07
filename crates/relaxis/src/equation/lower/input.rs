//! The series of an input.

use std::sync::Arc;

use crate::Result;
use crate::equation::{Values, lower::Coefficients};
use crate::series::{SHORT, Series, System};

/// An input is copied into the ring whole if it ends within this many values of twice the range.
const SURPLUS: usize = 1 << 12;

/// The series with these values, for about `length` terms. A far longer input is read on demand,
/// since a run modulo many primes would otherwise copy it once for each.
pub(super) fn series<'s, R: Coefficients>(
    system: &'s System<R>,
    name: &str,
    values: &Arc<Values>,
    length: usize,
) -> Result<Series<'s, R>> {
    let ring = system.ring().clone();
    if values.len() <= 2 * length + SURPLUS {
        return Ok(system.polynomial(values.elements(&ring, name)?));
    }
    let power = |k: usize| system.x().pow(k as i128);
    let places: Vec<usize> =
        (0..values.len()).filter(|&k| !values.is_zero(k)).take(SHORT + 1).collect();
    if places.len() <= SHORT {
        return places.into_iter().try_fold(system.integer(0), |sum, k| {
            Ok(sum + system.constant(values.element(&ring, name, k)?) * power(k))
        });
    }
    let (name, values, first) = (name.to_owned(), values.clone(), places[0]);
    Ok(power(first) * system.sequence(move |k| values.element(&ring, &name, first + k)))
}
