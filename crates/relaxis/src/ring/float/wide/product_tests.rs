//! Products of wide doubles, against sums of their terms.

use super::{Wide, WideReals};
use crate::product::offline::product_range;
use crate::product::{Relaxed, SemiRelaxed};
use crate::ring::Ring;
use fastrand::Rng;

/// Sequences of which no block is within the range of doubles, and two that are.
fn families(n: usize) -> Vec<(&'static str, Vec<Wide>)> {
    let (rng, end) = (&mut Rng::with_seed(7), n as f64);
    let all = |term: &mut dyn FnMut(f64) -> Wide| (0..n).map(|i| term(i as f64)).collect();
    let factorial = |i: f64| Wide::gamma(i + 1.0).unwrap();
    let only = |wanted: bool, value: Wide| if wanted { value } else { Wide::ZERO };
    vec![
        ("power law", all(&mut |i| (i + 1.0).powf(-2.5).into())),
        ("signal", all(&mut |_| (rng.f64() - 0.5).into())),
        ("geometric", all(&mut |i| Wide::exp(1.3 * i) / (i + 1.0).powf(1.5).into())),
        ("factorial", all(&mut |i| factorial(i))),
        ("Poisson", all(&mut |i| Wide::from(end / 3.0).powf(i) / factorial(i))),
        ("cosine", all(&mut |i| only(i % 2.0 == 0.0, Wide::from(1.0 - i % 4.0) / factorial(i)))),
        ("lattice", all(&mut |i| only(i % 7.0 == 3.0, Wide::ONE / factorial(i / 7.0)))),
        ("steep", all(&mut |i| Wide::exp(-1e7 * i * i))),
        ("box", all(&mut |i| only((end / 9.0..end / 5.0).contains(&i), Wide::exp(5e3 - i)))),
        ("hills", all(&mut |i| Wide::exp(900.0 * (i / 150.0).sin()))),
        ("interleaved", all(&mut |i| Wide::ONE / factorial(i * (i % 2.0)))),
        ("three strands", all(&mut |i| Wide::exp([0.0, -2.0, 0.7][i as usize % 3] * i))),
        ("scattered", all(&mut |_| Wide::new(rng.f64() - 0.5, rng.i64(-3000..3000)))),
    ]
}

/// The product in one of the three ways that the series graph has.
fn product(ring: &WideReals, way: usize, a: &[Wide], b: &[Wide]) -> Vec<Wide> {
    match way % 3 {
        0 => Relaxed::new(ring).extend(a.iter().copied().zip(b.iter().copied())),
        1 => SemiRelaxed::new(ring, b).extend(a.iter().copied()),
        _ => product_range(ring, a, b, 0..a.len()),
    }
}

/// Output `k`, and the sum of the magnitudes of its terms.
fn sums(a: &[Wide], b: &[Wide], k: usize) -> (Wide, Wide) {
    let pairs = b.iter().zip(a[..=k].iter().rev()).filter(|(x, y)| !x.is_zero() && !y.is_zero());
    pairs.map(|(&x, &y)| x * y).fold((Wide::ZERO, Wide::ZERO), |(s, m), x| (s + x, m + x.abs()))
}

#[test]
fn each_output_is_accurate_relative_to_its_own_terms_and_noise_is_in_proportion() {
    let families = families(4500);
    for (x, (first, a)) in families.iter().enumerate() {
        for (y, (second, b)) in families.iter().enumerate() {
            let plain = product(&WideReals::default(), x + 2 * y, a, b);
            let noisy = product(&WideReals::noisy(1), x + 2 * y, a, b);
            let (mut errors, mut noise) = (0.0, 0.0);
            for k in (1..a.len()).step_by(41) {
                let (sum, size) = sums(a, b, k);
                if size.is_zero() {
                    assert_eq!([plain[k], noisy[k]], [Wide::ZERO; 2], "{first} by {second}: {k}");
                    continue;
                }
                let [error, blur] = [plain[k], noisy[k]].map(|x| ((x - sum) / size).abs().to_f64());
                assert!(
                    error < 1e-11 && blur < 1e-6,
                    "{first} by {second}: {k}: {error:e} {blur:e}"
                );
                (errors, noise) = (errors + error, noise + blur / WideReals::GAIN);
            }
            // The errors include those of the plain sum, which may be larger.
            assert!(noise > errors / 20.0, "{first} by {second}: {noise:e} for {errors:e}");
        }
    }
}

#[test]
fn the_far_ends_of_a_bell_keep_their_digits() {
    for ring in [WideReals::default(), WideReals::noisy(3)] {
        let mut row = vec![Wide::ONE; 2];
        for _ in 0..12 {
            let (n, size) = (2 * row.len() - 2, 1 << 14);
            row.resize(size, Wide::ZERO);
            let stages = [0..255, 255..2046, 2046..size];
            row = stages
                .into_iter()
                .flat_map(|stage| product_range(&ring, &row, &row, stage))
                .collect();
            assert!(row.drain(n + 1..).all(Wide::is_zero));
            let mut binomial = Wide::ONE;
            for (k, &found) in row.iter().enumerate() {
                assert!(((found / binomial).to_f64() - 1.0).abs() < 1e-5, "{n}, {k}: {found:?}");
                binomial = binomial * ((n - k) as f64 / (k + 1) as f64).into();
            }
        }
    }
}

#[test]
fn nans_and_infinities_reach_only_their_own_outputs() {
    let rng = &mut Rng::with_seed(8);
    for round in 0..12 {
        let slope: i64 = [0, 9][round % 2];
        let mut sparse = |i: i64| Wide::new(f64::from(rng.u8(..3)) * rng.f64(), slope * i);
        let [mut a, mut b] = [(); 2].map(|()| (0..1200).map(&mut sparse).collect::<Vec<_>>());
        b[400..].fill(Wide::ZERO);
        let wild = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY][rng.usize(..3)].into();
        *if round < 6 { &mut b[rng.usize(..400)] } else { &mut a[rng.usize(..700)] } = wild;
        for ring in [WideReals::default(), WideReals::noisy(0)] {
            for (k, found) in product(&ring, round, &a, &b).into_iter().enumerate() {
                let sum = sums(&a, &b, k).0;
                let is_near = ((found / sum).to_f64() - 1.0).abs() < 1e-6;
                let are_nans = found.to_f64().is_nan() && sum.to_f64().is_nan();
                assert!(found == sum || is_near || are_nans, "{round}: {k}: {found:?}, {sum:?}");
            }
        }
    }
}

#[test]
fn noise_spares_what_is_exact_and_keeps_symmetries() {
    let ring = WideReals::noisy(2);
    let [three, tenth] = [ring.integer(3), ring.input(0.1.into())];
    let integers: Vec<_> = (0..100).map(|k| ring.integer(k * k - 700)).collect();
    let exact = product(&WideReals::default(), 0, &integers, &integers);
    assert_eq!(product(&ring, 0, &integers, &integers), exact);
    assert_eq!(ring.divide(&ring.mul(&three, &three), &ring.integer(-6)), Some((-1.5).into()));
    assert_eq!(ring.root(&Wide::new(27.0, -3003), 3), Some(Wide::new(3.0, -1001)));
    assert_eq!(ring.input((-0.2).into()), ring.mul(&tenth, &ring.integer(-2)));
    assert_eq!(ring.mul(&three, &-tenth), -ring.mul(&tenth, &three));
    assert_ne!(tenth, 0.1.into());
    // These all round to 1, and must not seem to be equal.
    let near_one = [1e-30, -1e-30, 2e-30, 3e-30].map(|x| ring.add(&Wide::ONE, &x.into()));
    assert!((1..4).all(|i| !near_one[..i].contains(&near_one[i])), "{near_one:?}");
}
