//! Functions whose argument arrives one coefficient at a time: f_k goes in, and g_k comes out.
//!
//! n coefficients cost as much as one or two [`Relaxed`](crate::product::Relaxed) products. A
//! push that fails changes nothing.
//!
//! ```
//! use relaxis::function::online::Inv;
//! use relaxis::ring::{Mod32, Ring};
//!
//! // C = 1/(1 − x·C): each output decides the next input.
//! let ring = Mod32::new(998_244_353)?;
//! let mut inverse = Inv::new(&ring);
//! let mut c = inverse.push(1)?;
//! for _ in 0..10 {
//!     c = inverse.push(ring.neg(&c))?;
//! }
//! assert_eq!(c, 16796);
//! # Ok::<(), relaxis::Error>(())
//! ```

mod elementary;
mod linearised;
mod powers;

pub use elementary::{Div, Exp, Inv, Log};
pub use linearised::Linearised;
pub use powers::{Pow, Sqrt};

use crate::Result;

/// Runs `step` with `value` appended to `input`, where it stays only if the step succeeds.
#[inline]
fn with_pushed<E, T>(
    input: &mut Vec<E>,
    value: E,
    step: impl FnOnce(&[E]) -> Result<T>,
) -> Result<T> {
    crate::product::push(input, value);
    step(input).inspect_err(|_| drop(input.pop()))
}
