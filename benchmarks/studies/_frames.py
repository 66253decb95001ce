"""Values along a line through the last frame of a 2D run."""
from xml.etree import ElementTree

import harness
import matplotlib.tri
import meshio  # type: ignore
import numpy as np
from _common import Array


def sampled(run: harness.Run, field: str, x: Array, y: Array) -> Array:
    """The first component of a field, linear between the nodes."""
    *_, last = ElementTree.parse(run.folder / "fields.pvd").iter("DataSet")
    frame = meshio.read(run.folder / last.attrib["file"])
    quarters = frame.cells[0].data[:, [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5]].reshape(-1, 3)
    mesh = matplotlib.tri.Triangulation(frame.points[:, 0], frame.points[:, 1], quarters)
    values = frame.point_data[field].reshape(len(frame.points), -1)[:, 0]
    return np.array(matplotlib.tri.LinearTriInterpolator(mesh, values)(x, y).filled(np.nan))
