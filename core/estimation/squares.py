"""The same selection among square cells only: what the estimator would be if its cells could not follow a direction."""

import numpy as np

from core.arrays import Floats, Ints
from core.estimation.costs import best_costs
from core.estimation.degrees import degrees_up_to
from core.estimation.moments import Moments
from core.estimation.penalty import Penalty
from core.estimation.rectangles import cells_of, equal_cells, numbers_of
from core.estimation.selection import Selection, project
from core.tensors import block_sums


def select_squares(moments: Moments, penalty: Penalty) -> Selection:
    """The exact search in which a cut halves every axis at once. A cell still has a degree for each axis."""
    d = len(moments.depth)
    costs = best_costs(moments, penalty)
    levels = [_squares(level, moments.depth) for level in range(min(moments.depth) + 1)]

    # Going up, a square is cut if the best partitions of its 2^d children cost less than it does whole.
    least: Floats = costs.value[levels[-1]]
    is_cut_by_level = [np.zeros(least.shape, bool)]
    for squares in reversed(levels[:-1]):
        whole_cost = costs.value[squares]
        cut_cost = block_sums(least, len(squares))
        is_cut_by_level.insert(0, cut_cost < whole_cost)
        least = np.minimum(cut_cost, whole_cost)

    # Going down, a square is a cell if all its ancestors are cut and it is not.
    is_reached = np.ones((1,) * d, bool)
    cells_by_level = []
    for squares, is_cut in zip(levels, is_cut_by_level, strict=True):
        cells_by_level.append(squares[is_reached & ~is_cut])
        is_reached = np.kron(is_reached & is_cut, np.ones((2,) * d, bool))

    cells = np.concatenate(cells_by_level)
    degrees = degrees_up_to(moments.degree)[costs.degree_number[cells]]
    estimate = project(moments, cells_of(cells, moments.depth), degrees)
    return Selection(estimate, least.item(), penalty, moments)


def _squares(level: int, depth: tuple[int, ...]) -> Ints:
    """The numbers of the squares of side 2^-level, laid out as they are in the cube."""
    d = len(depth)
    return numbers_of(equal_cells((level,) * d), depth).reshape((2**level,) * d)
