import io
import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from core import DyadicDensity
from explorer.cli import main
from explorer.commands import fit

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
def test_fit_draws_a_page_and_counts_the_rows_left_out(columns, capsys, caplog, tmp_path):
    assert main(["fit", "t.csv", "--columns", *columns, "--plot", "p.html"]) == 0
    assert "Left out 1 of 401 rows" in capsys.readouterr().out
    assert "Ensemble estimate" in (tmp_path / "p.html").read_text(encoding="utf-8")
    assert caplog.text == ""


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("fit missing.csv", "missing.csv"),
        ("fit t.csv --columns Age nope", "Choose from"),
        ("fit t.csv --columns Age flat", "'flat' is constant"),
        ("fit t.csv --out t.csv", "overwrite"),
        ("fit t.csv --plot no/such/p.html", "folder that exists"),
        ("fit t.csv --weights nope", "Choose from"),
        ("fit t.csv --columns c --weights age", "no number in 1 of the rows"),
        ("explore missing.csv", "missing.csv"),
        ("explore --port 70000", "65535"),
        ("explore --processes 0", "1 or more"),
        ("explore --host http://", "--host takes a host's name"),
    ],
)
def test_errors_take_one_line(arguments, words, capsys):
    assert main(arguments.split()) == 1
    output = capsys.readouterr()
    errors = [line for line in output.err.splitlines() if not line.endswith("...")]
    assert (output.out, len(errors)) == ("", 1)
    assert words in errors[0]


@pytest.mark.parametrize(("plot", "start"), [("p.html", "<!DOCTYPE html>"), ("p.svg", "<?xml")])
def test_counts_give_the_fit_of_the_repeated_rows(plot, start, capsys, tmp_path):
    values, counts = np.unique(np.random.default_rng(0).poisson(20, 3000), return_counts=True)
    pd.DataFrame({"Times": counts, "v": values}).to_csv("t.csv", index=False)
    assert main(["fit", "t.csv", "--weights", "times", "--json", "--out", "m.json", "--plot", plot]) == 0
    summary = json.loads(capsys.readouterr().out)
    assert summary["columns"] == ["v"]
    assert "'Times' as counts" in summary["notes"][-1]
    expected = DyadicDensity().fit(np.repeat(values, counts)).pdf(values)
    np.testing.assert_allclose(DyadicDensity.load("m.json").pdf(values), expected, rtol=1e-5)
    assert (tmp_path / plot).read_text(encoding="utf-8").startswith(start)


def test_a_port_in_use_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["explore", "--no-show", "--port", str(taken.getsockname()[1])]) == 1
    assert "Try another --port" in capsys.readouterr().err


def test_a_system_that_cannot_fork_says_what_to_do_instead(monkeypatch, capsys):
    monkeypatch.delattr(os, "fork", raising=False)
    assert main(["explore", "--no-show", "--processes", "2"]) == 1
    assert "start several servers" in capsys.readouterr().err


def test_names_that_the_output_cannot_encode_get_stand_ins(monkeypatch, tmp_path):
    (tmp_path / "t.csv").write_text(FRAME[["Age", "c"]].to_csv(index=False, header=["é", "ω"]), encoding="utf-8")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "latin-1", write_through=True))
    assert main(["fit", "t.csv"]) == 0
    assert b"\xe9: " in sys.stdout.buffer.getvalue()
    assert rb"\u03c9: " in sys.stdout.buffer.getvalue()


@pytest.mark.skipif(sys.platform != "linux", reason="needs a pipe, and a folder that even root cannot write in")
@pytest.mark.parametrize("flag", ["--out", "--plot"])
@pytest.mark.parametrize("path", ["/proc/result", "pipe"])
def test_an_output_that_cannot_be_written_is_refused_before_the_work(flag, path, monkeypatch, capsys):
    os.mkfifo("pipe")
    monkeypatch.delattr(fit, "read_table")
    assert main(["fit", "t.csv", flag, path]) == 1
    assert f"Cannot write {path}" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
@pytest.mark.parametrize("unwinding", ["print('cleaned up', flush=True)", "print('cleaned up', flush=True); wait()"])
def test_ctrl_c_waits_for_no_thread_and_prints_no_traceback(unwinding):
    code = f"""
import threading
from explorer import cli
wait = threading.Event().wait
def run(arguments):
    threading.Thread(target=wait).start()
    try:
        print('working', flush=True); wait()
    finally:
        {unwinding}
cli._run = run
cli.main(['fit', 't.csv'])"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    preamble = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"  # as at a terminal
    with subprocess.Popen([sys.executable, "-c", preamble + code], cwd=Path(__file__).parents[2], **pipes) as process:
        for said in ("working\n", "cleaned up\n"):
            assert process.stdout.readline() == said
            process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (130, "")
