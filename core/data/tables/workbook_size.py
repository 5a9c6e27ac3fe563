"""How much memory a workbook would take, found by streaming through its XML.

Calamine lays out a sheet as one dense block and copies shared text into each cell, so a tiny file can ask for more
memory than there is. That would end the process, not raise an exception.
"""

import io
import zipfile
from collections import Counter
from functools import lru_cache
from itertools import pairwise
from xml.parsers import expat

from core.data.tables.limits import FREE_ABSENT_CELLS, MAX_SHEET_CELLS, check_unpacked
from core.data.tables.messages import TableError

_CELLS_A_VALUE = 5  # a sheet may well be four fifths empty
_BYTES_A_STRING = 24  # what calamine reserves for each shared text that the workbook announces


def check_workbook(data: bytes) -> None:
    """Refuse a workbook that would take too much memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise TableError("it is a zip archive but no xlsx workbook. Unpack it, or save the table as xlsx or CSV.")
        size = sum(entry.file_size for entry in archive.infolist())
        check_unpacked(size, len(data))
        # For each shared text: its length, and the number of cells that use it.
        lengths: list[int] = []
        uses: Counter[int] = Counter()
        absent_cells = 0
        for entry in archive.infolist():
            part = _Part(uses)
            with archive.open(entry) as stream:
                while block := stream.read(2**20):  # to the end, which proves the size that the entry declares
                    if entry.filename.lower().endswith(".xml"):
                        part.parser.Parse(block)
            absent_cells += part.height * part.width - _CELLS_A_VALUE * part.filled
            if absent_cells > FREE_ABSENT_CELLS:
                raise part.too_large("but is nearly empty")
            check_unpacked(_BYTES_A_STRING * part.promised_texts, len(data))
            lengths += [end - start for start, end in pairwise([*part.text_starts, entry.file_size])]
        copied_text = sum(length * uses[k] for k, length in enumerate(lengths))
        check_unpacked(size + copied_text, len(data))


@lru_cache(maxsize=2**14)
def _column_number(letters: str) -> int:
    """A is 1, Z is 26 and AA is 27."""
    return sum((ord(letter) - ord("A") + 1) * 26**k for k, letter in enumerate(reversed(letters.upper())))


class _Part:
    """Follows one XML file: how far its cells reach, which shared texts they use, and where such texts start."""

    def __init__(self, uses: Counter[int]) -> None:
        self.uses = uses
        self.text_starts: list[int] = []
        self.promised_texts = 0
        # The extent of the cells that hold a value, and their number.
        self.height = 0
        self.width = 0
        self.filled = 0
        # The cell that the parser is in, and whether it holds the number of a shared text.
        self.row = 0
        self.column = 0
        self.is_shared = False
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._element
        self.parser.CharacterDataHandler = self._text

    def _element(self, tag: str, attributes: dict[str, str]) -> None:
        """The tags are c for a cell, v or is for its value, sst for the table of shared texts, and si for one text."""
        tag = tag.rpartition(":")[2]
        if tag == "c":
            self.is_shared = attributes.get("t") == "s"
            self.column += 1
            if place := attributes.get("r"):
                letters = place.rstrip("0123456789")
                self.row = int(place[len(letters) :])
                self.column = _column_number(letters[:8])  # so many letters are already far past any limit
        elif tag in ("v", "is"):  # a cell with only a format takes no room
            self.filled += 1
            if self.row > self.height or self.column > self.width:
                self._grow()
        elif tag == "row":
            self.row = int(attributes.get("r", self.row + 1))
            self.column = 0
        elif tag == "si":
            self.text_starts.append(self.parser.CurrentByteIndex)
        elif tag == "sst":  # calamine reserves this many strings on trust
            self.promised_texts = max(self.promised_texts, int(attributes.get("uniqueCount", 0)))

    def _text(self, text: str) -> None:
        if self.is_shared and text.strip().isdecimal():
            self.uses[int(text)] += 1
            self.is_shared = False

    def _grow(self) -> None:
        self.height = max(self.height, self.row)
        self.width = max(self.width, self.column)
        if self.height * self.width > MAX_SHEET_CELLS:
            raise self.too_large(f"past the limit of {MAX_SHEET_CELLS:,} cells")

    def too_large(self, why: str) -> TableError:
        return TableError(
            f"a sheet reaches row {self.height:,} and column {self.width:,}, {why}. "
            "Delete stray cells far from the table, or save it as CSV."
        )
