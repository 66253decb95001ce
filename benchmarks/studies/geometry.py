"""Checks 3D, axisymmetry, curved walls and Gmsh files against Young's angle and against each other.

The full study needs the program gmsh. docs/validation/geometry.md describes the cases.
"""
import math
import pathlib
import random
import sys
from collections.abc import Iterator

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))
import _meshes  # noqa: E402
import harness  # noqa: E402
from _cases import FREE, box, drop, fluids, sides  # noqa: E402
from _common import Study, percent, report, rounded, run_parts  # noqa: E402
from _drops import cap_angle, cap_volume  # noqa: E402
from harness import Figure  # noqa: E402

SLIPPING = {"type": "wall", "contact_angle": 60, "slip_length": 0.1, "relaxation": 0.05}


def heavy_drop(gravity: list[float]) -> dict[str, object]:
    return fluids((10, 1), (1, 0.1), gravity=gravity)


def settle(study: Study, name: str, mesh: object, center: list[float], radius: float, angle: float,
           thickness: float) -> tuple[float, list[dict[str, str]]]:
    """The volume and the contact points of a drop on ymin, which diffusion alone has brought to rest."""
    run = study.run(name, mesh=mesh, fluids=fluids((1, 1), (1e3, 1e3)), initial=drop(center, radius),
                    interface={"thickness": thickness, "mobility": 1}, time={"step": 0.05, "end": 1},
                    boundary=sides(len(center), ymin={"type": "wall", "contact_angle": angle, "friction": 0}))
    contacts = harness.read_rows(run.folder / "contacts.csv")
    return run.history["drop_volume"][-1], [row for row in contacts if row["step"] == contacts[-1]["step"]]


def young(study: Study, kind: str, angle: int, thickness: float, size: float) -> float:
    """A hemisphere of radius 0.7 settles on a plane. Planes of symmetry leave a half or a quarter of it."""
    extent = [1.25, 0.9] if angle < 90 else [0.85, 1.15]
    extent += extent[:1] if kind == "3D" else []
    mesh = box(extent, size) | {"axisymmetric": kind == "axisymmetric"}
    volume, contacts = settle(study, f"young-{kind}-{angle}", mesh, [0] * len(extent), 0.7, angle, thickness)
    volume *= {"2D": 2, "axisymmetric": 1, "3D": 4}[kind]
    base = sum(math.hypot(float(row["x"]), float(row.get("z", 0))) for row in contacts) / len(contacts)
    return math.degrees(cap_angle(2 if kind == "2D" else 3, base, volume))


def young_curved(study: Study, kind: str, angle: int, thickness: float, size: float) -> float:
    """On top of a unit cylinder or sphere. The drop is the cap over its contact line, less that of the solid."""
    def polar(x: _meshes.Point) -> _meshes.Point:
        return (1 + 1.1 * x[1]) * math.sin(1.1 * x[0]), (1 + 1.1 * x[1]) * math.cos(1.1 * x[0])

    name, dimension = f"young-{kind}-{angle}", 2 if kind == "cylinder" else 3
    file = _meshes.grid([round(1.53 / size), round(1.09 / size)]).mapped(polar).write(study.out / f"{name}.msh")
    mesh = {"file": file, "axisymmetric": dimension == 3}
    volume, (contact,) = settle(study, name, mesh, [0, 1.15], 0.57, angle, thickness)
    base, slope = float(contact["x"]), math.atan2(float(contact["x"]), float(contact["y"]))
    whole = (2 if dimension == 2 else 1) * volume + cap_volume(dimension, base, slope)
    return math.degrees(cap_angle(dimension, base, whole) - slope)


def angles(study: Study) -> Iterator[Figure]:
    cases = [("2D", young, "2D", 0.04, 0.025), ("axisymmetric", young, "axisymmetric", 0.04, 0.025),
             ("3D", young, "3D", 0.06, 0.05), ("2D, on a cylinder", young_curved, "cylinder", 0.03, 0.017),
             ("axisymmetric, on a sphere", young_curved, "sphere", 0.03, 0.017)]
    rows = []
    for name, settled, kind, thickness, size in cases[:2] if study.quick else cases:
        found = {angle: settled(study, kind, angle, thickness, size) for angle in (60, 120)}
        for angle, value in found.items():
            yield Figure(f"Young's angle of {angle}°, {name}", value, "°", angle - 2, angle + 2)
        rows.append([name, thickness, size, *(f"{value:.1f}°" for value in found.values())])
    report("geometry-young", ["geometry", "ε", "h", "angle on a wall of 60°", "angle on a wall of 120°"], rows)


def formats(study: Study) -> Iterator[Figure]:
    """A sliding drop on a mesh that is turned, renumbered and saved by Gmsh. Points are complex numbers here."""
    def energies(name: str, file: pathlib.Path, turn: complex) -> list[float]:
        gravity, center = turn * (1 - 1j), turn * 0.4
        return study.run(name, mesh={"file": file}, fluids=heavy_drop([gravity.real, gravity.imag]),
                         interface={"thickness": 0.04}, initial=drop([center.real, center.imag], 0.25),
                         boundary=sides(2, ymin=SLIPPING), time={"step": 0.01, "end": 0.4}).history["energy"]

    if study.quick:
        return
    mesh, turn, rows = _meshes.grid([24, 24]), complex(math.cos(2), math.sin(2)), []
    plain = energies("plain", mesh.write(study.out / "plain.msh"), 1)
    turned = mesh.mapped(lambda x: ((turn * complex(*x)).real, (turn * complex(*x)).imag))
    for seed, (version, binary) in enumerate([("22", 0), ("22", 1), ("41", 0), ("41", 1)], 1):
        file = (study.out / f"turned-{seed}.msh").resolve()
        harness.measure(["gmsh", turned.write(study.out / "turned.msh", seed), "-save", "-format", f"msh{version}",
                         *["-bin"] * binary, "-o", file])
        gap = max(abs(a - b) for a, b in zip(plain, energies(f"turned-{seed}", file, turn), strict=True))
        name, share = f"{'.'.join(version)}, {['text', 'binary'][binary]}", gap / (max(plain) - min(plain))
        yield Figure(f"Energy, turned and renumbered, format {name}", share, " of its range", most=1e-4)
        rows.append([name, rounded(share)])
    report("geometry-formats", ["format", "largest difference in the energy, over its range"], rows)


def disc(study: Study) -> Iterator[Figure]:
    """Rest and rigid rotation in a free-slip unit disc with uneven facets."""
    chance = random.Random(1)
    corners = [2 * math.pi / 63 * (k + chance.uniform(-0.3, 0.3)) for k in range(63)]
    file = _meshes.disc(corners, 10).write(study.out / "disc.msh")

    def history(name: str, viscosity: float, gravity: float, velocity: object) -> dict[str, list[float]]:
        return study.run(f"disc-{name}", mesh={"file": file}, interface={"thickness": 0.2},
                         fluids=fluids((1, 1), (viscosity, viscosity), gravity=[0, gravity]),
                         initial={"velocity": velocity}, boundary={"rim": FREE},
                         time={"step": 0.05, "end": 1}).history

    speed = max(history("rest", 0.01, -1, [0, 0])["max_speed"])
    yield Figure("Largest speed in a disc under gravity", speed, "", most=1e-5)
    rows = [["at rest, under unit gravity", "the largest speed", rounded(speed), "0"]]
    for reynolds in 100, 10, 1:
        energy = history(str(reynolds), 1 / reynolds, 0, ["-y", "x"])["energy"]
        lost = 100 * (1 - energy[-1] / energy[0])
        yield Figure(f"Energy lost in a radian of rigid rotation, Re = {reynolds}", lost, "%", most=3,
                     shortfall="uneven facets make the fluid swerve, which acts as friction" if reynolds == 1 else "")
        rows.append([f"rotation at a Reynolds number of {reynolds}", "the energy lost in one radian", percent(lost),
                     "0"])
    report("geometry-disc", ["case", "quantity", "measured", "exact"], rows)


def extruded(study: Study, size: float) -> float:
    """The speed of a sliding drop in a slab of two cells, relative to that in 2D."""
    def speed(depth: list[float]) -> float:
        more = [0.0] * len(depth)
        return study.run(f"extruded-{size}-{len(more)}", mesh=box([1.6, 0.8, *depth], size),
                         fluids=heavy_drop([2, -1, *more]), interface={"thickness": 0.07},
                         initial={"shape": "0.4 - hypot(x - 0.7, y)"}, boundary=sides(2 + len(more), ymin=SLIPPING),
                         time={"step": 0.025, "end": 0.4}).history["drop_velocity_x"][-1]

    return speed([2 * size]) / speed([])


def round_drop(study: Study, size: float) -> float:
    """The speed of a drop that falls in a quarter of a tube, relative to the axisymmetric one."""
    def tube(x: _meshes.Point) -> _meshes.Point:
        return 0.8 * x[0] * math.sqrt(1 - x[2]**2 / 2), 1.6 * x[1], 0.8 * x[2] * math.sqrt(1 - x[0]**2 / 2)

    def speed(mesh: object, more: list[float]) -> float:
        return study.run(f"round-{size}-{len(more)}", mesh=mesh, fluids=heavy_drop([0, -2, *more]),
                         interface={"thickness": 0.08}, initial=drop([0, 0.9, *more], 0.45),
                         boundary=sides(2 + len(more)), time={"step": 0.03, "end": 0.3}).history["drop_velocity_y"][-1]

    cells = round(0.8 / size)
    file = _meshes.grid([cells, 2 * cells, cells]).mapped(tube).write(study.out / "tube.msh")
    return speed({"file": file}, [0]) / speed(box([0.8, 1.6], size) | {"axisymmetric": True}, [])


def symmetries(study: Study) -> Iterator[Figure]:
    """3D and 2D must agree to 2%, and on each mesh better than on the one before."""
    cases = [("a drop slides along a wall", "a slab two cells deep, against 2D", extruded, [0.08, 0.04]),
             ("a drop falls in a tube", "a quarter of the tube, against axisymmetry", round_drop, [0.08, 0.05])]
    rows = []
    for what, meshes, ratio, sizes in cases[:1] if study.quick else cases:
        bound = 2.0
        for size in sizes[:1] if study.quick else sizes:
            gap = 100 * abs(ratio(study, size) - 1)
            yield Figure(f"Speed in 3D, {what}", gap, "%", most=bound, note=f"h = {size}")
            bound = min(bound, float(f"{gap:.3g}"))
            rows.append([what, meshes, size, percent(gap)])
    report("geometry-symmetries", ["flow", "meshes", "h", "difference in the speed"], rows)


def memory(study: Study) -> Iterator[Figure]:
    if study.quick:
        return
    peaks = {}
    for scheme in "bdf2", "midpoint":
        run = study.run(f"cube-{scheme}", mesh=box([1, 1, 1], 1 / 32), fluids=heavy_drop([1, -1, 0]),
                        interface={"thickness": 0.04}, initial=drop([0.5, 0, 0.5], 0.3),
                        boundary=sides(3, ymin=SLIPPING), time={"scheme": scheme, "step": 0.005, "end": 0.01})
        peaks[scheme] = run.cost.megabytes / 1000
        yield Figure(f"Memory for 32³ cubes, {scheme}", peaks[scheme], " GB", most=3,
                     note=f"{run.summary['unknowns']:,} unknowns")
    report("geometry-memory", ["quantity", "measured"],
           [["the peak memory of `midpoint`, over that of `bdf2`", f"{peaks['midpoint'] / peaks['bdf2']:.2f}"]])


if __name__ == "__main__":
    sys.exit(run_parts(__doc__, {"young": angles, "symmetries": symmetries, "formats": formats, "disc": disc,
                                 "memory": memory}))
