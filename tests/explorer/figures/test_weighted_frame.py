"""The figure of a weighted fit is framed on the mass, and not on rows that weigh next to nothing."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from core import DyadicDensity
from explorer import draw


@pytest.mark.parametrize("d", [1, 2])
def test_a_narrow_posterior_among_wide_prior_draws_fills_its_figure(d):
    prior = np.random.default_rng(0).uniform(80, 120, (20_000, d))
    likelihood = np.exp(-((prior - 105) ** 2).sum(axis=1) / 2)
    ax = Figure().subplots()
    draw(DyadicDensity().fit(prior, sample_weight=likelihood), ax)
    for low, high in [ax.get_xlim(), ax.get_ylim()][:d]:
        assert 97 < low < 103 < 107 < high < 113
