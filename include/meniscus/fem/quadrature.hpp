/// @file
/// Quadrature on segments, triangles and tetrahedra. All weights are positive, as the energy inequality needs.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <meniscus/core/error.hpp>
#include <numbers>
#include <vector>

namespace meniscus {

/// A point of a quadrature rule on the simplex of dimension Dim.
template <int Dim>
struct QuadraturePoint {
  std::array<double, Dim + 1> barycentric{};  ///< Where it lies.
  double weight = 0;                          ///< The weights of a rule sum to one.
};

namespace detail {

inline constexpr int max_quadrature_degree = 20;

inline std::vector<QuadraturePoint<1>> gauss_legendre(int count) {
  std::vector<QuadraturePoint<1>> rule;
  for (int i = 0; i < count; ++i) {
    double x = std::cos(std::numbers::pi * (i + 0.75) / (count + 0.5)), slope = 1;
    for (int iteration = 0; iteration < 8; ++iteration) {  // Newton's method on the Legendre polynomial
      double value = 1, lower = 0;
      for (int k = 1; k <= count; ++k) lower = std::exchange(value, ((2 * k - 1) * x * value - (k - 1) * lower) / k);
      slope = count * (x * value - lower) / (x * x - 1);
      x -= value / slope;
    }
    rule.push_back({{(1 + x) / 2, (1 - x) / 2}, 1 / ((1 - x * x) * slope * slope)});
  }
  return rule;
}

/// The product of Gauss rules on a cube that is collapsed into the simplex.
template <int Dim>
std::vector<QuadraturePoint<Dim>> collapsed_gauss(int degree) {
  auto line = gauss_legendre((degree + Dim + 1) / 2);
  if constexpr (Dim == 1) {
    return line;
  } else {
    std::vector<QuadraturePoint<Dim>> rule;
    for (const auto& base : collapsed_gauss<Dim - 1>(degree)) {
      for (const auto& [height, weight] : line) {
        auto& point = rule.emplace_back();
        for (int i = 0; i < Dim; ++i) point.barycentric[i] = base.barycentric[i] * height[0];
        point.barycentric[Dim] = height[1];
        point.weight = base.weight * weight * Dim * std::pow(height[0], Dim - 1);
      }
    }
    return rule;
  }
}

/// The symmetric rules of Radon and Dunavant on triangles, and of Walkington and Keast on tetrahedra: one point of
/// each orbit. Empty where there is none.
template <int Dim>
std::vector<QuadraturePoint<Dim>> orbits(int degree) {
  const auto median = [](double a, double weight) {
    QuadraturePoint<Dim> point{{}, weight};
    point.barycentric.fill(a);
    point.barycentric[Dim] = 1 - Dim * a;
    return point;
  };
  if constexpr (Dim == 2) {
    const double root = std::sqrt(15.0), a = 0.053145049844816947, b = 0.31035245103378441;
    if (degree <= 1) return {{{1.0 / 3, 1.0 / 3, 1.0 / 3}, 1}};
    if (degree == 2) return {median(1.0 / 6, 1.0 / 3)};
    if (degree <= 4) {
      return {median(0.44594849091596489, 0.22338158967801147), median(0.091576213509770743, 0.10995174365532187)};
    }
    if (degree == 5) {
      return {{{1.0 / 3, 1.0 / 3, 1.0 / 3}, 0.225},
              median((6 - root) / 21, (155 - root) / 1200),
              median((6 + root) / 21, (155 + root) / 1200)};
    }
    if (degree == 6) {
      return {median(0.063089014491502228, 0.050844906370206817),
              median(0.24928674517091042, 0.11678627572637937),
              {{a, b, 1 - a - b}, 0.082851075618373575}};
    }
  } else if constexpr (Dim == 3) {
    const double a = 0.045503704125649649, b = 0.063661001875017530, c = 0.26967233145831587;
    if (degree <= 1) return {median(0.25, 1)};
    if (degree == 2) return {median((5 - std::sqrt(5.0)) / 20, 0.25)};
    if (degree <= 5) {
      return {median(0.31088591926330061, 0.11268792571801585),
              median(0.092735250310891226, 0.073493043116361950),
              {{a, a, 0.5 - a, 0.5 - a}, 0.042546020777081466}};
    }
    if (degree == 6) {
      return {median(0.21460287125915168, 0.039922750258167870),
              median(0.040673958534611340, 0.010077211055320657),
              median(0.32233789014227565, 0.055357181543654391),
              {{b, b, c, 1 - 2 * b - c}, 27.0 / 560}};
    }
  }
  return {};
}

}  // namespace detail

/// A rule that integrates polynomials of this degree exactly on a segment, a triangle or a tetrahedron.
template <int Dim>
std::vector<QuadraturePoint<Dim>> quadrature_rule(int degree) {
  detail::require(degree >= 0 && degree <= detail::max_quadrature_degree,
                  "the degree of a quadrature rule must lie between 0 and {}, but is {}", detail::max_quadrature_degree,
                  degree);
  std::vector<QuadraturePoint<Dim>> rule;
  for (auto point : detail::orbits<Dim>(degree)) {
    auto& place = point.barycentric;
    while (std::next_permutation(place.begin(), place.end())) continue;  // ends on the sorted one
    do {
      rule.push_back(point);
    } while (std::next_permutation(place.begin(), place.end()));
  }
  return rule.empty() ? detail::collapsed_gauss<Dim>(degree) : rule;
}

}  // namespace meniscus
