"""The dyadic intervals of many shifted grids along one axis, with a Legendre basis on each.

A grid shifted by s cuts the axis at s, and then at s plus or minus multiples of ever smaller powers of two. Intervals
that overhang an end are cut short. Different shifts share their short intervals, which are listed once.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy import sparse

from core.arrays import Floats, Ints

# A polynomial is least reliable at the ends of its interval, so with t from -1 to 1, its weight is (1 - t^2)^TAPER.
TAPER = 0.75


class Resolution(NamedTuple):
    """How finely a region is fitted. `cells` and `degree` stand for the paper's 2^J* and r*."""

    cells: int  # the number of the shortest intervals on an axis
    bins: int  # the number of the histogram's bins on an axis, a multiple of `cells`
    shifts: int  # the grids are shifted by multiples of 1 / shifts; an odd number spreads them evenly at every scale
    degree: int  # the highest degree along an axis


class Intervals(NamedTuple):
    """The intervals in order of length, so the whole axis is last.

    `basis` and `squares` take a histogram to sums for each (k, interval). The other two matrices go back to the bins.
    """

    length: Floats  # as a share of the axis
    halves: Ints  # (cuts, 2); those of interval i are halves[start[i]:start[i + 1]]
    start: Ints
    basis: sparse.csr_array  # Phi_k
    squares: sparse.csr_array  # Phi_k^2
    taper: sparse.csr_array  # has one column for each interval, and none for k
    tapered_basis: sparse.csr_array  # Phi_k times the taper

    @property
    def terms(self) -> int:
        """The number of polynomials on an interval."""
        return self.basis.shape[0] // len(self.length)


@cache  # There are only a dozen resolutions, and the largest takes a good part of a second to build.
def shifted_intervals(resolution: Resolution) -> Intervals:
    """The intervals of all the shifted grids of one axis."""
    cells, bins, _, degree = resolution
    cuts = _cuts(resolution)
    ends = sorted(cuts, key=lambda interval: (interval[1] - interval[0], interval[0]))
    number = {interval: i for i, interval in enumerate(ends)}
    halves = np.array([(number[a, c], number[c, b]) for a, b in ends for c in cuts[a, b]])
    start = np.cumsum([0, *(len(cuts[interval]) for interval in ends)])

    # Each row of the sparse matrices covers the run of bins in one interval.
    spans = np.array(ends) * (bins // cells)
    polynomials = cache(_polynomials)  # Many intervals have the same length.
    basis = np.hstack([polynomials(b - a, degree) for a, b in spans]) * np.sqrt(bins)
    taper = np.hstack([_taper(b - a, is_first=a == 0, is_last=b == bins) for a, b in spans])
    columns = np.hstack([np.arange(a, b, dtype=np.int32) for a, b in spans])
    offsets = np.append(0, np.diff(spans)).cumsum(dtype=np.int32)

    def matrix(rows: Floats) -> sparse.csr_array:
        return sparse.vstack([sparse.csr_array((row, columns, offsets)) for row in rows.astype(np.float32)])

    return Intervals(
        length=np.diff(spans)[:, 0] / bins,
        halves=halves,
        start=start,
        basis=matrix(basis),
        squares=matrix(basis**2),
        taper=matrix(taper[None]).T.tocsr(),
        tapered_basis=matrix(basis * taper).T.tocsr(),
    )


def _cuts(resolution: Resolution) -> dict[tuple[int, int], list[int]]:
    """Where each interval is cut, counted in cells: the whole axis once for each shift, and any other just once."""
    cells = resolution.cells
    shifts = min(resolution.shifts, cells)
    cuts = {(0, cells): [round(cells * i / shifts) for i in range(1, shifts)]}
    waiting = [(0, cells)]
    while waiting:
        low, high = waiting.pop()
        halves = [half for cut in cuts[low, high] for half in ((low, cut), (cut, high))]
        new_halves = [half for half in halves if half not in cuts]
        for a, b in new_halves:
            waiting.append((a, b))
            if b - a == 1:
                cuts[a, b] = []
                continue
            # The half that is farther from the end of the axis has not been cut short. Its length is the largest power
            # of two below that of the interval.
            full_half = 2 ** ((b - a - 1).bit_length() - 1)
            cuts[a, b] = [b - full_half if a == 0 else a + full_half]
    return cuts


def _middles(bins: int) -> Floats:
    """The middles of equal bins on [-1, 1]."""
    return (2 * np.arange(bins) + 1) / bins - 1


def _polynomials(bins: int, degree: int) -> Floats:
    """Row k: the polynomial of degree k that is orthonormal over these bins, or zeros if they are too few."""
    rows = np.zeros((degree + 1, bins))
    rows[:bins] = np.linalg.qr(legvander(_middles(bins), min(degree, bins - 1)))[0].T
    return rows


def _taper(bins: int, is_first: bool, is_last: bool) -> Floats:
    """The taper on an interval's bins. It stays 1 towards an end of the axis, where no other interval takes over."""
    t = _middles(bins).clip(0 if is_first else -1, 0 if is_last else 1)
    return (1 - t**2) ** TAPER
