//! The schedules against each other.

use crate::jobs::{online, ring};
use crate::measure::{Job, minima, print_header, print_row};
use relaxis::product::Method;

const METHODS: [&str; 9] = [
    "auto",
    "naive",
    "cdq",
    "blocks",
    "squares",
    "multiway:4",
    "multiway:32",
    "nested:2",
    "nested:3",
];

/// The longest product that the quadratic method is given.
const MAX_NAIVE: usize = 1 << 14;

pub fn report() {
    tables((10..=22).step_by(2).map(|e| 1 << e).collect(), 3);
}

pub fn report_small() {
    tables(vec![16, 24, 32, 64, 65, 100, 128, 256, 512], 9);
}

fn tables(lengths: Vec<usize>, rounds: usize) {
    for (title, semi) in [("Semi-relaxed", true), ("Fully relaxed", false)] {
        print_header(
            &[&[&*format!("{title}, ns a coefficient")], &METHODS[..], &["auto / best"]].concat(),
        );
        for &n in &lengths {
            let (repeats, runs) =
                (((1 << 15) / n).max(1), |name: &&str| *name != "naive" || n <= MAX_NAIVE);
            let job = |name: &str| {
                online(name, ring(), semi, name.parse::<Method>().expect("a method"), n, repeats)
            };
            let mut jobs: Vec<Job> = METHODS.into_iter().filter(runs).map(job).collect();
            let costs: Vec<f64> = minima(&mut jobs, rounds)
                .iter()
                .map(|time| time * 1e9 / (n * repeats) as f64)
                .collect();
            let cell = |name| {
                jobs.iter()
                    .position(|job| job.name == name)
                    .map_or(String::new(), |i| format!("{:.0}", costs[i]))
            };
            let label = if n >= 1 << 10 { format!("2^{}", n.ilog2()) } else { n.to_string() };
            let lead =
                format!("{:.2}", costs[0] / costs.iter().copied().fold(f64::INFINITY, f64::min));
            print_row(&[&[label], &METHODS.map(cell)[..], &[lead]].concat());
        }
        println!();
    }
}
