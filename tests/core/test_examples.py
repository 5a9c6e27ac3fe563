import re

import pytest

from core.data.examples import EXAMPLES

# The rows and column means of faithful, quakes and attenu in R.
KNOWN = {
    "old-faithful": (272, [3.487783, 70.897059]),
    "fiji-quakes": (1000, [179.46202, -20.64275]),
    "ground-motion": (182, [45.603297, 0.154220]),
}


@pytest.mark.parametrize("slug", EXAMPLES)
def test_example_is_whole_and_credited(slug):
    example = EXAMPLES[slug]
    table = example.read()
    points = table.pick(example.columns).values
    rows, means = KNOWN[slug]
    assert len(points) == table.rows == rows
    assert points.mean(axis=0) == pytest.approx(means, abs=1e-6)
    assert (table.default_columns, table.notes) == (example.columns, ())
    assert re.fullmatch("[a-z-]+", slug)
    assert all(re.search(r"\(.+\)$", name) for name in example.columns)
    assert "GPL" in example.credit
