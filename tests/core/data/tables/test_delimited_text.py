"""Text tables as people save them read the same as clean ones, or say why not."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from core.data.tables import read_table

CLEAN = "Durée,Wait\n3.6,79\n-1.8,54\n1234.5,74\n0.25,1500\n"
VALUES = [[3.6, 79], [-1.8, 54], [1234.5, 74], [0.25, 1500]]
BODY = CLEAN.partition("\n")[2]


def read(text):
    return read_table(text.encode(), "data.csv")


def column(*cells, separator="\t"):
    """The cells as column v, beside a column of plain integers."""
    return read(f"v{separator}k\n" + "".join(f"{cell}{separator}{7 + i}\n" for i, cell in enumerate(cells)))


def values(table, *names):
    return table.pick(names or table.names).values.squeeze().tolist()


SAVED = {
    "clean": CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "ctrl-z": CLEAN + "\x1a",
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", " "),
    "aligned": "  " + CLEAN.replace(",", " \t  ").replace("\n", " \n   "),
    "padded with tabs": "Durée\tWait\n3.6\t\t79\n-1.8\t\t54\n1234.5\t74\n0.25\t\t1500\n",
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and spaces": CLEAN.replace(",", " ").replace(".", ","),
    "german": "Durée;Wait\n3,6;79\n-1,8;54\n1.234,5;74\n0,25;1.500\n",
    "french": "Durée;Wait\n3,6;79\n−1,8;54\n1\u202f234,5;74\n0,25;1\u00a0500\n",
    "swiss": "Durée;Wait\n3.6;79\n-1.8;54\n1'234.5;74\n0.25;1'500\n",
    "accounts": 'Durée,Wait\n$3.60,79\n($1.80),54\n"$1,234.50",74\n$0.25,"1,500"\n',
    "space before quotes": 'Durée, Wait\n3.6, "79"\n-1.8, "54"\n1234.5, "74"\n0.25, "1,500"\n',
    "units in cells": "Durée,Wait\n3.6 min,79\n-1.8 min,54\n1234.5 min,74\n0.25 min,1500\n",
    "fortran": "Durée Wait\n0.36D+01 79\n-0.18D+01 54\n0.12345D+04 74\n0.25D+00 1500\n",
    "wide digits": CLEAN.replace("3.6,79", "３．６,７９"),
    "tabs and labels": ("Plot,Durée,Wait\n" + "".join(f"Plot 4,{row}\n" for row in BODY.split())).replace(",", "\t"),
    "title": "Geyser log, summer 2024\n\n" + CLEAN,
    "padded title": "Geyser log,\n,\n" + CLEAN,
    "details": "Site,Upper basin\nRate,100\nDate,2024-01-02\n" + CLEAN,
    "comments": "# made by hand\n# 4 rows\n" + CLEAN,
    "savetxt": "# " + CLEAN.replace(",", " "),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "group names": "Geyser,\n" + CLEAN,
    "units row": "Durée,Wait\nmin,min\n" + BODY,
    "blank rows": "\n" + CLEAN.replace("54\n", "54\n\n  \n,\n") + "\n,,,\n",
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators below the header": "Durée,Wait\n" + BODY.replace("\n", ",\n"),
    "stray spaces": " DURE\u0301E ,\u00a0wait\n" + BODY.replace(",", " , "),
    "r row names": '"Durée" "Wait"\n"a, b" 3.6 79\n"c, d" -1.8 54\n"e,f" 1234.5 74\n"g" 0.25 1500\n',
    "r row numbers": "Durée Wait\n1 3.6 79\n2 -1.8 54\n5 1234.5 74\n9 0.25 1500\n",
    "pandas index": ",Durée,Wait\n7,3.6,79\n1,-1.8,54\n5,1234.5,74\n3,0.25,1500\n",
    "row numbers": "case,Durée,Wait\n1,3.6,79\n2,-1.8,54\n3,1234.5,74\n4,0.25,1500\n",
    "constant": "year,Durée,Wait\n" + "".join(f"2024,{line}\n" for line in BODY.split()),
    "remarks": 'Durée,Wait,Remark\n3.6,79,"wet, cold\nand ""dark"""\n-1.8,54\n1234.5,74,a;b\n0.25,1500,5" hail\n',
}


@pytest.mark.parametrize("text", SAVED.values(), ids=SAVED)
def test_reads_the_same_however_saved(text):
    table = read(text)
    picked = table.pick(["durée", " WAIT"])
    assert picked.values.tolist() == VALUES
    assert (table.rows, picked.left_out, picked.message) == (4, 0, "")
    assert table.default_columns == picked.names


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    table = read_table(CLEAN.encode(encoding), "data.txt")
    assert (table.names, values(table)) == (("Durée", "Wait"), VALUES)
    assert bool(table.notes) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("cp1251", "Температура,Давление"),
        ("cp1251", "урожай,дождь"),
        ("cp1252", "Höhe °,Größe µm"),
        ("cp1253", "Βροχή,Σοδειά"),
        ("cp1255", "גשם,יבול"),
        ("cp1256", "مطر,محصول"),
        ("cp932", "気温のデータ,降水量"),
        ("cp932", "雨量,収穫"),
        ("cp949", "강수량,수확"),
        ("cp950", "雨量,產量"),
        ("gbk", "雨量,产量"),
    ],
)
def test_other_scripts(encoding, header):
    table = read_table(f"{header}\n{BODY}".encode(encoding), "data.csv")
    assert (table.names, values(table)) == (tuple(header.split(",")), VALUES)


@pytest.mark.parametrize("above", ["", "Geyser\n", "# a long line of comment\n"])
@pytest.mark.parametrize("separator", ",; \t")
def test_no_header(above, separator):
    table = read(above + BODY.replace(",", separator))
    assert (table.names, values(table)) == (("Column 1", "Column 2"), VALUES)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("0,1\n0.5,1.5\n2.5,3.0\n", ("0", "1")),
        ("0,1\n5,1\n2,3\n", ("Column 1", "Column 2")),
        ("land,2019,2020\nA,5,6\nB,7,9\n", ("2019", "2020")),
        ("time,450,500\n1,5,6\n2,7,9\n", ("time", "450", "500")),
        ("x,x,x (2),\n1,5,6,7\n2,7,9,8\n", ("x", "x (3)", "x (2)", "Column 4")),
        ("Na,K\n1,5\n2,7\n", ("Na", "K")),
        ("Length (min) Wait (min)\n1 5\n2 7\n", ("Length (min)", "Wait (min)")),
        ("Body mass   Brain mass\n1 5\n2 7\n", ("Body mass", "Brain mass")),
        ('"<b>x</b>","=1+\n1"\n1,5\n2,7\n', ("<b>x</b>", "=1+ 1")),
        ("Survey,2024\nname,x\nA,5\nB,7\n", ("x",)),
        ("name,x\nA,<0.1\nB,7\n", ("x",)),
        ("Rows,2\n\nname,x\nA,5\nB,7\n", ("x",)),
    ],
)
def test_names(text, names):
    table = read(text)
    assert table.names == names
    assert table.rows == (3 if names[0] == "Column 1" else 2)


@pytest.mark.parametrize("text", ["x\n3.5\n12\n", "x\n3,5\n12,0\n", "3.5\n12\n", "Body mass\n3.5\n12\n"])
def test_one_column(text):
    assert values(read(text)) == [3.5, 12]


def test_rows_left_out_are_counted_and_explained():
    table = read("x,y,z\nNA,1,1\n1,2,1\n\n2, n/a ,1\nabout 3,4,1\n4,inf,1\n5,1,234,1\n6,7,\n8,9,1\nTotal,23,6\n")
    picked = table.pick(["x", "y"])
    assert picked.values.tolist() == [[1, 2], [6, 7], [8, 9]]
    assert (table.rows, picked.left_out) == (9, 6)
    for part in ("6 of 9", "'x' is missing in 1 row", "'about 3' in line 6", "'inf' in line 7", "line 8", "'Total'"):
        assert part in picked.message


def test_a_short_row_between_spaces_is_not_shifted():
    picked = read("x y z\n1 2 3\n4 6\n7 8 9\n").pick(["x", "y"])
    assert (picked.values.tolist(), picked.left_out) == ([[1, 2], [7, 8]], 1)


def test_another_unit_is_not_mixed_in():
    picked = column("3 kg", "500 g", "4 kg", "700", "5 kg").pick(["v"])
    assert (picked.values.ravel().tolist(), picked.left_out) == ([3, 4, 5], 2)


def test_an_ambiguous_number_blocks_only_its_column_and_the_fix_works():
    table = column("1,234", "12,500", "999")
    assert values(table, "k") == [7, 8, 9]
    with pytest.raises(ValueError, match=r"'1,234' \(line 2\).* 1,2340 .* 1,234\.0"):
        table.pick(["v"])
    assert values(column("1,2340", "12,500", "999"), "v") == [1.234, 12.5, 999]
    assert values(column("1,234.0", *["12,500"] * 20), "v") == [1234] + [12500] * 20


def test_one_typo_does_not_turn_decimals_into_thousands():
    picked = column(*["3.600"] * 20, "2,5").pick(["v"])
    assert (picked.values.ravel().tolist(), picked.left_out) == ([3.6] * 20, 1)
    picked = column("3.600", "0.5", "2,5", "1,250", "1.25", "7.5").pick(["v"])
    assert (picked.values.ravel().tolist(), picked.left_out) == ([3.6, 0.5, 1.25, 7.5], 2)


def test_the_separator_suggests_the_decimal_mark():
    assert values(column("3.600", "1.800", separator=","), "v") == [3.6, 1.8]
    assert values(column("3,600", "1,800", separator=";"), "v") == [3.6, 1.8]


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d.%m.%y", "%m/%d/%y", "%d %b %Y", "%d-%b-%y"),
        *("%B %d, %Y", "%Y-%m", "%Y %b", "%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S.%f", "%m/%d/%Y %I:%M %p"),
        *("%Y-%m-%dT%H:%M:%S+02:00", "%a, %d %b %Y %H:%M:%S -0530"),
    ],
)
def test_dates_agree_with_strptime(form):
    steps = np.random.default_rng(0).uniform(0, 15000, 50)
    cells = [(datetime(1985, 1, 1) + timedelta(days=step)).strftime(form) for step in steps]
    zoned = form.replace("+02:00", "%z").replace("-0530", "%z")
    times = [datetime.strptime(cell, zoned) for cell in cells]
    picked = column(*cells).pick(["v", "k"])
    assert picked.dates == (True, False)
    expected = [time.replace(tzinfo=time.tzinfo or UTC).timestamp() for time in times]
    np.testing.assert_allclose(picked.values[:, 0], expected, rtol=0, atol=1e-5)


@pytest.mark.parametrize(
    "cells", [("01/02/2024", "03/04/2024"), ("13/02/2024", "02/13/2024"), ("24-01-31", "24-02-15")]
)
def test_ambiguous_dates(cells):
    table = column(*cells)
    assert values(table, "k") == [7, 8]
    with pytest.raises(ValueError, match=r"ambiguous.*line.*2024-01-31"):
        table.pick(["v"])


def test_a_date_that_does_not_exist_is_reported():
    assert "'2023-02-29' in line 3" in column("2023-02-28", "2023-02-29", "2024-02-29").pick(["v"]).message


def test_what_comes_after_the_sample_still_counts():
    n = 3000
    assert values(column(*["1,250"] * n, "1,250.5"), "v") == [1250] * n + [1250.5]
    assert values(column(*["12"] * n, "2,5", separator=";"), "v") == [12] * n + [2.5]
    assert values(column(*["NA"] * n, "2.5", "3.5"), "v") == [2.5, 3.5]
    assert values(column(*["02/01/1970"] * n, "13/01/1970"), "v") == [86400] * n + [12 * 86400]
    assert f"'oops' in line {n + 2}" in column(*["1.5"] * n, "oops").pick(["v"]).message
    late = read_table(b"x,y,who\n" + b"1.5,2,a\n" * n + b"3,4,Zo\xeb\n", "late.csv")
    assert late.rows == n + 1
    assert "1252" in late.notes[0]


@pytest.mark.parametrize("before", [2, 3000])
@pytest.mark.parametrize("rows", ['"a,1,2\nb,3,4\nc,5,6\n', '",1,2\n",3,4\nc,5,6\n', '"a,1,2\nb,3,4\nc",5,6\n'])
def test_a_stray_quote_cannot_swallow_rows(before, rows):
    with pytest.raises(ValueError, match=f"quote in line {before + 2}"):
        read("who,x,y\n" + "z,7,8\n" * before + rows)


def test_unquoted_decimal_commas_are_refused():
    with pytest.raises(ValueError, match="2 names, but the rows have 4 fields"):
        read("x,y\n3,6,7,9\n1,8,5,4\n")


def test_suspicious_values_are_kept_and_noted():
    assert "-999" in column("3", "-999", "4").notes[0]
    assert "sum of the others" in column("3", "5", "4", "8", "20").notes[0]


def test_pick():
    table = read("who,X,x,Wait\nA,1,5,2\nB,2,7,9\n")
    assert values(table, "x", "X") == [[5, 1], [7, 2]]
    with pytest.raises(ValueError, match=r"no column 'y'.*'X', 'x', 'Wait'"):
        table.pick(["y"])
    with pytest.raises(ValueError, match="'who' does not hold numbers"):
        table.pick(["who"])
    with pytest.raises(ValueError, match="No row has"):
        read("x,y\n1,\n,2\n").pick(["x", "y"])
    table.pick(["Wait"]).values[:] = 0
    assert (values(table, "wait"), table.nbytes) == ([2, 9], 2 * (3 * 8 + 2))
