#!/usr/bin/python3
"""Runs the cases in examples/cases, unless a finished run is in the output folder, and draws each into docs/images."""
import argparse
import csv
import dataclasses
import io
import json
import pathlib
import subprocess
import sys
from collections.abc import Callable, Sequence
from typing import Any
from xml.etree import ElementTree

import numpy as np
from matplotlib import rcParams
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.tri import LinearTriInterpolator, Triangulation
from numpy.typing import ArrayLike, NDArray
from PIL import Image
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import VTK_TETRA, vtkCellArray, vtkUnstructuredGrid
from vtkmodules.vtkFiltersCore import vtkContourFilter
from vtkmodules.vtkFiltersGeneral import vtkGradientFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

ROOT = pathlib.Path(__file__).resolve().parents[1]
INK, SOLID, PALE, WATER, OIL, EDGE, FLOW = "#26323d", "#c5cad0", "#f0f5f9", "#74b6ea", "#f2b95c", "#14508c", "#4a6178"
Array = NDArray[Any]
Axes = Any


@dataclasses.dataclass(frozen=True)
class Frame:
    """The fields at the vertices of the cells."""
    time: float
    points: Array
    cells: Array
    phase: Array
    velocity: Array

    def mirrored(self, axis: int, at: float = 0) -> "Frame":
        """With its mirror image, joined along the plane so that no seam is drawn."""
        flip = np.where(np.arange(self.points.shape[1]) == axis, -1, 1)
        on_plane = abs(self.points[:, axis] - at) < 1e-9 * np.ptp(self.points)
        twin = np.where(on_plane, np.arange(len(on_plane)), len(on_plane) + np.cumsum(~on_plane) - 1)
        return Frame(self.time, np.vstack([self.points, self.points[~on_plane] * flip + at * (1 - flip)]),
                     np.vstack([self.cells, twin[self.cells]]), np.hstack([self.phase, self.phase[~on_plane]]),
                     np.vstack([self.velocity, self.velocity[~on_plane] * flip]))

    def moved(self, rotation: Array, shift: ArrayLike = 0) -> "Frame":
        return dataclasses.replace(self, points=self.points @ rotation.T + np.asarray(shift),
                                   velocity=self.velocity @ rotation.T)

    def triangulation(self) -> Any:
        return Triangulation(*self.points.T, self.cells)


def read_frames(run: pathlib.Path, times: Sequence[float], length_unit: float = 1) -> list[Frame]:
    """The frames nearest to the times."""
    files = {float(entry.attrib["timestep"]): run / entry.attrib["file"]
             for entry in ElementTree.parse(run / "fields.pvd").iter("DataSet")}
    frames = []
    for wanted in times:
        time = min(files, key=lambda candidate: abs(candidate - wanted))
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(files[time]))
        reader.Update()
        grid = reader.GetOutput()
        dimension = grid.GetCell(0).GetCellDimension()
        nodes = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(grid.GetNumberOfCells(), -1)
        vertices, cells = np.unique(nodes[:, :dimension + 1], return_inverse=True)
        points, phase, velocity = (vtk_to_numpy(array)[vertices] for array in (
            grid.GetPoints().GetData(), *map(grid.GetPointData().GetArray, ("phase", "velocity"))))
        frames.append(Frame(time, points[:, :dimension] / length_unit, cells.reshape(-1, dimension + 1), phase,
                            velocity[:, :dimension]))
    return frames


def turn(degrees: float, first: int = 0, second: int = 1, dimension: int = 2) -> Array:
    """The rotation that turns the first axis towards the second."""
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    rotation = np.eye(dimension)
    rotation[np.ix_([first, second], [first, second])] = [[cosine, -sine], [sine, cosine]]
    return rotation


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


def interface(frame: Frame) -> tuple[Array, Array, Array]:
    """The points, the outward normals and the triangles of the level φ = 0 of a 3D frame."""
    near = frame.cells[abs(frame.phase[frame.cells].mean(axis=1)) < 0.95]
    points, cells, grid = vtkPoints(), vtkCellArray(), vtkUnstructuredGrid()
    points.SetData(numpy_to_vtk(frame.points, deep=True))
    cells.SetData(4, numpy_to_vtkIdTypeArray(near.ravel(), deep=True))
    grid.SetPoints(points)
    grid.SetCells(VTK_TETRA, cells)
    phase = numpy_to_vtk(frame.phase, deep=True)
    phase.SetName("phase")
    grid.GetPointData().SetScalars(phase)
    gradient, contour = vtkGradientFilter(), vtkContourFilter()
    gradient.SetInputData(grid)
    gradient.SetFasterApproximation(True)
    contour.SetInputConnection(gradient.GetOutputPort())
    contour.SetValue(0, 0)
    contour.Update()
    surface = contour.GetOutput()
    normals = -vtk_to_numpy(surface.GetPointData().GetArray("Gradients"))
    return (vtk_to_numpy(surface.GetPoints().GetData()), normals / np.linalg.norm(normals, axis=1, keepdims=True),
            vtk_to_numpy(surface.GetPolys().GetConnectivityArray()).reshape(-1, 3))


def camera(azimuth: float, elevation: float) -> Array:
    """Takes a point, with z up, to its coordinates to the right, upwards and towards the viewer."""
    return turn(elevation - 90, 1, 2, 3) @ turn(-azimuth, 0, 1, 3)


def draw_surface(axes: Axes, frame: Frame, view: Array) -> None:
    """Shades the triangles from the back to the front, lit from above the viewer."""
    points, normals, triangles = interface(frame)
    points, normals = points @ view.T, normals @ view.T
    light = np.clip(normals @ [-0.15, 0.42, 0.895], 0, 1)
    shades = LinearSegmentedColormap.from_list("", [(0, EDGE), (0.75, WATER), (1, "#e4f2fd")])
    axes.tripcolor(*points.T[:2], 0.75 * light + 0.25 * light**24, shading="gouraud", cmap=shades, vmin=0, vmax=1,
                   triangles=triangles[np.argsort(points[triangles, 2].sum(axis=1))], zorder=3)


def draw_plate(axes: Axes, x: Array, y: Array, view: Array) -> None:
    """The plane z = 0, ruled at the given x and y."""
    grid = np.stack([*np.meshgrid(x, y), np.zeros((len(y), len(x)))], axis=-1) @ view[:2].T
    axes.fill(*grid[[0, 0, -1, -1], [0, -1, -1, 0]].T, facecolor=SOLID, edgecolor=INK, lw=0.8)
    axes.add_collection(LineCollection([*grid[1:-1], *grid.swapaxes(0, 1)[1:-1]], colors=PALE, lw=0.6))


def demo(run: pathlib.Path) -> Figure:
    pitch, bottom, top = 0.86, 0.36, 1.41
    figure = Figure(figsize=(10, 2.6))
    axes = figure.add_axes([0, 0, 1, 1], xlim=(-1.6, 3.0), ylim=(bottom, top + 0.146))
    axes.set_axis_off()
    for index, upright in enumerate(read_frames(run, [0, 0.624, 1.488, 2.4])):
        shift = index * pitch
        frame = upright.moved(turn(45), (shift, 0))
        draw_fluids(axes, frame)
        axes.fill(shift - np.array([top, bottom, bottom + 0.09, top + 0.09]), [top, bottom, bottom, top], SOLID)
        axes.plot([shift - top, shift - bottom], [top, bottom], color=INK, lw=1.2, zorder=4)
        axes.text(shift - top + 0.31, top + 0.05, f"t = {frame.time:.2g}", ha="center", zorder=6)
        if index == 0:
            axes.triplot(frame.triangulation(), color=FLOW, lw=0.25)
        else:
            draw_streamlines(axes, upright, 7, turn(45), (shift, 0))
    axes.axhspan(top, top + 1, color="white", lw=0, zorder=5)
    draw_gravity(axes, -1.3, 0.8, 0.27)
    return figure


def t_junction(run: pathlib.Path) -> Figure:
    figure, views = panels(3, 2, (-150, 800, -110, 118))
    frames = read_frames(run, [0.0044, 0.0097, 0.0141, 0.0167, 0.029, 0.044], 1e-6)
    for axes, frame in zip(views, frames):
        draw_fluids(axes, frame, outer="#fbe7c2")
        draw_walls(axes, frame, lambda x, y: (x > -149) & (x < 799))
        axes.set_title(f"{1e3 * frame.time:.1f} ms")
    views[0].text(-135, 50, "oil →", va="center")
    views[0].text(75, -65, "↑ water", va="center")
    draw_scale(views[-1], 100, "100 µm")
    return figure


def pore(run: pathlib.Path) -> Figure:
    figure, views = panels(2, 3, (-150, 400, -100, 100))
    for axes, frame in zip(views, read_frames(run, [0, 0.001, 0.002, 0.003, 0.004, 0.005], 1e-6)):
        draw_fluids(axes, frame, inner=OIL, outer="#cfe6f8")
        draw_walls(axes, frame, lambda x, y: (x > -149) & (x < 399) & (abs(y) < 99.9))
        axes.set_title(f"{1e3 * frame.time:.2g} ms")
    for x, y, label in (-100, 0, "oil →"), (320, 0, "water"), (200, 72, "grain"):
        views[0].text(x, y, label, ha="center", va="center")
    draw_scale(views[-1], 100, "100 µm")
    return figure


def wettability_gradient(run: pathlib.Path) -> Figure:
    figure, (axes,) = panels(1, 1, (0, 5.6, -0.24, 0.85))
    for index, frame in enumerate(read_frames(run, [0, 0.0288, 0.06], 1e-3)):
        draw_fluids(axes, frame, outer="none" if index else PALE)
        drop = frame.points[frame.phase > 0]
        axes.text(drop[:, 0].mean(), drop[:, 1].max() + 0.07, f"{1e3 * frame.time:.0f} ms", ha="center")
    draw_walls(axes, frame, lambda x, y: y <= 0)
    for x in range(1, 6):
        axes.text(x, -0.13, f"{100 - 10 * x}°", ha="center", va="center")
    draw_scale(axes, 1, "1 mm")
    return figure


def drop_impact(run: pathlib.Path) -> Figure:
    figure, views = panels(2, 5, (-1.8, 1.8, -0.15, 3.8))
    times = [0, 1.12, 1.96, 2.8, 3.64, 5.04, 6.72, 8.4, 10.64, 14]
    for axes, half in zip(views, read_frames(run, [1e-3 * time for time in times], 1e-3)):
        frame = half.mirrored(0)
        draw_fluids(axes, frame)
        draw_walls(axes, frame, lambda x, y: y <= 0)
        axes.set_title(f"{1e3 * frame.time:.1f} ms")
    draw_scale(views[-1], 1, "1 mm")
    return figure


def rising_bubble(run: pathlib.Path, times: Sequence[float]) -> Figure:
    figure, views = panels(1, len(times), (-0.03, 1.03, -0.03, 1.55))
    for axes, half in zip(views, read_frames(run, times)):
        frame = half.mirrored(0, 0.5)
        draw_fluids(axes, frame, inner="white", outer="#cfe6f8")
        draw_walls(axes, frame, lambda x, y: y < 2)
        if frame.time > 0:
            draw_streamlines(axes, frame, 4)
        axes.set_title(f"t = {frame.time:.2g}")
    draw_scale(views[-1], 0.5, "0.5")
    return figure


def capillary_rise(run: pathlib.Path) -> Figure:
    figure, views = panels(1, 10, (-6, 6, 0, 32))
    with open(run / "contacts.csv", newline="", encoding="utf-8") as file:
        time, apex = np.array([(float(row["t"]), 1e3 * float(row["y"])) for row in csv.DictReader(file)
                               if row["boundary"] == "xmin"]).T
    frames = read_frames(run, [0, 0.068, 0.204, 0.449, 0.68], 1e-3)
    for axes, half in zip(views, frames):
        frame = half.mirrored(0)
        draw_fluids(axes, frame)
        draw_walls(axes, frame, lambda x, y: abs(x) > 4.999)
        axes.set_title(f"{frame.time:.2f} s")
    draw_scale(views[4], 10, "10 mm")
    box = views[6].get_position()
    for axes in views[5:]:
        axes.remove()
    chart = figure.add_axes([box.x0 - 0.03, box.y0, 1 - box.x0, box.height], ylim=(0, 32))
    chart.spines[["top", "right"]].set_visible(False)
    chart.plot(time, apex, color=EDGE)
    moments = [frame.time for frame in frames]
    chart.plot(moments, np.interp(moments, time, apex), "o", color=EDGE, markerfacecolor=WATER)
    chart.xaxis.set_major_formatter("{x:.1f} s")
    chart.set_title("height of the apex in mm")
    return figure


def incline_3d(run: pathlib.Path) -> Figure:
    figure, views = panels(1, 4, (-4, 14, -21.2, 1.5))
    view = camera(32, 10) @ turn(-60, 0, 2, 3)
    for axes, half in zip(views, read_frames(run, [0, 0.068, 0.132, 0.2], 1e-3)):
        draw_plate(axes, np.linspace(0, 22, 12), np.linspace(-6, 6, 7), view)
        draw_surface(axes, half.mirrored(1), view)
        axes.set_title(f"{half.time:.2f} s")
    draw_gravity(views[0], -1.5, -14, 4)
    draw_scale(views[-1], 5, "5 mm")
    return figure


def bubble_3d(run: pathlib.Path) -> Figure:
    figure, views = panels(1, 4, (-0.02, 1.38, -0.15, 1.3))
    view = camera(25, 14)
    for axes, quarter in zip(views, read_frames(run, [0, 0.44, 0.88, 1.1])):
        draw_plate(axes, np.linspace(0, 1, 5), np.linspace(0, 1, 5), view)
        frame = quarter.mirrored(0, 0.5).mirrored(1, 0.5)
        axes.plot(*view[:2] @ [[0.5, 0.5], [0.5, 0.5], [0, frame.points[frame.phase > 0, 2].mean()]], ":", color=INK)
        draw_surface(axes, frame, view)
        axes.set_title(f"t = {frame.time:.2g}")
    draw_scale(views[-1], 0.5, "0.5")
    return figure


PICTURES: dict[str, Callable[[pathlib.Path], Figure]] = {
    "demo": demo, "drop-impact": drop_impact, "wettability-gradient": wettability_gradient, "t-junction": t_junction,
    "pore": pore, "incline-3d": incline_3d, "capillary-rise": capillary_rise,
    "hysing-1": lambda run: rising_bubble(run, [0, 1.02, 1.98, 3]),
    "hysing-2": lambda run: rising_bubble(run, [0, 0.8, 1.4, 2]), "bubble-3d": bubble_3d}


def save(figure: Figure, path: pathlib.Path) -> None:
    """With a palette, which keeps the file small."""
    drawn = io.BytesIO()
    figure.savefig(drawn, format="png", dpi=170)
    image = Image.open(drawn).convert("RGB")
    image.quantize(256, method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(path, optimize=True)


def is_finished(run: pathlib.Path) -> bool:
    """A run that --steps cut short is `done` too, so its time counts as well."""
    if not (run / "summary.json").exists() or not (run / "fields.pvd").exists():
        return False
    summary = json.loads((run / "summary.json").read_text(encoding="utf-8"))
    return bool(summary["status"] == "done" and summary["time"] >= (1 - 1e-9) * summary["case"]["time"]["end"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"by default all of: {', '.join(PICTURES)}")
    parser.add_argument("--meniscus", type=pathlib.Path, default=ROOT / "build" / "meniscus", metavar="PATH",
                        help="the driver (default: build/meniscus)")
    parser.add_argument("--out", type=pathlib.Path, default=ROOT / "out" / "gallery", metavar="FOLDER",
                        help="holds a folder for each run (default: out/gallery)")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in PICTURES]:
        parser.error(f"there is no picture of {', '.join(unknown)}; choose from {', '.join(PICTURES)}")
    rcParams.update({"font.size": 10, "text.color": INK, "axes.titlesize": 10, "axes.titlelocation": "left",
                     "axes.titlepad": 4})
    for name in options.names or PICTURES:
        run = options.out / name
        if not is_finished(run):
            if not options.meniscus.is_file():
                sys.exit(f"{options.meniscus} is missing; make it with ./run build, or name another with --meniscus")
            case = ROOT / "examples" / "cases" / f"{name}.toml"
            if subprocess.run([options.meniscus.resolve(), "run", case, "--out", run, "--overwrite"]).returncode != 0:
                sys.exit(f"the run of {name} did not finish")
        picture = ROOT / "docs" / "images" / ("demo.png" if name == "demo" else f"gallery-{name}.png")
        picture.parent.mkdir(exist_ok=True)
        save(PICTURES[name](run), picture)
        print(picture)


if __name__ == "__main__":
    main()
