"""A Bokeh server for one Panel page, which answers only to its own names.

Panel's `serve` has no place for a check of every request, so the server is put together from its public parts, as
Bokeh describes for `BaseServer`.
"""

import socket
from collections.abc import Callable
from typing import Any

from bokeh.core.validation import silence
from bokeh.core.validation.warnings import EMPTY_LAYOUT
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from panel.io.application import build_applications
from panel.io.resources import DIST_DIR
from panel.io.server import get_static_routes
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPMessageDelegate, HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.log import app_log
from tornado.web import RequestHandler

from explorer.commands.arrivals import Arrivals
from explorer.commands.host_names import HostNames

ROUTE = "/explorer"


def start_server(page: Callable[[], Any], sockets: list[socket.socket], names: HostNames) -> BaseServer:
    """Serve a new `page()` to each tab, on the event loop that is running."""
    silence(EMPTY_LAYOUT)  # as Panel's own servers do, since a box may be filled later
    # The page keeps its own address, and Panel's `location` fails on an IPv6 host.
    applications = build_applications({ROUTE: page}, title="Dyadic Explorer", location=False)
    applications[ROUTE].add(Arrivals())
    router = _CheckingRouter(
        names,
        applications,
        # Origins are checked with the names, as Bokeh's own list can hold neither IPv6 addresses nor forwarded ports.
        extra_websocket_origins=["*"],
        extra_patterns=get_static_routes({}),
        ico_path=DIST_DIR / "images" / "favicon.ico",
    )
    http_server = HTTPServer(router)
    http_server.add_sockets(sockets)
    server = BaseServer(IOLoop.current(), router, http_server)
    server.start()
    return server


class _CheckingRouter(BokehTornado):
    """Every request is routed here, whether for the page, a static file or the websocket."""

    def __init__(self, names: HostNames, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._host_names = names

    def find_handler(self, request: HTTPServerRequest, **options: Any) -> HTTPMessageDelegate:
        if reason := self._host_names.refusal(request.headers):
            return self.get_handler_delegate(request, _Refusal, {"reason": reason})
        return super().find_handler(request, **options)


class _Refusal(RequestHandler):
    def initialize(self, reason: str) -> None:
        self._explanation = reason

    def prepare(self) -> None:
        # A browser does not show why a websocket was refused, so the terminal gets the reason too.
        app_log.warning(self._explanation)
        self.set_status(403)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(self._explanation + "\n")
