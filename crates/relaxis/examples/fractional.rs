//! The Caputo equation D^½ y = −y with y(0) = 1. Reads a number of steps, and prints y(1).
//!
//! It is the Volterra equation y(t) = 1 − ∫ y(s)/√(π(t − s)) ds, and taking y as linear between
//! the steps gives an error of order h^1.5.

mod common;

use common::{Input, Result};
use relaxis::product::SemiRelaxed;
use relaxis::ring::Reals;
use std::num::NonZeroU32;

/// (k + side)^1.5 − k^1.5 − 1.5·side·√k, for side = ±1. The trapezoid weights are sums of these.
fn bend(k: f64, side: f64) -> f64 {
    if k < 16.0 {
        return (k + side).powf(1.5) - k.powf(1.5) - 1.5 * side * k.sqrt();
    }
    // That formula loses 12 digits by k = 10⁶, and the binomial series loses none.
    let first = 0.375 / k.sqrt();
    let next = |&(term, m): &(f64, f64)| Some((term * (1.5 - m) / (m + 1.0) * side / k, m + 1.0));
    let terms = std::iter::successors(Some((first, 2.0)), next).map(|(term, _)| term);
    terms.take_while(|term| term.abs() > 1e-17 * first).sum()
}

/// h^½/Γ(5/2), the weight of the newest value.
fn scale(steps: usize) -> f64 {
    4.0 / (3.0 * (std::f64::consts::PI * steps as f64).sqrt())
}

fn solve(steps: usize) -> f64 {
    let weight = |k| if k == 0 { 1.0 } else { bend(k as f64, 1.0) + bend(k as f64, -1.0) };
    let mut memory = SemiRelaxed::new(&Reals::new(), &(0..steps).map(weight).collect::<Vec<_>>());
    let (scale, mut y) = (scale(steps), 1.0);
    for n in 1..=steps {
        // y(0) has a weight of its own, and the new value is on both sides of the equation.
        y = (1.0 - scale * (bend(n as f64, -1.0) + memory.history())) / (1.0 + scale);
        memory.push(y);
    }
    y
}

fn program(input: &mut Input) -> Result<String> {
    let steps: NonZeroU32 = input.next("the number of steps")?;
    Ok(solve(steps.get() as usize).to_string())
}

fn main() -> std::process::ExitCode {
    common::main(program)
}

#[test]
fn converges_to_e_times_erfc_of_1() {
    for (steps, tolerance) in [("100", 1e-4), ("10000", 1e-7), ("1000000", 1e-10)] {
        let y: f64 = common::answer(program, steps).unwrap().parse().unwrap();
        assert!((y - 0.427_583_576_155_807).abs() < tolerance, "{steps}: {y}");
    }
}

#[test]
fn agrees_with_the_textbook_sum_while_that_is_accurate() {
    let (steps, power) = (700, |k: usize| (k as f64).powf(1.5));
    let mut y = vec![1.0];
    for n in 1..=steps {
        let first = power(n - 1) - (n as f64 - 1.5) * (n as f64).sqrt();
        let rest: f64 =
            (1..n).map(|k| (power(k + 1) - 2.0 * power(k) + power(k - 1)) * y[n - k]).sum();
        y.push((1.0 - scale(steps) * (first + rest)) / (1.0 + scale(steps)));
    }
    assert!((solve(steps) - y[steps]).abs() < 1e-11);
}
