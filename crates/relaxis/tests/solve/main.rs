//! The exact rings, and problems solved from their text.
#![cfg(feature = "equation")]

mod differential;
mod doubles;
mod exact;
mod far;
mod multiples;
mod numbers;
mod plain;
mod problem;
mod reach;
mod residues;
mod rows;
mod special;
mod width;

use relaxis::equation::{Domain, Note, Observer, Problem, Terms};
use std::ops::{ControlFlow, Range};

fn parse(text: &str) -> Problem {
    Problem::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// Everything that a run told its observer, with terms as text.
#[derive(Default)]
struct Record {
    terms: Vec<String>,
    notes: Vec<Note>,
    next: usize,
}

impl Observer for Record {
    fn terms(&mut self, first: usize, terms: Terms) -> ControlFlow<()> {
        assert_eq!(first, self.next, "terms come in order");
        self.next += terms.len();
        self.terms.extend(shown(terms));
        ControlFlow::Continue(())
    }

    fn note(&mut self, note: Note) {
        self.notes.push(note);
    }
}

fn shown(terms: Terms) -> Vec<String> {
    match terms {
        Terms::Exact(terms) => texts(terms),
        Terms::Decimal(terms) => terms,
        Terms::Residues(terms) => texts(terms),
        Terms::Floats(terms) => texts(terms),
        Terms::Rows(rows) => rows.into_iter().map(|row| shown(row).join(" ")).collect(),
        _ => unreachable!(),
    }
}

fn texts(values: impl IntoIterator<Item: ToString>) -> Vec<String> {
    values.into_iter().map(|value| value.to_string()).collect()
}

fn record(problem: &Problem, range: Range<usize>) -> (Record, relaxis::Result<()>) {
    let mut record = Record { next: range.start, ..Record::default() };
    let outcome = problem.solve(range, &mut record);
    (record, outcome)
}

#[track_caller]
fn terms(problem: &Problem, range: Range<usize>) -> Vec<String> {
    let (record, outcome) = record(problem, range.clone());
    outcome.unwrap();
    assert_eq!(record.terms.len(), range.len());
    record.terms
}

fn modulo(text: &str, modulus: u128) -> Problem {
    parse(text).domain(Domain::Modulo(modulus))
}

/// The residue of an integer or a fraction that is written in decimal.
fn reduce(number: &str, modulus: u64) -> u64 {
    let wide = u128::from(modulus);
    if let Some((numerator, denominator)) = number.split_once('/') {
        let inverse = plain::Field(modulus).inverse(reduce(denominator, modulus));
        return plain::Field(modulus).mul(reduce(numerator, modulus), inverse);
    }
    let digits = number.trim_start_matches('-').bytes();
    let value = digits.fold(0, |sum, digit| (10 * sum + u128::from(digit - b'0')) % wide);
    (if number.starts_with('-') { (wide - value) % wide } else { value }) as u64
}

/// Checks the first terms of each text, which are listed with commas.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let (record, outcome) = record(&parse(text), 0..expected.split(", ").count());
        assert_eq!((record.terms.join(", "), outcome), (expected.to_string(), Ok(())), "{text}");
    }
}

/// Checks that each text is solved, with a note that has these words.
#[track_caller]
fn warned(cases: &[(&str, &str)]) {
    for (text, words) in cases {
        let (Record { notes, .. }, outcome) = record(&parse(text), 0..5);
        assert_eq!(outcome, Ok(()), "{text}");
        assert!(notes.iter().any(|note| note.to_string().contains(words)), "{text}: {notes:?}");
    }
}

/// Checks that each text is refused, with these words.
#[track_caller]
fn refused(cases: &[(&str, &str)]) {
    for (text, words) in cases {
        let outcome = Problem::parse(text).and_then(|problem| problem.terms(0..6));
        assert!(
            outcome.as_ref().is_err_and(|error| error.to_string().contains(words)),
            "{text}: {outcome:?}"
        );
    }
}
