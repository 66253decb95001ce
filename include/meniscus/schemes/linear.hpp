/// @file
/// The paper's linear scheme.
#pragma once

#include <meniscus/model/first_order.hpp>
#include <meniscus/schemes/scheme.hpp>

namespace meniscus {
namespace detail {

inline void require_bounded_curvatures(const Problem& problem) {
  require(problem.interface.potential.max_curvature().has_value(),
          "the linear scheme needs a bound on W″, which this potential lacks; use poly2 (TruncatedQuartic), or another "
          "scheme");
  for (const auto& [name, boundary] : problem.boundaries) {
    const auto* wall = std::get_if<Wall>(&boundary);
    require(wall == nullptr || wall->energy.max_curvature(),
            "the linear scheme needs a bound on γ″, which the energy of the wall `{}` lacks; use another scheme", name);
  }
}

inline void require_linear_walls(const Problem& problem) {
  const auto name = find_wall(problem, has_nonlinear_law);
  if (!name) return;
  throw InputError(fmt::format("the scheme `linear` cannot take the wall `{}`, which has {}; use another scheme", *name,
                               real_feature(std::get<Wall>(problem.boundaries.at(*name)))));
}

}  // namespace detail

/// The Decoupled scheme with W′(φ₀) + S(φ − φ₀), where S = ½ max|W″|, and the same for γ. A stiff potential makes S
/// large, and then the interface all but stands still.
template <int Dim>
class Linear : public SchemeBase<Dim> {
 public:
  /// Throws InputError if W″ or γ″ has no bound, if a wall has hysteresis or a law, or if the model is the precise one.
  explicit Linear(const Problem& problem, SolverOptions options = {})
      : SchemeBase<Dim>(detail::classic_only(problem, "linear"), std::move(options)) {
    detail::require_bounded_curvatures(problem);
    detail::require_linear_walls(problem);
  }

  static constexpr SchemeTraits traits{.order = 1};  ///< For step control.

  /// Takes a step of length τ.
  Ledger advance(State<Dim>& state, double tau);
  /// Whether the energy inequality is a theorem on this problem.
  [[nodiscard]] Guarantee guarantee() const { return decoupled_guarantee(this->problem()); }
};

template <int Dim>
Ledger Linear<Dim>::advance(State<Dim>& state, double tau) {
  const auto equations = [&](Step<Dim>& step) {
    const Terms<Dim>& terms = step.terms();
    const auto slope = [&, s = *terms.potential.max_curvature() / 2](auto phi, auto phi0) {
      return terms.potential.whole().slope(phi0) + s * (phi - phi0);
    };
    const auto wall_slope = [&](auto at, auto phi, auto phi0) {
      return terms.wall_energy(at, [&](const Curve& shape) { return shape.slope(phi0); }) +
             terms.max_wall_curvature(at) / 2 * (phi - phi0);
    };
    step.solve_phase(transport_form<Carrier::old>(terms, state, tau) + potential_form(terms, state, slope, wall_slope));
    step.solve_flow(momentum_form(terms, state, tau));
    return step.power(state.phase, step.phase_rate());
  };
  return this->solver().advance(state, tau, equations, {.keeps_pure_fluid = true, .real_walls = true});
}

}  // namespace meniscus
