"""No rows of numbers are lost to directives, long titles or odd exponents, and a table that does lose them says so."""

import pytest

from core.data.tables import read_table

ROWS = [[k / 4, k * k % 17 + 0.5, -k - 0.25] for k in range(400)]


def lines(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def read(text):
    table = read_table(text.encode(), "t")
    return table.names, table.pick(table.names).values.tolist()


@pytest.mark.parametrize("rows", [ROWS[:3], ROWS])
@pytest.mark.parametrize(
    ("head", "names"),
    [
        (
            '# made by gmx\n@    title "A, B"\n@    xaxis  label "Time (ps)"\n@TYPE xy\n@ view 0.1, 0.1, 0.7, 0.8\n'
            '@ legend length 2\n@ s0 legend "Kinetic En."\n@ s1 legend "Pressure"\n',
            ("Time (ps)", "Kinetic En.", "Pressure"),
        ),
        ('@ title "Two sets"\n@ legend box on\n@ s1 legend "b"\n', ("Column 1", "Column 2", "b")),
        ("#! FIELDS time phi metad.bias\n#! SET min_phi -pi\n#! SET max_phi pi\n", ("time", "phi", "metad.bias")),
    ],
    ids=["xvg", "xvg with few names", "COLVAR"],
)
def test_directives_name_the_columns_even_after_a_restart(head, names, rows):
    assert read(head + lines(rows)) == (names, rows)
    assert read(2 * (head + lines(rows))) == (names, 2 * rows)


def test_handles_are_no_directives():
    assert read("who,x,y\n@ann,1,2\n@title,3,4\n@bo,5,6\n") == (("x", "y"), [[1, 2], [3, 4], [5, 6]])


@pytest.mark.parametrize("separator", [" ", ","])
@pytest.mark.parametrize("tiny", [1, 399])
def test_exponents_without_a_letter(separator, tiny):
    rows = [["0.1234-105", "-1.500+100"]] * tiny + [["0.2500E-01", "0.1000D+01"]] * (400 - tiny)
    assert read(lines(rows, separator))[1] == [[0.1234e-105, -1.5e100]] * tiny + [[0.025, 1]] * (400 - tiny)


def test_a_range_has_no_exponent():
    assert read("dose,x\n0.5-100,1\n2.5-200,2\n")[0] == ("x",)


@pytest.mark.parametrize("title", ["A remark on the run", "Gain,5"])
def test_three_hundred_lines_of_titles(title):
    assert read(f"{title}\n" * 300 + "a,b,c\n" + lines(ROWS, ",")) == (("a", "b", "c"), ROWS)


def test_a_long_list_of_paths_in_comments():
    assert read("# read runs/0/state\n" * 1500 + "a,b,c\n" + lines(ROWS, ",")) == (("a", "b", "c"), ROWS)


def test_a_table_that_leaves_out_most_rows_says_so_or_is_refused():
    top = "a b\n" + lines(row[:2] for row in 2 * ROWS)
    note = read_table((top + lines(3 * ROWS)).encode(), "t").notes[0]
    assert note.startswith("Most of the file was not read")
    assert "has 800 rows, and leaves out 1,200 of numbers, as in line 802" in note
    with pytest.raises(ValueError, match="has 800 rows, and leaves out 8,000 of numbers"):
        read(top + lines(20 * ROWS))
    assert read_table((top + lines(ROWS)).encode(), "t").notes == ()


def test_a_large_second_table_is_counted():
    table = read_table(("p,q,r\n1,2,3\n4,5,6\n\na,b,c\n" + lines(ROWS, ",")).encode(), "t")
    assert "has 2 rows, and leaves out 400 of numbers" in table.notes[0]
