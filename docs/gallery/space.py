"""Draws the interface of a 3D frame, and the plate below it, as a camera sees them."""
import numpy as np
from frames import Array, Frame, turn
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from style import EDGE, INK, PALE, SOLID, WATER, Axes
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import VTK_TETRA, vtkCellArray, vtkUnstructuredGrid
from vtkmodules.vtkFiltersCore import vtkContourFilter
from vtkmodules.vtkFiltersGeneral import vtkGradientFilter


def interface(frame: Frame) -> tuple[Array, Array, Array]:
    """The points, the outward normals and the triangles of the level φ = 0 of a 3D frame."""
    near = frame.cells[abs(frame.phase[frame.cells].mean(axis=1)) < 0.95]
    points, cells, grid = vtkPoints(), vtkCellArray(), vtkUnstructuredGrid()
    points.SetData(numpy_to_vtk(frame.points, deep=True))
    cells.SetData(4, numpy_to_vtkIdTypeArray(near.ravel(), deep=True))
    grid.SetPoints(points)
    grid.SetCells(VTK_TETRA, cells)
    phase = numpy_to_vtk(frame.phase, deep=True)
    phase.SetName("phase")
    grid.GetPointData().SetScalars(phase)
    gradient, contour = vtkGradientFilter(), vtkContourFilter()
    gradient.SetInputData(grid)
    gradient.SetFasterApproximation(True)
    contour.SetInputConnection(gradient.GetOutputPort())
    contour.SetValue(0, 0)
    contour.Update()
    surface = contour.GetOutput()
    normals = -vtk_to_numpy(surface.GetPointData().GetArray("Gradients"))
    return (vtk_to_numpy(surface.GetPoints().GetData()), normals / np.linalg.norm(normals, axis=1, keepdims=True),
            vtk_to_numpy(surface.GetPolys().GetConnectivityArray()).reshape(-1, 3))


def camera(azimuth: float, elevation: float) -> Array:
    """Takes a point, with z up, to its coordinates to the right, upwards and towards the viewer."""
    return turn(elevation - 90, 1, 2, 3) @ turn(-azimuth, 0, 1, 3)


def draw_surface(axes: Axes, frame: Frame, view: Array) -> None:
    """Shades the triangles from the back to the front, lit from above the viewer."""
    points, normals, triangles = interface(frame)
    points, normals = points @ view.T, normals @ view.T
    light = np.clip(normals @ [-0.15, 0.42, 0.895], 0, 1)
    shades = LinearSegmentedColormap.from_list("", [(0, EDGE), (0.75, WATER), (1, "#e4f2fd")])
    axes.tripcolor(*points.T[:2], 0.75 * light + 0.25 * light**24, shading="gouraud", cmap=shades, vmin=0, vmax=1,
                   triangles=triangles[np.argsort(points[triangles, 2].sum(axis=1))], zorder=3)


def draw_plate(axes: Axes, x: Array, y: Array, view: Array) -> None:
    """The plane z = 0, ruled at the given x and y."""
    grid = np.stack([*np.meshgrid(x, y), np.zeros((len(y), len(x)))], axis=-1) @ view[:2].T
    axes.fill(*grid[[0, 0, -1, -1], [0, -1, -1, 0]].T, facecolor=SOLID, edgecolor=INK, lw=0.8)
    axes.add_collection(LineCollection([*grid[1:-1], *grid.swapaxes(0, 1)[1:-1]], colors=PALE, lw=0.6))
