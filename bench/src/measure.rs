//! Interleaved timing with checked results.

use std::time::Instant;

/// Something to time, and a check of what it computed.
pub struct Job {
    pub name: String,
    /// Runs once and returns the seconds taken; if asked to, it checks the result afterwards.
    run: Box<dyn FnMut(bool) -> f64>,
}

impl Job {
    /// `work` overwrites `out`, whose memory is already paged in.
    pub fn new<T: 'static>(
        name: impl Into<String>,
        mut out: Vec<T>,
        mut work: impl FnMut(&mut Vec<T>) + 'static,
        check: impl Fn(&[T]) -> bool + 'static,
    ) -> Self {
        let name = name.into();
        let label = name.clone();
        let run = move |checked: bool| {
            let start = Instant::now();
            work(&mut out);
            let seconds = start.elapsed().as_secs_f64();
            assert!(!checked || check(&out), "{label}: the result is wrong");
            seconds
        };
        Self { name, run: Box::new(run) }
    }

    pub fn run_unchecked(&mut self) -> f64 {
        (self.run)(false)
    }

    /// The same job with `count` threads allowed.
    pub fn on_threads(mut self, count: usize) -> Self {
        let run = move |checked| {
            relaxis::set_threads(count);
            let seconds = (self.run)(checked);
            relaxis::set_threads(1);
            seconds
        };
        Self { name: self.name, run: Box::new(run) }
    }
}

/// The least time of each job over `rounds` rounds, in each of which all jobs take a turn. The
/// first round warms the tables and checks the results.
pub fn minima(jobs: &mut [Job], rounds: usize) -> Vec<f64> {
    let mut best = vec![f64::INFINITY; jobs.len()];
    for round in 0..rounds {
        for (job, best) in jobs.iter_mut().zip(&mut best) {
            *best = best.min((job.run)(round == 0));
        }
    }
    best
}

pub fn print_header<S: AsRef<str>>(columns: &[S]) {
    print_row(columns);
    println!("|---|{}", "--:|".repeat(columns.len() - 1));
}

pub fn print_row<S: AsRef<str>>(cells: &[S]) {
    println!("| {} |", cells.iter().map(S::as_ref).collect::<Vec<_>>().join(" | "));
}

/// Times the jobs, and prints each as a multiple of the first, which is called `unit`.
pub fn print_ratios(jobs: &mut [Job], rounds: usize, unit: &str) {
    let times = minima(jobs, rounds);
    print_header(&["Job", "ms", unit]);
    for (job, time) in jobs.iter().zip(&times) {
        print_row(&[
            job.name.clone(),
            format!("{:.1}", time * 1e3),
            format!("{:.2}", time / times[0]),
        ]);
    }
}
