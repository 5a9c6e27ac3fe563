"""A screen as one HTML file that needs no server and no network. It is a recording of the screen's Player."""

from collections.abc import Callable
from dataclasses import replace

from explorer.browser import plotly_address
from explorer.description.controls import Player
from explorer.description.screen import Guide, Screen
from explorer.recording import Archive, Budget, States, Subset, bokeh_script, document, explore, script_value
from explorer.settings import Settings

# Somebody is waiting for the file, and may want to send it by mail.
BUDGET = Budget(states=130, clicks=0, size=15 * 10**6)


def offline_page(s: Settings, screen_for: Callable[[Settings], Screen]) -> str:
    states = States(lambda settings: _saved(screen_for(settings)), lambda control: isinstance(control, Player))
    archive = Archive(states)
    archive.add(explore(states, s, Subset(), BUDGET))
    plotly = plotly_address(inline=True) if archive.needs_plotly else ""
    call = f"showSaved(...{script_value(archive.packed())}, {script_value(plotly)})"
    opening = archive.table["states"][archive.table["openings"][""]]
    return document(f"<script>{bokeh_script()}</script>", "saved.js", call, opening["markup"])


def _saved(screen: Screen) -> Screen:
    """Of a lesson's guide, only a Player is kept, as its words ask for other controls too."""
    players = tuple(player for player in (screen.guide.controls if screen.guide else ()) if isinstance(player, Player))
    return replace(screen, guide=Guide("", "", controls=players) if players else None, lessons=())
