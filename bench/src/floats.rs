//! Products of doubles at 2²⁰, as multiples of one offline product by realfft.

use crate::data::N;
use crate::measure::{Job, print_ratios};
use fft_convolver::TwoStageFFTConvolver;
use realfft::RealFftPlanner;
use relaxis::product::{Relaxed, SemiRelaxed};
use relaxis::ring::{Complex64, Complexes, Reals};
use std::rc::Rc;

type Operands = [Rc<[f64]>; 2];

/// Random values in [low, 1), the kernel's times `envelope` of the index.
fn operands(low: f64, envelope: fn(f64) -> f64) -> Operands {
    let mut rng = fastrand::Rng::with_seed(1);
    [|_| 1.0, envelope]
        .map(|scale| (0..N).map(|k| (low + (1.0 - low) * rng.f64()) * scale(k as f64)).collect())
}

/// Some outputs are checked against direct sums, relative to the sum of the terms' magnitudes.
fn job(
    name: &str,
    [a, b]: &Operands,
    mut work: impl FnMut(&[f64], &[f64], &mut [f64]) + 'static,
) -> Job {
    let (a, b, left, right) = (a.clone(), b.clone(), a.clone(), b.clone());
    let check = move |c: &[f64]| {
        (1..=32).map(|j| j * (N - 1) / 32).all(|k| {
            let terms = (0..=k).map(|i| left[i] * right[k - i]);
            (terms.clone().sum::<f64>() - c[k]).abs() <= 1e-10 * terms.map(f64::abs).sum::<f64>()
        })
    };
    Job::new(name, vec![1.0; N], move |out| work(&a, &b, out), check)
}

fn realfft_product(data: &Operands) -> Job {
    let mut planner = RealFftPlanner::<f64>::new();
    let (forward, inverse) = (planner.plan_fft_forward(2 * N), planner.plan_fft_inverse(2 * N));
    let (mut values, mut spectra) =
        (forward.make_input_vec(), [forward.make_output_vec(), forward.make_output_vec()]);
    let mut scratch =
        vec![Complex64::default(); forward.get_scratch_len().max(inverse.get_scratch_len())];
    job("F: offline product by `realfft`", data, move |a, b, out| {
        for (operand, spectrum) in [a, b].into_iter().zip(&mut spectra) {
            values[..N].copy_from_slice(operand);
            values[N..].fill(0.0);
            forward
                .process_with_scratch(&mut values, spectrum, &mut scratch)
                .expect("the lengths match");
        }
        let [left, right] = &mut spectra;
        left.iter_mut().zip(&*right).for_each(|(x, y)| *x *= y);
        inverse.process_with_scratch(left, &mut values, &mut scratch).expect("the lengths match");
        out.iter_mut().zip(&values).for_each(|(c, value)| *c = value * (0.5 / N as f64));
    })
}

fn semi(name: &str, ring: Reals, data: &Operands) -> Job {
    job(name, data, move |a, b, out| {
        let mut product = SemiRelaxed::new(&ring, b);
        out.iter_mut().zip(a).for_each(|(c, &a)| *c = product.push(a));
    })
}

fn steep(decay: &str, envelope: fn(f64) -> f64) -> Job {
    let name = format!("Semi-relaxed, accurate mode, mixed signs, kernel decaying as {decay}");
    semi(&name, Reals::new(), &operands(-1.0, envelope))
}

pub fn report() {
    let (signal, positive, decaying) =
        (operands(-1.0, |_| 1.0), operands(0.0, |_| 1.0), operands(0.0, |k| (k + 1.0).powf(-1.5)));
    let (reals, complexes) = (Reals::new(), Complexes::new());
    let mut jobs = [
        realfft_product(&signal),
        job("Semi-relaxed by `fft-convolver`, two-stage, block 16", &signal, |a, b, out| {
            let mut convolver = TwoStageFFTConvolver::default();
            convolver.init_default(16, b).expect("a valid block size");
            out.chunks_mut(1)
                .zip(a.chunks(1))
                .for_each(|(c, a)| convolver.process(a, c).expect("the lengths match"));
        }),
        semi("Semi-relaxed, fast mode", Reals::fast(), &signal),
        semi("Semi-relaxed, accurate mode, mixed signs", Reals::new(), &signal),
        semi("Semi-relaxed, accurate mode, one sign", Reals::new(), &positive),
        semi("Semi-relaxed, accurate mode, kernel decaying as k^−1.5", Reals::new(), &decaying),
        steep("k^−2.5", |k| (k + 1.0).powf(-2.5)),
        steep("k^−5", |k| (k + 1.0).powi(-5)),
        steep("k^−8", |k| (k + 1.0).powi(-8)),
        job("Fully relaxed, accurate mode", &positive, move |a, b, out| {
            let mut product = Relaxed::new(&reals);
            out.iter_mut().zip(a.iter().zip(b)).for_each(|(c, (&a, &b))| *c = product.push(a, b));
        }),
        job("Fully relaxed, complex, accurate mode", &positive, move |a, b, out| {
            let mut product = Relaxed::new(&complexes);
            let mut push =
                |a, b| product.push(Complex64::new(a, a), Complex64::new(b, -b)).re / 2.0;
            out.iter_mut().zip(a.iter().zip(b)).for_each(|(c, (&a, &b))| *c = push(a, b));
        }),
    ];
    print_ratios(&mut jobs, 5, "F");
}
