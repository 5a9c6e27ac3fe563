"""What each of the two estimators wants of a column's frame and scale. `axis_frame` and `scales` apply these rules."""

import math
from typing import NamedTuple


class FrameRules(NamedTuple):
    """Lengths are shares of the span of the column's values, outliers aside."""

    # A margin is the gap between the outermost values, times at_an_edge + fade * thinness^2, and is at most
    # widest / sqrt(n). The thinness of a tail is near 0 where the values end sharply, and grows to 1 as they fade out.
    at_an_edge: float
    fade: float
    widest: float
    # The margin between the last ordinary value and the strip that outliers are squeezed into, and that strip's width.
    before_outliers: float
    for_outliers: float
    # An asinh scale stays straight over at least this many values. A sharper bend draws a ridge along its centre.
    fewest_straight: int
    # It is used only if it brings the values this close to a normal law, in the distance of Kolmogorov and Smirnov.
    farthest_from_normal: float


# The paper's estimator draws cells on one grid, and is clearest when the data fill the frame by any means.
TIGHT = FrameRules(
    at_an_edge=0.75,
    fade=0.0,
    widest=2.0,
    before_outliers=0.02,
    for_outliers=0.05,
    fewest_straight=0,
    farthest_from_normal=math.inf,
)
# A smooth density needs room to fade, unless the values crowd up to their extreme and so show an edge. It can look
# closer at separate clusters by itself, so it needs asinh only for a heavy tail.
ROOMY = FrameRules(
    at_an_edge=0.35,
    fade=80.0,
    widest=3.0,
    before_outliers=0.15,
    for_outliers=0.3,
    fewest_straight=15,
    farthest_from_normal=0.18,
)
