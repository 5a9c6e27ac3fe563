"""Which rows below the heading are observations: not comments, a repeated header, a footer or a second table.

A row that is no part of the table is skipped, with a note. A row that is part of it but cannot be used is set aside,
and counts among the rows that a fit leaves out.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Ints, Mask
from core.data.tables.cell_kinds import COMMENT, MAYBE_COMMENT, MISSING_SPELLINGS, STARTS_WITH_NUMBER, TEXT, kind_of
from core.data.tables.footer import FOOTER_ROWS, SUMMARY, closing_words, summary_rows
from core.data.tables.heading import Heading
from core.data.tables.messages import EXAMPLES_SHOWN, TableError, counted, listed, quoted
from core.data.tables.raw_table import RawColumn, RawTable, empty, is_text, matching
from core.data.tables.written_rows import Row, are_names

_MOST_INSPECTED = 50  # so many rows of words are looked at one by one, since that takes Python's time
_SECOND_HEADING_ROWS = 5  # the header of a second table is sought among so many rows, as titles may come first
# A table with a smaller share of the file's rows of numbers is refused, as even a note would not make it useful.
_LEAST_COVERAGE = 0.1


def keep_body(raw: RawTable, heading: Heading, misfits: Mask | None = None) -> RawTable:
    """The table with only its observations, and an account of every other row.

    `misfits` marks the rows that have the wrong number of fields.
    """
    body = _Body(raw, heading, np.zeros(len(raw.row_numbers), bool) if misfits is None else misfits)
    body.skip_comments()
    uncommented = body.kept.copy()
    has_second_table = body.stop_at_second_table()
    body.note_possible_header()
    body.skip_repeated_headers()
    body.set_aside_footer()
    body.set_aside_misfits()
    body.note_short_rows()
    body.note_blank_rows()
    body.check_coverage(uncommented, may_refuse=not has_second_table)
    if body.kept.all():
        return raw
    columns = [cells.filter(body.kept) for cells in raw.columns]
    return replace(raw, columns=columns, row_numbers=body.row_numbers[body.kept])


class _Body:
    """The rows below the heading. Each step takes some out of the mask `kept`, or adds a note to the raw table."""

    def __init__(self, raw: RawTable, heading: Heading, misfits: Mask) -> None:
        self.raw = raw
        self.heading = heading
        self.misfits = misfits
        self.row_numbers = np.asarray(raw.row_numbers)
        all_rows = np.ones(len(misfits), bool)
        blank = self._passing(all_rows, range(len(raw.columns)), lambda cells, _: empty(cells))
        self.filled = ~blank | misfits
        self.kept = self.filled.copy()
        # These rows have no number in any of the columns that should hold one.
        self.valueless = self._passing(self.kept, heading.value_columns, lambda cells, _: _lacks_number(cells))

    def skip_comments(self) -> None:
        marked = self._starting_with(self.kept, MAYBE_COMMENT.pattern)
        # A spreadsheet's #N/A is a missing value.
        marked = self._passing(marked, [0], lambda cells, _: ~_is_among(pc.ascii_lower(cells), MISSING_SPELLINGS))
        if 0 not in self.heading.value_columns:  # a label such as #12 or #ff0000 may start a row of data
            labelled = marked & ~self.valueless & ~self.misfits
            labelled &= ~self._starting_with(labelled, COMMENT.pattern)
            if labelled.any() and (labelled != self.kept).any():
                rows = self._described(labelled, "row")
                self.raw.notes.append(f"Kept what may be comments ({rows}); start a comment with # and a space.")
            marked &= ~labelled
        self._skip(marked, "comment")

    def stop_at_second_table(self) -> bool:
        """A new row of names after a blank line starts another table. Returns whether there was one."""
        if not (self.valueless & self.kept).any():
            return False
        rows = np.flatnonzero(self.kept)
        for k in np.flatnonzero(self._follow_blank(rows) & self.valueless[rows])[:_MOST_INSPECTED]:
            words = takewhile(self.valueless.__getitem__, rows[k : k + _SECOND_HEADING_ROWS])
            # A remark splits into any number of fields, but a header into as many as the row below it.
            headers = [self._row(i) for i in words if not self.misfits[i] or self.misfits[min(i + 1, rows[-1])]]
            names = next(filter(self._could_be_header, headers), None)
            if names and self.raw.names not in headers:
                size = counted(len(rows) - k, self.raw.row_noun)
                self.raw.notes.append(
                    f"Read only the first table. A second one, headed {quoted(' '.join(names))}, starts in "
                    f"{self.raw.place(rows[k])} ({size}); give it a file of its own."
                )
                self.kept[rows[k] :] = False
                return True
        return False

    def note_possible_header(self) -> None:
        """With no blank line above it, a row of names may as well be a bad row of data, so the table goes on."""
        for i in np.flatnonzero(self.valueless & self.kept & ~self.misfits)[:_MOST_INSPECTED]:
            row = self._row(i)
            if len(row) > 1 and row != self.raw.names and self._could_be_header(row) and self.kept[i + 1 :].any():
                self.raw.notes.append(
                    f"If {quoted(' '.join(row))} in {self.raw.place(i)} heads a second table, put a blank line above "
                    "it; the rows below it were read as part of the first."
                )
                break

    def skip_repeated_headers(self) -> None:
        """Files that were joined repeat their header, and so do printed pages."""
        if any(kind_of(name) == TEXT for name in self.raw.names):
            named = [j for j, name in enumerate(self.raw.names) if name]
            repeats = self._passing(self.kept, named, lambda cells, name: _is_among(cells, [name]))
            self._skip(repeats, "repeated header")

    def set_aside_footer(self) -> None:
        last = np.flatnonzero(self.kept)[1:][-FOOTER_ROWS:]  # the first row is never a footer
        rows = {i: self._row(i) for i in last.tolist()}
        if footer := sorted({*summary_rows(rows, self._occurs_once), *self._closing_remarks(rows)}):
            labels = listed([next((cell for cell in rows[i] if kind_of(cell) == TEXT), "") for i in footer])
            self.raw.set_aside[f"the footer from {self.raw.place(footer[0])} is no data ({labels})"] = len(footer)
            self.kept[footer] = False
        elif rows and SUMMARY.fullmatch(label := rows[max(rows)][0]):
            self.raw.notes.append(f"Kept the last row, {quoted(label)}; if it is a summary, delete it.")

    def set_aside_misfits(self) -> None:
        rows = np.flatnonzero(self.misfits & self.kept)
        if len(rows):
            where = ", ".join(map(self.raw.place, rows[:EXAMPLES_SHOWN]))
            self.raw.set_aside[f"the number of fields is wrong in {counted(len(rows), 'row')} ({where})"] = len(rows)
            self.kept[rows] = False

    def note_short_rows(self) -> None:
        last_column = self.raw.columns[-1]
        if not (is_text(last_column) and last_column.null_count):  # among text, only an absent field is null
            return
        short = np.asarray(last_column.is_null()) & self.kept
        if short.any():
            rows = self._described(short, "row")
            self.raw.notes.append(f"Took the last fields as empty where there were too few ({rows}).")

    def note_blank_rows(self) -> None:
        up_to_last_kept = np.logical_or.accumulate(self.kept[::-1])[::-1]
        numbers = self.row_numbers[self.filled & up_to_last_kept]
        blanks = int(numbers[-1] - numbers[0]) + 1 - len(numbers) if len(numbers) else 0
        if blanks:
            after_last_blank = numbers[1:][np.diff(numbers) > 1][-1]
            self.raw.notes.append(
                f"Skipped {counted(blanks, 'blank row')}; the table goes on in {self.raw.row_noun} {after_last_blank}."
            )

    def check_coverage(self, uncommented: Mask, may_refuse: bool) -> None:
        """A table that leaves out most of the file's rows of numbers is probably not the table that was meant."""
        dropped = uncommented & ~self.kept
        numeric = self._starting_with(dropped, STARTS_WITH_NUMBER.pattern) | (dropped & ~self.valueless)
        lost = int(numeric.sum()) + self.heading.numbers_above
        kept = int(self.kept.sum())
        if lost <= kept:
            return
        where = f"as in {self.raw.place(int(numeric.argmax()))}" if numeric.any() else "above it"
        problem = f"the table that was found has {counted(kept, 'row')}, and leaves out {lost:,} of numbers, {where}"
        fix = "Keep one table in the file, with the same number of fields in each row."
        if may_refuse and kept < _LEAST_COVERAGE * (kept + lost):
            raise TableError(f"{problem}. {fix}")
        self.raw.notes.insert(0, f"Most of the file was not read: {problem}. {fix}")

    def _passing(self, among: Mask, columns: Iterable[int], test: Callable[[RawColumn, str], Mask]) -> Mask:
        """The rows that pass a test in all these columns. The test is given a column's cells and its name."""
        found = among.copy()
        for j in columns:
            if not found.any():
                break
            cells = self.raw.columns[j]
            found[found.copy()] = test(cells if found.all() else cells.filter(found), self.raw.names[j])
        return found

    def _starting_with(self, among: Mask, pattern: str) -> Mask:
        return self._passing(among, [0], lambda cells, _: matching(cells, pattern))

    def _row(self, i: int) -> Row:
        cells = [column[int(i)].as_py() for column in self.raw.columns]
        return ["" if cell is None else str(cell).strip() for cell in cells]

    def _occurs_once(self, j: int, cell: str) -> bool:
        return bool((_is_among(self.raw.columns[j], [cell]) & self.kept).sum() == 1)

    def _follow_blank(self, rows: Ints) -> Mask:
        """Which of the rows a blank line parts from the one before. In a double-spaced file, none counts as parted."""
        blanks_before = (self.row_numbers - self.filled.cumsum())[rows]
        parted = np.diff(blanks_before, prepend=blanks_before[:1]) > 0
        is_double_spaced = 2 * parted.sum() >= len(rows) - 1
        return parted & (not is_double_spaced)

    def _could_be_header(self, row: Row) -> bool:
        words = {j for j, cell in enumerate(row) if kind_of(cell) == TEXT}
        return len(words) >= min(2, len(row)) and not words.isdisjoint(self.heading.value_columns) and are_names(row)

    def _closing_remarks(self, rows: dict[int, Row]) -> list[int]:
        """Last rows like "Records: 40", which start with words where the table has numbers, and are set off from it."""
        closing = closing_words(rows)
        if not closing or 0 not in self.heading.value_columns:
            return []
        follows_blank = self._follow_blank(np.flatnonzero(self.kept))[-len(closing)]
        return closing if follows_blank or ":" in rows[closing[0]][0] else []

    def _described(self, rows: Mask, noun: str) -> str:
        """Such as "3 comments, from line 7"."""
        return f"{counted(int(rows.sum()), noun)}, from {self.raw.place(int(rows.argmax()))}"

    def _skip(self, rows: Mask, noun: str) -> None:
        if rows.any():
            self.raw.notes.append(f"Skipped {self._described(rows, noun)}.")
            self.kept &= ~rows


def _lacks_number(cells: RawColumn) -> Mask:
    """Which cells have no digit, or a letter before their first digit."""
    return ~matching(cells, r"^\PL*[0-9]") if is_text(cells) else empty(cells)


def _is_among(cells: RawColumn, texts: Iterable[str]) -> Mask:
    if not is_text(cells):
        return np.zeros(len(cells), bool)
    return np.asarray(pc.is_in(pc.utf8_trim_whitespace(cells), pa.array(list(texts), pa.string())))
