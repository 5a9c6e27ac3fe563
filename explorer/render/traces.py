"""A picture in three dimensions as plain data for `browser/relief.js`: a list of Plotly's traces."""

from typing import Any

import numpy as np

from core.arrays import Floats, Ints
from explorer.description import colours
from explorer.description.marks import Cuboids, Mesh, Relief, Terrain
from explorer.render.cuboids import EDGES, FACES, corners_drawn, corners_of
from explorer.render.glyphs import packed

Trace = dict[str, Any]

# Plotly interpolates between this many of the palette's colours.
COLOUR_STOPS = 41
_UNLIT = {"ambient": 1, "diffuse": 0, "specular": 0}
# Plotly gives no light to a triangle that is smaller than its epsilon.
_LIT_FACES = {"ambient": 0.66, "diffuse": 0.5, "specular": 0, "fresnel": 0, "facenormalsepsilon": 0}


def traces_of(relief: Relief) -> list[Trace]:
    return _terrain(relief.mark) if isinstance(relief.mark, Terrain) else _cuboids(relief.mark)


def _terrain(terrain: Terrain) -> list[Trace]:
    scale = terrain.scale
    shares = np.linspace(0, 1, COLOUR_STOPS).tolist()
    stops = [[share, scale.palette[round(share * (len(scale.palette) - 1))]] for share in shares]

    def shaded(mesh: Mesh) -> Trace:
        colouring = {"colorscale": stops, "cmin": scale.low, "cmax": scale.high, "showscale": False}
        return _mesh(mesh.vertices, mesh.triangles) | colouring | {"intensity": packed(mesh.shades, "f4")}

    return [
        shaded(terrain.solid) | {"hoverinfo": "z", "lighting": {"ambient": 0.8, "diffuse": 0.35, "specular": 0.05}},
        shaded(terrain.faint) | {"opacity": terrain.faintness, "lighting": _UNLIT},
    ]


def _cuboids(boxes: Cuboids) -> list[Trace]:
    """Boxes that look alike share a trace."""
    corners = corners_drawn(boxes)
    is_solid = boxes.opacities == 1
    traces = [_edges(corners[is_solid], colours.OUTLINE, 2), _edges(corners[~is_solid], colours.GREY, 1.5, 0.55)]
    for fill, opacity in sorted(set(zip(boxes.fills.tolist(), boxes.opacities.tolist(), strict=True))):
        if opacity:
            alike = corners[(boxes.fills == fill) & (boxes.opacities == opacity)]
            triangles = 8 * np.arange(len(alike))[:, None, None, None] + FACES[:, [[0, 1, 2], [0, 2, 3]]]
            look = {"color": fill, "opacity": opacity, "flatshading": True, "lighting": _LIT_FACES}
            traces.append(_mesh(alike.reshape(-1, 3), triangles.reshape(-1, 3)) | look)
    if boxes.marked:
        lower, upper = boxes.marked
        traces.append(_edges(corners_of(lower, upper), colours.MARK, 5))
    return traces


def _mesh(vertices: Floats, triangles: Ints) -> Trace:
    corners = {name: packed(column, "i4") for name, column in zip("ijk", triangles.T, strict=True)}
    return {"type": "mesh3d"} | _places(vertices) | corners


def _edges(corners: Floats, colour: str, width: float, opacity: float = 1) -> Trace:
    """A row of NaN follows each edge, and breaks the line there."""
    points = np.insert(corners[:, EDGES], 2, np.nan, axis=2).reshape(-1, 3)
    look = {"mode": "lines", "line": {"color": colour, "width": width}, "opacity": opacity}
    return {"type": "scatter3d"} | _places(points) | look


def _places(points: Floats) -> Trace:
    return {name: packed(column) for name, column in zip("xyz", points.T, strict=True)}
