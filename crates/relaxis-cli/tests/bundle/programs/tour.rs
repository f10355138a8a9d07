//! Something of every part of the library, with its messages and its `Debug`.

use relaxis::Result;
use relaxis::function::{Differentiable, offline, online};
use relaxis::modint::{self, Factorials, ModInt998244353 as Mint, ModInts, poly};
use relaxis::product::{Bank, Layout, Method, Relaxed, Tiling};
use relaxis::ring::{Arithmetic, Custom, Mod64};
use relaxis::series::Elementary;

#[derive(Clone, Debug)]
struct Wrapping;

impl Arithmetic for Wrapping {
    type Elem = u8;
    fn zero(&self) -> u8 {
        0
    }
    fn one(&self) -> u8 {
        1
    }
    fn add(&self, a: &u8, b: &u8) -> u8 {
        a.wrapping_add(*b)
    }
    fn sub(&self, a: &u8, b: &u8) -> u8 {
        a.wrapping_sub(*b)
    }
    fn mul(&self, a: &u8, b: &u8) -> u8 {
        a.wrapping_mul(*b)
    }
}

type R = ModInts<998_244_353>;

struct Cube;

impl Differentiable<R> for Cube {
    fn value(&self, _: &R, f: &[Mint], n: usize) -> Result<Vec<Mint>> {
        modint::pow(f, 3, 1, n)
    }
    fn derivative(&self, _: &R, f: &[Mint], n: usize) -> Result<Vec<Mint>> {
        Ok(modint::product(f, f, n).iter().map(|value| value * 3).collect())
    }
}

fn main() -> Result<()> {
    let n = 300;
    let f: Vec<Mint> = (0..n).map(|k| Mint::new(k * k + 2)).collect();
    let g: Vec<Mint> = (0..n).map(Mint::new).collect();
    for &method in Method::ALL {
        let mut product = Relaxed::with_method(&R::new(), method);
        println!("{method} {method:?} {:?}", product.extend(f.iter().copied().zip(g.clone())));
        println!("{:?}", Tiling::relaxed(method, 5)?.rows().collect::<Vec<_>>());
    }
    println!("{:?}", "nested:1".parse::<Method>());
    println!("{:?}", offline::product(&Custom::new(Wrapping), &[7; 200], &[9; 200], n));
    println!("{:?}", (modint::sqrt(&f, n), modint::pow(&f, -5, 3, n), modint::log(&f, n)));
    println!("{:?}", (modint::compose(&f, &g, n), modint::revert(&g, n), modint::div(&f, &g, n)));
    let words: Vec<u64> = (0..300).map(|k: u64| k.wrapping_mul(0x9e37_79b9_7f4a_7c15)).collect();
    let wide = Mod64::new((1 << 64) - 59)?;
    println!("{:?}", (offline::sqrt(&wide, &words[4..], n), offline::exp(&wide, &words, n)));
    let mut product = Relaxed::with_method(&wide, Method::Realtime);
    product.extend(words.iter().map(|&word| (word, !word)));
    let mut resumed = Relaxed::resume(&wide, &product.clone().save())?;
    println!("{:?} {}", product.save(), resumed.push(1, 2));
    for layout in [Layout::Shared(10), Layout::Channels(10), Layout::Matrix(2, 10)] {
        let mut bank = Bank::new(&R::new(), &f, layout)?;
        let mut out = vec![Mint::new(0); 30 * layout.outputs()];
        println!("{:?} {out:?}", bank.extend(&g, &mut out));
    }
    let mut power = online::Pow::new(&R::new(), 7, 2)?;
    let roots: Vec<_> = f.iter().map(|&f| power.push(f / 2)).collect();
    println!("{power:?} {roots:?}");
    println!("{:?}", (Factorials::<7>::new(3), Factorials::<7>::new(7)));

    let rule = poly::berlekamp_massey(&f)?;
    println!(
        "{:?}",
        (poly::recurrence_terms(&f[..3], &rule, 1 << 60, 2), poly::div_rem(&f, &g[..99]))
    );
    println!("{:?}", poly::interpolate(&g, &poly::evaluate(&poly::taylor_shift(&f, g[5]), &g)));
    println!("{:?}", (poly::product(&[&f, &g]), poly::power_projection(&f, &g, n)));
    println!(
        "{:?}",
        (poly::shift_samples(&f, g[9], n), poly::evaluate_geometric(&f, g[2], g[3], n))
    );

    let s = modint::System::new();
    let (x, t, u, v, w) = (s.x(), s.unknown("T"), s.unknown("U"), s.unknown("V"), s.unknown("W"));
    s.define(t, x * t.multisets())?;
    s.define(u, 1 + x * u.map(Cube) + (u * t).integral() * g[2])?;
    s.equate(v * v * x + 1, v + x.pow(2) * v.derivative())?;
    s.equate(w * w, 1 + x)?;
    let rule = {
        let id = u.id();
        s.rule("R", move |k, known| Ok(known.get(id, k / 2)? + k))
    };
    for series in [
        t,
        u,
        v,
        w,
        rule,
        t.revert(),
        u.compose(t),
        t.cycles(),
        t.sets(),
        u.sqrt().log(),
        1 / x,
        t.apply(Elementary::Tan),
        t.dirichlet(u).termwise(v),
        u.pow_ratio(2, 3, None),
        u.exp(),
        s.product(|s, k| Ok((1 - s.x().pow(k as i128 + 1)).id()), Ok),
    ] {
        println!("{series:?} {:?}\n{:?}", s.coefficients(series, 0..150), s.plan(series));
    }
    println!("{}\n{:?} {s:?}", s.plan(u)?, s.notes());
    println!("the end");
    Ok(())
}
