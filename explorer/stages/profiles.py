"""A sample with one column, ready to be drawn as heights in the data's units."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from explorer.caching import Stage
from explorer.stages.datasets import dataset_of
from explorer.stages.origins import Origin
from explorer.stages.surfaces import centres

# A curve is traced at these places, which are more than a screen has pixels across.
PLACES = centres(2048)


@dataclass(frozen=True, eq=False)
class Profile:
    """A fine histogram."""

    edges: Floats
    heights: Floats

    @property
    def nbytes(self) -> int:
        return self.edges.nbytes + self.heights.nbytes


@Stage
def profile_of(origin: Origin) -> Profile:
    """It has about eight points a bin. The number of bins is a power of two, so that their edges fall on the cuts."""
    dataset = dataset_of(origin)
    bins = int(np.clip(2 ** np.round(np.log2(len(dataset.points) / 8)), 16, 512))
    heights, edges = np.histogram(dataset.points, bins, (0, 1), density=True)
    heights = heights * dataset.transforms[0].jacobian((edges[:-1] + edges[1:]) / 2)
    return Profile(edges, heights)


def places_within(origin: Origin, low: float, high: float) -> Floats:
    """Even places, and more where the points crowd, so that a curve misses no narrow peak."""
    points = dataset_of(origin).points[:, 0]
    some = points[:: 1 + len(points) // 10**5]
    inside = np.sort(some[(low < some) & (some < high)])
    return np.union1d(low + (high - low) * PLACES, inside[:: 1 + len(inside) // 1000])
