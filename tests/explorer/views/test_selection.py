"""What the Selection view says, read from its description."""

import re

import numpy as np
import pytest

import core
from core.densities import GALLERY
from core.estimation import Explanation
from explorer.gestures import after
from explorer.views.selection import handmade
from tests.explorer.links import choosing, content, markup, settings_of, words


def test_editing_by_hand():
    mine = handmade.read("yx-y--y--", (5, 5))
    assert mine.partition.upper.tolist() == [[0.5, 0.5], [1, 0.25], [1, 0.5], [1, 0.75], [1, 1]]
    assert (mine.merged(0), mine.merged(2), mine.cut(4, 0)) == ("y-y--", "yx--y--", "yx-y--y-x--")
    assert [handmade.read(spelling, (1, 1)).spelling for spelling in ("yx-y--y--", "x", "")] == ["yx---", "x--", "-"]


def numbers_in(text):
    return [float(found.replace(",", "").replace("−", "-")) for found in re.findall(r"[+−]?\d[\d,]*\.\d+", text)]


def test_a_chosen_cell_explains_itself_in_figures_that_add_up():
    link = "view=selection&cx=0.6&cy=0.8"
    selection = core.select(GALLERY["landscape"].sample(20_000, 0))
    cell = selection.estimate.partition[selection.estimate.partition.locate(np.array([[0.6, 0.8]]))]
    score = Explanation(selection.moments, selection.penalty).tally(cell).score
    *parts, total = numbers_in(words(content(link, "formula").text).split(":")[-1])
    assert (sum(parts), total) == (pytest.approx(total), pytest.approx(score, abs=0.15))
    rows = np.reshape(numbers_in(content(link, "choices").text.split("</table>")[0]), (-1, 3))
    np.testing.assert_allclose(rows[:, 0] + rows[:, 1], rows[:, 2], atol=1e-9)
    inside = ((cell.lower < (points := GALLERY["landscape"].sample(20_000, 0))) & (points <= cell.upper)).all(axis=1)
    assert content(link, "inside").picture.title == f"{inside.sum():,} points"


def test_a_click_on_any_node_marks_that_node():
    s = settings_of("view=selection&n=2000")
    targets = content(s, "tree").picture.click
    marked = [content(after(s, gesture), "tree").picture.marks[-1].points[0] for gesture in targets.gestures]
    np.testing.assert_array_equal(marked, targets.points)


def test_a_tree_that_is_not_fully_grown_says_so():
    assert content("view=selection&cuts=3", "cells").picture.title == "After 3 of 15 cuts"


def test_the_search_of_a_large_sample_is_shown_less_deep_and_says_so():
    shown = content("view=selection&mode=search&density=jump-1d&n=1000000&r1=0", "cells")
    assert len(shown.picture.marks[1].outlines) == 2**14
    assert "J* = 14" in shown.warnings[0]


def test_the_slider_of_equal_cells_ends_at_what_is_drawn():
    assert 'data-stops="1 2 4 8 16 32"' in markup("view=selection&mode=equal&bins=256")


def test_a_comparison_lists_whatever_differs():
    s = choosing(settings_of("n=500"), view="selection", mode="compare", seed=1, k1=2.0)
    text = words(content(s, "summary").text)
    assert ("Sample number 0 1" in text, "κ₁ calibrated 2" in text, "κ₂" in text) == (True, True, False)
