import numpy as np
import pytest

import core
from core import Penalty, select
from core.densities import TEST_DENSITIES
from core.estimation import Replay, Truth, equal_cells, project, tabulate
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


def partitions_of(depth, index, deepest):
    """Every partition of a rectangle, as a set of cells, by trying every cut."""
    found = {frozenset([(depth, index)])}
    for a in (a for a in range(len(depth)) if depth[a] < deepest[a]):
        deeper = (*depth[:a], depth[a] + 1, *depth[a + 1 :])
        halves = [partitions_of(deeper, (*index[:a], 2 * index[a] + side, *index[a + 1 :]), deepest) for side in (0, 1)]
        found |= {lower | upper for lower in halves[0] for upper in halves[1]}
    return found


@pytest.mark.parametrize("deepest", [(3,), (2, 1), (1, 1, 1)])
def test_the_replay_counts_every_partition_and_ends_at_the_least_score(deepest):
    d = len(deepest)
    selection = core.select(np.random.default_rng(1).beta(1, 4, (400, d)), max_degree=1, max_depth=deepest)
    explanation = Explanation(selection.moments, selection.penalty)
    replay, everyone = Replay(explanation), partitions_of((0,) * d, (0,) * d, deepest)
    scores = [explanation.tally(Partition(*map(np.array, zip(*cells, strict=True)))).score for cells in everyone]
    assert (replay.covered(-1), replay.best[-1]) == (len(everyone), pytest.approx(min(scores)))
    for place in range(len(replay.rectangles)):
        cuts = [option.lower + option.upper for option in replay.options(place)]
        assert replay.best[place] == pytest.approx(min([replay.whole[place], *cuts]))
        assert replay.so_far(place).tree.depths[0].sum() == 0  # only a partition of the cube has a tree
    assert sorted(replay.so_far(place).upper.tolist()) == sorted(selection.estimate.upper.tolist())


def test_the_misfit_is_the_squared_distance_to_the_finest_histogram():
    points = np.random.default_rng(0).beta(2, 5, 300)
    selection = core.select(points, max_degree=0, max_depth=5)
    explanation, (finest, edges) = (
        Explanation(selection.moments, selection.penalty),
        np.histogram(points, 32, (0, 1), density=True),
    )
    distance = 300 * np.mean((selection.estimate(edges[1:]) - finest) ** 2)
    assert explanation.tally(selection.estimate.partition).misfit == pytest.approx(distance)
    assert explanation.misfit(selection.estimate) == pytest.approx(distance)


def test_the_share_of_bias_is_that_of_proposition_3():
    density = TEST_DENSITIES["bell-1d"]
    truth, cells = Truth(density), equal_cells((3,))
    histograms = [
        project(tabulate(density.sample(200, seed), (0,), (3,)), cells, 0 * cells.depth) for seed in range(60)
    ]
    bias, variance = truth.risk(histograms[0], 200)
    assert truth.bias_share([f.grid for f in histograms]) == pytest.approx(bias / (bias + variance), abs=0.05)
