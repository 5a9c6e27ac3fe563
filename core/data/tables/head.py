"""What each of the first rows of a file is: a detail, the header, a description or data. `heading` shows one of each.

The typical rows say which columns hold numbers or dates. Every other row is judged by what it has in those columns.
"""

import re
from collections import Counter
from typing import NamedTuple

from core.data.tables.cell_kinds import MISSING, NO_READING, TEXT, is_value, kind_of
from core.data.tables.written_rows import Row, are_names, filled_length

_MOST_DETAILS = 30  # more rows of the form "label, value" than this are data, unless the table is wider
_MOST_REMARKS = 2  # a block of details may hold this many lines of another form, such as a title

# What stands below a name: a unit, a type, a format or a rule.
_DESCRIPTION = re.compile(
    r"[(\[{].*[)\]}]|.*[%°$€£/^].*|[kcmdhµμn]?(?:m[²³23]?|g|s|l|v|a|w|wh|j|n|hz|pa|bar|mol|ohms?)|deg.?[cft]?|[cfk]"
    r"|(?:sec|second|min|minute|hour|hr|day|year|yr|degree|unit|volt|amp|watt|met(?:er|re)|gram)s?|h|mo|dy|mn|ft|in"
    r"|lbs?|mph|rpm|psi|db|pp[mbt]|usd|eur|celsius|kelvin|percent|unitless|utc"
    r"|(?:u?int|float)[0-9]*|integer|double|real|numeric|string|[0-9]+[sdn]|[-=_:+]+",
    re.IGNORECASE,
)
# NumPy, gnuplot and many samplers write the header as a comment. In "# of cars", the mark is part of the name.
_MARK_BEFORE_NAME = re.compile(r"^(#+|//)\s*(?!of )(?=[^\s#])")


class _Agreement(NamedTuple):
    """A row's cells in the columns of values, counted without the missing ones."""

    alike: int  # those of their column's kind
    unlike: int


class Head:
    """The first rows of a file. Its methods take a row by its position i.

    Parameters
    ----------
    rows : list of Row
        All the first rows, blank ones included.
    typical : list of Row
        Those of them that look like data.
    comments : set of int
        The positions of the comments.
    """

    def __init__(self, rows: list[Row], typical: list[Row], comments: set[int]) -> None:
        self.rows = [[_MARK_BEFORE_NAME.sub("", row[0]), *row[1:]] if row else row for row in rows]
        self._comments = comments
        self._descriptions: list[bool] = []  # whether each row is one, as far down as has been asked
        # The table takes the columns from `_left` up to `_right`. Details at the top may be wider than it is.
        self._left = min(next(j for j, cell in enumerate(row) if cell) for row in typical)
        self._right = max(map(filled_length, typical[len(typical) // 2 :]))
        kinds = {j: _commonest_kind(typical, j) for j in range(self._right)}
        self.value_kinds = {j: kind for j, kind in kinds.items() if kind != TEXT}
        self._top = self._end_of_details()
        self.first_value = self._first_row_of_values()

    def find_header(self, spaced: bool) -> int | None:
        """The position of the header, if there is one. The rows were split at spaces if `spaced`."""
        if not self.value_kinds:  # no value has come yet, so only the shape can tell
            filled = [i for i, row in enumerate(self.rows) if any(row)]
            return max(filled, key=lambda i: (i not in self._comments, self._is_full(i)))
        candidates = [i for i in range(self._top, self.first_value) if self._could_be_header(i)]
        if spaced:  # any sentence splits into words there, so their number must be right
            candidates = [i for i in candidates if self._right - 1 <= len(self.rows[i]) <= self._right]
        if self._right - self._left > 1:  # a lone cell is a title
            candidates = [i for i in candidates if any(self.rows[i][self._left + 1 :])]
        best = max(candidates, key=self._merit_as_header, default=None)
        is_doubtful = best is None or best in self._comments or not self._is_full(best)
        if is_doubtful and self._has_numbers_as_names(self.first_value):
            return self.first_value
        return best

    def next_header(self, start: int) -> int | None:
        """The first row of names below `start` that follows a blank row, and so heads another table."""
        below = range(start + 1, len(self.rows))
        return next((i for i in below if not any(self.rows[i - 1]) and self._is_full_of_words(i)), None)

    def lacks_all_values(self, i: int) -> bool:
        """Whether the row is like "Bob,NA,NA", which is data however little it holds."""
        row = self.rows[i]
        return len(row) >= self._right and not any(self._agreement(i)) and any(row[1:])

    def is_description(self, i: int) -> bool:
        """Whether the row gives units or the like for the names above it, or goes on from a row that does."""
        while len(self._descriptions) <= i:
            self._descriptions.append(self._describes_row_above(len(self._descriptions)))
        return self._descriptions[i]

    def _describes_row_above(self, i: int) -> bool:
        if not (i and self._has_words(i) and self._has_words(i - 1)):
            return False
        row = self.rows[i]
        cells = [cell for j, cell in enumerate(row) if cell and j in self.value_kinds]
        known = sum(bool(_DESCRIPTION.fullmatch(cell)) for cell in cells)
        # Campbell's loggers let the user name any unit, but call the time stamp's "TS".
        if row[0] == "TS" or 2 * known > len(cells):
            return self._is_full(i - 1) or self.is_description(i - 1)
        could_be_names = self._is_full(i) and are_names(row)
        if i in self._comments or could_be_names or any(map(NO_READING.fullmatch, row)):
            return False
        return self.is_description(i - 1)

    def _agreement(self, i: int) -> _Agreement:
        row = self.rows[i] if i < len(self.rows) else []
        pairs = [(kind_of(row[j]), expected) for j, expected in self.value_kinds.items() if j < len(row)]
        alike = sum(found == expected for found, expected in pairs)
        present = sum(found != MISSING for found, _ in pairs)
        return _Agreement(alike, present - alike)

    def _has_words(self, i: int) -> bool:
        """Whether the row has words, which could be names, where the typical rows have values."""
        alike, unlike = self._agreement(i)
        return unlike > 0 and not alike

    def _is_full(self, i: int) -> bool:
        """Whether the row has a cell for every column, except perhaps for a first column of row names."""
        cells = self.rows[i][self._left : self._right]
        width = self._right - self._left
        return all(cells[1:]) and len(cells) >= width - 1 and sum(map(bool, cells)) >= min(2, width)

    def _is_full_of_words(self, i: int) -> bool:
        return self._has_words(i) and self._is_full(i)

    def _is_detail(self, i: int) -> bool:
        """Whether the row has the form "label, value"."""
        row = self.rows[i]
        first_cell = next(filter(None, row), "")
        return filled_length(row) <= self._left + 2 and not is_value(first_cell)

    def _end_of_details(self) -> int:
        """The position of a header that a blank row parts from a block of details above it, or 0 if there is none."""
        end = 0
        remarks = 0
        for i, row in enumerate(self.rows[:-2]):
            remarks += not self._is_detail(i) and i not in self._comments
            if remarks > _MOST_REMARKS:
                break
            header_follows = not any(row) and self._is_full_of_words(i + 1) and i + 1 not in self._comments
            if header_follows and 2 * i < len(self.rows):  # farther down, it would head a second table
                end = i + 1
        return end

    def _first_row_of_values(self) -> int:
        """The first row that holds a value. Details such as "Rate, 100" do not count if a header follows them."""
        first = None
        has_header = False
        for i in range(self._top, len(self.rows)):
            alike, unlike = self._agreement(i)
            if self._is_full_of_words(i) and (first is None or i not in self._comments):
                first = None
                has_header = True
            elif alike and i not in self._comments:
                first = i if first is None else first
                is_complete = not unlike and 2 * alike > len(self.value_kinds)
                is_surely_data = is_complete and (has_header or not self._is_detail(i))
                is_narrow_detail = self._is_detail(i) and filled_length(self.rows[i]) < self._right
                if is_surely_data or (i > first + _MOST_DETAILS and not is_narrow_detail):
                    break
        return len(self.rows) - 1 if first is None else first

    def _could_be_header(self, i: int) -> bool:
        if self._has_words(i):
            return not self.is_description(i)
        return i in self._comments and self._is_full(i) and self._agreement(i).unlike > 0  # as in "# time,450,500"

    def _merit_as_header(self, i: int) -> tuple[int, ...]:
        """The marks of a header, from the most telling to the least. Among equals, the lowest row wins."""
        is_comment = i in self._comments
        is_long_comment = is_comment and filled_length(self.rows[i]) > self._right
        return self._is_full(i), not is_comment, not is_long_comment, self._has_words(i), are_names(self.rows[i]), i

    def _has_numbers_as_names(self, i: int) -> bool:
        """Whether the row is like "time,450,500", "country,2019,2020" or the "0,1,2" that pandas writes."""
        header = self.rows[i]
        below = list(filter(any, self.rows[i + 1 :]))
        if not below or not self._is_full(i):
            return False
        if self._agreement(i).unlike:
            return not any(map(NO_READING.fullmatch, header))
        columns = [j for j in self.value_kinds if j < len(header) and header[j]]
        names = [header[j] for j in columns]
        cells = [row[j] for row in below for j in columns if j < len(row)]
        if len(names) > 1 and all(map(_is_year, names)) and are_names(names):
            return 2 * sum(map(_is_year, cells)) < len(cells)
        if names != [str(k) for k in range(len(names))]:
            return False
        # Above other whole numbers, 0,1,2 may be data. An unnamed index beside them shows that pandas wrote them.
        return not header[self._left] or not any(cell.lstrip("-").isdigit() for cell in cells)


def _commonest_kind(rows: list[Row], j: int) -> str:
    """The kind of most cells in column j. A tie goes to values rather than text, and then to the lower rows."""
    votes = Counter(kind_of(row[j]) for row in reversed(rows))
    del votes[MISSING]
    return max(votes, key=lambda kind: (votes[kind], kind != TEXT), default=TEXT)


def _is_year(cell: str) -> bool:
    return bool(re.fullmatch("(19|20)[0-9]{2}", cell))
