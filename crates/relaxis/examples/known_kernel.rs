//! F_1 = 1 and F_n = Σ F_i·G_(n−i) over 0 < i < n, modulo 998244353, for a known G.
//!
//! Reads n and G_1..G_(n−1), and prints F_1..F_n.

use relaxis::modint::{ModInt998244353 as Mint, SemiRelaxed};

fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    let g: Vec<Mint> = text.split_whitespace().skip(1).map(|word| word.parse().unwrap()).collect();
    let (mut product, mut f) = (SemiRelaxed::new(&g), vec![Mint::new(1)]);
    for k in 0..g.len() {
        f.push(product.push(f[k]));
    }
    println!("{}", f.iter().map(Mint::to_string).collect::<Vec<_>>().join(" "));
}
