/// @file
/// The terms of the weak form that depend on no Problem.
#pragma once

#include <meniscus/fem/test_function.hpp>

namespace meniscus {

/// a(m, v, w) = ½((m·∇)v, w) − ½((m·∇)w, v). Skew-symmetric, so that it does no work even where div m ≠ 0.
MENISCUS_INLINE auto convection(const auto& mass_flux, const auto& v, const auto& w) {
  const auto half = 0.5 * mass_flux;
  return dot(grad(v) * half, w) - dot(grad(w) * half, v);
}

/// (∇p, w) + (v, ∇q). Unlike −(p, div w), it leaves a fluid at rest where w·n vanishes only at the nodes.
MENISCUS_INLINE auto incompressibility(const auto& v, const auto& p, const auto& w, const auto& q) {
  return dot(grad(p), w) + dot(v, grad(q));
}

}  // namespace meniscus
