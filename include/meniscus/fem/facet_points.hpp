/// @file
/// A plain loop over the quadrature points of some facets, for sums that are too small to deserve a compiled kernel.
#pragma once

#include <meniscus/fem/form.hpp>
#include <meniscus/fem/local.hpp>
#include <numbers>

namespace meniscus::detail {

template <int Dim>
struct FacetPoint {
  int cell;
  std::array<double, Dim + 1> barycentric;
  double area;  // its share of the boundary
  Point<Dim> normal;
  double height;  // of the cell over the facet
};

/// Calls visit(FacetPoint) on the facets that this process owns.
template <int Dim, class Visit>
void for_facet_points(const Mesh<Dim>& mesh, const std::vector<Facet>& facets, const Visit& visit) {
  const auto& rules = tabulated_rules<Dim>(default_degree);
  for (const Facet facet : facets) {
    if (!mesh.owns(facet.cell)) continue;
    const auto corners = mesh.corners(facet.cell);
    const SimplexGeometry<Dim> geometry(corners);
    const double area = geometry.facet_area(facet.side);
    const Point<Dim> normal = geometry.outward_normal(facet.side);
    const double height = 1 / norm(geometry.gradients[facet.side]);
    for (const auto& point : rules[facet.side + 1]) {
      double radius = 0;
      for (int i = 0; i <= Dim; ++i) radius += point.linear[i] * corners[i][0];
      const double revolution = mesh.axisymmetric() ? 2 * std::numbers::pi * radius : 1;
      visit(FacetPoint<Dim>{facet.cell, point.linear, point.weight * area * revolution, normal, height});
    }
  }
}

}  // namespace meniscus::detail
