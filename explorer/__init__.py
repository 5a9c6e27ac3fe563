"""The page: settings -> views -> a description -> renderers. docs/development.md has the layers.

`panel serve` runs this file twice, and the command runs it for `--help`, so it imports nothing until it is asked to.
"""

from typing import Any

__all__ = ["app", "draw", "plot"]


def draw(
    result: Any,
    ax: Any = None,
    *,
    levels: Any = (0.5, 0.9),
    filled: bool | None = None,
    axes: Any = (),
    names: Any = (),
    dates: Any = (),
    **style: Any,
) -> Any:
    """Draw a result of one or two columns on Matplotlib axes, in the data's units.

    Two columns give contours, and one column gives a curve. The cells of a Selection or a Refinement of two columns are
    outlined. The axes keep their scales, and any labels and limits that you have set.

    Parameters
    ----------
    result : DyadicDensity, Selection or Refinement
        Of more columns, pass a `marginal` or a `conditional`.
    ax : matplotlib.axes.Axes, optional
        By default, pyplot's current axes.
    levels : sequence of float
        Each contour goes around the smallest region that holds this share of the mass. A Refinement has none.
    filled : bool, optional
        Whether those regions are tinted. By default they are under a curve, and not in the plane.
    axes : sequence, optional
        For a Selection, the axes that `to_unit_cube` returned. Without them it is drawn on the unit square.
    names : sequence of str, optional
        The labels of the axes. By default they are the names of the fitted columns.
    dates : sequence of bool, optional
        Whether each column holds dates. Otherwise dates are drawn as seconds since 1970.
    **style
        Properties of the lines, such as `color`, `linewidth` and `label`. The colour is by default the axes' next.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    from explorer.figures.on_axes import draw_on

    return draw_on(ax, result, levels, filled, axes, names, dates, style)


def plot(result: Any) -> Any:
    """A Selection, a Refinement or a DyadicDensity of one or two columns, as a HoloViews object in its own units."""
    from explorer.figures.results import notebook_plot

    return notebook_plot(result)


def app(data: Any = None, *, density: Any = None) -> Any:
    """The live page as a Panel object, for a notebook.

    Parameters
    ----------
    data : DataFrame or array of shape (n, d), optional
        The page opens with this table.
    density : callable, optional
        A function from (n, d) points in the unit cube to n values, with d from 1 to 3. It is normalised and sampled,
        and the page opens with it as its test density, unless there are `data` too. d is the fewest columns that the
        function needs, or 2 if it uses as many as it is given.

    Raises
    ------
    ValueError
        If the data give no picture, or the function is negative, not finite, zero everywhere or too sharp.
    """
    from explorer.shell.page import page_for

    return page_for(data, density)
