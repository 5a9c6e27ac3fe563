"""Servers of our own on the loopback address, asked as browsers and proxies would ask them."""

import asyncio
import http.client
import os
import re
import signal
import socket
import sys
from types import SimpleNamespace

import pytest

from explorer.commands.arrivals import Arrivals
from explorer.commands.host_names import HostNames, browser_host
from tests.browser.driver import serving, until
from tests.explorer.client import Client, token_in

EXPLORE = [sys.executable, "-c", "import sys; from explorer.cli import main; sys.exit(main())", "explore"]
PANEL_SERVE = [sys.executable, "-m", "panel", "serve", "explorer", "--address", "127.0.0.1"]
PAGE, WEBSOCKET, SCRIPT = "/explorer", "/explorer/ws", "/static/js/bokeh.min.js"
HANDSHAKE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}


def ask(server, path, **headers):
    """The status and the text of the reply. Whatever Host says, the request goes to our server on 127.0.0.1."""
    if path == WEBSOCKET:
        headers |= HANDSHAKE | {"Sec-WebSocket-Protocol": f"bokeh, {token_from(server)}"}
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=120)
    try:
        connection.request("GET", path, headers=headers)
        reply = connection.getresponse()
        return reply.status, "" if reply.status == 101 else reply.read().decode(errors="replace")
    finally:
        connection.close()


def token_from(server):
    _, page = ask(server, PAGE)
    return token_in(page)


def messages_until(pattern, server, token):
    """All that the server sends to a tab with this token, until a message matches the pattern."""

    async def listen():
        client = Client()
        await client.connect(server.url, token)
        await client.wait_for(pattern)
        client.close()
        return "".join(client.received)

    return asyncio.run(listen())


@pytest.fixture(scope="module")
def explore():
    with serving([*EXPLORE, "--no-show", "--host", "proxy.example", "--host", "second.example"]) as server:
        yield server


@pytest.fixture(scope="module")
def panel_serve():
    with serving([*PANEL_SERVE, "--allow-websocket-origin", "proxy.example"]) as server:
        yield server


@pytest.mark.parametrize(
    ("address", "host", "origin", "is_answered"),
    [
        ("127.0.0.1", "localhost:5006", "http://localhost:5006", True),
        ("127.0.0.1", "LOCALHOST:9000", "http://localhost:9000", True),
        ("127.0.0.1", "[::1]:9000", "http://[::1]:9000", True),
        ("127.0.0.1", "127.0.0.1:5006", "http://localhost:5006", True),
        ("127.0.0.1", "proxy.example", "https://proxy.example", True),
        ("127.0.0.1", "127.0.0.1:5006", "https://proxy.example:8443", True),
        ("127.0.0.1", "xn--bcher-kva.example", "https://xn--bcher-kva.example", True),
        ("127.0.0.1", "other.example:5006", "http://other.example:5006", False),
        ("127.0.0.1", "localhost.other.example", None, False),
        ("127.0.0.1", "sub.proxy.example", None, False),
        ("127.0.0.1", "[::1", None, False),
        ("127.0.0.1", "localhost:5006", "http://other.example:5006", False),
        ("127.0.0.1", "localhost:5006", "http://localhost:8888", False),
        ("127.0.0.1", "localhost", "null", False),
        ("192.0.2.7", "192.0.2.7:5006", "http://192.0.2.7:5006", True),
        ("192.0.2.7", "other.example:5006", None, False),
        ("2001:DB8:0::7", "[2001:db8::7]:5006", "http://[2001:db8::7]:5006", True),
        ("0.0.0.0", "192.0.2.7:5006", "http://192.0.2.7:5006", True),
        ("0.0.0.0", "lecturer.example:5006", "http://lecturer.example:5006", True),
        ("::", "lecturer.example:80", "http://lecturer.example", True),
        ("127.0.0.1", "room.school.example", "https://room.school.example", True),
        ("0.0.0.0", "192.0.2.7:5006", "http://other.example:5006", False),
    ],
)
def test_which_names_are_answered(address, host, origin, is_answered):
    names = HostNames(address, ["https://Proxy.example/explorer", "bücher.example", "*.school.example"], "--host")
    headers = {"Host": host} | ({"Origin": origin} if origin else {})
    assert (names.refusal(headers) is None) == is_answered


@pytest.mark.parametrize(
    ("address", "host"),
    [("0.0.0.0", "localhost"), ("::", "[::1]"), ("0:0:0:0:0:0:0:1", "[::1]"), ("127.0.0.1", "127.0.0.1")],
)
def test_the_browser_is_sent_to_an_address_that_it_can_open(address, host):
    assert browser_host(address) == host


def test_every_route_refuses_another_name_and_says_what_to_do(explore):
    for path in PAGE, WEBSOCKET, SCRIPT, "/", "/favicon.ico", "/explorer/autoload.js", "/explorer/metadata":
        for headers in (
            {"Host": "other.example"},
            {"Host": "other.example", "Origin": "http://other.example"},
            {"Origin": "http://other.example"},
        ):
            status, text = ask(explore, path, **headers)
            assert status == 403
            assert "--host other.example" in text
    assert "--host other.example" in explore.log


def test_panel_serve_refuses_another_name_for_the_page_and_the_websocket(panel_serve):
    status, text = ask(panel_serve, PAGE, Host="other.example")
    assert status == 403
    assert "--allow-websocket-origin other.example" in text
    assert ask(panel_serve, WEBSOCKET, Host="other.example", Origin="http://other.example")[0] == 403
    assert ask(panel_serve, WEBSOCKET, Origin="http://other.example")[0] == 403


@pytest.mark.parametrize("command", ["explore", "panel_serve"])
def test_a_forwarded_port_and_an_admitted_proxy_are_served(command, request):
    server = request.getfixturevalue(command)
    for host, origin in [
        ("localhost:9000", "http://localhost:9000"),
        ("proxy.example", "https://proxy.example"),
        (f"127.0.0.1:{server.port}", "https://proxy.example"),
    ]:
        statuses = [ask(server, path, Host=host, Origin=origin)[0] for path in (PAGE, SCRIPT, WEBSOCKET)]
        assert statuses == [200, 200, 101]


def test_a_session_made_at_the_websocket_takes_no_style_sheet_from_outside(explore, panel_serve):
    """Neither server knows the other's session, just as for a tab that comes late or reaches another process."""
    for first, second in (explore, panel_serve), (panel_serve, explore):
        urls = re.findall(r'"url": ?"(.*?)"', messages_until("Sample size", second, token_from(first)))
        assert any(url.startswith("static/extensions/panel/") for url in urls)
        assert [url for url in urls if "//" in url] == []


def test_pages_are_built_in_order_of_arrival_and_other_requests_pass_between_them():
    events = []

    async def arrive(arrivals, number):
        await arrivals.on_session_created(SimpleNamespace(request=SimpleNamespace(path=PAGE)))
        events.append(f"page {number}")
        await asyncio.sleep(0.001)
        events.append(f"scripts {number}")

    async def arrive_together():
        arrivals = Arrivals()
        await asyncio.gather(*(arrive(arrivals, number) for number in range(3)))

    asyncio.run(arrive_together())
    assert events == ["page 0", "scripts 0", "page 1", "scripts 1", "page 2", "scripts 2"]


def children_of(process):
    with open(f"/proc/{process.pid}/task/{process.pid}/children") as listing:
        return set(map(int, listing.read().split()))


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.mark.skipif(sys.platform != "linux", reason="finds the workers in /proc")
def test_workers_share_the_file_open_one_browser_replace_a_crashed_one_and_end_together(tmp_path):
    table = tmp_path / "table.csv"
    table.write_text("Wingspan,Mass\n" + "".join(f"{i},{i * i % 37}\n" for i in range(50)))
    opened = tmp_path / "opened"
    browser = tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" >> "{opened}"\n')
    browser.chmod(0o755)
    with serving([*EXPLORE, table, "--processes", "2"], BROWSER=str(browser)) as server:
        until(lambda: opened.exists() and len(children_of(server.process)) == 2)
        crashed = children_of(server.process)
        for worker in crashed:
            os.kill(worker, signal.SIGKILL)
        until(lambda: len(children_of(server.process) - crashed) == 2)

        # While one worker is stopped, the other must answer.
        for worker in children_of(server.process):
            os.kill(worker, signal.SIGSTOP)
            try:
                assert "table.csv" in messages_until("Wingspan", server, token_from(server))
            finally:
                os.kill(worker, signal.SIGCONT)

        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
        until(lambda: not is_listening(server.port))
        assert opened.read_text() == f"http://127.0.0.1:{server.port}/explorer\n"
        assert server.log.count("Dyadic Explorer is at") == 1
        assert "KeyboardInterrupt" not in server.log
