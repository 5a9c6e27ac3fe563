"""Mixtures of normal laws, which suit plain bumps better than polynomials do, and follow curved ridges in pieces.

The mixture is grown from one component by splitting those that gain most from it, with `em` after each round. The
mixtures along that path are then averaged, with weights that fall exponentially with their BIC.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import expit, softmax

from core.arrays import Floats
from core.averaging.candidates.candidate import Candidate, weighted_mean
from core.averaging.candidates.em import LEAST_WEIGHT, Groups, Mixture, Prior, fit_mixture, log_density_forms
from core.averaging.candidates.mesh import Mesh, parameters_of_a_normal_law

# The next four limits only bound the time. For each dimension, the bins are grouped into this many blocks an axis.
BLOCKS = {1: 256, 2: 24, 3: 12, 4: 8}
MOST_COMPONENTS = 24
TRIAL_STEPS = 4  # of EM, to judge a split
MOST_STEPS = 30  # of EM, for a whole mixture
# Growth stops after this many rounds without a better BIC. A ring or a lattice gains nothing from its first splits.
PATIENCE = 2
# Each covariance is shrunk towards the typical one, as if by this many points. So a few close points make no needle.
PRIOR_POINTS = 1.0
# A component with fewer points than this has less part in deciding what is typical.
ENOUGH_POINTS = 30
# The scores are divided by this, so that several mixtures share the weight and their seams cancel.
TEMPERATURE = 2.0
# A mixture with less weight than this is not worth evaluating on the bins.
NEGLIGIBLE_WEIGHT = 0.02
# A split is tried only on the groups of which its component has more than this share, which are few.
NEGLIGIBLE_SHARE = 0.01
# Each round splits one component, and one more for each so many that the mixture has. That saves rounds.
COMPONENTS_A_SPLIT = 5
# A split starts from a soft cut, a logistic curve of this slope per standard deviation, so that EM can still move it.
CUT_SLOPE = 3


class Fitted(NamedTuple):
    """One mixture on the path, with the prior under which it was fitted."""

    mixture: Mixture
    prior: Prior
    score: float  # the log-likelihood less the price of the components, which is -BIC / 2


def normal_mixture(sums: Floats, mesh: Mesh, parameter_price: float) -> Candidate:
    """The mixture for a histogram on the unit cube. BIC charges each parameter the given price, in nats."""
    price = parameters_of_a_normal_law(sums.ndim) * parameter_price
    path = list(_growing_mixtures(mesh.grouped(sums, BLOCKS[sums.ndim]), mesh.narrowest, price))
    scores = np.array([fitted.score for fitted in path])
    weights = softmax(scores / TEMPERATURE)
    kept = np.flatnonzero(weights > NEGLIGIBLE_WEIGHT)
    return weighted_mean([_on_mesh(path[i], mesh) for i in kept], weights[kept])


def _growing_mixtures(groups: Groups, bin_widths: Floats, price: float) -> Iterator[Fitted]:
    """Mixtures of ever more components, for as long as they improve."""
    d = len(bin_widths)
    moments: Floats = (groups.weights @ groups.products).reshape(1, d + 1, d + 1)
    best_score = -math.inf
    failures = 0
    while True:
        prior = _prior(moments, bin_widths)
        mixture = fit_mixture(moments, groups, prior, MOST_STEPS)
        score = mixture.log_likelihood - price * len(moments)
        yield Fitted(mixture, prior, score)

        failures = 0 if score > best_score else failures + 1
        best_score = max(best_score, score)
        if failures == PATIENCE or len(moments) >= MOST_COMPONENTS:
            return
        moments = _after_best_splits(mixture, groups, prior, bin_widths)


def _prior(moments: Floats, bin_widths: Floats) -> Prior:
    """The typical covariance has the shape of the whole sample's, and the geometric mean of the components' volumes."""
    d = len(bin_widths)
    one_bin = np.diag(bin_widths**2)
    _, overall = _mean_and_covariance(moments.sum(axis=0))
    overall = overall + one_bin
    _, covariances = _mean_and_covariance(moments)
    # A component within one bin would seem to have no volume, so it is given that of half a bin's width.
    _, log_determinants = np.linalg.slogdet(covariances + one_bin / 4)
    typical_log_determinant = np.average(log_determinants, weights=moments[:, 0, 0].clip(max=ENOUGH_POINTS))
    _, overall_log_determinant = np.linalg.slogdet(overall)
    typical = overall * np.exp((typical_log_determinant - overall_log_determinant) / d)
    # The second term acts as one more point that lies two bins away, so no component is finer than the histogram.
    scatter = np.zeros((d + 1, d + 1))
    scatter[1:, 1:] = PRIOR_POINTS * typical + 4 * one_bin
    return Prior(PRIOR_POINTS, scatter)


def _mean_and_covariance(moments: Floats) -> tuple[Floats, Floats]:
    """The mean and the covariance of one component, or of several, according to the shape of `moments`."""
    raw = moments / moments[..., :1, :1]
    mean = raw[..., 0, 1:]
    return mean, raw[..., 1:, 1:] - mean[..., :, None] * mean[..., None, :]


def _after_best_splits(mixture: Mixture, groups: Groups, prior: Prior, bin_widths: Floats) -> Floats:
    """The moments after splitting the components that gain most log-likelihood from it."""
    gains, halves = [], []
    for moments, shares in zip(mixture.moments, mixture.responsibilities, strict=True):
        members = shares > NEGLIGIBLE_SHARE
        own = Groups(groups.weights[members] * shares[members], groups.products[members])
        whole = fit_mixture(moments[None], own, prior, most_steps=2)
        trials = [fit_mixture(start, own, prior, TRIAL_STEPS) for start in _ways_to_split(moments, own, bin_widths)]
        best = max(trials, key=lambda trial: trial.log_likelihood)
        gains.append(best.log_likelihood - whole.log_likelihood)
        halves.append(best.moments)
    chosen = np.argsort(gains)[::-1][: 1 + len(gains) // COMPONENTS_A_SPLIT]
    return np.concatenate([np.delete(mixture.moments, chosen, axis=0), *(halves[k] for k in chosen)])


def _ways_to_split(moments: Floats, own: Groups, bin_widths: Floats) -> Floats:
    """The moments of both halves, for a cut across each principal axis and for a cut into a core and a rim."""
    d = len(bin_widths)
    mean, covariance = _mean_and_covariance(moments)
    variances, axes = np.linalg.eigh(covariance + np.diag(bin_widths**2))
    standardised = ((own.products[:, 1 : d + 1] - mean) @ axes / np.sqrt(np.abs(variances))).T
    in_core = np.exp(-(standardised**2).sum(axis=0) / 2)
    in_first_half = np.vstack([expit(CUT_SLOPE * standardised), in_core])
    shares = np.stack([in_first_half, 1 - in_first_half], axis=1).clip(LEAST_WEIGHT)
    halves = (shares * own.weights @ own.products).reshape(d + 1, 2, d + 1, d + 1)
    halves[..., 0, 0] += LEAST_WEIGHT  # The component may have no points at all.
    return halves


def _on_mesh(fitted: Fitted, mesh: Mesh) -> Candidate:
    """The mixture's density and degrees of freedom in each bin."""
    moments = fitted.mixture.moments
    shares = moments[:, 0, 0] / moments[:, 0, 0].sum()
    density, squares = np.zeros((2, *mesh.volumes.shape))
    for form, share in zip(log_density_forms(moments, fitted.prior), shares, strict=True):
        law = mesh.density(mesh.quadratic(form))
        density += share * law
        squares += share * law**2
    # A component's parameters are spread as its law is, and count at a place as far as it is responsible there.
    return Candidate(density, parameters_of_a_normal_law(density.ndim) * squares / density)
