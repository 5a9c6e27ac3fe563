"""The saved model: JSON that describes the density, and not how it was fitted. docs/density.md has the formats."""

import base64
import json
import math
from typing import Any

import numpy as np

from core.arrays import Floats
from core.averaging.model.hats import Hats
from core.averaging.model.model import Model, hats_on
from core.averaging.model.patches import Patch, Patchwork
from core.data import SCALES, Axis, Squeeze

FORMAT = "dyadic-density"
VERSION = 2
# Single precision halves the file, and the byte order is fixed so that every machine reads it alike.
HEIGHT = np.dtype("<f4")
# A file with more axes is taken to be damaged. A value would be a sum over 2^d nodes.
MOST_AXES = 16
# Draws from a wider tail could overflow.
WIDEST_TAIL = 1e100


def to_json(model: Model) -> str:
    """The text of the model's file."""
    document = {
        "format": FORMAT,
        "version": VERSION,
        "rows": model.rows,
        "names": model.names,
        "seconds": model.seconds,
        "axes": list(map(_axis_fields, model.axes, model.density.patches[0].hats)),
        "patches": list(map(_patch_fields, model.density.patches)),
    }
    return json.dumps(document, allow_nan=False) + "\n"


def from_json(text: str | bytes, source: str) -> Model:
    """The model in a file's text, with every field checked. `source` is what to call the text in a message."""
    try:
        document = json.loads(text)
    except (ValueError, RecursionError):
        raise ValueError(f"{source} is damaged or is not a saved model: it is not JSON. Save it again.") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ValueError(f"{source} is not a saved model: its format is not {FORMAT!r}. Use a file from `save`.")
    version = document.get("version")
    if type(version) is int and version > VERSION:
        raise ValueError(
            f"{source} has format version {version}, newer than the version {VERSION} that this release reads. "
            "Upgrade dyadic-explorer."
        )
    try:
        with np.errstate(all="ignore"):
            return _model(document)
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise ValueError(f"{source} is damaged: {cause}. Save the model again.") from None


def _axis_fields(axis: Axis, hats: Hats) -> dict[str, Any]:
    return {
        "scale": axis.scale,
        "low": axis.low,
        "high": axis.high,
        "centre": axis.centre,
        "width": axis.width,
        "below": axis.below,
        "above": axis.above,
        "floor": axis.floor if math.isfinite(axis.floor) else None,
        "ceiling": axis.ceiling if math.isfinite(axis.ceiling) else None,
        "step": axis.step,
        "tails": [hats.below.scale, hats.above.scale],
    }


def _patch_fields(patch: Patch) -> dict[str, Any]:
    return {
        "knots": [hats.knots.tolist() for hats in patch.hats],
        "factor": patch.factor,
        "heights": base64.b64encode(patch.heights.astype(HEIGHT).tobytes()).decode(),
    }


def _model(document: dict[str, Any]) -> Model:
    version, rows, names, fields = (document[key] for key in ("version", "rows", "names", "axes"))
    _require(type(version) is int and version > 0, "the version is not a positive whole number")
    _require(type(rows) is int and rows > 0, "rows is not a positive whole number")
    _require(_list_of(fields, dict) and 0 < len(fields) <= MOST_AXES, "axes is not a list of axes")
    _require(names is None or (_list_of(names, str) and len(names) == len(fields)), "names is not one name an axis")
    if version == 1:
        document = _upgraded(document)
    _require(isinstance(document["seconds"], bool), "seconds is not true or false")
    axes = tuple(map(_axis, fields))
    tails = [_pair(axis["tails"], "tails") for axis in fields]
    _require(0 < np.min(tails) <= np.max(tails) < WIDEST_TAIL, "a tail's scale is not positive, or is absurd")
    density = _patchwork(document["patches"], axes, tails)
    return Model(axes, density, rows, None if names is None else tuple(names), document["seconds"])


def _upgraded(document: dict[str, Any]) -> dict[str, Any]:
    """A document of format 1, which holds a single patch, as one of the present format."""
    patch = {"knots": [axis["knots"] for axis in document["axes"]], "factor": 1, "heights": document["heights"]}
    return document | {"seconds": False, "patches": [patch]}


def _axis(fields: dict[str, Any]) -> Axis:
    _require(isinstance(fields["scale"], str) and fields["scale"] in SCALES, "an axis has an unknown scale")
    low, high, centre, width, step = (_number(fields[key], key) for key in ("low", "high", "centre", "width", "step"))
    below, above = (None if fields[key] is None else Squeeze(*_pair(fields[key], key)) for key in ("below", "above"))
    floor = -math.inf if fields["floor"] is None else _number(fields["floor"], "floor")
    ceiling = math.inf if fields["ceiling"] is None else _number(fields["ceiling"], "ceiling")
    squeezes = [squeeze for squeeze in (below, above) if squeeze]
    marks = [floor, low, *(squeeze.start for squeeze in squeezes), high, ceiling]
    _require(low < high and marks == sorted(marks), "an axis has its bounds out of order")
    _require(width > 0 and step >= 0 and all(s.softness > 0 for s in squeezes), "an axis has a negative length")
    axis = Axis(fields["scale"], low, high, centre, width, below, above, floor, ceiling, step)
    slopes = axis.jacobian([low, high])
    _require(np.isfinite(slopes).all() and (slopes > 0).all(), "an axis's scale does not fit its bounds")
    return axis


def _patchwork(patches: Any, axes: tuple[Axis, ...], tails: list[list[float]]) -> Patchwork:
    _require(_list_of(patches, dict) and patches, "patches is not a list of patches")
    density = Patchwork(tuple(_patch(fields, axes, tails) for fields in patches))
    spans = all(hats.knots[0] == 0 and hats.knots[-1] == 1 for hats in density.patches[0].hats)
    _require(spans, "the knots of the first patch do not run from 0 to 1")
    _require(0 < density.mass < math.inf, "the heights have no mass")
    return density


def _patch(fields: dict[str, Any], axes: tuple[Axis, ...], tails: list[list[float]]) -> Patch:
    _require(_list_of(fields["knots"], list) and len(fields["knots"]) == len(axes), "knots is not one list an axis")
    knots = list(map(_knots, fields["knots"]))
    factor = _number(fields["factor"], "factor")
    _require(factor >= 0, "a factor is negative")
    return Patch(tuple(map(hats_on, axes, knots, tails)), _heights(fields["heights"], list(map(len, knots))), factor)


def _knots(values: list[Any]) -> Floats:
    knots = np.array([_number(knot, "a knot") for knot in values])
    rising = len(knots) > 1 and knots[0] >= 0 and knots[-1] <= 1 and (np.diff(knots) > 0).all()
    _require(rising, "the knots do not increase between 0 and 1")
    return knots


def _heights(text: Any, shape: list[int]) -> Floats:
    _require(isinstance(text, str), "heights is not text")
    raw = base64.b64decode(text, validate=True)
    _require(len(raw) == HEIGHT.itemsize * math.prod(shape), "there is not one height a node")
    heights = np.frombuffer(raw, HEIGHT).astype(np.float32).reshape(shape)
    _require(np.isfinite(heights).all() and heights.min() >= 0, "a height is negative or not finite")
    return heights


def _number(value: Any, name: str) -> float:
    _require(type(value) in (int, float) and math.isfinite(value), f"{name} is not a finite number")
    return float(value)


def _pair(value: Any, name: str) -> list[float]:
    _require(isinstance(value, list) and len(value) == 2, f"{name} is not a pair")
    return [_number(item, name) for item in value]


def _list_of(value: Any, kind: type) -> bool:
    return isinstance(value, list) and all(isinstance(item, kind) for item in value)


def _require(condition: Any, complaint: str) -> None:
    if not condition:
        raise ValueError(complaint)
