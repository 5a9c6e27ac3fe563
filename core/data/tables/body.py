"""Which rows below the heading are observations: not comments, a repeated header, a footer or a second table."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Ints
from core.data.tables.cell_kinds import COMMENT, MARKED, MISSING_SPELLINGS, STARTS_WITH_NUMBER, TEXT, is_value, kind_of
from core.data.tables.heading import Heading, Row, are_names
from core.data.tables.messages import TableError, counted, listed, quoted
from core.data.tables.raw_table import Mask, RawColumn, RawTable, empty, is_text, matching

_FOOTER_ROWS = 30
_SUSPECTS = 50  # how many rows of words are looked at closely, since that takes Python's time
# A table with a smaller share of the file's rows of numbers is refused, as even a note would not make it useful.
_LEAST_COVERAGE = 0.1
_SUMMARY = re.compile(
    r"((grand |sub-?)?(totals?|totale|totaal)|sum|summe|somme|suma|gesamt|mean|average|avg|median|mittelwert|moyenne"
    r"|promedio|minimum|maximum|count|variance|(st|std|standard)\W*(dev|deviation|err|error)|std|итого|среднее|合计|合計"
    r"|平均|(?P<or_name>min|max|n|s\.?[de]|sem|var|cv|range|mode|media|iqr|q[13]))( value)?\W*(\(.*\))?",
    re.IGNORECASE,
)


def keep_body(raw: RawTable, heading: Heading, misfits: Mask | None = None) -> RawTable:
    """The table with only its observations, and an account of every other row. `misfits` have the wrong width."""
    body = _Body(raw, heading, np.zeros(len(raw.numbers), bool) if misfits is None else misfits)
    body.skip_comments()
    uncommented = body.kept.copy()
    has_second_table = body.stop_at_second_table()
    body.note_possible_header()
    body.skip_repeated_headers()
    body.set_aside_footer()
    body.set_aside_misfits()
    body.note_gaps()
    body.check_coverage(uncommented, may_refuse=not has_second_table)
    if body.kept.all():
        return raw
    return replace(raw, columns=[cells.filter(body.kept) for cells in raw.columns], numbers=body.numbers[body.kept])


class _Body:
    def __init__(self, raw: RawTable, heading: Heading, misfits: Mask) -> None:
        self.raw, self.heading, self.misfits = raw, heading, misfits
        self.numbers = np.asarray(raw.numbers)
        everything = np.ones(len(misfits), bool)
        self.filled = ~self._where(everything, range(len(raw.columns)), lambda cells, _: empty(cells)) | misfits
        self.kept = self.filled.copy()
        self.wordy = self._where(self.kept, heading.value_columns, lambda cells, _: _lacks_number(cells))

    def _where(self, among: Mask, columns: Iterable[int], test: Callable[[RawColumn, str], Mask]) -> Mask:
        """The rows that pass the test in all these columns. It is given a column's cells and name."""
        found = among.copy()
        for j in takewhile(lambda _: found.any(), columns):
            cells = self.raw.columns[j]
            found[found.copy()] = test(cells if found.all() else cells.filter(found), self.raw.names[j])
        return found

    def _row(self, i: int) -> Row:
        return [str(cell if (cell := cells[int(i)].as_py()) is not None else "").strip() for cells in self.raw.columns]

    def _follow_blank(self, rows: Ints) -> Mask:
        """Which of the rows a blank line parts from the one before, unless the whole file is double-spaced."""
        blanks_before = (self.numbers - self.filled.cumsum())[rows]
        parted = np.diff(blanks_before, prepend=blanks_before[:1]) > 0
        return parted & (2 * parted.sum() < len(rows) - 1)

    def _some(self, rows: Mask, noun: str) -> str:
        return f"{counted(int(rows.sum()), noun)}, from {self.raw.place(int(rows.argmax()))}"

    def _skip(self, rows: Mask, noun: str) -> None:
        if rows.any():
            self.raw.notes.append(f"Skipped {self._some(rows, noun)}.")
            self.kept &= ~rows

    def skip_comments(self) -> None:
        marked = self._where(self.kept, [0], lambda cells, _: matching(cells, MARKED.pattern))
        marked = self._where(marked, [0], lambda cells, _: ~_is_among(pc.ascii_lower(cells), MISSING_SPELLINGS))
        if 0 not in self.heading.value_columns:  # a label such as #12 or #ff0000 may start a row of data
            labelled = marked & ~self.wordy & ~self.misfits
            labelled = self._where(labelled, [0], lambda cells, _: ~matching(cells, COMMENT.pattern))
            if labelled.any() and (labelled != self.kept).any():
                rows = self._some(labelled, "row")
                self.raw.notes.append(f"Kept what may be comments ({rows}); start a comment with # and a space.")
            marked &= ~labelled
        self._skip(marked, "comment")

    def stop_at_second_table(self) -> bool:
        """A row of names after a blank line starts another table. With no blank line, it may be a bad row.

        Returns whether there was a second table.
        """
        if not (self.wordy & self.kept).any():
            return False
        rows = np.flatnonzero(self.kept)
        for k in np.flatnonzero(self._follow_blank(rows) & self.wordy[rows])[:_SUSPECTS]:
            words = list(takewhile(self.wordy.__getitem__, rows[k : k + 5]))
            # A remark splits into any number of fields, but a header into as many as the row below it.
            headers = [self._row(i) for i in words if self.misfits[i] <= self.misfits[min(i + 1, rows[-1])]]
            if self.raw.names not in headers and (names := next(filter(self._could_name, headers), None)):
                self.raw.notes.append(
                    f"Read only the first table. A second one, headed {quoted(' '.join(names))}, starts in "
                    f"{self.raw.place(rows[k])} ({counted(len(rows) - k, self.raw.unit)}); give it a file of its own."
                )
                self.kept[rows[k] :] = False
                return True
        return False

    def note_possible_header(self) -> None:
        for i in np.flatnonzero(self.wordy & self.kept & ~self.misfits)[:_SUSPECTS]:
            row = self._row(i)
            if len(row) > 1 and row != self.raw.names and self._could_name(row) and self.kept[i + 1 :].any():
                self.raw.notes.append(
                    f"If {quoted(' '.join(row))} in {self.raw.place(i)} heads a second table, put a blank line above "
                    "it; the rows below it were read as part of the first."
                )
                break

    def _could_name(self, row: Row) -> bool:
        words = [j for j, cell in enumerate(row) if kind_of(cell) == TEXT]
        is_wide = len(words) >= min(2, len(row)) and not set(words).isdisjoint(self.heading.value_columns)
        return is_wide and are_names(row)

    def skip_repeated_headers(self) -> None:
        """Files that were joined, and printed pages, have them."""
        named = [j for j, name in enumerate(self.raw.names) if name]
        if any(kind_of(name) == TEXT for name in self.raw.names):
            self._skip(self._where(self.kept, named, lambda cells, name: _is_among(cells, [name])), "repeated header")

    def set_aside_footer(self) -> None:
        rows = {i: self._row(i) for i in np.flatnonzero(self.kept)[1:][-_FOOTER_ROWS:].tolist()}
        if footer := sorted({*self._summaries(rows), *self._remarks(rows)}):
            labels = listed([next((cell for cell in rows[i] if kind_of(cell) == TEXT), "") for i in footer])
            self.raw.set_aside[f"the footer from {self.raw.place(footer[0])} is no data ({labels})"] = len(footer)
            self.kept[footer] = False
        elif rows and _SUMMARY.fullmatch(label := rows[max(rows)][0]):
            self.raw.notes.append(f"Kept the last row, {quoted(label)}; if it is a summary, delete it.")

    def _summaries(self, rows: dict[int, Row]) -> list[int]:
        """A lone "Max" may be somebody's name. In a block of summaries, even an unknown label is one of them."""
        tail = list(rows)
        labels = {i: label for i in tail if (label := self._summary_label(rows[i]))}
        for k, start in enumerate(tail):
            if start in labels and (summaries := len(labels.keys() & tail[k:])) > 1:
                texts = sum(i not in labels and not any(map(is_value, rows[i])) for i in tail[k:])
                if 2 * (summaries + texts) > len(tail) - k:
                    return tail[k:]
        return [i for i in tail[-3:] if i in labels and not labels[i]["or_name"]]

    def _remarks(self, rows: dict[int, Row]) -> list[int]:
        """Closing rows like "Records: 40", which start with words where the table has numbers."""
        closing = list(takewhile(lambda i: kind_of(rows[i][0]) == TEXT, reversed(rows)))[::-1]
        if not closing or 0 not in self.heading.value_columns:
            return []
        kept = np.flatnonzero(self.kept)
        is_set_off = self._follow_blank(kept)[-len(closing)] or ":" in rows[closing[0]][0]
        return closing if is_set_off else []

    def _summary_label(self, row: Row) -> re.Match[str] | None:
        """A label that other rows have too is a category, such as a rating of "Average"."""
        for cell, cells in zip(row, self.raw.columns, strict=True):
            if (label := _SUMMARY.fullmatch(cell)) and (_is_among(cells, [cell]) & self.kept).sum() == 1:
                return label
        return None

    def set_aside_misfits(self) -> None:
        if len(rows := np.flatnonzero(self.misfits & self.kept)):
            where = ", ".join(map(self.raw.place, rows[:3]))
            self.raw.set_aside[f"the number of fields is wrong in {counted(len(rows), 'row')} ({where})"] = len(rows)
            self.kept[rows] = False

    def note_gaps(self) -> None:
        last = self.raw.columns[-1]
        # Only a text that was split has nulls among its strings.
        if is_text(last) and last.null_count and (short := np.asarray(last.is_null()) & self.kept).any():
            rows = self._some(short, "row")
            self.raw.notes.append(f"Took the last fields as empty where there were too few ({rows}).")
        numbers = self.numbers[self.filled & np.logical_or.accumulate(self.kept[::-1])[::-1]]  # up to the last kept
        if len(numbers) and (blank := int(numbers[-1] - numbers[0]) + 1 - len(numbers)):
            last_gap = f"{self.raw.unit} {numbers[1:][np.diff(numbers) > 1][-1]}"
            self.raw.notes.append(f"Skipped {counted(blank, 'blank row')}; the table goes on in {last_gap}.")

    def check_coverage(self, uncommented: Mask, may_refuse: bool) -> None:
        """A table that leaves out most of the file's rows of numbers is probably not the table that was meant."""
        dropped = uncommented & ~self.kept
        numeric = self._where(dropped, [0], lambda cells, _: matching(cells, STARTS_WITH_NUMBER.pattern))
        numeric |= dropped & ~self.wordy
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


def _lacks_number(cells: RawColumn) -> Mask:
    return ~matching(cells, r"^\PL*[0-9]") if is_text(cells) else empty(cells)


def _is_among(cells: RawColumn, texts: Iterable[str]) -> Mask:
    if not is_text(cells):
        return np.zeros(len(cells), bool)
    return np.asarray(pc.is_in(pc.utf8_trim_whitespace(cells), pa.array(list(texts), pa.string())))
