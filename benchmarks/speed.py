"""From the points to a 256 x 256 picture: `python -m benchmarks.speed [start|peers|averaged|growth]`."""

import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from fast_histogram import histogram2d
from fastkde import fastKDE
from kde_diffusion import kde2d
from KDEpy import FFTKDE

from benchmarks.densities import HELD_OUT
from benchmarks.report import header, row, run
from core import DyadicDensity, select
from core.arrays import Floats
from core.densities import GALLERY

PIXELS = 256
CENTRES = (np.arange(PIXELS) + 0.5) / PIXELS
DENSITY = GALLERY["landscape"]
ROOT = Path(__file__).parents[1]
# This runs in a new process. It prints the processor seconds for an import, and for the first picture after it.
FIRST_USE = """
import time
start = time.process_time()
{importing}
imported = time.process_time()
import numpy as np
points = np.random.default_rng(0).beta(2, 3, (20_000, 2))
ticks = np.linspace(0, 1, 256)
{drawing}
print(imported - start, time.process_time() - imported)
"""
FIRST_PICTURES = {
    "`select`": ("from core import select", "select(points).estimate.grid(ticks, ticks)"),
    "`DyadicDensity`": ("from core import DyadicDensity", "DyadicDensity().fit(points).grid(ticks, ticks)"),
    "KDEpy's FFTKDE": ("from KDEpy import FFTKDE", "FFTKDE(bw=0.01).fit(points).evaluate(256)"),
}


def milliseconds(*works: Callable[[], object], rounds: int = 9) -> Floats:
    """The median time of each. They take turns, so that all meet the same machine; the first round warms up."""
    times = np.empty((rounds + 1, len(works)))
    for turn, work in np.ndindex(times.shape):
        start = time.perf_counter()
        works[work]()
        times[turn, work] = 1000 * (time.perf_counter() - start)
    return np.median(times[1:], axis=0)


def picture(points: Floats, **settings: int) -> Floats:
    d = points.shape[1]
    return select(points, **settings).estimate.grid(*[CENTRES[:: 1 if d < 3 else 4]] * d)


def fft_kde(points: Floats) -> Callable[[], object]:
    """Given its bandwidth and a ready-made grid, which is its fastest use."""
    d = points.shape[1]
    ticks = np.linspace(-0.01, 1.01, PIXELS if d < 3 else PIXELS // 4)
    grid = np.stack(np.meshgrid(*[ticks] * d, indexing="ij"), axis=-1).reshape(-1, d)
    return lambda: FFTKDE(bw=0.01).fit(points).evaluate(grid)


def first_use(importing: str, drawing: str) -> Floats:
    """The two times of FIRST_USE with nothing compiled, and then in a second process, which finds numba's cache."""
    command = [sys.executable, "-c", FIRST_USE.format(importing=importing, drawing=drawing)]
    with tempfile.TemporaryDirectory() as cache:
        # BLAS threads spin for a while after the import, which is processor time that nobody waits for.
        environment = os.environ | {"NUMBA_CACHE_DIR": cache, "OPENBLAS_NUM_THREADS": "1"}
        printed = [subprocess.check_output(command, cwd=ROOT, env=environment) for _ in range(2)]
    return np.array([line.split() for line in printed], float)


def start() -> None:
    """The median processor time from a new process to its first picture, over three turns."""
    times = np.median([[first_use(*code) for code in FIRST_PICTURES.values()] for _ in range(3)], axis=0)
    peer_total = times[-1, 1].sum()
    header("Estimator", "Import, s", "First picture ever, s", "In a later process, s", "With import, over FFTKDE")
    for name, ((_, first_ever), (importing, later)) in zip(FIRST_PICTURES, times, strict=True):
        row(name, f"{importing:.2f}", f"{first_ever:.2f}", f"{later:.2f}", f"{(importing + later) / peer_total:.1f}")


def peers() -> None:
    header(
        "n",
        "select, ms",
        "FFTKDE, ms",
        "KDE-diffusion, ms",
        "Times as fast",
        "Over fast-histogram",
        "New penalty over fit",
        "Peak memory, MB",
    )
    for n in (10**5, 10**6, 10**7):
        points = DENSITY.sample(n, 0)
        x, y = points.T.copy()
        first, square = select(points), ((0, 1), (0, 1))
        ours, fft, diffusion, floor, again = milliseconds(
            partial(picture, points),
            fft_kde(points),
            partial(kde2d, x, y, PIXELS, square),
            partial(histogram2d, x, y, PIXELS, square),
            partial(first.with_penalty, first.penalty.scaled(0.8)),
        )
        tracemalloc.start()
        picture(points)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        ratios = f"{min(fft, diffusion) / ours:.1f}", f"{ours / floor:.1f}", f"{again / ours:.2f}"
        row(f"{n:,}", f"{ours:.1f}", f"{fft:.0f}", f"{diffusion:.0f}", *ratios, f"{peak / 2**20:.0f}")


def averaged() -> None:
    header("n", "DyadicDensity, ms", "fastKDE, ms", "Times as fast")
    for n in (1000, 10**5, 10**6):
        points = DENSITY.sample(n, 0)
        ours, peer = milliseconds(
            lambda points=points: DyadicDensity().fit(points).grid(CENTRES, CENTRES),
            partial(fastKDE.pdf, *points.T, num_points=PIXELS + 1, use_xarray=False),
            rounds=21 if n == 1000 else 5,
        )
        row(f"{n:,}", f"{ours:.0f}", f"{peer:.0f}", f"{peer / ours:.1f}")


def growth() -> None:
    header("d", "n", "J*", "select, ms", "FFTKDE, ms", "Times as fast")
    for d in (1, 2, 3):
        for n in (10**4, 10**5, 10**6):
            points = (DENSITY if d == 2 else HELD_OUT[d][0]).sample(n, 0)
            ours, peer = milliseconds(partial(picture, points), fft_kde(points), rounds=5 if d == 3 else 21)
            row(d, f"{n:,}", select(points).max_depth, f"{ours:.1f}", f"{peer:.1f}", f"{peer / ours:.1f}")
    points = DENSITY.sample(10**6, 0)
    for setting, name, values in ("max_degree", "r*", range(7)), ("max_depth", "J*", range(3, 10)):
        header(name, *map(str, values))
        times = milliseconds(*(partial(picture, points, **{setting: value}) for value in values), rounds=5)
        row("ms", *(f"{t:.0f}" for t in times))


if __name__ == "__main__":
    run(start, peers, averaged, growth)
