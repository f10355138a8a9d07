//! The fractional Adams method: f is taken as constant on each step to predict y, and as linear
//! to correct it.

use super::caputo::{Caputo, memory};
use super::memory::Weights;
use super::run::{Run, bounded, check_rate};
use crate::{Error, ErrorKind, Result};

/// The method is unstable where a second correction would exceed the first. A run is refused if
/// that lasts for `PATIENCE` steps, with a correction above this part of the solution's peak.
const RUINOUS: f64 = 0.05;
const PATIENCE: usize = 3;

/// The worst stretch of unstable steps.
#[derive(Default)]
struct Instability {
    /// The length of the current stretch.
    length: usize,
    /// The largest correction in a long one, and the row at which that one began.
    correction: f64,
    row: usize,
}

pub(super) fn solve(run: &mut Run, caputo: &Caputo) -> Result<()> {
    let mut worst = Instability::default();
    let outcome = march(run, caputo, &mut worst);
    let is_callers = outcome.as_ref().is_err_and(|error| error.kind() != ErrorKind::BlowUp);
    if is_callers || worst.correction <= RUINOUS * run.peak {
        return outcome;
    }
    run.truncate(worst.row);
    let message = "the solution blows up, or the equation is too stiff for pece at this step; if \
                   it is stiff, use bdf2";
    Err(Error::new(ErrorKind::BlowUp, message))
}

fn march(run: &mut Run, caputo: &Caputo, worst: &mut Instability) -> Result<()> {
    let [rectangles, trapezoids, opening] = weights(caputo, run.step, run.times.len());
    let (mut predictor, mut corrector) = (memory(&rectangles)?, memory(&trapezoids)?);
    let first = run.first_rate()?;
    check_rate(&first)?;
    let [mut guess, mut guessed_rate, mut y, mut rate] = [(); 4].map(|()| first.clone());
    for (n, &t) in run.times.iter().enumerate().skip(1) {
        predictor.push(&rate)?;
        corrector.push(&rate)?;
        caputo.add_initial(n as f64 * run.step, &predictor.past, &mut guess);
        bounded(&guess)?;
        run.f.evaluate(t, &guess, &mut guessed_rate)?;
        check_rate(&guessed_rate)?;
        caputo.add_initial(n as f64 * run.step, &corrector.past, &mut y);
        opening.add_product(n, 1.0, &first, &mut y);
        trapezoids.add_product(0, 1.0, &guessed_rate, &mut y);
        bounded(&y)?;
        run.f.evaluate(t, &y, &mut rate)?;
        check_rate(&rate)?;

        let (mut correction, mut second) = (0f64, 0f64);
        for (i, &order) in caputo.order_of.iter().enumerate() {
            correction = correction.max((y[i] - guess[i]).abs());
            second = second.max((trapezoids.lists[order][0] * (rate[i] - guessed_rate[i])).abs());
        }
        worst.length = if second > correction { worst.length + 1 } else { 0 };
        if worst.length >= PATIENCE && correction > worst.correction {
            (worst.correction, worst.row) = (correction, n + 1 - worst.length);
        }
        run.accept(&y)?;
    }
    Ok(())
}

/// The weights of the predictor and the corrector by lag, and what the latter adds for f at the
/// first time.
fn weights(caputo: &Caputo, step: f64, count: usize) -> [Weights; 3] {
    let mut lists = [(); 3].map(|()| Vec::new());
    for &order in &caputo.orders {
        let scale = step.powf(order) / libm::tgamma(order + 2.0);
        let mut columns = [0.0, scale, 0.0].map(|first| vec![first]);
        for k in 1..count {
            let weights = differences(order, k as f64);
            columns.iter_mut().zip(weights).for_each(|(column, x)| column.push(scale * x));
        }
        lists.iter_mut().zip(columns).for_each(|(lists, column)| lists.push(column));
    }
    lists.map(|lists| caputo.weights(lists))
}

/// With P(k) = k^(α+1): P′(k) − P′(k − 1), P(k + 1) − 2·P(k) + P(k − 1), and
/// P(k) + P′(k) − P(k + 1).
fn differences(order: f64, k: f64) -> [f64; 3] {
    let (p, power) = (order + 1.0, k.powf(order));
    if k < 4.0 {
        let [before, after] = [k - 1.0, k + 1.0].map(|x| x.powf(order));
        let (rise, fall) = ((k + 1.0) * after - k * power, k * power - (k - 1.0) * before);
        return [p * (power - before), rise - fall, p * power - rise];
    }
    // Those formulas lose 12 digits by k = 10⁶, and Taylor's series loses none.
    let mut term = p * order / 2.0 * power / k;
    let (least, mut m, mut sign, mut sums) = (1e-17 * term, 2.0, 1.0, [0.0; 3]);
    while term.abs() > least {
        sums = [sums[0] + sign * m * term, sums[1] + (1.0 + sign) * term, sums[2] - term];
        (term, m, sign) = (term * ((p - m) / ((m + 1.0) * k)), m + 1.0, -sign);
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::differences;

    #[test]
    fn the_weights_keep_their_digits_at_a_million_steps() {
        // For α = ½ the first two have closed forms without cancellation.
        for k in (1..40).chain([1000, 1_000_000]).map(f64::from) {
            let [a, b, c] = [k - 1.0, k, k + 1.0].map(f64::sqrt);
            let second = 2.0 * (a * b + b * c + a * c) / ((a + b) * (b + c) * (a + c));
            let [rectangle, trapezoid, _] = differences(0.5, k);
            assert!((rectangle * (a + b) / 1.5 - 1.0).abs() < 1e-14, "{k}");
            assert!((trapezoid / second - 1.0).abs() < 1e-14, "{k}");
        }
    }
}
