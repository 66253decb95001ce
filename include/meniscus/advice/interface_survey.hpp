/// @file
/// What the warnings need to know of the interface: how wide it is, and how coarse the cells that it cuts.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <meniscus/mesh/mesh.hpp>
#include <meniscus/model/problem.hpp>
#include <numbers>

namespace meniscus::detail {

/// With fewer cells than this across its width, an interface sticks to the mesh.
inline constexpr double least_cells_across = 3;
/// The rule h = ε of docs/parameters.md puts this many cells across the default potential's interface.
inline constexpr double advised_cells_across = 4.2;
/// A mobility this many times above or below the default puts a rising bubble off by over 5%.
inline constexpr double mobility_range = 15;
/// A step that moves the interface by more than about ε acts as a friction.
inline constexpr double longest_move = 1.2;
/// The share of its volume that a drop may lose without a warning.
inline constexpr double largest_loss = 0.1;

/// The distance from φ = −0.9 to 0.9 in a flat interface.
inline double interface_width(const Interface& interface) {
  double width = 0;
  for (const double side : {-1.0, 1.0}) {
    // By bisection of the logarithm, since the height of W can make it any size.
    double low = 1e-30, high = 1e30;
    for (int halving = 0; halving < 60; ++halving) {
      const double middle = std::sqrt(low * high);
      (side * interface.potential.profile(side * middle) < 0.9 ? low : high) = middle;
    }
    width += high;
  }
  return width * interface.thickness;
}

/// The ε to put into rules that were measured with the built-in potentials, whose interfaces are 2.2 to 4.2 ε wide.
/// A factor k in W is the same as a factor 1/√k in ε, so with another potential ε alone says nothing.
inline double effective_thickness(double thickness, double width) {
  return std::clamp(thickness, width / 4.2, width / 2.2);
}
inline double effective_thickness(const Interface& interface) {
  return effective_thickness(interface.thickness, interface_width(interface));
}

/// The thickness that makes the interface narrow enough for a drop of this radius to last.
inline double thickness_for_drop(const Interface& interface, double radius) {
  return radius / 6 * interface.thickness / effective_thickness(interface);
}

template <int Dim>
Point<Dim> cell_middle(const Mesh<Dim>& mesh, int cell) {
  Point<Dim> middle{};
  for (const auto& corner : mesh.corners(cell)) middle += corner / (Dim + 1.0);
  return middle;
}

/// The volume of the cells whose middles are `inside`; on an axisymmetric mesh, that of their rings.
template <int Dim, class Inside>
double volume_where(const Mesh<Dim>& mesh, const Inside& inside) {
  double volume = 0;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const Point<Dim> middle = cell_middle(mesh, cell);
    if (!inside(middle)) continue;
    const double ring = mesh.axisymmetric() ? 2 * std::numbers::pi * middle[0] : 1;
    volume += ring * SimplexGeometry<Dim>(mesh.corners(cell)).volume();
  }
  const CommunicatorScope scope(mesh.communicator());
  return sum_over_ranks(volume);
}

template <int Dim>
double domain_volume(const Mesh<Dim>& mesh) {
  return volume_where(mesh, [](const Point<Dim>& /*middle*/) { return true; });
}

/// Calls visit(cell, normal) for each cell in which level(vertex) changes its sign, and returns their mean size across
/// the interface, or zero if there are none.
template <int Dim, class LevelAt, class Visit>
double survey_interface(const Mesh<Dim>& mesh, const LevelAt& level, const Visit& visit) {
  double sum = 0, weights = 0;
  for (int cell = 0, cells = mesh.cell_count(); cell < cells; ++cell) {
    std::array<double, Dim + 1> values;
    int inside = 0;
    for (int i = 0; i <= Dim; ++i) inside += (values[i] = level(mesh.cells()[cell][i])) > 0 ? 1 : 0;
    if (inside == 0 || inside > Dim) continue;
    const SimplexGeometry<Dim> geometry(mesh.corners(cell));
    Point<Dim> gradient{};
    for (int i = 0; i <= Dim; ++i) gradient += values[i] * geometry.gradients[i];
    const auto [low, high] = std::minmax_element(values.begin(), values.end());
    const double extent = (*high - *low) / norm(gradient);
    if (!(extent > 0 && is_finite(extent))) continue;
    // This is the cell's size, unless the cell is stretched along or across the interface.
    const double size = std::clamp(geometry.size(), extent / std::sqrt(Dim), extent), area = geometry.volume() / extent;
    sum += area * size;
    weights += area;
    visit(cell, gradient / norm(gradient));
  }
  const CommunicatorScope scope(mesh.communicator());
  weights = sum_over_ranks(weights);
  return weights > 0 ? sum_over_ranks(sum) / weights : 0;
}

}  // namespace meniscus::detail
