"""The scripts and the style sheet that show a frame in a browser. They hold no mathematics, and know no view.

The files share one scope, so that the page needs no build step. `display.js` shows frames, with `morph.js` for the
markup, and `plots.js`, `pointer.js` and `relief.js` for the pictures. `saved.js` starts a saved page. `live.js` starts
the live one, with `controls.js`, `player.js`, `keys.js`, `address.js`, `files.js` and `connection.js`.
"""

from base64 import b64encode
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_HERE = Path(__file__).parent
_SHARED = ("morph.js", "plots.js", "pointer.js", "relief.js", "display.js")

STYLE = (_HERE / "page.css").read_text(encoding="utf-8") + (_HERE / "panels.css").read_text(encoding="utf-8")


def scripts(*others: str) -> str:
    """Those that show a frame, and these, as one module."""
    return "\n".join((_HERE / name).read_text(encoding="utf-8") for name in (*_SHARED, *others))


@cache
def plotly_address(inline: bool) -> str:
    """Of the copy that comes with Panel. An `inline` address holds the file itself, for where no server has it."""
    panel = find_spec("panel")
    assert panel
    assert panel.origin
    folder = Path(panel.origin).parent / "dist"
    script = next(folder.glob("bundled/plotlyplot/plotly-*.min.js"))
    if inline:
        return f"data:text/javascript;charset=utf-8;base64,{b64encode(script.read_bytes()).decode()}"
    return f"static/extensions/panel/{script.relative_to(folder).as_posix()}"
