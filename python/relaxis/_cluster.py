"""Hands the tasks of an exact run to an executor, and sees that each gets its result."""

from __future__ import annotations

import hashlib
import itertools
import math
import os
import time
import warnings
from collections import deque
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    wait,
)
from dataclasses import dataclass
from typing import Any

from ._native import VERSION, Error, Note
from ._samples import refusal
from ._worker import Reply, work

# How often a parcel may fail before the run ends.
ATTEMPTS = 3
# A problem of up to this many bytes goes with every parcel, which saves a trip.
SMALL = 1 << 12
# Short tasks are joined into parcels of up to about this many seconds.
PARCEL = 1.0
# The seconds between looks for Ctrl-C, and between counts of the workers.
PATIENCE = 0.1
CENSUS = 2.0

_serials = itertools.count()


def width_of(executor: Any) -> int:
    """How many tasks an executor runs at once. There is no standard way to ask."""
    client: Any = getattr(executor, "_client", None)
    if hasattr(client, "nthreads"):
        return max(sum(client.nthreads().values()), 1)
    return getattr(executor, "_max_workers", None) or os.cpu_count() or 1


def failure(what: str, cause: BaseException) -> Error:
    error = refusal(f"{what}: {type(cause).__name__}: {cause}", "Callback")
    error.__cause__ = cause
    return error


@dataclass
class Parcel:
    """Consecutive tasks that travel together."""

    tasks: slice
    has_brief: bool
    serial: int = 0
    failures: int = 0


class Dispatcher:
    """Serves one call of `solve`, whose native part reads `width` and calls `begin` and `run`."""

    def __init__(self, executor: Executor) -> None:
        if not isinstance(executor, Executor):
            hint = "; pass client.get_executor()" if hasattr(executor, "get_executor") else ""
            name = type(executor).__name__
            raise TypeError(f"executor must be a concurrent.futures.Executor, not {name}{hint}")
        self.executor = executor
        # It is 0 once the executor is broken.
        self.width = 1
        self.counted = -CENSUS
        self.begin(b"")

    def begin(self, brief: bytes) -> None:
        """Take the problem that the next tasks belong to."""
        self.brief, self.key = brief, hashlib.sha256(brief).hexdigest()
        # For each worker that lacked it, a serial from the time when it was last sent.
        self.briefed: dict[str, int] = {}
        # The seconds that the latest task took.
        self.pace = PARCEL

    def run(self, tasks: list[bytes]) -> list[bytes | None]:
        """Return each task's result, or None if the executor broke before it had one."""
        results: list[bytes | None] = [None] * len(tasks)
        flying: dict[Future[Any], Parcel] = {}
        try:
            self.count_workers()
            self.gather(tasks, results, flying)
        except BrokenExecutor as cause:
            # It fails its own futures, and before Python 3.12 trips over one that is cancelled.
            flying.clear()
            self.width = 0
            message = f"the executor is broken, so the run goes on in this process: {cause}"
            warnings.warn(message, Note, stacklevel=3)
        finally:
            for future in flying:
                future.cancel()
        return results

    def count_workers(self) -> None:
        if time.monotonic() >= self.counted + CENSUS:
            try:
                self.width, self.counted = width_of(self.executor), time.monotonic()
            except Exception as cause:
                raise failure("the executor cannot be reached", cause) from cause

    def gather(
        self, tasks: list[bytes], results: list[bytes | None], flying: dict[Future[Any], Parcel]
    ) -> None:
        """Keep one parcel running and one waiting for each worker, until all results are in."""
        again: deque[Parcel] = deque()
        sent = count = 0
        while flying or again or sent < len(tasks):
            while len(flying) < 2 * self.width and (again or sent < len(tasks)):
                if not again:
                    # Parcels go in sets of one for each worker, so that all finish together.
                    size = self.size(len(tasks) - sent, self.width - count % self.width)
                    again.append(Parcel(slice(sent, sent + size), len(self.brief) <= SMALL))
                    sent, count = sent + size, count + 1
                parcel = again.popleft()
                flying[self.submit(parcel, tasks)] = parcel
            wait(flying, PATIENCE, FIRST_COMPLETED)
            # `wait` misses a future that was cancelled by a shutdown.
            for future in [future for future in flying if future.done()]:
                parcel = flying.pop(future)
                if (found := self.receive(future, parcel)) is None:
                    again.append(parcel)
                else:
                    results[parcel.tasks] = found
            self.count_workers()

    def size(self, left: int, places: int) -> int:
        """How many of the tasks that are left go in a parcel, whose set has `places` to fill."""
        most = max(int(PARCEL / self.pace), 1)
        later_sets = max(math.ceil((left / most - places) / self.width), 0)
        return math.ceil(left / (places + later_sets * self.width))

    def submit(self, parcel: Parcel, tasks: list[bytes]) -> Future[Any]:
        parcel.serial = next(_serials)
        request = self.key, self.brief if parcel.has_brief else None, tasks[parcel.tasks]
        try:
            return self.executor.submit(work, VERSION, parcel.serial, request)
        except BrokenExecutor:
            raise
        except Exception as cause:
            raise failure("the executor takes no task", cause) from cause

    def receive(self, future: Future[Any], parcel: Parcel) -> list[bytes] | None:
        """Return a parcel's results, or None if it must go again."""
        cause = CancelledError("it was cancelled") if future.cancelled() else future.exception()
        if isinstance(cause, BrokenExecutor):
            raise cause
        if cause is not None:
            parcel.failures += 1
            if parcel.failures == ATTEMPTS:
                raise failure(f"a task has failed {ATTEMPTS} times on the executor", cause)
            return None
        answer: tuple[str, Reply] = future.result()
        if answer[0] != VERSION:
            message = f"a worker has relaxis {answer[0]}, and this process has {VERSION}"
            raise refusal(f"{message}: install the same version on all", "Unsupported")
        worker, seconds, results = answer[1]
        if results is None:
            # If the problem was sent for this worker after the parcel, it may be there by now.
            parcel.has_brief = self.briefed.get(worker, -1) < parcel.serial
            if parcel.has_brief:
                self.briefed[worker] = next(_serials)
        else:
            self.pace = max(seconds / len(results), 1e-6)
        return results
