//! AtCoder ABC315 Ex: F_0 = 1 and F_n = A_n·Σ F_i·F_j over i + j < n, modulo 998244353.
//!
//! Reads N and A_1..A_N, and prints F_1..F_N.

use relaxis::modint::{ModInt998244353 as Mint, Square};

fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    let (mut square, mut f, mut sum) = (Square::new(), Mint::new(1), Mint::new(0));
    let mut answers = Vec::new();
    for a in text.split_whitespace().skip(1) {
        sum += square.push(f);
        f = sum * a.parse::<Mint>().unwrap();
        answers.push(f.to_string());
    }
    println!("{}", answers.join(" "));
}
