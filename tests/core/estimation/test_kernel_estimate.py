import itertools

import numpy as np
import pytest
from scipy.stats import norm

from core.densities import GALLERY
from core.estimation.kernel_estimate import best_kernel_estimate, cross_validated_kernel_estimate

MIDDLES = (np.arange(128) + 0.5) / 128


def by_summing(points, bandwidths, axes):
    """The reflected estimate from its definition."""
    factors = [
        sum(norm.pdf(x[:, None], 2 * k + sign * column, h) for k in (-1, 0, 1) for sign in (-1, 1))
        for x, column, h in zip(axes, points.T, bandwidths, strict=True)
    ]
    letters = "abc"[: len(axes)]
    return np.einsum(",".join(f"{letter}i" for letter in letters) + f"->{letters}", *factors, optimize=True) / len(
        points
    )


@pytest.mark.parametrize("d", [1, 2, 3])
def test_it_is_the_sum_of_reflected_kernels(d):
    points = np.random.default_rng(d).beta(1, 2, (500, d))
    estimate, axes = cross_validated_kernel_estimate(points), [np.linspace(0, 1, 9 + a) for a in range(d)]
    expected = by_summing(points, estimate.bandwidths, axes)
    assert estimate.grid(*axes) == pytest.approx(expected, abs=0.01 * expected.max())
    assert not estimate.grid(*[[-0.1, 1.1]] * d).any()


def test_no_other_bandwidths_beat_the_best_and_cross_validation_comes_close():
    density = GALLERY["landscape"]
    points, truth = density.sample(1000, 0), density.grid(MIDDLES, MIDDLES)

    def error(bandwidths):
        return ((by_summing(points, bandwidths, [MIDDLES] * 2) - truth) ** 2).mean()

    best = np.array(best_kernel_estimate(points, density.grid).bandwidths)
    others = [error(best * factors) for factors in itertools.product([0.5, 0.9, 1.1, 2], repeat=2)]
    assert error(best) <= min(others)
    assert error(cross_validated_kernel_estimate(points).bandwidths) < 1.3 * error(best)


@pytest.mark.parametrize(
    ("points", "message"),
    [([[0.5, 2], [0, 0]], "unit cube"), ([[0.5, np.nan], [0, 0]], "Point 0 .* NaN"), (np.zeros((9, 4)), "at most 3")],
)
def test_bad_points(points, message):
    with pytest.raises(ValueError, match=message):
        cross_validated_kernel_estimate(points)
