"""Workbooks, Parquet, npy and compressed files; the limits; and refusals."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from datetime import date, datetime
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

from core.data.tables import MAX_UPLOAD_BYTES, limits, read_table

POINTS = np.random.default_rng(0).normal(size=(40, 2)).round(6)


def saved(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def rewritten(data, changes):
    """The workbook with each named part passed through its function."""

    def write(stream):
        with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as new:
            parts = {name: old.read(name) for name in old.namelist()}
            for name in {**parts, **changes}:
                new.writestr(name, changes.get(name, bytes)(parts.get(name, b"")))

    return saved(write)


def npy(array):
    return saved(lambda stream: np.save(stream, array))


def parquet_of(**columns):
    return saved(lambda stream: parquet.write_table(pa.table(columns), stream))


def delta_parquet(texts, encoding="DELTA_BYTE_ARRAY"):
    table = pa.table({"x": np.arange(len(texts)), "text": texts})
    return saved(lambda s: parquet.write_table(table, s, use_dictionary=False, column_encoding={"text": encoding}))


SHEET = "xl/worksheets/sheet1.xml"
FILES = {
    "csv": pd.DataFrame(POINTS, columns=["x", "y"]).to_csv().encode(),
    "xlsx": xlsx(data=[["x", "y"], *POINTS.tolist()]),
    "parquet": parquet_of(x=POINTS[:, 0], y=POINTS[:, 1]),
    "npy": npy(POINTS),
}
FILES |= {"gz": gzip.compress(FILES["csv"]), "bz2": bz2.compress(FILES["csv"]), "xz": lzma.compress(FILES["npy"])}


@pytest.mark.parametrize("kind", FILES)
def test_the_content_decides_the_format(kind, tmp_path):
    path = tmp_path / "data"
    path.write_bytes(FILES[kind])
    for source, name in ((path, "data"), (FILES[kind], "data.csv"), (FILES[kind], "data.XLSX")):
        table = read_table(source, name)
        np.testing.assert_array_equal(table.pick(table.default_columns).values, POINTS)


def test_a_workbook_as_people_keep_it():
    rows = [
        [None, "Geyser log"],
        [],
        [None, "Who", "When", "Length"],
        [None, "A", date(1970, 1, 2), 1.234],
        [None, "B", datetime(1970, 1, 2, 12), "2,5"],
        [],
        [None, "C", "1970-01-04", 3],
        [None, "D", date(1970, 1, 5), "oops"],
        [None, "Total", None, 6.734],
    ]
    table = read_table(xlsx(Notes=[["Read me"], ["Version", 2]], Empty=[], Data=rows), "log.xlsx")
    picked = table.pick(table.default_columns)
    assert picked.values.tolist() == [[86400, 1.234], [129600, 2.5], [259200, 3]]
    assert (picked.names, picked.dates, picked.left_out) == (("When", "Length"), (True, False), 2)
    assert "'oops' in row 8" in picked.message
    assert "sheet 'Data'" in table.notes[0]


def test_text_shared_between_cells_as_excel_writes_it():
    header = b'<row r="1"><c r="A1" t="s"><v>1</v></c><c r="B1" t="s"><v>0</v></c></row>'
    changes = {
        SHEET: lambda xml: re.sub(b'<row r="1".*?</row>', header, xml),
        "xl/sharedStrings.xml": lambda _: b'<sst uniqueCount="2"><si><t>Wait</t></si><si><t>Length</t></si></sst>',
    }
    assert read_table(rewritten(FILES["xlsx"], changes), "data.xlsx").names == ("Length", "Wait")


def test_rows_stored_out_of_order():
    def backwards(xml):
        rows = re.findall(b"<row .*?</row>", xml)
        return xml.replace(b"".join(rows), b"".join(reversed(rows)))

    table = read_table(rewritten(FILES["xlsx"], {SHEET: backwards}), "data.xlsx")
    np.testing.assert_array_equal(table.pick(["x", "y"]).values, POINTS)


def test_parquet_types():
    table = read_table(
        parquet_of(
            day=[date(1970, 1, 2), date(1970, 1, 3), None],
            time=pa.array([1_500_000_000, 2 * 10**9, None], pa.timestamp("ns", "Asia/Tokyo")),
            price=[Decimal("1.10"), Decimal("2.35"), None],
            written=["1,5", "2,5", None],
            count=pa.array([1, 2**63, None], pa.uint64()),
            label=pa.array(["a", "b", None]).dictionary_encode(),
            nested=[[1], [2, 3], None],
            flag=[True, False, None],
        ),
        "data.parquet",
    )
    picked = table.pick(table.names)
    assert picked.values.tolist() == [[86400, 1.5, 1.1, 1.5, 1], [172800, 2, 2.35, 2.5, 2**63]]
    assert picked.left_out == 1
    assert "'label', 'nested', 'flag'" in table.notes[0]


@pytest.mark.parametrize("encoding", ["DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY", "PLAIN"])
def test_parquet_text_in_any_encoding(encoding):
    table = read_table(delta_parquet(["10.5", "10.25", "7"], encoding), "data.parquet")
    assert table.pick(["x", "text"]).values.tolist() == [[0, 10.5], [1, 10.25], [2, 7]]


def test_parquet_names_that_repeat_or_hold_a_point():
    table = pa.table([[1, 2], [{"b": 0}] * 2, [3, 4], [5, 6]], names=["x", "s", "a.b", "x"])
    read = read_table(saved(lambda stream: parquet.write_table(table, stream)), "data.parquet")
    assert read.pick(["x", "a.b", "x (2)"]).values.tolist() == [[1, 3, 5], [2, 4, 6]]


def test_a_parquet_column_named_like_a_nested_field():
    table = read_table(parquet_of(**{"s": [{"x": 0.5}] * 2, "s.x": [7, 8]}), "data.parquet")
    assert table.pick(["s.x"]).values.tolist() == [[7], [8]]


@pytest.mark.parametrize("dtype", [">f8", "f4", "f2", "i2", "u1", "U4"])
def test_npy_types(dtype):
    table = read_table(npy(np.asfortranarray([[1, 5], [4, 3], [2, 9]]).astype(dtype)), "a.npy")
    assert table.pick(table.names).values.tolist() == [[1, 5], [4, 3], [2, 9]]


def test_npy_records():
    array = np.array([("1970-01-02", 2.5), ("NaT", 1), ("1970-01-03", np.inf)], [("day", "M8[D]"), ("x", "f8")])
    picked = read_table(npy(array), "a.npy").pick(["day", "x"])
    assert (picked.values.tolist(), picked.left_out) == ([[86400, 2.5]], 2)


def test_npy_records_with_a_long_header():
    array = np.rec.fromarrays(np.arange(1800.0).reshape(600, 3), names=[f"channel {j}" for j in range(600)])
    assert read_table(npy(array), "a.npy").pick(["channel 599"]).values.ravel().tolist() == [1797, 1798, 1799]


def header_only(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return saved(lambda stream: np.lib.format.write_array_header_1_0(stream, header))


REFUSED = [
    (b"", "empty"),
    (b"x,y\n", "no rows"),
    (b"who,where\nA,here\nB,there\n", "no column holds"),
    (b'[{"x": 1, "y": 2}]', "JSON"),
    (b"\xd0\xcf\x11\xe0" + bytes(100), r"\.xls"),
    (bytes(range(256)) * 10, "not text"),
    (b"1," * 3000 + b"1\n", "transpose"),
    (npy(np.array([{}, 1], object)), "never unpickled"),
    (npy(POINTS.T), "transposed"),
    (npy(np.zeros((2, 2, 2))), r"shape \(2, 2, 2\)"),
    (header_only((10**12, 2)), "too short"),
    (saved(lambda stream: np.savez(stream, POINTS)), "no xlsx workbook"),
    (FILES["gz"][:-50], "damaged archive"),
    (gzip.compress(FILES["gz"]), "Unpack it"),
    (b"# one\n# two\n", "only comments"),
    (b"," * 999 + b"z\n" + (b"," * 999 + b"1\n") * 9 + b"a\n" * 6000, "fewer than 1000 fields"),
    (FILES["xlsx"][:-50], "damaged xlsx"),
    (FILES["parquet"][:-50], "damaged Parquet"),
]


@pytest.mark.parametrize(("data", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_refusals_name_the_cause(data, cause):
    with pytest.raises(ValueError, match=f"^Cannot read 'data': .*{cause}"):
        read_table(data, "data")


def test_a_path_that_cannot_be_read(tmp_path):
    for path in (tmp_path, tmp_path / "absent.csv"):
        with pytest.raises(ValueError, match="Check the path"):
            read_table(path, path.name)


def test_the_upload_limit_spares_a_path(tmp_path, monkeypatch):
    with pytest.raises(ValueError, match="100 MB"):
        read_table(bytes(MAX_UPLOAD_BYTES + 1), "big.csv")
    monkeypatch.setattr(limits, "MAX_UPLOAD_BYTES", 10)
    (tmp_path / "big.csv").write_bytes(FILES["csv"])
    assert read_table(tmp_path / "big.csv", "big.csv").rows == len(POINTS)


def test_the_unpacked_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**20)
    repeats = b'<row><c t="s"><v>0</v></c></row>' * 200 + b"</sheetData>"
    shared = {
        SHEET: lambda xml: xml.replace(b"</sheetData>", repeats),
        "xl/sharedStrings.xml": lambda _: b"<sst><si><t>" + b"a" * 10_000 + b"</t></si></sst>",
    }
    for data in (
        rewritten(FILES["xlsx"], {SHEET: lambda xml: xml + b" " * 2**20}),
        rewritten(FILES["xlsx"], shared),
        parquet_of(x=np.zeros(200_000)),
        parquet_of(x=np.arange(200), text=["a" * 10_000] * 200),
        delta_parquet(["a" * 10_000] * 200),
        gzip.compress(b"1.5" * 400_000),
        gzip.compress(b"1,2\n" * 100_000),
    ):
        assert len(data) < 20_000
        with pytest.raises(ValueError, match="past the limit of 1 MB"):
            read_table(data, "small")


def test_a_small_file_may_unpack_to_less_than_a_large_one(monkeypatch):
    monkeypatch.setattr(limits, "FREE_UNPACKED_BYTES", 2**20)
    with pytest.raises(ValueError, match="past the limit of 1 MB for a file of its size"):
        read_table(parquet_of(x=np.zeros(200_000)), "small")
    assert read_table(parquet_of(x=np.arange(200_000)), "large").rows == 200_000


def test_a_far_away_cell_is_refused_unless_it_is_only_a_format():
    def with_cell(cell):
        row = b"<row>" + cell + b"</row></sheetData>"
        return rewritten(FILES["xlsx"], {SHEET: lambda xml: xml.replace(b"</sheetData>", row)})

    with pytest.raises(ValueError, match="row 1,048,576 and column 16,384"):
        read_table(with_cell(b'<c r="XFD1048576"><v>1</v></c>'), "far.xlsx")
    with pytest.raises(ValueError, match="row 9,000 and column 702, but is nearly empty"):
        read_table(with_cell(b'<c r="ZZ9000"><v>1</v></c>'), "far.xlsx")
    assert read_table(with_cell(b'<c r="XFD1048576" s="0"/>'), "far.xlsx").rows == len(POINTS)
