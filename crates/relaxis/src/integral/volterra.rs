//! Volterra equations of the second kind.

use super::function::{Function, Value, write_real};
use super::gregory::{NODES, Rule, product_weights};
use super::memory::{Memory, Weights};
use super::newton::{Newton, check_width, open_longest};
use super::roughness::{check_growth, check_start};
use super::run::{MAX_VALUES, Run, Stopped, check_rate, first_wild, invalid, largest};
use crate::ring::Reals;
use crate::{Error, ErrorKind, Result};

/// Gregory's rule is stable while the eigenvalues of step·K(0)·∂f/∂y lie in this disc.
const CENTRE: f64 = 0.25;
const RADIUS: f64 = 0.7;

/// The samples of a kernel, with one entry for each time: entry k is K(t_k − t_0).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Kernel<'a, T> {
    /// An entry is a number, which multiplies every component.
    Scalar(&'a [T]),
    /// An entry has a number for each component.
    Diagonal(&'a [T]),
    /// An entry is a p × p matrix, row by row. It multiplies each run of p components.
    Matrix(&'a [T]),
}

/// Solves y(t) = g(t) + ∫ K(t − s)·f(s, y(s)) ds, where the integral starts at the first time.
///
/// `g` and the result have one row of components for each time. For smooth K, g and f the error is
/// of order 8 in the step, or of order 6 while the equation is stiff. With fewer than 8 times, the
/// order is their number.
///
/// ```
/// use relaxis::integral::{Function, Kernel, volterra};
///
/// // y = t − ∫ (t − s)·y(s) ds is the sine.
/// let times: Vec<f64> = (0..=200).map(|k| f64::from(k) / 20.0).collect();
/// let kernel: Vec<f64> = times.iter().map(|t| -t).collect();
/// let y = volterra(Kernel::Scalar(&kernel), &times, &times, Function::identity())?;
/// assert!((y[200] - 10f64.sin()).abs() < 1e-10);
/// # Ok::<(), relaxis::Error>(())
/// ```
///
/// # Errors
///
/// The times are uneven, the lengths do not fit, a sample is not finite, or a row has more than
/// 2,048 real numbers. On the way, the solution may blow up, and Newton's method or `f` may fail.
pub fn volterra<T: Value>(
    kernel: Kernel<T>,
    g: &[T],
    times: &[f64],
    f: Function<T>,
) -> Result<Vec<T>, Stopped<T>> {
    let width = g.len().checked_div(times.len()).unwrap_or(0);
    let run = Run::new(f, times, &g[..width])?;
    if width == 0 || g.len() != width * times.len() {
        let (values, times) = (g.len(), times.len());
        return Err(invalid(format!("g has {values} values, which are not {times} rows")).into());
    }
    check_width(&run)?;
    let kernel = kernel.weights(&run)?;
    if let Some(k) = first_wild(g) {
        return Err(invalid(format!("g is not finite at t = {}", times[k / width])).into());
    }
    let g = bytemuck::cast_slice(g);
    run.solve(|run| {
        let outcome = solve(run, &kernel, g);
        let is_callers = outcome.as_ref().is_err_and(|error| {
            matches!(error.kind(), ErrorKind::Callback | ErrorKind::Interrupted)
        });
        if is_callers { outcome } else { check_growth(run, g).and(outcome) }
    })
}

impl<T: Value> Kernel<'_, T> {
    /// The samples as real matrices, times the step.
    fn weights(self, run: &Run) -> Result<Weights> {
        let (Self::Scalar(samples) | Self::Diagonal(samples) | Self::Matrix(samples)) = self;
        let (count, width) = (run.times.len(), run.width / T::PARTS);
        let (size, lists) = match self {
            Self::Scalar(_) => (1, 1),
            Self::Diagonal(_) => (1, width),
            Self::Matrix(_) => ((samples.len() / count).isqrt().max(1), 1),
        };
        let entry = lists * size * size;
        if samples.len() != count * entry || !width.is_multiple_of(size) {
            let samples = samples.len();
            return Err(invalid(format!(
                "a kernel of {samples} values does not fit {count} times and {width} components"
            )));
        }
        if (count * run.width).saturating_mul(size * T::PARTS) > MAX_VALUES {
            return Err(Error::exceeded("the kernel is too large", MAX_VALUES, "real numbers"));
        }
        if let Some(k) = first_wild(samples) {
            let hint =
                if k < entry { "; for a power of t, solve a fractional equation" } else { "" };
            let lag = run.times[k / entry] - run.times[0];
            return Err(invalid(format!("the kernel is not finite at {lag}{hint}")));
        }
        let area = (size * T::PARTS).pow(2);
        let list = |index: usize| {
            let mut list = vec![0.0; count * area];
            for (entry, out) in samples.chunks(entry).zip(list.chunks_mut(area)) {
                write_real(&entry[index..][..size * size], size, out);
            }
            list.iter_mut().for_each(|x| *x *= run.step);
            list
        };
        let of_block = (0..width / size).map(|block| block % lists).collect();
        Ok(Weights { size: size * T::PARTS, lists: (0..lists).map(list).collect(), of_block })
    }
}

fn solve(run: &mut Run, kernel: &Weights, g: &[f64]) -> Result<()> {
    let mut rates = run.first_rate()?;
    check_rate(&rates)?;
    let most = run.times.len().min(NODES) - 1;
    rates.extend(open_longest(most, |steps| open(run, kernel, g, &rates, steps))?);
    if run.rows() <= most {
        let message = "the first steps cannot be solved together: the solution blows up, or the \
                       step is too long";
        return Err(Error::new(ErrorKind::NoConvergence, message));
    }
    if run.rows() < run.times.len() && !march(run, kernel, g, &rates, false)? {
        run.truncate(NODES);
        march(run, kernel, g, &rates, true)?;
        check_start(run)?;
    }
    Ok(())
}

/// Takes the first `steps` together, with K and f as polynomials, and returns f at them.
fn open(
    run: &mut Run,
    kernel: &Weights,
    g: &[f64],
    rate: &[f64],
    steps: usize,
) -> Result<Vec<f64>> {
    let (width, area) = (run.width, kernel.size * kernel.size);
    let rules: Vec<_> = (1..=steps).map(|n| product_weights(steps + 1, n)).collect();
    let mut known = g[width..][..steps * width].to_vec();
    for (known, rule) in known.chunks_mut(width).zip(&rules) {
        (0..=steps).for_each(|lag| kernel.add_product(lag, rule[lag][0], rate, known));
    }
    let weights = kernel.map(|samples| {
        let mut list = vec![0.0; steps * steps * area];
        for (k, out) in list.chunks_mut(area).enumerate() {
            for (factors, sample) in rules[k / steps].iter().zip(samples.chunks(area)) {
                out.iter_mut().zip(sample).for_each(|(sum, x)| *sum += factors[k % steps + 1] * x);
            }
        }
        list
    });
    Newton::new(&weights, steps, width).advance(run, &known).map(<[f64]>::to_vec)
}

/// Takes the other steps, given f at the first. Unless it is told that the equation `is_stiff`, it
/// gives up when it finds so, and returns false.
fn march(
    run: &mut Run,
    kernel: &Weights,
    g: &[f64],
    first: &[f64],
    is_stiff: bool,
) -> Result<bool> {
    let rule = if is_stiff { Rule::stiff() } else { Rule::gregory() };
    let (width, area) = (run.width, kernel.size * kernel.size);
    let weights = kernel.map(|samples| {
        let mut list = samples.clone();
        for (lag, matrix) in list.chunks_mut(area).enumerate() {
            matrix.iter_mut().for_each(|x| *x *= rule.weight(lag));
        }
        list
    });
    let (mut memory, mut newton) =
        (Memory::new(Reals::new(), &weights)?, Newton::new(&weights, 1, width));
    memory.push(first)?;
    let mut known = vec![0.0; width];
    for (n, g) in g.chunks(width).enumerate().skip(NODES) {
        known.iter_mut().zip(g.iter().zip(&memory.past)).for_each(|(x, (g, past))| *x = g + past);
        for (j, &correction) in rule.oldest(n).iter().enumerate() {
            kernel.add_product(n - j, correction, &first[j * width..], &mut known);
        }
        let updates = newton.updates;
        memory.push(newton.advance(run, &known)?)?;
        if !is_stiff && newton.updates > updates && leaves_disc(kernel, &newton, width) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether step·K(0)·∂f/∂y has an eigenvalue outside the stable disc, by the growth of its powers.
fn leaves_disc(kernel: &Weights, newton: &Newton, width: usize) -> bool {
    let mut x: Vec<f64> = (1..=width).map(|i| ((i * i) as f64 * 0.618).fract() - 0.5).collect();
    let (mut image, mut growth) = (x.clone(), 1.0);
    for round in 0..48 {
        newton.derivative_along(&x, &mut image);
        x.iter_mut().for_each(|x| *x *= -CENTRE);
        kernel.add_product(0, 1.0, &image, &mut x);
        let size = largest(&x).max(f64::MIN_POSITIVE);
        x.iter_mut().for_each(|x| *x /= size);
        // The first rounds only turn x towards the leading eigenvectors.
        growth *= if round < 12 { 1.0 } else { size / RADIUS };
    }
    growth > 1.0
}
