"""The default penalty keeps its promises on a slice of what `benchmarks.calibration` measures."""

from itertools import product

import numpy as np
import pytest

from benchmarks.calibration import CANDIDATES, GRID, errors, geometric_mean
from benchmarks.densities import HELD_OUT
from core import select
from core.estimation.oracle import Truth
from core.estimation.penalty import default_penalty


@pytest.mark.parametrize(("d", "r", "n"), [*product((1, 2, 3), (0, 3), (4, 200)), (2, 5, 20), (2, 1, 3000)])
def test_a_uniform_sample_gets_one_constant_cell_nine_times_in_ten(d, r, n):
    rng = np.random.default_rng(0)
    assert np.mean([select(rng.random((n, d)), max_degree=r).estimate.dimension == 1 for _ in range(500)]) >= 0.9


def test_the_default_is_near_the_best_constants_on_held_out_densities():
    ratios = []
    for number, density in enumerate(HELD_OUT[1][::2] + HELD_OUT[2][::2] + HELD_OUT[3][::2]):
        samples = [density.sample(2000, seed) for seed in range(8)]
        found = errors(Truth(density), samples, number % 6, [default_penalty, *GRID])
        ratios.append(found[0] / found.min())
    assert geometric_mean(np.array(ratios)) <= 1.2


def test_the_default_is_one_of_the_candidates():
    cases = [(4, (0,)), (200, (3, 1)), (10**6, (5, 5, 5))]
    assert any(all(candidate(*case) == default_penalty(*case) for case in cases) for candidate in CANDIDATES)


def test_the_calibration_measures_the_error_of_select():
    density = HELD_OUT[2][0]
    truth, points = Truth(density), density.sample(3000, 0)
    assert errors(truth, [points], 3, [default_penalty]) == pytest.approx([truth.error(select(points).estimate)])
