"""Round numbers and dates for an axis, and how to write them."""

import numpy as np
import pandas as pd

from core.arrays import Floats

# Calendar units with their lengths in seconds, how to write a date that is rounded to each, and their round steps.
_CALENDAR = {
    "Y": (31_556_952, "%Y", (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000)),
    "M": (2_629_746, "%Y-%m", (1, 2, 3, 6, 12)),
    "D": (86_400, "%Y-%m-%d", (1, 2, 7, 14, 28)),
    "m": (60, "%m-%d %H:%M", (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)),
    "s": (0, "%H:%M:%S", (1, 2, 5, 10, 15, 30, 60)),
}
# As shares of a side: the width of a character, and the least distance between two ticks.
LETTER = 0.022
_APART = 0.11
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def spell_date(seconds: float) -> str:
    return str(np.datetime64(round(seconds), "s")).replace("T", " ")


def spell_round(value: float) -> str:
    """A round number as a printer sets it.

    >>> [spell_round(value) for value in (-2500, 0.1 + 0.2, 1e-7, 2.5e9, 1_000_000_002)]
    ['−2500', '0.3', '10⁻⁷', '2.5×10⁹', '1,000,000,002']
    """
    mantissa, exponent = f"{abs(value):.12e}".split("e")
    digits = mantissa.rstrip("0").rstrip(".")
    if value == 0 or -3 <= int(exponent) <= 5 or (0 < int(exponent) < 13 and len(digits) > 3):
        # A year takes no comma.
        return f"{value:z{',' * (int(exponent) > 3)}.13g}".replace("-", "−")
    factor = "" if digits == "1" else f"{digits}×"
    return "−" * int(value < 0) + factor + spell_power(int(exponent))


def spell_roughly(value: float) -> str:
    """An estimate, to two digits.

    >>> [spell_roughly(value) for value in (193.4, -0.5, 0.0000342, float("inf"))]
    ['190', '−0.5', '3.4×10⁻⁵', '∞']
    """
    return spell_round(float(f"{value:.2g}")) if np.isfinite(value) else spell_number(value)


def spell_number(value: float) -> str:
    """A setting or a result, to three digits unless it is whole."""
    return f"{value:,}" if isinstance(value, int) else f"{value:.3g}".replace("inf", "∞")


def spell_power(exponent: int) -> str:
    return "10" + str(exponent).translate(_RAISED)


def round_up(value: float) -> float:
    """The first of 1, 2, 5, 10, 20, ... (or tenths of them) that is at least `value`."""
    power = 10 ** np.floor(np.log10(value))
    return float(next(m * power for m in (1, 2, 5, 10) if m * power >= value))


def multiples(step: float, low: float, high: float) -> list[float]:
    """Those of the step that lie from `low` to `high`."""
    return (np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step).tolist()


def room(label: str, neighbour: str) -> float:
    """How far apart two ticks with these labels must be, as a share of the side."""
    return max(_APART, LETTER * (2 + (len(label) + len(neighbour)) / 2))


def round_numbers(edges: Floats) -> dict[float, str]:
    """Labelled values among the `edges` of equal parts of a side, the most wanted first.

    Where most of the side is nearly straight, that part has even steps. Then come the roundest values of the rest.
    """
    gaps = np.diff(edges)
    straight = np.flatnonzero(gaps <= 2 * gaps.min())
    even = []
    bent = np.arange(len(gaps))
    if len(straight) >= len(gaps) / 2:
        even = _even_steps(edges[straight[0]], edges[straight[-1] + 1], len(straight) / len(gaps))
        bent = np.setdiff1d(bent, straight)
    roundest = {int(i): _roundest(edges[i], edges[i + 1]) for i in bent if gaps[i] > 0}
    # Of two digits, only those far from a single one: where 2000 finds no room, 2100 would look like a mistake.
    single = [i for i, value in roundest.items() if _roughness(value)[0] <= 2]
    uneven = [value for i, value in roundest.items() if i in single or all(abs(i - j) > 3 for j in single)]
    uneven.sort(key=_roughness)
    return {value: spell_round(value) for value in (*even, *uneven)}


def _even_steps(low: float, high: float, share: float) -> list[float]:
    """As many as can be read on this share of a side, and two if there can be."""
    if low == high:
        return [low]
    step = round_up((high - low) / share / 7)
    while len(multiples(wider := round_up(1.5 * step), low, high)) > 1:
        longest = max(map(spell_round, multiples(step, low, high)), key=len)
        if share * step / (high - low) >= room(longest, longest):
            break
        step = wider
    return multiples(step, low, high)


def _roundest(low: float, high: float) -> float:
    """The roundest value between the two."""
    power = 10 ** np.floor(np.log10(high - low))
    return min(multiples(power / 10, low, high), key=_roughness)


def _roughness(value: float) -> tuple[int, int, int]:
    """Zero and the powers of ten are the roundest, then five, two and three times them, then those of fewest digits."""
    mantissa, exponent = f"{abs(value):.12e}".split("e")
    digits = mantissa.replace(".", "").rstrip("0")
    favourites = ["", "1", "5", "2", "3"]
    if digits in favourites:
        return 1, favourites.index(digits), abs(int(exponent))
    return 1 + len(digits), digits[-1] != "5", abs(int(exponent))


def round_dates(low: float, high: float) -> dict[float, str]:
    """A few labelled dates between two, all as seconds since 1970, in the largest unit that fits twice."""
    unit = next(unit for unit, (seconds, _, _) in _CALENDAR.items() if high - low >= 2 * seconds)
    _, style, steps = _CALENDAR[unit]
    first, last = np.array([low, high]).astype(np.int64).astype("M8[s]").astype(f"M8[{unit}]").astype(np.int64)
    # Finer units have longer labels, so fewer steps fit.
    most = {"Y": 6, "M": 4}.get(unit, 3.5)
    step = next((step for step in steps if last - first <= most * step), steps[-1])
    # NumPy counts years from 1970, but round years are multiples counted from the year 0.
    origin = 1970 if unit == "Y" else 0
    counts = np.array(multiples(step, origin + first + 1, origin + last), np.int64) - origin
    dates = counts.astype(f"M8[{unit}]").astype("M8[s]")
    return {float(date.astype(np.int64)): pd.Timestamp(date).strftime(style) for date in dates}
