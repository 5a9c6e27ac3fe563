"""The buttons that save what is on screen."""

import asyncio
import io
from collections.abc import Callable
from functools import partial
from typing import Any

import panel_material_ui as mui

from explorer.figures import FORMATS, figure_file
from explorer.settings import Settings
from explorer.snapshot import snapshot
from explorer.stages.estimators import model_of
from explorer.stages.origins import origin_of
from explorer.views.view import View
from explorer.widgets.boxes import row
from explorer.widgets.controls import WIDE
from explorer.widgets.html import Html, note

Writer = Callable[[View, Settings], str | bytes]

_FILES: dict[str, tuple[str, Writer]] = {
    "This view, offline (HTML)": ("dyadic-explorer.html", lambda _, s: snapshot(s)),
    "Cells (CSV)": ("dyadic-cells.csv", lambda view, s: view.cells(s)),
    "Ensemble model (JSON)": ("dyadic-model.json", lambda _, s: model_of(origin_of(s)).to_json()),
    "Python that reproduces it": ("dyadic_script.py", lambda view, s: view.script(s)),
}


def downloads(settings: Settings, view: Callable[[], View]) -> list[Any]:
    def download(label: str, filename: str, write: Writer, **look: Any) -> mui.FileDownload:
        async def content() -> io.BytesIO:
            written = await asyncio.to_thread(write, view(), settings.copy())
            return io.BytesIO(written.encode() if isinstance(written, str) else written)

        return mui.FileDownload(label=label, filename=filename, callback=content, variant="outlined", **WIDE | look)

    figures = [download(end.upper(), f"dyadic-figure.{end}", partial(_figure, end), margin=0) for end in FORMATS]
    return [
        Html(note("A figure for a paper"), margin=(2, 12)),
        row(*figures, styles={"gap": "4px"}, margin=(0, 12, 8, 12)),
        *(download(label, *file) for label, file in _FILES.items()),
    ]


def _figure(ending: str, view: View, settings: Settings) -> bytes:
    return figure_file(view.pictures(settings), ending)
