"""`dyadic explore`: the page of `panel serve explorer`, from anywhere."""

import asyncio
import os
import signal
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

from bokeh.settings import settings as bokeh_settings
from tornado.netutil import bind_sockets

from core.data.tables import Table, read_table
from explorer.commands.host_names import HostNames, browser_host
from explorer.commands.progress import progress
from explorer.commands.server import ROUTE, start_server
from explorer.commands.workers import check_process_count, fork_workers
from explorer.lessons import PROBLEMS, add_lessons
from explorer.shell.page import Page
from explorer.shell.warmup import warm_up
from explorer.stages.datasets import check_table


def explore(
    file: Path | None, *, lessons: Path | None, address: str, port: int, hosts: list[str], processes: int, show: bool
) -> None:
    """Serve the page until Ctrl+C. All that can fail comes before the fork, so that an error is told once."""
    if not 1 <= port <= 65535:
        raise ValueError(f"The port must be from 1 to 65535; got {port}.")
    check_process_count(processes)
    names = HostNames(address, [*hosts, *bokeh_settings.allowed_ws_origin()], "--host")
    if lessons:
        add_lessons(lessons)
    for problem in PROBLEMS:
        print(problem, file=sys.stderr)
    table = _read(file) if file else None
    sockets = _listen(address, port)
    # The server has nothing to save, and an ordinary exit would wait for the work of every tab.
    with suppress(ValueError):  # only the main thread gets signals
        signal.signal(signal.SIGINT, lambda *_: os._exit(0))
    is_first = fork_workers(processes)

    async def serve() -> None:
        start_server(lambda: Page(table).layout, sockets, names)
        warm_up()
        if is_first:
            _announce(f"http://{browser_host(address)}:{port}{ROUTE}", show)
        await asyncio.Event().wait()

    # Threads and event loops do not survive a fork, so each process starts its own.
    asyncio.run(serve())


def _read(file: Path) -> Table:
    with progress("Reading the table"):
        table = read_table(file, file.name)
        check_table(table)
    return table


def _listen(address: str, port: int) -> list[socket.socket]:
    try:
        return bind_sockets(port, address)
    except OSError as error:
        raise ValueError(
            f"Cannot listen on {address}, port {port}: {error.strerror}. Try another --port or --address."
        ) from None


def _announce(url: str, show: bool) -> None:
    print(f"Dyadic Explorer is at {url} (Ctrl+C stops it)", flush=True)
    if show:
        # With some browsers, the call returns only when they close.
        threading.Thread(target=webbrowser.open_new_tab, args=[url], daemon=True).start()
