//! Composition by Kinoshita and Li's method, and reversion on top of it.

use super::{argument, constant_term, div, product, rate};
use crate::function::constants::not_invertible;
use crate::product::offline::product_range;
use crate::ring::Ring;
use crate::{Error, ErrorKind, Result};

/// The first `n` coefficients of f(g), in O(n log² n) ring operations and with no division.
///
/// # Errors
/// If g₀ is not 0.
pub fn compose<R: Ring>(ring: &R, f: &[R::Elem], g: &[R::Elem], n: usize) -> Result<Vec<R::Elem>> {
    starts_at_zero(ring, g, "the inner series of a composition")?;
    if n == 0 {
        return Ok(Vec::new());
    }
    // f(g) is the coefficient of y⁰ in f(1/y) / (1 − y·g).
    let mut denominator = vec![ring.zero(); 2 * n];
    denominator[0] = ring.one();
    for (to, value) in denominator[n..].iter_mut().zip(&*argument(ring, g, n)) {
        *to = ring.neg(value);
    }
    Ok(divide(ring, &argument(ring, f, n), denominator, n))
}

/// The first `n` coefficients of the g with f(g) = x, at the cost of about two compositions.
///
/// # Errors
/// If f₀ is not 0, or f₁ is not a unit.
pub fn revert<R: Ring>(ring: &R, f: &[R::Elem], n: usize) -> Result<Vec<R::Elem>> {
    starts_at_zero(ring, f, "a series to revert")?;
    if n <= 2 {
        let slope = constant_term(ring, f.get(1..).unwrap_or_default());
        let inverse = ring.inverse(&slope).ok_or_else(|| not_invertible(ring, &slope, 1))?;
        return Ok([ring.zero(), inverse][..n].to_vec());
    }
    // Newton's step subtracts (f(g) − x)/f′(g), and 1/f′(g) is g′/(f(g))′.
    let mut g = revert(ring, f, n.div_ceil(2))?;
    let (image, missing) = (compose(ring, f, &g, n)?, n - g.len());
    let step = div(ring, &rate(ring, &g), &rate(ring, &image), missing)?;
    let correction = product(ring, &image[g.len()..], &step, missing);
    g.extend(correction.iter().map(|value| ring.neg(value)));
    Ok(g)
}

fn starts_at_zero<R: Ring>(ring: &R, f: &[R::Elem], role: &str) -> Result<()> {
    let constant = constant_term(ring, f);
    if ring.is_zero(&constant) {
        return Ok(());
    }
    Err(Error::new(
        ErrorKind::InvalidArgument,
        format!("{role} must have constant term 0, and this one has {constant:?}"),
    ))
}

/// `q` is Q(x, y) mod x^`width` with Q(0, y) = 1, one row for each power of y up to its degree d.
/// Returns the rows of y⁰, y⁻¹, …, y^(1−d) in f(1/y)/Q.
///
/// With Q = E(x²) + x·O(x²), the product Q(x)·Q(−x) = E² − x²·O² is a series in x², of half the
/// width and twice the degree. The answer is Q(−x) times the answer for that series.
fn divide<R: Ring>(ring: &R, f: &[R::Elem], q: Vec<R::Elem>, width: usize) -> Vec<R::Elem> {
    let degree = q.len() / width - 1;
    if width == 1 {
        return (0..degree).map(|j| f.get(j).cloned().unwrap_or_else(|| ring.zero())).collect();
    }
    // Rows are multiplied as one series, far enough apart that their products do not overlap.
    let half = width.div_ceil(2);
    let spaced = |rows: &mut dyn Iterator<Item = &[R::Elem]>, first: usize, step: usize| {
        let mut packed = Vec::new();
        for (index, row) in rows.enumerate() {
            packed.resize(index * 2 * half, ring.zero());
            packed.extend(row.iter().skip(first).step_by(step).cloned());
        }
        packed
    };
    let [even, odd] = [0, 1].map(|first| {
        let part = spaced(&mut q.chunks(width), first, 2);
        product(ring, &part, &part, (2 * degree + 1) * 2 * half)
    });
    let rows = even.chunks(2 * half).zip(odd.chunks(2 * half));
    let difference = |e: &[R::Elem], o: &[R::Elem], i: usize| {
        if i == 0 { e[0].clone() } else { ring.sub(&e[i], &o[i - 1]) }
    };
    let next = rows.flat_map(|(e, o)| (0..half).map(move |i| difference(e, o, i))).collect();
    drop((even, odd));

    let inner = spaced(&mut divide(ring, f, next, half).chunks(half), 0, 1);
    let [even, odd] = [0, 1].map(|first| {
        let part = spaced(&mut q.chunks(width).rev(), first, 2);
        product_range(ring, &part, &inner, degree * 2 * half..degree * 4 * half)
    });
    let rows = even.chunks(2 * half).zip(odd.chunks(2 * half));
    rows.flat_map(|(e, o)| {
        (0..width).map(|i| if i % 2 == 0 { e[i / 2].clone() } else { ring.neg(&o[i / 2]) })
    })
    .collect()
}
