//! The `relaxis` command as a whole process, from a cold start.

use crate::data::{N, P, are_catalan};
use crate::jobs::{catalan, unit};
use crate::measure::{Job, print_ratios};

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

fn command(program: &str) -> Command {
    Command::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/release").join(program))
}

/// Runs a program of the release build, feeding it `input` and reading its output from a pipe.
pub fn job(
    name: &str,
    program: &str,
    arguments: &[&str],
    input: String,
    check: impl Fn(&str) -> bool + 'static,
) -> Job {
    let mut command = command(program);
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

/// Equations of many shapes: a text, and the binary logarithm of the number of terms.
const SHAPES: &[(&str, u32)] = &[
    ("C = 1 + x*C^2", 20),
    ("C = 1/(1 - x*C)", 20),
    ("a(0) = 1; a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k)", 20),
    ("b(0) = 1; b(n) = Sum_{k=0..n-1} binomial(n-1,k)*b(k)", 20),
    ("y' = 1 + y^2; y(0) = 0", 20),
    ("T = x*exp(T)", 20),
    ("W*exp(W) = x; W(0) = 0", 20),
    ("A^3 + x*sin(A - 1) + A = 2 + x; A(0) = 1", 20),
    ("A = 1 + x*A*B; B = 1 + x*(A^2 + B^2)", 20),
    ("A(x) = x*exp(Sum_{k>=1} A(x^k)/k)", 20),
    ("Product_{k>=1} 1/(1 - x^k)", 20),
    ("exp(exp(x) - 1)", 20),
    ("1/cos(x)", 20),
    ("(cos(x) + x)^1000000000000", 20),
    ("Series_Reversion(x + x^2*exp(x))", 17),
    ("A(x) = Sum_{k>=0} x^k*A(x)^(k^2)", 10),
];

/// Whether a line is row `n` of Narayana's triangle, by the quotients of neighbours.
fn is_narayana(line: &str, n: u64) -> bool {
    let row: Vec<u64> = line.split(',').filter_map(|entry| entry.trim().parse().ok()).collect();
    let follows = |k: u64| {
        let [entry, next] = [k, k + 1].map(|k| row[k as usize]);
        next * k * (k + 1) % u64::from(P) == entry * (n - k) * (n - k + 1) % u64::from(P)
    };
    row.len() as u64 == n + 1 && row[..2] == [0, 1] && (1..n).all(follows)
}

/// A series in two variables, to 1024 rows and to twice as many.
pub fn report_rows() {
    let rows = |count: u64, from: u64| {
        let flags = format!("--mod {P} --threads 1 --from {from} -n {}", count - from);
        let arguments: Vec<_> =
            ["solve", "N(x,y) = 1 + x*N*(N - 1 + y)"].into_iter().chain(flags.split(' ')).collect();
        let name = format!("{} {count} rows", if from == 0 { "All" } else { "The last of" });
        job(&name, "relaxis", &arguments, String::new(), move |out| {
            out.lines().last().is_some_and(|line| is_narayana(line, count - 1))
        })
    };
    print_ratios(
        &mut [unit(), rows(1024, 1023), rows(2048, 2047), rows(1024, 0), rows(2048, 0)],
        7,
        "T",
    );
}

/// The last term of each shape, checked against a run that is a term longer.
pub fn report_shapes() {
    let shape = |&(text, bits): &(&str, u32)| {
        let flags = format!("--mod {P} --threads 1 --from {} -n", (1 << bits) - 1);
        let arguments =
            |count| [vec!["solve", text], flags.split(' ').collect(), vec![count]].concat();
        let longer = command("relaxis").args(arguments("2")).output().expect("the program runs");
        let terms = String::from_utf8_lossy(&longer.stdout).into_owned();
        let name = format!(
            "`{text}`{}",
            if bits == 20 { String::new() } else { format!(", {} terms", 1 << bits) }
        );
        job(&name, "relaxis", &arguments("1"), String::new(), move |out| {
            terms.starts_with(&format!("{},", out.trim()))
        })
    };
    let mut jobs: Vec<_> = [unit()].into_iter().chain(SHAPES.iter().map(shape)).collect();
    print_ratios(&mut jobs, 7, "T");
}
