from itertools import product

import numpy as np
import pytest

from core import PiecewisePolynomial
from core.partition import Partition
from tests.core.reference import cells_of, halves, phi, up_to


def random_function(d, seed):
    rng = np.random.default_rng(seed)
    cells = [((0, 0),) * d]
    for _ in range(12):
        cells += halves(cells.pop(rng.integers(len(cells))), rng.integers(d))
    depth, index = np.moveaxis(np.array(cells), -1, 0)
    degree = rng.integers(0, 4, d)
    return PiecewisePolynomial(
        Partition(depth, index), np.tile(degree, (len(cells), 1)), rng.normal(size=(len(cells), *degree + 1))
    )


@pytest.mark.parametrize(("d", "seed"), list(product([1, 2, 3, 4], range(2))))
def test_points_and_grids_agree_with_the_basis(d, seed):
    function, rng = random_function(d, seed), np.random.default_rng(seed)
    axes = [rng.permutation([-0.1, 0, 0.25, 0.5, 1, 1.1, *rng.random(a + 1)]) for a in range(d)]
    points = np.array(list(product(*axes)))
    expected = sum(
        function.coefficients[(number, *k)] * phi(cell, k, points)
        for number, (cell, degree) in enumerate(cells_of(function).items())
        for k in up_to(degree)
    )
    np.testing.assert_allclose(function(points), expected, atol=1e-10)
    np.testing.assert_allclose(function.grid(*axes), expected.reshape([len(a) for a in axes]), atol=1e-10)


def test_empty_input_gives_empty_output():
    function = random_function(2, 0)
    assert function(np.empty((0, 2))).shape == (0,)
    assert function.grid([], [0.5]).shape == (0, 1)


def test_bad_input_is_named():
    function = random_function(2, 0)
    with pytest.raises(ValueError, match=r"shape \(n, 2\)"):
        function([0.1, 0.2, 0.3])
    with pytest.raises(ValueError, match="NaN"):
        function([[0.1, np.nan]])
    with pytest.raises(ValueError, match="2 one-dimensional arrays"):
        function.grid([0.5])


def test_overlapping_cells_have_no_tree():
    with pytest.raises(ValueError, match="not a partition"):
        Partition(np.array([[1, 0], [0, 1]]), np.zeros((2, 2), int)).locate(np.zeros((1, 2)))
