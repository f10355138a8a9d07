//! Every modular job at 2²⁰, as a multiple of one offline product by a peer.

use crate::data::{N, P, is_exponential, is_product, operands};
use crate::jobs::{catalan, online, ring, tfhe_product, unit};
use crate::measure::{Job, minima, print_header, print_row};
use ac_library::{Mod998244353, convolution::convolution_raw};
use relaxis::Result;
use relaxis::function::{
    offline,
    online::{Exp, Inv, Log},
};
use relaxis::product::Method;
use relaxis::ring::{Mod32, Mod64, Ring};
use relaxis_ntt::Backend;
use std::process::Command;

pub const MEMORY_FLAG: &str = "--memory-of-row";
const ROUNDS: usize = 15;

/// Rows are made one at a time, so that a process can measure the memory of just one.
const ROWS: [fn() -> Job; 18] = [
    unit,
    || product("Offline product by `ac-library-rs`", convolution_raw::<u32, Mod998244353>),
    our_product,
    reusing_product,
    || online("Semi-relaxed product", ring(), true, Method::Auto, N, 1),
    || online("Fully relaxed product", ring(), false, Method::Auto, N, 1),
    || catalan("Catalan through the series graph", N),
    || known("inv", offline::inv),
    || known("log", offline::log),
    || known("exp", offline::exp),
    huge_power,
    composition,
    reversion,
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

fn reusing_product() -> Job {
    let ([a, b], mut workspace) = (operands(P.into(), N), offline::Workspace::new(&ring()));
    let work = move |out: &mut Vec<u32>| workspace.product(&a, &b, out);
    Job::new("Offline product, buffers reused", vec![1; 2 * N - 1], work, is_whole_product)
}

fn product(name: &str, multiply: impl Fn(&[u32], &[u32]) -> Vec<u32> + 'static) -> Job {
    let [a, b] = operands(P.into(), N);
    Job::new(name, Vec::new(), move |out| *out = multiply(&a, &b), is_whole_product)
}

/// Whether `c` equals the product of the operands by tfhe-ntt.
fn is_whole_product(c: &[u32]) -> bool {
    let ([a, b], mut equal) = (operands(P.into(), N), false);
    tfhe_product()(&a, &b, &mut |expected| equal = *c == expected[..2 * N - 1]);
    equal
}

/// The series of exp x. It is as dense as a random one, and what is made from it is easy to check.
fn exponential(n: usize) -> Vec<u32> {
    let (ring, mut terms) = (ring(), vec![1; n]);
    let factorial = (1..n as u32).fold(1, |product, k| ring.mul(&product, &k));
    terms[n - 1] = ring.inverse(&factorial).expect("n is below the prime");
    (1..n).rev().for_each(|k| terms[k - 1] = ring.mul(&terms[k], &(k as u32)));
    terms
}

fn huge_power() -> Job {
    const EXPONENT: i64 = 715_051_129_791_443_637;
    let (ring, f) = (ring(), exponential(N));
    let check = |g: &[u32]| {
        let slope = (EXPONENT % i64::from(P)) as u32;
        is_exponential(&(0..N).map(|k| slope * u32::from(k == 1)).collect::<Vec<_>>(), g)
    };
    let work =
        move |out: &mut _| *out = offline::pow(&ring, &f, EXPONENT, 1, N).expect("it exists");
    Job::new("A 60-bit power of a known series", Vec::new(), work, check)
}

fn composition() -> Job {
    let (ring, f, mut g) = (ring(), exponential(N / 8), operands(P.into(), N / 8)[0].to_vec());
    g[0] = 0;
    let inner = g.clone();
    let work = move |out: &mut _| *out = offline::compose(&ring, &f, &g, N / 8).expect("it exists");
    Job::new("Composition, n = 2¹⁷", Vec::new(), work, move |h| is_exponential(&inner, h))
}

/// The reversion g of x·exp x has g = x·exp(−g).
fn reversion() -> Job {
    let (ring, f) = (ring(), [vec![0], exponential(N / 8)].concat());
    let work = move |out: &mut _| *out = offline::revert(&ring, &f, N / 8).expect("it exists");
    let check = |g: &[u32]| {
        is_exponential(&g[..N / 8 - 1].iter().map(|c| (P - c) % P).collect::<Vec<_>>(), &g[1..])
    };
    Job::new("Reversion, n = 2¹⁷", Vec::new(), work, check)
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
    let times = minima(&mut jobs, ROUNDS);
    print_header(&[&format!("Job, on {}", Backend::current().name()), "ms", "T", "Peak MiB"]);
    for (row, (job, time)) in jobs.iter().zip(&times).enumerate() {
        print_row(&[
            job.name.clone(),
            format!("{:.1}", time * 1e3),
            format!("{:.2}", time / times[0]),
            memory_of(row),
        ]);
    }
}

/// Each of our rows on two threads, and on the portable back end, against its usual time.
pub fn report_threads() {
    let usual = Backend::current();
    let portable = *Backend::available().last().expect("there is a back end");
    print_header(&["Time, against one thread with vectors", "2 threads", "Portable back end"]);
    for (index, row) in ROWS.iter().enumerate().skip(2) {
        let mut jobs = vec![row(), row().on_threads(2)];
        // The fixed primes of the last two rows keep the back end that they first had.
        if index < ROWS.len() - 2 {
            portable.select();
            jobs.push(row());
            usual.select();
        }
        let times = minima(&mut jobs, 5);
        let cell =
            |job: usize| times.get(job).map_or(String::new(), |t| format!("{:.2}", t / times[0]));
        print_row(&[jobs[0].name.clone(), cell(1), cell(2)]);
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
