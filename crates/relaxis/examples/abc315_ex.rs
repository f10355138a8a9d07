//! AtCoder ABC315 Ex: F_0 = 1 and F_n = A_n·Σ F_i·F_j over i + j < n, modulo 998244353.
//!
//! Reads N and A_1..A_N, and prints F_1..F_N.

mod common;

use common::{Input, Result};
use relaxis::product::Square;
use relaxis::ring::{Mod32, Ring};

fn solve(a: &[u32]) -> Result<Vec<u32>> {
    let ring = Mod32::new(998_244_353)?;
    let (mut square, mut f, mut sum) = (Square::new(&ring), 1, 0);
    let next = |&a| {
        sum = ring.add(&sum, &square.push(f));
        f = ring.mul(&ring.reduce(a), &sum);
        f
    };
    Ok(a.iter().map(next).collect())
}

fn program(input: &mut Input) -> Result<String> {
    let n: usize = input.next("N")?;
    let a = (0..n).map(|_| input.next("A")).collect::<Result<Vec<_>>>()?;
    Ok(solve(&a)?.iter().map(u32::to_string).collect::<Vec<_>>().join(" "))
}

fn main() -> std::process::ExitCode {
    common::main(program)
}

#[test]
fn gives_the_listed_values() {
    assert_eq!(common::answer(program, "5  1 2 3 4 5").unwrap(), "1 6 48 496 6240");
    let answer = common::answer(program, "3  12345 678901 2345678").unwrap();
    assert_eq!(answer, "12345 790834943 85679169");
}

#[test]
fn agrees_with_the_double_sum() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let a: Vec<u32> = (0..300).map(|_| rng.u32(..998_244_353)).collect();
    let mut f = vec![1u32];
    for n in 1..=a.len() {
        let pairs = (0..n).flat_map(|i| (0..n - i).map(move |j| (i, j)));
        let sum: u128 = pairs.map(|(i, j)| u128::from(f[i]) * u128::from(f[j])).sum();
        f.push((sum * u128::from(a[n - 1]) % 998_244_353) as u32);
    }
    assert_eq!(solve(&a).unwrap(), f[1..]);
}
