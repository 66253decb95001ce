/// @file
/// Meshes of rectangles and cuboids.
#pragma once

#include <algorithm>
#include <array>
#include <meniscus/mesh/mesh.hpp>
#include <numeric>
#include <string>
#include <utility>

namespace meniscus {

/// How the rectangles or cubes of a Box are cut.
enum class Diagonals {
  alternating,  ///< The first from its lower right to its upper left corner; each mirrors its neighbours.
  parallel,     ///< Each from its lower left to its upper right corner. This biases contact angles.
};

/// A rectangle or a cuboid, with the boundaries `xmin`, `xmax`, `ymin`, `ymax`, and in 3D `zmin` and `zmax`.
template <int Dim>
struct Box {
  Point<Dim> min{};                              ///< The lower corner.
  Point<Dim> max{};                              ///< The upper corner.
  std::array<int, Dim> cells{};                  ///< How many rectangles or cubes lie along each axis.
  Diagonals diagonals = Diagonals::alternating;  ///< How they are cut into 2 triangles or 6 tetrahedra.
  bool axisymmetric = false;                     ///< In 2D: x is the radius and y the axis.
  std::array<bool, Dim> periodic{};              ///< The axes along which the domain repeats.
};

namespace detail {

template <int Dim>
void check_box(const Box<Dim>& box) {
  double count = Dim == 2 ? 2 : 6;
  for (int i = 0; i < Dim; ++i) {
    require(is_finite(box.max[i] - box.min[i]) && box.min[i] < box.max[i],
            "a box needs a finite min below its max, but along {} they are {} and {}", "xyz"[i], box.min[i],
            box.max[i]);
    require(box.cells[i] > 0, "a box needs at least one cell along {}, but has {}", "xyz"[i], box.cells[i]);
    count *= box.cells[i];
  }
  require(count <= max_cell_count, "the box would have {:.3g} cells, but the limit is {}; use fewer and adapt the mesh",
          count, max_cell_count);
}

/// Adds the simplices of the cube at `index`: one for each path along the axes from a corner to the opposite one.
template <int Dim>
void add_cube(const Box<Dim>& box, const std::array<int, Dim>& index, const std::array<int, Dim + 1>& stride,
              MeshData<Dim>& data) {
  std::array<int, Dim> step, path;
  int start = 0;
  for (int i = 0; i < Dim; ++i) {
    const bool mirrored = box.diagonals == Diagonals::alternating && (index[i] % 2 == 0) == (i == 0);
    start += (index[i] + (mirrored ? 1 : 0)) * stride[i];
    step[i] = mirrored ? -stride[i] : stride[i];
  }
  std::iota(path.begin(), path.end(), 0);
  do {
    std::array<int, Dim + 1> cell{start};
    for (int i = 0; i < Dim; ++i) cell[i + 1] = cell[i] + step[path[i]];
    data.cells.push_back(cell);
    // Only the facets opposite the two ends of the path lie in a face of the cube.
    for (const int side : {0, Dim}) {
      const int axis = side == 0 ? path.front() : path.back();
      const int layer = cell[Dim - side] % stride[axis + 1] / stride[axis];
      if (layer != 0 && layer != box.cells[axis]) continue;
      data.boundaries[fmt::format("{}{}", "xyz"[axis], layer == 0 ? "min" : "max")].push_back(
          facet_vertices(cell, side));
    }
  } while (std::next_permutation(path.begin(), path.end()));
}

}  // namespace detail

/// The mesh of a box. Its vertices are numbered along x first.
template <int Dim>
Mesh<Dim> box_mesh(const Box<Dim>& box) {
  detail::check_box(box);
  MeshData<Dim> data{.axisymmetric = box.axisymmetric, .periodic = box.periodic};
  std::array<int, Dim + 1> stride{1};
  for (int i = 0; i < Dim; ++i) stride[i + 1] = stride[i] * (box.cells[i] + 1);
  data.vertices.resize(stride[Dim]);
  for (int vertex = 0; vertex < stride[Dim]; ++vertex) {
    std::array<int, Dim> index;
    bool starts_cube = true;
    for (int i = 0; i < Dim; ++i) {
      index[i] = vertex % stride[i + 1] / stride[i];
      data.vertices[vertex][i] = std::lerp(box.min[i], box.max[i], static_cast<double>(index[i]) / box.cells[i]);
      starts_cube = starts_cube && index[i] < box.cells[i];
    }
    if (starts_cube) detail::add_cube<Dim>(box, index, stride, data);
  }
  return Mesh<Dim>(std::move(data));
}

}  // namespace meniscus
