"""The best polynomial in the sup norm, by constraint generation.

The fit is a linear programme with two constraints at every node (see `simplex`), but only a few of them matter. So each
pass divides the nodes into small tiles, takes the worst node of each tile, and solves the programme on those alone. The
programme's value is a lower bound on the best error, and a cell is done when its error is close to that bound.
"""

from collections.abc import Sequence
from math import ceil

import numpy as np

from core.approximation.cell_fit import simplex
from core.approximation.cell_fit.node_values import NodeValues
from core.approximation.cell_fit.quadrature import AxisRule, basis_at
from core.arrays import Floats, Ints
from core.cancelling import checkpoint
from core.compiled import kernel

# A cell is done when its error is within this share of the lower bound. That is a tenth of what the nodes may miss.
GAP = 2e-3
# This only guards against a search that stalls.
MAX_PASSES = 30
# A tile has this many nodes along each axis. That is half of the nodes between two peaks of a residual.
TILE_SIDE = 4


def minimax(sampled: NodeValues, start: Floats) -> tuple[Floats, Floats]:
    """The (terms, cells) best polynomials, sought from those in `start`, and their largest residuals.

    The values must be at most one in size.
    """
    terms, cells = start.shape
    tile = _tile_of_each_node(sampled.rule)
    tiles = tile[-1] + 1
    references = simplex.References.initial(cells, terms)
    best = start.copy()
    errors = np.full(cells, np.inf)
    # `sampled` and `trial` are those of the active cells alone.
    active = np.arange(cells)
    trial = start
    for _ in range(MAX_PASSES):
        checkpoint()
        panels = sampled.panels
        largest = np.zeros((tiles, len(panels.cell)))
        worst_node = np.empty(largest.shape, np.int64)
        _find_worst_nodes(sampled.residual(trial), tile, largest, worst_node)
        error = sampled.largest(largest)
        is_better = error < errors[active]
        best[:, active[is_better]] = trial[:, is_better]
        errors[active[is_better]] = error[is_better]

        lower_bound = references.solution[active, -1]
        stays_active = errors[active] > lower_bound * (1 + GAP)
        if not stays_active.any():
            break

        # List the worst node of each tile, cell by cell.
        panel = np.flatnonzero(stays_active[panels.cell])
        panel = panel[np.argsort(panels.cell[panel], kind="stable")]
        node = worst_node.T[panel].ravel()
        panel = panel.repeat(tiles)
        basis = basis_at(sampled.coordinates(panel, node), panels.degree)
        values = sampled.values[node, panel]

        sampled = sampled.only(stays_active)
        active = active[stays_active]
        first_node = np.append(0, np.bincount(sampled.panels.cell).cumsum() * tiles)
        # These nodes are fitted more tightly than GAP, to leave room for the nodes that are not listed.
        simplex.solve(basis, values, first_node, active, GAP / 4, *references)
        trial = np.ascontiguousarray(references.solution[active, :-1].T)
    return best, errors


def _tile_of_each_node(rule: Sequence[AxisRule]) -> Ints:
    sizes = [len(axis.nodes) for axis in rule]
    node_on_axes = np.indices(sizes).reshape(len(sizes), -1)
    tiles_on_axes = [ceil(size / TILE_SIDE) for size in sizes]
    return np.asarray(np.ravel_multi_index(tuple(node_on_axes // TILE_SIDE), tiles_on_axes))


@kernel
def _find_worst_nodes(residual: Floats, tile: Ints, largest: Floats, worst_node: Ints) -> None:
    """From the (nodes, panels) residual, fill in its largest size on each [tile, panel], and the node that has it."""
    for node in range(len(residual)):
        at_node = residual[node]
        largest_in_tile = largest[tile[node]]
        worst_in_tile = worst_node[tile[node]]
        for panel in range(len(at_node)):
            size = abs(at_node[panel])
            worst_in_tile[panel] = node if size >= largest_in_tile[panel] else worst_in_tile[panel]
            largest_in_tile[panel] = max(largest_in_tile[panel], size)
