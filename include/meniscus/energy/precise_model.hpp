/// @file
/// The parts of the precise model, which keeps drops whole and does not damp them falsely. docs/precise.md has its
/// equations.
#pragma once

#include <algorithm>
#include <functional>
#include <meniscus/energy/curve.hpp>

namespace meniscus {
namespace detail {

/// The share of the inner fluid. It is exactly 0 or 1 from |φ| = `pure` on, so that the trace of a thick liquid that
/// dissolves in a gas does not thicken it.
template <class T>
MENISCUS_INLINE T inner_share(const T& phi, double pure) {
  const T x = min(max(phi * (1 / pure), T(-1.0)), T(1.0));
  return 0.5 + x * (0.75 - 0.25 * (x * x));
}

struct FlatContent {
  double slope;
  template <class T>
  MENISCUS_INLINE T operator()(const T& phi) const {
    const T x = min(max(phi * (1 / 0.85), T(-1.0)), T(1.0)), square = x * x;
    return (1 - slope) * x * (1.875 - square * (1.25 - 0.375 * square)) + slope * phi;
  }
};

struct FadingIn {
  double height, edge;
  template <class T>
  MENISCUS_INLINE T operator()(const T& steepness) const {
    return height * (steepness * steepness) / (steepness * steepness + edge * edge);
  }
};

/// The harmonic mean is the arithmetic one over 1 + s(1 − s)(K − 1)²/K, for the share s and the ratio K of the two.
struct MeanViscosity {
  double inner, outer, pure;
  double contrast;  // (K − 1)²/K, or zero for the arithmetic mean
  template <class T>
  MENISCUS_INLINE T operator()(const T& phi) const {
    const T share = inner_share(phi, pure);
    return (share * inner + (1.0 - share) * outer) / (1.0 + contrast * share * (1.0 - share));
  }
};

/// As harmonic as the mean for a ratio of `largest_ratio` is, at most.
inline Curve mean_viscosity(double inner, double outer, double largest_ratio) {
  const double ratio = std::max(inner, outer) / std::min(inner, outer), felt = std::min(ratio, largest_ratio);
  // The part of the profile beyond `pure` slides with the gas, and must not carry more than the liquid does.
  const double pure = 1 - std::clamp(11.7 * std::pow(ratio, -0.3), 0.01, 0.4);
  return BranchFree<MeanViscosity>{{inner, outer, pure, (felt - 1) * (felt - 1) / felt}};
}

}  // namespace detail

/// Q(φ) = (1 − δ)(15x − 10x³ + 3x⁵)/8 + δφ, where x is φ/0.85, held within [−1, 1]. A drop dissolves about δ² times as
/// much as in the classic model, which has δ = 1. The tails of the profile, which move with the pure fluids, hold next
/// to nothing, and so feel next to no force.
inline Curve flat_content(double delta = 0.03) { return BranchFree<detail::FlatContent>{{delta}}; }

/// The mobility b(φ) (along · I + across · n ⊗ n), where n is the normal of the interface. Both factors are functions
/// of the steepness ε|∇φ|, which is 0.6 in the middle of the profile of the BroadWell.
struct DirectedMobility {
  Curve along = 0.02;  ///< In all directions. It must be positive.
  /// What is added across the interface, where it keeps the profile in shape. It must not be negative.
  Curve across = BranchFree<detail::FadingIn>{{3, 0.1}};
};

/// The two viscosities of a layered mixture, as functions of φ.
struct LayerViscosities {
  Curve stretching{};  ///< For all strain but the shear along the interface.
  Curve shearing{};    ///< For that shear, in which the layers slide over each other.
};

/// Makes those from the viscosities of the inner and the outer fluid.
using ViscosityMixing = std::function<LayerViscosities(double inner, double outer)>;

/// The arithmetic mean for stretching and the harmonic one for shear, as in a stack of thin layers.
/// The shear is weakened no more than at a ratio of 60. Beyond that it would change so abruptly that the flow jitters.
///
/// In all three mixings the fluids count as pure from |φ| = 0.6 on, so that a thick liquid does not reach far into a
/// gas. Above a ratio of 80,000 that limit moves outwards.
struct LayeredMixing {
  /// The two viscosities.
  LayerViscosities operator()(double inner, double outer) const {
    return {detail::mean_viscosity(inner, outer, 1), detail::mean_viscosity(inner, outer, 60)};
  }
};

/// The arithmetic mean for both.
struct ArithmeticMixing {
  /// The two viscosities.
  LayerViscosities operator()(double inner, double outer) const {
    const Curve mean = detail::mean_viscosity(inner, outer, 1);
    return {mean, mean};
  }
};

/// The harmonic mean for both.
struct HarmonicMixing {
  /// The two viscosities.
  LayerViscosities operator()(double inner, double outer) const {
    const Curve mean = detail::mean_viscosity(inner, outer, 1e300);
    return {mean, mean};
  }
};

/// The parts of the precise model. Each can be replaced alone, and check_energy_stability() judges the whole.
struct PreciseModel {
  int phase_degree = 2;  ///< Of the element for φ: 1 or 2.
  /// The conserved quantity c = Q(φ), in which the density is linear. It must rise, from Q(−1) = −1 to Q(1) = 1.
  Curve content = flat_content();
  DirectedMobility mobility{};                  ///< How diffusion depends on the direction.
  ViscosityMixing viscosity = LayeredMixing{};  ///< How the two viscosities mix.
};

}  // namespace meniscus
