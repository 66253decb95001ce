// Two throats and the pore between them, in a square array of round grains; in micrometres.
// Mesh it with `gmsh -2 pore.geo`.
SetFactory("OpenCASCADE");
pitch = 200;
radius = 70;

Rectangle(1) = {-0.75 * pitch, -pitch / 2, 0, 2.75 * pitch, pitch};
For i In {0:3}
  Disk(2 + i) = {Floor(i / 2) * pitch, (i % 2 - 0.5) * pitch, 0, radius};
EndFor
BooleanDifference(6) = { Surface{1}; Delete; }{ Surface{2:5}; Delete; };

inlet() = Curve In BoundingBox{-0.75 * pitch - 1, -pitch, -1, -0.75 * pitch + 1, pitch, 1};
outlet() = Curve In BoundingBox{2 * pitch - 1, -pitch, -1, 2 * pitch + 1, pitch, 1};
mirrors() = Curve In BoundingBox{-pitch, -pitch / 2 - 1, -1, 3 * pitch, -pitch / 2 + 1, 1};
mirrors() += Curve In BoundingBox{-pitch, pitch / 2 - 1, -1, 3 * pitch, pitch / 2 + 1, 1};
grains() = Curve{:};
grains() -= {inlet(), outlet(), mirrors()};

Physical Curve("inlet") = {inlet()};
Physical Curve("outlet") = {outlet()};
Physical Curve("mirrors") = {mirrors()};
Physical Curve("grains") = {grains()};
Physical Surface("pores") = {6};
Mesh.MeshSizeMax = 12;
