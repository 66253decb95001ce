/// @file
/// The weight of the fluids above a point, as they lie at the start.
#pragma once

#include <meniscus/mesh/distance.hpp>
#include <meniscus/model/materials.hpp>

namespace meniscus::detail {

/// Per unit of area.
struct ColumnWeight {
  double diffuse = 0;  // with the planar profile across each surface
  double sharp = 0;    // with a jump there
};

/// Upright columns that reach to the height of the highest point of the mesh, through solids too.
template <int Dim>
class FluidColumns {
 public:
  /// For the points of one boundary. A drop that it does not cut floats in the other fluid, and is left out.
  FluidColumns(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial, const std::string& boundary)
      : density_(density_of(problem)),
        interface_(problem.interface),
        shape_(initial.shape),
        up_(-resized<Dim>(problem.fluids.gravity)) {
    require_positive(interface_.thickness, "the thickness of the interface");
    const auto facets = mesh.boundaries().find(boundary);
    require(facets != mesh.boundaries().end(), "the mesh has no boundary `{}`", boundary);
    for (const Drop& drop : initial.drops) {
      const auto cuts = [&](const Facet& facet) { return meets(mesh, facet, drop); };
      if (std::any_of(facets->second.begin(), facets->second.end(), cuts)) drops_.push_back(drop);
    }
    // No pressure can balance gravity along a periodic axis.
    for (int axis = 0; axis < Dim; ++axis) up_[axis] = mesh.data().periodic[axis] ? 0 : up_[axis];
    gravity_ = norm(up_);
    if (gravity_ == 0) return;
    up_ = up_ / gravity_;
    for (const Point<Dim>& x : mesh.vertices()) top_ = std::max(top_, dot(x, up_));
    spacing_ = std::max(interface_.thickness, norm(mesh.bounds()[1] - mesh.bounds()[0]) / 2000);
  }

  [[nodiscard]] ColumnWeight weight_above(const Point<Dim>& x) const {
    if (gravity_ == 0) return {};
    const double length = top_ - dot(x, up_);
    const std::vector<Surface> surfaces = surfaces_along(x, length);
    double sharp = density_(level(x) > 0 ? 1.0 : -1.0) * length, rounding = 0;
    for (const Surface& surface : surfaces) {
      if (surface.height < 0 || surface.height >= length) continue;
      sharp += surface.sign * (density_(1.0) - density_(-1.0)) * (length - surface.height);
    }
    for (const Surface& surface : surfaces) {
      rounding += rounding_up_to(surface, length) - rounding_up_to(surface, 0);
    }
    return {.diffuse = gravity_ * (sharp + rounding), .sharp = gravity_ * sharp};
  }

  /// The size of the part of a vector that lies along gravity.
  [[nodiscard]] double upward_part(const Point<Dim>& direction) const { return std::abs(dot(direction, up_)); }

  /// Where the fluid changes between two points, if it differs at them.
  [[nodiscard]] std::optional<Point<Dim>> surface_between(Point<Dim> from, Point<Dim> to) const {
    const double start = level(from), end = level(to);
    if (is_nan(start) || is_nan(end) || (start > 0) == (end > 0)) return std::nullopt;
    for (int halving = 0; halving < 50; ++halving) {
      const Point<Dim> middle = 0.5 * (from + to);
      ((level(middle) > 0) == (start > 0) ? from : to) = middle;
    }
    return from;
  }

 private:
  static constexpr double reach = 20;  // of the profile, in units of its width

  struct Surface {
    double height;  // above the foot of the column
    double sign;    // of φ above it
    double width;   // ε, as the column sees it if the surface is tilted
  };

  static bool meets(const Mesh<Dim>& mesh, const Facet& facet, const Drop& drop) {
    const auto corners = mesh.corners(facet.cell);
    for (int i = 1; i <= Dim; ++i) {
      const Point<Dim>& from = corners[(facet.side + i) % (Dim + 1)];
      const Point<Dim> edge = corners[(facet.side + i % Dim + 1) % (Dim + 1)] - from;
      const Point<Dim> offset = resized<Dim>(drop.center) - from;
      if (norm(offset - std::clamp(dot(offset, edge) / dot(edge, edge), 0.0, 1.0) * edge) < drop.radius) return true;
    }
    return false;
  }

  /// Positive in the inner fluid. Outside the mesh it may be NaN.
  [[nodiscard]] double level(const Point<Dim>& x) const {
    double value = shape_ ? (*shape_)(resized<3>(x), 0) : -infinity();
    for (const Drop& drop : drops_) value = std::max(value, drop.radius - norm(resized<3>(x) - drop.center));
    return value;
  }

  /// Also those just beyond the ends of the column, whose profiles reach into it.
  [[nodiscard]] std::vector<Surface> surfaces_along(const Point<Dim>& x, double length) const {
    std::vector<Surface> surfaces;
    if (!shape_ && drops_.empty()) return surfaces;
    const int beyond = static_cast<int>(std::ceil(reach * interface_.thickness / spacing_));
    for (int k = -beyond; k < length / spacing_ + beyond; ++k) {
      const Point<Dim> above = x + (k + 1) * spacing_ * up_;
      const auto place = surface_between(x + k * spacing_ * up_, above);
      if (!place) continue;
      const double height = std::clamp(dot(*place - x, up_), k * spacing_, (k + 1 - 1e-12) * spacing_);
      surfaces.push_back({height, level(above) > 0 ? 1.0 : -1.0, interface_.thickness / flatness_at(*place)});
    }
    return surfaces;
  }

  /// The cosine of the tilt of a surface.
  [[nodiscard]] double flatness_at(const Point<Dim>& x) const {
    Point<Dim> gradient{};
    for (int axis = 0; axis < Dim; ++axis) {
      Point<Dim> offset{};
      offset[axis] = interface_.thickness;
      const double change = level(x + offset) - level(x - offset);
      gradient[axis] = is_finite(change) ? change : 0;
    }
    return norm(gradient) > 0 ? std::max(std::abs(dot(gradient, up_)) / norm(gradient), 0.1) : 1;
  }

  /// The integral of the diffuse density less the sharp one, from the surface to a height.
  [[nodiscard]] double rounding_up_to(const Surface& surface, double height) const {
    const double side = height > surface.height ? 1 : -1, pure = side * surface.sign;
    const double distance = std::min(std::abs(height - surface.height) / surface.width, reach);
    const auto excess = [&](double z) {
      return density_at(density_, interface_, interface_.potential.profile(pure * z)) - density_(pure);
    };
    double sum = 0;
    for (int piece = 0; piece < 2 * distance; ++piece) {
      sum += gauss_integral(excess, piece / 2.0, std::min((piece + 1) / 2.0, distance));
    }
    return side * surface.width * sum;
  }

  Mixture density_;
  Interface interface_;
  std::optional<Expression> shape_;
  std::vector<Drop> drops_;
  Point<Dim> up_;
  double gravity_ = 0, top_ = -infinity(), spacing_ = 0;
};

}  // namespace meniscus::detail
