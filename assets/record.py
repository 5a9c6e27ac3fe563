"""Records the screenshots and the animation of the README and the manual: `python -m assets.record`."""

import io
import sys
from pathlib import Path

from PIL import Image

from explorer.cli import main
from tests.browser.driver import ROOT, Tab, chromium, serving

HERE = Path(__file__).parent
SIZE, WIDTH = (1366, 768), 1024
QUAKES = ROOT / "core" / "data" / "examples" / "fiji-quakes.csv"
STILLS = {
    "overview": "view=overview",
    "tutorial-overview": "data=file",
    "tutorial-check": "data=file&view=check",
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


def shrink(path: Path, width: int) -> None:
    picture = Image.open(path).convert("RGB")
    picture.resize((width, width * picture.height // picture.width), Image.Resampling.LANCZOS).save(path, optimize=True)


if __name__ == "__main__":
    main(["fit", str(QUAKES), "--plot", str(HERE / "tutorial-figure.png")])
    shrink(HERE / "tutorial-figure.png", SIZE[0])
    explore = [sys.executable, "-c", "from explorer.cli import main; main()", "explore", QUAKES, "--no-show"]
    with chromium() as browser, serving(explore) as server:
        for name, link in STILLS.items():
            tab = Tab(browser, f"{server.url}?{link}", SIZE)
            shot(tab).save(HERE / f"{name}.png", optimize=True)
            tab.context.close()
        tour(Tab(browser, f"{server.url}?view=overview", SIZE))
