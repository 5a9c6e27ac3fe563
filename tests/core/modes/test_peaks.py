"""`core.peaks`: the merge tree against brute force, and a quick version of benchmarks/peaks.py."""

import numpy as np
import pandas as pd
import pytest
from scipy import ndimage

import core
from benchmarks.peaks import ONE_PEAK, RECORDINGS, SEVERAL_PEAKS, TUNING, count_right
from core.modes import peaks_of
from core.modes.confirmation import _sample, _split
from core.modes.hills import LEAST_PROMINENCE, Grid, Landscape, find_passes
from core.modes.windows import Points, Window, observed


def summary(peaks):
    return [(peak.location.tolist(), peak.height, peak.confirmed) for peak in peaks]


def two_humps(n=600):
    return SEVERAL_PEAKS["two unequal"].draw(np.random.default_rng(0), n)


@pytest.mark.parametrize("shape", [(60,), (12, 9)])
def test_a_pass_is_the_highest_level_that_joins_a_summit_to_higher_ground(shape):
    heights = np.random.default_rng(0).random(shape)
    expected = {}
    for summit in np.flatnonzero(heights == ndimage.maximum_filter(heights, 3, mode="nearest")):
        top = heights.flat[summit]
        for level in np.sort(heights[heights < top])[::-1]:
            labels, _ = ndimage.label(heights >= level, np.ones((3,) * len(shape)))
            if heights[labels == labels.flat[summit]].max() > top:
                if level < (1 - LEAST_PROMINENCE) * top:
                    expected[summit] = level
                break
    passes = find_passes(Grid(tuple(np.arange(float(length)) for length in shape)), heights, least_mass=0)
    assert len(expected) > 5
    assert {found.lower.summit: heights.flat[found.node] for found in passes} == expected


def test_a_second_peak_is_confirmed_in_at_most_one_of_twenty_samples_that_have_none():
    seeds = {"flat, one column": range(6), "ring": [0], "wavy ridge": [0]}
    laws = TUNING | ONE_PEAK
    right = sum(count_right(laws[name], 300, seeds[name], recording) for name in seeds for recording in RECORDINGS)
    assert right >= 0.95 * 8 * len(RECORDINGS)


def test_a_neck_as_high_as_its_two_ends_is_no_dip():
    # In these samples the fit puts its pass at the mouth of the neck, where a window seems well filled.
    assert count_right(TUNING["dumbbell"], 400, [4, 5, 56, 74]) == 4


def test_one_seed_does_not_split_every_sample_at_the_same_ranks():
    halves = []
    for seed in range(2):
        X = np.random.default_rng(seed).normal(size=1000)
        halves.append(_split(_sample(core.DyadicDensity().fit(X), X, None), random_state=0))
    assert [half.sum() for half in halves] == [500, 500]
    assert np.mean(halves[0] == halves[1]) == pytest.approx(0.5, abs=0.06)


def test_a_window_reads_the_height_of_a_thin_ridge_and_not_its_mean():
    rng = np.random.default_rng(0)
    n = 20_000
    places = np.column_stack([rng.uniform(-1, 1, n), np.sort(rng.uniform(-0.05, 0.05, n))])
    points = Points(places, np.ones(n))
    flat_fit = Landscape(Grid((np.array([-2.0, 2.0]),) * 2), np.ones(4))
    reading = observed(Window(np.zeros(2), 0.5 * np.eye(2)), points, points, flat_fit)
    assert reading.density == pytest.approx(n / 0.2, rel=0.08)


@pytest.mark.parametrize("recording", RECORDINGS, ids=lambda recording: recording.__name__)
def test_two_clear_peaks_are_confirmed_however_they_were_recorded(recording):
    assert count_right(SEVERAL_PEAKS["two unequal"], 1500, [0], recording) == 1


@pytest.mark.parametrize(("name", "n"), [("eight on a circle", 400), ("5% on a flank", 4000)])
def test_every_true_peak_is_confirmed(name, n):
    assert count_right(SEVERAL_PEAKS[name], n, [0]) == 1


def test_peaks_are_the_fits_own_maxima_highest_first():
    X = two_humps()
    density = core.DyadicDensity().fit(X)
    peaks = core.peaks(pd.DataFrame(X, columns=["a", "b"]))
    assert summary(peaks) == summary(peaks_of(density, X))
    heights = [peak.height for peak in peaks]
    assert heights == sorted(heights, reverse=True)
    assert heights == pytest.approx(density.pdf([peak.location for peak in peaks]))
    assert heights[0] >= 0.999 * density.pdf(density.sample(20_000, 0)).max()


def test_units_and_the_order_of_the_rows_do_not_matter():
    X = two_humps()
    before = core.peaks(X)
    after = core.peaks(X[::-1] * [1e6, 1e-6] + [1e9, 0])
    assert [peak.confirmed for peak in after] == [peak.confirmed for peak in before]
    np.testing.assert_allclose((after[1].location - [1e9, 0]) / [1e6, 1e-6], before[1].location, atol=0.02)


def test_counts_are_repeated_rows():
    ratings, votes = np.arange(1, 6), np.array([301, 102, 57, 149, 403])
    peaks = core.peaks(ratings, sample_weight=votes)
    assert [round(peak.location[0]) for peak in peaks if peak.confirmed] == [5, 1]
    assert summary(peaks) == summary(core.peaks(ratings.repeat(votes)))


def test_narrow_peaks_far_apart_are_found():
    X = np.random.default_rng(0).normal(size=1000) + np.repeat([0, 1e4], [600, 400])
    assert [peak.location[0] for peak in core.peaks(X) if peak.confirmed] == pytest.approx([0, 1e4], abs=10)


def test_a_tiny_sample_confirms_only_its_highest_peak():
    assert sum(peak.confirmed for peak in core.peaks([1.0, 1.1, 1.3, 8.0, 8.2])) == 1


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="one or two columns; got 3"):
        core.peaks(np.ones((50, 3)))
    with pytest.raises(ValueError, match="random_state"):
        core.peaks(two_humps(), random_state=-1)
