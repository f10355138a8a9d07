//! AtCoder ABC213 H, Stroll: the walks of length T from point 1 to itself, modulo 998244353.
//!
//! Reads N, M and T, then for each of M pairs its points a and b and the numbers p_1..p_T of
//! two-way roads of each length between them.

mod common;

use common::{Input, Result};
use relaxis::product::SemiRelaxed;
use relaxis::ring::{Mod32, Ring};

/// Two points, counted from 0, and how many roads of each length from 0 join them.
type Roads = (usize, usize, Vec<u32>);

fn solve(points: usize, roads: &[Roads], length: usize) -> Result<u32> {
    let ring = Mod32::new(998_244_353)?;
    let ways = roads.iter().flat_map(|(a, b, counts)| [(*a, *b, counts), (*b, *a, counts)]);
    let mut ways: Vec<_> =
        ways.map(|(from, to, p)| (from, to, SemiRelaxed::new(&ring, p))).collect();
    // The walks of the current length that end at each point.
    let mut walks = vec![0; points];
    walks[0] = 1;
    for _ in 0..length {
        let mut longer = vec![0; points];
        for (from, to, product) in &mut ways {
            product.push(walks[*from]);
            longer[*to] = ring.add(&longer[*to], &product.history());
        }
        walks = longer;
    }
    Ok(walks[0])
}

fn program(input: &mut Input) -> Result<String> {
    let (points, pairs, length): (u16, usize, usize) =
        (input.next("N")?, input.next("M")?, input.next("T")?);
    let point = |label: u16| {
        let index = (1..=points).contains(&label).then(|| usize::from(label - 1));
        index.ok_or(format!("there is no point {label}"))
    };
    point(1)?;
    let mut roads = Vec::new();
    for _ in 0..pairs {
        let (a, b) = (point(input.next("a")?)?, point(input.next("b")?)?);
        let counts = (0..=length).map(|d| if d == 0 { Ok(0) } else { input.next("p") });
        roads.push((a, b, counts.collect::<Result<_>>()?));
    }
    Ok(solve(points.into(), &roads, length)?.to_string())
}

fn main() -> std::process::ExitCode {
    common::main(program)
}

#[test]
fn gives_the_listed_values() {
    assert_eq!(common::answer(program, "3 2 2  1 2  1 0  1 3  2 0").unwrap(), "5");
    let answer = common::answer(program, "2 1 5  1 2  31415 92653 58979 32384 62643").unwrap();
    assert_eq!(answer, "844557977");
}

#[test]
fn agrees_with_trying_every_last_road() {
    let (rng, length) = (&mut fastrand::Rng::with_seed(1), 400);
    let mut counts = || (0..=length).map(|_| rng.u32(..998_244_353)).collect::<Vec<_>>();
    let roads = [(0, 1), (0, 2), (1, 2), (2, 3)].map(|(a, b)| (a, b, counts()));
    let mut walks = vec![[1u64, 0, 0, 0]];
    for t in 1..=length {
        let mut ending = [0; 4];
        for ((a, b, p), d) in roads.iter().flat_map(|road| (1..=t).map(move |d| (road, d))) {
            for (from, to) in [(*a, *b), (*b, *a)] {
                ending[to] = (ending[to] + walks[t - d][from] * u64::from(p[d])) % 998_244_353;
            }
        }
        walks.push(ending);
    }
    assert_eq!(u64::from(solve(4, &roads, length).unwrap()), walks[length][0]);
}
