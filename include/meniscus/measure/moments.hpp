/// @file
/// Weighted integrals of the position and of a P2 velocity over one simplex, in closed form.
#pragma once

#include <meniscus/measure/cut.hpp>
#include <numbers>

namespace meniscus::detail {

template <int Dim>
using NodalVectors = std::array<Point<Dim>, Dim + 1 + edge_count<Dim>>;

/// ∫s, ∫s x and ∫s v for some weight s.
template <int Dim>
struct Moments {
  double weight = 0;
  Point<Dim> position{}, velocity{};

  MENISCUS_INLINE void operator+=(const Moments& other) {
    weight += other.weight;
    position += other.position;
    velocity += other.velocity;
  }
};

/// ∫ s N over a simplex for each function N of the P2 basis, where s is linear. These are rows of mass matrices.
template <int Dim, bool Axisymmetric>
MENISCUS_INLINE auto nodal_weights(double volume, const Corners<Dim>& x, const CornerValues<Dim>& s) {
  std::array<double, Dim + 1 + edge_count<Dim>> weights;
  if constexpr (Axisymmetric) {
    std::array<double, 3> corner, edge;  // s·x, which is quadratic; edge i lies opposite corner i + 2
    MENISCUS_UNROLL
    for (int i = 0; i < 3; ++i) {
      corner[i] = s[i] * x[i][0];
      edge[i] = (s[i] + s[(i + 1) % 3]) * (x[i][0] + x[(i + 1) % 3][0]) / 4;
    }
    const double unit = std::numbers::pi / 90 * volume;
    MENISCUS_UNROLL
    for (int i = 0; i < 3; ++i) {
      weights[i] = unit * (7 * corner[i] - (corner[0] + corner[1] + corner[2]) - 4 * edge[(i + 1) % 3]);
      weights[3 + i] = unit * (16 * (edge[i] + (edge[0] + edge[1] + edge[2])) - 4 * corner[(i + 2) % 3]);
    }
  } else {
    const double unit = 1.0 / 60 * volume, sum = s[0] + s[1] + s[2] + (Dim == 3 ? s[Dim] : 0.0);
    MENISCUS_UNROLL
    for (int i = 0; i <= Dim; ++i) weights[i] = unit * ((Dim == 2 ? 3 : 1) * s[i] - sum);
    MENISCUS_UNROLL
    for (int e = 0; e < edge_count<Dim>; ++e) {
      weights[Dim + 1 + e] = unit * (Dim == 2 ? 4 : 2) * (sum + s[simplex_edges[e][0]] + s[simplex_edges[e][1]]);
    }
  }
  return weights;
}

template <int Dim>
MENISCUS_INLINE double simplex_volume(const Corners<Dim>& x) {
  const Point<Dim> a = x[1] - x[0], b = x[2] - x[0];
  if constexpr (Dim == 2) return std::abs(a[0] * b[1] - a[1] * b[0]) / 2;
  if constexpr (Dim == 3) return std::abs(dot(cross(a, b), x[3] - x[0])) / 6;
}

template <int Dim, bool Axisymmetric>
MENISCUS_INLINE Moments<Dim> simplex_moments(const Corners<Dim>& x, const CornerValues<Dim>& s,
                                             const NodalVectors<Dim>& v) {
  auto weights = nodal_weights<Dim, Axisymmetric>(simplex_volume<Dim>(x), x, s);
  Moments<Dim> sum;
  MENISCUS_UNROLL
  for (std::size_t i = 0; i < v.size(); ++i) sum.velocity += weights[i] * v[i];
  MENISCUS_UNROLL
  for (int e = 0; e < 2 * edge_count<Dim>; ++e) weights[simplex_edges[e / 2][e % 2]] += weights[Dim + 1 + e / 2] / 2;
  MENISCUS_UNROLL
  for (int i = 0; i <= Dim; ++i) {
    sum.weight += weights[i];
    sum.position += weights[i] * x[i];
  }
  return sum;
}

}  // namespace meniscus::detail
