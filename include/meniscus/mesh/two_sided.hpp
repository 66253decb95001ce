/// @file
/// Finds the walls of no thickness in a mesh that has been cut.
#pragma once

#include <algorithm>
#include <meniscus/mesh/mesh.hpp>
#include <utility>
#include <vector>

namespace meniscus::detail {

template <int Dim>
bool has_coincident_vertices(const Mesh<Dim>& mesh) {
  std::vector<std::pair<std::array<double, Dim>, int>> places;
  for (const auto& boundary : mesh.boundaries()) {
    for (const Facet& facet : boundary.second) {
      for (const int vertex : facet_vertices(mesh.cells()[facet.cell], facet.side)) {
        places.push_back({{}, vertex});
        std::copy_n(mesh.vertices()[vertex].entries, Dim, places.back().first.begin());
      }
    }
  }
  std::sort(places.begin(), places.end());
  const auto are_twins = [](const auto& a, const auto& b) { return a.first == b.first && a.second != b.second; };
  return std::adjacent_find(places.begin(), places.end(), are_twins) != places.end();
}

template <int Dim>
bool lies_on(const Mesh<Dim>& mesh, const Facet& facet, const Point<Dim>& x) {
  constexpr double slack = 1e-6;
  const auto corners = mesh.corners(facet.cell);
  const SimplexGeometry<Dim> cell(corners);
  for (int i = 0; i <= Dim; ++i) {
    const double share = 1 + dot(cell.gradients[i], x - corners[i]);
    if (share < -slack || (i == facet.side && share > slack)) return false;
  }
  return true;
}

/// The boundary facets that lie back to back with others. The two sides need not be refined alike.
template <int Dim>
std::vector<Facet> two_sided_facets(const Mesh<Dim>& mesh) {
  if (!has_coincident_vertices(mesh)) return {};
  struct Side {
    Facet facet;
    Point<Dim> centre, normal;
    double place, reach;  // of its centre along an oblique direction, and of its corners from there
    bool backed = false;
  };
  std::vector<Side> sides;
  for (const auto& boundary : mesh.boundaries()) {
    for (const Facet& facet : boundary.second) {
      const auto vertices = facet_vertices(mesh.cells()[facet.cell], facet.side);
      const Point<Dim> centre = centre_of(mesh.data(), vertices);
      double reach = 0;
      for (const int vertex : vertices) {
        reach = std::max(reach, std::abs(oblique_place(resized<3>(mesh.vertices()[vertex] - centre))));
      }
      const Point<Dim> normal = SimplexGeometry<Dim>(mesh.corners(facet.cell)).outward_normal(facet.side);
      sides.push_back({facet, centre, normal, oblique_place(resized<3>(centre)), 1.01 * reach});
    }
  }
  std::stable_sort(sides.begin(), sides.end(), [](const Side& a, const Side& b) { return a.place < b.place; });
  for (const Side& side : sides) {
    const auto is_before = [&](const Side& other) { return other.place < side.place - side.reach; };
    auto other = std::partition_point(sides.begin(), sides.end(), is_before);
    for (; other != sides.end() && other->place <= side.place + side.reach; ++other) {
      if (other->backed || dot(side.normal, other->normal) > -0.999) continue;
      other->backed = lies_on(mesh, side.facet, other->centre);
    }
  }
  std::vector<Facet> result;
  for (const Side& side : sides) {
    if (side.backed) result.push_back(side.facet);
  }
  return result;
}

}  // namespace meniscus::detail
