"""Which columns are weights, bookkeeping or measurements, and how each kind of weight is read."""

import numpy as np
import pandas as pd
import pytest

from core.data.tables import read_table, table_of

NORMAL = np.random.default_rng(0).normal(size=(40, 8))


def with_weights(name, *cells):
    rows = [f"{k}.5,{cell}\n" for k, cell in enumerate(cells)]
    return read_table(f"x,{name}\n{''.join(rows)}".encode(), "t")


@pytest.mark.parametrize(
    ("names", "measurements"),
    [
        ("lp__ accept_stat__ energy__ mu tau theta.1", "mu tau theta.1"),
        ("chain draw mu lp tau", "mu tau"),
        (".chain .iteration .draw lprior sigma", "sigma"),
        ("minuslogpost a b minuslogprior__0 chi2 chi2__cmb", "a b"),
        ("log_lik[1] log_likelihood a", "a"),
        ("log_likes log_density", "log_likes log_density"),
        ("step logP prior energy", "step logP prior energy"),
    ],
)
def test_a_samplers_bookkeeping_is_no_default_axis(names, measurements):
    table = table_of(pd.DataFrame(dict(zip(names.split(), NORMAL.T, strict=False))), "t")
    assert list(table.measurements) == measurements.split()
    assert list(table.default_columns) == measurements.split()[:2]


@pytest.mark.parametrize(
    ("name", "shift", "beside", "is_evident"),
    [
        ("log_weight", -9, "y", True),
        ("logwt", 9, "logl", True),
        (".log_weight", 9, ".draw", True),
        ("ln importance weight", 9, "y", True),
        ("log_weight", 1, "height", False),
    ],
)
def test_log_weights_are_told_from_the_logarithm_of_a_body_weight(name, shift, beside, is_evident):
    table = table_of(pd.DataFrame({name: NORMAL[:, 0] + shift, "x": NORMAL[:, 1], beside: NORMAL[:, 2]}), "t")
    assert table.evident_weights == (name,) * is_evident
    assert (name in table.default_columns) != is_evident
    assert any(name in note for note in table.notes) == is_evident
    assert table.notes_besides(name) == ()


@pytest.mark.parametrize(
    ("name", "cells", "asked", "kind", "expected"),
    [
        ("n", [1, 0, 3], None, "counts", [1, 0, 3]),
        ("n", [1, 0, 3], "importance", "importance", [0.25, 0, 0.75]),
        ("w", [0.5, 2, 1], None, "importance", [0.5, 2, 1]),
        ("logw", [-2000, "-inf", -2001, "-Inf", "-inf"], None, "log", [1, 0, np.exp(-1), 0, 0]),
        ("score", [900.5, 902.5], "log", "log", [np.exp(-2), 1]),
    ],
)
def test_each_kind_of_weight(name, cells, asked, kind, expected):
    weights = with_weights(name, *cells).pick(["x"], weights=name, weight_kind=asked).weights
    assert weights.kind == kind
    np.testing.assert_allclose(weights.values, expected)


@pytest.mark.parametrize(
    ("cells", "kind", "cause"),
    [
        ([1, -2, 3], None, "negative in 1 of the rows"),
        ([1, "NA", 3], None, "no number in 1 of the rows"),
        ([1, "inf", 3], "log", "no number in 1 of the rows"),
        ([0, 0], None, "every row a weight of zero"),
        ([0.5, 1], "counts", "not all are whole"),
        (["2024-01-31", "2024-02-01"], None, "holds dates"),
        (["a", "b"], None, "does not hold numbers"),
        ([1, 2], "shares", "must be one of"),
    ],
)
def test_unusable_weights_name_the_cause(cells, kind, cause):
    with pytest.raises(ValueError, match=cause):
        with_weights("w", *cells).pick(["x"], weights="w", weight_kind=kind)


@pytest.mark.parametrize(
    "code", ["-32768", "-32767", "65535", "255", "-2147483647", "1e20", "9.96921e+36", "-3.4028235e38", "-1.797e308"]
)
def test_fill_values_get_a_note(code):
    (note,) = with_weights("level", 40.5, code, 52, 47.25, code, 61).notes
    assert note.startswith(f"'level' holds {float(code):.10g} in 2 rows")


@pytest.mark.parametrize("cells", [[3, 255, 200, 127, 90], [2e30, 1e20, 6e24, 3e27]])
def test_the_same_numbers_among_their_like_get_none(cells):
    assert with_weights("level", *cells).notes == ()
