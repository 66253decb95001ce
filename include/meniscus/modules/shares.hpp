/// @file
/// What the modules have in common: how much of each fluid there is at a point.
#pragma once

#include <meniscus/model/checks.hpp>
#include <meniscus/solvers/material_terms.hpp>

/// Heat, surfactants and shear viscosities. Their names stand apart, since programs may have a `Heat` of their own.
namespace meniscus::modules {

// The modules' own. It hides the library's, which they may not use.
namespace detail {}

/// The share of the inner fluid, from 0 to 1. It is smooth and symmetric about φ = 0, and the fluids count as pure from
/// |φ| = 0.75 on. A wider zone would raise the errors that go with ε.
template <class T>
MENISCUS_INLINE T fluid_share(const T& phi) {
  const T x = min(max(phi * (1 / 0.75), T(-1.0)), T(1.0)), square = x * x;
  return 0.5 + x * (0.9375 - square * (0.625 - 0.1875 * square));
}

/// The derivative of that by φ.
MENISCUS_INLINE Pack fluid_share_slope(const Pack& phi) {
  const Pack rest = max(1.0 - phi * phi * (1 / 0.5625), 0.0);
  return 1.25 * rest * rest;
}

/// The boundaries through which fluid passes.
inline std::vector<std::string> permeable_boundaries(const Problem& problem) {
  std::vector<std::string> names;
  for (const auto& [name, boundary] : problem.boundaries) {
    if (std::holds_alternative<Inflow>(boundary) || std::holds_alternative<Open>(boundary)) names.push_back(name);
  }
  return names;
}

}  // namespace meniscus::modules
