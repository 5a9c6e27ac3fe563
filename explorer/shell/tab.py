"""One browser tab: its settings, and the messages that change them. All of this runs on the event loop.

The browser numbers the messages that can change the screen, and each frame says which of them it has `followed`.
"""

import asyncio
import json
from base64 import b64decode, b64encode
from collections.abc import Callable, Coroutine
from typing import Any

from core.data.tables import MAX_UPLOAD_BYTES, read_table
from explorer import gestures
from explorer.browser import plotly_address
from explorer.caching import OwnDensity, OwnFile
from explorer.errors import UserError, judging_input, message_for
from explorer.export import file_for
from explorer.lessons import PROBLEMS
from explorer.render.frames import Frame
from explorer.screens import screen_of
from explorer.settings import Settings, to_query
from explorer.shell.drawing import Drawing, in_thread
from explorer.shell.warmup import compilations
from explorer.stages.datasets import check_table

Message = dict[str, Any]
# A change of any of these is a new entry in the browser's history.
PLACE = ("view", "mode", "lesson", "page", "answer")
READING = "Reading the file…"


class Tab:
    """`send` takes a JSON text to the browser. Work goes on only while `is_connected()`."""

    def __init__(
        self,
        file: OwnFile | None,
        send: Callable[[str], None],
        is_connected: Callable[[], bool],
        own_density: OwnDensity | None = None,
    ) -> None:
        self.settings = Settings(file=file, own_density=own_density)
        self._send = send
        self._is_connected = is_connected
        self._drawing = Drawing(self._send_frame, is_connected)
        self._welcoming = False
        self._notices: list[str] = []  # about the last thing that the user did
        self._followed = 0
        self._last_frame: Frame | None = None
        self._last_fields: Message = {}
        self._upload = bytearray()
        self._chores: dict[asyncio.Task[None], str] = {}

    def receive(self, message: Message) -> None:
        match message:
            case {"type": "open", "query": str(query)}:
                self._open(query, message.get("first", False))
            case {"type": "gestures", "gestures": list(made)}:
                self._follow(made, message["number"])
            case {"type": "save"}:
                self._start(self._save(message), "Saving…")
            case {"type": "piece", "start": int(start), "bytes": str(text)}:
                # The browser refuses a file past the limit before it sends any. If it does not, the excess is dropped.
                del self._upload[start:]
                if len(self._upload) <= MAX_UPLOAD_BYTES:
                    self._upload += b64decode(text)
                return self._reply("received")
            case {"type": "upload", "name": str(name), "size": int(size)}:
                # A large file that is still being read must not replace this one later.
                for chore, status in self._chores.items():
                    if status == READING:
                        chore.cancel()
                self._start(self._read_upload(name, size), READING)
            case {"type": "plotly"}:
                return self._reply("plotly", address=plotly_address(inline=True))
            case _:
                return self._reply("alive")
        self._followed = message["number"]
        self._show()

    def close(self) -> None:
        """Panel can keep a closed page for long, so let go of the user's data now."""
        self._drawing.close()
        for cache in filter(None, self.settings.unlinked().values()):
            cache.clear()
        self.settings = Settings()
        self._last_frame = None
        self._upload.clear()

    def _open(self, query: str, first: bool) -> None:
        """The `first` link of a browser, which knows no frame yet, or one from its history."""
        self.settings, self._notices = gestures.opened(query, **self.settings.unlinked())
        self._welcoming = first and not (gestures.named_in(query) or any(self.settings.unlinked().values()))
        if first:
            self._notices += PROBLEMS
            self._last_frame = None

    def _follow(self, made: list[Message], number: int) -> None:
        self._notices = []
        for gesture in made:
            before = self.settings
            try:
                self.settings = gestures.after(before, gesture)
            except Exception as error:
                self._notices.append(message_for(error))
            has_moved = any(getattr(before, name) != getattr(self.settings, name) for name in PLACE)
            # Reset and a step's fresh settings can undo much work, which Back then restores.
            if has_moved or gesture.get("name") in ("reset", "lesson"):
                self._reply("moved", number=number, left=to_query(before), link=to_query(self.settings))
            if has_moved or gesture.get("name") == "close":
                self._welcoming = False

    async def _save(self, request: Message) -> None:
        self._notices = []
        # A Monte Carlo is saved as far as it has come.
        s = self.settings.changed(paused=True)
        options = request.get("pictures"), request.get("windows"), request.get("cameras")
        try:
            name, content = await in_thread(lambda: file_for(s, request["file"], *options), self._is_connected)
        except Exception as error:
            raise UserError(f"Nothing was saved. {message_for(error)}") from None
        self._reply("file", name=name, bytes=b64encode(content).decode())

    async def _read_upload(self, name: str, size: int) -> None:
        """A bad file leaves the last good table in place."""
        content = bytes(self._upload[:size])
        self._upload.clear()
        self._notices = []
        if size > MAX_UPLOAD_BYTES:
            limit = f"{MAX_UPLOAD_BYTES >> 20} MB"
            raise UserError(f"The file was not uploaded: the limit is {limit}. Open it with `dyadic explore FILE`.")

        @judging_input()
        def read() -> OwnFile:
            table = read_table(content, name)
            check_table(table)
            return OwnFile(table)

        file = await in_thread(read, self._is_connected)
        if self.settings.file:
            self.settings.file.clear()
        self.settings, self._notices = gestures.with_file(self.settings, file)

    def _start(self, chore: Coroutine[Any, Any, None], status: str) -> None:
        """Work beside the drawing. Its failure becomes a message."""

        def finish(task: asyncio.Task[None]) -> None:
            del self._chores[task]
            error = None if task.cancelled() else task.exception()
            if isinstance(error, Exception):
                self._notices.append(message_for(error))
            if self._is_connected():
                self._show()

        task = asyncio.ensure_future(chore)
        self._chores[task] = status
        task.add_done_callback(finish)

    def _show(self) -> None:
        self._drawing.show(screen_of(self.settings, self._welcoming))

    def _send_frame(self) -> None:
        drawing = self._drawing
        working = "Compiling, this once…" if compilations.under_way else "Working…"
        status = next(iter(self._chores.values()), "" if drawing.is_finished else working)
        frame = Frame(drawing.screen, drawing.drawn(), drawing.outdated(), self._notices, status)
        fields = {"type": "frame", "followed": self._followed, "link": to_query(self.settings), "busy": bool(status)}
        last = self._last_frame
        if last is None or (last.fields, self._last_fields) != (frame.fields, fields):
            self._send(frame.to_json(last.parts if last else (), **fields))
        self._last_frame = frame
        self._last_fields = fields

    def _reply(self, kind: str, **fields: Any) -> None:
        if self._is_connected():
            self._send(json.dumps({"type": kind} | fields))
