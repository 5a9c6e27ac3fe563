"""The page in Chromium, beside a bare Panel page or a recorded course.

python -m benchmarks.page [sliders|slicing|opening|course|playback]
"""

import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.report import header, row, run
from explorer.course import write_course
from tests.browser.driver import PANEL_SERVE, Tab, chromium, serving

ROUNDS = 11

# On either page: the view of the plot that has a surface, once there is one.
_SURFACE = """[...(window.Bokeh?.index?.all_views() ?? [])]
  .find((view) => view.model.renderers?.[0]?.data_source?.data.image?.length)"""
# Resolves to the time from the next key press to the frame after the surface has changed and been painted.
_ARM = f"""() => {{
  const view = {_SURFACE}, source = view.model.renderers[0].data_source
  const once = (signal) => new Promise((done) => signal.connect(function slot() {{ signal.disconnect(slot); done() }}))
  const first = {{ capture: true, once: true }}
  window.pressed = new Promise((done) => addEventListener("keydown", (e) => done(e.timeStamp), first))
  window.latency = once(source.properties.data.change).then(() => once(view.repainted))
    .then(() => new Promise(requestAnimationFrame)).then(async () => performance.now() - await pressed)
}}"""
# The same, until every other picture has been drawn too.
_UNTIL_ALL = """async (root) => {
  await root.display.drawn
  await new Promise(requestAnimationFrame)
  return performance.now() - await pressed
}"""
# On both pages, the controls are there by the time that all three plots are.
_PICTURES = """() => new Promise(function look(done) {
  const plots = [...(window.Bokeh?.index?.all_views() ?? [])].filter((view) => view.model.renderers?.length)
  const drawn = plots.filter((view) => view.root.is_idle && view.model.left?.length).length >= 3
  requestAnimationFrame(() => (drawn ? done(performance.now()) : look(done)))
})"""
_DONE = """(root) => new Promise(function look(done) {
  requestAnimationFrame(() => (root.dataset.state === "done" ? done(performance.now()) : look(done)))
})"""


@contextmanager
def pages() -> Iterator[tuple]:
    """Each has its own server, as Panel adds the scripts of whatever a process has imported."""
    with chromium() as browser, serving([*PANEL_SERVE, "benchmarks/bare_page.py"]) as bare, serving() as server:
        yield browser, bare.url.replace("explorer", "bare_page"), server.url


def _latency(tab: Tab, slider, key: str) -> float:
    slider.focus()
    tab.page.wait_for_timeout(400)
    tab.page.evaluate(_ARM)
    tab.page.keyboard.press(key)
    return tab.page.evaluate("window.latency")


def sliders() -> None:
    """Each round draws a new sample first, so that no timed move finds its result in the cache."""
    times = defaultdict(list)
    # Where each slider starts, one stop before a value that changes the estimate. An unchanged picture is not sent.
    starts = {
        "Penalty scale": {"scale": "0.4"},
        "Highest degree in x": {"r1": "2"},
        "Finest depth": {"J": "5", "scale": "0.5"},
    }
    with pages() as (browser, bare_url, url):
        ours = Tab(browser, url)
        bare = Tab(browser, bare_url)
        bare.page.evaluate(_PICTURES)
        for turn in range(ROUNDS + 1):
            for label, values in starts.items():
                start = {
                    "n": "100000",
                    "seed": str(100 * turn + len(label)),
                    "scale": "1",
                    "r1": "3",
                    "J": "6",
                } | values
                ours.root.evaluate("(root, values) => root.tab.act({ name: 'set', values })", start)
                times[label].append(_latency(ours.done(), ours.slider(label), "ArrowRight"))
            times["bare"].append(_latency(bare, bare.page.get_by_role("slider"), "ArrowRight"))
    yardstick = np.median(times.pop("bare")[1:])
    header("Slider", "Move to paint, ms", f"Over the bare page ({yardstick:.0f} ms)")
    for label, values in times.items():
        median = np.median(values[1:])
        row(label, f"{median:.0f}", f"{median / yardstick:.2f}")


def slicing() -> None:
    """The slice's slider beside the penalty's on the opening page, both at n = 20,000. No move finds a cached picture.

    The red frame among the boxes follows the slice. Without a graphics card, that is slow work for the processor.
    """
    times = defaultdict(list)
    with chromium() as browser, serving() as server:
        flat = Tab(browser, server.url).done()
        cube = Tab(browser, f"{server.url}?density=ball&at=0.43").done()
        for seed in range(ROUNDS + 1):
            start = {"seed": str(seed), "scale": "0.4"}
            flat.root.evaluate("(root, values) => root.tab.act({ name: 'set', values })", start)
            times["Penalty scale"].append(_latency(flat.done(), flat.slider("Penalty scale"), "ArrowRight"))
            times["Place of the slice"].append(_latency(cube.done(), cube.slider("Place of the slice"), "ArrowRight"))
            times["The same, until the boxes follow"].append(cube.root.evaluate(_UNTIL_ALL))
    yardstick = np.median(times["Penalty scale"][1:])
    header("Slider", "Move to paint, ms", "Over the penalty's")
    for label, values in times.items():
        median = np.median(values[1:])
        row(label, f"{median:.0f}", f"{median / yardstick:.2f}")


def opening() -> None:
    """Each visit has an empty browser cache."""
    times = defaultdict(list)
    with pages() as (browser, *urls):
        for _ in range(ROUNDS + 1):
            for url in urls:
                tab = Tab(browser, url)
                times[url].append(tab.page.evaluate(_PICTURES))
                tab.context.close()
                time.sleep(0.5)  # the server is still reading what the tab sent
    bare, ours = (np.median(values[1:]) for values in times.values())
    header("Until", "ms", f"Over the bare page ({bare:.0f} ms)")
    row("Pictures and controls", f"{ours:.0f}", f"{ours / bare:.2f}")


def course() -> None:
    """The first step of some lessons, each visit with an empty browser cache. The server has shown them all before."""
    names = ("histogram", "penalty", "degrees")
    times = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        write_course(Path(folder))
        size = sum(file.stat().st_size for file in Path(folder).rglob("*") if file.is_file())
        with chromium() as browser, serving() as server:
            homes = server.url, Path(folder, "lesson.html").as_uri()
            for _, name, home in product(range(ROUNDS + 1), names, homes):
                tab = Tab(browser, f"{home}?lesson={name}")
                times[name, home].append(tab.root.evaluate(_DONE))
                tab.context.close()
                time.sleep(0.5)  # the server is still reading what the tab sent
    header("Lesson", "Live page, ms", f"Course of {size / 1e6:.0f} MB, ms", "Over the live page")
    for name in names:
        live, recorded = (np.median(times[name, home][1:]) for home in homes)
        row(f"`{name}`", f"{live:.0f}", f"{recorded:.0f}", f"{recorded / live:.2f}")


def playback() -> None:
    """Every step that is played is painted, so a slow page plays slowly. At best there are ten a second."""
    header("Cells", "Steps a second")
    with chromium() as browser, serving() as server:
        for step in (10, 1030):
            tab = Tab(browser, f"{server.url}?view=approximation&splits={step}").done()
            tab.key(" ")
            tab.page.wait_for_timeout(5000)
            tab.key(" ")
            row(f"{len(tab.cells()):,}", f"{(int(tab.link()['splits']) - step) / 5:.1f}")
            tab.context.close()


if __name__ == "__main__":
    run(sliders, slicing, opening, course, playback)
