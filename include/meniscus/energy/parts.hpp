/// @file
/// What potentials and wall energies have in common: their members, and how these become Curves.
#pragma once

#include <concepts>
#include <meniscus/energy/curve.hpp>
#include <optional>
#include <string>

namespace meniscus::detail {

// One concept a member, so that the compiler names the one that is missing.
template <class F>
concept HasConvexPart = requires(const F& f, Dual<double> phi, Dual<Dual<double>> nested) {
  { f.convex(phi) } -> std::convertible_to<Dual<double>>;
  { f.convex(nested) } -> std::convertible_to<Dual<Dual<double>>>;
};
template <class F>
concept HasConcavePart = requires(const F& f, Dual<double> phi, Dual<Dual<double>> nested) {
  { f.concave(phi) } -> std::convertible_to<Dual<double>>;
  { f.concave(nested) } -> std::convertible_to<Dual<Dual<double>>>;
};
template <class F>
concept HasShape = requires(const F& f, Dual<double> phi, Dual<Dual<double>> nested) {
  { f.shape(phi) } -> std::convertible_to<Dual<double>>;
  { f.shape(nested) } -> std::convertible_to<Dual<Dual<double>>>;
};
template <class F>
concept HasBothParts = HasConvexPart<F> && HasConcavePart<F>;
template <class F>
concept HasShapeOrParts = HasShape<F> || HasBothParts<F>;

/// Probably meant as a potential or a wall energy.
// clang-format off
template <class F>
concept ResemblesEnergy = requires(F f, double phi) { f.convex(phi); } ||
                          requires(F f, double phi) { f.concave(phi); } ||
                          requires(F f, double phi) { f.shape(phi); };
// clang-format on

/// Fails to compile, with one line that says what the type lacks.
template <class F>
constexpr void explain_wrong_energy() {
  constexpr bool never = sizeof(F*) == 0;
  if constexpr (!std::copy_constructible<F>) {
    static_assert(never, "a potential or a wall energy must be copyable");
  } else if constexpr (HasConvexPart<F>) {
    static_assert(never, "the type lacks `template <class T> T concave(T phi) const`");
  } else if constexpr (HasConcavePart<F> || HasShape<F>) {
    static_assert(never, "the type lacks `template <class T> T convex(T phi) const`");
  } else if constexpr (requires(F f, double phi) { f.shape(phi); }) {
    static_assert(never, "shape must be a const template: `template <class T> T shape(T phi) const`");
  } else {
    static_assert(never, "convex and concave must be const templates: `template <class T> T convex(T phi) const`");
  }
}

/// The weights of a sum of the parts of an energy, of φ² and of 1.
struct Weights {
  double convex = 0, concave = 0, shape = 0, square = 0, constant = 0;
};

/// One type serves all the curves of an energy, so that its code compiles once.
template <class F>
struct Combination {
  F energy;
  Weights weights;

  template <class T>
  MENISCUS_INLINE T operator()(const T& phi) const {
    T sum = weights.constant;
    if constexpr (HasBothParts<F>) {
      if (weights.convex != 0) sum += weights.convex * T(energy.convex(T(phi)));
      if (weights.concave != 0) sum += weights.concave * T(energy.concave(T(phi)));
    } else {
      if (weights.shape != 0) sum += weights.shape * T(energy.shape(T(phi)));
      sum += weights.square * phi * phi;
    }
    return sum;
  }
};

template <class F>
Curve combine(const F& energy, const Weights& weights) {
  if constexpr (requires { requires F::branch_free; }) {
    return BranchFree<Combination<F>>{{energy, weights}};
  } else {
    return Combination<F>{energy, weights};
  }
}

/// A condition that an energy misses.
struct Fault {
  double phi = 0, size = 0;
  std::string text{};
};

/// What an energy says of its own max|f″|.
struct StatedCurvature {
  bool stated = false;
  std::optional<double> bound{};  ///< Empty if there is none.
};

template <class F>
StatedCurvature stated_curvature(const F& energy) {
  if constexpr (requires { energy.max_curvature(); }) {
    const std::optional<double> bound = energy.max_curvature();
    return {true, bound && is_infinite(*bound) && *bound > 0 ? std::nullopt : bound};
  } else {
    static_assert(
        !requires(F other) { other.max_curvature(); }, "max_curvature() must be const");
    return {};
  }
}

}  // namespace meniscus::detail
