//! Partitions, by the usual functions.

use relaxis::modint::{ModInt998244353 as Mint, exp, inv, log, online::Exp, product};

fn main() -> relaxis::Result<()> {
    let n = 2000;
    let mut f = vec![Mint::new(0); n];
    for (part, count) in (1..n).flat_map(|part| (1..=(n - 1) / part).map(move |k| (part, k))) {
        f[part * count] += Mint::new(count).inv();
    }
    let (p, mut online) = (exp(&f, n)?, Exp::new());
    println!("{:?}", f.iter().map(|&f| online.push(f)).collect::<Result<Vec<_>, _>>());
    println!("{p:?} {:?} {:?}", log(&p, n)?, product(&inv(&p, n)?, &f, n));
    Ok(())
}
