"""Fitting the quadrature's product mesh to a function.

The quadrature replaces the function by a cubic on each panel of each axis. Along one line through every cell, that
cubic is compared with the function at the five Lobatto points of the panel, and the integral of their squared
difference is the cell's *defect*. The panels with the largest defects are cut: at a jump, if they hold one that lies
square to the axis, and otherwise in the middle.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from core.arrays import Floats, Ints
from core.composite_gauss import NODES, PANELS, CompositeGauss
from core.custom.checked import CheckedFunction
from core.formulas import Interval
from core.legendre import gauss

# By the number of axes, the most cells of a mesh. These and the rounds of cutting bound the time that a function takes.
MAX_CELLS = {1: 2**15, 2: 2**17, 3: 90_000}
MAX_ROUNDS = 16
# A panel whose defect is below this share of the variance is left alone.
TARGET = 1e-10
# A round cuts the panels whose defect is within this factor of the worst, so that the room goes where it helps most.
NEARLY_WORST = 30
# Probes stay this far from a panel's ends, where a jump may lie.
INSET = 1e-11
# No panel is narrower than this, which keeps its probes well apart.
NARROWEST = 1e-9
# Where a line crosses its panel of each other axis, as a share of the width. These avoid dyadic points and diagonals.
CROSSINGS = (0.382, 0.586, 0.449)
# A jump is located to within this distance, which is about as far as rounding allows.
JUMP_PRECISION = 1e-13

_LOBATTO = 0.5 + 0.5 * np.array([-1, -math.sqrt(3 / 7), 0, math.sqrt(3 / 7), 1])
_LOBATTO_WEIGHTS = np.array([9, 49, 64, 49, 9]) / 180
# The function is probed at the Gauss nodes, which determine the cubic, and then at the Lobatto points, which judge it.
_PROBES = np.concatenate([gauss(NODES)[0], _LOBATTO])
# From the values at the probes to the cubic less the function at the Lobatto points.
_RESIDUALS = np.hstack([np.vander(_LOBATTO, NODES) @ np.linalg.inv(np.vander(_PROBES[:NODES])), -np.eye(len(_LOBATTO))])


@dataclass(frozen=True, eq=False)
class Mesh:
    """The panels' `edges` along each axis, and what the probes saw. The other arrays have an entry for each cell."""

    edges: list[Floats]
    seen: Interval  # the least and the greatest value
    defects: list[Floats]  # by axis, the integral of the squared difference from the cubic
    variance: float  # the integral of (f - mean)^2, and a little more so that a constant has a scale too

    @property
    def defect(self) -> float:
        """The total over all cells and axes."""
        return float(sum(defect.sum() for defect in self.defects))

    def rules(self) -> list[CompositeGauss]:
        """The quadrature rule of each axis."""
        return [CompositeGauss(PANELS[len(self.edges)], edges.tolist()) for edges in self.edges]

    def roughest_point(self) -> Floats:
        """The centre of the cell with the largest defect."""
        cell = np.unravel_index(np.sum(self.defects, axis=0).argmax(), self.seen.low.shape)
        return np.array([edges[i : i + 2].mean() for edges, i in zip(self.edges, cell, strict=True)])


def fitted_mesh(function: CheckedFunction, knots: Sequence[Floats]) -> Mesh:
    """The mesh that starts from equal panels and these knots, and is cut until it fits or has no room left."""
    edges: list[Floats] = [np.linspace(0, 1, PANELS[function.d] + 1)] * function.d
    for axis, cuts in enumerate(knots):
        finer = [*edges[:axis], _with_cuts(edges[axis], cuts), *edges[axis + 1 :]]
        if math.prod(len(e) - 1 for e in finer) <= MAX_CELLS[function.d]:
            edges = finer
    mesh = _probed(function, edges)
    for _ in range(MAX_ROUNDS):
        panels = _panels_to_cut(mesh)
        edges = [_with_cuts(mesh.edges[a], _cuts(function, mesh, a, panels[a])) for a in range(function.d)]
        if sum(map(len, edges)) == sum(map(len, mesh.edges)):
            break
        mesh = _probed(function, edges)
    return mesh


def _with_cuts(edges: Floats, cuts: Floats) -> Floats:
    """The edges, and those of the cuts that leave no panel too narrow."""
    cuts = np.sort(cuts[(cuts > 0) & (cuts < 1)])
    after = edges.searchsorted(cuts)
    room = np.minimum(edges[after] - cuts, cuts - edges[after - 1])
    return np.union1d(edges, cuts[np.minimum(room, np.diff(cuts, prepend=0)) > NARROWEST])


def _crossings(edges: Sequence[Floats]) -> list[Floats]:
    """For each axis, the place in each panel where the lines along the other axes cross it."""
    return [e[:-1] + share * np.diff(e) for e, share in zip(edges, CROSSINGS, strict=False)]


def _probed(function: CheckedFunction, edges: list[Floats]) -> Mesh:
    """The mesh with these edges, once the function has been probed along each axis in every cell."""
    volumes = reduce(np.multiply.outer, map(np.diff, edges))
    lows = []
    highs = []
    defects = []
    for axis, ends in enumerate(edges):
        # The first dimension runs over a line's probes, and the others over the cells.
        coordinates = [x[None] for x in np.ix_(*_crossings(edges))]
        probes = np.clip(ends[:-1] + np.outer(_PROBES, np.diff(ends)), ends[:-1] + INSET, ends[1:] - INSET)
        coordinates[axis] = probes.reshape(-1, *coordinates[axis].shape[1:])
        values = function.values(coordinates)
        residuals = np.einsum("ij,j...->i...", _RESIDUALS, values)
        defects.append(volumes * np.einsum("i,i...,i...->...", _LOBATTO_WEIGHTS, residuals, residuals))
        lows.append(values.min(axis=0))
        highs.append(values.max(axis=0))
    # The lines along any one axis serve for the variance, and those of the last are at hand.
    weights = np.multiply.outer(gauss(NODES)[1], volumes)
    mean = (weights * values[:NODES]).sum()
    variance = (weights * (values[:NODES] - mean) ** 2).sum() + 1e-3 * mean**2
    return Mesh(edges, Interval(reduce(np.minimum, lows), reduce(np.maximum, highs)), defects, float(variance))


def _panels_to_cut(mesh: Mesh) -> list[Ints]:
    """By axis, the panels that are nearly as bad as the worst, as far as the mesh has room for them."""
    d = len(mesh.edges)
    by_axis = [defect.sum(axis=tuple(b for b in range(d) if b != a)) for a, defect in enumerate(mesh.defects)]
    counts = np.array([len(defects) for defects in by_axis])
    defects = np.concatenate(by_axis)
    axes = np.repeat(np.arange(d), counts)
    panels = np.concatenate([np.arange(count) for count in counts])
    worst = np.argsort(-defects, kind="stable")
    worst = worst[defects[worst] > max(TARGET * mesh.variance, defects.max() / NEARLY_WORST)]
    # Each cut adds a panel to its axis. This is the number of cells after each, from the worst on.
    cells_after = (counts + np.eye(d)[axes[worst]].cumsum(axis=0)).prod(axis=1)
    worst = worst[cells_after <= MAX_CELLS[d]]
    return [panels[worst[axes[worst] == a]] for a in range(d)]


def _cuts(function: CheckedFunction, mesh: Mesh, axis: int, panels: Ints) -> Floats:
    """Where to cut these panels. A jump is sought on the worst line through each, by zooming in on its largest step."""
    if len(panels) == 0:
        return np.empty(0)
    line = _worst_lines(mesh, axis, panels)

    def steps(ticks: Floats, shift: float = 0.0) -> Floats:
        """How much the function changes from tick to tick on each line, or on one that is shifted sideways."""
        coordinates = [ticks if a == axis else np.minimum(x + shift * (1 + a), 1) for a, x in enumerate(line)]
        return np.abs(np.diff(function.values(coordinates), axis=1))

    ends = np.column_stack([mesh.edges[axis][panels] + INSET, mesh.edges[axis][panels + 1] - INSET])
    middles = ends.mean(axis=1)
    while np.diff(ends).max() > JUMP_PRECISION:
        ticks = np.linspace(ends[:, 0], ends[:, 1], 17, axis=1)
        largest = steps(ticks).argmax(axis=1)
        ends = np.take_along_axis(ticks, np.column_stack([largest, largest + 1]), axis=1)
    margin = np.array([-JUMP_PRECISION, JUMP_PRECISION])
    # A jump that is square to the axis is in the same place on a line nearby. One along a curve is not.
    nearby = steps((ends + margin).clip(0, 1), shift=1e-5)[:, 0]
    # Over a longer stretch a jump is no larger, whereas a steep but continuous rise is.
    longer = steps((ends + 50 * margin).clip(0, 1))[:, 0]
    is_jump = nearby > np.maximum(longer / 4, 1e-6 * math.sqrt(mesh.variance))
    return np.where(is_jump, ends.mean(axis=1), middles)


def _worst_lines(mesh: Mesh, axis: int, panels: Ints) -> list[Floats]:
    """For each of these panels, the line through its cell of largest defect, as a column of coordinates an axis."""
    slabs = np.moveaxis(mesh.defects[axis].take(panels, axis), axis, 0)
    worst = slabs.reshape(len(panels), -1).argmax(axis=1)
    # The leading 1 lets this work for one axis too, where a slab is a single cell.
    cells: list[Ints] = list(np.unravel_index(worst, (1, *slabs.shape[1:]))[1:])
    cells.insert(axis, panels)
    return [x[i, None] for x, i in zip(_crossings(mesh.edges), cells, strict=True)]
