/// @file
/// The geometry of the groups of cells and facets, which only integrals need.
#pragma once

#include <meniscus/fem/groups.hpp>

namespace meniscus::detail {

template <int Dim>
struct Batch : Group {
  Vec<Vec<Pack, Dim>, Dim + 1> gradients{};  // of the barycentric coordinates
  Pack measure = 0.0;                        // of the cell or the facet; zero beyond `count`
  Vec<Vec<Pack, Dim>, Dim + 1> corners{};
  Pack cell_size = 0.0;

  // The cache lines before `corners`, which few forms read.
  static constexpr int hot_lines = (sizeof(Group) + sizeof(gradients) + sizeof(measure) + 63) / 64;

  Batch(const Mesh<Dim>& mesh, const Group& group) : Group(group) {
    for (int lane = 0; lane < lanes; ++lane) {
      const auto x = mesh.corners(cells[lane]);
      const SimplexGeometry<Dim> geometry(x);
      cell_size.raw[lane] = geometry.size();
      if (lane < count) measure.raw[lane] = side < 0 ? geometry.volume() : geometry.facet_area(side);
      for (int i = 0; i <= Dim; ++i) {
        for (int axis = 0; axis < Dim; ++axis) {
          corners[i][axis].raw[lane] = x[i][axis];
          gradients[i][axis].raw[lane] = geometry.gradients[i][axis];
        }
      }
    }
  }
};

template <int Dim>
struct Batches {
  std::vector<Batch<Dim>> cells, facets;

  explicit Batches(const Mesh<Dim>& mesh) {
    const auto& groups = mesh.template cached<Groups<Dim>>();
    cells.reserve(groups.cells.size());
    for (const Group& group : groups.cells) cells.emplace_back(mesh, group);
    for (const Group& group : groups.facets) facets.emplace_back(mesh, group);
  }
};

}  // namespace meniscus::detail
