"""The groups of a table, laid over each other on the Overview."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from explorer.description import colours
from explorer.export import file_for
from explorer.stages.fitting import Fit
from explorer.stages.transforms import places_of
from tests.explorer.links import choosing, content, file_of, markup, messages, settings_of, words
from tests.explorer.tables import (
    CENTRES,
    ODD_LABELS,
    legend_of,
    odd_groups,
    regions_in,
    share_inside,
    texts_in,
    two_groups,
)

FRAME = two_groups()
GROUPED = settings_of("data=file&group=side", file_of(FRAME))
ODD = settings_of("data=file&group=@kind", file_of(odd_groups()))


def grouped(frame, **values):
    return choosing(settings_of("data=file", file_of(frame)), group="side", **values)


def numbers(s):
    return pd.read_csv(io.BytesIO(file_for(s, "csv")[1]))


def test_each_groups_contours_hold_their_share_of_its_true_mass():
    picture = content(choosing(GROUPED, levels="68, 95"), "groups").picture
    assert legend_of(picture) == ["left", "right", "68% of the mass", "95% of the mass"]
    for colour, centre in zip(colours.GROUPS, CENTRES.values(), strict=False):
        fresh = places_of(np.random.default_rng(1).normal(centre, 1, (5000, 2)), picture.transforms)
        shares = [share_inside(regions, fresh) for regions in regions_in(picture, colour)]
        assert shares == pytest.approx([0.95, 0.68], abs=0.05)


def test_each_groups_curve_is_its_own_density_whatever_its_size():
    curves = numbers(choosing(GROUPED, single=True))
    for label, (mean, _) in CENTRES.items():
        np.testing.assert_allclose(curves[f"density: {label}"], norm(mean).pdf(curves["x: a"]), atol=0.04)


def test_weights_shift_each_group():
    # Tilting a standard normal by exp(a / 2) moves its mean by a half.
    curves = numbers(grouped(FRAME.assign(w=np.exp(FRAME["a"] / 2)), single=True, weights="w"))
    means = [np.average(curves["x: a"], weights=curves[f"density: {label}"]) for label in CENTRES]
    assert means == pytest.approx([-1.5, 3.5], abs=0.12)


def test_one_group_has_the_cells_of_a_table_of_its_rows_alone():
    button = content(GROUPED, "sizes").controls[0]
    assert (button.label, button.gesture["values"]) == ("left", {"only": "left"})
    alone = settings_of("data=file", file_of(FRAME[FRAME["side"] == "left"]))
    ours = Fit.of(choosing(GROUPED, only="left")).estimate()
    np.testing.assert_array_equal(ours.coefficients, Fit.of(alone).estimate().coefficients)


def test_a_view_of_cells_says_that_it_takes_the_groups_together():
    s = choosing(GROUPED, view="selection")
    assert "all the groups of “side” together" in " ".join(messages(s))
    assert messages(choosing(s, only="left")) == []


def test_a_group_keeps_its_colour_where_another_has_no_rows():
    picture = content(grouped(FRAME.assign(b=FRAME["b"].where(FRAME["side"] == "right"))), "groups").picture
    assert [len(regions_in(picture, colour)) for colour in colours.GROUPS[:2]] == [0, 2]


def test_of_too_many_groups_the_largest_are_drawn():
    sizes = np.arange(11, 21)
    s = grouped(FRAME[: sizes.sum()].assign(side=np.repeat(list("abcdefghij"), sizes)), single=True)
    assert legend_of(content(s, "groups").picture) == list("cdefghij")
    assert "10 groups, too many to tell apart" in messages(s)[0]
    assert "11 rows of the group “a”" in content(choosing(s, only="a"), "about").text


def test_too_small_a_group_gets_a_message_and_spoils_no_other():
    s = grouped(FRAME[:300].assign(side=["few"] * 6 + ["many"] * 294))
    assert "“few” has no density in this picture. It has only 6 points" in messages(s)[0]
    assert [len(regions_in(content(s, "groups").picture, colour)) for colour in colours.GROUPS[:2]] == [0, 2]


def test_a_stray_point_does_not_shrink_the_contours_and_is_counted():
    frame = FRAME.copy()
    frame.loc[1, "b"] = 40
    s = grouped(frame)
    transforms = content(s, "groups").picture.transforms
    assert transforms[1].value(1) < 6
    outside = (np.abs(places_of(frame[["a", "b"]].to_numpy(), transforms) - 0.5) > 0.5).any(axis=1)
    assert f"leaves out {outside.sum()} far point" in words(content(s, "sizes").text)


@pytest.mark.parametrize(("rows", "levels"), [(45, ""), (600, "99"), (1500, "68, 99.7")])
def test_the_frame_holds_the_widest_contour(rows, levels):
    picture = content(grouped(FRAME[:rows], levels=levels), "groups").picture
    rings = [ring for colour in colours.GROUPS[:2] for (ring,) in regions_in(picture, colour)[0].polygons]
    assert np.abs(np.vstack(rings) - 0.5).max() < 0.5


@pytest.mark.parametrize(
    "simulation",
    [
        # Machado, Oliveira and Fernandes (2009): full protanopia, deuteranopia and tritanopia, on linear RGB.
        [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
        [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
        [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
    ],
)
def test_the_colour_blind_can_tell_the_colours_apart(simulation):
    linear = (np.array([list(bytes.fromhex(colour[1:])) for colour in colours.GROUPS]) / 255) ** 2.2
    seen = 255 * (linear @ np.transpose(simulation)).clip(0, 1) ** (1 / 2.2)
    distances = np.linalg.norm(seen[:, None] - seen, axis=2)
    assert distances[np.triu_indices(len(seen), 1)].min() > 30


def test_a_small_groups_far_contour_is_drawn_and_said_to_pass_the_frame():
    s = grouped(FRAME[:150], levels="99")
    assert len(regions_in(content(s, "groups").picture, colours.GROUPS[0])) == 1
    assert "A contour of the group “left” passes the frame" in messages(s)[0]


def test_a_wide_group_beside_a_narrow_crowd_has_plain_axes():
    # The axis of all the rows together has its ends squeezed.
    frame = FRAME.assign(b=np.random.default_rng(0).normal(60, np.where(FRAME.index < 40, 30, 1)))
    frame["side"] = np.where(frame.index < 40, "wide", "narrow")
    up = content(grouped(frame), "groups").picture.transforms[1]
    assert up.is_linear
    assert up.value([0, 1]) == pytest.approx([frame["b"].min(), frame["b"].max()], abs=40)


def test_limits_outlast_a_change_of_the_contours():
    s = choosing(GROUPED, xfrom="-1", xto="4", levels="68, 95")
    assert content(s, "groups").automatic == {"xfrom": "-1", "xto": "4", "yfrom": "", "yto": ""}


def test_labels_stay_text_on_the_page():
    page = markup(ODD)
    assert "<img" not in page
    assert all(label in words(page) for label in ODD_LABELS)


def test_labels_stay_text_in_a_figure():
    assert texts_in(file_for(ODD, "svg")[1]) >= {*ODD_LABELS, "=x", "$y$", "Ensemble estimates by @kind"}


@pytest.mark.parametrize("single", [False, True])
def test_no_cell_of_a_csv_file_is_a_formula(single):
    table = numbers(choosing(ODD, single=single))
    cells = [*table.columns, *table.select_dtypes(exclude="number").to_numpy().ravel()]
    assert not [cell for cell in cells if cell[0] in "=+-@"]
    assert all(label in "".join(cells) for label in ODD_LABELS)
