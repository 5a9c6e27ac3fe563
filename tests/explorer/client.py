"""A tab that speaks Bokeh's protocol and draws nothing, so that one machine can open a hundred of them."""

import asyncio
import itertools
import json
import re
from html import unescape
from urllib.parse import urljoin, urlsplit

from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

# In seconds. A first start compiles the kernels.
TIMEOUT = 180


class Client:
    """`received` holds the text of every message from the server, without its binary buffers."""

    def __init__(self):
        self.received = []
        self._has_news = asyncio.Event()
        self._message_numbers = itertools.count()

    async def open(self, url):
        """Do what a browser with an empty cache does: fetch the page, then its scripts, then connect."""
        page = (await _fetch(url)).decode()
        scripts = re.findall(r'<script[^>]* src="(.+?)"', page)
        await asyncio.gather(*(_fetch(urljoin(url, unescape(script))) for script in scripts))
        await self.connect(url, token_in(page))

    async def connect(self, url, token):
        """Ask for the token's document, and report it as drawn."""
        parts = urlsplit(url)
        address = f"ws://{parts.netloc}{parts.path}/ws"
        self._socket = await websocket_connect(address, subprotocols=["bokeh", token], connect_timeout=TIMEOUT)
        self._socket.protocol.set_nodelay(True)  # as browsers do
        self._reader = asyncio.create_task(self._read())
        await self.wait_for("ACK")
        await self._send("PULL-DOC-REQ", {})
        document = json.loads(await self.wait_for('"roots"'))
        ready = {"type": "event", "name": "document_ready", "values": {"type": "map"}}
        await self.send_event({"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": ready})
        # The explorer's page draws once the browser has told it the link.
        roots = document["doc"]["roots"]
        self._channel = next(
            (root["id"] for root in roots if root.get("attributes", {}).get("class_name") == "Channel"), None
        )
        if self._channel:
            await self.tell_page(type="open", query=parts.query, first=True)

    async def tell_page(self, **message):
        """Send what `explorer/browser/live.js` would."""
        text = json.dumps(message | {"number": next(self._message_numbers)})
        values = {"type": "map", "entries": [["model", {"id": self._channel}], ["data", text]]}
        event = {"type": "event", "name": "data_event", "values": values}
        await self.send_event({"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event})

    async def wait_for(self, pattern, start=0):
        """The first message from `received[start]` on that matches the regular expression."""
        async with asyncio.timeout(TIMEOUT):
            for number in itertools.count(start):
                while number >= len(self.received):
                    assert not self._reader.done(), "The server closed the connection."
                    self._has_news.clear()
                    await self._has_news.wait()
                if re.search(pattern, self.received[number]):
                    return self.received[number]

    async def send_event(self, event):
        await self._send("PATCH-DOC", {"events": [event]})

    def close(self):
        self._socket.close()

    async def _send(self, kind, content):
        header = {"msgid": str(next(self._message_numbers)), "msgtype": kind}
        for part in header, {}, content:
            await self._socket.write_message(json.dumps(part))

    async def _read(self):
        while (message := await self._socket.read_message()) is not None:
            if isinstance(message, str):
                self.received.append(message)
                self._has_news.set()
        self._has_news.set()


def token_in(page):
    return re.search(r'"token":"(.+?)"', page)[1]


async def _fetch(url):
    # Each request has a client of its own, since a shared one would make the tabs queue for ten connections.
    client = AsyncHTTPClient(force_instance=True)
    try:
        reply = await client.fetch(url, connect_timeout=TIMEOUT, request_timeout=TIMEOUT)
    finally:
        client.close()
    return reply.body
