"""Moving each row to a place in the interval that its layer stands for."""

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.data.edges import Bounds, reflected
from core.data.ties.detection import Ties
from core.data.ties.ripples import without_ripple


def dequantise(column: Floats, ties: Ties, places: Floats, heights: Floats, edges: Bounds) -> tuple[Floats, Ints]:
    """Undo the rounding of a column.

    Parameters
    ----------
    column : ndarray of shape (n,)
        The values, in the order of the rows.
    ties : Ties
        What `find_ties` found in them.
    places, heights : ndarray of shape (n,)
        Two numbers in [0, 1) for each row: where it goes in its interval, and how high it lies in its value's bar.
    edges : (float, float)
        The hard edges. What is jittered past one of them is reflected back.

    Returns
    -------
    jittered : ndarray of shape (n,)
        The moved values.
    massed_rows : ndarray of int
        The rows that belong to point masses, which are jittered by the rounding step alone.
    """
    value_index = ties.values.searchsorted(column, "right") - 1
    layer = _layer_of_rows(value_index, heights, ties.layers.first, ties.layers.top)
    left = ties.layers.left[layer]
    right = ties.layers.right[layer]
    jittered = reflected(column + (places * (left + right) - left) / 2, *edges)
    in_point_mass = ties.layers.is_point_mass[layer]
    if ties.rounding:
        jittered[~in_point_mass] = without_ripple(jittered[~in_point_mass], ties.rounding)
    return jittered, np.flatnonzero(in_point_mass)


@kernel
def _layer_of_rows(value_index: Ints, heights: Floats, first: Ints, top: Floats) -> Ints:
    """For each row, the layer of its value's bar in which its height falls."""
    layer = first[value_index]
    for row in range(len(layer)):
        while heights[row] >= top[layer[row]]:
            layer[row] += 1
    return layer
