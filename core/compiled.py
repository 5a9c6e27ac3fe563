"""How kernels are compiled and spread over the cores.

Kernels are serial and release the GIL. numba's `parallel=True` is never used: without OpenMP or TBB,
two threads that enter such a kernel at once abort the process.
"""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache

from core.cancelling import checkpoint

Job = TypeVar("Job")
Result = TypeVar("Result")

THREADS = min(8, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
_pool = ThreadPoolExecutor(THREADS, "kernel")
_alone = ContextVar("alone", default=False)


def _renew_pool() -> None:
    """Threads do not survive a fork. Jobs would queue for them for good, and keep their data alive."""
    global _pool
    _pool = ThreadPoolExecutor(THREADS, "kernel")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_pool)


class _ForgivingCache(FunctionCache):
    """The cache only saves time, so a damaged file or a full disk must cost no more than a compilation."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile `function` on first use, and keep the machine code on disk if any cache folder is writable."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
    compiled: Any = numba.njit(**options)(function)
    with suppress(RuntimeError):
        compiled._cache = _ForgivingCache(function)  # as cache=True does, with numba's own class
    return compiled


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
        try:
            for number, job in queue:
                checkpoint()
                results[number] = work(job)
        finally:
            deque(queue, maxlen=0)  # after an error or Ctrl-C, the others start no further job

    helpers = [_pool.submit(drain) for _ in range(0 if _alone.get() else min(THREADS, len(waiting)) - 1)]
    drain()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    return [results[number] for number, _ in waiting]
