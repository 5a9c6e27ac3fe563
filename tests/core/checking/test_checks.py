from itertools import combinations, product

import numpy as np
import pytest
from scipy import stats

import core
from core import Penalty, anisotropy, select
from core.checking import (
    HALVES,
    THRESHOLD,
    UNDECIDED,
    check_cuts,
    check_direction,
    check_misfit,
    check_scores,
    independent_sample,
)
from core.densities import GALLERY
from core.estimation import select_squares
from tests.core.reference import Reference, cells_of, halves, up_to

CENTRES = (np.arange(512) + 0.5) / 512


def bell(n, seed, centre=(0.5, 0.37), sd=(0.07, 0.07)):
    return np.random.default_rng(seed).normal(centre, sd, (n, 2)).clip(0, 1)


def test_a_round_bell_off_centre_has_no_direction():
    # On the fixed grid, its cells lean the same way in every sample.
    assert sum(anisotropy(bell(500, seed)).axis is not None for seed in range(10)) == 0


@pytest.mark.parametrize(("sd", "axis"), [((0.04, 0.12), 0), ((0.12, 0.04), 1)])
def test_the_ratio_of_a_flattened_bell_is_that_of_its_widths(sd, axis):
    found = anisotropy(bell(3000, 0, (0.45, 0.53), sd))
    assert found.axis == axis
    assert found.interval[0] < sd[1] / sd[0] < found.interval[1]
    assert found.ratio == pytest.approx(sd[1] / sd[0], rel=0.25)


def test_the_verdict_depends_on_the_seed_and_not_on_the_order_of_the_rows():
    points = bell(500, 0)
    assert anisotropy(points) == anisotropy(points[::-1]) != anisotropy(points, random_state=1)


def test_unequal_limits_favour_no_axis():
    points = bell(2000, 0)
    assert anisotropy(points, max_degree=(2, 0), max_depth=(1, 4)) == anisotropy(points, max_degree=2, max_depth=4)


def test_copies_of_a_row_count_once():
    points = bell(200, 0)
    with pytest.warns(UserWarning, match="counted once, which leaves 200 of 4,000"):
        assert anisotropy(points.repeat(20, axis=0)) == anisotropy(points)


@pytest.mark.parametrize("steps", [(20, 10**15), (20, 100)])
def test_rounding_is_not_taken_for_stripes(steps):
    points = np.round(bell(5000, 0, sd=0.09) * steps) / steps
    with pytest.warns(UserWarning, match="is rounded to 0.0[15]"):
        assert anisotropy(points).axis is None


def test_copies_count_once_even_if_every_column_is_rounded():
    points = np.unique(bell(1000, 0).round(3), axis=0)
    copied = points.repeat(np.random.default_rng(0).integers(1, 6, len(points)), axis=0)
    np.testing.assert_array_equal(independent_sample(copied).points, independent_sample(points).points)


def test_the_repeats_of_rounded_rows_are_real():
    points = np.round(GALLERY["chirp"].sample(5000, 0), 2)
    sample = independent_sample(points)
    assert len(sample.points) == 5000
    assert np.abs(np.sort(sample.points, axis=0) - np.sort(points, axis=0)).max() <= 0.005


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"points": np.linspace(0, 1, 50)}, r"shape \(n, 2\)"),
        ({"points": np.zeros((50, 3))}, r"shape \(n, 2\)"),
        ({"points": bell(19, 0)}, "at least 20 different points; got 19"),
        ({"points": np.empty((0, 2))}, "at least 20 different points; got 0"),
        ({"points": bell(3, 0).repeat(100, axis=0)}, "different points; got 3"),
        ({"points": [*bell(30, 0), [0.5, np.nan]]}, "Point 30 .* NaN"),
        ({"points": [*bell(30, 0), [0.5, 1.2]]}, "Point 30 .* outside the unit cube"),
        ({"max_degree": 11}, "max_degree"),
        ({"penalty": 1}, "must be a Penalty"),
        ({"random_state": -1}, "random_state"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        anisotropy(**{"points": bell(50, 0)} | arguments)


def test_the_lazy_names_are_listed_and_no_others_are_made_up():
    assert set(core.__all__) <= set(dir(core))
    assert not hasattr(core, "isotropy")


def test_work_can_be_taken_a_step_at_a_time():
    points = bell(500, 0)
    work = check_direction(independent_sample(points))
    work.advance()
    assert (work.done, work.total, work.finished) == (1, HALVES, False)
    assert work.result().verdict == anisotropy(points)
    work.advance()
    assert (work.done, work.finished) == (HALVES, True)


def test_a_step_that_failed_gives_its_reason_to_whoever_tries_next():
    work = check_direction(independent_sample(bell(500, 0)), max_depth=20)
    for _ in range(2):
        with pytest.raises(ValueError, match="Lower the depth"):
            work.advance()


@pytest.mark.parametrize("n", [2000, 20_000])
def test_the_two_walls_come_out_opposite_and_the_hill_undecided(n):
    winner = check_direction(independent_sample(GALLERY["landscape"].sample(n, 0))).result().winner
    places = np.array([[0.17, 0.6], [0.75, 0.17], [0.69, 0.68]])
    assert winner[tuple((places.T * len(winner)).astype(int))].tolist() == [0, 1, UNDECIDED]


@pytest.mark.parametrize("d", [1, 2])
def test_the_segments_are_what_neighbouring_cells_share(d):
    points = GALLERY["disc"].sample(2000, 0)[:, :d]
    selection = select(points, max_degree=0, penalty=Penalty(1.5, 0, 0, 0, 0))
    shared = []
    for (a, b), (c, e) in combinations(zip(selection.estimate.lower, selection.estimate.upper, strict=True), 2):
        start, stop = np.maximum(a, c), np.minimum(b, e)
        if (start <= stop).all() and (start == stop).sum() == 1:
            shared.append([np.argmax(start == stop), *start, *stop])
    cuts = check_cuts(independent_sample(points), selection).result()
    assert len(shared) > 10
    assert sorted(np.column_stack([cuts.axis, cuts.start, cuts.stop]).tolist()) == sorted(shared)


@pytest.mark.parametrize("d", [1, 2])
def test_a_jump_is_always_cut_and_noise_seldom(d):
    points = np.random.default_rng(0).random((4000, d))
    points[:2000, -1] /= 2
    selection = select(points, max_degree=0, max_depth=(2, 4)[-d:], penalty=Penalty(2, 0, 0, 0, 0))
    cuts = check_cuts(independent_sample(points), selection).result()
    on_jump = (cuts.axis == d - 1) & (cuts.start[:, -1] == 0.5)
    assert cuts.share[on_jump].min() == 1
    assert 0 < cuts.share[~on_jump].mean() < 0.7


def test_a_selection_without_cuts_has_no_segments():
    points = GALLERY["uniform"].sample(500, 0)
    assert check_cuts(independent_sample(points), select(points)).result().share.shape == (0,)


@pytest.mark.parametrize("depth", [(3, 3), (2, 3), (0, 2)])
def test_squares_only_is_the_best_of_all_partitions_into_squares(depth):
    points, kappa = GALLERY["landscape"].sample(200, 0), (1.5, 0, 0.002, 0, 0)
    reference = Reference(points, (1, 1), depth, kappa)

    def least(square):
        whole = min(reference.w[square, r] for r in up_to((1, 1)))
        quarters = [quarter for half in halves(square, 0) for quarter in halves(half, 1)]
        return whole if square[0][0] == min(depth) else min(whole, sum(map(least, quarters)))

    squares = select_squares(select(points, max_degree=1, max_depth=depth).moments, Penalty(*kappa))
    model = cells_of(squares.estimate)
    assert all(x[0] == y[0] for x, y in model)
    assert squares.estimate.partition.volume.sum() == 1
    assert squares.criterion == pytest.approx(least(reference.root)) == reference.criterion(model)


def test_an_excess_score_estimates_the_excess_of_true_error():
    density = GALLERY["chirp"]
    scores = check_scores(independent_sample(density.sample(2500, 0))).result()
    assert [rival.name for rival in scores.rivals] == ["squares", "averaged", "kernel"]
    assert (scores.held_out, scores.fitted) == (2500, 2000)

    def excess(seed):
        paper = select(density.sample(2000, seed))
        estimates = select_squares(paper.moments, paper.penalty).estimate, paper.estimate
        errors = [np.mean((f.grid(CENTRES, CENTRES) - density.grid(CENTRES, CENTRES)) ** 2) for f in estimates]
        return errors[0] - errors[1]

    squares = scores.rivals[0]
    assert squares.is_clear
    assert squares.excess == pytest.approx(
        np.mean([excess(seed) for seed in range(1, 6)]), abs=3 * squares.standard_error
    )


def test_a_large_sample_is_scored_on_one_fold_and_one_axis_has_no_squares():
    scores = check_scores(independent_sample(np.random.default_rng(0).beta(2, 1, 500_000))).result()
    assert (scores.held_out, [rival.name for rival in scores.rivals]) == (100_000, ["averaged", "kernel"])
    assert scores.paper.loss == pytest.approx(-4 / 3, abs=0.01)  # less the squared norm of 2x


@pytest.mark.parametrize("d", [1, 2])
def test_the_residuals_of_the_true_density_are_standard_normal(d):
    law, residuals = stats.beta(2, 2), []
    for seed in range(8):
        sample = independent_sample(law.rvs((4000, d), seed))
        misfit = check_misfit(sample, lambda *axes: np.prod(np.meshgrid(*map(law.pdf, axes), indexing="ij"), axis=0))
        residuals.extend(misfit.residuals.ravel())
    assert stats.kstest(residuals, "norm").statistic < 0.03
    assert np.std(residuals) == pytest.approx(1, abs=0.05)


def test_the_count_by_chance_is_that_of_the_poisson_law():
    density = GALLERY["bell"]
    misfit = check_misfit(independent_sample(density.sample(3000, 0)), density.grid)
    counts, expected = np.arange(300)[:, None], misfit.expected.ravel()
    ranked = stats.poisson(np.maximum(expected, 0.1))
    is_beyond = np.abs(stats.norm.ppf(ranked.cdf(counts) - ranked.pmf(counts) / 2)) > THRESHOLD
    assert misfit.by_chance == pytest.approx((stats.poisson(expected).pmf(counts) * is_beyond).sum())


@pytest.mark.parametrize(("height", "strays"), list(product([1e-9, 0, -1e-3, -0.5], [0, 1, 4])))
def test_where_nothing_is_expected_only_a_crowd_or_a_deep_hollow_is_a_miss(height, strays):
    points = np.concatenate([np.linspace(0, 0.499, 1000), np.linspace(0.9, 0.901, strays)])
    misfit = check_misfit(independent_sample(points), lambda x: np.where(x < 0.5, 2, height))
    assert np.isfinite(misfit.residuals).all()
    assert misfit.beyond == (32 if height == -0.5 else strays == 4)
