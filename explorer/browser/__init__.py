"""The scripts and the style sheet that show a frame in a browser. They hold no mathematics, and know no view.

The files share one scope, so that the page needs no build step. `display.js` shows frames, with `morph.js` for the
markup, and `plots.js`, `pointer.js` and `relief.js` for the pictures. `tab.js` sends the gestures of `controls.js`,
`player.js` and `keys.js`, with `address.js` and `files.js`. `live.js` and `connection.js` join a tab to the server.
`playback.js` and `exercise.js` answer it from a recording instead, which `saved.js` or `course.js` supplies.
"""

from base64 import b64encode
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_HERE = Path(__file__).parent
_DISPLAY = ("morph.js", "plots.js", "pointer.js", "relief.js", "display.js")
_TAB = ("controls.js", "player.js", "keys.js", "address.js", "files.js", "tab.js")

STYLE = (_HERE / "page.css").read_text(encoding="utf-8") + (_HERE / "panels.css").read_text(encoding="utf-8")


def scripts(*others: str) -> str:
    """Those that make a tab, and these, as one module."""
    return "\n".join((_HERE / name).read_text(encoding="utf-8") for name in (*_DISPLAY, *_TAB, *others))


def plotly_script() -> Path:
    """The copy that comes with Panel."""
    return next(_panel_files().glob("bundled/plotlyplot/plotly-*.min.js"))


@cache
def plotly_address(inline: bool) -> str:
    """An `inline` address holds the file itself, for where no server has it."""
    script = plotly_script()
    if inline:
        return f"data:text/javascript;charset=utf-8;base64,{b64encode(script.read_bytes()).decode()}"
    return f"static/extensions/panel/{script.relative_to(_panel_files()).as_posix()}"


def _panel_files() -> Path:
    panel = find_spec("panel")
    assert panel
    assert panel.origin
    return Path(panel.origin).parent / "dist"
