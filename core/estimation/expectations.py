"""The expectations of Phi_{K,k} and of Phi_{K,k}^2 under a known density s, by quadrature.

The density is given by its `values` on the product of one composite Gauss rule for each axis. Phi_{K,k} is a product
over the axes too, so each integral is taken along one axis after another.
"""

from collections.abc import Sequence

import numpy as np
import scipy

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.composite_gauss import Bands, CompositeGauss
from core.estimation.degrees import degrees_up_to
from core.estimation.rectangles import cells_of, count
from core.indices import ranges
from core.piecewise import PiecewisePolynomial


def on_every_rectangle(
    rules: Sequence[CompositeGauss], values: Floats, degree: tuple[int, ...], depth: tuple[int, ...], power: int
) -> Floats:
    """E[Phi_{K,k}^power] for every rectangle within J* and every k <= r*, laid out as the tables of `Moments` are."""
    table = values
    shape = []
    for rule, r, j in zip(rules, degree, depth, strict=True):
        intervals = cells_of(np.arange(count((j,))), (j,))
        bands = rule.weights_for(intervals.lower[:, 0], intervals.upper[:, 0], r, power)
        _, nodes = ranges(bands.first_node, np.diff(bands.start))
        matrix = scipy.sparse.vstack([scipy.sparse.csr_array((row, nodes, bands.start)) for row in bands.weights])
        # This integrates out the first axis that is left, and puts its (k, interval) last.
        table = (matrix @ table.reshape(len(rule.nodes), -1)).T
        shape += [r + 1, len(intervals)]
    # From the axes (k_1, interval_1, ..., k_d, interval_d) to (k_1, ..., k_d, interval_1, ..., interval_d).
    table = table.reshape(shape).transpose(*range(0, len(shape), 2), *range(1, len(shape), 2))
    return np.ascontiguousarray(table.reshape(-1, count(depth)))


def on_cells_of(rules: Sequence[CompositeGauss], values: Floats, model: PiecewisePolynomial, power: int) -> Floats:
    """E[Phi_{K,k}^power] for the model's cells and degrees, laid out as its coefficients are."""
    if model.degrees.shape[1] != len(rules):
        raise ValueError(f"The estimate has {model.degrees.shape[1]} axes and the density {len(rules)}.")
    degree = tuple(size - 1 for size in model.coefficients.shape[1:])
    # Many cells share an interval along an axis, so weights are made only for the distinct intervals.
    interval_of_cell = np.empty(model.degrees.shape, np.int64)
    bands = []
    for axis, rule in enumerate(rules):
        interval_id = 2 ** model.partition.depth[:, axis] + model.partition.index[:, axis]
        _, examples, interval_of_cell[:, axis] = np.unique(interval_id, return_index=True, return_inverse=True)
        bands.append(rule.weights_for(model.lower[examples, axis], model.upper[examples, axis], degree[axis], power))

    out = np.zeros(model.coefficients.shape)
    _integrate_on_cells(
        values.reshape(-1),
        np.array(values.shape),
        tuple(bands),
        interval_of_cell,
        np.ascontiguousarray(model.degrees, np.int64),
        degrees_up_to(degree),
        out.reshape(len(out), -1),
    )
    return out


@kernel
def _integrate_on_cells(
    values: Floats, shape: Ints, bands: Sequence[Bands], interval_of_cell: Ints, degrees: Ints, terms: Ints, out: Floats
) -> None:
    """Add the integral for each cell and each term within its `degrees` to out[cell, term].

    `values` is the flattened density on a mesh of this `shape`. `bands` has the weights for each axis, and
    `interval_of_cell` says which of them are a cell's. `terms` lists every k, one a row.

    A cell's nodes form lines along the last axis. The lines are first added up with the weights of the other axes. That
    one sum then serves every degree along the last axis.
    """
    last = len(shape) - 1
    terms_on_last_axis = terms[-1, -1] + 1
    # Along each axis, a cell has `size` nodes from `first_node` on, and their weights begin at `start`.
    start, first_node, size = np.empty((3, len(shape)), np.int64)
    sum_of_lines = np.empty(shape[last])
    for cell in range(len(out)):
        lines = 1
        for axis in range(last + 1):
            interval = interval_of_cell[cell, axis]
            start[axis] = bands[axis].start[interval]
            first_node[axis] = bands[axis].first_node[interval]
            size[axis] = bands[axis].start[interval + 1] - start[axis]
            if axis < last:
                lines *= size[axis]

        for term in range(0, len(terms), terms_on_last_axis):
            is_kept = True
            for axis in range(last):
                is_kept &= terms[term, axis] <= degrees[cell, axis]
            if not is_kept:
                continue

            sum_of_lines[: size[last]] = 0.0
            for line_number in range(lines):
                # The digits of the line's number are its nodes along the other axes.
                digits = line_number
                offset = first_node[last]
                stride = shape[last]
                weight = 1.0
                for axis in range(last - 1, -1, -1):
                    node = digits % size[axis]
                    digits //= size[axis]
                    offset += (first_node[axis] + node) * stride
                    stride *= shape[axis]
                    weight *= bands[axis].weights[terms[term, axis], start[axis] + node]
                line = values[offset:]
                for i in range(size[last]):
                    sum_of_lines[i] += weight * line[i]

            for k in range(degrees[cell, last] + 1):
                weights = bands[last].weights[k, start[last] :]
                for i in range(size[last]):
                    out[cell, term + k] += weights[i] * sum_of_lines[i]
