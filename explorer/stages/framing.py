"""The axes on which groups are laid over each other. They come from the data alone, and wait for no fit."""

from collections.abc import Sequence

import numpy as np

from core.arrays import Floats, Ints
from core.data import Axis
from explorer.caching import Stage
from explorer.settings import Settings
from explorer.stages.datasets import dataset_of
from explorer.stages.groups import overlaid, points_by_layer
from explorer.stages.origins import Tabular, origin_of
from explorer.stages.surfaces import Display
from explorer.stages.transforms import AxisTransform, Transforms

# Past a group's last points, a frame has room for so many of a kernel's bandwidths, and for this share of the side.
BANDWIDTHS, MARGIN = 1.3, 0.01
# A frame may leave out this share of each group's points at each end, so that strays do not shrink the contours.
STRAYS = 0.001
# A bent axis distorts the shapes of contours, and the areas under curves. So it is straightened if the middle half of
# the points then still takes this share of the side.
LEAST_MIDDLE = 1 / 12

Span = tuple[float, float]


def tail_for(levels: Sequence[float]) -> float:
    """The share of strays for a frame that must hold the contours around these masses."""
    return min(STRAYS, (1 - max(levels, default=0)) / 20)


@Stage
def frame_of(origin: Tabular, tail: float) -> Transforms:
    """The data's axes, cut or extended to hold each group with room for its contours. It needs no fit.

    Each group may lose the share `tail` of its points at each end.
    """
    dataset = dataset_of(origin)
    groups = [places for places in points_by_layer(origin).values() if len(places)] or [np.arange(len(dataset.points))]
    return tuple(
        _framed(transform, places, groups, tail, may_straighten=column.scale == "auto")
        for transform, places, column in zip(dataset.transforms, dataset.points.T, origin.columns, strict=True)
    )


def shown_tail(s: Settings) -> float:
    """For the Overview of groups, where one column has no contours."""
    return tail_for(Display.of(s).shares if origin_of(s).d > 1 else ())


def shown_frame(s: Settings) -> Transforms:
    """The axes to which the Overview's zoom refers."""
    grouped = overlaid(s)
    return frame_of(grouped, shown_tail(s)) if grouped else dataset_of(origin_of(s)).transforms


def _framed(
    transform: AxisTransform, places: Floats, groups: Sequence[Ints], tail: float, may_straighten: bool
) -> AxisTransform:
    """The `places` are on the data's own axis, and `groups` has the indices of each group's among them."""
    axis = transform.axis
    assert axis
    # The frame stops at a hard edge. Past its ends, a logarithmic axis would go on in a straight line.
    edges = (0, 1) if axis.scale == "log" else axis.to_unit([axis.floor, axis.ceiling])
    start, stop = np.clip(_span(places, groups, tail), *edges).tolist()
    bent = transform.within(start, stop)

    values = transform.value(places)
    low, high = np.clip(_span(values, groups, tail), *bent.value([0, 1])).tolist()
    middle = np.ptp(np.quantile(values, [0.25, 0.75]))
    if may_straighten and 0 < LEAST_MIDDLE * (high - low) <= middle:
        return AxisTransform(transform.name, Axis("linear", low, high), transform.date)
    return bent


def _span(column: Floats, groups: Sequence[Ints], tail: float) -> Span:
    """From the lowest group to the highest, but for their strays, and with room beyond."""
    starts = []
    stops = []
    for members in groups:
        ordered = np.sort(column[members])
        strays = int(tail * len(ordered))
        kept = ordered[strays : len(ordered) - strays]
        room = BANDWIDTHS * kept.std() * len(kept) ** -0.2
        starts.append(kept[0] - room)
        stops.append(kept[-1] + room)
    margin = MARGIN * (max(stops) - min(starts))
    return min(starts) - margin, max(stops) + margin
