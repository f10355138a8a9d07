//! The Caputo equation D^½ y = −y with y(0) = 1. Reads a number of steps, and prints y(1).

mod common;

use common::{Input, Result};
use relaxis::integral::{Function, Scheme, fractional};
use std::num::NonZeroU32;

fn program(input: &mut Input) -> Result<String> {
    let steps = input.next::<NonZeroU32>("the number of steps")?.get();
    let times: Vec<f64> = (0..=steps).map(|k| f64::from(k) / f64::from(steps)).collect();
    let f = Function::new(|_t, y: &[f64], out| {
        out[0] = -y[0];
        Ok(())
    });
    let y = fractional(f, &[0.5], &[1.0], &times, Scheme::Bdf2)?;
    Ok(y[steps as usize].to_string())
}

fn main() -> std::process::ExitCode {
    common::main(program)
}

#[test]
fn converges_to_e_times_erfc_of_1() {
    for (steps, tolerance) in [("100", 1e-5), ("10000", 1e-9), ("1000000", 1e-13)] {
        let y: f64 = common::answer(program, steps).unwrap().parse().unwrap();
        assert!((y - 0.427_583_576_155_807).abs() < tolerance, "{steps}: {y}");
    }
}
