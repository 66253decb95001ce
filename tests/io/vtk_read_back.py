"""Reads the files that vtk_test.cpp wrote into the folder given as the argument, with VTK and with meshio."""
import math
import pathlib
import sys
from typing import Any
from xml.etree import ElementTree

import meshio  # type: ignore
from vtkmodules.vtkCommonCore import reference  # type: ignore
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader  # type: ignore

ODD = "<a> & \"b\" 'é'"
TIME = 1e-9 / 7


def read(path: pathlib.Path) -> Any:
    ElementTree.parse(path)
    reader = vtkXMLPUnstructuredGridReader() if path.suffix == ".pvtu" else vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    times = reader.GetOutputInformation(0).Get(reader.GetExecutive().TIME_STEPS())
    assert times == (None if path.name == "named.vtu" else (TIME,)), (path, times)
    return reader.GetOutput()


def check(grid: Any, dim: int, points: int) -> None:
    """Within each cell, VTK's own interpolation must give the polynomials."""
    assert grid.GetNumberOfPoints() == points
    volume = 0.0
    for cell in map(grid.GetCell, range(grid.GetNumberOfCells())):
        nodes = range(cell.GetNumberOfPoints())
        x, weights = [0.0] * 3, [0.0] * len(nodes)
        cell.EvaluateLocation(reference(0), [0.1, 0.2, 0.3], x, weights)
        expected = {"phase": [x[1] - 0.5], "pressure": [3 * x[dim - 1]], "chemical_potential": [1e-300],
                    "velocity": [x[1] * x[1], x[1] * x[dim - 1], 7 if dim == 3 else 0]}
        for name, values in expected.items():
            array = grid.GetPointData().GetArray(name)
            assert array.GetNumberOfComponents() == len(values), name
            for component, value in enumerate(values):
                found = sum(weights[i] * array.GetComponent(cell.GetPointId(i), component) for i in nodes)
                assert math.isclose(found, value, rel_tol=1e-12), (name, found, value)
        origin, *others = (grid.GetPoint(cell.GetPointId(i)) for i in range(dim + 1))
        a, b, c = ([[p - q for p, q in zip(other, origin)] for other in others] + [[0, 0, 1]])[:3]
        volume += sum(a[i - 2] * (b[i - 1] * c[i] - b[i] * c[i - 1]) for i in range(3)) / math.factorial(dim)
    assert math.isclose(volume, 2), "the cells must be positively oriented and fill the box"


def main(folder: pathlib.Path) -> None:
    frames = ElementTree.parse(folder / "series.pvd").findall("Collection/DataSet")
    assert [float(frame.attrib["timestep"]) for frame in frames] == [0, 1e-9 / 3, 2]
    for frame, dim, points in zip(frames, (2, 2, 3), (7 * 5, 5 * 7, 7 * 5 * 5)):
        check(read(folder / frame.attrib["file"]), dim, points)
        mesh = meshio.read(folder / frame.attrib["file"])
        assert (mesh.point_data["phase"] * mesh.points[:, 0]).shape == (points,)
        assert mesh.point_data["velocity"].shape == (points, 3)
        assert mesh.field_data["TIME"].tolist() == [TIME]
    pieces = [read(folder / f"pieces_{piece}.vtu") for piece in range(5)]
    assert [piece.GetNumberOfCells() for piece in pieces] == [2, 2, 3, 2, 3]
    assert all(piece.GetNumberOfPoints() <= 6 * piece.GetNumberOfCells() for piece in pieces)
    check(read(folder / "pieces.pvtu"), 2, sum(piece.GetNumberOfPoints() for piece in pieces))
    assert read(folder / "named.vtu").GetPointData().GetArray(ODD).GetRange() == (-0.5, 0.5)


if __name__ == "__main__":
    main(pathlib.Path(sys.argv[1]))
