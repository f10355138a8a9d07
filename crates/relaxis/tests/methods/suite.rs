//! The properties that every ring has under every method.

use fastrand::Rng;
use relaxis::product::{Method, Relaxed, SemiRelaxed, Square};
use relaxis::ring::Ring;

/// Each method, and the parameters that change the shape of a schedule.
pub fn methods() -> Vec<Method> {
    let others = ["multiway:2", "multiway:4", "nested:3", "nested:64"];
    Method::ALL.iter().copied().chain(others.map(|name| name.parse().unwrap())).collect()
}

/// Σ a_i·b_(k−i) over the given i, where `b` is zero past its end.
pub fn terms<R: Ring>(
    ring: &R,
    a: &[R::Elem],
    b: &[R::Elem],
    k: usize,
    indices: std::ops::Range<usize>,
) -> R::Elem {
    let indices = indices.filter(|&i| k - i < b.len() && !ring.is_zero(&a[i]));
    indices.fold(ring.zero(), |sum, i| ring.add(&sum, &ring.mul(&a[i], &b[k - i])))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Semi,
    Full,
    Square,
}

/// A product of any shape.
pub enum Product<R: Ring> {
    Semi(SemiRelaxed<R>),
    Full(Relaxed<R>),
    Square(Square<R>),
}

impl<R: Ring> Product<R> {
    pub fn new(ring: &R, shape: Shape, method: Method, kernel: &[R::Elem]) -> Self {
        match shape {
            Shape::Semi => Self::Semi(SemiRelaxed::with_method(ring, kernel, method)),
            Shape::Full => Self::Full(Relaxed::with_method(ring, method)),
            Shape::Square => Self::Square(Square::with_method(ring, method)),
        }
    }

    pub fn history(&mut self) -> R::Elem {
        match self {
            Self::Semi(product) => product.history(),
            Self::Full(product) => product.history(),
            Self::Square(product) => product.history(),
        }
    }

    /// Pushes index `k` of the online operands.
    pub fn push(&mut self, k: usize, a: &[R::Elem], b: &[R::Elem]) -> R::Elem {
        match self {
            Self::Semi(product) => product.push(a[k].clone()),
            Self::Full(product) => product.push(a[k].clone(), b[k].clone()),
            Self::Square(product) => product.push(a[k].clone()),
        }
    }
}

/// A ring under test.
pub struct Suite<'a, R: Ring> {
    pub ring: R,
    /// The longest product. It should cross a few levels of the ring's blocks.
    pub length: usize,
    pub random: &'a dyn Fn(&mut Rng) -> R::Elem,
    /// The element that is most likely to overflow a sum.
    pub largest: R::Elem,
    /// An input that depends on an output, and stays small.
    pub feedback: &'a dyn Fn(&R::Elem) -> R::Elem,
    pub agree: &'a dyn Fn(&R::Elem, &R::Elem) -> bool,
}

impl<R: Ring> Suite<'_, R> {
    pub fn run(&self) {
        let (ring, n, rng) = (&self.ring, self.length, &mut Rng::with_seed(3));
        let mut random = |n: usize| (0..n).map(|_| (self.random)(rng)).collect::<Vec<_>>();
        let edges = (4..).map(|e| 1 << e).take_while(|&edge| edge < n);
        let edges: Vec<usize> = edges.flat_map(|edge| [edge - 1, edge, edge + 1]).collect();

        // An online product knows no length, so one long run covers all the shorter ones. A known
        // kernel does have one.
        for shape in [Shape::Semi, Shape::Full, Shape::Square] {
            self.check(shape, &random(n), &random(n), true);
            let largest = vec![self.largest.clone(); n];
            self.check(shape, &largest, &largest, false);
        }
        for length in (0..15).chain(edges.iter().copied()) {
            self.check(Shape::Semi, &random((2 * length + 40).min(n)), &random(length), false);
        }

        // Distinct weights keep the impulses apart, so that one run serves all the edges.
        let (mut impulses, dense) = (vec![ring.zero(); n], random(n));
        edges.iter().for_each(|&edge| impulses[edge] = ring.integer(1 + edge as i64 % 7));
        for shape in [Shape::Semi, Shape::Full] {
            self.check(shape, &impulses, &dense, false);
            self.check(shape, &dense, &impulses, false);
        }
        self.check(Shape::Square, &impulses, &impulses, false);
    }

    /// Compares outputs and histories with their definitions. With `feedback`, each online input
    /// depends on the output before it, which a product that read ahead could not know.
    fn check(&self, shape: Shape, a: &[R::Elem], b: &[R::Elem], feedback: bool) {
        let (ring, mut a, mut b) = (&self.ring, a.to_vec(), b.to_vec());
        let mut products: Vec<_> =
            methods().into_iter().map(|m| (m, Product::new(ring, shape, m, &b))).collect();
        let mut output = ring.zero();
        for k in 0..a.len() {
            if feedback {
                a[k] = ring.add(&a[k], &(self.feedback)(&output));
            }
            match shape {
                Shape::Full if feedback => b[k] = ring.sub(&b[k], &(self.feedback)(&output)),
                Shape::Square => b[k] = a[k].clone(),
                _ => {}
            }
            let first = usize::from(shape != Shape::Semi).min(k);
            let [start, history, end] =
                [0..first, first..k, k..k + 1].map(|i| terms(ring, &a, &b, k, i));
            output = ring.add(&ring.add(&start, &history), &end);
            for (method, product) in &mut products {
                let expect = |what: &str, found: R::Elem, expected: &R::Elem| {
                    assert!(
                        (self.agree)(&found, expected),
                        "{ring:?} {shape:?} {method}, kernel of {}: {what} {k} is {found:?}, not {expected:?}",
                        b.len()
                    );
                };
                for _ in 0..k % 3 {
                    expect("history", product.history(), &history);
                }
                expect("output", product.push(k, &a, &b), &output);
            }
        }
    }
}

/// Runs the suite on a finite ring, where outputs cannot grow and so are fed back as they are.
pub fn finite<R: Ring>(ring: R, length: usize, random: &dyn Fn(&mut Rng) -> R::Elem) {
    let largest = ring.integer(-1);
    Suite { ring, length, random, largest, feedback: &Clone::clone, agree: &PartialEq::eq }.run();
}
