//! The accuracy of float products, and what becomes of values that are not finite.

use crate::suite::{Product, Shape, methods};
use fastrand::Rng;
use relaxis::product::{Method, SemiRelaxed};
use relaxis::ring::{Complex64, Complexes, Reals, Ring};

fn product<R: Ring>(
    ring: &R,
    shape: Shape,
    method: Method,
    a: &[R::Elem],
    b: &[R::Elem],
) -> Vec<R::Elem> {
    let mut product = Product::new(ring, shape, method, b);
    (0..a.len()).map(|k| product.push(k, a, b)).collect()
}

/// The products of output `k` that have no zero factor.
pub fn terms<'a>(a: &'a [f64], b: &'a [f64], k: usize) -> impl Iterator<Item = f64> + 'a {
    let pairs = b.iter().zip(a[..=k].iter().rev());
    pairs.filter(|(x, y)| **x != 0.0 && **y != 0.0).map(|(x, y)| x * y)
}

/// Sequences on which a plain transform loses the small outputs.
pub fn families(n: usize) -> Vec<(&'static str, Vec<f64>)> {
    let (rng, end) = (&mut Rng::with_seed(4), n as f64);
    let all = |term: &mut dyn FnMut(f64) -> f64| (0..n).map(|i| term(i as f64)).collect();
    let only = |wanted: bool, value: f64| if wanted { value } else { 0.0 };
    vec![
        ("decaying", all(&mut |i| (-600.0 * i / end).exp())),
        ("growing", all(&mut |i| (300.0 * i / end).exp())),
        ("underflowing", all(&mut |i| 0.7f64.powf(i))),
        ("power law", all(&mut |i| (i + 1.0).powi(-6))),
        ("negative", all(&mut |i| -i.powi(5))),
        ("bell", all(&mut |i| (-(50.0 * i / end - 25.0).powi(2)).exp())),
        ("lattice", all(&mut |i| only(i % 3.0 == 1.0, (-100.0 * i / end).exp() / i))),
        ("squares", all(&mut |i| only(i.sqrt().fract() == 0.0, 1.0))),
        ("interleaved", all(&mut |i| if i % 2.0 == 0.0 { 1.0 } else { 1e-30 })),
        ("box", all(&mut |i| only((end / 9.0..end / 5.0).contains(&i), 1e150))),
        ("wide", all(&mut |_| 10f64.powf(200.0 * rng.f64() - 100.0))),
        ("waves", all(&mut |i| (i / 50.0).cos() * (i + 1.0).powi(-3))),
    ]
}

/// Compares every `stride`-th output with its terms.
pub fn assert_accurate(case: &str, a: &[f64], b: &[f64], outputs: &[f64], stride: usize) {
    for (k, &found) in outputs.iter().enumerate().step_by(stride) {
        let (sum, size) =
            terms(a, b, k).fold((0.0, 0.0), |(sum, size), x| (sum + x, size + x.abs()));
        let underflow = if size == 0.0 && terms(a, b, k).count() == 0 { 0.0 } else { 1e-318 };
        assert!(
            (found - sum).abs() <= 1e-11 * size + underflow,
            "{case}: {k} is {found:e}, not {sum:e}"
        );
    }
}

#[test]
fn each_output_is_accurate_relative_to_its_own_terms() {
    let families = families(9000);
    for (x, (first, a)) in families.iter().enumerate() {
        for (y, (second, b)) in families.iter().enumerate() {
            let shape = if (x + y) % 2 == 0 { Shape::Semi } else { Shape::Full };
            let outputs = product(&Reals::new(), shape, Method::Auto, a, b);
            assert_accurate(&format!("{first} by {second}"), a, b, &outputs, 59);
        }
    }
}

#[test]
fn steep_kernels_keep_that_accuracy_on_noise_and_in_its_pauses() {
    let rng = &mut Rng::with_seed(7);
    // In a pause, nothing recent hides the errors of the large blocks.
    let pauses = [256..300, 2048..3500, 6144..6200, 8192..9000, 16_384..30_000];
    let loudness = |k: usize| if pauses.iter().any(|pause| pause.contains(&k)) { 0.0 } else { 1.0 };
    let a: Vec<f64> = (0..30_000).map(|k| loudness(k) * (rng.f64() - 0.5)).collect();
    for power in [2.5, 3.0, 4.0, 5.0, 6.5, 8.0, 12.0] {
        for (roughness, length) in [(0.0, a.len()), (2.0, a.len()), (0.0, 5000)] {
            let tap = |k: usize| (1.0 - roughness * rng.f64()) * (k as f64 + 1.0).powf(-power);
            let b: Vec<f64> = (0..length).map(tap).collect();
            let outputs = product(&Reals::new(), Shape::Semi, Method::Auto, &a, &b);
            assert_accurate(&format!("k^-{power}, {roughness}, {length}"), &a, &b, &outputs, 31);
        }
    }
}

#[test]
fn every_method_keeps_that_accuracy() {
    for (name, a) in families(2100) {
        for method in methods() {
            let outputs = product(&Reals::new(), Shape::Square, method, &a, &a);
            assert_accurate(&format!("{name}, {method}"), &a, &a, &outputs, 13);
        }
    }
}

#[test]
fn a_decaying_renewal_equation_keeps_its_digits() {
    // u = 1 + 0.8·W·u with w_j = 2^−j has u_k = 0.4·0.9^(k − 1).
    let kernel: Vec<f64> =
        (0..6000).map(|j| if j == 0 { 0.0 } else { 0.8 * 0.5f64.powi(j) }).collect();
    let mut renewal = SemiRelaxed::new(&Reals::new(), &kernel);
    renewal.push(1.0);
    for k in 1..6000 {
        let u = renewal.history();
        assert!((u / (0.4 * 0.9f64.powi(k - 1)) - 1.0).abs() < 1e-11, "{k}: {u:e}");
        renewal.push(u);
    }
}

#[test]
fn a_decaying_spiral_keeps_its_digits() {
    let spiral = |k: usize| Complex64::from_polar(0.9f64.powi(k as i32), k as f64 / 8.0);
    let a: Vec<_> = (0..6000).map(spiral).collect();
    for (k, z) in
        product(&Complexes::new(), Shape::Full, Method::Auto, &a, &a).into_iter().enumerate()
    {
        assert!((z - a[k] * (k + 1) as f64).norm() < 1e-11 * z.norm(), "{k}: {z:e}");
    }
}

#[test]
fn extreme_scales_do_not_overflow_a_transform() {
    let (a, b) = (vec![1e307; 1500], vec![1e-307; 1500]);
    for (ring, method) in [Reals::new(), Reals::fast()]
        .into_iter()
        .flat_map(|r| methods().into_iter().map(move |m| (r, m)))
    {
        assert_accurate(
            &format!("{ring:?} {method}"),
            &a,
            &b,
            &product(&ring, Shape::Full, method, &a, &b),
            7,
        );
    }
}

#[test]
fn nans_and_infinities_reach_only_their_own_outputs() {
    let rng = &mut Rng::with_seed(6);
    for round in 0..12 {
        let shape = [Shape::Semi, Shape::Full][round % 2];
        let mut sparse = |n| (0..n).map(|_| f64::from(rng.u8(..3)) * rng.f64()).collect::<Vec<_>>();
        let (mut a, mut b) = (sparse(1700), sparse(1700));
        b[600..].fill(0.0);
        for _ in 0..2 {
            let wild = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY][rng.usize(..3)];
            *if round % 3 == 0 { &mut b[rng.usize(200..600)] } else { &mut a[rng.usize(..900)] } =
                wild;
        }
        let expected: Vec<f64> = (0..a.len()).map(|k| terms(&a, &b, k).sum()).collect();
        let b = if shape == Shape::Semi { &b[..600] } else { &b };
        for ring in [Reals::new(), Reals::fast(), Reals::new().perturbed()] {
            for method in methods() {
                for (k, (x, y)) in
                    product(&ring, shape, method, &a, b).into_iter().zip(&expected).enumerate()
                {
                    let same = x == *y || (x - y).abs() < 1e-10 || (x.is_nan() && y.is_nan());
                    assert!(same, "{round} {ring:?} {method}: {k} is {x}, not {y}");
                }
            }
        }
    }
}

#[test]
fn a_perturbed_run_differs_just_where_terms_cancel() {
    // (1 + x)/(1 − x) times its inverse, scaled so that the terms are inexact.
    let series = |ratio: f64| {
        (0..3000).map(|k| if k == 0 { 0.1 } else { 0.2 * ratio.powi(k) }).collect::<Vec<_>>()
    };
    let agreements = |b: &[f64]| {
        let [x, y] = [Reals::new(), Reals::new().perturbed()]
            .map(|ring| product(&ring, Shape::Full, Method::Auto, &series(1.0), b));
        x.iter().zip(y).filter(|(x, y)| (*x - y).abs() < 1e-9 * x.abs()).count()
    };
    assert_eq!(agreements(&series(1.0)), 3000);
    assert!(agreements(&series(-1.0)) < 300);
}

#[test]
fn constants_have_their_principal_values() {
    let (reals, complexes) = (Reals::new(), Complexes::new());
    assert_eq!(
        [reals.root(&-8.0, 3), reals.root(&-4.0, 2), reals.log(&0.0)],
        [Some(-2.0), None, None]
    );
    assert_eq!((reals.inverse(&0.0), reals.perturbed().root(&9.0, 2)), (None, Some(3.0)));
    assert_eq!(complexes.root(&-Complex64::from(4.0), 2), Some(Complex64::new(0.0, 2.0)));
    let huge = Complex64::new(1e300, -1e300);
    assert_eq!(complexes.divide(&huge, &huge), Some(Complex64::ONE));
}
