"""A side of the unit square that is shared out among several columns, for a grid of small pictures."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from explorer.stages.ticks import multiples, round_up, spell_round
from explorer.stages.transforms import AxisTransform

# The space between two tiles, as a share of the side.
GAP = 0.012
# How many letters of a name or of a tick's label fit along the whole side.
LETTERS = 84
MOST_TICKS = 4


class Heading(NamedTuple):
    place: float  # the middle of a tile
    text: str  # what fits there, on up to two lines
    name: str  # of the column, in full


@dataclass(frozen=True)
class TiledAxis(AxisTransform):
    """Each of the `parts` gives its meaning to one tile, from the low end of the side. None is a tile with no scale."""

    parts: tuple[AxisTransform | None, ...] = ()

    @property
    def tile_width(self) -> float:
        return (1 + GAP) / len(self.parts) - GAP

    def in_tile(self, tile: int, places: Floats) -> Floats:
        """Where the places of a part's own unit interval lie on the whole side."""
        return tile * (self.tile_width + GAP) + self.tile_width * places

    def headings(self) -> list[Heading]:
        width = LETTERS // len(self.parts)
        return [
            Heading(float(self.in_tile(tile, np.array(0.5))), _wrapped(_with_scale(part), width), part.name)
            for tile, part in enumerate(self.parts)
            if part
        ]

    def ticks(self, low: float = 0, high: float = 1) -> dict[float, str]:
        letter = 1 / (LETTERS * self.tile_width)
        return {
            float(self.in_tile(tile, np.array(place))): label
            for tile, part in enumerate(self.parts)
            if part
            for place, label in _fitting(part, letter).items()
        }


def _with_scale(part: AxisTransform) -> str:
    """A tile has too few ticks to show that its axis is bent."""
    return f"{part.name} ({part.axis.scale})" if part.axis and part.axis.scale != "linear" else part.name


def _wrapped(name: str, width: int) -> str:
    """A line may also break after an underscore.

    >>> _wrapped("flipper_length_mm", 10)
    'flipper_\\nlength_mm'
    """
    words = name.replace("_", "_\0").replace(" ", " \0").split("\0")
    first = ""
    while words and len((first + words[0]).rstrip()) <= width:
        first += words.pop(0)
    rest = "".join(words)
    if not first:
        first, rest = rest[:width], rest[width:]
    second = rest if len(rest) <= width else rest[: width - 1] + "…"
    return f"{first.rstrip()}\n{second}".strip()


def _fitting(part: AxisTransform, letter: float) -> dict[float, str]:
    """The ticks of one tile, of which a letter takes this share: two or more if there is room, and else one."""

    def reach(label: str) -> float:
        return letter * (len(label) + 1) / 2

    single: dict[float, str] = {}
    candidates = list(_candidates(part))
    for ticks in [*candidates, *map(_abbreviated, [] if part.date else candidates)]:
        inside = {place: label for place, label in ticks.items() if reach(label) - letter <= min(place, 1 - place)}
        are_apart = all(b - a >= reach(left) + reach(right) for (a, left), (b, right) in pairwise(inside.items()))
        if are_apart and 2 <= len(inside) <= MOST_TICKS:
            return inside
        if len(inside) == 1:
            single = single or inside
    return single


def _abbreviated(ticks: dict[float, str]) -> dict[float, str]:
    """With thousands written as k.

    >>> _abbreviated({0.1: "5000", 0.5: "10,000"})
    {0.1: '5k', 0.5: '10k'}
    """
    return {place: re.sub(r"^(−?\d+),?000$", r"\1k", label) for place, label in ticks.items()}


def _candidates(part: AxisTransform) -> Iterator[dict[float, str]]:
    """Sets of ticks, the roundest first: the multiples of ever larger steps, and then some of the usual ticks."""
    if part.axis and part.is_linear and not part.date:
        low, high = part.value([0, 1]).tolist()
        step = round_up((high - low) / (MOST_TICKS + 2))
        while step < high - low:
            yield {float(part.place(value)): spell_round(value) for value in multiples(step, low, high)}
            step = round_up(1.5 * step)
    usual = list(part.ticks().items())
    for stride in range(1, len(usual) + 1):
        yield from (dict(usual[start::stride]) for start in range(stride))
