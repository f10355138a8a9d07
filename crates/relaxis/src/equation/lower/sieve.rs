//! Coefficients of sums whose terms are sparse: w(k) · x^s(k) · F(r(k) · x^m(k)), for a known F.

use super::Coefficients;
use super::agenda::block_end;
use crate::equation::number::Number;
use crate::series::{SeriesId, System};
use crate::{Error, Result};

/// A term that has started: its next coefficient is `scale · F[position]`, at x^`exponent`.
pub(super) struct Active<E> {
    pub scale: E,
    pub ratio: Option<E>,
    pub position: usize,
    pub exponent: i64,
    pub stride: i64,
}

/// The terms that start at a power of x.
pub(super) type Starts = Box<dyn FnMut(usize) -> Result<Vec<Active<Number>>> + Send>;

/// The coefficients of the sum, where F is computed in a system of its own.
pub(super) fn sieve<R: Coefficients>(
    system: System<R>,
    function: SeriesId,
    mut starts: Starts,
) -> impl FnMut(usize) -> Result<R::Elem> + Send + use<R> {
    let (mut known, mut values): (Vec<R::Elem>, Vec<R::Elem>) = (Vec::new(), Vec::new());
    let mut active: Vec<Active<R::Elem>> = Vec::new();
    // The terms that start below this are active, and the error of the next one if it failed.
    let (mut started, mut failure) = (0, None::<Error>);
    move |n: usize| {
        let ring = system.ring();
        let enter = |Active { scale, ratio, position, exponent, stride }| {
            let (scale, ratio) =
                (ring.element(&scale)?, ratio.map(|ratio| ring.element(&ratio)).transpose()?);
            Ok(Active { scale, ratio, position, exponent, stride })
        };
        while values.len() <= n {
            let first = values.len();
            while failure.is_none() && started < block_end(first) {
                match starts(started)
                    .and_then(|begun| begun.into_iter().map(enter).collect::<Result<Vec<_>>>())
                {
                    Ok(begun) => {
                        active.extend(begun);
                        started += 1;
                    }
                    Err(error) => failure = Some(error),
                }
            }
            if let Some(error) = failure.as_ref().filter(|_| started == first) {
                return Err(error.clone());
            }
            system.read_into(function, known.len()..started + 1, &mut known)?;
            values.resize(started, ring.zero());
            for term in &mut active {
                // A term whose F has no constant term joins one stride after its shift, which may be negative.
                while term.exponent < started as i64 {
                    if term.exponent >= first as i64 && !ring.is_zero(&known[term.position]) {
                        let value = &mut values[term.exponent as usize];
                        *value = ring.add(value, &ring.mul(&term.scale, &known[term.position]));
                    }
                    if let Some(ratio) = &term.ratio {
                        term.scale = ring.mul(&term.scale, ratio);
                    }
                    term.position += 1;
                    term.exponent = term.exponent.saturating_add(term.stride);
                }
            }
        }
        Ok(values[n].clone())
    }
}
