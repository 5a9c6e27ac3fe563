"""From the points of a strip to the raw moments of its finest cells.

Each point adds an outer product of two vectors to its cell's matrix of raw moments. The first, `leading`, holds the
products of Q_j over the leading axes, times the point's weight. The second, `last`, holds Q_j along the last axis.
These vectors are computed for a block of points at a time, with one point in each column and so in each lane.
"""

from numba.extending import register_jitable

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.estimation.tabulation.plan import Plan
from core.estimation.tabulation.strips import Strips
from core.lanes import (
    LANES,
    Lanes,
    aligned_empty,
    broadcast,
    ceil,
    integer_at,
    load,
    load_masked,
    load_rows,
    maximum,
    prefetch,
    store,
    transposed,
)
from core.legendre import BONNET

# A block has this many points, so that its vectors stay in the processor's fastest cache.
BLOCK = 128


def sum_strip(plan: Plan, strips: Strips, strip: int) -> Floats:
    """The matrices of raw moments for all the rectangles of a strip. Only those of the finest cells are filled in."""
    rows, columns = plan.matrix_shape
    raw = aligned_empty(plan.strip_size, rows, columns)
    raw[plan.first_finest_cell :] = 0

    scratch = aligned_empty(rows + columns + 1, BLOCK + LANES)
    scratch[:] = 0
    leading = scratch[:rows]
    last = scratch[rows:-1]
    cells = scratch[-1]

    # The kernel counts a point's intervals from the corner of the cube, so the strips before this one are taken off.
    earlier_intervals = strip * 2 ** plan.inner_depth[0]
    origin = plan.first_finest_cell - earlier_intervals * plan.slab_size
    starts = strips.start[strip]
    stops = strips.start[strip + 1]
    _add_points(strips.chunks, starts, stops, plan.axes, origin, leading, last, cells, raw)
    return raw


@kernel
def _add_points(
    chunks: Floats,
    starts: Ints,
    stops: Ints,
    axes: Ints,
    origin: int,
    leading: Floats,
    last: Floats,
    cells: Floats,
    raw: Floats,
) -> None:
    """Add the points in the columns starts[c]:stops[c] of each chunk c to the `raw` moments.

    `axes` is `Plan.axes`. The number of a point's cell is `origin`, plus its interval times the stride for each axis.
    `leading`, `last` and `cells` are room for a block's two vectors and the numbers of its cells.
    """
    d = len(axes)
    has_weights = chunks.shape[1] > d
    for c in range(len(chunks)):
        next_chunk = min(c + 1, len(chunks) - 1)
        for first in range(starts[c], stops[c], BLOCK):
            size = min(BLOCK, stops[c] - first)
            for i in range(0, size, LANES):
                weight = load_masked(chunks, (c, d, first + i), size - i) if has_weights else broadcast(1)
                store(leading, (0, i), weight)
                store(last, (0, i), broadcast(1))
                store(cells, (i,), broadcast(origin))
            store(last, (0, size), broadcast(0))  # The lanes past the block's end must add nothing.

            leading_rows = 1
            for axis in range(d):
                degree = axes[axis, 0]
                intervals = axes[axis, 1]
                stride = axes[axis, 2]
                products = leading if axis < d - 1 else last
                filled_rows = leading_rows if axis < d - 1 else 1
                for i in range(0, size, LANES):
                    # The strip goes on in the next chunk, too far away for the processor to guess.
                    prefetch(chunks, (next_chunk, axis, starts[next_chunk] + i))
                    x = load_masked(chunks, (c, axis, first + i), size - i) * intervals
                    interval = maximum(ceil(x) - 1, broadcast(0))  # Intervals are closed on the right.
                    store(cells, (i,), load(cells, (i,)) + interval * stride)
                    t = 2 * (x - interval) - 1
                    _multiply_by_legendre(products, filled_rows, i, t, degree)
                leading_rows *= degree + 1

            store(cells, (size,), broadcast(0))  # The lanes past the end must not point outside the strip either.
            _add_outer_products(leading, last, cells, size, raw)


@register_jitable
def _multiply_by_legendre(products: Floats, rows: int, i: int, t: Lanes, degree: int) -> None:
    """Replace each of the first `rows` by its multiples by Q_0(t) to Q_degree(t), in the LANES columns from i on."""
    for row in range(rows - 1, -1, -1):
        previous = broadcast(0)
        current = load(products, (row, i))
        for k in range(degree + 1):
            store(products, (row * (degree + 1) + k, i), current)
            previous, current = current, BONNET[k, 0] * t * current - BONNET[k, 1] * previous


@register_jitable
def _add_outer_products(leading: Floats, last: Floats, cells: Floats, size: int, raw: Floats) -> None:
    """For each of the first `size` points p, add the outer product of leading[:, p] and last[:, p] to raw[cells[p]]."""
    for j in range(0, len(last), LANES):
        for i in range(0, size, LANES):
            cell = load(cells, (i,))
            last_by_point = transposed(load_rows(last, (j, i)))
            for row in range(len(leading)):
                for lane in range(LANES):
                    entry = (integer_at(cell, lane), row, j)
                    store(raw, entry, load(raw, entry) + leading[row, i + lane] * last_by_point[lane])
