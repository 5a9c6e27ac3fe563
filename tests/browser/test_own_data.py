import io
import runpy
import sys

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import core
from core.data.axes import to_unit_cube
from core.data.spray import sprayed
from core.data.tables import MAX_UPLOAD_BYTES
from tests.browser.driver import serving
from tests.browser.expected import CENTRES, estimate

RNG = np.random.default_rng(0)
VALUES = np.column_stack([RNG.normal(50, 5, 3000), RNG.lognormal(0, 1.5, 3000), RNG.beta(2, 5, 3000)])
NAMES = ["<img src=x onerror=alert(1)>", "$$\\bad{$$", "=cmd()"]
CSV = (pd.DataFrame(VALUES, columns=NAMES).to_csv(index=False) + "NA,1,NA\n").encode()


def selected(columns, **overrides):
    return core.select(to_unit_cube(VALUES[:, columns], **overrides).points).estimate


def test_an_upload_its_columns_and_its_axes(open_tab):
    tab = open_tab("view=overview")
    tab.choose("Data", "Your own file")
    tab.says("Choose a file in the sidebar")
    tab.upload(CSV, "&lt;mine.csv")
    tab.shows_cells(selected([0, 1]))
    for words in ("Left out 1 of 3,001 rows", "&lt;mine.csv: 3,000 rows", f"{NAMES[0]}: linear"):
        tab.says(words)
    assert tab.plot("estimate", "plot.view.model.left[0].axis_label").replace("\u2060", "") == NAMES[1]
    assert tab.page.locator("img[src=x]").count() == 0
    tab.choose("Column for y", NAMES[2])
    tab.shows_cells(selected([0, 2]))
    tab.press("Scales and bounds")
    tab.choose("Scale of y", "log")
    tab.shows_cells(selected([0, 2], scale=[None, "log"]))
    tab.type("Lowest x", "0")
    overrides = {"scale": [None, "log"], "bounds": [(0, None), None]}
    tab.shows_cells(selected([0, 2], **overrides))
    tab.press("Ensemble")
    model = core.DyadicDensity(**overrides).fit(VALUES[:, [0, 2]])
    expected = model.grid(*(axis.from_unit(CENTRES) for axis in to_unit_cube(VALUES[:, [0, 2]], **overrides).axes))
    tab.eventually(
        lambda: np.testing.assert_allclose(tab.image("estimate"), expected, rtol=0.01, atol=1e-3 * expected.max())
    )

    other = open_tab(tab.query())
    other.says("Choose a file in the sidebar")
    other.shows_cells(estimate())
    other.upload(CSV, "&lt;mine.csv")
    assert other.shown() == tab.shown()


def test_a_bad_upload_keeps_the_last_good_table(open_tab, tmp_path):
    tab = open_tab("data=file")
    tab.upload(CSV, "&lt;mine.csv")
    tab.shows_cells(selected([0, 1]))
    tab.upload(b"\x00\x01\x02 not a table", "broken.bin")
    tab.says("broken.bin")
    with (tmp_path / "big.csv").open("wb") as big:
        big.truncate(MAX_UPLOAD_BYTES + 1)
    tab.page.locator("input[type=file]").set_input_files(big.name)
    tab.says("the limit is 100 MB")
    tab.choose("Column for x", NAMES[2])
    tab.shows_cells(selected([2, 1]))
    assert "limit" not in "".join(tab.messages())
    tab.upload(pd.DataFrame(VALUES[:, [2, 0]], columns=["a", "b"]).to_csv(index=False).encode())
    tab.shows_cells(selected([2, 0]))


def test_a_file_past_the_servers_limit_for_a_message_arrives_whole(open_tab):
    values = RNG.normal(size=(600_000, 2))
    tab = open_tab("data=file&n=100")
    tab.upload(pd.DataFrame(values, columns=["a", "b"]).to_csv(index=False).encode())
    tab.says("600,000 rows")
    tab.shows_cells(core.select(to_unit_cube(values).points).estimate)


def test_spraying_after_a_visit_to_another_view(open_tab):
    tab = open_tab("data=drawn&view=penalty")
    tab.press("Overview")
    tab.drag("cells", (0.1, 0.8), (0.4, 0.8))
    stroke = tab.until(lambda: tab.link()["dabs"])
    assert bytes.fromhex(stroke)[-2] / 255 == pytest.approx(0.4, abs=0.025)
    drawn = core.select(sprayed(stroke)).estimate
    tab.shows_cells(drawn)
    assert drawn([[0.25, 0.8]]) > 5 * drawn([[0.75, 0.3]])
    tab.drag("cells", (0.7, 0.2), (0.7, 0.4))
    tab.press("Undo the last stroke")
    assert tab.link()["dabs"] == stroke
    tab.press("Clear the square")
    assert len(tab.cells()) == 1


def test_what_is_saved_is_what_is_shown(open_tab, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tab = open_tab("data=fiji-quakes&r1=1")
    tab.press("Save")
    script = runpy.run_path(tab.download("Python that reproduces it"))
    tab.shows_cells(script["estimate"])
    assert (tmp_path / "dyadic-figure.pdf").read_bytes().startswith(b"%PDF")
    tab.page.get_by_role("checkbox", name="data").uncheck()
    figure = tab.download("SVG").read_text(encoding="utf-8")
    assert (">Latitude (°N)</text>" in figure, ">The data</text>" in figure) == (True, False)
    assert len(pd.read_csv(tab.download("Cells (CSV)"))) == len(script["estimate"])
    model = core.DyadicDensity.load(tab.download("Ensemble model (JSON)"))
    frame = pd.DataFrame(script["values"], columns=["Longitude (°E)", "Latitude (°N)"])
    np.testing.assert_allclose(model.pdf(frame), core.DyadicDensity().fit(frame).pdf(frame))

    page = tmp_path / "saved.html"
    page.write_bytes(tab.download("This view, offline (HTML)").read_bytes())
    offline = open_tab(url=page.as_uri())
    offline.shows_cells(script["estimate"])
    offline.says("From R's datasets package")
    for _ in range(4):
        offline.wheel("cells", 0.5, 0.5)
    ticks = offline.plot("estimate", "[...plot.view.model.below[0].major_label_overrides.values()]")
    assert len(ticks) > 1
    assert all(170 < float(tick) < 185 for tick in ticks)
    for source in (tab, offline):
        with source.page.expect_download() as picture:
            source.page.get_by_title("Save as PNG").first.click()
        assert len(Image.open(io.BytesIO(picture.value.path().read_bytes())).getcolors(10**6)) > 20


@pytest.mark.parametrize("density", ["bell", "jump-1d"])
def test_everything_is_saved_from_every_view_twice(open_tab, density):
    starts = {"pdf": b"%PDF", "svg": b"<?xml", "png": b"\x89PNG", "html": b"<!DOCTYPE", "csv": b"\xef\xbb\xbf"}
    tab = open_tab(f"density={density}&n=200&level=3&paused=1")
    tab.press("Save")
    modes = ["Selection", "Equal cells", "Try to beat it", "The search", "Compare"]
    for turn, view in enumerate(
        ["Overview", *modes, "Check", "Penalty", "Risk", "Approximation"][: 9 + (density == "bell")]
    ):
        tab.press(view)
        # A figure takes a second or more, so the views take turns with its three formats.
        others = {"PDF", "SVG", "PNG"} - {("PDF", "SVG", "PNG")[turn % 3]}
        for label in tab.done().page.locator("[data-save]").all_inner_texts():
            # An animation takes many figures, and has a test of its own.
            if label not in others and "GIF" not in label:
                first, second = (tab.download(label).read_bytes() for _ in range(2))
                assert first == second
                assert first.startswith(next((start for end, start in starts.items() if end in label.lower()), b""))
        assert tab.messages() == []


def test_the_command_serves_its_file_from_any_folder(open_tab, tmp_path):
    (tmp_path / "table.csv").write_bytes(CSV)
    command = [sys.executable, "-c", "from explorer.cli import main; main()", "explore", "table.csv", "--no-show"]
    with serving(command, cwd=tmp_path) as server:
        assert "http://127.0.0.1:" in server.log
        tab = open_tab(url=server.url)
        tab.shows_cells(selected([0, 1]))
        tab.page.close()
