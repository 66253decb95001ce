"""Answers the five questions of the gallery as a user would, checks the answers, and exports their figures.

docs/validation/measures.md describes the parts.
"""
import math
import pathlib
import sys
from collections.abc import Iterator, Sequence

import numpy as np

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))
import harness  # noqa: E402
from _capillary import bridge_force, largest_pendant_volume, throat_radius  # noqa: E402
from _common import Comparison, Study, column, contacts, run_parts, thickness_of  # noqa: E402
from harness import Figure  # noqa: E402

EXAMPLES = harness.ROOT / "examples" / "cases"
TENSION, DENSITY, AIR = 0.07274, 998.2, 1.204  # of water at 20 °C, and the density of air


def sweep(study: Study, name: str, parameter: str, values: Sequence[float], *flags: str) -> list[dict[str, str]]:
    """The rows of sweep.csv. A run may fail."""
    harness.measure([study.meniscus.resolve(), "sweep", EXAMPLES / f"{name}.toml", "--out", study.out / name, "--quiet",
                     "--overwrite", "--vary", f"parameters.{parameter}={','.join(map(str, values))}", *flags],
                    threads=1 if study.quick else None, statuses=(0, 1))
    return harness.read_rows(study.out / name / "sweep.csv")


def pendant_drop(study: Study) -> Iterator[Figure]:
    exact = 1e9 * largest_pendant_volume(math.radians(60)) * (TENSION / (9.81 * (DENSITY - AIR)))**1.5
    volumes = [158, 165] if study.quick else [40, 70, 100, 130, 150, 156, 158, 159, 160, 162, 170]
    rows = sweep(study, "pendant-drop", "microlitres", volumes, "--settle")
    hangs = [row["status"] == "done" for row in rows]
    first = hangs.index(False)
    yield Figure("pendant drop, volumes that hang above one that drips", sum(hangs[first:]), "", most=0)
    table = Comparison("pendant drop")
    yield table.relative("the largest volume of the sweep that hangs, in µL", volumes[first - 1], exact, 3)
    yield table.relative("the least volume that drips, in µL", volumes[first], exact, 3)
    table.report("questions-pendant-drop")
    study.export("pendant-drop", "pendant-chart", "--chart", "drops.max_extent_y", "--xlabel", "volume (µL)",
                 "--ylabel", "depth of the drop")
    study.export(f"pendant-drop/{rows[first - 1]['folder']}", "pendant-drop", "--window=-7e-3,-8e-3,7e-3,0")


def bridge(study: Study) -> Iterator[Figure]:
    gaps = [0.3e-3, 1.2e-3] if study.quick else [0.3e-3, 0.45e-3, 0.6e-3, 0.8e-3, 1e-3, 1.2e-3]
    table = Comparison("bridge")
    for gap, row in zip(gaps, sweep(study, "bridge", "gap", gaps, "--settle")):
        yield table.relative(f"the force at a gap of {1e3 * gap:g} mm, in mN",
                             1e3 * float(row["boundaries.ymin.force_y"]),
                             1e3 * TENSION * bridge_force(2e-9, gap, math.radians(50)), 1)
    table.report("questions-bridge")
    study.export("bridge", "bridge-chart", "--chart", "boundaries.ymin.force_y", "--xlabel", "gap (m)",
                 "--ylabel", "force on the lower plate")
    study.export("bridge/run-005", "bridge")


def letting_go(study: Study) -> Iterator[Figure]:
    """The speed rises in proportion to the weight that the wall cannot hold, which leads back to the threshold."""
    tilts = [20] if study.quick else [10, 20, 24, 28, 32, 36, 40]
    weight = 1261 * 9.81 * 4e-6  # the air flows round, so it gives no buoyancy along the plate
    exact = math.asin(0.0634 * 2 * math.cos(math.radians(80)) / weight)
    rows = sweep(study, "letting-go", "tilt", tilts, *(["--set", "interface.resolution=12"] if study.quick else []))
    speeds, sines = np.array([float(row["drop_velocity_x"]) for row in rows]), np.sin(np.radians(tilts))
    slides, table = sines > math.sin(exact), Comparison("tilted plate")
    if slides.any():
        threshold = math.asin(np.polyval(np.polyfit(speeds[slides], sines[slides], 1), 0))
        yield table.relative("the tilt at which the drop lets go, in degrees", math.degrees(threshold),
                             math.degrees(exact), 3)
    for tilt, row in zip(tilts, rows[:sum(~slides)]):
        run = harness.read_run(study.out / "letting-go" / row["folder"], harness.Cost(0, 0, 0, ""))
        rear = contacts(run, "ymin", "x", 2).min(axis=1)[column(run, "t") > 0.5]
        yield table.vanishing(f"the move of the rear contact line at {tilt}°", np.ptp(rear) / thickness_of(run), " ε",
                              0.1)
    for tilt, sine, row in zip(tilts, sines, rows):
        yield table.relative(f"the force along the plate at {tilt}°, in mN/m",
                             1e3 * float(row["boundaries.ymin.force_x"]), 1e3 * (weight + AIR * 9.81 * 20e-6) * sine, 1)
    table.report("questions-letting-go")
    study.export("letting-go", "letting-go-chart", "--chart", "drop_velocity_x", "--xlabel", "tilt (°)",
                 "--ylabel", "speed")
    study.export("letting-go/run-005", "letting-go")


def drainage(study: Study) -> Iterator[Figure]:
    settings = {"time.end": 0.0036, "interface.resolution": 12} if study.quick else {"output.frames": 50}
    run = harness.run(study.meniscus, EXAMPLES / "drainage.toml", study.out / "drainage", settings)
    rows = harness.read_rows(run.folder / "boundaries.csv")
    peak = max(float(row["pressure"]) for row in rows if row["boundary"] == "xmin" and float(row["t"]) > 1e-3)
    table = Comparison("drainage")
    yield table.relative("the pressure at which air enters, in Pa", peak,
                         TENSION / throat_radius((90e-6, 80e-6), 260e-6, math.radians(40)), 4)
    fluxes = np.array([float(row["flux_inner"]) for row in rows]).reshape(len(run.history["t"]), -1).sum(axis=1)
    passed = -np.sum(np.diff(column(run, "t")) * (fluxes[1:] + fluxes[:-1]) / 2)
    yield table.relative("the change in the area of the air, in mm²",
                         1e6 * np.diff(column(run, "drop_volume")).sum(), 1e6 * passed, 0.5)
    table.report("questions-drainage")
    study.export("drainage", "drainage-chart", "--chart", "boundaries.xmin.pressure", "--ylabel",
                 "pressure at the inlet")
    study.export("drainage", "drainage")


def impact(study: Study) -> Iterator[Figure]:
    """Against 0.9 D We^¼, which fits the drops of Clanet, Béguin, Richard and Quéré, J. Fluid Mech. 517 (2004)."""
    numbers = [5] if study.quick else [5, 10, 20, 30, 40]
    table = Comparison("impact")
    for weber, row in zip(numbers, sweep(study, "impact-spreading", "weber", numbers)):
        yield table.relative(f"the widest spread at We = {weber}, in mm", 1e3 * float(row["drops.max_extent_x"]),
                             0.9 * 2 * weber**0.25, 10)
    table.report("questions-impact")
    study.export("impact-spreading", "impact-chart", "--chart", "drops.max_extent_x", "--xlabel", "Weber number",
                 "--ylabel", "widest spread")
    study.export("impact-spreading/run-003", "impact", "--time", "1.6e-3", "--window=-2.2e-3,0,2.2e-3,2e-3")


if __name__ == "__main__":
    sys.exit(run_parts(__doc__, {"pendant-drop": pendant_drop, "bridge": bridge, "letting-go": letting_go,
                                 "drainage": drainage, "impact": impact}))
