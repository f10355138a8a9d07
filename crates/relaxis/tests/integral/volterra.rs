use crate::{assert_order, distance, grid, sample, scalar};
use relaxis::integral::{Function, Kernel, volterra};
use relaxis::ring::Complex64;

/// ∫ e^(−(t − s))·sin s ds from 0 to t.
fn smoothed_sine(t: f64) -> f64 {
    (t.sin() - t.cos() + (-t).exp()) / 2.0
}

/// The error where y = sin t, under the kernel gain·e^(−t), with an f that is sin t along it.
fn sine_error(gain: f64, steps: usize, f: Function<f64>) -> f64 {
    let times = grid(0.0, 10.0, steps);
    let kernel = sample(&times, |t| gain * (-t).exp());
    let g = sample(&times, |t| t.sin() - gain * smoothed_sine(t));
    distance(&volterra(Kernel::Scalar(&kernel), &g, &times, f).unwrap(), &sample(&times, f64::sin))
}

fn cubic() -> Function<'static, f64> {
    scalar(|t, y| y + y.powi(3) - t.sin().powi(3))
}

#[test]
fn smooth_equations_have_order_8() {
    assert_order("linear", 8.0, 60, 1e-10, |n| sine_error(1.0, n, Function::identity()));
    assert_order("nonlinear", 8.0, 60, 1e-10, |n| sine_error(-0.5, n, cubic()));
}

#[test]
fn stiff_equations_have_order_6() {
    for gain in [-1e3, -1e4] {
        assert_order("linear", 6.0, 400, 2e-12, |n| sine_error(gain, n, Function::identity()));
        assert_order("nonlinear", 6.0, 400, 2e-12, |n| sine_error(gain, n, cubic()));
    }
}

#[test]
fn no_degree_of_stiffness_is_unstable() {
    // The cubic is four times stiffer at the crests than at the start.
    for gain in (0..40).map(|k| -(1.2f64.powi(k))).chain([-1e6, -1e12]) {
        assert!(sine_error(gain, 1500, Function::identity()) < 1e-11, "{gain}");
        assert!(sine_error(gain, 1500, cubic()) < 1e-11, "{gain}");
    }
}

#[test]
fn few_times_are_exact_for_polynomials() {
    // y = g + ∫ (1 + t − s)·y ds from 3 on, with y = t − 3.
    for steps in 0..20 {
        let lags: Vec<f64> = (0..=steps).map(|k| f64::from(k) / 8.0).collect();
        let (times, kernel) = (sample(&lags, |x| x + 3.0), sample(&lags, |x| 1.0 + x));
        let g = sample(&lags, |x| x - x * x / 2.0 - x.powi(3) / 6.0);
        for f in [Function::identity(), scalar(|t, y| 2.0 * y - (t - 3.0))] {
            let y = volterra(Kernel::Scalar(&kernel), &g, &times, f).unwrap();
            assert!(distance(&y, &lags) < 1e-12, "{steps}");
        }
    }
}

#[test]
fn a_matrix_kernel_acts_on_each_run_of_components() {
    // Two solutions, (sin t, 1) and (1, 0), under e^(−t)·[[0.5, −1], [2, −0.3]].
    let error = |steps: usize, f: Function<f64>| {
        let times = grid(0.0, 10.0, steps);
        let kernel = sample(&times, |t| [0.5, -1.0, 2.0, -0.3].map(|x| x * (-t).exp())).concat();
        let g = sample(&times, |t| {
            let (u, v) = (smoothed_sine(t), -(-t).exp_m1());
            [t.sin() - 0.5 * u + v, 1.0 - 2.0 * u + 0.3 * v, 1.0 - 0.5 * v, -2.0 * v]
        });
        let y = volterra(Kernel::Matrix(&kernel), &g.concat(), &times, f).unwrap();
        distance(&y, &sample(&times, |t| [t.sin(), 1.0, 1.0, 0.0]).concat())
    };
    assert_order("linear", 8.0, 80, 1e-10, |n| error(n, Function::identity()));
    assert_order("nonlinear", 8.0, 80, 1e-10, |n| {
        let f = Function::new(|_, y: &[f64], out| {
            out.copy_from_slice(&[y[0] * y[1], y[1] + y[3] * y[0], y[2] * y[2], y[3].sin()]);
            Ok(())
        });
        error(n, f)
    });
    assert!(error(5000, Function::identity()) < 1e-13);
}

#[test]
fn a_diagonal_kernel_keeps_the_components_apart() {
    let (times, gains) = (grid(0.0, 10.0, 3000), [1.0, -2.0, 0.0]);
    let kernel = sample(&times, |t| gains.map(|gain| gain * (-t).exp())).concat();
    let g = sample(&times, |t| gains.map(|gain| t.sin() - gain * smoothed_sine(t))).concat();
    let y = volterra(Kernel::Diagonal(&kernel), &g, &times, Function::identity()).unwrap();
    assert!(distance(&y, &sample(&times, |t| [t.sin(); 3]).concat()) < 1e-12);
}

#[test]
fn a_complex_function_need_not_be_holomorphic() {
    // y = e^(it) under the kernel c·e^(−t), with f = |y|²·y.
    let error = |gain: Complex64, steps: usize| {
        let times = grid(0.0, 10.0, steps);
        let kernel = sample(&times, |t| gain * (-t).exp());
        let memory = |t: f64| gain * (Complex64::cis(t) - (-t).exp()) / Complex64::new(1.0, 1.0);
        let g = sample(&times, |t| Complex64::cis(t) - memory(t));
        let f = Function::new(|_, y: &[Complex64], out| {
            out[0] = y[0] * y[0].norm_sqr();
            Ok(())
        });
        let y = volterra(Kernel::Scalar(&kernel), &g, &times, f).unwrap();
        y.iter().zip(&times).map(|(y, &t)| (y - Complex64::cis(t)).norm()).fold(0.0, f64::max)
    };
    assert_order("mild", 8.0, 80, 1e-10, |n| error(Complex64::new(-0.3, 0.5), n));
    assert_order("stiff", 6.0, 240, 3e-11, |n| error(Complex64::new(-1e4, 1e3), n));
}

#[test]
fn growth_and_decay_keep_their_digits() {
    // y = e^(rt) + ∫ e^(r(t − s))·y ds/2 is e^((r + ½)t), and so is a pair under a matrix.
    for rate in [-2.0, 1.5] {
        let times = grid(0.0, 150.0, 10_000);
        let (kernel, g) = (sample(&times, |t| (rate * t).exp() / 2.0), |t: f64| (rate * t).exp());
        let matrix: Vec<f64> = kernel.iter().flat_map(|x| [x / 2.0; 4]).collect();
        for (kernel, width) in [(Kernel::Scalar(&kernel), 1), (Kernel::Matrix(&matrix), 2)] {
            let g = sample(&times, |t| vec![g(t); width]).concat();
            let y = volterra(kernel, &g, &times, Function::identity()).unwrap();
            for (y, t) in y.iter().step_by(width).zip(&times) {
                assert!((y / ((rate + 0.5) * t).exp() - 1.0).abs() < 1e-10, "{rate}: {t}");
            }
        }
    }
}
