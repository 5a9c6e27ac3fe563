"""A stock Firefox, driven by WebDriver BiDi. Playwright needs a build of its own."""

import asyncio
import itertools
import json
import os
import re
import shutil
import subprocess
import tempfile
import threading
from contextlib import contextmanager
from pathlib import Path

from tornado.websocket import websocket_connect

from tests.browser.driver import MISPLACED, PLACE, SHOWN, TIMEOUT, until

KEYS = {"PageDown": "\ue00f", "PageUp": "\ue00e", "ArrowLeft": "\ue012"}
# With no names to look up, it asks no other machine for anything.
PREFERENCES = {"network.proxy.type": 0, "network.dns.disabled": True, "browser.shell.checkDefaultBrowser": False}

_ROOT = """(function find(node) {
  const hosts = [...node.querySelectorAll("*")].filter((element) => element.shadowRoot)
  return node.querySelector(".explorer") ?? hosts.map((host) => find(host.shadowRoot)).find(Boolean)
})(document)"""
_CENTRE = """(root, name) => {
  const control = [...root.querySelectorAll("button, summary, input")]
    .find((e) => e.checkVisibility() && (e.ariaLabel ?? e.innerText) === name)
  const box = control.getBoundingClientRect()
  return [box.left + box.width / 2, box.top + box.height / 2]
}"""


def find_firefox():
    names = [os.environ.get("DYADIC_FIREFOX"), "firefox-esr", "firefox"]
    return next(filter(None, map(shutil.which, filter(None, names))), None)


class Firefox:
    """`faults` gathers the console's errors."""

    def __init__(self, address):
        self.faults, self._numbers, self._loop = [], itertools.count(), asyncio.new_event_loop()
        # Playwright has the main thread's event loop.
        threading.Thread(target=self._loop.run_forever, daemon=True).start()

        async def connect():
            return await websocket_connect(f"{address}/session", max_message_size=2**28)

        self._socket = self._run(connect())
        self.call("session.new", capabilities={})
        self.call("session.subscribe", events=["log.entryAdded"])

    def call(self, method, **params):
        async def exchange():
            number = next(self._numbers)
            await self._socket.write_message(json.dumps({"id": number, "method": method, "params": params}))
            while (message := json.loads(await self._socket.read_message())).get("id") != number:
                if message.get("params", {}).get("level") == "error":
                    self.faults.append(message["params"]["text"])
            assert message["type"] == "success", message
            return message["result"]

        return self._run(exchange())

    def _run(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result(TIMEOUT)


@contextmanager
def firefox():
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        (log := Path(folder, "log")).open("w") as output,
    ):
        lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});" for name, value in PREFERENCES.items())
        Path(folder, "user.js").write_text("\n".join(lines))
        command = [find_firefox(), "--headless", "--no-remote", "--profile", folder, "--remote-debugging-port", "0"]
        process = subprocess.Popen(command, stdout=output, stderr=output, env=os.environ | {"HOME": folder})
        try:
            yield Firefox(until(lambda: re.search(r"ws://\S+", log.read_text())[0]))
        finally:
            process.terminate()
            process.wait()


class FirefoxTab:
    """The part of `driver.Tab` that the tests in Firefox need. Each action waits for the one before."""

    def __init__(self, browser, url):
        self._browser = browser
        self._context = browser.call("browsingContext.create", type="window")["context"]
        self._call("browsingContext.setViewport", viewport={"width": 1366, "height": 768})
        self._call("browsingContext.navigate", url=url, wait="complete")

    def evaluate(self, function, argument=None):
        expression = f"(async () => JSON.stringify(await ({function})({_ROOT}, {json.dumps(argument)}) ?? null))()"
        reply = self._browser.call(
            "script.evaluate", expression=expression, target={"context": self._context}, awaitPromise=True
        )
        assert reply["type"] == "success", reply
        return json.loads(reply["result"]["value"])

    def done(self):
        until(lambda: self.evaluate("(root) => root?.dataset.state === 'done'"))
        return self

    def shown(self):
        return self.done().evaluate(SHOWN)

    def text(self):
        return self.done().evaluate("(root) => root.innerText")

    def query(self):
        until(lambda: self.done().evaluate("(root) => location.search === `?${root.tab.address.query}`"))
        return self.evaluate("() => location.search.slice(1)")

    def fits(self):
        until(lambda: self.done().evaluate(MISPLACED) == "", timeout=20)

    def press(self, name):
        self._mouse(self.done().evaluate(_CENTRE, name))

    def click(self, panel, x, y):
        self._mouse(self._place(panel, x, y))

    def drag(self, panel, start, stop):
        self._mouse(self._place(panel, *start), self._place(panel, *stop))

    def wheel(self, panel, x, y):
        before = self.query()
        left, top = map(round, self._place(panel, x, y))
        self._act("wheel", [{"type": "scroll", "x": left, "y": top, "deltaX": 0, "deltaY": -300}])
        until(lambda: self.query() != before)

    def key(self, key):
        self.done()._act("key", [{"type": kind, "value": KEYS.get(key, key)} for kind in ("keyDown", "keyUp")])

    def upload(self, path):
        before = self.done().evaluate("(root) => root.tab.sent")
        expression = f"{_ROOT}.querySelector('input[type=file]')"
        found = self._browser.call(
            "script.evaluate", expression=expression, target={"context": self._context}, awaitPromise=False
        )
        self._call("input.setFiles", element={"sharedId": found["result"]["sharedId"]}, files=[str(path)])
        until(lambda: self.evaluate("(root) => root.tab.sent") > before)

    def _place(self, panel, x, y):
        self.fits()
        return self.evaluate(PLACE, [panel, x, y])

    def _mouse(self, start, *others):
        moves = [{"type": "pointerMove", "x": round(x), "y": round(y)} for x, y in (start, *others)]
        self._act(
            "pointer", [moves[0], {"type": "pointerDown", "button": 0}, *moves[1:], {"type": "pointerUp", "button": 0}]
        )

    def _act(self, device, actions):
        self._call("input.performActions", actions=[{"type": device, "id": device, "actions": actions}])

    def _call(self, method, **params):
        return self._browser.call(method, context=self._context, **params)
