"""DyadicDensity's time and memory as the rows grow: `python -m benchmarks.density_growth`."""

import tracemalloc
from collections.abc import Callable
from functools import partial

from benchmarks.report import header, row
from benchmarks.speed import DENSITY, milliseconds
from core import DyadicDensity


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    header("Rows", "Seconds", "Peak MB", "Seconds, rounded", "Peak MB, rounded")
    for n in (1000, 10**5, 10**6, 10**7):
        points = DENSITY.sample(n, 0)
        fits = [partial(DyadicDensity().fit, rows) for rows in (points, points.round(2))]
        seconds = milliseconds(*fits, rounds=3 if n < 10**6 else 1) / 1000
        row(
            f"{n:,}",
            *(x for t, fit in zip(seconds, fits, strict=True) for x in (f"{t:.2f}", f"{peak_megabytes(fit):.0f}")),
        )


if __name__ == "__main__":
    main()
