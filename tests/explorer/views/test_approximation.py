"""What the Approximation view says, read from its description."""

import pytest

from tests.explorer.links import content


def test_the_last_residual_has_both_signs():
    pixels = content("view=approximation&splits=100000", "residual").picture.marks[0].images[-1].pixels
    assert (pixels > 0).mean() == pytest.approx(0.5, abs=0.1)


def test_a_run_of_one_cell_is_not_called_exact():
    labels = [mark.label for mark in content("view=approximation&level=0", "rates").picture.marks[:2]]
    assert all(label.endswith("too few cells") for label in labels)
