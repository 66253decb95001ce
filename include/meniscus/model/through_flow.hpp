/// @file
/// Tells the flow that passes through an open end from an eddy that leaves it and comes back.
#pragma once

#include <meniscus/fem/facet_points.hpp>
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
    Vec<double, Dim + 2> sums{};  // of v, v·n and 1
    for_facet_points(velocity.mesh(), facets, [&](const FacetPoint<Dim>& point) {
      const Point<Dim> v = point.area * velocity.in_cell(point.cell, point.barycentric);
      for (int i = 0; i < Dim; ++i) sums[i] += v[i];
      sums[Dim] += dot(v, point.normal);
      sums[Dim + 1] += point.area;
    });
    sums = sum_over_ranks(sums);
    outward = sums[Dim] / sums[Dim + 1];
    mean = resized<Dim>(sums) / sums[Dim + 1];
  }

  /// The highest speed at which it enters. The peak of a laminar flow is up to 2.2 times its mean.
  [[nodiscard]] Pack peak(const Vec<Pack, Dim>& normal) const {
    return 2.5 * max(-dot(mean, normal), std::max(-outward, 0.0));
  }
};

}  // namespace meniscus::detail
