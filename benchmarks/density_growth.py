"""DyadicDensity from rows to a 256 x 256 picture: its time beside fastKDE's, and its growth with the rows.

Run `python -m benchmarks.density_speed` on an idle machine.
"""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
from fastkde import fastKDE

from core import DyadicDensity
from core.arrays import Floats
from core.densities import GALLERY

SIZES = 1000, 20_000, 10**5, 10**6, 10**7
FASTKDE_UP_TO = 10**6


def picture(rows: Floats) -> None:
    density = DyadicDensity().fit(rows)
    density.grid(*(np.linspace(low, high, 256) for low, high in density.bounds_))


def seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    print("| Rows | Seconds | Times as fast as fastKDE | Peak MB | Seconds, rounded | Peak MB, rounded |")
    print("|" + " --: |" * 6)
    for n in SIZES:
        rows, repeats = GALLERY["landscape"].sample(n, 0), 5 if n < 10**6 else 2
        plain, rounded = partial(picture, rows), partial(picture, rows.round(2))
        ours, peer = seconds(plain, repeats), partial(fastKDE.pdf, *rows.T, use_xarray=False)
        ratio = f"{seconds(peer, repeats) / ours:.1f}" if n <= FASTKDE_UP_TO else ""
        print(
            f"| {n:,} | {ours:.2f} | {ratio} | {peak_megabytes(plain):.0f} "
            f"| {seconds(rounded, repeats):.2f} | {peak_megabytes(rounded):.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
