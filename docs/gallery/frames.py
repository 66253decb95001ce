"""The frames of a run, read from its VTK files, and their mirror images and rotations."""
import dataclasses
import pathlib
from collections.abc import Sequence
from typing import Any
from xml.etree import ElementTree

import numpy as np
from matplotlib.tri import Triangulation
from numpy.typing import ArrayLike, NDArray
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

Array = NDArray[Any]


@dataclasses.dataclass(frozen=True)
class Frame:
    """The fields at the vertices of the cells."""
    time: float
    points: Array
    cells: Array
    phase: Array
    velocity: Array

    def mirrored(self, axis: int, at: float = 0) -> "Frame":
        """With its mirror image, joined along the plane so that no seam is drawn."""
        flip = np.where(np.arange(self.points.shape[1]) == axis, -1, 1)
        on_plane = abs(self.points[:, axis] - at) < 1e-9 * np.ptp(self.points)
        twin = np.where(on_plane, np.arange(len(on_plane)), len(on_plane) + np.cumsum(~on_plane) - 1)
        return Frame(self.time, np.vstack([self.points, self.points[~on_plane] * flip + at * (1 - flip)]),
                     np.vstack([self.cells, twin[self.cells]]), np.hstack([self.phase, self.phase[~on_plane]]),
                     np.vstack([self.velocity, self.velocity[~on_plane] * flip]))

    def moved(self, rotation: Array, shift: ArrayLike = 0) -> "Frame":
        return dataclasses.replace(self, points=self.points @ rotation.T + np.asarray(shift),
                                   velocity=self.velocity @ rotation.T)

    def triangulation(self) -> Any:
        return Triangulation(*self.points.T, self.cells)


def read_frames(run: pathlib.Path, times: Sequence[float], length_unit: float = 1) -> list[Frame]:
    """The frames nearest to the times."""
    files = {float(entry.attrib["timestep"]): run / entry.attrib["file"]
             for entry in ElementTree.parse(run / "fields.pvd").iter("DataSet")}
    frames = []
    for wanted in times:
        time = min(files, key=lambda candidate: abs(candidate - wanted))
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(files[time]))
        reader.Update()
        grid = reader.GetOutput()
        dimension = grid.GetCell(0).GetCellDimension()
        nodes = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(grid.GetNumberOfCells(), -1)
        vertices, cells = np.unique(nodes[:, :dimension + 1], return_inverse=True)
        points, phase, velocity = (vtk_to_numpy(array)[vertices] for array in (
            grid.GetPoints().GetData(), *map(grid.GetPointData().GetArray, ("phase", "velocity"))))
        frames.append(Frame(time, points[:, :dimension] / length_unit, cells.reshape(-1, dimension + 1), phase,
                            velocity[:, :dimension]))
    return frames


def turn(degrees: float, first: int = 0, second: int = 1, dimension: int = 2) -> Array:
    """The rotation that turns the first axis towards the second."""
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    rotation = np.eye(dimension)
    rotation[np.ix_([first, second], [first, second])] = [[cosine, -sine], [sine, cosine]]
    return rotation
