"""What the page asks of a view, and the layout that views share."""

from html import escape
from typing import Any

import panel as pn
from bokeh.events import Tap
from bokeh.models import Plot

from explorer.parts.controls import Controls, column
from explorer.parts.playback import Playback
from explorer.plots.square import Square
from explorer.redraw import Layer
from explorer.state.results import Results


class View:
    """Made from a tab's `Controls` when first opened."""

    main: list[Any]
    layers: list[Layer]
    # Whether the sidebar starts with the data and the estimator's controls, before the view's own.
    estimates = True
    playback: Playback | None = None

    def sidebar(self) -> list[Any]:
        return []


def card(*objects: Any, grow: int = 1, least: int = 290) -> pn.Column:
    """A column of a row of cards. Below its least width, the row wraps and so stacks the plots."""
    layout = {"sizing_mode": "stretch_width", "margin": 0}
    panes = [pn.pane.Bokeh(item, **layout) if isinstance(item, Plot) else item for item in objects]
    return column(*panes, styles={"flex": f"{grow} 1 {grow * least}px", "min-width": "0", "gap": "4px"})


def cards(*objects: pn.Column) -> pn.Row:
    return pn.Row(*objects, sizing_mode="stretch_width", margin=0, styles={"flex-wrap": "wrap", "gap": "8px"})


def lead(text: str, results: Results) -> dict[str, Any]:
    """The sentence above a view's plots. A lesson's text takes its place."""
    return {"html": f'<p class="lead">{escape(text)}</p>', "visible": not results.settings.lesson}


def error_text(results: Results) -> str:
    return f"{results.error():.3g}" if results.truth else "needs the truth"


def choose_on_tap(square: Square, controls: Controls) -> None:
    def choose(event: Any) -> None:
        if 0 <= event.x <= 1 and 0 <= event.y <= 1:
            controls.settings.param.update(cx=round(event.x, 4), cy=round(event.y, 4), up=0)

    square.figure.on_event(Tap, choose)


def point_sliders(controls: Controls) -> list[Any]:
    """The keyboard's way to choose a cell."""
    return [controls.slider(name, [(i + 0.5) / 100 for i in range(100)], also={"up": 0}) for name in ("cx", "cy")]
