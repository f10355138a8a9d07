//! The worked problems at full size, as whole processes.
//!
//! Their tests compare them with brute force at small sizes. Here an answer is checked where an
//! identity allows it, and otherwise only for its form.

use crate::data::{P, is_product, operands};
use crate::jobs::unit;
use crate::measure::{Job, print_ratios};
use crate::process;
use relaxis::ring::Complex64;

fn example<T: std::str::FromStr>(
    name: &str,
    size: &str,
    input: String,
    check: impl Fn(&[T]) -> bool + 'static,
) -> Job {
    let check = move |text: &str| {
        text.split_whitespace()
            .map(str::parse)
            .collect::<Result<Vec<T>, _>>()
            .is_ok_and(|values| check(&values))
    };
    process::job(&format!("`{name}`, {size}"), &format!("examples/{name}"), &[], input, check)
}

fn words(values: &[u32]) -> String {
    values.iter().map(|value| format!(" {value}")).collect()
}

fn known_kernel(n: usize) -> Job {
    let g = [&[0], &operands::<u32>(P.into(), n - 1)[0][..]].concat();
    let input = format!("{n}{}", words(&g[1..]));
    example("known_kernel", "n = 10⁶", input, move |f: &[u32]| {
        f.len() == n && is_product(P.into(), f, &g, &[&[0], &f[1..]].concat())
    })
}

fn abc315_ex(n: usize) -> Job {
    let [a, _] = operands::<u32>(P.into(), n);
    example("abc315_ex", "N = 2·10⁵", format!("{n}{}", words(&a)), move |f: &[u64]| {
        let (f, p) = ([&[1], f].concat(), u64::from(P));
        let prefixes = f.iter().scan(0, |sum, value| {
            *sum = (*sum + value) % p;
            Some(*sum)
        });
        let pairs: u64 =
            prefixes.zip(f[..n].iter().rev()).map(|(prefix, value)| prefix * value % p).sum();
        f[n..] == [pairs % p * u64::from(a[n - 1]) % p]
    })
}

/// With flights of any length, the paths number n!/((n/2)!)².
fn jetpack(n: u64) -> Job {
    const M: u64 = 1_000_000_007;
    let factorial = |n: u64| (1..=n).fold(1, |product, k| product * k % M);
    let check =
        move |count: &[u64]| count[0] * factorial(n / 2) % M * factorial(n / 2) % M == factorial(n);
    example("jetpack", "n = 10⁵", format!("{n} {}", n / 2), check)
}

pub fn report() {
    let residue = |values: &[u32]| matches!(values, [value] if *value < P);
    let near = |expected: f64, error: f64| {
        move |values: &[Complex64]| (values[0] - expected).norm() < error
    };
    let [roads, _] = operands::<u32>(100_000_000, 400_000);
    let pairs = roads.chunks(40_000).zip(1..).map(|(roads, a): (_, u32)| {
        format!(" {} {}{}", a.min(a % 10 + 1), a.max(a % 10 + 1), words(roads))
    });
    let mut jobs = [
        unit(),
        known_kernel(1_000_000),
        abc315_ex(200_000),
        example(
            "stroll",
            "10 points, 10 pairs, T = 4·10⁴",
            format!("10 10 40000{}", pairs.collect::<String>()),
            residue,
        ),
        example("bracket_insertion", "n = 500", "500 4000".into(), residue),
        example("bin", "n = 10⁶, K = 100", "1000000 100".into(), residue),
        jetpack(100_000),
        example("fractional", "10⁶ steps", "1000000".into(), near(0.427_583_576_155_807, 1e-9)),
        // J₁(20)/10.
        example("dyson", "10⁶ steps", "1000000 10 0".into(), near(0.006_683_312_417_585, 1e-9)),
    ];
    print_ratios(&mut jobs, 3, "T");
}
