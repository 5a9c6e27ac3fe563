"""Which bytes of a text lie within quotes, by the rules of CSV, found for all its quotes at once."""

import numpy as np
from numpy.typing import NDArray

from core.arrays import Ints, Mask

NEWLINE = ord("\n")
SPACE = ord(" ")
_QUOTE = ord('"')
_HASH = ord("#")


def unquote(block: NDArray[np.uint8], separator: int) -> Mask:
    """Mark the bytes of quoted text. The quotes around it count as part of it, and are overwritten with spaces.

    >>> block = np.frombuffer(b'"a,b",5" nail', np.uint8).copy()
    >>> int(unquote(block, ord(",")).sum()), block.tobytes()
    (5, b' a,b ,5" nail')
    """
    is_quote = block == _QUOTE
    if not is_quote.any():
        return is_quote
    # Quotes are taken in runs. An even run changes nothing, since a quote within quotes is written twice.
    starts, stops = np.flatnonzero(np.diff(is_quote, prepend=False, append=False)).reshape(-1, 2).T
    is_odd = (stops - starts) % 2 == 1
    starts_field = _start_a_field(block, starts, separator)

    # An odd run at the start of a field opens quoted text or closes it. Any other odd run can only close it.
    toggles = (is_odd & starts_field).cumsum()
    toggles_when_last_closed = np.maximum.accumulate(np.where(is_odd & ~starts_field, toggles, 0))
    is_open_after = (toggles - toggles_when_last_closed) % 2 == 1
    is_open_before = np.append(False, is_open_after[:-1])

    opening = starts[starts_field & ~is_open_before]
    closing = stops[(starts_field | is_open_before) & ~is_open_after] - 1
    block[opening] = SPACE
    block[closing] = SPACE
    changes = np.zeros(len(block) + 1, bool)
    changes[opening] = True
    changes[closing + 1] = True
    return np.logical_xor.accumulate(changes[:-1])


def _start_a_field(block: NDArray[np.uint8], quotes: Ints, separator: int) -> Mask:
    """Which of the quotes stand first in a field, spaces apart, on a line that is no comment."""
    previous = np.append(np.uint8(NEWLINE), block)  # previous[i] is the byte before block[i]
    not_padding = np.flatnonzero((previous != SPACE) | (previous == separator))
    before = previous[_last_up_to(not_padding, quotes)]
    line_start = _last_up_to(np.flatnonzero(previous == NEWLINE), quotes)
    is_comment = (block[line_start] == _HASH) & (block.take(line_start + 1, mode="clip") == SPACE)
    return ((before == separator) | (before == NEWLINE)) & ~is_comment


def _last_up_to(positions: Ints, limits: Ints) -> Ints:
    """For each limit, the last of the increasing positions that does not pass it."""
    return positions[np.searchsorted(positions, limits, "right") - 1]
