"""What each tuned constant of DyadicDensity buys: `python -m benchmarks.constants [NAME ...]`.

Each is halved and doubled in turn, on the tuning sets alone. A cell gives the change for half and for double, and above
zero is worse. To tune a constant, name it, and move it the way that the columns agree on.
"""

import sys
from importlib import import_module
from unittest.mock import patch

import numpy as np
from scipy.spatial import KDTree
from scipy.stats import kendalltau

from benchmarks import artefacts, densities, divergence, real_data
from benchmarks.report import header, row
from core import DyadicDensity
from core.arrays import Floats
from core.averaging.candidates.intervals import shifted_intervals
from core.estimation.oracle import Truth

CONSTANTS = {
    "candidates.degrees": "KAPPA POOLING DEGREE_PRICE",
    "candidates.partitions": "CUT_PRICE",
    "candidates.intervals": "TAPER",
    "candidates.cycle_spinning": "SMALL_SAMPLE",
    "candidates.normal_mixture": "PRIOR_POINTS TEMPERATURE",
    "candidates.parametric": "LEAST_PRICE DISCOUNT",
    "candidates.kernel": "EXTRA_PENALTY INVERSE_TEMPERATURE FEW_NEIGHBOURS DISCOUNT",
    "aggregation": "PENALTY INVERSE_TEMPERATURE DYADIC_PRIOR WINDOW OFFSET FEW_POINTS",
    "regions.curvature": "LEAST_EVIDENCE WEAK_EVIDENCE GENTLE",
    "regions.boxes": "ZOOM",
    "regions.nesting": "OVERLAP",
    "envelope": "FLOOR CEILING",
}


class Trials:
    def __init__(self) -> None:
        known = [*densities.TUNING[1], *densities.TUNING[2], *densities.TUNING_SHAPES]
        self.known = [(Truth(density), density.sample(1000, seed)) for seed, density in enumerate(known)]
        self.real = [next(real_data.folds(data)) for data in real_data.TUNING]
        self.fine = [(law, divergence.draw(law, 2000, 2000)) for law in divergence.TUNING.values()]
        self.humps = [(law, law.sample(60, seed)) for law in artefacts.TUNING.values() for seed in range(10)]

    def losses(self) -> dict[str, float]:
        """Shares are logarithms times 100, so that a difference is about a percentage."""
        shifted_intervals.cache_clear()
        errors = [truth.error_of(DyadicDensity(bounds=[(0, 1)] * x.shape[1]).fit(x).grid) for truth, x in self.known]
        real = [real_data.dyadic_scores(train)(test).mean() for train, test in self.real]
        fits = [(law, rows, DyadicDensity().fit(rows)) for law, rows in self.fine]
        fine = [fit.score_samples(divergence.draw(law, 5000, 0)).mean() for law, _, fit in fits]
        peaks = [artefacts.count_peaks(DyadicDensity().fit(rows).grid(*law.axes)) for law, rows in self.humps]
        return {
            "Squared error, %": 100 * np.log(errors).mean(),
            "False peaks, per 100 samples": 100 * (np.mean(peaks) - 1),
            "Fine detail, nats / 1,000": -1000 * np.mean(fine),
            "Real data, nats / 1,000": -1000 * np.mean(real),
            "Size of the file, %": 100 * np.mean([np.log(len(fit.to_json())) for *_, fit in fits]),
            "Pairs out of order, per 1,000": 1000 * np.mean([out_of_order(fit, rows) for _, rows, fit in fits]),
        }


def out_of_order(fit: DyadicDensity, rows: Floats) -> float:
    """Of pairs of places in the frame, the share in which the one farther from the data has the higher density."""
    places = np.random.default_rng(0).uniform(*fit.bounds_.T, (2000, rows.shape[1]))
    return (1 + kendalltau(KDTree(rows).query(places)[0], fit.score_samples(places)).statistic) / 2


def main() -> None:
    trials = Trials()
    usual = trials.losses()
    header("Constant", "Value", *usual)
    for file, names in CONSTANTS.items():
        module = import_module(f"core.averaging.{file}")
        for name in (name for name in names.split() if name in sys.argv[1:] or not sys.argv[1:]):
            value, changed = getattr(module, name), []
            for factor in 0.5, 2:
                with patch.object(module, name, value * factor):
                    changed.append(trials.losses())
            cells = (", ".join(f"{losses[key] - usual[key]:+.0f}" for losses in changed) for key in usual)
            row(f"`{file}.{name}`", f"{value:g}", *cells)


if __name__ == "__main__":
    main()
