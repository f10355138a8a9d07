//! The realtime method, at lengths where its transforms are sliced.

use crate::suite::{Product, Shape};
use fastrand::Rng;
use relaxis::product::{Method, SemiRelaxed};
use relaxis::ring::{Mod32, Mod64, Ring};

#[test]
fn long_products_agree_with_the_default_schedule() {
    let (ring, rng) = (Mod32::new(998_244_353).unwrap(), &mut Rng::with_seed(1));
    let [a, b] = [(); 2].map(|()| (0..300_000).map(|_| rng.u32(..)).collect::<Vec<_>>());
    let known = [4097, 4098, 32_800, 270_000].map(|length| (Shape::Semi, length));
    for (shape, length) in known.into_iter().chain([(Shape::Full, a.len())]) {
        let [mut realtime, mut auto] =
            [Method::Realtime, Method::Auto].map(|m| Product::new(&ring, shape, m, &b[..length]));
        for k in 0..a.len().min(4 * length) {
            assert_eq!(realtime.push(k, &a, &b), auto.push(k, &a, &b), "{length}: {k}");
        }
    }
}

/// Runs until the product has gone round all its stores, and returns the last output.
fn run_without_allocating<R: Ring>(ring: &R, length: usize) -> R::Elem {
    let rng = &mut Rng::with_seed(2);
    let mut noise = |n| (0..n).map(|_| ring.integer(rng.i64(-999..999))).collect::<Vec<_>>();
    let (kernel, inputs) = (noise(length), noise(4 * length + 1000));
    let (mut product, mut last) = (SemiRelaxed::with_method(ring, &kernel, Method::Realtime), None);
    let counted = allocation_counter::measure(|| {
        for a in &inputs {
            product.history();
            last = Some(product.push(a.clone()));
        }
    });
    assert_eq!((counted.count_total, counted.count_current), (0, 0), "{ring:?}, {length}");
    let terms = kernel.iter().zip(inputs.iter().rev()).map(|(b, a)| ring.mul(a, b));
    terms.fold(last.unwrap(), |rest, term| ring.sub(&rest, &term))
}

#[test]
fn a_push_allocates_nothing() {
    for length in [0, 100, 3000, 33_000] {
        assert_eq!(run_without_allocating(&Mod32::new(998_244_353).unwrap(), length), 0);
        #[cfg(feature = "float")]
        for ring in [relaxis::ring::Reals::new(), relaxis::ring::Reals::fast()] {
            assert!(run_without_allocating(&ring, length).abs() < 1e-5);
        }
    }
    assert_eq!(run_without_allocating(&Mod32::new(1_000_000_007).unwrap(), 5000), 0);
    assert_eq!(run_without_allocating(&Mod64::new(1 << 64).unwrap(), 5000), 0);
    #[cfg(feature = "float")]
    assert!(run_without_allocating(&relaxis::ring::Complexes::fast(), 5000).norm() < 1e-5);
}

#[cfg(feature = "float")]
#[test]
fn each_output_is_accurate_relative_to_its_own_terms() {
    let (ring, families) = (relaxis::ring::Reals::new(), crate::float::families(5000));
    for (x, (first, a)) in families.iter().enumerate() {
        for (y, (second, b)) in families.iter().enumerate() {
            let shape = if (x + y) % 3 == 0 { Shape::Full } else { Shape::Semi };
            let mut product = Product::new(&ring, shape, Method::Realtime, b);
            let outputs: Vec<_> = (0..a.len()).map(|k| product.push(k, a, b)).collect();
            crate::float::assert_accurate(&format!("{first} by {second}"), a, b, &outputs, 59);
        }
    }
}
