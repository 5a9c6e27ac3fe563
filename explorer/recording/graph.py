"""The states that some controls and clicks can reach, as far as a budget allows."""

import json
from collections import deque
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.cancelling import checkpoint
from explorer import gestures
from explorer.description.controls import Button, Control, Gesture, Input
from explorer.description.marks import DegreeBoxes, DegreePieces, Picture, Targets
from explorer.errors import UserError
from explorer.recording.exercise import is_local
from explorer.recording.states import State, States
from explorer.recording.subsets import Subset, gesture_for, with_values
from explorer.settings import Settings, to_query

# How many values of a slider are tried, in turn. Each set of values holds the one before, so no work is lost.
COUNTS = (3, 5, 9, 17, 33, 65, 129, 257)
# After this many samples, New sample comes back to the first.
SAMPLES = 8

Box = tuple[float, float, float, float]  # left, bottom, right, top


class Budget(NamedTuple):
    """The most states that the controls may reach, the most that clicks may add, and the most bytes for them all."""

    states: int
    clicks: int
    size: int


class Route(NamedTuple):
    """Where a gesture leads. If there is a `box`, the gesture is a click anywhere in it."""

    gesture: Gesture
    settings: Settings
    link: str
    box: Box | None = None

    @staticmethod
    def to(s: Settings, gesture: Gesture, box: Box | None = None) -> "Route":
        return Route(gesture, s, to_query(s), box)


@dataclass(frozen=True, eq=False)
class Node:
    """A state and its ways out. They come in lists that many nodes share, such as one for the values of a slider."""

    state: State
    routes: tuple[list[Route], ...]
    takes_clicks: bool = False


@dataclass(frozen=True, eq=False)
class Graph:
    """The `nodes` by their links, with the opening one first. It is not `whole` if the budget has cut it short."""

    nodes: dict[str, Node]
    subset: Subset
    whole: bool

    @property
    def opening(self) -> Node:
        return next(iter(self.nodes.values()))

    def offered(self, node: Node, control: Control) -> Control | None:
        """The control with just the values that lead to a recorded state, or None if it could do nothing."""
        if control not in node.state.controls:
            return None
        if node.state.exercise and is_local(control):
            return control if isinstance(control, Button) else None
        recorded = {_key(route.gesture) for routes in node.routes for route in routes if route.link in self.nodes}
        if isinstance(control, Button):
            return replace(control, disabled=control.disabled or _key(control.gesture) not in recorded)
        assert isinstance(control, Input)
        values = [value for value in self.subset.values(control) if _key(gesture_for(control, value)) in recorded]
        return with_values(control, values) if len(values) > 1 else None


def explore(states: States, opening: Settings, subset: Subset, budget: Budget) -> Graph:
    """The controls get as many values as the budget allows. What is left of it goes to the clicks."""
    explorer = _Explorer(states, opening, budget)
    subset = subset.favouring(states.at(opening).controls)
    graph = explorer.reach(subset)
    for count in COUNTS:
        if not (graph.whole and (finer := explorer.reach(replace(subset, count=count))).whole):
            break
        graph = finer
    # If not every state can answer clicks, the opening one still does.
    clicked = explorer.with_clicks(graph, list(graph.nodes)) or explorer.with_clicks(graph, list(graph.nodes)[:1])
    return clicked or graph


class _Explorer:
    def __init__(self, states: States, opening: Settings, budget: Budget) -> None:
        self._states = states
        self._opening = opening
        self._budget = budget
        self._shared_routes: dict[Hashable, list[Route]] = {}

    def reach(self, subset: Subset) -> Graph:
        """Breadth first, so that the states nearest to the opening one come first."""
        nodes: dict[str, Node] = {}
        parts: set[str] = set()
        waiting = deque([Route.to(self._opening, {})])
        seen = {waiting[0].link}
        while waiting:
            checkpoint()
            route = waiting.popleft()
            try:
                state = self._states.at(route.settings)
            except UserError:
                continue
            parts |= state.parts.keys()
            if nodes and (len(nodes) == self._budget.states or self._states.size_of(parts) > self._budget.size):
                return Graph(nodes, subset, whole=False)
            recorded = [control for control in state.controls if not (state.exercise and is_local(control))]
            node = Node(state, tuple(self._control_routes(state.settings, control, subset) for control in recorded))
            nodes[route.link] = node
            new = {way.link: way for routes in node.routes for way in routes if way.link not in seen}
            waiting += new.values()
            seen |= new.keys()
        return Graph(nodes, subset, whole=True)

    def with_clicks(self, graph: Graph, links: list[str]) -> Graph | None:
        """The graph in which these nodes answer clicks and arrow keys, or None if that would pass the budget.

        A state that a click leads to keeps the routes of the node that it came from. So moving a control undoes the
        click, and the states of the two add up instead of multiplying.
        """
        anchors = {link: graph.nodes[link] for link in links if not graph.nodes[link].state.exercise}
        clicks = {link: list(_clicks(node.state)) for link, node in anchors.items()}
        if sum(map(len, clicks.values())) > self._budget.clicks:
            return None
        nodes = dict(graph.nodes)
        parts = {name for node in nodes.values() for name in node.state.parts}
        # The controls may have used up the budget, and a step that asks for a click must still answer it.
        most_bytes = self._states.size_of(parts) + self._budget.size
        for link, anchor in anchors.items():
            click_routes = self._routes(anchor.state.settings, clicks[link])
            waiting = deque([Route.to(anchor.state.settings, {}), *click_routes])
            while waiting:
                checkpoint()
                route = waiting.popleft()
                known = nodes.get(route.link)
                if known and known is not anchor:
                    continue
                state = self._states.at(route.settings)
                parts |= state.parts.keys()
                if self._states.size_of(parts) > most_bytes:
                    return None
                keys = [(gesture, None) for picture in _pictures(state) for gesture in picture.keys.values()]
                key_routes = self._routes(state.settings, keys)
                nodes[route.link] = Node(state, (*anchor.routes, click_routes, key_routes), takes_clicks=True)
                waiting += key_routes
        return replace(graph, nodes=nodes)

    def _control_routes(self, s: Settings, control: Control, subset: Subset) -> list[Route]:
        if isinstance(control, Button):
            return self._routes(s, [] if control.disabled else [(control.gesture, None)])
        assert isinstance(control, Input)
        made = [] if control.disabled else [gesture_for(control, value) for value in subset.values(control)]
        # Where a control leads does not depend on where it stands, so all its values share their routes.
        others = tuple(item for item in s.as_dict().items() if item[0] != control.setting)
        key = others, _key(made)
        if key not in self._shared_routes:
            self._shared_routes[key] = self._routes(s, [(gesture, None) for gesture in made])
        return self._shared_routes[key]

    def _routes(self, s: Settings, made: Sequence[tuple[Gesture, Box | None]]) -> list[Route]:
        routes = []
        for gesture, box in made:
            place = {"x": (box[0] + box[2]) / 2, "y": (box[1] + box[3]) / 2} if box else {}
            with suppress(UserError):
                target = gestures.after(s, {**gesture, **place})
                if target.seed == self._opening.seed + SAMPLES:
                    target = target.changed(seed=self._opening.seed)
                routes.append(Route.to(target, gesture, box))
        return routes


def _pictures(state: State) -> list[Picture]:
    return [panel.content.picture for panel in state.panels if isinstance(panel.content.picture, Picture)]


def _clicks(state: State) -> Iterator[tuple[Gesture, Box | None]]:
    """A gesture that takes any place is made once for each cell."""
    targets: dict[str, Gesture] = {}
    for picture in _pictures(state):
        if isinstance(picture.click, Targets):
            targets |= {_key(gesture): gesture for gesture in picture.click.gestures}
        elif picture.click:
            yield from ((picture.click, tuple(box)) for box in _cell_boxes(picture).tolist())
    yield from ((gesture, None) for gesture in targets.values())


def _cell_boxes(picture: Picture) -> Floats:
    """A picture without cells is divided into 64 squares."""
    for mark in picture.marks:
        if isinstance(mark, DegreeBoxes):
            return np.hstack([mark.lower, mark.upper])
        if isinstance(mark, DegreePieces):
            return np.array([[outline[0, 0], 0, outline[-1, 0], 1] for outline in mark.outlines])
    return np.array([[x, y, x + 1, y + 1] for x, y in np.ndindex(8, 8)]) / 8


def _key(made: Gesture | list[Gesture]) -> str:
    return json.dumps(made)
