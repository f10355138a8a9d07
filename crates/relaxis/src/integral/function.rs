//! The caller's f(t, y). The solvers see only real numbers, and a complex one is two of them, so f
//! need not be holomorphic.

use crate::ring::Complex64;
use crate::{Error, Result};
use bytemuck::{Pod, cast_slice, cast_slice_mut};
use std::fmt;
use std::marker::PhantomData;

/// `f64` or [`Complex64`].
#[expect(private_bounds, reason = "the private supertrait is the seal")]
pub trait Value: Copy + Default + Parts {}

impl Value for f64 {}
impl Value for Complex64 {}

pub(super) trait Parts: Pod {
    /// How many real numbers a value is.
    const PARTS: usize = size_of::<Self>() / size_of::<f64>();
}

impl Parts for f64 {}
impl Parts for Complex64 {}

/// Writes a `size` × `size` matrix of values as the real matrix that acts on their parts.
pub(super) fn write_real<T: Value>(matrix: &[T], size: usize, out: &mut [f64]) {
    let parts: &[f64] = cast_slice(matrix);
    if T::PARTS == 1 {
        return out.copy_from_slice(parts);
    }
    for (row, out) in parts.chunks(2 * size).zip(out.chunks_mut(4 * size)) {
        for (j, &[re, im]) in row.as_chunks().0.iter().enumerate() {
            out[2 * j..][..2].copy_from_slice(&[re, -im]);
            out[2 * (size + j)..][..2].copy_from_slice(&[im, re]);
        }
    }
}

type Callback<'a> = Box<dyn FnMut(f64, &[f64], &mut [f64]) -> Result<()> + 'a>;

/// A [`Function`] of real numbers.
#[derive(Default)]
pub(super) struct Callbacks<'a> {
    /// `None` is y itself.
    value: Option<Callback<'a>>,
    pub jacobian: Option<Callback<'a>>,
    interrupt: Option<Box<dyn FnMut() -> bool + 'a>>,
    /// The work since `interrupt` was last asked.
    work: usize,
}

impl Callbacks<'_> {
    pub fn is_identity(&self) -> bool {
        self.value.is_none()
    }

    pub fn evaluate(&mut self, t: f64, y: &[f64], out: &mut [f64]) -> Result<()> {
        match &mut self.value {
            Some(value) => value(t, y, out)?,
            None => out.copy_from_slice(y),
        }
        self.poll(y.len())
    }

    /// Counts the work on so many numbers, and stops if the caller wants that.
    #[inline]
    pub fn poll(&mut self, work: usize) -> Result<()> {
        self.work += work;
        if self.work < 1 << 10 {
            return Ok(());
        }
        self.work = 0;
        let stops = self.interrupt.as_mut().is_some_and(|interrupt| interrupt());
        if stops { Err(Error::interrupted()) } else { Ok(()) }
    }
}

/// The function f(t, y) of an equation, with one component for each of y.
pub struct Function<'a, T> {
    pub(super) callbacks: Callbacks<'a>,
    values: PhantomData<T>,
}

impl<'a, T: Value> Function<'a, T> {
    /// `f(t, y, out)` writes f(t, y) to `out`. An error from it ends the run.
    ///
    /// It is also called at trial values of y, and not always in the order of time.
    pub fn new(mut f: impl FnMut(f64, &[T], &mut [T]) -> Result<()> + 'a) -> Self {
        let mut function = Self::identity();
        function.callbacks.value =
            Some(Box::new(move |t, y, out| f(t, cast_slice(y), cast_slice_mut(out))));
        function
    }

    /// f(t, y) = y, which makes an equation linear, so that its steps need no iteration.
    pub fn identity() -> Self {
        Self { callbacks: Callbacks::default(), values: PhantomData }
    }

    /// Gives Newton's method the derivatives, which it otherwise takes by differences.
    ///
    /// `jacobian(t, y, out)` writes ∂f_i/∂y_j to `out[i * y.len() + j]`, which starts as zero.
    #[must_use]
    pub fn with_jacobian(
        mut self,
        mut jacobian: impl FnMut(f64, &[T], &mut [T]) -> Result<()> + 'a,
    ) -> Self {
        self.callbacks.jacobian = Some(Box::new(move |t, y, out| {
            let size = y.len() / T::PARTS;
            let mut matrix = vec![T::default(); size * size];
            jacobian(t, cast_slice(y), &mut matrix).map(|()| write_real(&matrix, size, out))
        }));
        self
    }

    /// Ends the run when `interrupt`, which is called often, returns true.
    #[must_use]
    pub fn with_interrupt(mut self, interrupt: impl FnMut() -> bool + 'a) -> Self {
        self.callbacks.interrupt = Some(Box::new(interrupt));
        self
    }
}

impl<T> fmt::Debug for Function<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Function").finish_non_exhaustive()
    }
}
