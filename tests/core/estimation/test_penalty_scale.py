"""The path over scales and the two choices of a scale, against selections made one at a time."""

from dataclasses import replace

import numpy as np
import pytest

from core import select
from core.densities import GALLERY
from core.estimation.moments import tabulate
from core.estimation.oracle import Truth
from core.estimation.penalty_scale import (
    FOLDS,
    PENALTY_SCALES,
    PenaltyPath,
    cross_validate,
    dimension_jump,
    penalty_path,
)
from core.estimation.selection import select_from


def test_the_path_is_the_selection_at_each_scale():
    points, truth = GALLERY["landscape"].sample(2000, 0), Truth(GALLERY["landscape"])
    selection = select(points)
    path = penalty_path(selection.moments, selection.penalty, truth.error)
    assert 1 in PENALTY_SCALES
    for i in range(0, len(PENALTY_SCALES), 8):
        f = select(points, penalty=selection.penalty.scaled(PENALTY_SCALES[i])).estimate
        assert (path.dimension[i], path.cells[i], path.error[i]) == (f.dimension, len(f), truth.error(f))
    assert np.isnan(penalty_path(selection.moments, selection.penalty).error).all()


def test_the_jump_is_the_collapse_and_not_the_loss_of_the_signal():
    dimension = np.interp(np.arange(len(PENALTY_SCALES)), [12, 14, 16, 34, 35], [2000, 500, 100, 60, 1]).astype(int)
    jump = dimension_jump(PenaltyPath(dimension, dimension, dimension))
    assert jump.at == PENALTY_SCALES[14]
    assert 2 < jump.scale / jump.at < 3


def test_the_score_is_that_of_refitting_without_each_fold():
    points = GALLERY["ridge"].sample(503, 0)
    selection = select(points, max_degree=2)
    whole, expected = selection.moments, np.zeros(len(PENALTY_SCALES))
    for fold in np.array_split(np.random.default_rng(0).permutation(503), FOLDS):
        rest = replace(tabulate(np.delete(points, fold, 0), whole.degree, whole.depth), m1=whole.m1, m2=whole.m2)
        for i, scale in enumerate(PENALTY_SCALES):
            f = select_from(rest, selection.penalty.scaled(scale)).estimate
            expected[i] += ((f.coefficients**2).sum() - 2 * f(points[fold])).sum() / 503
    found = cross_validate(points, whole, selection.penalty)
    assert found.score == pytest.approx(expected)
    assert expected[found.scale == PENALTY_SCALES] == pytest.approx(expected.min())
    assert np.array_equal(found.score, cross_validate(points, whole, selection.penalty).score)


@pytest.mark.parametrize("name", ["landscape", "disc", "chirp"])
@pytest.mark.parametrize("wrong", [1 / 4, 4])
def test_both_choices_mend_a_wrong_penalty_on_sorted_points(name, wrong):
    points = GALLERY[name].sample(20_000, 0)
    points = points[points[:, 0].argsort()]
    selection = select(points)
    penalty = selection.penalty.scaled(wrong)
    path = penalty_path(selection.moments, penalty, Truth(GALLERY[name]).error)
    for scale in dimension_jump(path).scale, cross_validate(points, selection.moments, penalty).scale:
        assert path.error[scale == PENALTY_SCALES] < min(1.4 * path.error.min(), path.error[PENALTY_SCALES == 1])


def test_the_fewest_points_and_the_smallest_table_work():
    points = GALLERY["bell"].sample(4, 0)
    selection = select(points, max_degree=0, max_depth=0)
    assert cross_validate(points, selection.moments, selection.penalty).score == pytest.approx(-1)
    assert dimension_jump(penalty_path(selection.moments, selection.penalty)).scale in PENALTY_SCALES
    with pytest.raises(ValueError, match="the 4 that were tabulated"):
        cross_validate(points[:3], selection.moments, selection.penalty)
