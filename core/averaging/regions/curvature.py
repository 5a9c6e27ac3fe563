"""A test for the places where a histogram is too coarse for its points.

Whatever is narrower than a few bins, be it a spike, a ridge or a jump, gives the histogram a sharp curvature along some
axis. Of four bins in a row, the inner two hold as much as the outer two if the density is straight. So the inner share
p of the row's m points is compared with the nearest share q that counts as gentle, by the log-likelihood ratio

    m (p log(p / q) + (1 - p) log((1 - p) / (1 - q))),

which is half the statistic of a G-test. It is called the evidence here.
"""

from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.special import rel_entr

from core.arrays import Floats
from core.averaging.sample import Histogram

# The false discovery rate is about exp(-LEAST_EVIDENCE). It can be high, since a false box costs only time: its fit is
# penalised like any other.
LEAST_EVIDENCE = 2.0
# Next to a row that has passed the test, this much evidence is enough.
WEAK_EVIDENCE = 2.5
# A row of fewer points than this is not tested. A few points that nearly coincide by chance would get a needle.
FEWEST = 8
# An inner share counts as gentle if it is within this times d^2 of a half. Straight lines between the bins follow such
# a curve well enough, and a box costs more in more dimensions.
GENTLE = 0.006


def sharply_curved(histogram: Histogram) -> NDArray[np.bool_]:
    """Entry [a, *bin] says whether the histogram curves sharply along axis a at that bin, beyond chance."""
    evidence, tests = zip(*(_evidence(histogram, a) for a in range(histogram.sums.ndim)), strict=True)
    at_peaks = np.concatenate([_at_peaks(rows, a) for a, rows in enumerate(evidence)])
    threshold = _threshold(at_peaks, sum(tests))
    return np.array([_on_bins(_with_hysteresis(abs(rows), threshold), a) for a, rows in enumerate(evidence)])


def _with_hysteresis(evidence: Floats, threshold: float) -> NDArray[np.bool_]:
    """The rows that pass, and those joined to them by weaker evidence. So a ridge is followed out to its faint ends."""
    passed = evidence >= threshold
    if not passed.any():
        return passed
    labels, count = ndimage.label(evidence >= min(WEAK_EVIDENCE, threshold))
    is_kept = np.zeros(count + 1, bool)
    is_kept[labels[passed]] = True
    return is_kept[labels]


def _threshold(peaks: Floats, tests: int) -> float:
    """The least evidence that passes the Benjamini-Hochberg procedure, with exp(-evidence) for a p-value.

    Only peaks count as discoveries. Without any, no row passes, which leaves alone the steep flanks of a resolved bump.
    """
    strongest_first = -np.sort(-peaks[peaks > LEAST_EVIDENCE])
    needed = LEAST_EVIDENCE + np.log(tests / np.arange(1, len(strongest_first) + 1))
    return float(needed[strongest_first >= needed].min(initial=np.inf))


def _evidence(histogram: Histogram, axis: int) -> tuple[Floats, int]:
    """The evidence in each row of four bins, negative for a hollow, and the number of rows that were tested."""
    inner, outer = _inner_and_outer(histogram.sums, axis)
    total = inner + outer
    variance = np.add(*_inner_and_outer(histogram.variances, axis))
    tested = (total**2 >= FEWEST * variance) & (variance > 0)
    share = inner[tested] / total[tested]
    points = total[tested] ** 2 / variance[tested]  # the effective number

    leeway = GENTLE * total.ndim**2
    gentle = share.clip(0.5 - leeway, 0.5 + leeway)
    evidence = np.zeros_like(total)
    divergence = rel_entr(share, gentle) + rel_entr(1 - share, 1 - gentle)
    evidence[tested] = np.sign(share - 0.5) * points * divergence
    return evidence, len(share)


def _at_peaks(evidence: Floats, axis: int) -> Floats:
    """The evidence of a peak in each row, and at each face. A peak at a face shows only as the hollow beside it."""
    return np.append(evidence, -evidence.take([0, -1], axis))


def _inner_and_outer(values: Floats, axis: int) -> tuple[Floats, Floats]:
    """The sums over the inner two and over the outer two bins of every row of four along this axis.

    A row is two bins thick along the other axes, so that some row holds all of a spike that straddles bins.
    """
    for other in set(range(values.ndim)) - {axis}:
        values = _pair_sums(values, other)
    row = np.moveaxis(values, axis, 0)
    inner = row[1:-2] + row[2:-1]
    outer = row[:-3] + row[3:]
    return np.moveaxis(inner, 0, axis), np.moveaxis(outer, 0, axis)


def _on_bins(marks: NDArray[np.bool_], axis: int) -> NDArray[np.bool_]:
    """Pass each row's mark to its inner bins. A bin at a face is never an inner one, and follows its neighbour."""
    marks = np.pad(marks, [(2, 2) if a == axis else (1, 1) for a in range(marks.ndim)], "edge")
    return reduce(_pair_sums, range(marks.ndim), marks)


def _pair_sums(values: NDArray[Any], axis: int) -> NDArray[Any]:
    """The sum of each two neighbours along the axis. For marks, a sum is a logical or."""
    row = np.moveaxis(values, axis, 0)
    return np.moveaxis(row[1:] + row[:-1], 0, axis)
