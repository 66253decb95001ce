/// @file
/// The slip length that a diffuse contact line has by itself, and the law that stands in for the scales below it.
#pragma once

#include <meniscus/energy/cox_law.hpp>
#include <meniscus/model/problem.hpp>

namespace meniscus {
namespace detail {

/// A fit to caps that relax at 40°, 90° and 120°, against the same caps with a slip length that the mesh resolves.
class InnerLength {
 public:
  InnerLength(const Problem& problem, const Wall& wall) {
    const double inner = problem.fluids.inner.viscosity, outer = problem.fluids.outer.viscosity;
    const double thicker = std::max(inner, outer), thickness = problem.interface.thickness;
    const double diffusion = std::sqrt(2 * problem.interface.mobility(0.0) * thicker) / thickness;  // usually one
    slip_ = wall.friction ? thicker / (*wall.friction)(0.0) : wall.slip_length.value_or(0);
    contrast_ = (inner - outer) / (inner + outer);
    if (problem.interface.precise) {
      upright_ = 0.15 * thickness * std::max(diffusion, 1.0);
      starvation_ = 7 * std::max(1 / diffusion - 1, 0.0);
    } else {
      upright_ = 0.53 * thickness * diffusion * std::pow(std::max(std::min(inner, outer) / thicker, 0.01), 0.25);
    }
  }

  template <class T>
  [[nodiscard]] T operator()(const T& cosine) const {
    // Where the thicker fluid overhangs the wall, diffusion must clear the thin wedge below it.
    const T lean = clamp(-contrast_ * cosine, T(-0.5), T(0.6)), overhang = max(lean, T(0.0));
    return slip_ + upright_ * exp(-1.3 * lean * (1 + lean) - starvation_ * overhang * overhang);
  }

  /// Q(θ) − Q(θ_other), for the constant in Cox's law G(θ(r)) = G(θ) + Ca (ln(r/λ) + Q(θ)) with a slip length λ. The
  /// formula fits Hocking's solution for a liquid under a gas to 0.02, from 20° to 130°, and fades for like fluids.
  template <class T>
  [[nodiscard]] T constant_over(const T& cosine, const T& other) const {
    const auto stretched = [&](const T& x) { return atanh(clamp(-contrast_ * x, T(-0.995), T(0.6))); };
    // At a static angle near zero, the flow itself sets the angle within the slip length.
    const T far = stretched(other), near = clamp(stretched(cosine), far - 1.5, far + 1.5);
    return near - far + 0.29 * (exp(1.88 * near) - exp(1.88 * far));
  }

 private:
  double slip_, contrast_, upright_, starvation_ = 0;
};

/// Cox's law over the lengths from the microscopic one of a wall up to its inner one, or up to `at_least`.
class UnresolvedScales {
 public:
  UnresolvedScales(const Problem& problem, const Wall& wall, double at_least = 0)
      : inner_(problem, wall),
        law_({.inner_viscosity = problem.fluids.inner.viscosity,
              .outer_viscosity = problem.fluids.outer.viscosity,
              .surface_tension = problem.fluids.surface_tension,
              .line_friction = wall.line_friction}),
        microscopic_(wall.microscopic_length.value_or(inner_(0.0))),
        at_least_(at_least) {}

  [[nodiscard]] Dual<double> force(const Dual<double>& speed, double cosine) const {
    // The logarithm depends on the angle that it leads to. Newton's method finds it, within bounds that close in.
    const Dual<double> start = law_.after_friction(speed, cosine);
    double low = 0, high = logarithm(start.value, start.value).value, guess = high, slope = 1;
    for (int round = 0; round < 50; ++round) {
      const Dual<double> miss = misfit({guess, 1.0}, start.value, speed.value);
      slope = miss.slope;
      if (std::abs(miss.value) < 1e-7) break;
      (miss.value > 0 ? high : low) = guess;
      guess -= miss.value / slope;
      if (!(low <= guess && guess < high)) guess = (low + high) / 2;
    }
    return start - law_.bent(start, speed * max(guess - misfit(guess, start, speed) / slope, 0.0));
  }

 private:
  using Number = Dual<double>;

  /// The mesh sees the bent angle, and so has the inner length and the constant of that. Where this would raise the
  /// logarithm it is left out, since the force could then fall as the speed rises.
  [[nodiscard]] Number logarithm(const Number& start, const Number& seen) const {
    const auto span = [&](const Number& cosine) { return log(max(inner_(cosine), at_least_) / microscopic_); };
    return max(min(span(seen) + inner_.constant_over(start, seen), span(start)), 0.0);
  }
  [[nodiscard]] Number misfit(const Number& guess, const Number& start, const Number& speed) const {
    return guess - logarithm(start, law_.bent(start, speed * guess));
  }

  InnerLength inner_;
  CoxLaw law_;
  double microscopic_, at_least_;
};

/// Those that have a force.
inline std::vector<AnyWallLaw> dragging_laws(const Problem& problem, const Wall& wall) {
  std::vector<AnyWallLaw> laws;
  if (wall.law && wall.law->drags()) laws.push_back(*wall.law);
  if (wall.microscopic_length) laws.emplace_back(UnresolvedScales(problem, wall));
  return laws;
}

}  // namespace detail

/// λ_ε, in m. A contact line on this wall moves by diffusion and by any slip, and feels the viscous drag that a sharp
/// one would with this slip length. `angle` is its static angle. docs/walls.md says how far the estimate holds.
inline double inner_length(const Problem& problem, const Wall& wall, double angle = degrees(90)) {
  return detail::InnerLength(problem, wall)(std::cos(angle));
}

}  // namespace meniscus
