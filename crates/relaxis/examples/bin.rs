//! Bin, from Gennady Korotkevich Contest 5: the full binary trees with n leaves in which no left
//! subtree has more than K leaves beyond its right one, modulo 998244353. Reads n and K.
//!
//! D_n = Σ D_j·D_(n−j) over 1 ≤ j ≤ (n + K)/2, which is half of a square and a band of width K.

use relaxis::modint::{ModInt998244353 as Mint, Square};

fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    let mut numbers = text.split_whitespace().map(|word| word.parse::<usize>().unwrap());
    let mut next = || numbers.next().unwrap();
    let (n, slack, half) = (next(), next(), Mint::new(2).inv());
    let (mut square, mut d) = (Square::new(), vec![Mint::new(0), Mint::new(1)]);
    square.extend(d.clone());
    for k in 2..=n {
        let term = |j: usize| d[j] * d[k - j];
        let middle = if k % 2 == 0 { term(k / 2) } else { Mint::new(0) };
        let band: Mint = (k / 2 + 1..k.min((k + slack) / 2 + 1)).map(term).sum();
        d.push((square.history() + middle) * half + band);
        square.push(d[k]);
    }
    println!("{}", d[n]);
}
