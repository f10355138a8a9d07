"""The distribution of a year's total insurance claims, by Panjer's recursion.

With a Poisson number of claims of mean r, each of size j with probability f[j], the total is k with
probability g[k] = r/k * sum of j * f[j] * g[k - j]. That sum is an online convolution.
"""

import math

import matplotlib.pyplot as plt
import numpy as np

import relaxis

RATE = 50
LARGEST_TOTAL = 400_000


def main() -> None:
    # Claims have a gamma distribution of shape 2 and mean 950.
    sizes = np.arange(LARGEST_TOTAL + 1, dtype=np.float64)
    claims = sizes * np.exp(-sizes / 475)
    claims /= claims.sum()

    recursion = relaxis.SemiRelaxed(RATE * sizes * claims, dtype=float)
    total = np.empty(len(sizes))
    for k in range(len(sizes)):
        total[k] = recursion.history() / k if k else math.exp(-RATE)
        recursion.push(total[k])

    tail = np.cumsum(total[::-1])[::-1]
    print(f"mean {sizes @ total:.1f}, 99.5% quantile {np.argmax(tail < 0.005) - 1}")

    figure, (body, far) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
    body.plot(sizes[:100_000] / 1000, total[:100_000])
    body.set(title="Total claims in a year", xlabel="total, in thousands", ylabel="probability")
    # Each probability is accurate relative to its own size, however small.
    far.semilogy(sizes[1:] / 1000, total[1:])
    far.set(title="The same, far into the tail", xlabel="total, in thousands")
    figure.savefig("aggregate_loss.png")
    plt.close(figure)


if __name__ == "__main__":
    main()
