//! Rules and functions of the user's own.

use crate::{P, assert_same, assert_starts, catalan, failure, ring, system, terms};
use relaxis::function::{Differentiable, offline};
use relaxis::ring::{Mod32, Ring};
use relaxis::series::Elementary;
use relaxis::{ErrorKind, Result};

/// The cosine, from exponentials of ±i·f.
struct Cosine;

impl Cosine {
    /// (u·exp(i·f) + v·exp(−i·f)) / 2, where u = 1/v is a power of i.
    fn wave(ring: &Mod32, f: &[u32], n: usize, power: u64) -> Result<Vec<u32>> {
        let i = ring.pow(&3, u64::from(P / 4));
        let up = offline::exp(ring, &f.iter().map(|c| ring.mul(c, &i)).collect::<Vec<_>>(), n)?;
        let down = offline::inv(ring, &up, n)?;
        let [u, v] = [power, 4 - power].map(|power| ring.mul(&ring.pow(&i, power), &P.div_ceil(2)));
        Ok(up
            .iter()
            .zip(down)
            .map(|(a, b)| ring.add(&ring.mul(a, &u), &ring.mul(&b, &v)))
            .collect())
    }
}

impl Differentiable<Mod32> for Cosine {
    fn value(&self, ring: &Mod32, f: &[u32], n: usize) -> Result<Vec<u32>> {
        Self::wave(ring, f, n, 0)
    }

    fn derivative(&self, ring: &Mod32, f: &[u32], n: usize) -> Result<Vec<u32>> {
        Self::wave(ring, f, n, 1)
    }
}

#[test]
fn a_function_that_the_library_lacks_solves_its_equation() {
    let s = system();
    let (x, [f, g, h]) = (s.x(), ["f", "g", "h"].map(|name| s.unknown(name)));
    s.define(f, x * f.map(Cosine)).unwrap();
    s.define(g, x * g.apply(Elementary::Cos)).unwrap();
    s.equate(h / h.map(Cosine), x).unwrap();
    assert_same(&s, f, g, 100_000);
    assert_same(&s, h, g, 500);
}

#[test]
fn rules_read_products_and_prefix_sums() {
    let (s, ring) = (system(), ring());
    let (x, [f, g, c]) = (s.x(), ["F", "G", "C"].map(|name| s.unknown(name)));
    let sums = (f * f).prefix_sums().id();
    let weighted = move |k: usize, known: &relaxis::series::Reader<'_, _>| match k {
        0 => Ok(1),
        _ => Ok(ring.mul(&(k as u32), &known.get(sums, k - 1)?)),
    };
    s.define(f, s.rule("F", weighted)).unwrap();
    s.define(g, 1 + (x * (g * g).prefix_sums()).termwise(s.sequence(|k| Ok(k as u32)))).unwrap();
    assert_starts(&s, f, &[1, 1, 6, 48, 496, 6240]);
    assert_same(&s, f, g, 3000);
    let id = c.id();
    let by_hand = s.rule("C", move |k, known| {
        let c = known.prefix(id, k)?;
        let sum: u128 =
            c.iter().zip(c.iter().rev()).map(|(&a, &b)| u128::from(a) * u128::from(b)).sum();
        Ok((sum % u128::from(P)) as u32 + u32::from(k == 0))
    });
    s.define(c, by_hand).unwrap();
    assert_same(&s, c, catalan(&s), 300);
}

#[test]
fn reading_ahead_names_the_rule() {
    for ahead in [0, 1, usize::MAX >> 3] {
        let s = system();
        let a = s.unknown("A");
        let id = a.id();
        let rule =
            s.rule("greedy", move |k, known| if k < 3 { Ok(7) } else { known.get(id, k + ahead) });
        s.define(a, rule).unwrap();
        let error = failure(&s, a);
        assert_eq!((error.kind(), error.index()), (ErrorKind::ReadAhead, Some(3)));
        assert!(error.to_string().contains("greedy"), "{error}");
        assert_eq!(terms(&s, a, 3), [7, 7, 7]);
    }
}
