use crate::{assert_order, distance, grid, sample, scalar};
use libm::tgamma as gamma;
use relaxis::integral::Scheme::{Bdf2, Pece};
use relaxis::integral::{Function, Scheme, fractional};
use relaxis::ring::Complex64;

const ORDERS: [f64; 8] = [0.1, 0.3, 0.5, 0.75, 0.95, 1.0, 1.3, 1.9];

/// E_(α,β)(z), for |z| up to 1.
fn mittag_leffler(alpha: f64, beta: f64, z: Complex64) -> Complex64 {
    (0..(20.0 / alpha) as i32).map(|k| z.powi(k) / gamma(alpha * f64::from(k) + beta)).sum()
}

/// The solution of D^α y = −y with y(0) = 1.
fn relaxation(alpha: f64, t: f64) -> f64 {
    mittag_leffler(alpha, 1.0, (-t.powf(alpha)).into()).re
}

/// Caputo's derivative of t^`power`.
fn derivative(alpha: f64, power: f64, t: f64) -> f64 {
    gamma(power + 1.0) / gamma(power + 1.0 - alpha) * t.powf(power - alpha)
}

fn last(f: Function<f64>, alpha: f64, initial: &[f64], steps: usize, scheme: Scheme) -> f64 {
    fractional(f, &[alpha], initial, &grid(0.0, 1.0, steps), scheme).unwrap()[steps]
}

#[test]
fn relaxation_converges_to_the_mittag_leffler_function() {
    for alpha in ORDERS.into_iter().filter(|&alpha| alpha > 0.25) {
        for (scheme, order, small) in [(Pece, (1.0 + alpha).min(2.0), 2e-5), (Bdf2, 2.0, 2e-8)] {
            assert_order(&format!("{scheme:?} {alpha}"), order, 2000, small, |n| {
                (last(scalar(|_, y| -y), alpha, &[1.0], n, scheme) - relaxation(alpha, 1.0)).abs()
            });
        }
    }
}

#[test]
fn bdf2_has_its_order_from_the_first_step() {
    for alpha in [0.5, 0.75, 1.0, 1.5] {
        assert_order(&format!("{alpha}"), 2.0, 1000, 3e-8, |n| {
            let times = grid(0.0, 1.0, n);
            let y = fractional(scalar(|_, y| -y), &[alpha], &[1.0], &times, Bdf2).unwrap();
            distance(&y, &sample(&times, |t| relaxation(alpha, t)))
        });
    }
}

#[test]
fn a_million_steps_lose_no_digits() {
    for (alpha, scheme, small) in [(0.1, Bdf2, 1e-13), (0.7, Bdf2, 3e-13), (1.8, Pece, 3e-13)] {
        let error =
            last(scalar(|_, y| -y), alpha, &[1.0], 1_000_000, scheme) - relaxation(alpha, 1.0);
        assert!(error.abs() < small, "{alpha}: {error:e}");
    }
}

#[test]
fn the_least_orders_stay_accurate() {
    // These have more powers of t than starting weights, so bdf2 falls short of order 2.
    for alpha in [0.01, 0.02, 0.03, 0.05, 0.1, 0.2] {
        let error = last(scalar(|_, y| -y), alpha, &[1.0], 3000, Bdf2) - relaxation(alpha, 1.0);
        assert!(error.abs() < 2e-10, "{alpha}: {error:e}");
    }
}

#[test]
fn pece_is_the_textbook_sum() {
    let (alpha, steps, f) = (0.6, 700, |t: f64, y: f64| t - y * y);
    let (times, power) = (grid(0.0, 2.0, steps), |k: usize, p: f64| (k as f64).powf(p));
    let (mut y, p) = (vec![1.0], alpha + 1.0);
    for n in 1..=steps {
        let sum = |weight: &dyn Fn(usize) -> f64| -> f64 {
            (0..n).map(|j| weight(n - j) * f(times[j], y[j])).sum()
        };
        let scale = times[1].powf(alpha) / gamma(alpha + 2.0);
        let guess = 1.0 + scale * p * sum(&|k| power(k, alpha) - power(k - 1, alpha));
        let past = sum(&|k| match k == n {
            true => power(n - 1, p) - (n as f64 - p) * power(n, alpha),
            false => power(k + 1, p) - 2.0 * power(k, p) + power(k - 1, p),
        });
        y.push(1.0 + scale * (past + f(times[n], guess)));
    }
    assert!(distance(&fractional(scalar(f), &[alpha], &[1.0], &times, Pece).unwrap(), &y) < 1e-11);
}

#[test]
fn an_initial_derivative_is_followed_from_a_late_start() {
    let exact = relaxation(1.6, 1.0) + 2.0 * mittag_leffler(1.6, 2.0, (-1.0).into()).re;
    for scheme in [Pece, Bdf2] {
        assert_order(&format!("{scheme:?}"), 2.0, 200, 2e-6, |n| {
            let y = fractional(scalar(|_, y| -y), &[1.6], &[1.0, 2.0], &grid(5.0, 6.0, n), scheme);
            (y.unwrap()[n] - exact).abs()
        });
    }
}

#[test]
fn a_nonlinear_system_of_mixed_orders_converges() {
    let orders = [0.6, 1.0, 1.4];
    let exact = |t: f64| [1.0 + t.powf(2.6), t * t, 0.5 * t + t.powf(3.4)];
    let coupling = |y: &[f64]| [-y[0] * y[1], y[2].sin() - y[1], y[0] * y[0] - y[2]];
    for (scheme, order) in [(Pece, 1.6), (Bdf2, 2.0)] {
        assert_order(&format!("{scheme:?}"), order, 200, 1e-4, |n| {
            let f = Function::new(|t, y, out| {
                let rates = [derivative(0.6, 2.6, t), 2.0 * t, derivative(1.4, 3.4, t)];
                (0..3).for_each(|i| out[i] = rates[i] + coupling(y)[i] - coupling(&exact(t))[i]);
                Ok(())
            });
            let (times, initial) = (grid(0.0, 1.0, n), [1.0, 0.0, 0.0, 0.0, 0.0, 0.5]);
            let y = fractional(f, &orders, &initial, &times, scheme).unwrap();
            distance(&y, &sample(&times, exact).concat())
        });
    }
}

#[test]
fn bdf2_has_order_2_on_smooth_solutions_however_stiff() {
    for (alpha, stiffness) in ORDERS.into_iter().flat_map(|a| [1.0, 1e7].map(|s| (a, s))) {
        let power = alpha.ceil();
        let exact = |t: f64| 1.0 + t.powf(power) + t.powi(3);
        let rate = |t: f64| derivative(alpha, power, t) + derivative(alpha, 3.0, t);
        let f = || scalar(|t, y| rate(t) - stiffness * (y.powi(3) - exact(t).powi(3)));
        let with_jacobian = f().with_jacobian(|_, y, out| {
            out[0] = -3.0 * stiffness * y[0] * y[0];
            Ok(())
        });
        let [given, differenced] = [with_jacobian, f()].map(|f| last(f, alpha, &[1.0], 100, Bdf2));
        assert!((given - differenced).abs() < 1e-12, "{alpha}, {stiffness}");
        assert_order(&format!("{alpha}, {stiffness}"), 2.0, 200, 1e-5 / stiffness, |n| {
            (last(f(), alpha, &[1.0], n, Bdf2) - 3.0).abs()
        });
    }
}

#[test]
fn a_transient_within_the_first_step_leaves_no_ringing() {
    for alpha in [0.2, 0.5, 0.7, 0.9] {
        let times = grid(0.0, 1.0, 1000);
        let y = fractional(scalar(|_, y| -1e8 * y), &[alpha], &[1.0], &times, Bdf2).unwrap();
        assert!(y[1..].iter().all(|y| y.abs() < 1e-5), "{alpha}");
        assert!((y[1000] * 1e8 * gamma(1.0 - alpha) - 1.0).abs() < 2e-3, "{alpha}");
    }
}

#[test]
fn rounding_in_f_does_not_stop_newtons_method() {
    let cancelling = last(scalar(|_, y| 1e3 * (1.0 - y.exp())), 1.0, &[1.0], 500, Bdf2);
    assert!(cancelling.abs() < 1e-15);
    let [single, double] = [|y: f64| f64::from(-y.powi(3) as f32), |y: f64| -y.powi(3)]
        .map(|f: fn(f64) -> f64| last(scalar(|_, y| f(y)), 0.6, &[2.0], 200, Bdf2));
    assert!((single - double).abs() < 1e-7);
}

#[test]
fn robertsons_reactions_need_no_jacobian() {
    let robertson = || {
        Function::new(|_, y: &[f64], out| {
            let (slow, fast) = (0.04 * y[0] - 1e4 * y[1] * y[2], 3e7 * y[1] * y[1]);
            out.copy_from_slice(&[-slow, slow - fast, fast]);
            Ok(())
        })
    };
    for alpha in [0.5, 0.9, 1.0] {
        let [coarse, fine] = [400, 6400].map(|n| {
            let y =
                fractional(robertson(), &[alpha; 3], &[1.0, 0.0, 0.0], &grid(0.0, 40.0, n), Bdf2);
            y.unwrap().split_off(3 * n)
        });
        assert!((coarse.iter().sum::<f64>() - 1.0).abs() < 1e-12 && coarse[1] > 0.0, "{alpha}");
        assert!(distance(&coarse, &fine) < 1e-5, "{alpha}");
        assert!(alpha < 1.0 || (fine[0] - 0.715_827_07).abs() < 1e-7);
    }
}

#[test]
fn diffusion_on_many_points_follows_its_mode() {
    // The mode has a node in the middle, where y is nothing but rounding errors.
    let (points, angle) = (199, std::f64::consts::TAU / 200.0);
    let mode: Vec<f64> = (1..=points).map(|i| (angle * i as f64).sin()).collect();
    let mut calls = 0;
    let f = Function::new(|_, y: &[f64], out| {
        let at = |i: usize| y.get(i).unwrap_or(&0.0);
        let bend = |i: usize| at(i.wrapping_sub(1)) - 2.0 * y[i] + at(i + 1);
        (0..points).for_each(|i| out[i] = bend(i) / (2.0 * (angle / 2.0).sin()).powi(2));
        calls += 1;
        Ok(())
    });
    let y = fractional(f, &vec![0.5; points], &mode, &grid(0.0, 1.0, 500), Bdf2).unwrap();
    assert!(distance(&y[500 * points..], &sample(&mode, |x| x * relaxation(0.5, 1.0))) < 1e-6);
    assert!(calls < 3000, "{calls}");
}

#[test]
fn complex_values_follow_a_complex_jacobian() {
    let rate = Complex64::new(-0.6, 0.8);
    for (scheme, order) in [(Pece, 1.8), (Bdf2, 2.0)] {
        assert_order(&format!("{scheme:?}"), order, 200, 1e-5, |n| {
            let mut calls = 0;
            let f = Function::new(|_, y: &[Complex64], out| {
                (out[0], calls) = (rate * y[0], calls + 1);
                Ok(())
            });
            let f = f.with_jacobian(|_, _, out| {
                out[0] = rate;
                Ok(())
            });
            let y = fractional(f, &[0.8], &[Complex64::I], &grid(0.0, 1.0, n), scheme).unwrap();
            assert_eq!(calls, 2 * n + 1);
            (y[n] - Complex64::I * mittag_leffler(0.8, 1.0, rate)).norm()
        });
    }
}

#[test]
fn few_times_are_exact_for_a_constant_rate() {
    for (alpha, scheme) in ORDERS.into_iter().flat_map(|a| [Pece, Bdf2].map(|s| (a, s))) {
        for count in (1..10).chain(62..68) {
            let times: Vec<f64> = (0..count).map(|k| f64::from(k) / 16.0).collect();
            let y = fractional(scalar(|_, _| 1.0), &[alpha], &[2.0], &times, scheme).unwrap();
            let exact = sample(&times, |t| 2.0 + t.powf(alpha) / gamma(alpha + 1.0));
            assert!(distance(&y, &exact) < 1e-12, "{scheme:?} {alpha}: {count}");
        }
    }
}
