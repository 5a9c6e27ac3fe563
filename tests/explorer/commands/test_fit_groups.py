"""`dyadic fit` with groups and with log-weights."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

from core import DyadicDensity
from core.data.tables import read_table
from explorer.cli import main
from explorer.export import save_view
from tests.explorer.tables import ODD_LABELS, odd_groups, posterior, texts_in, two_groups

FRAME = two_groups(300)


@pytest.fixture
def fit(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def fit(frame, arguments):
        """The summary, or else the error."""
        frame.to_csv("t.csv", index=False)
        status = main(["fit", "t.csv", "--json", *arguments.split()])
        output = capsys.readouterr()
        return output.err if status else json.loads(output.out)

    return fit


@pytest.mark.parametrize(
    ("arguments", "link"),
    [
        ("", ""),
        ("--alone", "points=0"),
        ("--columns c --bounds -3 auto", "x=c&single=1&xlow=-3"),
        ("--columns b c a --weights w --levels 68% --title Mine", "x=b&y=c&weights=w&levels=68&title=Mine"),
    ],
)
def test_the_figure_is_the_pages(fit, arguments, link):
    fit(FRAME.assign(w=np.linspace(1, 2, 300)), f"--group SIDE --plot ours.svg {arguments}")
    save_view("page.svg", f"data=file&group=side&{link}", read_table(Path("t.csv"), "t.csv"))
    assert Path("ours.svg").read_bytes() == Path("page.svg").read_bytes()


def test_limits_may_pass_the_frame(fit):
    fit(FRAME, "--group side --plot f.svg --limits -20 20")
    assert texts_in(Path("f.svg").read_bytes()) >= {"−20", "20"}


def test_the_plot_can_be_a_page(fit):
    fit(FRAME, "--group side --plot f.html")
    assert "Ensemble estimates by side" in Path("f.html").read_text(encoding="utf-8")


def test_each_group_gets_the_model_of_its_rows(fit):
    summary = fit(FRAME, "--group side --out m.json")
    found = [(group["label"], group["n"], group["model"]) for group in summary["groups"]]
    assert found == [("left", 100, "m-left.json"), ("right", 200, "m-right.json")]
    rows = FRAME.loc[FRAME["side"] == "left", ["a", "b"]]
    np.testing.assert_allclose(DyadicDensity.load("m-left.json").pdf(rows), DyadicDensity().fit(rows).pdf(rows))


@pytest.mark.parametrize("labels", [ODD_LABELS, ["a/b", "a?b", "A_B"], ["ω" * 150, "ω" * 151]])
def test_no_label_leads_out_of_the_folder_or_to_anothers_file(fit, labels, tmp_path):
    summary = fit(odd_groups().assign(kind=np.resize(labels, 200)), "--columns =x --group kind --out m.json")
    files = {group["model"] for group in summary["groups"]}
    assert {path.name for path in tmp_path.iterdir()} == {"t.csv", *files}
    assert len({file.lower() for file in files}) == len(labels)


def test_a_groups_model_does_not_overwrite_the_figure(fit):
    assert "overwrite" in fit(FRAME, "--group side --out m.svg --plot m-left.svg")


def test_too_many_groups_and_too_small_a_one_get_notes(fit):
    frame = FRAME.assign(side=["few"] * 3 + list("abcdefghi") * 33)
    summary = fit(frame, "--columns a --group side --plot f.svg")
    assert [group["label"] for group in summary["groups"]] == list("abcdefghi")
    assert "“few” has no density" in summary["notes"][-2]
    assert "only the 8 largest are drawn" in summary["notes"][-1]


@pytest.mark.parametrize(
    ("frame", "group", "words"), [(FRAME, "nope", "Choose from"), (FRAME[:12], "side", "No group of “side”")]
)
def test_groups_that_cannot_be_fitted_are_an_error(fit, frame, group, words):
    assert words in fit(frame, f"--group {group}")


def test_log_weights_are_ignored_aloud_or_used(fit):
    assert "'log_weight' looks like the rows' weights" in fit(posterior(300), "")["notes"][-1]
    summary = fit(posterior(), "--columns mu --weights log_weight --out m.json")
    assert summary["notes"] == ["Took 'log_weight' as the natural logarithms of importance weights."]
    places = np.linspace(-3, 5, 33)
    np.testing.assert_allclose(DyadicDensity.load("m.json").grid(places), norm(1).pdf(places), atol=0.03)
