"""The Pairs view."""

import numpy as np
import pandas as pd
import pytest

from core import DyadicDensity
from explorer.description import colours
from explorer.description.marks import DegreeBoxes, Labels, Markers
from explorer.errors import UserError
from explorer.export import file_for
from explorer.gestures import after
from explorer.pictures.tiles import Triangle
from explorer.screens import screen_of
from explorer.stages.datasets import column_names
from explorer.stages.fitting import Fit
from explorer.stages.origins import origin_of
from explorer.stages.pairs import Pairs
from tests.explorer.links import choosing, content, file_of, messages, settings_of, words
from tests.explorer.tables import ODD_LABELS, odd_groups, posterior, regions_in, share_inside, texts_in, two_groups

GROUPED = settings_of("view=pairs&data=file&group=side&marks=0", file_of(two_groups(900)))


def pairs_of(frame, link="marks=0"):
    return settings_of(f"view=pairs&data=file&{link}", file_of(frame))


def triangle_in(picture):
    return Triangle(picture.transforms[0].parts)


def tile_at(picture, place):
    count = len(picture.transforms[0].parts)
    return int(place[0] * count), int((1 - place[1]) * count)


def badges(picture):
    labels = [mark for mark in picture.marks if isinstance(mark, Labels)]
    return {
        (tile_at(picture, place), text) for mark in labels for place, text in zip(mark.points, mark.texts, strict=True)
    }


def clicked(s, tile):
    picture = content(s, "pairs").picture
    (place,) = triangle_in(picture).corners([tile], 0.3, 0.8)
    nearest = np.linalg.norm(picture.click.points - place, axis=1).argmin()
    return after(s, picture.click.gestures[nearest])


def test_it_is_offered_only_for_a_table_with_more_than_one_pair():
    offered = [
        "pairs" in screen_of(settings_of(f"data={data}")).views for data in ("density", "old-faithful", "penguins")
    ]
    assert offered == [False, False, True]


def test_it_passes_over_weights_bookkeeping_and_years():
    assert Pairs.of(pairs_of(posterior(50))).names == ("mu", "nu", "xi")
    assert "Year" not in Pairs.of(settings_of("data=penguins")).names


def test_a_tiles_contours_hold_their_share_of_the_weighted_law():
    picture = content(pairs_of(posterior(), "marks=0&weights=log_weight&levels=68,95"), "pairs").picture
    fresh = np.random.default_rng(1).normal([1, 0, 0], [1, 2, 2], (5000, 3))
    for tile in (0, 1), (0, 2), (1, 2):
        places = triangle_in(picture).placed(tile, fresh[:, tile])
        shares = [share_inside(regions, places) for regions in regions_in(picture, colours.GROUPS[0])]
        assert shares == pytest.approx([0.95, 0.68], abs=0.04)


def test_the_tiles_appear_one_by_one():
    (panel, _) = screen_of(GROUPED).panels
    steps = [step for step in panel.recipe.steps() if step]
    assert [len(step.picture.marks[0].lower) for step in steps] == [6, 5, 4, 3, 2, 1, 0]
    assert [step.progress is None for step in steps] == [False] * 6 + [True]


@pytest.mark.parametrize(("tile", "names"), [((0, 2), ["a", "c"]), ((1, 2), ["b", "c"]), ((1, 1), ["b"])])
def test_a_click_opens_that_pair_with_its_groups(tile, names):
    s = clicked(GROUPED.changed(x="c", y="b", xscale="asinh", ylow="0"), tile)
    assert (s.view, s.group, column_names(origin_of(s))) == ("overview", "side", names)
    assert {(column.scale, column.low) for column in origin_of(s).columns} == {("auto", "")}


def test_a_click_above_the_diagonal_changes_nothing():
    assert clicked(GROUPED, (2, 0)).as_dict() == GROUPED.as_dict()


def test_the_selected_cells_are_those_that_a_click_opens():
    s = choosing(GROUPED, cells=True, scale=0.5)
    picture = content(s, "pairs").picture
    (cells,) = [mark for mark in picture.marks if isinstance(mark, DegreeBoxes)]
    in_tile = [tile_at(picture, middle) == (1, 2) for middle in (cells.lower + cells.upper) / 2]
    np.testing.assert_array_equal(cells.degrees[in_tile], Fit.of(clicked(s, (1, 2))).estimate().degrees)


def test_dependence_is_that_within_the_groups_and_may_be_curved():
    # Between the groups, a and b rise together. Within them, only c follows b.
    s = choosing(GROUPED, marks=True)
    found = words(content(s, "findings").text)
    assert "1. b and c" in found
    assert "beyond chance in 1 of 3 pairs" in found
    assert {badge for badge in badges(content(s, "pairs").picture) if badge[1].isdigit()} == {((1, 2), "1")}
    assert "a and b" in words(content(choosing(s, group=""), "findings").text)


def test_arrows_point_along_the_column_with_stripes_and_independent_columns_get_no_number():
    rng = np.random.default_rng(0)
    stripes = (rng.integers(0, 6, 3000) + rng.beta(3, 3, 3000)) / 6
    s = pairs_of(pd.DataFrame({"a": rng.random(3000), "stripes": stripes, "c": rng.random(3000)}), "")
    assert badges(content(s, "pairs").picture) == {((0, 1), "↕"), ((1, 2), "↔")}
    assert "confirms no dependence" in content(s, "findings").text


def test_points_are_offered_only_where_they_would_not_hide_the_contours():
    def dots(s):
        return sum(len(mark.points) for mark in content(s, "pairs").picture.marks if isinstance(mark, Markers))

    many = pairs_of(two_groups(1100), "marks=0&group=side")
    assert (dots(GROUPED), dots(many), dots(choosing(many, only="left"))) == (3 * 900, 0, 3 * 367)
    offered = ["points" in [getattr(c, "setting", None) for c in screen_of(s).sidebar] for s in (GROUPED, many)]
    assert offered == [True, False]


def test_beyond_ten_columns_the_user_chooses():
    names = ["a, with a comma", *"bcdefghijkl"]
    s = pairs_of(pd.DataFrame(np.random.default_rng(0).random((50, 12)), columns=names))
    assert "the first 10 of 12 columns" in screen_of(s).unseen[0].result().warnings[0]
    with pytest.raises(UserError, match="up to 10 columns"):
        after(s, {"name": "tick", "columns": "l"})
    for name in "bl":
        s = after(s, {"name": "tick", "columns": name})
    assert Pairs.of(s).names == (names[0], *"cdefghijl")
    assert screen_of(s).unseen[0].result().warnings == ()


def test_columns_with_no_rows_in_common_leave_one_gap_and_a_message():
    frame = two_groups(200).drop(columns="side")
    frame.loc[:99, "a"] = frame.loc[100:, "b"] = np.nan
    s = pairs_of(frame, "")
    assert "Nothing is drawn in the panel of “a” and “b”" in messages(s)[0]
    picture = content(s, "pairs").picture
    polygons = regions_in(picture, colours.GROUPS[0])[0].polygons
    assert {tile_at(picture, rings[0].mean(axis=0)) for rings in polygons} == {(0, 2), (1, 2)}


@pytest.mark.filterwarnings("ignore:The counts of neighbouring")
def test_a_limit_that_changes_a_tiles_estimate_is_told():
    # Each rounded value comes a random number of times, as in a chain that sticks.
    rng = np.random.default_rng(0)
    sticky = rng.normal(size=1500).round(2).repeat(rng.geometric(0.05, 1500))
    s = pairs_of(pd.DataFrame({"sticky": sticky, "b": rng.random(len(sticky))}))
    with pytest.warns(UserWarning) as told:  # noqa: PT030
        DyadicDensity().fit(sticky)
    assert content(s, "pairs").warnings[-1].startswith(f"In the panel of “sticky”: {str(told[0].message)[:30]}")


def test_a_narrow_tile_has_two_ticks_even_for_large_numbers():
    frame = pd.DataFrame(np.random.default_rng(0).uniform(2000, 19_000, (100, 7)), columns=list("abcdefg"))
    across, _ = next(step for step in screen_of(pairs_of(frame)).panels[0].recipe.steps() if step).picture.transforms
    assert np.bincount((np.array(list(across.ticks())) * 7).astype(int)).min() >= 2


def test_it_saves_as_one_figure_in_which_labels_stay_text():
    svg = file_for(pairs_of(odd_groups(), "marks=0&group=@kind&title=$5 or $6"), "svg")[1]
    assert texts_in(svg) >= {*ODD_LABELS, "=x", "$y$", "$5 or $6"}
