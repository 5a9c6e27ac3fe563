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

# Small, medium and large, by dimension. Time alone sets them, since boxes add whatever detail they miss.
RESOLUTIONS = {
    1: (Resolution(64, 256, 15, 6), Resolution(256, 1024, 31, 6), Resolution(1024, 4096, 15, 6)),
    2: (Resolution(16, 64, 7, 5), Resolution(24, 96, 11, 6), Resolution(64, 192, 15, 6)),
    3: (Resolution(8, 32, 5, 3), Resolution(8, 40, 15, 5), Resolution(16, 48, 7, 5)),
    4: (Resolution(6, 24, 3, 2), Resolution(6, 24, 7, 2), Resolution(6, 24, 7, 2)),
}
# From this many points on, the cube gets the large resolution.
LARGE_SAMPLE = 4000
# These bound the time and the memory that a fit takes, by dimension.
MOST_BOXES = {1: 2000, 2: 1500, 3: 300, 4: 40}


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

    `weights` are positive. `grains`, one an axis, say how much detail the points can hold, if they were rounded. `axes`
    are the transforms that brought the points from the data's units, if there were any. The points count as
    `design_effect` times fewer than they are.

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
    """The region's part of the estimate."""
    sample, histogram = region.levelled()
    means = np.zeros_like(histogram.sums)
    if histogram.sums.sum() > 1e-6:  # Thinning may have left nothing.
        density = aggregate(_candidates(sample, histogram, grids, axes, region.is_cube), histogram)
        if region.is_cube:
            density = fading_outwards(density, histogram)
        means = nearest_density(density) * histogram.sums.mean()

    floor, ceiling = (np.pad(bound, 1, "edge") for bound in floor_and_ceiling(region.histogram))
    heights = np.maximum(np.minimum(heights_at_nodes(means), ceiling), floor)
    return region.patch(heights, floor)


def _candidates(
    sample: WeightedSample, histogram: Histogram, grids: Grids, axes: Sequence[Axis], is_cube: bool
) -> list[Candidate]:
    """The ensemble's members for one region."""
    jobs = [partial(average_over_shifts, histogram, float(histogram.sums.sum()), grids.upright)]
    if is_cube:  # A box cuts bumps off anywhere, and these two do badly at such an edge.
        jobs.append(partial(parametric_fit, histogram, axes))
        jobs.append(partial(kernel_estimate, histogram))
    for rotation in choose_rotations(histogram):
        jobs.append(partial(rotated_fit, sample, histogram, rotation, grids.rotated))
    return in_parallel(call, jobs)
