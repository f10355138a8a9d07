//! Lubich's convolution quadrature for the backward differentiation formula of order 2.
//!
//! The weights are the coefficients of (3/2 − 2x + x²/2)^(−α). A solution begins with fractional
//! powers of t, so the first few values of f get starting weights that make the rule exact for
//! those powers. f at the first time has no weight: in a stiff equation it is huge, and would ring.

use super::caputo::{Caputo, memory};
use super::matrix::{Factors, Row, dot};
use super::newton::{Newton, open_longest};
use super::run::{Run, largest};
use crate::Result;
use libm::tgamma as gamma;
use std::f64::consts::{PI, TAU};

/// More powers than this, or closer ones, would make the starting weights large.
const MAX_POWERS: usize = 6;
const GAP: f64 = 0.02;

/// From this step on, the error of the rule on a power comes from so many terms of its asymptotic
/// series. As a difference of sums it would lose up to 18 digits by step 10⁶.
const FAR: usize = 64;
const TERMS: usize = 13;

pub(super) fn solve(run: &mut Run, caputo: &Caputo) -> Result<()> {
    let (width, count, step) = (run.width, run.times.len(), run.step);
    let scaled = |&order: &f64| weights(order, step.powf(order), count);
    let weights = caputo.weights(caputo.orders.iter().map(scaled).collect());
    let initial = run.first_rate()?;
    let orders = caputo.order_of.iter().map(|&index| caputo.orders[index]).zip(&initial);
    let at_rest = orders.filter(|(order, rate)| rate.abs() * step.powf(*order) <= 1e-12 * run.peak);
    let mut powers = powers(&caputo.orders, at_rest.map(|(order, _)| order));
    powers.truncate(count - 1);
    let open = |run: &mut Run, powers: &[f64]| {
        open_longest(powers.len(), |steps| open(run, caputo, &weights.lists, &powers[..steps]))
    };
    let (mut starts, mut first) = open(run, &powers)?;
    // If most of f is gone after one step, the powers fit nothing, and the high ones do lasting harm.
    let (all, highest) = (powers.len(), caputo.orders[caputo.orders.len() - 1]);
    powers.retain(|&power| power.fract() == 0.0 || power + highest < 1.0);
    if powers.len() < all && largest(&first[..width]) < largest(&initial) / 2.0 {
        run.truncate(1);
        (starts, first) = open(run, &powers)?;
    }

    let (mut memory, mut newton) = (memory(&weights)?, Newton::new(&weights, 1, width));
    memory.push(&first)?;
    let (mut known, mut extra) = (vec![0.0; width], vec![[0.0; MAX_POWERS]; starts.len()]);
    for n in run.rows()..count {
        caputo.add_initial(n as f64 * step, &memory.past, &mut known);
        extra.iter_mut().zip(&starts).for_each(|(extra, start)| *extra = start.weights(n));
        for (j, rate) in first.chunks(width).enumerate() {
            for ((known, rate), &order) in known.iter_mut().zip(rate).zip(&caputo.order_of) {
                *known += extra[order][j] * rate;
            }
        }
        memory.push(newton.advance(run, &known)?)?;
    }
    Ok(())
}

/// Takes one step for each power, all together. Returns the starting weights, and f at the steps.
fn open(
    run: &mut Run,
    caputo: &Caputo,
    weights: &[Vec<f64>],
    powers: &[f64],
) -> Result<(Vec<Start>, Vec<f64>)> {
    let (steps, mut starts, mut lists) = (powers.len(), Vec::new(), Vec::new());
    for (&order, weights) in caputo.orders.iter().zip(weights) {
        let start = Start::new(order, run.step.powf(order), weights, powers)?;
        let row = |n: usize| {
            let extra = start.weights(n + 1);
            (0..steps).map(move |j| extra[j] + n.checked_sub(j).map_or(0.0, |lag| weights[lag]))
        };
        lists.push((0..steps).flat_map(row).collect());
        starts.push(start);
    }
    let (mut known, no_past) = (vec![0.0; steps * run.width], vec![0.0; run.width]);
    for (known, n) in known.chunks_mut(run.width).zip(1..) {
        caputo.add_initial(f64::from(n) * run.step, &no_past, known);
    }
    let weights = caputo.weights(lists);
    Ok((starts, Newton::new(&weights, steps, run.width).advance(run, &known)?.to_vec()))
}

/// The powers of t in f that matter to order 2, the most important first. `at_rest` are the orders
/// of the components whose f starts at zero: only those can be smooth.
fn powers(orders: &[f64], at_rest: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut powers = vec![0.0, 1.0];
    let offer = |powers: &mut Vec<f64>, power: f64| {
        let is_new = powers.iter().all(|other| (power - other).abs() >= GAP);
        if is_new && power < 1.0 && powers.len() < MAX_POWERS {
            powers.push(power);
        }
    };
    // A smooth f brings the orders and their sums, and a smooth y what they lack of an integer.
    orders.iter().for_each(|&order| offer(&mut powers, order));
    at_rest.for_each(|order| offer(&mut powers, order.ceil() - order));
    let mut sums = vec![0.0];
    for &order in orders.iter().take(MAX_POWERS) {
        let multiples = |&sum: &f64| (0..MAX_POWERS).map(move |k| sum + k as f64 * order);
        sums = sums.iter().flat_map(multiples).filter(|&sum| sum < 1.0).collect();
    }
    sums.sort_by(f64::total_cmp);
    sums.into_iter().for_each(|sum| offer(&mut powers, sum));
    powers
}

/// The first `count` coefficients of `scale`·(3/2)^(−α)·(1 − x)^(−α)·(1 − x/3)^(−α).
fn weights(order: f64, scale: f64, count: usize) -> Vec<f64> {
    const SHORT: usize = 48;
    // Each coefficient of (1 − x)^(−α) is a little more than the last, in a compensated sum.
    let (mut list, mut lost) = (vec![1.0, order], 0.0);
    for k in 2..count.max(SHORT) {
        let (last, change) = (list[k - 1], list[k - 1] * (order - 1.0) / k as f64 + lost);
        list.push(last + change);
        lost = change - (list[k] - last);
    }
    let factor = |k: usize| scale * 1.5f64.powf(-order) * list[k] / 3f64.powi(k as i32);
    let short: Vec<f64> = (0..SHORT).map(factor).collect();
    let mut weights = vec![0.0; count];
    for (start, weights) in (0..).step_by(1 << 10).zip(weights.chunks_mut(1 << 10)) {
        for (lag, factor) in short.iter().enumerate().rev() {
            let skipped = lag.saturating_sub(start);
            let terms = weights.iter_mut().skip(skipped).zip(&list[start + skipped - lag..]);
            terms.for_each(|(sum, x)| *sum += factor * x);
        }
    }
    weights
}

/// The starting weights of one order.
struct Start {
    order: f64,
    /// Each power at the first steps.
    values: Factors,
    shortfalls: Vec<Shortfall>,
}

/// What the plain rule lacks of the integral of t^`power`, at each step n.
struct Shortfall {
    power: f64,
    near: Vec<f64>,
    /// The coefficients of n^(α + power − k), and those of n^(α − 1 − k).
    far: [[f64; TERMS]; 2],
}

impl Start {
    /// `weights` are the plain ones, which have the factor `scale`.
    fn new(order: f64, scale: f64, weights: &[f64], powers: &[f64]) -> Result<Self> {
        let at_steps = |power: f64, count: usize| -> Vec<f64> {
            (1..=count).map(|j| (j as f64).powf(power)).collect()
        };
        let rows = powers.iter().map(|&power| Row::new(0, &at_steps(power, powers.len())));
        let shortfall = |&power: &f64| {
            let values = at_steps(power, weights.len().min(FAR) - 1);
            let factor = scale * gamma(power + 1.0) / gamma(power + order + 1.0);
            let near = |n: usize| {
                let terms = values.iter().zip(weights[..n].iter().rev()).map(|(x, w)| x * w);
                factor * (n as f64).powf(power + order) - terms.sum::<f64>()
            };
            let far = asymptotic(order, power).map(|series| series.map(|x| scale * x));
            Shortfall { power, near: (0..=values.len()).map(near).collect(), far }
        };
        let values = Factors::new(rows.collect(), &mut |_| Ok(()))?;
        Ok(Self { order, values, shortfalls: powers.iter().map(shortfall).collect() })
    }

    /// What step `n` adds to the weights of f at steps 1, 2, …
    fn weights(&self, n: usize) -> [f64; MAX_POWERS] {
        let (mut weights, x) = ([0.0; MAX_POWERS], n as f64);
        let (log, mut inverses) = (x.ln(), [(x.ln() * self.order).exp(); TERMS]);
        (1..TERMS).for_each(|k| inverses[k] = inverses[k - 1] * x.recip());
        for (weight, Shortfall { power, near, far }) in weights.iter_mut().zip(&self.shortfalls) {
            let far =
                || (log * power).exp() * dot(&far[0], &inverses) + dot(&far[1], &inverses) / x;
            *weight = near.get(n).copied().unwrap_or_else(far);
        }
        self.values.solve(&mut weights);
        weights
    }
}

/// [`Shortfall::far`] for a step of 1.
///
/// At x = e^(−z), the weights sum to z^(−α)·φ(z), and Σ j^γ·x^j is Γ(γ + 1)·z^(−γ−1) plus
/// Σ ζ(−γ − k)·(−z)^k/k!. In their product, z^(−β) stands for n^(β−1)/Γ(β).
fn asymptotic(order: f64, power: f64) -> [[f64; TERMS]; 2] {
    let (mut base, mut zetas, mut phi) = ([0.0; TERMS], [0.0; TERMS], [1.0; TERMS]);
    let mut exponential = 1.0;
    for k in 0..TERMS {
        zetas[k] = exponential * zeta_of_minus(power + k as f64);
        exponential /= -((k + 1) as f64);
        base[k] = exponential * (f64::from(1 << k) - 2.0);
        if k > 0 {
            // φ is (3/2 − 2x + x²/2)/z, the base, to the power −α.
            let term = |j: usize| ((1.0 - order) * j as f64 - k as f64) * base[j] * phi[k - j];
            phi[k] = (1..=k).map(term).sum::<f64>() / k as f64;
        }
    }
    let mut series = [[0.0; TERMS]; 2];
    let mut factors = [gamma(power + 1.0) / gamma(order + power + 1.0), 1.0 / gamma(order)];
    for k in 0..TERMS {
        // The very first term is the integral itself.
        series[0][k] = if k == 0 { 0.0 } else { -factors[0] * phi[k] };
        series[1][k] = -factors[1] * (0..=k).map(|j| phi[j] * zetas[k - j]).sum::<f64>();
        factors = [factors[0] * (order + power - k as f64), factors[1] * (order - 1.0 - k as f64)];
    }
    series
}

/// ζ(−x) for x ≥ 0, by the functional equation and the Euler–Maclaurin formula for ζ(1 + x).
fn zeta_of_minus(x: f64) -> f64 {
    if x == 0.0 {
        return -0.5;
    }
    let (s, end) = (1.0 + x, 16f64);
    let mut zeta = (1..16).map(|k| f64::from(k).powf(-s)).sum::<f64>();
    zeta += end.powf(-s) * (end / x + 0.5);
    let (mut derivative, mut next) = (s * end.powf(-s - 1.0), s + 1.0);
    for divisor in [12.0, -720.0, 30240.0, -1_209_600.0, 47_900_160.0] {
        zeta += derivative / divisor;
        (derivative, next) = (derivative * next * (next + 1.0) / (end * end), next + 2.0);
    }
    -2.0 * (PI * x / 2.0).sin() * gamma(s) * zeta / TAU.powf(s)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_asymptotic_series_goes_on_where_the_sums_end() {
        for order in [0.05, 0.3, 0.5, 0.9, 1.0, 1.4, 1.95] {
            let (weights, powers) =
                (weights(order, 1.0, FAR), powers(&[order], [order].into_iter()));
            for Shortfall { power, near, far } in
                Start::new(order, 1.0, &weights, &powers).unwrap().shortfalls
            {
                let n = (FAR - 1) as f64;
                let term =
                    |k: usize| (far[0][k] * n.powf(power) + far[1][k] / n) / n.powi(k as i32);
                let series = n.powf(order) * (0..TERMS).map(term).sum::<f64>();
                let error = (series - near[FAR - 1]).abs() / n.powf(order + power);
                assert!(error < 3e-15, "order {order}, power {power}: {error:e}");
            }
        }
    }

    #[test]
    fn the_weights_keep_their_digits_at_a_million_steps() {
        for order in [0.01, 0.5, 1.3, 1.99] {
            // The next term of the asymptotic series is below 10⁻¹⁷ of the first.
            let n = 1e6f64;
            let second = order / 3.0 * (order - 1.0) * (order - 2.0) / (n * n);
            let exact = n.powf(order - 1.0) / gamma(order) * (1.0 + second);
            let error = weights(order, 1.0, 1_000_001)[1_000_000] / exact - 1.0;
            assert!(error.abs() < 5e-15, "order {order}: {error:e}");
        }
    }
}
