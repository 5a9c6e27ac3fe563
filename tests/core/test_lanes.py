"""Each operation on lanes, both as machine code and as the NumPy that runs with NUMBA_DISABLE_JIT=1."""

from functools import cache

import numba
import numpy as np
import pytest

from core.lanes import (
    LANES,
    aligned_empty,
    broadcast,
    ceil,
    dot,
    if_less,
    integer_at,
    load,
    load_masked,
    load_rows,
    maximum,
    prefetch,
    store,
    store_masked,
    transposed,
)


@pytest.fixture(params=[cache(numba.njit), lambda function: function], ids=["compiled", "plain"])
def as_kernel(request):
    return request.param


def test_arithmetic_is_numpys(as_kernel):
    @as_kernel
    def compute(x, out):
        a, b = load(x, (0, 0)), load(x, (1, 0))
        store(out, (0, 0), 2 * a - b * a + 0.5)
        store(out, (1, 0), maximum(ceil(a), abs(b)))
        store(out, (2, 0), if_less(a, b, b, broadcast(7)))
        return integer_at(a, 5)

    x, out = np.random.default_rng(0).normal(0, 9, (2, LANES)), np.empty((3, LANES))
    a, b = x
    assert compute(x, out) == int(a[5])
    np.testing.assert_allclose(out, [2 * a - b * a + 0.5, np.maximum(np.ceil(a), np.abs(b)), np.where(a < b, b, 7)])


def test_columns_repeat_the_last_row(as_kernel):
    @as_kernel
    def transpose(matrix, first, out):
        for lane, column in enumerate(transposed(load_rows(matrix, (first, 2)))):
            store(out, (lane, 0), column)

    matrix, out = np.arange(12.0 * 10).reshape(12, 10), np.empty((LANES, LANES))
    for first in 1, 9:
        transpose(matrix, first, out)
        np.testing.assert_array_equal(out, matrix[np.minimum(first + np.arange(LANES), 11), 2:].T)


def test_a_row_times_a_matrix_of_a_stack(as_kernel):
    @as_kernel
    def multiply(row, stack, out):
        prefetch(stack, (10**9, 0, 0))
        store(out, (0,), dot(row, (1,), load_rows(stack, (1, 0, 0))))

    rng, out = np.random.default_rng(0), np.empty(LANES)
    row, stack = rng.random(LANES + 1), rng.random((2, LANES, LANES))
    multiply(row, stack, out)
    np.testing.assert_allclose(out, row[1:] @ stack[1])


def copy(source, read, written, out):
    store_masked(out, (1,), load_masked(source, (0,), read), written)


@pytest.mark.parametrize(("read", "written"), [(0, 0), (3, 5), (8, 8), (100, 100)])
def test_nothing_past_the_count_is_read_or_written(read, written, as_kernel):
    out, lane = np.full(LANES + 2, -1.0), np.arange(LANES)
    as_kernel(copy)(lane + 1.0, read, written, out)
    assert out.tolist() == [-1, *np.where(lane < written, (lane + 1) * (lane < read), -1), -1]


@pytest.mark.parametrize("shape", [(1,), (3, 8), (5, 7, 16)])
def test_aligned_room_starts_at_a_cache_line(shape):
    room = aligned_empty(*shape)
    assert (room.shape, room.ctypes.data % 64) == (shape, 0)
