"""Every known density has unit mass, a sampler that agrees with its pdf, and the smoothness it claims."""

import dataclasses
import math
import re
from functools import reduce

import numpy as np
import pytest
from scipy import stats

from benchmarks.densities import HELD_OUT, TUNING
from core import select
from core.composite_gauss import NODES, CompositeGauss
from core.densities import GALLERY
from core.densities.laws import Beta, Laplace, Normal
from core.densities.shapes import Ellipsoid, gaussian

EVERY = [density for group in (TUNING, HELD_OUT) for densities in group.values() for density in densities]
CURVED = {"disc", "wedge", "ellipses", "slanted-band", "dome", "ball-3d", "ellipsoid-3d", "slab-3d"}
FRACTAL = {"rough-x", "rough-y", "fractal", "wiggles-3d"}


def bin_masses(density, bins):
    """The mass in each of bins^d equal boxes."""
    rules = [CompositeGauss({1: 2**14, 2: 128, 3: 16}[density.d], density.knots(a)) for a in range(density.d)]
    sums = [(np.floor(rule.nodes * bins)[:, None] == np.arange(bins)) * rule.weights[:, None] for rule in rules]
    return reduce(lambda values, s: np.tensordot(values, s, (0, 0)), sums, density.grid(*(r.nodes for r in rules)))


@pytest.mark.parametrize("density", EVERY, ids=lambda density: density.name)
def test_the_mass_is_one_and_the_sampler_agrees_with_the_pdf(density):
    n, bins = 100_000, {1: 128, 2: 16, 3: 4}[density.d]
    masses = bin_masses(density, bins).ravel()
    assert masses.sum() == pytest.approx(1, abs=3e-3 if density.name in CURVED | FRACTAL else 1e-7)
    points = density.sample(n, 1)
    assert points.shape == (n, density.d)
    assert density.pdf(points).min() > 0
    counts, expected = np.histogramdd(points, bins, [(0, 1)] * density.d)[0].ravel(), n * masses
    full = expected > 10
    assert stats.chi2.sf(((counts - expected)[full] ** 2 / expected[full]).sum(), full.sum()) > 1e-4
    assert stats.poisson.sf(counts[~full].sum() - 1, expected[~full].sum()) > 1e-4


def test_the_shapes_match_scipy():
    x = np.linspace(0.01, 0.99, 50)
    assert Normal(0.2, 0.4).pdf(x) == pytest.approx(stats.truncnorm(-0.5, 2, 0.2, 0.4).pdf(x))
    assert Beta(1.5, 3, 0.2, 0.7).pdf(x) == pytest.approx(stats.beta(1.5, 3, 0.2, 0.5).pdf(x))
    assert Laplace(0, 0.25).pdf(x) == pytest.approx(stats.truncexpon(4, scale=0.25).pdf(x))
    mean, sd = np.array([0.5, 0.45, 0.55, 0.5]), np.array([0.03, 0.04, 0.02, 0.05])
    peer = stats.multivariate_normal(mean, np.outer(sd, sd) * (0.4 + 0.6 * np.eye(4)))
    points = peer.rvs(50, random_state=0)
    assert gaussian(mean, sd, 0.4).pdf(points.T) == pytest.approx(peer.pdf(points))
    assert Ellipsoid((0.5,), (0.3,), 1.5).pdf([x]) == pytest.approx(stats.beta(2.5, 2.5, 0.2, 0.6).pdf(x))


def line_error(density, axis, depth):
    """The L2 error of quadratics on 2^depth equal intervals of one axis, along 16 lines."""
    rule, lines = CompositeGauss(2**13, []), (np.arange(16) + 0.37) / 16
    values = density.grid(rule.nodes, lines) if axis == 0 else density.grid(lines, rule.nodes).T
    size = NODES * 2 ** (13 - depth)
    root = np.sqrt(rule.weights[:size, None])
    basis = np.linalg.qr(root * np.vander(rule.nodes[:size] * 2**depth, 3))[0]
    pieces = root * values.reshape(-1, size, len(lines))
    return np.linalg.norm(pieces - basis @ (basis.T @ pieces))


@pytest.mark.parametrize("axis", [0, 1])
@pytest.mark.parametrize("name", GALLERY)
def test_errors_decay_as_the_smoothness_says(name, axis):
    sigma, (coarse, fine) = GALLERY[name].smoothness[axis], (line_error(GALLERY[name], axis, j) for j in (6, 10))
    if fine < 1e-12:
        assert sigma == math.inf
    else:
        assert math.log2(coarse / fine) / 4 == pytest.approx(min(sigma, 3), rel=0.1)


def test_a_sample_is_seeded_and_in_random_order():
    density = GALLERY["landscape"]
    points = density.sample(4000, 3)
    assert np.array_equal(points, density.sample(4000, 3))
    assert not np.array_equal(points, density.sample(4000, 4))
    assert stats.ks_2samp(points[:2000, 0], points[2000:, 0]).pvalue > 0.001
    assert density.sample(0, 0).shape == (0, 2)


@pytest.mark.parametrize("density", GALLERY.values(), ids=GALLERY)
def test_the_grid_is_the_pdf_and_zero_outside_the_cube(density):
    x, y = np.array([-np.inf, -0.1, 0, 0.3, 0.5, 1, 7]), np.array([0, 0.25, 0.6, 1, 1.01])
    values = density.grid(x, y)
    assert values.ravel() == pytest.approx(density.pdf([(a, b) for a in x for b in y]))
    assert values.min() == 0 == values[[0, 1, -1]].max() == values[:, -1].max()


def test_a_density_is_a_frozen_key_with_a_slug():
    assert len(set(EVERY)) == len({density.name for density in EVERY}) == len(EVERY)
    assert all(re.fullmatch("[a-z0-9-]+", name) and s.d == 2 and s.shows for name, s in GALLERY.items())
    with pytest.raises(dataclasses.FrozenInstanceError):
        GALLERY["uniform"].name = "other"


def test_the_held_out_set_is_half_smooth():
    for d, least in (1, 8), (2, 16), (3, 8):
        assert len(HELD_OUT[d]) == 2 * sum(density.smooth for density in HELD_OUT[d]) >= least


def test_the_opening_picture_has_tall_cells_wide_cells_and_several_degrees():
    estimate = select(next(iter(GALLERY.values())).sample(20_000, 0)).estimate
    stretch = np.diff(estimate.partition.depth)
    assert 12 <= len(estimate) <= 40
    assert stretch.min() <= -3
    assert stretch.max() >= 3
    assert len(np.unique(estimate.degrees, axis=0)) >= 5


def test_the_piecewise_polynomial_is_recovered():
    estimate = select(GALLERY["polynomial"].sample(200_000, 0)).estimate
    found = {tuple(upper): tuple(degree) for upper, degree in zip(estimate.upper, estimate.degrees, strict=True)}
    assert found == {(0.5, 1): (2, 1), (1, 0.5): (0, 2), (1, 0.75): (1, 0), (1, 1): (0, 0)}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.pdf([[0.5, np.nan]]), "NaN"),
        (lambda s: s.pdf([0.5, 0.5]), "shape"),
        (lambda s: s.grid([0.5]), "2 one-dimensional"),
        (lambda s: s.sample(-1, 0), "whole numbers"),
        (lambda s: s.sample(10, None), "whole numbers"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(GALLERY["bell"])
