"""A frame is all that a browser needs to show one screen: its markup, and its plots.

The bulky parts of a plot are named by a digest of their content. A browser is sent only the parts that it lacks, and
redraws only the layers whose names have changed.
"""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from hashlib import sha1
from typing import Any

from explorer.description.marks import Picture, Relief, Targets
from explorer.description.panels import Content, Recipe
from explorer.description.screen import Screen
from explorer.render.glyphs import axis_values, degree_labels, layers_of, packed, tile_headings
from explorer.render.html import Offer, Shown, key_markup, page_markup
from explorer.render.traces import traces_of


@dataclass(frozen=True, eq=False)
class Rendered:
    """A panel's content, ready to be put in a frame. `parts` holds JSON texts by their names."""

    content: Content
    key: str = ""
    plot: Mapping[str, Any] | None = None
    parts: Mapping[str, str] = field(default_factory=dict)


def named_part(value: Any) -> tuple[str, str]:
    """The name of a value, and the value as JSON."""
    text = json.dumps(value, separators=(",", ":"))
    return sha1(text.encode(), usedforsecurity=False).hexdigest()[:16], text


def rendered(content: Content) -> Rendered:
    """This is the slow part of making a frame, and any thread may do it."""
    picture = content.picture
    if picture is None:
        return Rendered(content)
    parts = {}

    def part(value: Any) -> str:
        name, text = named_part(value)
        parts[name] = text
        return name

    spans = picture.spans if isinstance(picture, Relief) else picture.window
    axes = [
        {
            "label": transform.label,
            "ticks": list(transform.ticks(*span).items()),
            "values": part(axis_values(transform)),
            "headings": tile_headings(transform),
        }
        for transform, span in zip(picture.transforms, spans, strict=True)
    ]
    plot: dict[str, Any] = {"window": spans, "axes": axes}
    if isinstance(picture, Relief):
        plot |= {"shape": "relief", "camera": picture.camera, "traces": list(map(part, traces_of(picture)))}
    else:
        plot |= {"shape": picture.shape, "zoom": picture.zoom, "hasAxes": picture.has_axes}
        plot |= {"layers": [part(layer) for layer in layers_of(picture) + degree_labels(picture)]}
        plot |= {"click": _click(picture) and part(_click(picture)), "brush": picture.brush, "keys": picture.keys}
    return Rendered(content, key_markup(picture, content.has_legend), plot, parts)


class Frame:
    """`drawn` has what is known of each recipe so far. Those that are `outdated` show an earlier recipe's content.

    A frame for a recording has an `offer`, which says what it keeps of each control.
    """

    def __init__(
        self,
        screen: Screen,
        drawn: Mapping[Recipe, Rendered],
        outdated: Collection[Recipe] = (),
        notices: Collection[str] = (),
        status: str = "",
        offer: Offer | None = None,
    ) -> None:
        shown = {recipe: Shown(result.content, result.key, recipe in outdated) for recipe, result in drawn.items()}
        results = {panel.name: drawn[panel.recipe] for panel in screen.panels if panel.recipe in drawn}
        plots = {name: result.plot for name, result in results.items() if result.plot}
        self.fields = {
            "markup": page_markup(screen, shown, notices, status, offer),
            "plots": plots,
            "window": screen.window,
        }
        self.parts = {name: text for result in results.values() for name, text in result.parts.items()}

    def to_json(self, known: Collection[str] = (), **fields: Any) -> str:
        """Without the parts that the browser has `known` since the frame before."""
        parts = ",".join(f'"{name}":{"null" if name in known else text}' for name, text in self.parts.items())
        return f'{json.dumps(fields | self.fields)[:-1]},"parts":{{{parts}}}}}'


def _click(picture: Picture) -> dict[str, Any] | None:
    if isinstance(picture.click, Targets):
        x, y = picture.click.points.T
        return {"x": packed(x), "y": packed(y), "gestures": picture.click.gestures}
    return {"gesture": picture.click} if picture.click else None
