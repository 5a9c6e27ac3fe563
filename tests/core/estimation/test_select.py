import gc
import math
import os
import subprocess
import sys
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from core import Penalty, select
from core.compiled import on_one_core
from core.estimation.moments import MEMORY_LIMIT, memory_needed, tabulate
from core.estimation.tabulation.strips import CHUNK
from tests.core.reference import Reference, cells_of, phi, up_to

KAPPA = (1.5, 0.02, 0.002, 0.0005, 0.005)
LIGHT = Penalty(1.2, 0, 0, 0, 0)


def lumpy(n, d, seed=0):
    rng = np.random.default_rng(seed)
    points = rng.beta(rng.uniform(0.7, 4, d), rng.uniform(0.7, 4, d), (n, d))
    points[: n // 3] = rng.uniform(0.5, 0.72, (n // 3, d))
    return points


def assert_matches_reference(points, degree, depth, kappa=KAPPA):
    reference = Reference(points, degree, depth, kappa)
    selection = select(points, max_degree=degree, max_depth=depth, penalty=Penalty(*kappa))
    model = cells_of(selection.estimate)
    assert (selection.m1, selection.m2) == pytest.approx((reference.m1, reference.m2), rel=1e-11)
    assert selection.criterion == pytest.approx(reference.least_criterion(), rel=1e-11)
    assert selection.criterion == pytest.approx(reference.criterion(model), rel=1e-11)
    np.testing.assert_allclose(selection.estimate(points), reference.estimate(model, points), rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize(
    ("degree", "depth"),
    [
        ((0,), (6,)),
        ((10,), (5,)),
        ((3, 3), (3, 3)),
        ((0, 4), (5, 1)),
        ((2, 0), (0, 4)),
        ((6, 6), (2, 2)),
        ((10, 10), (1, 1)),
        ((1, 2, 1), (2, 2, 2)),
        ((1, 1, 2), (1, 3, 0)),
        ((1, 0, 1, 1), (1, 2, 1, 1)),
        ((2, 2), (0, 0)),
    ],
)
def test_agrees_with_the_formulas(degree, depth):
    assert_matches_reference(lumpy(150, len(degree)), degree, depth)


WITHOUT_COMPILING = """
import inspect
from core.estimation import search
from tests.core.estimation.test_select import assert_matches_reference, lumpy

assert inspect.isfunction(search._choose_cuts)
for degree, depth in ((5,), (4,)), ((2, 3), (2, 3)), ((1, 0, 1), (1, 2, 1)):
    assert_matches_reference(lumpy(150, len(degree)), degree, depth)
"""


def test_agrees_with_the_formulas_as_plain_python_too():
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", WITHOUT_COMPILING]
    subprocess.run(command, cwd=Path(__file__).parents[3], env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, check=True)


@pytest.mark.parametrize("term", range(5))
def test_each_term_of_the_penalty_alone(term):
    assert_matches_reference(lumpy(80, 2), (1, 2), (2, 2), tuple(5 * KAPPA[term] * np.eye(5)[term]))


@pytest.mark.parametrize("d", [1, 2, 3])
def test_points_on_cell_edges(d):
    points = np.round(lumpy(120, d) * 8) / 8
    points[:2] = [[0.0], [1.0]]
    assert_matches_reference(points, (2, 1, 1)[:d], (3, 2, 1)[:d])


def test_a_point_on_a_cut_goes_to_the_lower_cell():
    estimate = select([0.5] * 50, max_degree=0, max_depth=1).estimate
    assert estimate([0.0, 0.5, np.nextafter(0.5, 1), 1.0]).tolist() == pytest.approx([2, 2, 0, 0])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("degree", "depth"), [((2,), (3,)), ((1, 1), (1, 1)), ((1, 0), (2, 1)), ((0, 0, 0), (1, 1, 1))]
)
def test_is_the_best_of_all_models(degree, depth, seed):
    points = lumpy(100, len(degree), seed)
    reference = Reference(points, degree, depth, KAPPA)
    models = (
        dict(zip(partition, degrees, strict=True))
        for partition in reference.partitions(reference.root)
        for degrees in product(up_to(degree), repeat=len(partition))
    )
    selection = select(points, max_degree=degree, max_depth=depth, penalty=Penalty(*KAPPA))
    assert cells_of(selection.estimate) == min(models, key=reference.criterion)


@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_cells_tile_the_cube_and_the_mass_is_one(d):
    estimate = select(lumpy(5000, d, d), max_degree=2).estimate
    lower, upper = estimate.lower, estimate.upper
    overlaps = (np.minimum(upper[:, None], upper) - np.maximum(lower[:, None], lower)).clip(0).prod(axis=2)
    assert len(estimate) > 1
    assert np.trace(overlaps) == overlaps.sum() == 1
    nodes = np.array(list(product([0.5 - 12**-0.5, 0.5 + 12**-0.5], repeat=d)))
    mass = sum(estimate(a + nodes * (b - a)).mean() * (b - a).prod() for a, b in zip(lower, upper, strict=True))
    assert mass == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("seed", range(5))
def test_swapping_axes_swaps_the_result(seed):
    points = lumpy(4000, 2, seed)
    straight = cells_of(select(points, max_degree=(3, 1)).estimate)
    swapped = cells_of(select(points[:, ::-1], max_degree=(1, 3)).estimate)
    assert {cell[::-1]: r[::-1] for cell, r in swapped.items()} == straight


@pytest.mark.parametrize("penalty", [LIGHT, Penalty(0, 0, 0, 0, 0)])
def test_the_order_of_the_points_does_not_matter(penalty):
    points = lumpy(3000, 2)
    first, second = (select(p, penalty=penalty) for p in (points, np.random.default_rng(1).permutation(points)))
    assert cells_of(first.estimate) == cells_of(second.estimate)
    assert first.criterion == pytest.approx(second.criterion, rel=1e-12)


def test_ties_go_to_the_simpler_model():
    # Every cell of this lattice has the same mass and no slope, so without a penalty all models tie.
    lattice = np.array(list(product((np.arange(24) + 0.5) / 24, repeat=2)))
    estimate = select(lattice, max_degree=1, max_depth=3, penalty=Penalty(0, 0, 0, 0, 0)).estimate
    assert estimate.degrees.tolist() == [[0, 0]]


def test_threads_do_not_change_a_bit():
    points = lumpy(200_000, 2)
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(select, [points] * 4))
    with on_one_core():
        alone = select(points)
    for selection in together:
        assert selection.criterion == alone.criterion
        np.testing.assert_array_equal(selection.estimate.coefficients, alone.estimate.coefficients)


def test_with_penalty_equals_a_new_fit_and_needs_no_points():
    points = lumpy(3000, 2)
    first, fresh = select(points), select(points, penalty=LIGHT)
    points[:] = np.nan
    second = first.with_penalty(LIGHT)
    assert (second.criterion, second.penalty) == (fresh.criterion, LIGHT)
    assert cells_of(second.estimate) == cells_of(fresh.estimate) != cells_of(first.estimate)


@pytest.mark.parametrize(("n", "d", "r"), [(4, 1, 0), (100, 1, 3), (1000, 2, 3), (20_000, 2, 0), (5000, 3, 1)])
def test_the_default_depth_is_theorem_4s(n, d, r):
    expected = max(j for j in range(20) if 2 ** (j * d) <= n / math.log(n * (r + 1) ** d))
    assert select(lumpy(n, d), max_degree=r).max_depth == expected


def test_figure_2():
    cells = {((1, 0), (1, 0)): 500, ((1, 1), (2, 0)): 2000, ((1, 1), (2, 1)): 800, ((0, 0), (2, 2)): 200}
    cells[(0, 0), (2, 3)] = 3000
    rng = np.random.default_rng(0)
    samples = [(rng.random((n, 2)) + np.array(K)[:, 1]) / 2 ** np.array(K)[:, 0] for K, n in cells.items()]
    estimate = select(np.concatenate(samples), max_degree=0, penalty=Penalty(4, 0, 1, 0, 0)).estimate
    assert set(cells_of(estimate)) == set(cells)
    tree = estimate.partition.tree

    def directions(node):
        axis, below = tree.axis[node], tree.below[node]
        return [] if axis < 0 else [axis + 1, *directions(below), *directions(below + 1)]

    assert directions(0) == [2, 1, 2, 2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"points": [0.1, 0.2, np.nan, 0.3]}, "Point 2 .* NaN. Leave out"),
        ({"points": [[0.1, 0.2]] * 4 + [[0.3, 1.5]]}, "Point 4 .* outside the unit cube. Rescale"),
        ({"points": [0.1, -np.inf, 0.2, 0.3]}, "outside the unit cube"),
        ({"points": [0.1, 0.2, 0.3]}, "at least 4 points"),
        ({"points": []}, "at least 4 points"),
        ({"points": np.zeros((5, 1000))}, "one row a point"),
        ({"points": np.zeros((5, 2, 2))}, r"shape \(n, d\)"),
        ({"points": ["a"] * 4}, "real numbers"),
        ({"points": [0.5j] * 4}, "complex"),
        ({"max_degree": -1}, "max_degree must be an integer from 0 to 10"),
        ({"max_degree": 1.5}, "max_degree"),
        ({"max_degree": (1, 2, 3)}, "each of the 2 axes"),
        ({"max_depth": -1}, "max_depth"),
        ({"penalty": (1, 1, 1, 1, 1)}, "must be a Penalty"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        select(**{"points": lumpy(20, 2)} | arguments)


@pytest.mark.parametrize("value", [-1, np.nan, np.inf, "1", None])
def test_a_bad_constant_is_named(value):
    with pytest.raises(ValueError, match="k3 must be a finite number"):
        Penalty(1, 1, value, 1, 1)


@pytest.mark.parametrize(("d", "depth", "remedy"), [(2, 30, r"Lower the depth J\* to 11"), (20, 0, "fewer axes")])
def test_a_table_past_the_limit_is_refused_before_it_is_allocated(d, depth, remedy):
    tracemalloc.start()
    with pytest.raises(ValueError, match=f"limit of 5 GiB.*{remedy}"):
        select(lumpy(20, d), max_depth=depth)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**20


@pytest.mark.parametrize(("degree", "depth"), [((5,), (14,)), ((3, 4), (7, 7)), ((2, 1, 3), (5, 3, 4))])
def test_a_weighted_table_of_many_strips_and_chunks_holds_the_means_of_phi(degree, depth):
    rng = np.random.default_rng(0)
    points, weights = lumpy(CHUNK + 1001, len(degree)), rng.random(CHUNK + 1001)
    moments = tabulate(points, degree, depth, weights)
    for _ in range(10):
        levels, k = rng.integers(np.add(depth, 1)), rng.integers(np.add(degree, 1))
        indices = (rng.choice(points) * 2**levels).astype(int)
        values = phi(list(zip(levels, indices, strict=True)), k, points)
        rectangle = np.ravel_multi_index(2**levels - 1 + indices, 2 ** np.add(depth, 1) - 1)
        at = np.ravel_multi_index(k, np.add(degree, 1)), rectangle
        expected = np.average([values, values**2], axis=1, weights=weights)
        assert (moments.mean[at], moments.square[at]) == pytest.approx(expected, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize(("degree", "depth"), [((5,), (14,)), ((0, 9), (6, 5)), ((2, 1, 3), (5, 3, 4))])
def test_the_table_owes_nothing_to_what_its_memory_held(degree, depth, monkeypatch):
    points, empty = lumpy(1001, len(degree)), np.empty
    clean = tabulate(points, degree, depth)

    def dirty(shape, dtype=float):
        room = empty(shape, dtype)
        room.view(np.uint8).fill(255)  # NaN, or a wild index
        return room

    monkeypatch.setattr(np, "empty", dirty)
    table = tabulate(points, degree, depth)
    assert (table.m1, table.m2) == (clean.m1, clean.m2)
    np.testing.assert_array_equal([table.mean, table.square], [clean.mean, clean.square])


def test_a_table_is_freed_without_a_collection():
    gc.disable()
    try:
        table = weakref.ref(select(lumpy(100, 2)).moments.mean.base)
        assert table() is None
    finally:
        gc.enable()


@pytest.mark.parametrize(("degree", "depth"), [((8, 8, 0), (6, 6, 6)), ((5, 0, 1), (7, 7, 7)), ((1, 0), (6, 18))])
def test_the_largest_tables_of_release_a21bb68_are_still_allowed(degree, depth):
    assert memory_needed(degree, depth) <= MEMORY_LIMIT
