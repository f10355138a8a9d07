//! Inputs, and checks that share no code with the library.

use std::rc::Rc;

pub const P: u32 = 998_244_353;
pub const N: usize = 1 << 20;

/// A residue in a machine word.
pub trait Word: Copy + Into<u64> + TryFrom<u64> + PartialEq + From<u8> + 'static {}
impl Word for u32 {}
impl Word for u64 {}

/// Two random series.
pub fn operands<T: Word>(modulus: u64, n: usize) -> [Rc<[T]>; 2] {
    let mut rng = fastrand::Rng::with_seed(modulus);
    [(); 2].map(|()| {
        (0..n).map(|_| T::try_from(rng.u64(..modulus)).ok().expect("the word holds it")).collect()
    })
}

/// Whether `c` is the start of a·b. Both sides are evaluated at one arbitrary point, so a wrong
/// `c` passes with a chance of about `c.len()` in `modulus`.
pub fn is_product<T: Word>(modulus: u64, a: &[T], b: &[T], c: &[T]) -> bool {
    let (m, point) = (u128::from(modulus), u128::from(0x9E37_79B9_7F4A_7C15 % modulus));
    let terms = |f: &[T]| -> Vec<u128> {
        let powers = std::iter::successors(Some(1), |power| Some(power * point % m));
        f.iter()
            .zip(powers)
            .take(c.len())
            .map(|(&value, power)| u128::from(value.into()) * power % m)
            .collect()
    };
    let mut prefixes = terms(b);
    (1..prefixes.len()).for_each(|j| prefixes[j] = (prefixes[j] + prefixes[j - 1]) % m);
    let pairs = terms(a)
        .into_iter()
        .enumerate()
        .map(|(i, term)| term * prefixes[(c.len() - 1 - i).min(prefixes.len() - 1)] % m);
    !c.is_empty() && pairs.sum::<u128>() % m == terms(c).iter().sum::<u128>() % m
}

/// Whether `g` is exp f modulo P, by x·g′ = g·x·f′.
pub fn is_exponential(f: &[u32], g: &[u32]) -> bool {
    let rate = |f: &[u32]| -> Vec<u32> {
        f.iter().zip(0..).map(|(&c, k)| (u64::from(c) * k % u64::from(P)) as u32).collect()
    };
    (f.len(), f[0], g[0]) == (g.len(), 0, 1) && is_product(P.into(), g, &rate(f), &rate(g))
}

/// Whether these are the first `n` Catalan numbers modulo P, by (k + 2)·C_(k+1) = (4k + 2)·C_k.
pub fn are_catalan(c: &[u32], n: usize) -> bool {
    let step = |(pair, k): (&[u32], u64)| {
        (k + 2) * u64::from(pair[1]) % u64::from(P)
            == (4 * k + 2) * u64::from(pair[0]) % u64::from(P)
    };
    c.len() == n && c[0] == 1 && c.windows(2).zip(0..).all(step)
}
