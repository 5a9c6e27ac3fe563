"""The kinds of setting. Each carries all that its link parameter and its widget need: bounds, words and stops."""

from collections.abc import Iterable, Mapping
from typing import Any

import param

# A declared parameter, such as SETTING.n.
Setting = Any
# The stop of a slider that stands for None.
AUTOMATIC = -1


def integer(label: str, doc: str, low: int, high: int, default: int | None = None, stops: Iterable[int] = ()) -> Any:
    """Without `stops`, a slider has one at each of the first hundred values."""
    slider = {"stops": list(stops) or range(low, min(high, low + 100) + 1)}
    return param.Integer(default, bounds=(low, high), label=label, doc=doc, metadata=slider)


def number(label: str, doc: str, low: float, high: float, default: float | None = None, *, stops: list[float]) -> Any:
    return param.Number(default, bounds=(low, high), label=label, doc=doc, metadata={"stops": stops})


def choice(label: str, doc: str, titles: Mapping[str, str]) -> Any:
    """`titles` has the words for each value. The first is the default."""
    return param.Selector(objects={title: value for value, title in titles.items()}, label=label, doc=doc)


def switch(label: str, doc: str, default: bool | None = False) -> Any:
    return param.Boolean(default, label=label, doc=doc)


def text(label: str, doc: str, pattern: str, expected: str = "") -> Any:
    """`expected` says in words what matches the pattern, if a user types the text."""
    return param.String("", regex=rf"\A{pattern}\Z", label=label, doc=doc, metadata={"expected": expected})


def log_stops(low: int, high: int, mantissas: Iterable[float] = (1, 1.5, 2, 3, 5, 7)) -> list[float]:
    """Round numbers from 10^low to 10^high."""
    return [float(f"{m}e{exponent}") for exponent in range(low, high) for m in mantissas] + [10.0**high]
