"""The page as one Panel component. It has no widgets and no plots on the server, so a tab costs little to open."""

import itertools
import json
from collections.abc import Callable
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent
from tornado.ioloop import IOLoop

from core.data.tables import Table, table_of
from explorer.browser import STYLE, plotly_address, scripts
from explorer.caching import OwnDensity, OwnFile
from explorer.shell.tab import Tab
from explorer.stages.datasets import check_table
from explorer.stages.truths import own_density_of

# In pixels. It is about the height of a projector's screen, for which the views are laid out.
NOTEBOOK_HEIGHT = 720


class Channel(JSComponent):
    """Carries JSON texts both ways. The browser's end is `browser/live.js`."""

    in_notebook = param.Boolean(doc="There, the address and the keys are not ours, and there is no window to fill.")
    plotly = param.String(doc="The address of Plotly's script; empty where the browser must ask for the script itself.")

    _esm = scripts("connection.js", "live.js")

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        self._serials = itertools.count()

    def send(self, text: str) -> None:
        """Panel sends some messages at once and queues others, so each JSON object is given its place in the order."""
        self._send_msg(f'{{"serial":{next(self._serials)},{text[1:]}')


class Page:
    """`table` is the one given on the command line, or in a notebook and so `in_memory`."""

    def __init__(
        self, table: Table | None = None, in_memory: bool = False, own_density: OwnDensity | None = None
    ) -> None:
        document = pn.state.curdoc
        self._session = document.session_context if document else None
        in_notebook = self._session is None
        self._loop = self._session.server_context.application_context.io_loop if self._session else None
        # Declaring no extension keeps the scripts of unused ones out of the page.
        pn.extension(inline=in_notebook)
        self.layout = Channel(
            in_notebook=in_notebook,
            plotly="" if in_notebook else plotly_address(inline=False),
            stylesheets=[STYLE],
            sizing_mode="stretch_width",
            height=NOTEBOOK_HEIGHT if in_notebook else None,
            margin=0,
        )
        file = OwnFile(table, in_memory) if table else None
        self._tab = Tab(file, self.layout.send, self._is_connected, own_density)
        self.layout.on_msg(lambda event: self._on_the_loop(self._tab.receive, json.loads(event.data)))
        if document and self._session:
            document.on_session_destroyed(lambda _: self._on_the_loop(self._tab.close))

    def _on_the_loop(self, function: Callable[..., None], *arguments: Any) -> None:
        """Bokeh calls back in a thread of its own from version 3.10 on, and a tab belongs to the event loop."""
        (self._loop or IOLoop.current()).add_callback(function, *arguments)

    def _is_connected(self) -> bool:
        """Bokeh keeps a session for up to half a minute after its tab has closed, far too long to go on working."""
        if self._session is None:
            return True
        session = self._session.session
        return bool(session and session.connection_count)


def page_for(data: object, density: object) -> Any:
    """The page as a notebook's output."""
    table = None if data is None else table_of(data, "Your data")
    if table:
        check_table(table)
    return Page(table, in_memory=True, own_density=own_density_of(density)).layout
