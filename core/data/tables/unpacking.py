"""A file compressed with gzip, bzip2 or xz, to the file inside it."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from typing import Any

from core.data.tables.limits import VALUE_BYTES, check_unpacked
from core.data.tables.messages import TableError, quoted

_OPENERS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}


def unpack(data: bytes) -> bytes:
    """The contents of a compressed file, or any other file as it is."""
    opener = next((opener for start, opener in _OPENERS.items() if re.match(start, data)), None)
    if opener is None:
        return data
    try:
        with opener(io.BytesIO(data)) as stream:
            # A first pass keeps nothing, so that a file past the limit never fills the memory.
            size = 0
            cells = 0
            while block := stream.read(2**20):
                size += len(block)
                cells += len(block) - len(block.translate(None, b"\n,;|\t"))  # each of these bytes ends a cell
                check_unpacked(max(size, VALUE_BYTES * cells), len(data))
            stream.seek(0)
            return stream.read(size)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise TableError(f"it is a damaged archive ({quoted(str(error), 100)}). Copy or compress it again.") from None
