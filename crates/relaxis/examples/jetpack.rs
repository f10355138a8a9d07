//! Jetpack, from CS Academy: each of n steps takes y to y + 1 or max(0, y − 1), from 0 back to 0,
//! and no flight lasts over 2k steps. Reads n and k, and prints the count modulo 10⁹ + 7.
//!
//! A path is a sequence of steps on the ground and flights, and Catalan(j − 1) flights last 2j.

use relaxis::modint::{ModInt1000000007 as Mint, Square, inv};

fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    let mut numbers = text.split_whitespace().map(|word| word.parse::<usize>().unwrap());
    let mut next = || numbers.next().unwrap();
    let (n, k) = (next(), next());
    let (mut square, mut catalan) = (Square::new(), Mint::new(1));
    let mut denominator = vec![Mint::new(1), Mint::new(-1)];
    for _ in 0..k.min(n / 2) {
        denominator.extend([-catalan, Mint::new(0)]);
        catalan = square.push(catalan);
    }
    println!("{}", inv(&denominator, n + 1).unwrap()[n]);
}
