"""Draws the fluids, the walls and the streamlines of a 2D frame."""
from collections.abc import Callable

import numpy as np
from frames import Array, Frame
from matplotlib.collections import LineCollection
from matplotlib.tri import LinearTriInterpolator
from numpy.typing import ArrayLike
from style import EDGE, FLOW, INK, PALE, SOLID, WATER, Axes


def draw_fluids(axes: Axes, frame: Frame, inner: str = WATER, outer: str = PALE) -> None:
    mesh = frame.triangulation()
    axes.tricontourf(mesh, frame.phase, [-9, 0, 9], colors=[outer, inner])
    axes.tricontour(mesh, frame.phase, [0], colors=EDGE, linewidths=1.1, zorder=3)


def draw_walls(axes: Axes, frame: Frame, is_wall: Callable[[Array, Array], Array]) -> None:
    """Draws the edges of the boundary whose midpoints (x, y) are on a wall, and solid all that is not fluid."""
    ends = np.sort(frame.cells[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2))
    ends, cell_count = np.unique(ends, axis=0, return_counts=True)
    edges = frame.points[ends[cell_count == 1]]
    axes.add_collection(LineCollection(edges[is_wall(*edges.mean(axis=1).T)], colors=INK, lw=1.2, capstyle="round",
                                       snap=False, zorder=4))
    axes.set_facecolor(SOLID)


def draw_streamlines(axes: Axes, frame: Frame, count: int, rotation: Array = np.eye(2), shift: ArrayLike = 0) -> None:
    """Levels of the stream function ψ = ∫ v_y dx in a closed box, with arrowheads at the height of the vortex."""
    x, y = np.meshgrid(*(np.linspace(min(along), max(along), 200) for along in frame.points.T))
    mesh = frame.triangulation()
    velocity = np.dstack([LinearTriInterpolator(mesh, component)(x, y).filled(0) for component in frame.velocity.T])
    stream = np.cumsum(velocity[..., 1], axis=1) - (velocity[..., 1] + velocity[:, :1, 1]) / 2
    stream -= stream[:, -1:] * np.linspace(0, 1, 200)  # No net flow crosses a row; what is left is sampling error.
    levels = abs(stream).max() * (np.arange(-count, count) + 0.5) / count
    places = np.dstack([x, y]) @ rotation.T + np.asarray(shift)
    axes.contour(places[..., 0], places[..., 1], stream, levels, colors=FLOW, linewidths=0.55, linestyles="solid")
    row = abs(stream).max(axis=1).argmax()
    for column in np.flatnonzero(np.diff(np.digitize(stream[row], levels))):
        place, heading = places[row, column:column + 2].mean(axis=0), rotation @ velocity[row, column]
        axes.annotate("", place + 0.015 * heading / np.linalg.norm(heading), place,
                      arrowprops={"arrowstyle": "-|>", "color": FLOW, "lw": 0, "mutation_scale": 8, "shrinkB": 0})
