use crate::{distance, grid, sample, scalar};
use relaxis::integral::Scheme::{Bdf2, Pece};
use relaxis::integral::{Function, Kernel, Stopped, fractional, volterra};
use relaxis::{Error, ErrorKind};

type Outcome = Result<Vec<f64>, Stopped<f64>>;

/// y′ = f(t, y) with y(0) = 1, by each of the three methods.
fn by_each_method<'a>(times: &[f64], f: impl Fn() -> Function<'a, f64>) -> [Outcome; 3] {
    let ones = vec![1.0; times.len()];
    [
        fractional(f(), &[1.0], &[1.0], times, Pece),
        fractional(f(), &[1.0], &[1.0], times, Bdf2),
        volterra(Kernel::Scalar(&ones), &ones, times, f()),
    ]
}

#[track_caller]
fn assert_refused(outcome: Outcome, cause: &str) {
    let stopped = outcome.unwrap_err();
    assert!(stopped.to_string().contains(cause) && stopped.time.is_none(), "{stopped}");
}

#[test]
fn bad_times_are_refused() {
    for (times, cause) in [
        (&[][..], "no times"),
        (&[0.0, 1.0, 2.000_001, 3.0], "not evenly spaced: time 2"),
        (&[1.0, 0.0], "must increase"),
        (&[0.0, 0.0], "must increase"),
        (&[0.0, f64::NAN], "not a finite time"),
        (&[-1e308, 1e308], "not a finite time"),
    ] {
        by_each_method(times, Function::identity)
            .into_iter()
            .for_each(|y| assert_refused(y, cause));
    }
    assert!(
        by_each_method(&grid(1e9, 1e9 + 1.0, 70), Function::identity).iter().all(Result::is_ok)
    );
}

#[test]
fn bad_arguments_are_refused() {
    let (times, f) = ([0.0, 1.0], Function::identity);
    for order in [0.0, -1.0, 2.0, f64::NAN] {
        assert_refused(fractional(f(), &[order], &[1.0], &times, Pece), "between 0 and 2");
    }
    assert_refused(fractional(f(), &[], &[], &times, Pece), "do not fit");
    assert_refused(fractional(f(), &[0.5; 2], &[1.0; 3], &times, Pece), "do not fit");
    assert_refused(fractional(f(), &[1.0], &[1.0, 1.0], &times, Pece), "not above 1");
    assert_refused(fractional(f(), &[0.5], &[f64::NAN], &times, Pece), "not finite");
    assert_refused(fractional(f(), &[0.5; 2049], &[1.0; 2049], &times, Bdf2), "limit is 2048");
    let (wide, long) = (vec![1.0; 1 << 16], grid(0.0, 1.0, 1 << 16));
    assert_refused(fractional(f(), &wide, &wide, &long, Pece), "too large");
    for (kernel, g, cause) in [
        (Kernel::Scalar(&[f64::INFINITY, 1.0]), &[1.0; 2][..], "kernel is not finite at 0"),
        (Kernel::Scalar(&[1.0; 2]), &[1.0, f64::NAN], "g is not finite at t = 1"),
        (Kernel::Scalar(&[1.0; 2]), &[1.0; 3], "not 2 rows"),
        (Kernel::Scalar(&[1.0; 2]), &[], "not 2 rows"),
        (Kernel::Scalar(&[1.0; 3]), &[1.0; 2], "does not fit"),
        (Kernel::Diagonal(&[1.0; 2]), &[1.0; 4], "does not fit"),
        (Kernel::Matrix(&[1.0; 8]), &[1.0; 6], "does not fit"),
        (Kernel::Matrix(&[]), &[1.0; 2], "does not fit"),
    ] {
        assert_refused(volterra(kernel, g, &times, f()), cause);
    }
}

#[test]
fn a_blow_up_is_reported_at_its_time_with_the_steps_before() {
    // y′ = y^(p + 1)/p is (1 − t)^(−1/p).
    let times = grid(0.0, 2.0, 2000);
    for p in [1, 2] {
        for outcome in by_each_method(&times, || scalar(move |_, y| y.powi(p + 1) / f64::from(p))) {
            let Stopped { error, time, values, .. } = outcome.unwrap_err();
            assert!((time.unwrap() - 1.0).abs() < 0.01, "{error}");
            assert!(error.to_string().contains("blows up"), "{error}");
            assert_eq!((error.index(), time), (Some(values.len()), Some(times[values.len()])));
            let exact = sample(&times[..500], |t| (1.0 - t).powf(-1.0 / f64::from(p)));
            assert!(distance(&values[..500], &exact) < 1e-4);
        }
    }
    for outcome in by_each_method(&grid(0.0, 800.0, 8000), Function::identity) {
        let Stopped { error, time, .. } = outcome.unwrap_err();
        assert!(
            error.kind() == ErrorKind::BlowUp && (time.unwrap() - 709.0).abs() < 9.0,
            "{error}"
        );
    }
}

#[test]
fn pece_refuses_a_stiff_equation_before_it_overflows() {
    for stiffness in [210.0, 1e3, 1e30] {
        let f = scalar(|_, y| -stiffness * y);
        let stopped = fractional(f, &[1.0], &[1.0], &grid(0.0, 1.0, 100), Pece).unwrap_err();
        assert!(stopped.to_string().contains("use bdf2") && stopped.values == [1.0], "{stopped}");
    }
}

#[test]
fn volterra_refuses_a_transient_that_it_cannot_follow() {
    let (times, g) = (grid(0.0, 1.0, 100), [1.0; 101]);
    let solve =
        |rate: f64| volterra(Kernel::Scalar(&[-rate; 101]), &g, &times, Function::identity());
    let error = distance(&solve(50.0).unwrap(), &sample(&times, |t| (-50.0 * t).exp()));
    assert!(error < 1e-3, "{error:e}");
    for rate in [500.0, 1e4] {
        assert!(solve(rate).unwrap_err().to_string().contains("starts too fast"));
    }
}

#[test]
fn a_wrong_jacobian_gives_no_wrong_answer() {
    let f = scalar(|_, y| -1e4 * y).with_jacobian(|_, _, out| {
        out[0] = 1e4;
        Ok(())
    });
    let stopped = fractional(f, &[0.5], &[1.0], &grid(0.0, 1.0, 100), Bdf2).unwrap_err();
    assert_eq!(stopped.error.kind(), ErrorKind::NoConvergence);
}

#[test]
fn a_failure_of_f_keeps_the_steps_before_it() {
    let times = grid(0.0, 1.0, 100);
    for row in (1..12).chain([60, 100]) {
        let (end, failure) = (times[row], Error::new(ErrorKind::Callback, "no data"));
        let f = || {
            Function::new(|t, y: &[f64], out| {
                out[0] = -y[0];
                if t < end { Ok(()) } else { Err(failure.clone()) }
            })
        };
        for outcome in by_each_method(&times, f) {
            let Stopped { error, time, values, .. } = outcome.unwrap_err();
            assert_eq!((error.kind(), time), (ErrorKind::Callback, Some(end)));
            assert!(error.to_string().ends_with(&format!("after {} steps: no data", row - 1)));
            assert!(distance(&values, &sample(&times[..row], |t| (-t).exp())) < 1e-4);
        }
    }
}

#[test]
fn an_interrupt_ends_even_a_linear_run() {
    let f = || Function::identity().with_interrupt(|| true);
    for outcome in by_each_method(&grid(0.0, 1.0, 5000), f) {
        let Stopped { error, values, .. } = outcome.unwrap_err();
        assert!(error.kind() == ErrorKind::Interrupted && (100..2000).contains(&values.len()));
    }
}

#[test]
fn a_jacobian_that_is_far_too_stiff_does_not_freeze_the_solution() {
    let (times, ones) = (grid(0.0, 1.0, 100), [1.0; 101]);
    for (stiffness, rate) in [(1e14, 1.0), (1e9, 1e-4), (1e20, 1.0)] {
        let f = || scalar(move |t, y| if t < 0.295 { stiffness * (1.0 - y) } else { -rate * y });
        for outcome in [
            fractional(f(), &[1.0], &[1.0], &times, Bdf2),
            volterra(Kernel::Scalar(&ones), &ones, &times, f()),
        ] {
            let found = -outcome.unwrap()[100].ln() / rate;
            assert!((found - 0.705).abs() < 0.02, "{stiffness}: {found}");
        }
    }
    let wrong = scalar(|_, y| -y).with_jacobian(|_, _, out| {
        out[0] = -1e13;
        Ok(())
    });
    let stopped = fractional(wrong, &[1.0], &[1.0], &times, Bdf2).unwrap_err();
    assert!(stopped.to_string().contains("the Jacobian is wrong"), "{stopped}");
}

#[test]
fn an_unstable_rule_is_refused_and_rough_data_are_not() {
    // y = cos 50t.
    let solve = |steps, g: &dyn Fn(f64) -> f64| {
        let times = grid(0.0, 10.0, steps);
        volterra(
            Kernel::Scalar(&sample(&times, |t| -2500.0 * t)),
            &sample(&times, g),
            &times,
            Function::identity(),
        )
    };
    let Stopped { error, values, .. } = solve(1000, &|_| 1.0).unwrap_err();
    assert!(
        error.to_string().contains("unstable") && values.iter().all(|y| y.abs() < 1.1),
        "{error}"
    );
    assert!((solve(4000, &|_| 1.0).unwrap()[4000] - 500f64.cos()).abs() < 1e-3);
    assert!(solve(4000, &|t| (1e6 * t * t).sin() * (2.0 * t).exp()).is_ok());
}
