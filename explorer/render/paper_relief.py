"""A picture in three dimensions on Matplotlib's axes, as its camera sees it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.colors import LightSource, to_rgba
from matplotlib.patches import Patch
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection

from core.arrays import Floats
from core.partition import LEAF, Partition
from explorer.description import colours
from explorer.description.marks import Camera, Cuboids, Relief, Terrain
from explorer.render.cuboids import EDGES, FACES, corners_drawn, corners_of
from explorer.render.paper_marks import colouring

# How far the page's eye is from the middle of the cube before any zoom, in sides.
DISTANCE = 2.5
# Matplotlib cannot draw from within the cube, so its eye comes no nearer than this, and magnifies instead.
NEAREST = 1.1
# Its eye is this many sides away, for a focal length of 1 and no zoom.
SIDES_PER_FOCAL_LENGTH = 9.5
# A picture that is zoomed in further than this has lost its axes from sight.
MOST_ZOOM_WITH_AXES = 1.25


def add_relief(axes: Any, relief: Relief) -> None:
    camera = relief.camera
    axes.view_init(elev=camera.elevation, azim=camera.azimuth)
    distance = max(DISTANCE / camera.zoom, NEAREST)
    axes.set_proj_type("persp", focal_length=distance * camera.zoom / SIDES_PER_FOCAL_LENGTH)
    if isinstance(relief.mark, Terrain):
        _add_terrain(axes, relief.mark)
        axes.set_box_aspect((1, 1, 0.7), zoom=0.95 * camera.zoom)
    else:
        _add_cuboids(axes, relief.mark, camera, distance)
        axes.set_box_aspect((1, 1, 1), zoom=0.95 * camera.zoom)
    if camera.zoom > MOST_ZOOM_WITH_AXES:
        axes.set_axis_off()
    axes.set(xlim=relief.window[0], ylim=relief.window[1])
    for axis in axes.xaxis, axes.yaxis:
        # The floor's sides are foreshortened, and have room for about three labels.
        stride = 1 + (len(axis.get_ticklocs()) - 1) // 3
        axis.set_ticks(axis.get_ticklocs()[::stride], [label.get_text() for label in axis.get_ticklabels()[::stride]])
    axes.tick_params(pad=0)
    axes.xaxis.labelpad = axes.yaxis.labelpad = axes.zaxis.labelpad = -2


def add_cuboids_key(axes: Any, boxes: Cuboids, corner: tuple[float, float]) -> None:
    """`corner` is its upper left, in the figure's units."""
    handles = [Patch(fc=colour, ec=colours.OUTLINE, lw=0.4, label=label) for label, colour in boxes.key.items()]
    where = {"loc": "upper left", "bbox_to_anchor": corner, "bbox_transform": axes.figure.transFigure}
    look = {"frameon": False, "borderpad": 0, "handlelength": 0.9, "handletextpad": 0.4, "columnspacing": 0.8}
    axes.legend(handles=handles, title="Shape, and share of the mass", alignment="left", ncols=3, **where, **look)


def far_to_near(cells: Partition, eye: Floats, node: int = 0) -> Iterator[int]:
    """The cells in an order in which none hides a later one: at each cut, the side away from the eye comes first."""
    tree = cells.tree
    axis = tree.axis[node]
    if axis == LEAF:
        yield int(tree.below[node])
        return
    cut = (tree.indices[node, axis] + 0.5) * 0.5 ** tree.depths[node, axis]
    for side in (0, 1) if eye[axis] > cut else (1, 0):
        yield from far_to_near(cells, eye, tree.below[node] + side)


def _add_terrain(axes: Any, terrain: Terrain) -> None:
    triangles = []
    fills = []
    for mesh, opacity in (terrain.solid, 1), (terrain.faint, terrain.faintness):
        triangles.append(mesh.vertices[mesh.triangles])
        fills.append(colouring(terrain.scale).to_rgba(mesh.shades[mesh.triangles].mean(axis=1), alpha=opacity))
    surface = Poly3DCollection(np.vstack(triangles), facecolors=np.vstack(fills), antialiased=False, rasterized=True)
    axes.add_collection3d(surface)
    heights = np.append(terrain.solid.vertices[:, 2], 0)
    axes.set_zlim(heights.min(), heights.max() or 1)


def _add_cuboids(axes: Any, boxes: Cuboids, camera: Camera, distance: float) -> None:
    """Matplotlib orders faces by their centres, which goes wrong for boxes of unequal size, so each is added alone."""
    axes.computed_zorder = False
    eye = 0.5 + distance * camera.direction
    light = LightSource(azdeg=60 - camera.azimuth, altdeg=55)
    marked = corners_of(*boxes.marked)[:, EDGES].reshape(-1, 2, 3) if boxes.marked else np.empty((0, 2, 3))
    corners = corners_drawn(boxes)
    for box in far_to_near(boxes.cells, eye):
        opacity = boxes.opacities[box]
        outline = colours.OUTLINE if opacity == 1 else to_rgba(colours.GREY, 0.35)
        fill = to_rgba(boxes.fills[box], opacity)
        faces = Poly3DCollection(corners[box, FACES], facecolors=[fill] * 6, lw=0.3, shade=True, lightsource=light)
        faces.set(edgecolor=outline, zorder=2)
        axes.add_collection3d(faces)
    # An edge on one of the cube's far faces lies behind all the boxes, unless it is on a near face too.
    middles = marked.mean(axis=1)
    is_behind = (middles == (eye < 0.5)).any(axis=1) & ~(middles == (eye > 0.5)).any(axis=1)
    for edges, zorder in (marked[is_behind], 1), (marked[~is_behind], 3):
        if len(edges):
            axes.add_collection3d(Line3DCollection(edges, colors=colours.MARK, lw=1.2, zorder=zorder))
    axes.set_zlim(0, 1)
    axes.grid(False)
