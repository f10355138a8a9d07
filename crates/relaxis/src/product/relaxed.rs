//! Online products that store their own operands.

use super::engine::{Engine, Hints, Shape};
use super::methods::Method;
use super::offline::zeros;
use super::push;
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
    ring: R,
    engine: Engine<R>,
    a: Vec<R::Elem>,
    b: Vec<R::Elem>,
}

impl<R: Ring> Relaxed<R> {
    /// An empty product on the default schedule.
    pub fn new(ring: &R) -> Self {
        Self::on(ring, Engine::new(ring, Shape::Full, Hints::default()))
    }

    /// An empty product on the given schedule.
    pub fn with_method(ring: &R, method: Method) -> Self {
        Self::on(ring, Engine::with_method(ring, Shape::Full, method, Hints::default()))
    }

    fn on(ring: &R, engine: Engine<R>) -> Self {
        Self { ring: ring.clone(), engine, a: Vec::new(), b: Vec::new() }
    }

    /// Says, before the first push, how many coefficients will probably be needed, so that the
    /// block sizes suit that length. More can still be pushed.
    pub fn expect_length(&mut self, length: usize) {
        self.engine.expect_length(length);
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
        self.engine.history(self.a.len(), &self.a, &self.b)
    }
}

/// The square of a series that arrives one coefficient at a time, at about the cost of a
/// [`SemiRelaxed`] product.
pub struct Square<R: Ring> {
    ring: R,
    engine: Engine<R>,
    a: Vec<R::Elem>,
}

impl<R: Ring> Square<R> {
    /// An empty square on the default schedule.
    pub fn new(ring: &R) -> Self {
        Self::on(ring, Engine::new(ring, Shape::Square, Hints::default()))
    }

    /// An empty square on the given schedule.
    pub fn with_method(ring: &R, method: Method) -> Self {
        Self::on(ring, Engine::with_method(ring, Shape::Square, method, Hints::default()))
    }

    fn on(ring: &R, engine: Engine<R>) -> Self {
        Self { ring: ring.clone(), engine, a: Vec::new() }
    }

    /// Says, before the first push, how many coefficients will probably be needed, so that the
    /// block sizes suit that length. More can still be pushed.
    pub fn expect_length(&mut self, length: usize) {
        self.engine.expect_length(length);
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
        self.engine.history(self.a.len(), &self.a, &self.a)
    }
}

/// The product of a series that arrives one coefficient at a time and a known kernel.
///
/// With a kernel of length K, n coefficients cost O(n log² min(n, K)) ring operations. On the
/// default schedule the memory is O(K), however long the input runs.
pub struct SemiRelaxed<R: Ring> {
    ring: R,
    engine: Engine<R>,
    /// The inputs that the engine still needs, and perhaps older ones.
    a: Vec<R::Elem>,
    /// When there are more than this, the older ones are dropped.
    room: usize,
    index: usize,
    kernel: Vec<R::Elem>,
}

impl<R: Ring> SemiRelaxed<R> {
    /// An empty product on the default schedule. The kernel is zero past its end.
    pub fn new(ring: &R, kernel: &[R::Elem]) -> Self {
        Self::on(ring, kernel, |hints| Engine::new(ring, Shape::Semi, hints))
    }

    /// An empty product on the given schedule.
    pub fn with_method(ring: &R, kernel: &[R::Elem], method: Method) -> Self {
        Self::on(ring, kernel, |hints| Engine::with_method(ring, Shape::Semi, method, hints))
    }

    fn on(ring: &R, kernel: &[R::Elem], engine: impl FnOnce(Hints) -> Engine<R>) -> Self {
        let engine = engine(Hints { length: None, kernel_length: Some(kernel.len()) });
        let (given, mut kernel) = (kernel, zeros(ring, kernel.len()));
        kernel.clone_from_slice(given);
        if !ring.are_reduced(&kernel) {
            kernel.iter_mut().for_each(|b| *b = ring.reduce(b.clone()));
        }
        Self { ring: ring.clone(), room: 1 << 10, engine, a: Vec::new(), index: 0, kernel }
    }

    /// The index of the next coefficient: how many values were pushed.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Takes a_k, and returns Σ a_i·b_(k−i) over 0 ≤ i ≤ k.
    #[inline]
    pub fn push(&mut self, a: R::Elem) -> R::Elem {
        let k = self.index;
        self.index += 1;
        self.a.push(self.ring.reduce(a));
        let output = self.engine.coefficient_as(Shape::Semi, k, &self.a, &self.kernel);
        if self.a.len() > self.room {
            self.forget();
        }
        output
    }

    #[cold]
    fn forget(&mut self) {
        let needed = self.index - self.engine.oldest_needed(self.index - 1);
        self.a.drain(..self.a.len() - needed);
        if needed > self.room / 2 {
            self.room *= 2;
        }
    }

    /// Pushes each value, and returns the outputs.
    pub fn extend(&mut self, values: impl IntoIterator<Item = R::Elem>) -> Vec<R::Elem> {
        values.into_iter().map(|a| self.push(a)).collect()
    }

    /// The next output without its term in a_k: Σ a_i·b_(k−i) over 0 ≤ i < k.
    #[inline]
    pub fn history(&mut self) -> R::Elem {
        self.engine.history(self.index, &self.a, &self.kernel)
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
