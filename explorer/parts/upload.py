"""Taking a file from the browser. It is read in a thread, and a bad one leaves the last good table in place."""

from collections.abc import Callable
from typing import Any

import panel_material_ui as mui
import param

from core.data.tables import MAX_UPLOAD_BYTES, read_table
from explorer.parts.controls import WIDE
from explorer.parts.html import Html, note
from explorer.redraw import Changes, Layer
from explorer.state.results import File, Results
from explorer.state.source import from_table

LIMIT = f"{MAX_UPLOAD_BYTES >> 20} MB"


class Upload:
    def __init__(self, adopt: Callable[[File], None], redraw: Callable[[], None]) -> None:
        self._adopt, self._redraw = adopt, redraw
        self._waiting: list[tuple[bytes | None, str]] = []
        self.layer = Layer(("data",), self._read)

    def widgets(self) -> list[Any]:
        chooser = mui.FileInput(
            label="Choose a file", max_file_size=MAX_UPLOAD_BYTES, uploaded_label="Choose another", **WIDE
        )

        def received(event: Any) -> None:
            if event.new is not None:
                self._queue(event.new, chooser.filename)
                # The widget would keep the bytes, and ignore the same file chosen again.
                with param.discard_events(chooser):
                    chooser.value = None

        def heard(message: dict[str, Any], handle: Callable[[Any], None] = chooser._handle_msg) -> None:
            # For a file past the limit, the widget shows only a red icon, and its older versions raise.
            if message["status"] == "error":
                self._queue(None, "")
            else:
                handle(message)

        chooser.param.watch(received, "value")
        chooser._handle_msg = heard  # type: ignore[method-assign, assignment]
        return [chooser, Html(note(f"CSV, TSV, text, xlsx, Parquet or npy, up to {LIMIT}."), margin=(0, 12, 6, 12))]

    def _queue(self, content: bytes | None, name: str) -> None:
        self._waiting[:], self.layer.key = [(content, name)], None
        self._redraw()

    def _read(self, _: Results) -> Changes:
        if not self._waiting:
            return {}
        content, name = self._waiting.pop()
        if content is None:
            raise ValueError(f"The file was not uploaded: the limit is {LIMIT}. Open it with `dyadic explore FILE`.")
        table = read_table(content, name)
        # A table that gives no picture is refused here, before it replaces one that does.
        from_table(table, table.default_columns)
        return {self: {"file": File(table)}}

    file = property(fset=lambda self, file: self._adopt(file))
