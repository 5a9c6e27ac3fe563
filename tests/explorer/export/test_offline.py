"""What a saved page says. tests/browser/test_course.py plays one."""

import ast
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import explorer
from explorer.export import file_for
from explorer.recording import wording
from tests.explorer.links import file_of, settings_of, words

ASKING = r"\b(?:[Cc]lick|Choose|Drag over|Lower|Match|Move|Open|[Pp]ress|Raise|Tick|Undo)\b[^.]*"


def shown(s):
    page = file_for(s, "html")[1].decode()
    start = page.index("<body>")
    return page[start : page.index("<script", start)]


@pytest.mark.parametrize(
    "link",
    [
        "view=selection&mode=beat&n=200",
        "view=selection&mode=compare&n=200",
        "view=selection&mode=equal&n=200&J=7",
        "view=penalty&n=100&density=bell-1d",
        "view=pairs",
        "view=risk&data=old-faithful",
        "data=drawn",
        "data=penguins&group=species",
        "view=selection&mode=beat&density=spike-1d&n=500&r1=0&lesson=score&page=2",
    ],
)
def test_it_has_no_control_and_asks_for_none(link):
    markup = shown(settings_of(link))
    assert re.findall("data-gesture|data-setting", markup) == []
    assert re.findall(ASKING, words(markup)) == []


def test_a_users_words_stay_though_they_sound_like_advice():
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(100, 2)), columns=["Open", "Change"])
    assert "Open prices.csv: 100 rows." in shown(settings_of("data=file", file_of(table, "Open prices.csv")))


def test_all_the_advice_that_is_left_out_is_still_given_somewhere():
    files = [file for file in Path(explorer.__file__).parent.rglob("*.py") if file != Path(wording.__file__)]
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
    texts = "\n".join(str(node.value) for node in nodes if isinstance(node, ast.Constant))
    assert [sentence for sentence in wording.ADVICE if sentence not in texts] == []
