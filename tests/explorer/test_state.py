import math
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import explorer.state.results
from core.data.axes import to_unit_cube
from core.data.tables import read_table
from explorer.plots.relief import mesh
from explorer.state import handmade
from explorer.state.cache import Cache
from explorer.state.link import from_query, to_query
from explorer.state.results import SHARED, File, Results
from explorer.state.rulers import Ruler
from explorer.state.settings import DEFAULTS, Settings


def test_a_link_gives_back_every_setting():
    changes = {"n": 777, "J": 0, "k2": 1e-7, "q": math.inf, "points": True, "x": "a&b=é\n", "pin": "n=100&r1=0"}
    assert from_query(to_query(DEFAULTS | changes)) == (DEFAULTS | changes, [])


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
    results = Results(DEFAULTS, cache=Cache(10**8))
    cells = len(results.estimate)
    monkeypatch.setattr(explorer.state.results, "tabulate", None)
    assert len(results.changed(scale=0.3, k5=0.001).estimate) > cells


def test_a_file_leaves_nothing_in_the_shared_cache():
    before, sizes = SHARED.nbytes, []
    for rows in (50, 80):
        text = "\n".join(f"{x},{y}" for x, y in np.random.default_rng(0).random((rows, 2)))
        results = Results(DEFAULTS | {"data": "file"}, File(read_table(text.encode(), "same.csv")))
        assert results.estimate.dimension <= results.kernel.nbytes
        sizes.append(results.moments.n)
    assert (sizes, SHARED.nbytes) == ([50, 80], before)


def test_a_bad_column_or_bound_falls_back_with_a_warning():
    for wrong, words in [
        ({"x": "nope"}, "no column"),
        ({"xlow": "abc"}, "not a number"),
        ({"xlow": "9"}, "at least 4"),
    ]:
        results = Results(DEFAULTS | {"data": "old-faithful"} | wrong)
        assert len(results.source.points) == 272
        assert words in results.warnings[0]


def test_bounds_leave_out_and_count_the_rows_beyond_them():
    results = Results(DEFAULTS | {"data": "old-faithful", "xlow": "3"})
    short = (results.table.pick(["Eruption (min)"]).values < 3).sum()
    assert (len(results.source.points), results.source.rulers[0].axis.low) == (272 - short, 3)
    assert results.warnings == [f"Left out {short} rows outside your bounds."]


def test_editing_by_hand():
    mine = handmade.read("yx-y--y--", 5)
    assert mine.partition.upper.tolist() == [[0.5, 0.5], [1, 0.25], [1, 0.5], [1, 0.75], [1, 1]]
    assert (mine.merged(0), mine.merged(2), mine.cut(4, 0)) == ("y-y--", "yx--y--", "yx-y--y-x--")
    assert [handmade.read(spelling, 1).spelling for spelling in ("yx-y--y--", "x", "")] == ["yx---", "x--", "-"]


def test_the_mesh_covers_each_cell_and_joins_none():
    cells = handmade.read("yx-y--y--", 5).partition
    points, triangles = mesh(cells)
    owners = cells.locate(points)[triangles]
    assert (owners == owners[:, :1]).all()
    areas = np.abs(np.linalg.det(points[triangles[:, 1:]] - points[triangles[:, :1]])) / 2
    np.testing.assert_allclose(np.bincount(owners[:, 0], areas), cells.volume, rtol=1e-6)


@pytest.mark.parametrize("shape", [lambda z: 1e9 + z, lambda z: 1e-7 * z, lambda z: np.exp(3 * z), lambda z: z**7])
def test_ticks_say_the_value_at_their_place(shape):
    ruler = Ruler("x", to_unit_cube(shape(np.random.default_rng(0).normal(size=2000))).axes[0])
    ticks = ruler.ticks()
    assert 2 <= len(ticks) <= 7
    for place, text in ticks.items():
        assert 0 < place < 1
        assert ruler.place(float(text.replace(",", ""))) == pytest.approx(place, abs=1e-6)


@pytest.mark.parametrize(
    ("seconds", "label"), [(3e8, "2023"), (2e7, "2020-11"), (1e6, "2020-09-15"), (9e3, "09-13 12:")]
)
def test_dates_get_calendar_ticks(seconds, label):
    ruler = Ruler("when", to_unit_cube(1.6e9 + seconds * np.linspace(0, 1, 500) ** 1.1).axes[0], date=True)
    assert 2 <= len(ruler.ticks()) <= 4
    assert all(len(text) in (len(label), 11) and text[:2] == label[:2] for text in ruler.ticks().values())


def test_the_core_imports_nothing_of_the_page():
    code = "import core, sys; print({'panel', 'bokeh', 'holoviews', 'param', 'explorer'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_manual_lists_every_parameter_of_a_link_and_its_choices():
    manual = (Path(explorer.__file__).parents[1] / "docs" / "explorer.md").read_text(encoding="utf-8")
    choices = [choice for name in DEFAULTS for choice in getattr(Settings.param[name], "objects", [])]
    assert [word for word in (*DEFAULTS, *choices) if f"`{word}`" not in manual] == []
