//! The equation language, through the public interface.

#![cfg(feature = "equation")]

mod notation;
mod pasted;
mod reading;
mod recurrences;
mod refusals;
mod sums;

use relaxis::equation::{Domain, Problem, Terms};
use relaxis::{Error, Result};

const PRIME: Domain = Domain::Modulo(998_244_353);

fn show(terms: Terms) -> String {
    fn join<T: ToString>(terms: Vec<T>) -> String {
        terms.iter().map(T::to_string).collect::<Vec<_>>().join(" ")
    }
    match terms {
        Terms::Exact(terms) => join(terms),
        Terms::Residues(terms) => join(terms),
        Terms::Floats(terms) => join(terms),
        other => panic!("unexpected terms {other:?}"),
    }
}

fn solve(text: &str, domain: Domain, count: usize) -> Result<String> {
    Problem::parse(text)?.domain(domain).terms(0..count).map(show)
}

#[track_caller]
fn terms(text: &str, domain: Domain, count: usize) -> String {
    match solve(text, domain, count) {
        Ok(terms) => terms,
        Err(error) => panic!("{text}: {error}"),
    }
}

/// Checks the exact first terms of each text.
#[track_caller]
fn check(texts: &[&str], expected: &str) {
    for text in texts {
        assert_eq!(terms(text, Domain::Exact, expected.split(' ').count()), expected, "{text}");
    }
}

#[track_caller]
fn refusal(text: &str) -> Error {
    match solve(text, Domain::Exact, 12) {
        Ok(terms) => panic!("{text} gave {terms}"),
        Err(error) => error,
    }
}

fn plan(text: &str) -> String {
    Problem::parse(text).unwrap().domain(PRIME).explain(0..100_000).unwrap()
}
