// A T-junction, in micrometres. Mesh it with `gmsh -2 t-junction.geo`.
width = 100;
size = 16;

Point(1) = {-1.5 * width, 0, 0, size};
Point(2) = {0, 0, 0, size};
Point(3) = {0, -1.5 * width, 0, size};
Point(4) = {0.6 * width, -1.5 * width, 0, size};
Point(5) = {0.6 * width, 0, 0, size};
Point(6) = {8 * width, 0, 0, size};
Point(7) = {8 * width, width, 0, size};
Point(8) = {-1.5 * width, width, 0, size};
For i In {1:8}
  Line(i) = {i, i % 8 + 1};
EndFor
Curve Loop(1) = {1:8};
Plane Surface(1) = {1};

Physical Curve("oil") = {8};
Physical Curve("water") = {3};
Physical Curve("outlet") = {6};
Physical Curve("walls") = {1, 2, 4, 5, 7};
Physical Surface("channels") = {1};
