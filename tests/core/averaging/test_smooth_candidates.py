"""The ensemble's smooth members, each against an independent implementation."""

import numpy as np
import pytest
from scipy import ndimage, stats
from sklearn.mixture import GaussianMixture

from core.averaging.aggregation import aggregate
from core.averaging.candidates import kernel
from core.averaging.candidates.candidate import Candidate
from core.averaging.candidates.em import Groups, Prior, fit_mixture
from core.averaging.candidates.mesh import Mesh
from core.averaging.candidates.normal_mixture import normal_mixture
from core.averaging.candidates.student import student_law
from core.averaging.sample import WeightedSample
from core.data import Axis

BINS = 96
MIDDLES = (np.arange(BINS) + 0.5) / BINS
CENTRES = np.stack(np.meshgrid(MIDDLES, MIDDLES, indexing="ij"), axis=-1)


def histogram_of(points):
    inside = ((points > 0) & (points < 1)).all(axis=1)
    return WeightedSample.of(points[inside], None).histogram(BINS)


def total_variation(estimate, truth):
    return np.abs(estimate - truth / truth.mean()).mean() / 2


def test_em_without_a_prior_agrees_with_scikit_learn():
    rng = np.random.default_rng(0)
    points = np.vstack([rng.normal(size=(300, 2)) @ [[1, 0.5], [0, 1]], rng.normal([4, -1], 0.6, (200, 2))])
    z = np.column_stack([np.ones(500), points])
    products = np.einsum("ni,nj->nij", z, z)
    start = np.array([products[points[:, 0] < 1].sum(axis=0), products[points[:, 0] >= 1].sum(axis=0)])
    ours = fit_mixture(start, Groups(np.ones(500), products.reshape(500, 9)), Prior(0.0, np.zeros((3, 3))), 200)

    peer = GaussianMixture(2, tol=1e-8, means_init=[[0, 0], [4, -1]], random_state=0).fit(points)
    assert ours.moments[:, 0, 1:] / ours.moments[:, :1, 0] == pytest.approx(peer.means_, abs=0.01)
    assert pytest.approx(peer.predict_proba(points), abs=0.05) == ours.responsibilities.T
    constant = -np.log(500) + 0.5 - np.log(2 * np.pi)
    assert ours.log_likelihood / 500 + constant == pytest.approx(peer.score(points), abs=1e-3)


def test_the_mixture_finds_nine_peaks_that_its_first_splits_gain_nothing_from():
    laws = [stats.multivariate_normal([x, y], 0.045**2) for x in (0.2, 0.5, 0.8) for y in (0.2, 0.5, 0.8)]
    histogram = histogram_of(np.vstack([law.rvs(300, random_state=seed) for seed, law in enumerate(laws)]))
    density = normal_mixture(histogram.sums, Mesh.even(BINS, 2), 4.0).density
    assert total_variation(density, sum(law.pdf(CENTRES) for law in laws)) < 0.08


def test_the_student_law_is_fitted_in_the_units_of_the_data():
    law = stats.multivariate_t([1, -2], [[1, 0.5], [0.5, 2]], df=2)
    axis = Axis("asinh", -200, 200, width=2.0)
    histogram = histogram_of(axis.to_unit(law.rvs(5000, random_state=0)))
    density = student_law(histogram.sums, Mesh.in_data_units(BINS, [axis, axis])).density
    places = axis.from_unit(CENTRES)
    assert total_variation(density, law.pdf(places) / axis.jacobian(places).prod(axis=-1)) < 0.03


def test_a_light_tail_gets_no_student_law():
    histogram = histogram_of(np.random.default_rng(0).normal(0.5, 0.1, (2000, 2)))
    assert student_law(histogram.sums, Mesh.even(BINS, 2)) is None


def test_the_bias_correction_agrees_with_a_direct_filter(monkeypatch):
    monkeypatch.setattr(kernel, "FEW_NEIGHBOURS", 1e-9)
    monkeypatch.setattr(kernel, "_bandwidths", lambda _: [np.array([7.0, 9.0])])
    histogram = histogram_of(np.random.default_rng(0).beta(2, 3, (3000, 2)))
    expected = np.ones((BINS, BINS))
    for _ in range(1 + kernel.CORRECTIONS):
        expected *= ndimage.gaussian_filter(histogram.density / expected, (7, 9), truncate=8)
    assert total_variation(kernel.kernel_estimate(histogram).density, expected) < 0.002


def test_the_aggregate_favours_the_simpler_of_two_fits_unless_the_data_reject_it():
    points = np.random.default_rng(0).beta([2, 1], 1, (3000, 2))
    histogram = histogram_of(points)
    truth = 2 * CENTRES[..., 0]
    too_simple = Candidate(np.ones_like(truth), np.ones_like(truth))
    right = Candidate(truth, np.full(truth.shape, 2.0))
    overfitted = Candidate(ndimage.gaussian_filter(histogram.density, 3), np.full(truth.shape, BINS**2 / (18 * np.pi)))
    assert total_variation(overfitted.density, truth) > 0.04
    assert total_variation(aggregate([too_simple, right, overfitted], histogram), truth) < 0.005
