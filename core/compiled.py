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
from numba.core.caching import CompileResultCacheImpl, FunctionCache

from core.cancelling import checkpoint
from core.saving import check_writable

Job = TypeVar("Job")
Result = TypeVar("Result")

_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
THREADS = min(8, _CORES)  # each thread has working memory of its own, so a large server does not get one a core
_pool = ThreadPoolExecutor(THREADS, "kernel")
_alone = ContextVar("alone", default=False)


def _renew_pool() -> None:
    """Threads do not survive a fork. Jobs would queue for them for good, and keep their data alive."""
    global _pool
    _pool = ThreadPoolExecutor(THREADS, "kernel")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_pool)


def _with_safe_probe(locator: Any) -> Any:
    """One of numba's places for its cache, tested by `check_writable`, since numba's own test can hang on Windows."""

    class Locator(locator):
        def ensure_cache_path(self) -> None:
            os.makedirs(self.get_cache_path(), exist_ok=True)
            check_writable(self.get_cache_path())

    return Locator


# This class and the next use private parts of numba, for want of a public way to change how it caches.
class _CacheFiles(CompileResultCacheImpl):
    _locator_classes: Any = tuple(map(_with_safe_probe, CompileResultCacheImpl._locator_classes))


class _ForgivingCache(FunctionCache):
    """The cache only saves time, so a damaged file or a full disk must cost no more than a compilation."""

    _impl_class = _CacheFiles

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
    # Division by zero gives infinity, as in NumPy. The only liberty with floats is to fuse a product with a sum.
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
    compiled: Any = numba.njit(**options)(function)
    with suppress(RuntimeError):  # no folder is writable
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

    The caller works too, and never waits for a thread of the pool that has not started. So calls may nest,
    and a long call cannot hold up a short one.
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

    threads = 1 if _alone.get() else min(THREADS, len(waiting))
    helpers = [_pool.submit(drain) for _ in range(threads - 1)]
    drain()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    return [results[number] for number, _ in waiting]
