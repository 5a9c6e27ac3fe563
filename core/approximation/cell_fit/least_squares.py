"""The least-squares polynomial on each cell, by adaptive quadrature.

A cell starts with equal panels that are small enough for the stated resolution. Each panel has an *error indicator*,
which says how wrong its part of the cell's squared error may be: the square of its worst extrapolation error, times its
share of the cell. While a cell's indicators add up to more than a small part of its squared error, its worst panels are
cut in four along their roughest axis. This closes in on a jump, a cusp or a spike, wherever it lies.

Many cells go through this loop together, but the outcome for a cell depends on that cell alone.
"""

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

import numpy as np

from core.approximation.cell_fit.node_values import NodeValues
from core.approximation.cell_fit.panels import Panels
from core.approximation.cell_fit.quadrature import MAX_PANEL_NODES, AxisRule
from core.approximation.cell_fit.sampling import MAX_PANEL_DEPTH, PanelFits, sample_panels
from core.approximation.cell_fit.stacks import column_sums
from core.approximation.evaluation import Function
from core.approximation.levels import subdivide, whole_cubes
from core.arrays import Floats, Ints, Mask
from core.partition import Partition, joined

# An error this small, relative to the function's size on the cell, is only rounding. It is 64 units in the last place.
ROUNDING = 2.0**-46
# Extrapolation magnifies rounding, so the indicators are allowed this many times its square.
ROUNDING_ALLOWANCE = 256
# The indicators may add up to this share of the squared error, which keeps the error itself well within 2%.
TOLERANCE = 0.004
# A panel is cut if its indicator is above this share of the largest in its cell.
MARKING_SHARE = 1 / 4
# Once a cell has gained this many nodes for each initial panel, its tolerance begins to grow.
NODE_BUDGET = 1000
# A cell may cut each of its initial panels once, and gain this many more. That is enough to follow one jump all the way
# down to MAX_PANEL_DEPTH.
SPARE_PANELS = 96


class LeastSquares(NamedTuple):
    polynomials: Floats  # (terms, cells)
    errors: Floats  # the root mean square of each cell's residual, or zero where that is only rounding
    sampled: NodeValues  # for the solvers of other norms; it holds no values if q = 2
    is_rough: Mask  # whether any of the cell's panels was cut


def initial_halvings(rule: Sequence[AxisRule], depth: Ints) -> Ints:
    """How often cells of these (cells, d) depths are halved along each axis to make their initial panels."""
    return np.maximum([axis.min_depth for axis in rule] - depth, 0)


def least_squares(function: Function, rule: Sequence[AxisRule], cells: Partition, q: float) -> LeastSquares:
    """Fit each cell as if it were the unit cube. `q` is the norm in which the panels must later measure the error."""
    d = len(rule)
    degree = tuple(axis.degree for axis in rule)
    panel_nodes = prod(len(axis.nodes) for axis in rule)
    cell_width = np.ldexp(1.0, -cells.depth)

    def sample(boxes: Partition, cell: Ints) -> PanelFits:
        width = np.ldexp(cell_width.take(cell, axis=0), -boxes.depth)
        lower = cells.lower.take(cell, axis=0) + boxes.index * width
        return sample_panels(function, rule, lower, width, keep_values=q != 2)

    boxes, cell = subdivide(whole_cubes(d, len(cells)), initial_halvings(rule, cells.depth))
    panels = Panels(boxes, cell, len(cells), degree)
    fits = sample(boxes, cell)
    initial_count = np.bincount(cell)
    tolerance = _relative_tolerance(q, initial_count)

    polynomials = np.empty((len(fits.polynomial), len(cells)))
    errors = np.empty(len(cells))
    # `panels` and `fits` are those of the active cells alone. The others have left their panels in these lists.
    active = np.arange(len(cells))
    final_boxes, final_cells, final_values = [], [], []
    while True:
        polynomial, mean_square, rounding = _fit_cells(panels, fits)
        polynomials[:, active] = polynomial
        errors[active] = np.where(mean_square > rounding, np.sqrt(mean_square), 0.0)

        cell = active[panels.cell]
        can_be_cut = cells.depth.take(cell, axis=0) + panels.boxes.depth < MAX_PANEL_DEPTH
        edge_error = fits.edge_error * can_be_cut.T
        indicator = edge_error.max(axis=0) ** 2 * panels.share
        allowed = tolerance[active] * mean_square + ROUNDING_ALLOWANCE * rounding
        is_cut = _panels_to_cut(panels, indicator, allowed, initial_count[active], panel_nodes)
        stays_active = panels.total(is_cut) > 0

        is_final = ~stays_active[panels.cell]
        final = np.flatnonzero(is_final)
        final_boxes.append(panels.boxes[final])
        final_cells.append(cell[final])
        final_values.append(fits.values.take(final, axis=1))
        if not is_cut.any():
            break

        cut = np.flatnonzero(is_cut)
        roughest_axis = edge_error[:, cut].argmax(axis=0)
        quarters, parent = subdivide(panels.boxes[cut], 2 * np.eye(d, dtype=np.int64)[roughest_axis])
        quarter_fits = sample(quarters, cell[cut[parent]])

        kept = np.flatnonzero(~is_final & ~is_cut)
        stacks = zip(fits, quarter_fits, strict=True)
        fits = PanelFits(*(np.hstack([old.take(kept, axis=1), new]) for old, new in stacks))
        active = active[stays_active]
        number_among_active = active.searchsorted(cell[np.append(kept, cut[parent])])
        panels = Panels(joined([panels.boxes[kept], quarters]), number_among_active, len(active), degree)

    panels = Panels(joined(final_boxes), np.hstack(final_cells), len(cells), degree)
    sampled = NodeValues(rule, panels, np.hstack(final_values))
    return LeastSquares(polynomials, errors, sampled, is_rough=np.bincount(panels.cell) > initial_count)


def _relative_tolerance(q: float, initial_count: Ints) -> Floats:
    """Each cell's TOLERANCE, tightened for a norm other than the L_2 in which the indicators are measured."""
    # A q below 2 is more sensitive to where exactly a jump lies.
    for_small_q = min(q / 2, 1) ** 4
    # A q above 2 is more sensitive to a narrow spike. On one of m panels, its squared norm is m^(1 - 2 / q) times that
    # in L_2.
    for_large_q = initial_count ** max(0, 1 - 2 / q)
    return TOLERANCE * for_small_q / for_large_q


def _fit_cells(panels: Panels, fits: PanelFits) -> tuple[Floats, Floats, Floats]:
    """Each cell's polynomial, the mean square of its residual, and the mean square that rounding alone could leave.

    By Pythagoras, the residual on a panel is that of the panel's own fit plus the distance between the two fits. Both
    are positive, so no digits cancel.
    """
    polynomial = panels.project(fits.polynomial)
    squared_distance = column_sums((fits.polynomial - panels.restrict(polynomial)) ** 2)
    mean_square = panels.mean(fits.mean_square[0] + squared_distance)
    return polynomial, mean_square, ROUNDING**2 * column_sums(polynomial**2)


def _panels_to_cut(panels: Panels, indicator: Floats, allowed: Floats, initial_count: Ints, panel_nodes: int) -> Mask:
    """The worst panels of each cell whose indicators add up to more than is `allowed`, if it has room for more."""
    is_marked = indicator > MARKING_SHARE * panels.largest(indicator)[panels.cell]
    marked = panels.total(is_marked)
    gained = np.bincount(panels.cell) + 3 * marked - initial_count  # A cut turns one panel into four.

    # Roughness that spreads over ever more panels, as a slanted edge does, is costly to follow, and its errors average
    # out. The tolerance grows steeply once more panels are marked than there were at first, and gently with the work.
    spread = np.maximum(marked / initial_count, 1)
    work = np.maximum(gained / initial_count * panel_nodes / NODE_BUDGET, 1)
    is_inaccurate = panels.total(indicator) > allowed * (spread**7 * work**2)

    has_room = (gained <= 3 * initial_count + SPARE_PANELS) & (gained * panel_nodes <= MAX_PANEL_NODES)
    return is_marked & (is_inaccurate & has_room)[panels.cell]
