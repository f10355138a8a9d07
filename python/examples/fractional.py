"""A fractional oscillator: the Caputo equation D^a y = A y for a vector y, in 100,000 steps.

It is the Volterra equation y(t) = y(0) + integral of (t - s)^(a-1) / Gamma(a) * A y(s) ds. With y
taken as constant on each step, the integral is a convolution of past values with a fixed kernel.
"""

import math

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

import relaxis

Array = NDArray[np.float64]


def solve(order: float, matrix: Array, start: Array, end: float, steps: int) -> Array:
    """Return y at the times end * k / steps, for k from 0 to steps."""
    k = np.arange(1.0, steps)
    # (k + 1)^a - k^a, in a form that does not cancel.
    differences = np.append(1.0, k**order * np.expm1(order * np.log1p(1 / k)))
    kernel = differences * (end / steps) ** order / math.gamma(order + 1)
    memory = relaxis.SemiRelaxed(kernel, dtype=float, fast=True, width=len(start))
    implicit = np.linalg.inv(np.eye(len(start)) - kernel[0] * matrix)
    path = [start]
    for _ in range(steps):
        # history() is the integral without the step that is being solved for.
        path.append(implicit @ (start + memory.history()))
        memory.push(matrix @ path[-1])
    return np.array(path)


def main() -> None:
    decay = solve(0.5, np.array([[-1.0]]), np.array([1.0]), end=1, steps=100_000)
    print(f"D^0.5 y = -y: y(1) = {decay[-1, 0]:.6f}, exactly {math.e * math.erfc(1):.6f}")

    rotation = np.array([[0.0, 1.0], [-1.0, 0.0]])
    for order in (0.99, 0.9, 0.7):
        path = solve(order, rotation, np.array([1.0, 0.0]), end=30, steps=100_000)
        plt.plot(np.linspace(0, 30, len(path)), path[:, 0], label=f"a = {order}")
    plt.title("A fractional oscillator: $D^a u = v$, $D^a v = -u$")
    plt.xlabel("t")
    plt.ylabel("u(t)")
    plt.legend(loc="upper right", ncols=3)
    plt.savefig("fractional.png")
    plt.close()


if __name__ == "__main__":
    main()
