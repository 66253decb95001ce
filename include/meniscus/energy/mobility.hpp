/// @file
/// A mobility that depends on φ.
#pragma once

#include <meniscus/core/error.hpp>
#include <meniscus/energy/curve.hpp>

namespace meniscus {
namespace detail {

struct DegenerateMobility {
  double peak = 0;
  template <class T>
  MENISCUS_INLINE T operator()(const T& phi) const {
    return peak * max(1.0 - phi * phi, T(0.0));
  }
};

}  // namespace detail

/// b(φ) = peak · max(1 − φ², 0), which confines diffusion to the interface.
inline Curve degenerate_mobility(double peak) {
  detail::require_positive(peak, "the mobility");
  return BranchFree<detail::DegenerateMobility>{{peak}};
}

}  // namespace meniscus
