//! The equation of one implicit step, or of a few that are taken together:
//! y_n = known_n + Σ W_nj·f(t_j, y_j).
//!
//! Newton's method keeps its matrix from step to step while that pays, and shortens a correction
//! that leads to a larger one.

use super::matrix::{Factors, Row};
use super::memory::Weights;
use super::run::{Run, bounded, check_rate, largest};
use crate::{Error, ErrorKind, Result};

/// The most real numbers in a row. Their Jacobian is found as a full matrix.
const MAX_WIDTH: usize = 1 << 11;

/// An equation holds when its residual is this part of its terms.
const TOLERANCE: f64 = 1e-13;
/// A residual above this part of y passes only once a move of y by `PROBE` of itself is taken back.
const PLAIN: f64 = 1e-11;
const PROBE: f64 = 1e-5;

/// Corrections are the noise of f if `STALLS` times they fail to shrink below this part of the
/// solution's peak, or shrink slowly below its last digit.
const NOISE: f64 = 1e-7;
const STALLS: usize = 3;

/// The most values of y that are tried for one step.
const MAX_TRIALS: usize = 200;

/// A difference quotient moves y by this part of itself, or of `FAINT` times the solution's peak.
const NUDGE: f64 = 1.5e-8;
const FAINT: f64 = 1e-5;

/// Refuses rows that are too wide for an implicit method.
pub(super) fn check_width(run: &Run) -> Result<()> {
    if run.width <= MAX_WIDTH {
        return Ok(());
    }
    Err(Error::exceeded("too many components for an implicit step", MAX_WIDTH, "real numbers"))
}

/// A trial value of the rows, and what follows from it.
#[derive(Clone)]
struct Trial {
    y: Vec<f64>,
    rates: Vec<f64>,
    residual: Vec<f64>,
    correction: Vec<f64>,
}

pub(super) struct Newton<'a> {
    /// W_nj is matrix n·`steps` + j.
    weights: &'a Weights,
    steps: usize,
    width: usize,
    /// The rows of ∂f/∂y for each step in turn.
    jacobians: Vec<Row>,
    /// I − W·∂f/∂y. Its unknowns go component by component, which keeps a band narrow.
    matrix: Vec<Row>,
    factors: Factors,
    /// How often the matrix has been made.
    pub updates: usize,
    /// The trials since then that a new matrix would have saved.
    wasted: usize,
    best: Trial,
    next: Trial,
    scratch: Vec<f64>,
}

impl<'a> Newton<'a> {
    pub fn new(weights: &'a Weights, steps: usize, width: usize) -> Self {
        let zeros = || vec![0.0; steps * width];
        let best = Trial { y: zeros(), rates: zeros(), residual: zeros(), correction: zeros() };
        Self {
            weights,
            steps,
            width,
            jacobians: Vec::new(),
            matrix: Vec::new(),
            factors: Factors::default(),
            updates: 0,
            wasted: 0,
            next: best.clone(),
            best,
            scratch: zeros(),
        }
    }

    /// Appends the next rows to `run`, and returns f at them.
    #[inline]
    pub fn advance(&mut self, run: &mut Run, known: &[f64]) -> Result<&[f64]> {
        if !run.f.is_identity() {
            self.iterate(run, known)?;
        } else {
            if self.updates == 0 {
                self.update(run)?;
            }
            self.best.residual.copy_from_slice(known);
            self.best.correct(&self.factors, self.steps, &mut self.scratch);
            std::mem::swap(&mut self.best.y, &mut self.best.correction);
        }
        // The determinant is 1 for a step of length 0, and has passed a pole of the step's result.
        if self.factors.is_negative {
            let message = "the solution blows up, or grows too fast for this step";
            return Err(Error::new(ErrorKind::BlowUp, message));
        }
        run.accept(&self.best.y)?;
        Ok(if run.f.is_identity() { &self.best.y } else { &self.best.rates })
    }

    /// Sets `out` to the latest ∂f/∂y of the first step, times `x`.
    pub fn derivative_along(&self, x: &[f64], out: &mut [f64]) {
        out.iter_mut().zip(&self.jacobians).for_each(|(out, row)| *out = row.times(x));
    }

    fn iterate(&mut self, run: &mut Run, known: &[f64]) -> Result<()> {
        bounded(known)?;
        let last = &run.y[run.y.len() - self.width..];
        self.next.y.chunks_mut(self.width).for_each(|row| row.copy_from_slice(last));
        self.try_next(run, known)?;
        check_rate(&self.next.rates)?;
        std::mem::swap(&mut self.best, &mut self.next);
        // Whether the matrix belongs to the best trial, and whether it has to.
        let (mut is_fresh, mut is_due) = (false, self.updates == 0 || self.wasted > self.width);
        let (mut stalls, mut length) = (0, 1.0);
        for trial in 0..MAX_TRIALS {
            if is_due && !is_fresh {
                self.update(run)?;
                self.best.correct(&self.factors, self.steps, &mut self.scratch);
                is_fresh = true;
            }
            if stalls == STALLS || self.holds(known) {
                let is_own = is_fresh && run.f.jacobian.is_none();
                if is_own || self.is_borne_out(run, known)? {
                    self.finish();
                    return Ok(());
                } else if is_fresh {
                    break;
                }
                (is_due, stalls) = (true, 0);
                continue;
            }
            self.wasted += usize::from(trial > 1);
            let Trial { y, correction, .. } = &self.best;
            for ((next, y), correction) in self.next.y.iter_mut().zip(y).zip(correction) {
                *next = y + length * correction;
            }
            let (size, peak) = (largest(correction), run.peak.max(largest(y)));
            let is_noise = is_fresh && size <= NOISE * peak;
            if !largest(&self.next.y).is_finite() {
                break;
            }
            self.try_next(run, known)?;
            let next_size = largest(&self.next.correction);
            is_due = next_size > size / 4.0 || next_size.is_nan();
            if next_size < size || (is_noise && next_size.is_finite()) {
                let is_lost = is_noise && is_due && size <= f64::EPSILON * peak;
                stalls += usize::from(next_size >= size || is_lost);
                std::mem::swap(&mut self.best, &mut self.next);
                (is_fresh, length) = (false, 1.0);
            } else if is_fresh {
                length /= 4.0;
            }
        }
        let message = "Newton's method does not converge: the solution blows up, the step is too \
                       long, or the Jacobian is wrong";
        Err(Error::new(ErrorKind::NoConvergence, message))
    }

    /// Fills in what follows from the next trial's y.
    fn try_next(&mut self, run: &mut Run, known: &[f64]) -> Result<()> {
        let (Trial { y, rates, residual, .. }, width) = (&mut self.next, self.width);
        let (times, row) = (&run.times[run.rows()..], |n: usize| n * width..(n + 1) * width);
        residual.iter_mut().zip(known.iter().zip(&*y)).for_each(|(r, (known, y))| *r = known - y);
        for (j, &t) in times[..self.steps].iter().enumerate() {
            run.f.evaluate(t, &y[row(j)], &mut rates[row(j)])?;
            for n in 0..self.steps {
                let k = n * self.steps + j;
                self.weights.add_product(k, 1.0, &rates[row(j)], &mut residual[row(n)]);
            }
        }
        self.next.correct(&self.factors, self.steps, &mut self.scratch);
        Ok(())
    }

    /// Whether each equation holds to within the rounding of its own terms.
    fn holds(&mut self, known: &[f64]) -> bool {
        let (steps, width, Trial { y, residual, .. }) = (self.steps, self.width, &self.best);
        transpose(y, steps, &mut self.scratch);
        (0..steps).all(|n| {
            (0..width).all(|i| {
                let k = n * width + i;
                let terms = self.matrix[i * steps + n].terms(&self.scratch) + known[k].abs();
                residual[k].abs() <= TOLERANCE * (terms + y[k].abs()) + f64::MIN_POSITIVE
            })
        })
    }

    /// Whether f is as stiff as the matrix says, in each equation that holds only if it is. A matrix
    /// that is far too stiff makes any y seem right.
    fn is_borne_out(&mut self, run: &mut Run, known: &[f64]) -> Result<bool> {
        let is_excused = |best: &Trial, k: usize| {
            best.residual[k].abs() > PLAIN * (best.y[k].abs() + known[k].abs())
        };
        if !(0..known.len()).any(|k| is_excused(&self.best, k)) {
            return Ok(true);
        }
        let least = FAINT * run.peak;
        let shift = |y: f64| PROBE * y.abs().max(least);
        self.next.y.iter_mut().zip(&self.best.y).for_each(|(next, &y)| *next = y + shift(y));
        self.try_next(run, known)?;
        let is_weak = |k: usize| {
            (self.best.correction[k] - self.next.correction[k]).abs() < shift(self.best.y[k]) / 10.0
        };
        Ok(!(0..known.len()).any(|k| is_excused(&self.best, k) && is_weak(k)))
    }

    /// Makes the last correction, to f as well: a stiff f would magnify what is left in y.
    fn finish(&mut self) {
        let (Trial { y, rates, correction, .. }, width) = (&mut self.best, self.width);
        y.iter_mut().zip(&*correction).for_each(|(y, correction)| *y += correction);
        for (k, (rate, row)) in rates.iter_mut().zip(&self.jacobians).enumerate() {
            *rate += row.times(&correction[k - k % width..]);
        }
    }

    /// Makes the matrix at the best trial.
    fn update(&mut self, run: &mut Run) -> Result<()> {
        let (steps, width) = (self.steps, self.width);
        self.jacobians.clear();
        for n in 0..steps {
            let (t, row) = (run.times[run.rows() + n], n * width..(n + 1) * width);
            let (y, rate) = (&self.best.y[row.clone()], &self.best.rates[row]);
            self.jacobians.extend(jacobian(run, t, y, rate)?);
        }
        self.matrix.clear();
        let mut entries = vec![0.0; steps * width];
        for (i, n) in (0..width).flat_map(|i| (0..steps).map(move |n| (i, n))) {
            let mut columns = i..i + 1;
            entries[i * steps + n] = 1.0;
            for j in 0..steps {
                let (first, weights) = self.weights.row(n * steps + j, i);
                for (weight, row) in weights.iter().zip(&self.jacobians[j * width + first..]) {
                    for (column, x) in row.columns().zip(&row.values) {
                        entries[column * steps + j] -= weight * x;
                        columns = columns.start.min(column)..columns.end.max(column + 1);
                    }
                }
            }
            let entries = &mut entries[columns.start * steps..columns.end * steps];
            self.matrix.push(Row::new(columns.start * steps, entries));
            entries.fill(0.0);
            run.f.poll(entries.len())?;
        }
        self.factors = Factors::new(self.matrix.clone(), &mut |work| run.f.poll(work))?;
        (self.updates, self.wasted) = (self.updates + 1, 0);
        Ok(())
    }
}

impl Trial {
    #[inline]
    fn correct(&mut self, factors: &Factors, steps: usize, scratch: &mut [f64]) {
        if steps == 1 {
            self.correction.copy_from_slice(&self.residual);
            return factors.solve(&mut self.correction);
        }
        transpose(&self.residual, steps, scratch);
        factors.solve(scratch);
        transpose(scratch, scratch.len() / steps, &mut self.correction);
    }
}

fn transpose(matrix: &[f64], rows: usize, out: &mut [f64]) {
    for (n, row) in matrix.chunks(matrix.len() / rows).enumerate() {
        row.iter().enumerate().for_each(|(i, &x)| out[i * rows + n] = x);
    }
}

/// The rows of ∂f/∂y at `y`, where f is `rate`.
fn jacobian(run: &mut Run, t: f64, y: &[f64], rate: &[f64]) -> Result<Vec<Row>> {
    let width = y.len();
    if run.f.is_identity() {
        return Ok((0..width).map(|i| Row::new(i, &[1.0])).collect());
    }
    let mut matrix = vec![0.0; width * width];
    if let Some(jacobian) = &mut run.f.jacobian {
        jacobian(t, y, &mut matrix)?;
    } else {
        let peak = run.peak.max(largest(y));
        let least = if (NUDGE * FAINT * peak).is_normal() { FAINT * peak } else { 1.0 };
        let (mut moved, mut other) = (y.to_vec(), rate.to_vec());
        for j in 0..width {
            // At the edge of the domain of f, only one side has values.
            for side in [NUDGE, -NUDGE] {
                moved[j] = y[j] + side * y[j].abs().max(least);
                run.f.evaluate(t, &moved, &mut other)?;
                if largest(&other).is_finite() {
                    break;
                }
            }
            (0..width)
                .for_each(|i| matrix[i * width + j] = (other[i] - rate[i]) / (moved[j] - y[j]));
            moved[j] = y[j];
        }
    }
    if !largest(&matrix).is_finite() {
        let message = "Newton's method fails, as the Jacobian is not finite";
        return Err(Error::new(ErrorKind::NoConvergence, message));
    }
    Ok(matrix.chunks(width).map(|row| Row::new(0, row)).collect())
}

/// Calls `open` with the number of first steps to take together: `most`, and fewer if it fails.
///
/// A failure of the caller's own is returned in any case, after the steps that can still be taken.
pub(super) fn open_longest<T>(most: usize, mut open: impl FnMut(usize) -> Result<T>) -> Result<T> {
    let mut callers = None;
    for steps in (1..=most).rev() {
        match open(steps) {
            Ok(opening) => return callers.map_or(Ok(opening), Err),
            Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
            Err(error) if steps == 1 => return Err(callers.unwrap_or(error)),
            Err(error) if matches!(error.kind(), ErrorKind::NoConvergence | ErrorKind::BlowUp) => {}
            Err(error) => callers = Some(error),
        }
    }
    unreachable!("there is at least one step")
}
