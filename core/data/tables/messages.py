"""The error that readers raise, and the wording that keeps a message short and on one line."""

import re
from collections.abc import Sequence

# A message shows so many bad cells or rows, and offers so many names to choose from, before it grows too long to read.
EXAMPLES_SHOWN = 3
CHOICES_SHOWN = 40


class TableError(ValueError):
    """A failure whose message already names the cause and the fix, unlike a library's own."""


def one_line(text: str) -> str:
    """`text` without control or zero-width characters, and with single spaces."""
    visible = re.sub("[\ufeff\u200b\ud800-\udfff]", "", text)
    return " ".join(re.sub("[\x00-\x1f\x7f-\x9f]", " ", visible).split())


def quoted(text: str, longest: int = 60) -> str:
    """The user's text in quotes, on one line, and cut short if it is longer than `longest`."""
    short = one_line(text[: 4 * longest])  # a cell may be megabytes long, so only its start is tidied
    return f"'{short}'" if len(short) <= longest else f"'{short[: longest - 1]}…'"


def listed(texts: Sequence[str], most: int = 8) -> str:
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(quoted(text) for text in texts[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
