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


def upload(tab, content, name="<i>mine</i>.csv"):
    tab.page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})


def test_an_upload_its_columns_and_its_axes(open_tab):
    tab = open_tab()
    tab.choose("Data", "Your own file")
    tab.says("Choose a file in the sidebar")
    upload(tab, CSV)
    tab.shows_cells("selected", selected([0, 1]))
    for words in ("Left out 1 of 3,001 rows", "<i>mine</i>.csv: 3,000 rows", f"{NAMES[0]}: linear"):
        tab.says(words)
    assert tab.plot("surface", "view.model.left[0].axis_label").replace("\u2060", "") == NAMES[1]
    assert tab.page.locator("img[src=x]").count() == 0
    tab.choose("Column for y", NAMES[2])
    tab.shows_cells("selected", selected([0, 2]))
    tab.press("Scales and bounds")
    tab.choose("Scale of y", "log")
    tab.shows_cells("selected", selected([0, 2], scale=[None, "log"]))
    tab.page.get_by_role("textbox", name="Lowest x").fill("0")
    tab.page.keyboard.press("Enter")
    overrides = {"scale": [None, "log"], "bounds": [(0, None), None]}
    tab.shows_cells("selected", selected([0, 2], **overrides))
    tab.press("Ensemble")
    model = core.DyadicDensity(**overrides).fit(VALUES[:, [0, 2]])
    expected = model.grid(*(axis.from_unit(CENTRES) for axis in model.axes_))
    tab.until(lambda: np.testing.assert_allclose(tab.image("surface"), expected, rtol=0.01, atol=1e-3 * expected.max()))

    other = open_tab(url=tab.page.url)
    other.says("Choose a file in the sidebar")
    other.shows_cells("selected", estimate())


def test_a_bad_upload_keeps_the_last_good_table(open_tab, tmp_path):
    tab = open_tab("data=file")
    upload(tab, CSV)
    tab.shows_cells("selected", selected([0, 1]))
    upload(tab, b"\x00\x01\x02 not a table", "broken.bin")
    tab.says("broken.bin")
    with (tmp_path / "big.csv").open("wb") as big:
        big.truncate(MAX_UPLOAD_BYTES + 1)
    tab.page.locator("input[type=file]").set_input_files(big.name)
    tab.says("the limit is 100 MB")
    # The widget logs its own refusal.
    tab.faults[:] = [fault for fault in tab.faults if not fault.startswith("Upload error")]
    tab.choose("Column for x", NAMES[2])
    tab.shows_cells("selected", selected([2, 1]))
    upload(tab, pd.DataFrame(VALUES[:, [2, 0]], columns=["a", "b"]).to_csv(index=False).encode())
    tab.shows_cells("selected", selected([2, 0]))


def test_spraying(open_tab):
    tab = open_tab("data=drawn")
    tab.says("Drag over the left square")
    start, stop = tab.place("selected", 0.1, 0.8), tab.place("selected", 0.4, 0.8)
    tab.page.mouse.move(*start)
    tab.page.mouse.down()
    tab.page.wait_for_timeout(600)  # a pause before the drag must not end it
    for place in np.linspace(start, stop, 20):
        tab.page.mouse.move(*place)
        tab.page.wait_for_timeout(60)
    tab.until(lambda: len(tab.cells("selected")) > 1)
    tab.page.mouse.up()
    # Earlier dabs may still be on their way, until the last has come.
    tab.until(lambda: bytes.fromhex(tab.link()["dabs"])[-2] / 255 == pytest.approx(0.4, abs=0.008))
    points = sprayed(tab.link()["dabs"])
    tab.until(lambda: len(tab.data("selected-points")["x"]) == len(points) > 150)
    drawn = core.select(points).estimate
    tab.shows_cells("selected", drawn)
    assert drawn([[0.25, 0.8]]) > 5 * drawn([[0.75, 0.3]])
    tab.press("Clear the square")
    tab.until(lambda: len(tab.cells("selected")) == 1)


def test_everything_that_can_be_saved(open_tab, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tab = open_tab("data=fiji-quakes&r1=1")
    tab.says("From R's datasets package")
    tab.press("Save")
    script = runpy.run_path(tab.download("Python that reproduces it"))
    tab.shows_cells("selected", script["estimate"])
    assert (tmp_path / "dyadic-figure.pdf").read_bytes().startswith(b"%PDF")
    assert ">Latitude (°N)</text>" in tab.download("SVG").read_text(encoding="utf-8")
    assert len(pd.read_csv(tab.download("Cells (CSV)"))) == len(script["estimate"])
    model, values = core.DyadicDensity.load(tab.download("Ensemble model (JSON)")), script["values"]
    np.testing.assert_allclose(model.pdf(values), core.DyadicDensity().fit(values).pdf(values))
    with tab.page.expect_download() as picture:
        tab.page.get_by_title("Save as PNG").first.click()
    assert len(Image.open(io.BytesIO(picture.value.path().read_bytes())).getcolors(10**6)) > 20

    page = tmp_path / "saved.html"
    page.write_bytes(tab.download("This view, offline (HTML)").read_bytes())
    offline = open_tab(url=page.as_uri())
    offline.shows_cells("selected", script["estimate"])
    offline.says("From R's datasets package")


def test_the_command_serves_its_file_from_any_folder(open_tab, tmp_path):
    (tmp_path / "table.csv").write_bytes(CSV)
    command = [sys.executable, "-c", "from explorer.cli import main; main()", "explore", "table.csv", "--no-show"]
    with serving(command, cwd=tmp_path) as server:
        assert "http://127.0.0.1:" in server.log
        tab = open_tab(url=server.url)
        tab.shows_cells("selected", selected([0, 1]))
        tab.page.close()
