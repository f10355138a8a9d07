//! Fractional differential equations in Caputo's sense, as the integral equation
//! y(t) = y(t_0) + (t − t_0)·y′(t_0) + ∫ (t − s)^(α−1)/Γ(α)·f(s, y(s)) ds.

use super::function::{Function, Value};
use super::memory::{Memory, Weights};
use super::run::{Run, Stopped, first_wild, invalid};
use super::{bdf2, newton, pece};
use crate::Result;
use crate::ring::Reals;

/// A method for [`fractional`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// The Adams predictor and corrector, with two calls of f a step. Its order is 1 + α, and at
    /// most 2. It is explicit, and so fails on stiff equations.
    #[default]
    Pece,
    /// The convolution quadrature of the backward differentiation formula of order 2, with starting
    /// weights and Newton's method. It suits stiff equations.
    Bdf2,
}

/// Solves D^α y = f(t, y), where D^α is Caputo's derivative from the first time on.
///
/// `orders` has the α of each component, with 0 < α < 2. `initial` has y at the first time, and may
/// go on with y′ there, which is zero otherwise and belongs only to orders above 1. The result has
/// one row of components for each time.
///
/// # Errors
///
/// The times are uneven, the lengths do not fit, an order is out of range, an initial value is not
/// finite, or a row for [`Scheme::Bdf2`] has more than 2,048 real numbers. On the way, the solution
/// may blow up, and Newton's method or `f` may fail.
pub fn fractional<T: Value>(
    f: Function<T>,
    orders: &[f64],
    initial: &[T],
    times: &[f64],
    scheme: Scheme,
) -> Result<Vec<T>, Stopped<T>> {
    let (count, given) = (orders.len(), initial.len());
    if count == 0 || (given != count && given != 2 * count) {
        return Err(invalid(format!("{given} initial values do not fit {count} orders")).into());
    }
    if let Some(k) = first_wild(initial) {
        let name = if k < count { "value" } else { "derivative" };
        let message = format!("the initial {name} of component {} is not finite", k % count);
        return Err(invalid(message).into());
    }
    let run = Run::new(f, times, &initial[..count])?;
    let caputo = Caputo::new(orders, T::PARTS, bytemuck::cast_slice(initial))?;
    match scheme {
        Scheme::Pece => run.solve(|run| pece::solve(run, &caputo)),
        Scheme::Bdf2 => {
            newton::check_width(&run)?;
            run.solve(|run| bdf2::solve(run, &caputo))
        }
    }
}

/// The sum over the past. These weights fall too slowly for the fast mode to lose anything.
pub(super) fn memory(weights: &Weights) -> Result<Memory> {
    Memory::new(Reals::fast(), weights)
}

/// The orders and initial values of the real components.
pub(super) struct Caputo {
    /// The distinct orders, from the least.
    pub orders: Vec<f64>,
    /// Which of them each component has.
    pub order_of: Vec<usize>,
    /// The values, and then the derivatives.
    initial: Vec<f64>,
}

impl Caputo {
    fn new(given: &[f64], parts: usize, initial: &[f64]) -> Result<Self> {
        if let Some(order) = given.iter().find(|&&order| !(order > 0.0 && order < 2.0)) {
            return Err(invalid(format!("the order alpha must be between 0 and 2, not {order}")));
        }
        let (width, mut initial) = (parts * given.len(), initial.to_vec());
        initial.resize(2 * width, 0.0);
        if let Some(i) = (0..width).find(|&i| initial[width + i] != 0.0 && given[i / parts] <= 1.0)
        {
            let (i, order) = (i / parts, given[i / parts]);
            return Err(invalid(format!(
                "component {i} has an initial derivative, but its order {order} is not above 1"
            )));
        }
        let mut orders = given.to_vec();
        orders.sort_by(f64::total_cmp);
        orders.dedup();
        let place = |i: usize| orders.partition_point(|&order| order < given[i / parts]);
        Ok(Self { order_of: (0..width).map(place).collect(), orders, initial })
    }

    /// Weights with one list for each order.
    pub fn weights(&self, lists: Vec<Vec<f64>>) -> Weights {
        Weights { size: 1, lists, of_block: self.order_of.clone() }
    }

    /// Sets `out` to `past` plus the part of y that is not an integral, `elapsed` after the start.
    #[inline]
    pub fn add_initial(&self, elapsed: f64, past: &[f64], out: &mut [f64]) {
        let (values, derivatives) = self.initial.split_at(out.len());
        for (i, out) in out.iter_mut().enumerate() {
            *out = values[i] + elapsed * derivatives[i] + past[i];
        }
    }
}
