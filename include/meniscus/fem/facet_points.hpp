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
  Point<Dim> x;
};

/// Calls visit(FacetPoint) on one facet.
template <int Dim, class Visit>
void for_points_of(const Mesh<Dim>& mesh, Facet facet, const Visit& visit) {
  const auto corners = mesh.corners(facet.cell);
  const SimplexGeometry<Dim> geometry(corners);
  const double area = geometry.facet_area(facet.side), height = geometry.height(facet.side);
  const Point<Dim> normal = geometry.outward_normal(facet.side);
  for (const auto& point : tabulated_rules<Dim>(default_degree)[facet.side + 1]) {
    Point<Dim> x{};
    for (int i = 0; i <= Dim; ++i) x += point.linear[i] * corners[i];
    const double revolution = mesh.axisymmetric() ? 2 * std::numbers::pi * x[0] : 1;
    visit(FacetPoint<Dim>{facet.cell, point.linear, point.weight * area * revolution, normal, height, x});
  }
}

/// The same on the facets that this process owns.
template <int Dim, class Visit>
void for_facet_points(const Mesh<Dim>& mesh, const std::vector<Facet>& facets, const Visit& visit) {
  for (const Facet facet : facets) {
    if (facet.cell < mesh.cell_count()) for_points_of(mesh, facet, visit);
  }
}

}  // namespace meniscus::detail
