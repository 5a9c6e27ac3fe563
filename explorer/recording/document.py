"""The HTML file that plays recordings, with the live page's own scripts and style."""

import json
from typing import Any

from bokeh.resources import Resources

from explorer.browser import STYLE, scripts


def bokeh_script() -> str:
    return "\n".join(Resources("inline", components=["bokeh"]).js_raw)


def script_value(value: Any) -> str:
    """As JavaScript. Inside a script, only "<" could end it or start a comment."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


def document(bokeh: str, starter: str, call: str, meanwhile: str) -> str:
    """`bokeh` is the tag that loads BokehJS. `call` is to a function of the script `starter`.

    The markup `meanwhile` is shown until the scripts run, and stays where they may not, as in a preview of the file.
    """
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<title>Dyadic Explorer</title><link rel="icon" href="data:,"><style>body {{ margin: 0 }} {STYLE}</style>'
    )
    start = f'<script type="module">{scripts("playback.js", "exercise.js", starter)}\n{call}</script>'
    body = f'<div class="explorer">{meanwhile}</div>{bokeh}{start}'
    return f'<!DOCTYPE html><html lang="en"><head>{head}</head><body>{body}</body></html>'
