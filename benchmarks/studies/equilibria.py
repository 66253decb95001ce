"""Checks `meniscus settle` against the Young–Laplace equation, and the apparent angle on caps at rest.

docs/validation/walls.md describes the cases.
"""
import math
import pathlib
import sys
from collections.abc import Iterator

import numpy as np

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))
import harness  # noqa: E402
from _cases import WATER_IN_AIR, drop, sides  # noqa: E402
from _common import Study, column, deviation, difference, effort, report, run_parts, seconds  # noqa: E402
from _drops import sessile_drop  # noqa: E402
from _frames import sampled  # noqa: E402
from harness import Figure  # noqa: E402


def last_contacts(run: harness.Run, name: str) -> list[float]:
    return [float(row[name] or "nan") for row in harness.read_rows(run.folder / "contacts.csv")
            if float(row["step"]) == run.history["step"][-1]]


def sessile_water(study: Study) -> Iterator[Figure]:
    """The exact drop has the volume of the ball that the case places, less the part below the wall."""
    depth = 0.782e-3 + 0.743e-3
    volume = math.pi * depth**2 * (0.782e-3 - depth / 3)
    names, rows = {"height": "height", "centroid": "height of the centroid", "base": "radius of the base"}, []
    for angle in [110] if study.quick else [30, 110, 160]:
        run = harness.run(study.meniscus, "precise/sessile-water", study.out / f"sessile-{angle}",
                          {"boundary.ymin.contact_angle": angle, "output.frames": 50}, verb="settle")
        y = np.linspace(0, 2e-3, 4001)
        phase = sampled(run, "phase", np.zeros_like(y), y)
        found = {"height": np.interp(0, -phase[abs(phase) < 0.5], y[abs(phase) < 0.5]),
                 "centroid": column(run, "drop_centroid_y")[-1], "base": last_contacts(run, "x")[0]}
        exact = sessile_drop(volume, math.radians(angle), (998 - 1.2) * 9.81 / 0.0728)
        for name, value in found.items():
            yield difference(f"sessile water at {angle}°, {name}", value, exact[name], 0.5)
            rows.append([f"{angle}°", names[name], f"{1e3 * value:.4f}", f"{1e3 * exact[name]:.4f}",
                         deviation(value, exact[name]), seconds(run) if name == "height" else ""])
        yield from study.time(f"sessile water at {angle}°", run, 10)
    report("walls-sessile", ["contact angle", "quantity", "meniscus, in mm", "Young–Laplace, in mm", "difference",
                             "CPU seconds"], rows)


def apparent_angle(study: Study) -> Iterator[Figure]:
    """A hemisphere of water settles without gravity. In 3D a quarter of it does."""
    angles = [150, 165] if study.quick else [15, 30, 60, 90, 120, 150, 165]
    rows: dict[str, dict[int, str]] = {}
    for kind, angle in [(kind, angle) for kind in ("planar", "axisymmetric") for angle in angles] + (
            [] if study.quick else [("3D", 60)]):
        dimension = 3 if kind == "3D" else 2
        extent = [2e-3] * 3 if kind == "3D" else [4e-3, 2e-3]
        mesh = {"box": {"min": [0] * dimension, "max": extent}, "axisymmetric": kind == "axisymmetric"}
        case = study.write(f"cap-{kind}-{angle}", mesh=mesh, fluids=WATER_IN_AIR, initial=drop([0] * dimension, 1e-3),
                           boundary=sides(dimension, ymin={"type": "wall", "contact_angle": angle}))
        run = harness.run(study.meniscus, case, case.with_suffix(""), verb="settle")
        errors, chord = np.array(last_contacts(run, "apparent_angle")) - angle, np.mean(last_contacts(run, "angle"))
        yield Figure(f"apparent angle at {angle}°, {kind}", np.abs(errors).max(), "°", most=1,
                     note=f"mean {angle + errors.mean():.2f}°, and `angle` {chord:.2f}°; {effort(run)}",
                     shortfall="the base is only a few ε wide at the default resolution" if angle == 165 else "")
        ends = dict.fromkeys(f"{angle + error:.1f}°" for error in (errors.min(), errors.max()))
        rows.setdefault(kind, {})[angle] = " to ".join(ends)
    report("walls-apparent-angle", ["angle of the wall", *(f"{angle}°" for angle in angles)],
           [[kind, *(row.get(angle, "") for angle in angles)] for kind, row in rows.items()])


if __name__ == "__main__":
    sys.exit(run_parts(__doc__, {"sessile-water": sessile_water, "apparent-angle": apparent_angle}, timed=True))
