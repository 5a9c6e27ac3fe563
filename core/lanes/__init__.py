"""Explicit SIMD for kernels: eight floats held as one value, on which the processor works with one instruction.

numba uses such vectors by itself only in long plain loops, and the loops of `select` are short. A value of this kind is
called `Lanes`, and each of its floats is a lane. Lanes can be added, subtracted and multiplied, with each other and
with numbers, and have an `abs`.

Read `operations`, which defines everything else that can be done with them, in plain NumPy. Those definitions are what
runs with NUMBA_DISABLE_JIT=1. `machine_code` tells numba how to compile each of them, and nothing else depends on its
details.
"""

from core.lanes import machine_code  # noqa: F401 (importing it registers the operations with numba)
from core.lanes.operations import (
    LANES,
    Lanes,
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

__all__ = [
    "LANES",
    "Lanes",
    "aligned_empty",
    "broadcast",
    "ceil",
    "dot",
    "if_less",
    "integer_at",
    "load",
    "load_masked",
    "load_rows",
    "maximum",
    "prefetch",
    "store",
    "store_masked",
    "transposed",
]
