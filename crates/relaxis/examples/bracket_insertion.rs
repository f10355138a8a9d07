//! Codeforces 1782F, Bracket Insertion: n times, insert "()" with probability p = q/10⁴, or else
//! ")(", at a random place. Reads n and q, and prints the probability, modulo 998244353, that the
//! brackets match.
//!
//! f_b is the exponential generating function of the insertions into a gap of depth b that never
//! go below depth 0. Each needs both its neighbours, so all advance together.

mod common;

use common::{Input, Result};
use relaxis::ring::{Mod32, Ring};
use relaxis::series::System;

fn solve(n: usize, q: u32) -> Result<u32> {
    let ring = Mod32::new(998_244_353)?;
    let s = System::new(&ring);
    let p = s.integer(q.into()) / 10_000;
    let f: Vec<_> = (0..=n).map(|b| s.unknown(&format!("f_{b}"))).collect();
    for b in 0..=n {
        // Nothing may go below depth 0, and n insertions never get past depth n.
        let [below, above] =
            [b.wrapping_sub(1), b + 1].map(|b| f.get(b).copied().unwrap_or(s.integer(0)));
        s.define(f[b], 1 + (f[b] * f[b] * (p * above + (1 - p) * below)).integral())?;
    }
    let product = |factor: fn(i64) -> i64| {
        (1..=n as i64).fold(1, |all, k| ring.mul(&all, &ring.integer(factor(k))))
    };
    let ways = ring.mul(&s.coefficients(f[0], n..n + 1)?[0], &product(|k| k));
    Ok(ring.divide(&ways, &product(|k| 2 * k - 1)).ok_or("n is too large for the modulus")?)
}

fn program(input: &mut Input) -> Result<String> {
    let n: u16 = input.next("n")?;
    Ok(solve(n.into(), input.next("q")?)?.to_string())
}

fn main() -> std::process::ExitCode {
    common::main(program)
}

#[test]
fn gives_the_listed_values() {
    for (text, answer) in
        [("1 7500", "249561089"), ("2 6000", "519087064"), ("5 4000", "119387743")]
    {
        assert_eq!(common::answer(program, text).unwrap(), answer);
    }
}

#[test]
fn agrees_with_trying_every_insertion() {
    /// The probability that the brackets, as steps ±1, match after `left` more insertions.
    fn chance(ring: &Mod32, p: u32, steps: &[i32], left: usize) -> u32 {
        if left == 0 {
            return (0..steps.len()).all(|end| steps[..end].iter().sum::<i32>() >= 0).into();
        }
        let mut sum = 0;
        for place in 0..=steps.len() {
            for (pair, weight) in [([1, -1], p), ([-1, 1], ring.sub(&1, &p))] {
                let longer = [&steps[..place], &pair, &steps[place..]].concat();
                sum = ring.add(&sum, &ring.mul(&weight, &chance(ring, p, &longer, left - 1)));
            }
        }
        ring.divide(&sum, &(steps.len() as u32 + 1)).unwrap()
    }
    let ring = Mod32::new(998_244_353).unwrap();
    for (n, q) in (0..=5).flat_map(|n| [(n, 0), (n, 1234), (n, 10_000)]) {
        assert_eq!(solve(n, q).unwrap(), chance(&ring, ring.divide(&q, &10_000).unwrap(), &[], n));
    }
}
