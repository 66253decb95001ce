"""Cases on meshes that the program gmsh makes."""
import pathlib
import subprocess

# Water beside air in a tank of 20 mm by 10 mm, with a plate from the floor up to 8 mm.
TANK = """h = 1.5;
Point(1) = {0, 0, 0, h}; Point(2) = {10, 0, 0, h}; Point(3) = {20, 0, 0, h};
Point(4) = {20, 10, 0, h}; Point(5) = {0, 10, 0, h}; Point(6) = {10, 8, 0, h};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 1}; Line(6) = {2, 6};
Curve Loop(1) = {1:5}; Plane Surface(1) = {1}; Curve{6} In Surface{1};
Physical Curve("tank") = {1:5}; Physical Curve("baffle") = {6}; Physical Surface("fluid") = {1};
"""

TWO_LEVELS = """[mesh]
file = "mesh.msh"
scale = 1e-3

[fluids]
inner = { density = 998.0, viscosity = 1e-3 }
outer = { density = 1.2, viscosity = 1.8e-5 }
surface_tension = 0.072
gravity = [0.0, -9.81]

[interface]
thickness = 4e-4

[initial]
shape = "(x < 0.01 ? 0.006 : 0.003) - y"

[boundary]
tank = { type = "free-slip" }
baffle = { type = "wall", contact_angle = 90.0 }

[time]
end = 0.02
step = 1e-3
"""


def make_mesh(folder: pathlib.Path, script: str, *flags: str) -> None:
    """Writes mesh.msh."""
    (folder / "mesh.geo").write_text(script, encoding="utf-8")
    subprocess.run(["gmsh", "-v", "1", "-3", "mesh.geo", *flags], cwd=folder, check=True)
