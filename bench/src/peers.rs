//! Every modular job at 2²⁰, as a multiple of one offline product by a peer.

use crate::data::{N, P, is_exponential, is_product, operands};
use crate::jobs::{catalan, headline, online, ring, tfhe_product, unit};
use crate::measure::{Job, minima, print_header, print_row};
use ac_library::{Mod998244353, convolution::convolution_raw};
use relaxis::Result;
use relaxis::function::{
    offline,
    online::{Exp, Inv, Log},
};
use relaxis::product::Method;
use relaxis::ring::{Mod32, Mod64};
use relaxis_ntt::Backend;
use std::process::Command;

pub const MEMORY_FLAG: &str = "--memory-of-row";
const ROUNDS: usize = 15;

/// Rows are made one at a time, so that a process can measure the memory of just one.
const ROWS: [fn() -> Job; 14] = [
    unit,
    || product("Offline product by `ac-library-rs`", convolution_raw::<u32, Mod998244353>),
    our_product,
    || online("Semi-relaxed product", ring(), true, Method::Auto, N, 1),
    || online("Fully relaxed product", ring(), false, Method::Auto, N, 1),
    || catalan("Catalan through the series graph", N),
    || known("inv", offline::inv),
    || known("log", offline::log),
    || known("exp", offline::exp),
    || pushed("inv", Inv::new, Inv::push),
    || pushed("log", Log::new, Log::push),
    || pushed("exp", Exp::new, Exp::push),
    three_primes,
    five_primes,
];

fn three_primes() -> Job {
    online(
        "Fully relaxed mod 10⁹ + 7",
        Mod32::new(1_000_000_007).expect("a valid modulus"),
        false,
        Method::Auto,
        N,
        1,
    )
}

fn five_primes() -> Job {
    online(
        "Fully relaxed mod 2⁶¹ − 1",
        Mod64::new((1 << 61) - 1).expect("a valid modulus"),
        false,
        Method::Auto,
        N,
        1,
    )
}

fn our_product() -> Job {
    let ring = ring();
    product("Offline product", move |a, b| offline::product(&ring, a, b, 2 * N - 1))
}

/// A whole product, which must equal that of tfhe-ntt.
fn product(name: &str, multiply: impl Fn(&[u32], &[u32]) -> Vec<u32> + 'static) -> Job {
    let [a, b] = operands(P.into(), N);
    let check = |c: &[u32]| {
        let ([a, b], mut equal) = (operands(P.into(), N), false);
        tfhe_product()(&a, &b, &mut |expected| equal = *c == expected[..2 * N - 1]);
        equal
    };
    Job::new(name, Vec::new(), move |out| *out = multiply(&a, &b), check)
}

fn function(
    name: String,
    which: &'static str,
    work: impl Fn(&Mod32, &[u32], &mut Vec<u32>) + 'static,
) -> Job {
    let (ring, mut f) = (ring(), operands::<u32>(P.into(), N)[0].to_vec());
    f[0] = (which != "exp").into();
    let argument = f.clone();
    let check = move |g: &[u32]| match which {
        "inv" => {
            is_product(P.into(), &f, g, &(0..N).map(|k| u32::from(k == 0)).collect::<Vec<_>>())
        }
        "log" => is_exponential(g, &f),
        _ => is_exponential(&f, g),
    };
    Job::new(name, vec![1; N], move |out| work(&ring, &argument, out), check)
}

type Offline = fn(&Mod32, &[u32], usize) -> Result<Vec<u32>>;

fn known(which: &'static str, routine: Offline) -> Job {
    function(format!("{which} of a known series"), which, move |ring, f, out| {
        *out = routine(ring, f, N).expect("it exists")
    })
}

fn pushed<F>(
    which: &'static str,
    new: impl Fn(&Mod32) -> F + 'static,
    push: impl Fn(&mut F, u32) -> Result<u32> + 'static,
) -> Job {
    function(format!("{which} of an online input"), which, move |ring, f, out| {
        let mut function = new(ring);
        out.iter_mut().zip(f).for_each(|(g, &f)| *g = push(&mut function, f).expect("it exists"));
    })
}

pub fn report() {
    let mut jobs: Vec<Job> = ROWS.iter().map(|row| row()).collect();
    let main_jobs = || [our_product()].into_iter().chain(headline(N));
    for backend in &Backend::available()[1..] {
        backend.select();
        jobs.extend(main_jobs().map(|mut job| {
            job.name += &format!(", {} back end", backend.name());
            job
        }));
    }
    Backend::available()[0].select();
    jobs.extend(main_jobs().chain([three_primes(), five_primes()]).map(|job| job.on_threads(2)));

    let times = minima(&mut jobs, ROUNDS);
    print_header(&[&format!("Job, on {}", Backend::current().name()), "ms", "T", "Peak MiB"]);
    for (row, (job, time)) in jobs.iter().zip(&times).enumerate() {
        let memory = if row < ROWS.len() { memory_of(row) } else { String::new() };
        print_row(&[
            job.name.clone(),
            format!("{:.1}", time * 1e3),
            format!("{:.2}", time / times[0]),
            memory,
        ]);
    }
}

fn memory_of(row: usize) -> String {
    let child = std::env::current_exe()
        .and_then(|program| Command::new(program).args([MEMORY_FLAG, &row.to_string()]).output());
    String::from_utf8_lossy(&child.expect("the benchmark can start itself").stdout)
        .trim()
        .to_owned()
}

/// Prints how far one cold run of a row raises the resident memory, where Linux tells.
pub fn print_memory(row: &str) {
    let kibibytes = |field: &str| -> Option<f64> {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        status
            .lines()
            .find_map(|line| line.strip_prefix(field))?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    let row: usize = row.parse().expect("a row number");
    // The unit keeps its plan and buffers between runs, so for it they are counted too.
    let at_start =
        kibibytes("VmRSS:").map(|start| start + (2 * N * size_of::<u32>() / 1024) as f64);
    let mut job = ROWS[row]();
    let before = if row == 0 { at_start } else { kibibytes("VmRSS:") };
    job.run_unchecked();
    if let (Some(before), Some(peak)) = (before, kibibytes("VmHWM:")) {
        println!("{:.1}", (peak - before) / 1024.0);
    }
}
