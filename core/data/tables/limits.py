"""How large a table may be. Each limit is checked before the memory that it guards is taken."""

from core.data.tables.messages import TableError

MAX_UPLOAD_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 2**30
MAX_SHEET_CELLS = 20_000_000
MAX_COLUMNS = 2_000


def check_upload(size: int) -> None:
    if size > MAX_UPLOAD_BYTES:
        raise TableError(
            f"it is larger than the upload limit of {MAX_UPLOAD_BYTES >> 20} MB. "
            "Keep only the columns you need, or open it with `dyadic explore FILE`."
        )


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise TableError(
            f"it unpacks to at least {size >> 20:,} MB, past the limit of {MAX_UNPACKED_BYTES >> 20:,} MB. "
            "Keep only the columns you need, or save it as CSV."
        )


def check_width(columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise TableError(
            f"it has {columns:,} columns, past the limit of {MAX_COLUMNS:,}. "
            "Keep only those you need, or transpose it if each column is an observation."
        )
