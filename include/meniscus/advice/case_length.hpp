/// @file
/// The smallest length of a case that its interface must resolve.
#pragma once

#include <meniscus/advice/estimates.hpp>
#include <meniscus/model/wetting.hpp>

namespace meniscus {

/// A length with what it is the length of.
struct CaseLength {
  double value = 0;       ///< In m.
  std::string meaning{};  ///< Such as "the radius of the smallest drop".
};

namespace detail {

/// Twice the volume over the area of the boundary: the width of a long channel, and the radius of a long tube.
template <int Dim>
double domain_gap(const Mesh<Dim>& mesh) {
  double area = 0;
  for (const auto& entry : mesh.boundaries()) {
    for (const Facet facet : entry.second) {
      const auto corners = mesh.corners(facet.cell);
      const double radius = ((Dim + 1) * cell_middle(mesh, facet.cell)[0] - corners[facet.side][0]) / Dim;
      area += SimplexGeometry<Dim>(corners).facet_area(facet.side) *
              (mesh.axisymmetric() ? 2 * std::numbers::pi * radius : 1);
    }
  }
  const Point<Dim> extent = mesh.bounds()[1] - mesh.bounds()[0];
  const double longest = *std::max_element(extent.entries, extent.entries + Dim);
  return area > 0 ? std::min(2 * domain_volume(mesh) / area, longest / 2) : longest / 2;
}

/// The values of a shape in the middles of a lattice over a box.
template <int Dim>
class ShapeLattice {
 public:
  ShapeLattice(const Expression& shape, const Point<Dim>& low, const Point<Dim>& high, bool axisymmetric)
      : low_(low), axisymmetric_(axisymmetric) {
    double volume = 1;
    for (int i = 0; i < Dim; ++i) volume *= high[i] - low[i];
    const double spacing = std::pow(volume / 250'000, 1.0 / Dim);
    for (int i = 0; i < Dim; ++i) {
      counts_[i] = static_cast<int>(std::clamp((high[i] - low[i]) / spacing, 8.0, 4000.0));
      spacing_[i] = (high[i] - low[i]) / counts_[i];
      strides_[i + 1] = strides_[i] * counts_[i];
    }
    values_.resize(strides_[Dim]);
    for (int k = 0; k < strides_[Dim]; ++k) values_[k] = shape(resized<3>(place(k)), 0);
  }

  /// The least radius of a connected piece of either fluid: its volume over its surface, times the dimension. That is
  /// exact for a ball and for any sector of one. It is infinite if there is only one fluid.
  [[nodiscard]] double least_radius() const {
    double least = infinity();
    std::vector<bool> seen(values_.size());
    for (int start = 0; start < strides_[Dim]; ++start) {
      if (seen[start] || is_nan(values_[start])) continue;
      double volume = 0;
      Point<Dim> shadows{};  // of the surface, along each axis
      int count = 0;
      seen[start] = true;
      for (std::vector<int> open{start}; !open.empty(); ++count) {
        const int k = open.back();
        open.pop_back();
        const double weight = axisymmetric_ ? place(k)[0] : 1;
        volume += weight;
        for_neighbours(k, [&](int next, int axis) {
          if ((values_[next] > 0) != (values_[k] > 0)) {
            shadows[axis] += weight / spacing_[axis] * slant(k, next, axis);
          } else if (!seen[next]) {
            seen[next] = true;
            open.push_back(next);
          }
        });
      }
      double area = 0;
      for (int i = 0; i < Dim; ++i) area += shadows[i];
      // A few points may be the tip of a wedge, which the lattice has cut off.
      const bool speck = count < 6 && least < infinity();
      if (area > 0 && !speck) least = std::min(least, (Dim + (axisymmetric_ ? 1 : 0)) * volume / area);
    }
    return least;
  }

 private:
  [[nodiscard]] Point<Dim> place(int k) const {
    Point<Dim> x;
    for (int i = 0; i < Dim; ++i) x[i] = low_[i] + (k / strides_[i] % counts_[i] + 0.5) * spacing_[i];
    return x;
  }

  template <class Visit>
  void for_neighbours(int k, const Visit& visit) const {
    for (int axis = 0; axis < Dim; ++axis) {
      const int index = k / strides_[axis] % counts_[axis];
      if (index > 0 && !is_nan(values_[k - strides_[axis]])) visit(k - strides_[axis], axis);
      if (index + 1 < counts_[axis] && !is_nan(values_[k + strides_[axis]])) visit(k + strides_[axis], axis);
    }
  }

  /// The part along this axis of the surface's normal. With that factor, the shadows along all axes sum to its area.
  [[nodiscard]] double slant(int k, int next, int axis) const {
    Point<Dim> gradient{};
    for_neighbours(k, [&](int other, int direction) {
      gradient[direction] = (values_[other] - values_[k]) / spacing_[direction];
    });
    gradient[axis] = (values_[next] - values_[k]) / spacing_[axis];
    const double part = std::abs(gradient[axis]) / norm(gradient);
    return is_finite(part) ? part : 1;
  }

  Point<Dim> low_, spacing_;
  std::array<int, Dim> counts_;
  std::array<int, Dim + 1> strides_{1};
  std::vector<double> values_;
  bool axisymmetric_;
};

/// Of all walls, through the inner fluid.
template <int Dim>
double least_contact_angle(const Problem& problem, const Mesh<Dim>& mesh) {
  double least = std::numbers::pi;
  for (const auto& entry : problem.boundaries) {
    const auto* wall = std::get_if<Wall>(&entry.second);
    if (wall == nullptr) continue;
    for_facet_middles(mesh, entry.first, [&](const Position& x, const Point<3>& /*normal*/) {
      least = std::min(least, least_angle(*wall, x));
    });
  }
  return least;
}

/// The height of a flat drop with this angle, of the volume of half a ball, with gravity or without.
inline double flat_drop_height(const Fluids& fluids, double radius, double angle, bool planar) {
  const double capillary =
      planar ? radius * std::sqrt(3 * std::numbers::pi * angle / 16) : radius * std::cbrt(angle * angle / 3);
  const double weight = std::abs(fluids.inner.density - fluids.outer.density) * norm(fluids.gravity);
  return weight > 0 ? std::min(capillary, 2 * std::sqrt(fluids.surface_tension / weight) * std::sin(angle / 2))
                    : capillary;
}

}  // namespace detail

/// The least of these: the radius of a drop or of a piece of the shape, the gap of the domain, and three times the
/// height to which a drop flattens on a wall. It reads neither the thickness nor the size of the cells.
template <int Dim>
CaseLength case_length(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial) {
  CaseLength length{detail::domain_gap(mesh), "the gap between the boundaries"};
  const auto consider = [&](double value, const char* meaning) {
    if (value > 0 && value < length.value) length = {value, meaning};
  };
  double radius = detail::infinity();
  for (const Drop& drop : initial.drops) {
    detail::require_positive(drop.radius, "the radius of a drop");
    radius = std::min(radius, drop.radius);
  }
  consider(radius, "the radius of the smallest drop");
  if (initial.shape && !initial.shape->constant()) {
    const detail::ShapeLattice<Dim> lattice(*initial.shape, mesh.bounds()[0], mesh.bounds()[1], mesh.axisymmetric());
    const double of_shape = lattice.least_radius();
    if (of_shape < length.value) radius = std::min(radius, of_shape);
    consider(of_shape, "the radius of the initial shape");
  }
  if (const double angle = detail::least_contact_angle(problem, mesh);
      angle < std::numbers::pi && detail::is_finite(radius)) {
    const bool planar = Dim == 2 && !mesh.axisymmetric();
    consider(3 * detail::flat_drop_height(problem.fluids, radius, std::max(angle, degrees(5)), planar),
             "three times the height of the drop on the wall");
  }
  return length;
}

}  // namespace meniscus
