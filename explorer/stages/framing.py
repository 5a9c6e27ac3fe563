"""The axes on which groups are laid over each other. They come from the data alone, and wait for no fit."""

import numpy as np

from core.arrays import Floats
from core.data import Axis
from explorer.caching import Stage
from explorer.settings import Settings
from explorer.stages.datasets import dataset_of
from explorer.stages.groups import overlaid, points_by_layer
from explorer.stages.origins import Tabular, origin_of
from explorer.stages.transforms import AxisTransform, Transforms

# Past a group's last points, a frame has room for so many of a kernel's bandwidths, and for this share of the side.
BANDWIDTHS, MARGIN = 1.3, 0.01
# A bent axis distorts the shapes of contours. So it is straightened if the middle half of the points then still takes
# this share of the side.
LEAST_MIDDLE = 1 / 12


@Stage
def frame_of(origin: Tabular, tail: float) -> Transforms:
    """The data's axes, cut or extended to hold each group with room for its contours. It needs no fit.

    Each group may lose the share `tail` of its points at each end.
    """
    dataset = dataset_of(origin)
    samples = [dataset.points[places] for places in points_by_layer(origin).values() if len(places)] or [dataset.points]
    starts = []
    stops = []
    for points in samples:
        room = MARGIN + BANDWIDTHS * points.std(axis=0) * len(points) ** -0.2
        starts.append(np.quantile(points, tail, axis=0, method="lower") - room)
        stops.append(np.quantile(points, 1 - tail, axis=0, method="higher") + room)
    spans = np.column_stack([np.min(starts, axis=0), np.max(stops, axis=0)])
    quartiles = np.quantile(dataset.points, [0.25, 0.75], axis=0).T
    may_straighten = [column.scale == "auto" for column in origin.columns]
    return tuple(map(_framed, dataset.transforms, spans, quartiles, may_straighten))


def shown_frame(s: Settings) -> Transforms:
    """The axes to which the Overview's zoom refers."""
    grouped = overlaid(s)
    return frame_of(grouped, 0) if grouped else dataset_of(origin_of(s)).transforms


def _framed(transform: AxisTransform, span: Floats, quartiles: Floats, may_straighten: bool) -> AxisTransform:
    """The `span` and the `quartiles` are places on the data's own axis. The frame stops at a hard edge."""
    axis = transform.axis
    assert axis
    # Past its ends, a logarithmic axis would go on in a straight line.
    start, stop = span.clip(*((0, 1) if axis.scale == "log" else axis.to_unit([axis.floor, axis.ceiling]))).tolist()
    low, high = transform.value([start, stop]).tolist()
    if may_straighten and np.ptp(transform.value(quartiles)) >= LEAST_MIDDLE * (high - low):
        return AxisTransform(transform.name, Axis("linear", low, high), transform.date)
    return transform.within(start, stop)
