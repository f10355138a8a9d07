"""The command, threads, Ctrl-C, and the documentation's examples."""

import _thread
import doctest
import runpy
import subprocess
import sys
import sysconfig
import threading
from pathlib import Path

import numpy as np
import pytest

import relaxis

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    "command", [[sys.executable, "-m", "relaxis"], [Path(sysconfig.get_path("scripts"), "relaxis")]]
)
def test_the_command(command):
    def run(*arguments):
        return subprocess.run([*command, *arguments], capture_output=True, text=True, check=False)

    assert run("solve", "C = 1 + x*C^2", "-n", "5").stdout == "1, 1, 2, 5, 14\n"
    assert run("solve", "A = 1 + A").returncode == 1
    assert run("solve", "--no-such-flag", "x", "x").returncode == 2


def long_series():
    system = relaxis.System()
    c = system.unknown("C")
    c.define(1 + system.x * c * c)
    return c[50_000]


@pytest.mark.parametrize(
    "long_call",
    [
        lambda: relaxis.solve("C = 1 + x*C^2", 100_000),
        lambda: relaxis.solve("A = x + A(A(x))^2", 3000, mod=2**61 - 1),
        lambda: relaxis.Relaxed(mod=2**64, method="naive").extend(*np.ones((2, 10**6), int)),
        long_series,
    ],
)
@pytest.mark.filterwarnings("ignore::relaxis.Note")
def test_another_thread_runs_during_a_long_call_and_interrupts_it(long_call):
    # Each call takes minutes, and the timer's thread runs only if the lock is released.
    timer = threading.Timer(0.3, _thread.interrupt_main)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            long_call()
    finally:
        timer.cancel()


def test_ctrl_c_keeps_the_terms_so_far():
    timer = threading.Timer(0.5, _thread.interrupt_main)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            relaxis.solve("C = 1 + x*C^2", 100_000)
    finally:
        timer.cancel()
    terms = caught.value.terms
    assert terms[:1] == [1]
    assert all(terms[k + 1] * (k + 2) == terms[k] * (4 * k + 2) for k in range(len(terms) - 1))


def test_results_do_not_depend_on_threads():
    results = []
    for threads in (1, 0):
        relaxis.set_threads(threads)
        results.append(relaxis.solve("x/(exp(x) - 1)", 400, egf=True))
    assert results[0] == results[1]


@pytest.mark.parametrize("module", [relaxis, relaxis._solve, relaxis._series, relaxis._integral])
def test_docstrings(module):
    outcome = doctest.testmod(module)
    assert outcome.attempted > 0 == outcome.failed


@pytest.mark.parametrize("page", ["python.md", "integral.md"])
def test_the_manual(page):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8").replace("```", "\n")
    test = doctest.DocTestParser().get_doctest(text, {}, page, None, 0)
    outcome = doctest.DocTestRunner().run(test)
    assert outcome.attempted > 0 == outcome.failed


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("fractional", "y(1) = 0.427583576,"),
        ("epidemic", "R = 2.0: 79.68%"),
        ("aggregate_loss", "mean 47500.0"),
        ("rooted_trees", "2.95576528"),
    ],
)
def test_examples(name, printed, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(ROOT / f"python/examples/{name}.py"), run_name="__main__")
    assert printed in capsys.readouterr().out
    assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")
