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
  /// For adaptive steps. It is tighter than usual where the Ohnesorge number is below 0.02, since a drop then rings for
  /// many periods, over which errors add up.
  double tolerance = 0;
};

/// The usual length of a case over ε. In 3D it is lower, since the cost grows with its cube there.
constexpr double default_resolution(int dimension) { return dimension == 2 ? 30 : 12; }

/// Cells as large as ε in the interface, which grow slowly enough for the flow around it.
inline Adaptation default_adaptation(double thickness) { return {.finest = 1.02 * thickness, .grading = 0.35}; }

/// The interface and the adaptive mesh for a problem that has only its fluids and its boundaries. The mesh gives the
/// geometry, and may be as coarse as that allows. `resolution` must lie between 2 and 10⁴.
template <int Dim>
Numerics choose_numerics(const Problem& problem, const Mesh<Dim>& mesh, const Initial& initial,
                         double resolution = default_resolution(Dim)) {
  detail::require(detail::is_at_most(2, resolution) && resolution <= 1e4,
                  "the resolution must lie between 2 and 1e4, but is {}", resolution);
  Numerics chosen{.length = case_length(problem, mesh, initial), .resolution = resolution};
  // Rounded, so that every machine chooses the same.
  const std::string digits = fmt::format("{:.4g}", chosen.length.value / resolution);
  double thickness = 0;
  detail::read_number(digits.data(), digits.data() + digits.size(), thickness);
  chosen.interface = {.thickness = thickness,
                      .mobility = default_mobility(problem.fluids, thickness),
                      .potential = BroadWell{},
                      .precise = PreciseModel{}};
  chosen.adaptation = default_adaptation(thickness);
  const auto& [inner, outer, tension, gravity] = problem.fluids;
  const double ohnesorge =
      (inner.viscosity + outer.viscosity) / std::sqrt((inner.density + outer.density) * tension * chosen.length.value);
  chosen.tolerance = ohnesorge < 0.02 ? 3e-4 : 1e-3;
  return chosen;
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
