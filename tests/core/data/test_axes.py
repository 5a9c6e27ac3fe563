import numpy as np
import pytest
from scipy.stats import chisquare, norm

from core import select
from core.data.axes import to_unit_cube

RNG = np.random.default_rng(0)
N = 5000
NORMAL, SOME = RNG.normal(size=N), RNG.random(N) < 0.3
COLUMNS = {
    "normal": NORMAL,
    "rounded": NORMAL.round(1),
    "single precision": NORMAL.round(2).astype(np.float32).astype(float),
    "mixed rounding": np.where(SOME, (3 * NORMAL).round(), (3 * NORMAL).round(1)),
    "partly rounded": np.where(SOME, (3 * NORMAL).round(), 3 * NORMAL),
    "dates": 1.7e9 + 86400.0 * RNG.integers(0, 400, N),
    "cauchy": RNG.standard_cauchy(N),
    "pareto": 5 + RNG.pareto(0.7, N),
    "wild": np.append(NORMAL, [1e9, -1e5, 1e30]),
    "sentinel": np.append(NORMAL, [-999.0] * 300),
}
POSITIVE = {
    "lognormal": np.exp(2 * NORMAL),
    "zeros": np.where(SOME, 0, RNG.gamma(2, size=N)),
    "counts": RNG.poisson(2, N).astype(float),
    "one odd value": np.append(np.zeros(999), 1),
    "two rows": np.array([1.0, 2.0]),
}


def mapped(column, **options):
    (axis,), points = to_unit_cube(column, **options)
    return axis, points[:, 0]


@pytest.mark.parametrize("name", [*COLUMNS, *POSITIVE])
def test_the_map_frames_the_data_and_agrees_with_its_inverse_and_its_jacobian(name):
    column = (COLUMNS | POSITIVE)[name]
    axis, unit = mapped(column)
    assert axis.floor <= axis.low <= column.min() < column.max() <= axis.high
    assert 0 <= unit.min() < unit.max() <= 1
    assert axis.to_unit([axis.low, axis.high]).tolist() == [0, 1]
    u = np.linspace(-0.2, 1.2, 100)
    x = axis.from_unit(u)
    assert axis.to_unit(x) == pytest.approx(u, abs=1e-9)
    assert 2e-7 / (axis.from_unit(u + 1e-7) - axis.from_unit(u - 1e-7)) == pytest.approx(axis.jacobian(x), 1e-3, 0)


@pytest.mark.parametrize("name", COLUMNS)
def test_units_and_offsets_change_nothing(name):
    assert mapped(COLUMNS[name] * 2.54 + 1e9)[1] == pytest.approx(mapped(COLUMNS[name])[1], abs=1e-5)
    assert mapped(COLUMNS[name] * 1e-30)[1] == pytest.approx(mapped(COLUMNS[name])[1], abs=1e-9)


@pytest.mark.parametrize("name", [*COLUMNS, "lognormal", "zeros"])
def test_the_plain_estimator_gets_a_sensible_picture(name):
    _, unit = mapped((COLUMNS | POSITIVE)[name])
    assert np.ptp(np.quantile(unit, [0.05, 0.95])) > 0.2
    values = select(unit).estimate.grid(np.linspace(0, 1, 2000))
    assert np.minimum(values, 0).mean() > -0.01
    assert np.abs(np.diff(values)).sum() < 4 * values.max()


@pytest.mark.parametrize(
    ("name", "sd", "step"), [("rounded", 1, 0.1), ("mixed rounding", 3, 0.1), ("partly rounded", 3, 0)]
)
def test_rounded_values_are_normal_again(name, sd, step):
    axis, unit = mapped(COLUMNS[name])
    assert (axis.scale, axis.step) == ("linear", pytest.approx(step))
    assert chisquare(np.histogram(norm.cdf(axis.from_unit(unit), scale=sd), 150, (0, 1))[0]).pvalue > 0.01
    assert np.abs(axis.from_unit(unit) - COLUMNS[name]).max() <= (0.05 if name == "rounded" else 0.5) + 1e-9


def test_the_step_of_a_sparse_column():
    assert mapped((300 * NORMAL[:300]).round())[0].step == 1


def test_a_point_mass_takes_a_thin_strip_and_moves_nothing_else():
    axis, unit = mapped(POSITIVE["zeros"])
    assert (axis.low, axis.floor, axis.step) == (0, 0, 0)
    assert np.sort(unit[SOME]) == pytest.approx(np.linspace(0, 1 / 32, SOME.sum()), abs=1e-3)
    assert axis.from_unit(unit[~SOME]) == pytest.approx(POSITIVE["zeros"][~SOME])


def test_a_count_of_zero_keeps_its_whole_step_but_a_measurement_stays_positive():
    assert mapped(POSITIVE["counts"])[0].floor == -0.5
    assert mapped(np.abs(NORMAL).round(2))[0].low == 0
    assert mapped(-POSITIVE["lognormal"])[0].ceiling == 0


def test_the_order_of_rows_changes_nothing():
    rows = np.column_stack([COLUMNS["rounded"], POSITIVE["counts"], POSITIVE["zeros"]])
    first, second = to_unit_cube(rows), to_unit_cube(rows[np.random.default_rng(1).permutation(N)])
    assert first.axes == second.axes
    assert sorted(first.points.tolist()) == sorted(second.points.tolist())


def test_overrides():
    column = POSITIVE["lognormal"]
    assert mapped(column)[0].scale == "asinh"
    assert mapped(COLUMNS["wild"], scale="linear")[0].above is None
    axis, unit = mapped(column, bounds=(1e-6, 1e6), scale="log")
    assert unit == pytest.approx((np.log10(column) + 6) / 12)
    assert axis.description == "log, 1e-06 to 1000000"
    axes, points = to_unit_cube(np.column_stack([NORMAL, NORMAL]), bounds=[(-10, 10), (None, 6)])
    assert points[:, 0] == pytest.approx((NORMAL + 10) / 20)
    assert (axes[1].floor, axes[1].high, axes[1].ceiling) == (-np.inf, 6, 6)


@pytest.mark.parametrize("seed", range(4))
def test_odd_small_columns_always_map(seed):
    rng = np.random.default_rng(seed)
    for _ in range(100):
        pool = rng.standard_cauchy(rng.integers(2, 30)) ** rng.choice([1, 2, 7]) + rng.choice([0, 1e3])
        column = np.append(pool[:2], rng.choice(pool, rng.integers(200), p=rng.dirichlet(np.full(len(pool), 0.2))))
        if np.ptp(column) > 0:
            axis, unit = mapped(column, scale=rng.choice([None, None, "linear", "asinh"]))
            assert axis.low <= column.min() < column.max() <= axis.high
            assert 0 <= unit.min() < unit.max() <= 1
