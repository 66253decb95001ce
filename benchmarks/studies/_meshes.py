"""Meshes that a box in a case cannot give: discs, and grids that are bent or renumbered, as Gmsh files."""
import dataclasses
import itertools
import math
import pathlib
import random
from collections.abc import Callable, Sequence

import matplotlib.tri

Point = tuple[float, ...]
Simplex = tuple[int, ...]

GMSH_TYPES = {2: 1, 3: 2, 4: 4}  # of a simplex, by its number of corners


@dataclasses.dataclass(frozen=True)
class Mesh:
    vertices: list[Point]
    groups: dict[str, list[Simplex]]  # the cells under "fluid", and the facets of each boundary

    def mapped(self, move: Callable[[Point], Point]) -> "Mesh":
        return Mesh([move(vertex) for vertex in self.vertices], self.groups)

    def write(self, path: pathlib.Path, seed: int = 0) -> pathlib.Path:
        """In format 2.2. The seed chooses the numbers of the nodes, with gaps, and the order and sense of the cells."""
        chance = random.Random(seed)
        tags = chance.sample(range(1, 3 * len(self.vertices)), len(self.vertices))
        nodes = [f"{tag} " + " ".join(map(repr, (*x, 0.0)[:3])) for tag, x in sorted(zip(tags, self.vertices))]
        names, elements = [], list[str]()
        for group, (name, simplices) in enumerate(self.groups.items(), 1):
            size = len(simplices[0])
            names.append(f'{size - 1} {group} "{name}"')
            for simplex in chance.sample(simplices, len(simplices)):
                corners = " ".join(str(tags[vertex]) for vertex in chance.sample(simplex, size))
                elements.append(f"{len(elements) + 1} {GMSH_TYPES[size]} 2 {group} {group} {corners}")
        lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
        for section, entries in ("PhysicalNames", names), ("Nodes", nodes), ("Elements", elements):
            lines += [f"${section}", str(len(entries)), *entries, f"$End{section}"]
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return path.resolve()


def grid(cells: Sequence[int]) -> Mesh:
    """The unit square or cube, with alternating diagonals and the boundaries of a box.

    Each simplex is a path along the edges of its cube, one axis at a time, from the corner whose indices are all odd.
    Only its facets without the first or the last vertex can lie in a side.
    """
    number = {index: k for k, index in enumerate(itertools.product(*(range(count + 1) for count in cells)))}
    groups: dict[str, list[Simplex]] = {"fluid": []}
    for cube in itertools.product(*map(range, cells)):
        for axes in itertools.permutations(range(len(cells))):
            path = [tuple(i + 1 - i % 2 for i in cube)]
            for axis in axes:
                path.append(tuple(i + (2 * (cube[a] % 2) - 1) * (a == axis) for a, i in enumerate(path[-1])))
            groups["fluid"].append(tuple(number[corner] for corner in path))
            for facet, axis in (path[1:], axes[0]), (path[:-1], axes[-1]):
                if (layer := facet[0][axis]) in (0, cells[axis]):
                    side = "xyz"[axis] + ("max" if layer else "min")
                    groups.setdefault(side, []).append(tuple(number[corner] for corner in facet))
    return Mesh([tuple(i / count for i, count in zip(index, cells)) for index in number], groups)


def disc(angles: Sequence[float], rings: int) -> Mesh:
    """The polygon with its corners at these angles of the unit circle, around even rings of vertices."""
    polar = [(1.0, angle) for angle in angles] + [(0, 0)]
    polar += [(ring / rings, math.pi / 3 * (k + 0.5) / ring) for ring in range(1, rings) for k in range(6 * ring)]
    vertices: list[Point] = [(radius * math.cos(angle), radius * math.sin(angle)) for radius, angle in polar]
    cells = matplotlib.tri.Triangulation(*zip(*vertices)).triangles.tolist()
    rim: list[Simplex] = [(k, (k + 1) % len(angles)) for k in range(len(angles))]
    return Mesh(vertices, {"fluid": list(map(tuple, cells)), "rim": rim})
