"""A server of our own on a free port, and a tab in Chromium that can read what is plotted."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import numpy as np
from playwright.sync_api import Error, sync_playwright

ROOT = Path(__file__).parents[2]
PANEL_SERVE = [sys.executable, "-m", "panel", "serve", "--address", "127.0.0.1"]
# A first start compiles the kernels.
TIMEOUT = 120

_LAYER = """(root, [panel, layer]) => {
  const plain = (v) => (v?.length === undefined || typeof v === "string" ? v : Array.from(v, plain))
  const { data } = root.display.plots.get(panel).view.model.renderers.at(layer).data_source
  return JSON.stringify(Object.fromEntries(Object.entries(data).map(([name, column]) => [name, plain(column)])))
}"""
# By Bokeh's own scales, and not by those that the page uses for a click.
PLACE = """(root, [panel, x, y]) => {
  const { view } = root.display.plots.get(panel), box = view.el.getBoundingClientRect()
  return [box.left + view.frame.x_scale.compute(x), box.top + view.frame.y_scale.compute(y)]
}"""
# All that is on screen, as the document and Bokeh hold it. What only the user opens or ticks is left out.
SHOWN = """(root) => {
  const digest = (value) => {
    const text = JSON.stringify(value, (_, v) => (ArrayBuffer.isView(v) || v instanceof Map ? [...v] : v))
    let sum = 0
    for (let i = 0; i < text.length; i++) sum = (31 * sum + text.charCodeAt(i)) | 0
    return sum
  }
  const page = root.querySelector(".page").cloneNode(true)
  for (const box of page.querySelectorAll("[data-plot]")) box.replaceChildren()
  for (const opened of page.querySelectorAll("[open]")) opened.removeAttribute("open")
  const spelled = (node) => node.nodeType !== 1 ? [node.textContent] : [
    `<${node.nodeName} ${[...node.attributes].map(({ name, value }) => `${name}=${value}`).sort().join(" ")}>`,
    ...[...node.childNodes].flatMap(spelled),
  ]
  const inputs = [...root.querySelectorAll("[data-setting], .player input")]
  const plots = [...root.display.plots].flatMap(([name, plot]) => {
    if (!plot.view) return [`${name} ${digest(plot.element.data.map(({ x, y, z, i }) => [x, y, z, i]))}`]
    const { renderers, x_range, y_range, below, left, background_fill_color } = plot.view.model
    const scale = ({ glyph }) => {
      const { low, high, palette } = glyph.color_mapper ?? glyph.fill_color?.transform ?? {}
      return [low, high, palette]
    }
    return [
      `${name} on ${background_fill_color} in ${plot.element.childElementCount} figure`,
      ...(plot.spec.zoom === "own" ? [] : [
        `${name} ${[x_range.start, x_range.end, y_range.start, y_range.end]}`,
        ...[...below, ...left].map((axis) => `${name} ${axis.axis_label} ${[...axis.major_label_overrides]}`),
      ]),
      ...renderers.map((r, i) =>
        `${name} ${i} ${r.glyph.type} ${r.glyph.tags} ${digest([r.data_source.data, scale(r)])}`),
    ]
  })
  const values = inputs.map((input) => `${input.ariaLabel}: ${input.type === "checkbox" ? input.checked : input.value}`)
  return [...spelled(page), ...values, ...plots.sort()]
}"""
MISPLACED = """(root) => {
  const shown = [...root.querySelectorAll("header, header *, main, main *")]
    .filter((e) => e.checkVisibility() && e.getBoundingClientRect().height && !e.closest(".drawn, .facts, .menu > div"))
  const name = (e) => `${e.tagName}.${e.className} ${e.innerText}`.slice(0, 70)
  const scrolls = (e) => /auto|scroll/.test(getComputedStyle(e).overflow)
    && (e.scrollHeight > e.clientHeight + 2 || e.scrollWidth > e.clientWidth + 2)
  const parts = shown.filter((e) => e.matches(".canvas, p, h2, table, button, label, .colour-bar"))
    .map((e) => [e, e.getBoundingClientRect()])
  const cross = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 3
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3
  const plots = [...root.display.plots].filter(([, plot]) => plot.view)
  const isStale = ({ view, element }) => ["width", "height"].some((side) =>
    Math.abs(view.canvas_view.bbox[side] - element.getBoundingClientRect()[side]) > 2)
  const isOblong = ({ view: { frame }, spec }) =>
    spec.shape === "square" && Math.abs(frame.bbox.width - frame.bbox.height) > 2
  return [
    ...plots.filter(([, plot]) => isStale(plot)).map(([name]) => `stale canvas: ${name}`),
    ...plots.filter(([, plot]) => isOblong(plot)).map(([name]) => `not square: ${name}`),
    ...plots.filter(([, plot]) => plot.view.frame.bbox.height < 60).map(([name]) => `squashed: ${name}`),
    ...shown.filter(scrolls).map((e) => `scrolls: ${name(e)}`),
    ...parts.filter(([, box]) => box.bottom > innerHeight + 1 || box.right > innerWidth + 1)
      .map(([e]) => `off: ${name(e)}`),
    ...parts.flatMap(([e, a], i) => parts.slice(i + 1).filter(([f, b]) => !e.contains(f) && cross(a, b))
      .map(([f]) => `overlap: ${name(e)} and ${name(f)}`)),
  ].join("; ")
}"""


def find_chromium():
    names = [os.environ.get("DYADIC_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, filter(None, names))), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--enable-unsafe-swiftshader"]
        yield playwright.chromium.launch(executable_path=find_chromium(), args=flags)


class Server:
    def __init__(self, process, port, log):
        self.process, self.port, self._log = process, port, log
        self.url = f"http://localhost:{port}/explorer"

    @property
    def log(self):
        return self._log.read_text(errors="replace")


@contextmanager
def serving(command=(*PANEL_SERVE, "explorer"), cwd=ROOT, port=None, **environment):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = port or probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder, "log")).open("w") as output:
        arguments = [*map(str, command), "--port", str(port)]
        process = subprocess.Popen(arguments, cwd=cwd, env=os.environ | environment, stdout=output, stderr=output)
        server = Server(process, port, log)
        try:
            until(lambda: f":{port}/" in server.log or process.poll() is not None)
            assert process.poll() is None, server.log
            yield server
        finally:
            process.kill()
            process.wait()


def until(condition, timeout=TIMEOUT, wait=time.sleep):
    """Poll until the condition gives a true value, and return that. None is no success."""
    deadline = time.monotonic() + timeout
    while True:
        try:
            result = condition()
            assert result, f"The condition never held. It last gave {result!r}."
            return result
        except (AssertionError, TypeError, KeyError, IndexError, Error):
            if time.monotonic() > deadline:
                raise
        wait(0.05)


class Tab:
    """`faults` gathers console errors and requests to anywhere but the server."""

    def __init__(self, browser, url, size=(1366, 768), **device):
        self.context = browser.new_context(viewport={"width": size[0], "height": size[1]}, **device)
        self.page, self.faults = self.context.new_page(), []
        self.page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        self.page.on("pageerror", lambda error: self.faults.append(f"{error} {error.stack}"))
        local = re.compile(rf"(data|blob|file):|http://{re.escape(urlsplit(url).netloc)}/")
        self.page.on("request", lambda request: local.match(request.url) or self.faults.append(request.url))
        self.page.set_default_timeout(1000 * TIMEOUT)
        self.page.goto(url)
        self.root = self.page.locator(".explorer")

    def until(self, condition, timeout=TIMEOUT):
        return until(condition, timeout, lambda seconds: self.page.wait_for_timeout(1000 * seconds))

    def eventually(self, check, timeout=TIMEOUT):
        """Repeat a check that asserts until it passes. Its own message tells of a failure."""

        def passes():
            check()
            return True

        self.until(passes, timeout)

    def settled(self, read):
        """What `read` gives, once it has given the same three times running."""
        seen = []

        def still():
            seen.append(read())
            return seen[-3:] == seen[-1:] * 3

        self.until(still)
        return seen[-1]

    def done(self):
        """Wait until the screen has followed all that was done, and nothing is being worked out."""
        self.page.locator(".explorer[data-state=done]").wait_for()
        return self

    def data(self, panel, layer=0):
        """The columns of a layer of a panel's plot, as Bokeh holds them, once the screen is done."""
        return json.loads(self.done().root.evaluate(_LAYER, [panel, layer]))

    def cells(self, panel="cells", layer=0):
        data = self.data(panel, layer)
        return sorted(zip(*(data[side] for side in ("left", "bottom", "right", "top")), strict=True))

    def image(self, panel, number=0):
        pixels = np.array(self.data(panel)["image"][number], float)
        return pixels.reshape(round(len(pixels) ** 0.5), -1).T

    def shows_cells(self, function, panel="cells"):
        assert self.cells(panel) == sorted(map(tuple, np.hstack([function.lower, function.upper]).tolist()))

    def shows_image(self, values, panel="estimate"):
        np.testing.assert_allclose(self.image(panel), values, rtol=1e-3, atol=1e-6)

    def shown(self):
        return self.done().root.evaluate(SHOWN)

    def window(self, panel):
        ends = "[x_range.start, x_range.end, y_range.start, y_range.end]"
        return self.plot(panel, f"(({{ x_range, y_range }}) => {ends})(plot.view.model)")

    def plot(self, panel, expression):
        script = f"(root, panel) => {{ const plot = root.display.plots.get(panel); return {expression} }}"
        return self.done().root.evaluate(script, panel)

    def panel(self, name):
        return self.page.locator(f"[data-panel='{name}']")

    def says(self, text):
        self.page.get_by_text(text).locator("visible=true").first.wait_for()

    def messages(self):
        return self.done().page.locator(".message").all_inner_texts()

    def query(self):
        """Of the address, once that has caught up with the screen."""
        self.done()
        self.until(lambda: self.root.evaluate("(root) => location.search === `?${root.tab.address.query}`"))
        return self.page.evaluate("location.search.slice(1)")

    def link(self):
        return dict(parse_qsl(self.query()))

    def slider(self, label):
        return self.page.get_by_role("slider", name=label)

    def nudge(self, label, steps):
        self.done()
        for _ in range(abs(steps)):
            self.slider(label).press("ArrowRight" if steps > 0 else "ArrowLeft")

    def press(self, name):
        """A button, a switch or a fold."""
        button = self.page.get_by_role("button", name=name, exact=True)
        switch = self.page.get_by_role("switch", name=name, exact=True)
        fold = self.page.locator("summary").get_by_text(name, exact=True)
        button.or_(switch).or_(fold).locator("visible=true").click()

    def key(self, key):
        self.page.keyboard.press(key)

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=re.compile(f"^{re.escape(label)}")).select_option(label=option)

    def type(self, label, text):
        box = self.page.get_by_role("textbox", name=label)
        box.fill(text)
        box.press("Enter")

    def upload(self, content, name="mine.csv"):
        """Returns once the server has had all of it."""
        before = self.done().root.evaluate("(root) => root.tab.sent")
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, name)).write_bytes(content)
            self.page.locator("input[type=file]").set_input_files(path)
            self.until(lambda: self.root.evaluate("(root) => root.tab.sent") > before)

    def place(self, panel, x, y):
        """Where on the screen a place of the unit square is, once the layout has settled."""
        self.done().panel(panel).locator(".canvas").scroll_into_view_if_needed()
        return self.settled(lambda: self.root.evaluate(PLACE, [panel, x, y]))

    def click(self, panel, x, y, **options):
        self.page.mouse.click(*self.place(panel, x, y), **options)

    def drag(self, panel, start, stop):
        ends = self.place(panel, *start), self.place(panel, *stop)
        self.page.mouse.move(*ends[0])
        self.page.mouse.down()
        self.page.mouse.move(*ends[1], steps=5)
        self.page.mouse.up()

    def wheel(self, panel, x, y, pixels=-400):
        """Returns once the plot has zoomed."""
        before = self.window(panel)
        self.page.mouse.move(*self.place(panel, x, y))
        self.page.mouse.wheel(0, pixels)
        self.until(lambda: self.window(panel) != before)

    def hover(self, panel, x, y):
        """The rows of the tooltip at this place."""
        self.page.mouse.move(*self.place(panel, x, y))
        self.page.locator(".tip").wait_for()
        return dict(row.split("\t") for row in self.page.locator(".tip tr").all_inner_texts())

    def misplaced(self):
        """Whatever scrolls, is clipped, lies off the screen or overlaps."""
        return self.root.evaluate(MISPLACED)

    def fits(self):
        self.eventually(lambda: np.testing.assert_equal(self.misplaced(), ""), timeout=20)

    def download(self, name):
        with self.page.expect_download() as download:
            self.press(name)
        return Path(download.value.path())
