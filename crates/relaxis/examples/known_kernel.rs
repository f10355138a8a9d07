//! F_1 = 1 and F_n = Σ F_i·G_(n−i) over 0 < i < n, modulo 998244353, for a known G.
//!
//! Reads n and G_1..G_(n−1), and prints F_1..F_n.

mod common;

use common::{Input, Result};
use relaxis::product::SemiRelaxed;
use relaxis::ring::Mod32;

/// F_1..F_n, where `g` holds G_0..G_(n−1).
fn solve(g: &[u32]) -> Result<Vec<u32>> {
    let mut product = SemiRelaxed::new(&Mod32::new(998_244_353)?, g);
    let next = |k| {
        let f = if k == 0 { 1 } else { product.history() };
        product.push(f);
        f
    };
    Ok((0..g.len()).map(next).collect())
}

fn program(input: &mut Input) -> Result<String> {
    let n: usize = input.next("n")?;
    let g = (0..n).map(|j| if j == 0 { Ok(0) } else { input.next("G") });
    let f = solve(&g.collect::<Result<Vec<_>>>()?)?;
    Ok(f.iter().map(u32::to_string).collect::<Vec<_>>().join(" "))
}

fn main() -> std::process::ExitCode {
    common::main(program)
}

#[test]
fn gives_the_listed_values() {
    assert_eq!(common::answer(program, "4  3 1 2").unwrap(), "1 3 10 35");
}

#[test]
fn names_what_is_wrong_with_its_input() {
    for (text, cause) in [("4 3 1", "ends before G"), ("x", "value of n"), ("2 3 1", "follows")] {
        assert!(common::answer(program, text).unwrap_err().to_string().contains(cause), "{text}");
    }
}

#[test]
fn agrees_with_the_recurrence() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let g: Vec<u32> = (0..1500).map(|_| rng.u32(..)).collect();
    let mut f = vec![1];
    for k in 1..g.len() {
        let sum: u128 = (0..k).map(|i| u128::from(f[i]) * u128::from(g[k - i])).sum();
        f.push((sum % 998_244_353) as u32);
    }
    assert_eq!(solve(&g).unwrap(), f);
}
