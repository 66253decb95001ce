"""Checks a capillary wave, a spreading drop, the dynamic contact angle and a dissolving drop against theory.

docs/validation/theory.md describes the cases. All use the default mobility, potential and steps, unless they say so.
"""
import math
import pathlib
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))
from _cases import FREE, MIRROR, adaptive_box, drop, fluids, sides  # noqa: E402
from _common import Array, Study, charts, column, contact, percent, report, run_parts  # noqa: E402
from _drops import TENSION_FACTOR, cap_angle, settled_radius  # noqa: E402
from _meniscus import relaxing_meniscus  # noqa: E402
from _wave import Wave, fitted_mode  # noqa: E402
from harness import Figure  # noqa: E402

WAVES = {"liquid and gas": Wave((1, 0.001), (0.02, 0.0002)), "equal fluids": Wave((1, 1), (0.02, 0.02))}
SHORTFALLS = {"liquid and gas": "the classic model damps a wave under a gas too strongly, the more so the larger ε is",
              "defaults": "no single ℓ fits the precise model where the logarithm is so small",
              "cc": "with this wall energy the line runs ahead of a drop that wets completely"}


def released_wave(study: Study, name: str, thickness: float, size: float, share: float) -> tuple[Array, Array]:
    """The times and the relative amplitudes of half a wavelength, over two and a half periods.

    The mobility is a share of the default, which inertia sets for these fluids.
    """
    wave, height = WAVES[name], 0.1
    run = study.run(f"wave-{name.split()[0]}-{size}-{share}", mesh=adaptive_box([0, -4], [math.pi, 4], size),
                    fluids=fluids(wave.densities, wave.viscosities),
                    interface={"thickness": thickness, "mobility": share * thickness**1.5 / 0.8},
                    initial={"shape": f"{height} * cos(x) - y"},
                    boundary=sides(2, xmin=MIRROR, xmax=MIRROR),
                    time={"end": 5 * math.pi / wave.inviscid_frequency})
    return column(run, "t"), (contact(run, "xmin", "y") - contact(run, "xmax", "y")) / (2 * height)


def waves(study: Study) -> Iterator[Figure]:
    # ε, h and the share of the default mobility. The last of each list is judged.
    coarse = [(0.05, 0.05, 1), (0.05, 0.025, 0.1), (0.05, 0.025, 1)]
    settings, rows = {"equal fluids": coarse, "liquid and gas": [*coarse, (0.025, 0.0125, 1)]}, []
    with charts(study.out / "theory-wave.png", len(WAVES)) as row:
        for axes, (name, wave) in zip(row, WAVES.items()):
            exact = wave.mode()
            for thickness, size, share in coarse[-1:] if study.quick else settings[name]:
                times, amplitudes = released_wave(study, name, thickness, size, share)
                mode = fitted_mode(times, amplitudes, math.pi / 2 / wave.inviscid_frequency)
                curve = np.array([wave.amplitude(time) for time in times])
                errors = [100 * (mode.imag / exact.imag - 1), 100 * (mode.real / exact.real - 1)]
                rows.append([name, thickness, size, share, mode.imag, percent(errors[0], "+"), -mode.real,
                             percent(errors[1], "+"), percent(100 * np.abs(amplitudes - curve).max())])
                if share == 1:
                    axes.plot(times, amplitudes, linewidth=1, label=f"ε = {thickness}, h = {size}")
            rows.append([name, "exact", "", "", exact.imag, "", -exact.real, "", ""])
            axes.plot(times, curve, "k:", label="exact")
            axes.set(title=name, xlabel="t", ylabel="amplitude / first amplitude")
            yield Figure(f"Frequency of a wave, {name}", abs(errors[0]), "%", most=1)
            yield Figure(f"Damping of a wave, {name}", abs(errors[1]), "%", most=5,
                         shortfall=SHORTFALLS.get(name, ""))
    report("theory-wave", ["fluids", "ε", "h", "mobility, over its default", "frequency", "error", "damping rate",
                           "error", "error of the curve"], rows)


def spread_drop(study: Study, name: str, end: float, thickness: float | None = None,
                **wall: object) -> tuple[Array, Array, Array]:
    """The times, radii and angles of a hemisphere of radius 1 on a wall that it wets completely, with η = σ = 1.

    A thickness chooses the classic model. A tenth of the default mobility then keeps the diffusion length well below
    the height of the drop.
    """
    mesh: dict[str, object] = {"box": {"min": [0, 0], "max": [3.2, 1.28]}}
    interface = {}
    if thickness:
        mesh = adaptive_box([0, 0], [3.2, 1.28], thickness / 1.5)
        interface = {"thickness": thickness, "mobility": thickness**2 / 20}
    run = study.run(name, mesh=mesh | {"axisymmetric": True}, fluids=fluids((0.1, 0.01), (1, 0.01)),
                    interface=interface, initial=drop([0, 0], 1),
                    boundary={"xmax": FREE, "ymin": {"type": "wall", "contact_angle": 0} | wall, "ymax": FREE},
                    time={"end": end})
    times = np.geomspace(end / 100, end, 21)
    radius, volume = (np.interp(times, column(run, "t"), values)
                      for values in (contact(run, "ymin", "x"), column(run, "drop_volume")))
    return times, radius, np.array([cap_angle(3, *cap) for cap in zip(radius, volume)])


def exponent(times: Array, radius: Array) -> float:
    return float(np.polyfit(np.log(times), np.log(radius), 1)[0])


def cox_voinov(radius: Array, angle: Array, speed: Array) -> tuple[float, Array]:
    """Fits ℓ in θ³ = 9 Ca ln(H/ℓ), where H is the drop's height. It returns ℓ, and the speeds by that law."""
    height = radius * np.tan(angle / 2)
    length = math.exp(np.mean(np.log(height) - angle**3 / (9 * speed)))
    return length, angle**3 / (9 * np.log(height / length))


def spreading(study: Study) -> Iterator[Figure]:
    """Below 40°, against the law of Cox and Voinov."""
    end, rows = 60 if study.quick else 150, []
    classic = {"thickness": 0.045 if study.quick else 0.03, "energy": "equipartition"}
    walls: dict[str, tuple[str, dict[str, Any]]] = {
        "defaults": ("precise, with the defaults", {}),
        "equipartition": ('classic, `energy = "equipartition"`', classic),
        "slip": ("the same with `slip_length = 0.01`", classic | {"slip_length": 0.01}),
        "cc": ('classic, `energy = "cc"`', classic | {"energy": "cc"})}
    if study.quick:
        del walls["slip"]
    with charts(study.out / "theory-spreading.png", 2) as (left, right):
        for name, (description, wall) in walls.items():
            times, radius, angle = spread_drop(study, f"spreading-{name}", end, **wall)
            label = f"classic, {name}" if wall else "precise"
            speed = np.gradient(radius, np.log(times), edge_order=2) / times
            left.loglog(times, radius, ".-", label=label)
            right.loglog(speed, angle**3, ".", label=label)
            times, radius, speed, angle = (each[angle < math.radians(40)] for each in (times, radius, speed, angle))
            length, law = cox_voinov(radius, angle, speed)
            # When the drop would reach these radii, at the law's speeds.
            law_times = times[0] + np.append(0, np.cumsum(np.diff(radius) / np.sqrt(law[1:] * law[:-1])))
            errors, heights = 100 * (speed / law - 1), radius * np.tan(angle / 2) / length
            yield Figure(f"Speed of spreading against Cox and Voinov, {label}", np.abs(errors).max(), "%", most=10,
                         shortfall=SHORTFALLS.get(name, ""))
            rows.append([description, f"{math.degrees(angle[0]):.0f}° to {math.degrees(angle[-1]):.0f}°",
                         f"{length:.3f}", f"{heights[0]:.1f} to {heights[-1]:.1f}",
                         f"{percent(errors.min(), '+')} to {percent(errors.max(), '+')}",
                         f"{exponent(times, radius):.3f}", f"{exponent(law_times, radius):.3f}"])
            if name == "defaults":
                left.loglog(times, radius[-1] * (times / end) ** 0.1, "k:", label="Tanner, $t^{1/10}$")
                right.loglog(law, angle**3, "k:", label="Cox and Voinov")
        left.set(xlabel="t", ylabel="R")
        left.yaxis.set_minor_formatter("{x:g}")
        right.set(xlabel="Ca", ylabel="θ³")
    report("theory-spreading", ["model and wall", "range of θ", "fitted ℓ", "range of H/ℓ", "error in Ca",
                                "n in R ∝ tⁿ", "n by the Cox–Voinov law"], rows)


def dynamic_angle(study: Study) -> Iterator[Figure]:
    static, friction, rows = 80, 300, []
    with charts(study.out / "theory-line.png", 1) as (axes,):
        for name, first in ("advancing", 130), ("receding", 35):
            for thickness in [0.06] if study.quick else [0.06, 0.03]:
                wall = {"contact_angle": static, "relaxation": friction * TENSION_FACTOR * thickness}
                angle, speed = relaxing_meniscus(study, first, friction, wall, {"thickness": thickness},
                                                 thickness / 1.5)
                pull, drag = math.cos(math.radians(static)) - np.cos(angle), friction * speed * np.sin(angle)
                ratio = float(pull @ drag / (drag @ drag))
                rows.append([name, thickness, f"{math.degrees(angle[0]):.0f}° to {math.degrees(angle[-1]):.0f}°",
                             f"{ratio:.3f}", f"{np.abs(pull - drag).max():.3f}"])
                axes.plot(friction * speed, np.degrees(angle), "o" if thickness == 0.06 else "x", fillstyle="none",
                          label=f"{name}, ε = {thickness}")
            yield Figure(f"Line friction against the law, {name}", 100 * abs(ratio - 1), "%", most=5)
        angle = np.radians(np.linspace(35, 130))
        axes.plot((math.cos(math.radians(static)) - np.cos(angle)) / np.sin(angle), np.degrees(angle), "k:",
                  label="the law")
        axes.set(xlabel="$r U / (c_W ε σ)$", ylabel="dynamic angle, degrees")
    report("theory-line", ["contact line", "ε", "range of θ", "measured ζ over that of the law",
                           "largest error in cos θ"], rows)


def dissolving(study: Study) -> Iterator[Figure]:
    """Drops at rest in a box of area 4, on either side of the critical radius, 0.198."""
    thickness, rows = 0.02, []
    drops: list[tuple[float, str, dict[str, object]]] = [
        (0.3, "the defaults", {}), (0.16, "the defaults", {}),
        (0.16, "a tenth of the mobility", {"mobility": thickness**2 / 20}),
        (0.16, "`degenerate = true`", {"degenerate": True}),
        (0.16, '`potential = "obstacle"`', {"potential": "obstacle"})]
    for i, (radius, name, interface) in enumerate(drops):
        run = study.run(f"dissolving-{i}", mesh=adaptive_box([0, 0], [1, 1], thickness / 1.5),
                        fluids=fluids((1, 1), (1, 1)), interface={"thickness": thickness} | interface,
                        initial=drop([0, 0], radius), boundary=sides(2), time={"end": 100})
        volume = column(run, "drop_volume")
        left, theory = 100 * volume[-1] / volume[0], 100 * (settled_radius(radius, thickness, 4) / radius)**2
        rows.append([radius, name, f"{left:.1f}%", "" if interface else f"{theory:.1f}%"])
        if not interface:
            yield Figure(f"Area left of a drop of radius {radius}, against theory", abs(left - theory), "%", most=2)
        if study.quick:
            break
    report("theory-dissolving", ["radius", "settings of the classic model", "area left at t = 100",
                                 "area left in equilibrium, by theory"], rows)


if __name__ == "__main__":
    parts = {"wave": waves, "spreading": spreading, "line": dynamic_angle, "dissolving": dissolving}
    sys.exit(run_parts(__doc__, parts))
