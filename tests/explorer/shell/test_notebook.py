import asyncio
import json
from base64 import b64decode

import numpy as np
import pandas as pd
import panel as pn
import pytest
from bokeh.document import Document
from panel.models.esm import DataEvent

import core
import explorer
from core.data import to_unit_cube
from core.data.tables import table_of
from explorer.shell.page import Channel

VALUES = np.random.default_rng(0).normal([5, 50], [1, 3], (600, 2))


@pytest.mark.parametrize("data", [VALUES, pd.DataFrame(VALUES, columns=["a", 7])], ids=["array", "frame"])
def test_the_page_draws_the_data_with_no_server(data, monkeypatch):
    expected, frames = core.select(to_unit_cube(VALUES).points).estimate, []
    monkeypatch.setattr(Channel, "_send_msg", lambda _, text: frames.append(json.loads(text)))

    async def show():
        layout = explorer.app(data)
        model = layout.get_root(Document())
        layout._process_event(DataEvent(model, json.dumps({"type": "open", "query": "", "first": True, "number": 1})))
        while not frames or frames[-1]["busy"]:
            await asyncio.sleep(0.05)

    asyncio.run(asyncio.wait_for(show(), 300))
    parts = {name: part for frame in frames for name, part in frame["parts"].items() if part}
    cells = parts[frames[-1]["plots"]["cells"]["layers"][0]]["data"]
    corners = [np.frombuffer(b64decode(cells[side]["bytes"])) for side in ("left", "bottom")]
    np.testing.assert_array_equal(np.column_stack(corners), expected.lower)


def test_the_page_leaves_the_notebooks_other_watchers_alone():
    watcher = pn.state.param.watch(print, "busy")
    explorer.app()
    assert watcher in pn.state.param.watchers["busy"]["value"]
    pn.state.param.unwatch(watcher)


def test_a_frame_is_read_as_a_table_is():
    frame = pd.DataFrame(
        {
            "when": pd.to_datetime(["1970-01-02", "1970-01-03", None, "1970-01-05"], utc=True),
            "count": pd.array([1, 2, 3, None], "Int64"),
            "mixed": [1.5, "2.5", 4, 8],
            "kind": pd.Categorical(list("abab")),
        }
    )
    table = table_of(frame, "t")
    picked = table.pick(table.names)
    assert (picked.names, picked.dates, picked.left_out) == (("when", "count", "mixed"), (True, False, False), 2)
    assert picked.values.tolist() == [[86_400, 1, 1.5], [172_800, 2, 2.5]]
    assert table_of(VALUES[:, 0], "t").names == ("Column 1",)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("data.csv", "it is a str"),
        (np.zeros((2, 3, 4)), r"shape \(2, 3, 4\)"),
        (pd.DataFrame({"word": list("abcde")}), "no column holds mostly numbers"),
        ([], "no rows"),
    ],
)
def test_data_that_give_no_picture_are_refused(data, words):
    with pytest.raises(ValueError, match=words):
        explorer.app(data)
