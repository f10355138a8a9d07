//! Bin, from Gennady Korotkevich Contest 5: the full binary trees with n leaves in which no left
//! subtree has more than K leaves beyond its right one, modulo 998244353. Reads n and K.
//!
//! D_n = Σ D_j·D_(n−j) over 1 ≤ j ≤ (n + K)/2, which is half of a square and a band of width K.

mod common;

use common::{Input, Result};
use relaxis::product::Square;
use relaxis::ring::Mod32;

const MODULUS: u32 = 998_244_353;

/// D_0..D_n, with D_0 = 0.
fn solve(n: usize, slack: usize) -> Result<Vec<u32>> {
    let (mut square, mut d) = (Square::new(&Mod32::new(MODULUS)?), Vec::new());
    for k in 0..=n {
        let term = |j: usize| u128::from(u64::from(d[j]) * u64::from(d[k - j]));
        let trees = if k < 2 {
            k as u32
        } else {
            let middle = if k % 2 == 0 { term(k / 2) } else { 0 };
            let half = (u128::from(square.history()) + middle) * u128::from(MODULUS.div_ceil(2));
            let band: u128 = (k / 2 + 1..k.min((k + slack) / 2 + 1)).map(term).sum();
            ((half + band) % u128::from(MODULUS)) as u32
        };
        square.push(trees);
        d.push(trees);
    }
    Ok(d)
}

fn program(input: &mut Input) -> Result<String> {
    let (n, slack): (u32, u32) = (input.next("n")?, input.next("K")?);
    Ok(solve(n as usize, slack as usize)?[n as usize].to_string())
}

fn main() -> std::process::ExitCode {
    common::main(program)
}

#[test]
fn gives_the_listed_values() {
    assert_eq!(solve(10, 0).unwrap()[1..], [1, 1, 1, 2, 3, 6, 11, 24, 47, 103]);
    assert_eq!(common::answer(program, "10 0").unwrap(), "103");
}

#[test]
fn agrees_with_trying_every_split() {
    for slack in [0, 1, 2, 7, 100] {
        let mut d = vec![0, 1u32];
        for n in 2..=600 {
            let splits = (1..n).filter(|left| *left <= n - left + slack);
            let sum: u128 = splits.map(|left| u128::from(d[left]) * u128::from(d[n - left])).sum();
            d.push((sum % u128::from(MODULUS)) as u32);
        }
        assert_eq!(solve(600, slack).unwrap(), d);
    }
}
