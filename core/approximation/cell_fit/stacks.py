"""Small matrices applied along the axes of many small arrays at once.

A *stack* holds `count` arrays of shape (n_1, ..., n_d), each flattened into one column. So it has the shape
(n_1 * ... * n_d, count). The long axis comes last so that the innermost loops vectorise.

NumPy's own products and sums are avoided, because their rounding depends on the size of the stack. A cell's error must
not depend on which other cells were fitted with it, or a short run would not be the beginning of a longer one.
"""

from collections.abc import Sequence
from math import prod

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel


def multiply_along(matrix: Floats, stack: Floats, before: int) -> Floats:
    """Apply a matrix along one axis of each array in the stack, which turns that axis's length from n into k.

    `matrix` has the shape (k, n), or (k, n, count) if each column has a matrix of its own. The axis is named by
    `before`, the product of the lengths of the axes that come before it.
    """
    k, n = matrix.shape[:2]
    count = stack.shape[1]
    out = np.empty((len(stack) // n * k, count))
    if matrix.ndim == 2:
        _multiply_by_one(matrix, stack.reshape(before, n, -1), out.reshape(before, k, -1))
    else:
        _multiply_each_by_its_own(matrix, stack.reshape(before, n, -1, count), out.reshape(before, k, -1, count))
    return out


def multiply_along_all(matrices: Sequence[Floats], stack: Floats) -> Floats:
    """Apply matrices[l] along axis l, for every axis. That is the product with their Kronecker product."""
    sizes = [matrix.shape[1] for matrix in matrices]
    # The first axis has the longest inner loops and so the fastest, so it is done while the stack is at its largest.
    is_shrinking = len(matrices[0]) <= sizes[0]
    axes = range(len(sizes))
    for axis in axes if is_shrinking else reversed(axes):
        stack = multiply_along(matrices[axis], stack, prod(sizes[:axis]))
        sizes[axis] = len(matrices[axis])
    return stack


def column_sums(stack: Floats) -> Floats:
    """`stack.sum(axis=0)`, added up in the same order whatever the number of columns."""
    return multiply_along(np.ones((1, len(stack))), stack, 1)[0]


def sum_by_group(group: Ints, stack: Floats, groups: int) -> Floats:
    """Column i of the result is the sum of the stack's columns j for which group[j] is i."""
    out = np.zeros((len(stack), groups))
    _sum_by_group(group, stack, out)
    return out


@kernel
def _multiply_by_one(matrix: Floats, source: Floats, out: Floats) -> None:
    """out[a, k, j] = sum_i matrix[k, i] source[a, i, j]."""
    for a in range(len(source)):
        for k in range(len(matrix)):
            for j in range(out.shape[2]):
                out[a, k, j] = 0.0
            for i in range(matrix.shape[1]):
                weight = matrix[k, i]
                if weight != 0.0:
                    for j in range(out.shape[2]):
                        out[a, k, j] += weight * source[a, i, j]


@kernel
def _multiply_each_by_its_own(matrix: Floats, source: Floats, out: Floats) -> None:
    """out[a, k, b, j] = sum_i matrix[k, i, j] source[a, i, b, j], where j is the column of the stack."""
    for a in range(len(source)):
        for k in range(len(matrix)):
            for b in range(out.shape[2]):
                for j in range(out.shape[3]):
                    out[a, k, b, j] = 0.0
                for i in range(matrix.shape[1]):
                    for j in range(out.shape[3]):
                        out[a, k, b, j] += matrix[k, i, j] * source[a, i, b, j]


@kernel
def _sum_by_group(group: Ints, stack: Floats, out: Floats) -> None:
    """Add column j of `stack` to column group[j] of `out`, by Kahan's compensated summation.

    Over thousands of panels, the rounding of a plain sum would pass for an error of approximation.
    """
    lost = np.zeros(out.shape)
    for j, i in enumerate(group):
        for k in range(len(stack)):
            term = stack[k, j] + lost[k, i]
            total = out[k, i] + term
            lost[k, i] = term - (total - out[k, i])
            out[k, i] = total
