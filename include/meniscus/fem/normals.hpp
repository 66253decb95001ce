/// @file
/// The nodes of a boundary, and its normals there.
#pragma once

#include <map>
#include <meniscus/fem/form.hpp>
#include <numeric>

namespace meniscus::detail {

/// On a part, they include those of the ghosts, as cells of its cover.
template <int Dim>
std::vector<Facet> facets_of(const Mesh<Dim>& mesh, const BoundaryNames& boundaries) {
  const auto chosen = chosen_boundaries(mesh, boundaries.names);
  std::vector<Facet> facets;
  for (int index = 0; const auto& entry : mesh.cover().boundaries()) {
    if (chosen[index++]) facets.insert(facets.end(), entry.second.begin(), entry.second.end());
  }
  if (mesh.part() != nullptr) std::erase_if(facets, [&](Facet f) { return f.cell >= std::ssize(mesh.part()->keys); });
  return facets;
}

/// Calls visit(node, facet, its place in the cell) for each node of each facet.
template <class S, class Visit>
void for_facet_nodes(const S& space, const std::vector<Facet>& facets, const Visit& visit) {
  for (const Facet& facet : facets) {
    if (facet.cell >= std::ssize(space.numbering().of_cell)) continue;  // beyond the ghosts
    for (int i = 0; i < node_count_of<typename S::Element>; ++i) {
      const int node = space.node(facet.cell, i);
      if (lies_on_facet<typename S::Element>(i, facet.side) && node >= 0) visit(node, facet, i);
    }
  }
}

/// The normal of a facet with its share in the normal at a node. The shares are Max's (1999), which give the exact
/// normal where the vertices lie on a circle or a sphere, however uneven the facets are.
template <int Dim>
Point<Dim> weighted_normal(const Mesh<Dim>& mesh, const Facet& facet, std::array<int, 2> ends) {
  const auto corners = mesh.corners(facet.cell);
  const SimplexGeometry<Dim> geometry(corners);
  double share = geometry.facet_area(facet.side);
  for (int i = 0; i <= Dim; ++i) {
    if (i == facet.side || i == ends[0] || i == ends[1]) continue;
    const auto first = corners[i] - corners[ends[0]], second = corners[i] - corners[ends[1]];
    share /= norm(first) * norm(second);
  }
  return share * geometry.outward_normal(facet.side);
}

/// For each node of the facets, one unit normal for each smooth piece of the boundary that meets there. A constraint
/// for each facet would lock the flow along a curved wall.
template <class S>
auto node_normals(const S& space, const std::vector<Facet>& facets) {
  constexpr double crease = 0.76;  // facets whose normals differ by more than about 40° meet in an edge or a corner
  std::map<int, std::vector<Point<S::dimension>>> normals;
  for_facet_nodes(space, facets, [&](int node, const Facet& facet, int i) {
    normals[node].push_back(weighted_normal(space.mesh().cover(), facet, ends_of<typename S::Element>(i)));
  });
  for (auto& entry : normals) {
    auto left = std::exchange(entry.second, {});
    while (!left.empty()) {
      std::vector piece{left.back()};
      left.pop_back();
      for (std::size_t k = 0; k < piece.size(); ++k) {
        const auto near = std::partition(left.begin(), left.end(), [&](const auto& normal) {
          return dot(normal, piece[k]) < crease * norm(normal) * norm(piece[k]);
        });
        piece.insert(piece.end(), near, left.end());
        left.erase(near, left.end());
      }
      const auto sum = std::accumulate(piece.begin(), piece.end(), Point<S::dimension>{});
      entry.second.push_back(sum / norm(sum));
    }
  }
  return normals;
}

}  // namespace meniscus::detail
