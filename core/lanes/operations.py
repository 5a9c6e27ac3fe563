"""The operations on lanes, written in NumPy, where lanes are an array of LANES floats.

An index is a tuple with one integer for each axis of an array of float64, whose last axis must be contiguous. Compiled
code does not check an index.
"""

import math

import numpy as np

from core.arrays import Floats

# Eight floats fill a cache line, and the widest vector registers. LLVM splits the work for a processor with less.
LANES = 8

Lanes = Floats
Index = tuple[int, ...]


def aligned_empty(*shape: int) -> Floats:
    """`np.empty`, starting at a cache line. Lanes that straddle two lines take twice as long to store.

    This is the one function here that is for use outside kernels.
    """
    size = math.prod(shape)
    padded = np.empty(size + LANES)
    start = -(padded.ctypes.data // padded.itemsize) % LANES
    return padded[start : start + size].reshape(shape)


def broadcast(number: float) -> Lanes:
    """The number in every lane."""
    return np.full(LANES, float(number))


def load(array: Floats, index: Index) -> Lanes:
    """array[index] and the entries that follow it along the last axis."""
    return _run(array, index, LANES).copy()


def store(array: Floats, index: Index, lanes: Lanes) -> None:
    """Write the lanes to array[index] and the entries that follow it."""
    _run(array, index, LANES)[:] = lanes


def load_masked(array: Floats, index: Index, count: int) -> Lanes:
    """As `load`, for a walk along a row of which `count` entries are left. Any lanes past those are zero."""
    entries = _run(array, index, count)
    return np.append(entries, np.zeros(LANES - len(entries)))


def store_masked(array: Floats, index: Index, lanes: Lanes, count: int) -> None:
    """As `store`, for a walk along a row of which `count` entries are left. Any lanes past those are not written."""
    _run(array, index, count)[:] = lanes[:count]


def load_rows(array: Floats, index: Index) -> tuple[Lanes, ...]:
    """The square block of LANES rows whose first entry is array[index]. Past the last row, that row repeats."""
    *outer, first_row, column = index
    last_row = array.shape[-2] - 1
    return tuple(load(array, (*outer, min(first_row + i, last_row), column)) for i in range(LANES))


def transposed(rows: tuple[Lanes, ...]) -> tuple[Lanes, ...]:
    """The columns of a square block."""
    return tuple(np.array(rows).T)


def dot(array: Floats, index: Index, rows: tuple[Lanes, ...]) -> Lanes:
    """The row vector `load(array, index)` times a square block."""
    return load(array, index) @ np.array(rows)


def ceil(lanes: Lanes) -> Lanes:
    return np.ceil(lanes)


def maximum(a: Lanes, b: Lanes) -> Lanes:
    return np.maximum(a, b)


def if_less(a: Lanes, b: Lanes, then: Lanes, otherwise: Lanes) -> Lanes:
    """`then if a < b else otherwise`, lane by lane."""
    return np.where(a < b, then, otherwise)


def integer_at(lanes: Lanes, lane: int) -> int:
    """One lane, as an integer."""
    return int(lanes[lane])


def prefetch(array: Floats, index: Index) -> None:
    """A hint that array[index] will soon be read, so that the processor can fetch it. The entry need not exist."""


def _run(array: Floats, index: Index, count: int) -> Floats:
    """A view of `count` entries from array[index] on, but of no more than LANES."""
    *outer, first = index
    row = array[tuple(outer)]
    return row[first : first + min(count, LANES)]
