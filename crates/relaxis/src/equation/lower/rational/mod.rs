//! Series that are quotients of polynomials, computed whole and not by the graph.
//!
//! Nothing here acts on a residue being zero. Lengths follow from the text, and only units are
//! inverted, so each polynomial is the image of the exact one.

mod order;
mod ratio;
mod read;
mod sequence;
mod staged;

pub(crate) use order::{Order, order};
pub(super) use staged::{Whole, staged};

use crate::{Error, ErrorKind};

fn not_rational() -> Error {
    let message = "this is neither a rational series nor a recurrence with constant coefficients";
    Error::new(ErrorKind::Unsupported, message)
}
