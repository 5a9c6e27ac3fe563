"""Records the README's screenshot and animation from the running app: `python -m assets.record`."""

import io
from pathlib import Path

from PIL import Image

from tests.browser.driver import Tab, chromium, serving

HERE = Path(__file__).parent
SIZE, WIDTH = (1366, 720), 1024


def record(tab: Tab) -> None:
    frames, durations = [], []

    def frame(milliseconds: int = 450) -> None:
        tab.page.wait_for_timeout(700)
        tab.page.locator(".busy").wait_for(state="hidden")
        picture = Image.open(io.BytesIO(tab.page.screenshot())).convert("RGB")
        frames.append(picture.resize((WIDTH, WIDTH * SIZE[1] // SIZE[0]), Image.Resampling.LANCZOS))
        durations.append(milliseconds)

    tab.says("splits next")
    tab.place("selected", 0, 0)
    frame(1500)
    tab.page.screenshot(path=HERE / "overview.png")
    for steps in (-3, -2, -2, 4, 3, 5, 5, -10):
        tab.nudge("Penalty scale", steps)
        frame()
    for steps in (-1, -1, -1, 3):
        tab.nudge("Highest degree in x", steps)
        tab.nudge("Highest degree in y", steps)
        frame(650)
    tab.view("Selection")
    tab.says("Which degrees?")
    for x, y in (0.6, 0.6), (0.15, 0.5):
        tab.click("grown", x, y)
        tab.page.mouse.move(0, 0)
        frame(1300)
    tab.view("Approximation")
    tab.says("Harmonic mean")
    tab.press("First frame")
    for steps in (1, 2, 4, 8, 16, 32):
        tab.nudge("Player", steps)
        frame()
    frames[0].save(HERE / "tour.gif", save_all=True, append_images=frames[1:], duration=durations, loop=0)


if __name__ == "__main__":
    with chromium() as browser, serving() as server:
        record(Tab(browser, server.url, SIZE))
