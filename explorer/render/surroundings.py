"""The markup around a view: the header, a lesson's guide, Save and About."""

from functools import cache
from html import escape
from pathlib import Path

from explorer.description.controls import setting_to
from explorer.description.screen import Guide, Screen
from explorer.render.widgets import button, icon_button, tag, widgets

FIGURE_FORMATS = ("pdf", "svg", "png")


def header(screen: Screen, status: str) -> str:
    return _header(screen.view, screen.views, screen.lessons, screen.present, screen.dark, status)


@cache
def _header(
    view: str, names: tuple[str, ...], titles: tuple[tuple[str, str], ...], present: bool, dark: bool, status: str
) -> str:
    views = "".join(
        button(name.capitalize(), setting_to(view=name), aria_current="page" if name == view else None)
        for name in names
    )
    presenting = "Stop presenting (Esc)" if present else "Present (P)"
    parts = [
        icon_button("menu", "Show or hide the settings", data_tool="sidebar"),
        tag("h1", "Dyadic Explorer"),
        tag("nav", views, aria_label="Views"),
        _menu("Views", views, "views"),
        _middle(status, titles),
        icon_button("reset", "Reset", {"name": "reset"}),
        icon_button("present", presenting, setting_to(present=not present)),
        icon_button("theme", "Light or dark", setting_to(theme="default" if dark else "dark")),
    ]
    return tag("header", "".join(parts))


def course_header(screen: Screen) -> str:
    """A recorded frame serves for every look, so its buttons switch a setting on, or off if it is on."""
    parts = [
        tag("a", "← Contents", href="index.html"),
        tag("h1", "Dyadic Explorer"),
        _middle("", screen.lessons),
        icon_button("present", "Large type (P)", {**setting_to(present=True), "name": "toggle"}),
        icon_button("theme", "Light or dark", {**setting_to(theme="dark"), "name": "toggle"}),
    ]
    return tag("header", "".join(parts))


def _middle(status: str, titles: tuple[tuple[str, str], ...]) -> str:
    lessons = "".join(
        button(f"{number}. {escape(title)}", {"name": "lesson", "lesson": name})
        for number, (name, title) in enumerate(titles, 1)
    )
    parts = [
        tag("p", escape(status), class_="status", role="status"),
        _menu("Lessons", lessons, "lessons"),
        button("About", data_tool="about"),
        icon_button("link", "Copy the link", data_tool="link"),
    ]
    return "".join(parts)


def guide(words: Guide, controls: str, can_close: bool) -> str:
    text = tag("h2", escape(words.heading)) if words.heading else ""
    feedback = tag("b", escape(words.feedback)) + " " if words.feedback else ""
    text += tag("p", feedback + escape(words.text))
    parts = [
        tag("div", text, class_="lesson", aria_live="polite"),
        tag("div", widgets(words.answers), class_="answers"),
        tag("div", controls, class_="stack"),
        tag("div", widgets(words.buttons), class_="turning"),
        icon_button("close", "Close", {"name": "close"}) if can_close else "",
    ]
    return tag("div", "".join(parts), class_="guide " + ("beside" if words.beside else "above"), data_key="guide")


def save_fold(screen: Screen) -> str:
    def saving(label: str, file: str) -> str:
        return button(escape(label), class_="button", data_save=file)

    inside = ""
    pictures = [panel.name for panel in screen.panels if panel.shape != "text"]
    if pictures:
        # These belong to the saving and not to the screen, so no link holds them.
        ticks = (
            tag("label", tag("input", type="checkbox", checked=True, data_picture=name) + name, data_key=name)
            for name in pictures
        )
        inside += tag("p", "A figure for a paper, with", class_="note") + tag("div", "".join(ticks), class_="ticks")
        inside += widgets(screen.figure_controls)
        inside += tag("div", "".join(saving(ending.upper(), ending) for ending in FIGURE_FORMATS), class_="row")
    inside += "".join(saving(label, file) for file, label in screen.files)
    inside += button("Copy as a lesson's step", class_="button", data_step=screen.step)
    return tag("details", tag("summary", "Save") + tag("div", inside, class_="stack"), class_="fold", data_key="Save")


@cache
def about_dialog() -> str:
    """Its formula is MathML, which browsers typeset with no library."""
    text = Path(__file__).with_name("about.html").read_text(encoding="utf-8")
    inside = icon_button("close", "Close About", data_tool="about") + tag("h2", "About the method") + text
    return tag("dialog", inside, aria_label="About the method")


def _menu(label: str, buttons: str, style: str) -> str:
    return tag("details", tag("summary", label) + tag("div", buttons), class_=f"menu {style}")
