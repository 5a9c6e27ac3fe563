"""What one written cell holds, for the decisions that are made from a sample."""

import re
import unicodedata

from core.data.tables.dates import is_date
from core.data.tables.numerals import FLAG, FLAG_LETTERS, unit_of

_WORDS = r"na n/a n.a. n.a <na> nan -nan nat null none nil missing unknown \N nd n.d. k.a. - -- --- – — . .. ... … ? *"
_SPREADSHEET_ERRORS = "#N/A #NV #DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL!"
_WITHHELD = [":", *(f": {flag}" for flag in FLAG_LETTERS)]  # as Eurostat writes a value that it does not publish
MISSING_SPELLINGS = frozenset(["", *_WORDS.lower().split(), *_SPREADSHEET_ERRORS.lower().split(), *_WITHHELD])
# What an instrument or a laboratory writes where it has no exact value. Such text is data, and never a name.
NO_READING = re.compile(r"([<>≤≥~≈]|about|approx\.?|ca\.?) ?-?[0-9][0-9.,]*|err|trace|bdl", re.IGNORECASE)

# A row that starts like the first of these is surely a comment. One like the second may be data, labelled #12 or @ann.
COMMENT = re.compile(r"^\s*(?:#(?:[\s#!]|$)|//|@\s)")
MAYBE_COMMENT = re.compile(r"^\s*(?:[#%@]|//)")
STARTS_WITH_NUMBER = re.compile(r"^\s*[+-]?\.?[0-9]")
_BARE = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|inf|infinity)", re.IGNORECASE)
LONGEST_VALUE = 400  # characters; the largest float has 309 digits

MISSING = "missing"
TEXT = "text"
DATE = "date"
NUMBER = "number"


def kind_of(cell: str) -> str:
    """One of the four kinds for a trimmed cell, with the unit after NUMBER if there is one.

    >>> [kind_of(cell) for cell in ["n/a", "Oslo", "2024-01-31", "1,5", "4 kg"]]
    ['missing', 'text', 'date', 'number', 'numberkg']
    """
    if len(cell) > LONGEST_VALUE:
        return TEXT
    if cell.lower() in MISSING_SPELLINGS:
        return MISSING
    if _BARE.fullmatch(cell):
        return NUMBER
    cell = cell if cell.isascii() else unicodedata.normalize("NFKC", cell)
    unit = unit_of(FLAG.sub(r"\1", cell))
    if unit != "" and is_date(cell):  # 1960 Jan is no number with a unit
        return DATE
    return TEXT if unit is None else NUMBER + unit


def is_value(cell: str) -> bool:
    """Whether the cell holds a number or a date."""
    return kind_of(cell) not in (MISSING, TEXT)
