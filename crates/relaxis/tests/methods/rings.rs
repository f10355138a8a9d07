//! The shared suite on the built-in rings.

use crate::suite::{Product, Shape, finite, methods, terms};
use relaxis::product::Method;
use relaxis::ring::{Mod32, Mod64, Ring};

fn mod32(modulus: u32, length: usize) {
    finite(Mod32::new(modulus).unwrap(), length, &|rng| rng.u32(..modulus));
}

#[test]
fn transform_primes() {
    mod32(998_244_353, 2100);
}

#[test]
fn primes_with_short_transforms() {
    mod32(641, 600);
    mod32(7681, 1100);
}

#[test]
fn other_32_bit_moduli() {
    for modulus in [1, 2, 6, 1 << 16, 1_000_000_007, u32::MAX] {
        mod32(modulus, 300);
    }
}

#[test]
fn moduli_up_to_64_bits() {
    for modulus in [1, 10, (1 << 61) - 1, 1_000_000_000_000_000_000, (1 << 64) - 1, 1 << 64] {
        finite(Mod64::new(modulus).unwrap(), 530, &|rng| rng.u128(..modulus) as u64);
    }
}

/// Products long enough for inner products that are nested themselves, at sampled outputs.
fn sample<R: Ring>(ring: &R, methods: &[Method], a: &[R::Elem], b: &[R::Elem]) {
    let samples: Vec<_> =
        (0..a.len()).rev().step_by(1021).map(|k| (k, terms(ring, a, b, k, 0..k + 1))).collect();
    for (&method, shape) in methods.iter().flat_map(|m| [(m, Shape::Semi), (m, Shape::Full)]) {
        let mut product = Product::new(ring, shape, method, b);
        let outputs: Vec<_> = (0..a.len()).map(|k| product.push(k, a, b)).collect();
        samples
            .iter()
            .for_each(|(k, sum)| assert_eq!(outputs[*k], *sum, "{ring:?} {method} {shape:?} {k}"));
    }
}

#[test]
fn long_products_agree_with_the_definition() {
    let rng = &mut fastrand::Rng::with_seed(8);
    let [a, b] = [(); 2].map(|()| (0..40_000).map(|_| rng.u32(..998_244_353)).collect::<Vec<_>>());
    let fast: Vec<_> = methods().into_iter().filter(|&method| method != Method::Naive).collect();
    sample(&Mod32::new(998_244_353).unwrap(), &fast, &a, &b);
}

#[test]
fn nested_sums_of_largest_residues_fit_their_primes() {
    // 256 blocks of 256 are more than one batch, and these widths leave no spare bit for them.
    for bits in [7, 22, 37, 52, 64] {
        let ring = Mod64::new(1 << bits).unwrap();
        let largest = vec![ring.integer(-1); 1 << 16];
        let mut product = Product::new(&ring, Shape::Semi, Method::nested(2).unwrap(), &largest);
        for k in 0..largest.len() {
            assert_eq!(
                product.push(k, &largest, &largest),
                ring.integer(k as i64 + 1),
                "{bits}: {k}"
            );
        }
    }
}

#[cfg(feature = "exact")]
mod exact {
    use crate::suite::Suite;
    use relaxis::ring::{Integers, Rationals, Ring};

    fn run<R: Ring>(ring: R, length: usize, random: &dyn Fn(&mut fastrand::Rng) -> R::Elem) {
        let largest = ring.sub(&ring.one(), &ring.pow(&ring.integer(2), 128));
        let feedback = &|x: &R::Elem| ring.integer(format!("{x:?}").bytes().map(i64::from).sum());
        Suite { ring: ring.clone(), length, random, largest, feedback, agree: &PartialEq::eq }
            .run();
    }

    #[test]
    fn integers() {
        run(Integers::new(), 270, &|rng| Integers::new().integer(rng.i64(..) >> rng.u32(..64)));
    }

    #[test]
    fn rationals() {
        let integer = |value| Rationals::new().integer(value);
        run(Rationals::new(), 135, &|rng| {
            Rationals::new().divide(&integer(rng.i64(-99..99)), &integer(rng.i64(1..9))).unwrap()
        });
    }
}

#[cfg(feature = "float")]
mod float {
    use crate::suite::Suite;
    use relaxis::ring::{Complex64, Complexes, Reals};

    #[test]
    fn reals() {
        for ring in [Reals::new(), Reals::fast(), Reals::new().perturbed()] {
            let (random, feedback) =
                (&|rng: &mut fastrand::Rng| rng.f64() - 0.5, &|x: &f64| x.sin());
            let agree = &|x: &f64, y: &f64| (x - y).abs() < 1e-11;
            Suite { ring, length: 1100, random, largest: -1.0, feedback, agree }.run();
        }
    }

    #[test]
    fn complexes() {
        for ring in [Complexes::new(), Complexes::fast(), Complexes::fast().perturbed()] {
            let random =
                &|rng: &mut fastrand::Rng| Complex64::new(rng.f64() - 0.5, rng.f64() - 0.5);
            let (largest, feedback) =
                (Complex64::new(-1.0, 1.0), &|z: &Complex64| Complex64::cis(z.re));
            let agree = &|x: &Complex64, y: &Complex64| (x - y).norm() < 1e-11;
            Suite { ring, length: 600, random, largest, feedback, agree }.run();
        }
    }
}
