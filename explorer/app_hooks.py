"""Read by `panel serve explorer`."""

import sys
from typing import Any

import explorer.shell.page  # noqa: F401  (slow to import, so not left to the first visitor)
from explorer.commands.arrivals import Arrivals
from explorer.commands.panel_serve import check_names
from explorer.shell.warmup import warm_up


def on_server_loaded(server_context: Any) -> None:
    application = server_context.application_context.application
    application.add(Arrivals())
    check_names(application, sys.argv[1:])
    warm_up()
