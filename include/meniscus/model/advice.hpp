/// @file
/// Defaults for the parameters that belong to the model, and not to the experiment.
#pragma once

#include <algorithm>
#include <cmath>
#include <meniscus/model/problem.hpp>

namespace meniscus {

/// ε²/(2η), with the larger viscosity. Diffusion then acts over the length √(bη) ≈ 0.7 ε, the least at which it keeps
/// the profile of the interface in shape. In thin fluids inertia limits the flow instead, and 0.4 √(ρσε) takes the
/// place of η; with more mobility than that, a drop would round off by diffusion before it could oscillate.
/// docs/parameters.md has the measurements.
inline double default_mobility(const Fluids& fluids, double thickness) {
  const double density = std::max(fluids.inner.density, fluids.outer.density);
  const double inertial = 0.4 * std::sqrt(density * fluids.surface_tension * thickness);
  return thickness * thickness / (2 * std::max({fluids.inner.viscosity, fluids.outer.viscosity, inertial}));
}

}  // namespace meniscus
