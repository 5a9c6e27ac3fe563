"""A screen as markup. `browser/page.css` lays it out, and `browser/plots.js` fills each `.canvas`."""

from collections import ChainMap
from collections.abc import Callable, Collection, Iterable, Mapping
from html import escape
from typing import Any, NamedTuple

import numpy as np

from explorer.description import colours, marks, text
from explorer.description.colours import ColourScale
from explorer.description.controls import Control, Player, completed
from explorer.description.panels import Content, Group, Panel, Recipe
from explorer.description.screen import Screen
from explorer.render.surroundings import about_dialog, course_header, guide, header, save_fold
from explorer.render.widgets import icon_button, tag, widgets

# A control as a recording has it, or None if it lacks it.
Offer = Callable[[Control], Control | None]


class Shown(NamedTuple):
    """A panel's content, the markup of its picture's key, and whether newer content is on its way."""

    content: Content
    key: str = ""
    outdated: bool = False


_NOTHING_YET = Shown(Content(), outdated=True)


def page_markup(
    screen: Screen, shown: Mapping[Recipe, Shown], notices: Collection[str], status: str, offer: Offer | None
) -> str:
    """A recorded page has only the controls on `offer`, and no sidebar. Unless it has lessons, it has no header."""
    board = _Board(screen, shown, offer)
    panels = tag("div", board.markup(), class_="board" + " focused" * (screen.shown_controls is not None))
    current = [entry.content for entry in shown.values() if not entry.outdated]
    warnings = [*notices, *screen.warnings, *(warning for content in current for warning in content.warnings)]
    warnings += [content.failure for content in current if content.failure and content.failure not in board.failures]
    messages = "".join(tag("p", escape(words), class_="message", role="alert") for words in dict.fromkeys(warnings))
    stage = tag("div", panels + tag("div", messages, class_="messages"), class_="stage", data_key="stage")

    style = "page" + " dark" * screen.dark + " present" * screen.present
    if screen.guide:
        words = guide(screen.guide, board.widgets(screen.guide.controls), can_close=offer is None)
        main = tag("main", words + stage, class_="guided" if screen.guide.beside else None)
    else:
        main = tag("main", stage)
    if offer and screen.lessons:
        return tag("div", course_header(screen) + tag("div", main, class_="body") + about_dialog(), class_=style)
    if offer:
        return tag("div", main, class_=style)
    controls = tag("div", board.widgets(screen.sidebar), class_="stack") + save_fold(screen)
    sidebar = tag("aside", controls, aria_label="Settings")
    inside = header(screen, status) + tag("div", sidebar + main, class_="body") + about_dialog()
    return tag("div", inside, class_=style, data_sidebar="open" if screen.sidebar_open else "closed")


def controls_in_sight(screen: Screen, contents: Mapping[Recipe, Content]) -> list[Control]:
    """Those of the guide and of the panels, completed by the results."""
    board = _Board(screen, {recipe: Shown(content) for recipe, content in contents.items()}, None)
    of_panels = [control for panel in screen.panels for control in board.controls_of(panel)]
    return board.offered([*(screen.guide.controls if screen.guide else ()), *of_panels])


def key_markup(picture: marks.Picture | marks.Relief, with_legend: bool) -> str:
    """What stands under a picture to explain its colours: a colour bar, and a legend."""
    bars = ""
    entries = []
    for mark in [picture.mark] if isinstance(picture, marks.Relief) else picture.marks:
        match mark:
            case marks.Field():
                bars += _colour_bar(mark.scale, mark.quantity, mark.passes_scale())
            case marks.ShadedBoxes() | marks.Terrain():
                bars += _colour_bar(mark.scale, mark.quantity, (False, False))
            case marks.Cuboids():
                entries += [text.swatches(words, [fill]) for words, fill in mark.key.items()]
            case marks.DegreePieces(highest=(0,)):
                entries.append(text.swatches("Estimate", colours.DEGREES[:1]))
            case marks.DegreePieces():
                degrees = np.arange(mark.highest[0] + 1)
                fills = colours.degree_fills(degrees[:, None])
                entries.append(text.swatches("Estimate, by degree", fills, list(map(str, degrees))))
            case marks.Line() if mark.label:
                entries.append(text.line_sample(mark.label, mark.colour, mark.dash))
            case marks.Regions() if mark.label:
                entries.append(text.region_sample(mark.label, mark.colour, mark.fill))
            case marks.Dots() if mark.label:
                entries.append(tag("span", "∴ " + escape(mark.label)))
    return bars + (text.legend(entries) if entries and with_legend else "")


def _colour_bar(scale: ColourScale, quantity: str, passed: tuple[bool, bool]) -> str:
    """An arrowhead marks an end that the values pass."""
    count = len(scale.palette)
    first = round(count * (scale.start - scale.low) / (scale.high - scale.low))
    shades = scale.palette[first:]
    if len(shades) <= 32:
        stops = [f"{shade} {i / len(shades):.1%} {(i + 1) / len(shades):.1%}" for i, shade in enumerate(shades)]
    else:
        stops = [shades[round(i)] for i in np.linspace(0, len(shades) - 1, 21)]
    inside = tag("div", style=f"background:linear-gradient(to right,{','.join(stops)})")
    for end, name in enumerate(("under", "over")):
        if passed[end]:
            inside += tag(
                "i", class_=name, style=f"background:{scale.palette[-end]}", title="Some values pass this end"
            )
    for value, label in scale.ticks().items():
        inside += tag("span", escape(label), style=f"left:{(value - scale.start) / (scale.high - scale.start):.1%}")
    return tag("div", inside, class_="colour-bar", title=quantity)


class _Board:
    """The panels of one screen. `failures` gathers those that are spelled out in a panel."""

    def __init__(self, screen: Screen, shown: Mapping[Recipe, Shown], offer: Offer | None) -> None:
        self._screen = screen
        self._shown = shown
        self._offer = offer
        contents = [entry.content for entry in shown.values()]
        self._automatic: Mapping[str, Any] = ChainMap(*(dict(content.automatic) for content in contents))
        self._limits: Mapping[str, int] = ChainMap(*(dict(content.limits) for content in contents))
        self.failures: set[str] = set()

    def widgets(self, controls: Iterable[Control]) -> str:
        return widgets(self.offered(controls))

    def offered(self, controls: Iterable[Control]) -> list[Control]:
        complete = [completed(control, self._automatic, self._limits) for control in controls]
        return list(filter(None, map(self._offer, complete))) if self._offer else complete

    def controls_of(self, panel: Panel) -> list[Control]:
        own = [*panel.controls, *self._shown.get(panel.recipe, _NOTHING_YET).content.controls]
        # A button or a switch among words is part of what they say, so a lesson's step need not name it.
        is_worded = panel.shape == "text"
        return [c for c in own if self._is_shown(c.setting) or (is_worded and not isinstance(c, Player))]

    def markup(self) -> str:
        return self._group(self._screen.layout, "")

    def _group(self, group: Group, style: str) -> str:
        # Squares side by side keep the same room below them, and so come out equal.
        squares = [part for part in group.parts if isinstance(part, Panel) and part.shape == "square"]
        shared = max(map(self._reserve, squares), default=0) if group.is_row else 0
        inside = ""
        for part in group.parts:
            fills = group.is_row or _has_picture(part)
            # Shares that add up to less than one would leave room unused.
            flex = f"flex:{10 * part.grow:g} 1 0;" if fills else ""
            if isinstance(part, Group):
                inside += self._group(part, flex)
            else:
                reserve = max(shared if part in squares else 0, self._reserve(part))
                inside += self._panel(part, f"{flex}--reserve:{reserve:g}em")
        return tag("div", inside, class_="across" if group.is_row else "down", style=style or None)

    def _is_shown(self, setting: str) -> bool:
        names = self._screen.shown_controls
        return names is None or setting in names

    def _reserve(self, panel: Panel) -> float:
        return panel.reserve[any(map(self._is_shown, panel.settings))]

    def _panel(self, panel: Panel, style: str) -> str:
        content, key, outdated = self._shown.get(panel.recipe, _NOTHING_YET)
        shown = self.widgets(self.controls_of(panel))
        controls = tag("div", shown, class_="controls") if shown else ""
        failure = ""
        if content.failure and content.failure not in self.failures:
            self.failures.add(content.failure)
            failure = tag("p", escape(content.failure), class_="message", role="alert")
        words = tag("div", content.text, class_="text")

        if panel.shape == "text":
            inside = failure + words + controls
        else:
            plot = self._plot(panel, content.picture) if content.picture else tag("div", failure, class_="blank")
            # Words change their length, so under a square they come last, where they move nothing.
            parts = (
                [key, controls, words]
                if panel.shape == "square"
                else [tag("div", key + words, class_="caption"), controls]
            )
            notes = tag("div", "".join(parts), class_="notes")
            inside = tag("div", plot, class_="frame") + notes
        classes = f"panel {panel.shape}" + " outdated" * outdated
        return tag("section", inside, class_=classes, style=style, data_key=panel.name, data_panel=panel.name)

    def _plot(self, panel: Panel, picture: marks.Picture | marks.Relief) -> str:
        is_relief = isinstance(picture, marks.Relief)
        tools = icon_button("download", "Save as PNG", data_tool="png")
        if isinstance(picture, marks.Relief) or picture.zoom:
            tools = icon_button("whole", "Reset the camera" if is_relief else "Show it all", data_tool="whole") + tools
        hint = ""
        if isinstance(picture, marks.Picture) and picture.hint:
            hint = tag("small", escape(picture.hint))
        caption = tag("figcaption", tag("span", escape(picture.title) + hint, title=picture.title) + tools)
        canvas = tag("div", class_="canvas", role="img", aria_label=picture.title, data_plot=panel.name)
        shape = "square" if isinstance(picture, marks.Relief) else picture.shape
        return tag("figure", caption + canvas, class_=f"plot of-{shape}")


def _has_picture(part: Panel | Group) -> bool:
    return any(panel.shape != "text" for panel in (part.panels() if isinstance(part, Group) else [part]))
