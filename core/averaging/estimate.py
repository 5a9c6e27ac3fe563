"""The ensemble estimate of points in the unit cube, step by step."""

from collections.abc import Sequence
from functools import partial
from operator import call
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats, as_points, check_in_cube
from core.averaging.aggregation import aggregate
from core.averaging.candidates.candidate import Candidate
from core.averaging.candidates.cycle_spinning import average_over_shifts
from core.averaging.candidates.intervals import Resolution
from core.averaging.candidates.kernel import kernel_estimate
from core.averaging.candidates.parametric import parametric_fit
from core.averaging.candidates.rotations import choose_rotations, rotated_fit
from core.averaging.envelope import fading_outwards, floor_and_ceiling
from core.averaging.interpolation import heights_at_nodes, nearest_density
from core.averaging.model.patches import Patch, Patchwork
from core.averaging.regions.nesting import Grain, Region, find_regions
from core.averaging.sample import Histogram, WeightedSample
from core.compiled import in_parallel
from core.data import Axis

# For each dimension: a small, a medium and a large resolution. They are as high as time allows. They need be no higher,
# since the boxes add whatever detail they miss.
RESOLUTIONS = {
    1: (
        Resolution(cells=64, bins=256, shifts=15, degree=6),
        Resolution(cells=256, bins=1024, shifts=31, degree=6),
        Resolution(cells=1024, bins=4096, shifts=15, degree=6),
    ),
    2: (
        Resolution(cells=16, bins=64, shifts=7, degree=5),
        Resolution(cells=24, bins=96, shifts=11, degree=6),
        Resolution(cells=64, bins=192, shifts=15, degree=6),
    ),
    3: (
        Resolution(cells=8, bins=32, shifts=5, degree=3),
        Resolution(cells=8, bins=40, shifts=15, degree=5),
        Resolution(cells=16, bins=48, shifts=7, degree=5),
    ),
    4: (
        Resolution(cells=6, bins=24, shifts=3, degree=2),
        Resolution(cells=6, bins=24, shifts=7, degree=2),
        Resolution(cells=6, bins=24, shifts=7, degree=2),
    ),
}
# From this many points on, the cube gets the large resolution. Fewer points seldom show detail that needs it.
LARGE_SAMPLE = 4000
# These bound the time and the memory that a fit takes, by dimension.
MOST_BOXES = {1: 2000, 2: 1500, 3: 300, 4: 40}
# A region whose points weigh less than this in all is empty. Thinning its spikes can leave it so.
LEAST_WEIGHT = 1e-6


class Grids(NamedTuple):
    """The resolutions of a region's upright grid and of its rotated ones."""

    upright: Resolution
    rotated: Resolution


def average(
    points: ArrayLike,
    weights: Floats | None = None,
    grains: Sequence[Grain] = (),
    axes: Sequence[Axis] = (),
    design_effect: float = 1.0,
) -> Patchwork:
    """Estimate the density of (n, d) independent points in the unit cube, for d up to 4. Nothing needs tuning.

    Parameters
    ----------
    points : array-like of shape (n, d)
        At least two points.
    weights : ndarray of shape (n,), optional
        Positive importance weights.
    grains : sequence of functions, optional
        For each axis, the narrowest bin that is worth having at each place, given how the points were rounded.
    axes : sequence of Axis, optional
        The transforms that brought the points from the data's units, if there were any.
    design_effect : float
        The points count as this many times fewer than they are.

    Returns
    -------
    Patchwork
        The estimate, which is a true density on the cube.

    Examples
    --------
    >>> estimate = average(np.random.default_rng(0).beta(2, 1, (50_000, 2)))
    >>> estimate.grid([0.25, 0.5], [0.5]).round(1).tolist()
    [[0.5], [1.0]]
    """
    sample = WeightedSample.of(_checked(points), weights, design_effect)
    d = sample.points.shape[1]
    small, medium, large = RESOLUTIONS[d]
    cube_grids = Grids(medium, small) if sample.weights.sum() < LARGE_SAMPLE else Grids(large, medium)
    (cube, *boxes), limits = find_regions(sample, cube_grids.upright.bins, small.bins, MOST_BOXES[d], grains)

    jobs = [partial(_patch, cube, cube_grids, axes)]
    jobs += [partial(_patch, box, Grids(small, small), axes) for box in boxes]
    return Patchwork(tuple(in_parallel(call, jobs)), limits)


def _checked(points: ArrayLike) -> Floats:
    array = as_points(points)
    n, d = array.shape
    if n < 2 or d not in RESOLUTIONS:
        raise ValueError(
            f"Averaging needs at least 2 points with at most {max(RESOLUTIONS)} axes; got {n} with {d}. "
            "Pass an (n, d) array, one row a point."
        )
    check_in_cube(array)
    return array


def _patch(region: Region, grids: Grids, axes: Sequence[Axis]) -> Patch:
    """The region's part of the estimate: the aggregate of its candidates, between the floor and the ceiling."""
    sample, histogram = region.with_spikes_thinned()
    means = np.zeros_like(histogram.sums)
    if histogram.sums.sum() > LEAST_WEIGHT:
        density = aggregate(_candidates(sample, histogram, grids, axes, region.is_cube), histogram)
        if region.is_cube:
            density = fading_outwards(density, histogram)
        means = nearest_density(density) * histogram.sums.mean()

    # The nodes are the middles of the bins, and one more on each face.
    floor, ceiling = (np.pad(bound, 1, "edge") for bound in floor_and_ceiling(region.histogram))
    heights = np.maximum(np.minimum(heights_at_nodes(means), ceiling), floor)
    return region.patch(heights, floor)


def _candidates(
    sample: WeightedSample, histogram: Histogram, grids: Grids, axes: Sequence[Axis], is_cube: bool
) -> list[Candidate]:
    """The estimates of one region that the ensemble averages."""
    jobs = [partial(average_over_shifts, histogram, float(histogram.sums.sum()), grids.upright)]
    # The face of a box may cut through a bump, and the parametric and the kernel estimate do badly at such an edge.
    if is_cube:
        jobs.append(partial(parametric_fit, histogram, axes))
        jobs.append(partial(kernel_estimate, histogram))
    for rotation in choose_rotations(histogram):
        jobs.append(partial(rotated_fit, sample, histogram, rotation, grids.rotated))
    return in_parallel(call, jobs)
