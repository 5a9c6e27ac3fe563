"""Which cuts of a selected partition come back when half of the sample is left out."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.checking.halves import HALVES, random_halves
from core.checking.sample import Sample
from core.checking.stepwise import Stepwise
from core.estimation import Selection, select
from core.partition import Partition

# A half-sample may make only part of a cut, so it is looked for at these eight places along each segment.
PROBES = (np.arange(8) + 0.5) / 8


@dataclass(frozen=True, eq=False)
class Cuts:
    """The edges of a partition, as one segment for each two cells that touch. In one dimension a segment is a point.

    A share of 0.9 reads "9 of 10 half-samples make this cut". A cut with a high share is no accident of this sample,
    though it need not be a jump of the density. A cut with a low share is noise, or one of several equally good ways to
    cut, or detail that it takes the whole sample to see.
    """

    axis: Ints  # the axis that each segment cuts
    start: Floats  # (segments, d): one end
    stop: Floats  # (segments, d): the other end
    share: Floats  # the share of half-samples with an edge there too; one with part of the segment counts in part

    @property
    def nbytes(self) -> int:
        return self.axis.nbytes + self.start.nbytes + self.stop.nbytes + self.share.nbytes


def check_cuts(sample: Sample, selection: Selection) -> Stepwise[Cuts]:
    """Select again with the same settings, on one half-sample in each step. The sample has one or two axes."""
    degree = selection.moments.degree
    depth = selection.moments.depth
    if len(degree) != sample.points.shape[1]:
        raise ValueError(f"The selection has {len(degree)} axes and the sample has {sample.points.shape[1]}.")
    axis, start, stop = _segments(selection.estimate.partition)
    # A point on a cut belongs to the lower cell, and the next number up to the upper one.
    below = start + PROBES[:, None, None] * (stop - start)
    above = np.where(start == stop, np.nextafter(below, 1), below)

    def share_cut(half: Floats, axes: slice) -> Floats:
        """For each segment, the share of its probes at which the half's partition is cut."""
        again = select(half, max_degree=degree[axes], max_depth=depth[axes], penalty=selection.penalty)
        cell_below = _locate(again.estimate.partition, below[..., axes])
        cell_above = _locate(again.estimate.partition, above[..., axes])
        return (cell_below != cell_above).mean(axis=0)

    shares = (share_cut(half, axes) for half, axes in random_halves(sample.points, np.random.default_rng(0)))
    return Stepwise(HALVES, shares, lambda by_half: Cuts(axis, start, stop, np.mean(by_half, axis=0)))


def _segments(cells: Partition) -> tuple[Ints, Floats, Floats]:
    """The `axis`, `start` and `stop` of `Cuts`.

    Two dyadic faces are either nested or apart, so what two cells share is a whole face of the smaller one. Each face
    is therefore kept if the neighbour's is larger. Of two equal faces, only that of the lower cell is kept.
    """
    d = cells.depth.shape[1]
    axes, starts, stops = [], [], []
    for axis in range(d):
        is_across = np.arange(d) == axis
        face_depth = cells.depth[:, ~is_across].sum(axis=1)
        sides = (cells.upper, np.inf, np.greater_equal), (cells.lower, -np.inf, np.greater)
        for face, outwards, is_deeper in sides:
            start = np.where(is_across, face, cells.lower)
            stop = np.where(is_across, face, cells.upper)
            just_outside = np.where(is_across, np.nextafter(face, outwards), (start + stop) / 2)
            neighbour = cells.locate(just_outside)
            is_kept = (neighbour >= 0) & is_deeper(face_depth, face_depth[neighbour])
            axes.append(np.full(is_kept.sum(), axis))
            starts.append(start[is_kept])
            stops.append(stop[is_kept])
    return np.concatenate(axes), np.concatenate(starts), np.concatenate(stops)


def _locate(cells: Partition, probes: Floats) -> Ints:
    """The cell of each of the (probes, segments, d) points."""
    points = np.ascontiguousarray(probes.reshape(-1, probes.shape[-1]))
    return cells.locate(points).reshape(probes.shape[:-1])
