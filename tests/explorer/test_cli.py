import json
import socket

import numpy as np
import pandas as pd
import pytest

from core import DyadicDensity
from explorer.cli import main

FRAME = pd.DataFrame(np.random.default_rng(0).normal(10, 2, (400, 3)), columns=["Age", "Size (m)", "c"]).assign(flat=1)


@pytest.fixture(autouse=True)
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.csv").write_text(FRAME.to_csv(index=False) + "NA,1,2,1\n")


def test_fit_reports_and_saves_the_model(capsys):
    assert main(["fit", "t.csv", "--columns", "size (M)", " age", "--json", "--out", "m.json"]) == 0
    summary, columns = json.loads(capsys.readouterr().out), FRAME[["Size (m)", "Age"]]
    expected = DyadicDensity().fit(columns)
    assert (summary["n"], summary["left_out"], summary["columns"]) == (400, 1, ["Size (m)", "Age"])
    assert summary["bounds"] == expected.bounds_.tolist()
    np.testing.assert_allclose(DyadicDensity.load("m.json").pdf(columns), expected.pdf(columns))


@pytest.mark.parametrize("columns", [["Age"], ["Age", "c"]])
def test_fit_draws_a_page_and_counts_the_rows_left_out(columns, capsys, tmp_path):
    assert main(["fit", "t.csv", "--columns", *columns, "--plot", "p.html"]) == 0
    assert "Left out 1 of 401 rows" in capsys.readouterr().out
    assert "Averaged over shifted grids" in (tmp_path / "p.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("fit missing.csv", "missing.csv"),
        ("fit t.csv --columns Age nope", "Choose from"),
        ("fit t.csv --columns Age flat", "'flat' is constant"),
        ("fit t.csv --out t.csv", "overwrite"),
        ("fit t.csv --plot no/such/p.html", "folder that exists"),
        ("explore missing.csv", "missing.csv"),
        ("explore --port 70000", "65535"),
    ],
)
def test_errors_take_one_line(arguments, words, capsys):
    assert main(arguments.split()) == 1
    output = capsys.readouterr()
    errors = [line for line in output.err.splitlines() if not line.endswith("...")]
    assert (output.out, len(errors)) == ("", 1)
    assert words in errors[0]


def test_a_port_in_use_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["explore", "--no-show", "--port", str(taken.getsockname()[1])]) == 1
    assert "Try another --port" in capsys.readouterr().err
