/// @file
/// Where the interface meets the walls, and at what angle.
#pragma once

#include <algorithm>
#include <meniscus/measure/apparent_angle.hpp>
#include <meniscus/measure/wall_zeros.hpp>
#include <meniscus/model/phase_field.hpp>
#include <meniscus/model/problem.hpp>
#include <optional>
#include <string>

namespace meniscus {

/// A zero of φ on an edge of a wall.
template <int Dim>
struct ContactPoint {
  std::string boundary{};  ///< The name of the wall.
  Point<Dim> position{};   ///< Where it lies.
  /// In radians, through the inner fluid: of the chord to the nearest zero of φ that lies as far above the wall's
  /// tangent plane as the wall's cell is high, and has the inner fluid on the same side. In 3D the chord is projected
  /// onto the plane normal to the contact line. NaN if there is no such zero, as for a drop that is lower than a cell.
  /// In the precise model, a second chord to twice that height takes out what the curvature adds, if that is under 5°.
  double angle = 0;
  /// In radians, as a goniometer would read it: a circle is fitted to some 10 ε of the outline beyond the diffuse
  /// layer, and followed to the wall. NaN if the outline is shorter than 4 ε.
  double apparent_angle = detail::not_a_number();
};

namespace detail {

/// The way from `foot` to the nearest point that a piece shares with the plane through `foot`.
template <int Dim>
std::optional<Point<Dim>> way_in_plane(const LevelPiece<Dim>& piece, const Point<Dim>& foot, const Point<Dim>& normal,
                                       double slack) {
  std::array<double, Dim> height;
  int above = 0, below = 0;
  for (int i = 0; i < Dim; ++i) {
    height[i] = dot(piece.corners[i] - foot, normal);
    above += height[i] > slack ? 1 : 0;
    below += height[i] < -slack ? 1 : 0;
  }
  if (above == Dim || below == Dim) return std::nullopt;
  std::array<Point<Dim>, Dim * Dim> ends;
  int count = 0;
  for (int i = 0; i < Dim; ++i) {
    if (std::abs(height[i]) <= slack) ends[count++] = piece.corners[i] - foot;
    for (int j = 0; j < Dim; ++j) {
      if (!(height[i] > slack && height[j] < -slack)) continue;
      const Point<Dim> edge = piece.corners[j] - piece.corners[i];
      ends[count++] = piece.corners[i] - foot + height[i] / (height[i] - height[j]) * edge;
    }
  }
  if (count == 0) return std::nullopt;
  const Point<Dim> along = ends[count - 1] - ends[0];
  if (dot(along, along) == 0) return ends[0];
  return ends[0] + std::clamp(-dot(ends[0], along) / dot(along, along), 0.0, 1.0) * along;
}

template <int Dim>
double chord_angle(const Mesh<Dim>& mesh, const std::vector<LevelPiece<Dim>>& pieces, const WallZero<Dim>& zero) {
  const auto& geometry = mesh.template cached<ContactGeometry<Dim>>();
  const Point<Dim> foot = zero.position + zero.height * zero.normal;
  std::optional<Point<Dim>> nearest;
  for (const auto& piece : pieces) {
    if (!(dot(piece.normal, zero.inward) < -1e-12)) continue;
    for (const Point<Dim>& shift : geometry.shifts) {
      // On a box the plane runs through a row of vertices, where round-off must not decide.
      const auto way = way_in_plane(piece, foot + shift, zero.normal, 1e-9 * zero.height);
      if (way && (!nearest || dot(*way, *way) < dot(*nearest, *nearest))) nearest = way;
    }
  }
  // A far zero may belong to another interface, behind a solid.
  if (!nearest || (norm(*nearest) > 3 * zero.height && geometry.blocks(mesh, zero.position, foot + *nearest))) {
    return not_a_number();
  }
  return std::atan2(zero.height, dot(*nearest, zero.inward));
}

/// Whether the interface meets any boundary for which `counts(boundary)` holds.
template <int Dim, class Counts>
bool meets_boundary(const Problem& problem, const Level<Dim>& level, const Counts& counts) {
  const Mesh<Dim>& mesh = level.mesh();
  bool found = false;
  for (const auto& [name, facets] : mesh.boundaries()) {
    const auto entry = problem.boundaries.find(name);
    if (entry == problem.boundaries.end() || !counts(entry->second)) continue;
    for (const Facet facet : facets) {
      auto phi = detail::corner_values(level.phase, facet.cell);
      phi[facet.side] = 0;
      const int inside = detail::count_positive(phi);
      found = found || (inside > 0 && inside < Dim);
    }
  }
  const detail::CommunicatorScope scope(mesh.communicator());
  return on_any_rank(found);
}

}  // namespace detail

/// Whether the interface meets a Wall or a NoSlip boundary anywhere.
template <int Dim>
bool has_contact_line(const Problem& problem, const Level<Dim>& level) {
  return detail::meets_boundary(problem, level, detail::is_solid);
}

/// The zeros of φ on the edges of each Wall, sorted by the wall's name and then by x, y and z. In 3D they are points of
/// the contact line.
template <int Dim>
std::vector<ContactPoint<Dim>> contact_points(const Problem& problem, const Level<Dim>& level) {
  const detail::CommunicatorScope scope(level.mesh().communicator());
  const Mesh<Dim>& mesh = level.mesh().cover();
  std::vector<ContactPoint<Dim>> points;
  std::vector<detail::WallZero<Dim>> zeros;
  std::optional<ScalarField<Dim, 1>> locator;
  const auto& geometry = mesh.template cached<detail::ContactGeometry<Dim>>();
  for (const auto& [name, facets] : geometry.boundaries) {
    const auto boundary = problem.boundaries.find(name);
    detail::require(boundary != problem.boundaries.end(), "the boundary `{}` has no entry in the problem; add one",
                    name);
    if (!std::holds_alternative<Wall>(boundary->second)) continue;
    if (!locator) locator = detail::interface_locator(level);
    for (const auto& zero : detail::wall_zeros(*locator, facets)) {
      zeros.push_back(zero);
      points.push_back({name, zero.position});
    }
  }
  if (!locator || zeros.empty()) return points;
  const auto pieces = detail::level_around(*locator, zeros, problem.interface.thickness);
  std::vector<Point<2>> angles(zeros.size());
  for (std::size_t k = 0; k < zeros.size(); ++k) {
    const detail::WallZero<Dim>& zero = zeros[k];
    if (zero.owner != detail::rank_in_scope()) continue;
    double angle = detail::chord_angle(mesh, pieces, zero);
    if (level.phase_bubbles) {
      auto higher = zero;
      higher.height *= 2;
      const double bend = angle - detail::chord_angle(mesh, pieces, higher);
      if (detail::is_below(std::abs(bend), degrees(5))) angle = std::clamp(angle + bend, 0.0, std::numbers::pi);
    }
    const detail::SectionPlane<Dim> plane{zero.position, zero.inward, zero.normal};
    angles[k] = {angle, detail::apparent_angle(plane, pieces, geometry.shifts, problem.interface.thickness,
                                               level.phase_bubbles ? 1 : 2, angle)};
  }
  detail::sum_each_over_ranks(angles);
  for (std::size_t k = 0; k < points.size(); ++k)
    points[k].angle = angles[k][0], points[k].apparent_angle = angles[k][1];
  return points;
}

}  // namespace meniscus

/// @cond
template <int Dim>
struct std::tuple_size<meniscus::ContactPoint<Dim>>
    : meniscus::detail::BoundMembers<&meniscus::ContactPoint<Dim>::boundary, &meniscus::ContactPoint<Dim>::position,
                                     &meniscus::ContactPoint<Dim>::angle> {};
/// @endcond
