"""The colours, the contours and the close-ups of a surface."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from scipy import stats

from core.data import Axis
from explorer.description.colours import ColourScale
from explorer.stages.estimators import estimator_of
from explorer.stages.origins import Sprayed
from explorer.stages.surfaces import CENTRES, PLAIN, SHARES, Display, Surface, density_surface, surface_of, zoomed
from explorer.stages.transforms import UNIT, AxisTransform
from tests.explorer.links import settings_of


def exactly(law, axis, display):
    """The surface of two independent columns with this law."""
    transform = AxisTransform("x", axis)

    def along(places):
        return law.pdf(transform.value(places)) / transform.jacobian(places)

    return density_surface(
        "", SimpleNamespace(grid=lambda x, y: np.outer(along(x), along(y))), (transform, transform), display
    )


def colour(scale, value):
    share = (scale.stretched(np.array(value)) - scale.low) / (scale.high - scale.low)
    return np.array(to_rgb(scale.palette[int(np.clip(share * len(scale.palette), 0, len(scale.palette) - 1))]))


@pytest.mark.parametrize("scale", ["linear", "asinh"])
def test_the_contours_of_a_normal_density_are_the_known_circles_however_the_axes_bend(scale):
    surface = exactly(stats.norm, Axis(scale, -5, 6), Display(contours=True))
    for share, line in zip(SHARES, surface.contours(), strict=True):
        radii = np.hypot(*surface.transforms[0].value(line).T)
        np.testing.assert_allclose(radii, np.sqrt(stats.chi2(2).ppf(share)), rtol=0.005)


def test_a_flat_density_has_no_contour():
    surface = surface_of(estimator_of(settings_of("density=uniform&n=500")), "truth", Display(contours=True))
    assert [len(line) for line in surface.contours()] == [0, 0]


@pytest.mark.parametrize("low", [0, 0.01], ids=["linear", "logarithmic"])
def test_negative_values_are_marked_as_strongly_as_they_are_negative(low):
    scale = ColourScale.of(Surface("", "density", np.array([[-1.0, 10]]), low, 10))
    distances = [np.abs(colour(scale, value) - colour(scale, 0)).max() for value in (-0.01, -0.5, -1, -2.5)]
    assert distances[0] < 0.02 < distances[1] < distances[2] < distances[3]
    red, green, blue = colour(scale, -2.5)
    assert red > blue > green > 0.5


def test_logarithmic_colours_give_each_decade_the_same_room():
    scale = ColourScale.of(Surface("", "density", np.ones((1, 1)), 0.01, 10))
    assert list(scale.ticks().values()) == ["10⁻²", "10⁻¹", "10⁰", "10¹"]
    np.testing.assert_allclose(list(scale.ticks()), np.linspace(0, 10, 4), atol=1e-12)


def test_colours_turn_logarithmic_by_themselves_only_where_linear_ones_hide_the_mass():
    heavy = stats.lognorm(2), Axis("log", 1e-3, 1e3)
    assert exactly(*heavy, Display(log=None)).log
    assert not exactly(*heavy, PLAIN).log
    assert not exactly(stats.norm, Axis("linear", -4, 4), Display(log=None)).log


@pytest.mark.parametrize("log", [False, True])
def test_truth_and_estimate_share_their_colours(log):
    estimator = estimator_of(settings_of("density=bell&n=500"))
    truth, estimate = (surface_of(estimator, show, Display(log)) for show in ("truth", "estimate"))
    assert (truth.low, truth.high, truth.log) == (estimate.low, estimate.high, log)


def test_a_close_up_finds_a_peak_that_falls_between_the_pixels():
    def along(places):
        return 0.5 + 0.5 * stats.norm(0.5, 2e-4).pdf(places)

    whole = density_surface("", SimpleNamespace(grid=lambda x, y: np.outer(along(x), along(y))), UNIT, PLAIN)
    near = zoomed(whole, ((0.499, 0.501), (0.499, 0.501)), Sprayed(""))
    assert whole.high == 0.25
    assert near.close_up.pixels.max() == pytest.approx(along(0.5) ** 2, rel=0.01)
    assert near.high == pytest.approx(along(0.5) ** 2, rel=0.05)


def test_no_contour_circles_a_single_point():
    def grid(x, y):
        bump = np.outer(stats.norm(0.9, 0.005).pdf(x), stats.norm(0.9, 0.005).pdf(y))
        return 0.999 * np.outer(stats.norm(0.4, 0.1).pdf(x), stats.norm(0.4, 0.1).pdf(y)) + 0.001 * bump

    surface = density_surface("", SimpleNamespace(grid=grid), UNIT, Display(contours=True))
    reach = [np.nanmax(replace(surface, sample_size=n).contours()[1]) for n in (1000, 100_000)]
    assert reach[0] < 0.7 < 0.9 < reach[1]


def test_the_widest_contour_of_a_small_sample_is_not_taken_for_a_speck():
    heights = np.exp(-50 * np.add.outer((CENTRES - 0.5) ** 2, (CENTRES - 0.5) ** 2))
    (ring,) = Surface("", "density", heights, 0, 1, levels=(0.01,), shares=(0.99,), sample_size=50).contours()
    assert np.hypot(*(ring - 0.5).T) == pytest.approx(np.sqrt(np.log(100) / 50), abs=0.002)
    assert len(ring) > 100
