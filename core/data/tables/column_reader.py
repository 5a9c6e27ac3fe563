"""Columns of cells to columns of floats, with an account of each cell that could not be read."""

from collections import Counter
from collections.abc import Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Floats
from core.data.tables.cell_kinds import DATE, LONGEST_VALUE, MISSING_SPELLINGS, NUMBER, kind_of
from core.data.tables.columns import NumberColumn
from core.data.tables.dates import AmbiguousDateError, read_dates, seconds
from core.data.tables.messages import EXAMPLES_SHOWN, counted, listed, quoted
from core.data.tables.numerals import Numerals, common_unit, read_plain, settle_mark
from core.data.tables.raw_table import RawColumn, decoded, is_text, matching

_SAMPLE_SIZE = 200  # so many cells are judged one by one, to decide how the whole column is tried
# A column is tried if more than this share of its sample holds values. It is well under the half that the column needs,
# so that an unlucky sample does not lose it.
_WORTH_TRYING = 0.25
_MISSING = pa.array(sorted(MISSING_SPELLINGS))


def _tidied(cells: pa.Array) -> pa.Array:
    """Trimmed, and null where a value is missing. The cells themselves if they are so already."""
    tidy = pc.utf8_trim_whitespace(cells)
    if not pc.all(pc.string_is_ascii(tidy)).as_py() and matching(tidy, "[０-９]").any():
        tidy = pc.utf8_normalize(tidy, "NFKC")  # East Asian keyboards type wide digits
    missing = pc.is_in(pc.ascii_lower(tidy), _MISSING)
    if pc.any(missing).as_py():
        tidy = pc.if_else(missing, None, tidy)
    return cells if tidy.equals(cells) else tidy


def _sample(cells: RawColumn) -> list[str]:
    """Some filled cells from all over the column, and not just from its top. They are the same at every reading."""
    present = np.flatnonzero(np.asarray(cells.is_valid()))
    if len(present) > _SAMPLE_SIZE:
        present = np.sort(np.random.default_rng(0).choice(present, _SAMPLE_SIZE))
    return [cells[i].as_py()[: LONGEST_VALUE + 1] for i in present.tolist()]


class ColumnReader:
    """Reads the columns of one file together, since one may show the decimal mark that another leaves open."""

    def __init__(self, separator: str, place: Callable[[int], str]) -> None:
        self.notes: list[str] = []
        self._separator = separator  # that of a text file, or ""
        self._place = place  # says where in the file a row is
        self._marks: dict[str, str] = {}  # the decimal mark of each column that has one
        self._doubtful: list[tuple[str, RawColumn, Numerals]] = []  # the columns that wait for the others' marks

    def read(self, columns: dict[str, RawColumn]) -> dict[str, NumberColumn]:
        """Those of the columns that hold mostly numbers or dates, in order."""
        read = {name: self._read(name, cells) for name, cells in columns.items()}
        proven = set(self._marks.values())
        for name, cells, numerals in self._doubtful:
            read[name] = self._settle(name, cells, numerals, proven)
        if with_commas := [name for name in read if self._marks.get(name) == ","]:
            self.notes.append(f"Read a decimal comma in {listed(with_commas)}.")
        return {name: column for name, column in read.items() if column}

    def _read(self, name: str, cells: RawColumn) -> NumberColumn | None:
        cells = decoded(cells)
        kind = cells.type
        if is_text(cells):
            return self._read_text(name, cells)
        if pa.types.is_timestamp(kind) or pa.types.is_date(kind):
            return self._column(name, cells, seconds(cells), is_date=True)
        if pa.types.is_duration(kind):
            self.notes.append(f"Read the durations in {quoted(name)} as seconds.")
            return self._column(name, cells, seconds(cells))
        if pa.types.is_decimal(kind):  # by way of text, which rounds correctly
            return self._column(name, cells, np.asarray(cells.cast(pa.string()).cast(pa.float64())))
        if pa.types.is_floating(kind) and self._separator:  # Arrow has already read this text, with a decimal point
            self._marks[name] = "."
        if pa.types.is_floating(kind) or pa.types.is_integer(kind):
            return self._column(name, cells, np.asarray(cells.cast(pa.float64(), safe=False)))
        return None

    def _read_text(self, name: str, cells: RawColumn) -> NumberColumn | None:
        # A chunk at a time, so that the steps' copies stay small.
        cells = pa.chunked_array(map(_tidied, getattr(cells, "chunks", [cells])), cells.type)
        sample = _sample(cells)
        if plain := read_plain(cells, sample):
            return self._numbers(name, cells, *plain)
        kinds = Counter(NUMBER if kind.startswith(NUMBER) else kind for kind in map(kind_of, sample))
        if max(kinds[DATE], kinds[NUMBER]) <= _WORTH_TRYING * len(sample):
            return None
        if kinds[DATE] > kinds[NUMBER]:
            return self._read_dates(name, cells)
        numerals = Numerals(cells, common_unit(sample))
        if not numerals.mark and numerals.doubt is not None:
            self._doubtful.append((name, cells, numerals))
            return None
        return self._numerals(name, cells, numerals, numerals.mark)

    def _numbers(self, name: str, cells: RawColumn, values: Floats, mark: str) -> NumberColumn | None:
        column = self._column(name, cells, values)
        if column and mark:
            self._marks[name] = mark
        return column

    def _numerals(self, name: str, cells: RawColumn, numerals: Numerals, mark: str) -> NumberColumn | None:
        column = self._numbers(name, cells, numerals.read(mark or "."), mark)
        if column and numerals.unit:
            self.notes.append(f"Read {quoted(name)} in units of {quoted(numerals.unit)}.")
        if column and numerals.flagged:
            self.notes.append(f"Ignored the flag after {counted(numerals.flagged, 'value')} of {quoted(name)}.")
        return column

    def _settle(self, name: str, cells: RawColumn, numerals: Numerals, proven: set[str]) -> NumberColumn | None:
        """Read a column like 1,234 with the decimal mark that the rest of the file suggests, or call it ambiguous."""
        assert numerals.doubt is not None
        value = cells[numerals.doubt].as_py()
        own, other = (",", ".") if "," in value else (".", ",")
        if mark := settle_mark(own, proven, self._separator):
            if mark != own:
                self.notes.append(f"Read {quoted(value)} in {quoted(name)} as thousands, going by the other columns.")
            return self._numerals(name, cells, numerals, mark)
        fix = f"Write just this value like 1{own}2340 for a decimal, or like 1{own}234{other}0 for thousands."
        return self._ambiguous(name, cells, numerals.doubt, f"could be a decimal or thousands. {fix}")

    def _read_dates(self, name: str, cells: RawColumn) -> NumberColumn | None:
        try:
            values, assumed = read_dates(cells)
        except AmbiguousDateError as error:
            fix = "Write the dates like 2024-01-31 (a spreadsheet's format yyyy-mm-dd), or save the sheet as xlsx."
            return self._ambiguous(name, cells, error.row, f"{error}. {fix}", is_date=True)
        if assumed:
            self.notes.append(f"Read the dates in {quoted(name)} with {' and '.join(assumed)}.")
        return self._column(name, cells, values, is_date=True)

    def _ambiguous(self, name: str, cells: RawColumn, row: int, why: str, is_date: bool = False) -> NumberColumn:
        problem = f"Column {quoted(name)} is ambiguous: {quoted(cells[row].as_py())} ({self._place(row)}) {why}"
        self.notes.append(problem)
        return NumberColumn(name, np.empty(0), is_date, problem=problem)

    def _column(self, name: str, cells: RawColumn, values: Floats, is_date: bool = False) -> NumberColumn | None:
        """The column, or None if fewer than half of the cells that hold something could be read."""
        usable = np.isfinite(values)
        if usable.all():
            return NumberColumn(name, values, is_date)
        bad = np.flatnonzero(~usable & ~np.asarray(cells.is_null(nan_is_null=True)))
        # Minus infinity does not count against a column, which may hold the logarithms of weights.
        minus_infinite = bad[(values[bad] == -np.inf) | matching(cells.take(bad), "(?i)^-inf(inity)?$")]
        if usable.sum() < max(len(bad) - len(minus_infinite), 1):
            return None
        shown = bad[:EXAMPLES_SHOWN].tolist()
        examples = ", ".join(f"{quoted(str(cells[i].as_py()), longest=30)} in {self._place(i)}" for i in shown)
        values = np.where(usable, values, np.nan)
        return NumberColumn(name, values, is_date, len(bad), examples, minus_infinite=minus_infinite)
