"""Sampling the function on panels, and summing up what its values say about each panel."""

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

import numpy as np

from core.approximation.cell_fit.quadrature import AxisRule
from core.approximation.cell_fit.stacks import multiply_along, multiply_along_all
from core.approximation.evaluation import Function, evaluate
from core.arrays import Floats
from core.cancelling import checkpoint
from core.compiled import kernel

# The function gets this many points a call: enough to hide Python's cost, and few enough to stay in the cache.
POINTS_A_CALL = 2**15
# The edge nodes lie this far inside their panel, so a jump on a dyadic line counts against neither neighbour.
INSET = 2.0**-52
# No panel is deeper than this along any axis of the cube. Its side is then still 64 times the INSET.
MAX_PANEL_DEPTH = 46


class PanelFits(NamedTuple):
    """Each of these is a stack with one column a panel."""

    polynomial: Floats  # (terms, panels): the least-squares fit on the panel alone
    mean_square: Floats  # (1, panels): the mean square of that fit's residual
    edge_error: Floats  # (d, panels): the worst extrapolation error along each axis, large where the nodes miss detail
    values: Floats  # (nodes, panels): the function's values, or no rows if they were not asked for


def sample_panels(
    function: Function, rule: Sequence[AxisRule], lower: Floats, width: Floats, *, keep_values: bool
) -> PanelFits:
    """Sample the panels whose lower corners and sides, in the cube's coordinates, are these (panels, d) arrays."""
    sizes = [len(axis.nodes) for axis in rule]
    fits = PanelFits(
        polynomial=np.zeros((prod(axis.degree + 1 for axis in rule), len(lower))),
        mean_square=np.zeros((1, len(lower))),
        edge_error=np.zeros((len(rule), len(lower))),
        values=np.zeros((prod(sizes) if keep_values else 0, len(lower))),
    )
    panels_a_call = max(1, POINTS_A_CALL // prod(sizes))
    for start in range(0, len(lower), panels_a_call):
        checkpoint()
        block = slice(start, start + panels_a_call)
        points = _nodes_of(rule, lower[block], width[block])
        values = evaluate(function, points).reshape(prod(sizes), -1)
        if keep_values:
            fits.values[:, block] = values

        polynomial = multiply_along_all([axis.projection for axis in rule], values)
        fits.polynomial[:, block] = polynomial
        residual = multiply_along_all([axis.basis for axis in rule], polynomial)
        residual -= values
        for a, axis in enumerate(rule):
            edge_errors = multiply_along(axis.extrapolation_error, residual, prod(sizes[:a]))
            _raise_to_largest(edge_errors, fits.edge_error[a, block])
        residual *= residual
        fits.mean_square[:, block] = multiply_along_all([axis.weights for axis in rule], residual)
    return fits


def _nodes_of(rule: Sequence[AxisRule], lower: Floats, width: Floats) -> Floats:
    """The (nodes * panels, d) points: the first node of every panel, then the second, and so on."""
    sizes = [len(axis.nodes) for axis in rule]
    points = np.empty((prod(sizes) * len(lower), len(rule)))
    for a, axis in enumerate(rule):
        _fill_coordinate(axis.nodes, lower, width, a, points.reshape(prod(sizes[:a]), sizes[a], -1))
    return points


@kernel
def _fill_coordinate(nodes: Floats, lower: Floats, width: Floats, axis: int, points: Floats) -> None:
    """Write the coordinate along `axis` of every point, from that axis's `nodes` and the panels' corners and sides.

    `points` has the shape (nodes of the earlier axes, nodes of this axis, nodes of the later axes * panels * d).
    """
    panels, d = lower.shape
    coordinate = np.empty(panels)
    for i in range(len(nodes)):
        for panel in range(panels):
            side = width[panel, axis]
            coordinate[panel] = lower[panel, axis] + min(max(nodes[i] * side, INSET), side - INSET)
        for earlier in range(len(points)):
            for later in range(axis, points.shape[2], panels * d):
                for panel in range(panels):
                    # An unsigned index spares numba the check for a negative one.
                    points[earlier, i, np.uint64(later + panel * d)] = coordinate[panel]


@kernel
def _raise_to_largest(stack: Floats, largest: Floats) -> None:
    """Raise largest[j] to the largest absolute value in column j of the stack."""
    for i in range(len(stack)):
        for j in range(len(largest)):
            largest[j] = max(largest[j], abs(stack[i, j]))
