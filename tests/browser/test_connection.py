"""Reaching the server, and losing it."""

import signal
import socket
import sys

import pytest

from tests.browser.driver import Tab, serving
from tests.browser.expected import estimate

EXPLORE = [sys.executable, "-c", "import sys; from explorer.cli import main; sys.exit(main())", "explore"]


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


@pytest.mark.skipif(sys.platform == "win32", reason="stops the server with a signal")
def test_a_page_whose_server_has_gone_says_so_and_comes_back_with_its_settings(browser):
    # IPv6 where there is any, since only this test has a server of its own to try it on.
    address, host = ("::1", "[::1]") if has_ipv6() else ("127.0.0.1", "127.0.0.1")
    command = [*EXPLORE, "--no-show", "--address", address]
    with serving(command) as server:
        tab = Tab(browser, f"http://{host}:{server.port}/explorer")
        tab.page.clock.install()
        tab.page.reload()
        tab.shows_cells(estimate())
        tab.nudge("Sample size", -3)
        tab.shows_cells(estimate(n=2000))
        assert tab.link()["n"] == "2000"
        link, cells = tab.link(), tab.cells()

        server.process.send_signal(signal.SIGSTOP)
        tab.page.clock.run_for(20_000)
        tab.says("stopped answering")
        server.process.send_signal(signal.SIGCONT)
        tab.page.get_by_text("stopped answering").wait_for(state="hidden")
        assert tab.faults == []

        server.process.send_signal(signal.SIGINT)
        tab.says("The connection to the server is lost")
        tab.press("Reload with these settings")
        tab.says("still out of reach")
        assert tab.cells() == cells
        assert (server.process.wait(), "Traceback" in server.log) == (0, False)
    with serving(command, port=server.port):
        with tab.page.expect_navigation():
            tab.press("Reload with these settings")
        tab.until(lambda: tab.cells() == cells)
        assert tab.link() == link
        tab.context.close()
