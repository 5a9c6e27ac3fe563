"""The walk over the binary tree of the first axis's intervals, in which each interval's slab is made and recorded.

The intervals are numbered as in `core.estimation.rectangles`, so node v has the halves 2 v + 1 and 2 v + 2. A slab is
merged from those of its halves, which can then be forgotten. So only a few slabs are in memory at any time.
"""

from functools import partial

from core.arrays import Floats
from core.compiled import THREADS, in_parallel
from core.estimation.tabulation.merging import merge
from core.estimation.tabulation.plan import Plan
from core.estimation.tabulation.recording import Table
from core.estimation.tabulation.strips import Strips, sort_into_strips
from core.estimation.tabulation.summing import sum_strip
from core.lanes import aligned_empty


def filled_table(plan: Plan, points: Floats, weights: Floats | None) -> Table:
    """The table of the (n, d) points, which must lie in the unit cube."""
    strips = sort_into_strips(points, weights, plan.strip_depth)
    table = Table(plan, float(len(points) if weights is None else weights.sum()))

    # Each branch is one job. Above the branches, the work goes up a level at a time, since nested parallel calls would
    # set more threads to work than there are cores.
    slabs = in_parallel(partial(_record_branch, plan, strips, table), _nodes_at(plan.branch_depth))
    for depth in reversed(range(plan.branch_depth)):
        jobs = zip(_nodes_at(depth), slabs[::2], slabs[1::2], strict=True)
        slabs = in_parallel(lambda job: _record_parent(plan, table, *job), jobs)
    return table


def working_bytes(plan: Plan) -> int:
    """The most memory that the walk takes, besides the table and the sorted copy of the points."""
    # A finished branch keeps its slab, and each thread keeps one for each level that it has gone down.
    branches = 2**plan.branch_depth
    levels = plan.strip_depth - plan.branch_depth
    held_at_once = branches + min(THREADS, branches) * levels
    return held_at_once * plan.strip_bytes + plan.nbytes


def _nodes_at(depth: int) -> range:
    return range(2**depth - 1, 2 ** (depth + 1) - 1)


def _record_branch(plan: Plan, strips: Strips, table: Table, node: int) -> Floats:
    """Record an interval and all those within it, depth first, and return the raw moments of its slab."""
    strip_nodes = _nodes_at(plan.strip_depth)
    if node in strip_nodes:
        return _record_strip(plan, table, node, sum_strip(plan, strips, node - strip_nodes.start))
    lower = _record_branch(plan, strips, table, 2 * node + 1)
    upper = _record_branch(plan, strips, table, 2 * node + 2)
    return _record_parent(plan, table, node, lower, upper)


def _record_strip(plan: Plan, table: Table, node: int, raw: Floats) -> Floats:
    """Record a strip, from the raw moments of its finest cells, and return its slab."""
    for axis in reversed(range(len(plan.depth))):
        merge(plan, axis, plan.families[axis], raw, raw)
    table.record(node, raw)
    if len(raw) == plan.slab_size:
        return raw
    # A view would keep the whole strip alive, and the next strip could not reuse its memory.
    slab = aligned_empty(plan.slab_size, *plan.matrix_shape)
    slab[:] = raw[: plan.slab_size]
    return slab


def _record_parent(plan: Plan, table: Table, node: int, lower: Floats, upper: Floats) -> Floats:
    """Record an interval from the slabs of its halves, and return its own slab, which overwrites the lower one."""
    merge(plan, 0, plan.slab_families, lower, upper)
    table.record(node, lower)
    return lower
