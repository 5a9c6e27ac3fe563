"""Choosing a column's scale. It is linear, unless a heavy tail would cramp the data and an asinh transform helps."""

import math

import numpy as np
from scipy.special import ndtr

from core.arrays import Floats
from core.data.axis_frame import OrderStatistics, framed
from core.data.edges import Bounds
from core.data.frame_rules import TIGHT, FrameRules
from core.data.mapping import Axis

# The data are cramped if they fill less of a linear frame than this. A normal law fills about half.
CRAMPED = 0.3
# A user who gave both bounds expects that frame, unless next to nothing could be seen in it.
CRAMPED_WITHIN_BOUNDS = 0.03
# The transform distorts the picture, so it must let the data fill this many times more of the frame.
GAIN = 1.4
# Fewer values than this cannot show a heavy tail.
FEWEST_TO_TRANSFORM = 20
# The choice looks at no more quantiles than this, in no more bins than this, so that it takes no time.
QUANTILES = 2048
FILL_BINS = 64
# The shares of the data over which asinh may stay straight. Bending both tails sooner would split one mode in two.
ONE_TAIL = np.array([0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.7])
TWO_TAILS = np.array([0.7, 0.8, 0.9])


def choose_axis(
    ordered: Floats, extremes: Bounds, bounds: Bounds, edges: Bounds, scale: str | None, rules: FrameRules
) -> Axis:
    """The axis of a column, with its scale and its frame.

    Parameters
    ----------
    ordered : ndarray
        The sorted column, without its point masses.
    extremes : (float, float)
        Its least and greatest value, point masses included.
    bounds : (float, float)
        The user's bounds, infinite where not given.
    edges : (float, float)
        The hard edges, which are the user's bounds or zero.
    scale : str or None
        The scale that the user named, if any.
    rules : FrameRules
        What the estimator wants of the frame.
    """

    def axis_on(name: str, centre: float, width: float, rules: FrameRules) -> Axis:
        raw = Axis(name, *extremes, centre, width, floor=edges[0], ceiling=edges[1])
        return framed(raw, ordered, bounds, rules, may_squeeze=scale is None)

    if scale == "log":
        return axis_on("log", 0.0, float(extremes[0]), rules)

    summary = OrderStatistics.of(ordered, extremes)
    median = float(ordered[len(ordered) // 2])
    quantiles = ordered[np.linspace(0, len(ordered) - 1, min(len(ordered), QUANTILES)).astype(int)]
    linear = "linear", median, summary.width

    # The scales are compared in tight frames, since a wide margin is no sign of a heavy tail.
    linear_fill = _fill(axis_on(*linear, TIGHT), quantiles)
    least_fill = CRAMPED_WITHIN_BOUNDS if np.isfinite(bounds).all() else CRAMPED
    is_cramped = linear_fill <= least_fill and len(ordered) >= FEWEST_TO_TRANSFORM
    if scale == "linear" or (scale is None and not is_cramped):
        return axis_on(*linear, rules)

    least_share = min(rules.fewest_straight / len(ordered), TWO_TAILS[0])
    asinh = "asinh", *_most_normal_asinh(quantiles, median, summary, least_share)
    transformed = axis_on(*asinh, TIGHT)
    fills_more = _fill(transformed, quantiles) > GAIN * linear_fill
    helps = fills_more and _distance_from_normal(transformed.to_unit(quantiles)) < rules.farthest_from_normal
    return axis_on(*(asinh if helps or scale == "asinh" else linear), rules)


def _fill(axis: Axis, quantiles: Floats) -> float:
    """The share of the frame that the data fill: one over the integral of their squared density."""
    bins = min(FILL_BINS, max(2, len(quantiles) // 3))  # with fewer than three values a bin, chance would leave gaps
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
    quantiles: Floats, median: float, summary: OrderStatistics, least_share: float
) -> tuple[float, float]:
    """The centre and width of the asinh under which a normal law is likeliest, as in the method of Box and Cox.

    At least `least_share` of the values lie within that width of the centre.
    """
    lower = summary.bulk[0] - summary.width / 2
    upper = summary.bulk[1] + summary.width / 2
    ordinary = quantiles[(quantiles >= lower) & (quantiles <= upper)]
    trim = len(quantiles) // 200  # the outer 0.5% at each end, so that a few outliers do not decide
    values = quantiles[trim : len(quantiles) - trim]
    # The straight part lies at the lower end, for a tail to the right; at the upper end; or in the middle.
    choices = [
        (float(centre), float(width) or summary.width)
        for centre, shares in [(ordinary[0], ONE_TAIL), (ordinary[-1], ONE_TAIL), (median, TWO_TAILS)]
        for width in np.quantile(np.abs(values - centre), shares.clip(least_share))
    ]

    def negative_log_likelihood(choice: tuple[float, float]) -> float:
        centre, width = choice
        z = (values - centre) / width
        log_spread = math.log(np.arcsinh(z).std() * width / summary.width + 1e-300)  # the values may all be equal
        log_jacobian = -np.log(np.hypot(1, z)).mean()
        return log_spread - log_jacobian

    return min(choices, key=negative_log_likelihood)
