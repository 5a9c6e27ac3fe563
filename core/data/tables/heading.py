"""Where the table starts: titles, the names and rows that describe them, told apart in the first rows."""

import re
from collections import Counter
from dataclasses import dataclass

from core.data.tables.cell_kinds import COMMENT, MARKED, MISSING, STARTS_WITH_NUMBER, TEXT, is_value, kind_of
from core.data.tables.limits import check_width
from core.data.tables.messages import TableError, counted, quoted

MOST_TITLES = 300  # lines above the header, comments apart
# The heading is found from this many rows, among which the data must outnumber the titles.
HEAD_ROWS = 2 * MOST_TITLES + 10
_DETAIL_ROWS = 30  # more rows of the form "label, value" than this are data, unless the table is wider
Row = list[str]

# What stands below a name: a unit, a type, a format or a rule.
_DESCRIPTION = re.compile(
    r"[(\[{].*[)\]}]|.*[%°$€£/^].*|[kcmdhµμn]?(?:m[²³23]?|g|s|l|v|a|w|wh|j|n|hz|pa|bar|mol|ohms?)|deg.?[cft]?|[cfk]"
    r"|(?:sec|second|min|minute|hour|hr|day|year|yr|degree|unit|volt|amp|watt|met(?:er|re)|gram)s?|h|mo|dy|mn|ft|in"
    r"|lbs?|mph|rpm|psi|db|pp[mbt]|usd|eur|celsius|kelvin|percent|unitless|utc"
    r"|(?:u?int|float)[0-9]*|integer|double|real|numeric|string|[0-9]+[sdn]|[-=_:+]+",
    re.IGNORECASE,
)
_NO_READING = re.compile(r"([<>≤≥~≈]|about|approx\.?|ca\.?) ?-?[0-9][0-9.,]*|err|trace|bdl", re.IGNORECASE)


@dataclass(frozen=True)
class Heading:
    names: Row  # one for each column, "" where it has none
    start: int  # the first row of data
    value_columns: list[int]  # those that hold numbers or dates
    notes: list[str]
    numbers_above: int  # how many of the rows that were skipped above it start with a number


def used(row: Row) -> int:
    """The length of a row without its trailing empty cells."""
    return next((j + 1 for j in reversed(range(len(row))) if row[j]), 0)


def usual_rows(rows: list[Row]) -> list[Row]:
    """The rows that look like data: they hold a value, and have the most common number of fields."""
    rows = [row for row in rows if row and not COMMENT.match(row[0])]
    body = [row for row in rows if any(map(is_value, filter(None, row)))] or [row for row in rows if any(row)]
    widths = Counter(map(len, body))
    width = max(widths, key=lambda w: (widths[w], w), default=0)
    return [row for row in body if len(row) == width]


def find_heading(rows: list[Row], spaced: bool = False) -> Heading:
    """The heading of a table from its first rows of trimmed cells, which were split at spaces if `spaced`."""
    comments = _comments(rows)
    body = usual_rows([row for i, row in enumerate(rows) if i not in comments]) or usual_rows(rows)
    if not body:
        raise TableError("it is empty, or holds only comments. Check that it was saved or exported completely.")
    width = len(body[0])
    check_width(width)
    head = _Head(rows, body, comments)
    header = head.header(spaced)
    if header is None:
        start = head.first_value
        # A row such as "Bob,NA,NA" is data, however little it holds.
        while start and head.is_gap(start - 1):
            start -= 1
        notes = [*_skipped(rows[:start]), "Found no header, so the columns are numbered."]
        return Heading([""] * width, start, list(head.kinds), notes, _rows_of_numbers(rows[:start]))
    names, start, notes = head.rows[header], header + 1, _skipped(rows[:header])
    check_width(len(names))
    if any(map(is_value, names)):
        notes.append(f"Took {quoted(' '.join(names))} as the column names.")
    while head.describes(start):
        notes.append(f"Took {quoted(' '.join(rows[start]))}, below the header, as units or formats.")
        start += 1
    data = [row for i, row in enumerate(rows[start:], start) if i not in comments and any(map(is_value, row))]
    if 2 * sum(used(row) > len(names) for row in data) > len(data):
        if end := head.next_table(start):  # the longer rows are that table's
            return find_heading(rows[:end], spaced)
        # R leaves out the name of its column of row names.
        if len(names) != width - 1 or len({row[0] for row in data}) < len(data) or min(map(len, data)) < width:
            raise TableError(
                f"the header {quoted(' '.join(names))} has {counted(len(names), 'name')}, but the rows have {width} "
                "fields. Name every column, and put quotes around values that hold the separator."
            )
        names = ["", *names]
        notes.append("The header is one name short, so the first column is taken as row names.")
    return Heading(names + [""] * (width - len(names)), start, list(head.kinds), notes, _rows_of_numbers(rows[:header]))


def _comments(rows: list[Row]) -> set[int]:
    """The rows that start with a comment's mark, unless it may be part of a label beside values, as in #12."""
    marked = {i for i, row in enumerate(rows) if row and MARKED.match(row[0]) and kind_of(row[0]) != MISSING}
    others = usual_rows([row for i, row in enumerate(rows) if i not in marked]) if marked else []
    has_labels = 2 * sum(is_value(row[0]) for row in others) <= len(others)
    return {i for i in marked if COMMENT.match(rows[i][0]) or not (has_labels and any(map(is_value, rows[i])))}


def _skipped(rows: list[Row]) -> list[str]:
    titles = [" ".join(row) for row in rows if any(row)]
    return [f"Skipped {counted(len(titles), 'line')} above the table, from {quoted(titles[0])}."] if titles else []


def _rows_of_numbers(rows: list[Row]) -> int:
    return sum(bool(row and STARTS_WITH_NUMBER.match(row[0])) for row in rows)


class _Head:
    """The first rows, each judged by how its cells fit the columns that hold numbers or dates further down."""

    def __init__(self, rows: list[Row], body: list[Row], comments: set[int]) -> None:
        # NumPy, gnuplot and many samplers write the header as a comment.
        self.rows = [[re.sub(r"^(#+|//)\s*(?!of )(?=[^\s#])", "", row[0]), *row[1:]] if row else row for row in rows]
        self.comments = comments
        self.left = min(next(j for j, cell in enumerate(row) if cell) for row in body)
        self.width = max(map(used, body[len(body) // 2 :]))  # details at the top may be wider
        self.kinds: dict[int, str] = {}
        for j in range(self.width):
            votes = Counter(kind_of(row[j]) for row in reversed(body))
            del votes[MISSING]
            kind = max(votes, key=lambda kind: (votes[kind], kind != TEXT), default=TEXT)
            if kind != TEXT:
                self.kinds[j] = kind
        self.top = self._end_of_details()
        self.first_value = self._first_value()

    def _fit(self, i: int) -> tuple[int, int]:
        """How many cells of row `i` fit their column of values, and how many do not."""
        row = self.rows[i] if i < len(self.rows) else []
        kinds = [(kind_of(row[j]), kind) for j, kind in self.kinds.items() if j < len(row)]
        fitting = sum(found == kind for found, kind in kinds)
        return fitting, sum(found != MISSING for found, _ in kinds) - fitting

    def _is_words(self, i: int) -> bool:
        """Whether the row has words, which could be names, where the others have values."""
        fitting, other = self._fit(i)
        return other > 0 and not fitting

    def _is_full(self, i: int) -> bool:
        """Whether the row could name every column, row names apart."""
        cells = self.rows[i][self.left : self.width]
        wanted = self.width - self.left
        return all(cells[1:]) and len(cells) >= wanted - 1 and sum(map(bool, cells)) >= min(2, wanted)

    def _is_detail(self, i: int) -> bool:
        """Whether the row has the form "label, value"."""
        row = self.rows[i]
        return used(row) <= self.left + 2 and not is_value(next(filter(None, row), ""))

    def _first_value(self) -> int:
        """The first row that holds a value, not counting comments and the like of "Rate, 100" above a header."""
        first, has_header = None, False
        for i in range(self.top, len(self.rows)):
            fitting, other = self._fit(i)
            if self._is_words(i) and self._is_full(i) and (first is None or i not in self.comments):
                first, has_header = None, True
            elif fitting and i not in self.comments:
                first = i if first is None else first
                is_complete = not other and 2 * fitting > len(self.kinds)
                is_past_details = i > first + _DETAIL_ROWS and not (
                    self._is_detail(i) and used(self.rows[i]) < self.width
                )
                if (is_complete and (has_header or not self._is_detail(i))) or is_past_details:
                    break
        return len(self.rows) - 1 if first is None else first

    def _end_of_details(self) -> int:
        """The header's row, if a blank line parts it from "label, value" lines and a few others above; else 0."""
        top = others = 0
        for i, row in enumerate(self.rows[:-2]):
            others += not self._is_detail(i) and i not in self.comments
            if others > 2:
                break
            is_header = not any(row) and self._is_words(i + 1) and self._is_full(i + 1) and i + 1 not in self.comments
            if is_header and 2 * i < len(self.rows):
                top = i + 1
        return top

    def next_table(self, start: int) -> int | None:
        below = range(start + 1, len(self.rows))
        return next((i for i in below if not any(self.rows[i - 1]) and self._is_words(i) and self._is_full(i)), None)

    def is_gap(self, i: int) -> bool:
        return len(self.rows[i]) >= self.width and self._fit(i) == (0, 0) and any(self.rows[i][1:])

    def describes(self, i: int) -> bool:
        """Whether the row gives units or the like for names above it, or goes on from a row that does."""
        if not (i and self._is_words(i) and self._is_words(i - 1)):
            return False
        row = self.rows[i]
        cells = [cell for j, cell in enumerate(row) if cell and j in self.kinds]
        # Campbell's loggers let the user name any unit, but call the time stamp's "TS".
        if row[0] == "TS" or 2 * sum(bool(_DESCRIPTION.fullmatch(cell)) for cell in cells) > len(cells):
            return self._is_full(i - 1) or self.describes(i - 1)
        is_other = i in self.comments or (self._is_full(i) and are_names(row)) or any(map(_NO_READING.fullmatch, row))
        return not is_other and self.describes(i - 1)

    def header(self, spaced: bool) -> int | None:
        if not self.kinds:  # no value yet, so only the shape can tell
            filled = [i for i, row in enumerate(self.rows) if any(row)]
            return max(filled, key=lambda i: (i not in self.comments, self._is_full(i)))
        above = [i for i in range(self.top, self.first_value) if self._could_name(i)]
        if spaced:
            above = [i for i in above if self.width - 1 <= len(self.rows[i]) <= self.width]
        if self.width - self.left > 1:  # a lone cell is a title
            above = [i for i in above if any(self.rows[i][self.left + 1 :])]
        best = max(above, key=self._merit, default=None)
        is_weak = best is None or best in self.comments or not self._is_full(best)
        if is_weak and self._has_numbers_as_names(self.first_value):
            return self.first_value
        return best

    def _could_name(self, i: int) -> bool:
        if self._is_words(i):
            return not self.describes(i)
        return i in self.comments and self._is_full(i) and self._fit(i)[1] > 0  # as in "# time,450,500"

    def _merit(self, i: int) -> tuple[int, ...]:
        is_as_wide = used(self.rows[i]) <= self.width or i not in self.comments
        return self._is_full(i), i not in self.comments, is_as_wide, self._is_words(i), are_names(self.rows[i]), i

    def _has_numbers_as_names(self, i: int) -> bool:
        """Whether the row is like "time,450,500", "country,2019,2020" or the "0,1,2" that pandas writes."""
        row, below = self.rows[i], [row for row in self.rows[i + 1 :] if any(row)]
        if not below or not self._is_full(i):
            return False
        if self._fit(i)[1]:
            return not any(map(_NO_READING.fullmatch, row))
        named = [j for j in self.kinds if j < len(row) and row[j]]
        labels = [row[j] for j in named]
        cells = [row[j] for row in below for j in named if j < len(row)]
        if len(labels) > 1 and all(map(_is_year, labels)) and are_names(labels):
            return 2 * sum(map(_is_year, cells)) < len(cells)
        is_count = labels == [str(k) for k in range(len(labels))]
        return is_count and (not row[self.left] or not any(cell.lstrip("-").isdigit() for cell in cells))


def are_names(row: Row) -> bool:
    names = [cell for cell in row if cell]
    return len(set(names)) == len(names) and not any(map(_NO_READING.fullmatch, names))


def _is_year(cell: str) -> bool:
    return bool(re.fullmatch("(19|20)[0-9]{2}", cell))
