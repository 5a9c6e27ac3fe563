"""The highest and the lowest point of a residual. The sup norm needs them exactly, and nodes miss the tip of a cusp.

Each extremum is sought by a pattern search from the best node. If it lies well beyond that node's value, thin panels
are added on it, so that the solver sees it like any other node. These panels overlap the others, which does not matter
to a maximum.
"""

import numpy as np

from core.approximation.cell_fit.node_values import NodeValues
from core.approximation.cell_fit.panels import Panels
from core.approximation.cell_fit.quadrature import basis_at
from core.approximation.cell_fit.sampling import INSET, MAX_PANEL_DEPTH, sample_panels
from core.approximation.cell_fit.stacks import column_sums
from core.approximation.evaluation import Function, evaluate
from core.arrays import Floats, Ints, Mask
from core.partition import Partition, joined

# The moves that the search tries along an axis, as shares of its reach. Staying put comes first, so that it wins a tie.
MOVES = np.array([0, 1, -1, 2, -2, 3, -3, 4, -4]) / 4
# Each round narrows the reach to the gap between two moves, a quarter. So this many narrow it by a factor of 10^7.
ROUNDS = 12
# An extremum gets panels only if it is this much beyond the best node. Less is within the accuracy of the errors.
LEAST_EXCESS = 0.01


def with_extrema(
    function: Function, cells: Partition, sampled: NodeValues, polynomials: Floats, is_rough: Mask
) -> NodeValues:
    """`sampled`, with more panels on the extrema of the residual from the `polynomials`, in the rough cells."""
    rough = sampled.only(is_rough)
    residual = rough.residual(polynomials.compress(is_rough, axis=1))

    # There is one search for each rough cell's maximum, and then one for each minimum, which has the sign -1.
    cell = np.tile(np.flatnonzero(is_rough), 2)
    sign = np.repeat([1.0, -1.0], is_rough.sum())
    panel, node = np.hstack([_highest_node(rough.panels, residual), _highest_node(rough.panels, -residual)])
    start = rough.coordinates(panel, node)
    widest_gaps = [np.diff(axis.nodes).max() for axis in sampled.rule]
    reach = np.ldexp(widest_gaps, -rough.panels.boxes.depth[panel])  # as far as the neighbouring nodes
    x, height = _pattern_search(function, cells[cell], polynomials[:, cell], sampled.panels.degree, sign, start, reach)

    was_missed = height > (1 + LEAST_EXCESS) * np.abs(residual[node, panel])
    return _with_thin_panels(function, cells, sampled, cell[was_missed], x[was_missed])


def _highest_node(panels: Panels, values: Floats) -> Ints:
    """The panel and the node of each cell's largest value, with shape (2, cells)."""
    by_cell_and_height = np.lexsort((-values.max(axis=0), panels.cell))
    first_of_cell = panels.cell[by_cell_and_height].searchsorted(np.arange(panels.cell_count))
    panel = by_cell_and_height[first_of_cell]
    return np.array([panel, values[:, panel].argmax(axis=0)])


def _pattern_search(
    function: Function,
    cells: Partition,
    polynomials: Floats,
    degree: tuple[int, ...],
    sign: Floats,
    x: Floats,
    reach: Floats,
) -> tuple[Floats, Floats]:
    """Maximise sign * (function - polynomial) in each of the cells, along one axis after another.

    `x` is where to start and `reach` how far to look at first. Both have the shape (cells, d) and are in the cell's own
    coordinates. The result is the best x, and the height there.
    """
    searches, d = x.shape
    lower = cells.lower[:, None]
    width = np.ldexp(1.0, -cells.depth[:, None])
    coefficients = polynomials.repeat(len(MOVES), axis=1)
    for _ in range(ROUNDS):
        for axis in range(d):
            tried = x[:, None].repeat(len(MOVES), axis=1)  # (searches, moves, d)
            tried[:, :, axis] = (x[:, axis, None] + reach[:, axis, None] * MOVES).clip(0, 1)
            in_cube = lower + (tried * width).clip(INSET, width - INSET)
            fitted = column_sums(coefficients * basis_at(tried.reshape(-1, d), degree))
            residual = evaluate(function, in_cube.reshape(-1, d)) - fitted
            heights = sign[:, None] * residual.reshape(searches, -1)
            x = tried[np.arange(searches), heights.argmax(axis=1)]
        reach = reach / 4
    return x, heights.max(axis=1)


def _with_thin_panels(function: Function, cells: Partition, sampled: NodeValues, cell: Ints, x: Floats) -> NodeValues:
    """`sampled`, with thin panels on each point x[i], which is given in the coordinates of cell number cell[i]."""
    rule, panels, values = sampled
    d = len(rule)
    # A cusp may run along an axis. So each point gets a panel that is thin on every axis, and one thin on each alone.
    shapes = np.unique(np.vstack([np.eye(d, dtype=int), np.ones(d, int)]), axis=0)
    is_thin = np.tile(shapes, (len(x), 1))
    cell = cell.repeat(len(shapes))
    x = x.repeat(len(shapes), axis=0)

    depth = (MAX_PANEL_DEPTH - cells.depth[cell]) * is_thin
    index = np.minimum(np.ldexp(x, depth).astype(np.int64), 2**depth - 1)
    width = np.ldexp(1.0, -cells.depth[cell] - depth)
    lower = cells.lower[cell] + index * width
    new_values = sample_panels(function, rule, lower, width, keep_values=True).values

    boxes = joined([panels.boxes, Partition(depth, index)])
    panels = Panels(boxes, np.append(panels.cell, cell), panels.cell_count, panels.degree)
    return NodeValues(rule, panels, np.hstack([values, new_values]))
