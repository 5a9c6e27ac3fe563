"""Notes on values that were read as they stand, but may not be observations: codes for "no data", and totals."""

import numpy as np

from core.arrays import Floats
from core.data.tables.columns import NumberColumn
from core.data.tables.messages import counted, quoted

_NINES = [float(sign + "9" * digits + end) for sign in "-+" for digits in range(2, 9) for end in ("", ".9", ".99")]
# Rasters mark an empty cell with an end of their integer type, and netCDF with a number next to that end.
_INTEGER_ENDS = [
    *(-(2 ** (bits - 1)) + step for bits in (16, 32, 64) for step in (0, 1)),
    *(2**bits - 1 for bits in (8, 15, 16, 31, 32, 63, 64)),
]
_CODES = np.array([*_NINES, *_INTEGER_ENDS], float)
# The fill values of floats are written with any number of digits: 1e20, netCDF's 9.97e36, the lowest float32, and so
# on. They are known by their size, and by lying orders of magnitude beyond all else, as a mass in kilograms does not.
_HUGE = 0.999e20
_ORDERS_BEYOND = 1e6
_FEWEST_SUMMANDS = 4  # among fewer values, one is too often the sum of the others by chance


def doubts(column: NumberColumn) -> list[str]:
    """A note for each value of the column that is probably no observation."""
    if column.problem or column.is_date:
        return []
    name = quoted(column.name)
    values = column.values
    extremes = np.array([np.nanmin(values), np.nanmax(values)])
    notes = [
        f"{name} holds {code:.10g} in {counted(int((values == code).sum()), 'row')}, far from its other values. "
        "It was read as a number; if it means no data, replace it with NA."
        for code in (*_far_codes(values, extremes), *_huge_fill_values(values, extremes))
    ]
    if _ends_with_total(values):
        notes.append(f"The last value of {name} is the sum of the others; if it is a total, delete it.")
    return notes


def _far_codes(values: Floats, extremes: Floats) -> list[float]:
    """The numbers like 99, -999.9 and -32768 that lie well beyond all the others."""
    if not np.isin(extremes, _CODES).any():
        return []
    is_code = np.isin(values, _CODES)
    others = values[~is_code & ~np.isnan(values)]
    if not len(others):
        return []
    low = float(others.min())
    high = float(others.max())
    # A code must lie half the others' range above them. A negative one is seldom a measurement, so a twentieth will do.
    lowest_usual = min(0, low - (high - low) / 20)
    highest_usual = high + (high - low) / 2
    return [code for code in np.unique(values[is_code]).tolist() if not lowest_usual <= code <= highest_usual]


def _huge_fill_values(values: Floats, extremes: Floats) -> list[float]:
    huge = extremes[np.abs(extremes) >= _HUGE]
    if not len(huge):
        return []
    others = np.abs(values[~np.isin(values, huge) & ~np.isnan(values)])
    return [fill for fill in huge.tolist() if len(others) and abs(fill) / _ORDERS_BEYOND > others.max()]


def _ends_with_total(values: Floats) -> bool:
    last = values[-1]
    others = values[:-1]
    if len(others) < _FEWEST_SUMMANDS or not last > np.fmax.reduce(others):
        return False
    with np.errstate(over="ignore", invalid="ignore"):
        return bool(np.isclose(last, others.sum(where=~np.isnan(others)), rtol=1e-6, atol=0))
