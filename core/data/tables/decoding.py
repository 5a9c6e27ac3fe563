"""Text in any common encoding, to UTF-8 with plain line ends."""

import codecs
import re
from itertools import islice

import pyarrow as pa

from core.data.tables.code_pages import likeliest_page
from core.data.tables.messages import TableError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
_SAMPLE_BYTES = 4096  # so many at the start show whether a file is text at all, and whether it is UTF-16
_SAMPLE_WORDS = 2000  # so many words that are not ASCII are plenty to tell their encoding
_CONTROL_BYTE = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_WORD_BEYOND_ASCII = re.compile(rb"[a-zA-Z]?[\x80-\xff][\x40-\xff]{0,80}")
# Bytes in another encoding may be valid UTF-8 by chance, but then seldom give letters of these living scripts.
_LETTER_IN_USE = re.compile("[\xa0-ſΑ-џא-ي\u0900-힣]")
# Python's "surrogateescape" turns each byte that is no UTF-8 into one of these characters.
_STRAY_BYTES = {chr(0xDC00 + byte): bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def decode(data: bytes) -> tuple[bytes, list[str]]:
    """The text as UTF-8, and a note if its encoding had to be guessed."""
    notes = []
    if wide := _wide_encoding(data):
        data = data.decode(wide, "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    if b"\xef" in data:  # files that were joined keep their marks
        data = data.replace(b"\n" + codecs.BOM_UTF8, b"\n")
    start = data[:_SAMPLE_BYTES]
    if len(_CONTROL_BYTE.findall(start)) > 1 + len(start) // 100:  # a tenth of random bytes are such
        raise TableError("it is not text, xlsx, Parquet or npy, or it is damaged. Save the table as CSV or xlsx.")
    if not _is_utf8(data):
        text, encoding = _guess(data)
        data = text.encode()
        notes.append(f"Read as {encoding}; if names look wrong, save the file as UTF-8.")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # Old programs pad fields with NUL and end the file with Ctrl-Z.
    return data.replace(b"\0", b" ").removesuffix(b"\x1a"), notes


def _wide_encoding(data: bytes) -> str:
    """The name of the encoding if it is UTF-16 or UTF-32, and else ""."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows in the zero that is half of each digit.
    even = data[0:_SAMPLE_BYTES:2]
    odd = data[1:_SAMPLE_BYTES:2]
    for zeros, others, encoding in ((odd, even, "UTF-16-LE"), (even, odd, "UTF-16-BE")):
        if 2 * zeros.count(0) > len(zeros) > 10 * others.count(0):
            return encoding
    return ""


def _is_utf8(data: bytes) -> bool:
    try:
        offsets = pa.array([0, len(data)], pa.int64()).buffers()[1]
        pa.LargeStringArray.from_buffers(1, offsets, pa.py_buffer(data)).validate(full=True)  # no copy, unlike decode
    except pa.ArrowInvalid:
        return False
    return True


def _guess(data: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding, judged from the words that are not ASCII wherever they stand."""
    words = islice(_WORD_BEYOND_ASCII.finditer(data), _SAMPLE_WORDS)
    sample = b" ".join(word[0] for word in words)
    as_utf8 = sample.decode(errors="replace")
    is_mostly_utf8 = len(_LETTER_IN_USE.findall(as_utf8)) >= as_utf8.count("\ufffd")
    if is_mostly_utf8:
        text = re.sub("[\udc80-\udcff]", lambda byte: _STRAY_BYTES[byte[0]], data.decode(errors="surrogateescape"))
        return text, "UTF-8 with stray Windows-1252 bytes"
    page = likeliest_page(sample)
    return data.decode(page, "replace"), "Windows-1252" if page == "cp1252" else f"code page {page}"
