/// @file
/// Meshes that just miss their axis of symmetry.
#pragma once

#include <algorithm>
#include <cmath>
#include <meniscus/mesh/mesh.hpp>
#include <optional>
#include <vector>

namespace meniscus {

/// Puts on x = 0 the vertices that a CAD program or a rounded file has left just beside it, on either side. They are
/// those within 1e-4 of the mesh's width, and within a tenth of the distance to which any cell reaches from the axis;
/// so a thin wire that the mesh resolves stays a wire. Returns the longest move. Moves that are mere round-off are
/// left to the constructor of Mesh.
inline double move_onto_axis(MeshData<2>& data) {
  const auto [low, high] = detail::checked_bounds(data);
  detail::check_cells(data);
  const double width = high[0] - low[0];
  double tolerance = 1e-4 * width;
  for (const auto& [a, b, c] : data.cells) {
    tolerance = std::min(tolerance, 0.1 * std::max({data.vertices[a][0], data.vertices[b][0], data.vertices[c][0]}));
  }
  double longest = 0;
  for (auto& x : data.vertices) {
    const double gap = std::abs(x[0]);
    if (gap > tolerance || gap <= detail::place_tolerance * width) continue;
    longest = std::max(longest, gap);
    x[0] = 0;
  }
  return longest;
}

namespace detail {

/// A stretch of boundary that faces the axis from nearby, and so acts as a wire.
struct Wire {
  double radius = 0;     // the greatest
  bool resolved = true;  // whether it is thicker than the cells beside it
};

/// Of those facets that face the axis from within 1% of the mesh's width.
template <int Dim>
std::optional<Wire> wire_among(const Mesh<Dim>& mesh, const std::vector<Facet>& facets) {
  if (!mesh.axisymmetric()) return std::nullopt;
  Wire wire;
  for (const Facet& facet : facets) {
    const SimplexGeometry<Dim> cell(mesh.corners(facet.cell));
    const auto ends = facet_vertices(mesh.cells()[facet.cell], facet.side);
    const double radius = std::max(mesh.vertices()[ends[0]][0], mesh.vertices()[ends[1]][0]);
    if (radius > 0.01 * mesh.bounds()[1][0] || cell.outward_normal(facet.side)[0] > -0.99) continue;
    wire.radius = std::max(wire.radius, radius);
    wire.resolved = wire.resolved && radius > cell.height(facet.side);
  }
  return wire.radius > 0 ? std::optional(wire) : std::nullopt;
}

}  // namespace detail
}  // namespace meniscus
