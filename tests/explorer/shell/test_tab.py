"""The server's side of a tab, with a stand-in for the browser."""

import asyncio
import json
import threading
import time
from base64 import b64encode

import pytest

from core.cancelling import checkpoint
from core.data.tables import limits
from explorer.description.controls import setting_to
from explorer.shell import tab as tab_module
from explorer.shell.tab import Tab
from explorer.stages import fitting
from explorer.views import penalty
from tests.explorer.links import words


class Browser:
    def __init__(self, query=""):
        self.is_connected, self.messages, self.number = True, [], 0
        self.tab = Tab(None, lambda text: self.messages.append(json.loads(text)), lambda: self.is_connected)
        self.send(type="open", query=query, first=True)

    def send(self, **message):
        self.number += 1
        self.tab.receive(message | {"number": self.number})

    def choose(self, **values):
        self.send(type="gestures", gestures=[setting_to(**values)])

    def upload(self, *pieces, size=None):
        for number, piece in enumerate(pieces):
            self.tab.receive({"type": "piece", "start": number * len(piece), "bytes": b64encode(piece).decode()})
        self.send(type="upload", name="t.csv", size=sum(map(len, pieces)) if size is None else size)

    async def frame(self, condition=lambda frame: not frame["busy"]):
        async with asyncio.timeout(300):
            while True:
                frames = [message for message in self.messages if message.get("followed") == self.number]
                if frames and condition(frames[-1]):
                    return frames[-1]
                await asyncio.sleep(0.01)


class Endless:
    """Stands for long work in the core."""

    def __init__(self):
        self.started, self.stopped = threading.Event(), threading.Event()

    def __call__(self, *_):
        self.started.set()
        try:
            for _ in range(30_000):
                checkpoint()
                time.sleep(0.01)
        finally:
            self.stopped.set()


def test_a_frame_carries_only_the_parts_that_have_changed():
    async def visit():
        browser = Browser("n=500")
        first = await browser.frame()
        browser.choose(contours=True)
        return first, await browser.frame()

    first, second = asyncio.run(visit())
    (new,) = [part for part in second["parts"].values() if part]
    assert new["glyph"] == "MultiLine"
    assert {name for name, part in second["parts"].items() if not part} <= first["parts"].keys()


@pytest.mark.parametrize("leaving", ["closes", "moves on"])
def test_long_work_stops_when_nobody_waits_for_it(leaving, monkeypatch):
    monkeypatch.setattr(penalty, "cross_validate", work := Endless())

    async def visit():
        browser = Browser("view=penalty&n=300&seed=41")
        assert await asyncio.to_thread(work.started.wait, 200)
        if leaving == "closes":
            browser.is_connected = False
        else:
            browser.choose(view="overview")
            await browser.frame()
        assert await asyncio.to_thread(work.stopped.wait, 60)

    asyncio.run(visit())


def test_a_picture_that_is_out_of_date_is_marked_and_gives_way_to_a_newer_request(monkeypatch):
    async def visit():
        browser = Browser("n=500&seed=42")
        first = await browser.frame()
        with monkeypatch.context() as patch:
            patch.setattr(fitting, "tabulate", work := Endless())
            browser.choose(seed=43)
            waiting = await browser.frame(lambda _: work.started.is_set())
        assert 'class="panel square outdated"' in waiting["markup"]
        browser.choose(seed=42)
        assert (await browser.frame())["markup"] == first["markup"]
        assert await asyncio.to_thread(work.stopped.wait, 60)

    asyncio.run(visit())


@pytest.mark.parametrize(("pieces", "size", "cause"), [(0, 0, "it is empty"), (50, 1000, "the limit is")])
def test_an_upload_that_is_empty_or_too_long_is_refused_until_the_next_gesture(pieces, size, cause, monkeypatch):
    for module in (limits, tab_module):
        monkeypatch.setattr(module, "MAX_UPLOAD_BYTES", 100)

    async def visit():
        browser = Browser("data=file&n=500")
        browser.upload(*[b"1,2\n" * 5] * pieces, size=size)
        assert len(browser.tab._upload) <= 120
        assert cause in words((await browser.frame())["markup"])
        browser.choose(r1=1)
        assert cause not in words((await browser.frame())["markup"])

    asyncio.run(visit())


def test_the_file_chosen_last_wins_over_one_that_takes_longer_to_read(monkeypatch):
    read, started, release = tab_module.read_table, threading.Event(), threading.Event()

    def slow_for_the_first(content, name):
        if content.startswith(b"first"):
            started.set()
            release.wait(200)
        return read(content, name)

    monkeypatch.setattr(tab_module, "read_table", slow_for_the_first)
    rows = "\n".join(str(i**0.5) for i in range(50)).encode()

    async def visit():
        browser = Browser("data=file&n=500")
        browser.upload(b"first\n" + rows)
        await asyncio.to_thread(started.wait, 200)
        browser.upload(b"second\n" + rows)
        await browser.frame()
        release.set()
        await asyncio.sleep(1)
        return browser.tab.settings.file.table.names

    assert asyncio.run(visit()) == ("second",)


def test_a_failed_save_says_so():
    async def visit():
        browser = Browser("data=old-faithful&xlow=99")
        browser.send(type="save", file="pdf")
        return await browser.frame(), browser.messages

    frame, messages = asyncio.run(visit())
    assert "Nothing was saved. The page needs at least" in words(frame["markup"])
    assert "file" not in [message["type"] for message in messages]
