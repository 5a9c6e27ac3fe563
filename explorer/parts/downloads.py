"""The buttons that save what is on screen."""

import asyncio
import io
from collections.abc import Callable
from typing import Any

import panel_material_ui as mui

from explorer.export.cells import cells_csv
from explorer.export.script import script
from explorer.export.snapshot import snapshot
from explorer.parts.controls import WIDE
from explorer.parts.html import Html, note
from explorer.state.results import Results

_FILES: dict[str, tuple[str, Callable[[Results], str]]] = {
    "This view, offline (HTML)": ("dyadic-explorer.html", snapshot),
    "Cells (CSV)": ("dyadic-cells.csv", cells_csv),
    "Averaged model (JSON)": ("dyadic-model.json", lambda results: results.model.to_json()),
    "Python that reproduces it": ("dyadic_script.py", script),
}


def downloads(results: Callable[[], Results]) -> list[Any]:
    def download(label: str, filename: str, write: Callable[[Results], str]) -> mui.FileDownload:
        async def content() -> io.BytesIO:
            return io.BytesIO((await asyncio.to_thread(write, results())).encode())

        return mui.FileDownload(label=label, filename=filename, callback=content, variant="outlined", **WIDE)

    hint = Html(note("For a PNG, use the button above a figure."), margin=(2, 12))
    return [*(download(label, *file) for label, file in _FILES.items()), hint]
