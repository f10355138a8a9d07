//! The contest examples, against their samples and against brute force.

use crate::{Builds, CRATES, FUNCTIONS, PRODUCTS};
use relaxis::modint::ModInt998244353 as Mint;
use std::fmt::Display;

fn example(name: &str, limit: usize) -> Builds {
    let builds = Builds::new(&format!("relaxis/examples/{name}"), &[], &["2021", "2024"]);
    builds.fits(limit);
    builds
}

fn line(values: &[impl Display]) -> String {
    values.iter().map(|value| value.to_string()).collect::<Vec<_>>().join(" ")
}

fn random(seed: u64, count: usize) -> Vec<Mint> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| Mint::new(rng.u32(..))).collect()
}

#[test]
fn the_manual_shows_the_examples_as_they_are() {
    let read = |path: &str| std::fs::read_to_string(format!("{CRATES}/{path}")).unwrap();
    for name in ["abc315_ex", "bracket_insertion"] {
        let text = read(&format!("relaxis/examples/{name}.rs"));
        assert!(
            read("../docs/contests.md").contains(&text[text.find("use ").unwrap()..]),
            "{name}"
        );
    }
}

#[test]
fn abc315_ex() {
    let builds = example("abc315_ex", PRODUCTS);
    assert_eq!(builds.answer("5  1 2 3 4 5"), "1 6 48 496 6240");
    assert_eq!(builds.answer("3  12345 678901 2345678"), "12345 790834943 85679169");
    let (a, mut f) = (random(1, 300), vec![Mint::new(1)]);
    for n in 1..=a.len() {
        let pairs = (0..n).flat_map(|i| (0..n - i).map(move |j| (i, j)));
        f.push(pairs.map(|(i, j)| f[i] * f[j]).sum::<Mint>() * a[n - 1]);
    }
    assert_eq!(builds.answer(&format!("300 {}", line(&a))), line(&f[1..]));
}

#[test]
fn bin() {
    let builds = example("bin", PRODUCTS);
    for (n, trees) in (1..).zip([1, 1, 1, 2, 3, 6, 11, 24, 47, 103]) {
        assert_eq!(builds.answer(&format!("{n} 0")), trees.to_string());
    }
    for slack in [0, 1, 2, 7, 100] {
        let mut d = vec![Mint::new(0), Mint::new(1)];
        for n in 2..=600 {
            let splits = (1..n).filter(|left| *left <= n - left + slack);
            d.push(splits.map(|left| d[left] * d[n - left]).sum());
        }
        assert_eq!(builds.answer(&format!("600 {slack}")), d[600].to_string());
    }
}

#[test]
fn bracket_insertion() {
    /// The probability that the brackets, as steps ±1, match after `left` more insertions.
    fn chance(p: Mint, steps: &[i32], left: usize) -> Mint {
        if left == 0 {
            return (0..steps.len()).all(|end| steps[..end].iter().sum::<i32>() >= 0).into();
        }
        let mut sum = Mint::new(0);
        for place in 0..=steps.len() {
            for (pair, weight) in [([1, -1], p), ([-1, 1], 1 - p)] {
                let longer = [&steps[..place], &pair, &steps[place..]].concat();
                sum += weight * chance(p, &longer, left - 1);
            }
        }
        sum / (steps.len() + 1)
    }
    let builds = example("bracket_insertion", PRODUCTS);
    for (text, answer) in
        [("1 7500", "249561089"), ("2 6000", "519087064"), ("5 4000", "119387743")]
    {
        assert_eq!(builds.answer(text), answer);
    }
    for (n, q) in (0..=5).flat_map(|n| [(n, 0), (n, 1234), (n, 10_000)]) {
        let expected = chance(Mint::new(q) / 10_000, &[], n);
        assert_eq!(builds.answer(&format!("{n} {q}")), expected.to_string());
    }
}

#[test]
fn jetpack() {
    let builds = example("jetpack", FUNCTIONS);
    assert_eq!(builds.answer("10 2"), "169");
    for (n, k) in (0..=14).flat_map(|n| (0..=8).map(move |k| (n, k))) {
        let is_allowed = |ups: &u32| {
            let end = (0..n).try_fold((0usize, 0), |(y, flown), step| {
                let next = if ups >> step & 1 == 1 { y + 1 } else { y.saturating_sub(1) };
                let flown = if y == 0 { next } else { flown + 1 };
                (flown <= 2 * k).then_some((next, flown))
            });
            matches!(end, Some((0, _)))
        };
        let paths = (0..1 << n).filter(is_allowed).count();
        assert_eq!(builds.answer(&format!("{n} {k}")), paths.to_string(), "{n} {k}");
    }
}

#[test]
fn known_kernel() {
    let builds = example("known_kernel", PRODUCTS);
    assert_eq!(builds.answer("4  3 1 2"), "1 3 10 35");
    let (g, mut f) = (random(1, 1500), vec![Mint::new(1)]);
    for k in 1..g.len() {
        f.push((0..k).map(|i| f[i] * g[k - i]).sum());
    }
    assert_eq!(builds.answer(&format!("1500 {}", line(&g[1..]))), line(&f));
}

#[test]
fn stroll() {
    let builds = example("stroll", PRODUCTS);
    assert_eq!(builds.answer("3 2 2  1 2  1 0  1 3  2 0"), "5");
    assert_eq!(builds.answer("2 1 5  1 2  31415 92653 58979 32384 62643"), "844557977");
    let roads = [(0, 1), (0, 2), (1, 2), (2, 3)].map(|(a, b)| (a, b, random((a + b) as u64, 401)));
    let mut walks = vec![[1, 0, 0, 0].map(Mint::new)];
    for t in 1..=400 {
        let mut ending = [Mint::new(0); 4];
        for ((a, b, p), d) in roads.iter().flat_map(|road| (1..=t).map(move |d| (road, d))) {
            for (from, to) in [(*a, *b), (*b, *a)] {
                ending[to] += walks[t - d][from] * p[d];
            }
        }
        walks.push(ending);
    }
    let roads = roads.map(|(a, b, p)| format!("{} {} {}", a + 1, b + 1, line(&p[1..])));
    assert_eq!(builds.answer(&format!("4 4 400 {}", line(&roads))), walks[400][0].to_string());
}
