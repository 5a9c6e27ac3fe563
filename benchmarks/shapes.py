"""Total variation on curved, ringed and many-peaked shapes, as a ratio to that of GetDist on the same samples.

Run `python -m benchmarks.shapes`, with `--tuning` for the shapes on which the constants were chosen. Both estimators
are told the edges of the cube.
"""

import argparse

import numpy as np
from scipy.stats import gmean

from benchmarks.densities import HELD_OUT_SHAPES, TUNING_SHAPES, sample_of
from benchmarks.peers import get_dist
from benchmarks.report import header, row
from core import DyadicDensity
from core.densities import Density

# The number of samples for each sample size.
SAMPLES = {200: 12, 1000: 8, 10_000: 3}
NODES = {1: 4096, 2: 256}


def ratios(density: Density) -> list[float]:
    """One ratio of mean total variations for each sample size."""
    axes = [(np.arange(NODES[density.d]) + 0.5) / NODES[density.d]] * density.d
    truth = density.grid(*axes)
    found = []
    for n, count in SAMPLES.items():
        ours = theirs = 0.0
        for number in range(count):
            points = sample_of(density, n, number)
            ours += np.abs(DyadicDensity(bounds=[(0, 1)] * density.d).fit(points).grid(*axes) - truth).mean()
            theirs += np.abs(get_dist(points)(*axes) - truth).mean()
        found.append(ours / theirs)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tuning", action="store_true")
    header("Shape", *(f"n = {n:,}" for n in SAMPLES))
    rows = []
    for density in TUNING_SHAPES if parser.parse_args().tuning else HELD_OUT_SHAPES:
        rows.append(ratios(density))
        row(density.name, *(f"{ratio:.2f}" for ratio in rows[-1]))
    row("**All**", *(f"**{ratio:.2f}**" for ratio in gmean(rows)))


if __name__ == "__main__":
    main()
