//! Truncated power series by the schoolbook, as an oracle. All slices have one length.

use crate::ring;
use relaxis::ring::Ring;

pub fn mul(a: &[u32], b: &[u32]) -> Vec<u32> {
    let sum = |k: usize| (0..=k).map(|i| u128::from(a[i]) * u128::from(b[k - i])).sum::<u128>();
    (0..a.len()).map(|k| (sum(k) % u128::from(crate::P)) as u32).collect()
}

pub fn combine(a: &[u32], factor: i64, b: &[u32]) -> Vec<u32> {
    let ring = ring();
    a.iter().zip(b).map(|(a, b)| ring.add(a, &ring.mul(&ring.integer(factor), b))).collect()
}

/// The g with g₀ = 1 and g_k = Σ weight(i, k)·f_i·g_(k−i) / k over 0 < i ≤ k.
fn recurrence(f: &[u32], weight: impl Fn(u64, u64) -> u64) -> Vec<u32> {
    let (ring, p) = (ring(), u64::from(crate::P));
    let mut g = vec![1];
    for k in 1..f.len() {
        let term = |i: usize| {
            weight(i as u64, k as u64) % p * u64::from(f[i]) % p * u64::from(g[k - i]) % p
        };
        let sum = (1..=k).map(term).sum::<u64>() % p;
        g.push(ring.divide(&(sum as u32), &(k as u32)).unwrap());
    }
    g
}

/// exp(f − f₀).
pub fn exp(f: &[u32]) -> Vec<u32> {
    recurrence(f, |i, _| i)
}

/// (1 + f − f₀)^(numerator/denominator).
pub fn pow(f: &[u32], numerator: i64, denominator: i64) -> Vec<u32> {
    let (ring, p) = (ring(), u64::from(crate::P));
    let exponent = ring.divide(&ring.integer(numerator), &ring.integer(denominator)).unwrap();
    recurrence(f, |i, k| (u64::from(exponent) + 1) * i + p - k)
}

pub fn compose(f: &[u32], g: &[u32]) -> Vec<u32> {
    f.iter().rev().fold(vec![0; g.len()], |sum, coefficient| {
        let mut sum = mul(&sum, g);
        sum[0] = ring().add(&sum[0], coefficient);
        sum
    })
}
