//! Codeforces 1782F, Bracket Insertion: n times, insert "()" with probability p = q/10⁴, or else
//! ")(", at a random place. Reads n and q, and prints the probability, modulo 998244353, that the
//! brackets match.
//!
//! f_b is the exponential generating function of the insertions into a gap of depth b that never
//! go below depth 0. Each needs both its neighbours, so all advance together.

use relaxis::modint::{ModInt998244353 as Mint, Relaxed, Square};

fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    let mut numbers = text.split_whitespace().map(|word| word.parse::<usize>().unwrap());
    let (n, p) = (numbers.next().unwrap(), Mint::new(numbers.next().unwrap()) / 10_000);
    let mut products: Vec<_> = (0..n).map(|_| (Square::new(), Relaxed::new())).collect();
    // The latest coefficient of each f_b. A depth that cannot come back to 0 is dropped.
    let (mut f, mut scale) = (vec![Mint::new(1); n + 1], Mint::new(1));
    for k in 1..=n {
        let (mut below, inverse) = (Mint::new(0), Mint::new(k).inv());
        for (b, (square, product)) in products.iter_mut().enumerate().take(n + 1 - k) {
            let inside = p * f[b + 1] + (1 - p) * below;
            (below, f[b]) = (f[b], product.push(square.push(f[b]), inside) * inverse);
        }
        scale *= Mint::new(k) / (2 * k - 1);
    }
    println!("{}", f[0] * scale);
}
