//! Banks and matrix kernels.

use fastrand::Rng;
use relaxis::ErrorKind;
use relaxis::modint::ModInts;
use relaxis::product::{Bank, Layout, Method, SemiRelaxed};
use relaxis::ring::{Mod32, Mod64, Ring};

pub const LAYOUTS: [Layout; 5] = [
    Layout::Shared(2),
    Layout::Shared(19),
    Layout::Channels(3),
    Layout::Channels(21),
    Layout::Matrix(2, 3),
];

pub fn entries(layout: Layout) -> usize {
    match layout {
        Layout::Shared(_) => 1,
        Layout::Matrix(p, q) => p * q,
        _ => layout.inputs(),
    }
}

fn column<E: Clone>(table: &[E], width: usize, index: usize) -> Vec<E> {
    table.iter().skip(index).step_by(width).cloned().collect()
}

/// Feeds the histories back, and compares with a scalar product for each entry.
fn check<R: Ring>(ring: &R, layout: Layout, method: Method, kernel: &[R::Elem], steps: usize) {
    let (q, p, case) = (layout.inputs(), layout.outputs(), format!("{ring:?} {layout:?} {method}"));
    let product = |entry| SemiRelaxed::new(ring, &column(kernel, entries(layout), entry));
    let mut terms: Vec<_> = match layout {
        Layout::Matrix(..) => (0..p * q).map(|e| (e / q, e % q, product(e))).collect(),
        _ => (0..p).map(|i| (i, i, product(i % entries(layout)))).collect(),
    };
    let mut bank = Bank::with_method(ring, kernel, layout, method).unwrap();
    let (mut all_inputs, mut all_outputs, mut found) = (vec![], vec![], vec![ring.one(); p]);
    for k in 0..steps {
        let mut expected = [(); 2].map(|()| vec![ring.zero(); p]);
        let inputs: Vec<_> =
            (0..q).map(|j| ring.sub(&found[j % p], &ring.integer((k + j + 2) as i64))).collect();
        for (i, j, product) in &mut terms {
            expected[0][*i] = ring.add(&expected[0][*i], &product.history());
            expected[1][*i] = ring.add(&expected[1][*i], &product.push(inputs[*j].clone()));
        }
        for _ in 0..k % 3 {
            bank.history(&mut found).unwrap();
            assert_eq!(found, expected[0], "{case}: history {k} of {}", kernel.len());
        }
        bank.push(&inputs, &mut found).unwrap();
        assert_eq!(found, expected[1], "{case}: output {k} of {}", kernel.len());
        all_inputs.extend(inputs);
        all_outputs.extend(found.iter().cloned());
    }
    let mut bank = Bank::with_method(ring, kernel, layout, method).unwrap();
    let mut found = vec![ring.zero(); steps * p];
    let (early, late) = found.split_at_mut(5 * p);
    bank.extend(&all_inputs[..5 * q], early).unwrap();
    bank.extend(&all_inputs[5 * q..], late).unwrap();
    assert!(found == all_outputs && bank.index() == steps, "{case}");
}

fn check_ring<R: Ring>(ring: &R, method: Method, lengths: &[usize]) {
    let rng = &mut Rng::with_seed(1);
    for (layout, &length) in LAYOUTS.into_iter().flat_map(|l| lengths.iter().map(move |n| (l, n))) {
        let kernel = (0..length * entries(layout)).map(|_| ring.integer(rng.i64(..)));
        check(ring, layout, method, &kernel.collect::<Vec<_>>(), (2 * length + 450).min(3500));
    }
}

#[test]
fn residues_agree_with_scalar_products() {
    let lengths = [0, 1, 2, 16, 17, 18, 128, 192, 193, 256, 513, 768, 3073];
    check_ring(&Mod32::new(998_244_353).unwrap(), Method::Auto, &lengths);
    for modulus in [1, 2, 97, 641, 1_000_000_007, u32::MAX] {
        check_ring(&Mod32::new(modulus).unwrap(), Method::Auto, &[40, 400]);
    }
    check_ring(&Mod64::new(1 << 64).unwrap(), Method::Auto, &[400]);
    check_ring(&ModInts::<998_244_353>::new(), Method::Auto, &[40]);
}

#[test]
fn every_method_runs_a_bank() {
    for &method in Method::ALL {
        check_ring(&Mod32::new(998_244_353).unwrap(), method, &[140]);
    }
}

#[test]
fn largest_residues_fit_their_primes_and_others_are_reduced() {
    for bits in [10, 25, 40, 55, 64] {
        let ring = Mod64::new(1 << bits).unwrap();
        let mut bank = Bank::new(&ring, &[u64::MAX; 512], Layout::Shared(8)).unwrap();
        let mut outputs = vec![0; 8 * 512];
        bank.extend(&[u64::MAX; 8 * 512], &mut outputs).unwrap();
        assert!(outputs.iter().zip(0..).all(|(&sum, at)| sum == at / 8 + 1), "{bits}");
    }
    // A prime just below 2³⁰ with transforms of its own.
    let ring = Mod32::new(1_073_479_681).unwrap();
    let (largest, mut outputs) = ([ring.integer(-1); 8 * 512], vec![0; 8 * 512]);
    Bank::new(&ring, &largest, Layout::Channels(8))
        .unwrap()
        .extend(&largest, &mut outputs)
        .unwrap();
    assert!(outputs.iter().zip(0..).all(|(&sum, at)| sum == at / 8 + 1));
    for layout in LAYOUTS {
        check(&ring, layout, Method::Auto, &vec![u32::MAX; 40 * entries(layout)], 99);
    }
}

#[test]
fn threads_change_no_output() {
    relaxis::set_threads(2);
    let (ring, rng) = (Mod32::new(998_244_353).unwrap(), &mut Rng::with_seed(2));
    let kernel: Vec<_> = (0..1000 * 400).map(|_| rng.u32(..)).collect();
    check(&ring, Layout::Channels(1000), Method::Auto, &kernel, 300);
}

#[test]
fn wrong_shapes_are_refused_and_push_nothing() {
    let ring = Mod32::new(7).unwrap();
    for (layout, kind, cause) in [
        (Layout::Channels(0), ErrorKind::InvalidArgument, "at least one input"),
        (Layout::Matrix(0, 3), ErrorKind::InvalidArgument, "at least one input"),
        (Layout::Matrix(2, 2), ErrorKind::InvalidArgument, "no multiple of 4"),
        (Layout::Matrix(usize::MAX, 2), ErrorKind::InvalidArgument, "no multiple"),
        (Layout::Shared(usize::MAX), ErrorKind::Limit, "the limit is 1048576"),
    ] {
        let error = Bank::new(&ring, &[1; 6], layout).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(cause), "{error}");
    }
    assert!(Bank::single(&ring, &[1], Layout::Shared(8)).is_err());
    let mut bank = Bank::new(&ring, &[1; 6], Layout::Matrix(2, 3)).unwrap();
    for (result, cause) in [
        (bank.push(&[1; 2], &mut [0; 2]), "expected 3 inputs, not 2"),
        (bank.push(&[1; 3], &mut [0; 3]), "expected 2 outputs, not 3"),
        (bank.history(&mut []), "expected 2 outputs, not 0"),
        (bank.extend(&[1; 4], &mut [0; 4]), "expected 6 inputs, not 4"),
        (bank.extend(&[1; 6], &mut [0; 2]), "expected 4 outputs, not 2"),
    ] {
        assert_eq!(result.unwrap_err().to_string(), cause);
    }
    assert_eq!(bank.index(), 0);
}

#[cfg(feature = "float")]
mod floats {
    use super::*;
    use crate::float::{assert_accurate, families, terms};
    use relaxis::ring::{Complex64, Complexes, Reals};

    fn table(columns: &[Vec<f64>]) -> Vec<f64> {
        (0..columns[0].len()).flat_map(|k| columns.iter().map(move |column| column[k])).collect()
    }

    fn run<R: Ring>(bank: relaxis::Result<Bank<R>>, inputs: &[R::Elem]) -> Vec<R::Elem> {
        let mut outputs = inputs.to_vec();
        bank.unwrap().extend(inputs, &mut outputs).unwrap();
        outputs
    }

    #[test]
    fn each_output_is_accurate_relative_to_its_own_terms() {
        let (names, mut series): (Vec<_>, Vec<_>) = families(3300).into_iter().unzip();
        let (width, inputs, a) = (names.len(), table(&series), series.clone());
        for turn in 0..width {
            let bank = Bank::new(&Reals::new(), &table(&series), Layout::Channels(width));
            let outputs = run(bank, &inputs);
            for i in 0..width {
                let case = format!("{} by {}", names[i], names[(i + turn) % width]);
                assert_accurate(&case, &a[i], &series[i], &column(&outputs, width, i), 37);
            }
            series.rotate_left(1);
        }
    }

    #[test]
    fn a_matrix_kernel_keeps_that_accuracy() {
        let series: Vec<_> = families(3300).into_iter().map(|family| family.1).collect();
        for four in series.windows(4) {
            let mut bank = Bank::new(&Reals::new(), &table(&four[..2]), Layout::Matrix(1, 2));
            let mut outputs = vec![0.0; 3300];
            bank.as_mut().unwrap().extend(&table(&four[2..]), &mut outputs).unwrap();
            for (k, found) in outputs.into_iter().enumerate().step_by(37) {
                let all = terms(&four[2], &four[0], k).chain(terms(&four[3], &four[1], k));
                let (sum, size) = all.fold((0.0, 0.0), |(sum, size), x| (sum + x, size + x.abs()));
                assert!((found - sum).abs() <= 1e-11 * size + 1e-318, "{k}: {found:e}, {sum:e}");
            }
        }
    }

    #[test]
    fn nans_infinities_and_huge_values_reach_only_their_own_outputs() {
        let rng = &mut Rng::with_seed(6);
        let mut sparse = |n| (0..n).map(|_| f64::from(rng.u8(..3)) * rng.f64()).collect::<Vec<_>>();
        let [mut a, mut b] = [2400, 500].map(|n| [(); 9].map(|()| sparse(n)));
        (a[0][7], a[1][300], a[1][1900], a[2][700]) =
            (f64::NAN, f64::INFINITY, f64::NAN, -1.0 / 0.0);
        (b[3][3], b[4][200]) = (f64::INFINITY, f64::NAN);
        (a[5], b[5]) = (vec![1e37; 2400], vec![1e-37; 500]);
        let (kernel, layout) = (table(&b), Layout::Channels(9));
        for (bank, tolerance) in [
            (Bank::new(&Reals::new(), &kernel, layout), 1e-10),
            (Bank::new(&Reals::fast(), &kernel, layout), 1e-10),
            (Bank::single(&Reals::fast(), &kernel, layout), 1e-3),
        ] {
            for (at, x) in run(bank, &table(&a)).into_iter().enumerate() {
                let y: f64 = terms(&a[at % 9], &b[at % 9], at / 9).sum();
                let same = x == y || (x - y).abs() < tolerance || (x.is_nan() && y.is_nan());
                assert!(same, "channel {}: {} is {x}, not {y}", at % 9, at / 9);
            }
        }
    }

    #[test]
    fn complex_channels_have_the_precision_of_their_mode() {
        let rng = &mut Rng::with_seed(7);
        let mut noise = |n| (0..9 * n).map(|_| Complex64::cis(7.0 * rng.f64())).collect::<Vec<_>>();
        let (a, b, layout) = (noise(1500), noise(600), Layout::Channels(9));
        for (bank, errors) in [
            (Bank::new(&Complexes::new(), &b, layout), 0.0..1e-12),
            (Bank::new(&Complexes::fast(), &b, layout), 0.0..1e-12),
            (Bank::single(&Complexes::fast(), &b, layout), 1e-7..2e-4),
        ] {
            let outputs = run(bank, &a);
            let error = |at: usize| {
                let terms = (0..600.min(at / 9 + 1)).map(|j| a[at - 9 * j] * b[9 * j + at % 9]);
                (outputs[at] - terms.sum::<Complex64>()).norm()
            };
            let worst = (0..a.len()).step_by(7).map(error).fold(0.0, f64::max);
            assert!(errors.contains(&worst) && outputs.iter().all(|z| z.is_finite()), "{worst:e}");
        }
        assert!(Bank::single(&Complexes::new(), &b, layout).is_err());
    }
}
