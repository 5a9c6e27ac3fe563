"""How kernels are compiled and spread over the cores.

Kernels are serial and release the GIL. numba's `parallel=True` is never used: without OpenMP or TBB,
two threads that enter such a kernel at once abort the process.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

import numba

Job = TypeVar("Job")
Result = TypeVar("Result")

THREADS = min(8, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
_pool = ThreadPoolExecutor(THREADS, "kernel")
_alone = ContextVar("alone", default=False)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile `function` on first use, and keep the machine code on disk if any cache folder is writable."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return numba.njit(**options)(function)


@contextmanager
def on_one_core() -> Iterator[None]:
    """For work that can wait: within this, the calling thread leaves the other cores free."""
    token = _alone.set(True)
    try:
        yield
    finally:
        _alone.reset(token)


def in_parallel(work: Callable[[Job], Result], jobs: Iterable[Job]) -> list[Result]:
    """`[work(job) for job in jobs]`, on as many cores as are free.

    The caller works too, and never waits for a helper that has not started. So calls may nest, and a long
    call cannot hold up a short one.
    """
    waiting = list(enumerate(jobs))
    queue = iter(waiting)
    results: dict[int, Result] = {}

    def drain() -> None:
        for number, job in queue:
            results[number] = work(job)

    helpers = [_pool.submit(drain) for _ in range(0 if _alone.get() else min(THREADS, len(waiting)) - 1)]
    drain()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    return [results[number] for number, _ in waiting]
