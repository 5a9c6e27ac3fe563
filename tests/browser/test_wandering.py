"""Long use in one tab."""

import pytest

from tests.browser.wandering import Wanderer


@pytest.mark.parametrize(("home", "actions"), [(None, 60), ("survey.csv", 40)])
def test_a_tab_shows_what_a_fresh_one_shows_at_its_link(browser, server, home, actions):
    start = len(server.log)
    wanderer = Wanderer(browser, server.url, seed=0, home=home)
    wanderer.wander(actions, between_checks=20)
    wanderer.tab.context.close()
    assert len(wanderer.trail) > actions / 2
    assert "The page failed" not in server.log[start:]
