"""What an executor's worker runs. All that goes in and out is plain data."""

from __future__ import annotations

import os
import platform
import time
from typing import Any

from ._native import VERSION, Worker

# How many problems a process remembers.
KEPT = 4

# The problem's key, the problem itself if it may be unknown here, and some tasks.
Request = tuple[str, bytes | None, list[bytes]]
# The process's name, the seconds taken, and the results, unless the problem is unknown here.
Reply = tuple[str, float, list[bytes] | None]

# Threads share it without a lock, which a fork could inherit in its locked state.
_known: dict[str, Worker] = {}


def work(version: str, serial: int, request: Any) -> tuple[str, Reply | None]:
    """Return this version, and the reply to a request from the same one.

    Every version keeps this function's name and this much of its form. `serial` tells a repeated
    request from the first, for which Dask may still hold a reply.
    """
    return VERSION, _reply(request) if version == VERSION else None


def _reply(request: Request) -> Reply:
    key, brief, tasks = request
    name = f"{platform.node()}:{os.getpid()}"
    worker = _known.get(key)
    if worker is None:
        if brief is None:
            return name, 0.0, None
        worker = _known[key] = Worker(brief)
        for old in list(_known)[:-KEPT]:
            _known.pop(old, None)
    start = time.perf_counter()
    results = [worker.run(task) for task in tasks]
    return name, time.perf_counter() - start, results
