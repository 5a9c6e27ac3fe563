"""The ensemble estimate of a table's columns, reduced to what can share a frame with others: curves and regions.

All of it is in the data's units. Each estimate is traced on its own axes, so a narrow group keeps its detail.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from contourpy import contour_generator

from core import DyadicDensity
from core.arrays import Floats
from explorer.caching import Stage
from explorer.errors import UserError
from explorer.stages.datasets import dataset_of
from explorer.stages.estimators import Averaged, OnUnitCube
from explorer.stages.origins import Tabular
from explorer.stages.surfaces import contour_levels, is_speck

# Closed rings of points: the border, and then any holes.
Polygon = Sequence[Floats]

# With fewer points than this, contours would say more about the estimator than about the data.
FEWEST_POINTS = 10
# The places along an estimate's own axis where it is traced. Its tails go on past the ends, up to any hard edge.
TRACED = np.hstack([-np.geomspace(0.5, 0.004, 16), np.linspace(0, 1, 257), 1 + np.geomspace(0.004, 0.5, 16)])


@dataclass(frozen=True, eq=False)
class DensestRegions:
    """For each of some shares of the mass, the polygons of the smallest region that holds it."""

    by_level: Sequence[Sequence[Polygon]]

    @property
    def nbytes(self) -> int:
        return sum(ring.nbytes for polygons in self.by_level for polygon in polygons for ring in polygon)


def ensemble_of(origin: Tabular) -> DyadicDensity:
    """The very fit that the Overview shows for these columns."""
    size = len(dataset_of(origin).points)
    if size < FEWEST_POINTS:
        raise UserError(f"It has only {size} points, and a density is drawn from {FEWEST_POINTS} or more.")
    estimate = Averaged(origin).estimate()
    assert isinstance(estimate, OnUnitCube)
    return estimate.model


@Stage
def regions_of(origin: Tabular, levels: tuple[float, ...]) -> DensestRegions:
    """For two columns."""
    model = ensemble_of(origin)
    x, y = (np.unique(axis.from_unit(TRACED).clip(axis.floor, axis.ceiling)) for axis in model.axes_)
    tracer = contour_generator(x, y, model.grid(x, y).T, fill_type="OuterOffset")
    heights = contour_levels(levels, Averaged(origin).estimate(), dataset_of(origin).transforms)

    def polygons_above(height: float) -> list[Polygon]:
        # A plateau at the very height belongs inside, whichever way its values were rounded.
        points, offsets = tracer.filled(height * (1 - 1e-6), np.inf)[:2]
        polygons = [
            np.split(np.asarray(rings), np.asarray(ends)[1:-1]) for rings, ends in zip(points, offsets, strict=True)
        ]
        kept = [[ring for ring in rings if not is_speck(ring, height, model.n_samples_)] for rings in polygons]
        # A small sample's widest contour lies so low that it passes for a speck, and must not vanish.
        return [rings for rings in kept if rings] or list(polygons)

    return DensestRegions([polygons_above(height) for height in heights])
