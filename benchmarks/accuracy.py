"""Integrated squared error, as a ratio to that of the Gaussian kernel estimate with the best bandwidths.

Run `python -m benchmarks.accuracy`; `--help` lists the choices. Each ratio is of mean errors over the same samples.
`benchmarks.pictures` measures what an average error hides: false peaks, false islands and cliffs.
"""

import argparse
from collections.abc import Callable

import numpy as np
from scipy.stats import gmean

from benchmarks.densities import HELD_OUT, NORMAL_MIXTURES, TUNING, sample_of
from benchmarks.peers import Grid, peers
from benchmarks.report import header, row
from core import DyadicDensity, select
from core.arrays import Floats
from core.densities import Density
from core.estimation.kernel_estimate import best_kernel_estimate
from core.estimation.oracle import Truth

Method = Callable[[Floats], Grid]

OURS: dict[str, Method] = {
    "DyadicDensity": lambda points: DyadicDensity(bounds=[(0, 1)] * points.shape[1]).fit(points).grid,
    "No bounds given": lambda points: DyadicDensity().fit(points).grid,
    "`select`": lambda points: select(points).estimate.grid,
}


def ratios(density: Density, n: int, samples: int, methods: list[Method]) -> Floats:
    """One ratio a method. Samples on which a method gives up are left out of its ratio."""
    truth = Truth(density)
    errors = np.full((samples, len(methods)), np.nan)
    best = np.empty((samples, 1))
    for sample in range(samples):
        points = sample_of(density, n, sample)
        best[sample] = truth.error_of(best_kernel_estimate(points, density.grid).grid)
        for m, method in enumerate(methods):
            try:
                errors[sample, m] = truth.error_of(method(points))
            except ValueError as error:
                if "converge" not in str(error):
                    raise
    with np.errstate(invalid="ignore"):
        return np.nansum(errors, axis=0) / (best * np.isfinite(errors)).sum(axis=0)


def table(densities: list[Density], n: int, samples: int) -> None:
    d = densities[0].d
    methods = OURS | peers(d)
    print(f"\nd = {d}, n = {n:,}, {samples} samples")
    header("Density", *methods, "Over the best peer")
    rows = []
    for density in densities:
        found = ratios(density, n, samples, list(methods.values()))
        rows.append([*found, found[0] / np.nanmin(found[len(OURS) :])])
        row(density.name, *(f"{x:.2f}" for x in rows[-1]))
    smooth = np.array([density.smooth for density in densities])
    mixtures = np.array([density.name in NORMAL_MIXTURES for density in densities])
    kinds = {
        "Smooth": smooth,
        "Rough": ~smooth,
        "Normal mixtures": mixtures,
        "Others": ~mixtures,
        "All": smooth | ~smooth,
    }
    for name, chosen in ((name, chosen) for name, chosen in kinds.items() if chosen.any()):
        means = gmean(np.array(rows)[chosen], nan_policy="omit")
        row(f"**{name}**", *(f"**{x:.2f}**" for x in means))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--d", type=int, nargs="+", default=[2, 1, 3], choices=[1, 2, 3])
    parser.add_argument("--n", type=int, nargs="+", default=[1000, 20_000])
    parser.add_argument("--samples", type=int, help="by default 5, 5 and 2 for d = 1, 2 and 3")
    parser.add_argument("--tuning", action="store_true", help="the densities on which the constants were chosen")
    options = parser.parse_args()
    for d in options.d:
        for n in options.n:
            table((TUNING if options.tuning else HELD_OUT)[d], n, options.samples or {1: 5, 2: 5, 3: 2}[d])


if __name__ == "__main__":
    main()
