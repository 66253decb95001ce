/// @file
/// Where the interface meets the walls, and at what angle.
#pragma once

#include <algorithm>
#include <meniscus/measure/apparent_angle.hpp>
#include <meniscus/measure/contact_geometry.hpp>
#include <meniscus/measure/level_set.hpp>
#include <meniscus/model/phase_field.hpp>
#include <meniscus/model/problem.hpp>
#include <optional>
#include <string>
#include <tuple>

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

/// A contact point, with sums over the facets that it lies on.
template <int Dim>
struct WallZero {
  Point<Dim> position{}, normal{}, inward{};  // `inward` runs along the wall into the inner fluid
  double height = 0;
  int facets = 0;
};

template <int Dim>
std::vector<WallZero<Dim>> wall_zeros(const ScalarField<Dim, 1>& phase, const std::vector<ContactFacet<Dim>>& facets) {
  const Mesh<Dim>& mesh = phase.mesh();
  std::map<std::tuple<int, int, std::array<int, Dim>, bool>, WallZero<Dim>> by_edge;
  for (const auto& facet : facets) {
    std::array<double, Dim> phi;
    for (int i = 0; i < Dim; ++i) phi[i] = phase.at_vertex(facet.vertices[i]);
    if (const int inside = count_positive(phi); inside == 0 || inside == Dim) continue;
    const int cell = facet.place.cell;
    const Point<Dim> gradient = SimplexGeometry<Dim>(mesh.corners(cell)).gradient_of(corner_values(phase, cell));
    const Point<Dim> inward = gradient - dot(gradient, facet.normal) * facet.normal;
    for (int k = 0; k < Dim * Dim; ++k) {
      const int a = k / Dim, b = k % Dim;
      if (!(phi[a] > 0 && phi[b] <= 0)) continue;
      // An edge on a periodic seam exists twice. In 3D, many edges share a zero at a vertex.
      PeriodicImage<Dim> in = mesh.image(facet.vertices[a]);
      const PeriodicImage<Dim> out = mesh.image(facet.vertices[b]);
      for (int i = 0; i < Dim; ++i) in.shift[i] -= out.shift[i];
      if (Dim == 3 && phi[b] == 0) in = {out.original, {}};
      // The two sides of a baffle share the edges of its rim, and each has its own contact line.
      const bool behind = dot(by_edge[{in.original, out.original, in.shift, false}].normal, facet.normal) < -0.9;
      WallZero<Dim>& zero = by_edge[{in.original, out.original, in.shift, behind}];
      const double share = phi[b] / (phi[b] - phi[a]);
      const Point<Dim> inner = mesh.vertices()[facet.vertices[a]], outer = mesh.vertices()[facet.vertices[b]];
      if (zero.facets++ == 0) zero.position = outer + share * (inner - outer);
      zero.normal += share * facet.smooth_normals[a] + (1 - share) * facet.smooth_normals[b];
      zero.inward += inward;
      zero.height += facet.height;
    }
  }
  std::vector<WallZero<Dim>> zeros;
  for (auto& [edge, zero] : by_edge) {
    zero.normal = zero.normal / norm(zero.normal);
    zero.inward = zero.inward - dot(zero.inward, zero.normal) * zero.normal;
    zero.inward = zero.inward / norm(zero.inward);
    zero.height /= zero.facets;
    zeros.push_back(zero);
  }
  std::stable_sort(zeros.begin(), zeros.end(), [](const WallZero<Dim>& a, const WallZero<Dim>& b) {
    return std::lexicographical_compare(a.position.entries, a.position.entries + Dim, b.position.entries,
                                        b.position.entries + Dim);
  });
  return zeros;
}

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
      if (!mesh.owns(facet.cell)) continue;
      auto phi = detail::corner_values(level.phase, facet.cell);
      phi[facet.side] = 0;
      const int inside = detail::count_positive(phi);
      found = found || (inside > 0 && inside < Dim);
    }
  }
  const detail::CommunicatorScope scope(mesh.communicator());
  return !detail::on_all_ranks(!found);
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
  const Mesh<Dim>& mesh = level.mesh();
  std::vector<ContactPoint<Dim>> points;
  std::vector<LevelPiece<Dim>> pieces;
  std::optional<ScalarField<Dim, 1>> locator;
  const auto& geometry = mesh.template cached<detail::ContactGeometry<Dim>>();
  for (const auto& [name, facets] : geometry.boundaries) {
    const auto boundary = problem.boundaries.find(name);
    detail::require(boundary != problem.boundaries.end(), "the boundary `{}` has no entry in the problem; add one",
                    name);
    if (!std::holds_alternative<Wall>(boundary->second)) continue;
    if (!locator) locator = detail::interface_locator(level);
    for (const auto& zero : detail::wall_zeros(*locator, facets)) {
      if (pieces.empty()) pieces = level_set(*locator);
      double angle = detail::chord_angle(mesh, pieces, zero);
      if (level.phase_bubbles) {
        auto higher = zero;
        higher.height *= 2;
        const double bend = angle - detail::chord_angle(mesh, pieces, higher);
        if (detail::is_below(std::abs(bend), degrees(5))) angle = std::clamp(angle + bend, 0.0, std::numbers::pi);
      }
      const detail::SectionPlane<Dim> plane{zero.position, zero.inward, zero.normal};
      points.push_back({name, zero.position, angle,
                        detail::apparent_angle(plane, pieces, geometry.shifts, problem.interface.thickness,
                                               level.phase_bubbles ? 1 : 2, angle)});
    }
  }
  return points;
}

}  // namespace meniscus

/// @cond
template <int Dim>
struct std::tuple_size<meniscus::ContactPoint<Dim>>
    : meniscus::detail::BoundMembers<&meniscus::ContactPoint<Dim>::boundary, &meniscus::ContactPoint<Dim>::position,
                                     &meniscus::ContactPoint<Dim>::angle> {};
/// @endcond
