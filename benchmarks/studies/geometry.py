"""Checks 3D, axisymmetry, curved walls and Gmsh files against Young's angle and against each other.

The full study needs the program gmsh. docs/validation/geometry.md describes the cases.
"""
import math
import pathlib
import random
import sys
from collections.abc import Callable, Iterator

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))
import _meshes  # noqa: E402
import harness  # noqa: E402
from _cases import FREE, box, drop, fluids, sides  # noqa: E402
from _common import Study  # noqa: E402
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


def young(study: Study, kind: str, angle: int, thickness: float, size: float) -> Figure:
    """A hemisphere of radius 0.7 settles on a plane. Planes of symmetry leave a half or a quarter of it."""
    extent = [1.25, 0.9] if angle < 90 else [0.85, 1.15]
    extent += extent[:1] if kind == "3D" else []
    mesh = box(extent, size) | {"axisymmetric": kind == "axisymmetric"}
    volume, contacts = settle(study, f"young-{kind}-{angle}", mesh, [0] * len(extent), 0.7, angle, thickness)
    volume *= {"2D": 2, "axisymmetric": 1, "3D": 4}[kind]
    base = sum(math.hypot(float(row["x"]), float(row.get("z", 0))) for row in contacts) / len(contacts)
    found = math.degrees(cap_angle(2 if kind == "2D" else 3, base, volume))
    return Figure(f"Young's angle of {angle}°, {kind}", found, "°", angle - 2, angle + 2,
                  f"ε = {thickness}, h = {size}")


def young_curved(study: Study, kind: str, angle: int) -> Figure:
    """On top of a unit cylinder or sphere. The drop is the cap over its contact line, less that of the solid."""
    def polar(x: _meshes.Point) -> _meshes.Point:
        return (1 + 1.1 * x[1]) * math.sin(1.1 * x[0]), (1 + 1.1 * x[1]) * math.cos(1.1 * x[0])

    name, dimension = f"young-{kind}-{angle}", 2 if kind == "cylinder" else 3
    file = _meshes.grid([90, 64]).mapped(polar).write(study.out / f"{name}.msh")
    mesh = {"file": file, "axisymmetric": dimension == 3}
    volume, (contact,) = settle(study, name, mesh, [0, 1.15], 0.57, angle, 0.03)
    base, slope = float(contact["x"]), math.atan2(float(contact["x"]), float(contact["y"]))
    whole = (2 if dimension == 2 else 1) * volume + cap_volume(dimension, base, slope)
    found = math.degrees(cap_angle(dimension, base, whole) - slope)
    return Figure(f"Young's angle of {angle}°, on a {kind}", found, "°", angle - 2, angle + 2, "ε = 0.03, h ≈ 0.017")


def formats(study: Study) -> Iterator[Figure]:
    """A sliding drop on a mesh that is turned, renumbered and saved by Gmsh. Points are complex numbers here."""
    def energies(name: str, file: pathlib.Path, turn: complex) -> list[float]:
        gravity, center = turn * (1 - 1j), turn * 0.4
        return study.run(name, mesh={"file": file}, fluids=heavy_drop([gravity.real, gravity.imag]),
                         interface={"thickness": 0.04}, initial=drop([center.real, center.imag], 0.25),
                         boundary=sides(2, ymin=SLIPPING), time={"step": 0.01, "end": 0.4}).history["energy"]

    mesh, turn = _meshes.grid([24, 24]), complex(math.cos(2), math.sin(2))
    plain = energies("plain", mesh.write(study.out / "plain.msh"), 1)
    turned = mesh.mapped(lambda x: ((turn * complex(*x)).real, (turn * complex(*x)).imag))
    for seed, (version, binary) in enumerate([("22", 0), ("22", 1), ("41", 0), ("41", 1)], 1):
        file = (study.out / f"turned-{seed}.msh").resolve()
        harness.measure(["gmsh", turned.write(study.out / "turned.msh", seed), "-save", "-format", f"msh{version}",
                         *["-bin"] * binary, "-o", file])
        gap = max(abs(a - b) for a, b in zip(plain, energies(f"turned-{seed}", file, turn), strict=True))
        yield Figure(f"Energy, turned and renumbered, format {'.'.join(version)} {['text', 'binary'][binary]}",
                     gap / (max(plain) - min(plain)), " of its range", most=1e-4)


def disc(study: Study) -> Iterator[Figure]:
    """Rest and rigid rotation in a free-slip unit disc with uneven facets."""
    chance, geometry = random.Random(1), study.out / "disc.geo"
    angles = [2 * math.pi / 63 * (k + chance.uniform(-0.3, 0.3)) for k in range(63)]
    lines = [f"Point({k}) = {{{math.cos(a)}, {math.sin(a)}, 0, 0.1}};" for k, a in enumerate(angles, 1)]
    lines += [f"Line({k}) = {{{k}, {k % 63 + 1}}};" for k in range(1, 64)]
    lines += ["Transfinite Curve{1:63} = 2;", "Curve Loop(1) = {1:63};", "Plane Surface(1) = {1};", ""]
    geometry.write_text("\n".join(lines), encoding="utf-8")
    harness.measure(["gmsh", "-2", geometry])

    def history(viscosity: float, gravity: float, velocity: object) -> dict[str, list[float]]:
        return study.run("disc", mesh={"file": "disc.msh"}, interface={"thickness": 0.2},
                         fluids=fluids((1, 1), (viscosity, viscosity), gravity=[0, gravity]),
                         initial={"velocity": velocity}, boundary={"unnamed": FREE},
                         time={"step": 0.05, "end": 1}).history

    yield Figure("Largest speed in a disc under gravity", max(history(0.01, -1, [0, 0])["max_speed"]), "", most=1e-5)
    for viscosity in 0.01, 0.1, 1:
        energy = history(viscosity, 0, ["-y", "x"])["energy"]
        yield Figure(f"Energy lost in a radian of rigid rotation, η = {viscosity}", 100 * (1 - energy[-1] / energy[0]),
                     "%", most=3 if viscosity < 1 else None)


def extruded(study: Study, size: float) -> float:
    """The speed of a sliding drop in a slab of two cells, relative to that in 2D."""
    def speed(depth: list[float]) -> float:
        more = [0.0] * len(depth)
        return study.run(f"extruded-{len(more)}", mesh=box([1.6, 0.8, *depth], size),
                         fluids=heavy_drop([2, -1, *more]), interface={"thickness": 0.07},
                         initial={"shape": "0.4 - hypot(x - 0.7, y)"}, boundary=sides(2 + len(more), ymin=SLIPPING),
                         time={"step": 0.025, "end": 0.4}).history["drop_velocity_x"][-1]

    return speed([2 * size]) / speed([])


def round_drop(study: Study, size: float) -> float:
    """The speed of a drop that falls in a quarter of a tube, relative to the axisymmetric one."""
    def tube(x: _meshes.Point) -> _meshes.Point:
        return 0.8 * x[0] * math.sqrt(1 - x[2]**2 / 2), 1.6 * x[1], 0.8 * x[2] * math.sqrt(1 - x[0]**2 / 2)

    def speed(mesh: object, more: list[float]) -> float:
        return study.run(f"round-{len(more)}", mesh=mesh, fluids=heavy_drop([0, -2, *more]),
                         interface={"thickness": 0.08}, initial=drop([0, 0.9, *more], 0.45),
                         boundary=sides(2 + len(more)), time={"step": 0.03, "end": 0.3}).history["drop_velocity_y"][-1]

    cells = round(0.8 / size)
    file = _meshes.grid([cells, 2 * cells, cells]).mapped(tube).write(study.out / "tube.msh")
    return speed({"file": file}, [0]) / speed(box([0.8, 1.6], size) | {"axisymmetric": True}, [])


def agreement(study: Study, what: str, ratio: Callable[[Study, float], float], sizes: list[float]) -> Iterator[Figure]:
    """The two must agree to 2%, and on each mesh better than on the one before."""
    bound = 2.0
    for size in sizes:
        gap = 100 * abs(ratio(study, size) - 1)
        yield Figure(f"Speed of {what}", gap, "%", most=bound, note=f"h = {size}")
        bound = min(bound, float(f"{gap:.3g}"))


def memory(study: Study, scheme: str) -> Figure:
    run = study.run("cube", mesh=box([1, 1, 1], 1 / 32), fluids=heavy_drop([1, -1, 0]), interface={"thickness": 0.04},
                    initial=drop([0.5, 0, 0.5], 0.3), boundary=sides(3, ymin=SLIPPING),
                    time={"scheme": scheme, "step": 0.005, "end": 0.01})
    return Figure(f"Memory for 32³ cubes, {scheme}", run.cost.megabytes / 1000, " GB", most=3,
                  note=f"{run.summary['unknowns']:,} unknowns")


def figures(study: Study) -> Iterator[Figure]:
    for angle in 60, 120:
        for kind in "2D", "axisymmetric":
            yield young(study, kind, angle, 0.04, 0.025)
    yield from agreement(study, "an extruded drop, against 2D", extruded, [0.08] if study.quick else [0.08, 0.04])
    if study.quick:
        return
    yield from (young_curved(study, kind, angle) for kind in ("cylinder", "sphere") for angle in (60, 120))
    yield from formats(study)
    yield from disc(study)
    yield from agreement(study, "a round drop, against axisymmetry", round_drop, [0.08, 0.05])
    yield from (young(study, "3D", angle, 0.06, 0.05) for angle in (60, 120))
    yield from (memory(study, scheme) for scheme in ("bdf2", "midpoint"))


def main() -> int:
    study = Study.start(harness.parser(__doc__).parse_args())
    return harness.conclude(list(figures(study)))


if __name__ == "__main__":
    sys.exit(main())
