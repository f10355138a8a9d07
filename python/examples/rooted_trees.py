"""How fast the number of unlabelled rooted trees grows.

A tree is a root with a multiset of trees. The counts behave as c * r^n / n^1.5, where r is Otter's
constant 2.9557652856...
"""

import matplotlib.pyplot as plt
import numpy as np

import relaxis

N = 3000


def main() -> None:
    trees = relaxis.solve("T = x*MSET(T)", N + 1, start=1)
    n = np.arange(1, N + 1)
    ratios = np.array([trees[k + 1] / trees[k] for k in range(N)])
    corrected = ratios * (1 + 1 / n) ** 1.5
    # The error of a corrected ratio falls as 1/n^2, so extrapolation removes most of it.
    rate = (4 * corrected[N - 1] - corrected[N // 2 - 1]) / 3
    print(f"a {len(str(trees[N - 1]))}-digit number of trees on {N} nodes; growth rate {rate:.9f}")

    plt.loglog(n, abs(ratios - rate), label="$t_{n+1} / t_n$")
    plt.loglog(n, abs(corrected - rate), label="$t_{n+1} / t_n$ times $(1 + 1/n)^{3/2}$")
    plt.title(f"Rooted trees grow at the rate {rate:.7f}")
    plt.xlabel("nodes, n")
    plt.ylabel("distance from the rate")
    plt.legend()
    plt.savefig("rooted_trees.png")
    plt.close()


if __name__ == "__main__":
    main()
