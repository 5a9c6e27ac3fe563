"""The yardstick for the page: a slider that pushes ready-made data to three Bokeh plots like the Overview's."""

import numpy as np
import panel as pn
from bokeh.models import ColorBar, ColumnDataSource, LinearColorMapper
from bokeh.palettes import Viridis256
from bokeh.plotting import figure
from bokeh.transform import transform

import core
from core.densities import GALLERY

CENTRES = (np.arange(256) + 0.5) / 256


def ready_made(seed: int) -> list[dict]:
    """The columns of the cells, of the surface and of the refinement."""
    density = GALLERY["landscape"]
    estimate = core.select(density.sample(100_000, seed)).estimate
    run = core.approximate(density.pdf, degree=3, smoothness=(4, 4), tolerance=0, max_cells=200)

    def boxes(function: core.PiecewisePolynomial, values: np.ndarray) -> dict:
        sides = np.hstack([function.lower, function.upper]).T.astype(np.float32, order="C")
        return dict(zip(("left", "bottom", "right", "top"), sides, strict=True)) | {"value": values / values.max()}

    image = estimate.grid(CENTRES, CENTRES).T
    return [
        boxes(estimate, estimate.degrees.sum(axis=1)),
        {"image": [(image / image.max()).astype(np.float32, order="C")]},
        boxes(run.at(10 + seed), run.local_errors(10 + seed)),
    ]


def push(event) -> None:
    with pn.io.hold():
        for source, columns in zip(sources, frames[event.new % 2], strict=True):
            source.data = columns


pn.extension()
frames = pn.state.as_cached("frames", lambda: [ready_made(0), ready_made(1)])
sources = [
    ColumnDataSource(columns, name=name)
    for columns, name in zip(frames[0], ("cells", "surface", "refined"), strict=True)
]
plots = []
for source in sources:
    plot = figure(
        title=source.name, x_range=(0, 1), y_range=(0, 1), width=360, height=410, tools="pan,wheel_zoom,reset,save"
    )
    mapper = LinearColorMapper(palette=Viridis256, low=0, high=1)
    if source.name == "surface":
        plot.image(source=source, x=0, y=0, dw=1, dh=1, color_mapper=mapper)
    else:
        plot.quad(source=source, fill_color=transform("value", mapper), line_color="black")
    if source.name != "cells":
        plot.add_layout(ColorBar(color_mapper=mapper, height=9), "below")
    plots.append(plot)

slider = pn.widgets.IntSlider(label="Bare", end=1000, width=200)
slider.param.watch(push, "value")
pn.Row(slider, *plots).servable()
