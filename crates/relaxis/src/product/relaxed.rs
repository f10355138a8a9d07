//! Online products that store their own operands.

use super::choice::Choice;
use super::engine::{Engine, Hints, Shape};
use super::methods::{Method, realtime};
use super::offline::zeros;
use super::{push, reserved};
use crate::ring::Ring;

/// The product of two series that both arrive one coefficient at a time.
///
/// n coefficients cost O(n log² n) ring operations and O(n) memory.
///
/// ```
/// use relaxis::{product::Relaxed, ring::Mod32};
///
/// let mut product = Relaxed::new(&Mod32::new(998_244_353)?);
/// assert_eq!(product.push(1, 3), 3);
/// assert_eq!(product.push(2, 4), 10);
/// assert_eq!(product.history(), 8);
/// # Ok::<(), relaxis::Error>(())
/// ```
pub struct Relaxed<R: Ring> {
    pub(super) ring: R,
    pub(super) choice: Choice<Self>,
    pub(super) expected: Option<usize>,
    engine: Engine<R>,
    pub(super) a: Vec<R::Elem>,
    pub(super) b: Vec<R::Elem>,
}

impl<R: Ring> Relaxed<R> {
    /// An empty product on the default schedule.
    pub fn new(ring: &R) -> Self {
        Self::on(ring, Choice(None), Engine::new(ring, Shape::Full, Hints::default()))
    }

    /// An empty product on the given schedule.
    pub fn with_method(ring: &R, method: Method) -> Self {
        let choice = Choice(Some(Box::new(method)));
        Self::on(ring, choice, Engine::with_method(ring, Shape::Full, method, Hints::default()))
    }

    fn on(ring: &R, choice: Choice<Self>, engine: Engine<R>) -> Self {
        Self { ring: ring.clone(), choice, expected: None, engine, a: Vec::new(), b: Vec::new() }
    }

    /// Says, before the first push, how many coefficients will probably be needed, so that the
    /// block sizes suit that length. More can still be pushed.
    pub fn expect_length(&mut self, length: usize) {
        if self.a.is_empty() {
            self.engine.expect_length(length);
            self.expected = Some(length);
        }
    }

    /// The schedule that it was made with.
    pub fn method(&self) -> Method {
        self.choice.method()
    }

    /// The index of the next coefficient: how many pairs were pushed.
    pub fn index(&self) -> usize {
        self.a.len()
    }

    /// Takes a_k and b_k, and returns Σ a_i·b_(k−i) over 0 ≤ i ≤ k.
    #[inline]
    pub fn push(&mut self, a: R::Elem, b: R::Elem) -> R::Elem {
        let k = self.index();
        push(&mut self.a, self.ring.reduce(a));
        push(&mut self.b, self.ring.reduce(b));
        self.engine.coefficient_as(Shape::Full, k, &self.a, &self.b)
    }

    /// Pushes each pair, and returns the outputs.
    pub fn extend(&mut self, pairs: impl IntoIterator<Item = (R::Elem, R::Elem)>) -> Vec<R::Elem> {
        pairs.into_iter().map(|(a, b)| self.push(a, b)).collect()
    }

    /// The next output without its terms in a_k and b_k: Σ a_i·b_(k−i) over 0 < i < k.
    #[inline]
    pub fn history(&mut self) -> R::Elem {
        match self.index() {
            // The engine is left as it is, so that it still takes an expected length.
            0 => self.ring.zero(),
            k => self.engine.history(k, &self.a, &self.b),
        }
    }
}

/// The square of a series that arrives one coefficient at a time, at about the cost of a
/// [`SemiRelaxed`] product.
pub struct Square<R: Ring> {
    pub(super) ring: R,
    pub(super) choice: Choice<Self>,
    pub(super) expected: Option<usize>,
    engine: Engine<R>,
    pub(super) a: Vec<R::Elem>,
}

impl<R: Ring> Square<R> {
    /// An empty square on the default schedule.
    pub fn new(ring: &R) -> Self {
        Self::on(ring, Choice(None), Engine::new(ring, Shape::Square, Hints::default()))
    }

    /// An empty square on the given schedule.
    pub fn with_method(ring: &R, method: Method) -> Self {
        let choice = Choice(Some(Box::new(method)));
        Self::on(ring, choice, Engine::with_method(ring, Shape::Square, method, Hints::default()))
    }

    fn on(ring: &R, choice: Choice<Self>, engine: Engine<R>) -> Self {
        Self { ring: ring.clone(), choice, expected: None, engine, a: Vec::new() }
    }

    /// Says, before the first push, how many coefficients will probably be needed, so that the
    /// block sizes suit that length. More can still be pushed.
    pub fn expect_length(&mut self, length: usize) {
        if self.a.is_empty() {
            self.engine.expect_length(length);
            self.expected = Some(length);
        }
    }

    /// The schedule that it was made with.
    pub fn method(&self) -> Method {
        self.choice.method()
    }

    /// The index of the next coefficient: how many values were pushed.
    pub fn index(&self) -> usize {
        self.a.len()
    }

    /// Takes a_k, and returns Σ a_i·a_(k−i) over 0 ≤ i ≤ k.
    #[inline]
    pub fn push(&mut self, a: R::Elem) -> R::Elem {
        let k = self.index();
        push(&mut self.a, self.ring.reduce(a));
        self.engine.coefficient_as(Shape::Square, k, &self.a, &self.a)
    }

    /// Pushes each value, and returns the outputs.
    pub fn extend(&mut self, values: impl IntoIterator<Item = R::Elem>) -> Vec<R::Elem> {
        values.into_iter().map(|a| self.push(a)).collect()
    }

    /// The next output without its terms in a_k: Σ a_i·a_(k−i) over 0 < i < k.
    #[inline]
    pub fn history(&mut self) -> R::Elem {
        match self.index() {
            0 => self.ring.zero(),
            k => self.engine.history(k, &self.a, &self.a),
        }
    }
}

/// The product of a series that arrives one coefficient at a time and a known kernel.
///
/// With a kernel of length K, n coefficients cost O(n log² min(n, K)) ring operations. On the
/// default, multiway and realtime schedules the memory is O(K), however long the input runs.
pub struct SemiRelaxed<R: Ring> {
    pub(super) ring: R,
    pub(super) choice: Choice<Self>,
    pub(super) kernel: Vec<R::Elem>,
    engine: Engine<R>,
    /// The latest inputs, from [`oldest_kept`] on or earlier.
    a: Vec<R::Elem>,
    /// When there are this many, the oldest are dropped.
    room: usize,
    /// What runs in place of the engine, and keeps the inputs itself.
    paced: Option<Box<dyn Paced<R::Elem>>>,
    /// The steps that were taken, and those before them in a resumed product.
    steps: usize,
    pub(super) skipped: usize,
}

/// A semi-relaxed product at step `k`, whose kernel its caller stores.
pub(super) trait Paced<E>: Send + Sync {
    fn push(&mut self, k: usize, a: E, kernel: &[E]) -> E;

    fn history(&mut self, k: usize, kernel: &[E]) -> E;

    /// Writes the inputs from step `start` on, which is not before [`oldest_kept`].
    fn inputs(&self, start: usize, out: &mut [E]);
}

/// A multiple of every block that a kernel of `length` meets, and at least half that length.
pub(super) fn grain(length: usize) -> usize {
    length.next_power_of_two().max(256) / 2
}

/// The first input that the outputs from step `k` on depend on, with their rounding errors. A new
/// product that starts there has the same blocks, and so gives the same outputs.
pub(super) fn oldest_kept(length: usize, k: usize) -> usize {
    (k & !(grain(length) - 1)).saturating_sub(2 * grain(length))
}

impl<R: Ring> SemiRelaxed<R> {
    /// An empty product on the default schedule. The kernel is zero past its end.
    pub fn new(ring: &R, kernel: &[R::Elem]) -> Self {
        Self::on(ring, kernel, |hints| Engine::new(ring, Shape::Semi, hints))
    }

    /// An empty product on the given schedule.
    pub fn with_method(ring: &R, kernel: &[R::Elem], method: Method) -> Self {
        let engine = |hints| Engine::with_method(ring, Shape::Semi, method, hints);
        let choice = Choice(Some(Box::new(method)));
        let mut product = Self { choice, ..Self::on(ring, kernel, engine) };
        if method == Method::Realtime {
            product.paced = realtime::paced(ring, &product.kernel);
        }
        product
    }

    fn on(ring: &R, kernel: &[R::Elem], engine: impl FnOnce(Hints) -> Engine<R>) -> Self {
        let engine = engine(Hints { length: None, kernel_length: Some(kernel.len()) });
        let (given, mut kernel) = (kernel, zeros(ring, kernel.len()));
        kernel.clone_from_slice(given);
        if !ring.are_reduced(&kernel) {
            kernel.iter_mut().for_each(|b| *b = ring.reduce(b.clone()));
        }
        let room = 3 * grain(kernel.len());
        Self {
            ring: ring.clone(),
            choice: Choice(None),
            a: reserved(if kernel.len() > 1 << 16 { room } else { 0 }),
            room: if engine.forgets() { room } else { usize::MAX },
            kernel,
            engine,
            paced: None,
            steps: 0,
            skipped: 0,
        }
    }

    /// The schedule that it was made with.
    pub fn method(&self) -> Method {
        self.choice.method()
    }

    /// The length of its kernel.
    pub fn kernel_length(&self) -> usize {
        self.kernel.len()
    }

    /// The index of the next coefficient: how many values were pushed.
    pub fn index(&self) -> usize {
        self.skipped + self.steps
    }

    /// Takes a_k, and returns Σ a_i·b_(k−i) over 0 ≤ i ≤ k.
    #[inline]
    pub fn push(&mut self, a: R::Elem) -> R::Elem {
        let (k, a) = (self.steps, self.ring.reduce(a));
        self.steps += 1;
        if let Some(paced) = &mut self.paced {
            return paced.push(k, a, &self.kernel);
        }
        self.a.push(a);
        let output = self.engine.coefficient_as(Shape::Semi, k, &self.a, &self.kernel);
        if self.a.len() == self.room {
            self.a.drain(..self.room / 3);
        }
        output
    }

    /// Pushes each value, and returns the outputs.
    pub fn extend(&mut self, values: impl IntoIterator<Item = R::Elem>) -> Vec<R::Elem> {
        values.into_iter().map(|a| self.push(a)).collect()
    }

    /// The next output without its term in a_k: Σ a_i·b_(k−i) over 0 ≤ i < k.
    #[inline]
    pub fn history(&mut self) -> R::Elem {
        match &mut self.paced {
            Some(paced) => paced.history(self.steps, &self.kernel),
            None => self.engine.history(self.steps, &self.a, &self.kernel),
        }
    }

    /// The inputs that later outputs depend on.
    pub(super) fn kept(&self) -> Vec<R::Elem> {
        let Some(paced) = &self.paced else { return self.a.clone() };
        let start = oldest_kept(self.kernel.len(), self.steps);
        let mut inputs = vec![self.ring.zero(); self.steps - start];
        paced.inputs(start, &mut inputs);
        inputs
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::function::offline::product;
    use crate::ring::Mod32;

    #[test]
    fn a_short_kernel_keeps_a_bounded_part_of_a_long_input() {
        let ring = Mod32::new(998_244_353).unwrap();
        let input: Vec<u32> = (0..40_000u32).map(|k| k.wrapping_mul(2_654_435_761)).collect();
        for length in [0, 1, 5, 64, 100, 170, 171, 1500] {
            let mut filter = SemiRelaxed::new(&ring, &input[7..][..length]);
            assert_eq!(
                filter.extend(input.iter().copied()),
                product(&ring, &input, &input[7..][..length], input.len())
            );
            assert!(filter.a.capacity() <= 8192, "{length}");
        }
    }

    #[test]
    fn an_expected_length_changes_no_result() {
        let ring = Mod32::new(998_244_353).unwrap();
        let input: Vec<u32> = (1..3000).collect();
        for length in [0, 100, 2999, usize::MAX] {
            let (mut square, mut relaxed) = (Square::new(&ring), Relaxed::new(&ring));
            square.expect_length(length);
            relaxed.expect_length(length);
            let expected = product(&ring, &input, &input, input.len());
            assert_eq!(square.extend(input.iter().copied()), expected);
            assert_eq!(relaxed.extend(input.iter().map(|&a| (a, a))), expected);
        }
    }
}
