"""A function of one column: its polynomial pieces coloured by degree, with the truth and the sample."""

import numpy as np

from core import PiecewisePolynomial
from core.arrays import Floats
from explorer.description import colours
from explorer.description.marks import DegreePieces, Dots, Labels, Line, Mark, Picture
from explorer.pictures.cells import highest_degrees
from explorer.pictures.charts import at_heights, bounded_axis, rules
from explorer.stages.datasets import dataset_of
from explorer.stages.origins import Origin
from explorer.stages.profiles import PLACES, profile_of
from explorer.stages.transforms import AxisTransform

# A larger sample is drawn as a fine histogram.
MOST_POINTS = 1000
# The share of the height below zero, where the points lie.
STRIP = 0.11
# How many points trace the pieces across the window, and how many at least trace a cell in sight.
NODES = 800
LEAST_NODES = 12
# A cell with a smaller share of the window has no room for its degree.
LABELLED = 1 / 33


def pieces_picture(
    title: str, function: PiecewisePolynomial, origin: Origin, span: tuple[float, float], with_sample: bool
) -> Picture:
    """`span` is the part of the column in sight. The heights in sight set the vertical axis."""
    dataset = dataset_of(origin)
    horizontal = dataset.transforms[0]
    low, high = span
    left = function.lower[:, 0]
    right = function.upper[:, 0]
    # The share of the picture's width that each cell takes.
    shares = (right.clip(low, high) - left.clip(low, high)) / (high - low)
    traces = _traces(function, horizontal, span, shares)
    profile = profile_of(origin)
    true_places = np.union1d(PLACES[::8], low + (high - low) * PLACES)
    truth = dataset.density.grid(true_places) if dataset.density else np.zeros(len(true_places))

    nodes = np.concatenate(traces)
    tallest = max(
        nodes[(low <= nodes[:, 0]) & (nodes[:, 0] <= high), 1].max(initial=0),
        profile.heights[(low < profile.edges[1:]) & (profile.edges[:-1] < high)].max(initial=0),
        truth[(low <= true_places) & (true_places <= high)].max(initial=0),
    )
    top = 1.1 * float(tallest) or 1
    vertical = bounded_axis("Density", -top * STRIP / (1 - STRIP), top, lowest_tick=0)

    starts = np.cumsum([len(trace) for trace in traces])[:-1]
    outlines = np.split(at_heights(nodes[:, 0], nodes[:, 1], vertical), starts)
    marks: list[Mark] = [rules(left[1:], 0.35), DegreePieces(outlines, function.degrees, highest_degrees(function))]
    if dataset.density:
        true_curve = at_heights(true_places, truth, vertical)
        marks.append(Line(true_curve, colours.BLUE, "True density", "dashed", 1.25, reading="True density"))
    if with_sample and len(dataset.points) > MOST_POINTS:
        steps = at_heights(profile.edges.repeat(2)[1:-1], profile.heights.repeat(2), vertical)
        marks.append(Line(steps, colours.GREY, "Fine histogram of the sample", weight=0.5))
    elif with_sample:
        # The height of a point means nothing. It keeps the points apart.
        jitter = STRIP * np.random.default_rng(0).uniform(0.12, 0.88, len(dataset.points))
        marks.append(Dots(np.column_stack([dataset.points[:, 0], jitter]), colours.GREY, "Sample"))

    # Where all the degrees are equal, every label would say the same.
    labelled = (shares >= LABELLED) & (np.ptp(function.degrees) > 0)
    middles = (left.clip(low, high) + right.clip(low, high))[labelled] / 2
    texts = [str(degree) for degree in function.degrees[labelled, 0]]
    marks.append(Labels(np.column_stack([middles, np.full(len(middles), 0.96)]), texts, colours.GREY))
    return Picture(title, (horizontal, vertical), tuple(marks), "column", (span, (0.0, 1.0)), "x")


def _traces(
    function: PiecewisePolynomial, transform: AxisTransform, span: tuple[float, float], shares: Floats
) -> list[Floats]:
    """For each cell, places and heights in the data's units, from zero up along its polynomial and down to zero."""
    places = []
    for left, right, share in zip(function.lower[:, 0], function.upper[:, 0], shares, strict=True):
        nodes = np.linspace(left, right, LEAST_NODES)
        if share * NODES > LEAST_NODES:
            nodes = np.union1d(nodes, np.linspace(max(left, span[0]), min(right, span[1]), int(share * NODES)))
        places.append(nodes)
    sizes = [len(nodes) for nodes in places]
    x = np.concatenate(places)
    heights = function.on_cells(np.arange(len(sizes)).repeat(sizes), x[:, None]) * transform.jacobian(x)
    curves = np.split(np.column_stack([x, heights]), np.cumsum(sizes)[:-1])
    return [np.vstack([[curve[0, 0], 0], curve, [curve[-1, 0], 0]]) for curve in curves]
