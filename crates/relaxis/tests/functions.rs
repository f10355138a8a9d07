//! Online and offline functions against their definitions.

use relaxis::function::online::{Div, Exp, Inv, Linearised, Log, Pow, Sqrt};
use relaxis::function::{Differentiable, offline};
use relaxis::ring::{Mod32, Mod64, Ring};
use relaxis::{ErrorKind, Result};

const P: u32 = 998_244_353;
const LENGTHS: [usize; 14] = [1, 2, 3, 7, 8, 9, 63, 64, 65, 129, 700, 1023, 1025, 2500];

fn ring(modulus: u32) -> Mod32 {
    Mod32::new(modulus).unwrap()
}

/// A random series that begins with `start`.
fn series(ring: &Mod32, start: &[u32], n: usize) -> Vec<u32> {
    let mut rng = fastrand::Rng::with_seed(n as u64 + start.len() as u64);
    start
        .iter()
        .copied()
        .chain(std::iter::repeat_with(|| ring.reduce(rng.u32(..))))
        .take(n)
        .collect()
}

fn times(ring: &Mod32, a: &[u32], b: &[u32], n: usize) -> Vec<u32> {
    let mut sums = vec![0u128; n];
    for (i, &x) in a.iter().enumerate().take(n) {
        sums[i..].iter_mut().zip(b).for_each(|(sum, &y)| *sum += (x as u64 * y as u64) as u128);
    }
    sums.iter().map(|sum| (sum % ring.characteristic()) as u32).collect()
}

fn power(ring: &Mod32, f: &[u32], exponent: u64, n: usize) -> Vec<u32> {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(
        times(ring, &[1], &[1], n),
        |power, bit| {
            let square = times(ring, &power, &power, n);
            if exponent >> bit & 1 == 1 { times(ring, &square, f, n) } else { square }
        },
    )
}

fn rate(ring: &Mod32, f: &[u32]) -> Vec<u32> {
    f.iter().enumerate().map(|(k, value)| ring.mul(value, &ring.integer(k as i64))).collect()
}

fn pushed<T>(f: &[u32], mut push: impl FnMut(u32) -> Result<T>) -> Vec<T> {
    f.iter().map(|&value| push(value).unwrap()).collect()
}

fn online_power(ring: &Mod32, f: &[u32], numerator: i64, denominator: u64) -> Vec<u32> {
    let mut pow = Pow::new(ring, numerator, denominator).unwrap();
    pushed(f, |value| pow.push(value)).into_iter().flatten().collect()
}

#[test]
fn products_of_all_shapes() {
    for ring in [ring(P), ring(641), ring(u32::MAX)] {
        let mut workspace = offline::Workspace::new(&ring);
        for (left, right) in
            LENGTHS.into_iter().chain([0]).flat_map(|a| [0, 1, 64, 300, 1024].map(|b| (a, b)))
        {
            let (a, b) = (series(&ring, &[], left), series(&ring, &[7], right));
            let whole = times(&ring, &a, &b, left + right + 2);
            for n in [0, left, right, left + right + 2] {
                assert_eq!(
                    offline::product(&ring, &a, &b, n),
                    whole[..n],
                    "{ring:?} {left} {right} {n}"
                );
            }
            for start in [0, 1, right, left + right] {
                let mut out = vec![1; whole.len() - start];
                workspace.product_from(&a, &b, start, &mut out);
                assert_eq!(out, whole[start..], "{ring:?} {left} {right} {start}");
            }
            let middle = if right == 0 || right > left { &[][..] } else { &whole[right - 1..left] };
            assert_eq!(offline::middle_product(&ring, &b, &a), middle);
        }
    }
}

#[test]
fn squares_equal_products_of_copies() {
    for ring in [ring(P), ring(1_000_000_007)] {
        for length in LENGTHS {
            let (a, mut workspace) = (series(&ring, &[], length), offline::Workspace::new(&ring));
            let whole = times(&ring, &a, &a, 2 * length);
            for (start, end) in
                [(0, length), (0, 2 * length), (length / 3, length), (length / 2, 2 * length)]
            {
                let mut out = vec![1; end - start];
                workspace.product_from(&a, &a, start, &mut out);
                assert_eq!(out, whole[start..end], "{ring:?} {length} {start}");
            }
            let mut out = [1; 3];
            workspace.product_from(&a, &a, usize::MAX, &mut out);
            assert_eq!(out, [0; 3]);
        }
    }
}

#[test]
fn long_functions_agree_with_their_online_forms() {
    let (ring, n) = (ring(P), 40_001);
    let (f, g) = (series(&ring, &[1], n), series(&ring, &[0], n));
    let (mut inv, mut log, mut exp) = (Inv::new(&ring), Log::new(&ring), Exp::new(&ring));
    assert!(offline::inv(&ring, &f, n).unwrap() == pushed(&f, |value| inv.push(value)));
    assert!(offline::log(&ring, &f, n).unwrap() == pushed(&f, |value| log.push(value)));
    assert!(offline::exp(&ring, &g, n).unwrap() == pushed(&g, |value| exp.push(value)));
    let (f, e) = (series(&ring, &[0, 5], n), -715_051_129_791_443_637);
    assert!(
        offline::pow(&ring, &f[1..], e, 1, n - 1).unwrap() == online_power(&ring, &f[1..], e, 1)
    );
}

#[test]
fn values_above_the_modulus_are_reduced() {
    assert_eq!(offline::product(&ring(P), &[u32::MAX; 99], &[P + 1], 99), [u32::MAX % P; 99]);
    assert_eq!(offline::div(&ring(7), &[0, 8], &[7, 15, 6], 3).unwrap(), [1, 1, 1]);
    assert_eq!(Inv::new(&ring(7)).push(10).unwrap(), 5);
}

#[test]
fn quotients_multiply_back() {
    for (ring, n) in
        [ring(P), ring(1_000_000_000)].iter().flat_map(|ring| LENGTHS.map(|n| (ring, n)))
    {
        let (h, f) = (series(ring, &[], n), series(ring, &[3], n));
        for f in [&f[..], &f[..n.div_ceil(7)]] {
            assert_eq!(times(ring, &offline::div(ring, &h, f, n).unwrap(), f, n), h);
        }
        let (mut inv, mut div) = (Inv::new(ring), Div::new(ring));
        assert_eq!(pushed(&f, |value| inv.push(value)), offline::inv(ring, &f, n).unwrap());
        assert_eq!(div.push(0, 0), Ok(None));
        let quotient: Vec<_> =
            h.iter().zip(&f).map(|(&h, &f)| div.push(h, f).unwrap().unwrap()).collect();
        assert_eq!(times(ring, &quotient, &f, n), h);
    }
}

#[test]
fn exponentials_and_logarithms_solve_their_equations() {
    for (ring, n) in
        [ring(P), ring(1_000_000_007)].iter().flat_map(|ring| LENGTHS.map(|n| (ring, n)))
    {
        let f = series(ring, &[0], n);
        let g = offline::exp(ring, &f, n).unwrap();
        assert_eq!((g[0], rate(ring, &g)), (1, times(ring, &g, &rate(ring, &f), n)));
        assert_eq!(offline::log(ring, &g, n).unwrap(), f);
        let (mut exp, mut log) = (Exp::new(ring), Log::new(ring));
        assert_eq!(pushed(&f, |value| exp.push(value)), g);
        assert_eq!(pushed(&g, |value| log.push(value)), f);
    }
}

#[test]
fn integer_powers_need_no_inverse() {
    for (modulus, start) in
        [(P, &[2][..]), (P, &[0, 0, 5]), (5, &[2]), (12, &[0, 2]), (1, &[0]), (2, &[1])]
    {
        let (ring, n) = (ring(modulus), 150);
        let f = series(&ring, start, n);
        for exponent in [0, 1, 2, 3, 4, 5, 9, 60, P.into(), 10u64.pow(18), i64::MAX as u64] {
            let expected = power(&ring, &f, exponent, n);
            assert_eq!(
                offline::pow(&ring, &f, exponent as i64, 1, n).unwrap(),
                expected,
                "{modulus} {exponent}"
            );
            assert_eq!(
                online_power(&ring, &f, exponent as i64, 1),
                expected,
                "{modulus} {exponent}"
            );
        }
    }
}

#[test]
fn rational_powers_undo_integer_ones() {
    for (ring, n) in [(ring(P), 900), (ring(7), 100)] {
        let root = series(&ring, &[1], n);
        for (numerator, denominator) in
            [(1, 2), (-1, 2), (-1, 1), (-2, 1), (-7, 1), (1, 3), (5, 3), (-3, 4), (2, 1)]
        {
            let (f, mut expected) = (
                power(&ring, &root, denominator, n),
                power(&ring, &root, i64::unsigned_abs(numerator), n),
            );
            if numerator < 0 {
                expected = offline::inv(&ring, &expected, n).unwrap();
            }
            assert_eq!(
                offline::pow(&ring, &f, 3 * numerator, 3 * denominator, n).unwrap(),
                expected
            );
            assert_eq!(online_power(&ring, &f, numerator, denominator), expected);
        }
    }
}

#[test]
fn leading_zeros_delay_a_root() {
    let (ring, f) = (ring(P), [0, 0, 0, 0, 9, 6, 1, 0]);
    let mut sqrt = Sqrt::new(&ring);
    assert_eq!(
        pushed(&f, |value| sqrt.push(value)),
        [Some(0), None, Some(0), None, Some(3), Some(1), Some(0), Some(0)]
    );
    assert_eq!(offline::sqrt(&ring, &f, 5).unwrap(), [0, 0, 3, 1, 0]);
    assert_eq!(online_power(&ring, &f, 3, 2), [0, 0, 0, 0, 0, 0, 27, 27]);
}

/// Checks f(g) against Horner's rule at each length, and the reversion of g against that.
fn composes<R: Ring>(ring: &R, lengths: impl Iterator<Item = usize>) {
    let mut rng = fastrand::Rng::with_seed(9);
    for n in lengths {
        let [f, mut g] =
            [(); 2].map(|()| (0..n + 2).map(|_| ring.integer(rng.i64(..))).collect::<Vec<_>>());
        g[..2].clone_from_slice(&[ring.zero(), ring.integer(3)]);
        for (f, g) in [(&f[..], &g[..]), (&f[..n / 3], &g[..2 + n / 5])] {
            let horner = f.iter().rev().fold(vec![ring.zero(); n], |sum, coefficient| {
                let mut sum = offline::product(ring, &sum, g, n);
                sum[0] = coefficient.clone();
                sum
            });
            assert_eq!(offline::compose(ring, f, g, n).unwrap(), horner, "{ring:?} {n}");
            let x: Vec<_> = (0..n).map(|k| ring.integer((k == 1).into())).collect();
            let inverse = offline::revert(ring, g, n).unwrap();
            assert_eq!(offline::compose(ring, g, &inverse, n).unwrap(), x, "{ring:?} {n}");
        }
    }
}

#[test]
fn composition_is_horners_rule_and_reversion_undoes_it() {
    // Modulo 67 and 67², a reversion runs out of inverses at these lengths.
    for modulus in [P, 1, 10, 67, 67 * 67] {
        composes(&ring(modulus), (1..70).chain([127, 128, 129, 200]));
    }
    composes(&ring(P), [511, 513, 1024].into_iter());
    composes(&ring(1_000_000_007), [3, 128, 300].into_iter());
    composes(&Mod64::new((1 << 61) - 1).unwrap(), [3, 65, 200].into_iter());
}

#[cfg(feature = "exact")]
#[test]
fn rationals_compose_and_revert() {
    composes(&relaxis::ring::Rationals::new(), [1, 2, 5, 33].into_iter());
}

/// 1/(1 − g) is a composition too, and its terms here span sixty decades.
#[cfg(feature = "float")]
#[test]
fn a_composition_of_doubles_keeps_each_term_accurate() {
    let (ring, n) = (relaxis::ring::Reals::new(), 300);
    let composed = offline::compose(&ring, &vec![1.0; n], &[0.0, 1.0, 1.0], n).unwrap();
    let fibonacci = std::iter::successors(Some((1.0, 1.0)), |&(a, b)| Some((b, a + b)));
    assert!(composed.iter().zip(fibonacci).all(|(c, (term, _))| (c / term - 1.0).abs() < 1e-9));
}

#[test]
fn failures_name_their_cause_and_change_nothing() {
    let kind = |result: Result<Vec<u32>>| result.unwrap_err().kind();
    assert_eq!(kind(offline::inv(&ring(10), &[2, 1], 3)), ErrorKind::NotInvertible);
    assert_eq!(kind(offline::inv(&ring(10), &[], 3)), ErrorKind::NotInvertible);
    assert_eq!(kind(offline::inv(&ring(P), &[0, 1], 3)), ErrorKind::NotPowerSeries);
    assert_eq!(kind(offline::sqrt(&ring(P), &[0, 1], 3)), ErrorKind::NotPowerSeries);
    assert_eq!(kind(offline::sqrt(&ring(7), &[3, 1], 3)), ErrorKind::NotInRing);
    assert_eq!(kind(offline::sqrt(&ring(2), &[1, 1], 3)), ErrorKind::NotInvertible);
    assert_eq!(kind(offline::exp(&ring(P), &[1], 3)), ErrorKind::NotInRing);
    assert_eq!(kind(offline::log(&ring(P), &[], 3)), ErrorKind::NotInRing);
    assert_eq!(kind(offline::pow(&ring(P), &[1], 1, 0, 3)), ErrorKind::InvalidArgument);
    assert_eq!(kind(offline::compose(&ring(P), &[1], &[1], 3)), ErrorKind::InvalidArgument);
    assert_eq!(kind(offline::revert(&ring(P), &[0, 0, 1], 3)), ErrorKind::NotInvertible);
    assert_eq!(
        offline::exp(&ring(641), &series(&ring(641), &[0], 2000), 2000).unwrap_err().index(),
        Some(641)
    );

    let (mut inv, mut log) = (Inv::new(&ring(10)), Log::new(&ring(3)));
    assert!(inv.push(2).unwrap_err().to_string().contains("division by 2"));
    assert_eq!(pushed(&[3, 1, 0], |value| inv.push(value)), [7, 1, 3]);
    assert_eq!(pushed(&[1, 1, 0], |value| log.push(value)), [0, 1, 1]);
    assert_eq!(
        (log.push(0).unwrap_err().index(), log.push(1).unwrap_err().index()),
        (Some(3), Some(3))
    );
}

type Routine = fn(&Mod32, &[u32], usize) -> Result<Vec<u32>>;

struct Pair(Routine, Routine);

impl Differentiable<Mod32> for Pair {
    fn value(&self, ring: &Mod32, f: &[u32], n: usize) -> Result<Vec<u32>> {
        self.0(ring, f, n)
    }

    fn derivative(&self, ring: &Mod32, f: &[u32], n: usize) -> Result<Vec<u32>> {
        self.1(ring, f, n)
    }
}

fn agrees(function: Pair, start: u32, mut dedicated: impl FnMut(u32) -> Result<u32>) {
    let ring = ring(P);
    let mut linearised = Linearised::new(&ring, function);
    assert!(linearised.history().is_err());
    let mut g = linearised.push(start).unwrap();
    assert_eq!(g, dedicated(start).unwrap());
    for k in 1..1100 {
        let f = ring.add(&g, &k);
        let predicted =
            ring.add(&linearised.history().unwrap(), &ring.mul(&linearised.slope().unwrap(), &f));
        g = linearised.push(f).unwrap();
        assert_eq!((g, predicted), (dedicated(f).unwrap(), g));
    }
}

#[test]
fn linearised_functions_agree_with_the_dedicated_ones() {
    let minus_square: Routine =
        |ring, f, n| offline::div(ring, &[P - 1], &offline::product(ring, f, f, n), n);
    let (mut exp, mut log, mut inv) = (Exp::new(&ring(P)), Log::new(&ring(P)), Inv::new(&ring(P)));
    agrees(Pair(offline::exp, offline::exp), 0, |f| exp.push(f));
    agrees(Pair(offline::log, offline::inv), 1, |f| log.push(f));
    agrees(Pair(offline::inv, minus_square), 5, |f| inv.push(f));
}

#[test]
fn looking_ahead_does_not_fail_early() {
    let mut exp = Linearised::new(&ring(5), Pair(offline::exp, offline::exp));
    assert_eq!(pushed(&[0, 1, 0, 0, 0], |value| exp.push(value)), [1, 1, 3, 1, 4]);
    assert_eq!(exp.push(0).unwrap_err().index(), Some(5));
    assert!(Linearised::new(&ring(5), Pair(|_, _, _| Ok(vec![]), offline::exp)).push(0).is_err());
}
