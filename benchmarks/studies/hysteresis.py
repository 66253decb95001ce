"""Checks walls with an advancing and a receding angle against the balance of forces.

docs/validation/walls.md describes the cases. All have the default numerics.
"""
import math
import pathlib
import sys
from collections.abc import Iterator

import numpy as np

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))
import harness  # noqa: E402
from _cases import FREE, WATER_IN_AIR, drop, holed_plate, sides  # noqa: E402
from _common import (Comparison, Study, charts, column, contact, contacts, effort, report, rounded,  # noqa: E402
                     run_parts, thickness_of)
from _drops import cap_angle  # noqa: E402
from harness import Figure  # noqa: E402

STICKY = {"type": "wall", "advancing_angle": 110, "receding_angle": 70}
CRITICAL_GRAVITY = 2 * math.cos(math.radians(70)) / (0.9988 * math.pi / 2)


def late_move(run: harness.Run, wall_speed: float = 0) -> float:
    """How far the faster contact line has moved over the wall from t = 20 on, in units of ε."""
    times, places = column(run, "t"), contacts(run, "ymin", "x", 2)
    late = places[times >= 20] - wall_speed * times[times >= 20, None]
    return float(np.ptp(late, axis=0).max() / thickness_of(run))


def held_or_sliding(what: str, load: float, move: float, run: harness.Run, shortfall: str = "") -> Figure:
    return Figure(f"ridge at {load} of the critical load, {what}", move, " ε", least=1 if load > 1 else None,
                  most=0.01 if load < 1 else None, note=effort(run), shortfall=shortfall)


def ridge(study: Study) -> Iterator[Figure]:
    variants: dict[str, dict[str, object]] = {"with a slip length of 0.1": {"boundary.ymin.slip_length": 0.1}}
    if not study.quick:
        variants |= {"without slip": {}, "without slip, with `midpoint`": {"time.scheme": "midpoint"}}
    rows = []
    for index, (name, settings) in enumerate(variants.items()):
        rows.append([name])
        for load in 0.95, 1.05:
            run = harness.run(study.meniscus, "walls/tilted-ridge", study.out / f"ridge-{index}-{load}",
                              settings | {"fluids.gravity": [load * CRITICAL_GRAVITY, 0]})
            move = late_move(run)
            yield held_or_sliding(f"{name}, move in 20 capillary times", load, move, run)
            rows[-1].append(f"{rounded(move)} ε")
    report("walls-ridge", ["wall and scheme", "move at 0.95 of the critical load", "move at 1.05 of it"], rows)


def conveyor(study: Study) -> Iterator[Figure]:
    """The ridge and its gas ride along with the walls, so it should do what it does at rest."""
    speed, rows = 0.05, []
    for load in [0.5] if study.quick else [0.5, 0.9, 1.1]:
        belt = {"velocity": [speed, 0]}
        run = harness.run(study.meniscus, "walls/tilted-ridge", study.out / f"conveyor-{load}",
                          {"fluids.gravity": [load * CRITICAL_GRAVITY, 0], "initial.velocity": [speed, 0],
                           "mesh": {"box": {"min": [-2, 0], "max": [6, 2.5]}},
                           "boundary": {"ymin": STICKY | belt, "ymax": FREE, "xmin": {"type": "open"},
                                        "xmax": {"type": "open", "pressure": 8 * 0.0012 * load * CRITICAL_GRAVITY}}})
        move = late_move(run, speed)
        yield held_or_sliding("move over a wall that travels 20 ε", load, move, run,
                              "a line that the wall carries creeps as it crosses the cells" if load < 1 else "")
        rows.append([load, f"{rounded(move)} ε", "it stays in place" if load < 1 else "it slides"])
    report("walls-conveyor", ["load, over the critical load", "move over the wall", "by theory"], rows)


def fed_drop(study: Study) -> Iterator[Figure]:
    """A hemisphere of water gains 2.6 µl through a hole, and then loses 3.4 µl."""
    if study.quick:
        return
    radius, hole, half = 1e-3, 4e-4, 0.3
    (study.out / "plate.msh").write_text(holed_plate(hole, 6), encoding="utf-8")
    flow = f"(t < {half} ? 2.6e-9 : -3.4e-9) * 2 / {half} * sin(pi * t / {half})^2"
    jet = f"{flow} * 2 / (pi * {hole}^2) * (1 - (x / {hole})^2)"
    run = study.run("fed", mesh={"file": "plate.msh", "axisymmetric": True}, fluids=WATER_IN_AIR,
                    initial=drop([0, 0], radius), time={"end": 2 * half},
                    boundary={"plate": STICKY, "hole": {"type": "inflow", "velocity": [0, jet], "phase": "inner"},
                              "far": {"type": "open"}})
    base, turn = contact(run, "plate", "x"), int(np.searchsorted(column(run, "t"), half))
    angle = np.degrees([cap_angle(3, *cap) for cap in zip(base, column(run, "drop_volume"))])
    table = Comparison("fed drop")
    for name, start, sign, exact in ("filling", 0, 1, 110), ("draining", turn, -1, 70):
        onset = start + int(np.argmax(sign * (base[start:] - base[start]) > 0.01 * radius))
        yield table.angle(f"the angle at which the base starts to move, in {name}", angle[onset], exact, 1.5)
    table.report("walls-fed")
    with charts(study.out / "walls-fed.png", 1) as (axes,):
        axes.plot(1e3 * base, angle, label="fed, and then drained")
        axes.hlines([70, 110], 1e3 * base.min(), 1e3 * base.max(), "k", ":", label="the wall's angles")
        axes.set(xlabel="radius of the base, mm", ylabel="angle, degrees")


def jurin(study: Study) -> Iterator[Figure]:
    """Silicone oil in a gap of 1 mm, of which this is one half."""
    if study.quick:
        return
    gap, density, tension, gravity = 1e-3, 960, 0.021, 9.81
    fluids = WATER_IN_AIR | {"inner": {"density": density, "viscosity": 0.05}, "surface_tension": tension,
                             "gravity": [0, -gravity]}
    table = Comparison("Jurin's law")
    for name, angle, start in ("rising from below", 60, 1.5e-3), ("sinking from above", 40, 4.2e-3):
        wall = {"type": "wall", "advancing_angle": 60, "receding_angle": 40}
        run = study.run(f"jurin-{angle}", mesh={"box": {"min": [0, 0], "max": [gap / 2, 5e-3]}}, fluids=fluids,
                        initial={"shape": f"{start} - y"}, time={"until": "rest"},
                        boundary=sides(2, xmax=wall, ymax={"type": "open", "phase": "outer"},
                                       ymin={"type": "open", "phase": "inner", "pressure": 1.2 * gravity * 5e-3}))
        height = column(run, "drop_volume")[-1] / (gap / 2)
        exact = 2 * tension * math.cos(math.radians(angle)) / ((density - 1.2) * gravity * gap)
        yield table.relative(f"the mean height after {name}, in mm", 1e3 * height, 1e3 * exact, 1)
    table.report("walls-jurin")


if __name__ == "__main__":
    sys.exit(run_parts(__doc__, {"ridge": ridge, "conveyor": conveyor, "fed": fed_drop, "jurin": jurin}))
