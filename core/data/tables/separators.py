"""Which character parts the fields of a text table, judged from its first lines, and those lines split by it."""

import csv
import re

from core.data.tables.cell_kinds import COMMENT, DATE, is_value, kind_of
from core.data.tables.limits import MAX_COLUMNS
from core.data.tables.written_rows import Row, has_value, typical_rows

SPACES = " "  # stands for any run of spaces and tabs
NO_SEPARATOR = "\x1f"  # a character that no text holds, so that a table of one column is split like any other
_CANDIDATES = ("\t", ";", "|", ",", SPACES)  # a tie goes to the earlier one, which is less often part of a value

# A name may hold single spaces if wider gaps part the names, and it may have a space before a unit in brackets.
_GAPS_BETWEEN_NAMES = (r"\s{2,}|\t", r"[ \t]+(?![\s(\[])")


def find_separator(lines: list[str]) -> str:
    """The separator under which the most digits fall in cells that are numbers or dates.

    >>> find_separator(["length;wait", "3,6;79", "1,8;54"])
    ';'
    """
    lines = [line for i, line in enumerate(lines) if i == 0 or not COMMENT.match(line)]  # the first may be a header
    tables = {separator: _split(lines, separator)[0] for separator in _CANDIDATES}
    typical = {separator: typical_rows(rows) for separator, rows in tables.items()}
    digits = {separator: _digits_in_values(rows) for separator, rows in typical.items() if rows and len(rows[0]) > 1}
    digits_by_spaces = digits.pop(SPACES, 0)
    best = max(digits, key=digits.__getitem__, default=NO_SEPARATOR)

    # Spaces also stand between words, so they must do more to win. They do if tabs only pad the columns unevenly, or if
    # they find more values and the other separator is just part of the numbers.
    tabs_pad = best == "\t" and len(typical[SPACES]) > len(typical[best]) and digits_by_spaces >= digits[best]
    if tabs_pad or (digits_by_spaces > digits.get(best, 0) and _is_only_within_values(lines, best)):
        # If the header fits only the other separator, then spaces have cut up labels such as "Plot 3".
        spaces_split_labels = digits.get(best) and _has_header(tables[best]) and not _has_header(tables[SPACES])
        if not spaces_split_labels:
            best = SPACES
    return NO_SEPARATOR if best in (",", SPACES) and _is_one_column(lines, tables[best]) else best


def split_head(lines: list[str], separator: str) -> tuple[list[Row], list[int]]:
    """The rows of trimmed cells, and how many lines come before each row and before the end.

    Between spaces, a header is split into as many names as the rows have fields, if its gaps allow that.
    """
    if separator != SPACES:
        return _split(lines, separator)
    # A comment's mark must not become a field of its own, so it is tied to the next word by a no-break space.
    lines = [re.sub(r"^\s*(?:#+|%|//)[ \t]+", "#\u00a0", line) for line in lines]
    rows, starts = _split(lines, separator)
    if typical := typical_rows(rows):
        width = len(typical[0])
        for i, row in enumerate(rows):
            if len(row) != width:
                rows[i] = _as_names(lines[starts[i]], width) or row
    return rows, starts


def _split(lines: list[str], separator: str) -> tuple[list[Row], list[int]]:
    # A quote left open in a comment must not run on into the rows.
    lines = [line.replace('"', "") if COMMENT.match(line) and line.count('"') % 2 else line for line in lines]
    if separator == SPACES:
        lines = [re.sub("[ \t]+", " ", line.strip()) + "\n" for line in lines]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows = []
    starts = [0]
    try:
        for row in reader:
            rows.append([cell.strip() for cell in row[: MAX_COLUMNS + 1]])  # one too many is enough to be refused
            starts.append(reader.line_num)
    except csv.Error:  # a field is too long for this module, and the rows before it are sample enough
        if not rows:
            return [[lines[0].strip()]], [0, 1]
    return rows, starts


def _as_names(line: str, width: int) -> Row | None:
    for gap in _GAPS_BETWEEN_NAMES:
        cells = re.split(gap, line.strip())
        if len(cells) == width and not has_value(cells):
            return cells
    return None


def _digits_in_values(rows: list[Row]) -> int:
    return sum(sum(map(str.isdigit, cell)) for row in rows for cell in row if is_value(cell))


def _is_only_within_values(lines: list[str], character: str) -> bool:
    """Whether the character stands only in numbers, dates and quoted text, once the lines are split at spaces."""
    rows, _ = _split([re.sub('"[^"]*"', "text", line) for line in lines], SPACES)
    return all(is_value(cell) for row in typical_rows(rows) for cell in row if character in cell)


def _has_header(rows: list[Row]) -> bool:
    """Whether some row of words has as many fields as the data."""
    widths = set(map(len, typical_rows(rows)))
    return any(len(row) in widths and not has_value(row) for row in rows)


def _is_one_column(lines: list[str], rows: list[Row]) -> bool:
    """Whether each line is one value, although it could be split into these rows. So is 3,6 under a single name."""
    filled = [line.strip() for line in lines if line.strip()]
    below = filled[1:]
    if 10 * sum(map(is_value, below)) <= 9 * len(below):  # a tenth of the lines may be gaps or remarks
        return False
    has_unit = re.search(r"[^\W\deE]|[%€]", below[-1])  # any letter but an exponent's
    if kind_of(below[-1]) == DATE or has_unit:
        return True
    header = next(filter(any, rows))
    is_one_name = len(header) == 1 or header[1].startswith(("(", "["))  # as in "Length (cm)"
    return is_one_name and not is_value(filled[0])
