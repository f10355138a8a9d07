//! Input and output for the examples.

use std::error::Error;
use std::io::{Write, read_to_string, stdin, stdout};
use std::process::ExitCode;
use std::str::{FromStr, SplitWhitespace};

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Numbers separated by white space.
pub struct Input<'a>(SplitWhitespace<'a>);

impl Input<'_> {
    /// The next number, which an error calls `name`.
    pub fn next<T: FromStr>(&mut self, name: &str) -> Result<T> {
        let word = self.0.next().ok_or_else(|| format!("the input ends before {name}"))?;
        word.parse().map_err(|_| format!("{word:?} is no valid value of {name}").into())
    }
}

/// What `program` answers to the whole of `text`.
pub fn answer(program: fn(&mut Input) -> Result<String>, text: &str) -> Result<String> {
    let mut input = Input(text.split_whitespace());
    let answer = program(&mut input)?;
    input
        .0
        .next()
        .map_or(Ok(answer), |word| Err(format!("{word:?} follows the last number").into()))
}

/// Runs `program` from standard input to standard output.
pub fn main(program: fn(&mut Input) -> Result<String>) -> ExitCode {
    let run = || -> Result<()> {
        Ok(writeln!(stdout(), "{}", answer(program, &read_to_string(stdin())?)?)?)
    };
    run()
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
