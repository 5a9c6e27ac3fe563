"""All that a user can do, as functions from settings to settings. Each takes no time, and computes no estimate.

A gesture such as "the next step" or "cut here" acts on the newest settings, whatever the screen has shown so far.
"""

import math
from collections.abc import Mapping
from itertools import permutations
from typing import Any
from urllib.parse import parse_qsl

from core.data import with_dab
from explorer.caching import OwnDensity, OwnFile
from explorer.description.controls import Gesture
from explorer.errors import UserError
from explorer.lessons import LESSONS, course
from explorer.settings import AXES, DEFAULTS, LAST_VISIT, Settings, from_query, from_texts, to_query
from explorer.stages.datasets import column_names
from explorer.stages.fitting import Fit
from explorer.stages.framing import shown_frame, shown_mass
from explorer.stages.groups import overlaid
from explorer.stages.limits import LIMIT_BOXES, with_typed_limit
from explorer.stages.origins import Tabular, origin_of
from explorer.stages.pairs import names_in, with_column_ticked
from explorer.stages.slices import Plane, on_plane
from explorer.stages.window import window_of
from explorer.views.selection import handmade
from explorer.views.selection.choosing import cell_at, chosen_point

# The settings that belong to one column of a table, to its rows, and to the table as a whole.
_X = ("xscale", "xlow", "xhigh")
_Y = ("yscale", "ylow", "yhigh")
_Z = ("zscale", "zlow", "zhigh")
_ROWS = ("weights", "weighting", "group", "only")
COLUMNS = ("x", *_X, "single", "y", *_Y, "z", *_Z, *_ROWS, "columns", "logarithmic", "title")
# When the user moves the first, the others no longer make sense, and go back to their defaults.
RESETS = {
    "data": COLUMNS,
    "x": _X,
    "y": _Y,
    "z": _Z,
    "weights": ("weighting",),
    "group": ("only",),
    "density": ("flat",),
    "formula": ("flat", "s1", "s2", "tol", "splits"),
    "cx": ("up",),
    "cy": ("up",),
    "function": ("s1", "s2", "tol", "splits"),
    "tol": ("splits",),
    "splits": ("tol",),
}
# Two dabs that are further apart than this, in 255ths of a side, belong to different strokes.
STROKE_GAP = 12


def opened(query: str, file: OwnFile | None, own_density: OwnDensity | None = None) -> tuple[Settings, list[str]]:
    """The settings of a link, and a complaint for each part of it that was ignored."""
    values, complaints = from_query(query)
    names = named_in(query)
    s = Settings(file=file, own_density=own_density, **values)
    if not names:
        s = _on_own_data(s)
    if s.lesson and s.lesson not in LESSONS:
        complaints.append(f"The link's lesson = “{s.lesson}” was ignored: choose one under Lessons.")
        s = s.changed(lesson="")
    # A link that the page wrote names its view, and holds any changes made since the lesson's step.
    if s.lesson and "view" not in names:
        s = course.at(s, course.Place(s.lesson, s.page, s.answer))
    return _with_a_pin(s), complaints


def named_in(query: str) -> set[str]:
    """The parameters of a link, apart from Bokeh's own."""
    return {name for name, _ in parse_qsl(query) if not name.startswith("bokeh-")}


def after(s: Settings, gesture: Gesture) -> Settings:
    """Raises a UserError if the gesture cannot be followed."""
    return _with_a_pin(_followed(s, gesture))


def with_file(s: Settings, file: OwnFile) -> tuple[Settings, list[str]]:
    """The settings after an upload, and what to say of them. A link that was waiting for this file keeps its state."""
    new = s.changed(data="file", file=file)
    named = {s.x, s.y, s.z, s.weights, s.group, *names_in(s.columns)}
    if s.file is None and named <= {None, "", *file.table.names, *file.table.group_names}:
        return new, []
    notices = []
    if s.file is None:
        notices.append("This file lacks the link's columns, so its own first ones are shown.")
    elif from_query(s.pin)[0]["data"] == "file":
        new = new.changed(pin="")
        notices.append("The pinned result was of the file before, so it is no longer pinned.")
    return _with_a_pin(_in_step(s, new.changed(**_defaults(COLUMNS)))), notices


def _followed(s: Settings, gesture: Gesture) -> Settings:
    match gesture:
        case {"name": "set", "values": dict(texts)} if texts.keys() & LIMIT_BOXES:
            ((box, text),) = texts.items()
            transforms = on_plane(shown_frame(s), Plane.of(s))
            return s.changed(zoom=with_typed_limit(window_of(s.zoom), box, text, transforms))
        case {"name": "set", "values": dict(texts)}:
            values, complaints = from_texts(texts.items())
            if complaints:
                raise UserError(complaints[0])
            return _chosen(s, values)
        case {"name": "tick", "columns": str(column)}:
            return with_column_ticked(s, column)
        case {"name": "resample"}:
            return _chosen(s, {"seed": (s.seed + 1) % 2**32})
        case {"name": "choose", "x": x, "y": y}:
            return _chosen(s, dict(zip(("cx", "cy"), (round(x, 9), round(y, 9))[: origin_of(s).d], strict=False)))
        case {"name": "cut", "axis": axis, "depth": int(depth)}:
            return _cut(s, axis, depth)
        case {"name": "spray", "x": x, "y": y}:
            return s.changed(dabs=with_dab(s.dabs, x, y))
        case {"name": "unspray"}:
            return s.changed(dabs=_without_last_stroke(s.dabs))
        case {"name": "pin"}:
            return s.changed(pin=_pin(s))
        case {"name": "reset"}:
            kept = {name: getattr(s, name) for name in ("view", "mode", "theme", "present")}
            return _on_own_data(Settings(**s.unlinked(), **kept))
        case {"name": "lesson", "lesson": str(name)} if name in LESSONS:
            return course.at(s, course.Place(name, 1))
        case {"name": "answer", "answer": int(answer)}:
            return course.at(s, course.Place(s.lesson, s.page, answer)) if course.is_asking(s) else s
        case {"name": "turn", "pages": int(pages)}:
            return _turned(s, pages, gesture)
        case {"name": "close"}:
            return course.closed(s)
    raise ValueError(f"Unknown gesture: {gesture!r}")


def _on_own_data(s: Settings) -> Settings:
    """A page starts with the user's file or function, if it has one."""
    return s.changed(data="file" if s.file else s.data, density="own" if s.own_density else s.density)


def _chosen(s: Settings, values: Mapping[str, Any]) -> Settings:
    """With these values, and with whatever else must change for them to make sense."""
    origin = origin_of(s)
    if isinstance(origin, Tabular) and values.keys() & set(AXES):
        # Another axis keeps the column that it shows. If that is the one just chosen, the two change places.
        names = dict(zip(AXES, column_names(origin), strict=False))
        for axis, other in permutations(AXES, 2):
            if other in names and axis in values and values[axis] == names[other]:
                values = {other: names.get(axis, DEFAULTS[other]), **values}
        values = {**names, **values}
        s = s.changed(**names)
    if values.get("levels"):
        values = {"contours": True, **values}
    moved = [name for name, value in values.items() if value != getattr(s, name)]
    resets = _defaults([other for name in moved for other in RESETS.get(name, ())])
    return _in_step(s, s.changed(**resets | dict(values)))


def _in_step(before: Settings, s: Settings) -> Settings:
    """A zoom belongs to what it was made on, and a Player's step to its run."""
    if _square_of(before) != _square_of(s):
        s = s.changed(zoom="")
    if Fit.of(before) != Fit.of(s):
        s = s.changed(cuts=None, visit=LAST_VISIT if s.visit else s.visit)
    return s


def _square_of(s: Settings) -> object:
    """Whatever gives the unit square its meaning."""
    origin = origin_of(s)
    if s.view == "approximation":
        return "function"
    plane = s.slice if origin.d == 3 else None
    return (origin, plane, overlaid(s) and shown_mass(s)) if isinstance(origin, Tabular) else (s.data, origin.d, plane)


def _turned(s: Settings, pages: int, gesture: Gesture) -> Settings:
    # The second half of a double click must not pass over a question that the first has just brought up.
    if gesture.get("again") and pages > 0 and course.is_asking(s):
        return s
    if course.lesson_of(s) is None:
        has_work = s.changed(view="overview", theme="default", present=False).as_dict() != DEFAULTS
        if pages < 0 or (gesture.get("key") and has_work):
            raise UserError("No lesson is open. Choose one under Lessons.")
    return course.turned(s, pages)


def _cut(s: Settings, axis: int | None, depth: int) -> Settings:
    """Cut the chosen cell along the axis, or with None merge it. `depth` is the finest that is allowed."""
    point = chosen_point(s)
    mine = handmade.read(s.mine, (depth,) * len(point))
    cell = cell_at(mine.partition, point)
    if axis is None:
        return s.changed(mine=mine.merged(cell))
    is_allowed = axis < len(point) and mine.partition.depth[cell, axis] < depth
    return s.changed(mine=mine.cut(cell, axis)) if is_allowed and len(mine.partition) <= handmade.MAX_CUTS else s


def _without_last_stroke(dabs: str) -> str:
    """A drag leaves its dabs close together, so a stroke starts after the last gap."""
    places = [bytes.fromhex(dabs[start : start + 4]) for start in range(0, len(dabs), 4)]
    gaps = [dab for dab in range(1, len(places)) if math.dist(places[dab - 1], places[dab]) > STROKE_GAP]
    return dabs[: 4 * max(gaps, default=0)]


def _pin(s: Settings) -> str:
    return to_query(s.changed(pin="", mine=""))


def _with_a_pin(s: Settings) -> Settings:
    """Compare starts by pinning the current result."""
    return s.changed(pin=_pin(s)) if (s.view, s.mode, s.pin) == ("selection", "compare", "") else s


def _defaults(names: list[str] | tuple[str, ...]) -> dict[str, Any]:
    return {name: DEFAULTS[name] for name in names}
