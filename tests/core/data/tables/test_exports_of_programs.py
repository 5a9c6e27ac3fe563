"""Tables as instruments, samplers and reports write them: the same rows come out, and the rest is accounted for."""

import csv
import io

import numpy as np
import pytest

from core.data.tables import ragged, read_table
from tests.core.data.tables.test_binary_formats import xlsx

POINTS = np.random.default_rng(3).uniform(10, 90, (12, 2)).round(2).tolist()
NAMES = ["load", "strain"]
TOP, REST = POINTS[:7], POINTS[7:]
LABELLED = [["bar", *NAMES], *([f"b{i}", *point] for i, point in enumerate(POINTS))]
OTHER = [[500 + i, 0.5] for i in range(6)]


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows).encode()


def read(rows, separator=","):
    return read_table(text(rows, separator), "data")


# The rows, how many are counted as left out, and words that must be in the account.
KINDS = {
    "comments everywhere": (
        [["# rig 4"], NAMES, ["# gain:"], ["# 0.5", 0.25], *TOP, ["# paused"], *REST, ["#"], ["# took", 3.5]],
        0,
        "5 comments",
    ),
    "a comment as wide as the header": ([NAMES, ["# checked", "twice"], *POINTS], 0, "1 comment"),
    "rows commented out": ([NAMES, ["#1.5", 2], *TOP, *[["#7.5", 8]] * 20, *REST], 0, "21 comments"),
    "other marks": ([NAMES, *TOP, ["% pause"], ["// go on"], *REST], 0, "2 comments"),
    "a quote in a comment": ([["# bar", '"long'], NAMES, *TOP, ["# bar", '"short'], *REST], 0, "1 comment"),
    "a header in a comment": ([["# rig 4"], ["#load", "strain"], ["#kN", "%"], ["# ready"], *POINTS], 0, "comment"),
    "a comment among labels": ([*LABELLED[:4], ["# b9", 1, 2], *LABELLED[4:]], 0, "1 comment"),
    "units and processing": (
        [
            ["TOA5", "Rig", "CR6", 17, "OS9", "Fast"],
            ["TIMESTAMP", *NAMES],
            ["TS", "kips", "microstrain"],
            ["-", "Max", "Max"],
            *([f"2024-05-{i + 1:02}", *point] for i, point in enumerate(POINTS)),
        ],
        0,
        "kips",
    ),
    "formats": ([NAMES, ["12n", "8n"], *POINTS], 0, "12n 8n"),
    "types below units": ([NAMES, ["kN", "mm"], ["float32", "float64"], *POINTS], 0, "float32"),
    "a rule": ([NAMES, ["------", "-------"], *POINTS], 0, "------"),
    "a repeated header": ([NAMES, *TOP, NAMES, *REST[:2], [], NAMES, *REST[2:]], 0, "2 repeated headers"),
    "a second table": ([NAMES, *POINTS, [], ["cost", "share"], *OTHER], 0, "'cost share'"),
    "a longer second table": ([NAMES, *POINTS, [], ["cost", "share"], *OTHER * 9], 0, "'cost share'"),
    "a wider second table with a title": (
        [NAMES, *POINTS, [], [], ["Prices"], ["cost", "share", "tax"], *([*row, 1] for row in OTHER)],
        0,
        "second",
    ),
    "a footer": (
        [*LABELLED, [], ["Mean", 50, 51], ["S.D.", 5, 6], ["Kurtosis", 3, 3], ["Max:", 89, 88], ["n", 12, 12]],
        5,
        "'Kurtosis'",
    ),
    "details below": ([NAMES, *POINTS, [], ["Records", 12], ["Seconds", 3.5]], 2, "'Records'"),
    "a remark below": ([NAMES, *POINTS, ["Operator:", 7]], 1, "'Operator:'"),
    "a footer and a source": ([*LABELLED, ["Min", 11, 12], ["Max", 89, 88], ["Ours"]], 3, "'Min'"),
    "a footer and a second table": ([*LABELLED, ["Total", 600, 610], [], ["k", "u", "v"], ["a", 1, 2]], 1, "second"),
    "a bad row is no second table": ([NAMES, *TOP, ["probe", "loose"], *REST], 1, "'probe loose'"),
    "a group's title is no second table": ([NAMES, *TOP, [], ["Afternoon"], *REST], 1, "1 blank row"),
}


@pytest.mark.parametrize("separator", [",", "\t", " ", "xlsx"])
@pytest.mark.parametrize("kind", KINDS)
def test_only_the_table_is_read(kind, separator):
    rows, left_out, words = KINDS[kind]
    table = read_table(xlsx(data=rows), "data") if separator == "xlsx" else read(rows, separator)
    picked = table.pick(NAMES)
    assert (picked.values.tolist(), picked.left_out) == (POINTS, left_out)
    assert picked.names == tuple(NAMES)
    assert words in " ".join([*table.notes, picked.message])


def test_comments_of_any_length_and_at_the_end_of_a_line():
    many = [["# 0.25", 0.5]] * 400
    assert read([*many, NAMES, *many, *POINTS]).pick(NAMES).values.tolist() == POINTS
    for separator in ", ":
        table = read([NAMES, *TOP, [1, "2 # cracked, a little"], *REST], separator)
        assert table.pick(NAMES).values.tolist() == [*TOP, [1, 2], *REST]
        assert "comment" in table.notes[0]


@pytest.mark.parametrize("labels", [["#f00", "#0f0", "#00f"], ["Ann", "#1 fan", "Max"], ["#N/A", "Average", "Average"]])
def test_labels_that_only_look_like_comments_or_summaries_stay(labels):
    table = read([["#", *NAMES], *([label, *point] for label, point in zip(labels, POINTS, strict=False))])
    assert table.pick(NAMES).values.tolist() == POINTS[:3]


def test_a_second_table_that_is_wider_and_longer():
    table = read([NAMES, *POINTS, [], ["cost", "share", "tax"], *[[500, 0.5, 1]] * 40])
    assert table.pick(NAMES).values.tolist() == POINTS


def test_a_block_of_details_is_not_the_table():
    table = read([["lat", "lon"], [48.5, 2.25], [], NAMES, *POINTS])
    assert table.pick(NAMES).values.tolist() == POINTS


@pytest.mark.parametrize("align", "<>")
@pytest.mark.parametrize("share", [0.1, 0.7])
def test_aligned_columns_with_blank_cells(align, share):
    rng = np.random.default_rng(0)
    values = rng.uniform(1, 200, (400, 3)).round(1)
    values[rng.random((400, 3)) < [0.1, share, 0.1]] = np.nan
    towns = rng.choice(["Orléans", "Le Puy", "Aix en Pce", "Pau"], 400)
    rows = [["town", "rain", "snow", "sun"], *([town, *row] for town, row in zip(towns, values.tolist(), strict=True))]
    lines = ["".join(f"{cell!s:{align}12}" for cell in row).replace("nan", "   ").rstrip() for row in rows]
    table = read_table("\n".join(["Weather in 3 regions", *lines]).encode(), "data")
    for name, column in zip(table.names, values.T, strict=True):
        np.testing.assert_array_equal(table.pick([name]).values.ravel(), column[~np.isnan(column)])


def test_flags_are_dropped_and_noted():
    cells = ["4.5 p", "3.25 ep", ":", "7.5 p", ": c", "8.5*", "1.5", "2.5 (e)"]
    table = read([["geo", "rate", "year"], *(["FR", cell, "5 b"] for cell in cells)], "\t")
    picked = table.pick(["rate"])
    assert picked.values.ravel().tolist() == [4.5, 3.25, 7.5, 8.5, 1.5, 2.5]
    assert "missing in 2 rows" in picked.message
    assert "flag after 5 values of 'rate'" in " ".join(table.notes)
    assert read([["wait"], ["3 s"], ["4 s"], ["2 d"]]).pick(["wait"]).values.ravel().tolist() == [3, 4]


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        ([2.5, 99, 3.5, 99, 1], ["99"]),
        ([10, 350, 999, 180, -99.9], ["-99.9", "999"]),
        ([1000, 1020, 9999.9, 999], ["9999.9"]),
        ([60, 75, 99, 92, 99], []),
        ([-1500, -999, 300], []),
    ],
)
def test_codes_for_no_reading_are_noted_only_far_from_the_rest(values, codes):
    assert [note.split()[2] for note in read([["v"], *zip(values)]).notes] == codes


@pytest.mark.parametrize(
    ("names", "weights", "weigh"),
    [
        (["weight", *NAMES], [1, 3, 1, 1, 2, 1] * 2, True),
        (["w", *NAMES], [0.05, 0.1, 0.1] * 4, True),
        (["Sample weight", *NAMES], [71.5, 64.5, 80] * 4, True),
        (["weight", "load", "logL"], [0.3, 2.5, 7] * 4, True),
        (["weight", *NAMES], [71, 64, 80] * 4, False),
    ],
)
def test_weights_are_no_default_axis(names, weights, weigh):
    table = read([names, *([weight, *point] for weight, point in zip(weights, POINTS, strict=True))])
    assert (names[0] in table.default_columns) != weigh
    assert ("--weights" in " ".join(table.notes)) == weigh
    assert table.default_columns_besides(names[0].upper())[0] == names[1]


@pytest.mark.parametrize("seed", range(5))
def test_ragged_text_splits_as_the_csv_module_does(seed, monkeypatch):
    monkeypatch.setattr(ragged, "_BLOCK_BYTES", 100)
    rng = np.random.default_rng(seed)
    texts = ["a", '"b,c"', ' "d,""e"","', '5" f', '"g\nh"', '""', '""""', "", 'i""', '"j"k"']
    rows = [[rng.choice(texts), x, rng.choice(texts), f'"{x}"', ""][: rng.integers(2, 6)] for x in range(100, 500)]
    data = text([["s", "x", "t", "y"], *[["a", 1, "b", 2]] * 300, *rows])
    expected = list(csv.reader(io.StringIO(data.decode()), skipinitialspace=True))[1:]
    table = read_table(data, "data")
    for name, j in (("x", 1), ("y", 3)):
        assert table.pick([name]).values.ravel().tolist() == [float(row[j]) for row in expected if len(row) > j]
