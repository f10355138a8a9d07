//! Modints against plain integers, and everything on them against the same on `Mod32`.

use relaxis::function::{offline, online};
use relaxis::modint::{self, Factorials, ModInt, ModInt998244353 as Mint};
use relaxis::ring::Mod32;
use relaxis::{ErrorKind, Result, poly, product};

fn arithmetic<const M: u32>() {
    let (rng, m) = (&mut fastrand::Rng::with_seed(1), i128::from(M));
    let is = |found: ModInt<M>, exact: i128| assert_eq!(found.val(), exact.rem_euclid(m) as u32);
    let edges = [0, 1, -1, M.into(), i64::from(M) - 1, i64::MIN, i64::MAX];
    let values: Vec<i64> = edges.into_iter().chain((0..30).map(|_| rng.i64(..))).collect();
    for (&i, &j) in values.iter().flat_map(|i| values.iter().map(move |j| (i, j))) {
        let (a, b, x, y) = (ModInt::<M>::new(i), ModInt::<M>::new(j), i128::from(i), i128::from(j));
        [a + b, a + j, i + b, [a, b].iter().sum()].into_iter().for_each(|sum| is(sum, x + y));
        [a - b, a - j, i - b, -b + a].into_iter().for_each(|difference| is(difference, x - y));
        [a * b, i * b, [i, j].into_iter().product()].into_iter().for_each(|both| is(both, x * y));
        is(ModInt::new(x * y), x * y);
        is((x * y).to_string().parse().unwrap(), x * y);
        is(ModInt::new(i as u64), (i as u64).into());
        is(ModInt::new(i as i8), (i as i8).into());
        is(a.pow(5), (0..5).fold(1, |power, _| power * (x % m) % m));
        let mut c = a;
        c *= b;
        c += 3;
        c -= &a;
        is(c, x * y % m + 3 - x);
        let (mut p, mut q) = (m, y.rem_euclid(m));
        while q > 0 {
            (p, q) = (q, p % q);
        }
        assert_eq!(b.checked_inv().is_some(), p == 1);
        if p == 1 {
            is(a / b * b, x);
        }
    }
    is(ModInt::new(0).pow(0), 1);
    is(ModInt::new(u128::MAX), (u128::MAX % m as u128) as i128);
}

#[test]
fn arithmetic_is_that_of_integers() {
    arithmetic::<1>();
    arithmetic::<12>();
    arithmetic::<998_244_353>();
    arithmetic::<{ u32::MAX }>();
}

#[test]
fn text_is_read_and_written() {
    let long = format!("-1{}", "0".repeat(100));
    assert_eq!(long.parse(), Ok(-Mint::new(10).pow(100)));
    for bad in ["", "-", "+-1", " 1", "1.0", "1e9", "٣", &format!("{long}x")] {
        assert!(bad.parse::<Mint>().is_err(), "{bad}");
    }
    assert_eq!(format!("{:>3} {:?}", Mint::new(7), [Mint::new(-1)]), "  7 [998244352]");
}

#[test]
#[should_panic(expected = "4 has no inverse modulo 12")]
fn a_missing_quotient_is_named() {
    let _ = ModInt::<12>::new(8) / 4;
}

#[test]
fn the_table_is_pascals_triangle() {
    let (table, mut row) = (Factorials::<101>::new(100).unwrap(), vec![ModInt::new(0); 103]);
    row[0] += 1;
    for n in 0..=100 {
        assert_eq!((0..103).map(|k| table.binomial(n, k)).collect::<Vec<_>>(), row);
        (1..103).rev().for_each(|k| row[k] = row[k] + row[k - 1]);
        assert_eq!(table.factorial(n), (1..=n).product());
        assert_eq!(table.inverse_factorial(n), table.factorial(n).inv());
        assert!(n == 0 || (table.reciprocal(n) * n).val() == 1);
    }
    assert_eq!(Factorials::<7>::new(0).unwrap().binomial(0, 0).val(), 1);
    let error = Factorials::<101>::new(101).unwrap_err();
    assert_eq!(error.to_string(), "division by 101!, which is not invertible modulo 101");
    assert_eq!(Factorials::<101>::new(usize::MAX).unwrap_err().kind(), ErrorKind::Limit);
}

fn same_as_words<const M: u32>(n: usize) -> Result<()> {
    let (rng, ring) = (&mut fastrand::Rng::with_seed(2), &Mod32::new(M)?);
    let mut random = |first| (0..n).map(|k| if k == 0 { first } else { rng.u32(1..M) }).collect();
    let (f, g): (Vec<u32>, Vec<u32>) = (random(1), random(0));
    let lift = |words: &[u32]| words.iter().map(|&word| ModInt::<M>::new(word)).collect::<Vec<_>>();
    let (a, b) = (lift(&f), lift(&g));

    let expected = lift(&offline::product(ring, &f, &g, n));
    assert_eq!(modint::product(&a, &b, n), expected);
    assert_eq!(modint::Relaxed::new().extend(a.iter().copied().zip(b.clone())), expected);
    assert_eq!(modint::SemiRelaxed::new(&a).extend(b.clone()), expected);
    let expected = product::Square::new(ring).extend(f.clone());
    for mut square in vec![modint::Square::new(); 2] {
        assert_eq!(square.extend(a.clone()), lift(&expected));
    }
    let expected = offline::middle_product(ring, &f[..n / 2], &g);
    assert_eq!(modint::middle_product(&a[..n / 2], &b), lift(&expected));

    assert_eq!(modint::inv(&a, n)?, lift(&offline::inv(ring, &f, n)?));
    assert_eq!(modint::div(&b, &a, n)?, lift(&offline::div(ring, &g, &f, n)?));
    assert_eq!(modint::log(&a, n)?, lift(&offline::log(ring, &f, n)?));
    assert_eq!(modint::exp(&b, n)?, lift(&offline::exp(ring, &g, n)?));
    assert_eq!(modint::sqrt(&a, n)?, lift(&offline::sqrt(ring, &f, n)?));
    assert_eq!(modint::pow(&a, -2, 3, n)?, lift(&offline::pow(ring, &f, -2, 3, n)?));
    assert_eq!(modint::compose(&a, &b, n)?, lift(&offline::compose(ring, &f, &g, n)?));
    assert_eq!(modint::revert(&b, n), offline::revert(ring, &g, n).map(|words| lift(&words)));

    let (c, d) = (ModInt::new(5), ModInt::new(7));
    let lifted = |result: Result<Vec<u32>>| result.map(|words| lift(&words));
    let both = |(top, bottom): (Vec<u32>, Vec<u32>)| (lift(&top), lift(&bottom));
    use modint::poly as on;
    assert_eq!(on::product(&[&a, &b, &a]), lift(&poly::product(ring, &[&f, &g, &f])));
    let sum = poly::sum_of_fractions(ring, &[(&g, &f), (&f, &f)]);
    assert_eq!(on::sum_of_fractions(&[(&b, &a), (&a, &a)]), both(sum));
    assert_eq!(on::div_rem(&b, &a[..n / 2]), poly::div_rem(ring, &g, &f[..n / 2]).map(both));
    assert_eq!(on::far_term(&b, &a, 9999).map(ModInt::val), poly::far_term(ring, &g, &f, 9999));
    assert_eq!(on::far_terms(&b, &a, 9999, 3), lifted(poly::far_terms(ring, &g, &f, 9999, 3)));
    let terms = poly::recurrence_terms(ring, &g, &f, 9999, 3);
    assert_eq!(on::recurrence_terms(&b, &a, 9999, 3), lifted(terms));
    assert_eq!(on::berlekamp_massey(&a), lifted(poly::berlekamp_massey(ring, &f)));
    assert_eq!(on::taylor_shift(&a, c), lift(&poly::taylor_shift(ring, &f, &5)));
    assert_eq!(on::shift_samples(&a, c, n), lifted(poly::shift_samples(ring, &f, &5, n)));
    assert_eq!(on::evaluate(&a, &b), lift(&poly::evaluate(ring, &f, &g)));
    assert_eq!(on::interpolate(&a, &b), lifted(poly::interpolate(ring, &f, &g)));
    let values = poly::evaluate_geometric(ring, &f, &5, &7, n);
    assert_eq!(on::evaluate_geometric(&a, c, d, n), lift(&values));
    assert_eq!(on::interpolate_geometric(c, d, &lift(&values))?, a);
    assert_eq!(on::power_projection(&a, &b, n), lift(&poly::power_projection(ring, &f, &g, n)));

    let (mut exp, mut pow) = (modint::online::Exp::new(), modint::online::Pow::new(5, 2)?);
    let mut general = (online::Exp::new(ring), online::Pow::new(ring, 5, 2)?);
    for k in 0..n {
        assert_eq!(exp.push(b[k])?.val(), general.0.push(g[k])?);
        assert_eq!(pow.push(a[k])?.map(ModInt::val), general.1.push(f[k])?);
    }
    Ok(())
}

#[test]
fn products_and_functions_are_those_on_words() -> Result<()> {
    for n in [0, 1, 2, 65, 1100] {
        same_as_words::<998_244_353>(n)?;
        same_as_words::<4_294_967_291>(n)?;
    }
    Ok(())
}

#[test]
fn series_combine_with_modints_on_either_side() -> Result<()> {
    let (s, p) = (modint::System::new(), Mint::new(3) / 7);
    let (x, c) = (s.x(), s.unknown("C"));
    s.define(c, (p + p * x * c * c * p) / p + (p - x) + (x - p))?;
    let table = Factorials::new(600)?;
    let expected = (0..300).map(|n| table.binomial(2 * n, n) / (n + 1) * p.pow(n as u64));
    assert_eq!(s.coefficients(c, 0..300)?, expected.collect::<Vec<_>>());
    assert_eq!(s.coefficients(p / (2 * x + p), 0..2)?, [Mint::new(1), -2 / p]);
    Ok(())
}
