"""Long use in one tab."""

from tests.browser.wandering import Wanderer


def test_a_tab_shows_what_a_fresh_one_shows_at_its_link(browser, server):
    start = len(server.log)
    wanderer = Wanderer(browser, server.url, seed=0)
    wanderer.wander(60, between_checks=20)
    wanderer.tab.context.close()
    assert len(wanderer.trail) > 30
    assert "The page failed" not in server.log[start:]
