"""A screen as one HTML file that needs no server and no network. It is one frame, with the page's own scripts."""

import json

from bokeh.resources import Resources

from explorer.browser import STYLE, plotly_address, scripts
from explorer.description.marks import Relief
from explorer.description.screen import Screen
from explorer.render.frames import Frame, rendered


def offline_page(screen: Screen) -> str:
    drawn = {recipe: rendered(recipe.result()) for recipe in screen.recipes}
    has_relief = any(isinstance(result.content.picture, Relief) for result in drawn.values())
    plotly = json.dumps(plotly_address(inline=True) if has_relief else "")
    # Inside a script, only "<" could end it or start a comment.
    frame = Frame(screen, drawn, live=False).to_json().replace("<", "\\u003c")
    bokeh = "".join(f"<script>{code}</script>" for code in Resources("inline", components=["bokeh"]).js_raw)
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>Dyadic Explorer</title><style>body {{ margin: 0 }} {STYLE}</style>{bokeh}"
    )
    start = f'{scripts("saved.js")}\nshowSaved(document.querySelector(".explorer"), {frame}, {plotly})'
    body = f'<div class="explorer"></div><script type="module">{start}</script>'
    return f'<!DOCTYPE html><html lang="en"><head>{head}</head><body>{body}</body></html>'
