"""From the points to a 256 x 256 picture, beside the peers: `python -m benchmarks.speed [peers|averaged|growth]`."""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial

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
    for n in (10**5, 10**6):
        points = DENSITY.sample(n, 0)
        ours, peer = milliseconds(
            lambda points=points: DyadicDensity().fit(points).grid(CENTRES, CENTRES),
            partial(fastKDE.pdf, *points.T, num_points=PIXELS + 1, use_xarray=False),
            rounds=3,
        )
        row(f"{n:,}", f"{ours:.0f}", f"{peer:.0f}", f"{peer / ours:.1f}")


def growth() -> None:
    header("d", "n", "J*", "select, ms", "FFTKDE, ms", "Times as fast")
    for d in (1, 2, 3):
        for n in (10**4, 10**5, 10**6):
            points = (DENSITY if d == 2 else HELD_OUT[d][0]).sample(n, 0)
            ours, peer = milliseconds(partial(picture, points), fft_kde(points), rounds=5)
            row(d, f"{n:,}", select(points).max_depth, f"{ours:.1f}", f"{peer:.1f}", f"{peer / ours:.1f}")
    points = DENSITY.sample(10**6, 0)
    for setting, name, values in ("max_degree", "r*", range(7)), ("max_depth", "J*", range(3, 10)):
        header(name, *map(str, values))
        times = milliseconds(*(partial(picture, points, **{setting: value}) for value in values), rounds=5)
        row("ms", *(f"{t:.0f}" for t in times))


if __name__ == "__main__":
    run(peers, averaged, growth)
