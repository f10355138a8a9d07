//! High differences of a solution, which show where a rule of high order has failed.

use super::gregory::NODES;
use super::run::{Run, largest};
use crate::{Error, ErrorKind, Result};

/// The rows that are looked at together.
const WINDOW: usize = 32;

/// The largest difference of the rule's order among some rows.
fn roughness(rows: &[f64], width: usize) -> f64 {
    let mut differences = rows.to_vec();
    for _ in 1..NODES {
        let count = differences.len().saturating_sub(width);
        (0..count).for_each(|k| differences[k] = differences[k + width] - differences[k]);
        differences.truncate(count);
    }
    largest(&differences)
}

/// Refuses a solution that jumps in the first steps. The stiff rule would ring for a hundred more.
pub(super) fn check_start(run: &mut Run) -> Result<()> {
    if roughness(&run.y[..NODES * run.width], run.width) <= run.peak / 10.0 {
        return Ok(());
    }
    run.truncate(1);
    let message = "the equation is stiff, and its solution starts too fast for this step";
    Err(Error::new(ErrorKind::NoConvergence, message))
}

/// Refuses a zigzag that `g` does not have, and that grows until it is as large as the solution.
pub(super) fn check_growth(run: &mut Run, g: &[f64]) -> Result<()> {
    let (size, mut peak, mut start) = (WINDOW * run.width, 0f64, None);
    for (i, (y, g)) in run.y.chunks(size).zip(g.chunks(size)).enumerate() {
        let own = roughness(y, run.width);
        peak = peak.max(largest(y));
        start = start.or(Some((i, own))).filter(|_| own > peak / 1000.0);
        let Some((first, early)) = start.filter(|start| i > start.0 + 1) else { continue };
        if own > peak / 2.0 && own > 100.0 * early.max(roughness(g, run.width)) {
            run.truncate((first * WINDOW).max(1));
            let message = "the rule is unstable for this equation at this step: take a shorter one";
            return Err(Error::new(ErrorKind::BlowUp, message));
        }
    }
    Ok(())
}
