//! Every kernel, on every back end that the machine has, against plain arithmetic.

use crate::{Backend, Buffer, Modulus, Plan, set_threads};
use std::sync::Mutex;

/// From the smallest prime with a plan to the largest one with long transforms.
const PRIMES: [u32; 6] = [17, 641, 65_537, 998_244_353, 1_073_479_681, 1_073_741_441];

fn on_each_backend<T>(make: impl Fn() -> T) -> Vec<T> {
    static SELECTION: Mutex<()> = Mutex::new(());
    let _held = SELECTION.lock().unwrap();
    let made = |backend: &Backend| {
        backend.select();
        make()
    };
    Backend::available().iter().rev().map(made).collect()
}

fn plans() -> Vec<Plan> {
    PRIMES.into_iter().flat_map(|p| on_each_backend(|| Plan::new(p).unwrap())).collect()
}

/// Random values below `bound`, and the largest value throughout.
fn samples(length: usize, bound: u32, rng: &mut fastrand::Rng) -> [Vec<u32>; 2] {
    [(0..length).map(|_| rng.u32(..bound)).collect(), vec![bound - 1; length]]
}

fn coefficient(a: &[u32], b: &[u32], k: usize, m: u32) -> u32 {
    let terms = (0..a.len().min(k + 1)).filter(|i| k - i < b.len());
    (terms.map(|i| a[i] as u128 * b[k - i] as u128).sum::<u128>() % m as u128) as u32
}

/// Every index of a short result, and the ends and a random few of a long one.
fn probes(length: usize, rng: &mut fastrand::Rng) -> Vec<usize> {
    if length <= 300 {
        return (0..length).collect();
    }
    [0, 1, length / 2, length - 1].into_iter().chain((0..24).map(|_| rng.usize(..length))).collect()
}

#[test]
fn the_fastest_back_end_comes_first() {
    let names: Vec<_> = Backend::available().iter().map(|backend| backend.name()).collect();
    println!("back ends: {names:?}");
    #[cfg(target_arch = "x86_64")]
    assert_eq!(
        names.contains(&"avx2"),
        is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
    );
    #[cfg(target_arch = "x86_64")]
    assert_eq!(names[0] == "avx512", is_x86_feature_detected!("avx512f"));
    assert_eq!(names[0] == "neon", cfg!(target_arch = "aarch64"));
    assert_eq!(names.last(), Some(&"portable"));
}

#[test]
fn only_suitable_primes_have_plans() {
    for n in 0..20_000u32 {
        let prime = n > 1 && (2..n).take_while(|d| d * d <= n).all(|d| n % d != 0);
        assert_eq!(Plan::new(n).is_some(), prime && n % 8 == 1, "{n}");
    }
    assert!(Plan::new(2_013_265_921).is_none());
    assert!(Plan::new(25_326_001).is_none());
    assert_eq!(Plan::new(998_244_353).unwrap().max_length(), 1 << 23);
}

#[test]
fn products_match_the_schoolbook() {
    let rng = &mut fastrand::Rng::with_seed(1);
    set_threads(2);
    for plan in plans() {
        let p = plan.modulus().value();
        for n in (1..=15).chain([18]).map(|k| 1 << k).filter(|&n| n <= plan.max_length()) {
            for (left, right) in [(n / 2, n / 2), (n / 2 + 1, n / 2), (n, 1), (n / 2, n / 4 + 1)] {
                for (a, b) in samples(left, 2 * p, rng).into_iter().zip(samples(right, 2 * p, rng))
                {
                    let mut out = vec![p - 1; left + right];
                    plan.add_product(&a, &b, &mut out, &mut Buffer::default());
                    let (mut square, mut copy) = (vec![1; left], vec![0; left]);
                    let half = &a[..left.div_ceil(2)];
                    plan.product(half, half, false, &mut square, &mut Buffer::default());
                    plan.add_product(half, &Vec::from(half), &mut copy, &mut Buffer::default());
                    assert_eq!(square, copy, "{p} {left}");
                    for k in probes(out.len(), rng) {
                        assert_eq!(
                            out[k],
                            (coefficient(&a, &b, k, p) + p - 1) % p,
                            "{p} {left} {right} {k}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn middle_sums_match_the_schoolbook() {
    let rng = &mut fastrand::Rng::with_seed(2);
    set_threads(2);
    for plan in plans() {
        let p = plan.modulus().value();
        for n in (3..=16).chain([18]).map(|k| 1 << k).filter(|&n| n <= plan.max_length()) {
            let spectrum = |values: &[u32]| {
                let mut out = vec![7; n];
                plan.transform(values, &mut out);
                out
            };
            for (a, w) in samples(n / 2, p, rng).into_iter().zip(samples(n, p, rng)) {
                let (block, window) = (spectrum(&a), spectrum(&w));
                let (mut low, high, mut joined) =
                    (spectrum(&w[..n / 2]), spectrum(&w[n / 2..]), vec![0; n]);
                plan.join(Some(&low), &high, &mut joined);
                plan.join(None, &high, &mut low);
                assert!(joined == window && low == window);
                for (count, length) in [(1, n / 2), (16, n / 2 - 1), (35, 3)] {
                    let mut out = vec![1; length];
                    plan.add_middle_products(
                        &vec![(&block[..], &window[..]); count],
                        &mut out,
                        &mut vec![0; n],
                    );
                    for t in probes(length, rng) {
                        let expected = (1 + count as u64
                            * coefficient(&a, &w, n / 2 + t, p) as u64)
                            % p as u64;
                        assert_eq!(out[t] as u64, expected, "{p} {n} {count} {t}");
                    }
                }
            }
        }
    }
}

#[test]
fn the_largest_spectra_do_not_overflow_a_sum() {
    for plan in plans() {
        // The constant −1 has p − 1 at every point, and x^(n/2) has it at half of them.
        let (p, n) = (plan.modulus().value(), plan.max_length().min(256));
        let (minus_one, mut shift, mut power) = (vec![p - 1; n], vec![0; n], vec![0; n / 2 + 1]);
        power[n / 2] = 1;
        plan.transform(&power, &mut shift);
        for count in [15, 16, 17, 64] {
            let mut out = vec![0; n / 2];
            plan.add_middle_products(
                &vec![(&minus_one[..], &shift[..]); count],
                &mut out,
                &mut vec![0; n],
            );
            assert_eq!(out[0], (p - count as u32 % p) % p);
            assert!(out[1..].iter().all(|&c| c == 0));
        }
    }
}

#[test]
fn direct_sums_work_for_every_modulus() {
    let rng = &mut fastrand::Rng::with_seed(3);
    for m in [1, 2, 10, 998_244_353, (1 << 30) - 1, 1 << 30, (1 << 30) + 1, 1 << 31, u32::MAX] {
        for modulus in on_each_backend(|| Modulus::new(m).unwrap()) {
            for terms in (0..40).chain([64, 301]) {
                for outputs in [0, 1, 4, 8, 9, 16, 37, 83] {
                    for (a, w) in
                        samples(terms, m, rng).into_iter().zip(samples(terms + outputs, m, rng))
                    {
                        let mut out = vec![m - 1; outputs];
                        modulus.add_middle(&[(&a, &w)], &mut out);
                        let mut thrice = vec![m - 1; outputs];
                        modulus.add_middle(&[(&a[..], &w[..]); 3], &mut thrice);
                        for (t, &sum) in out.iter().enumerate() {
                            let pair = (&a[..], &w[t + 1..]);
                            assert_eq!(modulus.dot(m - 1, [pair]), sum);
                            assert_eq!(modulus.dot(sum, [pair; 2]), thrice[t]);
                            assert_eq!(
                                sum as u64,
                                (coefficient(&a, &w, terms + t, m) as u64 + m as u64 - 1)
                                    % m as u64
                            );
                        }
                    }
                }
            }
            for x in [0, m as u64 - 1, m as u64, u64::MAX - 1, u64::MAX, rng.u64(..)] {
                assert_eq!(modulus.reduce(x) as u64, x % m as u64);
            }
        }
    }
}

#[test]
fn steps_on_slices_match_plain_arithmetic() {
    let rng = &mut fastrand::Rng::with_seed(4);
    for m in [1, 2, 10, 998_244_353, (1 << 30) - 1, 1 << 30, (1 << 30) + 1, u32::MAX] {
        for (modulus, n) in on_each_backend(|| Modulus::new(m).unwrap())
            .into_iter()
            .flat_map(|m| [0, 3, 8, 37].map(|n| (m, n)))
        {
            let ([x, y], own, factor) = (samples(n, u32::MAX, rng), rng.u32(..m), m - 1);
            let mut out = x.clone();
            modulus.combine(own, &[(&y, factor), (&x, 1 % m)], &mut out);
            for t in 0..n {
                let sum = x[t] as u128 * (own as u128 + 1) + y[t] as u128 * factor as u128;
                assert_eq!(out[t] as u128, sum % m as u128);
            }
            let wide: Vec<_> =
                (0..n).map(|t| rng.u64(..).max(u64::MAX * (t as u64 % 3 / 2))).collect();
            modulus.reduce_each(&wide, &mut out);
            assert!((0..n).all(|t| out[t] as u64 == wide[t] % m as u64));
            for (a, b) in samples(n, m, rng).into_iter().zip(samples(n, m, rng)) {
                let mut out = a.clone();
                modulus.multiply(&mut out, &b);
                assert!((0..n).all(|t| out[t] as u64 == a[t] as u64 * b[t] as u64 % m as u64));
            }
        }
    }
}

#[test]
fn buffers_that_share_pages_stay_apart() {
    let rng = &mut fastrand::Rng::with_seed(5);
    let mut held: Vec<(u32, Buffer)> = Vec::new();
    for mark in 1..120 {
        let mut buffer = Buffer::default();
        let words =
            buffer.resize([1, 1025, 3 << 15, (3 << 15) + 1, 1 << 18, 3 << 18][rng.usize(..6)]);
        assert!(words.as_ptr().addr() % 64 == 0 && words.iter().all(|&word| word == 0));
        words.fill(mark);
        held.push((mark, buffer));
        while held.len() > if mark == 119 { 0 } else { 30 } {
            let (mark, buffer) = held.swap_remove(rng.usize(..held.len()));
            assert!(buffer.iter().all(|&word| word == mark));
        }
    }
}
