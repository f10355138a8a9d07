//! The Dyson equation G′ = −iε·G − G∗G with G(0) = 1, whose kernel is its own solution.
//!
//! Reads a number of steps, a time t and the energy ε, and prints G(t), which is e^(−iεt)·J₁(2t)/t.
//! The trapezoid rule, for both the convolution and the derivative, has an error of order h².

mod common;

use common::{Input, Result};
use relaxis::product::Square;
use relaxis::ring::{Complex64, Complexes};
use std::num::NonZeroU32;

fn solve(steps: u32, time: f64, energy: f64) -> Complex64 {
    let (h, mut square) = (time / f64::from(steps), Square::new(&Complexes::new()));
    // G′ at step n is −rate·G_n − h·Σ G_j·G_(n−j) over 0 < j < n.
    let rate = Complex64::new(h, energy);
    let (mut g, mut slope) = (Complex64::ONE, Complex64::new(0.0, -energy));
    for _ in 0..steps {
        square.push(g);
        let memory = h * square.history();
        g += h / 2.0 * (slope - memory - rate * g) / (1.0 + h / 2.0 * rate);
        slope = -rate * g - memory;
    }
    g
}

fn program(input: &mut Input) -> Result<String> {
    let steps: NonZeroU32 = input.next("the number of steps")?;
    Ok(solve(steps.get(), input.next("the time")?, input.next("the energy")?).to_string())
}

fn main() -> std::process::ExitCode {
    common::main(program)
}

#[test]
fn converges_to_the_bessel_function() {
    for (time, energy) in [(1.0, 0.0), (10.0, 0.0), (10.0, 0.5)] {
        // Bessel's integral is periodic, so the trapezoid rule gives it to the last digit.
        let angles = (0..200).map(|j| std::f64::consts::TAU * f64::from(j) / 200.0);
        let bessel = angles.map(|u| (u - 2.0 * time * u.sin()).cos()).sum::<f64>() / 200.0;
        let answer = common::answer(program, &format!("100000 {time} {energy}")).unwrap();
        let error =
            answer.parse::<Complex64>().unwrap() - Complex64::cis(-energy * time) * bessel / time;
        assert!(error.norm() < 1e-8, "{time} {energy}: {error}");
    }
}

#[test]
fn agrees_with_direct_sums() {
    let (steps, h, spin) = (900, 0.01, Complex64::new(0.0, -0.5));
    let (mut g, mut slope) = (vec![Complex64::ONE], spin);
    for n in 1..=steps {
        let inner: Complex64 = (1..n).map(|j| g[j] * g[n - j]).sum();
        let slope_at = |new: Complex64| spin * new - h * (inner + new);
        let new = (0..12).fold(g[n - 1], |new, _| g[n - 1] + h / 2.0 * (slope + slope_at(new)));
        slope = slope_at(new);
        g.push(new);
    }
    assert!((solve(900, 9.0, 0.5) - g[steps]).norm() < 1e-13);
}
