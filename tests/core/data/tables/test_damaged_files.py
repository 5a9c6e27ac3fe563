"""Whatever is done to a file, it gives finite points or one line that names the cause."""

import numpy as np
import pytest

from core.data.tables import read_table
from tests.core.data.tables.test_binary_formats import FILES, SHEET, delta_parquet, rewritten
from tests.core.data.tables.test_delimited_text import SAVED
from tests.core.data.tables.test_exports_of_programs import KINDS, text

TEXTS = [
    *(saved.encode() for saved in SAVED.values()),
    *(text(rows, separator) for rows, _, _ in KINDS.values() for separator in ", "),
    b"town    rain  sun\nLe Mans   68  177\nNice          272\nPau      107  188\nAix       58  280\n",
]
BINARY = [*FILES.values(), delta_parquet(["1.5", "1.25", "7"])]
PIECES = [
    *b'" # , ; : - e 1e999 99999999999 nan \0 \xe9 \xef\xbb\xbf Total 1/2/2024'.split(),
    b"\n",
    b"\n\n",
    b"\t",
    b"  ",
]


def mutated(data, rng):
    """A few bytes overwritten, inserted, removed or repeated, or the end cut off."""
    for _ in range(rng.integers(1, 4)):
        at, length = rng.integers(len(data) + 1), rng.integers(1, 30)
        before, after = data[:at], data[at:]
        piece = PIECES[rng.integers(len(PIECES))]
        edits = [rng.bytes(1) + after[1:], piece + after, piece + after[len(piece) :], after[length:]]
        data = before + [*edits, after[:length] * 3 + after, b""][rng.choice(6, p=[0.35, 0.2, 0.2, 0.1, 0.1, 0.05])]
    return data


DAMAGE = {
    "text": lambda rng: mutated(TEXTS[rng.integers(len(TEXTS))], rng),
    "binary": lambda rng: mutated(BINARY[rng.integers(len(BINARY))], rng),
    "sheet": lambda rng: rewritten(FILES["xlsx"], {SHEET: lambda xml: mutated(xml, rng)}),
}


def check(data):
    message = ""
    try:
        table = read_table(data, "data")
        picked = table.pick(table.default_columns)
    except ValueError as error:
        message = str(error)
    else:
        assert np.isfinite(picked.values).all()
        assert len(picked.values) + picked.left_out == table.rows
    assert len(message.splitlines()) <= 1
    # No library reads text for us, so this would be a fault of our own behind the last resort.
    assert "damaged text" not in message


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("kind", DAMAGE)
def test_damage_gives_finite_points_or_one_line(kind):
    rng = np.random.default_rng(1)
    for _ in range(100):
        check(DAMAGE[kind](rng))


def test_parquet_whose_statistics_contradict_its_schema():
    # In Thrift, column x is made "required" where it was "optional". Asking Arrow about it then aborts the process.
    data = FILES["parquet"].replace(b"\x25\x02\x18\x01x", b"\x25\x00\x18\x01x")
    assert data != FILES["parquet"]
    check(data)
