"""Tables of a case file, for the studies that write their own."""
import math

FREE = {"type": "free-slip"}
# A plane of symmetry on which contacts.csv reports the interface.
MIRROR = {"type": "wall", "contact_angle": 90, "friction": 0}
WATER_IN_AIR = {"inner": {"density": 998, "viscosity": 1e-3}, "outer": {"density": 1.2, "viscosity": 1.8e-5},
                "surface_tension": 0.0728}


def fluids(densities: tuple[float, float], viscosities: tuple[float, float], **others: object) -> dict[str, object]:
    """Each pair is (inner fluid, outer fluid). The surface tension is 1."""
    inner, outer = ({"density": rho, "viscosity": eta} for rho, eta in zip(densities, viscosities))
    return {"inner": inner, "outer": outer, "surface_tension": 1} | others


def box(extent: list[float], size: float) -> dict[str, object]:
    return {"box": {"min": [0] * len(extent), "max": extent, "cells": [round(length / size) for length in extent]}}


def adaptive_box(low: list[float], high: list[float], finest: float) -> dict[str, object]:
    """Its coarse cells are eight times the finest ones, or just under that."""
    cells = [math.ceil((b - a) / (8 * finest) - 1e-9) for a, b in zip(low, high)]
    return {"box": {"min": low, "max": high, "cells": cells}, "adapt": {"finest": finest}}


def sides(dimension: int, **others: object) -> dict[str, object]:
    """The boundaries of a box. Those that are not named slip freely."""
    return {axis + end: FREE for axis in "xyz"[:dimension] for end in ("min", "max")} | others


def drop(center: list[float], radius: float) -> dict[str, object]:
    return {"drop": [{"center": center, "radius": radius}]}


def holed_plate(hole: float, cells: int) -> str:
    """A square of Gmsh's format 2.2, in squares of side `hole`. The first one of the bottom side is the hole."""
    def node(i: int, j: int) -> int:
        return 1 + i + (cells + 1) * j

    names = ["hole", "plate", "far"]
    nodes = [f"{node(i, j)} {i * hole} {j * hole} 0" for j in range(cells + 1) for i in range(cells + 1)]
    lines = [(1 if i == 0 else 2, node(i, 0), node(i + 1, 0)) for i in range(cells)]
    lines += [(3, node(i, cells), node(i + 1, cells)) for i in range(cells)]
    lines += [(3, node(cells, j), node(cells, j + 1)) for j in range(cells)]
    elements = [f"1 2 {group} {group} {a} {b}" for group, a, b in lines]
    elements += [f"2 2 4 1 {node(i, j)} {node(i + side, j + 1 - side)} {node(i + 1, j + 1)}"
                 for j in range(cells) for i in range(cells) for side in (0, 1)]
    sections = {"PhysicalNames": [f'1 {k} "{name}"' for k, name in enumerate(names, 1)], "Nodes": nodes,
                "Elements": [f"{k} {element}" for k, element in enumerate(elements, 1)]}
    return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(
        "\n".join([f"${name}", str(len(rows)), *rows, f"$End{name}\n"]) for name, rows in sections.items())
