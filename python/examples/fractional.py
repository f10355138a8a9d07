"""A fractional oscillator: the Caputo equation D^a y = -y with y(0) = 1, for several orders."""

import math

import matplotlib.pyplot as plt
import numpy as np

import relaxis


def main() -> None:
    y = relaxis.fractional(lambda t, y: -y, 0.5, 1.0, np.linspace(0, 1, 10_001), method="bdf2")
    print(f"D^0.5 y = -y: y(1) = {y[-1]:.9f}, exactly {math.e * math.erfc(1):.9f}")

    # One system, with an order for each component.
    orders, t = [0.5, 1.0, 1.5, 1.9], np.linspace(0, 20, 20_001)
    paths = relaxis.fractional(lambda t, y: -y, orders, np.ones(len(orders)), t)
    plt.figure(figsize=(7, 3.2), layout="constrained")
    plt.plot(t, paths, label=[f"a = {order}" for order in orders])
    plt.title("From slow relaxation to oscillation: $D^a y = -y$")
    plt.xlabel("t")
    plt.ylabel("y(t)")
    plt.legend(loc="upper right", ncols=len(orders))
    plt.savefig("fractional.png")
    plt.close()


if __name__ == "__main__":
    main()
