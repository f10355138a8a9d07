//! Jetpack, from CS Academy: each of n steps takes y to y + 1 or max(0, y − 1), from 0 back to 0,
//! and no flight lasts over 2k steps. Reads n and k, and prints the count modulo 10⁹ + 7.
//!
//! A path is a sequence of steps on the ground and flights, and Catalan(j − 1) flights last 2j.

mod common;

use common::{Input, Result};
use relaxis::function::offline;
use relaxis::product::Square;
use relaxis::ring::{Mod32, Ring};

fn solve(n: usize, k: usize) -> Result<u32> {
    let ring = Mod32::new(1_000_000_007)?;
    let (mut square, mut catalan) = (Square::new(&ring), 1);
    let mut denominator = vec![1, ring.integer(-1)];
    for _ in 0..k.min(n / 2) {
        denominator.extend([ring.neg(&catalan), 0]);
        catalan = square.push(catalan);
    }
    Ok(offline::inv(&ring, &denominator, n + 1)?[n])
}

fn program(input: &mut Input) -> Result<String> {
    let n: u32 = input.next("n")?;
    Ok(solve(n as usize, input.next("k")?)?.to_string())
}

fn main() -> std::process::ExitCode {
    common::main(program)
}

#[test]
fn gives_the_listed_value() {
    assert_eq!(common::answer(program, "10 2").unwrap(), "169");
}

#[test]
fn agrees_with_trying_every_path() {
    for (n, k) in (0..=14).flat_map(|n| (0..=8).map(move |k| (n, k))) {
        let is_allowed = |ups: &u32| {
            let end = (0..n).try_fold((0usize, 0), |(y, flown), step| {
                let next = if ups >> step & 1 == 1 { y + 1 } else { y.saturating_sub(1) };
                let flown = if y == 0 { next } else { flown + 1 };
                (flown <= 2 * k).then_some((next, flown))
            });
            matches!(end, Some((0, _)))
        };
        assert_eq!(
            solve(n, k).unwrap() as usize,
            (0..1 << n).filter(is_allowed).count(),
            "{n} {k}"
        );
    }
}
