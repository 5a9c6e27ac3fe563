"""What each gesture does to the settings, above all to those that it does not name."""

import numpy as np
import pandas as pd
import pytest

from explorer.errors import UserError
from explorer.gestures import after, opened, with_file
from explorer.lessons import LESSONS
from explorer.screens import screen_of
from explorer.settings import Settings, to_query
from tests.explorer.links import choosing, content, file_of, settings_of

ZOOM = "zoom=0.25_0.5_0.25_0.5"
NEXT, BACK = {"name": "turn", "pages": 1}, {"name": "turn", "pages": -1}


def table(seed, columns="abc"):
    return file_of(pd.DataFrame(np.random.default_rng(seed).normal(size=(200, len(columns))), columns=list(columns)))


def test_a_function_leaves_the_degrees_of_the_other_views_alone():
    s = choosing(Settings(), r1=1, r2=5, view="approximation", s1=2.0, function="cusp")
    assert (s.r1, s.r2, s.s1) == (1, 5, None)


@pytest.mark.parametrize(
    ("link", "change", "is_kept"),
    [
        ("", {"seed": 1}, True),
        ("", {"view": "check"}, True),
        ("", {"density": "bell-1d"}, False),
        ("", {"view": "approximation"}, False),
        ("data=fiji-quakes", {"r1": 0}, True),
        ("data=fiji-quakes", {"data": "old-faithful"}, False),
        ("data=fiji-quakes", {"y": "Depth (km)"}, False),
        ("data=fiji-quakes", {"single": True}, False),
        ("data=fiji-quakes", {"xlow": "170"}, False),
    ],
)
def test_a_zoom_lasts_as_long_as_the_square_means_the_same(link, change, is_kept):
    assert bool(choosing(settings_of(f"{link}&{ZOOM}"), **change).zoom) == is_kept


def test_a_players_step_belongs_to_its_run():
    assert choosing(settings_of("view=selection&cuts=3"), density="disc").cuts is None
    deeper = choosing(settings_of("view=selection&mode=search&density=spike-1d&n=500&J=6&visit=63"), J=7)
    assert "<td>255</td><td>255</td>" in content(deeper, "counts").text


def test_choosing_the_other_axis_column_swaps_the_two():
    s = choosing(settings_of("data=file", table(0)), x="b")
    assert (s.x, s.y) == ("b", "a")


def test_a_link_that_waited_for_its_file_keeps_its_state_and_a_second_file_starts_afresh():
    first, notices = with_file(settings_of(f"data=file&x=c&y=a&xlow=-1&{ZOOM}"), table(0))
    assert (first.x, first.y, first.xlow, bool(first.zoom), notices) == ("c", "a", "-1", True, [])
    second, _ = with_file(first, table(1))
    assert to_query(second) == "view=overview&data=file"
    other, notices = with_file(settings_of("data=file&x=c"), table(0, "uv"))
    assert other.x is None
    assert "lacks the link's columns" in notices[0]


def test_a_pin_of_another_file_is_dropped_with_a_message_and_any_other_pin_stays():
    pinned, _ = opened("view=selection&mode=compare&data=file&r1=0", table(0))
    s, notices = with_file(choosing(pinned, r1=2), table(1))
    assert "no longer pinned" in notices[0]
    assert "r1=2" in s.pin
    example = pinned.changed(pin="data=old-faithful")
    assert with_file(example, table(1))[0].pin == example.pin


def test_undo_takes_away_the_last_stroke():
    s = settings_of("data=drawn")
    for x, y in [(0.1, 0.1), (0.12, 0.1), (0.8, 0.8), (0.82, 0.8), (0.84, 0.8)]:
        s = after(s, {"name": "spray", "x": x, "y": y})
    once = after(s, {"name": "unspray"})
    assert (once.dabs, after(once, {"name": "unspray"}).dabs) == (s.dabs[:8], "")


def test_back_retraces_next_through_every_question_and_explanation_to_an_ending():
    seen = [after(Settings(), NEXT)]
    while to_query(following := after(seen[-1], NEXT)) != to_query(seen[-1]):
        seen.append(following)
    steps = [step for lesson in LESSONS.values() for step in lesson.steps]
    assert len(seen) == len(steps) + sum(bool(step.question) for step in steps) + 1
    assert screen_of(seen[-1]).guide.heading == "The end"
    assert [to_query(after(s, BACK)) for s in seen[1:]] == [to_query(s) for s in seen[:-1]]


def test_a_question_keeps_the_picture_back_until_it_is_answered_or_passed_over():
    asking, _ = opened("lesson=histogram&page=2", None)
    assert (asking.bins, len(screen_of(asking).guide.answers)) == (8, 3)
    answered = after(asking, {"name": "answer", "answer": 3})
    assert (answered.bins, answered.answer) == (64, 3)
    assert screen_of(answered).guide.feedback == "Not quite. The answer: Better at the spike, worse on the plain."
    assert (after(asking, NEXT).answer, after(asking, NEXT | {"again": True}).answer) == (0, None)


def test_a_remote_starts_the_lessons_only_where_nothing_would_be_lost():
    assert after(settings_of("present=1"), NEXT | {"key": True}).lesson == "histogram"
    with pytest.raises(UserError, match="No lesson is open"):
        after(settings_of("data=drawn&dabs=4040"), NEXT | {"key": True})


def test_the_arrow_keys_reach_every_cell():
    waiting, reached = [settings_of("view=selection&n=2000")], set()
    while waiting:
        picture = content(s := waiting.pop(), "cells").picture
        if (corner := tuple(picture.marks[-1].lower[0])) not in reached:
            reached.add(corner)
            waiting += [after(s, gesture) for gesture in picture.keys.values()]
    assert reached == set(map(tuple, picture.marks[0].lower))
