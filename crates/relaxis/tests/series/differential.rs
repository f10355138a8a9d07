//! Random equations, against a schoolbook evaluation of the same expressions.

use crate::{P, S, naive, ring, system, terms};
use fastrand::Rng;
use relaxis::ring::{Mod32, Ring};
use relaxis::series::System;

#[derive(Debug)]
enum Tree {
    Unknown(usize),
    Known(u64, usize),
    Sum(Box<Tree>, i64, Box<Tree>),
    Product(Box<Tree>, Box<Tree>),
    /// This and the next few apply to x times the operand, so that they always exist.
    Exp(Box<Tree>),
    Power(Box<Tree>, i64, u64),
    Stretch(Box<Tree>, i64, usize),
    Theta(Box<Tree>),
    Integral(Box<Tree>),
    Shift(Box<Tree>, usize),
    /// 1/(1 − x·f), and x·f at every power of x.
    Sequences(Box<Tree>),
    AtPowers(Box<Tree>),
}

fn random(rng: &mut Rng, depth: u32, unknowns: usize) -> Box<Tree> {
    let child = |rng: &mut Rng| random(rng, depth - 1, unknowns);
    Box::new(match rng.u32(..if depth == 0 { 3 } else { 17 }) {
        0 | 1 => Tree::Unknown(rng.usize(..unknowns)),
        2 => Tree::Known(rng.u64(..4), [1, 3, 40, 1000][rng.usize(..4)]),
        3 | 4 => Tree::Sum(child(rng), rng.i64(-2..3), child(rng)),
        5..=7 => Tree::Product(child(rng), child(rng)),
        8 => Tree::Exp(child(rng)),
        9 => Tree::Power(child(rng), rng.i64(-3..4), rng.u64(1..4)),
        10 => Tree::Stretch(child(rng), rng.i64(-2..3), rng.usize(1..4)),
        11 => Tree::Theta(child(rng)),
        12 => Tree::Integral(child(rng)),
        13 => Tree::Shift(child(rng), [1, 2, 7, 100, 1500][rng.usize(..5)]),
        14 => Tree::Sequences(child(rng)),
        15 => Tree::AtPowers(child(rng)),
        _ => Tree::Sum(
            Box::new(Tree::Product(child(rng), child(rng))),
            1,
            Box::new(Tree::Product(child(rng), child(rng))),
        ),
    })
}

fn known(seed: u64, len: usize) -> impl Iterator<Item = u32> {
    let mut rng = Rng::with_seed(seed);
    (0..len).map(move |k| if k < seed as usize / 2 { 0 } else { rng.u32(..P) })
}

impl Tree {
    fn build<'s>(&self, s: &'s System<Mod32>, unknowns: &[S<'s>]) -> S<'s> {
        let (x, build) = (s.x(), |tree: &Tree| tree.build(s, unknowns));
        match self {
            Self::Unknown(index) => unknowns[*index],
            Self::Known(seed, len) => s.polynomial(known(*seed, *len)),
            Self::Sum(a, factor, b) => build(a) + *factor * build(b),
            Self::Product(a, b) => build(a) * build(b),
            Self::Exp(a) => (x * build(a)).exp(),
            Self::Power(a, p, q) => (1 + x * build(a)).pow_ratio((*p).into(), *q, None),
            Self::Stretch(a, ratio, power) => build(a).compose(*ratio * x.pow(*power as i128)),
            Self::Theta(a) => x * build(a).derivative(),
            Self::Integral(a) => build(a).integral(),
            Self::Shift(a, power) => x.pow(*power as i128) * build(a),
            Self::Sequences(a) => 1 / (1 - x * build(a)),
            Self::AtPowers(a) => (x * build(a)).dirichlet(x / (1 - x)),
        }
    }

    fn evaluate(&self, unknowns: &[Vec<u32>]) -> Vec<u32> {
        let (ring, n) = (ring(), unknowns[0].len());
        let of = |tree: &Tree| tree.evaluate(unknowns);
        match self {
            Self::Unknown(index) => unknowns[*index].clone(),
            Self::Known(seed, len) => {
                known(*seed, *len).chain(std::iter::repeat(0)).take(n).collect()
            }
            Self::Sum(a, factor, b) => naive::combine(&of(a), *factor, &of(b)),
            Self::Product(a, b) => naive::mul(&of(a), &of(b)),
            Self::Exp(a) => naive::exp(&times_x(&of(a))),
            Self::Power(a, p, q) => naive::pow(&times_x(&of(a)), *p, *q as i64),
            Self::Stretch(a, ratio, power) => {
                let mut result = vec![0; n];
                for (k, (slot, value)) in result.iter_mut().step_by(*power).zip(of(a)).enumerate() {
                    *slot = ring.mul(&value, &ring.pow(&ring.integer(*ratio), k as u64));
                }
                result
            }
            Self::Theta(a) => (0..).zip(of(a)).map(|(k, value)| ring.mul(&k, &value)).collect(),
            Self::Integral(a) => times_x(
                &(1..).zip(of(a)).map(|(k, v)| ring.divide(&v, &k).unwrap()).collect::<Vec<_>>(),
            ),
            Self::Shift(a, power) => std::iter::repeat_n(0, *power).chain(of(a)).take(n).collect(),
            Self::Sequences(a) => {
                naive::pow(&times_x(&naive::combine(&vec![0; n], -1, &of(a))), -1, 1)
            }
            Self::AtPowers(a) => {
                let mut result = vec![0; n];
                for (k, value) in (1..n).zip(of(a)) {
                    result[k..].iter_mut().step_by(k).for_each(|sum| *sum = ring.add(sum, &value));
                }
                result
            }
        }
    }
}

fn times_x(f: &[u32]) -> Vec<u32> {
    [&[0], &f[..f.len() - 1]].concat()
}

/// Reads in pieces of random sizes, with or without a hint.
fn read(rng: &mut Rng, s: &System<Mod32>, series: S<'_>, n: usize) -> Vec<u32> {
    let (mut values, most) = (Vec::new(), [1, 40, n, n][rng.usize(..4)]);
    while values.len() < n {
        let end = n.min(values.len() + rng.usize(most.div_ceil(2)..=most));
        s.read_into(series, values.len()..end, &mut values).unwrap();
    }
    values
}

type Equations = Vec<(i64, Box<Tree>)>;

/// States A_i = c_i + x·F_i(A), which has one solution, in some spelling.
fn state<'s>(rng: &mut Rng, s: &'s System<Mod32>, trees: &Equations) -> Vec<S<'s>> {
    let (x, unknowns) = (s.x(), trees.iter().map(|_| s.unknown("A")).collect::<Vec<_>>());
    for (&a, (constant, tree)) in unknowns.iter().zip(trees) {
        let value = *constant + x * tree.build(s, &unknowns);
        let unit = 1 + x * unknowns[0];
        match rng.u32(..6) {
            0 => s.equate(a * unit, value * unit),
            1 => s.define(a, (a + value) / 2),
            2 => {
                s.equate(a.derivative(), value.derivative()).and(s.initial(a, 0, *constant as u32))
            }
            _ => s.define(a, value),
        }
        .unwrap();
    }
    unknowns
}

fn equations(rng: &mut Rng, depth: u32) -> Equations {
    let count = rng.usize(1..4);
    (0..count).map(|_| (rng.i64(0..3), random(rng, depth, count))).collect()
}

/// `RELAXIS_SEEDS=first..last` chooses other problems than the first `count`.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let Ok(text) = std::env::var("RELAXIS_SEEDS") else { return 0..count };
    let (first, last) = text.split_once("..").expect("a range of seeds");
    first.parse().unwrap()..last.parse().unwrap()
}

#[test]
fn recursive_systems_are_fixed_points_however_they_are_spelled() {
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let (trees, n) = (equations(rng, 3), [20, 150, 150, 700][rng.usize(..4)]);
        let mut s = system();
        // A long horizon has even the first hundreds of terms found in blocks.
        s.expect_length([0, rng.usize(..2 * n), 1 << 12, 1 << 16][rng.usize(..4)]);
        let unknowns = state(rng, &s, &trees);
        let found: Vec<_> = unknowns.iter().map(|&a| read(rng, &s, a, n)).collect();
        for (a, (constant, tree)) in found.iter().zip(&trees) {
            let mut expected = times_x(&tree.evaluate(&found));
            expected[0] = *constant as u32;
            assert!(*a == expected, "seed {seed}: {trees:?}");
        }
        let tree = random(rng, 3, trees.len());
        assert!(
            terms(&s, tree.build(&s, &unknowns), n) == tree.evaluate(&found),
            "seed {seed}: {tree:?}"
        );
    }
}

/// A rule reads one coefficient at a time, so what it reads runs in single steps.
#[test]
fn blocks_agree_with_single_steps_across_their_levels() {
    let mut in_blocks = 0;
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let (trees, n) = (equations(rng, 2), rng.usize(2100..6000));
        let (mut s, plain) = (system(), system());
        s.expect_length([0, n / 2, n, n, 1 << 16][rng.usize(..5)]);
        let (unknowns, others) = (state(rng, &s, &trees), state(rng, &plain, &trees));
        let tree = random(rng, 1, trees.len());
        let target = tree.build(&plain, &others).id();
        let expected = terms(&plain, plain.rule("steps", move |k, known| known.get(target, k)), n);
        assert!(read(rng, &s, tree.build(&s, &unknowns), n) == expected, "seed {seed}: {trees:?}");
        let last = trees.len() - 1;
        assert!(terms(&s, unknowns[last], n) == terms(&plain, others[last], n), "seed {seed}");
        in_blocks += usize::from(s.plan(unknowns[0]).unwrap().to_string().contains("blockwise"));
    }

    assert!(3 * in_blocks > seeds(60).count(), "only {in_blocks} run in blocks");
}
