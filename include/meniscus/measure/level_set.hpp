/// @file
/// The sharp interface: the level φ = 0.
#pragma once

#include <meniscus/measure/cut.hpp>
#include <utility>
#include <vector>

namespace meniscus {

/// A segment or a triangle of the zero level.
template <int Dim>
struct LevelPiece {
  /// In 2D the positive side lies to their left. In 3D they run anticlockwise as seen from the other side.
  std::array<Point<Dim>, Dim> corners{};
  Point<Dim> normal{};  ///< The unit normal, out of the positive side.
  int cell = 0;         ///< The cell that it lies in.
};

/// The boundary of the region φ > 0 within the domain. Pieces that meet have exactly equal corners there, except
/// across a periodic seam. Where φ is zero at a vertex, a piece may have no extent.
template <int Dim>
std::vector<LevelPiece<Dim>> level_set(const ScalarField<Dim, 1>& phase) {
  const Mesh<Dim>& mesh = phase.mesh();
  std::vector<LevelPiece<Dim>> pieces;
  for (int cell = 0, cells = mesh.cell_count(); cell < cells; ++cell) {
    const auto phi = detail::corner_values(phase, cell);
    if (const int inside = detail::count_positive(phi); inside == 0 || inside > Dim) continue;
    const auto x = mesh.corners(cell);
    const Point<Dim> gradient = detail::SimplexGeometry<Dim>(x).gradient_of(phi), normal = -gradient / norm(gradient);
    detail::for_cut_simplices<Dim>(x, phi, [&](std::array<Point<Dim>, Dim> corners) {
      if (dot(detail::area_vector<Dim>(corners), normal) < 0) std::swap(corners[0], corners[1]);
      pieces.push_back({corners, normal, cell});
    });
  }
  return pieces;
}

}  // namespace meniscus
