"""From raw moments to the table: the means of Phi and of Phi^2, and the maxima M1 and M2 of Section 3.3.

Phi_{K,k} is Q_k times its own largest value, sqrt(pi(k) / volume(K)). With that, the two maxima are

    M1 = max_K sum_k (largest value of Phi_{K,k}) |mean of Phi_{K,k}|,    M2 = max_K max_k (mean of Phi_{K,k}^2).
"""

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.estimation.rectangles import count
from core.estimation.tabulation.plan import Plan
from core.lanes import (
    LANES,
    aligned_empty,
    broadcast,
    load,
    load_masked,
    load_rows,
    maximum,
    store,
    store_masked,
    transposed,
)


class Table:
    """The arrays of `Moments` while they are being filled in, which any thread may do, in any order."""

    def __init__(self, plan: Plan, total_weight: float) -> None:
        self.mean, self.square = np.empty((2, len(plan.readout.norm), count(plan.depth)))
        self._plan = plan
        self._sum_to_mean = 1 / total_weight
        self._maxima: list[Floats] = []

    def record(self, node: int, raw: Floats) -> None:
        """Enter the raw moments of a whole strip, or of one slab, whose interval of the first axis is `node`."""
        plan = self._plan
        flat = raw.reshape(len(raw), -1)
        depth = (node + 1).bit_length() - 1
        heights = plan.heights[: len(raw)] * 2 ** (depth / 2)  # The interval is 2^-depth of the cube.
        first_column = node * plan.slab_size
        scratch = aligned_empty(flat.shape[1], LANES)
        maxima = np.zeros((2, LANES))
        outputs = self.mean, self.square, maxima
        _record(flat, heights, self._sum_to_mean, *plan.readout, plan.slab_size, first_column, scratch, *outputs)
        self._maxima.append(maxima)

    def maxima(self) -> list[float]:
        """M1 and M2."""
        return np.max(self._maxima, axis=(0, 2)).tolist()


@kernel
def _record(
    raw: Floats,
    heights: Floats,
    sum_to_mean: float,
    norm: Floats,
    position: Ints,
    square_start: Ints,
    square_position: Ints,
    square_factor: Floats,
    slab_size: int,
    first_column: int,
    by_lane: Floats,
    mean: Floats,
    square: Floats,
    maxima: Floats,
) -> None:
    """Fill in the columns of `mean` and `square` for some rectangles, and give each lane's M1 and M2 in `maxima`.

    `raw` has a row of raw moments for each rectangle, and `heights` has its Phi_{K,0}. The arguments from `norm` to
    `square_factor` are the `Readout`. The first slab of `raw` goes to the table's columns from `first_column` on.
    `by_lane` is room for the raw moments of LANES rectangles, with one rectangle in each lane.
    """
    m1 = broadcast(0)
    m2 = broadcast(0)
    # Each pass takes the slabs of one depth along the first axis, which are neighbours both in `raw` and in the table.
    first_row = 0
    while first_row < len(raw):
        size = first_row + slab_size  # Each depth has one slab more than all those above it together.
        for i in range(0, size, LANES):
            for j in range(0, len(by_lane), LANES):
                columns = transposed(load_rows(raw, (first_row + i, j)))
                for lane in range(LANES):
                    store(by_lane, (j + lane, 0), columns[lane])

            height = load_masked(heights, (first_row + i,), size - i)
            height_bound = broadcast(0)
            for k in range(len(norm)):
                sum_of_squares = broadcast(0)
                for e in range(square_start[k], square_start[k + 1]):
                    sum_of_squares += square_factor[e] * load(by_lane, (square_position[e], 0))
                largest_phi = norm[k] * height
                mean_phi = sum_to_mean * largest_phi * load(by_lane, (position[k], 0))
                mean_phi_squared = sum_to_mean * largest_phi * largest_phi * sum_of_squares
                store_masked(mean, (k, first_column + i), mean_phi, size - i)
                store_masked(square, (k, first_column + i), mean_phi_squared, size - i)
                height_bound += largest_phi * abs(mean_phi)
                m2 = maximum(m2, mean_phi_squared)
            m1 = maximum(m1, height_bound)
        # The first interval of the next depth is the lower half of this one's, and node v has the lower half 2 v + 1.
        first_row = 2 * first_row + slab_size
        first_column = 2 * first_column + slab_size
    store(maxima, (0, 0), m1)
    store(maxima, (1, 0), m2)
