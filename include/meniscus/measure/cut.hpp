/// @file
/// Cuts a triangle or tetrahedron along the zero level of a linear function. Zero itself counts as outside.
#pragma once

#include <array>
#include <bit>
#include <meniscus/core/tensor.hpp>
#include <meniscus/fem/field.hpp>

namespace meniscus::detail {

template <int Dim>
using CornerValues = std::array<double, Dim + 1>;

template <int Dim>
MENISCUS_INLINE CornerValues<Dim> corner_values(const ScalarField<Dim, 1>& field, int cell) {
  CornerValues<Dim> values;
  MENISCUS_UNROLL
  for (int i = 0; i <= Dim; ++i) values[i] = field.at_node(field.space().node(cell, i));
  return values;
}

template <std::size_t N>
MENISCUS_INLINE int count_positive(const std::array<double, N>& values) {
  int count = 0;
  MENISCUS_UNROLL
  for (const double value : values) count += value > 0 ? 1 : 0;
  return count;
}

/// Calls visit(simplex) for simplices of `Count` corners that tile the part of a cut cell where φ > 0 (Count = Dim + 1)
/// or φ = 0 (Count = Dim).
///
/// Put the positive corners in column 0 of a table, and the zeros on their edges to the j-th other corner in column j.
/// Both parts are products of two simplices, which the paths that only go down or right through the table triangulate.
template <int Count, class Corner, std::size_t N, class Visit>
void for_cut_simplices(const std::array<Corner, N>& corners, const std::array<double, N>& phi, const Visit& visit) {
  std::array<int, N> inside{}, outside{};
  int rows = 0, columns = 1;
  for (std::size_t i = 0; i < N; ++i) (phi[i] > 0 ? inside[rows++] : outside[columns++]) = static_cast<int>(i);
  const auto entry = [&](int row, int column) {
    const int a = inside[row], b = outside[column];
    return column == 0 ? corners[a] : corners[b] + phi[b] / (phi[b] - phi[a]) * (corners[a] - corners[b]);
  };
  for (unsigned downs = 0; downs < 1U << (Count - 1); ++downs) {
    if (std::popcount(downs) != rows - 1) continue;
    std::array<Corner, Count> simplex;
    for (int i = 0, row = 0, column = static_cast<int>(N) - Count; i < Count; ++i) {
      simplex[i] = entry(row, column);
      ++((downs >> i & 1U) != 0 ? row : column);
    }
    visit(simplex);
  }
}

/// The normal of a segment or triangle, as long as that is large. It points to the right of a segment.
template <int Dim>
Point<Dim> area_vector(const std::array<Point<Dim>, Dim>& x) {
  if constexpr (Dim == 2) {
    return {x[1][1] - x[0][1], x[0][0] - x[1][0]};
  } else {
    return 0.5 * cross(x[1] - x[0], x[2] - x[0]);
  }
}

}  // namespace meniscus::detail
