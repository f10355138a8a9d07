"""Running out of memory raises, and leaves the interpreter alive."""

import subprocess
import sys

import pytest

SCRIPT = """
import itertools, resource
import numpy as np
import relaxis

def catalan(**options):
    system = relaxis.System(**options)
    c = system.unknown("C")
    c.define(1 + system.x * c * c)
    return c

def push_for_ever(product, *values):
    while True:
        product.extend(*values)

with open("/proc/self/statm") as figures:
    mapped = int(figures.read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (mapped + (150 << 20),) * 2)
try:
    {call}
except (relaxis.Error, MemoryError) as error:
    print(type(error).__name__, error)
print(relaxis.solve("1/(1 - 2*x)", 3))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells what memory is left")
@pytest.mark.parametrize(
    "call",
    [
        "relaxis.solve('C = 1 + x*C^2', 10**7, mod=998244353)",
        "relaxis.solve('1/(1 - x)', 10**8, dtype=float)",
        "relaxis.solve('G', 10**8, mod=7, inputs={'G': itertools.count()})",
        "relaxis.solve('A = A', starts=itertools.count())",
        "catalan(mod=998244353)[10**7]",
        "catalan(dtype=float)[10**7]",
        "(1 / (1 - 2**10_000 * relaxis.System().x))[10**4]",
        "relaxis.System(mod=7).series(itertools.count())[10**8]",
        "relaxis.System().series(lambda k: 1 << 10**7)[10**4]",
        "relaxis.SemiRelaxed([1], mod=7).extend(itertools.count())",
        "relaxis.SemiRelaxed([1], dtype=float, width=2).extend(itertools.repeat([1, 2]))",
        "relaxis.SemiRelaxed(np.broadcast_to(1, 10**9))",
        "relaxis.SemiRelaxed(np.ones(10**4), dtype=float, width=10**4)",
        "push_for_ever(relaxis.Relaxed(mod=998244353), *np.ones((2, 10**5), int))",
        "push_for_ever(relaxis.Relaxed(dtype=complex), *np.ones((2, 10**5)))",
        "push_for_ever(relaxis.Relaxed(mod=2**64, method='nested'), *np.ones((2, 10**4), int))",
        "push_for_ever(relaxis.SemiRelaxed(lambda k: 1, mod=998244353), np.ones(10**5, int))",
    ],
)
def test_running_out_of_memory_raises(call):
    command = [sys.executable, "-c", SCRIPT.format(call=call)]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    failure, answer = run.stdout.splitlines()
    assert "memory" in failure.lower()
    assert answer == "[1, 2, 4]"
