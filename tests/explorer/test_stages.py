import math
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import explorer.stages.fitting
from core.averaging.estimate import MOST_BOXES
from core.data.tables import read_table, table_of
from explorer.caching import SHARED, Cache, OwnFile
from explorer.pictures.relief import mesh
from explorer.settings import DEFAULTS, Settings, from_query, to_query
from explorer.stages.checks import sample_of
from explorer.stages.datasets import dataset_of
from explorer.stages.estimators import Averaged, Kernel
from explorer.stages.fitting import Fit, moments_of
from explorer.stages.origins import origin_of
from explorer.views.selection import handmade
from tests.explorer.links import content, settings_of


def test_a_link_gives_back_every_setting():
    changes = {"n": 777, "J": 0, "k2": 1e-7, "q": math.inf, "points": False, "x": "a&b=é\n", "pin": "n=100&r1=0"}
    assert from_query(to_query(Settings(**changes))) == (DEFAULTS | changes, [])


@pytest.mark.parametrize(
    "bad", ["n=1e400", "n=150.5", "r1=7", "k1=-1", "scale=nan", "data=/a/b.csv", "dabs=zz", "name=x"]
)
def test_a_bad_value_spoils_no_other(bad):
    values, complaints = from_query(f"seed=3&{bad}&r2=1")
    assert values == DEFAULTS | {"seed": 3, "r2": 1}
    assert len(complaints) == 1
    assert bad.split("=")[0] in complaints[0]


def test_the_cache_keeps_to_its_bytes_and_drops_the_oldest():
    cache = Cache(10**6)
    for key in range(20):
        cache.get(key, lambda: np.zeros(300_000, np.uint8))
    assert len(cache.get("huge", lambda: np.zeros(10**6))) == 10**6
    assert cache.nbytes <= 10**6
    assert [key for key in [*range(20), "huge"] if cache.peek(key, None) is not None] == [17, 18, 19]


def test_one_computation_serves_all_who_wait_and_blocks_no_other_key():
    cache, release, calls = Cache(10**6), threading.Event(), []
    with ThreadPoolExecutor(4) as pool:
        waiting = [pool.submit(cache.get, "slow", lambda: calls.append(release.wait(30)) or 7) for _ in range(4)]
        assert cache.get("quick", lambda: 1) == 1
        release.set()
    assert ([future.result() for future in waiting], calls) == ([7] * 4, [True])


def test_a_new_penalty_never_touches_the_points(monkeypatch):
    cells = len(Fit.of(settings_of("seed=77")).estimate())
    monkeypatch.setattr(explorer.stages.fitting, "tabulate", None)
    assert len(Fit.of(settings_of("seed=77&scale=0.3&k5=0.001")).estimate()) > cells


def test_a_file_leaves_nothing_in_the_shared_cache_and_is_freed_when_cleared():
    before, sizes = SHARED.nbytes, []
    for rows in (50, 80):
        text = "\n".join(f"{x},{y}" for x, y in np.random.default_rng(0).random((rows, 2)))
        file = OwnFile(read_table(text.encode(), "same.csv"))
        fit = Fit.of(settings_of("data=file", file))
        assert fit.estimate().dimension <= Kernel(fit.origin).estimate().nbytes
        sizes.append(moments_of(fit.family).n)
        table = weakref.ref(moments_of(fit.family))
        file.clear()
        assert table() is None
    assert (sizes, SHARED.nbytes) == ([50, 80], before)


def test_bounds_leave_out_and_count_the_rows_beyond_them():
    dataset = dataset_of(origin_of(settings_of("data=old-faithful&xlow=3")))
    short = (dataset.table.pick(["Eruption (min)"]).values < 3).sum()
    assert (len(dataset.points), dataset.transforms[0].axis.low) == (272 - short, 3)
    assert dataset.warnings == (f"Left out {short} rows outside your bounds.",)


def test_editing_by_hand():
    mine = handmade.read("yx-y--y--", (5, 5))
    assert mine.partition.upper.tolist() == [[0.5, 0.5], [1, 0.25], [1, 0.5], [1, 0.75], [1, 1]]
    assert (mine.merged(0), mine.merged(2), mine.cut(4, 0)) == ("y-y--", "yx--y--", "yx-y--y-x--")
    assert [handmade.read(spelling, (1, 1)).spelling for spelling in ("yx-y--y--", "x", "")] == ["yx---", "x--", "-"]


def test_the_mesh_covers_each_cell_and_joins_none():
    cells = handmade.read("yx-y--y--", (5, 5)).partition
    points, triangles = mesh(cells)
    owners = cells.locate(points)[triangles]
    assert (owners == owners[:, :1]).all()
    areas = np.abs(np.linalg.det(points[triangles[:, 1:]] - points[triangles[:, :1]])) / 2
    np.testing.assert_allclose(np.bincount(owners[:, 0], areas), cells.volume, rtol=1e-5)


def test_the_manual_lists_every_parameter_of_a_link_and_its_choices():
    manual = (Path(explorer.__file__).parents[1] / "docs" / "explorer.md").read_text(encoding="utf-8")
    choices = [choice for name in DEFAULTS for choice in getattr(Settings.param[name], "objects", [])]
    assert [word for word in (*DEFAULTS, *choices) if f"`{word}`" not in manual] == []


def table_of_column(values):
    return OwnFile(read_table("\n".join(["a", *map(str, values)]).encode(), "a.csv"))


def test_copied_rows_get_a_warning_and_the_averaged_estimate_allows_for_them():
    values = np.random.default_rng(0).normal(size=400)
    once, copied = (origin_of(settings_of("data=file", table_of_column(values.repeat(k)))) for k in (1, 6))
    assert dataset_of(once).warnings == ()
    assert "83% of the rows are copies" in dataset_of(copied).warnings[0]
    assert len(sample_of(copied).points) == 400
    x = np.linspace(-2, 2, 400)
    transform = dataset_of(copied).transforms[0]
    heights = Averaged(copied).estimate().grid(transform.place(x)) * transform.jacobian(transform.place(x))
    assert np.abs(heights - np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)).max() < 0.08


@pytest.mark.filterwarnings("ignore:The points have finer detail")
def test_the_page_says_when_the_averaged_fit_runs_out_of_patches(monkeypatch):
    monkeypatch.setitem(MOST_BOXES, 1, 0)
    rng = np.random.default_rng(0)
    file = table_of_column(np.r_[rng.normal(0, 1, 2000), rng.normal(0.5, 1e-4, 2000)])
    assert "patches are used up" in content(settings_of("data=file&estimator=averaged", file), "estimate").text


def test_the_page_says_when_a_peak_passes_the_colour_scale():
    rng = np.random.default_rng(0)
    rows = np.vstack([rng.normal(0, 1, (2000, 2)), rng.normal(0.5, 0.01, (500, 2))])
    spiked, plain = (OwnFile(table_of(part, "a")) for part in (rows, rows[:2000]))
    assert "times the scale" in content(settings_of("data=file&estimator=averaged", spiked), "estimate").text
    assert "times the scale" not in content(settings_of("data=file&estimator=averaged", plain), "estimate").text
