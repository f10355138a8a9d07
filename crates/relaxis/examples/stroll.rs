//! AtCoder ABC213 H, Stroll: the walks of length T from point 1 to itself, modulo 998244353.
//!
//! Reads N, M and T, then for each of M pairs its points a and b and the numbers p_1..p_T of
//! two-way roads of each length between them.

use relaxis::modint::{ModInt998244353 as Mint, SemiRelaxed};

fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    let mut numbers = text.split_whitespace().map(|word| word.parse::<usize>().unwrap());
    let mut next = || numbers.next().unwrap();
    let (points, pairs, length) = (next(), next(), next());
    let mut ways = Vec::new();
    for _ in 0..pairs {
        let (a, b) = (next() - 1, next() - 1);
        let roads: Vec<_> = (0..length).map(|_| Mint::new(next())).collect();
        ways.extend([(a, b), (b, a)].map(|(from, to)| (from, to, SemiRelaxed::new(&roads))));
    }
    // The walks of the current length that end at each point.
    let mut walks: Vec<_> = (0..points).map(|point| Mint::new(point == 0)).collect();
    for _ in 0..length {
        let mut longer = vec![Mint::new(0); points];
        for (from, to, product) in &mut ways {
            longer[*to] += product.push(walks[*from]);
        }
        walks = longer;
    }
    println!("{}", walks[0]);
}
