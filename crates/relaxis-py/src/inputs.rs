//! The known series of equations as text.
//!
//! A problem takes finite lists, and may read them at any index. So a series without an end is cut,
//! and the cut is moved on until a trial run no longer reads past it.

use crate::errors::{exception, refusal};
use crate::numbers::PyNumber;
use crate::rings::not_real;
use crate::sequences;
use crate::tail::Tail;
use pyo3::prelude::*;
use relaxis::ErrorKind;
use relaxis::equation::{Domain, Problem, Values};
use std::ops::Range;

/// About the memory of a value in a list, and in its copies.
const VALUE_BYTES: usize = 24;
/// The first cut is this far past the last term, which is enough for a few derivatives.
const MARGIN: usize = 8;
/// The cut is moved no further than this past the last term, or than `MAX_RATIO` times as far.
const MAX_REACH: usize = 1 << 20;
const MAX_RATIO: usize = 16;
/// The modulus of the trial for exact terms.
const PRIME: u128 = 998_244_353;

fn push(values: &mut Values, number: PyNumber) -> PyResult<()> {
    match number {
        PyNumber::Signed(value) => values.push_i64(value),
        PyNumber::Unsigned(value) => values.push_u64(value),
        PyNumber::Exact(value) => values.push(value),
        PyNumber::Real(value) => values.push_f64(value),
        PyNumber::Complex(value) => return Err(not_real(value)),
    }
    Ok(())
}

/// All the values of a sequence.
pub fn values(sequence: &Bound<PyAny>) -> PyResult<Values> {
    let mut values = Values::new();
    sequences::read_all(sequence, VALUE_BYTES, |number| push(&mut values, number))?;
    Ok(values)
}

/// A series whose end has not come.
struct Open {
    name: String,
    head: Values,
    tail: Tail,
}

/// Gives `problem` as much of each input as the terms in `range` need.
pub fn attach(
    py: Python,
    mut problem: Problem,
    domain: Domain,
    inputs: Vec<(String, Bound<PyAny>)>,
    range: Range<usize>,
) -> PyResult<Problem> {
    let mut open = Vec::new();
    for (name, input) in inputs {
        let mut head = Values::new();
        let tail = Tail::open(&input, VALUE_BYTES, |number| push(&mut head, number))?;
        open.push(Open { name, head, tail });
    }
    let last = range.end.saturating_add(MAX_REACH).max(range.end.saturating_mul(MAX_RATIO));
    // A range that is too long is refused by the run.
    let mut cut = if range.end <= Problem::MAX_TERMS { range.end + MARGIN } else { 0 };
    loop {
        if open.iter().any(|input| !input.tail.is_ended()) {
            crate::memory::allow(cut.saturating_mul(VALUE_BYTES))?;
        }
        for Open { head, tail, .. } in &mut open {
            tail.advance(py, cut, |number| push(head, number))?;
        }
        for Open { name, head, .. } in open.extract_if(.., |input| input.tail.is_ended()) {
            problem = problem.input(&name, head);
        }
        let cut_short =
            |all: Problem, one: &Open| all.input(&one.name, one.head.clone().unfinished());
        let whole = open.iter().fold(problem.clone(), cut_short);
        if open.is_empty() || py.detach(|| is_enough(&whole, domain, &range)).map_err(exception)? {
            return Ok(whole);
        }
        let mut failures = open.iter().map(|input| input.tail.failure(py));
        let is_stuck = failures.clone().all(|failure| failure.is_some());
        if is_stuck || cut >= last {
            let names: Vec<_> = open.iter().map(|input| &*input.name).collect();
            let message = format!(
                "the terms depend on values of {} past index {cut}, which is the limit; give a list",
                names.join(" or ")
            );
            return Err(failures
                .find_map(|f| f)
                .unwrap_or_else(|| refusal(ErrorKind::Limit, message)));
        }
        cut = last.min(4 * cut);
    }
}

/// Whether a run reads nothing past the cuts.
fn is_enough(problem: &Problem, domain: Domain, range: &Range<usize>) -> relaxis::Result<bool> {
    let domain = if domain == Domain::Exact { Domain::Modulo(PRIME) } else { domain };
    match problem.clone().domain(domain).terms(range.clone()) {
        Err(error) if error.kind() == ErrorKind::Interrupted => Err(error),
        outcome => Ok(outcome.err().is_none_or(|error| error.kind() != ErrorKind::Unfinished)),
    }
}
