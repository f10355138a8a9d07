//! The slowest block of 64 samples under a kernel of 2²⁰ taps.

use crate::data::N;
use crate::measure::{print_header, print_row};
use fft_convolver::TwoStageFFTConvolver;
use relaxis::product::{Method, SemiRelaxed};
use relaxis::ring::Reals;
use std::time::Instant;

const BLOCK: usize = 64;
/// The input fills the kernel, and then goes on for as long again.
const STEPS: usize = 2 * N;
const ROUNDS: usize = 7;

type Filter = Box<dyn FnMut(&[f64], &mut [f64])>;
type Maker<'a> = &'a dyn Fn(&[f64]) -> Filter;

fn ours(ring: Reals, method: Method) -> impl Fn(&[f64]) -> Filter {
    move |kernel| {
        let mut product = SemiRelaxed::with_method(&ring, kernel, method);
        Box::new(move |a, out| out.iter_mut().zip(a).for_each(|(c, &a)| *c = product.push(a)))
    }
}

fn theirs(kernel: &[f64]) -> Filter {
    let mut convolver = TwoStageFFTConvolver::default();
    convolver.init_default(BLOCK, kernel).expect("a valid block size");
    Box::new(move |a, out| convolver.process(a, out).expect("the lengths match"))
}

/// The least times over the rounds, in seconds.
#[derive(Clone)]
struct Times {
    /// Of each block, which leaves out the system's interruptions.
    blocks: Vec<f64>,
    /// Of a round's slowest block, which keeps them.
    slowest: f64,
    /// Of a round, with the construction.
    total: f64,
}

pub fn report() {
    let mut rng = fastrand::Rng::with_seed(1);
    let [kernel, inputs] = [N, STEPS].map(|n| (0..n).map(|_| rng.f64() - 0.5).collect::<Vec<_>>());
    let jobs: [(&str, Maker); 4] = [
        ("`realtime`, fast mode", &ours(Reals::fast(), Method::Realtime)),
        ("`realtime`, accurate mode", &ours(Reals::new(), Method::Realtime)),
        ("`auto`, fast mode", &ours(Reals::fast(), Method::Auto)),
        ("`fft-convolver`, two-stage", &theirs),
    ];
    let never = f64::INFINITY;
    let mut best =
        vec![Times { blocks: vec![never; STEPS / BLOCK], slowest: never, total: never }; 4];
    let mut outputs = vec![1.0; STEPS];
    for _ in 0..ROUNDS {
        for ((name, make), best) in jobs.iter().zip(&mut best) {
            let (start, mut slowest) = (Instant::now(), 0.0);
            let mut filter = make(&kernel);
            let blocks = inputs.chunks(BLOCK).zip(outputs.chunks_mut(BLOCK));
            for ((a, out), best) in blocks.zip(&mut best.blocks) {
                let start = Instant::now();
                filter(a, out);
                let seconds = start.elapsed().as_secs_f64();
                (*best, slowest) = (best.min(seconds), seconds.max(slowest));
            }
            best.total = best.total.min(start.elapsed().as_secs_f64());
            best.slowest = best.slowest.min(slowest);
            for k in (1..=8).map(|j| j * (STEPS - 1) / 8) {
                let sum: f64 =
                    kernel.iter().zip(inputs[..=k].iter().rev()).map(|(b, a)| a * b).sum();
                assert!((outputs[k] - sum).abs() < 1e-9, "{name}: the result is wrong");
            }
        }
    }
    print_header(&[
        "Job",
        "Worst block, µs",
        "Ratio",
        "With interruptions, µs",
        "Ratio",
        "All, ms",
    ]);
    let worst = |times: &Times| [times.blocks.iter().copied().fold(0.0, f64::max), times.slowest];
    for ((name, _), times) in jobs.iter().zip(&best) {
        let mut cells = vec![name.to_string()];
        for (seconds, unit) in worst(times).into_iter().zip(worst(&best[0])) {
            cells.extend([format!("{:.0}", seconds * 1e6), format!("{:.1}", seconds / unit)]);
        }
        cells.push(format!("{:.0}", times.total * 1e3));
        print_row(&cells);
    }
}
