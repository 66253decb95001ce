/// @file
/// Defaults for the parameters that belong to the model, and not to the experiment.
#pragma once

#include <meniscus/model/problem.hpp>

namespace meniscus {

/// ε²/(2η), with the larger viscosity. Diffusion then acts over the length √(bη) ≈ 0.7 ε, the least at which it keeps
/// the profile of the interface in shape.
inline double default_mobility(const Fluids& fluids, double thickness) {
  return thickness * thickness / (2 * std::max(fluids.inner.viscosity, fluids.outer.viscosity));
}

}  // namespace meniscus
