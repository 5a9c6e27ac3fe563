"""Graphs as the data that `browser/playback.js` reads."""

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from explorer.description.marks import Picture
from explorer.recording import exercise
from explorer.recording.graph import Graph, Node, Route
from explorer.recording.states import States, deflated
from explorer.recording.wording import without_advice
from explorer.render.frames import Frame, Rendered
from explorer.settings import DEFAULTS, to_text

# No recorded frame depends on these settings, so the browser keeps them for itself.
LOCAL = ("theme", "present", "zoom")


class Archive:
    """The states of one file. `table` is small, and each bulky part is unpacked only when it is shown."""

    def __init__(self, states: States) -> None:
        self._states = states
        self._parts: set[str] = set()
        self.table: dict[str, Any] = {"states": {}, "openings": {}, "routes": []}

    @property
    def needs_plotly(self) -> bool:
        plots = (plot for state in self.table["states"].values() for plot in state["plots"].values())
        return any(plot["shape"] == "relief" for plot in plots)

    def add(self, graph: Graph, name: str = "", exits: Sequence[Route] = ()) -> None:
        """The graph's opening state goes by this `name`. `exits` lead from each of its states to other graphs."""
        shared = {id(routes): routes for node in graph.nodes.values() for routes in node.routes}
        numbers = {
            key: self._add_routes([route for route in routes if route.link in graph.nodes])
            for key, routes in shared.items()
        }
        exits_number = self._add_routes(exits)
        for link, node in graph.nodes.items():
            routes = [*(numbers[id(routes)] for routes in node.routes), exits_number]
            self.table["states"][link] = self._frame(graph, node) | {"routes": routes}
        self.table["openings"][name] = next(iter(graph.nodes))

    def packed(self) -> tuple[dict[str, Any], dict[str, str]]:
        """What is needed to show an opening state, and then the parts that only the other states need."""
        table = deflated(json.dumps(self.table, separators=(",", ":")))
        urgent = {name for link in self.table["openings"].values() for name in self.table["states"][link]["parts"]}
        first, later = (
            {name: self._states.packed_parts[name] for name in sorted(names)}
            for names in (urgent, self._parts - urgent)
        )
        return {"table": table, "parts": first}, later

    def _add_routes(self, routes: Sequence[Route]) -> int:
        self.table["routes"].append([[route.gesture, route.link, route.box] for route in routes])
        return len(self.table["routes"]) - 1

    def _frame(self, graph: Graph, node: Node) -> dict[str, Any]:
        state = node.state
        takes_clicks = node.takes_clicks or state.exercise is not None
        drawn = {recipe: _answering(result, takes_clicks) for recipe, result in state.drawn.items()}
        frame = Frame(state.screen, drawn, offer=partial(graph.offered, node))
        parts = [*frame.parts, *(state.exercise.parts if state.exercise else ())]
        self._parts.update(parts)
        local = (*LOCAL, *(exercise.LOCAL if state.exercise else ()))
        return {
            "markup": without_advice(str(frame.fields["markup"])),
            "plots": frame.fields["plots"],
            "parts": parts,
            "local": {name: to_text(DEFAULTS[name]) for name in local},
            "exercise": state.exercise and state.exercise.name,
        }


def _answering(result: Rendered, takes_clicks: bool) -> Rendered:
    """Without the gestures that were not recorded, and without the hint that invites them. A brush never is."""
    picture = result.content.picture
    if not (isinstance(picture, Picture) and result.plot) or (takes_clicks and not picture.brush):
        return result
    content = replace(result.content, picture=replace(picture, hint=""))
    plot: dict[str, Any] = {**result.plot, "click": None, "brush": None, "keys": {}}
    parts = {name: text for name, text in result.parts.items() if name != result.plot["click"]}
    return replace(result, content=content, plot=plot, parts=parts)
