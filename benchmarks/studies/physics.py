"""Holds shear viscosities, heat and surfactants against exact solutions. docs/validation/physics.md has the parts."""
import dataclasses
import math
import pathlib
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))
import harness  # noqa: E402
from _common import (Array, Comparison, Study, column, deviation, difference, effort, on_boundary,  # noqa: E402
                     report, rounded, run_parts, volume_change)
from harness import Figure  # noqa: E402

Table = dict[str, Any]
FLUID: Table = {"density": 0.1, "viscosity": 1}
EQUAL = {"inner": FLUID, "outer": FLUID, "surface_tension": 1}
SLIP: Table = {"type": "free-slip"}
STICK: Table = {"type": "no-slip"}
SOAP: Table = {"saturation": 1, "half_concentration": 1, "diffusivity": 1}


def schemes(study: Study) -> list[str]:
    return ["bdf2"] if study.quick else ["bdf2", "midpoint"]


@dataclasses.dataclass
class ByScheme:
    """A table with a row for each quantity: its reference, and then its value and difference with each scheme."""
    study: Study
    rows: dict[str, list[str]] = dataclasses.field(default_factory=dict)

    def add(self, what: str, scheme: str, value: float, known: float, bound: float, shortfall: str = "") -> Figure:
        self.rows.setdefault(what, [f"{known:#.4g}"]).extend([f"{value:#.4g}", deviation(value, known)])
        return difference(f"{what}, {scheme}", value, known, bound, shortfall)

    def report(self, name: str) -> None:
        header = ["quantity", "reference"]
        header += [word for scheme in schemes(self.study) for word in (f"with `{scheme}`", "difference")]
        report(name, header, [[what, *row, *[""] * (len(header) - 1 - len(row))] for what, row in self.rows.items()])


def drop_on_axis(study: Study, radius: float, across: float, along: float) -> Table:
    """In the middle of a cylinder, whose radius and half height count in radii."""
    return {"mesh": {"box": {"min": [0, -along * radius], "max": [across * radius, along * radius]},
                     "axisymmetric": True},
            "initial": {"drop": [{"center": [0, 0], "radius": radius}]},
            "boundary": {"xmax": SLIP, "ymin": SLIP, "ymax": SLIP},
            "interface": {"resolution": 15} if study.quick else {}}


def probed(run: harness.Run, probe: str, name: str) -> Array:
    return np.array([float(row[name]) for row in harness.read_rows(run.folder / "probes.csv") if row["probe"] == probe])


def at_time(time: float, times: Array, values: Array) -> float:
    return float(np.interp(time, times, values))


def probes(**places: list[float]) -> Table:
    return {"probe": [{"name": name, "at": at} for name, at in places.items()]}


def drift(run: harness.Run) -> float:
    total = column(run, "surfactant_total")
    return float(np.abs(total / total[0] - 1).max())


def channel(study: Study) -> Iterator[Figure]:
    """The stress is linear across a channel or a pipe, so the flow rate is an integral of the law's inverse."""
    law = {"law": "carreau", "rest": 1.0, "limit": 1e-3, "time": 0.5, "index": 0.3}
    rates = np.concatenate([[0], np.logspace(-4, 6, 40001)])
    stresses = rates * (1e-3 + (1 - 1e-3) * (1 + (0.5 * rates)**2)**-0.35)
    half, length, push = 1e-3, 2e-3, 8e3
    y = (np.arange(20000) + 0.5) * half / 20000
    table = ByScheme(study)
    for scheme in schemes(study):
        for pipe, fluid in (False, "outer"), (True, "inner"):
            shear = np.interp(push * y / (2 if pipe else 1), stresses, rates)
            exact = half * np.mean(shear * (math.pi * y**2 if pipe else 2 * y))
            other = "inner" if fluid == "outer" else "outer"
            run = study.run(
                f"channel-{scheme}-{fluid}",
                mesh={"box": {"min": [0 if pipe else -half, 0], "max": [half, length]}, "axisymmetric": pipe},
                fluids={fluid: {"density": 1000, "viscosity": law}, other: "air", "surface_tension": 0.06,
                        "gravity": [0, 0]},
                initial={"shape": "1" if pipe else "-1"},
                boundary={"xmax": STICK, **({} if pipe else {"xmin": STICK}), "ymax": {"type": "open"},
                          "ymin": {"type": "open", "pressure": push * length, "phase": 1 if pipe else -1}},
                time={"end": 0.5, "scheme": scheme})
            what, unit = ("a pipe, in ml/s", 1e6) if pipe else ("a channel, in cm²/s", 1e4)
            yield table.add(f"the flow rate of {what}", scheme, unit * on_boundary(run, "ymax", f"flux_{fluid}")[-1],
                            unit * exact, 0.5)
    table.report("physics-channel")


def migration(study: Study) -> Iterator[Figure]:
    """Young, Goldstein and Block, J. Fluid Mech. 6 (1959)."""
    oil, air = (960, 0.3, 0.15, 1500), (1.2, 1.8e-5, 0.026, 1005)
    radius, slope, gradient, tension = 5e-5, -6e-5, 80000, 0.021
    drops = [("a drop with the same properties as the fluid around it", oil), ("a bubble of air in silicone oil", air)]
    table = ByScheme(study)
    for scheme in schemes(study):
        for name, inner in drops[study.quick:]:
            case = drop_on_axis(study, radius, 6, 8)
            field = f"293 + {gradient} * y"
            case["boundary"].update(ymin={**SLIP, "temperature": field}, ymax={**SLIP, "temperature": field})
            dipole = (oil[2] - inner[2]) / (2 * oil[2] + inner[2])
            start = f"{field} * (1 + {dipole} / max(1, hypot(x, y) / {radius})^3)"
            pair = {"inner": inner, "outer": oil}
            fluids: Table = {key: {"density": one[0], "viscosity": one[1]} for key, one in pair.items()}
            run = study.run(
                f"migration-{scheme}-{name.split()[1]}", **case,
                time={"end": 0.06 if inner == oil else 0.02, "scheme": scheme},
                fluids={**fluids, "surface_tension": tension},
                heat={**{key: {"conductivity": one[2], "capacity": one[3]} for key, one in pair.items()},
                      "initial": start, "reference": 293, "tension_slope": slope})
            t, height = column(run, "t"), column(run, "drop_centroid_y")
            speed = (height[-1] - at_time(t[-1] / 4, t, height)) / (0.75 * t[-1])
            exact = -2 * slope * gradient * radius / ((2 + inner[2] / oil[2]) * (2 * oil[1] + 3 * inner[1]))
            yield table.add(f"the speed of {name}, in mm/s", scheme, 1e3 * speed, 1e3 * exact, 6 if study.quick else 3)
    table.report("physics-migration")


def layers(study: Study) -> Iterator[Figure]:
    """A layer that conducts 25 times as well fills 0.4 of a gap."""
    case: Table = {"fluids": EQUAL, "initial": {"shape": "0.4 - y"}}
    fluids: Table = {"inner": {"conductivity": 25, "capacity": 10}, "outer": {"conductivity": 1, "capacity": 10}}
    sides: Table = {"xmin": SLIP, "xmax": SLIP, "ymin": SLIP, "ymax": SLIP}
    table = ByScheme(study)
    for scheme in schemes(study):
        run = study.run(f"across-{scheme}", **case, mesh={"box": {"min": [0, 0], "max": [1, 1]}},
                        heat={**fluids, "initial": 0}, time={"end": 2, "scheme": scheme},
                        boundary={**sides, "ymin": {**SLIP, "temperature": 0}, "ymax": {**SLIP, "temperature": 1}},
                        output=probes(low=[0.3, 0.2]))
        yield table.add("the steady heat flux across the layers", scheme,
                        25 * probed(run, "low", "temperature")[-1] / 0.2, 1 / (0.4 / 25 + 0.6), 1)
        # The slowest mode along them: cos(kx) times a cosh in the good conductor, and a cos in the other.
        k = math.pi / 10
        candidates = np.linspace(k**2, 25 * k**2, 200001)[1:-1]
        good, poor = np.sqrt(k**2 - candidates / 25), np.sqrt(candidates - k**2)
        exact = candidates[np.argmax(25 * good * np.tanh(0.4 * good) < poor * np.tan(0.6 * poor))]
        run = study.run(f"along-{scheme}", **case, mesh={"box": {"min": [0, 0], "max": [10, 1]}}, boundary=sides,
                        heat={**fluids, "initial": "cos(pi * x / 10)"}, time={"end": 2, "scheme": scheme})
        t, spread = column(run, "t"), np.log(column(run, "max_temperature") - column(run, "min_temperature"))
        yield table.add("the decay rate of a temperature wave along them", scheme, at_time(1, t, spread) - spread[-1],
                        exact, 1)
    table.report("physics-layers")


def at_rest(study: Study) -> Iterator[Figure]:
    """A drop of water on a wall, without gravity. The tension is the isotherm's for what the interface holds."""
    kinds = {"inner": "soluble in the drop", "neither": "insoluble", "outer": "soluble around the drop"}
    table = Comparison("at rest")
    for solvent, clean in [("inner", 60), ("neither", 110), ("outer", 110)][:1 if study.quick else 3]:
        case = study.write(
            f"rest-{solvent}", mesh={"box": {"min": [0, 0], "max": [3e-3, 3e-3]}, "axisymmetric": True},
            fluids={"inner": "water", "outer": "air"}, initial={"drop": [{"center": [0, 0], "radius": 1e-3}]},
            boundary={"xmax": SLIP, "ymax": SLIP, "ymin": {"type": "wall", "contact_angle": clean}},
            surfactant={"soluble_in": solvent, "concentration": 0.15, "saturation": 4e-6, "half_concentration": 0.05,
                        "elasticity": 0.2, "diffusivity": 5e-10},
            time={"until": "rest"}, output=probes(inside=[0, 2e-4], outside=[2e-3, 2.5e-3]))
        run = harness.run(study.meniscus, case, study.out / case.stem, verb="settle")
        area, volume = column(run, "interface_area")[-1], column(run, "drop_volume")[-1]
        ratio = 1 + 0.2 * math.log(1 - column(run, "surfactant_adsorbed")[-1] / (4e-6 * area))
        angle = math.acos(math.cos(math.radians(clean)) / ratio)
        radius = (3 * volume / (math.pi * (2 + math.cos(angle)) * (1 - math.cos(angle))**2))**(1 / 3)
        kind = kinds[solvent]
        yield table.relative(f"{kind}: the pressure in the drop, in Pa", probed(run, "inside", "pressure")[-1],
                             2 * 0.07274 * ratio / radius, 1)
        found = float(harness.read_rows(run.folder / "contacts.csv")[-1]["apparent_angle"])
        yield table.angle(f"{kind}: the contact angle", found, math.degrees(angle), 1)
        force = on_boundary(run, "ymin", "force_y")[-1]
        pull = 2 * math.pi * radius * math.sin(angle)**2 * 0.07274 * ratio
        yield table.vanishing(f"{kind}: the net force on the wall, over the pull of the line", 100 * abs(force) / pull,
                              "%", 0.1)
        yield table.vanishing(f"{kind}: the relative change of the total amount", drift(run), "", 1e-10)
    table.report("physics-at-rest", "surfactant and quantity")


def ward_tordai(times: Array) -> Array:
    """The coverage at even times from 0, if c₀, the half concentration, the saturation and D are all 1."""
    beside = np.zeros(len(times))
    for n in range(1, len(times)):
        weights = -2 * np.diff(np.sqrt((times[n] - times[:n + 1]) / math.pi))
        last = weights[-1] / 2
        known = 2 * math.sqrt(times[n] / math.pi) - weights @ (beside[:n] + beside[1:n + 1]) / 2
        beside[n] = max(np.roots([last, 1 + last - known, -known]))
    return beside / (1 + beside)


def adsorption(study: Study) -> Iterator[Figure]:
    """Ward and Tordai, J. Chem. Phys. 14 (1946). The interface of a pool is clean at the start."""
    times = np.linspace(0, 1, 4001)
    exact, table = ward_tordai(times), ByScheme(study)
    for scheme in schemes(study):
        run = study.run(f"adsorption-{scheme}", mesh={"box": {"min": [0, -3], "max": [0.1, 0.1]}}, fluids=EQUAL,
                        initial={"shape": "-y"}, boundary={"xmin": SLIP, "xmax": SLIP, "ymin": SLIP, "ymax": SLIP},
                        surfactant={**SOAP, "soluble_in": "inner", "concentration": 1, "coverage": 0,
                                    "elasticity": 0.2},
                        time={"end": 1, "scheme": scheme})
        for time in 0.01, 0.1, 1, 4:
            yield table.add(f"the coverage at t = {time} h²/D", scheme,
                            at_time(time / 4, column(run, "t"), column(run, "surfactant_adsorbed")) / 0.1,
                            at_time(time / 4, times, exact), 3)
    table.report("physics-adsorption")


def surface_diffusion(study: Study) -> Iterator[Figure]:
    """On a sphere, the harmonic of degree n decays at the rate n (n + 1) D / R²."""
    table = ByScheme(study)
    for scheme in schemes(study):
        for degree, harmonic in (1, "y / sqrt(x^2 + y^2 + 1e-9)"), (2, "(y^2 - x^2 / 2) / (x^2 + y^2 + 1e-9)"):
            end = 1 / (degree * (degree + 1))
            run = study.run(f"diffusion-{scheme}-{degree}", **drop_on_axis(study, 1, 2, 2), fluids=EQUAL,
                            surfactant={**SOAP, "soluble_in": "neither", "coverage": f"0.5 + 0.3 * {harmonic}",
                                        "elasticity": 0},
                            time={"end": end, "scheme": scheme}, output=probes(pole=[0, 1], side=[1, 0]))
            left = probed(run, "pole", "coverage") - probed(run, "side", "coverage")
            yield table.add(f"the decay rate for n = {degree}, in D/R²", scheme, math.log(left[0] / left[-1]) / end,
                            1 / end, 2)
    table.report("physics-surface-diffusion")


def rising_drop(study: Study) -> Iterator[Figure]:
    """Where surface diffusion is fast, a surfactant adds E R / (3 D) to the drop's viscosity, for Gibbs's elasticity E
    (Levich, Physicochemical Hydrodynamics, 1962). The pipe's correction is Haberman and Sayre's (1958)."""
    def speed(viscosity: float) -> float:
        drag = (2 + 3 * viscosity) / (3 + 3 * viscosity)
        return 2 / 9 * 0.05 / drag * (1 - 2.105 * drag * 0.1 + 2.087 * viscosity / (1 + viscosity) * 0.1**3)

    table, drifts = ByScheme(study), ["0"]
    for scheme in schemes(study):
        largest = 0.0
        for elasticity in [0.2] if study.quick else [0, 0.02, 0.2, 1]:
            case = drop_on_axis(study, 1, 10, 20)
            case["boundary"]["xmax"] = STICK
            run = study.run(
                f"rising-{scheme}-{elasticity}", **case, time={"end": 40, "scheme": scheme},
                fluids={"inner": {"density": 0.05, "viscosity": 0.05}, "outer": FLUID, "surface_tension": 1,
                        "gravity": [0, -1]},
                surfactant={**SOAP, "soluble_in": "neither", "coverage": 0.3, "elasticity": elasticity,
                            "surface_diffusivity": 0.03})
            exact = speed(0.05 + elasticity * 0.3 / 0.7 / (3 * 0.03))
            yield table.add(f"the speed at an `elasticity` of {elasticity}", scheme, column(run, "drop_velocity_y")[-1],
                            exact, 5 if study.quick else 3)
            largest = max(largest, drift(run))
        yield Figure(f"rising drop, change of the total amount, {scheme}", largest, "", most=1e-10)
        drifts += [rounded(largest), ""]
    table.rows["the speed of a solid sphere"] = [f"{speed(1e9):#.4g}"]
    table.rows["the largest relative change of the total amount"] = drifts
    table.report("physics-rising-drop")


def cost(study: Study) -> Iterator[Figure]:
    """The same steps on the same cells, with and without each module."""
    water: Table = {"density": 998, "viscosity": 1e-3}
    thinning = {**water, "viscosity": {"law": "carreau", "rest": 2e-3, "limit": 5e-4, "time": 1e-3, "index": 0.5}}
    soap: Table = {"concentration": 0.05, "saturation": 4e-6, "half_concentration": 0.05, "elasticity": 0.2,
                   "diffusivity": 5e-10}
    additions: dict[str, Table] = {
        "nothing": {},
        "heat": {"heat": {"inner": {"conductivity": 0.6, "capacity": 4182}, "reference": 293, "tension_slope": -1.5e-4,
                          "outer": {"conductivity": 0.026, "capacity": 1005}, "initial": "293 + 5000 * y"}},
        "an insoluble surfactant": {"surfactant": {**soap, "soluble_in": "neither"}},
        "a soluble surfactant": {"surfactant": {**soap, "soluble_in": "inner"}},
        "Carreau's law": {"fluids": {"inner": thinning, "outer": "air", "surface_tension": 0.0727}}}
    rows: dict[str, list[str]] = {name: [] for name in additions}
    for scheme in schemes(study):
        plain = 0.0
        for index, (name, tables) in enumerate(additions.items()):
            case: Table = {
                "mesh": {"box": {"min": [0, 0], "max": [3e-3, 3e-3], "cells": [12, 12]}, "axisymmetric": True},
                "fluids": {"inner": water, "outer": "air", "surface_tension": 0.0727},
                "initial": {"drop": [{"center": [0, 0], "radius": 1e-3}]},
                "boundary": {"xmax": SLIP, "ymax": SLIP, "ymin": {"type": "wall", "contact_angle": 70}},
                "time": {"end": 2e-5 if study.quick else 3e-3, "step": 1e-5, "scheme": scheme}}
            run = study.run(f"cost-{scheme}-{index}", **{**case, **tables})
            plain = plain or run.cost.cpu_seconds
            ratio = run.cost.cpu_seconds / plain
            rows[name] += [f"{run.cost.cpu_seconds:.1f}", f"{ratio:.2f}"]
            if tables and not study.quick:
                yield Figure(f"time of a step with {name}, {scheme}", ratio, "×", most=1.5, note=effort(run),
                             shortfall="the flow is nonlinear, and needs a second iteration of Newton's method"
                             if "fluids" in tables else "")
    header = [word for scheme in schemes(study) for word in (f"CPU seconds with `{scheme}`", "over the first row")]
    report("physics-cost", ["addition", *header], [[name, *row] for name, row in rows.items()])


def gallery(study: Study) -> Iterator[Figure]:
    """Runs the gallery's cases, and draws their pictures."""
    views = {"warm-bubble": ["temperature", "--arrows"], "thinning-ink": ["viscosity", "--time", "0.01"],
             "soapy-drop": ["coverage", "--arrows", "--window=-6e-3,8.5e-3,6e-3,18.5e-3"]}
    for name, flags in views.items():
        run = harness.run(study.meniscus, harness.ROOT / "examples" / "cases" / f"{name}.toml", study.out / name,
                          {"output.frames": 10, **({"interface.resolution": 8} if study.quick else {})},
                          steps=3 if study.quick else None)
        yield Figure(f"{name}, change of volume", volume_change(run), "%", most=1, note=effort(run))
        study.export(name, name, "--field", *flags)


if __name__ == "__main__":
    sys.exit(run_parts(__doc__, {"channel": channel, "migration": migration, "layers": layers, "at-rest": at_rest,
                                 "adsorption": adsorption, "surface-diffusion": surface_diffusion,
                                 "rising-drop": rising_drop, "cost": cost, "gallery": gallery}))
