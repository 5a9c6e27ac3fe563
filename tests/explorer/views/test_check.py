"""What the Check view says, read from its description."""

import re

import numpy as np
import pytest

from tests.explorer.links import content, file_of, settings_of, words

NORMAL = np.random.default_rng(0).normal(size=(3000, 2))


def test_the_direction_of_a_round_normal_in_an_oblong_frame_is_one_per_unit():
    text = words(content(settings_of("data=file&ylow=-16&yhigh=16", file_of(NORMAL)), "verdict").text)
    within_frames, per_unit = map(float, re.search(r"needs ([\d.]+) times.*the ratio is ([\d.]+)", text).groups())
    assert within_frames > 2.5
    assert per_unit == pytest.approx(1, abs=0.35)


def test_the_direction_map_is_blank_where_there_are_no_data():
    shown = content("view=check&data=fiji-quakes", "where")
    field, dots = shown.picture.marks
    pixels = field.images[0].pixels
    assert np.isfinite(pixels[tuple((dots.points * 64).astype(int).clip(0, 63).T)]).all()
    assert np.isnan(pixels[:20, :20]).all()
    assert "Longitude (°E) needs" in words(shown.text)


def test_no_empty_bin_is_said_to_hold_too_many_points():
    shown = content("view=check&data=fiji-quakes", "residuals")
    field, hollows, _ = shown.picture.marks
    assert (field.images[0].pixels.ravel()[shown.numbers()["points"] == 0] <= 0).all()
    assert len(hollows.lower)


def test_the_residuals_of_a_chain_are_not_those_of_its_copies():
    chain = NORMAL.repeat(np.where(NORMAL[:, 0] > 0, 8, 1), axis=0)
    misses = []
    for rows in (chain, NORMAL):
        residuals = content(settings_of("view=check&data=file", file_of(rows)), "residuals").numbers()["residual"]
        misses.append((np.abs(residuals) > 3).sum())
    assert misses[0] <= misses[1] + 5
