"""The page in Chromium, beside a bare Panel page: `python -m benchmarks.page [sliders|opening|playback]`."""

import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from benchmarks.report import header, row, run
from tests.browser.driver import PANEL_SERVE, Tab, chromium, serving

ROUNDS = 31

# Resolves to the time from the next key press to the frame after the surface has changed and been painted.
_ARM = """() => {
  const source = Bokeh.documents[0].get_model_by_name("surface")
  const view = [...Bokeh.index.all_views()].find((v) => v.model.renderers?.some?.((r) => r.data_source === source))
  const once = (signal) => new Promise((done) => signal.connect(function slot() { signal.disconnect(slot); done() }))
  const first = { capture: true, once: true }
  const pressed = new Promise((done) => addEventListener("keydown", (e) => done(e.timeStamp), first))
  window.latency = once(source.properties.data.change).then(() => once(view.repainted))
    .then(() => new Promise(requestAnimationFrame)).then(async () => performance.now() - await pressed)
}"""
_FIRST_PICTURE = """() => new Promise(function look(done) {
  const root = window.Bokeh?.index?.roots[0]
  const drawn = root?.is_idle && Bokeh.documents[0].get_model_by_name("surface")?.data.image.length
  requestAnimationFrame(() => (drawn ? done(performance.now()) : look(done)))
})"""
_CONTROLS = """() => new Promise(function look(done) {
  const has = (root) => root.querySelector("[role=combobox]")
    || [...root.querySelectorAll("*")].some((e) => e.shadowRoot && has(e.shadowRoot))
  requestAnimationFrame(() => (has(document) ? done(performance.now()) : look(done)))
})"""


@contextmanager
def pages() -> Iterator[tuple]:
    """Each has its own server, as Panel adds the scripts of whatever a process has imported."""
    yardstick = [*PANEL_SERVE, "benchmarks/bare_page.py"]
    with chromium() as browser, serving(yardstick) as first, serving(yardstick) as second, serving() as server:
        bare, shell = (other.url.replace("explorer", "bare_page") for other in (first, second))
        yield browser, {"bare": bare, "shell": f"{shell}?shell=1", "explorer": server.url}


def _latency(tab: Tab, slider, key: str) -> float:
    slider.focus()
    tab.page.wait_for_timeout(400)
    tab.page.evaluate(_ARM)
    tab.page.keyboard.press(key)
    return tab.page.evaluate("window.latency")


def sliders() -> None:
    """Each round draws a new sample first, so that no timed move finds its result in the cache."""
    times = defaultdict(list)
    with pages() as (browser, urls):
        ours = Tab(browser, urls.pop("explorer") + "?n=100000&J=6")
        others = {name: Tab(browser, url) for name, url in urls.items()}
        for tab in (ours, *others.values()):
            tab.page.evaluate(_FIRST_PICTURE)
        for turn in range(ROUNDS + 1):
            key = "ArrowRight" if turn % 2 else "ArrowLeft"
            ours.press("New sample")
            for label in ("Penalty scale", "Highest degree in x", "Finest depth"):
                times[label].append(_latency(ours, ours.slider(label), key))
            for name, tab in others.items():
                times[name].append(_latency(tab, tab.page.get_by_role("slider"), "ArrowRight"))
    bare, shell = (np.median(times.pop(name)[1:]) for name in others)
    header(
        "Slider", "Move to paint, ms", f"Over the bare page ({bare:.0f} ms)", f"Over it in the shell ({shell:.0f} ms)"
    )
    for label, values in times.items():
        median = np.median(values[1:])
        row(label, f"{median:.0f}", f"{median / bare:.2f}", f"{median / shell:.2f}")


def opening() -> None:
    """Each visit has an empty browser cache."""
    times = defaultdict(list)
    with pages() as (browser, urls):
        for _ in range(ROUNDS + 1):
            for name, url in urls.items():
                tab = Tab(browser, url)
                times[name].append(tab.page.evaluate(_FIRST_PICTURE))
                if name == "explorer":
                    times["controls"].append(tab.page.evaluate(_CONTROLS))
                tab.context.close()
                time.sleep(1)  # the server is still reading what the tab sent
    bare, shell, *ours = (np.median(values[1:]) for values in times.values())
    header("Until", "ms", f"Over the bare page ({bare:.0f} ms)", f"Over it in the shell ({shell:.0f} ms)")
    for label, median in zip(("First picture", "Controls"), ours, strict=True):
        row(label, f"{median:.0f}", f"{median / bare:.2f}", f"{median / shell:.2f}")


def playback() -> None:
    header("Cells", "Steps played", "Steps painted", "Painted a second")
    with pages() as (browser, urls):
        for step in (10, 1030):
            tab = Tab(browser, f"{urls['explorer']}?view=approximation&splits={step}")
            tab.says("Harmonic mean")
            count = "window.steps = 0; Bokeh.documents[0].get_model_by_name('partition').properties.data.change"
            tab.page.evaluate(f"{count}.connect(() => window.steps++)")
            tab.press("Play")
            tab.page.wait_for_timeout(5000)
            played, painted = int(tab.slider("Player").input_value()) - step, tab.page.evaluate("window.steps")
            row(f"{len(tab.cells('partition')):,}", played, painted, f"{painted / 5:.1f}")
            tab.context.close()


if __name__ == "__main__":
    run(sliders, opening, playback)
