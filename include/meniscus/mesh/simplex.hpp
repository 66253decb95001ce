/// @file
/// The geometry and the numbering of one triangle or tetrahedron. Facet i lies opposite vertex i.
#pragma once

#include <array>
#include <meniscus/core/tensor.hpp>

namespace meniscus::detail {

template <int Dim>
inline constexpr int edge_count = (Dim + 1) * Dim / 2;

/// The edges in VTK's order. A triangle has the first three.
inline constexpr std::array<std::array<int, 2>, 6> simplex_edges{{{0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}}};

template <int Dim>
using Corners = std::array<Point<Dim>, Dim + 1>;

template <int Dim>
struct SimplexGeometry {
  Corners<Dim> gradients;  // of the barycentric coordinates
  double determinant;      // Dim! times the signed volume

  explicit SimplexGeometry(const Corners<Dim>& x) {
    const Point<Dim> a = x[1] - x[0], b = x[2] - x[0];
    if constexpr (Dim == 2) {
      gradients = {Point<2>{}, {b[1], -b[0]}, {-a[1], a[0]}};
    } else {
      const Point<3> c = x[3] - x[0];
      gradients = {Point<3>{}, cross(b, c), cross(c, a), cross(a, b)};
    }
    determinant = dot(a, gradients[1]);
    for (int i = 1; i <= Dim; ++i) {
      gradients[i] = gradients[i] / determinant;
      gradients[0] = gradients[0] - gradients[i];
    }
  }

  /// Of the linear function with these values at the corners.
  [[nodiscard]] Point<Dim> gradient_of(const std::array<double, Dim + 1>& values) const {
    Point<Dim> gradient{};
    for (int i = 1; i <= Dim; ++i) gradient += (values[i] - values[0]) * gradients[i];
    return gradient;
  }

  [[nodiscard]] double volume() const { return std::abs(determinant) / (Dim == 2 ? 2 : 6); }
  [[nodiscard]] double size() const {
    return Dim == 2 ? std::sqrt(std::abs(determinant)) : std::cbrt(std::abs(determinant));
  }
  [[nodiscard]] double height(int facet) const { return 1 / norm(gradients[facet]); }
  [[nodiscard]] double facet_area(int facet) const { return Dim * volume() / height(facet); }
  [[nodiscard]] Point<Dim> outward_normal(int facet) const { return -height(facet) * gradients[facet]; }
};

}  // namespace meniscus::detail
