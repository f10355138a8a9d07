//! The Rust side of `python/bench.py`: `time_solve EQUATIONS N MODULUS` solves once for each line of
//! input, and prints the seconds that it took and the sum of the terms.

use relaxis::equation::{Domain, Problem, Terms};
use std::time::Instant;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, text, n, modulus] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: time_solve EQUATIONS N MODULUS".into());
    };
    for _ in std::io::stdin().lines() {
        let start = Instant::now();
        let problem = Problem::parse(text)?.domain(Domain::Modulo(modulus.parse()?));
        if let Terms::Residues(terms) = problem.terms(0..n.parse()?)? {
            println!("{} {}", start.elapsed().as_secs_f64(), terms.iter().sum::<u64>());
        }
    }
    Ok(())
}
