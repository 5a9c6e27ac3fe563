"""Numbers as people write them: 1,234.5 and 1.234,5 and 1 234,5, (12) for -12, $3 and 4 kg."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Floats
from core.data.tables.raw_table import RawColumn, matching

_GAPS = " '’\u00a0\u2009\u202f"  # these may group the digits, whichever the decimal mark is
_OTHER = {".": ",", ",": "."}


def _pattern(mark: str) -> str:
    """A number with this decimal mark, its digits grouped in threes, in the Indian way, or not at all."""
    gap = f"[{_OTHER[mark]}{_GAPS}]"
    indian = "|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if mark == "." else ""
    whole = f"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:{gap}[0-9]{{3}})+{indian})"
    return f"^[+-]?(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?$"


_NUMBER = {mark: _pattern(mark) for mark in ".,"}
_EITHER = re.compile("|".join(_NUMBER.values()))
_EITHER_WAY = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
_CURRENCY_BEFORE = "[A-Z]{0,2}[$€£¥₹]"  # as in $5 or US$5
_UNIT_AFTER = r"[$€£¥₹%‰]|°[CF]?|[^\W\d_]{1,8}(?:/[^\W\d_]{1,3})?[²³]?"  # as in 5%, 5 °C, 5 kg or 5 m/s²
_UNIT = re.compile(rf"^[-−(]?({_CURRENCY_BEFORE})|[0-9]\s?({_UNIT_AFTER})\)?$")
_LONGEST_WITH_UNIT = 60  # characters; a longer cell is prose, and not worth the patterns' time
# A decimal mark is not proven if ten times as many values would then be thousands, with nothing else to show it.
_THOUSANDS_A_PROOF = 10
# Statistical offices mark a value as provisional, estimated and so on: 12.3 p, 12.3 (e), 12.3*.
FLAG_LETTERS = "bcdefnprsuz"
FLAG = re.compile(rf"([0-9])(?: [{FLAG_LETTERS}]{{1,3}}| ?\([{FLAG_LETTERS}]{{1,3}}\)| ?[*†]{{1,3}})$")
# Other spellings of a sign or an exponent, each with its replacement. Python's and Arrow's patterns both read these.
_RESPELLINGS = [
    ("[−–]", "-"),
    (r"^\((.*)\)$", r"-\1"),  # an accountant's (5)
    ("^(.*[0-9])-$", r"-\1"),  # a ledger's 5-
    ("([0-9])[dD]([+-])", r"\1e\2"),  # Fortran's double precision, 1.2D+03
    (r"^([+-]?[0-9]?\.[0-9]{3,})([+-][1-3][0-9]{2})$", r"\1e\2"),  # Fortran's 0.123-105, with no room for the E
]
_RESPELT = "|".join(old for old, _ in _RESPELLINGS)


def unit_of(cell: str) -> str | None:
    """The unit beside the number in `cell`: "" if it has none, None if this is no number."""
    if _EITHER.match(cell):
        return ""
    if len(cell) > _LONGEST_WITH_UNIT or not re.search("[0-9]", cell):
        return None
    found = _UNIT.search(cell)
    unit = (found[1] or found[2]) if found else ""
    cell = re.sub(_beside(unit), "", cell) if unit else cell
    for old, new in _RESPELLINGS:
        cell = re.sub(old, new, cell)
    return unit if _EITHER.match(cell) else None


def common_unit(sample: Sequence[str]) -> str:
    """The unit that most of the numbers have. Letters that vary or come and go are flags, and no unit."""
    units = Counter(unit for unit in map(unit_of, sample) if unit is not None)
    commonest = max(units, key=lambda unit: (units[unit], not unit), default="")
    could_all_be_flags = all(FLAG.search(f"0 {unit}") for unit in units if unit)
    are_times = set(units) <= {"s", "d", ""}  # seconds and days are spelt like flags
    are_flags = could_all_be_flags and not are_times and len(units) > 1 and any(map(FLAG.search, sample))
    return "" if are_flags else commonest


def plain_mark(sample: Sequence[str]) -> str | None:
    """The decimal mark that a sample of bare numbers proves: "" if all are whole, None if it is anything else."""
    if sample and all(re.fullmatch("-?[0-9]{1,18}", cell) for cell in sample):  # 18 digits fit in an int64
        return ""
    for mark in ".,":
        is_bare = all(re.fullmatch(f"[-+{mark}0-9eE]+|nan|NaN", cell) for cell in sample)
        if is_bare and any(mark in cell and _EITHER.match(cell) and not re.match(_EITHER_WAY, cell) for cell in sample):
            return mark
    return None


def read_plain(cells: RawColumn, sample: Sequence[str]) -> tuple[Floats, str] | None:
    """The values and their decimal mark, read quickly, if every cell is a bare number like those in `sample`."""
    mark = plain_mark(sample)
    if mark is None or (mark == "," and pc.any(pc.match_substring(cells, ".")).as_py()):
        return None
    try:
        if not mark:
            cells = cells.cast(pa.int64())
        elif mark == ",":
            cells = pc.replace_substring(cells, ",", ".")
        return np.asarray(cells.cast(pa.float64(), safe=False)), mark
    except pa.ArrowInvalid:
        return None


def _beside(unit: str) -> str:
    """A pattern for the unit, with any space that parts it from its number."""
    return f"[ \u00a0\u202f]?{unit.replace('$', '[$]')}[ \u00a0]?"


class Numerals:
    """A column of written numbers, and what the whole of it says about its decimal mark.

    Attributes
    ----------
    mark : str
        The decimal mark that the values prove, or "" if they prove none.
    doubt : int or None
        The first row that could be a decimal or thousands, as 1,234 could.
    unit : str
        The unit that was taken off the values, or "".
    flagged : int
        The number of values from which a flag was taken off.
    """

    def __init__(self, cells: RawColumn, unit: str) -> None:
        if unit:  # 500 g, or a bare 500, among kilograms is not a number of kilograms
            cells = pc.if_else(pc.match_substring(cells, unit), cells, None)
            cells = pc.replace_substring_regex(cells, _beside(unit), "", max_replacements=1)
        self.flagged = int(matching(cells, FLAG.pattern).sum())
        if self.flagged:
            cells = pc.replace_substring_regex(cells, FLAG.pattern, r"\1")
        if matching(cells, _RESPELT).any():
            for old, new in _RESPELLINGS:
                cells = pc.replace_substring_regex(cells, old, new)
        self.unit = unit
        self._cells = cells
        self._fits = {mark: matching(cells, _NUMBER[mark]) for mark in ".,"}  # the cells that are numbers by each mark
        is_doubtful = matching(cells, _EITHER_WAY)
        self.doubt = int(is_doubtful.argmax()) if is_doubtful.any() else None

        # A cell proves a mark if it is a number by that mark alone.
        proofs = {mark: int((self._fits[mark] & ~self._fits[_OTHER[mark]]).sum()) for mark in ".,"}
        self.mark = max(proofs, key=proofs.__getitem__) if any(proofs.values()) else ""
        if self.mark and self.doubt is not None:
            thousands = is_doubtful & matching(cells, f"[{_OTHER[self.mark]}]")
            if proofs[_OTHER[self.mark]]:  # both marks are in use, so nothing says that these are thousands
                self._fits[self.mark] = self._fits[self.mark] & ~thousands
            elif _THOUSANDS_A_PROOF * proofs[self.mark] < thousands.sum() and not matching(cells, "[.,].*[.,]").any():
                self.mark = ""  # one mistyped 2,5 must not turn a column of 3.600 into thousands

    def read(self, mark: str) -> Floats:
        """The values with this decimal mark, and NaN where a cell is no such number."""
        cells = pc.if_else(pa.array(self._fits[mark]), self._cells, None)
        gaps = f"[{_OTHER[mark]}{_GAPS}]"
        if matching(cells, gaps).any():
            cells = pc.replace_substring_regex(cells, gaps, "")
        if mark == ",":
            cells = pc.replace_substring(cells, ",", ".")
        return np.asarray(cells.cast(pa.float64()))


def settle_mark(seen: str, proven: set[str], separator: str) -> str:
    """The decimal mark of a column like 1,234 whose mark is `seen`, given those `proven` elsewhere; "" if unknown."""
    if len(proven) == 1:
        # In a comma-separated file, "1,2" may well be a list, which says nothing about 3.600.
        return "" if proven == {","} and separator == "," and seen == "." else next(iter(proven))
    if proven:
        return ""
    usual = "," if separator == ";" else "."
    return usual if seen == usual else ""
