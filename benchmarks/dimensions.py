"""How the search grows with the number of axes, and what a formula costs: `python -m benchmarks.dimensions`."""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.report import header, row, run
from core import select
from core.custom import formula_density
from core.estimation import Truth
from core.formulas import DENSITY_EXAMPLES

N = 20_000


def processor_milliseconds(work: Callable[[], object]) -> float:
    """The median of five rounds, after one that warms up."""
    times = []
    for _ in range(6):
        start = time.process_time()
        work()
        times.append(1000 * (time.process_time() - start))
    return float(np.median(times[1:]))


def search() -> None:
    """At the default r* = 3: first with the default J*, which falls as d grows, and then with J* held at 3."""
    header("d", "J*", "Rectangles", "Coefficients on each", "ms", "Over d = 1", "Peak memory, MB")
    for depth in (None, 3):
        times = []
        for d in range(1, 5):
            work = partial(select, np.random.default_rng(0).beta(2, 3, (N, d)), max_depth=depth)
            times.append(processor_milliseconds(work))
            tracemalloc.start()
            moments = work().moments
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            coefficients, rectangles = moments.mean.shape
            costs = f"{times[-1]:.1f}", f"{times[-1] / times[0]:.1f}", f"{peak / 2**20:.1f}"
            row(d, moments.depth[0], f"{rectangles:,}", coefficients, *costs)


def formulas() -> None:
    header("Example", "d", "Density, ms", "Over its Truth", f"{N:,} points, ms")
    for title, text in DENSITY_EXAMPLES.items():
        density = formula_density(text)
        works = partial(formula_density, text), partial(Truth, density), partial(density.sample, N, 0)
        making, truth, sampling = map(processor_milliseconds, works)
        row(title, density.d, f"{making:.0f}", f"{making / truth:.0f}", f"{sampling:.0f}")


if __name__ == "__main__":
    run(search, formulas)
