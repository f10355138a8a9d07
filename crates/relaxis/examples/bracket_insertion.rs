//! Codeforces 1782F, Bracket Insertion: n times, insert "()" with probability p = q/10⁴, or else
//! ")(", at a random place. Reads n and q, and prints the probability, modulo 998244353, that the
//! brackets match.
//!
//! f_b is the exponential generating function of the insertions into a gap of depth b that never
//! go below depth 0. Each needs both its neighbours, so all advance together.

use relaxis::modint::{ModInt998244353 as Mint, System};

fn main() -> relaxis::Result<()> {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    let mut numbers = text.split_whitespace().map(|word| word.parse::<usize>().unwrap());
    let mut next = || numbers.next().unwrap();
    let (n, p, s) = (next(), Mint::new(next()) / 10_000, System::new());
    let f: Vec<_> = (0..=n).map(|b| s.unknown(&format!("f_{b}"))).collect();
    // Nothing may go below depth 0, and n insertions never get past depth n.
    let at = |b: usize| f.get(b).copied().unwrap_or(s.integer(0));
    for (b, &here) in f.iter().enumerate() {
        let inside = p * at(b + 1) + (1 - p) * at(b.wrapping_sub(1));
        s.define(here, 1 + (here * here * inside).integral())?;
    }
    let scale: Mint = (1..=n).map(|k| Mint::new(k) / (2 * k - 1)).product();
    println!("{}", s.coefficients(f[0], n..n + 1)?[0] * scale);
    Ok(())
}
