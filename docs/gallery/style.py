"""What all pictures have in common: colours, type, panels, labels and the file."""
import io
import pathlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

Axes = Any

INK, SOLID, EDGE, FLOW = "#26323d", "#c5cad0", "#14508c", "#4a6178"
WATER, OIL = "#74b6ea", "#f2b95c"
PALE, PALE_WATER, PALE_OIL = "#f0f5f9", "#cfe6f8", "#fbe7c2"
TYPE = {"font.size": 10, "text.color": INK, "axes.titlesize": 10, "axes.titlelocation": "left", "axes.titlepad": 4}


def panels(rows: int, columns: int, window: Sequence[float], width: float = 9) -> tuple[Figure, list[Axes]]:
    """Equal views of the window (left, right, bottom, top), each with room for a title. The width is in inches."""
    gap, title, foot = 0.14, 0.3, 0.36
    wide = (width - gap) / columns - gap
    high = wide * (window[3] - window[2]) / (window[1] - window[0])
    height = rows * (high + title) + foot
    figure = Figure(figsize=(width, height))
    for row, column in np.ndindex(rows, columns):
        figure.add_axes([(gap + column * (wide + gap)) / width, 1 - (row + 1) * (high + title) / height, wide / width,
                         high / height], xlim=window[:2], ylim=window[2:], xticks=[], yticks=[])
        figure.axes[-1].spines[:].set_visible(False)
    return figure, figure.axes


def draw_scale(axes: Axes, length: float, label: str) -> None:
    """A bar below the right end of the panel."""
    right, bottom = axes.get_xlim()[1], axes.get_ylim()[0]
    below = bottom - 0.18 * axes.figure.dpi * np.ptp(axes.get_ylim()) / axes.bbox.height
    axes.plot([right - length, right], [below, below], color=INK, lw=2, clip_on=False, solid_capstyle="butt")
    axes.annotate(label, (right - length, below), (-5, 0), textcoords="offset points", ha="right", va="center",
                  annotation_clip=False)


def draw_gravity(axes: Axes, x: float, y: float, length: float) -> None:
    axes.annotate("g", (x, y - length), (x, y), ha="center", va="bottom", style="italic",
                  arrowprops={"arrowstyle": "-|>", "color": INK})


def save(figure: Figure, path: pathlib.Path) -> None:
    """With a palette, which keeps the file small."""
    drawn = io.BytesIO()
    figure.savefig(drawn, format="png", dpi=170)
    image = Image.open(drawn).convert("RGB")
    image.quantize(256, method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(path, optimize=True)
