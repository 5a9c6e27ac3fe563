"""What the Risk view says, read from its description."""

from tests.explorer.links import content


def test_a_new_sample_renews_the_whole_monte_carlo():
    link = "view=risk&density=bell-1d&n=1000&rival=minimax&seed={}"
    first, second = (content(link.format(seed), "risks").numbers()["The paper's estimator"] for seed in (0, 1))
    assert len({*first, *second}) == 120
