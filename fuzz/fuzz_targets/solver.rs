//! Whatever parses is solved or refused without a panic, and its residues are those of its exact
//! terms.

#![no_main]

use relaxis::equation::{Domain, Problem, Terms};
use std::time::{Duration, Instant};

const PRIME: u128 = (1 << 61) - 1;
/// More than the first terms, which a run on residues takes from an exact one.
const TERMS: usize = 12;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(problem) = Problem::parse(text) else { return };
    let terms = |domain| {
        let deadline = Instant::now() + Duration::from_millis(100);
        let bounded = problem.clone().max_memory(64 << 20);
        bounded.interrupt_when(move || Instant::now() > deadline).domain(domain).terms(0..TERMS)
    };
    let exact = match terms(Domain::Exact) {
        Ok(Terms::Exact(exact)) => exact,
        other => {
            let span = other.err().and_then(|error| error.span());
            return assert!(span.is_none_or(|span| text.get(span).is_some()));
        }
    };
    drop(problem.explain(0..TERMS));
    if let Ok(Terms::Residues(residues)) = terms(Domain::Modulo(PRIME)) {
        let reduced: Result<Vec<_>, _> = exact.iter().map(|term| term.modulo(PRIME)).collect();
        assert_eq!(reduced, Ok(residues));
    }
    drop(terms(Domain::Float));
});
