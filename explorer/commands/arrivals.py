"""What happens to a tab's session before its page is built."""

import asyncio
import time

from bokeh.application.application import SessionContext
from bokeh.application.handlers import Handler
from bokeh.document import Document
from panel.io.resources import LOCAL_DIST

# In seconds: how long the event loop must have been free before the next page is built, and the longest wait for that.
QUIET = 0.02
LONGEST_PAUSE = 0.5


class Arrivals(Handler):
    """Builds pages in order of arrival, and lets the tabs that already have theirs go first.

    Bokeh builds every page on the one event loop. Left alone, it would build the pages of a whole class before it sent
    the first tab its scripts, and everyone would wait as long as the last.
    """

    def __init__(self) -> None:
        super().__init__()
        self._turn = asyncio.Lock()
        self._pause: asyncio.Task[None] | None = None

    def modify_document(self, doc: Document) -> None:
        """The page is built by another handler."""

    async def on_session_created(self, session_context: SessionContext) -> None:
        if session_context.request.path.endswith("/ws"):
            # This tab has had its turn. Its session expired on a slow network, or is in another process.
            await session_context.with_locked_document(_use_local_style_sheets)
        else:
            await self._turn.acquire()
            # Bokeh builds the page as soon as this returns, and so before the task starts.
            self._pause = asyncio.create_task(self._pass_the_turn())

    async def _pass_the_turn(self) -> None:
        deadline = time.monotonic() + LONGEST_PAUSE
        while time.monotonic() < deadline and await _loop_is_busy():
            pass
        self._turn.release()


async def _loop_is_busy() -> bool:
    """Whether the event loop has other work for more than a quarter of the next moment."""
    start = time.thread_time()
    await asyncio.sleep(QUIET)
    return time.thread_time() - start > QUIET / 4


async def _use_local_style_sheets(document: Document) -> None:
    """Panel sets this variable only when it writes the HTML, and without it takes style sheets from its CDN."""
    document.template_variables["dist_url"] = LOCAL_DIST
