"""Kernels survive a damaged cache, and their threads a fork or an error."""

import os
import tempfile
import threading

import numba
import pytest

from core import compiled
from core.compiled import in_parallel, kernel


def double(x):
    return 2 * x


@pytest.mark.parametrize(("ending", "kept"), [("nbi", 0), ("nbi", 40), ("nbc", 0), ("nbc", 500)])
def test_a_damaged_cache_is_made_anew(ending, kept, tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    kernel(double)(1)
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(file.read_bytes()[:kept])
    again, later = kernel(double), kernel(double)
    assert (again(2), later(3)) == (4, 6)
    assert (len(again.stats.cache_hits), len(later.stats.cache_hits)) == (0, 1)


def test_cache_folders_are_not_probed_with_tempfile_which_can_hang_on_windows(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: pytest.fail("The folder was probed with tempfile."))
    assert kernel(double)(1) == 2
    assert sorted(file.suffix for file in tmp_path.rglob("*") if file.is_file()) == [".nbc", ".nbi"]


@pytest.mark.skipif(not hasattr(os, "fork") or compiled.THREADS < 2, reason="needs fork and two cores")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_has_helpers_of_its_own():
    def meet():
        together = threading.Barrier(compiled.THREADS)
        in_parallel(lambda _: together.wait(20), range(compiled.THREADS))

    meet()
    if not (child := os.fork()):
        try:
            meet()
            os._exit(0)
        finally:
            os._exit(1)
    assert os.waitpid(child, 0)[1] == 0


@pytest.mark.skipif(compiled.THREADS < 2, reason="needs two cores")
def test_no_job_starts_after_an_interruption(monkeypatch):
    monkeypatch.setattr(compiled, "_pool", compiled.ThreadPoolExecutor(compiled.THREADS))
    caller, busy, go_on, started = threading.current_thread(), threading.Event(), threading.Event(), []

    def work(job):
        started.append(job)
        if threading.current_thread() is caller:
            busy.wait(20)
            raise KeyboardInterrupt
        busy.set()
        go_on.wait(20)

    with pytest.raises(KeyboardInterrupt):
        in_parallel(work, range(100))
    go_on.set()
    compiled._pool.shutdown()
    assert len(started) <= compiled.THREADS
