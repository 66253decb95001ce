"""The picture of each case, from the folder of its run."""
import csv
import pathlib
from collections.abc import Callable, Sequence

import numpy as np
from frames import read_frames, turn
from matplotlib.figure import Figure
from plane import draw_fluids, draw_streamlines, draw_walls
from space import camera, draw_plate, draw_surface
from style import EDGE, FLOW, INK, OIL, PALE, PALE_OIL, PALE_WATER, SOLID, WATER, draw_gravity, draw_scale, panels


def demo(run: pathlib.Path) -> Figure:
    figure = Figure(figsize=(10, 2.1))
    for index, half in enumerate(read_frames(run, [0, 0.002, 0.004, 0.008, 0.02], 1e-3)):
        axes = figure.add_axes([0.142 * index, 0.16, 0.138, 0.68], xlim=(-1.9, 1.9), ylim=(-0.15, 2.6), aspect="equal")
        axes.set_axis_off()
        frame = half.mirrored(0)
        draw_fluids(axes, frame)
        draw_walls(axes, frame, lambda x, y: y <= 0)
        axes.set_title(f"{1e3 * frame.time:.0f} ms")
    draw_scale(axes, 1, "1 mm")
    with open(run / "history.csv", encoding="utf-8") as file:
        time, energy, work = np.array([[float(row[name]) for name in ("t", "energy", "gravity_work")]
                                       for row in csv.DictReader(file)]).T
    chart = figure.add_axes([0.785, 0.24, 0.2, 0.6], xlabel="t in ms", title="energy in µJ")
    chart.plot(1e3 * time, 1e6 * (energy - np.cumsum(work)), color=EDGE)
    chart.spines[["top", "right"]].set_visible(False)
    return figure


def sliding_drop(run: pathlib.Path) -> Figure:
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
        draw_fluids(axes, frame, outer=PALE_OIL)
        draw_walls(axes, frame, lambda x, y: (x > -149) & (x < 799))
        axes.set_title(f"{1e3 * frame.time:.1f} ms")
    views[0].text(-135, 50, "oil →", va="center")
    views[0].text(75, -65, "↑ water", va="center")
    draw_scale(views[-1], 100, "100 µm")
    return figure


def pore(run: pathlib.Path) -> Figure:
    figure, views = panels(2, 3, (-150, 400, -100, 100))
    for axes, frame in zip(views, read_frames(run, [0, 0.001, 0.002, 0.003, 0.004, 0.005], 1e-6)):
        draw_fluids(axes, frame, inner=OIL, outer=PALE_WATER)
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
        draw_fluids(axes, frame, inner="white", outer=PALE_WATER)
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


def tilting_plate(run: pathlib.Path) -> Figure:
    figure, views = panels(1, 4, (-1.5, 18.5, -14.5, 3.5))
    for axes, half in zip(views, read_frames(run, [0.06, 0.32, 0.48, 0.6], 1e-3)):
        tilt = 75 * half.time
        view = camera(8, 16) @ turn(-tilt, 0, 2, 3)
        draw_plate(axes, np.linspace(0, 18, 10), np.linspace(-4, 4, 5), view)
        draw_surface(axes, half.mirrored(1), view)
        axes.set_title(f"{half.time:.2f} s, {tilt:.0f}°")
    draw_gravity(views[0], 2, -8, 4)
    draw_scale(views[0], 5, "5 mm")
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
    "demo": demo, "sliding-drop": sliding_drop,
    "drop-impact": drop_impact, "wettability-gradient": wettability_gradient, "t-junction": t_junction,
    "pore": pore, "incline-3d": incline_3d, "tilting-plate": tilting_plate, "capillary-rise": capillary_rise,
    "hysing-1": lambda run: rising_bubble(run, [0, 1.02, 1.98, 3]),
    "hysing-2": lambda run: rising_bubble(run, [0, 0.8, 1.4, 2]), "bubble-3d": bubble_3d}
