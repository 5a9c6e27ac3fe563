"""Detail finer than any one histogram, and the laws that a density must still obey there."""

import numpy as np
import pytest
from scipy import stats
from scipy.spatial import KDTree
from scipy.special import logsumexp

from core import DyadicDensity
from core.averaging import average, estimate
from core.averaging.regions.nesting import find_regions
from core.averaging.sample import WeightedSample


def normal(mean, sd, correlation=0.0):
    return stats.multivariate_normal(mean, sd**2 * (correlation + (1 - correlation) * np.eye(len(mean))))


def draw(laws, n, seed):
    """From an even mixture."""
    rng = np.random.default_rng(seed)
    return np.vstack([law.rvs(n // len(laws), random_state=rng).reshape(n // len(laws), -1) for law in laws])


def divergence(laws, n):
    fresh = draw(laws, 6000, 0)
    truth = logsumexp([law.logpdf(fresh).ravel() for law in laws], axis=0) - np.log(len(laws))
    return np.mean(truth - DyadicDensity().fit(draw(laws, n, 1)).score_samples(fresh))


@pytest.mark.parametrize(
    ("laws", "most"),
    [
        ([normal([0], 1), normal([0.7], 1e-6)], 0.01),
        ([normal([0, 0], 1), normal([1, -0.4], 1e-3)], 0.03),
        ([normal([0, 0], 1), normal([-900, 400], 1)], 0.03),
        ([normal([0, 0], 1, 0.9998)], 0.15),
        ([normal([0, 0, 0], 1), normal([1, 0, -1], 0.02)], 0.1),
    ],
    ids=["needle", "spike", "far clusters", "thin diagonal", "spike in three columns"],
)
def test_detail_far_finer_than_the_frame(laws, most):
    assert divergence(laws, 3900) < most


def test_a_pole_keeps_improving():
    few, many = (divergence([stats.dgamma(0.4)], n) for n in (1000, 30_000))
    assert many < min(few / 3, 0.005)


def test_points_in_twos_and_threes_are_fitted_as_well_as_by_nearest_neighbours():
    rng = np.random.default_rng(0)
    train, test = np.split(rng.choice(rng.random((300, 2)), 2000) + rng.normal(0, 0.008, (2000, 2)), 2)
    widths = KDTree(train).query(train, [4])[0]
    kernels = stats.norm.pdf(test[:, None], train, widths).prod(axis=2).mean(axis=1)
    assert DyadicDensity().fit(train).score(test) / len(test) > np.log(kernels).mean() - 0.05


@pytest.mark.parametrize("d", [1, 2])
def test_windows_add_up_to_one(d):
    rng = np.random.default_rng(d)
    points = (rng.random((6000, 1)) + rng.normal(0, 1e-3, (6000, d))).clip(0, 1) ** 3
    axes = [np.sort(rng.random(40) ** 3)] * d
    total = np.zeros([40] * d)
    regions, _ = find_regions(WeightedSample.of(points, None), 48, 40, 1000, ())
    for region in regions:
        share = region.share_kept(axes)
        for window, u in zip(region.windows, np.ix_(*axes), strict=True):
            share *= window(u)
        total += share
    assert len(regions) > 2
    assert total == pytest.approx(1, abs=0.03)


def test_there_is_no_seam_around_a_spike():
    rng = np.random.default_rng(0)
    density = average(np.vstack([rng.random((3000, 2)), rng.normal(0.4, 1e-4, (900, 2))]))
    flank = density.grid(np.linspace(0.405, 0.6, 2000), [0.4])[:, 0]
    assert len(density.patches) > 1
    assert np.abs(np.diff(flank)).max() < 0.02
    assert flank == pytest.approx(3000 / 3900, rel=0.5)


@pytest.mark.parametrize("d", [1, 2])
def test_a_smooth_law_needs_no_patch(d):
    for seed in range(10):
        points = np.random.default_rng(seed).beta(3, 5, (10_000, d))
        assert len(find_regions(WeightedSample.of(points, None), 128, 64, 9, ())[0]) == 1


def test_the_limits_warn_when_they_bite(monkeypatch):
    with pytest.warns(UserWarning, match="within 1e-12"):
        DyadicDensity(bounds=[(0, 1)], scale="linear").fit(np.random.default_rng(0).random(500) ** 20)
    monkeypatch.setitem(estimate.MOST_BOXES, 1, 2)
    with pytest.warns(UserWarning, match="2 patches are used up") as caught:
        density = DyadicDensity().fit(draw([normal([k / 7], 1e-5) for k in range(1, 7)], 600, 0))
    assert density.limits_ == (str(caught[0].message),)
    assert len(density._model.density.patches) == 3
    assert density.probability([0.1], [0.2]) == pytest.approx(1 / 6, abs=0.01)


@pytest.mark.parametrize("centre", [[40], [40, 40], [40, 0], [0, -300]], ids=str)
def test_scores_fall_with_the_distance_from_the_data(centre):
    centre = np.array(centre, float)
    density = DyadicDensity().fit(draw([normal(0 * centre, 1), normal(centre, 1)], 1200, 2))
    towards = centre / np.linalg.norm(centre)
    inwards, outwards = (density.score_samples(np.outer([2, 4, 6, 12], way)) for way in (towards, -towards))
    midway, far_out = density.score_samples([centre / 2, -3 * centre])
    assert (np.diff([inwards, outwards]) < 0).all()
    assert min(inwards[2], outwards[2]) > midway > far_out > -np.inf


@pytest.mark.parametrize("gap", [60, 300])
def test_a_place_just_past_a_sharp_edge_scores_above_one_far_from_all_the_data(gap):
    rows = np.random.default_rng(gap).uniform([-2, gap - 2], [2, gap + 2], (250, 2)).ravel()
    below, above, midway = DyadicDensity().fit(rows).score_samples([-5, gap + 5, gap / 2])
    assert min(below, above) > midway


@pytest.fixture(scope="module", params=[(1, 0), (1, 1), (2, 2), (2, 3)], ids=str)
def case(request):
    """Random clusters whose widths span a factor of 1,000, with weights, and their density."""
    d, seed = request.param
    rng = np.random.default_rng(seed)
    rows = draw([normal(rng.normal(size=d), sd) for sd in 10 ** np.append(0, rng.uniform(-3, -1, 2))], 1500, seed)
    weights = rng.uniform(0.5, 2, len(rows)) if seed % 2 else None
    return rows, weights, DyadicDensity().fit(rows, sample_weight=weights)


def mesh(density):
    """Midpoints and widths of cells over the frame, on each of which the density is multilinear."""
    model = density._model
    knots = [
        np.unique(np.concatenate([p.hats[a].knots for p in model.density.patches])) for a in range(len(model.axes))
    ]
    edges = [axis.from_unit(np.union1d(u, (u[1:] + u[:-1]) / 2)) for axis, u in zip(model.axes, knots, strict=True)]
    middles = [(x[1:] + x[:-1]) / 2 for x in edges]
    volumes = np.prod(np.meshgrid(*map(np.diff, edges), indexing="ij"), axis=0)
    return edges, middles, density.grid(*middles), volumes


def test_mass_probability_and_level_agree_with_the_heights(case):
    _, _, density = case
    edges, _, heights, volumes = mesh(density)
    masses = heights * volumes
    assert heights.min() > 0
    assert masses.sum() == pytest.approx(1, abs=2e-3)
    lower, upper = ([x[len(x) * k // 5] for x in edges] for k in (1, 3))
    inside = masses[tuple(slice(len(x) // 5, len(x) * 3 // 5) for x in edges)]
    assert density.probability(lower, upper) == pytest.approx(inside.sum(), abs=1e-4)
    assert masses[heights > density.level(0.6)].sum() == pytest.approx(0.6, abs=0.01)


def test_pdf_marginal_and_sample_agree_with_the_grid(case):
    rows, _, density = case
    edges, middles, heights, volumes = mesh(density)
    assert density.pdf(rows[::30]) == pytest.approx(np.einsum("i" * rows.shape[1] + "->i", density.grid(*rows[::30].T)))
    along_first = (heights * volumes).reshape(len(heights), -1).sum(axis=1)
    assert density.marginal(0).pdf(middles[0]) * np.diff(edges[0]) == pytest.approx(along_first, abs=1e-4)
    drawn = density.sample(20_000, 0)[:, 0]
    assert stats.kstest(np.interp(drawn, edges[0], np.append(0, along_first.cumsum())), "uniform").pvalue > 0.001


def test_order_units_and_saving_change_nothing(case, tmp_path):
    rows, weights, density = case
    moved = DyadicDensity().fit(rows[::-1] * 1e-4 + 7, sample_weight=None if weights is None else 1e9 * weights[::-1])
    assert moved.pdf(rows * 1e-4 + 7) * 1e-4 ** rows.shape[1] == pytest.approx(density.pdf(rows), rel=1e-3)
    density.save(tmp_path / "model.json")
    assert np.array_equal(DyadicDensity.load(tmp_path / "model.json").pdf(rows), density.pdf(rows))


@pytest.mark.parametrize("d", [3, 4])
def test_the_same_laws_hold_in_more_columns(d):
    rng = np.random.default_rng(d)
    centre, width = rng.normal(size=d), 10 ** rng.uniform(-3, -2)
    rows = draw([normal(0 * centre, 1), normal(centre, width)], 1000, d)
    density, moved = DyadicDensity().fit(rows), DyadicDensity().fit(rows[::-1] * 1e-4 + 7)
    assert moved.pdf(rows * 1e-4 + 7) * 1e-4**d == pytest.approx(density.pdf(rows), rel=1e-3)
    assert density.probability([-np.inf] * d, [np.inf] * d) == pytest.approx(1)

    lower, upper, drawn = centre - width, centre + width, density.sample(20_000, 0)
    mass = density.probability(lower, upper)
    middles = lower + 2 * width * (np.arange(16)[:, None] + 0.5) / 16
    heights = density.grid(*middles.T)
    assert mass == pytest.approx(0.5 * 0.683**d, rel=0.3)
    assert heights.mean() * (2 * width) ** d == pytest.approx(mass, rel=0.01)
    assert ((lower < drawn) & (drawn < upper)).all(axis=1).mean() == pytest.approx(mass, abs=0.01)
    assert density.pdf(middles) == pytest.approx(np.einsum("i" * d + "->i", heights))
    slab = density.probability([lower[0], *[-np.inf] * (d - 1)], [upper[0], *[np.inf] * (d - 1)])
    assert density.marginal(0).pdf(middles[:, 0]).mean() * 2 * width == pytest.approx(slab, rel=0.01)
