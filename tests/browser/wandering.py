"""A seeded user who wanders through the page in one tab, with the mouse and the keyboard.

For a long run: `python -m tests.browser.wandering SEED ACTIONS [FILE]`. With survey.csv as the FILE,
the wanderer starts with that table's weights and groups, and keeps coming back to them.
"""

import random
import re
import sys
from contextlib import suppress

import numpy as np
import pandas as pd
from playwright.sync_api import Error

from core.densities import CUBE_DENSITIES
from explorer.description.controls import setting_to
from tests.browser.driver import Tab, chromium, serving

# These can call for minutes of work, and the wanderer keeps them low.
SLIDER_LIMITS = {"n": 5, "J": 7, "level": 6}
# For bounds, limits, the contours' masses and the title.
TYPED = ["", "0", "0.5", "1000", "2022-01-01", "x", "68, 95"]
# In one, two and three variables; then a mistake, a negative one, a pole, and nothing.
FORMULAS = ["2X²", "1 + (x > 0,7)y", "exp(−30(z − xy)^2)", "z", "sin(x", "x - y", "1/x", " "]
# A wanderer that has a table of its own goes back to it after so many actions.
STRAYING = 20
START = "view=overview&n=1000&level=5"


def _survey(rng, n=400):
    """Weights of two kinds, groups of which there are too many or one too small, and more columns than Pairs takes."""
    kind = rng.choice(["<b>", "=1+1", "$x$", "rare"], n, p=[0.4, 0.3, 0.29, 0.01])
    columns = {name: rng.normal(kind == "<b>", 1) for name in ["a", "b, c", *"defghijkl"]}
    columns["d"][::7] = np.nan
    rows = {"kind": kind, "month": rng.integers(1, 13, n), "count": rng.geometric(0.7, n), "log_weight": -rng.random(n)}
    return pd.DataFrame({"lp__": rng.normal(size=n)} | columns | rows)


def _files():
    rng = np.random.default_rng(0)
    wide = pd.DataFrame({"a": rng.normal(size=900), "b": rng.lognormal(size=900), "c": rng.random(900), "flat": 1})
    dates = pd.DataFrame({"when": pd.to_datetime(rng.integers(1.6e9, 1.7e9, 300), unit="s"), "a": rng.gamma(2, 1, 300)})
    tables = {"wide.csv": wide, "dates.csv": dates, "tiny.csv": wide[:10], "single.csv": wide[["b"]]}
    tables["survey.csv"] = _survey(rng)
    return {name: table.to_csv(index=False).encode() for name, table in tables.items()}


FILES = _files()


def _samples_in(shown):
    """How far the Monte Carlo on screen has come, or 0 if there is none."""
    found = re.search(r"(?m)^(\d+) of \d+ samples", "\n".join(shown))
    return int(found[1]) if found else 0


class Wanderer:
    def __init__(self, browser, url, seed, home=None):
        self._browser, self._url, self._random = browser, url, random.Random(seed)
        self.tab = Tab(browser, f"{url}?{START}").done()
        # Back must not lead out of the page, so the history starts full.
        self.tab.page.evaluate("for (let i = 0; i < 60; i++) history.pushState(null, '')")
        self.trail = []
        self._file = None
        self._home = home
        # A control may go while the wanderer reaches for it, as it may for anyone.
        self._quickly = {"timeout": 1500}

    def wander(self, actions, between_checks=12):
        weights = {
            self._view: 5,
            self._button: 12,
            self._slider: 7,
            self._menu: 7,
            self._bound: 2,
            self._formula: 3,
            self._third_axis: 2,
            self._slice: 3,
            self._ensemble: 3,
            self._click: 5,
            self._drag: 2,
            self._zoom: 3,
            self._key: 4,
            self._lesson: 1,
            self._upload: 2,
            self._history: 3,
        }
        for number in range(1, actions + 1):
            if self._home and number % STRAYING == 1:
                self._come_home()
            (action,) = self._random.choices(list(weights), list(weights.values()))
            with suppress(Error):
                self.trail.append(f"{action.__name__[1:]} {action()}")
            # Some actions come before the last one has been followed.
            if self._random.random() < 0.6:
                self._followed()
            if number % between_checks == 0:
                self.check()

    def check(self):
        """The tab must show what a fresh tab shows at the same link with the same file."""
        tab = self.tab
        if tab.page.locator("[data-playing]").count():
            tab.root.evaluate("(root) => root.tab.player.stop()")
        # Any gesture clears the message about the one before, which no link holds. A Monte Carlo is not waited for.
        tab.root.evaluate("(root) => root.tab.act({ name: 'set', values: { paused: '1' } })")
        tab.root.evaluate("(root) => root.getRootNode().activeElement?.blur()")
        query, shown = tab.query(), tab.shown()
        fresh = Tab(self._browser, f"{self._url}?{'data=file&n=100' if self._file else query}")
        if self._file:
            fresh.upload(FILES[self._file], self._file)
            fresh.done().page.evaluate(
                "q => { history.pushState(null, '', `?${q}`); dispatchEvent(new Event('popstate')) }", query
            )
        expected = fresh.shown()
        # A sample that was under way when the Monte Carlo stopped may end in time for the fresh tab alone.
        if _samples_in(expected) == _samples_in(shown) + 1:
            shown = expected
        differences = [(ours, theirs) for ours, theirs in zip(shown, expected, strict=False) if ours != theirs]
        assert (differences[:3], len(shown)) == ([], len(expected)), (
            query,
            self._file,
            self.trail[-15:],
            differences[:3],
        )
        assert "unexpectedly" not in "".join(shown), (query, self.trail[-15:])
        assert tab.faults + fresh.faults == [], (query, self.trail[-15:], tab.faults + fresh.faults)
        fresh.context.close()

    def _come_home(self):
        """To the table with its groups and weights, on the Overview or on the Pairs of a few columns."""
        tab = self.tab
        view = self._random.choice(["overview", "pairs"])
        for gesture in {"name": "close"}, setting_to(data="file", view=view, present=False):
            tab.root.evaluate("(root, gesture) => root.tab.act(gesture)", gesture)
        tab.until(lambda: tab.root.evaluate("(root) => root.tab.isCurrent"))
        if self._file != self._home:
            tab.upload(FILES[self._home], self._home)
            self._file = self._home
        group = self._random.choice(["", "kind", "kind", "month"])
        weights = self._random.choice(["", "count", "log_weight"])
        gesture = setting_to(group=group, weights=weights, columns='a,"b, c",d')
        tab.root.evaluate("(root, gesture) => root.tab.act(gesture)", gesture)
        self.trail.append(f"home {view} {group} {weights}")

    def _any(self, selector):
        found = self.tab.page.locator(selector).locator("visible=true").element_handles()
        if not found:
            raise Error(f"There is no {selector}.")
        return self._random.choice(found)

    def _point(self):
        plot = self._any(".canvas")
        plot.scroll_into_view_if_needed(**self._quickly)
        box = plot.bounding_box()
        if box is None:
            raise Error("The plot has gone.")
        shares = self._random.uniform(0.2, 0.9), self._random.uniform(0.1, 0.7)
        return box["x"] + shares[0] * box["width"], box["y"] + shares[1] * box["height"]

    def _press(self, selector):
        button = self._any(selector)
        name = button.evaluate("(e) => e.ariaLabel ?? e.innerText")
        button.click(**self._quickly)
        return name

    def _view(self):
        return self._press("nav button, [data-panel=modes] button")

    def _button(self):
        kinds = "[data-gesture], [data-move], [data-tool=whole], [role=switch], summary"
        in_view = f":is(main, aside) :is({kinds}):not(:disabled)"
        return self._press(in_view if self._random.random() < 0.93 else "header :is(.theme, .present, .reset).tool")

    def _slider(self, selector="input[type=range]:enabled"):
        slider = self._any(selector)
        name, last = slider.evaluate("(e) => [e.dataset.setting, +e.max]")
        share = self._random.random() * min(SLIDER_LIMITS.get(name, last) / max(last, 1), 1)
        box = slider.bounding_box()
        if box is None:
            raise Error("The slider has gone.")
        slider.hover(position={"x": 5, "y": box["height"] / 2}, **self._quickly)
        box, mouse = slider.bounding_box() or box, self.tab.page.mouse
        mouse.down()
        mouse.move(box["x"] + 5 + share * (box["width"] - 10), box["y"] + box["height"] / 2, steps=3)
        mouse.up()
        return f"{name} {share:.2f}"

    def _menu(self):
        menu = self._any("select")
        value = self._random.choice(menu.evaluate("(e) => [...e.options].map((option) => option.value)"))
        menu.select_option(value, **self._quickly)
        return value

    def _bound(self):
        box, text = self._any("input[type=text]"), self._random.choice(TYPED)
        box.fill(text, **self._quickly)
        box.press("Enter", **self._quickly)
        return text

    def _followed(self):
        self.tab.until(lambda: self.tab.root.evaluate("(root) => root.tab.isCurrent"))

    def _source_menu(self, *settings):
        """The menu of one of these settings. To reach it, the wanderer opens the sidebar and may leave its data."""
        if not self.tab.page.locator("aside").is_visible():
            self._press("[data-tool=sidebar]")
        selector = ", ".join(f"select[data-setting={name}]" for name in settings)
        if not (self.tab.page.locator(selector).count() or self._home):
            self._any("select[data-setting=data]").select_option("density", **self._quickly)
            self._followed()
        return self._any(selector)

    def _formula(self):
        self._source_menu("density", "function").select_option("formula", **self._quickly)
        self._followed()
        box = self._any("textarea")
        text = self._random.choice(FORMULAS)
        box.fill(text, **self._quickly)
        box.press("Enter", **self._quickly)
        return text

    def _third_axis(self):
        """The other actions come upon three columns too seldom to try their controls."""
        self._press("nav button:text-is('Overview')")
        self._followed()
        menu = self._source_menu("density", "z")
        values = menu.evaluate("(e) => [...e.options].map((option) => option.value)")
        value = self._random.choice([name for name in values if name in CUBE_DENSITIES] or values)
        menu.select_option(value, **self._quickly)
        self._followed()
        return value

    def _slice(self):
        if not self.tab.page.locator("[data-setting=at]").count():
            self._third_axis()
        if self._random.random() < 0.5:
            return self._slider("[data-setting=at]")
        return self._press("[data-key=slice] button, [data-setting=refining]")

    def _ensemble(self):
        """The peaks and y given x are three presses away, which chance would seldom make in a row."""
        self._press("nav button:text-is('Overview')")
        self._followed()
        self._press("[data-key=estimator] button:text-is('Ensemble')")
        self._followed()
        return self._press("[data-key=show] button:is(:text-is('Peaks'), :text-is('y given x'))")

    def _click(self):
        self.tab.page.mouse.click(*self._point())

    def _drag(self):
        (x, y), mouse = self._point(), self.tab.page.mouse
        mouse.move(x, y)
        mouse.down()
        mouse.move(x - 30, y + 20, steps=3)
        mouse.up()

    def _zoom(self):
        self.tab.page.mouse.move(*self._point())
        self.tab.page.mouse.wheel(0, self._random.choice([-400, -400, 400]))

    def _key(self):
        self.tab.root.evaluate("(root) => root.getRootNode().activeElement?.blur()")
        key = self._random.choice(["PageDown"] * 4 + ["PageUp", " ", " ", ".", ",", "ArrowLeft", "ArrowUp", "Escape"])
        self.tab.key(key)
        return key

    def _lesson(self):
        self._press(".menu.lessons summary")
        return self._press(".menu.lessons button")

    def _upload(self):
        self.tab.page.get_by_role("combobox", name="Data", exact=True).select_option("file", **self._quickly)
        self._followed()
        self._any(".chooser")
        name = self._random.choice([*FILES, "broken.bin"])
        self.tab.upload(FILES.get(name, b"\x00\x01 no table"), name)
        self._file = name if name in FILES else self._file
        return name

    def _history(self):
        steps = self._random.choice([-1, -1, 1])
        self.tab.page.evaluate("(steps) => history.go(steps)", steps)
        self.tab.page.wait_for_timeout(100)
        return steps


if __name__ == "__main__":
    seed, actions = map(int, sys.argv[1:3])
    with chromium() as browser, serving() as server:
        wanderer = Wanderer(browser, server.url, seed, *sys.argv[3:])
        wanderer.wander(actions, between_checks=50)
        assert "Traceback" not in server.log, server.log
        print(f"{len(wanderer.trail)} actions of {actions} found their control, and every check held.")
