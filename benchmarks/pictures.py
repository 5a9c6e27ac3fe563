"""How often the picture of a law with one hump shows false peaks, false islands or a false cliff.

Run `python -m benchmarks.pictures`, with `--tuning` for the laws on which the constants were chosen. Each figure is a
percentage of samples. `artefacts.py` has the laws and the measures.
"""

import argparse

import numpy as np

from benchmarks.artefacts import HELD_OUT, TUNING, artefacts
from benchmarks.report import header, row
from core import DyadicDensity

SIZES = 30, 60, 200, 1000
MEASURES = "A second peak", "Over two islands", "A lone point's island", "A cliff"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=100, help="for each law and sample size")
    parser.add_argument("--tuning", action="store_true")
    options = parser.parse_args()
    header("Law", *(f"Over two peaks, n = {n:,}" for n in SIZES), *MEASURES)
    for name, law in (TUNING if options.tuning else HELD_OUT).items():
        shares = []
        for n in SIZES:
            samples = (law.sample(n, seed) for seed in range(options.samples))
            shares.append(np.mean([artefacts(law, rows, DyadicDensity().fit(rows).grid) for rows in samples], axis=0))
        percentages = 100 * np.array(shares)
        many_peaks = percentages[:, 0]
        others_at_all_sizes = percentages[:, 1:].mean(axis=0)
        row(name, *(f"{x:.1f}" for x in (*many_peaks, *others_at_all_sizes)))


if __name__ == "__main__":
    main()
