from itertools import count

import numpy as np
import pytest

import core
from core.approximation import FUNCTIONS
from core.cancelling import Cancelled, cancellable
from core.checking import check_direction, independent_sample
from core.estimation import cross_validate

POINTS = np.random.default_rng(0).beta(2, 3, (2000, 2))


def refining(q):
    return core.approximate(FUNCTIONS["terraces"].function, degree=1, smoothness=(1, 1), tolerance=0, q=q, max_cells=99)


def validating():
    selection = core.select(POINTS)
    return cross_validate(POINTS, selection.moments, selection.penalty)


@pytest.mark.parametrize("work", [lambda: refining(np.inf), lambda: refining(1), validating])
def test_long_work_can_be_given_up_midway(work):
    asked = count()
    with pytest.raises(Cancelled), cancellable(lambda: next(asked) >= 10):
        work()


def test_a_check_is_not_interrupted_within_a_step_as_it_could_not_go_on():
    work = check_direction(independent_sample(POINTS))
    with cancellable(lambda: True):
        work.advance()
    assert work.result().verdict == core.anisotropy(POINTS)
