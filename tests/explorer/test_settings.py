"""The settings as a link, and back."""

import math
from pathlib import Path

import pytest

import explorer.stages.fitting
from explorer.settings import DEFAULTS, Settings, from_query, to_query


def test_a_link_gives_back_every_setting():
    changes = {"n": 777, "J": 0, "k2": 1e-7, "q": math.inf, "points": False, "x": "a&b=é\n", "pin": "n=100&r1=0"}
    assert from_query(to_query(Settings(**changes))) == (DEFAULTS | changes, [])


@pytest.mark.parametrize(
    "bad", ["n=1e400", "n=150.5", "r1=7", "k1=-1", "scale=nan", "data=/a/b.csv", "dabs=zz", "name=x"]
)
def test_a_bad_value_spoils_no_other(bad):
    values, complaints = from_query(f"seed=3&{bad}&r2=1")
    assert values == DEFAULTS | {"seed": 3, "r2": 1}
    assert len(complaints) == 1
    assert bad.split("=")[0] in complaints[0]


def test_the_manual_lists_every_parameter_of_a_link_and_its_choices():
    manual = (Path(explorer.__file__).parents[1] / "docs" / "links.md").read_text(encoding="utf-8")
    choices = [choice for name in DEFAULTS for choice in getattr(Settings.param[name], "objects", [])]
    assert [word for word in (*DEFAULTS, *choices) if f"`{word}`" not in manual] == []
