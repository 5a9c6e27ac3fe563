import re

import pytest

from core.data.examples import EXAMPLES

# The rows, the complete rows and the column means of faithful, quakes, attenu and penguins in R.
KNOWN = {
    "old-faithful": (272, 272, [3.487783, 70.897059]),
    "fiji-quakes": (1000, 1000, [179.46202, -20.64275]),
    "ground-motion": (182, 182, [45.603297, 0.154220]),
    "penguins": (344, 342, [43.921930, 17.151170]),
}


@pytest.mark.parametrize("slug", EXAMPLES)
def test_example_is_whole_and_credited(slug):
    example = EXAMPLES[slug]
    table = example.read()
    points = table.pick(example.columns).values
    rows, complete, means = KNOWN[slug]
    assert (table.rows, len(points)) == (rows, complete)
    assert points.mean(axis=0) == pytest.approx(means, abs=1e-6)
    assert table.default_columns == example.columns
    assert [note for note in table.notes if "as labels" not in note] == []
    assert re.fullmatch("[a-z-]+", slug)
    assert all(re.search(r"\(.+\)$", name) for name in example.columns)
    assert re.search("GPL|CC0", example.credit)
