"""The steps in their order. Recognises the format, and turns whatever goes wrong into one line that says what to do."""

from pathlib import Path

from core.data.tables.limits import check_upload
from core.data.tables.messages import TableError, quoted
from core.data.tables.table import Table
from core.data.tables.unpacking import unpack

# The first bytes decide the format. The name serves only to explain a failure.
_BY_CONTENT = {b"PK\x03\x04": "xlsx", b"PAR1": "Parquet", b"\x93NUMPY": "npy"}
_BY_NAME = {".xlsx": "xlsx", ".xlsm": "xlsx", ".parquet": "Parquet", ".npy": "npy"}
_REFUSED = {
    (b"\xd0\xcf\x11\xe0",): "an old (.xls) or password-protected workbook. Save it as plain xlsx or CSV",
    (b"\x1f\x8b", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf"): "compressed. Unpack it first",
    (b"%PDF", b"\x89PNG", b"\xff\xd8\xff"): "a document or a picture. Save the numbers as CSV or xlsx",
    (b"\x80\x04\x95", b"\x80\x05\x95"): "a pickle, which is never loaded. Save the table as CSV or Parquet",
    (b"<!DOCTYPE", b"<!doctype", b"<html", b"<table", b"<?xml"): "HTML or XML. Save the table as CSV or xlsx",
    (b'{"', b"{\n", b"{\r", b"[{", b"[[", b"[\n", b"[\r"): "JSON. Save the table as CSV",
}


def read_table(source: bytes | Path, name: str) -> Table:
    """Read the table in a file: text such as CSV, xlsx, Parquet or npy, which may be compressed.

    Parameters
    ----------
    source : bytes or Path
        The contents of the file, or its path. Contents are taken for an upload, and may have at most 100 MB.
    name : str
        What messages call the file.

    Returns
    -------
    Table
        The columns, with notes on whatever was skipped or assumed.

    Raises
    ------
    ValueError
        For every failure, with one line that names the cause and says what to do.

    Examples
    --------
    >>> table = read_table(b"Geyser log\\n\\nLength;Wait\\n3,6;79\\n1,8;54\\nn/a;74\\n", "log.csv")
    >>> picked = table.pick(["length", "wait"])
    >>> picked.values.tolist()
    [[3.6, 79.0], [1.8, 54.0]]
    >>> picked.message
    "Left out 1 of 3 rows: 'Length' is missing in 1 row."
    """
    try:
        return _read(unpack(_contents(source)), name)
    except TableError as error:
        cause = str(error)
    except MemoryError:
        cause = "there is not enough memory. Keep only the columns you need."
    # Raised out here, so that no traceback keeps the file's contents alive.
    raise ValueError(f"Cannot read {quoted(name)}: {cause}")


def table_of(data: object, name: str) -> Table:
    """Make a table of data in memory. Its columns of text are read as those of a file are.

    Parameters
    ----------
    data : data frame, dict of columns, or array-like of shape (n, d) or (n,)
        One row for each observation. A frame may be one of pandas, polars, pyarrow or astropy.
    name : str
        What messages call the data.

    Returns
    -------
    Table
        The columns, with notes on whatever was skipped or assumed.

    Examples
    --------
    >>> table_of([[1.5, 7], [2.5, 9], [0.5, 8]], "Your data").names
    ('Column 1', 'Column 2')
    """
    from core.data.tables.assembly import make_table
    from core.data.tables.in_memory import read_memory

    try:
        return make_table(read_memory(data), name)
    except TableError as error:
        raise ValueError(f"Cannot read {quoted(name)}: {error}") from None


def _contents(source: bytes | Path) -> bytes:
    if not isinstance(source, Path):
        check_upload(len(source))
        return bytes(source)
    try:
        return source.read_bytes()
    except (OSError, ValueError) as error:
        raise TableError(f"{getattr(error, 'strerror', None) or error}. Check the path and its permissions.") from None


def _read(data: bytes, name: str) -> Table:
    for starts, refusal in _REFUSED.items():
        if data.startswith(starts):
            raise TableError(f"it is {refusal}.")
    kind = next((kind for start, kind in _BY_CONTENT.items() if data.startswith(start)), "text")
    if kind == "Parquet" and b"\0" not in data[:4096]:  # a text whose first column is called PAR1
        kind = "text"
    try:
        return _read_as(kind, data, name)
    except TableError as error:
        named = _BY_NAME.get(Path(name).suffix.lower())
        if kind == "text" and named and data:
            raise TableError(f"it is not {named} as its name says, and taken as text {error}") from None
        raise
    except (MemoryError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise TableError(f"it is damaged {kind} ({quoted(str(error), 100)}). Save or export it again.") from None


def _read_as(kind: str, data: bytes, name: str) -> Table:
    # Imported here, so that a start without a file does not wait for Arrow.
    from core.data.tables.assembly import make_table
    from core.data.tables.delimited import read_delimited
    from core.data.tables.npy_file import read_npy
    from core.data.tables.parquet_file import read_parquet

    if kind == "xlsx":
        from core.data.tables.workbook import read_workbook

        return read_workbook(data, name)
    readers = {"text": read_delimited, "Parquet": read_parquet, "npy": read_npy}
    return make_table(readers[kind](data), name)
