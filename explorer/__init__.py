"""The page: settings -> views -> a description -> renderers. docs/development.md has the layers.

`panel serve` runs this file twice, and the command runs it for `--help`, so it imports nothing until it is asked to.
"""

from typing import Any

__all__ = ["app", "plot"]


def plot(result: Any) -> Any:
    """A Selection, a Refinement or a DyadicDensity of one or two columns, as a HoloViews object in its own units."""
    from explorer.figures.results import notebook_plot

    return notebook_plot(result)


def app(data: Any = None) -> Any:
    """The live page as a Panel object, for a notebook. It opens with `data`, a DataFrame or an (n, d) array, if any."""
    from explorer.shell.page import page_for

    return page_for(data)
