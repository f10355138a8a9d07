//! Equations with memory, in doubles: [`volterra`] and [`fractional`].
//!
//! Both take evenly spaced times, and return the solution as one row of components for each time.
//! The sum over the past is an online product, so n steps cost O(n log² n).
//!
//! ```
//! use relaxis::integral::{Function, Scheme, fractional};
//!
//! // D^½ y = −y with y(0) = 1 has y(1) = e·erfc(1).
//! let times: Vec<f64> = (0..=1000).map(|k| f64::from(k) / 1000.0).collect();
//! let f = Function::new(|_t, y: &[f64], out| {
//!     out[0] = -y[0];
//!     Ok(())
//! });
//! let y = fractional(f, &[0.5], &[1.0], &times, Scheme::Bdf2)?;
//! assert!((y[1000] - 0.427_583_576).abs() < 1e-7);
//! # Ok::<(), relaxis::Error>(())
//! ```

mod bdf2;
mod caputo;
mod function;
mod gregory;
mod matrix;
mod memory;
mod newton;
mod pece;
mod roughness;
mod run;
mod volterra;

pub use caputo::{Scheme, fractional};
pub use function::{Function, Value};
pub use run::Stopped;
pub use volterra::{Kernel, volterra};
