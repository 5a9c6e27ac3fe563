"""Records the screenshots and the animation of the README and the manual: `python -m assets.record [PART]...`."""

import io
import sys
from pathlib import Path

from PIL import Image

from benchmarks.report import run
from tests.browser.driver import ROOT, Tab, chromium, serving

HERE = Path(__file__).parent
SIZE, WIDTH = (1366, 768), 1024
EXPLORE = [sys.executable, "-c", "from explorer.cli import main; main()", "explore", "--no-show"]
PENGUINS = ROOT / "core" / "data" / "examples" / "penguins.csv"
STILLS = {
    "overview": "view=overview",
    "lesson": "lesson=score&page=3&answer=2",
    "search": "lesson=search&page=4",
}


def shot(tab: Tab) -> Image.Image:
    tab.done().page.mouse.move(0, SIZE[1] - 1)
    tab.root.evaluate("(root) => root.getRootNode().activeElement?.blur()")
    tab.page.wait_for_timeout(300)
    return Image.open(io.BytesIO(tab.page.screenshot())).convert("RGB")


def tour(tab: Tab) -> None:
    frames, durations = [], []

    def frame(milliseconds: int = 500) -> None:
        frames.append(shot(tab).resize((WIDTH, WIDTH * SIZE[1] // SIZE[0]), Image.Resampling.LANCZOS))
        durations.append(milliseconds)

    def lesson(title: str) -> None:
        tab.press("Lessons")
        tab.page.get_by_role("button", name=title).click()

    frame(1500)
    for steps in (-4, -3, 7, 7, 6, -13):
        tab.nudge("Penalty scale", steps)
        frame()
    lesson("Every cut pays a price")
    frame(1500)
    tab.press("Next")
    for _ in range(4):
        frame(800)
        tab.click("cells", 0.66, 0.5)
        tab.press("Cut")
    frame(1200)
    lesson("The exact search")
    frame(1000)
    for steps in (8, 4, 2, 1):
        for _ in range(steps):
            tab.page.keyboard.press(".")
        frame(1000)
    frames[0].save(HERE / "tour.gif", save_all=True, append_images=frames[1:], duration=durations, loop=0)


def pages() -> None:
    """The stills and the animation of the page as it opens."""
    with chromium() as browser, serving(EXPLORE) as server:
        for name, link in STILLS.items():
            tab = Tab(browser, f"{server.url}?{link}", SIZE)
            shot(tab).save(HERE / f"{name}.png", optimize=True)
            tab.context.close()
        tour(Tab(browser, f"{server.url}?view=overview", SIZE))


def tutorial() -> None:
    """It does what docs/tutorial.md tells the reader to do."""

    def keep(name: str) -> None:
        shot(tab).save(HERE / f"tutorial-{name}.png", optimize=True)

    with chromium() as browser, serving([*EXPLORE, PENGUINS]) as server:
        tab = Tab(browser, server.url, SIZE).done()
        tab.press("Ensemble")
        keep("overview")
        tab.choose("Groups", "Species")
        keep("groups")
        tab.press("Pairs")
        keep("pairs")
        tab.click("pairs", 0.12, 0.62)
        tab.done().press("Gentoo")
        tab.done().press("Check")
        keep("check")
        tab.choose("Group shown", "all groups")
        tab.done().press("Overview")
        tab.done().press("Save")
        tab.type("Title of the figure", "Bills of three species of penguin")
        figure = Image.open(tab.done().download("PNG")).convert("RGB")
        figure.thumbnail((SIZE[1], SIZE[1]), Image.Resampling.LANCZOS)
        figure.save(HERE / "tutorial-figure.png", optimize=True)


if __name__ == "__main__":
    run(pages, tutorial)
