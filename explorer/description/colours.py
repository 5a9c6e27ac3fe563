"""The colours that mean something. They are the same in light and dark."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from bokeh.palettes import RdBu11, Viridis256, YlGnBu9, interp_palette

from core.arrays import Floats, Ints
from explorer.settings import MAX_DEGREE
from explorer.stages.surfaces import Surface
from explorer.stages.ticks import multiples, round_up, spell_power, spell_round

DENSITY = Viridis256
# Below zero, the colour of zero turns pink by degrees, as far as this share of the highest value.
NEGATIVE_REACH = 0.25
NEGATIVE = interp_palette(("#ff8fcf", DENSITY[0]), round(NEGATIVE_REACH * len(DENSITY)))
SIGNED = interp_palette(RdBu11, 255)
MAGNITUDE = interp_palette(YlGnBu9[:0:-1], 256)
# It points to the current or the chosen thing, and means nothing else.
MARK = "#d6186e"
CONTOUR = "#ffffff"
# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE = "#2a7ab9"
ORANGE = "#e69f00"
GREEN = "#009e73"
PINK = "#cc79a7"
SKY = "#56b4e9"
YELLOW = "#f0e442"
GREY = "#8a8a8a"
# For groups. The yellow is darker than theirs, to show on white, and a brown replaces their black, to show on dark.
GROUPS = ("#0072b2", ORANGE, GREEN, PINK, SKY, "#d55e00", "#d9cb1f", "#7a5c47")
BLACK = "#000000"
WHITE = "#ffffff"
OUTLINE = "#222222"


def translucent(colour: str, opacity: float) -> str:
    """
    >>> translucent(WHITE, 0.5)
    '#ffffff80'
    """
    return f"{colour}{round(255 * opacity):02x}"


def contour_dash(number: int) -> Literal["solid", "dashed", "dotted"]:
    """The dashes of a contour, counted from the innermost."""
    return ("solid", "dashed", "dotted")[number % 3]


def _degree_colours() -> list[str]:
    """Orange ink for the degree in x and blue ink for y, which multiply. The common low degrees are further apart."""
    ink = np.array([0, 0.28, 0.52, 0.74, 0.85, 0.93, 1])[:, None]
    orange = 1 - ink * [0.02, 0.52, 1.0]
    blue = 1 - ink * [0.92, 0.5, 0.08]
    return ["#" + bytes(rgb).hex() for rgb in (246 * orange[:, None] * blue).reshape(-1, 3).astype(np.uint8)]


# Degree 0 is a little darker than no ink, to stand out from a white page.
DEGREES = ["#e8e8e8", *_degree_colours()[1:]]
# The text on each is black or white, whichever contrasts with its luma.
_LUMAS = np.dot([list(bytes.fromhex(colour[1:])) for colour in DEGREES], [0.3, 0.59, 0.11])
INKS = np.where(_LUMAS > 125, "#000", "#fff")


def degree_codes(degrees: Ints) -> Ints:
    """The place in DEGREES of each pair, or of each single degree. Those past the page's highest look like it."""
    return degrees.clip(max=MAX_DEGREE) @ np.array([MAX_DEGREE + 1, 1])[: degrees.shape[-1]]


def degree_fills(degrees: Ints) -> list[str]:
    """The colour of each row of degrees."""
    return [DEGREES[code] for code in degree_codes(degrees).tolist()]


@dataclass(frozen=True)
class ColourScale:
    """The `palette` is spread evenly from `low` to `high`, over values that have been through `stretched`.

    So every kind of plot draws a logarithmic scale with the same linear means, and agrees on negative values.
    """

    palette: tuple[str, ...]
    low: float
    high: float
    start: float  # of the part that its bar shows
    faintest: float = 0.0  # on a logarithmic scale, the value that has the colour of zero
    labels: tuple[tuple[float, str], ...] = ()  # values and words for its bar, in place of round numbers

    @staticmethod
    def of(surface: Surface) -> "ColourScale":
        if surface.kind != "density":
            return ColourScale(SIGNED if surface.kind == "signed" else DENSITY, surface.low, surface.high, surface.low)
        low = -NEGATIVE_REACH * surface.high
        return ColourScale(NEGATIVE + DENSITY, low, surface.high, low if surface.pixels.min() < 0 else 0, surface.low)

    def stretched(self, values: Floats) -> Floats:
        if not self.faintest:
            return values
        shares = np.log(values.clip(self.faintest) / self.faintest) / np.log(self.high / self.faintest)
        return np.where(values < 0, values, self.high * shares)

    def ticks(self) -> dict[float, str]:
        """Stretched round values, with their labels."""
        if self.labels:
            return dict(self.labels)
        if not self.faintest:
            values = multiples(round_up((self.high - self.start) / 6 or 1), self.start, self.high)
            return {value: spell_round(value) for value in values}
        first, last = np.floor(np.log10([self.faintest, self.high]) + 1e-9).astype(int).tolist()
        exponents = np.arange(first, last + 1, 1 + (last - first) // 6)
        return dict(zip(self.stretched(10.0**exponents).tolist(), map(spell_power, exponents), strict=True))
