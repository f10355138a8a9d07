//! The `relaxis` command as a whole process, from a cold start.

use crate::data::{N, P, are_catalan};
use crate::jobs::{catalan, unit};
use crate::measure::{Job, print_ratios};
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

/// Runs a program of the release build, feeding it `input` and reading its output from a pipe.
pub fn job(
    name: &str,
    program: &str,
    arguments: &[&str],
    input: String,
    check: impl Fn(&str) -> bool + 'static,
) -> Job {
    let mut command =
        Command::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/release").join(program));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
    let work = move |out: &mut Vec<u8>| {
        let mut child = command.spawn().expect("bench/run has built the program");
        let (mut stdin, mut stdout) =
            child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        out.clear();
        stdin.write_all(input.as_bytes()).expect("the program reads its input");
        drop(stdin);
        stdout.read_to_end(out).expect("the output can be read");
        assert!(child.wait().is_ok_and(|status| status.success()), "{command:?} failed");
    };
    Job::new(name, Vec::new(), work, move |out| check(&String::from_utf8_lossy(out)))
}

fn solve(name: &str, flags: &str, check: impl Fn(&[u32]) -> bool + 'static) -> Job {
    let arguments: Vec<&str> =
        ["solve", "C = 1 + x*C^2"].into_iter().chain(flags.split_whitespace()).collect();
    let check = move |text: &str| {
        text.split(',')
            .map(|term| term.trim().parse())
            .collect::<Result<Vec<_>, _>>()
            .is_ok_and(|terms| check(&terms))
    };
    job(name, "relaxis", &arguments, String::new(), check)
}

/// Whether this is Catalan number N − 1, as the quotient of two products.
fn is_last(terms: &[u32]) -> bool {
    let product = |factor: fn(u64) -> u64| {
        (0..N as u64 - 1).fold(1, |product, k| product * factor(k) % u64::from(P))
    };
    matches!(terms, [c] if u64::from(*c) * product(|k| k + 2) % u64::from(P) == product(|k| 4 * k + 2))
}

pub fn report() {
    let mut jobs = [
        unit(),
        catalan("The library call, tables warm", N),
        solve(
            "Only term 2²⁰ − 1",
            &format!("--mod {P} --threads 1 --from {} -n 1", N - 1),
            is_last,
        ),
        solve("All 2²⁰ terms", &format!("--mod {P} --threads 1 -n {N}"), |terms| {
            are_catalan(terms, N)
        }),
        solve("All 2²⁰ terms, 2 threads", &format!("--mod {P} --threads 2 -n {N}"), |terms| {
            are_catalan(terms, N)
        }),
        solve("20 exact terms", "", |terms| are_catalan(terms, 20)),
    ];
    print_ratios(&mut jobs, 15, "T");
}
