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
}

fn random(rng: &mut Rng, depth: u32, unknowns: usize) -> Box<Tree> {
    let child = |rng: &mut Rng| random(rng, depth - 1, unknowns);
    Box::new(match rng.u32(..if depth == 0 { 3 } else { 12 }) {
        0 | 1 => Tree::Unknown(rng.usize(..unknowns)),
        2 => Tree::Known(rng.u64(..4), [1, 3, 40, 1000][rng.usize(..4)]),
        3 | 4 => Tree::Sum(child(rng), rng.i64(-2..3), child(rng)),
        5..=7 => Tree::Product(child(rng), child(rng)),
        8 => Tree::Exp(child(rng)),
        9 => Tree::Power(child(rng), rng.i64(-3..4), rng.u64(1..4)),
        10 => Tree::Stretch(child(rng), rng.i64(-2..3), rng.usize(1..4)),
        _ => Tree::Theta(child(rng)),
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

/// A_i = c_i + x·F_i(A) has one solution, so it is enough that the answer is a fixed point.
#[test]
fn recursive_systems_are_fixed_points_however_they_are_spelled() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (count, n) = (rng.usize(1..4), [20, 150, 150, 700][rng.usize(..4)]);
        let trees: Vec<_> = (0..count).map(|_| (rng.i64(0..3), random(rng, 3, count))).collect();
        let mut s = system();
        if rng.bool() {
            s.expect_length(rng.usize(..2 * n));
        }
        let (x, unknowns) = (s.x(), (0..count).map(|_| s.unknown("A")).collect::<Vec<_>>());
        for (&a, (constant, tree)) in unknowns.iter().zip(&trees) {
            let value = *constant + x * tree.build(&s, &unknowns);
            let unit = 1 + x * unknowns[0];
            match rng.u32(..6) {
                0 => s.equate(a * unit, value * unit),
                1 => s.define(a, (a + value) / 2),
                2 => s.equate(a.derivative(), value.derivative()).and(s.initial(
                    a,
                    0,
                    *constant as u32,
                )),
                _ => s.define(a, value),
            }
            .unwrap();
        }
        let found: Vec<_> = unknowns.iter().map(|&a| read(rng, &s, a, n)).collect();
        for (a, (constant, tree)) in found.iter().zip(&trees) {
            let mut expected = times_x(&tree.evaluate(&found));
            expected[0] = *constant as u32;
            assert!(*a == expected, "seed {seed}: {trees:?}");
        }
        let tree = random(rng, 3, count);
        assert!(
            terms(&s, tree.build(&s, &unknowns), n) == tree.evaluate(&found),
            "seed {seed}: {tree:?}"
        );
    }
}
