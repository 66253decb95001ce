/// @file
/// Tells the flow that passes through an open end from an eddy that leaves it and comes back.
#pragma once

#include <meniscus/fem/field.hpp>
#include <meniscus/fem/sweep.hpp>

namespace meniscus::detail {

/// The mean flow over one boundary.
template <int Dim>
struct ThroughFlow {
  double outward = -1e300;  // the mean of v·n; until it is measured, all that enters counts as passing through
  Point<Dim> mean{};        // of v, which still sees the flow where one name covers both ends of a channel

  ThroughFlow() = default;
  [[gnu::cold]] ThroughFlow(const VectorField<Dim, 2>& velocity, const std::vector<Facet>& facets) {
    const Mesh<Dim>& mesh = velocity.mesh();
    Vec<double, Dim + 2> sums{};  // of v, v·n and 1
    for (const Facet facet : facets) {
      if (!mesh.owns(facet.cell)) continue;
      const auto corners = mesh.corners(facet.cell);
      const SimplexGeometry<Dim> geometry(corners);
      for (const auto& point : tabulated_rules<Dim>(default_degree)[facet.side + 1]) {
        double radius = 0;
        for (int i = 0; i <= Dim; ++i) radius += point.linear[i] * corners[i][0];
        const double weight = point.weight * geometry.facet_area(facet.side) * (mesh.axisymmetric() ? radius : 1);
        const Point<Dim> v = weight * velocity.in_cell(facet.cell, point.linear);
        for (int i = 0; i < Dim; ++i) sums[i] += v[i];
        sums[Dim] += dot(v, geometry.outward_normal(facet.side));
        sums[Dim + 1] += weight;
      }
    }
    sums = team_sum(sums);
    outward = sums[Dim] / sums[Dim + 1];
    mean = resized<Dim>(sums) / sums[Dim + 1];
  }

  /// The highest speed at which it enters. The peak of a laminar flow is up to 2.2 times its mean.
  [[nodiscard]] Pack peak(const Vec<Pack, Dim>& normal) const {
    return 2.5 * max(-dot(mean, normal), std::max(-outward, 0.0));
  }
};

}  // namespace meniscus::detail
