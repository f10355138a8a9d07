"""The group `cluster` in bench.py: a self-composition on one and on two local Dask workers.

The run on two is recorded, and gives an estimate for many.
"""

import math
import pickle
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

EQUATION = "A = 1 + x*A(x*A)"
TERMS = 1620
MANY = 100
# The bytes a second between the caller and the workers, in the estimate: a gigabit.
NETWORK = 125e6
# The first bytes of tasks.
WITNESS, CARRIER = 0, 1


@dataclass
class Trip:
    """One request, and its reply."""

    kind: int
    tasks: int
    start: float
    size: int
    end: float = math.inf
    work: float = 0.0


class Recorder(Executor):
    """Dask's executor, with a record of all that it is given."""

    def __init__(self, client: Any) -> None:
        self._client, self.executor = client, client.get_executor()
        self.trips: list[Trip] = []

    def submit(self, function: Any, /, *arguments: Any, **_: Any) -> Future[Any]:
        tasks = arguments[-1][-1]
        trip = Trip(tasks[0][0], len(tasks), time.perf_counter(), len(pickle.dumps(arguments)))

        def finish(future: Future[Any]) -> None:
            trip.end, trip.work = time.perf_counter(), future.result()[1][1]
            trip.size += len(pickle.dumps(future.result()))

        self.trips.append(trip)
        future: Future[Any] = self.executor.submit(function, *arguments)
        future.add_done_callback(finish)
        return future


@contextmanager
def local_client(workers: int) -> Iterator[Any]:
    from distributed import Client, LocalCluster

    import relaxis

    with (
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            protocol="tcp://",
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
        ) as cluster,
        Client(cluster) as client,
    ):
        client.run(relaxis.set_threads, 1)
        yield client


def cost_of_a_task(executor: Executor) -> float:
    """The seconds that Dask spends on each of many empty tasks."""
    start = time.perf_counter()
    wait([executor.submit(abs, k) for k in range(MANY)])
    return (time.perf_counter() - start) / MANY


def serial_part(trips: list[Trip], seconds: float) -> float:
    """The time in which no task was out."""
    covered = 0.0
    for trip in trips:
        seconds -= max(trip.end - max(trip.start, covered), 0)
        covered = max(covered, trip.end)
    return seconds


def windows(trips: list[Trip]) -> list[list[Trip]]:
    """Each window of terms begins with its witnesses."""
    found: list[list[Trip]] = []
    for before, trip in zip([None, *trips], trips, strict=False):
        if trip.kind == WITNESS and (before is None or before.kind != WITNESS):
            found.append([])
        found[-1].append(trip)
    return found


def on_many(trips: list[Trip], task_cost: float) -> dict[str, float]:
    """The seconds that each part of the recorded work would take on many workers."""
    witnesses = carriers = rounds = 0.0
    for window in windows(trips):
        witnesses += max(trip.work / trip.tasks for trip in window if trip.kind == WITNESS)
        primes = sum(trip.tasks for trip in window if trip.kind == CARRIER)
        # The first round of a window is not full.
        count = math.ceil(primes / MANY) + 1
        carriers += count * sum(trip.work for trip in window if trip.kind != WITNESS) / primes
        rounds += count
    return {
        "the witnesses, three at a time": witnesses,
        f"{rounds:.0f} rounds of carriers": carriers,
        "Dask's cost for their tasks": rounds * MANY * task_cost,
        "the bytes, at a gigabit a second": sum(trip.size for trip in trips) / NETWORK,
    }


def rows(terms: int = TERMS) -> Iterator[tuple[str, str, str]]:
    """What was measured or estimated, its value, and its time over that of one worker."""
    import relaxis

    times, results = [], []
    for workers in 1, 2:
        with local_client(workers) as client, warnings.catch_warnings():
            warnings.simplefilter("ignore", relaxis.Note)
            recorder, start = Recorder(client), time.perf_counter()
            results.append(relaxis.solve(EQUATION, terms, executor=recorder))
            times.append(time.perf_counter() - start)
            task_cost = cost_of_a_task(recorder.executor)
        yield f"Dask workers: {workers}", f"{times[-1]:.2f} s", f"{times[-1] / times[0]:.3g}"
    if results[0] != results[1]:
        raise SystemExit("the cluster: the results differ")

    trips = recorder.trips
    serial = serial_part(trips, times[1])
    primes = sum(trip.tasks for trip in trips if trip.kind == CARRIER)
    yield "of that, with no task out", f"{serial:.2f} s", ""
    yield f"moved, for {primes} primes", f"{sum(trip.size for trip in trips) / 1e6:.2f} MB", ""
    parts = on_many(trips, task_cost)
    total = serial + sum(parts.values())
    yield f"estimate for {MANY} workers", f"{total:.2f} s", f"{total / times[0]:.3g}"
    for name, seconds in parts.items():
        yield f"of that, {name}", f"{seconds:.2f} s", ""
