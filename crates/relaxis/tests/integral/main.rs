//! Volterra and fractional equations against known solutions.

mod faults;
mod fractional;
mod volterra;

use relaxis::integral::Function;

fn grid(start: f64, end: f64, steps: usize) -> Vec<f64> {
    (0..=steps).map(|k| start + (end - start) * k as f64 / steps as f64).collect()
}

fn sample<T>(times: &[f64], value: impl Fn(f64) -> T) -> Vec<T> {
    times.iter().map(|&t| value(t)).collect()
}

/// The same function for each component.
fn scalar<'a>(f: impl Fn(f64, f64) -> f64 + 'a) -> Function<'a, f64> {
    Function::new(move |t, y, out| {
        out.iter_mut().zip(y).for_each(|(out, &y)| *out = f(t, y));
        Ok(())
    })
}

/// The largest difference.
fn distance(found: &[f64], exact: &[f64]) -> f64 {
    assert_eq!(found.len(), exact.len());
    assert!(found.iter().all(|x| x.is_finite()));
    found.iter().zip(exact).map(|(x, y)| (x - y).abs()).fold(0.0, f64::max)
}

/// Measures the order from so many `steps` to four times as many, where the error must be `small`.
#[track_caller]
fn assert_order(case: &str, order: f64, steps: usize, small: f64, error: impl Fn(usize) -> f64) {
    let (coarse, fine) = (error(steps), error(4 * steps));
    let found = (coarse / fine).log2() / 2.0;
    println!("{case}: order {found:.2}, error {fine:.1e}");
    assert!(found > 0.93 * order && fine < small, "{case}: order {found:.2}, error {fine:.1e}");
}
