"""The check of names under `panel serve explorer`, where the server is Panel's and only its hooks are ours.

The hooks reach the page and the websocket, but not the libraries' static files.
"""

import argparse
from typing import Any

import panel as pn
from bokeh.application import Application
from bokeh.application.handlers import Handler
from bokeh.document import Document
from bokeh.settings import settings as bokeh_settings
from tornado.httputil import HTTPServerRequest
from tornado.web import HTTPError

from explorer.commands.host_names import HostNames

_OPTION = "--allow-websocket-origin"


def check_names(application: Application, command_line: list[str]) -> None:
    """No hook is told the server's address or the names that it allows, so they are read from its command line."""
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("--address", default="0.0.0.0")
    parser.add_argument(_OPTION, dest="hosts", action="append", default=[])
    given, _ = parser.parse_known_args(command_line)
    names = HostNames(given.address, [*given.hosts, *bokeh_settings.allowed_ws_origin()], _OPTION)
    application.add(_NameCheck(names))
    # The handler sees a websocket only once it is open, and can then just deny it a session. This refuses it outright.
    if pn.config.authorize_callback is None:
        pn.config.authorize_callback = lambda _: names.refusal(_tab_headers()) is None


def _tab_headers() -> dict[str, str]:
    return {name: str(value) for name, value in pn.state.headers.items()}


class _NameCheck(Handler):
    def __init__(self, names: HostNames) -> None:
        super().__init__()
        self._names = names

    def modify_document(self, doc: Document) -> None:
        """The page is built by another handler."""

    def process_request(self, request: HTTPServerRequest) -> dict[str, Any]:
        if reason := self._names.refusal(request.headers):
            raise HTTPError(403, reason, reason=reason)
        return {}
