/// @file
/// The angle that a goniometer would read: that of a circle through the outline beyond the diffuse layer.
#pragma once

#include <Eigen/LU>
#include <algorithm>
#include <meniscus/measure/level_set.hpp>
#include <numbers>
#include <optional>

namespace meniscus::detail {

/// A plane through a contact point, across the line. Its coordinates run along the wall into the inner fluid, and away
/// from the wall.
template <int Dim>
struct SectionPlane {
  Point<Dim> origin, inward, normal;

  [[nodiscard]] Point<2> within(const Point<Dim>& v) const { return {dot(v, inward), dot(v, normal)}; }

  /// What it shares with a piece, from the end that comes first on the way up from the wall.
  [[nodiscard]] std::optional<std::array<Point<2>, 2>> cut(const LevelPiece<Dim>& piece) const {
    std::array<Point<2>, 2> ends{};
    if constexpr (Dim == 2) {
      ends = {within(piece.corners[0] - origin), within(piece.corners[1] - origin)};
    } else {
      const Point<3> across = cross(inward, normal);
      int count = 0;
      for (int i = 0; i < 3; ++i) {
        const Point<3> from = piece.corners[i] - origin, to = piece.corners[(i + 1) % 3] - origin;
        const double a = dot(from, across), b = dot(to, across);
        if ((a > 0) != (b > 0)) ends.at(count++) = within(from + a / (a - b) * (to - from));
      }
      if (count < 2) return std::nullopt;
    }
    const Point<2> outward = within(piece.normal);
    if (dot(ends[1] - ends[0], Point<2>{outward[1], -outward[0]}) < 0) std::swap(ends[0], ends[1]);
    return ends;
  }
};

/// The outline from the origin on, as far as `reach` from it, in units of `unit`. `shifts` lead to periodic copies.
template <int Dim>
std::vector<Point<2>> outline_in(const SectionPlane<Dim>& plane, const std::vector<LevelPiece<Dim>>& pieces,
                                 const std::vector<Point<Dim>>& shifts, double unit, double reach) {
  std::vector<std::array<Point<2>, 2>> segments;
  for (const Point<Dim>& shift : shifts) {
    const SectionPlane<Dim> copy{plane.origin + shift, plane.inward, plane.normal};
    for (const auto& piece : pieces) {
      const Point<Dim> way = piece.corners[0] - copy.origin;
      const auto ends = dot(way, way) < reach * reach * unit * unit ? copy.cut(piece) : std::nullopt;
      if (ends && norm((*ends)[1] - (*ends)[0]) > 1e-6 * unit)
        segments.push_back({(*ends)[0] / unit, (*ends)[1] / unit});
    }
  }
  std::vector<Point<2>> outline{Point<2>{}};
  while (!segments.empty()) {
    const auto gap = [&](const auto& segment) { return dot(segment[0] - outline.back(), segment[0] - outline.back()); };
    const auto next = std::min_element(segments.begin(), segments.end(),
                                       [&](const auto& a, const auto& b) { return gap(a) < gap(b); });
    if (std::sqrt(gap(*next)) > (outline.size() == 1 ? 1 : 0.2)) break;
    outline.push_back((*next)[1]);
    segments.erase(next);
  }
  return outline;
}

/// Where the circle that best fits these places meets the wall. They must be evenly spaced.
inline double angle_of_circle(const std::vector<Point<2>>& places) {
  // A(x² + y²) + Bx + C = y, with x along the chord from the middle of the arc, holds straight lines too.
  const Point<2> middle = places[places.size() / 2], chord = places.back() - places.front();
  const Point<2> along = chord / norm(chord), outward{-along[1], along[0]};
  Eigen::Matrix3d products = Eigen::Matrix3d::Zero();
  Eigen::Vector3d load = Eigen::Vector3d::Zero();
  for (const Point<2>& place : places) {
    const Point<2> way = place - middle;
    const Eigen::Vector3d row(dot(way, way), dot(way, along), 1);
    products += row * row.transpose();
    load += dot(way, outward) * row;
  }
  const Eigen::Vector3d fit = products.inverse() * load;
  // On the wall the equation is a s² + b s + c = 0. At either root, its slope along the wall is ±√(b² − 4ac).
  const Point<2> linear = fit[1] * along - outward, gradient = linear - 2 * fit[0] * middle;
  const double constant = fit[0] * dot(middle, middle) - dot(linear, middle) + fit[2];
  return std::atan2(std::sqrt(std::max(gradient[0] * gradient[0] - 4 * fit[0] * constant, 0.0)), -gradient[1]);
}

/// The fit begins where the outline has risen by `rise` times ε, if it goes on at `rough_angle`, and takes 8 ε of it,
/// or 12 ε if `rise` is 2. Less would follow the cells, and more the weight of the drop. A short outline gives its
/// middle half. NaN if that is under 2 ε.
template <int Dim>
double apparent_angle(const SectionPlane<Dim>& plane, const std::vector<LevelPiece<Dim>>& pieces,
                      const std::vector<Point<Dim>>& shifts, double thickness, double rise, double rough_angle) {
  const double window = 4 + 4 * rise;
  constexpr int count = 49;
  const double layer = rise / std::max(is_finite(rough_angle) ? std::sin(rough_angle) : 0, 0.25);
  std::vector<Point<2>> outline;
  std::vector<double> lengths{0};
  // Along a plane of symmetry the section may leave the domain, where one beside it does not.
  for (const double aside : {0.0, 1.0, -1.0}) {
    SectionPlane<Dim> section = plane;
    if constexpr (Dim == 3) section.origin += aside * thickness * cross(plane.inward, plane.normal);
    auto found = outline_in(section, pieces, shifts, thickness, 2 * layer + window + 3);
    std::vector<double> along{0};
    for (std::size_t i = 1; i < found.size(); ++i) along.push_back(along.back() + norm(found[i] - found[i - 1]));
    if (along.back() > lengths.back() + 1) {
      outline = std::move(found);
      lengths = std::move(along);
    }
    if (Dim == 2 || lengths.back() >= 2 * layer + window) break;
  }
  const double from = std::min(layer, lengths.back() / 4), to = std::min(from + window, lengths.back() - from);
  if (to - from < 2) return not_a_number();
  std::vector<Point<2>> places;
  for (int k = 0; k < count; ++k) {
    const double length = from + (to - from) * k / (count - 1);
    const auto i = std::upper_bound(lengths.begin(), lengths.end() - 1, length) - lengths.begin() - 1;
    places.push_back(outline[i] +
                     (length - lengths[i]) / (lengths[i + 1] - lengths[i]) * (outline[i + 1] - outline[i]));
  }
  return angle_of_circle(places);
}

}  // namespace meniscus::detail
