"""Weights, groups and pairs, as a user reaches them."""

from core.data.tables import read_table
from explorer.export import save_view
from tests.explorer.tables import ODD_LABELS, odd_groups, posterior

POSTERIOR = posterior(300).assign(kind=odd_groups(300)["@kind"])


def test_from_an_upload_through_the_pairs_to_a_figure(open_tab, tmp_path):
    (path := tmp_path / "mine.csv").write_text(POSTERIOR.to_csv(index=False))
    tab = open_tab("data=file&marks=0")
    tab.upload(path.read_bytes())
    tab.says("The weights are being ignored")
    tab.choose("Weights", "log_weight")
    tab.says("weighted by “log_weight”")
    tab.choose("Groups", "kind")
    tab.done().press("Pairs")
    assert tab.messages() == []
    tab.fits()

    tab.click("pairs", 0.5, 0.15)
    tab.says("Open one group")
    assert tab.link().items() >= {"x": "nu", "y": "xi", "weights": "log_weight", "group": "kind"}.items()
    assert all(label in tab.panel("groups").inner_text() for label in ODD_LABELS)
    assert tab.page.locator("img[src=x]").count() == 0
    tab.fits()

    tab.press("Save")
    save_view(tmp_path / "expected.svg", tab.query(), read_table(path, path.name))
    assert tab.download("SVG").read_bytes() == (tmp_path / "expected.svg").read_bytes()

    tab.press(ODD_LABELS[0])
    tab.says(f"60 rows of the group “{ODD_LABELS[0]}”")
    assert tab.cells()
