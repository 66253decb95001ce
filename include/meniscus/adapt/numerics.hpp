/// @file
/// Chooses the model's thickness and the sizes of the cells from the physics alone.
#pragma once

#include <meniscus/adapt/adaptation.hpp>
#include <meniscus/advice/case_length.hpp>
#include <meniscus/core/read_number.hpp>
#include <meniscus/mesh/box.hpp>
#include <meniscus/model/advice.hpp>

namespace meniscus {

/// What choose_numerics() has chosen.
struct Numerics {
  CaseLength length{};       ///< The smallest length of the case.
  double resolution = 0;     ///< That length over the thickness ε.
  Interface interface = {};  ///< The precise model, with this ε, the default mobility and the BroadWell.
  Adaptation adaptation{};   ///< Cells as large as ε in the interface.
  /// For adaptive steps.
  double tolerance = 0;
};

/// The usual length of a case over ε. In 3D it is lower, since the cost grows with its cube there.
constexpr double default_resolution(int dimension) { return dimension == 2 ? 25 : 12; }

/// Cells as large as ε in the interface, which grow slowly enough for the flow around it.
inline Adaptation default_adaptation(double thickness) { return {.finest = 1.02 * thickness, .grading = 0.35}; }

/// The interface and the adaptive mesh for a problem that has only its fluids and its boundaries, and whose smallest
/// length is known. A `resolution` must lie between 2 and 10⁴.
///
/// A contact line makes the steps short, so with a Wall the default resolution is at most 20. With none, and an
/// Ohnesorge number below 0.02, a drop rings for many periods, over which errors add up. It is then a fifth higher, and
/// the tolerance is tighter. A Wall without friction does not count.
inline Numerics choose_numerics(const Problem& problem, int dimension, const CaseLength& length,
                                std::optional<double> resolution = {}) {
  Numerics chosen{.length = length};
  const auto& [inner, outer, tension, gravity] = problem.fluids;
  const double ohnesorge =
      (inner.viscosity + outer.viscosity) / std::sqrt((inner.density + outer.density) * tension * chosen.length.value);
  detail::require(detail::is_finite(ohnesorge) && ohnesorge > 0,
                  "the fluids need their densities, their viscosities and a tension before the numerics can be chosen");
  const auto is_wall = [](const auto& entry) {
    const auto* wall = std::get_if<Wall>(&entry.second);
    return wall != nullptr && !(wall->friction && wall->friction->constant() == 0.0);
  };
  const bool has_wall = std::any_of(problem.boundaries.begin(), problem.boundaries.end(), is_wall);
  const bool rings = ohnesorge < 0.02 && !has_wall;
  const double usual = std::round((rings ? 1.2 : 1) * default_resolution(dimension));
  chosen.tolerance = rings ? 3e-4 : 1e-3;
  chosen.resolution = resolution.value_or(has_wall ? std::min(usual, 20.0) : usual);
  detail::require(detail::is_at_most(2, chosen.resolution) && chosen.resolution <= 1e4,
                  "the resolution must lie between 2 and 1e4, but is {}", chosen.resolution);
  // Rounded, so that every machine chooses the same.
  const std::string digits = fmt::format("{:.4g}", chosen.length.value / chosen.resolution);
  double thickness = 0;
  detail::read_number(digits.data(), digits.data() + digits.size(), thickness);
  chosen.interface = {.thickness = thickness,
                      .mobility = default_mobility(problem.fluids, thickness),
                      .potential = BroadWell{},
                      .precise = PreciseModel{}};
  chosen.adaptation = default_adaptation(thickness);
  return chosen;
}

/// The same, for the case_length(). The mesh gives the geometry, and may be as coarse as that allows.
template <int Dim>
Numerics choose_numerics(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial,
                         std::optional<double> resolution = {}) {
  return choose_numerics(problem, Dim, case_length(problem, mesh, initial), resolution);
}

/// The same box, with cells from which bisection leads to just the finest ones of the adaptation. They are eight times
/// as large as those, or larger if there would be over 4000 squares or cubes.
template <int Dim>
Box<Dim> with_coarse_cells(Box<Dim> box, const Adaptation& adaptation) {
  detail::require_positive(adaptation.finest, "the finest cell size");
  const Point<Dim> extent = box.max - box.min;
  const double narrowest = *std::min_element(extent.entries, extent.entries + Dim);
  detail::require(detail::is_below(0, narrowest) && detail::is_finite(norm(extent)),
                  "a box must have a finite extent along each axis");
  double size = 8 * adaptation.finest;
  while (size > narrowest / 2 && size > adaptation.finest) size /= 2;
  for (;; size *= 2) {
    double count = 1;
    for (int i = 0; i < Dim; ++i) count *= std::ceil(extent[i] / size);
    if (count <= 4000 || (size > narrowest / 2 && count <= 1e6)) break;
  }
  for (int i = 0; i < Dim; ++i) box.cells[i] = static_cast<int>(std::ceil(extent[i] / size));
  return box;
}

}  // namespace meniscus
