/// @file
/// The paper's decoupled scheme.
#pragma once

#include <meniscus/model/first_order.hpp>
#include <meniscus/schemes/scheme.hpp>

namespace meniscus {

/// First order. It solves the phase field and then the flow, at the price of an added mobility τφ²/ρ. The energy
/// inequality holds for any step, unless the fluid moves along a wall that has a relaxation or a line friction.
template <int Dim>
class Decoupled : public SchemeBase<Dim> {
 public:
  /// Throws InputError if the problem or the options are wrong, or if the model is the precise one.
  explicit Decoupled(Problem problem, SolverOptions options = {})
      : SchemeBase<Dim>(detail::classic_only(std::move(problem), "decoupled"), std::move(options)) {}

  static constexpr SchemeTraits traits{.order = 1};  ///< For step control.

  /// Takes a step of length τ.
  Ledger advance(State<Dim>& state, double tau);
  /// Whether the energy inequality is a theorem on this problem.
  [[nodiscard]] Guarantee guarantee() const { return decoupled_guarantee(this->problem()); }
};

template <int Dim>
Ledger Decoupled<Dim>::advance(State<Dim>& state, double tau) {
  const auto equations = [&](Step<Dim>& step) {
    const Terms<Dim>& terms = step.terms();
    step.solve_phase(transport_form<Carrier::old>(terms, state, tau) + split_potential_form(terms, state));
    step.solve_flow(momentum_form(terms, state, tau));
    return step.power(state.phase, step.phase_rate());
  };
  return this->solver().advance(state, tau, equations, {.keeps_pure_fluid = true, .real_walls = true});
}

}  // namespace meniscus
