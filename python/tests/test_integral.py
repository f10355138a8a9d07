"""Volterra and fractional equations: the forms of their arguments, and their faults."""

import _thread
import math
import threading
from fractions import Fraction

import numpy as np
import pytest

import relaxis
from relaxis import fractional, volterra

METHODS = ["pece", "bdf2"]
A = np.array([[0.5, -1.0], [2.0, -0.3]])


def mittag_leffler(alpha, z, beta=1.0):
    return sum(z**k / math.gamma(alpha * k + beta) for k in range(int(40 / alpha)))


def smoothed(t):
    """The integral of exp(s - t) sin(s) from 0 to t."""
    return (np.sin(t) - np.cos(t) + np.exp(-t)) / 2


def order(error, steps):
    return math.log2(error(steps) / error(4 * steps)) / 2


def test_volterra_has_order_8_from_samples_and_a_late_start():
    def error(steps, f):
        t = np.linspace(3, 13, steps + 1)
        y = volterra(list(np.exp(3 - t)), np.sin(t - 3) - smoothed(t - 3), t, f)
        return abs(y - np.sin(t - 3)).max()

    assert order(lambda steps: error(steps, None), 60) > 7.5
    assert order(lambda steps: error(steps, lambda t, y: y - y**3 + math.sin(t - 3) ** 3), 60) > 7.5


@pytest.mark.parametrize("count", [1, 2, 3, 4, 9, 50])
@pytest.mark.parametrize(
    ("kernel", "g"),
    [
        (lambda u: math.exp(-u) * A, lambda t: [math.sin(t), 1]),
        (lambda u: np.exp(-u) * A, lambda t: np.array([np.sin(t), 1 + 0 * t])),
        (lambda u: np.exp(-u)[:, None, None] * A, lambda t: np.column_stack([np.sin(t), t**0])),
        (lambda u: np.multiply.outer(A, np.exp(-u)), lambda t: (np.sin(t), 1 if t > 0 else 0)),
    ],
)
def test_functions_give_what_their_samples_do(kernel, g, count):
    t = 2 + np.arange(count) / 10
    weights, known = np.multiply.outer(np.exp(2 - t), A), np.stack([np.sin(t), t**0], axis=1)
    y = volterra(kernel, g, t)
    assert y.shape == (count, 2)
    assert abs(y - volterra(weights, known, t)).max() < 1e-14


def test_a_linear_problem_makes_no_call_for_a_step():
    calls = []

    def one(t):
        calls.append(t)
        return np.ones_like(t)

    t = np.linspace(0, 1, 10_001)
    assert abs(volterra(one, one, t) - np.exp(t)).max() < 1e-13
    assert len(calls) <= 8


def test_constants_and_other_numbers():
    t = [Fraction(k, 20) for k in range(21)]
    for kernel, g in [(1, 1), (lambda u: 1, [True] * 21), (np.ones(42, ">f4")[::2], lambda t: 1.0)]:
        y = volterra(kernel, g, t)
        assert y.dtype == float
        assert abs(y[-1] - math.e) < 1e-11
    assert abs(volterra(1, 1, np.linspace(0, 1, 21, dtype=np.float32))[-1] - math.e) < 1e-11


@pytest.mark.parametrize("f", [None, lambda t, y: y])
def test_shapes_of_kernels_and_solutions(f):
    t = np.linspace(0, 4, 401)
    decay, sine, memory = np.exp(-t), np.sin(t), smoothed(t)
    vector, matrix = np.array([1.0, -2.0]), np.arange(6.0).reshape(2, 3)
    for factor, y, product in [
        (0.5, vector, 0.5 * vector),
        (0.5, matrix, 0.5 * matrix),
        (A[0], vector, A[0] * vector),
        (A, vector, A @ vector),
        (A, matrix, A @ matrix),
        (1j * A + A.T, matrix, (1j * A + A.T) @ matrix),
        (A, 1j + vector, A @ (1j + vector)),
        ([[0.5]], [2.0], [1.0]),
    ]:
        exact = np.multiply.outer(sine, y)
        g = exact - np.multiply.outer(memory, product)
        found = volterra(np.multiply.outer(decay, factor), g, t, f)
        assert found.shape == exact.shape
        assert abs(found - exact).max() < 1e-12


def test_f_sees_a_matrix_as_it_is():
    # Y' = A Y B, for which Y' = A Y would be the same with B = I.
    t, b, start = np.linspace(0, 1, 101), np.triu(np.ones((3, 3))), np.arange(6.0).reshape(2, 3)
    y = volterra(lambda u: A, lambda t: start, t, lambda t, y: y @ b)
    assert abs(y - volterra(1, lambda t: start, t, lambda t, y: A @ y @ b)).max() < 1e-12


@pytest.mark.parametrize("alpha", [0.4, 0.8, 1, 1.5])
@pytest.mark.parametrize("method", METHODS)
def test_fractional_has_its_order(alpha, method):
    def error(steps):
        y = fractional(lambda t, y: -y, alpha, 1, np.linspace(2, 3, steps + 1), method)
        assert y.shape == (steps + 1,)
        return abs(y[-1] - mittag_leffler(alpha, -1))

    assert order(error, 500) > 0.95 * (2 if method == "bdf2" else min(2, 1 + alpha))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("form", [np.array, list, tuple, lambda y: y[::-1].copy()[::-1]])
def test_mixed_orders_with_an_initial_derivative(method, form):
    t = np.linspace(0, 1, 2001)
    y = fractional(lambda t, y: form(-y), [0.7, 1.5], [1, 2], t, method, dy0=[0, 3])
    exact = mittag_leffler(0.7, -1), 2 * mittag_leffler(1.5, -1) + 3 * mittag_leffler(1.5, -1, 2)
    assert abs(y[-1] - exact).max() < 1e-6


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("y0", [1, 1j, [1], np.ones((2, 3))])
def test_a_complex_f_makes_the_solution_complex(method, y0):
    t = np.linspace(0, 1, 1001)
    y = fractional(lambda t, y: 1j * y, 0.9, y0, t, method)
    assert y.shape == (1001, *np.shape(y0))
    assert abs(y[-1] - np.multiply(y0, mittag_leffler(0.9, 1j))).max() < 1e-6
    assert abs(volterra(1, 1, t, lambda t, y: 1j * y)[-1] - np.exp(1j)) < 1e-13


def test_a_stiff_system_with_each_form_of_jacobian():
    matrix, t = np.array([[-1e6, 5e5], [0.0, -1.0]]), np.linspace(0, 1, 401)
    for jac in [None, matrix, lambda t, y: matrix.tolist(), lambda t, y: np.asfortranarray(matrix)]:
        calls = []
        y = fractional(lambda t, y, c=calls: c.append(t) or matrix @ y, 0.5, [0, 1], t, "bdf2", jac)
        assert abs(y[-1] / mittag_leffler(0.5, -1) - [0.5, 1]).max() < 1e-5
        assert len(calls) < 4 * len(t)


def test_f_may_keep_and_change_its_argument():
    seen = []

    def f(t, y):
        seen.append(y)
        y *= -1
        return y

    y = fractional(f, 1, [1.0], np.linspace(0, 1, 1001))
    assert abs(y[-1, 0] - math.exp(-1)) < 1e-6
    assert (seen[0][0], seen[-1][0]) == (-1, -y[-1, 0])


T = np.linspace(0, 1, 11)


def decay(t, y):
    return -y


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: volterra(1, 1, T**2), "not evenly spaced"),
        (lambda: volterra(1, 1, []), "one time or more"),
        (lambda: volterra(1, 1, [T]), "one time or more"),
        (lambda: volterra(T[1:], 1, T), "the kernel has shape"),
        (lambda: volterra(1, [[1, 2], [3]], [0, 1]), "differ in shape"),
        (lambda: volterra(1, np.ma.masked_less(T, 0.5), T), "masked"),
        (lambda: volterra(lambda u: A, T, T), "does not fit"),
        (lambda: volterra(lambda u: A, lambda t: [1, 2, 3, 4], T), "does not fit"),
        (lambda: volterra(lambda u: A[0], lambda t: A, T), "does not fit"),
        (lambda: volterra(lambda u: u**-0.5, 1, T), "kernel is not finite at 0"),
        (lambda: volterra(lambda u: 1 / math.sqrt(u), 1, T), "kernel must be finite at 0"),
        (lambda: volterra(1, lambda t: np.log(0.5 - t), T), "g is not finite at t = 0.5"),
        (lambda: fractional(decay, 2, 1, T), "between 0 and 2"),
        (lambda: fractional(decay, [0.5, 0.5], 1, T), "alpha has shape"),
        (lambda: fractional(decay, 0.5, [], T), "do not fit"),
        (lambda: fractional(decay, 0.5, 1, T, dy0=1), "not above 1"),
        (lambda: fractional(decay, 0.5, 1, T, "rk4"), "'pece' or 'bdf2'"),
        (lambda: fractional(decay, 0.5, 1, T[::-1]), "must increase"),
        (lambda: fractional(lambda t, y: 1.0, 0.5, [1, 2], T), r"f must return shape \(2,\)"),
        (lambda: fractional(lambda t, y: None, 0.5, 1, T), "not NoneType"),
        (lambda: fractional(decay, 0.5, [1, 2], T, "bdf2", [1, 2]), "jac must return shape"),
        (lambda: fractional(lambda t, y: y**0.5 - 9, 1, 0.1, T), "complex value for a real y"),
        (lambda: fractional(lambda t, y: -1e3 * y, 0.5, 1, T), "use bdf2"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, cause):
    with pytest.raises(relaxis.Error, match=cause):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: volterra("1", 1, T),
        lambda: volterra(None, 1, T),
        lambda: volterra(1, 1, 1j * T),
        lambda: volterra(1, 1, T, 2),
        lambda: fractional(None, 0.5, 1, T),
        lambda: fractional(decay, 0.5j, 1, T),
    ],
)
def test_wrong_types(call):
    with pytest.raises(TypeError):
        call()


SOLVERS = [
    lambda f, t: volterra(1, lambda t: [1, 1], t, f),
    lambda f, t: fractional(f, 1, [1, 1], t),
    lambda f, t: fractional(f, 1, [1, 1], t, "bdf2"),
]


@pytest.mark.parametrize("solve", SOLVERS)
@pytest.mark.parametrize("raised", [KeyError("no data"), KeyboardInterrupt()])
def test_what_f_raises_comes_with_the_time_and_the_steps(solve, raised):
    def f(t, y):
        if t >= 0.5:
            raise raised
        return -y

    t = np.linspace(0, 1, 101)
    with pytest.raises((relaxis.Error, KeyboardInterrupt)) as caught:
        solve(f, t)
    error = caught.value
    assert error.time == 0.5
    assert abs(error.terms - np.exp(-t[:50, None])).max() < 1e-4
    if isinstance(raised, KeyError):
        assert (error.kind, error.index, error.__cause__) == ("Callback", 50, raised)
        assert str(error) == "at t = 0.5, after 49 steps: f raised KeyError: 'no data'"
    else:
        assert error is raised


@pytest.mark.parametrize("solve", SOLVERS)
def test_a_blow_up_comes_with_the_time_and_the_steps(solve):
    t = np.linspace(0, 2, 2001)
    with pytest.raises(relaxis.Error, match="blows up") as caught, np.errstate(over="ignore"):
        solve(lambda t, y: y * y, t)
    assert abs(caught.value.time - 1) < 0.01
    assert abs(caught.value.terms[500] - 2).max() < 1e-4


def test_ctrl_c_stops_a_linear_problem():
    # The timer's thread runs only if the lock is released.
    t, timer = np.linspace(0, 1, 300_000), threading.Timer(0.3, _thread.interrupt_main)
    g = np.ones((len(t), 16))
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            for _ in range(1000):
                volterra(1, g, t)
    finally:
        timer.cancel()
