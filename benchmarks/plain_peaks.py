"""The plainest test of peaks by sample splitting, as a peer for `core.peaks`.

It takes the rows as they stand, with no allowance for ridges, rounding, weights or copies, and its windows are round.
"""

import numpy as np
from scipy.stats import binom

import core
from core.arrays import Floats
from core.modes.hills import Grid, find_passes

LEVEL = 0.05
TICKS = {1: 2048, 2: 192}  # by dimension
# A window's radius, over the distance from the pass to the nearer summit. Windows this large just touch. Of 0.3, 0.4,
# 0.5 and 0.7, this found the most on the tuning laws.
RADIUS = 0.5


def plain_peaks(rows: Floats) -> Floats:
    """The locations of the confirmed peaks, with shape (peaks, d), from whichever half leads to more of them."""
    first, second = rows[::2], rows[1::2]
    return max(_confirmed(first, second), _confirmed(second, first), key=len)


def _confirmed(proposing: Floats, held_out: Floats) -> Floats:
    """The highest peak of one half's fit, and each other whose pass the other half finds lower than both summits."""
    density = core.DyadicDensity().fit(proposing)
    grid = Grid(tuple(np.linspace(axis.low, axis.high, TICKS[proposing.shape[1]]) for axis in density.axes_))
    heights = density.grid(*grid.ticks)
    passes = find_passes(grid, heights, least_mass=1 / len(proposing))
    summits = [int(heights.argmax())]
    for pass_ in passes:
        centres = grid.places[[pass_.node, pass_.lower.summit, pass_.higher.summit]]
        radius = RADIUS * np.linalg.norm(centres[1:] - centres[0], axis=1).min()
        on_pass, *on_summits = (np.linalg.norm(held_out - centres[:, None], axis=2) < radius).sum(axis=1)
        p = binom.cdf(on_pass, on_pass + min(on_summits), 0.5)
        # Bonferroni's correction, for the passes and the two halves.
        if p < LEVEL / 2 / len(passes):
            summits.append(pass_.lower.summit)
    return grid.places[summits]
