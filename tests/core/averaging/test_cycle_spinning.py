import itertools
from functools import cache

import numpy as np
import pytest
from numpy.polynomial.legendre import Legendre
from scipy.linalg import expm

from core import select
from core.averaging.candidates import cycle_spinning, degrees, partitions
from core.averaging.candidates.intervals import TAPER, Resolution
from core.averaging.estimate import average
from core.averaging.interpolation import heights_at_nodes, nodes
from core.averaging.sample import Histogram
from core.averaging.smoothing import leverage
from core.binning import count_in_bins
from core.densities import GALLERY
from core.estimation.kernel_estimate import best_kernel_estimate
from core.estimation.oracle import Truth


def slow_average(counts, resolution):
    """The average by recursion over rectangles, with each polynomial fitted by least squares."""
    n, d, (cells, bins, shift_count, degree) = counts.sum(), counts.ndim, resolution
    orders = list(itertools.product(range(degree + 1), repeat=d))

    def side(low, high):
        """The basis and the taper on the bins of a whole axis."""
        t = ((np.arange(bins) + 0.5) * cells / bins - low) / (high - low) * 2 - 1
        inside, basis = abs(t) < 1, []
        for k in range(degree + 1):
            phi = Legendre.basis(k)(t) * inside
            phi = phi - sum(before * (before * phi).mean() for before in basis)
            basis.append(phi / np.sqrt((phi**2).mean()))
        t = np.where((t < 0) & (low == 0) | (t > 0) & (high == cells), 0, t)
        return basis, inside * np.abs(1 - t**2) ** TAPER

    def cuts(low, high, shift):
        """The coarsest line of the shifted grid that crosses the interval, for each shift that is still open."""
        if shift is None:
            return [(s, s) for s in (round(cells * i / shift_count) for i in range(1, shift_count))]
        lines = sorted(range(low + 1, high), key=lambda c: (c - shift) & (shift - c))
        return [(c, shift) for c in lines[-1:]]

    @cache
    def solve(box):
        """The rectangle's value, and its weighted sums of estimates and of tapers."""
        bases, tapers = zip(*(side(low, high) for low, high, _ in box), strict=True)
        volume = np.prod([(high - low) / cells for low, high, _ in box])
        phis = np.array([np.prod(np.meshgrid(*map(list.__getitem__, bases, k), indexing="ij"), axis=0) for k in orders])
        mean, variance = (np.tensordot(phis**p, counts, d) / n**p for p in (1, 2))
        variance = (1 - degrees.POOLING) * variance + degrees.POOLING * variance[0]
        noise = variance.mean() + 1 / (volume * n**2)
        keeps = np.array([[all(np.less_equal(k, r)) for k in orders] for r in orders])
        costs = keeps @ (degrees.KAPPA * variance - mean**2) + degrees.DEGREE_PRICE * noise * np.sum(orders, axis=1)
        cost, shares = soft_minimum(costs, noise)
        kept = shares @ keeps
        weight = np.prod(np.meshgrid(*tapers, indexing="ij"), axis=0) * volume / kept.sum()
        choices = [(cost, np.array([weight * np.tensordot(kept * mean, phis, 1), weight]))]
        for a, (low, high, shift) in enumerate(box):
            if lines := cuts(low, high, shift):
                halves = [
                    solve((*box[:a], half, *box[a + 1 :])) for c, s in lines for half in ((low, c, s), (c, high, s))
                ]
                value, sums = (sum(parts) / len(lines) for parts in zip(*halves, strict=True))
                choices.append((value + partitions.CUT_PRICE * d * noise, sums))
        values, sums = map(np.array, zip(*choices, strict=True))
        value, shares = soft_minimum(values, d * noise)
        return value, np.tensordot(shares, sums, 1)

    weighted, total = solve(((0, cells, None),) * d)[1]
    return weighted / total


def soft_minimum(costs, temperature):
    weights = np.exp((costs.min() - costs) / temperature)
    return costs.min() - temperature * np.log(weights.sum()), weights / weights.sum()


@pytest.mark.parametrize(
    ("d", "resolution"), [(1, Resolution(64, 640, 5, 3)), (2, Resolution(5, 15, 3, 2)), (3, Resolution(3, 6, 3, 1))]
)
def test_all_shifts_at_once_agree_with_a_plain_recursion(d, resolution, monkeypatch):
    monkeypatch.setattr(cycle_spinning, "BLOCK", 500)
    rng = np.random.default_rng(d)
    points = np.vstack([rng.beta(2, 4, (600, d)), rng.uniform(0.55, 0.8, (300, d))])
    counts = count_in_bins(points, (resolution.bins,) * d)
    fit = cycle_spinning.average_over_shifts(Histogram(counts, counts), len(points), resolution)
    assert fit.density == pytest.approx(slow_average(counts, resolution), abs=2e-3)


@pytest.mark.parametrize("width", [0.5, 3])
def test_a_blur_leaves_in_place_what_a_reflected_random_walk_does(width):
    steps = np.eye(12, k=1) + np.eye(12, k=-1)
    stays = np.diag(expm(width**2 / 2 * (steps - np.diag(steps.sum(axis=1)))))
    assert leverage(width, 12, 2) == pytest.approx(np.outer(stays, stays))


@pytest.mark.parametrize("place", [0, 1, 4, 7])
def test_joining_the_bins_keeps_the_mass_of_a_spike_anywhere(place):
    means = np.random.default_rng(place).random(8)
    means[place] = 1000
    heights = heights_at_nodes(means)
    assert heights.min() >= 0
    assert np.trapezoid(heights, nodes(8)) == pytest.approx(means.mean())


@pytest.mark.parametrize(("name", "most"), [("bell", 0.5), ("ridge", 0.3), ("offset-steps", 0.5), ("boundary", 0.5)])
def test_it_beats_the_best_kernel_estimate_and_one_partition(name, most):
    density = GALLERY[name]
    points, truth = density.sample(20_000, 7), Truth(density)
    error = truth.error_of(average(points).grid)
    assert error < most * truth.error_of(best_kernel_estimate(points, density.grid).grid)
    assert error < truth.error(select(points).estimate)


@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_it_is_a_density_near_the_truth(d):
    estimate = average(np.random.default_rng(d).beta(2, 1, (2500, d)))
    axes = [np.unique(np.concatenate([patch.hats[a].knots for patch in estimate.patches])) for a in range(d)]
    mass = values = estimate.grid(*axes)
    for knots in axes:
        mass = np.trapezoid(mass, knots, axis=0)
    assert mass == pytest.approx(1, abs=1e-9)
    assert values.min() > 0
    truth = np.prod(np.meshgrid(*(2 * knots for knots in axes)), axis=0)
    assert np.abs(values - truth).mean() < 0.05 * d


def test_the_order_of_points_changes_nothing_and_that_of_axes_only_turns_the_picture():
    points, x = GALLERY["landscape"].sample(1000, 0), np.linspace(0, 1, 50)
    values = average(points).grid(x, x)
    assert np.array_equal(average(points[::-1]).grid(x, x), values)
    assert pytest.approx(values, abs=1e-2) == average(points[:, ::-1]).grid(x, x).T


@pytest.mark.parametrize("points", [[[0, 0], [1, 1]], [[0.5, 0.5]] * 50, [[1, 1]] * 3])
def test_degenerate_samples_still_give_a_density(points):
    estimate = average(points)
    assert all(np.isfinite(patch.heights).all() for patch in estimate.patches)
    assert estimate(np.array(points, float)).min() > 0.5


@pytest.mark.parametrize(
    ("points", "message"), [([[0.5, 2], [0, 0]], "unit cube"), ([0.5], "at least 2"), (np.zeros((9, 5)), "at most 4")]
)
def test_bad_points(points, message):
    with pytest.raises(ValueError, match=message):
        average(points)
