import numpy as np
import pytest

import core
from core.slices import sliced

POINTS = np.random.default_rng(0).beta([2, 5, 1], [5, 2, 3], (5000, 3))


@pytest.mark.parametrize("axis", range(3))
@pytest.mark.parametrize("place", [0, 0.25, 0.3, 0.5, 1])
def test_a_slice_has_the_values_of_the_whole_even_on_a_cut(axis, place):
    whole = core.select(POINTS, max_degree=(1, 2, 3), max_depth=3).estimate
    part = sliced(whole, axis, place)
    points = np.random.default_rng(1).random((500, 2))
    np.testing.assert_allclose(part(points), whole(np.insert(points, axis, place, axis=1)), atol=1e-10)
    assert part.partition.volume.sum() == 1
