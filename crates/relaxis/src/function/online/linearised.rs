//! Any differentiable function, by Newton's linearisation.

use super::with_pushed;
use crate::function::Differentiable;
use crate::product::engine::{Engine, Hints, Shape};
use crate::ring::Ring;
use crate::{Error, ErrorKind, Result};

/// g = F(f), for any F that has offline routines.
///
/// If p is the first n coefficients of f, then F(f) = F(p) + F′(p)·(f − p) below x²ⁿ. So the next
/// n outputs are a known series plus a semi-relaxed product; then n doubles. The cost is about one
/// semi-relaxed product, and twice the offline F and F′ at the final length.
pub struct Linearised<R: Ring> {
    f: Vec<R::Elem>,
    state: State<R>,
}

struct State<R: Ring> {
    ring: R,
    function: Box<dyn Differentiable<R> + Send>,
    /// The length of p.
    start: usize,
    /// F(p), as far as the linearisation holds.
    value: Vec<R::Elem>,
    /// F′(p).
    kernel: Vec<R::Elem>,
    engine: Engine<R>,
}

impl<R: Ring> Linearised<R> {
    /// The function with no coefficient yet.
    pub fn new(ring: &R, function: impl Differentiable<R> + Send + 'static) -> Self {
        let engine = Engine::new(ring, Shape::Semi, Hints::default());
        let function = Box::new(function);
        let state = State {
            ring: ring.clone(),
            function,
            start: 0,
            value: Vec::new(),
            kernel: Vec::new(),
            engine,
        };
        Self { f: Vec::new(), state }
    }

    /// Takes f_k and returns g_k.
    ///
    /// # Errors
    /// Those of the function, or if it returns too few coefficients.
    pub fn push(&mut self, f: R::Elem) -> Result<R::Elem> {
        let (k, state) = (self.f.len(), &mut self.state);
        with_pushed(&mut self.f, state.ring.reduce(f), |f| {
            if k == 0 {
                return Ok(state.call(Differentiable::value, f, 1)?.remove(0));
            }
            state.cover(&f[..k])?;
            let change =
                state.engine.coefficient(k - state.start, &f[state.start..], &state.kernel);
            Ok(state.ring.add(&state.value[k], &change))
        })
    }

    /// The next output if the next input were 0. The output is this plus [`slope`](Self::slope)
    /// times the input.
    ///
    /// # Errors
    /// As [`push`](Self::push), and before the first push, since g₀ is not linear in f₀.
    pub fn history(&mut self) -> Result<R::Elem> {
        let (k, state) = (self.f.len(), &mut self.state);
        state.cover(&self.f)?;
        let change = state.engine.history(k - state.start, &self.f[state.start..], &state.kernel);
        Ok(state.ring.add(&state.value[k], &change))
    }

    /// F′(f₀).
    ///
    /// # Errors
    /// As [`history`](Self::history).
    pub fn slope(&mut self) -> Result<R::Elem> {
        self.state.cover(&self.f)?;
        Ok(self.state.kernel[0].clone())
    }
}

impl<R: Ring> State<R> {
    /// Linearises again if the index after `known` is out of reach.
    #[inline]
    fn cover(&mut self, known: &[R::Elem]) -> Result<()> {
        if known.len() < self.value.len() { Ok(()) } else { self.linearise(known) }
    }

    fn linearise(&mut self, known: &[R::Elem]) -> Result<()> {
        if known.is_empty() {
            return Err(Error::new(
                ErrorKind::InvalidArgument,
                "the constant term must be pushed first",
            ));
        }
        // A coefficient that does not exist must not hide those before it, so look less far ahead.
        let mut span = known.len();
        (self.value, self.kernel) = loop {
            let value = self.call(Differentiable::value, known, known.len() + span);
            match value
                .and_then(|value| Ok((value, self.call(Differentiable::derivative, known, span)?)))
            {
                Err(_) if span > 1 => span /= 2,
                found => break found?,
            }
        };
        self.start = known.len();
        let hints = Hints { length: Some(span), kernel_length: Some(span) };
        self.engine = Engine::new(&self.ring, Shape::Semi, hints);
        Ok(())
    }

    /// Runs one of the function's routines on `f`, cut or padded to `n` coefficients.
    fn call(&self, routine: Routine<R>, f: &[R::Elem], n: usize) -> Result<Vec<R::Elem>> {
        let mut argument = f[..n.min(f.len())].to_vec();
        argument.resize(n, self.ring.zero());
        let result = routine(&*self.function, &self.ring, &argument, n)?;
        if result.len() < n {
            let message = format!(
                "the function returned {} coefficients where {n} were asked for",
                result.len()
            );
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        Ok(result.into_iter().take(n).map(|value| self.ring.reduce(value)).collect())
    }
}

type Routine<R> = fn(
    &(dyn Differentiable<R> + Send + 'static),
    &R,
    &[<R as Ring>::Elem],
    usize,
) -> Result<Vec<<R as Ring>::Elem>>;
