"""Exact runs that are shared over an executor."""

import _thread
import itertools
import multiprocessing
import os
import pickle
import signal
import threading
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from distributed import Client, LocalCluster

import relaxis
from relaxis import _cluster, _native, _worker

CATALAN = "C = 1 + x*C^2"
SPAWN = multiprocessing.get_context("spawn")
WITNESS, CARRIER, ROWS, LIFT = range(4)


def catalan(n):
    return list(
        itertools.accumulate(range(n - 1), lambda c, k: c * (4 * k + 2) // (k + 2), initial=1)
    )


class Spy(Executor):
    """Passes requests on and keeps them. `act(spy)` may give a future to use in place of one."""

    def __init__(self, pool, act=lambda spy: None, width=2):
        self.pool, self.act, self._max_workers = pool, act, width
        self.requests = []

    def submit(self, function, *arguments):
        self.requests.append(arguments[-1])
        return self.act(self) or self.pool.submit(function, *arguments)

    def kinds(self):
        return [task[0] for _, _, tasks in self.requests for task in tasks]

    def is_late(self):
        """Whether the second window has begun, so that the terms of the first are found."""
        return self.kinds().count(WITNESS) > 3


def once_late(action):
    actions = [action]
    return lambda spy: actions.pop()() if spy.is_late() and actions else None


def failed(cause):
    future = Future()
    future.set_exception(cause)
    return future


def assert_keeps_terms(error):
    assert len(error.terms) >= 250
    assert error.terms == catalan(len(error.terms))


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, SPAWN) as pool:
        yield pool


@pytest.fixture
def threads():
    with ThreadPoolExecutor(2) as pool:
        yield pool


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            protocol="tcp://",
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.mark.parametrize("width", [1, 3, 5000])
def test_primes_and_their_reconstruction_are_shared(threads, width):
    spy = Spy(threads, width=width)
    assert relaxis.solve(CATALAN, 6000, executor=spy) == catalan(6000)
    assert set(spy.kinds()) == {WITNESS, CARRIER, LIFT}
    # The last term needs 400 primes.
    assert spy.kinds().count(CARRIER) < 2000


def test_fractions_are_reconstructed_by_workers(processes):
    spy = Spy(processes, width=100)
    expected = [Fraction(c * (-2) ** k, 15**k) for k, c in enumerate(catalan(1500))]
    assert relaxis.solve("C = 1 - 2*x*C^2/15", 1500, executor=spy) == expected
    assert LIFT in spy.kinds()


UNLUCKY = 998244353 * 897581057 * 880803841 * 754974721


@pytest.mark.parametrize(
    ("text", "n", "options"),
    [
        ("T = x*exp(T)", 300, {"egf": True}),
        ("E.g.f.: x/(exp(x) - 1)", 300, {}),
        (CATALAN, 20, {"start": 2000}),
        ("1/(exp(x) - 1)^2", 200, {"start": -2}),
        ("A^2 = 1 + x*A^3", 300, {"starts": [-1]}),
        ("A = 1 + x*B^2; B = 1 + x*A^3", 400, {"series": "B"}),
        ("F = 1 + x*G*F^2", 300, {"inputs": {"G": [3, -1, 2.0, Fraction(-1, 7), 10**30]}}),
        ("F = 1 + x*G*F^2", 400, {"inputs": {"G": lambda k: k * k - 5}}),
        ("sqrt(100000000000000000039^2 + x + x^2*exp(x))", 90, {}),
        (f"C = 1 + x*C^2/{UNLUCKY}", 200, {}),
        ("A = 1 + x*A(x*A)", 80, {}),
        ("b(0) = 1; b(n) = Sum_{k=0..n-1} binomial(n-1,k)*b(k)", 300, {}),
        ("N(x,y) = 1 + x*N*(N - 1 + y)", 60, {}),
        ("exp(x*u/(1 - x))/(1 - u)", 40, {"param": "u", "columns": 5, "start": 3, "egf": True}),
        ("T(0,0) = 1; T(n,k) = Sum_{j=0..n-1} T(j,k-1) + k*T(n-1,k)", 50, {}),
    ],
)
@pytest.mark.filterwarnings("ignore::relaxis.Note")
def test_the_terms_are_those_of_a_local_run(processes, text, n, options):
    spy = Spy(processes)
    assert relaxis.solve(text, n, executor=spy, **options) == relaxis.solve(text, n, **options)
    # Had the workers read another problem, the witnesses would have left it to the rationals.
    assert {CARRIER, ROWS} & set(spy.kinds())


@pytest.mark.parametrize("numbers", [{"mod": 998244353}, {"dtype": float}])
def test_residues_and_floats_take_one_run_here(threads, numbers):
    spy = Spy(threads)
    terms = relaxis.solve(CATALAN, 400, executor=spy, **numbers)
    assert np.array_equal(terms, relaxis.solve(CATALAN, 400, **numbers))
    assert not spy.requests


def test_rows_that_are_found_exactly_and_then_reduced_are_shared(threads):
    spy = Spy(threads)
    rows = relaxis.solve("1/(1 - x - x*y)", 50, param="y", mod=10, executor=spy)
    assert rows[49].tolist() == [comb(49, k) % 10 for k in range(50)]
    assert ROWS in spy.kinds()


@pytest.mark.parametrize(
    "text", ["a(0) = 1; a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k) + 0/(n-300)", "A(x,y) = 1/(1-x-y)"]
)
@pytest.mark.filterwarnings("ignore::relaxis.Note")
def test_an_error_is_that_of_a_local_run(processes, text):
    def outcome(**options):
        with pytest.raises(relaxis.Error) as caught:
            relaxis.solve(text, 400, **options)
        return str(caught.value), vars(caught.value)

    spy = Spy(processes)
    assert outcome(executor=spy) == outcome()
    assert spy.requests


def test_a_large_input_is_not_sent_with_every_prime(processes):
    spy, values = Spy(processes), [(-7) ** (k % 90) for k in range(1500)]
    options = {"inputs": {"G": values}}
    terms = relaxis.solve("F = 1 + x*G*F", 1500, executor=spy, **options)
    assert terms == relaxis.solve("F = 1 + x*G*F", 1500, **options)
    assert (
        0 < sum(brief is not None for _, brief, _ in spy.requests) < spy.kinds().count(CARRIER) / 8
    )


def test_tasks_are_plain_data_and_can_be_repeated(threads):
    spy = Spy(threads)
    relaxis.solve(CATALAN, 6000, executor=spy)
    for key, brief, tasks in {request[2][0][0]: request for request in spy.requests}.values():
        assert {type(key), type(brief), *map(type, tasks)} == {str, bytes}
        copy = pickle.loads(pickle.dumps(tasks[0]))
        assert _native.Worker(brief).run(copy) == _native.Worker(brief).run(copy)
        with pytest.raises(relaxis.Error, match="damaged"):
            _native.Worker(brief).run(copy[:-1])


def test_a_worker_that_reads_another_problem_is_refused(threads):
    spy = Spy(threads)
    relaxis.solve(CATALAN, 1000, executor=spy)
    with pytest.raises(relaxis.Error, match="reads the equations otherwise"):
        _native.Worker(spy.requests[0][1].replace(b"C^2", b"C^3", 1))


def test_a_worker_of_another_version_is_refused():
    change = "import relaxis._worker as own; own.VERSION = '0.0.1'", {}
    with (
        ProcessPoolExecutor(1, SPAWN, exec, change) as pool,
        pytest.raises(relaxis.Error, match=f"0.0.1, .* has {relaxis.__version__}") as caught,
    ):
        relaxis.solve(CATALAN, 3000, executor=pool)
    assert caught.value.kind == "Unsupported"
    assert caught.value.terms[:3] == [1, 1, 2]


def test_a_process_pool_that_loses_a_worker_leaves_the_rest_to_this_process():
    with ProcessPoolExecutor(2, SPAWN) as pool:
        worker = pool.submit(os.getpid).result()
        pool.submit(os.getpid).result()

        def kill():
            return pool.submit(os.kill, worker, signal.SIGKILL) and None

        with pytest.warns(relaxis.Note, match="goes on in this process") as notes:
            terms = relaxis.solve(CATALAN, 4000, executor=Spy(pool, once_late(kill)))
        assert terms == catalan(4000)
        assert [note.filename for note in notes] == [__file__]
        with pytest.warns(relaxis.Note, match="broken"):
            assert relaxis.solve(CATALAN, 1000, executor=pool) == catalan(1000)


def test_a_task_that_fails_or_is_cancelled_is_sent_again(threads):
    cancelled = Future()
    cancelled.cancel()
    faults = [failed(OSError("lost")), cancelled]
    spy = Spy(threads, lambda spy: faults.pop() if spy.is_late() and faults else None)
    assert relaxis.solve(CATALAN, 4000, executor=spy) == catalan(4000)
    assert not faults


def test_a_task_that_keeps_failing_ends_the_run_and_cancels_the_others(threads):
    waiting = []

    def act(spy):
        if spy.is_late() and len(waiting) < 2:
            waiting.append(Future())
            return waiting[-1]
        return failed(OSError("no room")) if spy.is_late() else None

    with pytest.raises(relaxis.Error, match=r"3 times.*OSError: no room") as caught:
        relaxis.solve(CATALAN, 4000, executor=Spy(threads, act, width=3))
    assert (caught.value.kind, type(caught.value.__cause__)) == ("Callback", OSError)
    assert [future.cancelled() for future in waiting] == [True, True]
    assert_keeps_terms(caught.value)


def test_ctrl_c_cancels_the_waiting_tasks_and_keeps_the_terms(threads):
    waiting = []

    def act(spy):
        if not spy.is_late():
            return None
        waiting.append(Future())
        if len(waiting) == 3:
            threading.Timer(0.2, _thread.interrupt_main).start()
        return waiting[-1]

    with pytest.raises(KeyboardInterrupt) as caught:
        relaxis.solve(CATALAN, 4000, executor=Spy(threads, act, width=3))
    assert [future.cancelled() for future in waiting] == [True] * 3
    assert_keeps_terms(caught.value)
    assert relaxis.solve(CATALAN, 1000, executor=threads) == catalan(1000)


def test_an_executor_that_is_shut_down_ends_the_run(threads):
    with pytest.raises(relaxis.Error, match=r"takes no task.*shutdown") as caught:
        relaxis.solve(CATALAN, 4000, executor=Spy(threads, once_late(threads.shutdown)))
    assert_keeps_terms(caught.value)


def test_a_worker_forgets_old_problems(threads):
    for k in range(_worker.KEPT + 2):
        relaxis.solve(f"A(x,y) = (1 + x*y)^{k + 2}", 3, executor=threads)
    assert len(_worker._known) == _worker.KEPT


def test_dask_is_no_executor_but_has_one(client):
    with pytest.raises(TypeError, match=r"not Client; pass client.get_executor\(\)"):
        relaxis.solve(CATALAN, executor=client)
    assert _cluster.width_of(client.get_executor()) == 2
    rows = relaxis.solve("1/(1 - x - x*y)", 40, param="y", executor=client.get_executor())
    assert rows == [[comb(n, k) for k in range(n + 1)] for n in range(40)]


def test_dask_goes_on_without_a_killed_worker(client):
    executor, workers = client.get_executor(), client.run(os.getpid)
    assert all(address.startswith("tcp://127.0.0.1:") for address in workers)
    address, victim = workers.popitem()

    def kill_once_it_has_a_task():
        try:
            deadline = time.monotonic() + 60
            while not held and time.monotonic() < deadline:
                held.extend(client.processing()[address])
        finally:
            os.kill(victim, signal.SIGKILL)

    # Once it is stopped, it finishes nothing that it is given.
    held, killer = [], threading.Thread(target=kill_once_it_has_a_task)
    os.kill(victim, signal.SIGSTOP)
    killer.start()
    # The input is large, so that each worker must ask for it.
    terms = relaxis.solve("C = G + x*C^2", 600, inputs={"G": [1] + [0] * 5000}, executor=executor)
    killer.join()
    assert terms == catalan(600)
    assert held
    assert address not in client.nthreads()
