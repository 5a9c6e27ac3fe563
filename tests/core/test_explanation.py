import numpy as np
import pytest

from core import Penalty, select
from core.estimation.explanation import Explanation
from core.partition import Partition
from tests.core.reference import Reference, halves, phi, up_to, volume

KAPPA = (1.5, 0.02, 0.002, 0.0005, 0.005)
POINTS = np.random.default_rng(0).beta((2, 6), (5, 2), (300, 2))
REFERENCE = Reference(POINTS, (2, 1), (2, 2), KAPPA)
SELECTION = select(POINTS, max_degree=(2, 1), max_depth=2, penalty=Penalty(*KAPPA))


def least(rectangle):
    costs = {K: min(REFERENCE.w[K, r] for r in up_to((2, 1))) for K, _ in REFERENCE.w}
    return min(sum(map(costs.get, partition)) for partition in REFERENCE.partitions(rectangle))


@pytest.mark.parametrize("K", [((0, 0), (1, 1)), ((1, 0), (1, 1)), ((2, 1), (0, 0))])
def test_a_cells_numbers_are_those_of_the_formulas(K):
    explanation, cell = Explanation(SELECTION.moments, SELECTION.penalty), Partition(*np.array([K]).transpose(2, 0, 1))
    costs = {r: REFERENCE.w[K, r] for r in up_to((2, 1))}
    winner = min(costs, key=costs.get)
    assert explanation.costs(cell).ravel() == pytest.approx(list(costs.values()))
    assert explanation.bill(cell).total == pytest.approx(costs[winner])
    assert explanation.bill(cell).fit == pytest.approx(-sum(REFERENCE.mean[K, k] ** 2 for k in up_to(winner)))
    assert explanation.count(cell) == round(phi(K, (0, 0), POINTS).sum() * volume(K) ** 0.5)
    for axis in (0, 1):
        bill = explanation.cut_bill(cell, axis)
        assert bill is None if K[axis][0] == 2 else bill.total == pytest.approx(sum(map(least, halves(K, axis))))


def test_each_term_is_the_criterions_slope_in_its_constant():
    bill = Explanation(SELECTION.moments, SELECTION.penalty).bill(SELECTION.estimate.partition)
    assert bill.total == pytest.approx(SELECTION.criterion)
    for term, nudge in zip(bill.terms, np.eye(5), strict=True):
        nudged = SELECTION.with_penalty(Penalty(*np.multiply(KAPPA, 1 + 1e-5 * nudge)))
        assert (nudged.criterion - SELECTION.criterion) / 1e-5 == pytest.approx(term, rel=1e-4)
