"""How large a table may be. Each limit is checked before the memory that it guards is taken."""

from core.data.tables.messages import TableError

# These keep the work on one table within a few gigabytes, which a laptop has. A sheet is held as Python objects.
MAX_UPLOAD_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 2**30
MAX_SHEET_CELLS = 20_000_000
MAX_COLUMNS = 2_000  # each column costs Python's time, and a wider table has usually been transposed
# A small file must not cost what a large one does. Measured data packs to a third or a tenth, seldom further.
MAX_PACKING = 100
# Any file may take this much, however small it is. An absent cell is one that the table has and the file does not.
FREE_UNPACKED_BYTES = 2**27
FREE_ABSENT_CELLS = 5_000_000
VALUE_BYTES = 8  # every value ends up as a float, however briefly it is written


def check_upload(size: int) -> None:
    if size > MAX_UPLOAD_BYTES:
        raise TableError(
            f"it is larger than the upload limit of {MAX_UPLOAD_BYTES >> 20} MB. "
            "Keep only the columns you need, or open it with `dyadic explore FILE`."
        )


def check_unpacked(size: int, packed: int) -> None:
    """Refuse a file of `packed` bytes that would take `size` bytes in memory, if that is too much."""
    limit = min(MAX_UNPACKED_BYTES, max(FREE_UNPACKED_BYTES, MAX_PACKING * packed))
    if size > limit:
        raise TableError(
            f"it unpacks to at least {size >> 20:,} MB, past the limit of {limit >> 20:,} MB "
            "for a file of its size. Keep only the rows and columns you need, or save it as plain CSV."
        )


def check_width(columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise TableError(
            f"it has more columns than the limit of {MAX_COLUMNS:,}. "
            "Keep only those you need, or transpose it if each column is an observation."
        )
