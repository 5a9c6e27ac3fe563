"""Looking for needles: peaks and dips that lie between the points at which the mesh was probed.

Each cell has a range of values that the probes in and around it make plausible. If a function can leave that range by
e on a box of volume v, the box's *gap* is e^2 v, which bounds what the quadrature may have missed of the squared norm.
For a formula, interval arithmetic bounds e, and branch and bound halves the boxes of greatest gap. Any other function
can only be tried at more points.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from core.arrays import Floats
from core.cancelling import checkpoint
from core.composite_gauss import NODES
from core.custom.checked import NUDGES, CheckedFunction, FunctionError, place
from core.custom.envelope import Envelope
from core.custom.mesh import Mesh
from core.formulas import Formula, Interval

# The search ends when the total gap is below this share of the variance.
TOLERATED = 1e-3
# A box with a side this short is not halved again, as rounding would soon make its ends meet.
SMALLEST_SIDE = 2.0**-42
# These are enough rounds to bring one box down to that side along all three axes.
MAX_ROUNDS = 150
# The boxes that are halved in a round and in all, which bound the memory and the time.
MOST_AT_ONCE = 2**13
MAX_HALVINGS = 2**17
# A Python function is tried at this many random points.
TRIALS = 2**20


class Findings(NamedTuple):
    """An `envelope` to sample under, and a point on a `needle` that matters, if one was found.

    `gap` is what is left of the total gap. It is zero for a Python function, which has no bounds.
    """

    envelope: Envelope
    needle: Floats | None
    gap: float


def search_at_nodes(mesh: Mesh, values: Floats) -> Floats | None:
    """A needle that one of the quadrature's own nodes hits, given the values at those, or None."""
    rules = mesh.rules()
    # In these shapes, each axis is split into its panels and the nodes within a panel.
    by_cell = [size for count in mesh.seen.low.shape for size in (count, NODES)]
    by_node = [size for count in mesh.seen.low.shape for size in (count, 1)]
    plausible = Interval(*(bound.reshape(by_node) for bound in _plausible(mesh)))
    grouped = values.reshape(by_cell)
    if ((plausible.low <= grouped) & (grouped <= plausible.high)).all():
        return None
    gaps = _excess(Interval(grouped, grouped), plausible).reshape(values.shape) ** 2
    for weights in np.ix_(*(rule.weights for rule in rules)):
        gaps *= weights
    if gaps.sum() <= TOLERATED * mesh.variance:
        return None
    worst = np.unravel_index(gaps.argmax(), gaps.shape)
    return np.array([rule.nodes[i] for rule, i in zip(rules, worst, strict=True)])


def search_by_trial(function: CheckedFunction, mesh: Mesh) -> Findings:
    """Try the same number of random points in each cell."""
    lower, upper = _cells(mesh.edges)
    plausible = _plausible(mesh)
    volumes = (upper - lower).prod(axis=1)
    rng = np.random.default_rng(0)
    repeats = TRIALS // len(lower)
    points = lower + (upper - lower) * rng.random((repeats, *lower.shape))
    values = function(points.reshape(-1, function.d)).reshape(repeats, -1)
    gaps = _excess(Interval(values, values), plausible) ** 2 * volumes / repeats
    needle = points.reshape(-1, function.d)[gaps.argmax()] if gaps.sum() > TOLERATED * mesh.variance else None
    ceilings = np.maximum(plausible.high, 2 * values.max(axis=0))
    # No ceiling is zero, so that the sampler looks everywhere.
    return Findings(Envelope(lower, upper, ceilings + 0.05 * (ceilings * volumes).sum()), needle, 0.0)


def search_by_bounds(function: CheckedFunction, formula: Formula, mesh: Mesh) -> Findings:
    """Halve boxes until their total gap is tolerable, or the work allowed is done. A pole raises FunctionError."""
    plausible = _plausible(mesh)
    tolerated = TOLERATED * mesh.variance
    lower, upper = _cells(mesh.edges)
    sides = zip(np.ix_(*(e[:-1] for e in mesh.edges)), np.ix_(*(e[1:] for e in mesh.edges)), strict=True)
    bounds = Interval(*(bound.flatten() for bound in formula.bounds([Interval(*side) for side in sides])))
    boxes = _Boxes(lower, upper, *bounds, *plausible, _gaps(lower, upper, bounds, plausible))
    settled = []
    halvings = 0
    for _ in range(MAX_ROUNDS):
        checkpoint()
        settled.append(boxes.take(boxes.gaps == 0))
        boxes = boxes.take(boxes.gaps != 0)
        if boxes.gaps.sum() <= tolerated or halvings > MAX_HALVINGS:
            break
        order = np.argsort(-boxes.gaps, kind="stable")
        count = min(MOST_AT_ONCE, int((boxes.gaps >= boxes.gaps.max() / 16).sum()))
        boxes = _joined([boxes.take(order[count:]), _halved(function, formula, boxes.take(order[:count]))])
        halvings += count

    # Wide bounds prove nothing, so a needle counts as found only if the values at the boxes' centres show it.
    centres = (boxes.lower + boxes.upper) / 2
    values = function(centres)
    witnessed = _gaps(boxes.lower, boxes.upper, Interval(values, values), boxes.plausible)
    needle = centres[witnessed.argmax()] if witnessed.sum() > tolerated / 2 else None
    return Findings(_envelope(formula, _joined([*settled, boxes])), needle, float(boxes.gaps.sum()))


class _Boxes(NamedTuple):
    """Arrays with a row for each box: its corners, the formula's bounds, its cell's plausible range, and its gap."""

    lower: Floats
    upper: Floats
    low: Floats
    high: Floats
    plausible_low: Floats
    plausible_high: Floats
    gaps: Floats

    @property
    def plausible(self) -> Interval:
        return Interval(self.plausible_low, self.plausible_high)

    def take(self, rows: np.ndarray) -> "_Boxes":
        return _Boxes(*(array[rows] for array in self))


def _joined(groups: Sequence[_Boxes]) -> _Boxes:
    return _Boxes(*map(np.concatenate, zip(*groups, strict=True)))


def _envelope(formula: Formula, boxes: _Boxes) -> Envelope:
    """The boxes lose a rim of 1e-12, or one that ends on a jump would have the ceiling of the jump's other side."""
    rim = np.minimum(1e-12, (boxes.upper - boxes.lower) / 100)
    lower = boxes.lower + rim
    upper = boxes.upper - rim
    high = formula.bounds([Interval(*side) for side in zip(lower.T, upper.T, strict=True)]).high
    ceilings = np.maximum(np.minimum(high, boxes.high), 0) * (1 + 1e-9)  # the bounds hold only up to rounding
    return Envelope(lower, upper, ceilings)


def _cells(edges: Sequence[Floats]) -> tuple[Floats, Floats]:
    """The lower and the upper corners of a product mesh's cells, each with shape (cells, d)."""

    def corners(ticks: list[Floats]) -> Floats:
        return np.stack(np.meshgrid(*ticks, indexing="ij"), axis=-1).reshape(-1, len(edges))

    return corners([e[:-1] for e in edges]), corners([e[1:] for e in edges])


def _plausible(mesh: Mesh) -> Interval:
    """For each cell, the range seen in it and its neighbours, widened by its own length on each side."""
    low = scipy.ndimage.minimum_filter(mesh.seen.low, size=3).ravel()
    high = scipy.ndimage.maximum_filter(mesh.seen.high, size=3).ravel()
    margin = high - low + 1e-6 * np.sqrt(mesh.variance)  # the last term allows for rounding
    return Interval(low - margin, high + margin)


def _excess(bounds: Interval, plausible: Interval) -> Floats:
    """How far the bounds reach beyond the plausible range, on whichever side is worse."""
    return np.maximum(np.maximum(bounds.high - plausible.high, plausible.low - bounds.low), 0)


def _gaps(lower: Floats, upper: Floats, bounds: Interval, plausible: Interval) -> Floats:
    excess = _excess(bounds, plausible)
    # The cap keeps sums of finite gaps finite.
    return np.where(np.isinf(excess), np.inf, np.minimum(excess, 1e120) ** 2) * (upper - lower).prod(axis=-1)


def _halved(function: CheckedFunction, formula: Formula, boxes: _Boxes) -> _Boxes:
    """The halves of each box, cut along the axis that leaves the least gap."""
    count, d = boxes.lower.shape
    widths = boxes.upper - boxes.lower
    # These have the shape (axis of the cut, half, box, d).
    lower = np.tile(boxes.lower, (d, 2, 1, 1))
    upper = np.tile(boxes.upper, (d, 2, 1, 1))
    for axis in range(d):
        lower[axis, 1, :, axis] = upper[axis, 0, :, axis] = boxes.lower[:, axis] + widths[:, axis] / 2
    bounds = formula.bounds([Interval(lower[..., axis], upper[..., axis]) for axis in range(d)])
    gaps = _gaps(lower, upper, bounds, boxes.plausible)

    # An infinite gap counts as a very large one. Of cuts that gain about the same, the longest side's is taken.
    remaining = np.minimum(gaps, 1e300).sum(axis=1)
    is_good = remaining <= 1.01 * remaining.min(axis=0)
    axes = (widths.T * is_good).argmax(axis=0)
    rows = np.arange(count)
    chosen = np.tile(axes, 2), np.repeat([0, 1], count), np.tile(rows, 2)
    plausible = np.tile(boxes.plausible_low, 2), np.tile(boxes.plausible_high, 2)
    halves = _Boxes(lower[chosen], upper[chosen], bounds.low[chosen], bounds.high[chosen], *plausible, gaps[chosen])

    # A box that can shrink no further holds a pole, or else is judged by its centre.
    is_last = np.tile(widths[rows, axes] < SMALLEST_SIDE, 2)
    if is_last.any():
        centres = (halves.lower[is_last] + halves.upper[is_last]) / 2
        _refuse_poles(function, centres)
        halves.high[is_last] = np.maximum(function(centres), halves.plausible_high[is_last])
        halves.gaps[is_last] = 0.0
    return halves


def _refuse_poles(function: CheckedFunction, points: Floats) -> None:
    """Where bounds stay wide on the smallest boxes, tell a pole such as 1/x from a harmless point such as sin(x)/x."""
    offset = 1e6 * np.array(NUDGES[: function.d])  # about a millionth
    sizes = np.abs(function(points))
    mirrored = [1 - np.abs(1 - np.abs(points + step)) for step in (-offset, offset)]  # to stay in the cube
    beside = np.maximum(*(np.abs(function(nearby)) for nearby in mirrored))
    is_pole = sizes > 1.5 * np.maximum(beside, function.height)
    if is_pole.any():
        raise FunctionError(
            f"The function is unbounded or too sharp near {place(points[is_pole][0])}. Cap it, as in min(…, 100)."
        )
