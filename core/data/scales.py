"""Choosing a column's scale. It is linear, unless a heavy tail would cramp the data and an asinh transform helps."""

import math

import numpy as np
from scipy.special import ndtr

from core.arrays import Floats
from core.data.edges import Bounds
from core.data.frames import OrderStatistics, framed
from core.data.framing import TIGHT, Framing
from core.data.mapping import Axis

# The data are cramped if they fill less of a linear frame than this. A user who gave both bounds expects that frame.
CRAMPED, CRAMPED_WITHIN_BOUNDS = 0.3, 0.03
# The transform distorts the picture, so it must let the data fill this many times more of the frame.
GAIN = 1.4
# Fewer values than this cannot show a heavy tail.
FEWEST_TO_TRANSFORM = 20
# The choice looks at no more quantiles than this, in no more bins than this, so that it takes no time.
QUANTILES, FILL_BINS = 2048, 64
# The shares of the data over which asinh may stay straight. Bending both tails sooner would split one mode in two.
ONE_TAIL = np.array([0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.7])
TWO_TAILS = np.array([0.7, 0.8, 0.9])


def choose_axis(
    ordered: Floats, extremes: Bounds, bounds: Bounds, edges: Bounds, scale: str | None, framing: Framing
) -> Axis:
    """`ordered` is the sorted column without its point masses, and `extremes` its least and greatest value with them.

    `bounds` are the user's, infinite where not given. `edges` are the hard edges, the user's or natural ones.
    """

    def axis_on(name: str, centre: float, width: float, framing: Framing) -> Axis:
        raw = Axis(name, *extremes, centre, width, floor=edges[0], ceiling=edges[1])
        return framed(raw, ordered, bounds, framing, may_squeeze=scale is None)

    if scale == "log":
        return axis_on("log", 0.0, float(extremes[0]), framing)

    marks = OrderStatistics.of(ordered, extremes)
    median = float(ordered[len(ordered) // 2])
    quantiles = ordered[np.linspace(0, len(ordered) - 1, min(len(ordered), QUANTILES)).astype(int)]
    linear = "linear", median, marks.width

    # The scales are compared in tight frames, since a wide margin is no sign of a heavy tail.
    linear_fill = _fill(axis_on(*linear, TIGHT), quantiles)
    least_fill = CRAMPED_WITHIN_BOUNDS if np.isfinite(bounds).all() else CRAMPED
    is_cramped = linear_fill <= least_fill and len(ordered) >= FEWEST_TO_TRANSFORM
    if scale == "linear" or (scale is None and not is_cramped):
        return axis_on(*linear, framing)

    least_share = min(framing.fewest_straight / len(ordered), TWO_TAILS[0])
    asinh = "asinh", *_most_normal_asinh(quantiles, median, marks, least_share)
    transformed = axis_on(*asinh, TIGHT)
    fills_more = _fill(transformed, quantiles) > GAIN * linear_fill
    helps = fills_more and _distance_from_normal(transformed.to_unit(quantiles)) < framing.farthest_from_normal
    return axis_on(*(asinh if helps or scale == "asinh" else linear), framing)


def _fill(axis: Axis, quantiles: Floats) -> float:
    """The share of the frame that the data fill: one over the integral of their squared density."""
    bins = min(FILL_BINS, max(2, len(quantiles) // 3))
    position = axis.to_unit(quantiles).clip(0, 1) * bins
    # Linear binning, which shares a value between two bins, keeps the choice from turning on a rounding error.
    index = np.array(position, np.int64)
    share = position % 1
    counts = np.bincount(index, 1 - share, bins + 2) + np.bincount(index + 1, share, bins + 2)
    return float(len(quantiles) ** 2 / (bins * (counts**2).sum()))


def _distance_from_normal(ordered: Floats) -> float:
    """The largest gap between the values' distribution function and that of the normal law with their moments."""
    normal = ndtr((ordered - ordered.mean()) / ordered.std())
    empirical = (np.arange(len(ordered)) + 0.5) / len(ordered)
    return float(np.abs(normal - empirical).max())


def _most_normal_asinh(
    quantiles: Floats, median: float, marks: OrderStatistics, least_share: float
) -> tuple[float, float]:
    """The centre and width of the asinh under which a normal law is likeliest, as in the method of Box and Cox.

    At least `least_share` of the values lie within that width of the centre.
    """
    lower = marks.bulk[0] - marks.width / 2
    upper = marks.bulk[1] + marks.width / 2
    ordinary = quantiles[(quantiles >= lower) & (quantiles <= upper)]
    trim = len(quantiles) // 200
    values = quantiles[trim : len(quantiles) - trim]
    choices = [
        (float(centre), float(width) or marks.width)
        for centre, shares in [(ordinary[0], ONE_TAIL), (ordinary[-1], ONE_TAIL), (median, TWO_TAILS)]
        for width in np.quantile(np.abs(values - centre), shares.clip(least_share))
    ]

    def negative_log_likelihood(choice: tuple[float, float]) -> float:
        centre, width = choice
        z = (values - centre) / width
        log_spread = math.log(np.arcsinh(z).std() * width / marks.width + 1e-300)
        log_jacobian = -np.log(np.hypot(1, z)).mean()
        return log_spread - log_jacobian

    return min(choices, key=negative_log_likelihood)
