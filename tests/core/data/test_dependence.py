import numpy as np
import pytest

from core.data import measure_dependence


def normal_pair(rng, n, correlation):
    return rng.multivariate_normal([0, 0], [[1, correlation], [correlation, 1]], n)


@pytest.mark.parametrize("correlation", [0.3, -0.7, 0.99])
def test_it_is_the_correlation_of_a_normal_pair_on_any_scales(correlation):
    x, y = normal_pair(np.random.default_rng(0), 20_000, correlation).T
    assert measure_dependence([np.column_stack([np.exp(x), y**3])]).strength == pytest.approx(
        abs(correlation), abs=0.02
    )


def test_it_sees_a_curve_that_has_no_correlation():
    x, noise = np.random.default_rng(0).normal(size=(2, 500))
    strength, p_value = measure_dependence([np.column_stack([x, x**2 + 0.3 * noise])])
    assert strength > 0.8
    assert p_value < 1e-10


@pytest.mark.parametrize("sizes", [[20], [150], [3000], [30, 60, 5]])
def test_independent_columns_raise_few_false_alarms(sizes):
    rng = np.random.default_rng(0)
    p_values = [measure_dependence([rng.random((n, 2)) for n in sizes]).p_value for _ in range(300)]
    assert np.mean(np.less(p_values, 0.05)) < 0.08


def test_groups_that_differ_only_in_place_have_no_dependence_within_them():
    rng = np.random.default_rng(0)
    groups = [normal_pair(rng, 2000, 0) + shift for shift in (0, 5)]
    assert measure_dependence(groups).strength < 0.1
    assert measure_dependence([np.vstack(groups)]).strength > 0.7
