//! The polynomial toolbox against its definitions.

use fastrand::Rng;
use relaxis::ring::{Mod32, Mod64, Ring};
use relaxis::{ErrorKind, poly};

const LENGTHS: [usize; 14] = [0, 1, 2, 3, 5, 16, 17, 18, 33, 64, 65, 129, 257, 300];

/// A ring, with the definitions and a source of values.
struct Plain<R: Ring> {
    ring: R,
    rng: Rng,
    longest: usize,
    is_field: bool,
}

/// Runs a check on each ring.
macro_rules! on_all_rings {
    ($($check:ident),*) => {$(
        #[test]
        fn $check() {
            for modulus in [998_244_353, 1_000_000_007, 641, 7, 2] {
                Plain::new(Mod32::new(modulus).unwrap(), 300, true).$check();
            }
            for modulus in [1, 12, 1009 * 1013, u32::MAX] {
                Plain::new(Mod32::new(modulus).unwrap(), 129, false).$check();
            }
            Plain::new(Mod64::new((1 << 61) - 1).unwrap(), 129, true).$check();
            Plain::new(Mod64::new(1 << 64).unwrap(), 129, false).$check();
            #[cfg(feature = "exact")]
            {
                Plain::new(relaxis::ring::Integers::new(), 65, false).$check();
                Plain::new(relaxis::ring::Rationals::new(), 33, true).$check();
            }
        }
    )*};
}

on_all_rings!(
    products,
    fractions,
    divisions,
    far_terms,
    recurrences,
    taylor_shifts,
    points,
    geometric_points,
    samples,
    projections
);

impl<R: Ring> Plain<R> {
    fn new(ring: R, longest: usize, is_field: bool) -> Self {
        Self { ring, rng: Rng::with_seed(longest as u64), longest, is_field }
    }

    fn lengths(&self) -> Vec<usize> {
        LENGTHS.into_iter().filter(|&n| n <= self.longest).collect()
    }

    /// Each length with the shortest ones, with itself and with another.
    fn pairs(&mut self) -> Vec<(usize, usize)> {
        let lengths = self.lengths();
        let partners = |&n| [0, 1, n, lengths[self.rng.usize(..lengths.len())]].map(|m| (n, m));
        lengths.iter().flat_map(partners).collect()
    }

    fn value(&mut self) -> R::Elem {
        let bound = if self.ring.characteristic() == 0 { 9 } else { i64::MAX };
        self.ring.integer(self.rng.i64(-bound..bound))
    }

    /// Some lists are all zeros, and some mostly.
    fn values(&mut self, n: usize) -> Vec<R::Elem> {
        let density = [0, 2, 8, 8, 8, 8][self.rng.usize(..6)];
        (0..n)
            .map(|_| if self.rng.u8(..8) < density { self.value() } else { self.ring.zero() })
            .collect()
    }

    /// A unit, of which the powers stay small in an exact ring.
    fn unit(&mut self) -> R::Elem {
        Some(self.value())
            .filter(|a| self.ring.inverse(a).is_some())
            .unwrap_or(self.ring.integer(-1))
    }

    fn trim(&self, mut f: Vec<R::Elem>) -> Vec<R::Elem> {
        while f.last().is_some_and(|last| self.ring.is_zero(last)) {
            f.pop();
        }
        f
    }

    fn plus(&self, a: &[R::Elem], b: &[R::Elem]) -> Vec<R::Elem> {
        let at = |f: &[R::Elem], k: usize| f.get(k).cloned().unwrap_or(self.ring.zero());
        self.trim((0..a.len().max(b.len())).map(|k| self.ring.add(&at(a, k), &at(b, k))).collect())
    }

    fn times(&self, a: &[R::Elem], b: &[R::Elem]) -> Vec<R::Elem> {
        let mut out = vec![self.ring.zero(); a.len() + b.len()];
        for (i, x) in a.iter().enumerate() {
            for (sum, y) in out[i..].iter_mut().zip(b) {
                *sum = self.ring.add(sum, &self.ring.mul(x, y));
            }
        }
        self.trim(out)
    }

    fn dot<'a>(&self, a: &[R::Elem], b: impl Iterator<Item = &'a R::Elem>) -> R::Elem {
        a.iter()
            .zip(b)
            .fold(self.ring.zero(), |sum, (x, y)| self.ring.add(&sum, &self.ring.mul(x, y)))
    }

    fn at(&self, f: &[R::Elem], points: &[R::Elem]) -> Vec<R::Elem> {
        let ring = &self.ring;
        let at = |x| f.iter().rev().fold(ring.zero(), |sum, c| ring.add(&ring.mul(&sum, x), c));
        points.iter().map(at).collect()
    }

    fn are_apart(&self, points: &[R::Elem]) -> bool {
        let is_apart = |a, b| self.ring.inverse(&self.ring.sub(a, b)).is_some();
        points.iter().enumerate().all(|(i, a)| points[..i].iter().all(|b| is_apart(a, b)))
    }

    fn consecutive(&self, c: &R::Elem, n: usize) -> Vec<R::Elem> {
        (0..n).map(|k| self.ring.add(c, &self.ring.integer(k as i64))).collect()
    }

    fn extended(&self, mut terms: Vec<R::Elem>, rule: &[R::Elem], n: usize) -> Vec<R::Elem> {
        while terms.len() < n {
            terms.push(self.dot(rule, terms.iter().rev()));
        }
        terms
    }

    /// `count` polynomials of up to `longest` terms, of which none is 0.
    fn factors(&mut self, count: usize, longest: usize) -> Vec<Vec<R::Elem>> {
        let factor = |_| {
            let length = self.rng.usize(..longest);
            [self.values(length), vec![self.unit()]].concat()
        };
        (0..count).map(factor).collect()
    }

    fn products(&mut self) {
        for (count, longest) in self.lengths().into_iter().map(|n| (n, 3)).chain([(5, 70)]) {
            let mut factors = self.factors(count, longest);
            let all =
                factors.iter().fold(self.trim(vec![self.ring.one()]), |f, g| self.times(&f, g));
            assert_eq!(poly::product(&self.ring, &factors), all, "{:?} {count}", self.ring);
            factors.insert(count / 2, vec![self.ring.zero(); count % 3]);
            assert_eq!(poly::product(&self.ring, &factors), []);
        }
    }

    fn fractions(&mut self) {
        for count in self.lengths() {
            let above: Vec<_> = (0..count).map(|i| self.values(i % 4)).collect();
            let fractions: Vec<_> = above.into_iter().zip(self.factors(count, 3)).collect();
            let sum = fractions.iter().fold(
                (vec![], self.trim(vec![self.ring.one()])),
                |(a, b), (c, d)| {
                    (self.plus(&self.times(&a, d), &self.times(c, &b)), self.times(&b, d))
                },
            );
            assert_eq!(poly::sum_of_fractions(&self.ring, &fractions), sum, "{:?}", self.ring);
        }
    }

    fn divisions(&mut self) {
        for (n, m) in self.pairs() {
            let (q, r) = (self.values(n), self.values(m));
            let g = [self.values(m), vec![self.unit(), self.ring.zero()]].concat();
            let f = self.plus(&self.times(&q, &g), &r);
            assert_eq!(poly::div_rem(&self.ring, &f, &g), Ok((self.trim(q), self.trim(r))));
        }
    }

    fn far_terms(&mut self) {
        for (n, m) in self.pairs() {
            let (p, rule, scale) = (self.values(n), self.values(m), self.unit());
            let (ring, first) = (&self.ring, self.rng.usize(..4 * self.longest));
            let mut terms = Vec::new();
            for k in 0..first + n + 1 {
                terms.push(
                    ring.add(
                        p.get(k).unwrap_or(&ring.zero()),
                        &self.dot(&rule, terms.iter().rev()),
                    ),
                );
            }
            let q: Vec<_> =
                [ring.one()].into_iter().chain(rule.iter().map(|c| ring.neg(c))).collect();
            let [p, q] = [p, q].map(|f| self.times(&f, std::slice::from_ref(&scale)));
            assert_eq!(
                poly::far_terms(ring, &p, &q, first as u64, n).unwrap(),
                terms[first..first + n]
            );
            assert_eq!(poly::far_term(ring, &p, &q, first as u64).unwrap(), terms[first]);
        }
    }

    fn recurrences(&mut self) {
        for (order, more) in self.pairs() {
            let (rule, initial) = (self.values(order), self.values(order + more % 3));
            let terms = self.extended(initial.clone(), &rule, 2 * initial.len() + more);
            let run = poly::recurrence_terms(&self.ring, &initial, &rule, more as u64, 2 * order);
            assert_eq!(run.unwrap(), terms[more..][..2 * order]);
            match poly::berlekamp_massey(&self.ring, &terms) {
                Ok(found) => {
                    assert!(found.len() <= initial.len(), "{:?} {order}", self.ring);
                    assert_eq!(
                        self.extended(terms[..found.len()].to_vec(), &found, terms.len()),
                        terms
                    );
                }
                Err(error) => assert!(!self.is_field && error.kind() == ErrorKind::NotInvertible),
            }
        }
    }

    fn taylor_shifts(&mut self) {
        for n in self.lengths() {
            for c in [self.value(), self.ring.zero()] {
                let (f, line) = (self.values(n), [c.clone(), self.ring.one()]);
                let horner =
                    |sum: Vec<_>, a| self.plus(&self.times(&sum, &line), std::slice::from_ref(a));
                let mut shifted = f.iter().rev().fold(vec![], horner);
                shifted.resize(n, self.ring.zero());
                assert_eq!(poly::taylor_shift(&self.ring, &f, &c), shifted, "{:?} {n}", self.ring);
            }
        }
    }

    fn points(&mut self) {
        for (n, m) in self.pairs() {
            let (f, mut points) = (self.values(n), self.values(m));
            assert_eq!(poly::evaluate(&self.ring, &f, &points), self.at(&f, &points));
            if n != m {
                let start = self.value();
                points = self.consecutive(&start, n);
                self.rng.shuffle(&mut points);
            }
            let found = poly::interpolate(&self.ring, &points, &self.at(&f, &points));
            assert_eq!(found.ok(), self.are_apart(&points).then_some(f), "{:?}", self.ring);
        }
    }

    fn geometric_points(&mut self) {
        for (n, m) in self.pairs() {
            let (f, ends) = (self.values(n), self.values(2));
            let (ring, a, r) = (&self.ring, &ends[0], &ends[1]);
            let points: Vec<_> =
                (0..n.max(m)).map(|i| ring.mul(a, &ring.pow(r, i as u64))).collect();
            let values = self.at(&f, &points);
            assert_eq!(poly::evaluate_geometric(ring, &f, a, r, m), values[..m]);
            if n <= 18 || ring.characteristic() != 0 {
                let found = poly::interpolate_geometric(ring, a, r, &values[..n]);
                assert_eq!(found.ok(), self.are_apart(&points[..n]).then_some(f), "{ring:?} {n}");
            }
        }
    }

    fn samples(&mut self) {
        for (n, m) in self.pairs() {
            let (f, points) = (self.values(n), self.consecutive(&self.ring.zero(), n));
            let (values, are_apart) = (self.at(&f, &points), self.are_apart(&points));
            for c in [self.value(), self.ring.integer(n as i64 / 2), self.ring.integer(-3)] {
                let expected = are_apart.then(|| self.at(&f, &self.consecutive(&c, m)));
                assert_eq!(poly::shift_samples(&self.ring, &values, &c, m).ok(), expected);
            }
        }
    }

    fn projections(&mut self) {
        for (n, m) in self.pairs().into_iter().filter(|&(n, m)| n * n * m < 1 << 19) {
            let (weights, f) = (self.values(n), self.values(m + n % 2));
            let (mut power, mut expected) = (vec![self.ring.one()], Vec::new());
            for _ in 0..m {
                expected.push(self.dot(&weights, power.iter()));
                power = self.times(&power, &f);
                power.truncate(n);
            }
            assert_eq!(poly::power_projection(&self.ring, &weights, &f, m), expected, "{n} {m}");
        }
    }
}

#[test]
fn the_recurrence_is_the_shortest_for_all_short_lists_of_bits() {
    let plain = Plain::new(Mod32::new(2).unwrap(), 0, true);
    let bits = |word: u32, n: usize| (0..n).map(|i| word >> i & 1).collect::<Vec<_>>();
    for terms in (0..9).flat_map(|n| (0..1 << n).map(move |word| bits(word, n))) {
        let fits =
            |rule: &[u32]| plain.extended(terms[..rule.len()].to_vec(), rule, terms.len()) == terms;
        let least = (0..).find(|&order| (0..1 << order).any(|word| fits(&bits(word, order))));
        let rule = poly::berlekamp_massey(&plain.ring, &terms).unwrap();
        assert!(fits(&rule) && Some(rule.len()) == least, "{terms:?}");
    }
}

#[test]
fn the_last_index_has_a_term() {
    let ring = Mod64::new((1 << 61) - 1).unwrap();
    let terms = poly::far_terms(&ring, &[1], &[1, ring.integer(-3)], u64::MAX, 2).unwrap();
    assert_eq!(terms, [1, 3].map(|factor| ring.mul(&ring.pow(&3, u64::MAX), &factor)));
}

#[test]
fn a_ratio_may_have_the_order_of_the_number_of_points() {
    let ring = Mod32::new(17).unwrap();
    let f: Vec<u32> = (1..=16).collect();
    let values = poly::evaluate_geometric(&ring, &f, &5, &3, 16);
    assert_eq!(poly::interpolate_geometric(&ring, &5, &3, &values), Ok(f));
}

#[test]
fn arguments_need_not_be_reduced() {
    let ring = Mod32::new(7).unwrap();
    assert_eq!(poly::product(&ring, &[[8, 15, 7], [9, 0, 14]]), [2, 2]);
    assert_eq!(poly::div_rem(&ring, &[10, 9], &[8, 8, 7]), Ok((vec![2], vec![1])));
    assert_eq!(poly::evaluate(&ring, &[8, 9], &[10]), [0]);
    assert_eq!(poly::interpolate(&ring, &[7, 8], &[8, 10]), Ok(vec![1, 2]));
    assert_eq!(poly::taylor_shift(&ring, &[8, 9], &8), [3, 2]);
    assert_eq!(poly::far_term(&ring, &[8], &[8, 12], 4), Ok(2));
}

#[test]
fn errors_name_their_cause() {
    let ring = Mod32::new(12).unwrap();
    let errors = [
        (poly::div_rem(&ring, &[1], &[]).unwrap_err(), "divisor needs a division by 0"),
        (poly::div_rem(&ring, &[1], &[1, 2]).unwrap_err(), "2, which is not invertible modulo 12"),
        (poly::far_term(&ring, &[1], &[0, 1], 5).unwrap_err(), "constant term"),
        (poly::recurrence_terms(&ring, &[1], &[1, 1], 5, 1).unwrap_err(), "order 2"),
        (poly::interpolate(&ring, &[1, 1], &[1, 2]).unwrap_err(), "the point 1 is repeated"),
        (poly::interpolate(&ring, &[1], &[]).unwrap_err(), "1 points and 0 values"),
    ];
    errors.iter().for_each(|(error, cause)| assert!(error.to_string().contains(cause), "{error}"));
}
