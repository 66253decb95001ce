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
from _common import Array, Study, charts, column, contact, effort  # noqa: E402
from _drops import cap_angle  # noqa: E402
from _meniscus import relaxing_meniscus  # noqa: E402
from harness import Figure  # noqa: E402


def line_friction(study: Study) -> Iterator[Figure]:
    static, friction = 80, 1000
    for model in ["precise"] if study.quick else ["precise", "classic"]:
        for thickness in [0.05] if study.quick else [0.05, 0.025]:
            for name, first in ("advancing", 130), ("receding", 35):
                angle, speed = relaxing_meniscus(study, first, friction,
                                                 {"contact_angle": static, "line_friction": friction},
                                                 {"model": model, "thickness": thickness},
                                                 thickness / (1 if model == "precise" else 1.5))
                pull, drag = math.cos(math.radians(static)) - np.cos(angle), friction * speed
                ratio = float(pull @ drag / (drag @ drag))
                yield Figure(f"line friction, {model}, ε = {thickness}, {name}", 100 * abs(ratio - 1), "%", most=5,
                             note=f"{ratio:.3f} of the law")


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
    for length in [1e-9] if study.quick else [1e-9, 1e-8, 1e-7]:
        run, times, radius = squalane(study, f"{length:g}",
                                      {"boundary.ymin.microscopic_length": length, "time.end": 0.12})
        angle = np.array([cap_angle(3, *cap) for cap in zip(radius, column(run, "drop_volume"))])
        slow = (angle < math.radians(55)) & (angle > math.radians(45))
        found = logarithm(times[slow] * 0.032 / 0.034, radius[slow], angle[slow], math.radians(41), 1.83e-5 / 0.034)
        exact = math.log(radius[slow].mean() / (2 * length)) - 2 - 0.35
        yield Figure(f"squalane, Cox's logarithm for {1e9 * length:g} nm", 100 * abs(found / exact - 1), "%", most=10,
                     note=f"{found:.2f} against {exact:.2f}; {effort(run)}")


def resolution(study: Study) -> Iterator[Figure]:
    if study.quick:
        return
    coarse, fine = (squalane(study, f"r{each}", {"interface.resolution": each}) for each in (20, 40))
    for first in 1e-5, 5e-3:
        times = np.geomspace(first, 1, 200)
        change = np.abs(np.interp(times, *coarse[1:]) / np.interp(times, *fine[1:]) - 1)
        yield Figure(f"squalane, radius at twice the resolution, from t = {first:g}", 100 * change.max(), "%",
                     most=2, note=f"at t = {times[change.argmax()]:.2g}; {effort(fine[0])}")


def relaxing_cap(study: Study, static: float, ratio: float, interface: Mapping[str, object], thickness: float,
                 wall: Mapping[str, object], end: float) -> float:
    """The logarithm of a planar cap of half width 1, from 9° to 5° above its static angle."""
    first = math.radians(static + 12)
    run = study.run("cap", mesh=adaptive_box([0, 0], [3.2, 3.2], thickness * 1.001), time={"end": end},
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
    thickness = 0.025
    caps = [(30, 0.02, 100), (60, 0.02, 25), (105, 0.02, 20), (130, 0.02, 40), (60, 1, 75)]
    for static, ratio, end in [] if study.quick else caps:
        exact = math.log(0.05 / 1e-6) + relaxing_cap(study, static, ratio, {"model": "precise"}, thickness,
                                                     {"slip_length": 0.05}, end / 3)
        for model in "precise", "classic":
            found = relaxing_cap(study, static, ratio, {"model": model}, thickness, {"microscopic_length": 1e-6}, end)
            yield Figure(f"cap at {static}°, viscosity ratio {ratio}, {model}", 100 * (found / exact - 1), "%",
                         note=f"{found:.2f} against {exact:.2f}")


def experiment(study: Study, data: pathlib.Path) -> Iterator[Figure]:
    rows = harness.read_rows(data / "squalane-spreading.csv")
    times, measured = (np.array([float(row[name]) for row in rows]) for name in ("t", "area_ratio"))
    with charts(study.out / "walls-squalane.png", 1) as (axes,):
        for friction in 0, 0.22, 0.5:
            _, steps, radius = squalane(study, f"friction-{friction}", {"boundary.ymin.line_friction": friction})
            area = (np.interp(times, steps, radius) / radius[-1])**2
            errors = np.abs(area - measured)
            yield Figure(f"squalane against the experiment, ζ = {friction} Pa s", errors.max(), "",
                         most=0.07 if friction == 0.22 else None,
                         note=f"{errors[times > 0.012].max():.3f} after the first 12 ms")
            axes.semilogx(times, area, label=f"1 nm, ζ = {friction} Pa s")
        axes.semilogx(times, measured, "k.", label="Lavi and Marmur")
        axes.set(xlabel="t, s", ylabel="wetted area over its last value")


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
