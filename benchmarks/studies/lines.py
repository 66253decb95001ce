"""Checks the speed of contact lines: a line friction against its law, and a microscopic length against Cox's.

docs/validation/walls.md describes the cases. The part `experiment` needs --data.
"""
import math
import pathlib
import sys
from collections.abc import Iterator, Mapping

import numpy as np

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))
import harness  # noqa: E402
from _cases import adaptive_box, drop, fluids, sides  # noqa: E402
from _common import (Array, Comparison, Study, charts, column, contact, deviation, difference, effort,  # noqa: E402
                     percent, report)
from _drops import cap_angle  # noqa: E402
from _meniscus import relaxing_meniscus  # noqa: E402
from harness import Figure  # noqa: E402


def line_friction(study: Study) -> Iterator[Figure]:
    static, friction, rows = 80, 1000, []
    for model in ["precise"] if study.quick else ["precise", "classic"]:
        for thickness in [0.05] if study.quick else [0.05, 0.025]:
            rows.append([model, str(thickness)])
            for name, first in ("advancing", 130), ("receding", 35):
                angle, speed = relaxing_meniscus(study, first, friction,
                                                 {"contact_angle": static, "line_friction": friction},
                                                 {"model": model, "thickness": thickness},
                                                 thickness / (1 if model == "precise" else 1.5))
                pull, drag = math.cos(math.radians(static)) - np.cos(angle), friction * speed
                ratio = float(pull @ drag / (drag @ drag))
                yield Figure(f"line friction, {model}, ε = {thickness}, {name}", 100 * abs(ratio - 1), "%", most=5,
                             note=f"{ratio:.3f} of the law")
                rows[-1].append(f"{ratio:.3f}")
    report("walls-line-friction", ["model", "ε", "advancing, from 130°", "receding, from 35°"], rows)


def cox_integral(low: float, high: float, ratio: float) -> float:
    """G(high) − G(low), where the outer fluid is `ratio` times as viscous as the inner one."""
    angle = low + (high - low) * (np.arange(200) + 0.5) / 200
    rest, sine, cosine = math.pi - angle, np.sin(angle), np.cos(angle)
    inner, outer = angle**2 - sine**2, rest**2 - sine**2
    above = ratio * inner * (rest + sine * cosine) + outer * (angle - sine * cosine)
    below = 2 * sine * (ratio**2 * inner + 2 * ratio * (angle * rest + sine**2) + outer)
    return float((high - low) * np.mean(above / below))


def logarithm(times: Array, radius: Array, angle: Array, static: float, ratio: float) -> float:
    """The L of G(θ) − G(θ_s) = Ca L over a stretch of a run, with the times in units of η/σ."""
    drive = np.array([cox_integral(static, each, ratio) for each in angle])
    return float((drive[1:] + drive[:-1]) / 2 @ np.diff(times) / (radius[-1] - radius[0]))


def squalane(study: Study, name: str, settings: Mapping[str, object]) -> tuple[harness.Run, Array, Array]:
    run = harness.run(study.meniscus, "walls/squalane", study.out / f"squalane-{name}", settings)
    return run, column(run, "t"), contact(run, "ymin", "x")


def cox(study: Study) -> Iterator[Figure]:
    """The slow stage runs from 55° to 45°. The logarithm is Hocking's, whose constant Q is −0.35 at 41°."""
    table = Comparison("squalane")
    for length in [1e-9] if study.quick else [1e-9, 1e-8, 1e-7]:
        run, times, radius = squalane(study, f"{length:g}",
                                      {"boundary.ymin.microscopic_length": length, "time.end": 0.12})
        angle = np.array([cap_angle(3, *cap) for cap in zip(radius, column(run, "drop_volume"))])
        slow = (angle < math.radians(55)) & (angle > math.radians(45))
        found = logarithm(times[slow] * 0.032 / 0.034, radius[slow], angle[slow], math.radians(41), 1.83e-5 / 0.034)
        exact = math.log(radius[slow].mean() / (2 * length)) - 2 - 0.35
        yield table.relative(f"L with a `microscopic_length` of {1e9 * length:g} nm", found, exact, 10)
    table.report("walls-cox")


def resolution(study: Study) -> Iterator[Figure]:
    """The quick form has only the first stage."""
    stages = [("before 5 ms", 1e-5, 5e-3, "the wedge of air under the drop is at first hardly thicker than ε"),
              ("from 5 ms on", 5e-3, 1, "")][:1 if study.quick else 2]
    coarse, fine = (squalane(study, f"r{each}", {"interface.resolution": each, "time.end": stages[-1][2]})
                    for each in (20, 40))
    rows = []
    for name, first, last, shortfall in stages:
        times = np.geomspace(first, last, 200)
        change = 100 * np.abs(np.interp(times, *coarse[1:]) / np.interp(times, *fine[1:]) - 1)
        yield Figure(f"squalane, radius at twice the resolution, {name}", change.max(), "%", most=2,
                     note=f"at t = {times[change.argmax()]:.2g}; {effort(fine[0])}", shortfall=shortfall)
        rows.append([name, percent(change.max())])
    report("walls-resolution", ["time", "largest change in the radius of the base"], rows)


def relaxing_cap(study: Study, static: float, ratio: float, interface: Mapping[str, object], thickness: float,
                 wall: Mapping[str, object], end: float) -> float:
    """The logarithm of a planar cap of half width 1, from 9° to 5° above its static angle."""
    first = math.radians(static + 12)
    run = study.run(f"cap-{static}-{ratio}-{interface['model']}-{end:.0f}",
                    mesh=adaptive_box([0, 0], [3.2, 3.2], thickness * 1.001), time={"end": end},
                    fluids=fluids((0.01, 0.01), (1, ratio)), interface=dict(interface, thickness=thickness),
                    initial=drop([0, -1 / math.tan(first)], 1 / math.sin(first)),
                    boundary=sides(2, ymin=dict(wall, type="wall", contact_angle=static)))
    radius = contact(run, "ymin", "x")
    angle = np.array([cap_angle(2, base, 2 * area) for base, area in zip(radius, column(run, "drop_volume"))])
    slow = (angle < math.radians(static + 9)) & (angle > math.radians(static + 5))
    if angle[-1] > math.radians(static + 5):
        raise RuntimeError(f"the cap at {static}° is still at {math.degrees(angle[-1]):.1f}°")
    return logarithm(column(run, "t")[slow], radius[slow], angle[slow], math.radians(static), ratio)


def inner_length(study: Study) -> Iterator[Figure]:
    """Against a slip length of 0.05 that the mesh resolves, one of 1e-6 must add ln(0.05/1e-6) to the logarithm."""
    if study.quick:
        return
    thickness, rows = 0.025, []
    caps = [(30, 0.02, 100), (60, 0.02, 25), (105, 0.02, 20), (130, 0.02, 40), (60, 1, 75)]
    for static, ratio, end in caps:
        exact = math.log(0.05 / 1e-6) + relaxing_cap(study, static, ratio, {"model": "precise"}, thickness,
                                                     {"slip_length": 0.05}, end / 3)
        rows.append([f"{static}°", f"{1 / ratio:g}", f"{exact:.2f}"])
        for model in "precise", "classic":
            found = relaxing_cap(study, static, ratio, {"model": model}, thickness, {"microscopic_length": 1e-6}, end)
            yield difference(f"cap at {static}°, viscosity ratio {ratio}, {model}", found, exact, 10)
            rows[-1] += [f"{found:.2f}", deviation(found, exact)]
    report("walls-other-angles", ["static angle", "viscosity of the drop, over that around it", "reference L",
                                  "L in the precise model", "difference", "L in the classic model", "difference"], rows)


def experiment(study: Study, data: pathlib.Path) -> Iterator[Figure]:
    """The line friction of 0.22 Pa s is the best fit. The other two show how the error depends on it."""
    rows = harness.read_rows(data / "squalane-spreading.csv")
    times, measured = (np.array([float(row[name]) for row in rows]) for name in ("t", "area_ratio"))
    table = []
    with charts(study.out / "walls-squalane.png", 1) as (axes,):
        for friction in 0, 0.22, 0.5:
            _, steps, radius = squalane(study, f"friction-{friction}", {"boundary.ymin.line_friction": friction})
            area = (np.interp(times, steps, radius) / radius[-1])**2
            errors = np.abs(area - measured)
            table.append([friction, f"{errors.max():.3f}", f"{errors[times > 0.012].max():.3f}"])
            if friction == 0.22:
                yield Figure(f"squalane against the experiment, ζ = {friction} Pa s", errors.max(), "", most=0.07,
                             shortfall="no line friction fits both the first points and the later ones")
            axes.semilogx(times, area, label=f"1 nm, ζ = {friction} Pa s")
        axes.semilogx(times, measured, "k.", label="Lavi and Marmur")
        axes.set(xlabel="t, s", ylabel="wetted area over its last value")
    report("walls-experiment", ["`line_friction`, in Pa s", "largest difference", "the same after the first 12 ms"],
           table)


def main() -> int:
    parts = {"friction": line_friction, "cox": cox, "resolution": resolution, "inner-length": inner_length}
    parser = harness.parser(__doc__)
    parser.add_argument("--only", choices=[*parts, "experiment"], help="one of the parts")
    parser.add_argument("--data", type=pathlib.Path, help="the folder of squalane-spreading.csv")
    options = parser.parse_args()
    if (options.data or options.only == "experiment") and not (
            options.data and (options.data / "squalane-spreading.csv").is_file()):
        parser.error("--data must name a folder with squalane-spreading.csv, which has the columns t and area_ratio")
    study = Study.start(options)
    figures = [figure for name, part in parts.items() if options.only in (None, name) for figure in part(study)]
    if options.data and options.only in (None, "experiment"):
        figures += experiment(study, options.data)
    return harness.conclude(figures)


if __name__ == "__main__":
    sys.exit(main())
