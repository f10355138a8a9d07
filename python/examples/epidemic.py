"""An epidemic with memory, after Kermack and McKendrick, as a nonlinear Volterra equation.

Someone infected a time u ago infects others at the rate R * w(u). If y is the hazard that everyone
has met so far, the part 1 - exp(-y) of them has been infected, and
y(t) = integral of R * w(t - s) * (seed + 1 - exp(-y(s))) ds.
"""

import matplotlib.pyplot as plt
import numpy as np

import relaxis

SEED = 1e-6
NUMBERS = np.array([1.5, 2.0, 3.0])


def main() -> None:
    t = np.linspace(0, 250, 2501)
    # The time between two infections has a gamma distribution, with a mean of 6 days.
    generation = t**2 * np.exp(-t / 2) / 16
    kernel = np.outer(generation, NUMBERS)
    hazard = relaxis.volterra(kernel, np.zeros_like(kernel), t, lambda t, y: SEED - np.expm1(-y))
    infected = -np.expm1(-hazard)
    for number, final in zip(NUMBERS, infected[-1], strict=True):
        print(f"R = {number}: {final:.2%} are infected in the end")

    plt.figure(figsize=(7, 3.2), layout="constrained")
    plt.plot(t, 100 * np.gradient(infected, t, axis=0), label=[f"R = {r}" for r in NUMBERS])
    plt.title("An epidemic with memory")
    plt.xlabel("day")
    plt.ylabel("new infections, % a day")
    plt.legend()
    plt.savefig("epidemic.png")
    plt.close()


if __name__ == "__main__":
    main()
