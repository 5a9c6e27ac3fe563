"""What is remembered, for whom, and for how long."""

import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import explorer.stages.fitting
from core.data.tables import read_table
from explorer.caching import SHARED, Cache, OwnFile
from explorer.stages.estimators import Kernel
from explorer.stages.fitting import Fit, moments_of
from tests.explorer.links import settings_of


def test_the_cache_keeps_to_its_bytes_and_drops_the_oldest():
    cache = Cache(10**6)
    for key in range(20):
        cache.get(key, lambda: np.zeros(300_000, np.uint8))
    assert len(cache.get("huge", lambda: np.zeros(10**6))) == 10**6
    assert cache.nbytes <= 10**6
    assert [key for key in [*range(20), "huge"] if cache.peek(key, None) is not None] == [17, 18, 19]


def test_one_computation_serves_all_who_wait_and_blocks_no_other_key():
    cache, release, calls = Cache(10**6), threading.Event(), []
    with ThreadPoolExecutor(4) as pool:
        waiting = [pool.submit(cache.get, "slow", lambda: calls.append(release.wait(30)) or 7) for _ in range(4)]
        assert cache.get("quick", lambda: 1) == 1
        release.set()
    assert ([future.result() for future in waiting], calls) == ([7] * 4, [True])


def test_a_new_penalty_never_touches_the_points(monkeypatch):
    cells = len(Fit.of(settings_of("seed=77")).estimate())
    monkeypatch.setattr(explorer.stages.fitting, "tabulate", None)
    assert len(Fit.of(settings_of("seed=77&scale=0.3&k5=0.001")).estimate()) > cells


def test_a_file_leaves_nothing_in_the_shared_cache_and_is_freed_when_cleared():
    before, sizes = SHARED.nbytes, []
    for rows in (50, 80):
        text = "\n".join(f"{x},{y}" for x, y in np.random.default_rng(0).random((rows, 2)))
        file = OwnFile(read_table(text.encode(), "same.csv"))
        fit = Fit.of(settings_of("data=file", file))
        assert fit.estimate().dimension <= Kernel(fit.origin).estimate().nbytes
        sizes.append(moments_of(fit.family).n)
        table = weakref.ref(moments_of(fit.family))
        file.clear()
        assert table() is None
    assert (sizes, SHARED.nbytes) == ([50, 80], before)
