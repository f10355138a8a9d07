//! An allocation that fails would abort the interpreter, so work is refused before it gets there.

use crate::errors::refusal;
use pyo3::prelude::*;
use relaxis::ErrorKind;
use relaxis::equation::Problem;
use relaxis_cli::spare_memory;
use std::cell::Cell;
use std::ops::Range;
use std::time::{Duration, Instant};

/// Less than this is not worth asking the system about.
const SMALL: usize = 1 << 20;
/// A computation stops with this much to spare, and as much again as it has just taken twice.
const RESERVE: u64 = 16 << 20;
const PERIOD: Duration = Duration::from_millis(20);

thread_local! {
    /// When this thread last looked, and what it found.
    static LAST_LOOK: Cell<Option<(Instant, u64)>> = const { Cell::new(None) };
}

/// Refuses to go on if about `bytes` more cannot be had.
pub fn allow(bytes: usize) -> PyResult<()> {
    match (bytes >= SMALL).then(spare_memory).flatten() {
        Some(spare) if bytes as u64 > spare => Err(refusal(
            ErrorKind::Limit,
            format!(
                "this needs about {} MiB more memory, and {} MiB are left",
                bytes >> 20,
                spare >> 20
            ),
        )),
        _ => Ok(()),
    }
}

/// Stops a computation that is about to run out, which an estimate may have missed. Call it often.
pub fn watch() -> PyResult<()> {
    let last = LAST_LOOK.get().map(|(time, spare)| (time.elapsed(), spare));
    if last.is_some_and(|(age, _)| age < PERIOD) {
        return Ok(());
    }
    let spare = spare_memory().unwrap_or(u64::MAX);
    LAST_LOOK.set(Some((Instant::now(), spare)));
    let recent = last.filter(|(age, _)| *age < 10 * PERIOD);
    let taken = recent.map_or(0, |(_, before)| before.saturating_sub(spare));
    if spare >= RESERVE.saturating_add(taken.saturating_mul(2)) {
        return Ok(());
    }
    Err(refusal(ErrorKind::Limit, format!("memory runs out: {} MiB are left", spare >> 20)))
}

/// The bytes that a run for the terms in `range` may take: as `given`, but no more than there are.
pub fn limit(given: Option<u64>, range: Range<usize>) -> u64 {
    // The terms are gathered in a list that doubles.
    let terms = (range.len() as u64).saturating_mul(16);
    let spare = (range.end > 1 << 10).then(spare_memory).flatten();
    let left = spare.map_or(u64::MAX, |spare| spare.saturating_sub(terms) / 3 * 2);
    given.unwrap_or(Problem::DEFAULT_MAX_MEMORY).min(left)
}

/// Looks ahead for stores that grow with a count of terms, and double as they do.
#[derive(Default)]
pub struct Growth {
    /// The count for which there was room.
    allowed: usize,
}

impl Growth {
    /// Refuses to grow to `count` terms, if the `bytes` of each cannot be had.
    #[inline]
    pub fn allow(&mut self, count: usize, bytes: impl FnOnce() -> usize) -> PyResult<()> {
        if count <= self.allowed {
            return Ok(());
        }
        let next = count.max(self.allowed + self.allowed / 4);
        allow((next - self.allowed / 2).saturating_mul(bytes()))?;
        self.allowed = next;
        Ok(())
    }
}
