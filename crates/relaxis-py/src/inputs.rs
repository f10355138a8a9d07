//! The known series of equations as text.
//!
//! A problem takes finite lists, and may read them at any index. So a series without an end is cut,
//! and the cut is moved on until other values past it no longer change the terms.

use crate::errors::{exception, refusal};
use crate::numbers::Number;
use crate::rings::not_real;
use crate::sequences;
use crate::tail::Tail;
use pyo3::prelude::*;
use relaxis::ErrorKind;
use relaxis::equation::{Domain, Problem, Terms, Values};
use std::ops::Range;

/// About the memory of a value in a list, and in its copies.
const VALUE_BYTES: usize = 24;
/// The first cut is this far past the last term, which is enough for a few derivatives.
const MARGIN: usize = 8;
/// How many other values are put past the cut: first a few, which is quick to disagree.
const FILLS: [usize; 2] = [1 << 6, 1 << 20];
/// The cut is moved no further than this past the last term, or than `MAX_RATIO` times as far.
const MAX_REACH: usize = 1 << 20;
const MAX_RATIO: usize = 16;
/// The least modulus of a trial.
const PRIME: u128 = 998_244_353;

fn push(values: &mut Values, number: Number) -> PyResult<()> {
    match number {
        Number::Signed(value) => values.push_i64(value),
        Number::Unsigned(value) => values.push_u64(value),
        Number::Exact(value) => values.push(value),
        Number::Real(value) => values.push_f64(value),
        Number::Complex(value) => return Err(not_real(value)),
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
        let is_enough = |open: &[Open]| py.detach(|| is_enough(&problem, domain, open, &range));
        if open.is_empty() || is_enough(&open).map_err(exception)? {
            return Ok(open.into_iter().fold(problem, |all, one| all.input(&one.name, one.head)));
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

/// Whether the outcome is the same with other values past the cuts.
fn is_enough(
    problem: &Problem,
    domain: Domain,
    open: &[Open],
    range: &Range<usize>,
) -> relaxis::Result<bool> {
    let run = |domain: Domain, fill: usize| {
        let filled = |problem: Problem, (seed, input): (u64, &Open)| {
            let mut values = input.head.clone();
            let count = if fill == FILLS[1] { fill + values.len() } else { fill };
            (0..count as u64).for_each(|k| push_filler(&mut values, domain, seed << 40 | k));
            problem.input(&input.name, values)
        };
        match (1..).zip(open).fold(problem.clone().domain(domain), filled).terms(range.clone()) {
            Err(error) if error.kind() == ErrorKind::Interrupted => Err(error),
            outcome => Ok(outcome.map_err(|error| (error.kind(), error.index()))),
        }
    };
    // Under a small modulus, other values could give the same terms by chance.
    let wide =
        if matches!(domain, Domain::Modulo(..PRIME)) { Domain::Modulo(PRIME) } else { domain };
    let (domain, plain) = match run(wide, 0)? {
        Err(_) if wide != domain => (domain, run(domain, 0)?),
        plain => (wide, plain),
    };
    for fill in FILLS {
        let is_same = match (&plain, &run(domain, fill)?) {
            (Ok(Terms::Floats(a)), Ok(Terms::Floats(b))) => {
                a.iter().zip(b).all(|(a, b)| a.is_nan() == b.is_nan())
            }
            (plain, other) => plain == other,
        };
        if !is_same {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Appends a value that shows in any term that depends on it. A NaN does so whatever the rounding.
fn push_filler(values: &mut Values, domain: Domain, key: u64) {
    let mixed = key.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    match domain {
        Domain::Float => values.push_f64(f64::NAN),
        _ => values.push_u64(1 + ((mixed ^ mixed >> 29).wrapping_mul(mixed | 1) >> 35)),
    }
}
