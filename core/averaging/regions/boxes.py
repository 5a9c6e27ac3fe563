"""Covering marked bins with disjoint boxes, each so small that its own histogram is finer than its parent's."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter

from core.arrays import Ints

# Where every axis is marked, a child has at least this many bins in the volume of one of its parent's. Less would not
# be worth a fit. Along an axis that is not marked, the child's bins need only be no wider than the parent's.
ZOOM = 4

Box = tuple[slice, ...]


def cover(marks: NDArray[np.bool_], bins: int, overlap: int) -> Iterator[Box]:
    """Disjoint boxes of the parent's bins that hold all the marks. Each box is to become a child region.

    `marks[a]` says which bins are too coarse along axis a, and a child has `bins` along each axis. A child fades out
    from `overlap` bins inside its box to as many outside it, so the boxes leave that much room around the marks. A box
    is shrunk to its marks, and halved for as long as the child would not magnify it enough.
    """
    d = len(marks)
    size = marks.shape[1]
    marks = maximum_filter(marks, 2 * overlap + 1, axes=range(1, d + 1))
    waiting: list[Box] = [(slice(0, size),) * d]
    while waiting:
        box = waiting.pop()
        used = _used_bins(marks[:, *box].max(axis=0), box)
        if not len(used[0]):
            continue
        box = tuple(slice(along[0], along[-1] + 1) for along in used)
        reach = overlap + 0.5  # The child's window falls to zero in the middle of the next bin.
        widths = np.array([min(side.stop + reach, size) - max(side.start - reach, 0) for side in box])
        too_coarse = marks[:, *box].reshape(d, -1).any(axis=1)
        magnification = np.where(too_coarse, ZOOM ** (1 / d), 1)
        fill = widths * magnification / bins  # the share of a child's bins that each axis would need
        fullest = int(fill.argmax())
        if fill[fullest] <= 1 or len(used[fullest]) == 1:
            yield box
        else:
            waiting += _halves(box, used, fullest)


def _used_bins(marked: NDArray[np.bool_], box: Box) -> list[Ints]:
    """Along each axis, the positions that have a mark."""
    projections = (np.moveaxis(marked, a, 0).reshape(marked.shape[a], -1).any(axis=1) for a in range(len(box)))
    return [side.start + np.flatnonzero(marks) for side, marks in zip(box, projections, strict=True)]


def _halves(box: Box, used: list[Ints], fullest: int) -> list[Box]:
    """Cut at the widest gap between the marks. Without any, cut the fullest axis in the middle."""
    gaps = [np.diff(along).max(initial=1) for along in used]
    if max(gaps) > 1:
        axis = int(np.argmax(gaps))
        cut = used[axis][np.diff(used[axis]).argmax() + 1]
    else:
        axis = fullest
        cut = (box[axis].start + box[axis].stop) // 2
    sides = slice(box[axis].start, cut), slice(cut, box[axis].stop)
    return [(*box[:axis], side, *box[axis + 1 :]) for side in sides]
