//! Division with remainder.

use super::{Products, reversed, trim, trimmed, unit};
use crate::Result;
use crate::function::offline;
use crate::ring::Ring;

/// The q and r with f = q·g + r and deg r < deg g. Neither ends in zeros. It costs O(M(deg f)).
///
/// # Errors
/// If the leading coefficient of g is not a unit, or g is 0.
#[expect(clippy::type_complexity, reason = "a pair of polynomials")]
pub fn div_rem<R: Ring>(
    ring: &R,
    f: &[R::Elem],
    g: &[R::Elem],
) -> Result<(Vec<R::Elem>, Vec<R::Elem>)> {
    let (f, g) = (trimmed(ring, f), trimmed(ring, g));
    unit(ring, g.last().unwrap_or(&ring.zero()), "the leading coefficient of the divisor")?;
    let degree = g.len().saturating_sub(1);
    if f.len() <= degree {
        return Ok((Vec::new(), f.into_owned()));
    }
    let count = f.len() - degree;
    let top = reversed(&g[g.len().saturating_sub(count)..]);
    let mut quotient = offline::div(ring, &reversed(&f[degree..]), &top, count)?;
    quotient.reverse();
    let mut rest = Products::new(ring).part(&quotient, &g, 0, degree);
    rest.iter_mut().zip(&*f).for_each(|(rest, value)| *rest = ring.sub(value, rest));
    trim(ring, &mut rest);
    Ok((quotient, rest))
}
