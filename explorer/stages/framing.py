"""The axes on which groups are laid over each other. They come from the data alone, and wait for no fit."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from core.arrays import Floats, Ints
from core.data import Axis
from explorer.caching import Stage
from explorer.settings import Settings
from explorer.stages.datasets import dataset_of
from explorer.stages.groups import overlaid, points_by_layer
from explorer.stages.origins import Tabular, origin_of
from explorer.stages.surfaces import Display
from explorer.stages.transforms import AxisTransform, Transforms

# Past a group's last points, a frame has room for this many of a kernel's bandwidths, in which the estimate fades.
BANDWIDTHS = 1.3
# It also leaves this share of the side free, so that no contour touches the edge.
MARGIN = 0.01
# An estimate's far contours lie up to so many times further out than a normal law's.
HEAVIER_TAILS = 1.06
# A frame may leave out this share of each group's points at each end, so that strays do not shrink the contours.
STRAYS = 0.001
# A frame always has room for the contour around this mass, so that a change among lower ones keeps the zoom.
USUAL_MASS = 0.95
# A bent axis distorts the shapes of contours, and the areas under curves. So it is straightened if the middle halves of
# the groups then still span this share of the side.
LEAST_MIDDLE = 1 / 12

Span = tuple[float, float]


def mass_to_hold(levels: Sequence[float]) -> float:
    """The mass within the widest contour that a frame makes room for."""
    return max([USUAL_MASS, *levels])


@Stage
def frame_of(origin: Tabular, mass: float) -> Transforms:
    """The data's axes, cut or extended to hold each group with room for the contour around this `mass`."""
    dataset = dataset_of(origin)
    groups = [places for places in points_by_layer(origin).values() if len(places)] or [np.arange(len(dataset.points))]
    return tuple(
        _framed(transform, places, groups, mass, may_straighten=column.scale == "auto")
        for transform, places, column in zip(dataset.transforms, dataset.points.T, origin.columns, strict=True)
    )


def shown_mass(s: Settings) -> float:
    """For the Overview of groups, where one column has no contours."""
    return mass_to_hold(Display.of(s).shares if origin_of(s).d > 1 else ())


def shown_frame(s: Settings) -> Transforms:
    """The axes to which the Overview's zoom refers."""
    grouped = overlaid(s)
    return frame_of(grouped, shown_mass(s)) if grouped else dataset_of(origin_of(s)).transforms


def _framed(
    transform: AxisTransform, places: Floats, groups: Sequence[Ints], mass: float, may_straighten: bool
) -> AxisTransform:
    """The `places` are on the data's own axis, and `groups` has the indices of each group's among them."""
    axis = transform.axis
    assert axis
    # The frame stops at a hard edge. It also stops at the end of a logarithmic axis, which would go on in a straight
    # line, and at a squeezed end, where a little more room would be a vast range.
    edges = axis.to_unit([axis.floor, axis.ceiling])
    is_closed = [axis.scale == "log" or end is not None for end in (axis.below, axis.above)]
    edges = np.where(is_closed, [0, 1], edges)
    start, stop = np.clip(_span(places, groups, mass), *edges).tolist()
    bent = transform.within(start, stop)

    values = transform.value(places)
    low, high = np.clip(_span(values, groups, mass), *bent.value([0, 1])).tolist()
    middle = np.ptp([np.quantile(values[members], [0.25, 0.75]) for members in groups])
    if may_straighten and 0 < LEAST_MIDDLE * (high - low) <= middle:
        return AxisTransform(transform.name, Axis("linear", low, high), transform.date)
    return bent


def _span(column: Floats, groups: Sequence[Ints], mass: float) -> Span:
    """From the lowest group to the highest, but for their strays, and with room beyond."""
    # A normal pair has this mass within an ellipse of so many standard deviations.
    radius = HEAVIER_TAILS * np.sqrt(-2 * np.log1p(-mass))
    tail = min(STRAYS, ndtr(-radius))
    starts = []
    stops = []
    for members in groups:
        ordered = np.sort(column[members])
        strays = int(tail * len(ordered))
        kept = ordered[strays : len(ordered) - strays]
        # In a small group, that ellipse passes the outermost point.
        shortfall = max(0, radius + ndtri((strays + 0.5) / len(ordered)))
        room = kept.std() * (shortfall + BANDWIDTHS * len(kept) ** -0.2)
        starts.append(kept[0] - room)
        stops.append(kept[-1] + room)
    margin = MARGIN * (max(stops) - min(starts))
    return min(starts) - margin, max(stops) + margin
