import os
import re

import pytest

from tests.browser.driver import Tab, chromium, find_chromium, serving

# The only tracebacks that a server may log, each by how it ends. Both come of a tab that closes mid-message.
HARMLESS = re.compile(
    # Panel writes a change to a socket that has just closed, and Tornado refuses.
    r"\ntornado\.websocket\.WebSocketClosedError\s*\Z"
    # Bokeh handles the tab's last message after it has let go of the tab's session.
    r"|bokeh.server.connection\.py.*\n\s*assert self\._session is not None[\s^~]*AssertionError\s*\Z"
)


def need(path, name):
    if not path:
        give_up = pytest.fail if os.environ.get(f"DYADIC_REQUIRE_{name.upper()}") else pytest.skip
        give_up(f"No {name}: put it on PATH, or set DYADIC_{name.upper()} to its path.")


@pytest.fixture(scope="package")
def browser():
    need(find_chromium(), "Chromium")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def server(browser):
    # The threading layer that aborts the process if two threads enter a parallel kernel.
    with serving(NUMBA_THREADING_LAYER="workqueue") as server:
        yield server


@pytest.fixture
def open_tab(browser, server):
    """Every test also checks for console errors, outside requests and errors on the server."""
    tabs, start = [], len(server.log)

    def open_tab(query="", url=None, **options):
        tabs.append(Tab(browser, url or f"{server.url}?{query}", **options))
        return tabs[-1]

    yield open_tab
    faults = [fault for tab in tabs for fault in tab.faults]
    for tab in tabs:
        tab.context.close()
    assert faults == []
    entries = re.split(r"(?m)^(?=\d{4}-\d\d-\d\d )", server.log[start:])
    assert [entry for entry in entries if "Traceback" in entry and not HARMLESS.search(entry)] == []
